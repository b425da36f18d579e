/* Staging a raster whose destination may hold other tables or subdatasets. */
#ifndef TW_OUTPUT_CONTAINER_H
#define TW_OUTPUT_CONTAINER_H

#include "output/staging.h"

/* tw_staging_check for a raster, which APPEND_SUBDATASET=YES lets into an existing file. */
bool tw_container_check(const tw_output_options *options, CSLConstList creation_options,
                        tw_error *error);

/* Opens the staging for one raster, to be written to `staging->staged` with `*creation_options`,
 * which this may change.
 *
 * If the raster joins others, `staging->options.update` is set, `staged` is a copy of the
 * destination less the table to be replaced, and the options have APPEND_SUBDATASET=YES. That is so
 * when they ask for it, and with `overwrite` on a GeoPackage that holds anything else. */
bool tw_container_open(tw_staging *staging, const tw_output_options *options,
                       char ***creation_options, tw_error *error);

#endif
