/* A PROJ operation that threads can share. */
#ifndef TW_PROJECTION_KERNELS_OPERATION_H
#define TW_PROJECTION_KERNELS_OPERATION_H

#include <proj.h>

#include "base/box.h"
#include "base/status.h"
#include "base/strings.h"
#include "projection/kernels/kernel.h"

typedef struct tw_operation tw_operation;

tw_operation *tw_operation_create(const char *proj_string, tw_error *error);
void tw_operation_destroy(tw_operation *operation);

/* The parameters that PROJ read, without those that it had no use for. */
const char *tw_operation_used_params(const tw_operation *operation);

/* In place and in PROJ's units. Failures become NaN. */
void tw_operation_run(const tw_operation *operation, PJ_DIRECTION direction, size_t count,
                      double *x, double *y);

/* A change of units and axes: where a unit step east, and one north, end up. */
typedef struct {
    tw_point east, north;
} tw_axes;

#define TW_PLAIN_AXES ((tw_axes){{1, 0}, {0, 1}})

static inline tw_point tw_axes_apply(tw_axes axes, tw_point point)
{
    return (tw_point){point.x * axes.east.x + point.y * axes.north.x,
                      point.x * axes.east.y + point.y * axes.north.y};
}

/* Appends a pipeline's step that changes to these axes, and then adds `offset`. */
void tw_axes_write_step(tw_text *text, tw_axes axes, tw_point offset);

/* Makes a kernel of one of PROJ's projections. `scale` is the globe's radius in its result. */
bool tw_operation_kernel(tw_kernel *kernel, const char *proj_string, double scale, tw_error *error);

/* Formulas that work beside PROJ's, in degrees and in the units of its result. Either may be NULL.
 */
typedef struct {
    void *state;                                                            /* freed with CPLFree */
    tw_point (*forward)(const void *state, tw_point place, tw_point image); /* corrects its image */
    tw_point (*inverse)(const void *state, tw_point image); /* exact, where PROJ has a series */
} tw_amendment;

/* Such a kernel takes over the amendment. */
void tw_operation_kernel_amend(tw_kernel *kernel, tw_amendment amendment);

/* Gives such a kernel's result other axes, and tells it the meridian opposite which its map is cut.
 * That is NaN if there is no cut, or if PROJ subtracts nothing from longitudes. */
void tw_operation_kernel_finish(const tw_kernel *kernel, tw_axes axes, double meridian);

#endif
