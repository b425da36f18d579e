#include "output/raster_writer.h"

#include <cpl_string.h>

#include "base/pipeline.h"
#include "base/strings.h"
#include "output/formats.h"

/* GDAL 3.6 puts masks beside the file unless it is told otherwise. */
static void keep_masks_inside(bool inside)
{
    CPLSetThreadLocalConfigOption("GDAL_TIFF_INTERNAL_MASK", inside ? "YES" : NULL);
}

static bool is_tiled_like_ours(const tw_raster_plan *plan)
{
    const char *size = CPLSPrintf("%d", plan->tile_size);
    return CSLFetchBoolean(plan->creation_options, "TILED", TRUE) &&
           EQUAL(CSLFetchNameValueDef(plan->creation_options, "BLOCKXSIZE", size), size) &&
           EQUAL(CSLFetchNameValueDef(plan->creation_options, "BLOCKYSIZE", size), size);
}

static char **add_user_options(char **options, const tw_raster_plan *plan)
{
    if (tw_driver_is(plan->driver, "GTiff"))
        options = CSLSetNameValue(options, "TILED", "YES");
    if (tw_driver_is(plan->driver, "GTiff COG")) {
        options = CSLSetNameValue(options, "BIGTIFF", "IF_SAFER");
        const size_t threads = tw_thread_count(plan->threads);
        if (threads > 1 && (tw_driver_is(plan->driver, "COG") ||
                            CSLFetchNameValue(plan->creation_options, "COMPRESS")))
            options = CSLSetNameValue(options, "NUM_THREADS", CPLSPrintf("%d", (int)threads));
    }
    return CSLMerge(options, plan->creation_options);
}

static char **tiff_options(const tw_writer *writer)
{
    const tw_raster_plan *plan = &writer->plan;
    char **options = CSLSetNameValue(NULL, "TILED", "YES");
    options = CSLSetNameValue(options, "BLOCKXSIZE", CPLSPrintf("%d", plan->tile_size));
    options = CSLSetNameValue(options, "BLOCKYSIZE", CPLSPrintf("%d", plan->tile_size));
    /* Left to itself, the driver takes any four bytes for a colour and its alpha. */
    if (plan->band_count >= 3)
        options = CSLSetNameValue(options, "PHOTOMETRIC", plan->is_rgb ? "RGB" : "MINISBLACK");
    if (writer->direct)
        return add_user_options(options, plan);
    options = CSLSetNameValue(options, "SPARSE_OK", "YES");
    options = CSLSetNameValue(options, "INTERLEAVE", plan->band_count > 4 ? "BAND" : "PIXEL");
    return CSLSetNameValue(options, "BIGTIFF", "YES");
}

static bool check_type(const tw_raster_plan *plan, tw_error *error)
{
    const char *types = GDALGetMetadataItem(plan->driver, GDAL_DMD_CREATIONDATATYPES, NULL);
    /* GDAL 3.6 leaves the 64-bit integers, which it can write, out of GeoTIFF's list. */
    return !types || tw_driver_is(plan->driver, "GTiff COG") ||
           tw_words_contain(types, GDALGetDataTypeName(plan->type)) ||
           tw_fail(error, TW_ERROR_ARGUMENT,
                   "%s cannot hold %s values, only %s; use -ot, or write a GeoTIFF",
                   GDALGetDriverShortName(plan->driver), GDALGetDataTypeName(plan->type), types);
}

bool tw_writer_open(tw_writer *writer, const tw_raster_plan *plan, tw_error *error)
{
    *writer = (tw_writer){
        .plan = *plan, .direct = tw_driver_is(plan->driver, "GTiff") && is_tiled_like_ours(plan)};
    if (!check_type(plan, error) ||
        !tw_output_begin(&writer->output, plan->destination, plan->overwrite, error))
        return false;
    const tw_grid *grid = &plan->grid;
    char *path = writer->direct ? CPLStrdup(writer->output.staged)
                                : tw_format("%s/tiles.tif", writer->output.folder);
    char **options = tiff_options(writer);
    CPLErrorReset();
    writer->dataset = GDALCreate(GDALGetDriverByName("GTiff"), path, grid->width, grid->height,
                                 plan->band_count, plan->type, options);
    CSLDestroy(options);
    CPLFree(path);
    double geotransform[6] = {grid->corner.x, grid->step.x, 0, grid->corner.y, 0, -grid->step.y};
    if (!writer->dataset || GDALSetGeoTransform(writer->dataset, geotransform) != CE_None ||
        GDALSetSpatialRef(writer->dataset, plan->record->crs) != CE_None)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot create %s", plan->destination);
    GDALSetMetadataItem(writer->dataset, TW_DEFINITION_ITEM, plan->definition, NULL);
    tw_record_warn(plan->record, plan->feedback);
    return true;
}

/* Making the mask fixes the file's header, so it waits until the caller has described the bands. */
static bool ensure_mask(tw_writer *writer)
{
    if (!writer->plan.has_mask || writer->mask)
        return true;
    keep_masks_inside(true);
    const bool ok = GDALCreateDatasetMaskBand(writer->dataset, GMF_PER_DATASET) == CE_None;
    keep_masks_inside(false);
    writer->mask = GDALGetMaskBand(GDALGetRasterBand(writer->dataset, 1));
    return ok;
}

bool tw_writer_put(tw_writer *writer, tw_patch tile, void *planes, tw_error *error)
{
    const tw_raster_plan *plan = &writer->plan;
    const int size = plan->tile_size;
    char *plane = planes;
    CPLErrorReset();
    bool ok = ensure_mask(writer);
    for (int band = 1; ok && band <= plan->band_count + plan->has_mask; band++) {
        GDALRasterBandH to =
            band <= plan->band_count ? GDALGetRasterBand(writer->dataset, band) : writer->mask;
        ok = GDALWriteBlock(to, tile.x / size, tile.y / size, plane) == CE_None;
        plane += (ptrdiff_t)size * size * GDALGetDataTypeSizeBytes(plan->type);
    }
    return (ok && CPLGetLastErrorType() < CE_Failure) ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", plan->destination);
}

static int report_copying(double fraction, const char *message, void *user)
{
    (void)message;
    const tw_writer *writer = user;
    const double start = tw_writer_share(writer);
    return tw_progress(writer->plan.feedback, start + (1 - start) * fraction, NULL);
}

static bool copy_to_format(tw_writer *writer, tw_error *error)
{
    const tw_raster_plan *plan = &writer->plan;
    char **options = add_user_options(NULL, plan);
    CPLErrorReset();
    GDALFlushCache(writer->dataset);
    keep_masks_inside(true);
    GDALDatasetH copy = CPLGetLastErrorType() >= CE_Failure
                            ? NULL
                            : GDALCreateCopy(plan->driver, writer->output.staged, writer->dataset,
                                             FALSE, options, report_copying, writer);
    keep_masks_inside(false);
    CSLDestroy(options);
    if (!copy)
        return tw_progress(plan->feedback, 1, error) &&
               tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", plan->destination);
    return tw_close_written(&copy, plan->destination, error);
}

bool tw_writer_commit(tw_writer *writer, tw_error *error)
{
    const tw_raster_plan *plan = &writer->plan;
    return (ensure_mask(writer) ||
            tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", plan->destination)) &&
           (writer->direct || copy_to_format(writer, error)) &&
           tw_close_written(&writer->dataset, plan->destination, error) &&
           tw_progress(plan->feedback, 1, error) && tw_output_commit(&writer->output, error);
}

void tw_writer_close(tw_writer *writer)
{
    /* In closing, GDAL would write nodata to every tile that an abandoned file still lacks. */
    for (int band = 1; writer->dataset && band <= writer->plan.band_count; band++)
        GDALDeleteRasterNoDataValue(GDALGetRasterBand(writer->dataset, band));
    if (writer->dataset)
        GDALClose(writer->dataset);
    tw_output_end(&writer->output);
    *writer = (tw_writer){0};
}
