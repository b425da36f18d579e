/* Shapes on the globe, drawn with straight edges in longitude and latitude. */
#ifndef TW_GEOMETRY_CHART_H
#define TW_GEOMETRY_CHART_H

#include "geometry/densify.h"

static inline tw_box tw_chart_box(double meridian)
{
    return (tw_box){meridian - 180, -90, meridian + 180, 90};
}

/* The point nearest to `place` on the edge from `a` to `b`, which goes the shorter way round. */
tw_point tw_chart_foot(tw_point a, tw_point b, tw_point place);

/* The distance between two places, in radians, for places that are close. */
double tw_chart_gap(tw_point a, tw_point b);

/* Adds whole turns to longitudes, so that each edge goes the shorter way round. */
void tw_chart_unwrap(tw_paths *paths, size_t index);

/* How many times an unwrapped ring goes east round the globe. */
int tw_chart_winding(const tw_paths *paths, size_t index);

/* Makes `out` the valid polygons, in the chart round `meridian`, that an unwrapped ring encloses.
 * If it winds, that is what lies on its left. If not, it is the inside, or with `inverted` the
 * rest of the globe. */
bool tw_chart_enclosure(const tw_paths *rings, size_t index, bool inverted, double meridian,
                        tw_paths *out, tw_error *error);

/* The area of valid polygons, in steradians. */
double tw_chart_area(const tw_paths *polygons);

#endif
