#include "sheet/marks.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/pipeline.h"
#include "geometry/overlay.h"
#include "geometry/shapes.h"
#include "sheet/areas.h"
#include "sheet/classify.h"
#include "view/extent.h"
#include "view/georeference.h"
#include "view/vector/features.h"

/* How far a simplified line may stray, as a multiple of the tolerance of projecting it. The land
 * round a subject is pale, and needs less detail. */
static const double SIMPLIFYING = 4.5, SIMPLIFYING_CONTEXT = 7;

enum {
    FEATURES_A_BATCH = 16
};

static void free_mark(tw_mark *mark)
{
    tw_paths_free(&mark->paths);
    tw_paths_free(&mark->border);
    CPLFree(mark->label);
    CPLFree(mark->abbreviation);
    CPLFree(mark->category);
}

static int by_id(const void *left, const void *right)
{
    const GIntBig a = *(const GIntBig *)left, b = *(const GIntBig *)right;
    return (a > b) - (a < b);
}

static bool has_feature(const tw_feature_set *set, GIntBig id)
{
    return set->count > 0 && bsearch(&id, set->ids, set->count, sizeof *set->ids, by_id) != NULL;
}

typedef struct {
    tw_layer *layer;
    const tw_job *job;
    tw_reprojector reprojector;
    double tolerance; /* of simplifying, on the map */
    double grain;     /* in the source's units; finer detail is dropped before projecting */
    bool has_ended;
} loader;

typedef struct {
    OGRFeatureH feature;
    tw_mark marks[TW_POLYGONS + 1]; /* for each dimension; those with no paths are unused */
    tw_outcome outcome;
} entry;

typedef struct {
    entry entries[FEATURES_A_BATCH];
    size_t count;
} batch;

/* Leaves out the vertices within `grain` of the last one kept, and the polygons that are then
 * gone. */
static void coarsen(tw_paths *polygons, double grain)
{
    tw_paths kept = {.overflowed = polygons->overflowed};
    for (size_t ring = 0; ring < polygons->count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(polygons, ring), *last = NULL;
        const size_t count = polygons->paths[ring].count;
        tw_paths_begin(&kept, polygons->paths[ring].hole);
        for (const tw_vertex *at = vertices; at < vertices + count; at++)
            if (!last || at == vertices + count - 1 ||
                fabs(at->x - last->x) + fabs(at->y - last->y) > grain) {
                tw_paths_add(&kept, *at);
                last = at;
            }
        if (!tw_paths_end(&kept, 4) && !polygons->paths[ring].hole)
            ring = tw_polygon_end(polygons, ring) - 1;
    }
    tw_paths_replace(polygons, &kept);
}

static bool project_mark(const loader *self, entry *item, tw_dimension dimension, tw_error *error)
{
    tw_mark *mark = &item->marks[dimension];
    *mark = (tw_mark){.dimension = dimension, .colour.alpha = NAN, .tint.alpha = NAN};
    if (!tw_shape_gather(OGR_F_GetGeometryRef(item->feature), dimension, &mark->paths, error))
        return false;
    if (mark->paths.count == 0)
        return true;
    if (dimension == TW_POLYGONS && self->grain > 0)
        coarsen(&mark->paths, self->grain);
    const bool ok = dimension == TW_POLYGONS
                        ? tw_project_area(&self->reprojector, self->tolerance, &mark->paths,
                                          &mark->border, &item->outcome, error)
                        : tw_reproject_paths(&self->reprojector, dimension, &mark->paths,
                                             &item->outcome, error);
    if (dimension == TW_LINES && mark->paths.count > 0)
        tw_paths_simplify(&mark->paths, self->tolerance);
    mark->bounds = tw_paths_bounds(&mark->paths);
    return ok;
}

static void clear_batch(void *job, void *slot)
{
    (void)job;
    batch *features = slot;
    for (entry *item = features->entries; item < features->entries + features->count; item++) {
        OGR_F_Destroy(item->feature);
        for (size_t i = 0; i < TW_COUNT(item->marks); i++)
            free_mark(&item->marks[i]);
    }
    features->count = 0;
}

static bool read_batch(void *job, void *slot, bool *ended, tw_error *error)
{
    loader *self = job;
    const tw_layer *layer = self->layer;
    batch *features = slot;
    clear_batch(job, slot);
    while (features->count < FEATURES_A_BATCH && !self->has_ended) {
        OGRFeatureH feature = NULL;
        if (!tw_read_feature(layer->source, layer->features, &feature, error))
            return false;
        self->has_ended = !feature;
        if (feature && layer->is_context && has_feature(&layer->chosen, OGR_F_GetFID(feature)))
            OGR_F_Destroy(feature);
        else if (feature)
            features->entries[features->count++] = (entry){.feature = feature};
    }
    *ended = features->count == 0;
    return tw_progress(&self->job->feedback, NAN, error);
}

static bool project_batch(void *job, void *slot, tw_error *error)
{
    const loader *self = job;
    batch *features = slot;
    const int least = self->layer->is_context ? TW_POLYGONS : TW_POINTS;
    for (size_t i = 0; i < features->count; i++)
        for (int dimension = TW_POLYGONS; dimension >= least; dimension--)
            if (!project_mark(self, &features->entries[i], (tw_dimension)dimension, error))
                return false;
    return true;
}

static bool keep_batch(void *job, void *slot, tw_error *error)
{
    (void)error;
    tw_layer *layer = ((loader *)job)->layer;
    batch *features = slot;
    for (entry *item = features->entries; item < features->entries + features->count; item++) {
        layer->is_clipped |= item->outcome.clipped;
        for (int dimension = TW_POLYGONS; dimension >= TW_POINTS; dimension--) {
            tw_mark *mark = &item->marks[dimension];
            if (mark->paths.count == 0)
                continue;
            tw_classify_mark(layer, item->feature, mark);
            layer->marks = tw_grow(layer->marks, layer->mark_count, sizeof *layer->marks);
            layer->marks[layer->mark_count++] = *mark;
            *mark = (tw_mark){0};
        }
    }
    return true;
}

void tw_layer_unload(tw_layer *layer)
{
    for (size_t i = 0; i < layer->mark_count; i++)
        free_mark(&layer->marks[i]);
    CPLFree(layer->marks);
    layer->marks = NULL;
    layer->mark_count = 0;
}

static bool load(tw_layer *layer, const tw_job *job, const tw_extent *extent, double grain,
                 tw_error *error)
{
    tw_layer_unload(layer);
    layer->is_clipped = false;
    /* A subject and its context share their features, under two filters. */
    OGR_L_SetAttributeFilter(layer->features, NULL);
    if (!tw_filter_layer(layer->features, layer->where, error))
        return false;
    const double simplifying = layer->is_context ? SIMPLIFYING_CONTEXT : SIMPLIFYING;
    loader self = {
        .layer = layer, .job = job, .tolerance = simplifying * extent->projector.tolerance};
    const tw_pipeline pipeline = {&self,         sizeof(batch), read_batch,
                                  project_batch, keep_batch,    clear_batch};
    bool ok = tw_reprojector_open(&self.reprojector,
                                  tw_layer_projection(layer->source, layer->features, 0, error),
                                  &extent->projector, extent->box, TW_EDGES_LINEAR, error);
    if (ok) {
        self.grain = grain * tw_projection_radius(self.reprojector.source);
        OGR_L_ResetReading(layer->features);
        ok = tw_pipeline_run(&pipeline, tw_thread_count(job->threads), error);
    }
    tw_reprojector_close(&self.reprojector);
    return ok;
}

bool tw_layer_load(tw_layer *layer, const tw_job *job, const tw_extent *extent, tw_error *error)
{
    return load(layer, job, extent, 0, error);
}

bool tw_layer_load_coarsely(tw_layer *layer, const tw_job *job, const tw_extent *extent,
                            double grain, tw_error *error)
{
    return load(layer, job, extent, grain, error);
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

static bool is_wanted(const tw_layer *layer, const tw_mark *mark)
{
    return layer->is_context ? tw_mark_is_land(mark) : has_feature(&layer->chosen, mark->feature);
}

void tw_layer_narrow(tw_layer *layer)
{
    size_t kept = 0;
    for (size_t i = 0; i < layer->mark_count; i++)
        if (is_wanted(layer, &layer->marks[i]))
            layer->marks[kept++] = layer->marks[i];
        else
            free_mark(&layer->marks[i]);
    layer->mark_count = kept;
}
