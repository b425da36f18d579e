/* Lines that follow or cross a tear. */
#ifndef TW_GEOMETRY_TEAR_LINES_H
#define TW_GEOMETRY_TEAR_LINES_H

#include "geometry/paths.h"
#include "projection/projection.h"

/* Appends, on the domain's chart, the stretches of a line that follow a tear along a meridian or a
 * parallel, as a graticule's may. The domain's polygon keeps clear of tears, and would clip them
 * away. Returns whether they are the whole line. */
bool tw_line_along_tears(const tw_domain *domain, const tw_paths *lines, size_t index,
                         tw_paths *out);

/* The two sides of a tear may touch on the map, having slid along each other. An edge across it,
 * `length` radii long on the map, then joins two places that are far apart. */
bool tw_leaps_along_tear(const tw_domain *domain, tw_point a, tw_point b, double length);

/* Cuts lines that were read back at each such edge, which must be within `reach` radii long. */
void tw_cut_lines_at_tears(const tw_projection *source, double reach, tw_paths *lines);

#endif
