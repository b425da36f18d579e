/* The constructions are in Snyder and Voxland (1989), "An Album of Map Projections". Each is on a
 * disc of radius 1, where a meridian is the circle through the poles and (l, 0). Its centre goes to
 * infinity as l goes to 0, so these forms do without it. */
#include "projection/kernels/stable/formulas.h"

#include "base/sphere.h"

/* PROJ adds these under a root: for vandg2, except on the central meridian; and for ortel, beyond
 * the hemisphere. Each is eased in over the last, in degrees of longitude, so that the map has no
 * step. */
static const double GRINTEN_ALLOWANCE = 1e-10, ORTELIUS_ALLOWANCE = 1e-10, EASING = 1e-3;

/* The root of `square` and an allowance, at some degrees past the meridian where that begins. */
static double root_with(double square, double allowance, double degrees)
{
    const double share = fmin(degrees / EASING, 1);
    return sqrt(square + allowance * share * share);
}

/* The point of a meridian at which t goes from 0 on the equator to 1 at the pole. */
static tw_point on_meridian(double l, double t)
{
    const double divisor = 1 + l * l * t * t;
    return (tw_point){l * (1 - t) * (1 + t) / divisor, t * (1 + l * l) / divisor};
}

/* The x of a meridian at the height where 1 - y² is `depth`. */
static double meridian_x(double l, double depth)
{
    const double m = (1 - l) * (1 + l), root = sqrt(m * m + 4 * l * l * depth);
    return m > 0 ? 2 * l * depth / (m + root) : (root - m) / (2 * l);
}

static double height_of(tw_point place)
{
    return fmin(fabs(place.y) / 90, 1);
}

/* 1 - height², with all its digits near a pole. */
static double depth_of(tw_point place)
{
    return fmax(90 - fabs(place.y), 0) / 90 * (1 + height_of(place));
}

/* With w = 1 - x² - y², a meridian is the circle x = w·l / (1 - l²), and a
 * parallel is the circle y = rim - sag·w. Where they meet, u = w / (1 - l²) is a root of a
 * quadratic whose terms are sums of positive numbers. */
tw_point tw_van_der_grinten(tw_point place)
{
    const double l = tw_clamp(place.x / 180, -1, 1), s = fmin(fabs(place.y) / 90, 1);
    const double rim = s / (2 - s);
    const double sag = rim * (1 - sqrt((1 - s) / (1 + s))) / 2;
    const double m = (1 - l) * (1 + l);
    const double a = l * l + sag * sag * m * m;
    const double b = m * (1 - 2 * sag * rim);
    const double c = 4 * (1 - s) / ((2 - s) * (2 - s));
    const double u = c > 0 ? 2 * c / (b + sqrt(b * b + 4 * a * c)) : 0;
    return (tw_point){TW_PI * l * u, copysign(TW_PI * (rim - sag * m * u), place.y)};
}

tw_point tw_van_der_grinten_ii(tw_point place)
{
    const tw_point point =
        on_meridian(place.x / 180, height_of(place) / (1 + sqrt(depth_of(place))));
    const double y = root_with(point.y * point.y, GRINTEN_ALLOWANCE, fabs(place.x));
    return (tw_point){TW_PI * point.x, place.y < 0 ? -TW_PI * y : TW_PI * y};
}

tw_point tw_van_der_grinten_iii(tw_point place)
{
    const double root = sqrt(depth_of(place));
    return (tw_point){TW_PI * meridian_x(place.x / 180, 2 * root / (1 + root)),
                      copysign(TW_PI * height_of(place) / (1 + root), place.y)};
}

/* A parallel is the circle through (0, b) whose curvature is bend / (1 - b²). */
tw_point tw_van_der_grinten_iv(tw_point place)
{
    const double l = place.x / 90, b = height_of(place), depth = depth_of(place);
    const double bend = 2 * b * b * (1 + b) / (b * b + 2 * b + 5), sum = 1 + l * l;
    const double root = sqrt(sum * sum - l * l * (2 * b - bend) * (2 * b - bend));
    const tw_point point = on_meridian(l, (bend * (l * l + b * b) + 2 * b * depth) /
                                              ((depth + bend * b) * sum + depth * root));
    return (tw_point){TW_PI / 2 * point.x, copysign(TW_PI / 2 * point.y, place.y)};
}

tw_point tw_apian(tw_point place)
{
    return (tw_point){TW_PI / 2 * meridian_x(place.x / 90, depth_of(place)), place.y * TW_DEGREE};
}

tw_point tw_bacon(tw_point place)
{
    const tw_vector v = tw_vector_at(0, place.y);
    return (tw_point){TW_PI / 2 * meridian_x(place.x / 90, v.x * v.x), TW_PI / 2 * v.z};
}

/* Beyond the hemisphere, meridians are half circles. */
tw_point tw_ortelius(tw_point place)
{
    const double beyond = fabs(place.x) - 90;
    if (beyond <= 0)
        return tw_apian(place);
    const double x = root_with(TW_PI * TW_PI / 4 * depth_of(place), ORTELIUS_ALLOWANCE, beyond);
    return (tw_point){copysign(x + beyond * TW_DEGREE, place.x), place.y * TW_DEGREE};
}
