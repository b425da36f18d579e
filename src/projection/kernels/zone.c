#include "projection/kernels/zone.h"

#include "projection/domain/jacobian.h"

/* Degrees: the widest zone that counts as narrow, and half the step that is taken across it. */
static const double WIDEST_ZONE = 5, HALF_STEP = 1e-6;

/* The step along the zone, as a share of the distance between trials. */
static const double STEP_ALONG = 0.001;

enum {
    TRIALS = 72
};

/* `along` runs from 0 to 1, and `across` is in degrees. `side` chooses between a zone's two lines.
 */
static tw_point place_in_zone(const tw_domain *domain, int measure, double meridian, double side,
                              double along, double across)
{
    const double sweep = side * (1 - 2 * along);
    if (measure == TW_BY_LAT)
        return (tw_point){meridian + 180 * sweep, side * across};
    if (measure == TW_BY_LON)
        return (tw_point){meridian + side * across, -90 * sweep};
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    tw_point place;
    tw_vector_place(tw_frame_walk(&centre, 2 * TW_PI * along, across * TW_DEGREE), &place.x,
                    &place.y);
    return place;
}

static bool reverses_across(const tw_kernel *kernel, const tw_domain *domain, int measure,
                            double meridian, double middle)
{
    const double handedness = tw_handedness(kernel, domain);
    for (int i = 0; i < TRIALS; i++) {
        /* The second point is to the left of a step from the first to the third. */
        const double along[3] = {i + 0.5, i + 0.5 + STEP_ALONG, i + 0.5};
        const double across[3] = {middle - HALF_STEP, middle - HALF_STEP, middle + HALF_STEP};
        double x[3], y[3];
        for (int k = 0; k < 3; k++) {
            const tw_point place = place_in_zone(domain, measure, meridian, i % 2 ? 1 : -1,
                                                 along[k] / TRIALS, across[k]);
            x[k] = place.x;
            y[k] = place.y;
        }
        tw_domain_filter(domain, 3, x, y);
        kernel->forward(kernel->state, 3, x, y);
        if (handedness * ((x[2] - x[0]) * (y[1] - y[0]) - (y[2] - y[0]) * (x[1] - x[0])) < 0)
            return true;
    }
    return false;
}

void tw_stop_at_folding_zone(const tw_kernel *kernel, tw_domain *domain, const tw_weight *weight,
                             int measure, double meridian)
{
    const double start = weight->terms[0], end = weight->terms[1];
    if (weight->form != TW_WEIGHT_ZONE || start == 0 || end - start > WIDEST_ZONE ||
        !reverses_across(kernel, domain, measure, meridian, (start + end) / 2))
        return;
    tw_domain limit = {.simd = domain->simd};
    tw_domain_reset(&limit, 0, 0);
    if (measure == TW_BY_DIST) {
        tw_domain_add_cap(&limit, domain->centre_lon, domain->centre_lat, start);
    } else if (measure == TW_BY_LAT) {
        limit.box = tw_box_grown(limit.box, 0, start - 90);
    } else {
        tw_domain_cut(&limit, meridian);
        limit.box = tw_box_grown(limit.box, start - 180, 0);
    }
    tw_domain_intersect(domain, &limit);
}
