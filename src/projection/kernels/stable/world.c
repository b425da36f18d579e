/* The projections are those of Snyder (1987), "Map Projections: A Working Manual". */
#include "projection/kernels/stable/formulas.h"

#include "base/sphere.h"

/* In radii: by how much Mollweide's map is taller than the sinusoidal at Goode's join. */
static const double GOODE_STEP = 0.05280352736841287;

/* The angle E for which E - sin E = `mean`, in [0, π]: Kepler's equation for a straight orbit. The
 * series is the reversion of that of the sine, and is exact for small angles. */
static double solve_kepler(double mean)
{
    const double exact_below = 0.3;
    const double s = cbrt(6 * mean), q = s * s;
    const double tail = 1.0 / 25200 + q * (43.0 / 17248000 + q * 1213 / 7207200000);
    double angle = s * (1 + q * (1.0 / 60 + q * (1.0 / 1400 + q * tail)));
    /* The series is within 0.01, and each step of Halley's method cubes the error. */
    for (int steps = 0; steps < 2 && s > exact_below; steps++) {
        const double sine = sin(angle), slope = 1 - cos(angle);
        const double excess = angle - sine - mean;
        angle -= excess / (slope - excess * sine / (2 * slope));
    }
    return angle;
}

/* With the auxiliary angle and the latitude both measured from the pole. */
tw_point tw_mollweide(tw_point place)
{
    const double half_chord = sin((90 - fabs(place.y)) * TW_DEGREE / 2);
    const double angle = solve_kepler(2 * TW_PI * half_chord * half_chord) / 2;
    return (tw_point){sqrt(8) / 180 * place.x * sin(angle),
                      copysign(sqrt(2) * cos(angle), place.y)};
}

/* Likewise. Newton's method starts from the first term of the series at the pole. */
tw_point tw_eckert_iv(tw_point place)
{
    const double last_step = 1e-9; /* radians; the next would be its square */
    const double half_chord = sin((90 - fabs(place.y)) * TW_DEGREE / 2);
    const double goal = (4 + TW_PI) * half_chord * half_chord;
    double angle = fmin(sqrt(goal), TW_PI / 2), step = angle;
    for (int steps = 0; steps < 8 && fabs(step) > last_step; steps++) {
        const double sine = sin(angle), cosine = cos(angle);
        const double value = angle - sine * cosine + 2 * sine * sine / (1 + cosine);
        step = (value - goal) / (2 * sine * (1 + sine));
        angle -= step;
    }
    const double unit = 2 / sqrt(TW_PI * (4 + TW_PI));
    return (tw_point){unit * place.x * TW_DEGREE * (1 + sin(angle)),
                      copysign(unit * TW_PI * cos(angle), place.y)};
}

static tw_point in_lobe(tw_point place, double meridian)
{
    if (fabs(place.y) < TW_GOODE_JOIN)
        return (tw_point){(meridian + (place.x - meridian) * cos(place.y * TW_DEGREE)) * TW_DEGREE,
                          place.y * TW_DEGREE};
    const tw_point image = tw_mollweide((tw_point){place.x - meridian, place.y});
    return (tw_point){meridian * TW_DEGREE + image.x, image.y - copysign(GOODE_STEP, place.y)};
}

tw_point tw_goode_land(tw_point place)
{
    if (place.y >= 0)
        return in_lobe(place, place.x <= -40 ? -100 : 30);
    if (place.x <= -20)
        return in_lobe(place, place.x <= -100 ? -160 : -60);
    return in_lobe(place, place.x <= 80 ? 20 : 140);
}

tw_point tw_goode_ocean(tw_point place)
{
    const bool north = place.y >= 0;
    if (place.x <= (north ? -90 : -60))
        return in_lobe(place, north ? -140 : -110);
    if (place.x < (north ? 60 : 90))
        return in_lobe(place, north ? -10 : 20);
    return in_lobe(place, north ? 130 : 150);
}

/* Each parallel is an arc of true length, whose radius goes to infinity at the equator. */
tw_point tw_polyconic(tw_point place)
{
    const tw_vector v = tw_vector_at(0, place.y);
    const double half_angle = place.x * TW_DEGREE * v.z / 2, sine = sin(half_angle);
    const double chord = place.x * TW_DEGREE * v.x * (half_angle == 0 ? 1 : sine / half_angle);
    return (tw_point){chord * cos(half_angle), place.y * TW_DEGREE + chord * sine};
}
