#include "output/formats.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"

static bool can_write(GDALDriverH driver, bool raster)
{
    return tw_driver_has(driver, raster ? GDAL_DCAP_RASTER : GDAL_DCAP_VECTOR) &&
           !tw_driver_is(driver, "MEM Memory") &&
           (tw_driver_has(driver, GDAL_DCAP_CREATE) ||
            (raster && tw_driver_has(driver, GDAL_DCAP_CREATECOPY)));
}

static GDALDriverH driver_by_name(const char *format, bool raster, tw_error *error)
{
    GDALDriverH named = GDALGetDriverByName(format);
    if (named && can_write(named, raster))
        return named;
    tw_suggestion suggestion = {.typed = format};
    for (int i = 0; i < GDALGetDriverCount(); i++)
        if (can_write(GDALGetDriver(i), raster))
            tw_suggestion_offer(&suggestion, GDALGetDriverShortName(GDALGetDriver(i)));
    if (named)
        tw_error_set(error, TW_ERROR_ARGUMENT, "%s cannot be written in the format %s; try -of %s",
                     raster ? "rasters" : "vectors", format, raster ? "GTiff" : "GPKG");
    else
        tw_error_set(error, TW_ERROR_ARGUMENT, "unknown format '%s'; did you mean '%s'?", format,
                     suggestion.nearest);
    return NULL;
}

/* Extensions that their drivers do not list, or that an earlier driver claims. */
static const struct {
    const char *extension, *raster, *vector;
} usual_drivers[] = {
    {"nc", "netCDF", "netCDF"},
    {"kmz", "KMLSUPEROVERLAY", "LIBKML"},
    {"zarr", "Zarr", NULL},
    {"mbtiles", "MBTiles", "MBTiles"},
};

static GDALDriverH driver_by_extension(const char *extension, bool raster)
{
    for (size_t i = 0; i < TW_COUNT(usual_drivers); i++) {
        const char *name = raster ? usual_drivers[i].raster : usual_drivers[i].vector;
        if (name && EQUAL(extension, usual_drivers[i].extension) && GDALGetDriverByName(name))
            return GDALGetDriverByName(name);
    }
    for (int i = 0; i < GDALGetDriverCount(); i++) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *extensions = GDALGetMetadataItem(driver, GDAL_DMD_EXTENSIONS, NULL);
        if (extensions && tw_words_contain(extensions, extension) && can_write(driver, raster))
            return driver;
    }
    return NULL;
}

GDALDriverH tw_choose_driver(const char *format, const char *destination, bool raster,
                             tw_error *error)
{
    if (format)
        return driver_by_name(format, raster, error);
    char extension[32];
    const bool is_gzipped = EQUAL(tw_extension(destination), "gz");
    CPLStrlcpy(extension, tw_extension(is_gzipped ? CPLGetBasename(destination) : destination),
               sizeof extension);
    CPLStrlwr(extension);
    if (!*extension && !raster && tw_is_standard_stream(destination))
        return GDALGetDriverByName("GeoJSON");
    if (!raster && EQUAL(extension, "zip") &&
        !EQUAL(tw_extension(CPLGetBasename(destination)), "shp")) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "%s does not say what it holds; end it in .shp.zip for Shapefiles, or name a "
                     "file in it, as in /vsizip/FILE.zip/NAME.gpkg",
                     destination);
        return NULL;
    }
    if (!*extension || (!raster && EQUAL(extension, "zip")))
        return GDALGetDriverByName(raster ? "GTiff" : "ESRI Shapefile");
    GDALDriverH driver = driver_by_extension(extension, raster);
    if (!driver)
        tw_error_set(
            error, TW_ERROR_ARGUMENT,
            "the source is %s, and no %s format that can be written has the extension .%s; "
            "name the destination %s, or use -of",
            raster ? "a raster" : "vectors", raster ? "raster" : "vector", extension,
            raster ? ".tif" : ".gpkg");
    return driver;
}

bool tw_close_written(GDALDatasetH *dataset, const char *destination, tw_error *error)
{
    if (!*dataset)
        return true;
    CPLErrorReset();
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 7, 0)
    const bool closed = GDALClose(*dataset) == CE_None;
#else
    const bool closed = true;
    GDALClose(*dataset);
#endif
    *dataset = NULL;
    return (closed && CPLGetLastErrorType() < CE_Failure) ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", destination);
}
