/* A program that calls every function of the first release, built against that release's headers,
 * which are kept unchanged beside it. */
#include <stdio.h>

#include <triwarp/triwarp.h>

int main(int argc, char **argv)
{
    GDALAllRegister();
    tw_error error;
    GDALDatasetH source = argc == 2 ? GDALOpen(argv[1], GA_ReadOnly) : NULL;
    tw_projection *map = tw_projection_create("+proj=laea +R=1 +lat_0=90", &error);
    tw_projection *cap = tw_projection_create_within("+proj=laea +R=1 +lat_0=90", 10, &error);
    tw_projection *africa = tw_projection_create("chamb:africa", &error);
    if (!source || !map || !cap || !africa || !*tw_version() || tw_projection_warning(map))
        return 1;

    double x[] = {90, 0}, y[] = {0, 0};
    tw_forward(map, 1, x, y);
    printf("%.6f ", x[0]);
    tw_inverse(map, 1, x, y);
    printf("%.6f %zu ", x[0], tw_forward(cap, 1, &x[1], &y[1]));

    const tw_factors factors = tw_factors_at(map, 0, 0);
    tw_distortion distortion;
    if (tw_measure(africa, NULL, &distortion, &error) != TW_OK)
        return 1;
    printf("%.6f %.6f %.3f ", factors.a, factors.areal_scale, distortion.omega.mean);

    /* The middle of the source is at 0°, 0°. */
    tw_transformer *transformer =
        tw_transformer_create(source, map, (double[]){0, 1, 0, 0, 0, 1}, &error);
    double column = GDALGetRasterXSize(source) / 2.0, row = GDALGetRasterYSize(source) / 2.0, z = 0;
    int success = 0;
    if (transformer)
        tw_transform(transformer, 0, 1, &column, &row, &z, &success);
    printf("%d %.6f ", success, row);

    tw_projection *fitted = tw_fit("mattri:europe", NULL, TW_AIRY, 0, &error);
    const int refused = !tw_projection_create("mattri:atlantis", &error);
    printf("%d %d %d\n", fitted && *tw_projection_definition(fitted), refused,
           error.status == TW_ERROR_ARGUMENT && *tw_status_describe(error.status));
    tw_transformer_destroy(transformer);
    tw_projection_destroy(fitted);
    tw_projection_destroy(africa);
    tw_projection_destroy(cap);
    tw_projection_destroy(map);
    GDALClose(source);
    return 0;
}
