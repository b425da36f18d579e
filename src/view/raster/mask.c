#include "view/raster/mask.h"

#include <string.h>

#include "base/sphere.h"

void tw_mask_init(tw_mask *mask, tw_paths *rings, double slack)
{
    *mask = (tw_mask){.slack = slack};
    tw_paths_replace(&mask->rings, rings);
    mask->edges = tw_edges_build(&mask->rings, 0, mask->rings.count);
}

void tw_mask_free(tw_mask *mask)
{
    tw_edges_free(&mask->edges);
    tw_paths_free(&mask->rings);
}

/* The first of `count` pixels from `start` whose centre is at or past `position`. */
static size_t first_centre(double position, int start, int count)
{
    return (size_t)tw_clamp(ceil(position - start - 0.5), 0, count);
}

/* `top` is the end with the lesser y. */
typedef void edge_marker(tw_vertex top, tw_vertex bottom, double slack, tw_patch patch,
                         uint8_t *inside);

static double x_at(tw_vertex top, tw_vertex bottom, double y)
{
    if (y <= top.y || y >= bottom.y)
        return y <= top.y ? top.x : bottom.x;
    return top.x + (y - top.y) / (bottom.y - top.y) * (bottom.x - top.x);
}

static void mark_crossings(tw_vertex top, tw_vertex bottom, double slack, tw_patch patch,
                           uint8_t *inside)
{
    (void)slack;
    const size_t end = first_centre(bottom.y, patch.y, patch.height);
    for (size_t row = first_centre(top.y, patch.y, patch.height); row < end; row++) {
        const size_t column =
            first_centre(x_at(top, bottom, patch.y + (double)row + 0.5), patch.x, patch.width);
        if (column < (size_t)patch.width)
            inside[row * (size_t)patch.width + column] ^= 1;
    }
}

static void mark_near(tw_vertex top, tw_vertex bottom, double slack, tw_patch patch,
                      uint8_t *inside)
{
    const size_t end = first_centre(bottom.y + slack, patch.y, patch.height);
    for (size_t row = first_centre(top.y - slack, patch.y, patch.height); row < end; row++) {
        const double above = x_at(top, bottom, patch.y + (double)row + 0.5 - slack);
        const double below = x_at(top, bottom, patch.y + (double)row + 0.5 + slack);
        const size_t left = first_centre(fmin(above, below) - slack, patch.x, patch.width);
        const size_t right = first_centre(fmax(above, below) + slack, patch.x, patch.width);
        memset(inside + row * (size_t)patch.width + left, 1, right - left);
    }
}

static void trace(const tw_mask *mask, tw_box within, edge_marker *mark, tw_patch patch,
                  uint8_t *inside)
{
    for (size_t r = 0; r < mask->edges.count; r++) {
        const tw_edge_run *run = &mask->edges.runs[r];
        if (!tw_boxes_meet(run->bounds, within))
            continue;
        for (const tw_vertex *v = run->first; v < run->first + run->edge_count; v++) {
            const bool descends = v[0].y <= v[1].y;
            mark(descends ? v[0] : v[1], descends ? v[1] : v[0], mask->slack, patch, inside);
        }
    }
}

tw_share tw_mask_draw(const tw_mask *mask, tw_patch patch, uint8_t *inside)
{
    const tw_box plane = {-INFINITY, -INFINITY, INFINITY, INFINITY};
    const tw_box centres = {patch.x + 0.5, patch.y + 0.5, patch.x + patch.width - 0.5,
                            patch.y + patch.height - 0.5};
    const tw_box reach = tw_box_grown(centres, mask->slack, mask->slack);
    if (!tw_edges_near(&mask->edges, reach, plane))
        return tw_edges_enclose(&mask->edges, centres.min_x, centres.min_y) ? TW_ALL_PIXELS
                                                                            : TW_NO_PIXELS;

    memset(inside, 0, tw_patch_size(patch));
    trace(mask, (tw_box){-INFINITY, reach.min_y, reach.max_x, reach.max_y}, mark_crossings, patch,
          inside);
    for (uint8_t *row = inside; row < inside + tw_patch_size(patch); row += patch.width) {
        /* The even-odd rule: each crossing flips all the pixels to its right. */
        for (int i = 1; i < patch.width; i++)
            row[i] ^= row[i - 1];
    }
    if (mask->slack > 0)
        trace(mask, reach, mark_near, patch, inside);
    return TW_SOME_PIXELS;
}
