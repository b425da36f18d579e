#include "view/vector/area.h"

#include <cpl_string.h>

#include "crs/same_map.h"
#include "geometry/overlay.h"
#include "geometry/reproject.h"
#include "geometry/shapes.h"
#include "view/georeference.h"
#include "view/vector/features.h"

static const tw_projection_options as_source = {.role = TW_ROLE_SOURCE};

static void add_box(tw_area *area, const double corners[4])
{
    tw_box box = TW_EMPTY_BOX;
    tw_box_add(&box, corners[0], corners[1]);
    tw_box_add(&box, corners[2], corners[3]);
    tw_paths_add_box(&area->polygons, box);
}

bool tw_area_of_filter(tw_area *area, const tw_vector_options *options, tw_error *error)
{
    if (!options->filter_box.given)
        return true;
    area->option = "-spat";
    add_box(area, options->filter_box.values);
    if (!options->filter_srs)
        return true;
    area->projection = tw_projection_open(options->filter_srs, as_source, error);
    if (!area->projection)
        tw_error_prefix(error, "-spat_srs");
    return area->projection != NULL;
}

static bool add_geometry(tw_area *area, OGRGeometryH geometry, tw_error *error)
{
    tw_paths polygons = {0};
    const bool ok = tw_shape_gather(geometry, TW_POLYGONS, &polygons, error) &&
                    tw_polygons_ensure_valid(&polygons, NULL, error);
    tw_paths_copy_all(&area->polygons, &polygons, 0);
    tw_paths_free(&polygons);
    return ok;
}

static bool read_wkt(tw_area *area, char *wkt, tw_error *error)
{
    OGRGeometryH geometry = NULL;
    if (OGR_G_CreateFromWkt(&wkt, NULL, &geometry) != OGRERR_NONE)
        return tw_fail(error, TW_ERROR_ARGUMENT, "the WKT is not well formed");
    const bool ok = add_geometry(area, geometry, error);
    OGR_G_DestroyGeometry(geometry);
    return ok;
}

static bool read_layer(tw_area *area, const tw_source *source, OGRLayerH layer, const char *where,
                       tw_error *error)
{
    if (OGR_L_GetGeomType(layer) == wkbNone)
        return true;
    bool ok = tw_filter_layer(layer, where, error);
    if (ok && tw_layer_has_crs(source, layer, 0)) {
        area->projection = tw_layer_projection(source, layer, 0, error);
        ok = area->projection != NULL;
    }
    while (ok) {
        OGRFeatureH feature = NULL;
        ok = tw_read_feature(source, layer, &feature, error);
        if (!feature)
            break;
        ok = add_geometry(area, OGR_F_GetGeometryRef(feature), error);
        OGR_F_Destroy(feature);
    }
    return ok;
}

static bool read_file(tw_area *area, const tw_clip_options *clip, const tw_feedback *feedback,
                      tw_error *error)
{
    tw_source source;
    OGRLayerH layer = NULL;
    if (tw_source_open(&source, clip->shape[0], &(tw_source_options){.feedback = feedback}, error))
        layer = clip->sql ? tw_query(&source, clip->sql, NULL, error)
                          : tw_find_layer(&source, 1, clip->layer, error);
    const bool ok = layer && read_layer(area, &source, layer, clip->where, error);
    if (layer && clip->sql)
        GDALDatasetReleaseResultSet(source.dataset, layer);
    tw_source_close(&source);
    return ok;
}

static bool is_wkt(const char *text)
{
    return (STARTS_WITH_CI(text, "POLYGON") || STARTS_WITH_CI(text, "MULTIPOLYGON")) &&
           strchr(text, '(');
}

bool tw_area_of_clip(tw_area *area, const tw_vector_options *options, const tw_clip_options *clip,
                     const tw_feedback *feedback, tw_error *error)
{
    if (!clip->shape)
        return true;
    bool ok = true;
    if (clip->shape[1]) {
        double corners[4] = {0};
        for (size_t i = 0; i < TW_COUNT(corners); i++)
            tw_parse_number(clip->shape[i], &corners[i]);
        add_box(area, corners);
    } else if (EQUAL(clip->shape[0], "spat_extent")) {
        ok = tw_area_of_filter(area, options, error);
    } else if (is_wkt(clip->shape[0])) {
        ok = read_wkt(area, clip->shape[0], error);
    } else {
        ok = read_file(area, clip, feedback, error);
    }
    area->option = clip == &options->source_clip ? "-clipsrc" : "-clipdst";
    ok = ok && tw_polygons_ensure_valid(&area->polygons, NULL, error);
    if (ok && area->polygons.count == 0)
        ok = tw_fail(error, TW_ERROR_INPUT, "there are no polygons, so the area is empty");
    if (!ok)
        tw_error_prefix(error, "%s", area->option);
    return ok;
}

void tw_area_close(tw_area *area)
{
    tw_paths_free(&area->polygons);
    tw_projection_destroy(area->projection);
    *area = (tw_area){0};
}

bool tw_area_place(const tw_area *area, const tw_projection *projection, tw_paths *polygons,
                   tw_error *error)
{
    tw_paths_copy_all(polygons, &area->polygons, 0);
    if (!area->projection || !projection || tw_is_same_map(area->projection, projection))
        return tw_paths_check(polygons, error);
    /* An area may be small, so its edges are followed more closely than a map's. */
    const double tolerance = tw_default_tolerance(projection) / 100;
    tw_projector projector = {0};
    tw_reprojector reprojector = {0};
    const bool ok =
        tw_projector_open(&projector, projection, tolerance, error) &&
        tw_reprojector_open(&reprojector, tw_projection_copy(area->projection, as_source, error),
                            &projector, TW_EMPTY_BOX, TW_EDGES_LINEAR, error) &&
        tw_reproject_paths(&reprojector, TW_POLYGONS, polygons, &(tw_outcome){0}, error);
    tw_reprojector_close(&reprojector);
    tw_projector_close(&projector);
    if (!ok)
        tw_error_prefix(error, "%s", area->option);
    return ok;
}
