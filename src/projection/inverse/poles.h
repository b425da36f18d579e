/* The images of the poles. A search may not reach them: a rim can run through a pole, and leave
 * part of its line on the map with nothing beside it. */
#ifndef TW_PROJECTION_INVERSE_POLES_H
#define TW_PROJECTION_INVERSE_POLES_H

#include "projection/inverse/equation.h"

enum {
    TW_POLE_SAMPLES = 37
};

typedef struct {
    double lat, lon[TW_POLE_SAMPLES];
    tw_point image[TW_POLE_SAMPLES]; /* NaN outside the domain */
    tw_box bounds;                   /* of its whole image */
    double reach;                    /* on the map, of the last centimetre to the pole */
} tw_pole_line;

tw_pole_line tw_pole_line_make(const tw_kernel *kernel, const tw_domain *domain, double lat);

/* The place at the pole that comes nearest to the goal. It has an infinite residual, at almost no
 * cost, if the goal is not near the pole's image. */
tw_root tw_pole_line_solve(const tw_pole_line *line, const tw_equation *equation);

#endif
