#include "projection/kernels/stable/bridge.h"

#include <assert.h>
#include <math.h>

#include <cpl_conv.h>

#include "base/plane.h"
#include "base/status.h"
#include "base/strings.h"
#include "projection/kernels/stable/formulas.h"

/* Degrees on each side of a step over which the map is made linear: a hundred times the greatest
 * step, and yet too narrow to miss a millimetre of the map's curve. */
static const double BAND = 1e-3;

/* In radii. Images that are farther apart across a band are on two sides of a tear. */
static const double TEAR = 1e-3;

/* The parallels at `first` degrees and at every `spacing` from it. */
typedef struct {
    const char *names;
    double first, spacing;
} steps;

static const steps stepped_maps[] = {
    {"robin", 0, 5},
    {"igh igh_o", TW_GOODE_JOIN, 2 * TW_GOODE_JOIN},
    {"vandg2 peirce_q", 0, 180},
    /* Its formula for the equator itself is wrong, so the band is anchored beside that. */
    {"imw_p", 5e-4, 180},
};

typedef struct {
    tw_kernel stepped;
    const steps *steps;
} bridge;

static void destroy(void *state)
{
    bridge *self = state;
    self->stepped.destroy(self->stepped.state);
    CPLFree(self);
}

/* Between the images on the step and at the band's edge. NaN if the map is torn there. */
static tw_point image_in_band(const tw_kernel *stepped, tw_point place, double step)
{
    double x[2] = {place.x, place.x}, y[2] = {step, step + copysign(BAND, place.y - step)};
    stepped->forward(stepped->state, 2, x, y);
    const tw_point across = {x[1] - x[0], y[1] - y[0]};
    const double share =
        tw_length(across) < TEAR * stepped->scale ? fabs(place.y - step) / BAND : NAN;
    return tw_plus((tw_point){x[0], y[0]}, share, across);
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    const bridge *self = state;
    const tw_kernel *stepped = &self->stepped;
    const double first = self->steps->first, spacing = self->steps->spacing;
    tw_point images[TW_CHUNK];
    size_t bridged[TW_CHUNK];
    size_t bridged_count = 0;
    for (size_t i = 0; i < count; i++) {
        const double step = first + spacing * rint((y[i] - first) / spacing);
        if (fabs(y[i] - step) < BAND && y[i] != step && fabs(step) <= 90) {
            bridged[bridged_count] = i;
            images[bridged_count++] = image_in_band(stepped, (tw_point){x[i], y[i]}, step);
        }
    }
    stepped->forward(stepped->state, count, x, y);
    for (size_t k = 0; k < bridged_count; k++)
        if (!isnan(images[k].x)) {
            x[bridged[k]] = images[k].x;
            y[bridged[k]] = images[k].y;
        }
}

void tw_bridge_steps(tw_kernel *kernel, const char *name)
{
    for (const steps *at = stepped_maps; at < stepped_maps + TW_COUNT(stepped_maps); at++) {
        if (!tw_words_contain(at->names, name))
            continue;
        bridge *self = CPLMalloc(sizeof *self);
        *self = (bridge){*kernel, at};
        *kernel = (tw_kernel){
            .state = self, .destroy = destroy, .forward = forward, .scale = kernel->scale};
    }
}
