/* A sensor model: the way between a raster's pixels and its CRS, where that is no geotransform. */
#ifndef TW_VIEW_GEOREFERENCE_SENSOR_H
#define TW_VIEW_GEOREFERENCE_SENSOR_H

#include <stddef.h>

#include "base/box.h"

typedef void tw_point_visitor(void *user, tw_point point);

/* Each kind of model starts with this. Threads may share one, and it needs no open dataset. */
typedef struct tw_sensor tw_sensor;
struct tw_sensor {
    /* In place. NaN where the model does not reach. */
    void (*to_plane)(tw_sensor *sensor, size_t count, double *x, double *y);
    void (*to_pixels)(tw_sensor *sensor, size_t count, double *x, double *y);
    /* Gives points of the CRS, close together, all along the edge of what the raster covers. */
    void (*visit_edge)(tw_sensor *sensor, tw_point_visitor *visit, void *user);
    void (*destroy)(tw_sensor *sensor);
    bool is_rough; /* positions cannot be interpolated between a few probes */
};

/* What a model must know about the CRS. */
typedef struct {
    double turn;   /* the x of 360°, if x and y are longitude and latitude; else 0 */
    double radius; /* of the globe, in the CRS's units */
} tw_sensor_plane;

#endif
