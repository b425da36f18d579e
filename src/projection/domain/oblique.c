/* The formulas are in IOGP Guidance Note 7-2, under "Hotine Oblique Mercator" and "Krovak". */
#include "projection/domain/oblique.h"

#include "base/status.h"
#include "projection/domain/conformal_sphere.h"

/* In degrees of arc for each unit of eccentricity squared, which on the Earth is 0.0067: a place on
 * Gauss's sphere is within this of the same longitude and latitude. */
static const double CONFORMAL_SHIFT = 150;

/* In degrees of longitude: kept clear where the two edges of that sphere meet on the map. */
static const double EDGE_CLEARANCE = 1e-5;

/* In degrees: the latitude of the apex of Krovak's cone, how far the map reaches from it, and what
 * is kept clear of its fold, which Bessel's ellipsoid bends. */
static const double KROVAK_APEX = 59.7119;
static const double KROVAK_REACH = 145;
static const double KROVAK_CLEARANCE = 0.5;

/* The axis of the bipolar conic runs from this apex to the one in the Pacific. It is this many
 * degrees long, and starts this many radians west of north. */
static const tw_point ATLANTIC_APEX = {-0.3489497672625068 / TW_DEGREE, 45};
static const double AXIS_LENGTH = 104;
static const double AXIS_AZIMUTH = 1.822618438561859;

/* In degrees. The formula fails an axis's length from the apex. This reach from the axis's middle
 * holds the Americas. Two circles, each a centre and a radius, hide the Pacific apex with the gap
 * and the tear that start there. */
static const double BIPOLAR_REACH = 84;
static const struct {
    tw_point centre;
    double radius;
} PACIFIC_GAPS[] = {{{-170, -8.5}, 60}, {{-140, -45}, 37}};

static tw_gauss_sphere sphere_of(const tw_member *self)
{
    return tw_gauss_sphere_at(self->map->eccentricity, self->centre.y);
}

void tw_trim_gauss_sphere(const tw_member *self, double meridian)
{
    const double stretch = sphere_of(self).stretch;
    if (stretch == 1)
        return;
    tw_domain_cut(self->domain, meridian);
    self->domain->box = tw_box_grown(self->domain->box, 180 / stretch - 180 - EDGE_CLEARANCE, 0);
}

static double node_from_two_points(const tw_member *self)
{
    const tw_classic_map *map = self->map;
    const tw_gauss_sphere sphere = sphere_of(self);
    const double lon_1 = tw_classic_value(map, "lon_1", 0);
    const double half = tw_wrap_longitude(tw_classic_value(map, "lon_2", 0) - lon_1) / 2;
    const tw_point a =
        tw_gauss_place(&sphere, (tw_point){-half, tw_classic_value(map, "lat_1", 0)});
    const tw_point b = tw_gauss_place(&sphere, (tw_point){half, tw_classic_value(map, "lat_2", 0)});
    const tw_vector pole = tw_cross(tw_vector_at(a.x, a.y), tw_vector_at(b.x, b.y));
    return lon_1 + half - atan(pole.x / pole.y) / TW_DEGREE / sphere.stretch;
}

static double node_from_azimuth(const tw_member *self)
{
    const tw_classic_map *map = self->map;
    const tw_gauss_sphere sphere = sphere_of(self);
    const double lat = sphere.centre_lat * TW_DEGREE;
    const double at_node = tw_params_peek(map->params, "alpha")
                               ? asin(sin(tw_classic_value(map, "alpha", 0) * TW_DEGREE) * cos(lat))
                               : tw_classic_value(map, "gamma", 0) * TW_DEGREE;
    return tw_classic_value(map, "lonc", 0) -
           asin(tw_clamp(tan(lat) * tan(at_node), -1, 1)) / TW_DEGREE / sphere.stretch;
}

/* The sphere's map is torn from one oblique pole to the other, wherever its parameters put them. On
 * the ellipsoid the tear is no arc of a circle, so a band round it is left out. Hotine counts
 * longitudes from the node, where the central line crosses the equator. */
bool tw_set_oblique_domain(const tw_member *self)
{
    const tw_classic_map *map = self->map;
    const bool by_azimuth =
        tw_params_peek(map->params, "alpha") || tw_params_peek(map->params, "gamma");
    const bool centre_is_sure = !self->is_turned && by_azimuth && tw_classic_is(map, "omerc");
    tw_kernel sphere;
    if (map->eccentricity == 0 || self->is_turned || !tw_classic_sphere_kernel(map, &sphere))
        return tw_member_probe(self, self->kernel, centre_is_sure, NULL);
    const bool ok = tw_member_probe(self, &sphere, centre_is_sure, NULL);
    sphere.destroy(sphere.state);
    tw_domain *domain = self->domain;
    for (tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++)
        if (rim->kind == TW_RIM_SLIT)
            rim->width = CONFORMAL_SHIFT * tw_member_e2(self) * TW_DEGREE;
    tw_trim_gauss_sphere(self, map->prime_meridian + (by_azimuth ? node_from_azimuth(self)
                                                                 : node_from_two_points(self)));
    return ok;
}

/* PROJ's formula folds 90° from the centre. Where it is amended to go on, the map is torn on the
 * far side, from one oblique pole to the other. Those are at infinity. */
bool tw_set_swiss_domain(const tw_member *self)
{
    const tw_frame centre = tw_frame_at(self->centre.x, self->centre.y);
    tw_domain *domain = self->domain;
    tw_domain_reset(domain, self->centre.x, self->centre.y);
    if (tw_passes_hemisphere(self->map))
        tw_domain_add_rim(domain,
                          (tw_rim){.kind = TW_RIM_SLIT,
                                   .frame = {centre.north, centre.east, tw_scaled(centre.up, -1)},
                                   .size = TW_PI / 2});
    else
        tw_domain_add_cap(domain, self->centre.x, self->centre.y,
                          90 - CONFORMAL_SHIFT * tw_member_e2(self));
    for (int side = -1; side <= 1; side += 2) {
        double lon, lat;
        tw_vector_place(tw_scaled(centre.north, side), &lon, &lat);
        tw_domain_add_cap(domain, lon, lat, 90 + TW_MERCATOR_REACH);
    }
    tw_trim_gauss_sphere(self, self->centre.x);
    return true;
}

/* PROJ's formula folds due east and west of the apex, so it shows the hemisphere to the south. */
bool tw_set_krovak_domain(const tw_member *self)
{
    const double lon = self->centre.x;
    tw_domain_reset(self->domain, lon,
                    tw_clamp(self->centre.y, 0, KROVAK_APEX - 2 * KROVAK_CLEARANCE));
    tw_domain_add_cap(self->domain, lon, KROVAK_APEX - 90, 90 - KROVAK_CLEARANCE);
    return tw_domain_add_cap(self->domain, lon, KROVAK_APEX, KROVAK_REACH);
}

/* Two cones meet, not quite, along the arc between their apexes, and each is torn due south of its
 * own (Snyder 1987, "Map Projections: A Working Manual", chapter 17). */
bool tw_set_bipolar_domain(const tw_member *self)
{
    const double shift = self->centre.x;
    const tw_frame apex = tw_frame_at(shift + ATLANTIC_APEX.x, ATLANTIC_APEX.y);
    const double heading = TW_PI / 2 + AXIS_AZIMUTH;
    const double half_axis = AXIS_LENGTH / 2 * TW_DEGREE;
    const tw_vector middle = tw_frame_walk(&apex, heading, half_axis);
    const tw_vector along = tw_frame_walk(&apex, heading, half_axis + TW_PI / 2);
    tw_point centre;
    tw_vector_place(middle, &centre.x, &centre.y);

    tw_domain *domain = self->domain;
    tw_domain_reset(domain, centre.x, centre.y);
    tw_domain_add_cap(domain, centre.x, centre.y, BIPOLAR_REACH);
    for (size_t i = 0; i < TW_COUNT(PACIFIC_GAPS); i++)
        tw_domain_add_cap(domain, shift + PACIFIC_GAPS[i].centre.x + 180, -PACIFIC_GAPS[i].centre.y,
                          180 - PACIFIC_GAPS[i].radius);
    tw_domain_add_meridian_slit(domain, shift + ATLANTIC_APEX.x, ATLANTIC_APEX.y, -90);
    return tw_domain_add_rim(domain, (tw_rim){.kind = TW_RIM_SLIT,
                                              .frame = {along, tw_cross(middle, along), middle},
                                              .size = half_axis});
}
