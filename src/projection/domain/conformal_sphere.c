/* The formulas are in Snyder (1987), "Map Projections: A Working Manual", chapters 3 and 9. */
#include "projection/domain/conformal_sphere.h"

/* In units of isometric latitude: a round that changes the shift by less is the last. */
static const double SETTLED = 1e-16;

/* Each round gains a factor of the eccentricity squared. */
enum {
    MOST_ROUNDS = 40
};

/* By how much the isometric latitude is less on the ellipsoid than on the sphere. */
static double isometric_shift(double eccentricity, double sine)
{
    return eccentricity * atanh(eccentricity * sine);
}

/* Adds to the isometric latitude, in a form that also holds at the poles. */
static tw_vector shifted(tw_vector place, double shift)
{
    const double scale = 1 / (cosh(shift) + place.z * sinh(shift));
    return (tw_vector){place.x * scale, place.y * scale,
                       (place.z * cosh(shift) + sinh(shift)) * scale};
}

tw_vector tw_to_conformal(double eccentricity, tw_vector place)
{
    return eccentricity > 0 ? shifted(place, -isometric_shift(eccentricity, place.z)) : place;
}

tw_vector tw_from_conformal(double eccentricity, tw_vector place)
{
    tw_vector geodetic = place;
    double last = 0;
    for (int round = 0; eccentricity > 0 && round < MOST_ROUNDS; round++) {
        const double shift = isometric_shift(eccentricity, geodetic.z);
        if (!(fabs(shift - last) > SETTLED))
            break;
        geodetic = shifted(place, shift);
        last = shift;
    }
    return geodetic;
}

static double isometric_latitude(double eccentricity, double lat)
{
    return asinh(tan(lat * TW_DEGREE)) - isometric_shift(eccentricity, sin(lat * TW_DEGREE));
}

tw_gauss_sphere tw_gauss_sphere_at(double eccentricity, double lat)
{
    const double e2 = eccentricity * eccentricity;
    const double sine = sin(lat * TW_DEGREE);
    const double stretch = sqrt(1 + e2 * pow(cos(lat * TW_DEGREE), 4) / (1 - e2));
    const double on_sphere = asin(sine / stretch);
    return (tw_gauss_sphere){.eccentricity = eccentricity,
                             .stretch = stretch,
                             .shift = asinh(tan(on_sphere)) -
                                      stretch * isometric_latitude(eccentricity, lat),
                             .radius = sqrt(1 - e2) / (1 - e2 * sine * sine),
                             .centre_lat = on_sphere / TW_DEGREE};
}

tw_point tw_gauss_place(const tw_gauss_sphere *sphere, tw_point place)
{
    const double isometric =
        sphere->stretch * isometric_latitude(sphere->eccentricity, place.y) + sphere->shift;
    return (tw_point){sphere->stretch * place.x, atan(sinh(isometric)) / TW_DEGREE};
}
