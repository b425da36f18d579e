#include "projection/domain/jacobian.h"

#include "base/array.h"

/* Radians. Rounding errors grow as this shrinks and those from curvature as it grows; here both
 * leave about six digits, even for PROJ's iterated formulas. */
static const double FORWARD_STEP = 3e-7;

/* Up to this latitude, a move of up to so many radians is as good on the chart as along a great
 * circle, and much quicker. */
static const double FLAT_MOVE = 0.01;
static const double FLAT_LATITUDE = 80;

/* The share of the way to a pole that one move may go. Longitude may have no effect at the pole
 * itself, and then no later step could correct it. */
static const double TOWARDS_POLE = 0.99;

/* A scale above the first may be growing without limit towards a pole, as in vandg. A difference
 * then spans no more than the second share of the way there. */
static const double STRETCHED = 100;
static const double POLAR_SHARE = 0.25;

/* Differences on two sides of a point that are this many times apart in length are not alike. */
static const double UNLIKE_RATIO = 2;

void tw_move(const tw_domain *domain, double east, double north, double *lon, double *lat)
{
    if (domain->cut) {
        const double short_of_poles =
            tw_clamp(north / TW_DEGREE, -TOWARDS_POLE * (90 + *lat), TOWARDS_POLE * (90 - *lat));
        *lon = tw_clamp(*lon + east / TW_DEGREE, domain->box.min_x, domain->box.max_x);
        *lat = tw_clamp(*lat + short_of_poles, domain->box.min_y, domain->box.max_y);
    } else if (fabs(east) + fabs(north) <= FLAT_MOVE && fabs(*lat) < FLAT_LATITUDE) {
        *lon += east == 0 ? 0 : east / (TW_DEGREE * cos(*lat * TW_DEGREE));
        *lat += north / TW_DEGREE;
    } else {
        const tw_frame frame = tw_frame_at(*lon, *lat);
        const tw_vector offset = tw_combine(east, frame.east, north, frame.north);
        tw_vector_place(tw_combine(1, frame.up, 1, offset), lon, lat);
    }
}

enum {
    GROUP = TW_CHUNK / 3 /* places, each with its two neighbours, in one call of the kernel */
};

/* Where the kernel has no answer on one side of a place, the difference is taken on the other. */
static tw_point difference(const tw_kernel *kernel, const tw_domain *domain, tw_point place,
                           tw_point step, tw_point image, tw_point moved_image)
{
    double length = step.x + step.y;
    if (isnan(moved_image.x) && !isnan(image.x)) {
        length = -length;
        moved_image = place;
        tw_move(domain, -step.x, -step.y, &moved_image.x, &moved_image.y);
        kernel->forward(kernel->state, 1, &moved_image.x, &moved_image.y);
    }
    return (tw_point){(moved_image.x - image.x) / length, (moved_image.y - image.y) / length};
}

static void differentiate(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                          const double *lon, const double *lat, tw_linear_form *jacobians)
{
    double x[3 * GROUP], y[3 * GROUP];
    tw_point steps[GROUP];
    for (size_t i = 0; i < count; i++) {
        /* Towards the middle of the chart, away from its edges and the poles. */
        steps[i] = (tw_point){lon[i] > domain->meridian ? -FORWARD_STEP : FORWARD_STEP,
                              lat[i] > 0 ? -FORWARD_STEP : FORWARD_STEP};
        for (size_t k = 3 * i; k < 3 * i + 3; k++) {
            x[k] = lon[i];
            y[k] = lat[i];
        }
        if (isnan(lon[i]))
            continue;
        tw_move(domain, steps[i].x, 0, &x[3 * i + 1], &y[3 * i + 1]);
        tw_move(domain, 0, steps[i].y, &x[3 * i + 2], &y[3 * i + 2]);
    }
    kernel->forward(kernel->state, 3 * count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_point place = {lon[i], lat[i]};
        const tw_point image = {x[3 * i], y[3 * i]};
        jacobians[i] =
            (tw_linear_form){.image = image,
                             .east = difference(kernel, domain, place, (tw_point){steps[i].x, 0},
                                                image, (tw_point){x[3 * i + 1], y[3 * i + 1]}),
                             .north = difference(kernel, domain, place, (tw_point){0, steps[i].y},
                                                 image, (tw_point){x[3 * i + 2], y[3 * i + 2]})};
    }
}

void tw_kernel_jacobians(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                         const double *lon, const double *lat, tw_linear_form *jacobians)
{
    for (size_t at = 0; at < count; at += GROUP)
        differentiate(kernel, domain, tw_min_size(GROUP, count - at), lon + at, lat + at,
                      jacobians + at);
}

tw_point tw_limited_slope(tw_point before, tw_point after)
{
    const double first = before.x * before.x + before.y * before.y;
    const double second = after.x * after.x + after.y * after.y;
    if (isnan(first) || first > UNLIKE_RATIO * UNLIKE_RATIO * second)
        return after;
    if (isnan(second) || second > UNLIKE_RATIO * UNLIKE_RATIO * first)
        return before;
    return (tw_point){(before.x + after.x) / 2, (before.y + after.y) / 2};
}

static tw_linear_form central_differences(const tw_kernel *kernel, const tw_domain *domain,
                                          tw_point place, tw_point step)
{
    enum {
        WEST,
        EAST,
        SOUTH,
        NORTH,
        MIDDLE
    };
    double x[MIDDLE + 1] = {[MIDDLE] = place.x}, y[MIDDLE + 1] = {[MIDDLE] = place.y};
    double moved[MIDDLE] = {-step.x, step.x, -step.y, step.y};
    for (int k = WEST; k <= NORTH; k++) {
        x[k] = place.x;
        y[k] = place.y;
        tw_move(domain, k < SOUTH ? moved[k] : 0, k < SOUTH ? 0 : moved[k], &x[k], &y[k]);
        /* The box may have cut the step short. */
        const double actual = (x[k] - place.x + (y[k] - place.y)) * TW_DEGREE;
        if (domain->cut)
            moved[k] = fabs(actual) > fabs(moved[k]) / 2 ? actual : NAN;
    }
    kernel->forward(kernel->state, MIDDLE + 1, x, y);
    tw_point slope[MIDDLE];
    for (int k = WEST; k <= NORTH; k++)
        slope[k] = (tw_point){(x[k] - x[MIDDLE]) / moved[k], (y[k] - y[MIDDLE]) / moved[k]};
    return (tw_linear_form){.image = {x[MIDDLE], y[MIDDLE]},
                            .east = tw_limited_slope(slope[WEST], slope[EAST]),
                            .north = tw_limited_slope(slope[SOUTH], slope[NORTH])};
}

tw_linear_form tw_central_jacobian(const tw_kernel *kernel, const tw_domain *domain, tw_point place,
                                   double step)
{
    const tw_linear_form at = central_differences(kernel, domain, place, (tw_point){step, step});
    const double short_step = POLAR_SHARE * (90 - fabs(place.y)) * TW_DEGREE;
    const bool is_stretched = fabs(at.north.x) + fabs(at.north.y) > STRETCHED * kernel->scale;
    return domain->cut && is_stretched && short_step > 0 && short_step < step
               ? central_differences(kernel, domain, place, (tw_point){step, short_step})
               : at;
}

double tw_handedness(const tw_kernel *kernel, const tw_domain *domain)
{
    /* By a vote round the centre, which may itself be a pole, or on a line where a formula is
     * noisy. */
    enum {
        VOTERS = 7
    };
    const double distance = 0.01; /* radians */
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    double lon[VOTERS], lat[VOTERS];
    for (int i = 0; i < VOTERS; i++) {
        tw_vector_place(tw_frame_walk(&centre, 1 + 2 * TW_PI * i / VOTERS, distance), &lon[i],
                        &lat[i]);
        lon[i] = domain->meridian + tw_wrap_longitude(lon[i] - domain->meridian);
    }
    tw_linear_form jacobians[VOTERS];
    tw_kernel_jacobians(kernel, domain, VOTERS, lon, lat, jacobians);
    int votes = 0;
    for (int i = 0; i < VOTERS; i++)
        votes += tw_order(tw_jacobian_determinant(&jacobians[i]), 0);
    return votes < 0 ? -1 : 1;
}
