/* Apian II: evenly spaced parallels, and meridians that are half ellipses. */
#include <cpl_conv.h>

#include "projection/definition/build.h"

/* √(1 - (lat/90)²), factored so as to keep its digits near the poles. */
static double parallel_scale(double lat)
{
    return sqrt((90 - lat) * (90 + lat)) / 90;
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const double *meridian = state;
    for (size_t i = 0; i < count; i++) {
        x[i] = tw_degrees_east(*meridian, x[i]) * TW_DEGREE * parallel_scale(y[i]);
        y[i] *= TW_DEGREE;
    }
}

static void inverse(const void *state, size_t count, double *x, double *y)
{
    const double *meridian = state;
    for (size_t i = 0; i < count; i++) {
        y[i] = tw_clamp(y[i] / TW_DEGREE, -90, 90);
        const double scale = parallel_scale(y[i]) * TW_DEGREE;
        x[i] = *meridian + (scale > 0 ? tw_clamp(x[i] / scale, -180, 180) : 0);
    }
}

bool tw_build_apian2(tw_projection *projection, tw_build *build, tw_error *error)
{
    double *meridian = CPLCalloc(1, sizeof *meridian);
    projection->kernel = (tw_kernel){
        .state = meridian, .destroy = VSIFree, .forward = forward, .inverse = inverse, .scale = 1};
    if (!tw_params_angle(build->params, "lon_0", TW_AXIS_LONGITUDE, meridian, error))
        return false;
    *meridian = tw_wrap_longitude(*meridian);
    tw_param_write_number(build->canonical, "lon_0", *meridian);
    tw_domain_reset(&projection->domain, *meridian, 0);
    tw_domain_cut(&projection->domain, *meridian);
    return true;
}
