#include "view/raster/bands.h"

#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/strings.h"
#include "projection/quiet.h"

/* Any other format keeps one nodata value for all its bands. */
static const char formats_with_band_nodata[] = "VRT MEM TRIWARP HFA KEA";

/* These would refuse an alpha band, drop it, or take it for data. */
static const char formats_without_alpha[] =
    "AAIGrid ADRG ARG BLX BMP CALS DTED GIF GRIB GS7BG GSAG GSBG HF2 ILWIS Leveller netCDF "
    "PCRaster PNM RMF RST SAGA SIGDEM SRTMHGT Terragen USGSDEM XPM XYZ Zarr ZMap";

typedef struct {
    tw_bands *bands;
    const tw_input *inputs, *end;
    const tw_raster_options *options;
    const tw_feedback *feedback;
    GDALDriverH driver;
} choice;

bool tw_parse_data_type(const char *name, GDALDataType *type, tw_error *error)
{
    *type = GDALGetDataTypeByName(name);
    tw_suggestion suggestion = {.typed = name};
    for (int known = GDT_Byte; known < GDT_TypeCount; known++)
        tw_suggestion_offer(&suggestion, GDALGetDataTypeName((GDALDataType)known));
    return *type != GDT_Unknown ||
           tw_fail(error, TW_ERROR_ARGUMENT, "unknown data type '%s'; did you mean %s?", name,
                   suggestion.nearest);
}

static bool format_is(const choice *self, const char *names)
{
    return self->driver ? tw_driver_is(self->driver, names) : tw_words_contain(names, "TRIWARP");
}

static bool format_holds(const choice *self, GDALDataType type)
{
    const char *types =
        self->driver ? GDALGetMetadataItem(self->driver, GDAL_DMD_CREATIONDATATYPES, NULL) : NULL;
    return !types || tw_words_contain(types, GDALGetDataTypeName(type));
}

static GDALDataType type_of_sources(const choice *self)
{
    GDALDataType type = self->inputs->type;
    for (const tw_input *input = self->inputs; input < self->end; input++)
        type = GDALDataTypeUnion(type, input->type);
    return type;
}

static bool sums(const choice *self)
{
    return self->bands->plan->resampler->algorithm == GRA_Sum;
}

static bool choose_type(const choice *self, tw_error *error)
{
    tw_bands *bands = self->bands;
    bands->type = type_of_sources(self);
    const GDALDataType wide = GDALDataTypeIsComplex(bands->type) ? GDT_CFloat64 : GDT_Float64;
    /* A cell's share of a pixel is a fraction, and a sum outgrows the cells' type. */
    if (sums(self) && GDALDataTypeIsInteger(bands->type) && format_holds(self, wide))
        bands->type = wide;
    if (self->options->type && !tw_parse_data_type(self->options->type, &bands->type, error))
        return false;
    if (sums(self) && GDALDataTypeIsInteger(bands->type))
        tw_warn(self->feedback, "sums in %s are rounded, and may overflow; -ot Float64 keeps them",
                GDALGetDataTypeName(bands->type));
    const bool may_overflow =
        !GDALDataTypeIsSigned(bands->type) || self->inputs->bands->scaling.scale != 1;
    if (self->inputs->heights && GDALDataTypeIsInteger(bands->type) && may_overflow)
        tw_warn(self->feedback,
                "converted heights are held within the range of %s; -ot Float32 keeps them all",
                GDALGetDataTypeName(bands->type));
    return true;
}

static void set_all_nodata(tw_bands *bands, tw_value value)
{
    bands->nodata = CPLRealloc(bands->nodata, (size_t)bands->count * sizeof *bands->nodata);
    for (int band = 0; band < bands->count; band++)
        bands->nodata[band] = value;
}

/* Reads every source whole, but only for the few whose bands mark their gaps in different ways. */
static tw_box range_of_values(const choice *self)
{
    tw_box range = TW_EMPTY_BOX;
    const tw_quiet quiet = tw_quiet_begin();
    for (const tw_input *input = self->inputs; input < self->end; input++)
        for (int band = 0; band < input->band_count; band++) {
            double ends[2] = {NAN, NAN};
            GDALComputeRasterMinMax(GDALGetRasterBand(input->source->dataset, band + 1), FALSE,
                                    ends);
            const tw_scaling change = tw_band_rescaling(&input->bands[band]);
            for (int i = 0; i < 2; i++)
                tw_box_add(&range, round(ends[i] * change.scale + change.offset), 0);
        }
    tw_quiet_end(quiet);
    return range;
}

/* One nodata value for all the bands, which no source has as a value. If the type has none to
 * spare, it grows. */
static void choose_spare_nodata(const choice *self)
{
    tw_bands *bands = self->bands;
    if (GDALDataTypeIsFloating(bands->type)) {
        set_all_nodata(bands, tw_value_of(NAN));
        return;
    }
    const tw_box range = range_of_values(self);
    const tw_value greatest = tw_value_fitted(tw_value_of(INFINITY), bands->type);
    const tw_value candidates[] = {self->inputs->bands->nodata, greatest,
                                   tw_value_fitted(tw_value_of(-INFINITY), bands->type)};
    for (size_t i = 0; i < TW_COUNT(candidates); i++) {
        const double real = tw_value_real(candidates[i]);
        if (tw_value_exists(candidates[i]) && tw_value_fits(candidates[i], bands->type) &&
            (real < range.min_x || real > range.max_x)) {
            set_all_nodata(bands, candidates[i]);
            return;
        }
    }
    const GDALDataType wider =
        GDALDataTypeUnionWithValue(bands->type, tw_value_real(greatest) + 1, FALSE);
    const bool grows = !self->options->type && wider != bands->type && format_holds(self, wider);
    bands->type = grows ? wider : bands->type;
    set_all_nodata(bands, tw_value_fitted(tw_value_of(INFINITY), bands->type));
    tw_warn(self->feedback,
            "the bands lack values in different places, and the data leave no spare value to mark "
            "that; the output is %s with nodata %.0f%s (-dstnodata overrides)",
            GDALGetDataTypeName(bands->type), tw_value_real(*bands->nodata),
            grows ? "" : ", and data of that value become one less");
}

static bool needs_spare_nodata(const choice *self)
{
    const tw_input *first = self->inputs;
    for (const tw_input *input = first; input < self->end; input++)
        if (input->marks_by_nan || (self->bands->has_band_gaps && !first->nodata))
            return true;
    for (int band = 1; self->bands->has_band_gaps && band < first->band_count; band++)
        if (!tw_values_same(first->bands[band].nodata, first->bands->nodata))
            return !format_is(self, formats_with_band_nodata);
    return false;
}

static void copy_first_nodata(const choice *self)
{
    const tw_band_encoding *first = self->inputs->bands;
    for (int band = 0; band < self->bands->count; band++)
        if (!tw_value_exists(first[band].nodata))
            return;
    set_all_nodata(self->bands, first->nodata);
    for (int band = 0; band < self->bands->count; band++)
        self->bands->nodata[band] = first[band].nodata;
}

static bool choose_nodata(const choice *self, tw_error *error)
{
    tw_bands *bands = self->bands;
    const char *given = self->options->nodata;
    if (given && !tw_parse_band_values("-dstnodata", given, bands->count, &bands->nodata, error))
        return false;
    /* Alpha cannot show a gap in one band alone, which matters unless the bands are colours. */
    const bool is_coloured =
        GDALGetRasterColorInterpretation(GDALGetRasterBand(self->inputs->source->dataset, 1)) ==
        GCI_RedBand;
    const bool wanted = !given && (!self->options->alpha || (bands->has_band_gaps && !is_coloured));
    if (wanted && needs_spare_nodata(self))
        choose_spare_nodata(self);
    else if (wanted)
        copy_first_nodata(self);
    for (int band = 0; bands->nodata && band < bands->count; band++) {
        const tw_value value = bands->nodata[band];
        bands->nodata[band] = tw_value_fitted(value, bands->type);
        if (!tw_value_fits(value, bands->type) && given)
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "-dstnodata %g does not fit the type %s; choose another value, or -ot",
                           tw_value_real(value), GDALGetDataTypeName(bands->type));
        if (!tw_value_fits(value, bands->type) && band == 0)
            tw_warn(self->feedback,
                    "nodata %g does not fit the type %s, and becomes %g (-dstnodata overrides)",
                    tw_value_real(value), GDALGetDataTypeName(bands->type),
                    tw_value_real(bands->nodata[band]));
    }
    return true;
}

static GDALColorTableH palette_of(const tw_input *input)
{
    return GDALGetRasterColorTable(GDALGetRasterBand(input->source->dataset, 1));
}

static bool ends_in_alpha(const tw_input *input)
{
    GDALDatasetH dataset = input->source->dataset;
    const int count = GDALGetRasterCount(dataset);
    return count > 1 &&
           GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, count)) == GCI_AlphaBand;
}

static void choose_marking(const choice *self)
{
    tw_bands *bands = self->bands;
    bool has_gaps = !bands->plan->is_covered;
    bands->has_alpha = self->options->alpha;
    for (const tw_input *input = self->inputs; input < self->end; input++) {
        bands->has_alpha |= input->has_alpha && ends_in_alpha(input);
        has_gaps |= input->has_alpha || input->has_mask || input->nodata;
    }
    /* Under -nosrcalpha the band still says where the map has no data. */
    if (!bands->has_alpha &&
        (!has_gaps || (ends_in_alpha(self->inputs) && !self->inputs->has_alpha)))
        return;
    const bool palette = palette_of(self->inputs) != NULL;
    const bool suits_alpha = (bands->type == GDT_Byte || bands->type == GDT_UInt16) &&
                             (bands->count == 1 || bands->count == 3);
    /* A JPEG would take a fourth band for black ink, and a PNG would drop its palette. */
    if (format_is(self, "JPEG") || (palette && format_is(self, "PNG"))) {
        bands->has_mask = bands->has_alpha || !bands->nodata || !palette;
        bands->has_alpha = false;
    } else if (!bands->has_alpha && !bands->nodata) {
        bands->has_mask = format_is(self, "GTiff COG VRT MEM TRIWARP");
        bands->has_alpha = !bands->has_mask && suits_alpha && !palette &&
                           !format_is(self, formats_without_alpha) &&
                           !(bands->count == 1 && format_is(self, "PDF KMLSUPEROVERLAY"));
    }
    if (bands->has_alpha || bands->has_mask || bands->nodata)
        return;
    const double wanted = GDALDataTypeIsSigned(bands->type) ? -32768.0 : UINT32_MAX;
    set_all_nodata(bands, tw_value_fitted(tw_value_of(wanted), bands->type));
    tw_warn(self->feedback,
            "%s has no masks, so pixels off the map get nodata %.0f (-dstnodata overrides)",
            GDALGetDriverShortName(self->driver), tw_value_real(*bands->nodata));
}

static bool is_64_bit_whole(GDALDataType type)
{
    return type == GDT_Int64 || type == GDT_UInt64;
}

/* Whether a blend of whole numbers can come to a band's nodata, and so pass for a gap in it. */
static bool may_blend_to_nodata(const choice *self, const tw_input *input)
{
    const tw_resampler *resampler = self->bands->plan->resampler;
    if (!self->bands->has_band_gaps || !input->nodata || !resampler->blends || sums(self))
        return false;
    /* Only the wider kernels overshoot, to the ends of the type. */
    bool may = resampler->radius > 1;
    for (int band = 0; band < input->band_count; band++)
        may |= tw_value_fits(tw_value_of(input->nodata[band] - 1), input->type) &&
               tw_value_fits(tw_value_of(input->nodata[band] + 1), input->type);
    return may;
}

static bool choose_working_type(const choice *self, tw_error *error)
{
    tw_bands *bands = self->bands;
    GDALDataType type = GDALDataTypeUnion(type_of_sources(self), bands->type);
    bool is_decoded = false;
    bool needs_floats = false;
    for (const tw_input *input = self->inputs; input < self->end; input++) {
        needs_floats |= input->marks_by_nan || input->heights || may_blend_to_nodata(self, input);
        for (int band = 0; band < input->band_count; band++)
            is_decoded |=
                input->bands[band].is_signed_byte || tw_band_is_rescaled(&input->bands[band]);
    }
    /* Sums of whole numbers are rounded as they are made, which keeps their total. */
    if (sums(self) && GDALDataTypeIsInteger(bands->type))
        type = bands->type;
    if (self->options->working_type) {
        GDALDataType given;
        if (!tw_parse_data_type(self->options->working_type, &given, error))
            return false;
        /* A source's nodata must still be told from its values. */
        type = is_decoded || self->inputs->nodata ? GDALDataTypeUnion(type_of_sources(self), given)
                                                  : given;
    }
    if (needs_floats && !is_64_bit_whole(type))
        type = GDALDataTypeUnion(type, GDT_Float32);
    for (int band = 0; bands->nodata && band < bands->count; band++)
        if (!tw_value_fits(bands->nodata[band], type))
            type = GDALDataTypeUnion(type, bands->type);
    bands->working_type = type;
    return true;
}

/* A band that gets no value keeps its background, which must then be no source's value. NaN serves
 * if the sources are whole numbers, and otherwise the mark that they all use. */
static bool sources_share_mark(const choice *self, int band, tw_value *mark)
{
    const bool floats = GDALDataTypeIsFloating(self->bands->working_type);
    bool by_nan = floats && !sums(self) && GDALDataTypeIsInteger(type_of_sources(self));
    for (const tw_input *input = self->inputs; input < self->end; input++)
        by_nan |= input->marks_by_nan;
    if (by_nan) {
        *mark = tw_value_of(NAN);
        return floats;
    }
    for (const tw_input *input = self->inputs; input < self->end; input++)
        if (!input->nodata ||
            !tw_values_same(input->bands[band].nodata, self->inputs->bands[band].nodata))
            return false;
    *mark = tw_value_fitted(self->inputs->bands[band].nodata, self->inputs->bands[band].type);
    return !sums(self) && tw_value_fits(*mark, self->bands->working_type);
}

static bool choose_background(const choice *self, tw_error *error)
{
    tw_bands *bands = self->bands;
    const char *text = CSLFetchNameValueDef(self->options->warp_options, "INIT_DEST", "NO_DATA");
    tw_value *given = NULL;
    const bool ok = EQUAL(text, "NO_DATA") ||
                    tw_parse_band_values("-wo INIT_DEST", text, bands->count, &given, error);
    const tw_value *blanks = bands->nodata ? bands->nodata : given;
    bands->own_background = given && !bands->nodata;
    bands->background = CPLCalloc((size_t)bands->count, sizeof *bands->background);
    bands->background_pixels = CPLCalloc((size_t)bands->count, sizeof(tw_pixel));
    bands->blank_pixels = CPLCalloc((size_t)bands->count, sizeof(tw_pixel));
    for (int band = 0; ok && blanks && band < bands->count; band++) {
        tw_value background;
        if (!bands->nodata || !bands->has_band_gaps || !sources_share_mark(self, band, &background))
            background = blanks[band];
        bands->background[band] = tw_value_real(background);
        bands->background_pixels[band] = tw_value_pixel(background, bands->working_type);
        bands->blank_pixels[band] = tw_value_pixel(blanks[band], bands->type);
        /* A GeoTIFF has one nodata value for all its bands, and fills tiles with it as a double. */
        bands->own_background |=
            !tw_values_same(blanks[band], *blanks) || blanks[band].type != GDT_Float64;
    }
    CPLFree(given);
    return ok;
}

static bool same_palette(GDALColorTableH a, GDALColorTableH b)
{
    bool same = !a == !b;
    for (int i = 0; a && b && i < GDALGetColorEntryCount(a) && i < GDALGetColorEntryCount(b); i++)
        same &= memcmp(GDALGetColorEntry(a, i), GDALGetColorEntry(b, i), 3 * sizeof(short)) == 0;
    return same;
}

static bool check_palettes(const choice *self, tw_error *error)
{
    const tw_resampler *resampler = self->bands->plan->resampler;
    const char *first = self->inputs->source->name;
    if (palette_of(self->inputs) && resampler->blends)
        tw_warn(self->feedback,
                "%s has a palette, whose indices -r %s will blend into wrong colours; use -r near "
                "or mode, or expand it first with 'gdal_translate -expand rgb'",
                first, resampler->name);
    for (const tw_input *input = self->inputs; input < self->end; input++)
        if (!same_palette(palette_of(input), palette_of(self->inputs)))
            return tw_fail(error, TW_ERROR_INPUT,
                           "%s and %s have different palettes; expand them first with "
                           "'gdal_translate -expand rgb'",
                           first, input->source->name);
    return true;
}

bool tw_bands_choose(tw_bands *bands, const tw_warp_plan *plan, GDALDriverH driver, tw_error *error)
{
    *bands = (tw_bands){.count = plan->inputs->band_count,
                        .is_picture = plan->inputs->unified_nodata && !plan->inputs->marks_by_nan,
                        .plan = plan};
    const choice self = {bands,
                         plan->inputs,
                         plan->inputs + plan->input_count,
                         &plan->job->raster,
                         &plan->job->feedback,
                         driver};
    for (const tw_input *input = self.inputs; input < self.end; input++)
        bands->has_band_gaps |=
            bands->count > 1 && input->nodata && (input->marks_by_nan || !input->unified_nodata);
    if (!check_palettes(&self, error) || !choose_type(&self, error) || !choose_nodata(&self, error))
        return false;
    choose_marking(&self);
    return choose_working_type(&self, error) && choose_background(&self, error);
}

void tw_bands_free(tw_bands *bands)
{
    CPLFree(bands->nodata);
    CPLFree(bands->background);
    CPLFree(bands->background_pixels);
    CPLFree(bands->blank_pixels);
    *bands = (tw_bands){0};
}
