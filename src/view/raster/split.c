#include "view/raster/split.h"

#include <cpl_minixml.h>
#include <cpl_string.h>

#include "base/array.h"
#include "view/raster/bands.h"

enum {
    MOST_PIECES = 100 * 1000
};

static bool divide(tw_split *split, const tw_grid *grid, int side, const char *folder,
                   tw_error *error)
{
    side = (side + TW_TILE - 1) / TW_TILE * TW_TILE;
    if (ceil((double)grid->width / side) * ceil((double)grid->height / side) > MOST_PIECES)
        return tw_fail(error, TW_ERROR_LIMIT,
                       "that would be more than %d tiles; choose a larger -tile", MOST_PIECES);
    for (int y = 0; y < grid->height; y += side)
        for (int x = 0; x < grid->width; x += side) {
            split->pieces = tw_grow(split->pieces, split->count, sizeof *split->pieces);
            split->pieces[split->count++] =
                (tw_piece){{x, y, MIN(side, grid->width - x), MIN(side, grid->height - y)},
                           tw_format("%s/%03d_%03d.tif", folder, y / side, x / side)};
        }
    return true;
}

static void add_rectangle(CPLXMLNode *source, const char *name, tw_patch patch)
{
    CPLXMLNode *node = CPLCreateXMLNode(source, CXT_Element, name);
    CPLAddXMLAttributeAndValue(node, "xOff", CPLSPrintf("%d", patch.x));
    CPLAddXMLAttributeAndValue(node, "yOff", CPLSPrintf("%d", patch.y));
    CPLAddXMLAttributeAndValue(node, "xSize", CPLSPrintf("%d", patch.width));
    CPLAddXMLAttributeAndValue(node, "ySize", CPLSPrintf("%d", patch.height));
}

/* GDAL's own calls for this need the files to exist. */
static void add_sources(CPLXMLNode *band, const tw_split *split, const char *number)
{
    CPLXMLNode *last = band->psChild;
    while (last->psNext)
        last = last->psNext;
    for (const tw_piece *piece = split->pieces; piece < split->pieces + split->count; piece++) {
        last = last->psNext = CPLCreateXMLNode(NULL, CXT_Element, "SimpleSource");
        CPLAddXMLAttributeAndValue(CPLCreateXMLElementAndValue(last, "SourceFilename", piece->name),
                                   "relativeToVRT", "1");
        CPLCreateXMLElementAndValue(last, "SourceBand", number);
        add_rectangle(last, "SrcRect", (tw_patch){0, 0, piece->patch.width, piece->patch.height});
        add_rectangle(last, "DstRect", piece->patch);
    }
}

static char *join(const tw_split *split, const tw_warp_plan *plan, const tw_bands *bands,
                  const tw_output_crs *record, const char *definition)
{
    const tw_grid *grid = &plan->grid;
    GDALDatasetH empty = GDALCreate(GDALGetDriverByName("VRT"), "", grid->width, grid->height,
                                    bands->count + bands->has_alpha, bands->type, NULL);
    GDALSetGeoTransform(
        empty, (double[]){grid->corner.x, grid->step.x, 0, grid->corner.y, 0, -grid->step.y});
    GDALSetSpatialRef(empty, record->crs);
    GDALSetMetadataItem(empty, TW_DEFINITION_ITEM, definition, NULL);
    tw_bands_describe(bands, plan, empty);
    if (bands->has_mask)
        GDALCreateDatasetMaskBand(empty, GMF_PER_DATASET);
    CPLXMLNode *root = CPLParseXMLString(GDALGetMetadata(empty, "xml:VRT")[0]);
    GDALClose(empty);
    for (CPLXMLNode *node = root->psChild; node; node = node->psNext) {
        if (EQUAL(node->pszValue, "VRTRasterBand"))
            add_sources(node, split, CPLGetXMLValue(node, "band", ""));
        else if (EQUAL(node->pszValue, "MaskBand"))
            add_sources(CPLGetXMLNode(node, "VRTRasterBand"), split, "mask,1");
    }
    char *text = CPLSerializeXMLTree(root);
    CPLDestroyXMLNode(root);
    return text;
}

bool tw_split_plan(tw_split *split, const tw_job *job, tw_target *target, int side,
                   const char *folder, tw_error *error)
{
    tw_sources sources;
    tw_warp_plan plan = {0};
    tw_bands bands = {0};
    bool ok = tw_sources_open(&sources, job, error);
    for (size_t i = 0; ok && i < sources.count; i++)
        if (GDALGetRasterCount(sources.items[i].dataset) == 0)
            ok = tw_fail(error, TW_ERROR_ARGUMENT, "split is for rasters, and %s has no bands",
                         sources.items[i].name);
    ok = ok && tw_warp_plan_open(&plan, job, target, sources.items, sources.count, error) &&
         tw_bands_choose(&bands, &plan, GDALGetDriverByName("GTiff"), error) &&
         divide(split, &plan.grid, side, folder, error);
    const tw_output_crs *record =
        ok ? tw_target_crs(target, plan.inputs->mapping.projection, error) : NULL;
    if (record)
        split->vrt =
            join(split, &plan, &bands, record, tw_projection_definition(target->projection));
    tw_bands_free(&bands);
    tw_warp_plan_close(&plan);
    tw_sources_close(&sources);
    return record != NULL;
}

void tw_split_free(tw_split *split)
{
    for (size_t i = 0; i < split->count; i++)
        CPLFree(split->pieces[i].name);
    CPLFree(split->pieces);
    CPLFree(split->vrt);
    *split = (tw_split){0};
}
