/* The dataset that vectors are written to, and how it records their projection. */
#ifndef TW_OUTPUT_VECTOR_SINK_H
#define TW_OUTPUT_VECTOR_SINK_H

#include <gdal.h>

#include <ogr_api.h>

#include "output/staging.h"
#include "view/job.h"

typedef struct {
    const tw_job *job;
    tw_target *target;
    GDALDriverH driver;
    GDALDatasetH dataset;
    tw_output output; /* unused when a transaction protects the destination */
    bool in_transaction;
    char **created;     /* the names of the layers that this job has made */
    char **needing_prj; /* those whose CRS the driver will not keep */
    char *wkt;
} tw_sink;

/* Close the sink also after a failure. */
bool tw_sink_open(tw_sink *sink, const tw_job *job, tw_target *target, tw_error *error);

/* Finds the layer that `name` is to be added to, deleting one that is to be replaced. NULL if a new
 * one is needed. */
bool tw_sink_find_layer(tw_sink *sink, const char *name, OGRLayerH *layer, tw_error *error);

/* `source` is the projection that the data comes from, or NULL. */
OGRLayerH tw_sink_create_layer(tw_sink *sink, const char *name, OGRwkbGeometryType type,
                               const tw_projection *source, CSLConstList default_options,
                               tw_error *error);

bool tw_sink_commit(tw_sink *sink, tw_error *error);

/* Undoes whatever was not committed. */
void tw_sink_close(tw_sink *sink);

#endif
