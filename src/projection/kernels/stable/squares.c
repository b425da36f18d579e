/* Adams (1929), "Conformal Projection of the Sphere within a Square". Each of these maps puts a
 * hemisphere in a square, by an elliptic integral along each side. */
#include "projection/kernels/stable/formulas.h"

#include <stddef.h>

#include "base/sphere.h"
#include "base/status.h"
#include "projection/kernels/adams.h"

/* Of the first kind, with parameter 1/2. To give PROJ's numbers this is its Chebyshev series, by
 * G. I. Evenden, which is good to 1e-7. */
static double elliptic_integral(double angle)
{
    static const double series[] = {
        2.19174570831038 / 2, 0.0914203033408211,   -0.00575574836830288, -0.0012804644680613,
        5.30394739921063e-05, 3.12960480765314e-05, 2.02692115653689e-07, -8.58691003636495e-07};
    const double t = 8 / (TW_PI * TW_PI) * angle * angle - 1;
    double sum = 0, term = 1, last = t;
    for (size_t i = 0; i < TW_COUNT(series); i++) {
        const double next = 2 * t * term - last;
        sum += series[i] * term;
        last = term;
        term = next;
    }
    return angle * sum;
}

/* The hemisphere is that of positive z. The square's sides are along x and y, and its corners are
 * the images of the places half way between those. */
static tw_point in_square(tw_vector v)
{
    const double product = (v.x * v.x - v.y * v.y) / 2, root = sqrt(v.z * v.z + product * product);
    /* The cosines of the two amplitudes, whose product is z. */
    const double greater = sqrt(root + fabs(product)), lesser = greater > 0 ? v.z / greater : 0;
    return (tw_point){elliptic_integral(atan2(v.x * sqrt(2 / (1 + product + root)),
                                              product > 0 ? lesser : greater)),
                      elliptic_integral(atan2(v.y * sqrt(2 / (1 - product + root)),
                                              product > 0 ? greater : lesser))};
}

/* The same, with the square standing on a corner. */
static tw_point in_diamond(tw_vector v)
{
    const double half = sqrt(0.5);
    const tw_point image = in_square((tw_vector){half * (v.y + v.x), half * (v.y - v.x), v.z});
    return (tw_point){half * (image.x - image.y), half * (image.x + image.y)};
}

/* East, north and up at the centre. */
static tw_vector from_centre(tw_point place)
{
    const tw_vector v = tw_vector_at(place.x, place.y);
    return (tw_vector){v.y, v.z, v.x};
}

/* Lagrange's projection puts the whole globe on a hemisphere. */
static tw_vector on_hemisphere(tw_point place)
{
    const tw_vector half = tw_vector_at(place.x / 2, place.y / 2);
    const double cosine = sqrt(1 - half.z * half.z);
    const double width = sqrt(sin((90 - fabs(place.y)) * TW_DEGREE)) / (cosine * cosine);
    return (tw_vector){width * half.y, half.z / cosine, width * half.x};
}

tw_point tw_guyou(tw_point place)
{
    return in_square(from_centre(place));
}

tw_point tw_adams_hemisphere(tw_point place)
{
    return in_diamond(from_centre(place));
}

tw_point tw_adams_world_i(tw_point place)
{
    return in_square(on_hemisphere(place));
}

tw_point tw_adams_world_ii(tw_point place)
{
    return in_diamond(on_hemisphere(place));
}

/* Either hemisphere, as seen from the north. */
static tw_point round_pole(tw_point place)
{
    const tw_vector v = tw_vector_at(place.x, place.y);
    return in_square((tw_vector){v.y, -v.x, fabs(v.z)});
}

tw_point tw_peirce_horizontal(tw_point place)
{
    const tw_point image = round_pole(place);
    return (tw_point){(place.y < 0 ? -1 : 1) * (image.x - TW_ADAMS_HALF_SIDE), image.y};
}

tw_point tw_peirce_vertical(tw_point place)
{
    const tw_point image = round_pole(place);
    return (tw_point){image.x, (place.y < 0 ? -1 : 1) * (image.y - TW_ADAMS_HALF_SIDE)};
}

/* Each quarter of the south is mirrored in a side of the north's square. */
tw_point tw_peirce(tw_point place)
{
    tw_point image = round_pole(place);
    if (place.y >= 0)
        return image;
    const double lon = place.x, side = 2 * TW_ADAMS_HALF_SIDE;
    if (lon < -135 || lon >= 135)
        image.y = side - image.y;
    else if (lon < -45 || lon >= 45)
        image.x = copysign(side, lon) - image.x;
    else
        image.y = -side - image.y;
    return image;
}
