/* Sensor models by GDAL's transformers: for ground control points, and for rational polynomial
 * coefficients. `options` are GDAL's transformer options. */
#ifndef TW_VIEW_GEOREFERENCE_GDAL_SENSOR_H
#define TW_VIEW_GEOREFERENCE_GDAL_SENSOR_H

#include <gdal.h>

#include "base/status.h"
#include "view/georeference/sensor.h"

/* A polynomial, or a thin plate spline. */
tw_sensor *tw_gcp_sensor_create(GDALDatasetH dataset, bool spline, CSLConstList options,
                                tw_sensor_plane plane, tw_error *error);

tw_sensor *tw_rpc_sensor_create(GDALDatasetH dataset, CSLConstList options, tw_sensor_plane plane,
                                tw_error *error);

#endif
