#include "sheet/ground.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

static const double CELL = 0.8;          /* points on A3: under the stem of a small letter */
static const double SUBJECT_SLACK = 1.5; /* points; a port may lie just off a coarse coast */
static const double MOST_CELLS_A_SIDE = 4000;

/* A rectangle is sampled every so many cells along and across, and at most so often from its
 * middle. */
static const tw_point SAMPLE_STEP = {2.5, 3.5}, MOST_STEPS = {24, 3};

static const size_t MOST_OWNERS = 0xffffff; /* as many as there are colours */

/* Clutter, from 0 to 255. */
enum {
    RIVER_CLUTTER = 40,
    EDGE_CLUTTER = 90,
    CITY_CLUTTER = 130,
    CAPITAL_CLUTTER = 255
};

/* A pen that sets cells, without blending, in the units of the page. */
static tw_pen begin(const tw_ground *ground, const tw_ground_grid *grid)
{
    const tw_pen pen = {.cairo = cairo_create(grid->surface)};
    cairo_set_antialias(pen.cairo, CAIRO_ANTIALIAS_NONE);
    cairo_set_fill_rule(pen.cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_set_line_join(pen.cairo, CAIRO_LINE_JOIN_BEVEL);
    cairo_set_operator(pen.cairo, CAIRO_OPERATOR_SOURCE);
    cairo_scale(pen.cairo, 1 / ground->cell, 1 / ground->cell);
    cairo_translate(pen.cairo, -ground->view.frame.min_x, -ground->view.frame.min_y);
    return pen;
}

static void end(const tw_pen *pen)
{
    cairo_surface_flush(cairo_get_target(pen->cairo));
    cairo_destroy(pen->cairo);
}

static tw_colour level(int value)
{
    return (tw_colour){0, 0, 0, value / 255.0};
}

static void fill_kinds(const tw_ground *ground, const tw_pen *pen, const tw_layer *layer,
                       bool (*wanted)(const tw_mark *mark), tw_terrain terrain)
{
    for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
        if (wanted(mark)) {
            tw_pen_trace(pen, &ground->view, &mark->paths, true);
            tw_pen_paint(pen, level((int)terrain), TW_NO_COLOUR, 0);
        }
}

static bool is_filled_water(const tw_mark *mark)
{
    return mark->kind == TW_MARK_OCEAN || mark->kind == TW_MARK_LAKE;
}

static void draw_terrain(tw_ground *ground, const tw_layers *layers, const tw_paths *outline)
{
    bool has_land = false, has_ocean = false;
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (size_t i = 0; i < layer->mark_count; i++) {
            has_land |= tw_mark_is_land(&layer->marks[i]);
            has_ocean |= layer->marks[i].kind == TW_MARK_OCEAN;
        }
    ground->knows_land = has_land || has_ocean;
    const tw_pen pen = begin(ground, &ground->terrain);
    tw_pen_trace(&pen, &ground->view, outline, true);
    tw_pen_paint(&pen, level(has_ocean ? TW_ON_LAND : TW_ON_WATER), TW_NO_COLOUR, 0);
    for (size_t i = 0; i < layers->count; i++)
        fill_kinds(ground, &pen, &layers->items[i], tw_mark_is_land, TW_ON_LAND);
    for (size_t i = 0; i < layers->count; i++)
        fill_kinds(ground, &pen, &layers->items[i], is_filled_water, TW_ON_WATER);
    end(&pen);
}

static void draw_subject(const tw_ground *ground, const tw_layers *layers)
{
    const tw_pen pen = begin(ground, &ground->subject);
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (size_t i = 0; layer->is_subject && i < layer->mark_count; i++) {
            const tw_mark *mark = &layer->marks[i];
            const bool is_area = mark->dimension == TW_POLYGONS;
            tw_pen_trace(&pen, &ground->view, &mark->paths, is_area);
            tw_pen_paint(&pen, is_area ? level(1) : TW_NO_COLOUR, level(1), 2 * SUBJECT_SLACK);
        }
    end(&pen);
}

static void draw_clutter(const tw_ground *ground, const tw_layers *layers, double unit)
{
    const tw_pen pen = begin(ground, &ground->clutter);
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++) {
            if (mark->dimension != TW_POINTS && mark->kind != TW_MARK_SEA) {
                const int clutter = mark->kind == TW_MARK_RIVER ? RIVER_CLUTTER : EDGE_CLUTTER;
                tw_pen_trace(&pen, &ground->view, tw_mark_lines(mark), false);
                tw_pen_paint(&pen, TW_NO_COLOUR, level(clutter), 1.5 * ground->cell);
            } else if (mark->kind == TW_MARK_PLACE && !tw_mark_is_tiny_capital(mark) &&
                       (mark->is_capital || mark->size == TW_LARGE_PLACE || !mark->needs_name)) {
                const tw_point at = tw_mark_place(&ground->view, mark);
                tw_pen_trace_circle(&pen, at, 3.5 * unit);
                tw_pen_paint(&pen, level(mark->is_capital ? CAPITAL_CLUTTER : CITY_CLUTTER),
                             TW_NO_COLOUR, 0);
            }
        }
    end(&pen);
}

static bool create_grid(const tw_ground *ground, tw_ground_grid *grid, cairo_format_t format)
{
    grid->surface = cairo_image_surface_create(format, ground->columns, ground->rows);
    grid->bytes = cairo_image_surface_get_data(grid->surface);
    grid->stride = (size_t)cairo_image_surface_get_stride(grid->surface);
    return cairo_surface_status(grid->surface) == CAIRO_STATUS_SUCCESS;
}

bool tw_ground_open(tw_ground *ground, const tw_viewport *view, double unit,
                    const tw_layers *layers, const tw_paths *outline, tw_error *error)
{
    const tw_point size = tw_box_size(view->frame);
    const double cell = fmax(CELL * unit, fmax(size.x, size.y) / MOST_CELLS_A_SIDE);
    *ground = (tw_ground){.view = *view,
                          .cell = cell,
                          .columns = (int)(size.x / cell) + 1,
                          .rows = (int)(size.y / cell) + 1};
    if (!create_grid(ground, &ground->terrain, CAIRO_FORMAT_A8) ||
        !create_grid(ground, &ground->subject, CAIRO_FORMAT_A8) ||
        !create_grid(ground, &ground->clutter, CAIRO_FORMAT_A8) ||
        !create_grid(ground, &ground->owners, CAIRO_FORMAT_RGB24))
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for placing the names");
    draw_terrain(ground, layers, outline);
    draw_subject(ground, layers);
    draw_clutter(ground, layers, unit);
    return true;
}

void tw_ground_close(tw_ground *ground)
{
    cairo_surface_destroy(ground->terrain.surface);
    cairo_surface_destroy(ground->subject.surface);
    cairo_surface_destroy(ground->clutter.surface);
    cairo_surface_destroy(ground->owners.surface);
}

static int by_falling_size(const void *left, const void *right)
{
    const tw_mark *a = *(const tw_mark *const *)left, *b = *(const tw_mark *const *)right;
    const int order = tw_order(tw_box_diagonal(b->bounds), tw_box_diagonal(a->bounds));
    return order ? order : (a > b) - (a < b);
}

/* A cell's colour is the number of its owner, from 1. Small polygons go on top of large ones. */
void tw_ground_choose_owners(tw_ground *ground, const tw_layer *layer)
{
    if (ground->owners_layer == layer)
        return;
    ground->owners_layer = layer;
    const tw_mark **marks = CPLCalloc(layer->mark_count + 1, sizeof(tw_mark *));
    size_t count = 0;
    for (size_t i = 0; i < tw_min_size(layer->mark_count, MOST_OWNERS); i++)
        if (layer->marks[i].dimension == TW_POLYGONS)
            marks[count++] = &layer->marks[i];
    qsort(marks, count, sizeof(tw_mark *), by_falling_size);
    const tw_pen pen = begin(ground, &ground->owners);
    cairo_paint(pen.cairo);
    for (size_t i = 0; i < count; i++) {
        const unsigned number = (unsigned)(marks[i] - layer->marks) + 1;
        tw_pen_trace(&pen, &ground->view, &marks[i]->paths, true);
        tw_pen_paint(&pen, TW_RGB(number), TW_NO_COLOUR, 0);
    }
    end(&pen);
    CPLFree(marks);
}

void tw_ground_narrow_subject(const tw_ground *ground, const tw_paths *box)
{
    const tw_pen pen = begin(ground, &ground->subject);
    tw_pen_trace_box(&pen, tw_box_grown(ground->view.frame, ground->cell, ground->cell));
    tw_pen_trace(&pen, &ground->view, box, true);
    tw_pen_set_colour(&pen, level(0));
    cairo_fill(pen.cairo);
    end(&pen);
}

void tw_ground_hide(const tw_ground *ground, tw_point middle, double radius)
{
    const tw_pen pen = begin(ground, &ground->terrain);
    tw_pen_trace_circle(&pen, middle, radius);
    tw_pen_set_colour(&pen, level(TW_OFF_MAP));
    cairo_fill(pen.cairo);
    end(&pen);
}

static uint32_t owner_number(const tw_ground *ground, int column, int row)
{
    uint32_t pixel;
    memcpy(&pixel,
           ground->owners.bytes + (size_t)row * ground->owners.stride +
               (size_t)column * sizeof pixel,
           sizeof pixel);
    return pixel & (uint32_t)MOST_OWNERS;
}

static const tw_mark *owner_of(const tw_ground *ground, int column, int row)
{
    const uint32_t number = owner_number(ground, column, row);
    return number ? &ground->owners_layer->marks[number - 1] : NULL;
}

const tw_mark *tw_ground_owner(const tw_ground *ground, int column, int row)
{
    const bool is_inside =
        column >= 0 && column < ground->columns && row >= 0 && row < ground->rows;
    return is_inside ? owner_of(ground, column, row) : NULL;
}

tw_ground_cell tw_ground_at(const tw_ground *ground, tw_point at)
{
    const tw_box *frame = &ground->view.frame;
    if (!(at.x >= frame->min_x && at.x < frame->max_x && at.y >= frame->min_y &&
          at.y < frame->max_y))
        return (tw_ground_cell){.terrain = TW_OFF_MAP};
    const int column = (int)((at.x - frame->min_x) / ground->cell);
    const int row = (int)((at.y - frame->min_y) / ground->cell);
    const size_t index = (size_t)row * ground->terrain.stride + (size_t)column;
    return (tw_ground_cell){(tw_terrain)ground->terrain.bytes[index], owner_of(ground, column, row),
                            ground->subject.bytes[index] != 0,
                            ground->clutter.bytes[index] * (1.0 / CAPITAL_CLUTTER)};
}

/* Numbers of cells, and sums of their values. */
typedef struct {
    unsigned all, on_map, own, foreign, owned, subject, clutter;
} tally;

/* `cells` is in the units of the grid. `number` is the mark's in the owners' grid. */
static void count_cells(tally *total, const tw_ground *ground, const tw_rect *cells,
                        uint32_t number, bool owns_land, double coarseness)
{
    const int columns =
        (int)(fmin(cells->half_length / SAMPLE_STEP.x, MOST_STEPS.x) / coarseness) + 1;
    const int rows = (int)(fmin(cells->half_height / SAMPLE_STEP.y, MOST_STEPS.y) / coarseness) + 1;
    const tw_point step = {cells->along.x * cells->half_length / columns,
                           cells->along.y * cells->half_length / columns};
    const tw_point end = {ground->columns, ground->rows};
    tally sum = *total;
    sum.all += (unsigned)((2 * rows + 1) * (2 * columns + 1));
    for (int row = -rows; row <= rows; row++) {
        tw_point at = tw_rect_point(cells, -cells->half_length, row * cells->half_height / rows);
        for (int i = 0; i <= 2 * columns; i++, at = (tw_point){at.x + step.x, at.y + step.y}) {
            if (!(at.x >= 0 && at.x < end.x && at.y >= 0 && at.y < end.y))
                continue;
            const size_t index = (size_t)(int)at.y * ground->terrain.stride + (size_t)(int)at.x;
            if (ground->terrain.bytes[index] == TW_OFF_MAP)
                continue;
            const bool is_land = ground->terrain.bytes[index] == TW_ON_LAND;
            const uint32_t owner = owner_number(ground, (int)at.x, (int)at.y);
            const bool is_own = owner == number && (owns_land || !is_land);
            sum.on_map++;
            sum.own += is_own;
            sum.foreign += is_land && !is_own;
            sum.owned += is_land && !is_own && owner != 0;
            sum.subject += ground->subject.bytes[index];
            sum.clutter += ground->clutter.bytes[index];
        }
    }
    *total = sum;
}

/* A number that no cell has, unless the mark is one of the owners. */
static uint32_t number_of(const tw_ground *ground, const tw_mark *mark)
{
    const tw_layer *layer = ground->owners_layer;
    const bool is_owner = mark && mark->dimension == TW_POLYGONS && layer;
    assert(!is_owner || (mark >= layer->marks && mark < layer->marks + layer->mark_count));
    return is_owner ? (uint32_t)(mark - layer->marks) + 1 : UINT32_MAX;
}

static tw_cover cover_of(const tw_ground *ground, const tw_rect *rects, size_t count,
                         const tw_mark *mark, tw_point margin, double coarseness)
{
    const tw_box *frame = &ground->view.frame;
    tally sum = {0};
    for (const tw_rect *rect = rects; rect < rects + count; rect++) {
        const tw_rect cells = {{(rect->middle.x - frame->min_x) / ground->cell,
                                (rect->middle.y - frame->min_y) / ground->cell},
                               rect->along,
                               (rect->half_length + margin.x) / ground->cell,
                               (rect->half_height + margin.y) / ground->cell};
        count_cells(&sum, ground, &cells, number_of(ground, mark),
                    !mark || mark->kind != TW_MARK_SEA, coarseness);
    }
    const double all = fmax(sum.all, 1);
    return (tw_cover){.off_map = (sum.all - sum.on_map) / all,
                      .own = sum.own / all,
                      .water = (sum.on_map - sum.own - sum.foreign) / all,
                      .foreign = sum.foreign / all,
                      .owned = sum.owned / all,
                      .subject = sum.subject / all,
                      .clutter = sum.clutter / all / CAPITAL_CLUTTER};
}

tw_cover tw_ground_cover(const tw_ground *ground, const tw_rect *rects, size_t count,
                         const tw_mark *mark)
{
    return cover_of(ground, rects, count, mark, (tw_point){0, 0}, 1);
}

tw_cover tw_ground_cover_round(const tw_ground *ground, const tw_rect *rects, size_t count,
                               const tw_mark *mark, tw_point margin)
{
    return cover_of(ground, rects, count, mark, margin, 2);
}
