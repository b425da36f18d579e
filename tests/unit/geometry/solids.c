/* Solids keep their faces and vertices. The answers come from PROJ and from plane geometry. */
#include "support.h"

#include <cpl_string.h>

#include "geometry/reproject.h"
#include "geometry/shapes.h"

#define UTM32 "EPSG:32632"
#define PYRAMID                                                                         \
    "TIN Z(((0 0 0,10 0 0,5 5 50,0 0 0)),((10 0 0,10 10 0,5 5 50,10 0 0)),((10 10 0,0 " \
    "10 0,5 5 50,10 10 0)),((0 10 0,0 0 0,5 5 50,0 10 0)))"
/* Outward faces, with a window in the south wall. */
#define CUBE_FACES                                                                       \
    "(((0 0 0,0 9 0,9 9 0,9 0 0,0 0 0)),((0 0 9,9 0 9,9 9 9,0 9 9,0 0 9)),"              \
    "((0 0 0,9 0 0,9 0 9,0 0 9,0 0 0),(3 0 3,3 0 6,6 0 6,6 0 3,3 0 3)),"                 \
    "((9 0 0,9 9 0,9 9 9,9 0 9,9 0 0)),((9 9 0,0 9 0,0 9 9,9 9 9,9 9 0)),((0 9 0,0 0 0," \
    "0 0 9,0 9 9,0 9 0)))"

/* `window` may be empty. Returns NULL for what is wholly outside. */
static OGRGeometryH reproject(const char *source, const char *target, tw_box window,
                              const char *wkt, tw_outcome *outcome)
{
    tw_error error = {0};
    tw_projection *to = open_projection("%s", target);
    tw_projection *from =
        tw_projection_open(source, (tw_projection_options){.role = TW_ROLE_SOURCE}, &error);
    tw_projector projector;
    tw_reprojector reprojector;
    OGRGeometryH geometry = from_wkt(wkt), image = NULL;
    *outcome = (tw_outcome){0};
    if (!tw_projector_open(&projector, to, tw_default_tolerance(to), &error) ||
        !tw_reprojector_open(&reprojector, from, &projector, window, TW_EDGES_LINEAR, &error) ||
        !tw_reproject(&reprojector, geometry, &image, outcome, &error))
        fail_msg("%s", error.message);
    tw_reprojector_close(&reprojector);
    tw_projector_close(&projector);
    tw_projection_destroy(to);
    OGR_G_DestroyGeometry(geometry);
    return image;
}

static OGRGeometryH by_gdal(const char *source, const char *target, const char *wkt)
{
    OGRSpatialReferenceH crs[2] = {OSRNewSpatialReference(NULL), OSRNewSpatialReference(NULL)};
    for (int i = 0; i < 2; i++) {
        assert_int_equal(OSRSetFromUserInput(crs[i], i == 0 ? source : target), OGRERR_NONE);
        OSRSetAxisMappingStrategy(crs[i], OAMS_TRADITIONAL_GIS_ORDER);
    }
    OGRGeometryH geometry = from_wkt(wkt);
    OGR_G_AssignSpatialReference(geometry, crs[0]);
    assert_int_equal(OGR_G_TransformTo(geometry, crs[1]), OGRERR_NONE);
    OSRRelease(crs[0]);
    OSRRelease(crs[1]);
    return geometry;
}

static void assert_same_vertices(OGRGeometryH found, OGRGeometryH expected)
{
    assert_int_equal(OGR_G_GetGeometryType(found), OGR_G_GetGeometryType(expected));
    const int parts = OGR_G_GetGeometryCount(expected);
    assert_int_equal(OGR_G_GetGeometryCount(found), parts);
    for (int i = 0; i < parts; i++)
        assert_same_vertices(OGR_G_GetGeometryRef(found, i), OGR_G_GetGeometryRef(expected, i));
    if (parts > 0)
        return;
    assert_int_equal(OGR_G_GetPointCount(found), OGR_G_GetPointCount(expected));
    for (int i = 0; i < OGR_G_GetPointCount(expected); i++) {
        assert_near(OGR_G_GetX(found, i), OGR_G_GetX(expected, i), 1e-3);
        assert_near(OGR_G_GetY(found, i), OGR_G_GetY(expected, i), 1e-3);
        assert_near(OGR_G_GetZ(found, i), OGR_G_GetZ(expected, i), 1e-3);
        assert_near(OGR_G_GetM(found, i), OGR_G_GetM(expected, i), 0);
    }
}

static void check_like_gdal(const char *source, const char *target, const char *wkt)
{
    tw_outcome outcome;
    OGRGeometryH found = reproject(source, target, TW_EMPTY_BOX, wkt, &outcome);
    OGRGeometryH expected = by_gdal(source, target, wkt);
    assert_non_null(found);
    assert_same_vertices(found, expected);
    assert_false(outcome.repaired || outcome.clipped);
    OGR_G_DestroyGeometry(found);
    OGR_G_DestroyGeometry(expected);
}

static const char *const solids[] = {
    PYRAMID,
    "POLYHEDRALSURFACE Z" CUBE_FACES,
    "MULTIPOLYGON Z" CUBE_FACES,
    "TIN(((0 0,9 0,0 9,0 0)),((9 0,9 9,0 9,9 0)))",
    "TRIANGLE Z((0 0 0,9 0 0,4 0 5,0 0 0))",
    "TIN Z(((0 0 0,9 0 0,9 0 5,0 0 0)),((0 0 0,9 0 5,0 0 5,0 0 0)))",
    "POLYGON ZM((0 0 0 1,5 1 0 2,9 0 0 3,9 0 4 4,5 1 4 5,0 0 4 6,0 0 0 1))",
    "POLYGON Z((0 0 0,9 0.001 0,9 0 4,0 0.001 4,0 0 0))",
    "MULTIPOLYGON Z(((0 0 3,9 0 3,9 4 5,0 4 5,0 0 3)),((0 4 5,9 4 5,9 8 3,0 8 3,0 4 5)))",
    "LINESTRING Z(0 0 0,0 0 -40,0 0 -100)",
    "LINESTRING ZM(0 0 0 0,0 0 -40 40,30 0 -80 90,30 0 -100 110)",
    "MULTILINESTRING Z((0 0 0,0 0 -100),(5 5 0,9 9 1))",
    "GEOMETRYCOLLECTION Z(POINT Z(1 2 3),LINESTRING Z(0 0 0,0 0 -100)," PYRAMID ")"};

static void solids_keep_every_face_and_vertex(void **state)
{
    (void)state;
    for (size_t i = 0; i < TW_COUNT(solids); i++)
        check_like_gdal(UTM32, "EPSG:32631", solids[i]);
    check_like_gdal(
        "EPSG:4326", "EPSG:3035",
        "TIN Z(((10 50 0,12 50 9,11 52 500,10 50 0)),((12 50 9,13 52 0,11 52 500,12 50 9)))");
}

static void heights_are_converted(void **state)
{
    (void)state;
    static const char *const shapes[] = {
        "POINT ZM(1200000 500000 1000 7)", "LINESTRING Z(1200000 500000 1000,1200000 500000 0)",
        "POLYGON Z((1200000 500000 10,1200090 500000 10,1200000 500090 10,1200000 500000 10))"};
    for (size_t i = 0; i < TW_COUNT(shapes); i++)
        check_like_gdal("EPSG:2927+6360", "EPSG:6339+5703", shapes[i]);
    tw_outcome outcome;
    OGRGeometryH point =
        reproject("EPSG:2927+6360", "EPSG:6339+5703", TW_EMPTY_BOX, shapes[0], &outcome);
    assert_near(OGR_G_GetZ(point, 0), 1000 * 1200.0 / 3937, 1e-6);
    OGR_G_DestroyGeometry(point);
}

typedef struct {
    double area;
    tw_space_point flux; /* the sum of the faces' areas along their normals */
} surface;

/* Destroys the geometry. */
static surface measure(OGRGeometryH faces)
{
    assert_non_null(faces);
    faces = OGR_G_ForceToMultiPolygon(faces);
    surface total = {0};
    for (int i = 0; i < OGR_G_GetGeometryCount(faces); i++) {
        OGRGeometryH face = OGR_G_GetGeometryRef(faces, i);
        for (int k = 0; k < OGR_G_GetGeometryCount(face); k++) {
            const tw_space_point normal = tw_ring_normal(OGR_G_GetGeometryRef(face, k));
            total.area += (k == 0 ? 0.5 : -0.5) * hypot(hypot(normal.x, normal.y), normal.z);
            total.flux = (tw_space_point){total.flux.x + normal.x / 2, total.flux.y + normal.y / 2,
                                          total.flux.z + normal.z / 2};
        }
    }
    OGR_G_DestroyGeometry(faces);
    return total;
}

static surface measure_within(tw_box window, const char *wkt, OGRwkbGeometryType type)
{
    tw_outcome outcome;
    OGRGeometryH image = reproject(UTM32, UTM32, window, wkt, &outcome);
    assert_true(outcome.clipped && !outcome.repaired);
    assert_int_equal(wkbFlatten(OGR_G_GetGeometryType(image)), type);
    return measure(image);
}

static void a_building_is_clipped_face_by_face(void **state)
{
    (void)state;
    const char *cube = "POLYHEDRALSURFACE Z" CUBE_FACES;
    /* The cut goes through the window. What is left is open to the east. */
    surface left = measure_within((tw_box){-1, -1, 4, 10}, cube, wkbPolyhedralSurface);
    assert_near(left.area, 4 * 4 * 9 + 81 - 3, 1e-4);
    assert_near(left.flux.x, -81, 1e-4);
    assert_near(left.flux.y, 3, 1e-4);
    assert_near(left.flux.z, 0, 1e-4);
    /* A slice through the window leaves its wall in two pieces; a wider one leaves it whole. */
    assert_near(measure_within((tw_box){4, -1, 5, 10}, cube, wkbPolyhedralSurface).area, 36 - 3,
                1e-4);
    assert_near(measure_within((tw_box){2, -1, 7, 5}, cube, wkbPolyhedralSurface).area,
                2 * 25 + 45 - 9, 1e-4);
}

static void a_clipped_tin_stays_triangles_on_their_planes(void **state)
{
    (void)state;
    /* Each face of the pyramid rises 10 for 1, and the window's corner is inside one. */
    const surface part = measure_within((tw_box){-1, -1, 6, 3}, PYRAMID, wkbTIN);
    assert_near(part.flux.z, 6 * 3, 1e-4);
    assert_near(part.area, 6 * 3 * sqrt(101), 1e-3);
    const surface wall = measure_within((tw_box){3, -1, 6, 1}, solids[5], wkbTIN);
    assert_near(wall.area, 3 * 5, 1e-4);
    assert_near(wall.flux.y, -3 * 5, 1e-4);
}

static void a_wall_ends_at_the_rim_and_parts_at_the_seam(void **state)
{
    (void)state;
    tw_outcome outcome;
    const char *wall = "POLYGON Z((80 0 0,100 0 0,100 0 9,80 0 9,80 0 0))";
    const surface seen =
        measure(reproject("EPSG:4326", "+proj=ortho +R=6371000", TW_EMPTY_BOX, wall, &outcome));
    assert_true(outcome.clipped && !outcome.repaired);
    assert_near(seen.area, 9 * EARTH * (1 - sin(80 * TW_DEGREE)), 9 * 10);
    OGRGeometryH halves =
        reproject("EPSG:4326", "+proj=eqc +R=6371000 +lon_0=-85", TW_EMPTY_BOX, wall, &outcome);
    assert_int_equal(OGR_G_GetGeometryCount(halves), 2);
    assert_near(measure(halves).area, 9 * EARTH * 20 * TW_DEGREE, 1e-3);
    assert_null(reproject("EPSG:4326", "+proj=ortho +R=6371000", TW_EMPTY_BOX,
                          "LINESTRING Z(120 0 0,120 0 -9)", &outcome));
    assert_true(outcome.clipped);
}

static void flat_features_are_still_repaired(void **state)
{
    (void)state;
    static const char *const faulty[] = {
        "POLYGON Z((0 0 1,10 10 2,10 0 3,0 10 4,0 0 1))",
        "MULTIPOLYGON Z(((0 0 5,9 0 5,9 9 5,0 0 5)),((0 0 5,9 0 5,0 9 5,0 0 5)))"};
    for (size_t i = 0; i < TW_COUNT(faulty); i++) {
        tw_outcome outcome;
        OGRGeometryH image = reproject(UTM32, "EPSG:32631", TW_EMPTY_BOX, faulty[i], &outcome);
        assert_true(outcome.repaired && OGR_G_IsValid(image));
        OGR_G_DestroyGeometry(image);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solids_keep_every_face_and_vertex),
        cmocka_unit_test(heights_are_converted),
        cmocka_unit_test(a_building_is_clipped_face_by_face),
        cmocka_unit_test(a_clipped_tin_stays_triangles_on_their_planes),
        cmocka_unit_test(a_wall_ends_at_the_rim_and_parts_at_the_seam),
        cmocka_unit_test(flat_features_are_still_repaired)};
    return RUN_TESTS(tests);
}
