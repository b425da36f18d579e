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

static bool is_tiled_like_ours(const tw_raster_layout *layout)
{
    const char *size = CPLSPrintf("%d", layout->tile_size);
    return CSLFetchBoolean(layout->creation_options, "TILED", TRUE) &&
           EQUAL(CSLFetchNameValueDef(layout->creation_options, "BLOCKXSIZE", size), size) &&
           EQUAL(CSLFetchNameValueDef(layout->creation_options, "BLOCKYSIZE", size), size);
}

static char **add_user_options(char **options, const tw_raster_layout *layout)
{
    if (tw_driver_is(layout->driver, "GTiff"))
        options = CSLSetNameValue(options, "TILED", "YES");
    if (tw_driver_is(layout->driver, "GTiff COG")) {
        options = CSLSetNameValue(options, "BIGTIFF", "IF_SAFER");
        const size_t threads = tw_thread_count(layout->threads);
        if (threads > 1 && (tw_driver_is(layout->driver, "COG") ||
                            CSLFetchNameValue(layout->creation_options, "COMPRESS")))
            options = CSLSetNameValue(options, "NUM_THREADS", CPLSPrintf("%d", (int)threads));
    }
    return CSLMerge(options, layout->creation_options);
}

static char **tiff_options(const tw_writer *writer)
{
    const tw_raster_layout *layout = &writer->layout;
    char **options = CSLSetNameValue(NULL, "TILED", "YES");
    options = CSLSetNameValue(options, "BLOCKXSIZE", CPLSPrintf("%d", layout->tile_size));
    options = CSLSetNameValue(options, "BLOCKYSIZE", CPLSPrintf("%d", layout->tile_size));
    /* Left to itself, the driver takes any four bytes for a colour and its alpha. */
    if (layout->band_count >= 3)
        options = CSLSetNameValue(options, "PHOTOMETRIC", layout->is_rgb ? "RGB" : "MINISBLACK");
    if (writer->direct)
        return add_user_options(options, layout);
    options = CSLSetNameValue(options, "SPARSE_OK", "YES");
    options = CSLSetNameValue(options, "INTERLEAVE", layout->band_count > 4 ? "BAND" : "PIXEL");
    return CSLSetNameValue(options, "BIGTIFF", "YES");
}

static bool check_type(const tw_raster_layout *layout, tw_error *error)
{
    const char *types = GDALGetMetadataItem(layout->driver, GDAL_DMD_CREATIONDATATYPES, NULL);
    /* GDAL 3.6 leaves the 64-bit integers, which it can write, out of GeoTIFF's list. */
    return !types || tw_driver_is(layout->driver, "GTiff COG") ||
           tw_words_contain(types, GDALGetDataTypeName(layout->type)) ||
           tw_fail(error, TW_ERROR_ARGUMENT,
                   "%s cannot hold %s values, only %s; use -ot, or write a GeoTIFF",
                   GDALGetDriverShortName(layout->driver), GDALGetDataTypeName(layout->type),
                   types);
}

bool tw_writer_open(tw_writer *writer, const tw_raster_layout *layout, tw_error *error)
{
    *writer =
        (tw_writer){.layout = *layout,
                    .direct = tw_driver_is(layout->driver, "GTiff") && is_tiled_like_ours(layout)};
    if (!check_type(layout, error) ||
        !tw_output_begin(&writer->output, layout->destination, layout->overwrite, error))
        return false;
    const tw_grid *grid = &layout->grid;
    char *path = writer->direct ? CPLStrdup(writer->output.staged)
                                : tw_format("%s/tiles.tif", writer->output.folder);
    char **options = tiff_options(writer);
    CPLErrorReset();
    writer->dataset = GDALCreate(GDALGetDriverByName("GTiff"), path, grid->width, grid->height,
                                 layout->band_count, layout->type, options);
    CSLDestroy(options);
    CPLFree(path);
    double geotransform[6] = {grid->corner.x, grid->step.x, 0, grid->corner.y, 0, -grid->step.y};
    if (!writer->dataset || GDALSetGeoTransform(writer->dataset, geotransform) != CE_None ||
        GDALSetSpatialRef(writer->dataset, layout->record->crs) != CE_None)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot create %s", layout->destination);
    GDALSetMetadataItem(writer->dataset, TW_DEFINITION_ITEM, layout->definition, NULL);
    tw_output_crs_warn(layout->record, layout->feedback);
    return true;
}

/* Making the mask fixes the file's header, so it waits until the caller has described the bands. */
static bool ensure_mask(tw_writer *writer)
{
    if (!writer->layout.has_mask || writer->mask)
        return true;
    keep_masks_inside(true);
    const bool ok = GDALCreateDatasetMaskBand(writer->dataset, GMF_PER_DATASET) == CE_None;
    keep_masks_inside(false);
    writer->mask = GDALGetMaskBand(GDALGetRasterBand(writer->dataset, 1));
    return ok;
}

bool tw_writer_put(tw_writer *writer, tw_patch tile, void *planes, tw_error *error)
{
    const tw_raster_layout *layout = &writer->layout;
    const int size = layout->tile_size;
    char *plane = planes;
    CPLErrorReset();
    bool ok = ensure_mask(writer);
    for (int band = 1; ok && band <= layout->band_count + layout->has_mask; band++) {
        GDALRasterBandH to =
            band <= layout->band_count ? GDALGetRasterBand(writer->dataset, band) : writer->mask;
        ok = GDALWriteBlock(to, tile.x / size, tile.y / size, plane) == CE_None;
        plane += (ptrdiff_t)size * size * GDALGetDataTypeSizeBytes(layout->type);
    }
    return (ok && CPLGetLastErrorType() < CE_Failure) ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", layout->destination);
}

static int report_copying(double fraction, const char *message, void *user)
{
    (void)message;
    const tw_writer *writer = user;
    const double start = tw_writer_share(writer);
    return tw_progress(writer->layout.feedback, start + (1 - start) * fraction, NULL);
}

static bool copy_to_format(tw_writer *writer, tw_error *error)
{
    const tw_raster_layout *layout = &writer->layout;
    char **options = add_user_options(NULL, layout);
    CPLErrorReset();
    GDALFlushCache(writer->dataset);
    keep_masks_inside(true);
    GDALDatasetH copy = CPLGetLastErrorType() >= CE_Failure
                            ? NULL
                            : GDALCreateCopy(layout->driver, writer->output.staged, writer->dataset,
                                             FALSE, options, report_copying, writer);
    keep_masks_inside(false);
    CSLDestroy(options);
    if (!copy)
        return tw_progress(layout->feedback, 1, error) &&
               tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", layout->destination);
    return tw_close_written(&copy, layout->destination, error);
}

bool tw_writer_commit(tw_writer *writer, tw_error *error)
{
    const tw_raster_layout *layout = &writer->layout;
    return (ensure_mask(writer) ||
            tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", layout->destination)) &&
           (writer->direct || copy_to_format(writer, error)) &&
           tw_close_written(&writer->dataset, layout->destination, error) &&
           tw_progress(layout->feedback, 1, error) && tw_output_commit(&writer->output, error);
}

void tw_writer_close(tw_writer *writer)
{
    /* In closing, GDAL would write nodata to every tile that an abandoned file still lacks. */
    for (int band = 1; writer->dataset && band <= writer->layout.band_count; band++)
        GDALDeleteRasterNoDataValue(GDALGetRasterBand(writer->dataset, band));
    if (writer->dataset)
        GDALClose(writer->dataset);
    tw_output_end(&writer->output);
    *writer = (tw_writer){0};
}
