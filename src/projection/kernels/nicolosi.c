/* Nicolosi's meridians and parallels are arcs of circles (Snyder and Voxland 1989, "An Album of Map
 * Projections"). Two such circles meet twice. Beyond the central hemisphere PROJ takes x from one
 * meeting and y from the other, so that from 52.2° of latitude that part folds back onto the
 * hemisphere. PROJ's numbers are kept up to there, and then y moves gradually to its true value. */
#include "projection/kernels/nicolosi.h"

#include "base/sphere.h"

/* In degrees of latitude. */
static const double BLEND_START = 52;
static const double BLEND_END = 80;

/* In degrees: this near a pole or the central meridian, the formula divides by zero. */
static const double AT_POLE = 1e-8;
static const double ON_MERIDIAN = 1e-12;

bool tw_nicolosi_is_corner(tw_point place)
{
    return fabs(place.x) > 90 && fabs(place.y) > BLEND_START;
}

tw_point tw_nicolosi_image(tw_point place)
{
    const double lon = fabs(place.x);
    const double lat = fabs(place.y);
    if (lat > 90 - AT_POLE || lon < ON_MERIDIAN)
        return (tw_point){0, place.y * TW_DEGREE};
    /* With the hemisphere's radius as the unit, the meridian's circle is centred on (meridian_x,
     * 0). It meets the parallel's on the line y = sin(lat) + slope·x, at x = middle ± half. */
    const tw_vector parallel = tw_vector_at(0, lat);
    const double height = lat / 90;
    const double meridian_x = (lon / 90 - 90 / lon) / 2;
    const double below_pole = (90 - lat) / 90;
    const double rise =
        lat < 45 ? parallel.z - height : below_pole - parallel.x * parallel.x / (1 + parallel.z);
    const double slope = 2 * meridian_x * rise / (below_pole * (1 + height));
    const double middle = (meridian_x - slope * parallel.z) / (1 + slope * slope);
    const double product = parallel.x * parallel.x / (1 + slope * slope);
    const double half = sqrt(middle * middle + product);
    const double x = middle > 0 ? middle + half : product / (half - middle);

    /* The true meeting's share rises at once, as the fold is just ahead. */
    const double along =
        lon > 90 ? tw_clamp((lat - BLEND_START) / (BLEND_END - BLEND_START), 0, 1) : 1;
    const double share = along * (2 - along);
    const double y = parallel.z + slope * (x - 2 * (1 - share) * half);
    return (tw_point){copysign(TW_PI / 2 * x, place.x), copysign(TW_PI / 2 * y, place.y)};
}
