#include "view/georeference/swath_block.h"

#include <assert.h>
#include <stdlib.h>

/* In cells. Neighbouring blocks draw their common edge on different planes, and a grid that goes
 * round the globe closes only nearly. A cell also matches places this close, to leave no crack. */
static const double CRACK = 0.02;
/* In the nodes' units: what rounding can add to a distance between nodes. */
static const int ROUNDING = 2;
/* In cells. It ranks a cell that is folded over, between overlapping sweeps, after a true one. */
static const double FOLDED_MISS = 1e-9;
/* In cells: a step of Newton's method that is small enough to be the last. */
static const double LAST_STEP = 1e-4;
/* A grid is rough where one step differs from the next by this share. */
static const double ROUGH_CHANGE = 0.1;
/* The cosine of 120°. A node so far from its block's middle is no neighbour of the others. */
static const double FARTHEST_COSINE = -0.5;
/* In radians: the least width of a block, so that its scale is finite. */
static const double LEAST_WIDTH = 1e-13;

enum {
    MOST_ITERATIONS = 12,
    GREATEST_COORDINATE = TW_MISSING_NODE - 1
};

/* The corners, in the order top left, top right, bottom left, bottom right. */
typedef struct {
    tw_swath_node corners[4];
} cell;

static bool get_cell(const tw_swath_block *block, int column, int row, cell *found)
{
    bool whole = true;
    for (int i = 0; i < 4; i++) {
        found->corners[i] = tw_swath_block_node(block, column + i % 2, row + i / 2);
        whole &= found->corners[i].x != TW_MISSING_NODE;
    }
    return whole;
}

/* Twice the signed area: the cross product of the diagonals. */
static double area_of(const cell *quad)
{
    const tw_swath_node *c = quad->corners;
    return (double)(c[3].x - c[0].x) * (c[2].y - c[1].y) -
           (double)(c[3].y - c[0].y) * (c[2].x - c[1].x);
}

static tw_point interpolate(const cell *quad, tw_point share)
{
    const tw_swath_node *c = quad->corners;
    const double both = share.x * share.y;
    return (tw_point){c[0].x + share.x * (c[1].x - c[0].x) + share.y * (c[2].x - c[0].x) +
                          both * (c[0].x - c[1].x - c[2].x + c[3].x),
                      c[0].y + share.x * (c[1].y - c[0].y) + share.y * (c[2].y - c[0].y) +
                          both * (c[0].y - c[1].y - c[2].y + c[3].y)};
}

static int lesser(int a, int b)
{
    return a < b ? a : b;
}

static int greater(int a, int b)
{
    return a > b ? a : b;
}

/* The bounds of what a cell matches. `*size` becomes its longer side. */
static inline tw_box reach_of(const cell *quad, double *size)
{
    const tw_swath_node *c = quad->corners;
    const int left = lesser(lesser(c[0].x, c[1].x), lesser(c[2].x, c[3].x));
    const int right = greater(greater(c[0].x, c[1].x), greater(c[2].x, c[3].x));
    const int bottom = lesser(lesser(c[0].y, c[1].y), lesser(c[2].y, c[3].y));
    const int top = greater(greater(c[0].y, c[1].y), greater(c[2].y, c[3].y));
    *size = greater(right - left, top - bottom);
    const double margin = CRACK * *size + ROUNDING;
    return tw_box_grown((tw_box){left, bottom, right, top}, margin, margin);
}

static tw_point project(const tw_frame *frame, tw_vector place)
{
    const double cosine = tw_dot(place, frame->up);
    const double factor = cosine > FARTHEST_COSINE ? 2 / (1 + cosine) : NAN;
    return (tw_point){factor * tw_dot(place, frame->east), factor * tw_dot(place, frame->north)};
}

tw_vector tw_swath_block_unproject(const tw_swath_block *block, tw_point point)
{
    const double x = block->origin.x + point.x / block->scale;
    const double y = block->origin.y + point.y / block->scale;
    const double quarter = (x * x + y * y) / 4;
    const tw_vector along = tw_combine(x, block->frame.east, y, block->frame.north);
    return tw_combine(1 / (1 + quarter), along, (1 - quarter) / (1 + quarter), block->frame.up);
}

static tw_frame frame_amid(const tw_vector *places, size_t stride, size_t count)
{
    tw_vector sum = {0, 0, 0};
    for (size_t row = 0; row < count; row++)
        for (const tw_vector *at = places + row * stride; at < places + row * stride + count; at++)
            sum = isnan(at->x) ? sum : tw_combine(1, sum, 1, *at);
    double lon = 0;
    double lat = 0;
    if (tw_norm(sum) > 0)
        tw_vector_place(tw_unit(sum), &lon, &lat);
    return tw_frame_at(lon, lat);
}

static tw_swath_node to_node(double x, double y)
{
    return (tw_swath_node){(uint16_t)(tw_clamp(x, 0, GREATEST_COORDINATE) + 0.5),
                           (uint16_t)(tw_clamp(y, 0, GREATEST_COORDINATE) + 0.5)};
}

/* Returns the greatest distance of a node from the middle, on the plane. */
static double store_nodes(tw_swath_block *block, const tw_vector *places, size_t stride)
{
    const size_t count = (size_t)block->side + 1;
    tw_point points[(TW_LARGEST_BLOCK_SIDE + 1) * (TW_LARGEST_BLOCK_SIDE + 1)];
    tw_box bounds = {0, 0, LEAST_WIDTH, LEAST_WIDTH};
    double farthest = 0;
    block->frame = frame_amid(places, stride, count);
    for (size_t row = 0; row < count; row++)
        for (size_t column = 0; column < count; column++) {
            const tw_point point = project(&block->frame, places[row * stride + column]);
            const double squared = point.x * point.x + point.y * point.y;
            points[row * count + column] = point;
            tw_box_add(&bounds, point.x, point.y);
            farthest = squared > farthest ? squared : farthest;
        }
    /* The margin leaves room for what the outermost cells match. */
    const double width = fmax(bounds.max_x - bounds.min_x, bounds.max_y - bounds.min_y);
    const double margin = 2 * CRACK * width;
    block->origin = (tw_point){bounds.min_x - margin, bounds.min_y - margin};
    block->scale = GREATEST_COORDINATE / (width + 2 * margin);
    for (size_t row = 0; row < count; row++)
        for (size_t i = row * count; i < (row + 1) * count; i++)
            block->nodes[i] = isnan(points[i].x)
                                  ? (tw_swath_node){TW_MISSING_NODE, TW_MISSING_NODE}
                                  : to_node((points[i].x - block->origin.x) * block->scale,
                                            (points[i].y - block->origin.y) * block->scale);
    return sqrt(farthest);
}

double tw_swath_block_fill(tw_swath_block *block, const tw_vector *places, size_t stride)
{
    assert(block->side <= TW_LARGEST_BLOCK_SIDE && block->side % TW_BLOCK_GROUPS == 0);
    const double farthest = store_nodes(block, places, stride);
    const int side = block->side / TW_BLOCK_GROUPS;
    double area = 0;
    double largest = -1;
    for (int group = 0; group < TW_BLOCK_GROUPS * TW_BLOCK_GROUPS; group++) {
        const int left = group % TW_BLOCK_GROUPS * side;
        const int top = group / TW_BLOCK_GROUPS * side;
        tw_box bounds = TW_EMPTY_BOX;
        for (int row = top; row < top + side; row++)
            for (int column = left; column < left + side; column++) {
                cell quad;
                double size;
                if (!get_cell(block, column, row, &quad))
                    continue;
                const tw_box reach = reach_of(&quad, &size);
                tw_box_add(&bounds, reach.min_x, reach.min_y);
                tw_box_add(&bounds, reach.max_x, reach.max_y);
                area += area_of(&quad);
                largest = size > largest ? size : largest;
            }
        block->groups[group].low = to_node(bounds.min_x, bounds.min_y);
        block->groups[group].high = to_node(bounds.max_x, bounds.max_y);
    }
    block->clockwise = area < 0;
    /* A chord is never longer than its image on the plane. */
    return largest < 0 ? -1 : farthest + (CRACK * largest + 2 * ROUNDING) / block->scale;
}

static bool step_jumps(tw_swath_node before, tw_swath_node at, tw_swath_node after)
{
    const int change = abs(before.x - 2 * at.x + after.x) + abs(before.y - 2 * at.y + after.y);
    const int two_steps = abs(after.x - before.x) + abs(after.y - before.y);
    return change > ROUGH_CHANGE * two_steps / 2 + 2 * ROUNDING;
}

bool tw_swath_block_is_rough(const tw_swath_block *block, const int first[2], const int last[2])
{
    for (int row = first[1]; row <= last[1]; row++)
        for (int column = first[0]; column <= last[0]; column++) {
            const tw_swath_node at = tw_swath_block_node(block, column, row);
            if (at.x == TW_MISSING_NODE)
                return true;
            if (column > first[0] && column < last[0] &&
                step_jumps(tw_swath_block_node(block, column - 1, row), at,
                           tw_swath_block_node(block, column + 1, row)))
                return true;
            if (row > first[1] && row < last[1] &&
                step_jumps(tw_swath_block_node(block, column, row - 1), at,
                           tw_swath_block_node(block, column, row + 1)))
                return true;
        }
    return false;
}

tw_vector tw_swath_block_place(const tw_swath_block *block, tw_point index)
{
    const int column = (int)tw_clamp(ceil(index.x) - 1, 0, block->side - 1);
    const int row = (int)tw_clamp(ceil(index.y) - 1, 0, block->side - 1);
    cell quad;
    if (!get_cell(block, column, row, &quad))
        return (tw_vector){NAN, NAN, NAN};
    return tw_swath_block_unproject(
        block, interpolate(&quad, (tw_point){index.x - column, index.y - row}));
}

/* The inverse of `interpolate`, by Newton's method. */
static tw_point solve(const cell *quad, tw_point point)
{
    const tw_swath_node *c = quad->corners;
    const tw_point twist = {c[0].x - c[1].x - c[2].x + c[3].x, c[0].y - c[1].y - c[2].y + c[3].y};
    tw_point share = {0.5, 0.5};
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        const tw_point at = interpolate(quad, share);
        const tw_point miss = {point.x - at.x, point.y - at.y};
        const tw_point across = {c[1].x - c[0].x + share.y * twist.x,
                                 c[1].y - c[0].y + share.y * twist.y};
        const tw_point down = {c[2].x - c[0].x + share.x * twist.x,
                               c[2].y - c[0].y + share.x * twist.y};
        const double determinant = across.x * down.y - across.y * down.x;
        if (determinant == 0)
            break;
        const tw_point step = {(miss.x * down.y - miss.y * down.x) / determinant,
                               (miss.y * across.x - miss.x * across.y) / determinant};
        share = (tw_point){share.x + step.x, share.y + step.y};
        if (fabs(step.x) + fabs(step.y) < LAST_STEP)
            break;
    }
    return share;
}

static bool try_cell(const tw_swath_block *block, int column, int row, tw_point point,
                     tw_swath_match *match)
{
    cell quad;
    double size;
    if (!get_cell(block, column, row, &quad) ||
        !tw_box_covers(reach_of(&quad, &size), (tw_box){point.x, point.y, point.x, point.y}))
        return false;
    const tw_point share = solve(&quad, point);
    const tw_point within = {tw_clamp(share.x, 0, 1), tw_clamp(share.y, 0, 1)};
    const tw_point nearest = interpolate(&quad, within);
    const double distance = fabs(nearest.x - point.x) + fabs(nearest.y - point.y);
    double miss = distance < LAST_STEP * size ? 0 : distance / (size + ROUNDING / CRACK);
    if ((area_of(&quad) < 0) != block->clockwise)
        miss += FOLDED_MISS;
    if (!(miss <= CRACK && miss < match->miss))
        return false;
    *match = (tw_swath_match){{column + within.x, row + within.y}, miss};
    return true;
}

bool tw_swath_block_find(const tw_swath_block *block, tw_vector place, tw_swath_match *match)
{
    const tw_point image = project(&block->frame, place);
    const tw_point point = {(image.x - block->origin.x) * block->scale,
                            (image.y - block->origin.y) * block->scale};
    const int side = block->side / TW_BLOCK_GROUPS;
    bool improved = false;
    for (int group = 0; group < TW_BLOCK_GROUPS * TW_BLOCK_GROUPS; group++) {
        const tw_swath_node low = block->groups[group].low;
        const tw_swath_node high = block->groups[group].high;
        if (!(point.x >= low.x && point.x <= high.x && point.y >= low.y && point.y <= high.y))
            continue;
        const int left = group % TW_BLOCK_GROUPS * side;
        const int top = group / TW_BLOCK_GROUPS * side;
        for (int row = top; row < top + side; row++)
            for (int column = left; column < left + side && match->miss > 0; column++)
                improved |= try_cell(block, column, row, point, match);
    }
    return improved;
}
