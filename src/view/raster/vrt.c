#include "view/raster/vrt.h"

#include <cpl_minixml.h>
#include <cpl_string.h>

static void add_rectangle(CPLXMLNode *source, const char *name, tw_patch patch)
{
    CPLXMLNode *node = CPLCreateXMLNode(source, CXT_Element, name);
    CPLAddXMLAttributeAndValue(node, "xOff", CPLSPrintf("%d", patch.x));
    CPLAddXMLAttributeAndValue(node, "yOff", CPLSPrintf("%d", patch.y));
    CPLAddXMLAttributeAndValue(node, "xSize", CPLSPrintf("%d", patch.width));
    CPLAddXMLAttributeAndValue(node, "ySize", CPLSPrintf("%d", patch.height));
}

/* GDAL's own calls for this need the sources to exist. */
static void add_sources(CPLXMLNode *band, const tw_vrt_source *sources, size_t count,
                        const char *number)
{
    CPLXMLNode *last = band->psChild;
    while (last->psNext)
        last = last->psNext;
    for (const tw_vrt_source *source = sources; source < sources + count; source++) {
        last->psNext = CPLCreateXMLNode(NULL, CXT_Element, "SimpleSource");
        last = last->psNext;
        CPLAddXMLAttributeAndValue(
            CPLCreateXMLElementAndValue(last, "SourceFilename", source->name), "relativeToVRT",
            source->is_relative ? "1" : "0");
        CPLCreateXMLElementAndValue(last, "SourceBand", number);
        add_rectangle(last, "SrcRect", (tw_patch){0, 0, source->patch.width, source->patch.height});
        add_rectangle(last, "DstRect", source->patch);
    }
}

char *tw_vrt_text(const tw_warped_raster *raster, const tw_vrt_source *sources, size_t count)
{
    GDALDatasetH empty =
        GDALCreate(GDALGetDriverByName("VRT"), "", raster->grid.width, raster->grid.height,
                   tw_warped_band_count(raster), raster->bands.type, NULL);
    tw_warped_describe(raster, empty);
    if (raster->bands.has_mask)
        GDALCreateDatasetMaskBand(empty, GMF_PER_DATASET);
    CPLXMLNode *root = CPLParseXMLString(GDALGetMetadata(empty, "xml:VRT")[0]);
    GDALClose(empty);
    for (CPLXMLNode *node = root->psChild; node; node = node->psNext) {
        if (EQUAL(node->pszValue, "VRTRasterBand"))
            add_sources(node, sources, count, CPLGetXMLValue(node, "band", ""));
        else if (EQUAL(node->pszValue, "MaskBand"))
            add_sources(CPLGetXMLNode(node, "VRTRasterBand"), sources, count, "mask,1");
    }
    char *text = CPLSerializeXMLTree(root);
    CPLDestroyXMLNode(root);
    return text;
}
