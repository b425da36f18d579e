/* Shapes that come from a projection alone: its outline, graticule, triangle and indicatrices. */
#ifndef TW_ANALYSIS_GUIDES_H
#define TW_ANALYSIS_GUIDES_H

#include "analysis/factors.h"
#include "view/job.h"

typedef enum {
    TW_GUIDE_OUTLINE,
    TW_GUIDE_GRATICULE,
    TW_GUIDE_TRIANGLE,
    TW_GUIDE_TISSOT
} tw_guide_kind;

/* In that order, and then NULL. */
extern const char *const tw_guide_names[];

typedef struct {
    tw_guide_kind kind;
    double step;   /* degrees between lines or ellipses */
    double radius; /* of the circles that the ellipses stand for, in metres; 0 to suit the step */
    tw_box window; /* longitudes, which may pass 180°, and latitudes that are of interest */
} tw_guide_options;

#define TW_WHOLE_GLOBE ((tw_box){-180, -90, 180, 90})

typedef struct {
    tw_paths paths;  /* on the map */
    double lon, lat; /* a meridian has only the first, a parallel the second; NaN otherwise */
    tw_factors factors;
} tw_guide;

/* May change the guide's paths. */
typedef bool tw_guide_visitor(void *user, tw_guide *guide, tw_error *error);

static inline tw_dimension tw_guide_dimension(tw_guide_kind kind)
{
    return kind == TW_GUIDE_GRATICULE ? TW_LINES : TW_POLYGONS;
}

bool tw_guides_visit(const tw_projector *projector, const tw_guide_options *options,
                     tw_guide_visitor *visit, void *user, tw_error *error);

typedef struct {
    char chars[32];
} tw_guide_label;

/* Such as "60°W" or "12°30′N", for a line of the graticule. */
tw_guide_label tw_graticule_label(const tw_guide *guide);

/* Writes them to the job's destination, as one layer. */
bool tw_guides_write(const tw_job *job, tw_target *target, const tw_guide_options *options,
                     tw_error *error);

#endif
