/* Hands triwarp's transformer to GDAL's own warper.
 *
 *     cc warp.c $(pkg-config --cflags --libs triwarp) -o warp
 *     ./warp mattri:africa world.tif africa.tif
 */
#include <stdio.h>

#include <gdalwarper.h>

#include <triwarp/triwarp.h>

enum {
    SIDE = 1000
};

static CPLErr warp(GDALDatasetH source, GDALDatasetH map, tw_transformer *transformer)
{
    GDALWarpOptions *options = GDALCreateWarpOptions();
    options->hSrcDS = source;
    options->hDstDS = map;
    options->pfnTransformer = tw_transform;
    options->pTransformerArg = transformer;
    GDALWarpOperationH operation = GDALCreateWarpOperation(options);
    const CPLErr result =
        operation ? GDALChunkAndWarpImage(operation, 0, 0, SIDE, SIDE) : CE_Failure;
    GDALDestroyWarpOperation(operation);
    GDALDestroyWarpOptions(options);
    return result;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: %s PROJECTION SOURCE DESTINATION\n", argv[0]);
        return 2;
    }
    GDALAllRegister();
    GDALDatasetH source = GDALOpen(argv[2], GA_ReadOnly);
    if (!source)
        return 1;

    /* Pixels of 10 km, round the origin. */
    double geotransform[6] = {-5e6, 1e4, 0, 5e6, 0, -1e4};
    tw_error error;
    tw_projection *projection = tw_projection_create(argv[1], &error);
    tw_transformer *transformer =
        projection ? tw_transformer_create(source, projection, geotransform, &error) : NULL;
    GDALDatasetH map = NULL;
    if (transformer)
        map = GDALCreate(GDALGetDriverByName("GTiff"), argv[3], SIDE, SIDE,
                         GDALGetRasterCount(source), GDT_Byte, NULL);
    else
        fprintf(stderr, "%s\n", error.message);

    CPLErr result = CE_Failure;
    if (map) {
        GDALSetGeoTransform(map, geotransform);
        GDALSetMetadataItem(map, "TRIWARP_PROJECTION", tw_projection_definition(projection), NULL);
        result = warp(source, map, transformer);
        GDALClose(map);
    }
    tw_transformer_destroy(transformer);
    tw_projection_destroy(projection);
    GDALClose(source);
    return result == CE_None ? 0 : 1;
}
