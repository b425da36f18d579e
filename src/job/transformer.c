/* The public transformer for GDAL's own warper. */
#include <triwarp/transformer.h>

#include <pthread.h>
#include <string.h>

#include <cpl_conv.h>

#include "projection/quiet.h"
#include "view/raster/mapping.h"

struct tw_transformer {
    tw_raster_mapping mapping;
    double to_map[6], to_pixels[6];
};

/* Threads may pass the same dataset, and GDAL lets only one at a time ask it anything. */
static bool open_mapping(tw_raster_mapping *mapping, GDALDatasetH source,
                         const tw_projection *target, tw_error *error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const tw_quiet quiet = tw_quiet_begin();
    const bool ok = tw_raster_mapping_open(mapping, source, GDALGetDescription(source),
                                           &(tw_source_options){0}, target, error);
    tw_quiet_end(quiet);
    pthread_mutex_unlock(&lock);
    return ok;
}

tw_transformer *tw_transformer_create(GDALDatasetH source, const tw_projection *target,
                                      const double geotransform[6], tw_error *error)
{
    if (!source || !target || !geotransform) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "a transformer needs a source, a target and a geotransform");
        return NULL;
    }
    tw_transformer *self = CPLCalloc(1, sizeof *self);
    memcpy(self->to_map, geotransform, sizeof self->to_map);
    if (!GDALInvGeoTransform(self->to_map, self->to_pixels))
        tw_error_set(error, TW_ERROR_ARGUMENT, "the destination's geotransform cannot be inverted");
    else if (open_mapping(&self->mapping, source, target, error))
        return self;
    tw_transformer_destroy(self);
    return NULL;
}

void tw_transformer_destroy(tw_transformer *transformer)
{
    if (transformer)
        tw_raster_mapping_close(&transformer->mapping);
    CPLFree(transformer);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is GDAL's */
int tw_transform(void *transformer, int to_source, int count, double *x, double *y, double *z,
                 int *success)
{
    (void)z;
    tw_transformer *self = transformer;
    for (int i = 0; to_source && i < count; i++)
        GDALApplyGeoTransform(self->to_map, x[i], y[i], &x[i], &y[i]);
    const size_t size = count > 0 ? (size_t)count : 0;
    const tw_quiet quiet = tw_quiet_begin();
    if (to_source)
        tw_map_to_pixels(&self->mapping, size, x, y);
    else
        tw_pixels_to_map(&self->mapping, size, x, y);
    tw_quiet_end(quiet);
    for (int i = 0; i < count; i++) {
        success[i] = !isnan(x[i] + y[i]);
        if (!success[i])
            x[i] = y[i] = HUGE_VAL;
        else if (!to_source)
            GDALApplyGeoTransform(self->to_pixels, x[i], y[i], &x[i], &y[i]);
    }
    return TRUE;
}
