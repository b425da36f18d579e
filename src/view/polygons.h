/* Reading the polygons of a cutline or a region from a file. */
#ifndef TW_VIEW_POLYGONS_H
#define TW_VIEW_POLYGONS_H

#include "geometry/paths.h"
#include "projection/projection.h"
#include "view/extent_options.h"

/* Those of all the layers, in longitude and latitude on the datum of `target`. They may overlap. */
bool tw_read_polygons(const char *path, const char *where, const tw_projection *target,
                      double tolerance, const tw_feedback *feedback, tw_paths *out,
                      tw_error *error);

/* The same for the one layer that the options choose. If `is_planar` is given, and that layer is in
 * the target's own CRS, its coordinates are left as they are and `*is_planar` is set. */
bool tw_read_cutline(const tw_extent_options *options, const tw_projection *target,
                     double tolerance, const tw_feedback *feedback, tw_paths *out, bool *is_planar,
                     tw_error *error);

/* Whether a pair of coordinates means the same place in both. */
bool tw_same_plane(const tw_projection *a, const tw_projection *b);

#endif
