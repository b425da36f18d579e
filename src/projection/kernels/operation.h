/* A PROJ operation that threads can share. */
#ifndef TW_PROJECTION_KERNELS_OPERATION_H
#define TW_PROJECTION_KERNELS_OPERATION_H

#include <proj.h>

#include "base/status.h"

typedef struct tw_operation tw_operation;

tw_operation *tw_operation_create(const char *proj_string, tw_error *error);
void tw_operation_destroy(tw_operation *operation);

bool tw_operation_has_inverse(const tw_operation *operation);

/* In place and in PROJ's units. Failures become NaN. */
void tw_operation_run(const tw_operation *operation, PJ_DIRECTION direction, size_t count,
                      double *x, double *y);

#endif
