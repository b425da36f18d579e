#include "projection/domain/jacobian.h"

#include "base/array.h"

#include <string.h>

static const double STEP = 3e-7;

void tw_move(const tw_domain *domain, double east, double north, double *lon, double *lat)
{
    if (domain->cut) {
        *lon = tw_clamp(*lon + east / TW_DEGREE, domain->box.min_x, domain->box.max_x);
        /* Longitude may have no effect at a pole, so never step right onto one. */
        *lat =
            tw_clamp(*lat + north / TW_DEGREE, fmax(domain->box.min_y, *lat - 0.99 * (90 + *lat)),
                     fmin(domain->box.max_y, *lat + 0.99 * (90 - *lat)));
    } else if (fabs(east) + fabs(north) <= STEP && fabs(*lat) < 80) {
        *lon += east / (TW_DEGREE * cos(*lat * TW_DEGREE));
        *lat += north / TW_DEGREE;
    } else {
        const tw_frame frame = tw_frame_at(*lon, *lat);
        const tw_vector offset = tw_combine(east, frame.east, north, frame.north);
        tw_vector_place(tw_combine(1, frame.up, 1, offset), lon, lat);
    }
}

/* Steps go towards the middle of the chart, away from its edges and the poles. */
static void differentiate(const tw_kernel *kernel, const tw_domain *domain, bool eastwards,
                          size_t count, const double *lon, const double *lat,
                          tw_jacobian *jacobians)
{
    double x[TW_CHUNK], y[TW_CHUNK], step[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        step[i] = (eastwards ? lon[i] > domain->meridian : lat[i] > 0) ? -STEP : STEP;
        x[i] = lon[i];
        y[i] = lat[i];
        tw_move(domain, eastwards ? step[i] : 0, eastwards ? 0 : step[i], &x[i], &y[i]);
    }
    kernel->forward(kernel->state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_point image = jacobians[i].image;
        if (isnan(x[i]) && !isnan(image.x)) {
            step[i] = -step[i];
            x[i] = lon[i];
            y[i] = lat[i];
            tw_move(domain, eastwards ? step[i] : 0, eastwards ? 0 : step[i], &x[i], &y[i]);
            kernel->forward(kernel->state, 1, &x[i], &y[i]);
        }
        *(eastwards ? &jacobians[i].east : &jacobians[i].north) =
            (tw_point){(x[i] - image.x) / step[i], (y[i] - image.y) / step[i]};
    }
}

void tw_kernel_jacobians(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                         const double *lon, const double *lat, tw_jacobian *jacobians)
{
    double x[TW_CHUNK], y[TW_CHUNK];
    memcpy(x, lon, count * sizeof *x);
    memcpy(y, lat, count * sizeof *y);
    kernel->forward(kernel->state, count, x, y);
    for (size_t i = 0; i < count; i++)
        jacobians[i].image = (tw_point){x[i], y[i]};
    differentiate(kernel, domain, true, count, lon, lat, jacobians);
    differentiate(kernel, domain, false, count, lon, lat, jacobians);
}

double tw_handedness(const tw_kernel *kernel, const tw_domain *domain)
{
    /* By a vote round the centre, which may itself be a pole, or on a line where a formula is
     * noisy. */
    enum {
        VOTERS = 7
    };
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    double lon[VOTERS], lat[VOTERS];
    for (int i = 0; i < VOTERS; i++) {
        tw_vector_place(tw_frame_walk(&centre, 1 + 2 * TW_PI * i / VOTERS, 0.01), &lon[i], &lat[i]);
        lon[i] = domain->meridian + tw_wrap_longitude(lon[i] - domain->meridian);
    }
    tw_jacobian jacobians[VOTERS];
    tw_kernel_jacobians(kernel, domain, VOTERS, lon, lat, jacobians);
    int votes = 0;
    for (int i = 0; i < VOTERS; i++)
        votes += tw_order(tw_jacobian_determinant(&jacobians[i]), 0);
    return votes < 0 ? -1 : 1;
}
