#include "view/raster/resample/footprints.h"

#include "view/raster/resample/loops.h"

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

/* The mean of the four centres round it. */
tw_point tw_block_corner(const tw_block *block, int column, int row)
{
    const tw_lookup *lookup = block->lookup;
    const double middle = block->window->patch.x + block->window->patch.width / 2.0;
    const size_t own = tw_lookup_index(lookup, column, row);
    const size_t above = own - (size_t)lookup->patch.width;
    const size_t around[4] = {own, own - 1, above, above - 1};
    const double first = tw_lookup_unwrap(lookup, lookup->x[own], middle);
    tw_point mean = {0, 0};
    tw_box spread = TW_EMPTY_BOX;
    for (int i = 0; i < 4; i++) {
        const tw_point centre = {tw_lookup_unwrap(lookup, lookup->x[around[i]], first),
                                 lookup->y[around[i]]};
        mean = (tw_point){mean.x + centre.x / 4, mean.y + centre.y / 4};
        tw_box_add(&spread, centre.x, centre.y);
    }
    const bool torn = spread.max_x - spread.min_x > 2 * block->greatest.x ||
                      spread.max_y - spread.min_y > 2 * block->greatest.y;
    return torn ? (tw_point){NAN, NAN} : mean;
}

/* Corners along a row of the block, in the window. */
static void find_corners(const tw_block *block, int row, tw_corner_row *corners)
{
    const tw_lookup *lookup = block->lookup;
    const tw_patch window = block->window->patch;
    const int count = block->patch.width + 1;
    const double middle = window.x + window.width / 2.0;
    const double reach = lookup->mapping->period / 4.0;
    if (reach > 0 &&
        (lookup->bounds.min_x < middle - reach || lookup->bounds.max_x > middle + reach)) {
        for (int i = 0; i < count; i++) {
            const tw_point corner = tw_block_corner(block, block->patch.x + i, row);
            corners->x[i] = corner.x - window.x;
            corners->y[i] = corner.y - window.y;
        }
        return;
    }
    /* With nothing to unwrap, the same runs on vectors. */
    const size_t below = tw_lookup_index(lookup, block->patch.x - 1, row);
    const size_t above = below - (size_t)lookup->patch.width;
    const double *axes[2] = {lookup->x, lookup->y};
    const double widest[2] = {2 * block->greatest.x, 2 * block->greatest.y};
    const int origins[2] = {window.x, window.y};
    double *results[2] = {corners->x, corners->y};
    for (int axis = 0; axis < 2; axis++) {
        const double *upper = axes[axis] + above, *lower = axes[axis] + below;
        double *restrict out = results[axis];
        for (int i = 0; i < count; i++) {
            const double a = lower[i + 1], b = lower[i], c = upper[i + 1], d = upper[i];
            const double spread =
                greater(greater(a, b), greater(c, d)) - lesser(lesser(a, b), lesser(c, d));
            const double mean = (a + b + c + d) / 4 - origins[axis];
            out[i] = spread > widest[axis] ? NAN : mean;
        }
    }
}

/* From `a` to `b`, in either order, within `size` pixels. The rules at the ends are GDAL's, which
 * passes over a pixel that reaches more than `margin` outside. NaN gives an empty span. */
static void set_spans(tw_spans *restrict spans, int count, const double *a, const double *b,
                      int size, double margin)
{
    double lows[TW_TILE], highs[TW_TILE];
    for (int i = 0; i < count; i++) {
        const double low = lesser(a[i], b[i]);
        const double high = greater(a[i], b[i]);
        const bool near = (low >= -margin) & (high <= size + margin);
        lows[i] = near ? low : size;
        highs[i] = near ? high : size;
    }
    for (int i = 0; i < count; i++) {
        const int32_t first = (int32_t)(greater(lows[i], 0) + TW_EDGE_NUDGE);
        const int32_t end = size - (int32_t)(greater(size - highs[i], 0) + TW_EDGE_NUDGE);
        spans->first[i] = first;
        spans->end[i] = end + ((end == first) & (end < size));
        spans->head[i] = 1 - (lows[i] - first);
        spans->tail[i] = 1 - (end - highs[i]);
    }
}

static void empty_span(tw_spans *spans, int i)
{
    spans->first[i] = spans->end[i] = 0;
}

/* NaN if it is outside. */
static double position_within(double position, int size)
{
    return position >= 0 && position + TW_EDGE_NUDGE < size ? position : NAN;
}

static void find_longest(tw_spans *spans, int count)
{
    int longest = 0;
    for (int i = 0; i < count; i++) {
        const int length = spans->end[i] - spans->first[i];
        longest = length > longest ? length : longest;
    }
    spans->longest = longest;
}

void tw_footprints_find(tw_footprints *footprints, const tw_block *block, int row)
{
    const tw_lookup *lookup = block->lookup;
    const tw_patch window = block->window->patch;
    const int count = block->patch.width;
    if (row == block->patch.y)
        find_corners(block, row, &footprints->bottom);
    tw_corner_row from = footprints->bottom;
    find_corners(block, row + 1, &footprints->bottom);
    tw_corner_row to = footprints->bottom;
    const size_t start = tw_lookup_index(lookup, block->patch.x, row);
    for (size_t i = 0; i < (size_t)count; i++)
        if (isnan(from.x[i] + from.y[i] + to.x[i + 1] + to.y[i + 1])) {
            from.x[i] = to.x[i + 1] =
                position_within(lookup->x[start + i] - window.x, window.width);
            from.y[i] = to.y[i + 1] =
                position_within(lookup->y[start + i] - window.y, window.height);
        }

    tw_spans *across = &footprints->across;
    tw_spans *down = &footprints->down;
    set_spans(across, count, from.x, to.x + 1, window.width, 2 * ceil(block->stretch.x));
    set_spans(down, count, from.y, to.y + 1, window.height, 2 * ceil(block->stretch.y));
    for (int i = 0; i < count; i++)
        if (across->end[i] <= across->first[i] || down->end[i] <= down->first[i]) {
            empty_span(across, i);
            empty_span(down, i);
        }
    find_longest(across, count);
    find_longest(down, count);
}
