#include "projection/kernels/operation.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include <cpl_conv.h>
#include <cpl_string.h>

#include "base/pool.h"
#include "base/sphere.h"

/* In degrees: how far inside the chart its edge is moved. PROJ takes it for the opposite edge if
 * rounding goes the wrong way. */
static const double EDGE_NUDGE = 2e-10;

/* In radii: a greater miss is not the error of a series, but the other side of a tear. */
static const double SERIES_ERROR = 1e-6;

struct tw_operation {
    char *text;
    char *used_params;
    tw_pool *handles;
    bool has_inverse;
};

typedef struct {
    PJ_CONTEXT *context;
    PJ *pj;
    char complaint[200];
} handle;

static void keep_complaint(void *user, int level, const char *message)
{
    (void)level;
    handle *opened = user;
    if (!opened->complaint[0])
        CPLStrlcpy(opened->complaint, message, sizeof opened->complaint);
}

static void *open_handle(const void *text)
{
    handle *opened = CPLCalloc(1, sizeof *opened);
    opened->context = proj_context_create();
    proj_log_func(opened->context, opened, keep_complaint);
    proj_log_level(opened->context, PJ_LOG_ERROR);
    opened->pj = proj_create(opened->context, text);
    return opened;
}

static void close_handle(void *object)
{
    handle *opened = object;
    proj_destroy(opened->pj);
    proj_context_destroy(opened->context);
    CPLFree(opened);
}

tw_operation *tw_operation_create(const char *proj_string, tw_error *error)
{
    tw_operation *operation = CPLCalloc(1, sizeof *operation);
    operation->text = CPLStrdup(proj_string);
    operation->handles = tw_pool_create(open_handle, close_handle, operation->text);
    handle *first = tw_pool_borrow(operation->handles);
    const bool ok = first->pj != NULL;
    if (ok) {
        const PJ_PROJ_INFO info = proj_pj_info(first->pj);
        operation->has_inverse = info.has_inverse;
        operation->used_params = CPLStrdup(info.definition);
    } else {
        tw_error_set(error, TW_ERROR_ARGUMENT, "PROJ refuses '%s': %s", proj_string,
                     first->complaint);
    }
    tw_pool_return(operation->handles, first);
    if (ok)
        return operation;
    tw_operation_destroy(operation);
    return NULL;
}

void tw_operation_destroy(tw_operation *operation)
{
    if (!operation)
        return;
    tw_pool_destroy(operation->handles);
    CPLFree(operation->text);
    CPLFree(operation->used_params);
    CPLFree(operation);
}

const char *tw_operation_used_params(const tw_operation *operation)
{
    return operation->used_params;
}

void tw_operation_run(const tw_operation *operation, PJ_DIRECTION direction, size_t count,
                      double *x, double *y)
{
    handle *borrowed = tw_pool_borrow(operation->handles);
    for (size_t i = 0; i < count; i++) {
        PJ_COORD point = {.v = {x[i], y[i], 0, HUGE_VAL}};
        if (isfinite(x[i] + y[i]))
            point = proj_trans(borrowed->pj, direction, point);
        const bool ok = borrowed->pj && isfinite(point.v[0] + point.v[1]);
        x[i] = ok ? point.v[0] : NAN;
        y[i] = ok ? point.v[1] : NAN;
    }
    tw_pool_return(operation->handles, borrowed);
}

typedef struct {
    tw_operation *operation;
    double west, east;
    tw_axes axes, inverse_axes;
    tw_amendment amendment;
    double series_error; /* in the units of PROJ's result */
} kernel_state;

static void destroy_kernel(void *state)
{
    kernel_state *self = state;
    tw_operation_destroy(self->operation);
    CPLFree(self->amendment.state);
    CPLFree(self);
}

static void change_axes(tw_axes axes, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const tw_point changed = tw_axes_apply(axes, (tw_point){x[i], y[i]});
        x[i] = changed.x;
        y[i] = changed.y;
    }
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const kernel_state *self = state;
    const tw_amendment *amendment = &self->amendment;
    assert(count <= TW_CHUNK);
    tw_point places[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        places[i] = (tw_point){tw_clamp(x[i], self->west, self->east), y[i]};
        x[i] = places[i].x * TW_DEGREE;
        y[i] = places[i].y * TW_DEGREE;
    }
    tw_operation_run(self->operation, PJ_FWD, count, x, y);
    for (size_t i = 0; amendment->forward && i < count; i++) {
        const tw_point image =
            amendment->forward(amendment->state, places[i], (tw_point){x[i], y[i]});
        x[i] = image.x;
        y[i] = image.y;
    }
    change_axes(self->axes, count, x, y);
}

static void run_amended_inverse(const tw_amendment *amendment, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const tw_point place = amendment->inverse(amendment->state, (tw_point){x[i], y[i]});
        x[i] = place.x;
        y[i] = place.y;
    }
}

/* The exact inverse misses by the error of PROJ's series, so it aims again by that much aside. */
static void amended_inverse(const void *state, size_t count, double *x, double *y)
{
    const kernel_state *self = state;
    assert(count <= TW_CHUNK);
    change_axes(self->inverse_axes, count, x, y);
    double hit_x[TW_CHUNK], hit_y[TW_CHUNK];
    memcpy(hit_x, x, count * sizeof *x);
    memcpy(hit_y, y, count * sizeof *y);
    run_amended_inverse(&self->amendment, count, hit_x, hit_y);
    for (size_t i = 0; i < count; i++) {
        hit_x[i] *= TW_DEGREE;
        hit_y[i] *= TW_DEGREE;
    }
    tw_operation_run(self->operation, PJ_FWD, count, hit_x, hit_y);
    for (size_t i = 0; i < count; i++)
        if (fabs(hit_x[i] - x[i]) + fabs(hit_y[i] - y[i]) < self->series_error) {
            x[i] += x[i] - hit_x[i];
            y[i] += y[i] - hit_y[i];
        }
    run_amended_inverse(&self->amendment, count, x, y);
}

static void inverse(const void *state, size_t count, double *x, double *y)
{
    const kernel_state *self = state;
    change_axes(self->inverse_axes, count, x, y);
    tw_operation_run(self->operation, PJ_INV, count, x, y);
    for (size_t i = 0; i < count; i++) {
        x[i] /= TW_DEGREE;
        y[i] /= TW_DEGREE;
    }
}

void tw_axes_write_step(tw_text *text, tw_axes axes, tw_point offset)
{
    tw_text_add(text,
                " +step +proj=affine +s11=%.15g +s12=%.15g +s21=%.15g +s22=%.15g +xoff=%.15g "
                "+yoff=%.15g",
                axes.east.x, axes.north.x, axes.east.y, axes.north.y, offset.x, offset.y);
}

bool tw_operation_kernel(tw_kernel *kernel, const char *proj_string, double scale, tw_error *error)
{
    tw_operation *operation = tw_operation_create(proj_string, error);
    if (!operation)
        return false;
    kernel_state *self = CPLMalloc(sizeof *self);
    *self = (kernel_state){.operation = operation,
                           .west = -INFINITY,
                           .east = INFINITY,
                           .axes = TW_PLAIN_AXES,
                           .inverse_axes = TW_PLAIN_AXES};
    *kernel = (tw_kernel){.state = self,
                          .destroy = destroy_kernel,
                          .forward = forward,
                          .inverse = operation->has_inverse ? inverse : NULL,
                          .scale = scale};
    return true;
}

void tw_operation_kernel_amend(tw_kernel *kernel, tw_amendment amendment)
{
    kernel_state *self = kernel->state;
    self->amendment = amendment;
    self->series_error = SERIES_ERROR * kernel->scale;
    if (amendment.inverse) {
        kernel->inverse = amended_inverse;
        kernel->quality = TW_INVERSE_PARTIAL;
    }
}

void tw_operation_kernel_finish(const tw_kernel *kernel, tw_axes axes, double meridian)
{
    kernel_state *self = kernel->state;
    const double determinant = axes.east.x * axes.north.y - axes.east.y * axes.north.x;
    self->axes = axes;
    self->inverse_axes = (tw_axes){{axes.north.y / determinant, -axes.east.y / determinant},
                                   {-axes.north.x / determinant, axes.east.x / determinant}};
    if (!isnan(meridian)) {
        self->west = meridian - 180 + EDGE_NUDGE;
        self->east = meridian + 180 - EDGE_NUDGE;
    }
}
