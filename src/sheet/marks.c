/* Turning a layer's features into marks on the map. */
#include <cpl_string.h>

#include "base/array.h"
#include "geometry/overlay.h"
#include "geometry/reproject.h"
#include "geometry/shapes.h"
#include "sheet/layers.h"
#include "view/extent.h"
#include "view/georeference.h"
#include "view/vector/features.h"

/* Whether an edge only closes a polygon along 180° or a pole, as in Russia and Antarctica. */
static bool is_closure(const tw_projection *source, tw_vertex a, tw_vertex b)
{
    if (!tw_is_plain_geographic(source))
        return false;
    const double half_turn = tw_projection_period(source) / 2,
                 slack = 1e-6 * tw_projection_period(source);
    const bool on_seam = fabs(a.x - b.x) < slack &&
                         fabs(remainder(a.x - half_turn, tw_projection_period(source))) < slack;
    return on_seam || fmin(fabs(a.y), fabs(b.y)) > half_turn / 2 - 10 * slack;
}

static void take_border(const tw_projection *source, const tw_paths *polygons, tw_paths *border)
{
    for (size_t ring = 0; ring < polygons->count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(polygons, ring);
        tw_paths_begin(border, false);
        for (size_t i = 0; i < polygons->paths[ring].count; i++) {
            if (i > 0 && is_closure(source, vertices[i - 1], vertices[i])) {
                tw_paths_end(border, 2);
                tw_paths_begin(border, false);
            }
            tw_paths_add(border, vertices[i]);
        }
        tw_paths_end(border, 2);
    }
}

static char *text_of(OGRFeatureH feature, int field)
{
    const char *text = field >= 0 && OGR_F_IsFieldSetAndNotNull(feature, field)
                           ? OGR_F_GetFieldAsString(feature, field)
                           : "";
    return *text ? CPLStrdup(text) : NULL;
}

static void read_attributes(const tw_layer *layer, OGRFeatureH feature, tw_mark *mark)
{
    mark->label = text_of(feature, layer->label_field);
    mark->category = text_of(feature, layer->colour_field);
    const OGRFieldType type =
        mark->category ? OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, layer->colour_field))
                       : OFTString;
    const bool is_number = type == OFTInteger || type == OFTInteger64 || type == OFTReal;
    mark->value = is_number ? OGR_F_GetFieldAsDouble(feature, layer->colour_field) : NAN;
    mark->rank =
        -hypot(mark->bounds.max_x - mark->bounds.min_x, mark->bounds.max_y - mark->bounds.min_y);
    if (layer->rank_field >= 0 && !OGR_F_IsFieldSetAndNotNull(feature, layer->rank_field))
        mark->rank = INFINITY;
    else if (layer->rank_field >= 0)
        mark->rank = (layer->style.rank_ascends ? 1 : -1) *
                     OGR_F_GetFieldAsDouble(feature, layer->rank_field);
}

static void free_mark(tw_mark *mark)
{
    tw_paths_free(&mark->paths);
    tw_paths_free(&mark->border);
    CPLFree(mark->label);
    CPLFree(mark->category);
}

static bool add_mark(tw_layer *layer, const tw_reprojector *reprojector, double tolerance,
                     OGRFeatureH feature, tw_dimension dimension, tw_error *error)
{
    tw_mark mark = {.dimension = dimension, .colour.alpha = NAN};
    tw_outcome outcome = {0};
    bool ok = tw_shape_gather(OGR_F_GetGeometryRef(feature), dimension, &mark.paths, error);
    if (dimension == TW_POLYGONS)
        take_border(reprojector->source, &mark.paths, &mark.border);
    ok = ok && (mark.paths.count == 0 ||
                tw_reproject_paths(reprojector, dimension, &mark.paths, &outcome, error));
    if (!ok || mark.paths.count == 0) {
        free_mark(&mark);
        return ok;
    }
    ok = mark.border.count == 0 ||
         tw_reproject_paths(reprojector, TW_LINES, &mark.border, &outcome, error);
    mark.bounds = tw_paths_bounds(&mark.paths);
    if (dimension != TW_POINTS) {
        tw_paths_simplify(&mark.paths, tolerance);
        tw_paths_simplify(&mark.border, tolerance);
    }
    read_attributes(layer, feature, &mark);
    layer->marks = tw_grow(layer->marks, layer->mark_count, sizeof *layer->marks);
    layer->marks[layer->mark_count++] = mark;
    return ok;
}

void tw_layer_unload(tw_layer *layer)
{
    for (size_t i = 0; i < layer->mark_count; i++)
        free_mark(&layer->marks[i]);
    CPLFree(layer->marks);
    layer->marks = NULL;
    layer->mark_count = 0;
}

bool tw_layer_load(tw_layer *layer, const tw_job *job, const tw_extent *extent, tw_error *error)
{
    tw_layer_unload(layer);
    tw_reprojector reprojector;
    bool ok = tw_reprojector_open(&reprojector,
                                  tw_layer_projection(layer->source, layer->features, 0, error),
                                  &extent->projector, extent->box, TW_EDGES_LINEAR, error);
    OGRFeatureH feature = NULL;
    OGR_L_ResetReading(layer->features);
    while (ok && (ok = tw_read_feature(layer->source, layer->features, &feature, error)) &&
           feature) {
        for (int dimension = TW_POLYGONS; ok && dimension >= TW_POINTS; dimension--)
            ok = add_mark(layer, &reprojector, 2 * extent->projector.tolerance, feature,
                          (tw_dimension)dimension, error);
        OGR_F_Destroy(feature);
        ok = ok && tw_progress(&job->feedback, NAN, error);
    }
    tw_reprojector_close(&reprojector);
    return ok;
}
