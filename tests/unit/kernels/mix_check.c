#include "mix_check.h"

#include <time.h>

#include <gdal.h>
#include <ogr_api.h>

#include "geometry/densify.h"
#include "geometry/overlay.h"
#include "geometry/projector.h"
#include "geometry/unproject.h"
#include "projection/domain/rim_samples.h"

enum {
    PLACES = 1000
};

static const double ROUND_TRIP_METRES = 0.01;

/* Degrees. Nearer than this to a coast or a rim, a place may be drawn on either side of it. */
static const double CLEARANCE = 0.2;

/* On the ground, and on the map: the scale grows by about one for each radian from a fold. */
static const double BESIDE_FOLD_METRES = 10;
static const double ROUNDING_METRES = 1e-6;

static const double OUTLINE_METRES = 30;

#define fault(report, ...) (snprintf((report)->fault, sizeof(report)->fault, __VA_ARGS__), false)

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* A Fibonacci lattice, which covers the globe evenly. */
static tw_point lattice_place(int index)
{
    return (tw_point){remainder(11.3 + index * 137.50776405, 360),
                      asin(1 - (2.0 * index + 1) / PLACES) / TW_DEGREE};
}

static tw_point image_of(const tw_projection *projection, tw_point place)
{
    tw_forward(projection, 1, &place.x, &place.y);
    return place;
}

static double metres_between(tw_point a, tw_point b)
{
    return TW_EARTH_RADIUS * tw_arc(tw_vector_at(a.x, a.y), tw_vector_at(b.x, b.y));
}

static bool comes_back(const tw_projection *mix, tw_point place, mix_report *report)
{
    tw_point back = image_of(mix, place);
    if (isnan(back.x))
        return true;
    tw_inverse(mix, 1, &back.x, &back.y);
    const double metres = metres_between(place, back);
    return metres <= ROUND_TRIP_METRES ||
           fault(report, "%.10f %.10f comes back %g m away", place.x, place.y, metres);
}

/* Where a parent with all the weight has its own fold, as ortho has at its horizon, the scale falls
 * to zero. Places within metres of there have the same image but for rounding. */
static bool is_lost_in_rounding(const tw_projection *mix, tw_point place)
{
    const tw_point image = image_of(mix, place);
    tw_point back = image;
    tw_inverse(mix, 1, &back.x, &back.y);
    const tw_point again = image_of(mix, back);
    return metres_between(place, back) < BESIDE_FOLD_METRES &&
           hypot(again.x - image.x, again.y - image.y) < ROUNDING_METRES;
}

static bool check_places(const tw_projection *mix, mix_report *report)
{
    bool ok = true;
    for (int i = 0; ok && i < PLACES; i++) {
        report->share += isnan(image_of(mix, lattice_place(i)).x) ? 0 : 1.0 / PLACES;
        ok = comes_back(mix, lattice_place(i), report);
    }
    /* Data favour round numbers, and so do the joins and special cases of formulas. */
    for (int lat = -90; lat <= 90; lat += 15)
        for (int lon = -180; ok && lon <= 180; lon += 30)
            ok = comes_back(mix, (tw_point){lon, lat}, report);
    /* 60 m, 2 km and 60 km from the rims. The domain's own check samples other places. */
    static const double insets[] = {1e-5, 3e-4, 1e-2};
    for (size_t k = 0; k < TW_COUNT(insets); k++) {
        tw_rim_samples samples = {0};
        tw_sample_rims(&samples, tw_projection_domain(mix), insets[k]);
        for (size_t i = 0; ok && i < samples.count; i++) {
            const tw_point place = {samples.items[i].place.x + 1e-4, samples.items[i].place.y};
            ok = comes_back(mix, place, &(mix_report){0}) || is_lost_in_rounding(mix, place) ||
                 comes_back(mix, place, report);
        }
        tw_rim_samples_free(&samples);
    }
    return ok;
}

static void add_polygons(OGRGeometryH geometry, tw_paths *out)
{
    const bool single = wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon;
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
        if (!single) {
            add_polygons(part, out);
            continue;
        }
        tw_paths_begin(out, i > 0);
        for (int k = 0; k < OGR_G_GetPointCount(part); k++)
            tw_paths_add(out, (tw_vertex){OGR_G_GetX(part, k), OGR_G_GetY(part, k), NAN});
    }
}

static tw_paths read_ocean(void)
{
    tw_paths ocean = {0};
    GDALAllRegister();
    GDALDatasetH file =
        GDALOpenEx(SOURCE_DIR "/samples/ne_110m_ocean.shp", GDAL_OF_VECTOR, NULL, NULL, NULL);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(GDALDatasetGetLayer(file, 0)));) {
        add_polygons(OGR_F_GetGeometryRef(feature), &ocean);
        OGR_F_Destroy(feature);
    }
    GDALClose(file);
    /* Its features are valid one by one, but some of the lakes share borders. */
    tw_polygons_ensure_valid(&ocean, NULL, NULL);
    return ocean;
}

typedef enum {
    LAND,
    SEA,
    OFF_MAP,
    UNCLEAR
} surface;

static surface surface_round(const tw_projection *mix, const tw_edges *ocean, tw_point place)
{
    surface found = UNCLEAR;
    for (int k = 0; k < 9; k++) {
        const int row = k / 3;
        const tw_point near = {tw_wrap_longitude(place.x + CLEARANCE * (k % 3 - 1)),
                               place.y + CLEARANCE * (row - 1)};
        surface own = tw_edges_enclose(ocean, near.x, near.y) ? SEA : LAND;
        own = isnan(image_of(mix, near).x) ? OFF_MAP : own;
        if (k > 0 && own != found)
            return UNCLEAR;
        found = own;
    }
    return found;
}

/* `paths` are on the map if `drawn`, and otherwise on the globe. */
static bool holds_the_sea(const tw_projection *mix, const surface *surfaces, const tw_paths *paths,
                          bool drawn, mix_report *report)
{
    const char *where = drawn ? "on the map" : "read back";
    bool ok = tw_polygons_valid(paths) || fault(report, "the ocean %s is not valid", where);
    tw_edges edges = tw_edges_build(paths, 0, paths->count);
    for (int i = 0; ok && i < PLACES; i++) {
        const tw_point place = lattice_place(i);
        const tw_point at = drawn ? image_of(mix, place) : place;
        if (surfaces[i] == UNCLEAR || isnan(at.x))
            continue;
        const bool inside = tw_edges_enclose(&edges, at.x, at.y);
        ok = inside == (surfaces[i] == SEA) || fault(report, "the ocean %s %s %.4f %.4f", where,
                                                     inside ? "holds" : "lacks", place.x, place.y);
    }
    tw_edges_free(&edges);
    return ok;
}

static bool project(const tw_projection *target, double tolerance, tw_paths *paths, tw_error *error)
{
    tw_projector projector;
    const bool ok = tw_projector_open(&projector, target, tolerance, error) &&
                    tw_project(&projector, TW_POLYGONS, paths, &(tw_outcome){0}, error);
    tw_projector_close(&projector);
    return ok;
}

static void map_places(const void *context, size_t count, double *x, double *y)
{
    tw_forward_unchecked(((const tw_projector *)context)->projection, count, x, y);
}

static bool is_off_chord(const void *context, const tw_knot *a, const tw_knot *b,
                         const tw_knot *probe)
{
    const double chord = hypot(b->image.x - a->image.x, b->image.y - a->image.y);
    return fabs(tw_twice_area(a->image, b->image, probe->image)) >
           ((const tw_projector *)context)->tolerance * chord;
}

/* The image of the domain's boundary, as it comes, winds twice round ground that is shown twice,
 * and backwards round ground that is turned over. The outline counts each of them once. */
static bool shows_all_once(const tw_projection *mix, mix_report *report)
{
    tw_projector projector;
    tw_paths outline = {0}, boundary = {0};
    tw_error error;
    bool ok = (tw_projector_open(&projector, mix, OUTLINE_METRES, &error) &&
               tw_project_outline(&projector, &outline, &error)) ||
              fault(report, "%.300s", error.message);
    const tw_densifier densifier = {.context = &projector,
                                    .map = map_places,
                                    .exceeds_tolerance = is_off_chord,
                                    .longest = 5,
                                    .brief = 0.25};
    tw_paths *rings = &projector.domain.area;
    tw_polygons_orient(rings, false);
    tw_polygons_orient(&outline, false);
    double wound = 0, shown = 0, length = 0;
    for (size_t i = 0; ok && i < rings->count; i++) {
        tw_paths_begin(&boundary, false);
        tw_densify(&densifier, tw_path_vertices(rings, i), rings->paths[i].count, &boundary);
        wound += tw_ring_area(&boundary, i);
        const tw_vertex *v = tw_path_vertices(&boundary, i);
        for (size_t k = 1; k < boundary.paths[i].count; k++)
            length += hypot(v[k].x - v[k - 1].x, v[k].y - v[k - 1].y);
    }
    for (size_t i = 0; i < outline.count; i++)
        shown += tw_ring_area(&outline, i);
    ok = ok && (fabs(fabs(wound) - shown) <= OUTLINE_METRES * length ||
                fault(report, "%.0f km2 are shown twice", (fabs(wound) - shown) / 1e6));
    tw_paths_free(&boundary);
    tw_paths_free(&outline);
    tw_projector_close(&projector);
    return ok;
}

static bool read_back(const tw_projection *mix, double metres, tw_paths *paths, tw_error *error)
{
    tw_projection *degrees = tw_projection_create("+proj=longlat +datum=WGS84", error);
    const double half = metres * tw_units_per_metre(degrees) / 2;
    tw_unprojector *unprojector = tw_unprojector_create(mix, degrees, TW_EDGES_LINEAR, half, error);
    /* As for a raster's outline: a coarse drawing misses the rim by more than is usually allowed.
     */
    if (unprojector && metres > tw_default_tolerance(mix))
        tw_unprojector_coarsen(unprojector, metres);
    const bool ok = unprojector &&
                    tw_unproject(unprojector, TW_POLYGONS, paths, &(tw_outcome){0}, error) &&
                    project(degrees, half, paths, error);
    tw_unprojector_destroy(unprojector);
    tw_projection_destroy(degrees);
    return ok;
}

static bool check_ocean(const tw_projection *mix, double tolerance, mix_report *report)
{
    static tw_paths ocean;
    if (ocean.count == 0)
        ocean = read_ocean();
    surface surfaces[PLACES];
    tw_edges coasts = tw_edges_build(&ocean, 0, ocean.count);
    for (int i = 0; i < PLACES; i++)
        surfaces[i] = surface_round(mix, &coasts, lattice_place(i));
    tw_edges_free(&coasts);

    tw_paths paths = {0};
    tw_paths_copy_all(&paths, &ocean, 0);
    bool ok = true;
    for (int way = 0; ok && way < 2; way++) {
        tw_error error;
        const double start = cpu_seconds();
        ok = way == 0 ? project(mix, tolerance, &paths, &error)
                      : read_back(mix, tolerance, &paths, &error);
        report->seconds[way] += cpu_seconds() - start;
        ok = ok ? holds_the_sea(mix, surfaces, &paths, way == 0, report)
                : fault(report, "%.300s", error.message);
    }
    tw_paths_free(&paths);
    return ok;
}

mix_report check_mix(const char *definition, double tolerance)
{
    mix_report report = {0};
    tw_error error;
    const double start = cpu_seconds();
    tw_projection *mix = tw_projection_create(definition, &error);
    /* A job opens the projection whichever way it goes. */
    report.seconds[0] = report.seconds[1] = cpu_seconds() - start;
    report.refused = !mix;
    if (!mix) {
        snprintf(report.fault, sizeof report.fault, "%.300s", error.message);
        return report;
    }
    const char *warning = tw_projection_warning(mix);
    report.cut_back = warning && strstr(warning, "folds");
    /* A Möbius step is one-to-one, and may throw the outline too far to measure. */
    if (check_ocean(mix, tolerance, &report) && check_places(mix, &report) &&
        !tw_projection_mobius(mix))
        shows_all_once(mix, &report);
    tw_projection_destroy(mix);
    return report;
}
