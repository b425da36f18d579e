#include "view/raster/bands.h"

#include <float.h>
#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/strings.h"

bool tw_parse_data_type(const char *name, GDALDataType *type, tw_error *error)
{
    *type = GDALGetDataTypeByName(name);
    tw_suggestion suggestion = {.typed = name};
    for (int known = GDT_Byte; known < GDT_TypeCount; known++)
        tw_suggestion_offer(&suggestion, GDALGetDataTypeName((GDALDataType)known));
    return *type != GDT_Unknown ||
           tw_fail(error, TW_ERROR_ARGUMENT, "unknown data type '%s' for -ot; did you mean %s?",
                   name, suggestion.nearest);
}

static bool choose_types(tw_bands *bands, const tw_warp_plan *plan, tw_error *error)
{
    const char *name = plan->job->raster.type;
    bands->working_type = plan->inputs->type;
    for (size_t i = 1; i < plan->input_count; i++)
        bands->working_type = GDALDataTypeUnion(bands->working_type, plan->inputs[i].type);
    bands->type = bands->working_type;
    if (name && !tw_parse_data_type(name, &bands->type, error))
        return false;
    bands->working_type = GDALDataTypeUnion(bands->working_type, bands->type);
    return true;
}

static double *filled(int count, const double *values, double otherwise)
{
    double *copy = CPLCalloc((size_t)count, sizeof *copy);
    for (int i = 0; i < count; i++)
        copy[i] = values ? values[i] : otherwise;
    return copy;
}

static bool choose_nodata(tw_bands *bands, const tw_warp_plan *plan, tw_error *error)
{
    const char *given = plan->job->raster.nodata;
    if (given && !tw_parse_band_values("-dstnodata", given, bands->count, &bands->nodata, error))
        return false;
    if (!given && plan->inputs->nodata && !plan->job->raster.alpha)
        bands->nodata = filled(bands->count, plan->inputs->nodata, 0);
    const bool floating = GDALDataTypeIsFloating(bands->type);
    for (int band = 0; bands->nodata && band < bands->count; band++) {
        const double wanted = bands->nodata[band];
        const double fitted = isnan(wanted) && !floating
                                  ? 0
                                  : GDALAdjustValueToDataType(bands->type, wanted, NULL, NULL);
        if (!floating && fitted != wanted && given)
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "-dstnodata %g does not fit the type %s; choose another value, or -ot",
                           wanted, GDALGetDataTypeName(bands->type));
        if (!floating && fitted != wanted && band == 0)
            tw_warn(&plan->job->feedback,
                    "nodata %g does not fit the type %s, and becomes %g (-dstnodata overrides)",
                    wanted, GDALGetDataTypeName(bands->type), fitted);
        bands->nodata[band] = fitted;
    }
    return true;
}

static bool choose_background(tw_bands *bands, const tw_warp_plan *plan, tw_error *error)
{
    const char *given =
        CSLFetchNameValueDef(plan->job->raster.warp_options, "INIT_DEST", "NO_DATA");
    if (!EQUAL(given, "NO_DATA") &&
        !tw_parse_band_values("-wo INIT_DEST", given, bands->count, &bands->background, error))
        return false;
    bands->own_background = bands->background && !bands->nodata;
    if (!bands->own_background) {
        CPLFree(bands->background);
        bands->background = filled(bands->count, bands->nodata, 0);
    }
    /* A GeoTIFF has one nodata value for all its bands. */
    for (int band = 1; band < bands->count; band++)
        bands->own_background |= bands->background[band] != bands->background[0] &&
                                 !(isnan(bands->background[band]) && isnan(bands->background[0]));
    return true;
}

static GDALColorTableH palette_of(const tw_input *input)
{
    return GDALGetRasterColorTable(GDALGetRasterBand(input->source->dataset, 1));
}

static void choose_marking(tw_bands *bands, const tw_warp_plan *plan, GDALDriverH driver)
{
    bands->has_alpha = plan->job->raster.alpha;
    for (size_t i = 0; i < plan->input_count; i++)
        bands->has_alpha |= plan->inputs[i].has_alpha;
    const bool palette = palette_of(plan->inputs) != NULL;
    const bool is_picture = (bands->type == GDT_Byte || bands->type == GDT_UInt16) &&
                            (bands->count == 1 || bands->count == 3);
    /* A JPEG would take a fourth band for black ink, and a PNG would drop its palette. */
    if (tw_driver_is(driver, "JPEG") || (palette && tw_driver_is(driver, "PNG"))) {
        bands->has_mask = bands->has_alpha || !bands->nodata || !palette;
        bands->has_alpha = false;
    } else if (!bands->has_alpha && !bands->nodata) {
        bands->has_mask = tw_driver_is(driver, "GTiff COG");
        bands->has_alpha = !bands->has_mask && is_picture && !palette &&
                           !tw_driver_is(driver, "AAIGrid XYZ GIF BMP netCDF");
    }
    if (bands->has_alpha || bands->has_mask || bands->nodata)
        return;
    const double wanted = GDALDataTypeIsSigned(bands->type) ? -32768.0 : UINT32_MAX;
    const double value = GDALAdjustValueToDataType(bands->type, wanted, NULL, NULL);
    bands->nodata = filled(bands->count, NULL, value);
    tw_warn(&plan->job->feedback,
            "%s has no masks, so pixels off the map get nodata %.0f (-dstnodata overrides)",
            GDALGetDriverShortName(driver), value);
}

static bool same_palette(GDALColorTableH a, GDALColorTableH b)
{
    bool same = !a == !b;
    for (int i = 0; a && b && i < GDALGetColorEntryCount(a) && i < GDALGetColorEntryCount(b); i++)
        same &= memcmp(GDALGetColorEntry(a, i), GDALGetColorEntry(b, i), 3 * sizeof(short)) == 0;
    return same;
}

bool tw_bands_choose(tw_bands *bands, const tw_warp_plan *plan, GDALDriverH driver, tw_error *error)
{
    *bands = (tw_bands){.count = plan->inputs->band_count};
    const char *first = plan->inputs->source->name;
    if (palette_of(plan->inputs) && plan->resampler->blends)
        tw_warn(&plan->job->feedback,
                "%s has a palette, whose indices -r %s will blend into wrong colours; use -r near "
                "or mode, "
                "or expand it first with 'gdal_translate -expand rgb'",
                first, plan->resampler->name);
    for (const tw_input *input = plan->inputs; input < plan->inputs + plan->input_count; input++)
        if (!same_palette(palette_of(input), palette_of(plan->inputs)))
            return tw_fail(error, TW_ERROR_INPUT,
                           "%s and %s have different palettes; expand them first with "
                           "'gdal_translate -expand rgb'",
                           first, input->source->name);
    if (!choose_types(bands, plan, error) || !choose_nodata(bands, plan, error))
        return false;
    choose_marking(bands, plan, driver);
    return choose_background(bands, plan, error);
}

void tw_bands_free(tw_bands *bands)
{
    CPLFree(bands->nodata);
    CPLFree(bands->background);
    *bands = (tw_bands){0};
}

/* Statistics, and a record of the old projection, would be false. */
static void copy_metadata(GDALMajorObjectH from, GDALMajorObjectH to)
{
    for (CSLConstList item = GDALGetMetadata(from, NULL); item && *item; item++) {
        char *key = NULL;
        const char *value = CPLParseNameValue(*item, &key);
        if (key && !STARTS_WITH(key, "STATISTICS_") && !EQUAL(key, TW_DEFINITION_ITEM) &&
            !EQUAL(key, "NODATA_VALUES"))
            GDALSetMetadataItem(to, key, value, NULL);
        CPLFree(key);
    }
}

static void describe_band(GDALRasterBandH from, GDALRasterBandH to)
{
    copy_metadata(from, to);
    if (*GDALGetDescription(from))
        GDALSetDescription(to, GDALGetDescription(from));
    if (*GDALGetRasterUnitType(from))
        GDALSetRasterUnitType(to, GDALGetRasterUnitType(from));
    if (GDALGetRasterScale(from, NULL) != 1 || GDALGetRasterOffset(from, NULL) != 0) {
        GDALSetRasterScale(to, GDALGetRasterScale(from, NULL));
        GDALSetRasterOffset(to, GDALGetRasterOffset(from, NULL));
    }
    if (GDALGetRasterCategoryNames(from))
        GDALSetRasterCategoryNames(to, GDALGetRasterCategoryNames(from));
    if (GDALGetDefaultRAT(from) && GDALRATGetRowCount(GDALGetDefaultRAT(from)) > 0)
        GDALSetDefaultRAT(to, GDALGetDefaultRAT(from));
    if (GDALGetRasterColorTable(from))
        GDALSetRasterColorTable(to, GDALGetRasterColorTable(from));
    else if (GDALGetRasterColorInterpretation(from) != GDALGetRasterColorInterpretation(to))
        GDALSetRasterColorInterpretation(to, GDALGetRasterColorInterpretation(from));
}

/* A GeoTIFF would record a large double in a form that reads back wrongly for these types. */
static void set_nodata(GDALRasterBandH band, double value)
{
    const GDALDataType type = GDALGetRasterDataType(band);
    if (type == GDT_Int64)
        GDALSetRasterNoDataValueAsInt64(band, value < 0x1p63 ? (int64_t)value : INT64_MAX);
    else if (type == GDT_UInt64)
        GDALSetRasterNoDataValueAsUInt64(band, value < 0x1p64 ? (uint64_t)value : UINT64_MAX);
    else
        GDALSetRasterNoDataValue(band, value);
}

void tw_bands_describe(const tw_bands *bands, const tw_warp_plan *plan, GDALDatasetH to)
{
    GDALDatasetH from = plan->inputs->source->dataset;
    copy_metadata(from, to);
    for (int band = 0; band < bands->count; band++) {
        GDALRasterBandH own = GDALGetRasterBand(to, band + 1);
        describe_band(GDALGetRasterBand(from, band + 1), own);
        if (bands->nodata)
            set_nodata(own, bands->nodata[band]);
    }
    if (bands->has_alpha)
        GDALSetRasterColorInterpretation(GDALGetRasterBand(to, bands->count + 1), GCI_AlphaBand);
}

/* The next value of the type, as gdalwarp chooses it. */
static double beside(double nodata, GDALDataType type)
{
    if (type == GDT_Float32 || type == GDT_CFloat32)
        return nextafterf((float)nodata, nodata > 0 ? 0 : FLT_MAX);
    if (GDALDataTypeIsFloating(type))
        return nextafter(nodata, nodata > 0 ? 0 : DBL_MAX);
    const bool is_least = GDALAdjustValueToDataType(type, nodata - 1, NULL, NULL) == nodata;
    return is_least ? nodata + 1 : nodata - 1;
}

/* A pixel with a value must not read as one without. */
static void avoid_nodata(const tw_bands *bands, const tw_planes *planes, const uint16_t *coverage)
{
    tw_pixel *nodata = CPLCalloc((size_t)bands->count, sizeof *nodata);
    for (int band = 0; band < bands->count; band++)
        nodata[band] = tw_pixel_of(planes, bands->nodata[band]);
    for (size_t i = 0; i < tw_planes_size(planes); i++) {
        int alike = 0;
        while (coverage[i] && alike < bands->count &&
               tw_planes_hold(planes, alike, i, &nodata[alike]))
            alike++;
        for (int band = 0; alike == bands->count && band < bands->count; band++)
            memcpy(tw_plane(planes, band) + i * planes->pixel_bytes,
                   tw_pixel_of(planes, beside(bands->nodata[band], planes->type)).bytes,
                   planes->pixel_bytes);
    }
    CPLFree(nodata);
}

bool tw_bands_finish_tile(const tw_bands *bands, tw_tile *tile, tw_error *error)
{
    const tw_planes *painted = &tile->planes;
    tw_planes *out = &tile->scratch;
    const GPtrDiff_t size = (GPtrDiff_t)tw_planes_size(painted);
    if (!tw_planes_shape(out, painted->width, painted->height, bands->count + 1, bands->type,
                         error))
        return false;
    GDALCopyWords64(painted->values, painted->type, (int)painted->pixel_bytes, out->values,
                    out->type, (int)out->pixel_bytes, size * bands->count);
    const GDALDataType marks = bands->has_alpha ? bands->type : GDT_Byte;
    GDALCopyWords64(painted->coverage, GDT_UInt16, 2, tw_plane(out, bands->count), marks,
                    GDALGetDataTypeSizeBytes(marks), size);
    if (bands->nodata && !isnan(bands->nodata[0]))
        avoid_nodata(bands, out, painted->coverage);
    return true;
}
