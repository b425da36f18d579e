/* A level set as polygons on a chart. */
#ifndef TW_GEOMETRY_LEVEL_SET_POLYGONS_H
#define TW_GEOMETRY_LEVEL_SET_POLYGONS_H

#include "geometry/paths.h"
#include "projection/domain/level_set.h"

/* Makes `out` valid polygons, in the chart round `meridian`, that lie just inside the rim. */
bool tw_level_set_polygons(const tw_level_set *set, double meridian, tw_paths *out,
                           tw_error *error);

#endif
