#include "geometry/triangles.h"

#include <cpl_conv.h>

#include "geometry/overlay.h"
#include "geometry/shapes.h"

/* A polygon, seen along the axis that shows the most of it. */
typedef struct {
    OGRGeometryH points; /* all its vertices, as one line, which each `place` indexes */
    tw_paths rings;
} side_view;

static tw_vertex flatten(tw_space_point at, tw_space_point normal, double place)
{
    if (fabs(normal.z) >= fmax(fabs(normal.x), fabs(normal.y)))
        return (tw_vertex){at.x, at.y, place};
    return (tw_vertex){fabs(normal.x) > fabs(normal.y) ? at.y : at.x, at.z, place};
}

static void copy_point(OGRGeometryH to, OGRGeometryH from, int index)
{
    OGR_G_AddPointZM(to, OGR_G_GetX(from, index), OGR_G_GetY(from, index), OGR_G_GetZ(from, index),
                     OGR_G_GetM(from, index));
}

/* Judging the axis in units of the face's own width and height makes it the same whether the map is
 * in metres or degrees. */
static side_view view_from_side(OGRGeometryH polygon)
{
    OGREnvelope3D box;
    OGR_G_GetEnvelope3D(polygon, &box);
    tw_space_point normal = tw_ring_normal(OGR_G_GetGeometryRef(polygon, 0));
    normal.z *= (box.MaxZ - box.MinZ) / hypot(box.MaxX - box.MinX, box.MaxY - box.MinY);
    side_view view = {.points = OGR_G_CreateGeometry(wkbLineString)};
    for (int k = 0; k < OGR_G_GetGeometryCount(polygon); k++) {
        OGRGeometryH ring = OGR_G_GetGeometryRef(polygon, k);
        tw_paths_begin(&view.rings, k > 0);
        for (int i = 0; i < OGR_G_GetPointCount(ring); i++) {
            tw_paths_add(&view.rings, flatten(tw_point_of(ring, i),
                                              box.MaxZ > box.MinZ ? normal : (tw_space_point){0},
                                              OGR_G_GetPointCount(view.points)));
            copy_point(view.points, ring, i);
        }
        if (!tw_paths_end(&view.rings, 4) && k == 0)
            break;
    }
    return view;
}

static void add_triangle(OGRGeometryH tin, OGRGeometryH points, const int corners[3])
{
    OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
    for (int i = 0; i <= 3; i++)
        copy_point(ring, points, corners[i % 3]);
    OGRGeometryH triangle = OGR_G_CreateGeometry(wkbTriangle);
    OGR_G_AddGeometryDirectly(triangle, ring);
    OGR_G_Set3D(triangle, OGR_G_Is3D(tin));
    OGR_G_SetMeasured(triangle, OGR_G_IsMeasured(tin));
    if (OGR_G_AddGeometryDirectly(tin, triangle) != OGRERR_NONE)
        OGR_G_DestroyGeometry(triangle);
}

bool tw_tin_add_polygon(OGRGeometryH tin, OGRGeometryH polygon, tw_error *error)
{
    OGRGeometryH shell = OGR_G_GetGeometryRef(polygon, 0);
    if (OGR_G_GetGeometryCount(polygon) == 1 && OGR_G_GetPointCount(shell) == 4) {
        add_triangle(tin, shell, (const int[]){0, 1, 2});
        return true;
    }
    side_view view = view_from_side(polygon);
    const bool clockwise = view.rings.count > 0 && tw_ring_area(&view.rings, 0) < 0;
    const bool ok = tw_polygons_ensure_valid(&view.rings, NULL, error) &&
                    (view.rings.count == 0 || tw_polygons_triangulate(&view.rings, error));
    tw_polygons_orient(&view.rings, clockwise);
    for (size_t i = 0; ok && i < view.rings.count; i++) {
        const tw_vertex *v = tw_path_vertices(&view.rings, i);
        add_triangle(tin, view.points,
                     (const int[]){(int)v[0].place, (int)v[1].place, (int)v[2].place});
    }
    tw_paths_free(&view.rings);
    OGR_G_DestroyGeometry(view.points);
    return ok;
}
