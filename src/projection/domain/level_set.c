#include "projection/domain/level_set.h"

#include <cpl_conv.h>

#include "base/sphere.h"

enum {
    LAST_COLUMN = TW_NODE_COLUMNS - 1,
    LAST_ROW = TW_NODE_ROWS - 1
};

tw_level_set *tw_level_set_create(double meridian, bool cut)
{
    tw_level_set *set = CPLMalloc(sizeof *set);
    set->meridian = meridian;
    set->cut = cut;
    for (int row = 0; row <= LAST_ROW; row++)
        for (int column = 0; column <= LAST_COLUMN; column++)
            set->height[row][column] = TW_FULL_HEIGHT;
    return set;
}

void tw_level_set_destroy(tw_level_set *set)
{
    CPLFree(set);
}

/* The fractional column and row of a place. */
static tw_point grid_position(const tw_level_set *set, double lon, double lat)
{
    const double east = tw_degrees_east(set->meridian, lon);
    return (tw_point){tw_clamp((east + 180) * TW_NODES_PER_DEGREE, 0, LAST_COLUMN),
                      tw_clamp((lat + 90) * TW_NODES_PER_DEGREE, 0, LAST_ROW)};
}

void tw_level_set_exclude(tw_level_set *set, tw_point place)
{
    const int reach = (int)((TW_FULL_HEIGHT + TW_EXCLUDED_MARGIN) * TW_NODES_PER_DEGREE);
    const tw_point at = grid_position(set, place.x, place.y);
    for (int row = (int)at.y - reach + 1; row <= (int)at.y + reach; row++)
        for (int column = (int)at.x - reach + 1; column <= (int)at.x + reach; column++) {
            const bool past_edge = column < 0 || column > LAST_COLUMN;
            if (row < 0 || row > LAST_ROW || (past_edge && set->cut))
                continue;
            const tw_point away = {column - at.x, row - at.y};
            const double degrees = sqrt(away.x * away.x + away.y * away.y) / TW_NODES_PER_DEGREE;
            const int wrapped = past_edge ? (column + LAST_COLUMN) % LAST_COLUMN : column;
            float *height = &set->height[row][wrapped];
            *height = fminf(*height, (float)degrees - TW_EXCLUDED_MARGIN);
        }
}

static void level_row(float heights[TW_NODE_COLUMNS])
{
    float least = heights[0];
    for (int column = 1; column <= LAST_COLUMN; column++)
        least = fminf(least, heights[column]);
    for (int column = 0; column <= LAST_COLUMN; column++)
        heights[column] = least;
}

void tw_level_set_join_edges(tw_level_set *set)
{
    if (set->cut)
        return;
    for (int row = 0; row <= LAST_ROW; row++) {
        float *heights = set->height[row];
        heights[0] = heights[LAST_COLUMN] = fminf(heights[0], heights[LAST_COLUMN]);
    }
    level_row(set->height[0]);
    level_row(set->height[LAST_ROW]);
}

/* Each cell is halved by the diagonal from its south-west corner. */
double tw_level_set_height(const tw_level_set *set, tw_point place, tw_point *slope)
{
    const tw_point at = grid_position(set, place.x, place.y);
    const int column = at.x < LAST_COLUMN ? (int)at.x : LAST_COLUMN - 1;
    const int row = at.y < LAST_ROW ? (int)at.y : LAST_ROW - 1;
    const double east = at.x - column;
    const double north = at.y - row;
    const double first = set->height[row][column];
    const double last = set->height[row + 1][column + 1];
    const double corner =
        east > north ? set->height[row][column + 1] : set->height[row + 1][column];
    const tw_point rise = east > north ? (tw_point){corner - first, last - corner}
                                       : (tw_point){last - corner, corner - first};
    *slope = (tw_point){rise.x * TW_NODES_PER_DEGREE, rise.y * TW_NODES_PER_DEGREE};
    return first + east * rise.x + north * rise.y;
}

void tw_level_set_filter(const tw_level_set *set, size_t count, double *lon, double *lat)
{
    tw_point slope;
    for (size_t i = 0; i < count; i++)
        if (!isfinite(lon[i] + lat[i]) ||
            tw_level_set_height(set, (tw_point){lon[i], lat[i]}, &slope) < 0)
            lon[i] = lat[i] = NAN;
}

typedef struct {
    int column, row;
} node;

/* The six nodes that share a triangle with a node, anticlockwise from east. */
enum {
    NEIGHBOURS = 6
};

static node neighbour(node from, int direction)
{
    static const node steps[NEIGHBOURS] = {{1, 0}, {1, 1}, {0, 1}, {-1, 0}, {-1, -1}, {0, -1}};
    return (node){from.column + steps[direction].column, from.row + steps[direction].row};
}

static bool is_on_grid(node at)
{
    return at.column >= 0 && at.column <= LAST_COLUMN && at.row >= 0 && at.row <= LAST_ROW;
}

static bool is_above(const tw_level_set *set, node at, double level)
{
    return is_on_grid(at) && set->height[at.row][at.column] > level;
}

static tw_point crossing(const tw_level_set *set, node inside, node outside, double level)
{
    const double high = set->height[inside.row][inside.column];
    const double share = is_on_grid(outside)
                             ? (high - level) / (high - set->height[outside.row][outside.column])
                             : 0;
    return tw_level_set_node(set, inside.column + share * (outside.column - inside.column),
                             inside.row + share * (outside.row - inside.row));
}

typedef struct {
    const tw_level_set *set;
    double level;
    tw_rim_visitor *visit;
    void *user;
    bool east_edge_traced[TW_NODE_ROWS][TW_NODE_COLUMNS];
} tracer;

/* Marching triangles: goes from each edge that the rim crosses to the other one of the triangle
 * ahead. An edge is a node inside and the direction to a node outside. */
static void trace_ring(tracer *trace, node start)
{
    const tw_level_set *set = trace->set;
    node at = start;
    int direction = 0;
    trace->visit(trace->user, crossing(set, at, neighbour(at, 0), trace->level), true);
    do {
        if (direction == 0)
            trace->east_edge_traced[at.row][at.column] = true;
        const node ahead = neighbour(at, (direction + 1) % NEIGHBOURS);
        if (is_above(set, ahead, trace->level)) {
            at = ahead;
            direction = (direction + NEIGHBOURS - 1) % NEIGHBOURS;
        } else {
            direction = (direction + 1) % NEIGHBOURS;
        }
        trace->visit(trace->user, crossing(set, at, neighbour(at, direction), trace->level), false);
    } while (direction != 0 || at.column != start.column || at.row != start.row);
}

void tw_level_set_trace(const tw_level_set *set, double inset, tw_rim_visitor *visit, void *user)
{
    tracer *trace = CPLCalloc(1, sizeof *trace);
    trace->set = set;
    trace->level = inset;
    trace->visit = visit;
    trace->user = user;
    for (int row = 0; row <= LAST_ROW; row++)
        for (int column = 0; column <= LAST_COLUMN; column++) {
            const node at = {column, row};
            if (is_above(set, at, inset) && !is_above(set, neighbour(at, 0), inset) &&
                !trace->east_edge_traced[row][column])
                trace_ring(trace, at);
        }
    CPLFree(trace);
}
