#include "view/raster/input.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/strings.h"

bool tw_parse_band_values(const char *option, const char *text, int band_count, double **values,
                          tw_error *error)
{
    *values = NULL;
    if (EQUAL(text, "None"))
        return true;
    char **words = CSLTokenizeString2(text, " ,", 0);
    const int count = CSLCount(words);
    bool ok = count == 1 || count == band_count || count == band_count + 1;
    *values = CPLCalloc((size_t)band_count, sizeof **values);
    for (int band = 0; ok && band < band_count; band++) {
        const char *word = words[band < count ? band : 0];
        char *end = NULL;
        (*values)[band] = EQUAL(word, "nan") ? NAN : CPLStrtod(word, &end);
        ok = !end || (end > word && !*end);
    }
    CSLDestroy(words);
    /* "0,5" for one band is more likely a decimal comma than a value for an alpha band. */
    if (ok && (band_count > 1 || count == 1 || !strchr(text, ',')))
        return true;
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "%s '%s' is not None, one number, or one for each of %d bands", option, text,
                   band_count);
}

static void read_nodata(tw_input *input)
{
    for (int band = 0; band < input->band_count; band++) {
        int has_nodata = FALSE;
        const double value =
            GDALGetRasterNoDataValue(GDALGetRasterBand(input->dataset, band + 1), &has_nodata);
        if (!has_nodata)
            continue;
        /* A band with no value of its own gets the first that there is. */
        const int end = input->nodata ? band + 1 : input->band_count;
        const int start = input->nodata ? band : 0;
        input->nodata =
            input->nodata ? input->nodata : CPLCalloc((size_t)input->band_count, sizeof value);
        for (int i = start; i < end; i++)
            input->nodata[i] = value;
    }
}

static void read_bands(tw_input *input)
{
    const int count = GDALGetRasterCount(input->dataset);
    GDALRasterBandH first = GDALGetRasterBand(input->dataset, 1);
    GDALRasterBandH last = GDALGetRasterBand(input->dataset, count);
    input->has_alpha = count > 1 && GDALGetRasterColorInterpretation(last) == GCI_AlphaBand;
    input->has_mask = !input->has_alpha && (GDALGetMaskFlags(first) & GMF_PER_DATASET);
    input->band_count = count - input->has_alpha;
    input->type = GDALGetRasterDataType(first);
    for (int band = 2; band <= input->band_count; band++)
        input->type = GDALDataTypeUnion(
            input->type, GDALGetRasterDataType(GDALGetRasterBand(input->dataset, band)));

    const char *bits =
        input->has_alpha ? GDALGetMetadataItem(last, "NBITS", "IMAGE_STRUCTURE") : NULL;
    input->opaque = input->has_alpha ? tw_opaque_value(GDALGetRasterDataType(last)) : 255;
    if (bits && !GDALDataTypeIsFloating(GDALGetRasterDataType(last)))
        input->opaque = fmin(exp2(CPLAtof(bits)) - 1, UINT16_MAX);
}

bool tw_input_open(tw_input *input, const tw_source *source, const tw_projection *target,
                   const char *nodata, tw_error *error)
{
    *input = (tw_input){.source = source,
                        .dataset = source->dataset,
                        .open_options = CSLDuplicate(source->open_options)};
    pthread_mutex_init(&input->lock, NULL);
    if (!tw_raster_mapping_open(&input->mapping, source->dataset, source->name, &source->options,
                                target, error))
        return false;
    input->resolution = tw_natural_resolution(&input->mapping);
    read_bands(input);
    if (nodata)
        return tw_parse_band_values("-srcnodata", nodata, input->band_count, &input->nodata, error);
    read_nodata(input);
    return true;
}

void tw_input_close(tw_input *input)
{
    if (!input->source)
        return;
    tw_pool_destroy(input->handles);
    if (input->dataset && input->dataset != input->source->dataset)
        GDALClose(input->dataset);
    tw_mask_free(&input->outline);
    tw_raster_mapping_close(&input->mapping);
    CSLDestroy(input->open_options);
    CPLFree(input->nodata);
    pthread_mutex_destroy(&input->lock);
}

static void *open_handle(const void *recipe)
{
    const tw_input *input = recipe;
    const char *const drivers[] = {
        GDALGetDriverShortName(GDALGetDatasetDriver(input->source->dataset)), NULL};
    return GDALOpenEx(input->source->path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, drivers,
                      (const char *const *)input->open_options, NULL);
}

static void close_handle(void *dataset)
{
    GDALClose(dataset);
}

/* `*level` becomes -1 for the full resolution. */
static bool choose_overview(const tw_input *input, const char *text, double step, int *level,
                            tw_error *error)
{
    GDALRasterBandH band = GDALGetRasterBand(input->dataset, 1);
    const bool automatic = STARTS_WITH_CI(text, "AUTO");
    double number = 0;
    *level = -1;
    if (EQUAL(text, "NONE"))
        return true;
    if ((!EQUAL(text, "AUTO") && !tw_parse_number(text + (automatic ? 4 : 0), &number)) ||
        number != floor(number) || (automatic ? number > 0 : number < 0))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-ovr '%s' is not AUTO, AUTO-n, NONE or a level from 0", text);
    const int count = GDALGetOverviewCount(band);
    if (!automatic && number >= count)
        tw_warn(input->source->options.feedback, "%s has no overview %s; using its coarsest level",
                input->source->name, text);
    for (int i = 0; automatic && i < count; i++) {
        const double shrinkage =
            (double)input->mapping.width / GDALGetRasterBandXSize(GDALGetOverview(band, i));
        if (input->resolution > 0 && shrinkage < step / input->resolution + 0.1)
            *level = i;
    }
    *level = (int)(automatic ? fmax(-1, *level + number) : fmin(number, count - 1));
    return true;
}

static bool trace_outline(tw_input *input, tw_error *error)
{
    const tw_projection *projection = input->mapping.projection;
    input->has_outline = tw_projection_domain(projection)->cut &&
                         tw_projection_period(projection) == 0 &&
                         !tw_projection_is_unbounded(projection) &&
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

bool tw_input_prepare(tw_input *input, const char *overview, double step, bool many,
                      tw_error *error)
{
    int level = -1;
    if (!choose_overview(input, overview ? overview : "AUTO", step, &level, error))
        return false;
    if (level >= 0) {
        input->open_options =
            CSLSetNameValue(input->open_options, "OVERVIEW_LEVEL", CPLSPrintf("%d", level));
        if (!(input->dataset = open_handle(input)))
            return tw_fail_gdal(error, TW_ERROR_INPUT, "cannot open an overview of %s",
                                input->source->name);
        tw_raster_mapping_resize(&input->mapping, GDALGetRasterXSize(input->dataset),
                                 GDALGetRasterYSize(input->dataset));
    }
    int block_width, block_height;
    GDALGetBlockSize(GDALGetRasterBand(input->dataset, 1), &block_width, &block_height);
    GDALDriverH driver = GDALGetDatasetDriver(input->source->dataset);
    input->striped = block_width >= input->mapping.width;
    input->sequential = tw_driver_is(driver, "PNG JPEG BIGGIF");
    /* Each handle has its own cache, and all threads need the same strips. */
    if (!input->striped && !many && !tw_driver_is(driver, "netCDF HDF5Image HDF4Image"))
        input->handles = tw_pool_create(open_handle, close_handle, input);
    return trace_outline(input, error);
}

GDALDatasetH tw_input_borrow(tw_input *input, int first_row)
{
    if (input->handles)
        return tw_pool_borrow(input->handles);
    pthread_mutex_lock(&input->lock);
    /* Rows that such a decoder skips are not cached, and going back for them means starting over.
     */
    for (; input->sequential && input->rows_seen < first_row; input->rows_seen++) {
        double pixel = 0;
        if (GDALRasterIO(GDALGetRasterBand(input->dataset, 1), GF_Read, 0, input->rows_seen, 1, 1,
                         &pixel, 1, 1, GDT_Float64, 0, 0) != CE_None)
            break;
    }
    return input->dataset;
}

void tw_input_return(tw_input *input, GDALDatasetH dataset)
{
    if (input->handles)
        tw_pool_return(input->handles, dataset);
    else
        pthread_mutex_unlock(&input->lock);
}
