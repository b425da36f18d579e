#include "view/raster/resample/footprints.h"

#include "view/raster/resample/loops.h"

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

/* From `a` to `b`, in either order, within `size` pixels. The rules at the ends are GDAL's, which
 * passes over a pixel that reaches more than `margin` outside. Returns whether it is not empty. */
static inline bool set_span(tw_spans *spans, int i, double a, double b, int size, double margin)
{
    const double low = a < b ? a : b;
    const double high = a < b ? b : a;
    if (!(low >= -margin && high <= size + margin))
        return false;
    const int first = low > 0 ? (int)(low + TW_EDGE_NUDGE) : 0;
    int end = high < size ? (int)ceil(high - TW_EDGE_NUDGE) : size;
    end += end == first && end < size;
    spans->first[i] = first;
    spans->end[i] = end;
    spans->head[i] = end == first + 1 ? 1 : 1 - (low - first);
    spans->tail[i] = 1 - (end - high);
    return end > first;
}

static bool set_point(tw_spans *spans, int i, double position, int size)
{
    return position >= 0 && position + TW_EDGE_NUDGE < size &&
           set_span(spans, i, position, position, size, 0);
}

static void find_longest(tw_spans *spans, int count)
{
    spans->longest = 0;
    for (int i = 0; i < count; i++) {
        const int length = spans->end[i] - spans->first[i];
        spans->longest = length > spans->longest ? length : spans->longest;
    }
}

void tw_footprints_find(tw_footprints *footprints, const tw_block *block, int row)
{
    const tw_patch patch = block->patch;
    const tw_patch window = block->window->patch;
    const tw_point margin = {2 * ceil(block->stretch.x), 2 * ceil(block->stretch.y)};
    tw_spans *across = &footprints->across;
    tw_spans *down = &footprints->down;
    tw_point *corners = footprints->corners;
    for (int i = 0; row == patch.y && i < patch.width; i++)
        corners[i] = tw_block_corner(block, patch.x + i, row);
    tw_point bottom_left = tw_block_corner(block, patch.x, row + 1);
    for (int i = 0; i < patch.width; i++) {
        const tw_point from = corners[i];
        const tw_point to = tw_block_corner(block, patch.x + i + 1, row + 1);
        corners[i] = bottom_left;
        bottom_left = to;
        const size_t centre = tw_lookup_index(block->lookup, patch.x + i, row);
        const bool found =
            isnan(from.x + to.x)
                ? set_point(across, i, block->lookup->x[centre] - window.x, window.width) &&
                      set_point(down, i, block->lookup->y[centre] - window.y, window.height)
                : set_span(across, i, from.x - window.x, to.x - window.x, window.width, margin.x) &&
                      set_span(down, i, from.y - window.y, to.y - window.y, window.height,
                               margin.y);
        if (!found) {
            across->first[i] = across->end[i] = down->first[i] = down->end[i] = 0;
            across->head[i] = across->tail[i] = down->head[i] = down->tail[i] = 0;
        }
    }
    find_longest(across, patch.width);
    find_longest(down, patch.width);
}
