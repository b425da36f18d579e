/* Clipping to an area, on a plane or on a chart that repeats every 360°. */
#ifndef TW_GEOMETRY_CLIP_H
#define TW_GEOMETRY_CLIP_H

#include "geometry/cell_index.h"

/* Threads may share one. */
typedef struct {
    tw_paths area;
    tw_edges edges;
    tw_cell_index cells;
    tw_box bounds;
    bool repeats;
    tw_box frame; /* the chart if it repeats, else the whole plane */
} tw_clip;

typedef struct {
    bool clipped;  /* some part was outside */
    bool repaired; /* the input was not valid */
} tw_outcome;

/* Takes over `area`, valid polygons. `chart` is NULL on a plane. */
void tw_clip_init(tw_clip *clip, tw_paths *area, const tw_box *chart);
void tw_clip_init_box(tw_clip *clip, tw_box box); /* on a plane */
void tw_clip_free(tw_clip *clip);

/* The edges of the area's bounding box count as inside. */
bool tw_clip_contains(const tw_clip *clip, double x, double y);

/* Appends the parts of one line that are inside, in its own order and direction. GEOS would also
 * split it wherever it crosses itself. */
void tw_clip_line(const tw_clip *clip, const tw_paths *lines, size_t index, tw_paths *out,
                  tw_outcome *outcome);

/* Polygons after clipping, sorted by how much more work they need. */
typedef struct {
    tw_paths whole; /* untouched polygons, perhaps not valid */
    tw_paths cut;   /* valid polygons that met the edge of the area, or a seam */
    tw_paths holes; /* untouched holes of those; GEOS is spared them */
} tw_clipped;

/* Polygons that touch the meridian `seam` go with the cut ones. NaN if there is none. */
bool tw_clip_polygons(const tw_clip *clip, const tw_paths *polygons, double seam, tw_clipped *out,
                      tw_outcome *outcome, tw_error *error);
void tw_clipped_free(tw_clipped *clipped);

/* Replaces `paths` with what is inside a clip on a plane. Polygons must be valid. */
bool tw_clip_apply(const tw_clip *clip, tw_dimension dimension, tw_paths *paths,
                   tw_outcome *outcome, tw_error *error);

#endif
