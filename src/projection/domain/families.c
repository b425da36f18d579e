/* The properties of each family are in Snyder (1987), "Map Projections: A Working Manual". */
#include "projection/domain/families.h"

#include <cpl_conv.h>

#include "projection/definition/classic_params.h"
#include "projection/domain/oblique.h"
#include "projection/domain/rotation.h"
#include "projection/internal.h"

#define CYLINDRICAL "merc webmerc cea eqc mill gall"

/* In degrees: how far a map reaches that grows without limit. A target stops where it is still of
 * use, and a source as late as the formulas allow, so that no data is lost. */
typedef struct {
    double target, source;
} reach;

/* From the equator. */
static const reach MERCATOR = {TW_MERCATOR_REACH, 89.999};
static const reach CONFORMAL_CONIC = {80, 89.9};

/* From the centre. -radius may widen a target to the second. */
static const reach GNOMONIC = {75, 89.9};
static const reach STEREOGRAPHIC = {150, 179};
static const reach AZIMUTHAL = {179.9, 179.99};

/* In degrees from the central meridian: PROJ's series for the ellipsoid gives up a little beyond.
 */
static const double TRANSVERSE_SERIES = 80;

/* These are degrees of arc for each unit of eccentricity squared, which on the Earth is 0.0067. */

/* A satellite's horizon on the ellipsoid is this much nearer than on the sphere, at most. */
static const double HORIZON_SHIFT = 60;

/* Geodesics from one place cross each other within this of its antipode. */
static const double GEODESIC_FOCUS = 96;

/* In radians: a distance on a two-point map that is this near the truth is true. */
static const double TRUE_DISTANCE = 1e-6;

static double by_role(const tw_member *self, reach limits)
{
    return self->map->options.role == TW_ROLE_SOURCE ? limits.source : limits.target;
}

static reach azimuthal_reach(const tw_member *self)
{
    const tw_classic_map *map = self->map;
    if (tw_classic_is(map, "gnom"))
        return GNOMONIC;
    if (tw_classic_is(map, "stere ups sterea"))
        return STEREOGRAPHIC;
    double horizon = AZIMUTHAL.source;
    if (tw_classic_is(map, "ortho"))
        horizon = 90;
    if (tw_classic_is(map, "aeqd") && fabs(self->centre.y) < 90)
        horizon -= GEODESIC_FOCUS * tw_member_e2(self);
    if (tw_classic_is(map, "nsper geos"))
        horizon = acos(1 / (1 + tw_classic_value(map, "h", 0) / map->radius)) / TW_DEGREE;
    if (tw_classic_is(map, "geos"))
        horizon -= HORIZON_SHIFT * tw_member_e2(self);
    return (reach){fmin(AZIMUTHAL.target, horizon), horizon};
}

static bool azimuthal(const tw_member *self)
{
    const reach limits = azimuthal_reach(self);
    const double asked = self->map->options.radius;
    if (tw_classic_is(self->map, "gnom") && asked >= 90)
        return tw_fail(self->error, TW_ERROR_ARGUMENT,
                       "gnom cannot show 90 degrees from its centre; use a smaller -radius");
    tw_domain_reset(self->domain, self->centre.x, self->centre.y);
    tw_domain_add_cap(self->domain, self->centre.x, self->centre.y,
                      asked > 0 ? fmin(asked, limits.source) : by_role(self, limits));
    if (tw_classic_is(self->map, "sterea"))
        tw_trim_gauss_sphere(self, self->centre.x);
    return true;
}

/* PROJ averages the two longitudes, so for a pair across 180° it draws the map of the pair on the
 * opposite meridians. Other programs do the same, so the domain follows, and the user is told. */
static void follow_swapped_points(const tw_member *self, tw_point first, tw_point second)
{
    static const tw_rotation half_turn = {{-1, 0, 0}, {0, -1, 0}, {0, 0, 1}};
    double x[2] = {tw_wrap_longitude(first.x), tw_wrap_longitude(second.x)};
    double y[2] = {first.y, second.y};
    const double arc = tw_arc(tw_vector_at(x[0], y[0]), tw_vector_at(x[1], y[1]));
    self->kernel->forward(self->kernel->state, 2, x, y);
    if (fabs(hypot(x[1] - x[0], y[1] - y[0]) / self->kernel->scale - arc) < TRUE_DISTANCE)
        return;
    tw_domain_rotate(self->domain, &half_turn);
    *self->warning =
        tw_format("PROJ moves both points of this tpeqd by 180 degrees of "
                  "longitude; for true distances write +lon_2=%.10g",
                  second.x - self->map->prime_meridian + copysign(360, first.x - second.x));
}

/* Torn between the antipodes of its two points. */
static bool two_point(const tw_member *self)
{
    const tw_classic_map *map = self->map;
    const tw_point first = {tw_classic_value(map, "lon_1", 0) + map->prime_meridian,
                            tw_classic_value(map, "lat_1", 0)};
    const tw_point second = {tw_classic_value(map, "lon_2", 0) + map->prime_meridian,
                             tw_classic_value(map, "lat_2", 0)};
    const tw_vector a = tw_vector_at(first.x, first.y);
    const tw_vector b = tw_vector_at(second.x, second.y);
    const tw_vector middle = tw_unit(tw_combine(1, a, 1, b));
    double lon, lat;
    tw_vector_place(middle, &lon, &lat);
    tw_domain_reset(self->domain, lon, lat);
    const tw_vector east = tw_unit(tw_combine(1, a, -1, b));
    const tw_vector up = tw_scaled(middle, -1);
    tw_domain_add_rim(self->domain, (tw_rim){.kind = TW_RIM_SLIT,
                                             .frame = {east, tw_cross(up, east), up},
                                             .size = tw_arc(a, b) / 2});
    if (fabs(first.x - second.x) > 180)
        follow_swapped_points(self, first, second);
    return true;
}

static bool world(const tw_member *self)
{
    tw_domain_reset(self->domain, self->centre.x, 0);
    tw_domain_cut(self->domain, self->centre.x);
    if (tw_classic_is(self->map, "merc webmerc"))
        self->domain->box = tw_box_grown(self->domain->box, 0, by_role(self, MERCATOR) - 90);
    return true;
}

static bool interrupted(const tw_member *self)
{
    /* Each is a longitude, and the pole to which the tear runs from the equator. */
    static const tw_point land[] = {{-40, 90}, {-100, -90}, {-20, -90}, {80, -90}};
    static const tw_point ocean[] = {{-90, 90}, {60, 90}, {-60, -90}, {90, -90}};
    const tw_point *tears = tw_classic_is(self->map, "igh imoll") ? land : ocean;
    world(self);
    for (size_t i = 0; i < TW_COUNT(land); i++)
        tw_domain_add_meridian_slit(self->domain, self->centre.x + tears[i].x, 0, tears[i].y);
    return true;
}

static bool conic(const tw_member *self)
{
    const bool conformal = tw_classic_is(self->map, "lcc");
    const double lat_0 = self->centre.y;
    const double lat_1 = tw_classic_value(self->map, "lat_1", 0);
    const double middle = (lat_1 + tw_classic_value(self->map, "lat_2", conformal ? lat_1 : 0)) / 2;
    const bool origin_is_central = lat_0 != 0 && fabs(lat_0) != 90;
    tw_domain_reset(self->domain, self->centre.x, origin_is_central ? lat_0 : middle);
    tw_domain_cut(self->domain, self->centre.x);
    /* The pole away from the apex is at infinity. */
    if (conformal && middle > 0)
        self->domain->box.min_y = -by_role(self, CONFORMAL_CONIC);
    else if (conformal)
        self->domain->box.max_y = by_role(self, CONFORMAL_CONIC);
    return true;
}

/* A band along the central meridian, torn along the far half of the equator. */
static bool transverse(const tw_member *self)
{
    const bool on_ellipsoid = self->map->eccentricity > 0;
    /* On the ellipsoid Cassini's is a short series in longitude, which folds. */
    if (on_ellipsoid && tw_classic_is(self->map, "cass"))
        return tw_member_probe(self, self->kernel, true, NULL);
    const double meridian = self->centre.x;
    tw_domain_reset(self->domain, meridian, self->centre.y);
    if (!tw_classic_is(self->map, "cass tcea")) {
        /* The map of an ellipsoid has a singular point on the equator (Karney 2011, "Transverse
         * Mercator with an accuracy of a few nanometers"). */
        const double singular = 90 * (1 - self->map->eccentricity);
        const double half_width =
            on_ellipsoid ? fmin(TRANSVERSE_SERIES, singular) : MERCATOR.target;
        tw_domain_add_cap(self->domain, meridian - 90, 0, 90 + half_width);
        tw_domain_add_cap(self->domain, meridian + 90, 0, 90 + half_width);
    }
    return tw_domain_add_rim(
        self->domain,
        (tw_rim){.kind = TW_RIM_SLIT, .frame = tw_frame_at(meridian + 180, 0), .size = TW_PI / 2});
}

static const struct {
    const char *title, *names;
    bool (*set_domain)(const tw_member *self);
} families[] = {
    {"azimuthal", "laea aeqd stere sterea ups gnom ortho nsper geos", azimuthal},
    {"two-point", "tpeqd", two_point},
    {"cylindrical", CYLINDRICAL, world},
    {"world",
     "sinu moll eck1 eck2 eck3 eck4 eck5 eck6 robin natearth natearth2 eqearth wintri hammer "
     "aitoff",
     world},
    {"interrupted", "igh igh_o imoll imoll_o", interrupted},
    {"conic", "lcc aea eqdc", conic},
    {"transverse", "tmerc etmerc utm cass tcea", transverse},
    {"oblique", "omerc ocea", tw_set_oblique_domain},
    {"Swiss", "somerc", tw_set_swiss_domain},
    {"Krovak", "krovak mod_krovak", tw_set_krovak_domain},
    {"bipolar", "bipc", tw_set_bipolar_domain},
};

const char *tw_family_describe(size_t index, const char **title)
{
    if (index >= TW_COUNT(families))
        return NULL;
    *title = families[index].title;
    return families[index].names;
}

bool tw_family_is_cylindrical(const tw_classic_map *map)
{
    return tw_classic_is(map, CYLINDRICAL);
}

static bool set_upright_domain(const tw_member *self)
{
    const tw_params *params = self->map->params;
    if (tw_is_geographic_name(tw_classic_name(self->map)))
        return world(self);
    /* These choose other formulas for the ellipsoid, which hold only near the centre. */
    if (self->map->eccentricity > 0 &&
        (tw_params_peek(params, "approx") || tw_params_peek(params, "guam")))
        return tw_member_probe(self, self->kernel, true, self->warning);
    /* With a datum, PROJ moves latitudes on the way to that sphere, and the rim with them. */
    if (tw_params_ask_for_sphere(params) &&
        tw_classic_is(self->map, "laea aeqd ortho nsper geos tpeqd") &&
        (tw_params_peek(params, "datum") || tw_params_peek(params, "towgs84")))
        return tw_member_probe(self, self->kernel, false, self->warning);
    /* Its two edges then meet, or pass each other. */
    if (tw_classic_is(self->map, "hammer") && fabs(tw_classic_value(self->map, "W", 0)) >= 1)
        return tw_member_probe(self, self->kernel, true, self->warning);
    /* Its points are then about their own middle meridian. */
    if (self->is_turned && tw_classic_is(self->map, "tpeqd"))
        return tw_member_probe(self, self->kernel, false, self->warning);
    for (size_t i = 0; i < TW_COUNT(families); i++)
        if (tw_classic_is(self->map, families[i].names))
            return families[i].set_domain(self);
    /* New Zealand's has a false origin that its parameters do not show. */
    return tw_member_probe(self, self->kernel, tw_classic_is(self->map, "nzmg"), self->warning);
}

/* ob_tran turns the globe, and then runs another projection. So its domain is that one's, turned.
 */
static bool set_rotated_domain(const tw_member *outer)
{
    tw_params params = {0};
    tw_upright_map upright = {.turned = outer->kernel};
    bool ok = tw_rotation_read(outer->map->params, &upright.rotation, &params, outer->error);
    if (ok) {
        const tw_kernel kernel = tw_upright_kernel(&upright);
        tw_classic_map map = *outer->map;
        map.params = &params;
        tw_member inner = *outer;
        inner.map = &map;
        inner.kernel = &kernel;
        /* Even a central meridian that is built into the projection is not applied. */
        inner.centre = (tw_point){0, tw_stated_centre(&map).y};
        inner.is_turned = true;
        ok = set_upright_domain(&inner);
    }
    if (ok)
        tw_domain_rotate(outer->domain, &upright.rotation);
    tw_params_free(&params);
    return ok;
}

bool tw_family_set_domain(tw_projection *projection, const tw_classic_map *map, tw_error *error)
{
    const tw_member self = {.map = map,
                            .kernel = &projection->kernel,
                            .centre = tw_stated_centre(map),
                            .domain = &projection->domain,
                            .warning = &projection->warning,
                            .error = error};
    return tw_classic_is(map, "ob_tran") ? set_rotated_domain(&self) : set_upright_domain(&self);
}
