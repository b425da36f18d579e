#include "crs/same_map.h"

#include "crs/datum.h"

/* In radii of the globe: 6 mm on the Earth, above the rounding of parameters in a .prj file. */
static const double SAME_SPOT = 1e-9;

/* Radians between the samples, which spiral out from the centre. */
static const double SAMPLE_STEP = 0.02;

enum {
    SAMPLES = 5
};

bool tw_is_same_map(const tw_projection *a, const tw_projection *b)
{
    tw_datum_shift *shift = NULL;
    if (!tw_datum_shift_create(b, a, &shift, NULL))
        return false;
    const tw_domain *domain = tw_projection_domain(b);
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    int compared = 0;
    bool same = true;
    for (int i = 0; same && i < SAMPLES; i++) {
        tw_point first;
        tw_vector_place(tw_frame_walk(&centre, i, SAMPLE_STEP * i * i), &first.x, &first.y);
        tw_point second = first;
        tw_datum_shift_apply(shift, false, 1, &first.x, &first.y);
        tw_forward(a, 1, &first.x, &first.y);
        tw_forward(b, 1, &second.x, &second.y);
        const double distance = hypot(first.x - second.x, first.y - second.y);
        compared += !isnan(distance);
        same = !(distance > SAME_SPOT * tw_projection_radius(b));
    }
    tw_datum_shift_destroy(shift);
    return same && compared > 0;
}
