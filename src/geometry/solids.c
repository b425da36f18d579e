#include "geometry/solids.h"

#include "geometry/flat.h"
#include "geometry/overlay.h"
#include "geometry/shapes.h"
#include "geometry/triangles.h"
#include "geometry/walls.h"

/* An edge or face is upright if it runs at most this far for each metre that it rises: within 6° of
 * the vertical, which covers walls that were surveyed. */
static const double UPRIGHT = 0.1;

/* A plan is too thin to be clipped as a polygon if its area is below this share of the square on
 * its diagonal. */
static const double THINNEST_PLAN = 1e-4;

/* A TIN's triangle stays one triangle while its edges bend by less than this share of their length.
 * On most maps that holds up to about 1000 km. */
static const double MOST_BEND = 0.05;

static OGRwkbGeometryType flat_type(OGRGeometryH geometry)
{
    return wkbFlatten(OGR_G_GetGeometryType(geometry));
}

static bool is_single(OGRGeometryH geometry)
{
    const OGRwkbGeometryType type = flat_type(geometry);
    return type == wkbLineString || type == wkbPolygon || type == wkbTriangle;
}

static int part_count(OGRGeometryH geometry)
{
    return is_single(geometry) ? 1 : OGR_G_GetGeometryCount(geometry);
}

static OGRGeometryH part_of(OGRGeometryH geometry, int index)
{
    return is_single(geometry) ? geometry : OGR_G_GetGeometryRef(geometry, index);
}

/* Z is taken to be in metres, or in the units of the plane where those are not known. */
static double metres_per_unit(const tw_reprojector *reprojector)
{
    return reprojector->source ? 1 / tw_units_per_metre(reprojector->source) : 1;
}

/* `lean` is the most that it may run for each unit that it rises. */
static bool has_upright_edge(OGRGeometryH line, double lean)
{
    for (int i = 1; i < OGR_G_GetPointCount(line); i++) {
        const tw_space_point a = tw_point_of(line, i - 1), b = tw_point_of(line, i);
        if (a.z != b.z && fabs(b.x - a.x) + fabs(b.y - a.y) <= lean * fabs(b.z - a.z))
            return true;
    }
    return false;
}

/* Areas are summed without their signs, since those of a bow-tie cancel in the plan. */
static bool has_upright_surface(OGRGeometryH ring, double lean)
{
    double plan = 0, side = 0;
    for (int i = 2; i < OGR_G_GetPointCount(ring); i++) {
        const tw_space_point normal = tw_triangle_normal(
            tw_point_of(ring, 0), tw_point_of(ring, i - 1), tw_point_of(ring, i));
        plan += fabs(normal.z);
        side += hypot(normal.x, normal.y);
    }
    return plan <= lean * side;
}

static bool is_wall(const tw_reprojector *reprojector, OGRGeometryH polygon)
{
    const double lean = UPRIGHT / metres_per_unit(reprojector);
    const int ring_count = OGR_G_GetGeometryCount(polygon);
    for (int i = 0; i < ring_count; i++)
        if (has_upright_edge(OGR_G_GetGeometryRef(polygon, i), lean))
            return true;
    return ring_count > 0 && has_upright_surface(OGR_G_GetGeometryRef(polygon, 0), lean);
}

/* With `thinnest` above 0, the plan must also have that share of the square on its diagonal. */
static bool has_valid_plan(OGRGeometryH polygons, double thinnest)
{
    tw_paths plan = {0};
    tw_outcome outcome = {0};
    bool valid = tw_shape_read(polygons, TW_POLYGONS, &plan, NULL, &outcome, NULL) &&
                 plan.count > 0 && !outcome.repaired;
    const tw_box box = tw_paths_bounds(&plan);
    const double diagonal = hypot(box.max_x - box.min_x, box.max_y - box.min_y);
    valid = valid && fabs(tw_ring_area(&plan, 0)) >= thinnest * diagonal * diagonal &&
            tw_polygons_valid(&plan);
    tw_paths_free(&plan);
    return valid;
}

/* As where a vehicle on a route stands still. Such a line keeps its vertices as a solid does. */
static bool has_stop(OGRGeometryH lines)
{
    for (int i = 0; OGR_G_IsMeasured(lines) && i < part_count(lines); i++) {
        OGRGeometryH line = part_of(lines, i);
        for (int k = 1; k < OGR_G_GetPointCount(line); k++)
            if (OGR_G_GetX(line, k) == OGR_G_GetX(line, k - 1) &&
                OGR_G_GetY(line, k) == OGR_G_GetY(line, k - 1) &&
                OGR_G_GetM(line, k) != OGR_G_GetM(line, k - 1))
                return true;
    }
    return false;
}

bool tw_is_solid(const tw_reprojector *reprojector, OGRGeometryH geometry)
{
    const OGRwkbGeometryType type = flat_type(geometry);
    if (type == wkbTIN || type == wkbPolyhedralSurface || type == wkbTriangle)
        return true;
    if ((type == wkbLineString || type == wkbMultiLineString) && has_stop(geometry))
        return true;
    const int dimension = OGR_G_Is3D(geometry) ? OGR_G_GetDimension(geometry) : TW_POINTS;
    if (dimension == TW_POINTS)
        return false;
    OGREnvelope3D box;
    OGR_G_GetEnvelope3D(geometry, &box);
    if (!(box.MaxZ > box.MinZ))
        return false;
    for (int i = 0; i < part_count(geometry); i++)
        if (dimension == TW_LINES ? has_upright_edge(part_of(geometry, i), 0)
                                  : is_wall(reprojector, part_of(geometry, i)))
            return true;
    /* Floors lie over each other, and the slopes of a roof share a ridge. */
    return dimension == TW_POLYGONS && part_count(geometry) > 1 && !has_valid_plan(geometry, 0);
}

static void reverse_ring(OGRGeometryH ring)
{
    OGRGeometryH was = OGR_G_Clone(ring);
    const int count = OGR_G_GetPointCount(ring);
    for (int i = 0; i < count; i++) {
        const int from = count - 1 - i;
        OGR_G_SetPointZM(ring, i, OGR_G_GetX(was, from), OGR_G_GetY(was, from),
                         OGR_G_GetZ(was, from), OGR_G_GetM(was, from));
    }
    OGR_G_DestroyGeometry(was);
}

/* The way that a face turns says which side of it is outside, and clipping forgets it. */
static void turn_like(const tw_reprojector *reprojector, OGRGeometryH source, OGRGeometryH faces)
{
    const bool was_clockwise = tw_ring_normal(OGR_G_GetGeometryRef(source, 0)).z < 0;
    const bool clockwise = was_clockwise != tw_reprojector_mirrors(reprojector);
    for (int i = 0; i < OGR_G_GetGeometryCount(faces); i++) {
        OGRGeometryH face = OGR_G_GetGeometryRef(faces, i);
        if ((tw_ring_normal(OGR_G_GetGeometryRef(face, 0)).z < 0) == clockwise)
            continue;
        for (int k = 0; k < OGR_G_GetGeometryCount(face); k++)
            reverse_ring(OGR_G_GetGeometryRef(face, k));
    }
    OGR_G_Set3D(faces, OGR_G_Is3D(source));
    OGR_G_SetMeasured(faces, OGR_G_IsMeasured(source));
}

/* `*faces` is a new multi-polygon. */
static bool reproject_face(const tw_reprojector *reprojector, OGRGeometryH polygon,
                           OGRGeometryH *faces, tw_outcome *outcome, tw_error *error)
{
    *faces = OGR_G_CreateGeometry(wkbMultiPolygon);
    if (is_wall(reprojector, polygon)) {
        bool was_cut = false;
        if (!tw_reproject_wall(reprojector, polygon, *faces, &was_cut, outcome, error))
            return false;
        if (!was_cut || !has_valid_plan(polygon, THINNEST_PLAN))
            return true;
    }
    OGRGeometryH image = NULL;
    const bool ok = tw_reproject_flat(reprojector, polygon, false, &image, outcome, error);
    OGR_G_DestroyGeometry(*faces);
    *faces = image ? OGR_G_ForceToMultiPolygon(image) : OGR_G_CreateGeometry(wkbMultiPolygon);
    turn_like(reprojector, polygon, *faces);
    return ok;
}

static double distance_to_edge(tw_space_point at, tw_vertex a, tw_vertex b)
{
    const tw_point run = {b.x - a.x, b.y - a.y};
    const double along =
        ((at.x - a.x) * run.x + (at.y - a.y) * run.y) / (run.x * run.x + run.y * run.y);
    const tw_vertex foot = tw_vertex_between(a, b, isnan(along) ? 0 : tw_clamp(along, 0, 1));
    return hypot(at.x - foot.x, at.y - foot.y);
}

static bool bends_little(OGRGeometryH ring, const tw_vertex corners[3])
{
    double longest = 0, farthest = 0;
    for (int k = 0; k < 3; k++)
        longest = fmax(longest, hypot(corners[(k + 1) % 3].x - corners[k].x,
                                      corners[(k + 1) % 3].y - corners[k].y));
    for (int i = 0; i < OGR_G_GetPointCount(ring); i++) {
        double nearest = INFINITY;
        for (int k = 0; k < 3; k++)
            nearest = fmin(
                nearest, distance_to_edge(tw_point_of(ring, i), corners[k], corners[(k + 1) % 3]));
        farthest = fmax(farthest, nearest);
    }
    return farthest <= MOST_BEND * longest;
}

/* Takes the vertices that densifying added out of the whole image of a triangle. */
static bool keep_corners(const tw_reprojector *reprojector, OGRGeometryH triangle,
                         OGRGeometryH image, tw_error *error)
{
    OGRGeometryH from = OGR_G_GetGeometryRef(triangle, 0), ring = OGR_G_GetGeometryRef(image, 0);
    if (OGR_G_GetPointCount(ring) == 4 || OGR_G_GetPointCount(from) != 4 ||
        OGR_G_GetGeometryCount(image) != 1)
        return true;
    tw_paths corners = {0};
    for (int i = 0; i < 3; i++) {
        tw_paths_begin(&corners, false);
        tw_paths_add(&corners, (tw_vertex){OGR_G_GetX(from, i), OGR_G_GetY(from, i), NAN});
    }
    const bool ok = tw_reproject_paths(reprojector, TW_POINTS, &corners, &(tw_outcome){0}, error);
    if (ok && corners.count == 3 && bends_little(ring, corners.vertices)) {
        OGR_G_SetPointCount(ring, 4);
        for (int i = 0; i < 4; i++)
            OGR_G_SetPointZM(ring, i, corners.vertices[i % 3].x, corners.vertices[i % 3].y,
                             OGR_G_GetZ(from, i), OGR_G_GetM(from, i));
    }
    tw_paths_free(&corners);
    return ok;
}

static bool add_face(const tw_reprojector *reprojector, OGRGeometryH polygon, OGRGeometryH whole,
                     tw_outcome *outcome, tw_error *error)
{
    if (OGR_G_IsEmpty(polygon))
        return true;
    OGRGeometryH faces = NULL;
    tw_outcome own = {0};
    bool ok = reproject_face(reprojector, polygon, &faces, &own, error);
    const int count = OGR_G_GetGeometryCount(faces);
    const bool is_tin = flat_type(whole) == wkbTIN;
    if (ok && is_tin && count == 1 && !own.clipped)
        ok = keep_corners(reprojector, polygon, OGR_G_GetGeometryRef(faces, 0), error);
    for (int i = 0; ok && i < count; i++)
        if (is_tin)
            ok = tw_tin_add_polygon(whole, OGR_G_GetGeometryRef(faces, i), error);
        else
            OGR_G_AddGeometry(whole, OGR_G_GetGeometryRef(faces, i));
    outcome->clipped |= own.clipped;
    outcome->repaired |= own.repaired;
    OGR_G_DestroyGeometry(faces);
    return ok;
}

static OGRwkbGeometryType type_of_whole(OGRGeometryH geometry)
{
    const OGRwkbGeometryType type = flat_type(geometry);
    if (type == wkbTIN || type == wkbTriangle)
        return wkbTIN;
    if (type == wkbPolyhedralSurface)
        return type;
    return OGR_G_GetDimension(geometry) == TW_LINES ? wkbMultiLineString : wkbMultiPolygon;
}

bool tw_reproject_solid(const tw_reprojector *reprojector, OGRGeometryH geometry,
                        OGRGeometryH *image, tw_outcome *outcome, tw_error *error)
{
    const OGRwkbGeometryType type = type_of_whole(geometry);
    OGRGeometryH whole = OGR_G_CreateGeometry(type);
    OGR_G_Set3D(whole, OGR_G_Is3D(geometry));
    OGR_G_SetMeasured(whole, OGR_G_IsMeasured(geometry));
    bool ok = true;
    for (int i = 0; ok && i < part_count(geometry); i++)
        ok = (type == wkbMultiLineString ? tw_reproject_upright_line : add_face)(
            reprojector, part_of(geometry, i), whole, outcome, error);
    const int count = ok ? OGR_G_GetGeometryCount(whole) : 0;
    if (count > 1 || (count == 1 && !is_single(geometry))) {
        *image = whole;
        return true;
    }
    *image = count == 1 ? OGR_G_Clone(OGR_G_GetGeometryRef(whole, 0)) : NULL;
    OGR_G_DestroyGeometry(whole);
    return ok;
}
