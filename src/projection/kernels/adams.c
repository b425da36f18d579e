/* Adams (1929), "Conformal Projection of the Sphere within a Square". Along each side of the
 * square, the map is an elliptic integral of the first kind with parameter 1/2. */
#include "projection/kernels/adams.h"

#include "base/sphere.h"

/* In radii: a point this little outside the square may be inside PROJ's. */
static const double SERIES_ERROR = 1e-6;

/* In radii: a point on an edge is moved in by this, to be on the right side of the tear. */
static const double EDGE_INSET = 1e-10;

/* Enough for the means to agree to the last digit. */
enum {
    MEANS = 4
};

/* The angle whose integral is `length`, by the arithmetic-geometric mean (Abramowitz and Stegun,
 * "Handbook of Mathematical Functions", 16.4). */
static double amplitude(double length)
{
    double ratios[MEANS];
    double arithmetic = 1;
    double geometric = sqrt(0.5);
    for (int i = 0; i < MEANS; i++) {
        const double mean = (arithmetic + geometric) / 2;
        ratios[i] = (arithmetic - mean) / mean;
        geometric = sqrt(arithmetic * geometric);
        arithmetic = mean;
    }
    double angle = ldexp(arithmetic * length, MEANS);
    for (int i = MEANS - 1; i >= 0; i--)
        angle = (angle + asin(ratios[i] * sin(angle))) / 2;
    return angle;
}

tw_point tw_adams_square_place(tw_point image)
{
    const double u = (image.y + image.x) * sqrt(0.5);
    const double v = (image.y - image.x) * sqrt(0.5);
    if (!(fmax(fabs(u), fabs(v)) < TW_ADAMS_HALF_SIDE + SERIES_ERROR))
        return (tw_point){NAN, NAN};
    const double limit = TW_ADAMS_HALF_SIDE - EDGE_INSET;
    const double angle_u = amplitude(tw_clamp(u, -limit, limit));
    const double angle_v = amplitude(tw_clamp(v, -limit, limit));
    const double sine_u = sin(angle_u);
    const double sine_v = sin(angle_v);
    const double p = sine_u * sqrt(2 - sine_v * sine_v);
    const double q = sine_v * sqrt(2 - sine_u * sine_u);
    /* These are a place on a hemisphere, onto which Lagrange's projection puts the whole globe. */
    const double north = (p + q) / 2;
    const double east = (p - q) / 2;
    const double up = cos(angle_u) * cos(angle_v);
    return (tw_point){2 * atan2(east, up) / TW_DEGREE, 2 * atan(north) / TW_DEGREE};
}
