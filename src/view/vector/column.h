/* What a view does to one geometry column. The steps are ogr2ogr's, in its order: set Z, divide or
 * simplify, clip, wrap at 180°, reproject, clip, make valid. */
#ifndef TW_VIEW_VECTOR_COLUMN_H
#define TW_VIEW_VECTOR_COLUMN_H

#include "geometry/reproject.h"
#include "view/extent.h"
#include "view/vector/area.h"

/* What the columns of one view share. */
typedef struct {
    const tw_job *job;
    tw_target *target; /* NULL if each keeps its own CRS */
    tw_extent extent;  /* of the target */
    tw_area filter, source_clip, target_clip;
} tw_column_setup;

/* Close the setup also after a failure. */
bool tw_column_setup_open(tw_column_setup *setup, const tw_job *job, tw_target *target,
                          tw_error *error);
void tw_column_setup_close(tw_column_setup *setup);

typedef struct {
    bool is_used;
    tw_reprojector reprojector;
} tw_step;

/* Do not move it while it is open. Threads may share one to change geometries. */
typedef struct {
    const tw_job *job;
    OGRSpatialReferenceH crs; /* of the result, or NULL */
    tw_projection *source;    /* NULL if unknown or not needed; a reprojection takes it over */
    tw_target *target;        /* NULL if `crs` is only passed on */

    tw_step source_clip, reprojection, window, target_clip;
    bool wraps;             /* at 180° */
    bool keeps_coordinates; /* the reprojection is there only to clip */
    tw_target own_target;
    tw_extent own_extent;
} tw_column;

/* Close the column also after a failure. */
bool tw_column_open(tw_column *column, const tw_column_setup *setup, const tw_source *source,
                    OGRLayerH layer, int index, tw_error *error);
void tw_column_close(tw_column *column);

/* Whether a geometry may come out in more parts than it had. */
bool tw_column_may_part(const tw_column *column);

/* Whether every geometry comes out without curves. */
bool tw_column_straightens(const tw_column *column);

/* Reprojects many geometries in place and at once, which lets the kernels work on full vectors.
 * Sets `done` for each that needs no tw_column_apply; the others stay as they are. Only points are
 * taken, and only if nothing else is to be done to them. */
void tw_column_apply_to_points(const tw_column *column, size_t count,
                               const OGRGeometryH *geometries, bool *done);

/* Replaces `*geometry`, by NULL if all of it is outside. `z` is NaN to leave Z as it is. */
bool tw_column_apply(const tw_column *column, OGRGeometryH *geometry, double z, tw_outcome *outcome,
                     tw_error *error);

#endif
