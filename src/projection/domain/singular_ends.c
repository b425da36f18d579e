#include "projection/domain/singular_ends.h"

#include "projection/domain/jacobian.h"

/* Degrees: the radius of what is left out, as round the antipode of an azimuthal map. */
static const double CLEARANCE = 0.1;

/* Radians. Two circles round an end are drawn, well beyond the doubt about where it is. */
static const double RADII[2] = {2e-4, 2e-3};

/* On a smooth map the image of a circle grows as its radius. Round a singular point it grows as a
 * power below this: 2/3 at the pole of an oblique moll, and 1/2 at a corner of peirce_q. */
static const double LEAST_POWER = 0.8;

/* The length on the map of the half circle beyond the end of a slit, which is the frame's place. */
static double arc_length(const tw_kernel *kernel, const tw_domain *domain, const tw_frame *end,
                         double heading, double radius)
{
    enum {
        STEPS = 8
    };
    double length = 0;
    tw_point last = {0, 0};
    for (int i = 0; i <= STEPS; i++) {
        tw_point place;
        tw_vector_place(
            tw_frame_walk(end, heading + TW_PI * ((i + 0.5) / (STEPS + 1) - 0.5), radius), &place.x,
            &place.y);
        const tw_point image = tw_image_within(kernel, domain, place);
        length += i > 0 ? hypot(image.x - last.x, image.y - last.y) : 0;
        last = image;
    }
    return length;
}

void tw_avoid_singular_ends(const tw_kernel *kernel, tw_domain *domain)
{
    const size_t rims = domain->rim_count;
    for (size_t i = 0; i < 2 * rims; i++) {
        const tw_rim *slit = &domain->rims[i / 2];
        if (slit->kind != TW_RIM_SLIT)
            continue;
        const tw_frame end = tw_slit_frame(slit, i % 2 ? slit->size : -slit->size);
        const double heading = i % 2 ? 0 : TW_PI;
        const double growth = arc_length(kernel, domain, &end, heading, RADII[1]) /
                              arc_length(kernel, domain, &end, heading, RADII[0]);
        tw_point antipode;
        tw_vector_place(tw_scaled(end.up, -1), &antipode.x, &antipode.y);
        /* The poles of a cut globe are lines of the chart, and are searched as such. */
        const bool at_pole = domain->cut && fabs(antipode.y) > 90 - CLEARANCE;
        if (!at_pole && growth < pow(RADII[1] / RADII[0], LEAST_POWER))
            tw_domain_add_cap(domain, antipode.x, antipode.y, 180 - CLEARANCE);
    }
}
