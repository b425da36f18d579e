/* Lines that run exactly along a tear, as a graticule's may. Their places are in the domain, but
 * the domain's polygon keeps clear of each tear, and so clips them away. */
#ifndef TW_GEOMETRY_TEAR_LINES_H
#define TW_GEOMETRY_TEAR_LINES_H

#include "geometry/paths.h"
#include "projection/domain/domain.h"

/* Appends, on the domain's chart, the stretches of a line that follow a tear along a meridian or a
 * parallel. Returns whether they are the whole line. */
bool tw_line_along_tears(const tw_domain *domain, const tw_paths *lines, size_t index,
                         tw_paths *out);

#endif
