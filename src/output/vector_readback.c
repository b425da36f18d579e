#include "output/vector_readback.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "crs/same_map.h"
#include "view/vector/edit.h"

/* Of the data's diagonal. Formats round coordinates, but none that is sound moves them so far. */
static const double MOVED_SHARE = 1e-4;

/* The least that counts as moved, as a share of a coordinate: a few times a float's rounding. */
static const double MOVED_ROUNDING = 1e-6;

typedef struct {
    size_t feature_count;
    tw_box bounds;
    OGRSpatialReferenceH crs; /* of the first layer with geometry; the dataset's own */
} contents;

bool tw_needs_reading_back(GDALDriverH driver)
{
    return !tw_driver_is(driver, "GPKG SQLite FlatGeobuf ESRI_Shapefile GeoJSON GeoJSONSeq CSV KML "
                                 "LIBKML OpenFileGDB PostgreSQL PGDUMP MVT MBTiles Parquet Arrow");
}

static contents read_contents(GDALDatasetH dataset)
{
    contents found = {.bounds = TW_EMPTY_BOX};
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
            tw_add_envelope(&found.bounds, OGR_F_GetGeometryRef(feature));
            found.feature_count++;
            OGR_F_Destroy(feature);
        }
        if (!found.crs)
            found.crs = OGR_L_GetSpatialRef(layer);
    }
    return found;
}

static bool is_same_crs(OGRSpatialReferenceH a, OGRSpatialReferenceH b)
{
    const tw_projection_options options = {.role = TW_ROLE_SOURCE};
    if (OSRIsSame(a, b))
        return true;
    tw_projection *first = tw_projection_from_crs(a, options, NULL);
    tw_projection *second = tw_projection_from_crs(b, options, NULL);
    const bool same = first && second && tw_is_same_map(first, second);
    tw_projection_destroy(first);
    tw_projection_destroy(second);
    return same;
}

static bool has_moved(tw_box written, tw_box found)
{
    const double reach = fmax(fmax(fabs(written.min_x), fabs(written.max_x)),
                              fmax(fabs(written.min_y), fabs(written.max_y)));
    const double slack =
        MOVED_SHARE * hypot(written.max_x - written.min_x, written.max_y - written.min_y) +
        MOVED_ROUNDING * reach;
    return !tw_box_covers(tw_box_grown(written, slack, slack), found) ||
           !tw_box_covers(tw_box_grown(found, slack, slack), written);
}

static void compare(const char *format, contents found, tw_written_layer *layers, size_t count,
                    const tw_feedback *feedback)
{
    contents written = {.bounds = TW_EMPTY_BOX};
    tw_written_layer *first = NULL;
    for (tw_written_layer *layer = layers; layer < layers + count; layer++) {
        written.feature_count += layer->feature_count;
        written.bounds = tw_box_union(written.bounds, layer->bounds);
        if (!first && layer->has_geometry)
            first = layer;
    }
    if (found.feature_count < written.feature_count)
        tw_warn(feedback, "%s gives back only %zu of the %zu features", format, found.feature_count,
                written.feature_count);
    if (!first || tw_box_is_empty(written.bounds) || found.feature_count == 0)
        return;
    if (tw_box_is_empty(found.bounds)) {
        tw_warn(feedback, "%s has no place for geometry, so only the fields are kept", format);
        first->needs_prj = false;
        return;
    }
    /* A format with a CRS of its own converts the coordinates to it. */
    const bool has_crs = found.crs && !OSRIsLocal(found.crs);
    const bool crs_differs = has_crs && first->crs && !is_same_crs(found.crs, first->crs);
    const bool moved = has_moved(written.bounds, found.bounds);
    if (crs_differs && !moved)
        tw_warn(feedback,
                "%s records another CRS than the data's, so programs may misplace it; a GeoPackage "
                "(.gpkg) keeps it",
                format);
    else if (moved && !crs_differs)
        tw_warn(feedback, "%s does not keep the coordinates as they are; a GeoPackage (.gpkg) does",
                format);
    if (!has_crs && first->wkt && !first->needs_prj) {
        tw_warn(feedback, "%s cannot record this projection, so it goes in a .prj file beside it",
                format);
        first->needs_prj = true;
    }
}

void tw_read_layers_back(const tw_destination *destination, tw_written_layer *layers, size_t count,
                         const tw_feedback *feedback)
{
    const char *staged = destination->staging.staged;
    if (!staged || destination->existed || !tw_needs_reading_back(destination->driver))
        return;
    const char *format = GDALGetDriverShortName(destination->driver);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    GDALDatasetH dataset = GDALOpenEx(staged, GDAL_OF_VECTOR, NULL,
                                      (const char *const[]){"@WRITE_GFS=NO", NULL}, NULL);
    if (dataset) {
        compare(format, read_contents(dataset), layers, count, feedback);
        GDALClose(dataset);
    } else {
        tw_warn(feedback, "GDAL writes %s but does not read this output back, so it is unchecked",
                format);
    }
    CPLPopErrorHandler();
}
