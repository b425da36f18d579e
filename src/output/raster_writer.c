#include "output/raster_writer.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/gdal_scope.h"
#include "base/strings.h"
#include "output/formats.h"

/* Bytes. As GDAL does, we ask about free space only for a file that is larger. */
static const double LARGE_FILE = 1e9;

bool tw_is_tiled_like_ours(const tw_raster_layout *layout)
{
    CSLConstList options = layout->creation_options;
    const tw_digits size = tw_number_text(layout->tile_size);
    return tw_driver_is(layout->driver, "GTiff") && CSLFetchBoolean(options, "TILED", TRUE) &&
           EQUAL(CSLFetchNameValueDef(options, "BLOCKXSIZE", size.chars), size.chars) &&
           EQUAL(CSLFetchNameValueDef(options, "BLOCKYSIZE", size.chars), size.chars);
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
        return CSLMerge(options, writer->file.options);
    options = CSLSetNameValue(options, "SPARSE_OK", "YES");
    options = CSLSetNameValue(options, "INTERLEAVE", layout->band_count > 4 ? "BAND" : "PIXEL");
    return CSLSetNameValue(options, "BIGTIFF", "YES");
}

/* Lets the staging name the system's cause of a failure. */
static bool explained(const tw_writer *writer, bool ok, tw_error *error)
{
    if (!ok)
        tw_staging_explain(&writer->file.staging, error);
    return ok;
}

static bool fail_writing(const tw_writer *writer, tw_error *error)
{
    return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", writer->layout.destination);
}

/* GDAL makes this check too, but cannot see through a staged path. */
static bool check_free_space(const tw_writer *writer, tw_error *error)
{
    const tw_raster_layout *layout = &writer->layout;
    CSLConstList options = writer->file.options;
    const double bytes = (double)layout->grid.width * layout->grid.height * layout->band_count *
                         GDALGetDataTypeSizeBytes(layout->type);
    if (!writer->direct || bytes < LARGE_FILE || CSLFetchBoolean(options, "SPARSE_OK", FALSE) ||
        !EQUAL(CSLFetchNameValueDef(options, "COMPRESS", "NONE"), "NONE") ||
        !CPLTestBoolean(CPLGetConfigOption("CHECK_DISK_FREE_SPACE", "YES")))
        return true;
    const double space = (double)VSIGetDiskFreeSpace(tw_unwatched(writer->file.staging.folder));
    return space < 0 || bytes <= space ||
           tw_fail(error, TW_ERROR_OUTPUT,
                   "%s would take %.1f GB, and only %.1f GB is free; raise -tr, or add "
                   "-co COMPRESS=DEFLATE",
                   layout->destination, bytes / 1e9, space / 1e9);
}

static bool create_dataset(tw_writer *writer, tw_error *error)
{
    const tw_raster_layout *layout = &writer->layout;
    const tw_staging *staging = &writer->file.staging;
    char *path =
        writer->direct ? CPLStrdup(staging->staged) : tw_format("%s/tiles.tif", staging->folder);
    char **options = tiff_options(writer);
    CPLErrorReset();
    writer->dataset = GDALCreate(GDALGetDriverByName("GTiff"), path, layout->grid.width,
                                 layout->grid.height, layout->band_count, layout->type, options);
    CSLDestroy(options);
    CPLFree(path);
    OGRSpatialReferenceH crs = tw_raster_file_crs(&writer->file);
    if (!writer->dataset || !tw_grid_describe(&layout->grid, writer->dataset) ||
        (crs && GDALSetSpatialRef(writer->dataset, crs) != CE_None))
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot create %s", layout->destination);
    if (layout->definition)
        GDALSetMetadataItem(writer->dataset, TW_DEFINITION_ITEM, layout->definition, NULL);
    return true;
}

bool tw_writer_open(tw_writer *writer, const tw_raster_layout *layout, tw_error *error)
{
    *writer = (tw_writer){.layout = *layout};
    if (!tw_raster_file_open(&writer->file, layout, error))
        return explained(writer, false, error);
    writer->direct = tw_is_tiled_like_ours(layout) && !writer->file.staging.options.update;
    return explained(writer, check_free_space(writer, error) && create_dataset(writer, error),
                     error);
}

/* Making the mask fixes the file's header, so it waits until the caller has described the bands. */
static bool ensure_mask(tw_writer *writer)
{
    if (!writer->layout.has_mask || writer->mask)
        return true;
    char *saved = tw_config_set(TW_INTERNAL_MASK_OPTION, "YES");
    const bool ok = GDALCreateDatasetMaskBand(writer->dataset, GMF_PER_DATASET) == CE_None;
    tw_config_restore(TW_INTERNAL_MASK_OPTION, saved);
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
    if (!ok || CPLGetLastErrorType() >= CE_Failure)
        return explained(writer, fail_writing(writer, error), error);
    return tw_staging_verify(&writer->file.staging, error);
}

static bool report_copying(void *user, double fraction)
{
    const tw_writer *writer = user;
    const double start = tw_writer_share(writer);
    return tw_progress(writer->layout.feedback, start + (1 - start) * fraction, NULL);
}

static bool copy_to_format(tw_writer *writer, tw_error *error)
{
    CPLErrorReset();
    GDALFlushCache(writer->dataset);
    if (CPLGetLastErrorType() >= CE_Failure)
        return fail_writing(writer, error);
    const tw_feedback progress = {.progress = report_copying, .user = writer};
    return tw_raster_file_copy(&writer->file, writer->dataset, &progress, error);
}

bool tw_writer_commit(tw_writer *writer, tw_error *error)
{
    const bool ok = (ensure_mask(writer) || fail_writing(writer, error)) &&
                    (writer->direct || copy_to_format(writer, error)) &&
                    tw_close_written(&writer->dataset, writer->layout.destination, error) &&
                    tw_raster_file_commit(&writer->file, error);
    return explained(writer, ok, error);
}

void tw_writer_close(tw_writer *writer)
{
    /* In closing, GDAL would write nodata to every tile that an abandoned file still lacks. */
    for (int band = 1; writer->dataset && band <= writer->layout.band_count; band++)
        GDALDeleteRasterNoDataValue(GDALGetRasterBand(writer->dataset, band));
    if (writer->dataset)
        GDALClose(writer->dataset);
    tw_raster_file_close(&writer->file);
    *writer = (tw_writer){0};
}
