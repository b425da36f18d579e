#include "view/raster/resample/sum/search.h"

#include <stdlib.h>

#include "base/array.h"

/* An image whose fit misses by less than this share of its size holds no pole or antipode. */
static const double SMOOTH = 0.05;

/* In a larger share of the raster, one side of a rectangle may cross several tears. */
static const double LARGEST_BROKEN = 1.0 / 8;

static double diagonal(tw_box box)
{
    return hypot(box.max_x - box.min_x, box.max_y - box.min_y);
}

static bool holds_sample(const tw_search *search, tw_box box)
{
    for (int i = 0; i < TW_TILE_SAMPLES; i++)
        if (tw_box_covers(box, (tw_box){search->x[i], search->y[i], search->x[i], search->y[i]}))
            return true;
    return false;
}

/* Each piece of the edge shows the scale on its side of a rim or tear. All that is on that side is
 * within the rectangle's size of it, at that scale. */
static bool broken_image_may_meet(const tw_search *search, tw_box box)
{
    const double size = diagonal(box);
    if (size > LARGEST_BROKEN * diagonal(search->imager->raster))
        return true;
    tw_image_edge edge;
    tw_image_probe_edge(search->imager, tw_box_grown(box, size / 4, size / 4), &edge);
    tw_image_trace_edge(search->imager, &edge);
    for (int i = 0; edge.breaks >= 2 && i < edge.piece_count; i++) {
        const tw_box image = tw_facet_bounds(&edge.piece_images[i]);
        const double reach = size * diagonal(image) / diagonal(tw_facet_bounds(&edge.pieces[i]));
        if (!isfinite(reach) ||
            tw_overlap_meets(search->overlap, tw_box_grown(image, reach, reach)))
            return true;
    }
    return edge.breaks < 2;
}

bool tw_search_may_meet(const tw_search *search, tw_patch cells, const tw_image_fit *fit)
{
    const tw_box box = tw_patch_box(cells);
    if (fit->on_map == 0 && tw_image_is_clear_of_rims(search->imager, box, false))
        return false;
    if (holds_sample(search, box))
        return true;
    const double size = diagonal(fit->bounds);
    if (fit->on_map < TW_FIT_PROBES || fit->error > SMOOTH * size)
        return broken_image_may_meet(search, box);
    /* Between the probes, the image bulges by a quarter of the bend, and by about the error. */
    const double reach = fit->bend.x + fit->bend.y + 4 * fit->error + size / 100;
    return tw_overlap_meets(search->overlap, tw_box_grown(fit->bounds, reach, reach));
}

int tw_search_quarter(tw_patch cells, tw_patch parts[4])
{
    int half = 1;
    while (half < cells.width - half || half < cells.height - half)
        half *= 2;
    const int left = cells.width < half ? cells.width : half;
    const int top = cells.height < half ? cells.height : half;
    const tw_patch all[4] = {
        {cells.x, cells.y, left, top},
        {cells.x + left, cells.y, cells.width - left, top},
        {cells.x, cells.y + top, left, cells.height - top},
        {cells.x + left, cells.y + top, cells.width - left, cells.height - top}};
    int count = 0;
    for (int i = 0; i < 4; i++)
        if (tw_patch_size(all[i]) > 0)
            parts[count++] = all[i];
    return count;
}

static bool list_windows(const tw_search *search, tw_patch cells, int side, tw_patch_list *found,
                         tw_error *error)
{
    const tw_image_fit fit = tw_image_fit_to(search->imager, tw_patch_box(cells));
    if (!tw_search_may_meet(search, cells, &fit))
        return true;
    if (cells.width <= side && cells.height <= side) {
        if (!tw_buffer_reserve(&found->storage, (found->count + 1) * sizeof cells, error))
            return false;
        found->patches = found->storage.bytes;
        found->patches[found->count++] = cells;
        return true;
    }
    tw_patch parts[4];
    const int count = tw_search_quarter(cells, parts);
    for (int i = 0; i < count; i++)
        if (!list_windows(search, parts[i], side, found, error))
            return false;
    return true;
}

static int compare_patches(const void *left, const void *right)
{
    const tw_patch *a = left;
    const tw_patch *b = right;
    return a->y != b->y ? tw_order(a->y, b->y) : tw_order(a->x, b->x);
}

bool tw_search_windows(const tw_search *search, int side, tw_patch_list *found, tw_error *error)
{
    const tw_box raster = search->imager->raster;
    found->count = 0;
    if (!list_windows(search, (tw_patch){0, 0, (int)raster.max_x, (int)raster.max_y}, side, found,
                      error))
        return false;
    if (found->count > 0)
        qsort(found->patches, found->count, sizeof *found->patches, compare_patches);
    return true;
}
