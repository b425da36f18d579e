#include "projection/domain/wide_slits.h"

enum {
    SAMPLES = 512, /* round a slit */
    HALVINGS = 20  /* of the step between two samples */
};

/* In radii: a step that stays this long while it is halved crosses a tear. */
static const double OPEN_TEAR = 0.02;

/* As a share of its width: how far outside a slit its samples lie. */
static const double CLEARANCE = 0.01;

/* In degrees of longitude: a place this near the chart's edge is on it. */
static const double ON_EDGE = 1e-4;

bool tw_is_in_wide_slit(const tw_domain *domain, tw_vector place)
{
    for (const tw_rim *slit = domain->rims; slit < domain->rims + domain->rim_count; slit++)
        if (slit->width > 0 && tw_slit_distance(slit, place) < slit->width)
            return true;
    return false;
}

static tw_vector place_round(const tw_rim *slit, double turn)
{
    const double inset = CLEARANCE * slit->width;
    double lon, lat;
    tw_rim_trace(slit, 1, &turn, &inset, &lon, &lat);
    return tw_vector_at(lon, lat);
}

static double distance(tw_point a, tw_point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

/* Sets `turn` to where the way round the slit crosses a tear, if it does within one step. */
static bool crosses_tear(tw_formulas formulas, const tw_rim *slit, double *turn)
{
    double step = 1.0 / SAMPLES;
    tw_point from = tw_formulas_image(formulas, place_round(slit, *turn));
    tw_point to = tw_formulas_image(formulas, place_round(slit, *turn + step));
    for (int halving = 0; halving < HALVINGS && distance(from, to) > OPEN_TEAR; halving++) {
        step /= 2;
        const tw_point middle = tw_formulas_image(formulas, place_round(slit, *turn + step));
        if (distance(from, middle) > distance(middle, to)) {
            to = middle;
        } else {
            from = middle;
            *turn += step;
        }
    }
    return distance(from, to) > OPEN_TEAR;
}

static bool is_on_cut(const tw_domain *domain, tw_vector place)
{
    double lon, lat;
    tw_vector_place(place, &lon, &lat);
    return domain->cut && fabs(tw_wrap_longitude(lon - domain->meridian)) > 180 - ON_EDGE;
}

bool tw_find_loose_end(tw_formulas formulas, const tw_domain *domain, tw_vector *end)
{
    for (const tw_rim *slit = domain->rims; slit < domain->rims + domain->rim_count; slit++)
        for (int i = 0; slit->width > 0 && i < SAMPLES; i++) {
            double turn = (double)i / SAMPLES;
            if (!crosses_tear(formulas, slit, &turn))
                continue;
            *end = place_round(slit, turn);
            if (!tw_is_in_wide_slit(domain, *end) && !is_on_cut(domain, *end))
                return true;
        }
    return false;
}
