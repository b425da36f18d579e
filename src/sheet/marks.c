#include "sheet/marks.h"

#include <stdlib.h>

#include "base/array.h"
#include "geometry/overlay.h"
#include "geometry/reproject.h"
#include "geometry/shapes.h"
#include "sheet/classify.h"
#include "view/extent.h"
#include "view/georeference.h"
#include "view/vector/features.h"

/* How far a simplified line may stray, as a multiple of the tolerance of projecting it. */
static const double SIMPLIFYING = 3;

/* Whether an edge only closes a polygon along 180° or a pole, as in Russia and Antarctica. */
static bool is_closure(const tw_projection *source, tw_vertex a, tw_vertex b)
{
    if (!tw_is_plain_geographic(source))
        return false;
    const double half_turn = tw_projection_period(source) / 2,
                 slack = 1e-6 * tw_projection_period(source);
    const double off_seam = fmax(fabs(remainder(a.x - half_turn, 2 * half_turn)),
                                 fabs(remainder(b.x - half_turn, 2 * half_turn)));
    /* Natural Earth's cuts stray by up to 0.0008°. So may a true coast, but not along a meridian.
     */
    const double across = fabs(a.x - b.x);
    const bool on_seam = (off_seam < slack && across < slack) ||
                         (off_seam < 3 * slack && across < 0.1 * fabs(a.y - b.y));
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
    tw_mark mark = {.dimension = dimension, .colour.alpha = NAN, .tint.alpha = NAN};
    tw_outcome outcome = {0};
    bool ok = tw_shape_gather(OGR_F_GetGeometryRef(feature), dimension, &mark.paths, error);
    if (dimension == TW_POLYGONS)
        take_border(reprojector->source, &mark.paths, &mark.border);
    ok = ok && (mark.paths.count == 0 ||
                tw_reproject_paths(reprojector, dimension, &mark.paths, &outcome, error));
    layer->is_clipped |= outcome.clipped;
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
    if (dimension == TW_POLYGONS)
        tw_polygons_orient(&mark.paths, false);
    /* Simplifying may have left nothing of a speck. */
    if (mark.paths.count == 0) {
        free_mark(&mark);
        return ok;
    }
    tw_classify_mark(layer, feature, &mark);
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
    layer->is_clipped = false;
    /* A subject and its context share their features, under two filters. */
    OGR_L_SetAttributeFilter(layer->features, NULL);
    if (!tw_filter_layer(layer->features, layer->where, error))
        return false;
    tw_reprojector reprojector;
    bool ok = tw_reprojector_open(&reprojector,
                                  tw_layer_projection(layer->source, layer->features, 0, error),
                                  &extent->projector, extent->box, TW_EDGES_LINEAR, error);
    OGRFeatureH feature = NULL;
    OGR_L_ResetReading(layer->features);
    while (ok && (ok = tw_read_feature(layer->source, layer->features, &feature, error)) &&
           feature) {
        const int least = layer->is_context ? TW_POLYGONS : TW_POINTS;
        for (int dimension = TW_POLYGONS; ok && dimension >= least; dimension--)
            ok = add_mark(layer, &reprojector, SIMPLIFYING * extent->projector.tolerance, feature,
                          (tw_dimension)dimension, error);
        OGR_F_Destroy(feature);
        ok = ok && tw_progress(&job->feedback, NAN, error);
    }
    tw_reprojector_close(&reprojector);
    return ok;
}

static int by_id(const void *left, const void *right)
{
    const GIntBig a = *(const GIntBig *)left, b = *(const GIntBig *)right;
    return (a > b) - (a < b);
}

tw_feature_set tw_layer_features(const tw_layer *layer)
{
    const tw_feature_set set = {CPLCalloc(layer->mark_count + 1, sizeof(GIntBig)),
                                layer->mark_count};
    for (size_t i = 0; i < set.count; i++)
        set.ids[i] = layer->marks[i].feature;
    qsort(set.ids, set.count, sizeof *set.ids, by_id);
    return set;
}

static bool is_in(const tw_mark *mark, const tw_feature_set *set)
{
    return bsearch(&mark->feature, set->ids, set->count, sizeof *set->ids, by_id) != NULL;
}

static bool is_other_land(const tw_mark *mark, const tw_feature_set *set)
{
    return tw_mark_is_land(mark) && !is_in(mark, set);
}

static void keep(tw_layer *layer, bool (*stays)(const tw_mark *mark, const tw_feature_set *set),
                 const tw_feature_set *set)
{
    size_t kept = 0;
    for (size_t i = 0; i < layer->mark_count; i++)
        if (stays(&layer->marks[i], set))
            layer->marks[kept++] = layer->marks[i];
        else
            free_mark(&layer->marks[i]);
    layer->mark_count = kept;
}

void tw_layer_keep(tw_layer *layer, const tw_feature_set *set)
{
    keep(layer, is_in, set);
}

void tw_layer_keep_other_land(tw_layer *layer, const tw_feature_set *set)
{
    keep(layer, is_other_land, set);
}
