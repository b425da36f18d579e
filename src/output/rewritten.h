/* Containers that GDAL updates by writing them anew, with only as much as it understands. */
#ifndef TW_OUTPUT_REWRITTEN_H
#define TW_OUTPUT_REWRITTEN_H

#include "output/destination.h"

/* Fails if that would damage a layer beside the `created` ones that the job has made. */
bool tw_check_other_layers_survive(const tw_destination *destination, size_t created,
                                   tw_error *error);

#endif
