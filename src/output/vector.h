/* Writing a vector view to its destination. */
#ifndef TW_OUTPUT_VECTOR_H
#define TW_OUTPUT_VECTOR_H

#include "view/job.h"

/* Finds the faults in the options that go to GDAL's writer. */
bool tw_check_writer_options(const tw_vector_options *options, tw_error *error);

/* `target` is NULL to keep each layer's CRS. */
bool tw_warp_vectors(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error);

/* Writes the layers of a dataset that is already on the map of `projection`, as they are. */
bool tw_write_projected(const tw_job *job, const tw_projection *projection, GDALDatasetH dataset,
                        tw_error *error);

#endif
