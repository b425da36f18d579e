#include "geometry/flat.h"

#include <cpl_conv.h>

#include "geometry/shapes.h"

/* A face is planar if no vertex is farther from its plane than this share of its range of Z. That
 * allows for coordinates rounded to a millimetre on a roof of a metre. */
static const double PLANARITY = 2e-3;

/* z = origin.z + slope_x (x - origin.x) + slope_y (y - origin.y) */
typedef struct {
    tw_space_point origin;
    double slope_x, slope_y;
    double low, high; /* the range of Z */
} plane;

static double height_on(const plane *face, tw_point at)
{
    return face->origin.z + face->slope_x * (at.x - face->origin.x) +
           face->slope_y * (at.y - face->origin.y);
}

/* Fails unless the geometry is one planar polygon that slopes. */
static bool find_plane(OGRGeometryH polygon, plane *face)
{
    const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(polygon));
    if (!OGR_G_Is3D(polygon) || (type != wkbPolygon && type != wkbTriangle))
        return false;
    OGRGeometryH shell = OGR_G_GetGeometryRef(polygon, 0);
    const tw_space_point normal = tw_ring_normal(shell);
    OGREnvelope3D box;
    OGR_G_GetEnvelope3D(polygon, &box);
    *face = (plane){tw_point_of(shell, 0), -normal.x / normal.z, -normal.y / normal.z, box.MinZ,
                    box.MaxZ};
    bool is_planar = box.MaxZ > box.MinZ;
    for (int ring = 0; is_planar && ring < OGR_G_GetGeometryCount(polygon); ring++) {
        OGRGeometryH points = OGR_G_GetGeometryRef(polygon, ring);
        for (int i = 0; is_planar && i < OGR_G_GetPointCount(points); i++) {
            const tw_space_point at = tw_point_of(points, i);
            is_planar = fabs(height_on(face, (tw_point){at.x, at.y}) - at.z) <=
                        PLANARITY * (box.MaxZ - box.MinZ);
        }
    }
    return is_planar;
}

/* A cut through the inside of a face makes vertices that are on none of its edges, and so have no Z
 * to interpolate. They take the plane's. */
static void lift_onto_plane(const tw_reprojector *reprojector, const plane *face,
                            OGRGeometryH image)
{
    const int part_count = OGR_G_GetGeometryCount(image);
    for (int i = 0; i < part_count; i++)
        lift_onto_plane(reprojector, face, OGR_G_GetGeometryRef(image, i));
    for (int i = 0; part_count == 0 && i < OGR_G_GetPointCount(image); i++) {
        const tw_space_point at = tw_point_of(image, i);
        const double z = height_on(
            face, tw_reprojector_back(reprojector, (tw_point){at.x, at.y}, face->origin.x));
        if (fabs(z - at.z) > PLANARITY * (face->high - face->low))
            OGR_G_SetPoint(image, i, at.x, at.y, tw_clamp(z, face->low, face->high));
    }
}

bool tw_reproject_flat(const tw_reprojector *reprojector, OGRGeometryH geometry, bool clockwise,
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
    if (dimension == TW_POLYGONS && clockwise)
        tw_polygons_orient(&paths, true);
    *image = ok && paths.count > 0 ? tw_shape_write(&paths, dimension, multi, &ordinates) : NULL;
    plane face;
    if (*image && (own.clipped || paths.count > 1) && find_plane(geometry, &face))
        lift_onto_plane(reprojector, &face, *image);
    outcome->clipped |= own.clipped;
    outcome->repaired |= own.repaired;
    tw_paths_free(&paths);
    CPLFree(ordinates.values);
    return ok;
}
