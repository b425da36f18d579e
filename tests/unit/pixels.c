#include "pixels.h"

GDALDatasetH create_raster(const char *path, recipe wanted)
{
    const int bands = wanted.bands ? wanted.bands : 1;
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("GTiff"), path, wanted.width, wanted.height, bands,
                   wanted.type ? wanted.type : GDT_Float32, NULL);
    GDALSetGeoTransform(dataset, wanted.geotransform);
    GDALSetProjection(dataset, wanted.crs ? wanted.crs : "EPSG:4326");
    picture image = {.width = wanted.width, .size = wanted.width * wanted.height};
    memcpy(image.geotransform, wanted.geotransform, sizeof image.geotransform);
    image.values = CPLCalloc((size_t)bands * (size_t)image.size, sizeof(double));
    for (int i = 0; i < bands * image.size; i++)
        image.values[i] = wanted.value(pixel_centre(&image, i % image.size), i / image.size);
    assert_int_equal(GDALDatasetRasterIO(dataset, GF_Write, 0, 0, wanted.width, wanted.height,
                                         image.values, wanted.width, wanted.height, GDT_Float64,
                                         bands, NULL, 0, 0, 0),
                     CE_None);
    CPLFree(image.values);
    return dataset;
}

picture read_picture(const char *path)
{
    GDALDatasetH dataset = GDALOpen(path, GA_ReadOnly);
    assert_non_null(dataset);
    const int width = GDALGetRasterXSize(dataset), height = GDALGetRasterYSize(dataset);
    picture image = {.width = width,
                     .height = height,
                     .bands = GDALGetRasterCount(dataset),
                     .size = width * height};
    GDALGetGeoTransform(dataset, image.geotransform);
    image.values = CPLCalloc((size_t)(image.bands + 1) * (size_t)image.size, sizeof(double));
    for (int band = 0; band <= image.bands; band++) {
        GDALRasterBandH from = band < image.bands ? GDALGetRasterBand(dataset, band + 1)
                                                  : GDALGetMaskBand(GDALGetRasterBand(dataset, 1));
        assert_int_equal(GDALRasterIO(from, GF_Read, 0, 0, width, height,
                                      image.values + (ptrdiff_t)band * image.size, width, height,
                                      GDT_Float64, 0, 0),
                         CE_None);
    }
    GDALClose(dataset);
    return image;
}

tw_point pixel_centre(const picture *image, int index)
{
    const int row = index / image->width;
    const double *g = image->geotransform;
    return (tw_point){g[0] + g[1] * (index % image->width + 0.5), g[3] + g[5] * (row + 0.5)};
}

double greatest_difference(const char *path, const char *other_path)
{
    const picture a = read_picture(path), b = read_picture(other_path);
    assert_true(a.width == b.width && a.height == b.height && a.bands == b.bands);
    for (int i = 0; i < 6; i++)
        assert_near(a.geotransform[i], b.geotransform[i], 1e-6 * fabs(a.geotransform[1]));
    double greatest = 0;
    for (int i = 0; i < a.bands * a.size; i++) {
        assert_int_equal(is_valid(&a, i % a.size), is_valid(&b, i % a.size));
        if (is_valid(&a, i % a.size))
            greatest = fmax(greatest, fabs(a.values[i] - b.values[i]));
    }
    CPLFree(a.values);
    CPLFree(b.values);
    return greatest;
}
