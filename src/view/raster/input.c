#include "view/raster/input.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "view/raster/overview.h"

static bool read_alpha(tw_input *input, const tw_raster_source_options *options, tw_error *error)
{
    const int count = GDALGetRasterCount(input->source->dataset);
    GDALRasterBandH last = GDALGetRasterBand(input->source->dataset, count);
    if (options->alpha && options->no_alpha)
        return tw_fail(error, TW_ERROR_ARGUMENT, "-srcalpha and -nosrcalpha disagree; give one");
    if (options->alpha && count == 1)
        return tw_fail(error, TW_ERROR_INPUT, "%s has only one band, so -srcalpha leaves no data",
                       input->source->name);
    input->has_alpha = count > 1 && !options->no_alpha &&
                       (options->alpha || GDALGetRasterColorInterpretation(last) == GCI_AlphaBand);
    input->band_count = count - input->has_alpha;
    const char *bits =
        input->has_alpha ? GDALGetMetadataItem(last, "NBITS", "IMAGE_STRUCTURE") : NULL;
    input->opaque = input->has_alpha ? tw_opaque_value(GDALGetRasterDataType(last)) : 255;
    if (bits && !GDALDataTypeIsFloating(GDALGetRasterDataType(last)))
        input->opaque = fmin(exp2(CPLAtof(bits)) - 1, UINT16_MAX);
    return true;
}

static void read_bands(tw_input *input)
{
    GDALDatasetH dataset = input->source->dataset;
    GDALRasterBandH first = GDALGetRasterBand(dataset, 1);
    const bool one_mask = input->band_count == 1 || (GDALGetMaskFlags(first) & GMF_PER_DATASET);
    input->has_mask = !input->has_alpha && one_mask && tw_band_has_mask(first);
    input->bands = CPLCalloc((size_t)input->band_count, sizeof *input->bands);
    for (int i = 0; i < input->band_count; i++) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, i + 1);
        input->bands[i] = tw_band_encoding_read(band);
        input->bands[i].has_own_mask = !one_mask && tw_band_has_mask(band);
        input->type = i ? GDALDataTypeUnion(input->type, input->bands[i].type) : input->bands->type;
    }
}

static bool is_colour_picture(const tw_input *input)
{
    int colours = 0;
    for (int band = 1; band <= input->band_count; band++) {
        const GDALColorInterp meaning =
            GDALGetRasterColorInterpretation(GDALGetRasterBand(input->source->dataset, band));
        colours +=
            meaning >= GCI_RedBand && meaning <= GCI_YCbCr_CrBand && meaning != GCI_AlphaBand;
    }
    return input->type == GDT_Byte && colours >= 3;
}

/* A netCDF variable may have two such values, and GDAL takes only its _FillValue. */
static void warn_of_second_nodata(const tw_input *input, const tw_job *job)
{
    GDALRasterBandH band = GDALGetRasterBand(input->source->dataset, 1);
    const char *fill = GDALGetMetadataItem(band, "_FillValue", NULL);
    const char *missing = GDALGetMetadataItem(band, "missing_value", NULL);
    if (fill && missing && !EQUAL(fill, missing) && (float)CPLAtof(fill) != (float)CPLAtof(missing))
        tw_warn(&job->feedback,
                "%s has both a _FillValue and a missing_value, and only the first is nodata; if it "
                "uses the second, give -srcnodata %s",
                input->source->name, missing);
}

static bool read_nodata(tw_input *input, const tw_job *job, tw_error *error)
{
    const char *unified = CSLFetchNameValue(job->raster.warp_options, "UNIFIED_SRC_NODATA");
    input->unified_nodata =
        unified ? !EQUAL(unified, "PARTIAL") && CPLTestBoolean(unified) : is_colour_picture(input);
    const char *given = job->raster_source.nodata;
    tw_value *values = NULL;
    const bool ok =
        !given || tw_parse_band_values("-srcnodata", given, input->band_count, &values, error);
    tw_value first = {0};
    for (int band = 0; band < input->band_count; band++) {
        if (given)
            input->bands[band].nodata = values ? values[band] : (tw_value){0};
        first = tw_value_exists(first) ? first : input->bands[band].nodata;
    }
    CPLFree(values);
    if (!given)
        warn_of_second_nodata(input, job);
    /* A colour needs all its parts, so a band with none gets the first that there is. */
    for (int band = 0; input->unified_nodata && band < input->band_count; band++)
        if (!tw_value_exists(input->bands[band].nodata))
            input->bands[band].nodata = first;
    return ok;
}

void tw_input_choose_marks(tw_input *input)
{
    const size_t count = (size_t)input->band_count;
    bool has_gaps = false;
    bool plain = true;
    for (const tw_band_encoding *band = input->bands; band < input->bands + count; band++) {
        has_gaps |= tw_band_uses_nodata(band) || band->has_own_mask;
        plain &= tw_band_uses_nodata(band) && !band->has_own_mask && !tw_band_is_rescaled(band);
    }
    input->marks_by_nan = has_gaps && !plain;
    if (!has_gaps)
        return;
    input->nodata = CPLRealloc(input->nodata, count * sizeof *input->nodata);
    input->nodata_pixels =
        CPLRealloc(input->nodata_pixels, GDT_TypeCount * count * sizeof *input->nodata_pixels);
    for (size_t i = 0; i < count; i++) {
        const tw_value mark = plain ? tw_value_fitted(input->bands[i].nodata, input->bands[i].type)
                                    : tw_value_of(NAN);
        input->nodata[i] = tw_value_real(mark);
        for (size_t type = GDT_Byte; type < GDT_TypeCount; type++)
            input->nodata_pixels[type * count + i] = tw_value_pixel(mark, (GDALDataType)type);
    }
}

static void *open_handle(const void *recipe)
{
    const tw_source *source = recipe;
    const char *const drivers[] = {GDALGetDriverShortName(GDALGetDatasetDriver(source->dataset)),
                                   NULL};
    return GDALOpenEx(source->path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, drivers,
                      (const char *const *)source->open_options, NULL);
}

static void close_handle(void *dataset)
{
    GDALClose(dataset);
}

bool tw_input_create(tw_input *input, const tw_source *source, const tw_job *job,
                     const tw_projection *target, tw_error *error)
{
    *input = (tw_input){.source = source,
                        .level = -1,
                        .takes_turns = true,
                        .lock = CPLMalloc(sizeof(pthread_mutex_t))};
    pthread_mutex_init(input->lock, NULL);
    if (!tw_raster_mapping_create(&input->mapping, source, target, error) ||
        !read_alpha(input, &job->raster_source, error))
        return false;
    input->resolution = tw_natural_resolution(&input->mapping);
    read_bands(input);
    if (!read_nodata(input, job, error))
        return false;
    tw_input_choose_marks(input);
    if (!tw_heights_for_raster(&input->mapping.transformation, source->dataset, &input->heights,
                               error)) {
        tw_error_prefix(error, "%s", source->name);
        return false;
    }
    GDALDriverH driver = GDALGetDatasetDriver(source->dataset);
    /* These drivers' libraries serve one thread at a time. */
    if (source->path && driver && !tw_driver_is(driver, "netCDF HDF5Image HDF4Image"))
        input->handles = tw_pool_create(open_handle, close_handle, source);
    return true;
}

void tw_input_close(tw_input *input)
{
    tw_mask_free(&input->outline);
    if (!input->source || input->is_copy)
        return;
    tw_pool_destroy(input->handles);
    tw_heights_destroy(input->heights);
    tw_raster_mapping_close(&input->mapping);
    CPLFree(input->bands);
    CPLFree(input->nodata);
    CPLFree(input->nodata_pixels);
    pthread_mutex_destroy(input->lock);
    CPLFree(input->lock);
}

void tw_input_derive(tw_input *copy, const tw_input *original)
{
    pthread_mutex_lock(original->lock);
    *copy = *original;
    pthread_mutex_unlock(original->lock);
    copy->is_copy = true;
    copy->has_outline = false;
    copy->outline = (tw_mask){0};
    copy->rows_seen = 0;
}

static bool trace_outline(tw_input *input, tw_error *error)
{
    const tw_projection *projection = input->mapping.projection;
    input->has_outline = tw_projection_domain(projection)->cut && input->mapping.turn == 0 &&
                         !tw_projection_is_unbounded(projection) &&
                         tw_raster_mapping_is_affine(&input->mapping) &&
                         (input->nodata || input->has_alpha || input->has_mask);
    if (!input->has_outline)
        return true;
    tw_projector projector;
    tw_paths outline = {0};
    const bool ok =
        tw_projector_open(&projector, projection, tw_default_tolerance(projection), error) &&
        tw_project_outline(&projector, &outline, error);
    tw_paths_map(&outline, tw_raster_mapping_locate, &input->mapping);
    tw_mask_init(&input->outline, &outline, 0);
    tw_projector_close(&projector);
    return ok;
}

static void use_level(tw_input *input, bool many)
{
    GDALRasterBandH band = tw_band_at_level(input->source->dataset, 1, input->level);
    GDALDriverH driver = GDALGetDatasetDriver(input->source->dataset);
    tw_raster_mapping_resize(&input->mapping, GDALGetRasterBandXSize(band),
                             GDALGetRasterBandYSize(band));
    int block_width, block_height;
    GDALGetBlockSize(band, &block_width, &block_height);
    input->striped = block_width >= input->mapping.width;
    input->sequential = driver && tw_driver_is(driver, "PNG JPEG BIGGIF");
    /* Each handle has its own cache, and all threads need the same strips. */
    input->takes_turns = !input->handles || input->striped || many;
}

/* An overview's pixels are means or samples, whose sum or extremes are not the source's. */
static const char *overview_of(const tw_job *job)
{
    char resampler[16];
    CPLStrlcpy(resampler, job->raster.resampler ? job->raster.resampler : "", sizeof resampler);
    if (job->raster_source.overview)
        return job->raster_source.overview;
    const bool is_statistic =
        tw_words_contain("sum min max mode med q1 q3 rms", CPLStrlwr(resampler));
    return is_statistic ? "NONE" : "AUTO";
}

bool tw_input_choose_level(tw_input *input, const tw_job *job, double step, bool many,
                           tw_error *error)
{
    const double shrinkage = input->resolution > 0 ? step / input->resolution : 0;
    pthread_mutex_lock(input->lock);
    const bool ok =
        tw_choose_overview(input->source, overview_of(job), shrinkage, &input->level, error);
    if (ok)
        use_level(input, many);
    pthread_mutex_unlock(input->lock);
    return ok && trace_outline(input, error);
}

GDALDatasetH tw_input_borrow(tw_input *input, int first_row)
{
    if (!input->takes_turns)
        return tw_pool_borrow(input->handles);
    pthread_mutex_lock(input->lock);
    /* Rows that such a decoder skips are not cached, and going back for them means starting over.
     */
    for (; input->sequential && input->rows_seen < first_row; input->rows_seen++) {
        double pixel = 0;
        if (GDALRasterIO(tw_band_at_level(input->source->dataset, 1, input->level), GF_Read, 0,
                         input->rows_seen, 1, 1, &pixel, 1, 1, GDT_Float64, 0, 0) != CE_None)
            break;
    }
    return input->source->dataset;
}

void tw_input_return(tw_input *input, GDALDatasetH dataset)
{
    if (input->takes_turns)
        pthread_mutex_unlock(input->lock);
    else
        tw_pool_return(input->handles, dataset);
}
