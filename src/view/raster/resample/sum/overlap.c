/* A polygon is cut along a pixel's edge, again and again, and at each cut its share is divided by
 * the areas of the two parts. The cuts depend only on the polygon, so every tile makes the same.
 * The cutting is that of Sutherland and Hodgman (1974), "Reentrant polygon clipping". */
#include "view/raster/resample/sum/overlap.h"

static inline double within(double value, double least, double greatest)
{
    value = value < least ? least : value;
    return value > greatest ? greatest : value;
}

/* The first and last columns and rows under `bounds`. */
static inline tw_box pixels_under(const tw_overlap *overlap, tw_box bounds)
{
    const tw_box limits = overlap->limits;
    const double left = within(floor(bounds.min_x), limits.min_x, limits.max_x);
    const double top = within(floor(bounds.min_y), limits.min_y, limits.max_y);
    return (tw_box){left, top, within(ceil(bounds.max_x) - 1, left, limits.max_x),
                    within(ceil(bounds.max_y) - 1, top, limits.max_y)};
}

static tw_box pixels_of(tw_patch tile)
{
    return (tw_box){tile.x, tile.y, tile.x + tile.width - 1, tile.y + tile.height - 1};
}

static inline void add_corner(tw_facet *polygon, tw_point corner)
{
    if (polygon->count < TW_MOST_CORNERS)
        polygon->corners[polygon->count++] = corner;
}

/* Cuts along x = `line` if `upright`, and else along y = `line`. */
static inline void cut(const tw_facet *polygon, bool upright, double line, tw_facet parts[2])
{
    parts[0].count = parts[1].count = 0;
    tw_point from = polygon->corners[polygon->count - 1];
    for (int i = 0; i < polygon->count; i++) {
        const tw_point to = polygon->corners[i];
        const double start = (upright ? from.x : from.y) - line;
        const double end = (upright ? to.x : to.y) - line;
        if (start * end < 0) {
            const double along = start / (start - end);
            const tw_point crossing = {upright ? line : from.x + along * (to.x - from.x),
                                       upright ? from.y + along * (to.y - from.y) : line};
            add_corner(&parts[0], crossing);
            add_corner(&parts[1], crossing);
        }
        if (end <= 0)
            add_corner(&parts[0], to);
        if (end >= 0)
            add_corner(&parts[1], to);
        from = to;
    }
}

static void divide(const tw_overlap *overlap, const tw_facet *polygon, double share)
{
    const tw_box pixels = pixels_under(overlap, tw_facet_bounds(polygon));
    if (!tw_boxes_meet(pixels, pixels_of(overlap->tile)))
        return;
    const tw_point span = {pixels.max_x - pixels.min_x, pixels.max_y - pixels.min_y};
    if (span.x == 0 && span.y == 0) {
        overlap->add(overlap->user, (int)pixels.min_x - overlap->tile.x,
                     (int)pixels.min_y - overlap->tile.y, share);
        return;
    }
    tw_facet parts[2];
    if (span.x >= span.y)
        cut(polygon, true, pixels.min_x + ceil(span.x / 2), parts);
    else
        cut(polygon, false, pixels.min_y + ceil(span.y / 2), parts);
    const double areas[2] = {tw_facet_area(&parts[0]), tw_facet_area(&parts[1])};
    const double whole = areas[0] + areas[1];
    for (int i = 0; i < 2; i++)
        if (areas[i] > 0 || whole == 0)
            divide(overlap, &parts[i], whole > 0 ? share * areas[i] / whole : share / 2);
}

/* The first and last numbers of periods that may bring `bounds` onto the tile. */
static void find_turns(const tw_overlap *overlap, tw_box bounds, int *first, int *last)
{
    /* Bounds that are grown for safety may be far wider than any map. */
    const double most = 1e6;
    const tw_patch tile = overlap->tile;
    *first = (int)within(ceil((tile.x - bounds.max_x) / overlap->period), -most, most);
    *last = (int)within(floor((tile.x + tile.width - bounds.min_x) / overlap->period), -most, most);
}

bool tw_overlap_meets(const tw_overlap *overlap, tw_box bounds)
{
    if (overlap->period > 0) {
        int first, last;
        find_turns(overlap, bounds, &first, &last);
        if (first > last)
            return false;
        bounds.min_x = -INFINITY;
        bounds.max_x = INFINITY;
    }
    return tw_boxes_meet(pixels_under(overlap, bounds), pixels_of(overlap->tile));
}

/* Most cells of a fine source lie within one pixel of the tile. Returns whether this one does. */
static bool add_if_in_one_pixel(const tw_overlap *overlap, const tw_facet *polygon, double share)
{
    const tw_patch tile = overlap->tile;
    const tw_box bounds = tw_facet_bounds(polygon);
    const tw_point corner = {bounds.min_x - tile.x, bounds.min_y - tile.y};
    if (!(corner.x >= 0 && corner.y >= 0 && corner.x < tile.width && corner.y < tile.height))
        return false;
    const int column = (int)corner.x;
    const int row = (int)corner.y;
    if (bounds.max_x > tile.x + column + 1 || bounds.max_y > tile.y + row + 1)
        return false;
    overlap->add(overlap->user, column, row, share);
    return true;
}

void tw_overlap_add(const tw_overlap *overlap, const tw_facet *polygon, double share)
{
    if (overlap->period == 0) {
        if (!add_if_in_one_pixel(overlap, polygon, share))
            divide(overlap, polygon, share);
        return;
    }
    int first, last;
    find_turns(overlap, tw_facet_bounds(polygon), &first, &last);
    for (int turn = first; turn <= last; turn++) {
        tw_facet moved = *polygon;
        for (int i = 0; i < moved.count; i++)
            moved.corners[i].x = tw_snap_to_pixels(moved.corners[i].x + turn * overlap->period);
        divide(overlap, &moved, share);
    }
}
