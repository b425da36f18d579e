#include "projection/kernels/mobius_edge.h"

bool tw_mobius_edge_is_short(const tw_mobius *mobius, double radius, tw_point from, tw_point to,
                             double longest)
{
    /* The inverse step shrinks by |ad - bc| / |a - cw|², and bends an edge by as many radians as
     * a - cw changes in proportion along it. */
    const double complex run = ((to.x - from.x) + (to.y - from.y) * I) / radius;
    const double complex middle = ((to.x + from.x) + (to.y + from.y) * I) / (2 * radius);
    const double divisor = cabs(mobius->a - mobius->c * middle);
    const double determinant = cabs(mobius->a * mobius->d - mobius->b * mobius->c);
    return 2 * cabs(mobius->c * run) <= divisor &&
           determinant * cabs(run) <= longest * divisor * divisor;
}
