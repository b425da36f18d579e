/* Data favour poles, horizons and the equator, where a map may be too singular to tell a place
 * from those beside it. */
#ifndef TW_PROJECTION_INVERSE_SNAP_H
#define TW_PROJECTION_INVERSE_SNAP_H

#include "projection/inverse/poles.h"

/* Moves each of up to TW_CHUNK answers onto such a line, if it is within metres of it and the
 * line has as good an image. */
void tw_snap_answers(const tw_kernel *kernel, const tw_domain *domain, const tw_pole_line poles[2],
                     size_t count, const double *goal_x, const double *goal_y, double *lon,
                     double *lat);

/* The two sides of a tear may slide along one line of the map, and the tear itself belongs to only
 * one of them. An answer within a millimetre of it on the other side is replaced by one on it. */
void tw_snap_to_tears(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                      const double *goal_x, const double *goal_y, double *lon, double *lat);

/* Replaces `*best` by the nearest whole degrees, if they are within metres and have as good an
 * image. */
void tw_try_whole_degrees(const tw_equation *equation, tw_root *best);

/* For a search that has just missed: steps may not land on a tear, but data do. This tries the
 * round parallel and meridian that are nearest. */
void tw_try_round_lines(const tw_equation *equation, tw_root *best);

#endif
