/* How little the fitted maps distort, as stock PROJ finds it from the CRS that outputs carry. */
#include "regions.h"

#include <geodesic.h>

#include "analysis/region.h"
#include "analysis/samples.h"
#include "crs/output_crs.h"

typedef struct {
    double airy_kavrayskiy, scale_range, most_stretch;
} peer_distortion;

/* By stock PROJ alone: central differences over geodesics of 100 m on the given ellipsoid. */
static peer_distortion measure_by_proj(const char *from, const char *to, double flattening,
                                       OGRGeometryH region)
{
    OGRSpatialReferenceH ends[2] = {OSRNewSpatialReference(NULL), OSRNewSpatialReference(NULL)};
    for (int k = 0; k < 2; k++) {
        assert_int_equal(OSRSetFromUserInput(ends[k], k == 0 ? from : to), OGRERR_NONE);
        OSRSetAxisMappingStrategy(ends[k], OAMS_TRADITIONAL_GIS_ORDER);
    }
    OGRCoordinateTransformationH transform = OCTNewCoordinateTransformation(ends[0], ends[1]);
    struct geod_geodesic globe;
    geod_init(&globe, OSRGetSemiMajor(ends[0], NULL), flattening);
    tw_paths polygons = {0};
    tw_samples samples = {0};
    assert_true(tw_region_of_geometry(region, &polygons, NULL));
    tw_samples_take(&samples, &polygons, 3000);

    double sum = 0, least = INFINITY, most = 0, most_stretch = 0;
    for (size_t i = 0; i < samples.count; i++) {
        double x[4], y[4];
        for (int k = 0; k < 4; k++)
            geod_direct(&globe, samples.lat[i], samples.lon[i], 90 * k, 100, &y[k], &x[k], NULL);
        assert_true(OCTTransform(transform, 4, x, y, NULL));
        const double p = (x[1] - x[3]) / 200, q = (x[0] - x[2]) / 200;
        const double r = (y[1] - y[3]) / 200, s = (y[0] - y[2]) / 200;
        const double a = (hypot(p + s, r - q) + hypot(p - s, r + q)) / 2, b = (p * s - q * r) / a;
        sum += samples.weight[i] * (pow(log(a / b), 2) + pow(log(a * b), 2));
        least = fmin(least, b);
        most = fmax(most, a);
        most_stretch = fmax(most_stretch, a / b);
    }
    tw_samples_free(&samples);
    tw_paths_free(&polygons);
    OCTDestroyCoordinateTransformation(transform);
    OSRRelease(ends[0]);
    OSRRelease(ends[1]);
    return (peer_distortion){sqrt(sum), most / least - 1, most_stretch};
}

static peer_distortion measure_output_crs(const tw_projection *projection, OGRGeometryH region)
{
    tw_output_crs output;
    assert_true(tw_output_crs_create(&output, projection, NULL, NULL));
    const peer_distortion found =
        measure_by_proj("EPSG:4326", output.wkt, 1 / 298.257223563, region);
    tw_output_crs_free(&output);
    return found;
}

/* The least A-series frame round the region's image is on the map, either way up. */
static void check_room_for_a_frame(const tw_projection *projection, OGRGeometryH region)
{
    tw_paths polygons = {0};
    tw_box box = TW_EMPTY_BOX;
    assert_true(tw_region_of_geometry(region, &polygons, NULL));
    for (size_t i = 0; i < polygons.vertex_count; i++) {
        const tw_point image =
            forward(projection, (tw_point){polygons.vertices[i].x, polygons.vertices[i].y});
        tw_box_add(&box, image.x, image.y);
    }
    tw_paths_free(&polygons);
    for (int corner = 0; corner < 8; corner++) {
        const double aspect = corner < 4 ? sqrt(2) : sqrt(0.5);
        const double height = fmax(box.max_y - box.min_y, (box.max_x - box.min_x) / aspect);
        const tw_point at = {(box.min_x + box.max_x + (corner & 1 ? 1 : -1) * height * aspect) / 2,
                             (box.min_y + box.max_y + (corner & 2 ? 1 : -1) * height) / 2};
        assert_false(isnan(inverse(projection, at).x));
    }
}

static void optimal_maps_and_presets_meet_their_targets(void **state)
{
    (void)state;
    static const struct {
        const char *where, *preset;
        double target;
    } rows[] = {{SOUTH_AMERICA, "south-america", 0.013},
                {"continent = 'Africa'", "africa", 0.022},
                {"continent = 'North America'", "north-america", 0.027},
                {"continent = 'Asia'", "asia", 0.031},
                {"name = 'Chile'", NULL, 0.0015}};
    for (size_t i = 0; i < TW_COUNT(rows); i++) {
        OGRGeometryH region = countries(rows[i].where);
        tw_projection *projection = fit("optimal", region);
        const double ours = measure(projection, region).airy_kavrayskiy;
        const double theirs = measure_output_crs(projection, region).airy_kavrayskiy;
        assert_true(fmax(ours, theirs) <= rows[i].target);
        assert_near(theirs / ours, 1, 0.02);
        check_room_for_a_frame(projection, region);
        tw_projection_destroy(projection);
        if (rows[i].preset) {
            projection = open_projection("optimal:%s", rows[i].preset);
            assert_true(measure_output_crs(projection, region).airy_kavrayskiy <= rows[i].target);
            tw_projection_destroy(projection);
        }
        OGR_G_DestroyGeometry(region);
    }
}

static void check_conformal_beats(OGRGeometryH region, const char *base, const char *published,
                                  double flattening)
{
    tw_projection *projection = fit("conformal", region);
    const peer_distortion ours = measure_output_crs(projection, region);
    assert_true(ours.scale_range <
                measure_by_proj(base, published, flattening, region).scale_range);
    assert_near(ours.most_stretch, 1, 1e-8);
    check_room_for_a_frame(projection, region);
    tw_projection_destroy(projection);
    OGR_G_DestroyGeometry(region);
}

static void conformal_maps_beat_the_published_ones(void **state)
{
    (void)state;
    check_conformal_beats(
        read_region(SAMPLE("ne_50m_land.shp"), NULL, box_wkt(166, -47.5, 179, -34)), "EPSG:4272",
        "EPSG:27200", 1 / 297.0);
    check_conformal_beats(read_region(SAMPLE("ne_110m_countries.shp"),
                                      "name = 'United States of America'",
                                      box_wkt(-130, 23, -60, 50)),
                          "+proj=longlat +R=6370997", "+proj=gs48 +R=6370997", 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(optimal_maps_and_presets_meet_their_targets),
        cmocka_unit_test(conformal_maps_beat_the_published_ones),
    };
    return RUN_TESTS(tests);
}
