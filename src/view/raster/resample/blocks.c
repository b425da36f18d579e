#include "view/raster/resample/blocks.h"

#include "view/raster/resample/fast.h"
#include "view/raster/resample/general.h"

enum {
    SAMPLES = 8,
    SMALLEST_BLOCK = 8,
    SMALL_WINDOW = 1 << 15
};

/* A block's stretch may vary by this factor, and up to the other counts as none. */
static const double EVEN_STRETCH = 1.3;
static const double NO_STRETCH = 1.05;

/* The lesser of the steps to either side, as one of them may cross a tear. */
static double slope(const tw_lookup *lookup, const double *values, size_t index, size_t stride)
{
    double before = values[index - stride];
    double after = values[index + stride];
    if (values == lookup->x) {
        before = tw_lookup_unwrap(lookup, before, values[index]);
        after = tw_lookup_unwrap(lookup, after, values[index]);
    }
    const double back = fabs(values[index] - before);
    const double forth = fabs(after - values[index]);
    const double step = back < forth || isnan(forth) ? back : forth;
    return isnan(step) ? 0 : step;
}

static double stretch_at(const tw_lookup *lookup, const double *values, size_t index)
{
    const double across = slope(lookup, values, index, 1);
    const double down = slope(lookup, values, index, (size_t)lookup->patch.width);
    const double square = across * across + down * down;
    return square > 1 ? sqrt(square) : 1;
}

/* The least and greatest stretch, in source columns and rows. Empty if no sample is on the map. */
static tw_box sample_stretch(const tw_lookup *lookup, tw_patch patch)
{
    tw_box range = TW_EMPTY_BOX;
    for (int j = 0; j < SAMPLES; j++)
        for (int i = 0; i < SAMPLES; i++) {
            const size_t index =
                tw_lookup_index(lookup, patch.x + i * (patch.width - 1) / (SAMPLES - 1),
                                patch.y + j * (patch.height - 1) / (SAMPLES - 1));
            if (!isnan(lookup->x[index]))
                tw_box_add(&range, stretch_at(lookup, lookup->x, index),
                           stretch_at(lookup, lookup->y, index));
        }
    return range;
}

static tw_box bound_positions(const tw_lookup *lookup, tw_patch patch, const tw_box *within)
{
    /* Column by column, the comparisons are independent and run on vectors. */
    double bounds[4][TW_TILE];
    const tw_box box = within ? *within : TW_EMPTY_BOX;
    for (int i = 0; i < patch.width; i++) {
        bounds[0][i] = bounds[1][i] = INFINITY;
        bounds[2][i] = bounds[3][i] = -INFINITY;
    }
    for (int row = patch.y; row < patch.y + patch.height; row++) {
        const double *x = lookup->x + tw_lookup_index(lookup, patch.x, row);
        const double *y = lookup->y + tw_lookup_index(lookup, patch.x, row);
        for (int i = 0; i < patch.width; i++) {
            const bool counts = !within || ((x[i] >= box.min_x) & (x[i] <= box.max_x) &
                                            (y[i] >= box.min_y) & (y[i] <= box.max_y));
            const double across = counts ? x[i] : NAN;
            const double down = counts ? y[i] : NAN;
            bounds[0][i] = across < bounds[0][i] ? across : bounds[0][i];
            bounds[1][i] = down < bounds[1][i] ? down : bounds[1][i];
            bounds[2][i] = across > bounds[2][i] ? across : bounds[2][i];
            bounds[3][i] = down > bounds[3][i] ? down : bounds[3][i];
        }
    }
    tw_box all = TW_EMPTY_BOX;
    for (int i = 0; i < patch.width; i++)
        if (bounds[0][i] <= bounds[2][i]) {
            tw_box_add(&all, bounds[0][i], bounds[1][i]);
            tw_box_add(&all, bounds[2][i], bounds[3][i]);
        }
    return all;
}

static void unwrap_positions(tw_lookup *lookup, tw_patch patch)
{
    double reference = NAN;
    for (int row = patch.y; row < patch.y + patch.height; row++) {
        double *x = lookup->x + tw_lookup_index(lookup, patch.x, row);
        for (int i = 0; i < patch.width; i++) {
            reference = isnan(reference) ? x[i] : reference;
            x[i] = tw_lookup_unwrap(lookup, x[i], reference);
        }
    }
}

/* The bounds of the positions that are within `reach` of the source. */
static tw_box bound_block(tw_lookup *lookup, tw_patch patch, tw_point reach)
{
    const tw_raster_mapping *mapping = lookup->mapping;
    const tw_box source = tw_box_grown((tw_box){0, 0, mapping->width, mapping->height},
                                       mapping->period ? INFINITY : reach.x, reach.y);
    const bool is_strip = tw_patch_size(patch) == tw_patch_size(tw_lookup_strip(lookup));
    const tw_box bounds = is_strip ? lookup->bounds : bound_positions(lookup, patch, NULL);
    if (!tw_boxes_meet(source, bounds))
        return TW_EMPTY_BOX;
    const bool wraps = mapping->period && bounds.max_x - bounds.min_x > mapping->period / 2.0;
    if (wraps) {
        unwrap_positions(lookup, patch);
        lookup->bounds = tw_box_grown(lookup->bounds, mapping->period, 0);
    }
    return wraps || !tw_box_covers(source, bounds) ? bound_positions(lookup, patch, &source)
                                                   : bounds;
}

static tw_patch window_round(const tw_raster_mapping *mapping, tw_box bounds, tw_point margin)
{
    tw_box box = tw_box_grown(bounds, margin.x + 1, margin.y + 1);
    if (!mapping->period) {
        box.min_x = fmax(box.min_x, 0);
        box.max_x = fmin(box.max_x, mapping->width);
    }
    const int left = (int)floor(box.min_x);
    const int top = (int)fmax(box.min_y, 0);
    return (tw_patch){left, top, (int)ceil(box.max_x) - left,
                      (int)ceil(fmin(box.max_y, mapping->height)) - top};
}

static bool is_inside(const tw_lookup *lookup, tw_patch window)
{
    const tw_box inner = {window.x + 0.5, window.y + 0.5, window.x + window.width - 0.5,
                          window.y + window.height - 0.5};
    return lookup->is_whole && tw_box_covers(inner, lookup->bounds);
}

static double typical_stretch(double least, double greatest, double limit)
{
    const double mean = sqrt(least * greatest);
    return mean > NO_STRETCH ? fmin(mean, limit) : 1;
}

static bool paint(const tw_painter *painter, tw_patch patch, tw_error *error)
{
    const tw_resampler *resampler = painter->resampler;
    const tw_raster_mapping *mapping = painter->lookup->mapping;
    const size_t most_pixels = painter->window_bytes /
                               (painter->tile->pixel_bytes * (size_t)painter->tile->band_count + 2);
    const tw_box sampled = sample_stretch(painter->lookup, patch);
    const tw_box range = tw_box_is_empty(sampled) ? (tw_box){1, 1, 1, 1} : sampled;
    /* One pixel's kernel must fit in a window. */
    const double limit =
        resampler->radius ? fmax(1, sqrt((double)most_pixels) / (4 * resampler->radius)) : INFINITY;
    const tw_point stretch = {typical_stretch(range.min_x, range.max_x, limit),
                              typical_stretch(range.min_y, range.max_y, limit)};
    const bool by_area = resampler->sampling == TW_SAMPLES_AREA;
    const tw_point reach = {by_area ? fmin(range.max_x, mapping->width) : 0,
                            by_area ? fmin(range.max_y, mapping->height) : 0};
    const tw_box bounds = bound_block(painter->lookup, patch, reach);
    if (tw_box_is_empty(bounds))
        return true;

    const tw_point margin = {reach.x + resampler->radius * stretch.x,
                             reach.y + resampler->radius * stretch.y};
    const tw_patch window = window_round(mapping, bounds, margin);
    const double expected = (patch.width + patch.height + 8.0) *
                            (patch.width + patch.height + 8.0) * range.max_x * range.max_y;
    const bool sprawls =
        tw_patch_size(window) > most_pixels ||
        (tw_patch_size(window) > SMALL_WINDOW && (double)tw_patch_size(window) > 2 * expected);
    const bool uneven = resampler->sampling != TW_SAMPLES_POINT &&
                        patch.width + patch.height > SMALLEST_BLOCK &&
                        (tw_box_is_empty(sampled) || range.max_x > EVEN_STRETCH * range.min_x ||
                         range.max_y > EVEN_STRETCH * range.min_y);
    if (uneven || (sprawls && tw_patch_size(patch) > 1))
        return paint(painter, tw_patch_half(patch, 0), error) &&
               paint(painter, tw_patch_half(patch, 1), error);
    if (tw_patch_size(window) > 16 * most_pixels)
        return tw_fail(error, TW_ERROR_LIMIT,
                       "one pixel of the map covers too many of %s for -r %s; raise -wm, build "
                       "overviews or make a finer map",
                       painter->input->source->name, resampler->name);

    const tw_block block = {painter->input,   painter->window,
                            painter->lookup,  patch,
                            stretch,          {range.max_x, range.max_y},
                            painter->tile,    painter->opaque,
                            resampler,        painter->options,
                            painter->scratch, is_inside(painter->lookup, window)};
    if (!tw_window_read(painter->window, painter->input, window, painter->tile->type, error))
        return false;
    const tw_loop_result result = tw_resample_fast(&block, error);
    return result == TW_LOOP_DECLINED ? tw_resample_general(&block, error)
                                      : result == TW_LOOP_PAINTED;
}

bool tw_paint_blocks(const tw_painter *painter, tw_error *error)
{
    return paint(painter, tw_lookup_strip(painter->lookup), error);
}
