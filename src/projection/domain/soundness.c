#include "projection/domain/soundness.h"

#include <cpl_conv.h>
#include <cpl_quad_tree.h>

enum {
    ROWS = TW_PROBE_ROWS,
    COLUMNS = TW_PROBE_COLUMNS,
    /* Cells this near each other can only overlap through a fold, which is tested by itself. */
    NEAR_ROWS = 3,
    NEAR_COLUMNS = 10
};

/* In radii of the globe: an image too far out to be of use. */
static const double FARTHEST = 1e3;

/* In radians: a jump that is this near a slit is that slit's. */
static const double ON_SLIT = 1e-6;

/* In diagonals: no corner of a cell is farther than this from its middle. */
static const double CORNER_REACH = 0.75;

/* In cells: how far in from the chart's edge a point is tested for landing on the opposite edge. */
static const double EDGE_DEPTH = 0.02;

typedef struct {
    size_t row, column;
    tw_point corners[4]; /* anticlockwise on the globe */
    double distance;     /* from the centre, in radians */
    tw_point inner;      /* a point inside its image */
    bool in_domain, judged;
} cell;

static double area_of(const cell *self)
{
    const tw_point *corners = self->corners;
    return tw_twice_area(corners[0], corners[1], corners[2]) +
           tw_twice_area(corners[0], corners[2], corners[3]);
}

static bool is_near_slit(const tw_domain *domain, tw_vector place, double reach)
{
    for (size_t i = 0; i < domain->rim_count; i++)
        if (domain->rims[i].kind == TW_RIM_SLIT &&
            tw_slit_distance(&domain->rims[i], place) < domain->rims[i].width + reach)
            return true;
    return false;
}

static bool is_in_domain(const tw_probe_grid *grid, const tw_domain *domain, const cell *self)
{
    tw_point place = tw_probe_grid_place(grid, (double)self->column + 0.5, (double)self->row + 0.5);
    tw_domain_filter(domain, 1, &place.x, &place.y);
    return !isnan(place.x);
}

static bool meets_slit(const tw_probe_grid *grid, const tw_domain *domain, const cell *self,
                       tw_vector middle)
{
    if (domain->rim_count == 0)
        return false;
    const double column = (double)self->column;
    const double row = (double)self->row;
    const double diagonal = tw_arc(tw_probe_grid_vector(grid, column, row),
                                   tw_probe_grid_vector(grid, column + 1, row + 1));
    return is_near_slit(domain, middle, CORNER_REACH * diagonal);
}

static cell cell_at(const tw_probe_grid *grid, const tw_domain *domain, tw_vector centre,
                    size_t row, size_t column)
{
    const tw_vector middle = tw_probe_grid_vector(grid, (double)column + 0.5, (double)row + 0.5);
    cell made = {.row = row,
                 .column = column,
                 .corners = {grid->image[row][column], grid->image[row][column + 1],
                             grid->image[row + 1][column + 1], grid->image[row + 1][column]},
                 .distance = tw_arc(centre, middle)};
    made.in_domain = is_in_domain(grid, domain, &made);
    made.judged = made.in_domain && !meets_slit(grid, domain, &made, middle);
    /* A thin overlap along the cut would not reach the middles of the cells beside it. */
    double east = 0.5;
    if (domain->cut && (column == 0 || column == COLUMNS - 1))
        east = column == 0 ? EDGE_DEPTH : 1 - EDGE_DEPTH;
    const double weights[4] = {1 - east, east, east, 1 - east};
    for (size_t i = 0; i < 4; i++) {
        made.inner.x += weights[i] / 2 * made.corners[i].x;
        made.inner.y += weights[i] / 2 * made.corners[i].y;
    }
    return made;
}

static bool is_finite(const cell *self)
{
    for (size_t i = 0; i < 4; i++)
        if (!(fabs(self->corners[i].x) + fabs(self->corners[i].y) < FARTHEST))
            return false;
    return true;
}

/* The sign of area that the map has at its centre. */
static double handedness_of(const cell *cells)
{
    const cell *nearest = NULL;
    for (const cell *at = cells; at < cells + (size_t)ROWS * COLUMNS; at++)
        if (at->judged && is_finite(at) && (!nearest || at->distance < nearest->distance))
            nearest = at;
    return nearest && area_of(nearest) < 0 ? -1 : 1;
}

bool tw_slits_hold_jumps(const tw_probe_grid *grid, const tw_domain *domain)
{
    for (size_t i = 0; i < grid->jump_count; i++)
        if (!is_near_slit(domain, grid->jumps[i].place, ON_SLIT))
            return false;
    return true;
}

static void mark_jumps(tw_probe_grid *grid, const tw_domain *domain, const cell *cells)
{
    for (const tw_jump *jump = grid->jumps; jump < grid->jumps + grid->jump_count; jump++) {
        if (is_near_slit(domain, jump->place, ON_SLIT))
            continue;
        /* The cells on both sides of it. An index below 0 wraps round, and so is out of range. */
        for (size_t side = 0; side < 2; side++) {
            const size_t row = jump->row - (jump->along_row ? side : 0);
            const size_t column = jump->column - (jump->along_row ? 0 : side);
            if (row < ROWS && column < COLUMNS && cells[row * COLUMNS + column].in_domain)
                grid->unsound[row][column] = true;
        }
    }
}

static bool covers(const cell *self, tw_point point, double handedness)
{
    for (size_t i = 0; i < 4; i++)
        if (handedness * tw_twice_area(self->corners[i], self->corners[(i + 1) % 4], point) < 0)
            return false;
    return true;
}

static bool are_near(const cell *a, const cell *b, bool cut)
{
    const long columns = labs((long)a->column - (long)b->column);
    return labs((long)a->row - (long)b->row) <= NEAR_ROWS &&
           (columns <= NEAR_COLUMNS || (!cut && COLUMNS - columns <= NEAR_COLUMNS));
}

static CPLRectObj bounds_of(const tw_point *points, size_t count)
{
    tw_box box = TW_EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        tw_box_add(&box, points[i].x, points[i].y);
    return (CPLRectObj){box.min_x, box.min_y, box.max_x, box.max_y};
}

static void mark_overlaps(tw_probe_grid *grid, cell *cells, bool cut, double handedness)
{
    const CPLRectObj plane = {-FARTHEST, -FARTHEST, FARTHEST, FARTHEST};
    CPLQuadTree *index = CPLQuadTreeCreate(&plane, NULL);
    cell *const end = cells + (size_t)ROWS * COLUMNS;
    for (cell *at = cells; at < end; at++) {
        at->judged &= !grid->unsound[at->row][at->column];
        const CPLRectObj bounds = bounds_of(&at->inner, 1);
        if (at->judged)
            CPLQuadTreeInsertWithBounds(index, at, &bounds);
    }
    for (const cell *at = cells; at < end; at++) {
        if (!at->judged)
            continue;
        const CPLRectObj bounds = bounds_of(at->corners, 4);
        int count = 0;
        void **found = CPLQuadTreeSearch(index, &bounds, &count);
        for (int i = 0; i < count; i++) {
            const cell *other = found[i];
            const cell *farther = other->distance > at->distance ? other : at;
            if (!are_near(at, other, cut) && covers(at, other->inner, handedness))
                grid->unsound[farther->row][farther->column] = true;
        }
        CPLFree(found);
    }
    CPLQuadTreeDestroy(index);
}

void tw_probe_grid_mark_unsound(tw_probe_grid *grid, const tw_domain *domain)
{
    const tw_vector centre = tw_vector_at(domain->centre_lon, domain->centre_lat);
    cell *cells = CPLMalloc(sizeof *cells * ROWS * COLUMNS);
    for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++)
        cells[i] = cell_at(grid, domain, centre, i / COLUMNS, i % COLUMNS);
    const double handedness = handedness_of(cells);
    for (const cell *at = cells; at < cells + (size_t)ROWS * COLUMNS; at++)
        grid->unsound[at->row][at->column] =
            at->judged && !(is_finite(at) && handedness * area_of(at) > 0);
    mark_jumps(grid, domain, cells);
    mark_overlaps(grid, cells, domain->cut, handedness);
    CPLFree(cells);
}
