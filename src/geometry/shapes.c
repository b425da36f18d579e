#include "geometry/shapes.h"

#include "base/array.h"
#include "base/sphere.h"

/* Degrees of an arc for each chord, which then strays by 2.4 millionths of the radius. */
static const double ARC_STEP = 0.25;

static const OGRwkbGeometryType single_types[] = {wkbPoint, wkbLineString, wkbPolygon};
static const OGRwkbGeometryType multi_types[] = {wkbMultiPoint, wkbMultiLineString,
                                                 wkbMultiPolygon};

static void read_vertices(OGRGeometryH geometry, bool hole, tw_paths *out, tw_ordinates *ordinates)
{
    const size_t count = (size_t)OGR_G_GetPointCount(geometry);
    tw_paths_begin(out, hole);
    tw_vertex *vertices = tw_paths_extend(out, count);
    if (!vertices || count == 0)
        return;
    OGR_G_GetPoints(geometry, &vertices->x, sizeof *vertices, &vertices->y, sizeof *vertices, NULL,
                    0);
    const bool keeps = ordinates && (ordinates->has_z || ordinates->has_m);
    for (size_t i = 0; i < count; i++) {
        vertices[i].place = keeps ? (double)ordinates->count : NAN;
        if (!keeps)
            continue;
        ordinates->values = tw_grow(ordinates->values, ordinates->count, sizeof *ordinates->values);
        ordinates->values[ordinates->count++] =
            (tw_point){OGR_G_GetZ(geometry, (int)i), OGR_G_GetM(geometry, (int)i)};
    }
}

static bool read_ring(OGRGeometryH ring, bool hole, tw_paths *out, tw_ordinates *ordinates,
                      tw_outcome *outcome)
{
    read_vertices(ring, hole, out, ordinates);
    if (out->paths[out->count - 1].count > 0) {
        const tw_vertex first = *tw_path_vertices(out, out->count - 1);
        const tw_vertex last = out->vertices[out->vertex_count - 1];
        outcome->repaired |= first.x != last.x || first.y != last.y;
        tw_paths_add(out, first);
    }
    const bool stays = tw_paths_end(out, 4);
    outcome->repaired |= !stays;
    return stays;
}

static void read_parts(OGRGeometryH geometry, tw_dimension dimension, tw_paths *out,
                       tw_ordinates *ordinates, tw_outcome *outcome)
{
    const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    if (OGR_G_IsEmpty(geometry))
        return;
    if (type == wkbPolygon || type == wkbTriangle) {
        for (int i = 0; dimension == TW_POLYGONS && i < OGR_G_GetGeometryCount(geometry); i++)
            if (!read_ring(OGR_G_GetGeometryRef(geometry, i), i > 0, out, ordinates, outcome) &&
                i == 0)
                break;
    } else if (type == single_types[dimension]) {
        read_vertices(geometry, false, out, ordinates);
        outcome->repaired |= !tw_paths_end(out, dimension == TW_LINES ? 2 : 1);
    } else if (type != wkbPoint && type != wkbLineString) {
        for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
            read_parts(OGR_G_GetGeometryRef(geometry, i), dimension, out, ordinates, outcome);
    }
}

bool tw_shape_read(OGRGeometryH geometry, tw_dimension dimension, tw_paths *out,
                   tw_ordinates *ordinates, tw_outcome *outcome, tw_error *error)
{
    read_parts(geometry, dimension, out, ordinates, outcome);
    for (size_t i = 0; i < out->vertex_count; i++)
        if (!isfinite(out->vertices[i].x + out->vertices[i].y))
            return tw_fail(error, TW_ERROR_INPUT, "a coordinate is not a finite number");
    return tw_paths_check(out, error);
}

bool tw_shape_gather(OGRGeometryH geometry, tw_dimension dimension, tw_paths *out, tw_error *error)
{
    if (!geometry)
        return true;
    OGRGeometryH linear = OGR_G_HasCurveGeometry(geometry, FALSE)
                              ? OGR_G_GetLinearGeometry(geometry, ARC_STEP, NULL)
                              : NULL;
    const bool ok =
        tw_shape_read(linear ? linear : geometry, dimension, out, NULL, &(tw_outcome){0}, error);
    OGR_G_DestroyGeometry(linear);
    return ok;
}

static tw_point ordinates_at(const tw_ordinates *ordinates, double place)
{
    place = isnan(place) ? 0 : tw_clamp(place, 0, (double)ordinates->count - 1);
    const tw_point *before = &ordinates->values[(size_t)place];
    const double share = place - floor(place);
    if (share == 0)
        return *before;
    return (tw_point){before[0].x + share * (before[1].x - before[0].x),
                      before[0].y + share * (before[1].y - before[0].y)};
}

static void set_points(OGRGeometryH geometry, const tw_paths *paths, size_t index)
{
    const tw_vertex *v = tw_path_vertices(paths, index);
    OGR_G_SetPoints(geometry, (int)paths->paths[index].count, &v->x, sizeof *v, &v->y, sizeof *v,
                    NULL, 0);
}

static OGRGeometryH write_path(const tw_paths *paths, size_t index, OGRwkbGeometryType type,
                               const tw_ordinates *ordinates)
{
    OGRGeometryH geometry = OGR_G_CreateGeometry(type);
    const tw_vertex *v = tw_path_vertices(paths, index);
    const int count = (int)paths->paths[index].count;
    if (!ordinates || ordinates->count == 0) {
        set_points(geometry, paths, index);
        return geometry;
    }
    /* Going backwards makes OGR allocate once. */
    for (int i = count - 1; i >= 0; i--) {
        const bool closes_ring = type == wkbLinearRing && i == count - 1;
        const tw_point extra = ordinates_at(ordinates, v[closes_ring ? 0 : i].place);
        OGR_G_SetPointZM(geometry, i, v[i].x, v[i].y, extra.x, extra.y);
    }
    OGR_G_Set3D(geometry, ordinates->has_z);
    OGR_G_SetMeasured(geometry, ordinates->has_m);
    return geometry;
}

OGRGeometryH tw_shape_write(const tw_paths *paths, tw_dimension dimension, bool multi,
                            const tw_ordinates *ordinates)
{
    const bool single = !multi && paths->count > 0 && tw_polygon_end(paths, 0) == paths->count;
    OGRGeometryH whole = single ? NULL : OGR_G_CreateGeometry(multi_types[dimension]);
    for (size_t i = 0; i < paths->count;) {
        OGRGeometryH part = dimension == TW_POLYGONS
                                ? OGR_G_CreateGeometry(wkbPolygon)
                                : write_path(paths, i, single_types[dimension], ordinates);
        for (const size_t end = tw_polygon_end(paths, i); i < end; i++)
            if (dimension == TW_POLYGONS)
                OGR_G_AddGeometryDirectly(part, write_path(paths, i, wkbLinearRing, ordinates));
        if (single)
            return part;
        OGR_G_AddGeometryDirectly(whole, part);
    }
    return whole;
}

bool tw_polygon_overwrite(OGRGeometryH polygon, const tw_paths *rings)
{
    if (rings->count != (size_t)OGR_G_GetGeometryCount(polygon) ||
        tw_polygon_end(rings, 0) != rings->count)
        return false;
    for (size_t i = 0; i < rings->count; i++)
        set_points(OGR_G_GetGeometryRef(polygon, (int)i), rings, i);
    return true;
}

tw_space_point tw_point_of(OGRGeometryH line, int index)
{
    tw_space_point point = {0};
    OGR_G_GetPoint(line, index, &point.x, &point.y, &point.z);
    return point;
}

tw_space_point tw_triangle_normal(tw_space_point a, tw_space_point b, tw_space_point c)
{
    const tw_space_point u = {b.x - a.x, b.y - a.y, b.z - a.z};
    const tw_space_point v = {c.x - a.x, c.y - a.y, c.z - a.z};
    return (tw_space_point){u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
}

tw_space_point tw_ring_normal(OGRGeometryH ring)
{
    tw_space_point sum = {0};
    for (int i = 2; i < OGR_G_GetPointCount(ring); i++) {
        const tw_space_point part = tw_triangle_normal(
            tw_point_of(ring, 0), tw_point_of(ring, i - 1), tw_point_of(ring, i));
        sum = (tw_space_point){sum.x + part.x, sum.y + part.y, sum.z + part.z};
    }
    return sum;
}
