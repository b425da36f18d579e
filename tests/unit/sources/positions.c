/* A raster whose pixels hold their own places must come out with each pixel holding its own place,
 * with no holes and in a tight extent, however it is georeferenced. */
#include <cpl_string.h>
#include <gdal_alg.h>

#include "scenes.h"

/* In source pixels. Within this of the edge, a kernel is cut short and validity is a matter of
 * rounding. */
static const double EDGE = 1.5;

typedef struct {
    const char *source, *options;
    double tolerance; /* in source pixels */
} job;

static double depth_in(const scene *view, tw_point pixel)
{
    const bool goes_round = view->width * view->step >= 360;
    const double across = goes_round ? INFINITY : fmin(pixel.x, view->width - pixel.x);
    return fmin(across, fmin(pixel.y, view->height - pixel.y));
}

static void check_extent(const scene *view, const picture *map, const tw_projection *target,
                         tw_box valid)
{
    const double *g = map->geotransform;
    const tw_box extent = {g[0], g[3] + map->height * g[5], g[0] + map->width * g[1], g[3]};
    /* A corner of the scene may be too sharp to hold a pixel's centre. */
    const double slack = 0.05 * fmax(extent.max_x - extent.min_x, extent.max_y - extent.min_y);
    assert_true(tw_box_covers(tw_box_grown(valid, slack, slack), extent));
    for (int row = 0; row < view->height; row += (view->height - 1) / 10)
        for (int column = 0; column < view->width; column += (view->width - 1) / 10) {
            const tw_point at = forward(target, scene_degrees(view, column + 0.5, row + 0.5));
            if (!isnan(at.x) &&
                !tw_box_covers(tw_box_grown(extent, g[1], -g[5]), (tw_box){at.x, at.y, at.x, at.y}))
                fail_msg("pixel %d %d of %d by %d, at %g %g, is beyond the extent", column, row,
                         view->width, view->height, at.x, at.y);
        }
}

/* The longitude of each pixel, and then the latitude. */
static double *places_of(const picture *map, const tw_projection *target)
{
    double *places = CPLCalloc(2 * (size_t)map->size, sizeof *places);
    for (int i = 0; i < map->size; i++) {
        places[i] = pixel_centre(map, i).x;
        places[map->size + i] = pixel_centre(map, i).y;
    }
    tw_inverse(target, (size_t)map->size, places, places + map->size);
    return places;
}

static void check_map(const scene *view, job run, const char *definition)
{
    run_triwarp(
        "-t_srs '%s' -r bilinear -wo XSCALE=1 -wo YSCALE=1 -et 0.02 -ts 80 80 %s %s map.tif",
        definition, run.options, run.source);
    const picture map = read_picture("map.tif");
    tw_projection *target = open_projection("%s", definition);
    const bool is_whole = view->width * view->step >= 360 && view->height * view->step >= 180;
    tw_box valid = TW_EMPTY_BOX;
    int compared = 0;
    double *places = places_of(&map, target);
    for (int i = 0; i < map.size; i++) {
        const tw_point centre = pixel_centre(&map, i);
        const tw_point degrees = {places[i], places[map.size + i]};
        if (isnan(degrees.x))
            continue;
        const tw_vector place = tw_vector_at(degrees.x, degrees.y);
        const tw_point pixel = scene_pixel(view, place);
        const double depth = depth_in(view, pixel);
        if (is_valid(&map, i) != (depth >= 0) && (is_whole || fabs(depth) > 0.1 + run.tolerance))
            fail_msg("%s %s to %s: at %g %g, %g pixels inside, validity is %d", run.options,
                     run.source, definition, degrees.x, degrees.y, depth, is_valid(&map, i));
        if (is_valid(&map, i))
            tw_box_add(&valid, centre.x, centre.y);
        if (depth < EDGE || pixel.x < EDGE || pixel.x > view->width - EDGE)
            continue;
        const tw_vector held = {map.values[i], map.values[map.size + i],
                                map.values[2 * map.size + i]};
        const double miss = tw_arc(held, place) / (view->step * TW_DEGREE);
        if (!(miss <= run.tolerance))
            fail_msg("%s %s to %s: %g pixels out at %g %g", run.options, run.source, definition,
                     miss, degrees.x, degrees.y);
        compared++;
    }
    assert_true(compared > 10);
    check_extent(view, &map, target, valid);
    CPLFree(places);
    tw_projection_destroy(target);
    CPLFree(map.values);
}

/* A map round the scene, and one whose seam runs through it. */
static void check(const scene *view, job run)
{
    char definition[200];
    CPLsnprintf(definition, sizeof definition, "+proj=laea +datum=WGS84 +lon_0=%g +lat_0=%g",
                view->centre.x + uniform(-20, 20), view->centre.y * uniform(0.7, 1));
    check_map(view, run, definition);
    CPLsnprintf(definition, sizeof definition, "+proj=eqc +datum=WGS84 +lon_0=%g",
                remainder(view->centre.x + 180.3, 360));
    check_map(view, run, definition);
}

/* The first few lie on 180° and over each pole. */
static scene random_scene(scene_shape shape, int trial)
{
    const tw_point special[] = {{uniform(178, 180), uniform(-50, 50)},
                                {uniform(-180, 180), uniform(88, 90)},
                                {uniform(-180, 180), uniform(-90, -88)}};
    scene view = {shape,
                  trial < 3 ? special[trial] : random_place(),
                  uniform(0, 2 * TW_PI),
                  uniform(0.3, 0.5),
                  4 * (int)uniform(12, 20),
                  4 * (int)uniform(10, 16)};
    if (shape == GRATICULE)
        view.centre.y *= 0.7;
    return view;
}

static void make_swath(const scene *view, int step, bool at_corners)
{
    GDALDatasetH dataset = create_scene("swath.tif", view);
    write_arrays("arrays.tif", view, step, at_corners);
    add_geolocation(dataset, "arrays.tif", step, at_corners);
    GDALClose(dataset);
}

static void geolocation_arrays(void **state)
{
    (void)state;
    for (int trial = 0; trial < 6; trial++) {
        const scene view = random_scene(STEREOGRAPHIC, trial);
        make_swath(&view, trial < 4 ? 1 : 4, trial % 2);
        check(&view, (job){"swath.tif", trial % 2 ? "-geoloc" : "", 0.05});
    }
}

static void arrays_in_a_file_of_their_own(void **state)
{
    (void)state;
    const scene view = random_scene(STEREOGRAPHIC, 1);
    GDALClose(create_scene("bare.tif", &view));
    write_arrays("arrays.tif", &view, 2, true);
    check(&view, (job){"bare.tif", "-to GEOLOC_ARRAY=arrays.tif", 0.05});
}

static void a_whole_orbit_and_a_whole_globe(void **state)
{
    (void)state;
    const scene orbit = {ROTATED, {30, 0}, 98 * TW_DEGREE, 1, 360, 24};
    make_swath(&orbit, 1, false);
    check(&orbit, (job){"swath.tif", "", 0.05});
    check_map(&orbit, (job){"swath.tif", "", 0.05}, "+proj=mattri +preset=africa +R=6378137");
    const scene globe = {ROTATED, {-70, 25}, 1, 5, 72, 36};
    make_swath(&globe, 1, false);
    check(&globe, (job){"swath.tif", "", 0.05});
}

static void control_points(void **state)
{
    (void)state;
    for (int trial = 0; trial < 5; trial++) {
        const bool is_polar = trial == 1 || trial == 2;
        const scene view = random_scene(is_polar ? STEREOGRAPHIC : GRATICULE, trial);
        GDALDatasetH dataset = create_scene("scan.tif", &view);
        add_control_points(dataset, &view, trial == 0 ? 2 : 5);
        GDALClose(dataset);
        check(&view, (job){"scan.tif", trial == 3 ? "-order 3" : "", 0.05});
        check(&view, (job){"scan.tif", "-tps", 0.1});
    }
}

static void a_scan_of_the_whole_world(void **state)
{
    (void)state;
    const scene view = {GRATICULE, {0, 0}, 0, 2, 179, 80};
    GDALDatasetH dataset = create_scene("scan.tif", &view);
    add_control_points(dataset, &view, 2);
    GDALClose(dataset);
    check(&view, (job){"scan.tif", "", 0.05});
}

static void a_wrong_control_point_is_dropped(void **state)
{
    (void)state;
    const scene view = {GRATICULE, {20, 40}, 0, 0.4, 60, 40};
    GDALDatasetH dataset = create_scene("scan.tif", &view);
    add_control_points(dataset, &view, 4);
    GDAL_GCP *points = GDALDuplicateGCPs(16, GDALGetGCPs(dataset));
    points[5].dfGCPX += 8;
    GDALSetGCPs(dataset, 16, points, SRS_WKT_WGS84_LAT_LONG);
    GDALDeinitGCPs(16, points);
    CPLFree(points);
    GDALClose(dataset);
    check(&view, (job){"scan.tif", "-order 1 -refine_gcps 0.1 10", 0.05});
    check(&view, (job){"scan.tif", "-refine_gcps 0.1 -order 1", 0.05});
}

static void rpcs(void **state)
{
    (void)state;
    for (int trial = 0; trial < 4; trial += 3) {
        scene view = random_scene(GRATICULE, trial);
        GDALDatasetH dataset = create_scene("image.tif", &view);
        add_rpcs(dataset, &view);
        GDALClose(dataset);
        check(&view, (job){"image.tif", "", 0.05});
        /* At a height of 1000 m, these RPCs see each place 5 columns further on. */
        scene seen = view;
        seen.centre.x -= 5 * view.step;
        dataset = create_scene("image.tif", &seen);
        add_rpcs(dataset, &view);
        GDALSetGeoTransform(dataset, (double[]){0, 1, 0, 0, 0, -2});
        GDALClose(dataset);
        check(&seen, (job){"image.tif", "-rpc -to RPC_HEIGHT=1000", 0.05});
    }
}

static void uneven_latitudes(void **state)
{
    (void)state;
    for (int trial = 0; trial < 4; trial++) {
        const scene view = {EQUAL_AREA, {trial % 2 ? 180 : 0, 0}, 0, 3, 120, 60};
        write_netcdf("grid.nc", &view,
                     (netcdf_layout){.south_first = trial % 2, .transposed = trial / 2});
        check(&view, (job){"NETCDF:grid.nc:place", "", 0.2});
    }
}

static void rotated_poles(void **state)
{
    (void)state;
    for (int trial = 0; trial < 3; trial++) {
        scene view = random_scene(ROTATED, trial);
        view.turn = 0;
        view.centre.y = fabs(view.centre.y);
        write_netcdf("grid.nc", &view, (netcdf_layout){.south_first = trial != 1});
        check(&view, (job){"NETCDF:grid.nc:place", "", 0.05});
    }
    /* Rotated longitudes may run from 0° to 360°, or lie round 360°. */
    const scene views[] = {{ROTATED, {18, 50}, 0, 4, 90, 45}, {ROTATED, {-2, 52}, 0, 0.5, 40, 40}};
    for (int i = 0; i < 2; i++) {
        write_netcdf("grid.nc", &views[i], (netcdf_layout){.middle = 180 * (i + 1)});
        check(&views[i], (job){"NETCDF:grid.nc:place", "", 0.05});
    }
}

static void coordinates_that_no_variable_lists(void **state)
{
    (void)state;
    for (int trial = 0; trial < 2; trial++) {
        const scene view = random_scene(STEREOGRAPHIC, trial);
        write_netcdf("grid.nc", &view,
                     (netcdf_layout){.south_first = trial, .has_arrays = true, .unit = "km"});
        check(&view, (job){"NETCDF:grid.nc:place", "", 0.05});
    }
}

/* Away from 180° and the poles, where GDAL's own transformers are sound. */
static void positions_agree_with_gdal(void **state)
{
    (void)state;
    const scene view = {STEREOGRAPHIC, {20, 40}, 0.4, 0.1, 80, 60};
    tw_projection *target = open_projection("EPSG:4326");
    for (int kind = 0; kind < 4; kind++) {
        GDALDatasetH dataset = create_scene("source.tif", &view);
        write_arrays("arrays.tif", &view, 2, kind == 0);
        if (kind < 2)
            add_geolocation(dataset, "arrays.tif", 2, kind == 0);
        else if (kind == 2)
            add_control_points(dataset, &view, 4);
        else
            add_rpcs(dataset, &view);
        void *theirs = GDALCreateGenImgProjTransformer2(dataset, NULL, NULL);
        tw_transformer *ours =
            tw_transformer_create(dataset, target, (double[]){0, 1, 0, 0, 0, 1}, NULL);
        GDALClose(dataset);
        assert_true(ours && theirs);
        for (int i = 0; i < 200; i++) {
            const tw_point place = scene_degrees(&view, uniform(20, 60), uniform(20, 40));
            tw_point a = place, b = place;
            double z = 0;
            int ok[2];
            tw_transform(ours, TRUE, 1, &a.x, &a.y, &z, &ok[0]);
            GDALGenImgProjTransform(theirs, TRUE, 1, &b.x, &b.y, &z, &ok[1]);
            assert_true(ok[0] && ok[1]);
            assert_near(hypot(a.x - b.x, a.y - b.y), 0, 0.005);
        }
        GDALDestroyTransformer(theirs);
        tw_transformer_destroy(ours);
    }
    tw_projection_destroy(target);
}

/* Sweeps of 10 rows, each 12 rows tall, so that they overlap as MODIS's do. One has no places. */
static void overlapping_and_missing_sweeps(void **state)
{
    (void)state;
    const scene view = {STEREOGRAPHIC, {179, 60}, 0.5, 0.1, 60, 80};
    make_swath(&view, 1, false);
    GDALDatasetH files[2] = {GDALOpen("swath.tif", GA_Update), GDALOpen("arrays.tif", GA_Update)};
    GDALSetRasterNoDataValue(GDALGetRasterBand(files[1], 1), -1);
    for (int i = 0; i < view.width * view.height; i++) {
        const int column = i % view.width, row = i / view.width;
        const double seen = row + 0.5 + 0.2 * (row % 10 - 4.5);
        tw_vector place = scene_place(&view, column + 0.5, seen);
        tw_point degrees =
            row / 10 == 4 ? (tw_point){-1, -1} : scene_degrees(&view, column + 0.5, seen);
        void *values[2] = {&place, &degrees};
        for (int k = 0; k < 2; k++)
            assert_int_equal(GDALDatasetRasterIO(files[k], GF_Write, column, row, 1, 1, values[k],
                                                 1, 1, GDT_Float64, 3 - k, NULL, 0, 0,
                                                 sizeof(double)),
                             CE_None);
    }
    GDALClose(files[0]);
    GDALClose(files[1]);
    run_triwarp("-t_srs EPSG:3995 -ts 120 120 swath.tif map.tif");
    const picture map = read_picture("map.tif");
    tw_projection *target = open_projection("EPSG:3995");
    double *places = places_of(&map, target);
    for (int i = 0; i < map.size; i++) {
        const tw_point pixel = scene_pixel(&view, tw_vector_at(places[i], places[map.size + i]));
        const bool in_gap = fabs(pixel.y - 45) < 4.6;
        if (depth_in(&view, pixel) < 1 || fabs(fabs(pixel.y - 45) - 4.6) < 0.1)
            continue;
        assert_int_equal(is_valid(&map, i), !in_gap);
        const tw_point held =
            scene_pixel(&view, (tw_vector){map.values[i], map.values[map.size + i],
                                           map.values[2 * map.size + i]});
        assert_true(in_gap || (fabs(held.x - pixel.x) < 0.51 && fabs(held.y - pixel.y) < 0.61));
    }
    CPLFree(places);
    tw_projection_destroy(target);
    CPLFree(map.values);
}

static void a_swath_s_total_is_conserved(void **state)
{
    (void)state;
    const scene view = random_scene(STEREOGRAPHIC, 1);
    make_swath(&view, 1, false);
    run_triwarp("-t_srs EPSG:4326 -r sum -ts 90 30 swath.tif map.tif");
    double totals[2] = {0, 0};
    for (int i = 0; i < 2; i++) {
        const picture image = read_picture(i ? "map.tif" : "swath.tif");
        for (int k = 0; k < image.size; k++)
            totals[i] += image.values[2 * image.size + k];
        CPLFree(image.values);
    }
    assert_near(totals[1] / totals[0], 1, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(geolocation_arrays),
        cmocka_unit_test(arrays_in_a_file_of_their_own),
        cmocka_unit_test(a_whole_orbit_and_a_whole_globe),
        cmocka_unit_test(overlapping_and_missing_sweeps),
        cmocka_unit_test(a_swath_s_total_is_conserved),
        cmocka_unit_test(control_points),
        cmocka_unit_test(a_scan_of_the_whole_world),
        cmocka_unit_test(a_wrong_control_point_is_dropped),
        cmocka_unit_test(rpcs),
        cmocka_unit_test(uneven_latitudes),
        cmocka_unit_test(rotated_poles),
        cmocka_unit_test(coordinates_that_no_variable_lists),
        cmocka_unit_test(positions_agree_with_gdal),
    };
    return RUN_TESTS(tests);
}
