#include "output/raster_crs_repair.h"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <jansson.h>

#include "base/drivers.h"
#include "base/files.h"
#include "base/strings.h"

enum {
    MOST_HEADER_BYTES = 64 << 20,
    ENVI_CRS_LIMIT = 9000 /* characters: GDAL reads lines of up to 10,000 */
};

/* NULL if it cannot be read. */
static char *read_text(const char *path)
{
    GByte *bytes = NULL;
    return path && VSIIngestFile(NULL, path, &bytes, NULL, MOST_HEADER_BYTES) ? (char *)bytes
                                                                              : NULL;
}

static void repair_envi(const char *path, const tw_output_crs *crs)
{
    static const char key[] = "coordinate system string";
    char *header = tw_find_sidecar(path, "hdr");
    if (!header)
        header = tw_format("%s.hdr", path);
    char *old = read_text(header);
    tw_output_crs short_crs = {0};
    if (old && tw_output_crs_shorten(&short_crs, crs, ENVI_CRS_LIMIT, NULL)) {
        char **lines = CSLTokenizeString2(old, "\n", 0);
        tw_text text = {0};
        for (char **line = lines; *line; line++)
            if (!STARTS_WITH(*line, key))
                tw_text_add(&text, "%s\n", *line);
        tw_text_add(&text, "%s = {%s}\n", key, short_crs.wkt);
        tw_write_file(header, text.chars, NULL);
        CPLFree(text.chars);
        CSLDestroy(lines);
    }
    tw_output_crs_free(&short_crs);
    CPLFree(old);
    CPLFree(header);
}

/* Returns whether there was any. */
static bool replace_crs_attributes(json_t *object, const char *wkt)
{
    bool found = json_object_get(object, "_CRS") != NULL;
    if (found)
        json_object_set_new(object, "_CRS", json_pack("{ss}", "wkt", wkt));
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        found |= replace_crs_attributes(json_object_iter_value(at), wkt);
    return found;
}

static void repair_json_file(const char *path, const char *wkt)
{
    char *old = read_text(path);
    json_t *root = old ? json_loads(old, 0, NULL) : NULL;
    char *text = replace_crs_attributes(root, wkt) ? json_dumps(root, JSON_INDENT(2)) : NULL;
    if (text)
        tw_write_file(path, text, NULL);
    free(text);
    json_decref(root);
    CPLFree(old);
}

/* The driver writes WKT 2, from which PROJ does not take a pipeline back, but it reads WKT 1. */
static void repair_zarr(const char *folder, const char *wkt)
{
    char **names = VSIReadDirRecursive(folder);
    for (char **name = names; name && *name; name++) {
        if (!tw_words_contain(".zattrs .zmetadata", CPLGetFilename(*name)) &&
            !EQUAL(tw_extension(*name), "json"))
            continue;
        char *path = tw_join_path(folder, *name);
        repair_json_file(path, wkt);
        CPLFree(path);
    }
    CSLDestroy(names);
}

static void remove_element(CPLXMLNode *parent, const char *name)
{
    CPLXMLNode *element = CPLGetXMLNode(parent, name);
    if (element && CPLRemoveXMLChild(parent, element))
        CPLDestroyXMLNode(element);
}

/* Asked to set a CRS, a driver would again write it in its own way. So we edit the XML. */
static void repair_aux_xml(const char *path, const char *wkt, const tw_grid *grid)
{
    char *sidecar = tw_format("%s.aux.xml", path);
    CPLXMLNode *tree = tw_path_exists(sidecar) ? CPLParseXMLFile(sidecar)
                                               : CPLCreateXMLNode(NULL, CXT_Element, "PAMDataset");
    CPLXMLNode *root = tree ? CPLGetXMLNode(tree, "=PAMDataset") : NULL;
    if (root) {
        remove_element(root, "SRS");
        CPLCreateXMLElementAndValue(root, "SRS", wkt);
    }
    if (root && grid) {
        char *numbers = tw_format("%.17g, %.17g, 0, %.17g, 0, %.17g", grid->corner.x, grid->step.x,
                                  grid->corner.y, -grid->step.y);
        CPLSetXMLValue(root, "GeoTransform", numbers);
        CPLFree(numbers);
    }
    if (root)
        CPLSerializeXMLTreeToFile(tree, sidecar);
    CPLDestroyXMLNode(tree);
    CPLFree(sidecar);
}

void tw_repair_raster_crs(const char *path, GDALDriverH driver, const tw_output_crs *crs,
                          const tw_grid *grid)
{
    char *prj = tw_find_sidecar(path, "prj");
    /* These drivers write a .prj in ESRI's dialect, which has no pipelines, but read any WKT. */
    if (prj && tw_driver_is(driver, "AAIGrid EHdr SAGA BT LCP SIGDEM"))
        tw_write_file(prj, crs->wkt, NULL);
    else if (tw_driver_is(driver, "ENVI"))
        repair_envi(path, crs);
    else if (tw_driver_is(driver, "Zarr"))
        repair_zarr(path, crs->wkt);
    else if (!tw_is_folder(path) && !tw_driver_is(driver, "GPKG MBTiles"))
        repair_aux_xml(path, crs->wkt, grid);
    CPLFree(prj);
}
