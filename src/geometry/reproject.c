#include "geometry/reproject.h"

#include <cpl_conv.h>

#include "geometry/shapes.h"

bool tw_reprojector_open(tw_reprojector *reprojector, tw_projection *source,
                         const tw_projector *projector, tw_box window, tw_edge_kind edges,
                         tw_error *error)
{
    *reprojector = (tw_reprojector){.source = source, .projector = *projector};
    if (!source)
        return false;
    const double half = projector->tolerance / 2;
    reprojector->unprojector =
        tw_unprojector_create(source, projector->projection, edges, half, error);
    if (!reprojector->unprojector)
        return false;
    /* Two steps that each stray share the tolerance. */
    if (!tw_unprojector_is_exact(reprojector->unprojector))
        reprojector->projector.tolerance = half;
    reprojector->has_window = !tw_box_is_empty(window);
    if (reprojector->has_window)
        tw_clip_init_box(&reprojector->window, window);
    return true;
}

void tw_reprojector_close(tw_reprojector *reprojector)
{
    tw_clip_free(&reprojector->window);
    tw_unprojector_destroy(reprojector->unprojector);
    tw_projection_destroy(reprojector->source);
    *reprojector = (tw_reprojector){0};
}

bool tw_reproject_paths(const tw_reprojector *reprojector, tw_dimension dimension, tw_paths *paths,
                        tw_outcome *outcome, tw_error *error)
{
    return tw_unproject(reprojector->unprojector, dimension, paths, outcome, error) &&
           tw_project(&reprojector->projector, dimension, paths, outcome, error) &&
           (!reprojector->has_window ||
            tw_clip_apply(&reprojector->window, dimension, paths, outcome, error));
}

static OGRGeometryH empty_like(OGRGeometryH geometry)
{
    return OGR_G_CreateGeometry(OGR_GT_GetLinear(OGR_G_GetGeometryType(geometry)));
}

static bool reproject_simple(const tw_reprojector *reprojector, OGRGeometryH geometry,
                             OGRGeometryH *image, tw_outcome *outcome, tw_error *error)
{
    const tw_dimension dimension = (tw_dimension)OGR_G_GetDimension(geometry);
    const bool multi =
        OGR_GT_IsSubClassOf(wkbFlatten(OGR_G_GetGeometryType(geometry)), wkbGeometryCollection);
    tw_ordinates ordinates = {.has_z = OGR_G_Is3D(geometry), .has_m = OGR_G_IsMeasured(geometry)};
    tw_paths paths = {0};
    tw_outcome own = {0};
    const bool ok = tw_shape_read(geometry, dimension, &paths, &ordinates, &own, error) &&
                    tw_reproject_paths(reprojector, dimension, &paths, &own, error);
    if (dimension == TW_POLYGONS && reprojector->clockwise)
        tw_polygons_orient(&paths, true);
    if (ok && paths.count > 0)
        *image = tw_shape_write(&paths, dimension, multi, &ordinates);
    else if (ok && !own.clipped)
        *image = empty_like(geometry);
    outcome->clipped |= own.clipped;
    outcome->repaired |= own.repaired;
    tw_paths_free(&paths);
    CPLFree(ordinates.values);
    return ok;
}

static bool reproject_collection(const tw_reprojector *reprojector, OGRGeometryH geometry,
                                 OGRGeometryH *image, tw_outcome *outcome, tw_error *error)
{
    OGRGeometryH members = empty_like(geometry);
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH member = NULL;
        ok = tw_reproject(reprojector, OGR_G_GetGeometryRef(geometry, i), &member, outcome, error);
        if (member)
            OGR_G_AddGeometryDirectly(members, member);
    }
    if (ok && OGR_G_GetGeometryCount(members) > 0)
        *image = members;
    else
        OGR_G_DestroyGeometry(members);
    return ok;
}

/* The step, in degrees, at which chords stay within the tolerance of an arc several times the
 * geometry's size. */
static double arc_step(const tw_reprojector *reprojector, OGRGeometryH geometry)
{
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    const double size =
        hypot(box.MaxX - box.MinX, box.MaxY - box.MinY) / tw_projection_radius(reprojector->source);
    const double tolerance =
        reprojector->projector.tolerance / tw_projection_radius(reprojector->projector.projection);
    return tw_clamp(sqrt(tolerance / (size + 1e-300)) / TW_DEGREE, 0.005, 4);
}

bool tw_reproject(const tw_reprojector *reprojector, OGRGeometryH geometry, OGRGeometryH *image,
                  tw_outcome *outcome, tw_error *error)
{
    *image = NULL;
    if (OGR_G_IsEmpty(geometry)) {
        *image = empty_like(geometry);
        return true;
    }
    if (wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbGeometryCollection)
        return reproject_collection(reprojector, geometry, image, outcome, error);
    if (!OGR_G_HasCurveGeometry(geometry, FALSE))
        return reproject_simple(reprojector, geometry, image, outcome, error);
    OGRGeometryH linear = OGR_G_GetLinearGeometry(geometry, arc_step(reprojector, geometry), NULL);
    const bool ok = linear ? reproject_simple(reprojector, linear, image, outcome, error)
                           : tw_fail_gdal(error, TW_ERROR_INPUT, "cannot turn a curve into lines");
    OGR_G_DestroyGeometry(linear);
    return ok;
}
