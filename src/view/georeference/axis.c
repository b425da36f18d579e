#include "view/georeference/axis.h"

#include <float.h>
#include <math.h>

#include <cpl_vsi.h>

/* In pixels: an axis whose centres all lie this near their even places is even. */
static const double EVEN_ENOUGH = 0.01;
/* An axis is rough where one step differs from the next by this share. */
static const double ROUGH_CHANGE = 0.05;
/* In steps. A gap up to this wide, at a pole or between the two ends of the longitudes, is not
 * a missing row or column: it belongs to the outermost cells. */
static const double WIDEST_GAP = 1.45;

typedef enum {
    PLAIN,
    LONGITUDE,
    GLOBAL_LATITUDE /* the longitudes go right round, so cells near a pole reach it */
} axis_kind;

static bool is_monotonic(const double *centres, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (!((centres[i] - centres[i - 1]) * (centres[1] - centres[0]) > 0))
            return false;
    return isfinite(centres[count - 1] - centres[0]);
}

static void find_edges(const double *centres, size_t count, axis_kind kind, double edges[2])
{
    const double ends[2] = {centres[0], centres[count - 1]};
    const double steps[2] = {ends[0] - centres[1], ends[1] - centres[count - 2]};
    for (int i = 0; i < 2; i++) {
        double reach = fabs(steps[i]) / 2;
        const double to_pole = 90 - ends[i] * copysign(1, steps[i]);
        const double gap = 360 - fabs(ends[1] - ends[0]);
        const double mean_step = fabs(steps[1] - steps[0]) / 2;
        if (kind == GLOBAL_LATITUDE && to_pole > reach && to_pole < WIDEST_GAP * fabs(steps[i]))
            reach = to_pole;
        if (kind == LONGITUDE && gap > mean_step / 2 && gap < WIDEST_GAP * mean_step)
            reach = gap / 2;
        edges[i] = ends[i] + copysign(reach, steps[i]);
    }
}

/* Coordinates are often stored in single precision. */
static bool is_even(const double *centres, size_t count)
{
    const double step = (centres[count - 1] - centres[0]) / (double)(count - 1);
    const double rounding = 2 * FLT_EPSILON * fmax(fabs(centres[0]), fabs(centres[count - 1]));
    for (size_t i = 0; i < count; i++)
        if (fabs(centres[i] - centres[0] - (double)i * step) >
            fmin(fmax(EVEN_ENOUGH * fabs(step), rounding), fabs(step) / 2))
            return false;
    return true;
}

/* Gives the coordinates of the outer edges. */
static bool init_axis(tw_axis *axis, double *centres, size_t count, axis_kind kind, double edges[2])
{
    *axis = (tw_axis){count, centres, false};
    for (size_t i = 1; kind == LONGITUDE && i < count; i++)
        centres[i] -= 360 * rint((centres[i] - centres[i - 1]) / 360);
    if (count < 2 || !is_monotonic(centres, count))
        return false;
    if (is_even(centres, count)) {
        const double half = (centres[count - 1] - centres[0]) / (double)(count - 1) / 2;
        edges[0] = centres[0] - half;
        edges[1] = centres[count - 1] + half;
        tw_axis_free(axis);
        return true;
    }
    find_edges(centres, count, kind, edges);
    for (size_t i = 0; i < count; i++)
        centres[i] = (centres[i] - edges[0]) / (edges[1] - edges[0]);
    for (size_t i = 2; i < count; i++) {
        const double change = (centres[i] - centres[i - 1]) / (centres[i - 1] - centres[i - 2]);
        axis->is_rough |= fabs(change - 1) > ROUGH_CHANGE;
    }
    return true;
}

void tw_axis_free(tw_axis *axis)
{
    VSIFree(axis->centres);
    *axis = (tw_axis){0};
}

/* Knot 0 is the first edge, then come the centres, and then the last edge. */
static double even_knot(const tw_axis *axis, size_t knot)
{
    if (knot == 0)
        return 0;
    return knot > axis->count ? 1 : axis->centres[knot - 1];
}

static double pixel_knot(const tw_axis *axis, size_t knot)
{
    return fmin(fmax(((double)knot - 0.5) / (double)axis->count, 0), 1);
}

typedef double knot_function(const tw_axis *axis, size_t knot);

static inline double convert(const tw_axis *axis, knot_function *from, knot_function *to,
                             double share)
{
    const double turns = floor(share);
    share -= turns;
    size_t low = 0;
    size_t high = axis->count + 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (from(axis, middle) <= share)
            low = middle;
        else
            high = middle;
    }
    const double along = (share - from(axis, low)) / (from(axis, high) - from(axis, low));
    return turns + to(axis, low) + along * (to(axis, high) - to(axis, low));
}

void tw_axis_to_even(const tw_axis *axis, int size, size_t count, double *positions)
{
    for (size_t i = 0; axis->centres && i < count; i++)
        positions[i] = size * convert(axis, pixel_knot, even_knot, positions[i] / size);
}

void tw_axis_from_even(const tw_axis *axis, int size, size_t count, double *positions)
{
    for (size_t i = 0; axis->centres && i < count; i++)
        positions[i] = size * convert(axis, even_knot, pixel_knot, positions[i] / size);
}

bool tw_axes_init(tw_axis axes[2], double *const centres[2], const size_t counts[2], int longitude,
                  double geotransform[6])
{
    const size_t x = longitude == 1;
    const size_t y = 1 - x;
    double across[2] = {0, 0};
    double down[2] = {0, 0};
    bool ok = init_axis(&axes[x], centres[x], counts[x], longitude < 0 ? PLAIN : LONGITUDE, across);
    const double step = (across[1] - across[0]) / (double)counts[x];
    const bool global = longitude >= 0 && fabs(across[1] - across[0]) > 360 - fabs(step) / 2;
    ok &= init_axis(&axes[y], centres[y], counts[y], global ? GLOBAL_LATITUDE : PLAIN, down);
    geotransform[0] = across[0];
    geotransform[1 + x] = step;
    geotransform[1 + y] = 0;
    geotransform[3] = down[0];
    geotransform[4 + x] = 0;
    geotransform[4 + y] = (down[1] - down[0]) / (double)counts[y];
    return ok;
}
