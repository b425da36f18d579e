#include "view/raster/resample/sum/sum.h"

#include <string.h>

#include "view/raster/resample/loops.h"

enum {
    LARGEST_WINDOW = 256,          /* cells a side */
    MOST_WINDOW_NUMBERS = 1 << 20, /* with many bands, windows are smaller */
    MOST_MESH_STEPS = 64           /* along a cell's side */
};

/* Map pixels. How far a fit may be from the truth. The fits of single cells share their edges, so
 * their errors leave no cracks, and may be larger. */
static const double FIT_ERROR = 2e-4;
static const double CELL_FIT_ERROR = 1e-2;

/* Map pixels. How far a side of the mesh may be from the curve that it stands for. */
static const double MESH_ERROR = 2e-3;

/* Those errors only move counts to the next pixel, but at the edge of the map they move them in or
 * out. There they are also held to this share of the map's size. */
static const double EDGE_ERROR = 2e-7;

/* Map pixels. A grid that is chosen to hold the data may be this much too small. */
static const double GRID_SHORTFALL = 1.1e-3;

/* One source being added to one tile. */
typedef struct {
    tw_sum *sum;
    const tw_sum_tile *tile;
    tw_input *input;
    tw_totals *totals;
    tw_imager imager, globe;
    tw_overlap overlap;
    tw_search search;
    tw_box limits; /* where the edge of the map cuts off counts; infinite where it does not */

    double *values; /* of the cell in hand; NaN where it has none */
    double area;    /* the map pixels that the whole of that count would cover */
    tw_error *error;
} adder;

static void source_to_grid(const void *context, size_t count, double *x, double *y)
{
    const adder *self = context;
    tw_pixels_to_map(&self->input->mapping, count, x, y);
    tw_grid_locate(self->tile->grid, count, x, y);
}

static void keep_if_on_globe(const void *mapping, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        tw_point place = {x[i], y[i]};
        tw_pixels_to_places(mapping, 1, &place.x, &place.y);
        if (!(fabs(place.y) <= 90))
            x[i] = y[i] = NAN;
    }
}

static void add_share(void *user, int column, int row, double share)
{
    const adder *self = user;
    const tw_totals *totals = self->totals;
    const size_t pixel = (size_t)row * (size_t)totals->width + (size_t)column;
    const size_t first = pixel * totals->numbers;
    totals->covered[pixel] += share * self->area;
    for (size_t i = 0; i < totals->numbers; i++)
        if (!isnan(self->values[i])) {
            totals->sums[first + i] += share * self->values[i];
            totals->found[first + i] = 1;
        }
}

static size_t index_of(const adder *self, int column, int row)
{
    const tw_patch window = self->sum->window.patch;
    return (size_t)(row - window.y) * (size_t)window.width + (size_t)(column - window.x);
}

/* Returns whether the cell has any value. */
static inline bool take_cell(adder *self, size_t index)
{
    const tw_planes *planes = &self->sum->window.planes;
    const tw_validity *validity = &self->sum->validity;
    if (validity->any && !validity->any[index])
        return false;
    const size_t parts = planes->pixel_bytes / sizeof(double);
    double *values = self->values;
    bool any = false;
    for (int band = 0; band < planes->band_count; band++, values += parts) {
        const double *from = (const double *)tw_plane(planes, band) + index * parts;
        const bool has_value =
            !isnan(*from) && (!validity->bands || tw_validity_of(validity, band)[index]);
        values[0] = has_value ? from[0] : NAN;
        values[parts - 1] = has_value ? from[parts - 1] : NAN;
        any |= has_value;
    }
    return any;
}

static bool add_broken_cell(adder *self, tw_patch cell, double precision)
{
    tw_cell_image *image = &self->sum->cell;
    if (!take_cell(self, index_of(self, cell.x, cell.y)))
        return true;
    if (!tw_cell_image_find(image, &self->imager, &self->globe, &self->overlap, tw_patch_box(cell),
                            precision, self->error))
        return false;
    for (size_t i = 0; image->inside > 0 && i < image->count; i++) {
        self->area = image->area / image->inside;
        tw_overlap_add(&self->overlap, &image->pieces[i], tw_cell_image_share(image, i));
    }
    return true;
}

static void take_quad(const tw_point *corner, size_t stride, tw_facet *quad)
{
    quad->count = 4;
    quad->corners[0] = corner[0];
    quad->corners[1] = corner[1];
    quad->corners[2] = corner[stride + 1];
    quad->corners[3] = corner[stride];
}

/* The cell in hand is `steps` by `steps` quadrilaterals of a mesh, from `corner`. */
static void add_smooth_cell(adder *self, const tw_point *corner, size_t stride, size_t steps)
{
    tw_facet quad;
    if (steps == 1) {
        take_quad(corner, stride, &quad);
        self->area = tw_facet_area(&quad);
        tw_overlap_add(&self->overlap, &quad, 1);
        return;
    }
    self->area = 0;
    for (size_t row = 0; row < steps; row++)
        for (size_t column = 0; column < steps; column++) {
            take_quad(corner + row * stride + column, stride, &quad);
            self->area += tw_facet_area(&quad);
        }
    if (self->area == 0) {
        take_quad(corner, stride, &quad);
        tw_overlap_add(&self->overlap, &quad, 1);
        return;
    }
    for (size_t row = 0; row < steps; row++)
        for (size_t column = 0; column < steps; column++) {
            take_quad(corner + row * stride + column, stride, &quad);
            tw_overlap_add(&self->overlap, &quad, tw_facet_area(&quad) / self->area);
        }
}

static void fill_mesh_row(const tw_image_fit *fit, tw_point start, size_t steps, size_t count,
                          tw_point *row)
{
    tw_image_interpolate(fit, start.x, start.y, 1 / (double)steps, count, row);
    for (size_t i = 0; i < count; i++)
        row[i] = (tw_point){tw_snap_to_pixels(row[i].x), tw_snap_to_pixels(row[i].y)};
}

static bool add_smooth_cells(adder *self, tw_patch cells, const tw_image_fit *fit, size_t steps)
{
    const size_t stride = (size_t)cells.width * steps + 1;
    if (!tw_buffer_reserve(&self->sum->mesh, stride * (steps + 1) * sizeof(tw_point), self->error))
        return false;
    tw_point *mesh = self->sum->mesh.bytes;
    tw_point *bottom = mesh + steps * stride;
    fill_mesh_row(fit, (tw_point){cells.x, cells.y}, steps, stride, bottom);
    for (int row = cells.y; row < cells.y + cells.height; row++) {
        memcpy(mesh, bottom, stride * sizeof *mesh);
        for (size_t i = 1; i <= steps; i++)
            fill_mesh_row(fit, (tw_point){cells.x, row + (double)i / (double)steps}, steps, stride,
                          mesh + i * stride);
        for (int column = 0; column < cells.width; column++)
            if (take_cell(self, index_of(self, cells.x + column, row)))
                add_smooth_cell(self, mesh + (size_t)column * steps, stride, steps);
    }
    return true;
}

/* In map pixels; infinite away from any edge of the map that cuts off counts. */
static double edge_error(const adder *self, const tw_image_fit *fit)
{
    const tw_grid *grid = self->tile->grid;
    const double bulge = fit->bend.x + fit->bend.y + CELL_FIT_ERROR;
    return tw_box_covers(self->limits, tw_box_grown(fit->bounds, bulge, bulge))
               ? INFINITY
               : EDGE_ERROR * fmin(grid->width, grid->height);
}

static double steps_for(tw_patch cells, const tw_image_fit *fit, double error)
{
    return ceil(
        fmax(sqrt(fit->bend.x / error) / cells.width, sqrt(fit->bend.y / error) / cells.height));
}

/* The steps along a cell's side that make it straight enough; 0 if the fit will not serve. */
static size_t mesh_steps(const adder *self, tw_patch cells, const tw_image_fit *fit)
{
    const double at_edge = edge_error(self, fit);
    if (fit->error > (tw_patch_size(cells) == 1 ? CELL_FIT_ERROR : fmin(FIT_ERROR, at_edge)) ||
        steps_for(cells, fit, MESH_ERROR) > MOST_MESH_STEPS ||
        !tw_image_is_clear_of_rims(&self->imager, tw_patch_box(cells), true))
        return 0;
    return (size_t)tw_clamp(steps_for(cells, fit, fmin(MESH_ERROR, at_edge)), 1, MOST_MESH_STEPS);
}

static bool has_any_value(const adder *self, tw_patch cells)
{
    const uint8_t *valid = self->sum->validity.any;
    for (int row = cells.y; row < cells.y + cells.height; row++)
        if (!valid || memchr(valid + index_of(self, cells.x, row), 1, (size_t)cells.width))
            return true;
    return false;
}

static bool add_cells(adder *self, tw_patch cells)
{
    if (!has_any_value(self, cells))
        return true;
    const tw_image_fit fit = tw_image_fit_to(&self->imager, tw_patch_box(cells));
    if (!tw_search_may_meet(&self->search, cells, &fit))
        return true;
    const size_t steps = mesh_steps(self, cells, &fit);
    if (steps > 0)
        return add_smooth_cells(self, cells, &fit, steps);
    if (tw_patch_size(cells) == 1)
        return add_broken_cell(self, cells, edge_error(self, &fit));
    tw_patch parts[4];
    const int count = tw_search_quarter(cells, parts);
    for (int i = 0; i < count; i++)
        if (!add_cells(self, parts[i]))
            return false;
    return true;
}

/* A source's footprint is only drawn to a tolerance. On a side where the grid holds it, the last
 * pixels take whatever falls beyond them. */
static void set_limits(adder *self)
{
    const tw_grid *grid = self->tile->grid;
    const tw_box footprint = self->input->footprint;
    double x[2] = {footprint.min_x, footprint.max_x};
    double y[2] = {footprint.max_y, footprint.min_y};
    tw_grid_locate(grid, 2, x, y);
    const bool repeats = self->tile->repeat > 0;
    const bool left = !repeats && x[0] > -GRID_SHORTFALL;
    const bool right = !repeats && x[1] < grid->width + GRID_SHORTFALL;
    const bool top = y[0] > -GRID_SHORTFALL;
    const bool bottom = y[1] < grid->height + GRID_SHORTFALL;
    self->overlap.limits =
        (tw_box){left ? 0.0 : -INFINITY, top ? 0.0 : -INFINITY,
                 right ? grid->width - 1.0 : INFINITY, bottom ? grid->height - 1.0 : INFINITY};
    self->limits =
        (tw_box){left ? -INFINITY : 0.0, top ? -INFINITY : 0.0,
                 right ? INFINITY : (double)grid->width, bottom ? INFINITY : (double)grid->height};
}

static void sample_tile(adder *self)
{
    const tw_patch patch = self->tile->patch;
    tw_search *search = &self->search;
    for (int i = 0; i < TW_TILE_SAMPLES; i++) {
        const div_t cell = div(i, TW_SAMPLES_A_SIDE);
        const tw_point place = tw_grid_place(
            self->tile->grid, patch.x + patch.width * (cell.rem + 0.5) / TW_SAMPLES_A_SIDE,
            patch.y + patch.height * (cell.quot + 0.5) / TW_SAMPLES_A_SIDE);
        search->x[i] = place.x;
        search->y[i] = place.y;
    }
    tw_map_to_pixels(&self->input->mapping, TW_TILE_SAMPLES, search->x, search->y);
}

static void prepare(adder *self)
{
    const tw_raster_mapping *mapping = &self->input->mapping;
    /* Columns past one turn round the globe repeat the first. */
    const tw_box raster = {0, 0, mapping->period ? mapping->period : mapping->width,
                           mapping->height};
    tw_point centre = tw_projection_centre(mapping->transformation.target);
    tw_map_to_pixels(mapping, 1, &centre.x, &centre.y);
    self->imager = (tw_imager){source_to_grid, self, raster, centre, mapping->period};
    self->globe = (tw_imager){keep_if_on_globe, mapping, raster, {NAN, NAN}, 0};
    self->overlap = (tw_overlap){.tile = self->tile->patch,
                                 .period = self->tile->repeat / self->tile->grid->step.x,
                                 .add = add_share,
                                 .user = self};
    self->search = (tw_search){.imager = &self->imager, .overlap = &self->overlap};
    set_limits(self);
    sample_tile(self);
}

bool tw_sum_add(tw_sum *sum, const tw_sum_tile *tile, tw_input *input, tw_error *error)
{
    adder self = {sum, tile, input, sum->sources ? &sum->later : &sum->totals, .error = error};
    prepare(&self);
    if (!tw_totals_clear(self.totals, tile->planes, tile->patch, error) ||
        !tw_buffer_reserve(&sum->values, self.totals->numbers * sizeof(double), error))
        return false;
    self.values = sum->values.bytes;
    int side = LARGEST_WINDOW;
    while (side > 1 && (size_t)side * (size_t)side * self.totals->numbers > MOST_WINDOW_NUMBERS)
        side /= 2;
    if (!tw_search_windows(&self.search, side, &sum->windows, error))
        return false;

    const GDALDataType type =
        GDALDataTypeIsComplex(tile->planes->type) ? GDT_CFloat64 : GDT_Float64;
    sum->window.keeps_gaps = true;
    for (size_t i = 0; i < sum->windows.count; i++)
        if (!tw_window_read(&sum->window, input, sum->windows.patches[i], type, error) ||
            !tw_pixel_loops_select()->find_validity(&sum->validity, &sum->window, input, error) ||
            !add_cells(&self, sum->windows.patches[i]))
            return false;
    if (sum->sources++ > 0)
        tw_totals_overlay(&sum->totals, &sum->later);
    return true;
}

void tw_sum_begin(tw_sum *sum)
{
    sum->sources = 0;
}

void tw_sum_end(const tw_sum *sum, const tw_sum_tile *tile, uint16_t opaque)
{
    if (sum->sources > 0)
        tw_totals_write(&sum->totals, tile->planes, opaque);
}

void tw_sum_free(tw_sum *sum)
{
    tw_planes_free(&sum->window.planes);
    tw_buffer *buffers[] = {
        &sum->validity.storage, &sum->windows.storage, &sum->cell.storage, &sum->mesh,
        &sum->values,           &sum->totals.storage,  &sum->later.storage};
    for (size_t i = 0; i < TW_COUNT(buffers); i++)
        tw_buffer_free(buffers[i]);
}
