#include "geometry/cell_index.h"

#include <string.h>

#include "base/array.h"

enum {
    SIDE = 64,       /* cells */
    FEWEST_RUNS = 5, /* of edges; fewer are as quick to search */
    WIDEST_QUERY = 4 /* cells */
};

typedef struct {
    size_t first_column, last_column, first_row, last_row;
} cell_range;

static size_t cell_at(double offset, double cells_per_unit)
{
    return tw_min_size((size_t)(offset * cells_per_unit), SIDE - 1);
}

/* Rounding keeps order, so boxes that meet always share a cell. */
static cell_range cells_under(const tw_cell_index *index, tw_box box)
{
    return (cell_range){cell_at(box.min_x - index->bounds.min_x, index->cells_per_unit.x),
                        cell_at(box.max_x - index->bounds.min_x, index->cells_per_unit.x),
                        cell_at(box.min_y - index->bounds.min_y, index->cells_per_unit.y),
                        cell_at(box.max_y - index->bounds.min_y, index->cells_per_unit.y)};
}

static void mark_edge(const tw_cell_index *index, tw_box edge)
{
    if (!tw_box_covers(index->bounds, edge))
        return;
    const cell_range range = cells_under(index, edge);
    for (size_t row = range.first_row; row <= range.last_row; row++)
        memset(index->cells + row * SIDE + range.first_column, TW_ASTRIDE,
               range.last_column - range.first_column + 1);
}

/* Cells side by side with no edge in them are on the same side. */
static void classify_row(const tw_cell_index *index, const tw_edges *edges, size_t row)
{
    unsigned char *cells = index->cells + row * SIDE;
    const double y = index->bounds.min_y + ((double)row + 0.5) / index->cells_per_unit.y;
    for (size_t column = 0; column < SIDE; column++) {
        if (cells[column] == TW_ASTRIDE)
            continue;
        const double x = index->bounds.min_x + ((double)column + 0.5) / index->cells_per_unit.x;
        if (column > 0 && cells[column - 1] != TW_ASTRIDE)
            cells[column] = cells[column - 1];
        else
            cells[column] = tw_edges_enclose(edges, x, y) ? TW_INSIDE : TW_OUTSIDE;
    }
}

tw_cell_index tw_cell_index_build(const tw_edges *edges, tw_box bounds)
{
    tw_cell_index index = {.bounds = bounds,
                           .cells_per_unit = {SIDE / (bounds.max_x - bounds.min_x),
                                              SIDE / (bounds.max_y - bounds.min_y)}};
    if (edges->count < FEWEST_RUNS || !isnormal(index.cells_per_unit.x * index.cells_per_unit.y))
        return index;
    index.cells = CPLMalloc((size_t)SIDE * SIDE);
    memset(index.cells, TW_OUTSIDE, (size_t)SIDE * SIDE);
    for (const tw_edge_run *run = edges->runs; run < edges->runs + edges->count; run++)
        for (size_t i = 0; i < run->edge_count; i++)
            mark_edge(&index, tw_edge_bounds(run->first[i], run->first[i + 1]));
    for (size_t row = 0; row < SIDE; row++)
        classify_row(&index, edges, row);
    return index;
}

void tw_cell_index_free(tw_cell_index *index)
{
    CPLFree(index->cells);
    *index = (tw_cell_index){0};
}

tw_position tw_cell_index_locate(const tw_cell_index *index, tw_box box)
{
    if (!index->cells || tw_box_is_empty(box) || !tw_box_covers(index->bounds, box))
        return TW_ASTRIDE;
    const cell_range range = cells_under(index, box);
    if (range.last_column - range.first_column >= WIDEST_QUERY ||
        range.last_row - range.first_row >= WIDEST_QUERY)
        return TW_ASTRIDE;
    for (size_t row = range.first_row; row <= range.last_row; row++)
        for (size_t column = range.first_column; column <= range.last_column; column++)
            if (index->cells[row * SIDE + column] == TW_ASTRIDE)
                return TW_ASTRIDE;
    return (tw_position)index->cells[range.first_row * SIDE + range.first_column];
}
