/* The result does not depend on the number of threads. These also run under ThreadSanitizer. */
#include "pixels.h"

#include <pthread.h>

enum {
    THREADS = 4,
    POINTS = 2000
};

static void rasters_are_the_same_on_any_number_of_threads(void **state)
{
    (void)state;
    static const char *const jobs[] = {"-t_srs chamb:africa -r bilinear",
                                       "-t_srs EPSG:3035 -r average -radius 100 -dstalpha"};
    for (size_t i = 0; i < TW_COUNT(jobs); i++) {
        run_triwarp("%s -ts 700 0 -j 1 \"%s\" one.tif", jobs[i], SAMPLE("ne2_relief.tif"));
        run_triwarp("%s -ts 700 0 -j 5 \"%s\" many.tif", jobs[i], SAMPLE("ne2_relief.tif"));
        assert_near(greatest_difference("one.tif", "many.tif"), 0, 0);
    }
}

static void vectors_are_the_same_and_in_order(void **state)
{
    (void)state;
    run_triwarp("-t_srs ESRI:54009 \"%s\" in.shp", SAMPLE("ne_50m_land.shp"));
    run_triwarp("-t_srs mattri:australia -j 1 in.shp one.shp");
    run_triwarp("-t_srs mattri:australia -j 5 in.shp many.shp");
    OGRGeometryH one = read_geometries("one.shp"), many = read_geometries("many.shp");
    assert_true(OGR_G_GetGeometryCount(one) > 1000);
    assert_true(OGR_G_Equals(one, many));
    OGR_G_DestroyGeometry(one);
    OGR_G_DestroyGeometry(many);
}

typedef struct {
    const tw_projection *projection;
    double x[POINTS], y[POINTS];
} share;

static void *go_and_return(void *argument)
{
    share *own = argument;
    tw_forward(own->projection, POINTS, own->x, own->y);
    tw_inverse(own->projection, POINTS, own->x, own->y);
    return NULL;
}

static void threads_can_share_a_projection(void **state)
{
    (void)state;
    static share shares[THREADS];
    pthread_t threads[THREADS];
    tw_projection *projection = open_projection("+proj=mix +proj_1=wintri +proj_2=hammer");
    for (size_t t = 0; t < THREADS; t++) {
        shares[t].projection = projection;
        for (int i = 0; i < POINTS; i++)
            shares[t].x[i] = shares[t].y[i] = 80.0 * i / POINTS;
        assert_int_equal(pthread_create(&threads[t], NULL, go_and_return, &shares[t]), 0);
    }
    for (size_t t = 0; t < THREADS; t++) {
        pthread_join(threads[t], NULL);
        for (int i = 0; i < POINTS; i++)
            assert_near(shares[t].x[i], 80.0 * i / POINTS, 1e-7);
    }
    tw_projection_destroy(projection);
}

static void *make_transformer(void *argument)
{
    share *own = argument;
    GDALDatasetH source = GDALCreate(GDALGetDriverByName("MEM"), "", 10, 10, 1, GDT_Byte, NULL);
    GDALSetGeoTransform(source, (double[]){-2, 0.1, 0, 53, 0, -0.1});
    GDALSetProjection(source, SRS_WKT_WGS84_LAT_LONG);
    tw_transformer *transformer =
        tw_transformer_create(source, own->projection, (double[]){0, 1, 0, 0, 0, 1}, NULL);
    int success = 0;
    own->x[0] = own->y[0] = 0;
    if (transformer)
        tw_transform(transformer, false, 1, own->x, own->y, &(double){0}, &success);
    tw_transformer_destroy(transformer);
    GDALClose(source);
    return NULL;
}

static void threads_can_share_a_crs(void **state)
{
    (void)state;
    static share shares[THREADS];
    pthread_t threads[THREADS];
    for (int round = 0; round < 10; round++) {
        tw_projection *projection = open_projection("EPSG:27700");
        for (size_t t = 0; t < THREADS; t++) {
            shares[t].projection = projection;
            assert_int_equal(pthread_create(&threads[t], NULL, make_transformer, &shares[t]), 0);
        }
        for (size_t t = 0; t < THREADS; t++)
            pthread_join(threads[t], NULL);
        /* 2°W 53°N by cs2cs. With the OSTN15 grid installed it is a metre or two from this. */
        for (size_t t = 0; t < THREADS; t++)
            assert_near(hypot(shares[t].x[0] - 400097.24, shares[t].y[0] - 344742.07), 0, 5);
        tw_projection_destroy(projection);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rasters_are_the_same_on_any_number_of_threads),
        cmocka_unit_test(vectors_are_the_same_and_in_order),
        cmocka_unit_test(threads_can_share_a_projection),
        cmocka_unit_test(threads_can_share_a_crs),
    };
    return RUN_TESTS(tests);
}
