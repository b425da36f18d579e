/* From a painted tile to the values that the output holds. */
#include <string.h>

#include "view/raster/bands.h"
#include "view/raster/elevation.h"

static void put(const tw_planes *planes, int band, size_t index, const tw_pixel *value)
{
    memcpy(tw_plane(planes, band) + index * planes->pixel_bytes, value->bytes, planes->pixel_bytes);
}

static tw_pixel beside_nodata(const tw_bands *bands, int band)
{
    return tw_value_pixel(tw_value_beside(bands->nodata[band], bands->type), bands->type);
}

/* Whether the background turns into the blank value by itself, when its type is changed. */
static bool background_is_blank(const tw_bands *bands, int band)
{
    tw_pixel converted = {{0}};
    GDALCopyWords(bands->background_pixels[band].bytes, bands->working_type, 0, converted.bytes,
                  bands->type, 0, 1);
    return memcmp(converted.bytes, bands->blank_pixels[band].bytes, sizeof converted.bytes) == 0;
}

/* Gaps become nodata, and a value that would read as nodata moves beside it. */
static void finish_band(const tw_bands *bands, int band, const tw_planes *painted,
                        const tw_planes *out)
{
    const tw_pixel *blank = &bands->blank_pixels[band];
    const bool avoids = !bands->is_picture && !isnan(tw_value_real(bands->nodata[band]));
    /* In a band with gaps of its own, nothing else can tell that value from a gap. */
    const bool is_gap = bands->has_band_gaps && bands->working_type == bands->type;
    if (background_is_blank(bands, band) &&
        (!avoids || is_gap || !tw_plane_may_hold(out, band, blank, painted->coverage)))
        return;
    const tw_pixel beside = beside_nodata(bands, band);
    for (size_t i = 0; i < tw_planes_size(out); i++) {
        if (!painted->coverage[i] ||
            (bands->has_band_gaps &&
             tw_planes_hold(painted, band, i, &bands->background_pixels[band])))
            put(out, band, i, blank);
        else if (avoids && tw_planes_hold(out, band, i, blank))
            put(out, band, i, &beside);
    }
}

/* In a picture, only the whole colour must not be that of nodata. */
static void avoid_nodata_colour(const tw_bands *bands, const tw_planes *out,
                                const uint16_t *coverage)
{
    for (int band = 0; band < bands->count; band++)
        if (isnan(tw_value_real(bands->nodata[band])) ||
            !tw_plane_may_hold(out, band, &bands->blank_pixels[band], coverage))
            return;
    for (size_t i = 0; i < tw_planes_size(out); i++) {
        int alike = 0;
        while (coverage[i] && alike < bands->count &&
               tw_planes_hold(out, alike, i, &bands->blank_pixels[alike]))
            alike++;
        for (int band = 0; alike == bands->count && band < bands->count; band++) {
            const tw_pixel beside = beside_nodata(bands, band);
            put(out, band, i, &beside);
        }
    }
}

typedef struct {
    const tw_warp_plan *plan;
    const tw_grid *grid;
} map_pixels;

static void to_source_plane(const void *context, size_t count, double *x, double *y)
{
    const map_pixels *map = context;
    const tw_warp_plan *plan = map->plan;
    for (size_t i = 0; i < count; i++) {
        const tw_point point = tw_grid_place(map->grid, x[i], y[i]);
        x[i] = plan->repeat > 0
                   ? plan->repeat_middle + remainder(point.x - plan->repeat_middle, plan->repeat)
                   : point.x;
        y[i] = point.y;
    }
    if (!plan->inputs->mapping.same_plane)
        tw_transformation_backward(&plan->inputs->mapping.transformation, count, x, y);
}

static bool convert_heights(const tw_bands *bands, const tw_grid *grid, tw_patch patch,
                            const tw_planes *painted, tw_error *error)
{
    const tw_input *first = bands->plan->inputs;
    if (!first->heights || first->converts_on_reading)
        return true;
    const tw_elevations pixels = {
        painted,           patch,
        painted->coverage, bands->has_band_gaps ? bands->background_pixels : NULL,
        to_source_plane,   &(map_pixels){bands->plan, grid}};
    return tw_elevations_convert(&pixels, first, error);
}

bool tw_bands_finish(const tw_bands *bands, const tw_grid *grid, tw_patch patch,
                     const tw_planes *painted, tw_planes *out, tw_error *error)
{
    if (!convert_heights(bands, grid, patch, painted, error))
        return false;
    const GPtrDiff_t size = (GPtrDiff_t)tw_planes_size(painted);
    if (!tw_planes_shape(out, painted->width, painted->height, bands->count + 1, bands->type,
                         error))
        return false;
    GDALCopyWords64(painted->values, painted->type, (int)painted->pixel_bytes, out->values,
                    out->type, (int)out->pixel_bytes, size * bands->count);
    const GDALDataType marks = bands->has_alpha ? bands->type : GDT_Byte;
    GDALCopyWords64(painted->coverage, GDT_UInt16, 2, tw_plane(out, bands->count), marks,
                    GDALGetDataTypeSizeBytes(marks), size);
    for (int band = 0; bands->nodata && band < bands->count; band++)
        finish_band(bands, band, painted, out);
    if (bands->nodata && bands->is_picture)
        avoid_nodata_colour(bands, out, painted->coverage);
    return true;
}
