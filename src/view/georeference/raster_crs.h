/* Which CRS a raster's coordinates are in, for each way of placing its pixels. */
#ifndef TW_VIEW_GEOREFERENCE_RASTER_CRS_H
#define TW_VIEW_GEOREFERENCE_RASTER_CRS_H

#include "view/georeference/cf.h"
#include "view/georeference/geolocation.h"
#include "view/georeference/method.h"
#include "view/georeference/raster.h"

/* Each step fills in `found`, and returns false if it fails. */
typedef struct {
    tw_georeference *found;
    const tw_source *source;
    GDALDatasetH dataset;
    tw_method_choice choice;
    tw_cf_grid cf;
    bool wants_sensor;
    tw_error *error;
} tw_raster_reading;

/* Leaves the projection NULL if the user gave none. */
bool tw_read_given_projection(const tw_raster_reading *self);

/* These keep a projection that is set already. */
bool tw_read_grid_projection(const tw_raster_reading *self);
bool tw_read_gcp_projection(const tw_raster_reading *self);
bool tw_read_arrays_projection(const tw_raster_reading *self, const tw_geolocation *arrays);
bool tw_default_to_wgs84(const tw_raster_reading *self);

#endif
