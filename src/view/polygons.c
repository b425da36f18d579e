#include "view/polygons.h"

#include <string.h>

#include <ogr_api.h>

#include "geometry/overlay.h"
#include "geometry/shapes.h"
#include "geometry/unproject.h"
#include "view/georeference.h"
#include "view/vector/features.h"

typedef struct {
    tw_source source;
    const tw_projection *target;
    double tolerance;
    tw_paths *out;
} polygon_reader;

bool tw_same_plane(const tw_projection *a, const tw_projection *b)
{
    if (tw_projection_crs_is_exact(a) && tw_projection_crs_is_exact(b))
        return OSRIsSame(tw_projection_crs(a), tw_projection_crs(b));
    return strcmp(tw_projection_definition(a), tw_projection_definition(b)) == 0;
}

/* With no `projection`, coordinates stay as they are. */
static bool read_layer(const polygon_reader *reader, OGRLayerH layer,
                       const tw_projection *projection, tw_error *error)
{
    tw_unprojector *unprojector =
        projection ? tw_unprojector_create(projection, reader->target, TW_EDGES_LINEAR,
                                           reader->tolerance, error)
                   : NULL;
    bool ok = unprojector || !projection;
    OGRFeatureH feature = NULL;
    while (ok && (ok = tw_read_feature(&reader->source, layer, &feature, error)) && feature) {
        tw_paths polygons = {0};
        ok = tw_shape_gather(OGR_F_GetGeometryRef(feature), TW_POLYGONS, &polygons, error) &&
             (!unprojector ||
              tw_unproject(unprojector, TW_POLYGONS, &polygons, &(tw_outcome){0}, error)) &&
             tw_polygons_ensure_valid(&polygons, NULL, error);
        tw_paths_copy_all(reader->out, &polygons, 0);
        tw_paths_free(&polygons);
        OGR_F_Destroy(feature);
    }
    tw_unprojector_destroy(unprojector);
    return ok;
}

static bool check_found(const tw_paths *polygons, const char *path, const char *where,
                        tw_error *error)
{
    if (polygons->count == 0)
        return tw_fail(error, TW_ERROR_INPUT, "%s has no polygons%s%s, so the region is empty",
                       path, where ? " where " : "", where ? where : "");
    return tw_paths_check(polygons, error);
}

bool tw_read_polygons(const char *path, const char *where, const tw_projection *target,
                      double tolerance, const tw_feedback *feedback, tw_paths *out, tw_error *error)
{
    polygon_reader reader = {.target = target, .tolerance = tolerance, .out = out};
    bool ok =
        tw_source_open(&reader.source, path, &(tw_source_options){.feedback = feedback}, error);
    for (int i = 0; ok && i < GDALDatasetGetLayerCount(reader.source.dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(reader.source.dataset, i);
        if (OGR_L_GetGeomType(layer) == wkbNone)
            continue;
        tw_projection *projection = tw_filter_layer(layer, where, error)
                                        ? tw_layer_projection(&reader.source, layer, 0, error)
                                        : NULL;
        ok = projection && read_layer(&reader, layer, projection, error);
        tw_projection_destroy(projection);
    }
    tw_source_close(&reader.source);
    return ok && check_found(out, path, where, error);
}

static OGRLayerH named_layer(const tw_source *source, const char *name, tw_error *error)
{
    OGRLayerH layer = GDALDatasetGetLayerByName(source->dataset, name);
    tw_suggestion suggestion = {.typed = name};
    for (int i = 0; !layer && i < GDALDatasetGetLayerCount(source->dataset); i++)
        tw_suggestion_offer(&suggestion, OGR_L_GetName(GDALDatasetGetLayer(source->dataset, i)));
    if (!layer)
        tw_error_set(error, TW_ERROR_ARGUMENT, "%s has no layer '%s' for -cl; did you mean '%s'?",
                     source->name, name, suggestion.nearest);
    return layer;
}

static OGRLayerH first_layer(const tw_source *source, tw_error *error)
{
    OGRLayerH first = NULL;
    int count = 0;
    for (int i = GDALDatasetGetLayerCount(source->dataset) - 1; i >= 0; i--) {
        OGRLayerH layer = GDALDatasetGetLayer(source->dataset, i);
        if (OGR_L_GetGeomType(layer) != wkbNone) {
            first = layer;
            count++;
        }
    }
    if (!first)
        tw_error_set(error, TW_ERROR_INPUT, "%s has no polygons, so the region is empty",
                     source->name);
    else if (count > 1)
        tw_warn(source->options.feedback,
                "%s has %d layers, and the cutline is the first, %s (-cl chooses another)",
                source->name, count, OGR_L_GetName(first));
    return first;
}

static OGRLayerH query_layer(const tw_source *source, const char *sql, tw_error *error)
{
    CPLErrorReset();
    OGRLayerH layer = GDALDatasetExecuteSQL(source->dataset, sql, NULL, NULL);
    if (!layer)
        tw_error_set_gdal(error, TW_ERROR_ARGUMENT, "-csql \"%s\" gives no features of %s", sql,
                          source->name);
    return layer;
}

static bool read_cutline_layer(const polygon_reader *reader, OGRLayerH layer, bool *is_planar,
                               tw_error *error)
{
    if (OGR_L_GetGeomType(layer) == wkbNone)
        return true;
    tw_error failure = {0};
    tw_projection *own = tw_layer_projection(&reader->source, layer, 0, &failure);
    if (!own && OGR_L_GetSpatialRef(layer))
        return tw_fail(error, failure.status, "%s", failure.message);
    /* As gdalwarp does. */
    if (!own)
        tw_warn(reader->source.options.feedback,
                "%s has no CRS, and is not in degrees; taking it to be in that of the output",
                reader->source.name);
    const tw_projection *projection = own ? own : reader->target;
    const bool stays = is_planar && tw_same_plane(projection, reader->target);
    if (is_planar)
        *is_planar = stays;
    const bool ok = read_layer(reader, layer, stays ? NULL : projection, error);
    tw_projection_destroy(own);
    return ok;
}

bool tw_read_cutline(const tw_extent_options *options, const tw_projection *target,
                     double tolerance, const tw_feedback *feedback, tw_paths *out, bool *is_planar,
                     tw_error *error)
{
    polygon_reader reader = {.target = target, .tolerance = tolerance, .out = out};
    const tw_source *source = &reader.source;
    OGRLayerH layer = NULL;
    if (tw_source_open(&reader.source, options->cutline, &(tw_source_options){.feedback = feedback},
                       error)) {
        if (options->cutline_sql)
            layer = query_layer(source, options->cutline_sql, error);
        else if (options->cutline_layer)
            layer = named_layer(source, options->cutline_layer, error);
        else
            layer = first_layer(source, error);
    }
    const bool ok = layer && tw_filter_layer(layer, options->cutline_where, error) &&
                    read_cutline_layer(&reader, layer, is_planar, error);
    if (layer && options->cutline_sql)
        GDALDatasetReleaseResultSet(source->dataset, layer);
    tw_source_close(&reader.source);
    return ok && check_found(out, options->cutline, options->cutline_where, error);
}
