/* Where a raster's pixels are in its CRS, and which projection that is. */
#ifndef TW_VIEW_GEOREFERENCE_RASTER_H
#define TW_VIEW_GEOREFERENCE_RASTER_H

#include "view/georeference/axis.h"
#include "view/georeference/sensor.h"
#include "view/source.h"

/* A pixel's position goes through the axes, the geotransform and the sensor model, in that order.
 */
typedef struct {
    tw_projection *projection;
    bool lacks_crs;         /* so the projection is a guess, or there is none */
    tw_axis axes[2];        /* columns, rows */
    double geotransform[6]; /* the identity if there is a sensor model */
    tw_sensor *sensor;      /* or NULL */
} tw_georeference;

/* Chooses among the dataset's kinds of georeferencing as gdalwarp does. `options` may be NULL.
 * Free the result also after a failure. */
bool tw_georeference_read(tw_georeference *georeference, const tw_source *source,
                          const tw_raster_source_options *options, tw_error *error);
void tw_georeference_free(tw_georeference *georeference);

/* Only the projection, which is quicker. The caller destroys it. */
tw_projection *tw_raster_projection(const tw_source *source,
                                    const tw_raster_source_options *options, tw_error *error);

bool tw_raster_lacks_crs(const tw_source *source, const tw_raster_source_options *options);

#endif
