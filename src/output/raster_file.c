#include "output/raster_file.h"

#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/gdal_scope.h"
#include "base/pipeline.h"
#include "base/strings.h"
#include "output/container.h"
#include "output/formats.h"
#include "output/raster_geotiff.h"
#include "output/raster_netcdf.h"
#include "output/raster_readback.h"
#include "output/upload.h"

static bool check_type(const tw_raster_layout *layout, tw_error *error)
{
    const char *types = GDALGetMetadataItem(layout->driver, GDAL_DMD_CREATIONDATATYPES, NULL);
    /* GDAL 3.6 leaves the 64-bit integers, which it can write, out of these formats' lists. */
    return !types || tw_driver_is(layout->driver, "GTiff COG VRT") ||
           tw_words_contain(types, GDALGetDataTypeName(layout->type)) ||
           tw_fail(error, TW_ERROR_ARGUMENT,
                   "%s cannot hold %s values, only %s; use -ot, or write a GeoTIFF",
                   GDALGetDriverShortName(layout->driver), GDALGetDataTypeName(layout->type),
                   types);
}

/* These drivers copy only a dataset of their own kind, or write to a server, which has no staging.
 */
static bool check_driver(const tw_raster_layout *layout, tw_error *error)
{
    return !tw_driver_is(layout->driver, "WMS WMTS NGW PostGISRaster") ||
           tw_fail(error, TW_ERROR_ARGUMENT,
                   "a raster cannot be warped into the service or database %s; write a GeoTIFF, "
                   "and load that",
                   GDALGetDriverShortName(layout->driver));
}

static char **choose_options(const tw_raster_layout *layout)
{
    char **options = NULL;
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

/* Whether the CRS is one that only its own WKT can describe, in no format's codes. */
static bool needs_wkt(const tw_output_crs *crs)
{
    return crs->is_pipeline || strstr(crs->wkt, "custom_proj4") ||
           STARTS_WITH(crs->wkt, "PROJCRS") ||
           (STARTS_WITH(crs->wkt, "GEOGCRS") && OSRIsDerivedGeographic(crs->crs));
}

/* With these options the COG and GeoPackage drivers reproject, and so need the real CRS. */
static bool is_reprojected_again(const tw_raster_file *file)
{
    return CSLFetchNameValue(file->options, "TARGET_SRS") ||
           !EQUAL(CSLFetchNameValueDef(file->options, "TILING_SCHEME", "CUSTOM"), "CUSTOM");
}

static bool choose_placeholder(tw_raster_file *file, tw_error *error)
{
    const tw_raster_layout *layout = &file->layout;
    const tw_output_crs *crs = layout->record;
    if (tw_driver_is(layout->driver, "GTiff COG") && needs_wkt(crs) &&
        !is_reprojected_again(file)) {
        if (!tw_output_crs_shorten(&file->short_crs, crs, TW_GEOTIFF_CRS_LIMIT, error))
            return false;
        file->placeholder = tw_geotiff_placeholder(file->short_crs.wkt);
        if (!file->placeholder || file->short_crs.kind == TW_CRS_CARTESIAN)
            tw_warn(layout->feedback,
                    "this CRS is too long for a GeoTIFF, so other programs can place %s only "
                    "together with its .aux.xml",
                    layout->destination);
    } else if (tw_driver_is(layout->driver, "netCDF") && !OSRIsGeographic(crs->crs) &&
               (needs_wkt(crs) || crs->kind == TW_CRS_CARTESIAN)) {
        if (!EQUAL(CSLFetchNameValueDef(file->options, "WRITE_LONLAT", "NO"), "NO") &&
            !EQUAL(CSLFetchNameValue(file->options, "WRITE_LONLAT"), "IF_NEEDED"))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "GDAL cannot compute longitudes and latitudes in this projection; leave "
                           "out -co WRITE_LONLAT");
        file->placeholder = tw_netcdf_placeholder(crs->crs);
    }
    return true;
}

bool tw_raster_file_open(tw_raster_file *file, const tw_raster_layout *layout, tw_error *error)
{
    *file = (tw_raster_file){.layout = *layout, .options = choose_options(layout)};
    const tw_output_options options = {.destination = layout->destination,
                                       .driver = layout->driver,
                                       .overwrite = layout->overwrite,
                                       .inputs = layout->inputs};
    if (!check_driver(layout, error) || !check_type(layout, error) ||
        (layout->record && !choose_placeholder(file, error)) ||
        !tw_container_open(&file->staging, &options, &file->options, error))
        return false;
    if (layout->record)
        tw_output_crs_warn(layout->record, layout->feedback);
    return true;
}

OGRSpatialReferenceH tw_raster_file_crs(const tw_raster_file *file)
{
    if (file->placeholder)
        return file->placeholder;
    return file->layout.record ? file->layout.record->crs : NULL;
}

typedef struct {
    const tw_feedback *progress;
    const tw_raster_layout *layout;
    const tw_staging *staging;
    tw_error stop; /* why the copy was stopped */
} copy_state;

static int report_copying(double fraction, const char *message, void *user)
{
    (void)message;
    copy_state *state = user;
    return state->stop.status == TW_OK && tw_staging_verify(state->staging, &state->stop) &&
           tw_progress(state->progress, fraction, &state->stop);
}

/* libnetcdf does its own I/O, and GDAL goes on after reporting that some of it has failed. */
static void CPL_STDCALL watch_messages(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    copy_state *state = CPLGetErrorHandlerUserData();
    const int cause = level == CE_Failure ? tw_netcdf_cause(message) : 0;
    if (level == CE_Warning)
        tw_warn(state->layout->feedback, "%s", message);
    else if (cause != 0 && state->stop.status == TW_OK)
        tw_error_set(&state->stop, TW_ERROR_OUTPUT, "cannot write %s: %s",
                     state->layout->destination, strerror(cause));
}

bool tw_raster_file_copy(tw_raster_file *file, GDALDatasetH source, const tw_feedback *progress,
                         tw_error *error)
{
    const tw_raster_layout *layout = &file->layout;
    copy_state state = {.progress = progress, .layout = layout, .staging = &file->staging};
    file->marks_pixels = GDALGetMaskFlags(GDALGetRasterBand(source, 1)) != GMF_ALL_VALID;
    CPLErrorReset();
    char *saved = tw_config_set(TW_INTERNAL_MASK_OPTION, "YES");
    CPLPushErrorHandlerEx(watch_messages, &state);
    CPLSetCurrentErrorHandlerCatchDebug(FALSE);
    GDALDatasetH copy = GDALCreateCopy(layout->driver, file->staging.staged, source, FALSE,
                                       file->options, report_copying, &state);
    tw_config_restore(TW_INTERNAL_MASK_OPTION, saved);
    const bool ok =
        copy ? tw_close_written(&copy, layout->destination, error)
             : tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", layout->destination);
    CPLPopErrorHandler();
    if (state.stop.status != TW_OK)
        return tw_fail(error, state.stop.status, "%s", state.stop.message);
    return ok;
}

/* The keys hold the short CRS. The long one, with its greater range, goes in the .aux.xml. */
static bool finish_geotiff(const tw_raster_file *file, tw_error *error)
{
    const tw_raster_layout *layout = &file->layout;
    const char *path = file->staging.staged;
    if (!tw_geotiff_replace_placeholder(path, file->short_crs.wkt))
        return tw_fail(error, TW_ERROR_OUTPUT, "cannot write the CRS of %s", layout->destination);
    /* That sidecar would describe the first page, and a stream has none. */
    if (file->staging.options.update || tw_is_stream(layout->destination))
        return true;
    const bool has_keys =
        !EQUAL(CSLFetchNameValueDef(file->options, "PROFILE", "GDALGeoTIFF"), "BASELINE");
    if (has_keys && strcmp(file->short_crs.wkt, layout->record->wkt) == 0)
        return true;
    CPLErrorReset();
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR,
                                      (const char *const[]){"GTiff", NULL}, NULL, NULL);
    if (!dataset)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", layout->destination);
    GDALSetSpatialRef(dataset, layout->record->crs);
    return tw_close_written(&dataset, layout->destination, error);
}

static bool replace_placeholder(const tw_raster_file *file, tw_error *error)
{
    const tw_raster_layout *layout = &file->layout;
    if (!file->placeholder)
        return true;
    if (tw_driver_is(layout->driver, "netCDF"))
        return tw_netcdf_replace_placeholder(file->staging.staged, layout->record->wkt,
                                             layout->destination, error);
    return finish_geotiff(file, error);
}

/* A plain GeoTIFF is known to hold everything, and a later page or array is hard to find. */
static bool needs_reading_back(const tw_raster_file *file)
{
    GDALDriverH driver = file->layout.driver;
    if (tw_driver_is(driver, "GTiff COG"))
        return CSLFetchNameValue(file->options, "PROFILE") && !file->staging.options.update;
    return !tw_driver_is(driver, "VRT") &&
           (!file->staging.options.update || tw_driver_is(driver, "GPKG"));
}

bool tw_raster_file_commit(tw_raster_file *file, tw_error *error)
{
    const tw_raster_layout *layout = &file->layout;
    if (!tw_staging_verify(&file->staging, error) || !replace_placeholder(file, error))
        return false;
    if (needs_reading_back(file)) {
        const tw_readback expected = {.path = file->staging.staged,
                                      .table = CSLFetchNameValue(file->options, "RASTER_TABLE"),
                                      .destination = layout->destination,
                                      .driver = layout->driver,
                                      .is_alone = tw_is_stream(layout->destination),
                                      .has_tiling_scheme = is_reprojected_again(file),
                                      .grid = layout->grid,
                                      .crs = layout->record,
                                      .band_count = layout->band_count,
                                      .type = layout->type,
                                      .marks_pixels = file->marks_pixels};
        tw_read_back(&expected, layout->feedback);
    }
    return tw_progress(layout->feedback, 1, error) && tw_staging_commit(&file->staging, error);
}

void tw_raster_file_close(tw_raster_file *file)
{
    tw_staging_close(&file->staging);
    if (file->placeholder)
        OSRRelease(file->placeholder);
    tw_output_crs_free(&file->short_crs);
    CSLDestroy(file->options);
    *file = (tw_raster_file){0};
}
