#include "folders.h"

#include <cpl_string.h>
#include <gdal_alg.h>
#include <gdal_utils.h>

#include "base/files.h"
#include "cli/options.h"
#include "text/words.h"

bool try_triwarp(tw_error *error, const char *format, ...)
{
    char line[2048] = "-q -j 1 ";
    va_list arguments;
    va_start(arguments, format);
    CPLvsnprintf(line + strlen(line), sizeof line - strlen(line), format, arguments);
    va_end(arguments);
    char **words = NULL;
    cli_request request = {0};
    *error = (tw_error){0};
    const bool ok = tw_words_split(line, &words, error) &&
                    cli_request_parse(&request, words, error) &&
                    request.command->run(&request, error);
    cli_request_free(&request);
    CSLDestroy(words);
    return ok;
}

/* FNV-1a. */
static void digest_bytes(uint64_t *digest, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        *digest = (*digest ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
}

static void digest_text(uint64_t *digest, const char *text)
{
    digest_bytes(digest, text, strlen(text) + 1);
}

char **snapshot(const char *folder)
{
    char **names = VSIReadDirRecursive(folder), **entries = NULL;
    for (char **name = names; name && *name; name++) {
        GByte *bytes = NULL;
        vsi_l_offset size = 0;
        const char *path = CPLFormFilename(folder, *name, NULL);
        if (!tw_is_folder(path))
            assert_true(VSIIngestFile(NULL, path, &bytes, &size, -1));
        uint64_t digest = 1;
        digest_bytes(&digest, bytes, size);
        entries = CSLAddNameValue(entries, *name, CPLSPrintf("%llx", (unsigned long long)digest));
        VSIFree(bytes);
    }
    CSLDestroy(names);
    return entries;
}

const char *first_difference(CSLConstList before, CSLConstList after)
{
    for (CSLConstList entry = before; entry && *entry; entry++)
        if (CSLFindStringCaseSensitive(after, *entry) < 0)
            return *entry;
    for (CSLConstList entry = after; entry && *entry; entry++)
        if (CSLFindStringCaseSensitive(before, *entry) < 0)
            return *entry;
    return NULL;
}

static void digest_crs(uint64_t *digest, OGRSpatialReferenceH crs)
{
    char *wkt = NULL;
    if (crs && OSRExportToWkt(crs, &wkt) == OGRERR_NONE)
        digest_text(digest, wkt);
    CPLFree(wkt);
}

static void digest_layer(uint64_t *digest, OGRLayerH layer)
{
    digest_text(digest, CPLSPrintf("%s " CPL_FRMT_GIB, OGR_L_GetName(layer),
                                   OGR_L_GetFeatureCount(layer, TRUE)));
    digest_crs(digest, OGR_L_GetSpatialRef(layer));
    OGR_L_ResetReading(layer);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
        for (int i = 0; i < OGR_F_GetFieldCount(feature); i++)
            digest_text(digest, OGR_F_GetFieldAsString(feature, i));
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        const size_t size = geometry ? OGR_G_WkbSizeEx(geometry) : 0;
        unsigned char *wkb = CPLCalloc(size + 1, 1);
        if (geometry)
            OGR_G_ExportToIsoWkb(geometry, wkbNDR, wkb);
        digest_bytes(digest, wkb, size);
        CPLFree(wkb);
        OGR_F_Destroy(feature);
    }
}

uint64_t reading_of(const char *path)
{
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_RASTER | GDAL_OF_VECTOR, NULL, NULL, NULL);
    if (!dataset)
        return 0;
    uint64_t digest = 1;
    double geotransform[6] = {0};
    GDALGetGeoTransform(dataset, geotransform);
    digest_bytes(&digest, geotransform, sizeof geotransform);
    digest_crs(&digest, GDALGetSpatialRef(dataset));
    for (int i = 1; i <= GDALGetRasterCount(dataset); i++) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, i);
        const int width = GDALGetRasterXSize(dataset), height = GDALGetRasterYSize(dataset);
        const int facts[] = {width, height, GDALGetOverviewCount(band),
                             GDALChecksumImage(band, 0, 0, width, height)};
        digest_bytes(&digest, facts, sizeof facts);
    }
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++)
        digest_layer(&digest, GDALDatasetGetLayer(dataset, i));
    const char *inner =
        CSLFetchNameValue(GDALGetMetadata(dataset, "SUBDATASETS"), "SUBDATASET_1_NAME");
    const uint64_t inner_reading = inner ? reading_of(inner) : 0;
    digest_bytes(&digest, &inner_reading, sizeof inner_reading);
    GDALClose(dataset);
    return digest;
}

void ogr2ogr(const char *destination, const char *source, const char *options)
{
    char **words = CSLTokenizeString(options);
    GDALVectorTranslateOptions *parsed = GDALVectorTranslateOptionsNew(words, NULL);
    GDALDatasetH from = GDALOpenEx(source, GDAL_OF_VECTOR, NULL, NULL, NULL);
    GDALDatasetH to = GDALVectorTranslate(destination, NULL, 1, &from, parsed, NULL);
    if (!to)
        fail_msg("ogr2ogr %s: %s", destination, CPLGetLastErrorMsg());
    GDALClose(to);
    GDALClose(from);
    GDALVectorTranslateOptionsFree(parsed);
    CSLDestroy(words);
}

void gdal_translate(const char *destination, const char *source, const char *options)
{
    char **words = CSLTokenizeString(options);
    GDALTranslateOptions *parsed = GDALTranslateOptionsNew(words, NULL);
    GDALDatasetH from = GDALOpen(source, GA_ReadOnly);
    GDALDatasetH to = GDALTranslate(destination, from, parsed, NULL);
    if (!to)
        fail_msg("gdal_translate %s: %s", destination, CPLGetLastErrorMsg());
    GDALClose(to);
    GDALClose(from);
    GDALTranslateOptionsFree(parsed);
    CSLDestroy(words);
}

void reset_folder(const char *to, const char *from)
{
    tw_remove_tree(to);
    assert_true(from ? tw_copy_tree(from, to, NULL) : tw_make_folder(to, NULL));
}
