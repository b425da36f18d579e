/* Every resampler that is a weighted mean, written once for all types and vector widths. It is
 * included once for floats and once for doubles.
 *
 * The window becomes reals, with NaN for no value. Each row of the block gets its weights once, for
 * all bands. A first pass takes every tap to have a value, and the few vectors in which that gives
 * NaN are done again with more care. */
#ifndef TW_VIEW_RASTER_RESAMPLE_CONVOLVE_H
#define TW_VIEW_RASTER_RESAMPLE_CONVOLVE_H

#include "view/raster/resample/convert.h"
#include "view/raster/resample/weights.h"

/* GDAL leaves alone a pixel whose valid taps weigh less. */
static const tw_real LEAST_WEIGHT = (tw_real)1e-6;

/* GDAL stretches a bilinear or cubic kernel only if one of its scales is below this. */
static const double UNSTRETCHED = 0.95;

typedef struct {
    const tw_block *block;
    const tw_real *planes;
    size_t plane_size;
    int width; /* of the window */
    int step;  /* 2 if each pixel is followed by the one below it, so that a quad is two by two */
    bool by_area, is_floating;
    bool is_whole; /* every pixel of the block gets a value in every band, by the first pass */
    kernel_axis across, down;

    /* The row in hand. */
    int row;
    int32_t centres[TW_TILE]; /* the pixel that matters most to each; -1 if it is not painted */
    int32_t vectors[TW_TILE / PIXEL_LANES]; /* the first pixels of those that paint any */
    int vector_count;
    int32_t reference_indices[TW_TILE];
    row_weights weights;
    row_weights bilinear; /* which takes over from a plain cubic kernel that lacks a tap */
    bool has_bilinear;

    /* The band in hand. Means are of the differences from `references`, which keeps level ground
     * exactly level and small bumps on high ground accurate. */
    tw_real references[TW_TILE];
    tw_real means[TW_TILE];
} convolution;

PIXEL_INLINE reals weighted_sum(const tw_real *plane, int width, const row_weights *weights, int i,
                                int columns, int rows, reals reference)
{
    const tw_real *across = weights->across.weights + i;
    const tw_real *down = weights->down.weights + i;
    const size_t stride = weights->stride;
    reals total = {0};
    for (int row = 0; row < rows; row++, plane += width) {
        reals line = {0};
        for (int column = 0; column < columns; column += QUAD) {
            reals taps[QUAD];
            gather_quads(plane + column, weights->offsets + i, taps);
#pragma GCC unroll 4
            for (int k = 0; k < QUAD; k++)
                if (column + k < columns)
                    line +=
                        (taps[k] - reference) * reals_load(across + (size_t)(column + k) * stride);
        }
        total += line * reals_load(down + (size_t)row * stride);
    }
    return total;
}

PIXEL_INLINE reals square_sum(const tw_real *plane, const row_weights *weights, int i,
                              reals reference)
{
    const tw_real *across = weights->across.weights + i;
    const tw_real *down = weights->down.weights + i;
    const reals left = reals_load(across), right = reals_load(across + weights->stride);
    reals taps[QUAD];
    gather_quads(plane, weights->offsets + i, taps);
    return ((taps[0] - reference) * left + (taps[2] - reference) * right) * reals_load(down) +
           ((taps[1] - reference) * left + (taps[3] - reference) * right) *
               reals_load(down + weights->stride);
}

/* With constant arguments, the loops over the taps unroll. */
PIXEL_INLINE void convolve_taps(convolution *restrict self, const tw_real *plane, int columns,
                                int rows, bool square)
{
    const row_weights *weights = &self->weights;
    for (int v = 0; v < self->vector_count; v++) {
        const int i = self->vectors[v];
        const reals reference = reals_load(self->references + i);
        const reals total =
            square ? square_sum(plane, weights, i, reference)
                   : weighted_sum(plane, self->width, weights, i, columns, rows, reference);
        /* An average of whole numbers is often a half, which only a division gets exactly. */
        const reals mean = self->by_area ? total / reals_load(weights->sum + i)
                                         : total * reals_load(weights->reciprocal + i);
        reals_store(self->means + i, reference + mean);
    }
}

static void convolve_all_taps(convolution *self, const tw_real *plane)
{
    const int columns = self->weights.across.taps;
    const int rows = self->weights.down.taps;
    if (self->step == 2)
        convolve_taps(self, plane, 2, 2, true);
    else if (columns == 4 && rows == 4)
        convolve_taps(self, plane, 4, 4, false);
    else
        convolve_taps(self, plane, columns, rows, false);
}

/* The means of the taps that have values, for the vector from pixel `i`. */
static reals convolve_valid_taps(const convolution *self, const tw_real *plane,
                                 const row_weights *weights, int i)
{
    const reals reference = reals_load(self->references + i);
    reals total = {0}, sum = {0};
    reals_mask reached = {0}, found = {0}; /* counted downwards, as true is -1 */
    for (int row = 0; row < weights->down.taps; row++) {
        const reals down = reals_load(weights->down.weights + (size_t)row * weights->stride + i);
        reals line = {0}, line_sum = {0};
        for (int column = 0; column < weights->across.taps; column += QUAD) {
            const tw_real *across = weights->across.weights + (size_t)column * weights->stride + i;
            reals taps[QUAD];
            gather_quads(plane + ((ptrdiff_t)row * self->width + column) * self->step,
                         weights->offsets + i, taps);
            if (self->step == 2)
                taps[1] = taps[2];
            for (int k = 0; k < QUAD && column + k < weights->across.taps; k++) {
                const reals weight = reals_load(across + (size_t)k * weights->stride);
                const reals_mask valid = reals_are_numbers(taps[k]);
                const reals_mask in_reach = (weight != 0) & (down != 0);
                line += reals_keep(valid, taps[k] - reference) * weight;
                line_sum += reals_keep(valid, weight);
                reached += in_reach;
                found += in_reach & valid;
            }
        }
        total += line * down;
        sum += line_sum * down;
    }
    reals_mask serves = self->by_area ? sum > 0 : sum >= LEAST_WEIGHT;
    /* GDAL wants half of a Lanczos kernel's taps, as fewer can ring wildly. */
    if (self->across.algorithm == GRA_Lanczos)
        serves &= -found >= (-reached >> 1);
    serves &= reals_are_numbers(reals_load(weights->sum + i));
    return reals_choose(serves, reference + total / sum, (reals){0} + (tw_real)NAN);
}

static void weigh_row(const convolution *self, row_weights *weights, kernel_axis across,
                      kernel_axis down)
{
    const tw_lookup *lookup = self->block->lookup;
    const size_t start = tw_lookup_index(lookup, self->block->patch.x, self->row);
    weigh_by_kernel(&weights->across, weights, across, lookup->x + start, self->centres);
    weigh_by_kernel(&weights->down, weights, down, lookup->y + start, self->centres);
    join_axes(weights, self->width, self->step, self->centres);
}

static kernel_axis as_bilinear(kernel_axis kernel)
{
    return (kernel_axis){GRA_Bilinear, 1, 1, kernel.origin, kernel.size, false, false};
}

static const row_weights *weights_for_gaps(convolution *self)
{
    if (!self->across.whole_only)
        return &self->weights;
    if (!self->has_bilinear)
        weigh_row(self, &self->bilinear, as_bilinear(self->across), as_bilinear(self->down));
    self->has_bilinear = true;
    return &self->bilinear;
}

PIXEL_INLINE reals_mask painted_lanes(const int32_t *centres)
{
    typedef int32_t indices __attribute__((vector_size(PIXEL_LANES * sizeof(int32_t))));
    indices lanes;
    memcpy(&lanes, centres, sizeof lanes);
    return __builtin_convertvector(lanes, reals_mask) >= 0;
}

static void convolve_gaps(convolution *self, const tw_real *plane)
{
    for (int v = 0; v < self->vector_count; v++) {
        const int i = self->vectors[v];
        const reals means = reals_load(self->means + i);
        const reals_mask lacking = painted_lanes(self->centres + i) & ~reals_are_numbers(means);
        if (!reals_any(lacking))
            continue;
        const reals careful = convolve_valid_taps(self, plane, weights_for_gaps(self), i);
        reals_store(self->means + i, reals_choose(lacking, careful, means));
    }
}

static void take_references(convolution *self, const tw_real *restrict plane)
{
    const int count = self->weights.count;
    const int32_t *indices = self->reference_indices;
    tw_real *restrict references = self->references;
#pragma GCC unroll 4
    for (int i = 0; i < count; i++)
        references[i] = plane[indices[i]];
    for (int i = 0; !self->is_whole && i < count; i++)
        references[i] = isnan(references[i]) ? 0 : references[i];
}

static void paint_band(convolution *self, int band)
{
    const tw_block *block = self->block;
    const tw_validity *validity = &block->scratch->validity;
    const tw_real *plane = self->planes + (size_t)band * self->plane_size * (size_t)self->step;
    const GDALDataType type = block->tile->type;
    const size_t count = (size_t)block->patch.width;
    tw_real *means = self->means;
    if (self->is_floating)
        take_references(self, plane);
    convolve_all_taps(self, plane);
    if (!self->is_whole && (validity->any || self->across.whole_only))
        convolve_gaps(self, plane);
    for (size_t i = 0; self->across.algorithm == GRA_RMS && i < count; i++)
        means[i] = (tw_real)sqrt(means[i] < 0 ? 0.0 : (double)means[i]);

    const size_t start = tw_block_row_start(block, self->row);
    uint8_t *out = tw_plane(block->tile, band) + start * block->tile->pixel_bytes;
    uint16_t *coverage = block->tile->coverage + start;
    const uint16_t opaque = block->opaque;
    if (self->is_whole) {
        store_all_reals(type, means, count, out);
        for (size_t i = 0; band == 0 && i < count; i++)
            coverage[i] = opaque;
        return;
    }
    store_reals(type, means, count, out);
    for (size_t i = 0; (band == 0 || validity->bands) && i < count; i++)
        coverage[i] = isnan(means[i]) ? coverage[i] : opaque;
}

static void paint_row(convolution *self)
{
    const int count = self->weights.count;
    int vector_count = 0;
    for (int i = 0; i < count; i += PIXEL_LANES)
        if (self->is_whole || reals_any(painted_lanes(self->centres + i)))
            self->vectors[vector_count++] = i;
        else
            reals_store(self->means + i, (reals){0} + (tw_real)NAN);
    self->vector_count = vector_count;
    self->has_bilinear = false;
    for (int i = 0; self->is_floating && i < count; i++)
        self->reference_indices[i] = (self->centres[i] > 0 ? self->centres[i] : 0) * self->step;
    for (int band = 0; band < self->block->tile->band_count; band++)
        paint_band(self, band);
}

static bool paint_by_kernel(convolution *self, tw_error *error)
{
    const tw_block *block = self->block;
    const tw_patch patch = block->patch;
    if (!shape_weights(&self->weights, patch.width, kernel_taps(self->across),
                       kernel_taps(self->down), &block->scratch->weights, error) ||
        !shape_weights(&self->bilinear, patch.width, 2, 2, &block->scratch->spare_weights, error))
        return false;
    /* Integers take no references, so they need only know which pixels are painted. */
    const bool needs_centres = !self->is_whole || self->is_floating;
    for (int i = 0; i < patch.width; i++)
        self->centres[i] = 0;
    for (self->row = patch.y; self->row < patch.y + patch.height; self->row++)
        if (!needs_centres || tw_find_centres(block, self->row, self->centres) > 0) {
            weigh_row(self, &self->weights, self->across, self->down);
            paint_row(self);
        }
    return true;
}

static bool paint_by_area(convolution *self, tw_error *error)
{
    const tw_block *block = self->block;
    const tw_patch patch = block->patch;
    row_weights *weights = &self->weights;
    tw_footprints footprints = {0};
    const tw_spans *across = &footprints.across;
    const tw_spans *down = &footprints.down;
    for (self->row = patch.y; self->row < patch.y + patch.height; self->row++) {
        tw_footprints_find(&footprints, block, self->row);
        if (across->longest == 0)
            continue;
        if (!shape_weights(weights, patch.width, across->longest, down->longest,
                           &block->scratch->weights, error))
            return false;
        for (int i = 0; i < patch.width; i++) {
            const int32_t middle = (down->first[i] + down->end[i]) / 2 * self->width +
                                   (across->first[i] + across->end[i]) / 2;
            self->centres[i] = across->end[i] > 0 ? middle : -1;
        }
        weigh_by_area(&weights->across, weights, across, self->across.size);
        weigh_by_area(&weights->down, weights, down, self->down.size);
        join_axes(weights, self->width, self->step, self->centres);
        paint_row(self);
    }
    return true;
}

/* The last row is paired with itself. */
static void pair_rows(const tw_real *from, size_t width, size_t size, tw_real *restrict to)
{
    for (size_t i = 0; i < size - width; i++) {
        to[2 * i] = from[i];
        to[2 * i + 1] = from[i + width];
    }
    for (size_t i = size - width; i < size; i++)
        to[2 * i] = to[2 * i + 1] = from[i];
}

static tw_loop_result load_window(convolution *self, tw_error *error)
{
    const tw_block *block = self->block;
    const tw_planes *planes = &block->window->planes;
    const size_t size = self->plane_size;
    const bool paired = self->step == 2;
    const size_t total = size * (size_t)self->step * (size_t)planes->band_count;
    /* A quad is loaded whole, even if its end is past the last tap. */
    const size_t room = total + QUAD + (paired ? size : 0);
    if (!tw_buffer_reserve(&block->scratch->reals, room * sizeof(tw_real), error))
        return TW_LOOP_FAILED;
    tw_real *all = block->scratch->reals.bytes;
    self->planes = all;
    memset(all + total, 0, QUAD * sizeof(tw_real));
    for (int band = 0; band < planes->band_count; band++) {
        const uint8_t *valid = tw_validity_of(&block->scratch->validity, band);
        tw_real *plane = all + (size_t)band * size * (size_t)self->step;
        tw_real *values = paired ? all + total + QUAD : plane;
        load_reals(planes->type, tw_plane(planes, band), valid, size, values);
        if (self->is_floating && !are_safe(values, valid, size))
            return TW_LOOP_DECLINED;
        for (size_t i = 0; self->across.algorithm == GRA_RMS && i < size; i++)
            values[i] *= values[i];
        if (paired)
            pair_rows(values, (size_t)self->width, size, plane);
    }
    return TW_LOOP_PAINTED;
}

/* Whether the window's edge cuts no kernel. */
static bool is_well_inside(const tw_block *block)
{
    const tw_patch window = block->window->patch;
    const tw_box box = {window.x, window.y, window.x + window.width, window.y + window.height};
    const double radius = block->resampler->radius;
    return block->is_inside &&
           tw_box_covers(box, tw_box_grown(block->lookup->bounds, radius, radius));
}

static void choose_kernel(convolution *self)
{
    const tw_block *block = self->block;
    const tw_patch window = block->window->patch;
    const GDALResampleAlg algorithm = block->resampler->algorithm;
    const double radius = block->resampler->radius;
    const bool plain = (algorithm == GRA_Bilinear || algorithm == GRA_Cubic) &&
                       1 / fmax(block->stretch.x, block->stretch.y) >= UNSTRETCHED;
    const tw_point stretch = plain ? (tw_point){1, 1} : block->stretch;
    const bool whole_only = plain && algorithm == GRA_Cubic;
    const bool all_inside = block->is_inside && block->patch.width % PIXEL_LANES == 0;
    self->across =
        (kernel_axis){algorithm, radius, stretch.x, window.x, window.width, whole_only, all_inside};
    self->down = (kernel_axis){algorithm,     radius,     stretch.y, window.y,
                               window.height, whole_only, all_inside};
    self->step = plain && algorithm == GRA_Bilinear ? 2 : 1;
    self->is_whole = !self->by_area && !block->scratch->validity.any && is_well_inside(block);
}

static tw_loop_result convolve(const tw_block *block, tw_error *error)
{
    convolution self = {.block = block,
                        .plane_size = tw_planes_size(&block->window->planes),
                        .width = block->window->patch.width,
                        .is_floating = GDALDataTypeIsFloating(block->tile->type),
                        .by_area = block->resampler->sampling == TW_SAMPLES_AREA};
    choose_kernel(&self);
    if (kernel_taps(self.across) > self.across.size || kernel_taps(self.down) > self.down.size)
        return TW_LOOP_DECLINED;
    const tw_loop_result loaded = load_window(&self, error);
    if (loaded != TW_LOOP_PAINTED)
        return loaded;
    for (int i = 0; i < TW_TILE; i++)
        self.centres[i] = -1;
    const bool ok = self.by_area ? paint_by_area(&self, error) : paint_by_kernel(&self, error);
    return ok ? TW_LOOP_PAINTED : TW_LOOP_FAILED;
}

#endif
