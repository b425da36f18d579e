#include "geometry/reproject.h"

#include <cpl_vsi.h>

#include "geometry/flat.h"
#include "geometry/shapes.h"
#include "geometry/solids.h"

/* The bounds on the angle that one chord of an arc spans, in degrees. The upper is GDAL's default.
 */
static const double FINEST_ARC_STEP = 0.005, COARSEST_ARC_STEP = 4;

static OGRGeometryH empty_like(OGRGeometryH geometry)
{
    return OGR_G_CreateGeometry(OGR_GT_GetLinear(OGR_G_GetGeometryType(geometry)));
}

static bool convert_heights(const tw_heights *heights, OGRGeometryH geometry, tw_error *error)
{
    const int part_count = OGR_G_GetGeometryCount(geometry);
    bool ok = true;
    for (int i = 0; ok && i < part_count; i++)
        ok = convert_heights(heights, OGR_G_GetGeometryRef(geometry, i), error);
    if (part_count > 0 || OGR_G_IsEmpty(geometry))
        return ok;
    const int count = OGR_G_GetPointCount(geometry);
    double *x = VSIMalloc3(3, (size_t)count, sizeof *x);
    if (!x)
        return tw_fail(error, TW_ERROR_LIMIT, "there is not enough memory for %d heights", count);
    double *y = x + count, *z = y + count;
    OGR_G_GetPoints(geometry, x, sizeof *x, y, sizeof *y, z, sizeof *z);
    ok = tw_heights_convert(heights, (size_t)count, x, y, z, error);
    for (int i = 0; ok && i < count; i++)
        OGR_G_SetPoint(geometry, i, x[i], y[i], z[i]);
    VSIFree(x);
    return ok;
}

/* Heights are converted at the source's vertices, and new vertices get theirs from those. */
static bool reproject_linear(const tw_reprojector *reprojector, OGRGeometryH geometry,
                             OGRGeometryH *image, tw_outcome *outcome, tw_error *error)
{
    const bool is_solid = tw_is_solid(reprojector, geometry);
    OGRGeometryH converted =
        reprojector->heights && OGR_G_Is3D(geometry) ? OGR_G_Clone(geometry) : NULL;
    OGRGeometryH from = converted ? converted : geometry;
    tw_outcome own = {0};
    bool ok = !converted || convert_heights(reprojector->heights, converted, error);
    if (ok && is_solid)
        ok = tw_reproject_solid(reprojector, from, image, &own, error);
    else if (ok)
        ok = tw_reproject_flat(reprojector, from, reprojector->clockwise, image, &own, error);
    if (ok && !*image && !own.clipped)
        *image = empty_like(geometry);
    outcome->clipped |= own.clipped;
    outcome->repaired |= own.repaired;
    OGR_G_DestroyGeometry(converted);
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
    if (!reprojector->source)
        return COARSEST_ARC_STEP;
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    const double size =
        hypot(box.MaxX - box.MinX, box.MaxY - box.MinY) / tw_projection_radius(reprojector->source);
    const double tolerance =
        reprojector->projector.tolerance / tw_projection_radius(reprojector->projector.projection);
    return size > 0
               ? tw_clamp(sqrt(tolerance / size) / TW_DEGREE, FINEST_ARC_STEP, COARSEST_ARC_STEP)
               : COARSEST_ARC_STEP;
}

static bool reproject_any(const tw_reprojector *reprojector, OGRGeometryH geometry,
                          OGRGeometryH *image, tw_outcome *outcome, tw_error *error)
{
    *image = NULL;
    if (OGR_G_IsEmpty(geometry)) {
        *image = empty_like(geometry);
        return true;
    }
    if (wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbGeometryCollection)
        return reproject_collection(reprojector, geometry, image, outcome, error);
    if (!OGR_G_HasCurveGeometry(geometry, FALSE))
        return reproject_linear(reprojector, geometry, image, outcome, error);
    OGRGeometryH linear = OGR_G_GetLinearGeometry(geometry, arc_step(reprojector, geometry), NULL);
    const bool ok = linear ? reproject_linear(reprojector, linear, image, outcome, error)
                           : tw_fail_gdal(error, TW_ERROR_INPUT, "cannot turn a curve into lines");
    OGR_G_DestroyGeometry(linear);
    return ok;
}

bool tw_reproject(const tw_reprojector *reprojector, OGRGeometryH geometry, OGRGeometryH *image,
                  tw_outcome *outcome, tw_error *error)
{
    tw_outcome own = {0};
    const bool ok = reproject_any(reprojector, geometry, image, &own, error);
    /* What a mere clip leaves alone keeps its curves and repeated vertices. */
    if (ok && !reprojector->source && !own.clipped && !own.repaired) {
        OGR_G_DestroyGeometry(*image);
        *image = OGR_G_Clone(geometry);
    }
    outcome->clipped |= own.clipped;
    outcome->repaired |= own.repaired;
    return ok;
}

/* NULL unless the geometry is, or holds only, one polygon without Z or M. */
static OGRGeometryH lone_polygon(OGRGeometryH geometry)
{
    const OGRwkbGeometryType type = OGR_G_GetGeometryType(geometry);
    if (type == wkbMultiPolygon && OGR_G_GetGeometryCount(geometry) == 1)
        return OGR_G_GetGeometryRef(geometry, 0);
    return type == wkbPolygon ? geometry : NULL;
}

/* For a small polygon, making a new one costs as much as projecting it. `*image` may be `geometry`
 * itself. */
static bool reproject_polygon(const tw_reprojector *reprojector, OGRGeometryH geometry,
                              OGRGeometryH polygon, OGRGeometryH *image, tw_outcome *outcome,
                              tw_error *error)
{
    tw_paths rings = {0};
    const bool ok = tw_shape_read(polygon, TW_POLYGONS, &rings, NULL, outcome, error) &&
                    tw_reproject_paths(reprojector, TW_POLYGONS, &rings, outcome, error);
    if (reprojector->clockwise)
        tw_polygons_orient(&rings, true);
    if (ok && rings.count == 0)
        *image = outcome->clipped ? NULL : empty_like(geometry);
    else if (ok && tw_polygon_overwrite(polygon, &rings))
        *image = geometry;
    else if (ok)
        *image = tw_shape_write(&rings, TW_POLYGONS, polygon != geometry, NULL);
    tw_paths_free(&rings);
    return ok;
}

bool tw_reproject_in_place(const tw_reprojector *reprojector, OGRGeometryH *geometry,
                           tw_outcome *outcome, tw_error *error)
{
    OGRGeometryH polygon = reprojector->source ? lone_polygon(*geometry) : NULL;
    OGRGeometryH image = NULL;
    tw_outcome own = {0};
    const bool ok = polygon && !OGR_G_IsEmpty(polygon)
                        ? reproject_polygon(reprojector, *geometry, polygon, &image, &own, error)
                        : tw_reproject(reprojector, *geometry, &image, &own, error);
    if (!ok)
        return false;
    if (image != *geometry)
        OGR_G_DestroyGeometry(*geometry);
    *geometry = image;
    outcome->clipped |= own.clipped;
    outcome->repaired |= own.repaired;
    return true;
}
