/* The grid of a job that reprojects nothing, but converts, clips or mosaics. The rules are those of
 * gdalwarp 3.6. Every input here must be affine, and on the target's plane. */
#ifndef TW_VIEW_RASTER_SAME_PLANE_H
#define TW_VIEW_RASTER_SAME_PLANE_H

#include "view/raster/input.h"

/* The bounds of the input's corners. */
tw_box tw_plane_footprint(const tw_input *input);

/* The box and the size of a square pixel that suit the inputs. */
void tw_plane_suggest(const tw_input *inputs, size_t count, tw_box *box, double *resolution);

/* The size of a square pixel for a box that was asked for; infinite if it meets no input. */
double tw_plane_resolution_within(const tw_input *inputs, size_t count, tw_box box);

/* `box` with its sides moved in or out to the edges of the input's pixels. */
tw_box tw_plane_snap(const tw_input *input, tw_box box, bool outwards);

/* Whether each pixel of the grid is exactly one of the input's, or lies beyond them. */
bool tw_plane_is_aligned(const tw_input *input, const tw_grid *grid);

/* Whether the centres of all the grid's pixels are within the input. */
bool tw_plane_covers(const tw_input *input, const tw_grid *grid);

#endif
