/* Nicolosi's meridians and parallels are arcs of circles (Snyder and Voxland 1989, "An Album of Map
 * Projections"). Two such circles meet twice. Beyond the central hemisphere PROJ takes x from one
 * meeting and y from the other, so that from about 52° of latitude that part lands on the
 * hemisphere. PROJ's numbers are kept up to a latitude where they are still one-to-one, and from
 * there y moves smoothly to its true value. */
#include "projection/kernels/nicolosi.h"

#include "base/sphere.h"

/* In degrees of latitude. */
static const double BLEND_START = 45;
static const double BLEND_END = 65;

/* In degrees: this near a pole the two meetings are one, and the formula divides by zero. */
static const double AT_POLE = 1e-8;

double tw_nicolosi_correction(double lon, double lat)
{
    if (!(fabs(lon) > 90 && fabs(lat) > BLEND_START && fabs(lat) < 90 - AT_POLE))
        return 0;
    /* With the hemisphere's radius as the unit, the meridian's circle is centred on (meridian_x,
     * 0), and the parallel's on (0, parallel_y). They meet at the two ends of a chord. */
    const double height = fabs(lat) / 90;
    const double sine = sin(fabs(lat) * TW_DEGREE);
    const double meridian_x = (fabs(lon) / 90 - 90 / fabs(lon)) / 2;
    const double parallel_y = (1 - height * height) / (sine - height) / 2;
    const double between = hypot(meridian_x, parallel_y);
    const double meridian_radius = hypot(meridian_x, 1);
    const double parallel_radius = parallel_y - height;
    const double to_chord = (between * between + parallel_radius * parallel_radius -
                             meridian_radius * meridian_radius) /
                            (2 * between);
    const double half_chord =
        sqrt(fmax(0, parallel_radius * parallel_radius - to_chord * to_chord));
    const double rise = 2 * half_chord * meridian_x / between;

    const double share = fmin(1, (fabs(lat) - BLEND_START) / (BLEND_END - BLEND_START));
    return copysign(TW_PI / 2 * rise * share * share * (3 - 2 * share), lat);
}
