#include "projection/domain/families.h"

#include <string.h>

#include <cpl_conv.h>

#include "projection/domain/probe.h"
#include "projection/kernels/operation.h"

/* Where Mercator's map is as tall as it is wide. */
static const double MERCATOR_LIMIT = 85.0511287798066;

typedef struct {
    const char *name;
    tw_params *params;
    const tw_figure *figure;
    tw_projection_options options;
    double lon_0, lat_0;
} family_member;

static double angle_param(tw_params *params, const char *name, double otherwise)
{
    tw_axis axis;
    const tw_param *param = tw_params_peek(params, name);
    double value = 0;
    return param && param->value && tw_parse_angle(param->value, &value, &axis) ? value : otherwise;
}

static bool is_named(const family_member *member, const char *names)
{
    return tw_words_contain(names, member->name);
}

static double by_role(const family_member *member, double target, double source)
{
    return member->options.role == TW_ROLE_SOURCE ? source : target;
}

static double horizon(const family_member *member)
{
    const double flattening_margin = 60 * pow(member->figure->eccentricity, 2);
    if (is_named(member, "ortho"))
        return 90;
    if (is_named(member, "gnom"))
        return 89.9;
    if (is_named(member, "stere ups"))
        return 179;
    /* On an ellipsoid, geodesics from the centre cross before they reach the antipode. */
    if (is_named(member, "aeqd") && fabs(member->lat_0) < 90)
        return 179.99 - 1.6 * flattening_margin;
    if (is_named(member, "laea aeqd"))
        return 179.99;
    const double height = angle_param(member->params, "h", 0) / member->figure->radius;
    return acos(1 / (1 + height)) / TW_DEGREE - (is_named(member, "geos") ? flattening_margin : 0);
}

static void azimuthal(tw_domain *domain, const family_member *member)
{
    double usual = 179.9;
    if (is_named(member, "stere ups"))
        usual = 150;
    else if (is_named(member, "gnom"))
        usual = 75;
    const double wanted =
        member->options.radius > 0 ? member->options.radius : by_role(member, usual, 180);
    double lat = is_named(member, "geos") ? 0 : member->lat_0;
    if (is_named(member, "ups"))
        lat = tw_params_peek(member->params, "south") ? -90 : 90;
    tw_domain_reset(domain, member->lon_0, lat);
    tw_domain_add_cap(domain, member->lon_0, lat, fmin(wanted, horizon(member)));
}

/* Torn between the antipodes of its two points. */
static void two_point(tw_domain *domain, const family_member *member)
{
    const double shift = member->figure->prime_meridian;
    const tw_vector a = tw_vector_at(angle_param(member->params, "lon_1", 0) + shift,
                                     angle_param(member->params, "lat_1", 0));
    const tw_vector b = tw_vector_at(angle_param(member->params, "lon_2", 0) + shift,
                                     angle_param(member->params, "lat_2", 0));
    const tw_vector middle = tw_unit(tw_combine(1, a, 1, b));
    double lon, lat;
    tw_vector_place(middle, &lon, &lat);
    tw_domain_reset(domain, lon, lat);
    const tw_vector east = tw_unit(tw_combine(1, a, -1, b));
    const tw_vector up = tw_scaled(middle, -1);
    tw_domain_add_rim(domain, (tw_rim){.kind = TW_RIM_SLIT,
                                       .frame = {east, tw_cross(up, east), up},
                                       .size = tw_arc(a, b) / 2});
}

static void world(tw_domain *domain, const family_member *member)
{
    tw_domain_reset(domain, member->lon_0, 0);
    tw_domain_cut(domain, member->lon_0);
    if (is_named(member, "merc webmerc"))
        domain->box = tw_box_grown(domain->box, 0, by_role(member, MERCATOR_LIMIT, 89.999) - 90);
}

static void interrupted(tw_domain *domain, const family_member *member)
{
    /* Each is a longitude, and the pole to which the tear runs from the equator. */
    static const tw_point land[] = {{-40, 90}, {-100, -90}, {-20, -90}, {80, -90}};
    static const tw_point ocean[] = {{-90, 90}, {60, 90}, {-60, -90}, {90, -90}};
    const tw_point *tears = is_named(member, "igh imoll") ? land : ocean;
    world(domain, member);
    for (size_t i = 0; i < TW_COUNT(land); i++)
        tw_domain_add_meridian_slit(domain, member->lon_0 + tears[i].x, 0, tears[i].y);
}

static void conic(tw_domain *domain, const family_member *member)
{
    const double lat_1 = angle_param(member->params, "lat_1", 0);
    const double lat_2 = angle_param(member->params, "lat_2", is_named(member, "lcc") ? lat_1 : 0);
    const double middle = (lat_1 + lat_2) / 2;
    const bool origin_is_central = member->lat_0 != 0 && fabs(member->lat_0) != 90;
    tw_domain_reset(domain, member->lon_0, origin_is_central ? member->lat_0 : middle);
    tw_domain_cut(domain, member->lon_0);
    /* The pole away from the apex is at infinity. */
    if (is_named(member, "lcc"))
        *(middle > 0 ? &domain->box.min_y : &domain->box.max_y) =
            copysign(by_role(member, 80, 89.9), -middle);
}

/* A band along the central meridian, torn along the far half of the equator. */
static void transverse(tw_domain *domain, const family_member *member)
{
    const double meridian = member->lon_0;
    /* PROJ's series for the ellipsoid gives up a little beyond 80°. */
    const double reach = member->figure->eccentricity > 0 ? 80 : MERCATOR_LIMIT;
    tw_domain_reset(domain, meridian, member->lat_0);
    tw_domain_add_cap(domain, meridian - 90, 0, 90 + reach);
    tw_domain_add_cap(domain, meridian + 90, 0, 90 + reach);
    tw_domain_add_rim(
        domain,
        (tw_rim){.kind = TW_RIM_SLIT, .frame = tw_frame_at(meridian + 180, 0), .size = TW_PI / 2});
}

static const struct {
    const char *title, *names;
    void (*set_domain)(tw_domain *domain, const family_member *member);
} families[] = {
    {"azimuthal", "laea aeqd stere ups gnom ortho nsper geos", azimuthal},
    {"two-point", "tpeqd", two_point},
    {"cylindrical", "merc webmerc cea eqc mill gall", world},
    {"world",
     "sinu moll eck1 eck2 eck3 eck4 eck5 eck6 robin natearth natearth2 eqearth wintri hammer "
     "aitoff",
     world},
    {"interrupted", "igh igh_o imoll imoll_o", interrupted},
    {"conic", "lcc aea eqdc", conic},
    {"transverse", "tmerc etmerc utm", transverse},
};

const char *tw_family_describe(size_t index, const char **title)
{
    if (index >= TW_COUNT(families))
        return NULL;
    *title = families[index].title;
    return families[index].names;
}

static bool set_known_domain(tw_domain *domain, const family_member *member)
{
    /* These choose other formulas, which hold only near the centre. */
    if (tw_params_peek(member->params, "approx") || tw_params_peek(member->params, "guam"))
        return false;
    if (is_named(member, "longlat latlong lonlat latlon")) {
        world(domain, member);
        return true;
    }
    for (size_t i = 0; i < TW_COUNT(families); i++)
        if (is_named(member, families[i].names)) {
            families[i].set_domain(domain, member);
            return true;
        }
    return false;
}

/* The directions on the globe of the three axes of an ob_tran's rotated sphere. */
static bool find_axes(const tw_params *params, tw_vector axes[3], tw_error *error)
{
    tw_text text = {0};
    tw_text_add(&text, "+proj=ob_tran +o_proj=longlat +R=1");
    for (size_t i = 0; i < params->count; i++) {
        const char *name = params->items[i].name;
        if (tw_words_contain("lon_0 pm", name) ||
            (STARTS_WITH(name, "o_") && !EQUAL(name, "o_proj")))
            tw_param_write(&text, "", &params->items[i]);
    }
    tw_operation *rotation = tw_operation_create(text.chars, error);
    CPLFree(text.chars);
    if (!rotation)
        return false;
    /* Places well off the axes, since one of those may be a pole, where PROJ loses digits. */
    double lon[2] = {0.5, 0.5 + TW_PI / 2};
    double lat[2] = {0, 0};
    tw_operation_run(rotation, PJ_INV, 2, lon, lat);
    tw_operation_destroy(rotation);
    const tw_vector a = tw_vector_at(lon[0] / TW_DEGREE, lat[0] / TW_DEGREE);
    const tw_vector b = tw_vector_at(lon[1] / TW_DEGREE, lat[1] / TW_DEGREE);
    axes[0] = tw_combine(cos(0.5), a, -sin(0.5), b);
    axes[1] = tw_combine(sin(0.5), a, cos(0.5), b);
    axes[2] = tw_cross(axes[0], axes[1]);
    return true;
}

static tw_vector rotated(const tw_vector axes[3], tw_vector v)
{
    return tw_combine(1, tw_combine(v.x, axes[0], v.y, axes[1]), v.z, axes[2]);
}

/* The box does not survive a rotation, so its edges become rims. */
static void rotate_domain(tw_domain *domain, const tw_vector axes[3])
{
    tw_domain upright = *domain;
    if (upright.cut)
        tw_domain_add_meridian_slit(&upright, upright.meridian + 180, -90, 90);
    if (upright.box.min_y > -90)
        tw_domain_add_cap(&upright, 0, 90, 90 - upright.box.min_y);
    if (upright.box.max_y < 90)
        tw_domain_add_cap(&upright, 0, -90, 90 + upright.box.max_y);
    double lon, lat;
    tw_vector_place(rotated(axes, tw_vector_at(upright.centre_lon, upright.centre_lat)), &lon,
                    &lat);
    tw_domain_reset(domain, lon, lat);
    for (size_t i = 0; i < upright.rim_count; i++) {
        tw_rim rim = upright.rims[i];
        rim.frame = (tw_frame){rotated(axes, rim.frame.east), rotated(axes, rim.frame.north),
                               rotated(axes, rim.frame.up)};
        tw_domain_add_rim(domain, rim);
    }
}

static double period_of(const tw_projection *projection)
{
    double x[2] = {projection->domain.meridian - 90, projection->domain.meridian + 90};
    double y[2] = {0, 0};
    tw_forward_unchecked(projection, 2, x, y);
    return fmax(0, 2 * (x[1] - x[0]));
}

/* PROJ averages the two longitudes, so for a pair across 180° it draws the map of the pair on the
 * opposite meridians. Other programs do the same, so the domain follows, and the user is told. */
static void follow_swapped_points(tw_projection *projection, const family_member *member)
{
    static const tw_vector half_turn[3] = {{-1, 0, 0}, {0, -1, 0}, {0, 0, 1}};
    const double lon_1 = angle_param(member->params, "lon_1", 0),
                 lon_2 = angle_param(member->params, "lon_2", 0);
    double x[2] = {lon_1 + member->figure->prime_meridian, lon_2 + member->figure->prime_meridian};
    double y[2] = {angle_param(member->params, "lat_1", 0),
                   angle_param(member->params, "lat_2", 0)};
    const double arc = tw_arc(tw_vector_at(x[0], y[0]), tw_vector_at(x[1], y[1]));
    if (fabs(lon_1 - lon_2) <= 180)
        return;
    x[0] = tw_wrap_longitude(x[0]);
    x[1] = tw_wrap_longitude(x[1]);
    projection->kernel.forward(projection->kernel.state, 2, x, y);
    if (fabs(hypot(x[1] - x[0], y[1] - y[0]) / projection->kernel.scale - arc) < 1e-6)
        return;
    rotate_domain(&projection->domain, half_turn);
    projection->warning = tw_format("PROJ moves both points of this tpeqd by 180 degrees of "
                                    "longitude; for true distances write +lon_2=%.10g",
                                    lon_2 + copysign(360, lon_1 - lon_2));
}

bool tw_family_set_domain(tw_projection *projection, tw_params *params, const tw_figure *figure,
                          tw_projection_options options, tw_error *error)
{
    const double lon_0 = angle_param(params, "lon_0", angle_param(params, "lonc", 0));
    family_member member = {.name = tw_params_take(params, "proj"),
                            .params = params,
                            .figure = figure,
                            .options = options,
                            .lon_0 = lon_0 + figure->prime_meridian,
                            .lat_0 = angle_param(params, "lat_0", 0)};
    if (is_named(&member, "utm")) {
        member.lon_0 = 6 * angle_param(params, "zone", floor(lon_0 / 6) + 31) - 183;
        member.lon_0 += figure->prime_meridian;
    }
    if (is_named(&member, "gnom") && options.radius >= 90)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "gnom cannot show 90 degrees from its centre; use a smaller -radius");

    if (is_named(&member, "ob_tran")) {
        family_member inner = member;
        inner.name = tw_params_take(params, "o_proj");
        inner.lon_0 = 0;
        tw_vector axes[3];
        if (!find_axes(params, axes, error))
            return false;
        if (set_known_domain(&projection->domain, &inner)) {
            rotate_domain(&projection->domain, axes);
            return true;
        }
        tw_vector_place(axes[0], &member.lon_0, &member.lat_0);
    } else if (set_known_domain(&projection->domain, &member)) {
        if (is_named(&member, "tpeqd"))
            follow_swapped_points(projection, &member);
        if (is_named(&member, "merc webmerc cea eqc mill gall"))
            projection->period = period_of(projection);
        return true;
    } else if (!tw_params_peek(params, "lon_0") && !tw_params_peek(params, "lonc") &&
               projection->kernel.inverse) {
        /* The centre is built in, as in the projections made for one country. */
        tw_point origin = {angle_param(params, "x_0", 0), angle_param(params, "y_0", 0)};
        projection->kernel.inverse(projection->kernel.state, 1, &origin.x, &origin.y);
        member.lon_0 = isnan(origin.x) ? member.lon_0 : origin.x;
        member.lat_0 = isnan(origin.y) ? member.lat_0 : origin.y;
    }
    return tw_probe_domain(projection, member.name, member.lon_0, member.lat_0, error);
}
