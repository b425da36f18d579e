#include "geometry/rescue.h"

#include <string.h>

#include "projection/kernels/kernel.h"

enum {
    DIRECTIONS = 8,
    DISTANCES = 7
};

static tw_point nearest_image(tw_mapping *checked, const void *context, double reach,
                              tw_point point)
{
    static const tw_point headings[DIRECTIONS] = {
        {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {0.7, 0.7}, {-0.7, 0.7}, {0.7, -0.7}, {-0.7, -0.7}};
    tw_point found = {NAN, NAN};
    /* From far to near, so that a point well outside costs one round. */
    for (int step = 0; step < DISTANCES; step++) {
        double x[DIRECTIONS], y[DIRECTIONS];
        for (size_t i = 0; i < DIRECTIONS; i++) {
            x[i] = point.x + ldexp(reach, -3 * step) * headings[i].x;
            y[i] = point.y + ldexp(reach, -3 * step) * headings[i].y;
        }
        checked(context, DIRECTIONS, x, y);
        size_t first = 0;
        while (first < DIRECTIONS && isnan(x[first]))
            first++;
        if (first == DIRECTIONS)
            break;
        found = (tw_point){x[first], y[first]};
    }
    return found;
}

void tw_map_with_rescue(tw_mapping *mapping, tw_mapping *checked, const void *context, double reach,
                        size_t count, double *x, double *y)
{
    double given_x[TW_CHUNK], given_y[TW_CHUNK];
    memcpy(given_x, x, count * sizeof *x);
    memcpy(given_y, y, count * sizeof *y);
    mapping(context, count, x, y);
    for (size_t i = 0; i < count; i++)
        if (isnan(x[i])) {
            const tw_point image =
                nearest_image(checked, context, reach, (tw_point){given_x[i], given_y[i]});
            x[i] = image.x;
            y[i] = image.y;
        }
}
