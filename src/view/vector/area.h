/* The areas that -spat, -clipsrc and -clipdst name. */
#ifndef TW_VIEW_VECTOR_AREA_H
#define TW_VIEW_VECTOR_AREA_H

#include "geometry/paths.h"
#include "view/source.h"
#include "view/vector/options.h"

/* Start from {0}. */
typedef struct {
    const char *option; /* for messages; NULL if no area was given */
    tw_paths polygons;
    tw_projection *projection; /* NULL if they are in the coordinates of whatever they meet */
} tw_area;

/* Close the area also after a failure. */
bool tw_area_of_filter(tw_area *area, const tw_vector_options *options, tw_error *error);
bool tw_area_of_clip(tw_area *area, const tw_vector_options *options, const tw_clip_options *clip,
                     const tw_feedback *feedback, tw_error *error);
void tw_area_close(tw_area *area);

/* The area as valid polygons on the plane of `projection`, which is NULL if that is unknown. */
bool tw_area_place(const tw_area *area, const tw_projection *projection, tw_paths *polygons,
                   tw_error *error);

#endif
