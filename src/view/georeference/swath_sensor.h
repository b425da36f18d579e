/* The sensor model of a raster with two-dimensional geolocation arrays.
 *
 * GDAL's own works in longitude and latitude, so it leaves holes round a pole. It also spends
 * most of a job on a table of its inverse, which a search of the cells does not need. */
#ifndef TW_VIEW_GEOREFERENCE_SWATH_SENSOR_H
#define TW_VIEW_GEOREFERENCE_SWATH_SENSOR_H

#include "view/georeference/geolocation.h"

/* Reads the arrays whole. `feedback` may cancel that. */
tw_sensor *tw_swath_sensor_create(const tw_geolocation *arrays, tw_sensor_plane plane,
                                  const tw_feedback *feedback, tw_error *error);

#endif
