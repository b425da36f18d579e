#include "view/encoding.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/files.h"

/* Returns how much was examined: a run that reaches the end may go on in the next block. */
static size_t count_runs(const unsigned char *bytes, size_t size, size_t *utf8, size_t *other)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < size; i++)
        bits |= bytes[i];
    for (size_t at = 0; bits >= 0x80 && at < size; at++) {
        size_t run = 0;
        while (at + run < size && bytes[at + run] >= 0x80)
            run++;
        if (run > 0 && at > 0 && at + run == size)
            return at;
        if (run > 0)
            ++*(CPLIsUTF8((const char *)bytes + at, (int)run) ? utf8 : other);
        at += run;
    }
    return size;
}

/* Counts the first runs of non-ASCII bytes in a .dbf's records that are, and are not, UTF-8. */
static void count_foreign_text(const char *dbf, size_t *utf8, size_t *other)
{
    enum {
        ENOUGH = 200,
        FARTHEST = 256 << 20
    };
    unsigned char bytes[1 << 16];
    VSILFILE *file = dbf ? VSIFOpenL(dbf, "rb") : NULL;
    if (!file)
        return;
    size_t size = VSIFReadL(bytes, 1, 32, file);
    size_t at = size == 32 ? bytes[8] + 256 * (size_t)bytes[9] : FARTHEST;
    while (size > 0 && at < FARTHEST && *utf8 + *other < ENOUGH &&
           VSIFSeekL(file, at, SEEK_SET) == 0) {
        size = VSIFReadL(bytes, 1, sizeof bytes, file);
        at += count_runs(bytes, size, utf8, other);
    }
    VSIFCloseL(file);
}

static const char *declared_encoding(OGRLayerH layer)
{
    const char *from_cpg = GDALGetMetadataItem(layer, "ENCODING_FROM_CPG", "SHAPEFILE");
    return from_cpg ? from_cpg : GDALGetMetadataItem(layer, "ENCODING_FROM_LDID", "SHAPEFILE");
}

const char *tw_shapefile_encoding(GDALDatasetH dataset, const char *path, const char *name,
                                  const tw_feedback *feedback)
{
    /* QGIS sets this option to "", and recodes the files that it opens itself. */
    const char *forced = CPLGetConfigOption("SHAPE_ENCODING", NULL);
    if (!tw_driver_is(GDALGetDatasetDriver(dataset), "ESRI_Shapefile") ||
        GDALDatasetGetLayerCount(dataset) != 1 || (forced && *forced))
        return NULL;
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    /* Writers put 87, "the system's code page", whatever the text is in. */
    const char *language = GDALGetMetadataItem(layer, "LDID_VALUE", "SHAPEFILE");
    if (GDALGetMetadataItem(layer, "CPG_VALUE", "SHAPEFILE") ||
        (language && !EQUAL(language, "87")))
        return forced ? declared_encoding(layer) : NULL;
    char *dbf = tw_find_sidecar(path, "dbf");
    size_t utf8 = 0;
    size_t other = 0;
    count_foreign_text(dbf, &utf8, &other);
    CPLFree(dbf);
    if (utf8 + other == 0)
        return NULL;
    if (other >= utf8 && !language)
        tw_warn(feedback,
                "%s does not name its encoding; taking it as Windows-1252 "
                "(-oo ENCODING=... overrides)",
                name);
    return other >= utf8 ? "CP1252" : "UTF-8";
}
