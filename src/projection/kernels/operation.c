#include "projection/kernels/operation.h"

#include <math.h>

#include <cpl_conv.h>
#include <cpl_string.h>

#include "base/pool.h"

struct tw_operation {
    char *text;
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
    if (ok)
        operation->has_inverse = proj_pj_info(first->pj).has_inverse;
    else
        tw_error_set(error, TW_ERROR_ARGUMENT, "PROJ refuses '%s': %s", proj_string,
                     first->complaint);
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
    CPLFree(operation);
}

bool tw_operation_has_inverse(const tw_operation *operation)
{
    return operation->has_inverse;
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
