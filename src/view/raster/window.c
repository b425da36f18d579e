#include "view/raster/window.h"

#include <string.h>

#include <cpl_conv.h>

static bool read_columns(const tw_window *window, const tw_input *input, GDALDatasetH dataset,
                         int from, int to, int count)
{
    const tw_planes *planes = &window->planes;
    const tw_patch patch = window->patch;
    const GSpacing bytes = (GSpacing)planes->pixel_bytes;
    if (GDALDatasetRasterIOEx(dataset, GF_Read, from, patch.y, count, patch.height,
                              planes->values + to * bytes, count, patch.height, planes->type,
                              planes->band_count, NULL, bytes, bytes * patch.width,
                              (GSpacing)planes->plane_bytes, NULL) != CE_None)
        return false;
    if (!input->has_alpha && !input->has_mask)
        return true;
    GDALRasterBandH band = input->has_alpha ? GDALGetRasterBand(dataset, input->band_count + 1)
                                            : GDALGetMaskBand(GDALGetRasterBand(dataset, 1));
    return GDALRasterIOEx(band, GF_Read, from, patch.y, count, patch.height, planes->coverage + to,
                          count, patch.height, GDT_UInt16, 2, 2 * (GSpacing)patch.width,
                          NULL) == CE_None;
}

static bool read_all_columns(const tw_window *window, tw_input *input, tw_error *error)
{
    const tw_patch patch = window->patch;
    const int period = input->mapping.period ? input->mapping.period : input->mapping.width;
    CPLErrorReset();
    GDALDatasetH dataset = tw_input_borrow(input, patch.y);
    bool ok = dataset != NULL;
    for (int done = 0; ok && done < patch.width;) {
        const int from = ((patch.x + done) % period + period) % period;
        const int count = patch.width - done < period - from ? patch.width - done : period - from;
        ok = read_columns(window, input, dataset, from, done, count);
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

static bool holds_nodata(const tw_planes *planes, const double *nodata)
{
    for (int band = 0; nodata && band < planes->band_count; band++) {
        const tw_pixel value = tw_pixel_of(planes, nodata[band]);
        /* GDAL lets a floating-point value be a little off, so only it can say. */
        if (GDALDataTypeIsFloating(planes->type) && !isnan(nodata[band]))
            return true;
        for (size_t i = 0; i < tw_planes_size(planes); i++)
            if (tw_planes_hold(planes, band, i, &value))
                return true;
    }
    return false;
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

static bool is_missing(const tw_window *window, const tw_input *input, size_t index)
{
    if (window->has_coverage && window->planes.coverage[index] == 0)
        return true;
    bool missing = window->has_nodata;
    for (int band = 0; missing && band < input->band_count; band++) {
        const tw_pixel value = tw_pixel_of(&window->planes, input->nodata[band]);
        missing = tw_planes_hold(&window->planes, band, index, &value);
    }
    return missing;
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
static void bleed_over_outline(tw_window *window, const tw_input *input)
{
    tw_planes *planes = &window->planes;
    uint8_t *on_map = CPLMalloc(tw_planes_size(planes));
    const bool astride = tw_mask_draw(&input->outline, window->patch, on_map) == TW_SOME_PIXELS;
    size_t to = 0;
    for (int row = 0; astride && row < planes->height; row++)
        for (int column = 0; column < planes->width; column++, to++) {
            const size_t from =
                on_map[to] ? to : nearest_on_map(&window->patch, on_map, column, row);
            if (from == to || !is_missing(window, input, to))
                continue;
            for (int band = 0; band < planes->band_count; band++)
                memcpy(tw_plane(planes, band) + to * planes->pixel_bytes,
                       tw_plane(planes, band) + from * planes->pixel_bytes, planes->pixel_bytes);
            if (window->has_coverage)
                planes->coverage[to] = planes->coverage[from];
        }
    CPLFree(on_map);
}

bool tw_window_read(tw_window *window, tw_input *input, tw_patch patch, GDALDataType type,
                    tw_error *error)
{
    window->patch = patch;
    if (!tw_planes_shape(&window->planes, patch.width, patch.height, input->band_count, type,
                         error) ||
        !read_all_columns(window, input, error))
        return false;
    window->has_nodata = holds_nodata(&window->planes, input->nodata);
    window->has_coverage = holds_transparency(&window->planes, input);
    if (input->has_outline && (window->has_nodata || window->has_coverage))
        bleed_over_outline(window, input);
    return true;
}
