#include "agreement.h"

#include <stdio.h>
#include <time.h>

#include "../support.h"

#include <cpl_string.h>

#include "crs/transformation.h"
#include "geometry/chart.h"
#include "geometry/overlay.h"
#include "geometry/projector.h"
#include "geometry/shapes.h"
#include "projection/crs_parts.h"
#include "projection/kernels/operation.h"

enum {
    PLACES = 300,
    USE_STEPS = 4
};

/* In metres on the Earth. The tolerance is coarse, to keep a sweep quick. */
static const double SAME_AS_GDAL = 0.001;
static const double ROUND_TRIP = 0.01;
static const double TOLERANCE = 2000;

/* In radii: a place that comes back farther off than ROUND_TRIP must still have the same image, as
 * where a map squeezes the ground, or PROJ's formula is coarse. It must be within a kilometre. */
static const double SAME_IMAGE = 1e-6;
static const double NEARBY = 1000;

/* In degrees: how far from a polygon's edge a place must be for its side to be tested. */
static const double CLEAR_OF_EDGE = 0.5;

typedef struct {
    const tw_projection *projection;
    OGRCoordinateTransformationH peer;
    tw_operation *operation; /* if set, PROJ itself is the peer */
    double prime_meridian, degrees_per_unit;
    verdict *result;
} trial;

TW_PRINTF(2, 3) static void complain(const trial *self, const char *format, ...)
{
    if (self->result->fault[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    CPLvsnprintf(self->result->fault, sizeof self->result->fault, format, arguments);
    va_end(arguments);
}

static void open_peer(trial *self, OGRSpatialReferenceH crs)
{
    OGRSpatialReferenceH datum = tw_crs_clone_datum(crs);
    if (!datum)
        return;
    self->prime_meridian = OSRGetPrimeMeridian(datum, NULL);
    self->degrees_per_unit = OSRGetAngularUnits(datum, NULL) / TW_DEGREE;
    self->peer = OCTNewCoordinateTransformation(datum, crs);
    OSRRelease(datum);
}

static tw_point peer_image(const trial *self, tw_point place)
{
    if (self->operation) {
        tw_point image = {place.x * TW_DEGREE, place.y * TW_DEGREE};
        tw_operation_run(self->operation, PJ_FWD, 1, &image.x, &image.y);
        return image;
    }
    tw_point image = {tw_wrap_longitude(place.x - self->prime_meridian) / self->degrees_per_unit,
                      place.y / self->degrees_per_unit};
    int success = 0;
    if (self->peer)
        OCTTransformEx(self->peer, 1, &image.x, &image.y, NULL, &success);
    return success ? image : (tw_point){NAN, NAN};
}

/* These cover the globe evenly. */
static tw_point spiral_place(int index)
{
    return (tw_point){tw_wrap_longitude(137.507764 * index + 0.3),
                      asin((2 * index + 0.7) / PLACES - 1) / TW_DEGREE};
}

/* In metres on a globe of the Earth's size. */
static double map_distance(const trial *self, tw_point a, tw_point b)
{
    return hypot(a.x - b.x, a.y - b.y) / tw_projection_radius(self->projection) * EARTH;
}

/* The one known difference: there PROJ's map folds over itself, and triwarp warns that it is
 * mended. */
static bool is_corner_of_nicolosi(const trial *self, tw_point place)
{
    const char *definition = tw_projection_definition(self->projection);
    const char *inner = strstr(definition, "+o_proj=nicol");
    if (inner) {
        char *rotation = tw_format("%.*s+o_proj=longlat%s", (int)(inner - definition), definition,
                                   inner + strlen("+o_proj=nicol"));
        tw_operation *operation = tw_operation_create(rotation, NULL);
        place = (tw_point){place.x * TW_DEGREE, place.y * TW_DEGREE};
        tw_operation_run(operation, PJ_FWD, 1, &place.x, &place.y);
        place = (tw_point){place.x / TW_DEGREE, place.y / TW_DEGREE};
        tw_operation_destroy(operation);
        CPLFree(rotation);
    } else {
        place.x = tw_wrap_longitude(place.x - tw_projection_domain(self->projection)->meridian);
    }
    return strstr(definition, "proj=nicol") && fabs(place.y) > 52 && fabs(place.x) > 90;
}

static void check_place(const trial *self, tw_point place, tw_point image)
{
    const double reach = 1 + map_distance(self, image, (tw_point){0, 0}) / EARTH;
    const tw_point expected = peer_image(self, place);
    if ((self->peer || self->operation) && !is_corner_of_nicolosi(self, place) &&
        !(map_distance(self, image, expected) < SAME_AS_GDAL * reach))
        complain(self, "%.6f %.6f gives %.4f %.4f, and GDAL %.4f %.4f", place.x, place.y, image.x,
                 image.y, expected.x, expected.y);
    const tw_point back = inverse(self->projection, image);
    const double miss = ground_distance(place, back);
    const bool same_image =
        map_distance(self, image, forward(self->projection, back)) < SAME_IMAGE * EARTH;
    if (!(miss < ROUND_TRIP || (same_image && miss < NEARBY)))
        complain(self, "%.6f %.6f comes back as %.6f %.6f", place.x, place.y, back.x, back.y);
}

/* A place there may be missing only if the area is so wide as to meet the map's own limits. */
static void check_area_of_use(const trial *self, OGRSpatialReferenceH crs)
{
    double west, south, east, north;
    if (!OSRGetAreaOfUse(crs, &west, &south, &east, &north, NULL) || west < -180)
        return;
    const double width = east < west ? east + 360 - west : east - west;
    for (int i = 0; i < USE_STEPS * USE_STEPS; i++) {
        const div_t cell = div(i, USE_STEPS);
        const tw_point place = {west + width * (cell.rem + 0.47) / USE_STEPS,
                                south + (north - south) * (cell.quot + 0.47) / USE_STEPS};
        const tw_point image = forward(self->projection, place);
        if (!isnan(image.x))
            check_place(self, place, image);
        else if (width < 180 && !isnan(peer_image(self, place).x))
            complain(self, "%.4f %.4f is in its area of use, but not its domain", place.x, place.y);
    }
}

static bool peer_has_answers(const trial *self)
{
    for (int i = 0; i < PLACES; i++)
        if (!isnan(peer_image(self, spiral_place(i)).x))
            return true;
    return false;
}

static void check_definition(const trial *self)
{
    const tw_domain *domain = tw_projection_domain(self->projection);
    const tw_point place = {domain->centre_lon + 0.4, domain->centre_lat * 0.995};
    tw_projection *again = tw_projection_create(tw_projection_definition(self->projection), NULL);
    if (!again || !(map_distance(self, forward(self->projection, place), forward(again, place)) <
                    SAME_AS_GDAL))
        complain(self, "its definition is another map: %s",
                 tw_projection_definition(self->projection));
    tw_projection_destroy(again);
}

static OGRGeometryH as_valid_geometry(const trial *self, const tw_paths *paths, const char *what)
{
    OGRGeometryH geometry = paths->count > 0
                                ? tw_shape_write(paths, TW_POLYGONS, true, &(tw_ordinates){0})
                                : OGR_G_CreateGeometry(wkbMultiPolygon);
    if (!OGR_G_IsValid(geometry))
        complain(self, "%s is not valid", what);
    return geometry;
}

static double distance_to(OGRGeometryH geometry, tw_point point)
{
    OGRGeometryH probe = OGR_G_CreateGeometry(wkbPoint);
    OGR_G_SetPoint_2D(probe, 0, point.x, point.y);
    const double distance = OGR_G_IsEmpty(geometry) ? INFINITY : OGR_G_Distance(geometry, probe);
    OGR_G_DestroyGeometry(probe);
    return distance;
}

/* `edges` are those of `polygons`, which `drawn` is the image of. */
static void check_side(const trial *self, tw_point place, tw_point image, OGRGeometryH polygons,
                       OGRGeometryH edges, const tw_clip *drawn, const tw_clip *outline)
{
    const double slack = 3 * TOLERANCE / EARTH * tw_projection_radius(self->projection);
    const tw_box near = tw_box_grown((tw_box){image.x, image.y, image.x, image.y}, slack, slack);
    if (tw_edges_near(&outline->edges, near, outline->frame))
        return;
    if (!tw_clip_contains(outline, image.x, image.y))
        complain(self, "%.4f %.4f is outside the outline", place.x, place.y);
    if (tw_edges_near(&drawn->edges, near, drawn->frame) ||
        distance_to(edges, place) < CLEAR_OF_EDGE)
        return;
    if ((distance_to(polygons, place) == 0) != tw_clip_contains(drawn, image.x, image.y))
        complain(self, "%.4f %.4f changes sides of a polygon", place.x, place.y);
}

static void draw(const trial *self, OGRGeometryH polygons, tw_clip *drawn, tw_clip *outline)
{
    tw_error error = {0};
    tw_projector projector;
    tw_paths images[2] = {{0}, {0}};
    tw_ordinates ordinates = {0};
    tw_outcome outcome = {0};
    const double tolerance = TOLERANCE / EARTH * tw_projection_radius(self->projection);
    if (!tw_projector_open(&projector, self->projection, tolerance, &error) ||
        !tw_shape_read(polygons, TW_POLYGONS, &images[0], &ordinates, &outcome, &error) ||
        !tw_project(&projector, TW_POLYGONS, &images[0], &outcome, &error) ||
        !tw_project_outline(&projector, &images[1], &error))
        complain(self, "%s", error.message);
    self->result->fraction = tw_chart_area(&projector.domain.area) / (4 * TW_PI);
    OGR_G_DestroyGeometry(as_valid_geometry(self, &images[0], "a polygon"));
    OGR_G_DestroyGeometry(as_valid_geometry(self, &images[1], "the outline"));
    tw_clip_init(drawn, &images[0], NULL);
    tw_clip_init(outline, &images[1], NULL);
    tw_projector_close(&projector);
}

static void check_domain(const trial *self, OGRGeometryH polygons)
{
    tw_clip drawn, outline;
    draw(self, polygons, &drawn, &outline);
    OGRGeometryH edges = OGR_G_Boundary(polygons);
    for (int i = 0; i < PLACES; i++) {
        const tw_point place = spiral_place(i);
        const tw_point image = forward(self->projection, place);
        if (isnan(image.x))
            continue;
        check_place(self, place, image);
        check_side(self, place, image, polygons, edges, &drawn, &outline);
    }
    OGR_G_DestroyGeometry(edges);
    tw_clip_free(&drawn);
    tw_clip_free(&outline);
}

verdict examine(const char *definition, OGRGeometryH polygons)
{
    const clock_t start = clock();
    verdict result = {0};
    tw_error error;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    tw_projection *projection = tw_projection_create(definition, &error);
    trial self = {.projection = projection, .result = &result};
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    const bool is_crs = OSRSetFromUserInput(crs, definition) == OGRERR_NONE;
    if (is_crs)
        open_peer(&self, crs);
    /* GDAL would lose the parameters of the projection inside. */
    if (is_crs && strstr(definition, "+o_proj=") && !strstr(definition, "+o_proj=longlat"))
        self.operation = tw_operation_create(definition, NULL);
    result.peer_refuses = !peer_has_answers(&self);
    /* Before 9.6, PROJ has no numbers for this one; beyond_proj.c compares it with ESRI's. */
    if (result.peer_refuses && strcmp(definition, "ESRI:54099") == 0) {
        OCTDestroyCoordinateTransformation(self.peer);
        self.peer = NULL;
    }
    result.refused = !projection;
    if (projection) {
        check_definition(&self);
        check_area_of_use(&self, crs);
        check_domain(&self, polygons);
    } else {
        complain(&self, "%s", error.message);
    }
    OCTDestroyCoordinateTransformation(self.peer);
    tw_operation_destroy(self.operation);
    OSRRelease(crs);
    tw_projection_destroy(projection);
    CPLPopErrorHandler();
    result.seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    return result;
}

OGRGeometryH sample_polygons(void)
{
    OGRGeometryH polygons = NULL;
    char *wkt = "MULTIPOLYGON(((-180 -90,180 -90,180 -62,20 -71,-180 -62,-180 -90)),"
                "((-180 -50,-100 -41,-80 8,-20 -52,180 -50,180 33,95 12,70 77,-130 68,-180 33,"
                "-180 -50),(-9 -11,32 -17,27 51,-4 43,-9 -11)),"
                "((-180 81,180 81,180 90,-180 90,-180 81)))";
    OGR_G_CreateFromWkt(&wkt, NULL, &polygons);
    return polygons;
}
