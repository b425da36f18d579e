#include "projection/kernels/bridge.h"

#include <assert.h>
#include <math.h>

#include <cpl_conv.h>

/* Degrees on each side of a step over which the map is made linear: a hundred times the greatest
 * step, and yet too narrow to miss a millimetre of the map's curve. */
static const double BAND = 1e-3;

typedef struct {
    tw_kernel stepped;
    double spacing, last;
} bridge;

static void destroy(void *state)
{
    bridge *self = state;
    self->stepped.destroy(self->stepped.state);
    CPLFree(self);
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    const bridge *self = state;
    const tw_kernel *stepped = &self->stepped;
    /* A place in a band is drawn between the images on the step and at the band's edge. */
    double edge_x[TW_CHUNK], edge_y[TW_CHUNK], share[TW_CHUNK];
    size_t bridged[TW_CHUNK];
    size_t bridged_count = 0;
    for (size_t i = 0; i < count; i++) {
        const double step = self->spacing * rint(y[i] / self->spacing);
        if (!(fabs(y[i] - step) < BAND) || y[i] == step || step == 0 || fabs(step) > self->last)
            continue;
        edge_x[bridged_count] = x[i];
        edge_y[bridged_count] = step + copysign(BAND, y[i] - step);
        share[bridged_count] = fabs(y[i] - step) / BAND;
        bridged[bridged_count++] = i;
        y[i] = step;
    }
    stepped->forward(stepped->state, count, x, y);
    if (bridged_count > 0)
        stepped->forward(stepped->state, bridged_count, edge_x, edge_y);
    for (size_t k = 0; k < bridged_count; k++) {
        x[bridged[k]] += share[k] * (edge_x[k] - x[bridged[k]]);
        y[bridged[k]] += share[k] * (edge_y[k] - y[bridged[k]]);
    }
}

void tw_bridge_steps(tw_kernel *kernel, double spacing, double last)
{
    bridge *self = CPLMalloc(sizeof *self);
    *self = (bridge){*kernel, spacing, last};
    *kernel =
        (tw_kernel){.state = self, .destroy = destroy, .forward = forward, .scale = kernel->scale};
}
