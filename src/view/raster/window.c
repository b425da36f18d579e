#include "view/raster/window.h"

#include <string.h>

#include <cpl_conv.h>

#include "view/raster/elevation.h"
#include "view/raster/overview.h"

/* Some columns of the source, and where they go in the window. */
typedef struct {
    tw_patch patch;
    size_t first;
    int stride;
} column_run;

/* `band` may be NULL, if the file has changed since it was opened. */
static bool read_band(GDALRasterBandH band, const column_run *run, void *plane, GDALDataType type)
{
    const tw_patch patch = run->patch;
    const int bytes = GDALGetDataTypeSizeBytes(type);
    return band &&
           GDALRasterIOEx(band, GF_Read, patch.x, patch.y, patch.width, patch.height,
                          (uint8_t *)plane + run->first * (size_t)bytes, patch.width, patch.height,
                          type, bytes, (GSpacing)bytes * run->stride, NULL) == CE_None;
}

static bool read_values(const tw_planes *planes, GDALDatasetH dataset, int level,
                        const column_run *run)
{
    const tw_patch patch = run->patch;
    const GSpacing bytes = (GSpacing)planes->pixel_bytes;
    GDALDatasetH all_bands = tw_dataset_at_level(dataset, planes->band_count, level);
    if (all_bands)
        return GDALDatasetRasterIOEx(
                   all_bands, GF_Read, patch.x, patch.y, patch.width, patch.height,
                   planes->values + run->first * planes->pixel_bytes, patch.width, patch.height,
                   planes->type, planes->band_count, NULL, bytes, bytes * run->stride,
                   (GSpacing)planes->plane_bytes, NULL) == CE_None;
    for (int band = 0; band < planes->band_count; band++)
        if (!read_band(tw_band_at_level(dataset, band + 1, level), run, tw_plane(planes, band),
                       planes->type))
            return false;
    return true;
}

static bool read_columns(const tw_planes *planes, uint8_t *masks, const tw_input *input,
                         GDALDatasetH dataset, const column_run *run)
{
    if (!read_values(planes, dataset, input->level, run))
        return false;
    for (int band = 0; band < input->band_count; band++)
        if (input->bands[band].has_own_mask &&
            !read_band(tw_mask_at_level(dataset, band + 1, input->level), run,
                       masks + (size_t)band * tw_planes_size(planes), GDT_Byte))
            return false;
    if (!input->has_alpha && !input->has_mask)
        return true;
    return read_band(input->has_alpha
                         ? tw_band_at_level(dataset, input->band_count + 1, input->level)
                         : tw_mask_at_level(dataset, 1, input->level),
                     run, planes->coverage, GDT_UInt16);
}

static bool read_all_columns(const tw_window *window, uint8_t *masks, tw_input *input,
                             tw_error *error)
{
    const tw_patch patch = window->patch;
    const int period = input->mapping.period ? input->mapping.period : input->mapping.width;
    CPLErrorReset();
    GDALDatasetH dataset = tw_input_borrow(input, patch.y);
    bool ok = dataset != NULL;
    for (int done = 0; ok && done < patch.width;) {
        const int from = ((patch.x + done) % period + period) % period;
        const int count = patch.width - done < period - from ? patch.width - done : period - from;
        const column_run run = {{from, patch.y, count, patch.height}, (size_t)done, patch.width};
        ok = read_columns(&window->planes, masks, input, dataset, &run);
        done += count;
    }
    tw_input_return(input, dataset);
    /* The JPEG driver makes up the rest of a file that is cut short, and only warns. */
    if (!ok || CPLGetLastErrorType() >= CE_Failure || strstr(CPLGetLastErrorMsg(), "Premature end"))
        return tw_fail_gdal(error, TW_ERROR_INPUT,
                            "cannot read all of %s, which may be damaged or cut short",
                            input->source->name);
    return true;
}

static bool holds_transparency(const tw_planes *planes, const tw_input *input)
{
    if (!input->has_alpha && !input->has_mask)
        return false;
    const uint16_t opaque = (uint16_t)input->opaque;
    uint16_t least = opaque;
    for (size_t i = 0; i < tw_planes_size(planes); i++) {
        if (input->has_mask)
            planes->coverage[i] = planes->coverage[i] ? opaque : 0;
        least = planes->coverage[i] < least ? planes->coverage[i] : least;
    }
    return least < opaque;
}

static bool is_missing(const tw_window *window, size_t index)
{
    if (window->has_coverage && window->planes.coverage[index] == 0)
        return true;
    bool missing = window->has_nodata;
    for (int band = 0; missing && band < window->planes.band_count; band++)
        missing = tw_planes_hold(&window->planes, band, index, &window->nodata_pixels[band]);
    return missing;
}

static void copy_pixel(const tw_window *window, size_t from, size_t to)
{
    const tw_planes *planes = &window->planes;
    for (int band = 0; band < planes->band_count; band++) {
        memcpy(tw_plane(planes, band) + to * planes->pixel_bytes,
               tw_plane(planes, band) + from * planes->pixel_bytes, planes->pixel_bytes);
    }
    if (window->has_coverage)
        planes->coverage[to] = planes->coverage[from];
}

/* A neighbour whose centre is on the map, or else the pixel itself. */
static size_t nearest_on_map(const tw_patch *patch, const uint8_t *on_map, int column, int row)
{
    static const int steps[][2] = {{1, 0},  {-1, 0}, {0, 1},   {0, -1}, {1, 1},
                                   {-1, 1}, {1, -1}, {-1, -1}, {0, 0}};
    size_t index = 0;
    for (size_t i = 0; i < TW_COUNT(steps); i++) {
        const int x = column + steps[i][0];
        const int y = row + steps[i][1];
        if (x < 0 || y < 0 || x >= patch->width || y >= patch->height)
            continue;
        index = (size_t)y * (size_t)patch->width + (size_t)x;
        if (on_map[index])
            break;
    }
    return index;
}

/* A pixel astride the cut of the source's map is blank if its centre is beyond it. That would show
 * as a dotted line, so it takes its neighbour's value. */
static bool bleed_over_outline(const tw_window *window, const tw_input *input, tw_error *error)
{
    const tw_planes *planes = &window->planes;
    uint8_t *on_map = VSIMalloc(tw_planes_size(planes));
    if (!on_map)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for %d by %d pixels", planes->width,
                       planes->height);
    const bool astride = tw_mask_draw(&input->outline, window->patch, on_map) == TW_SOME_PIXELS;
    size_t to = 0;
    for (int row = 0; astride && row < planes->height; row++)
        for (int column = 0; column < planes->width; column++, to++) {
            const size_t from =
                on_map[to] ? to : nearest_on_map(&window->patch, on_map, column, row);
            if (from != to && is_missing(window, to))
                copy_pixel(window, from, to);
        }
    VSIFree(on_map);
    return true;
}

/* Whole numbers have no NaN, so there a gap in one band takes the whole pixel. */
static void mark_gaps(tw_window *window, int band, const uint8_t *mask, uint16_t opaque)
{
    const tw_planes *planes = &window->planes;
    const size_t size = tw_planes_size(planes);
    for (size_t i = 0; !window->has_nodata && !window->has_coverage && i < size; i++)
        planes->coverage[i] = opaque;
    window->has_coverage |= !window->has_nodata;
    for (size_t i = 0; i < size; i++) {
        if (mask[i])
            continue;
        if (window->has_nodata)
            memcpy(tw_plane(planes, band) + i * planes->pixel_bytes,
                   window->nodata_pixels[band].bytes, planes->pixel_bytes);
        else
            planes->coverage[i] = 0;
    }
}

/* `masks` has a plane for each band if the input marks by NaN, and is otherwise NULL. */
static void decode(tw_window *window, uint8_t *masks, const tw_input *input)
{
    const tw_planes *planes = &window->planes;
    window->has_coverage = holds_transparency(planes, input);
    window->has_nodata = input->nodata && (!masks || GDALDataTypeIsFloating(planes->type));
    window->unified = input->unified_nodata && !masks;
    window->nodata = input->nodata;
    window->nodata_pixels =
        input->nodata ? input->nodata_pixels + (size_t)planes->type * (size_t)input->band_count
                      : NULL;
    for (int band = 0; band < input->band_count; band++) {
        uint8_t *mask = masks ? masks + (size_t)band * tw_planes_size(planes) : NULL;
        tw_band_restore_sign(&input->bands[band], planes, band);
        if (mask)
            tw_band_mask_nodata(&input->bands[band], planes, band, mask);
        tw_band_rescale(&input->bands[band], planes, band);
        if (mask)
            mark_gaps(window, band, mask, (uint16_t)input->opaque);
    }
}

static bool convert_heights(const tw_window *window, const tw_input *input, tw_error *error)
{
    const tw_elevations pixels = {&window->planes,
                                  window->patch,
                                  window->has_coverage ? window->planes.coverage : NULL,
                                  window->has_nodata ? window->nodata_pixels : NULL,
                                  tw_raster_mapping_place,
                                  &input->mapping};
    return tw_elevations_convert(&pixels, input, error);
}

bool tw_window_read(tw_window *window, tw_input *input, tw_patch patch, GDALDataType type,
                    tw_error *error)
{
    window->patch = patch;
    if (!tw_planes_shape(&window->planes, patch.width, patch.height, input->band_count, type,
                         error))
        return false;
    const size_t mask_bytes = tw_patch_size(patch) * (size_t)input->band_count;
    uint8_t *masks = input->marks_by_nan ? VSIMalloc(mask_bytes) : NULL;
    if (input->marks_by_nan && !masks)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for the masks of %s",
                       input->source->name);
    if (masks)
        memset(masks, UINT8_MAX, mask_bytes);
    const bool ok = read_all_columns(window, masks, input, error);
    if (ok)
        decode(window, masks, input);
    VSIFree(masks);
    if (!ok || (input->converts_on_reading && !convert_heights(window, input, error)))
        return false;
    const bool bleeds = input->has_outline && !window->keeps_gaps;
    return !bleeds || !(window->has_nodata || window->has_coverage) ||
           bleed_over_outline(window, input, error);
}
