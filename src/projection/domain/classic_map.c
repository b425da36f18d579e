#include "projection/domain/classic_map.h"

#include "projection/kernels/operation.h"

/* PROJ uses this, whatever the parameters say. */
static const tw_point NEW_ZEALAND_ORIGIN = {173, -41};

/* PROJ uses this, unless they say otherwise. */
static const tw_point KROVAK_ORIGIN = {24 + 50.0 / 60, 49.5};

const char *tw_classic_name(const tw_classic_map *map)
{
    const tw_param *name = tw_params_peek(map->params, "proj");
    return name && name->value ? name->value : "";
}

bool tw_classic_is(const tw_classic_map *map, const char *names)
{
    return tw_words_contain(names, tw_classic_name(map));
}

double tw_classic_value(const tw_classic_map *map, const char *name, double otherwise)
{
    const tw_param *param = tw_params_peek(map->params, name);
    tw_axis axis;
    double value = 0;
    return param && param->value && tw_parse_angle(param->value, &value, &axis) ? value : otherwise;
}

tw_point tw_stated_centre(const tw_classic_map *map)
{
    tw_point centre = {tw_classic_value(map, "lon_0", tw_classic_value(map, "lonc", 0)),
                       tw_classic_value(map, "lat_0", 0)};
    if (tw_classic_is(map, "utm"))
        centre.x = 6 * tw_classic_value(map, "zone", floor(centre.x / 6) + 31) - 183;
    if (tw_classic_is(map, "ups"))
        centre.y = tw_params_peek(map->params, "south") ? -90 : 90;
    if (tw_classic_is(map, "geos"))
        centre.y = 0;
    if (tw_classic_is(map, "nzmg"))
        centre = NEW_ZEALAND_ORIGIN;
    if (tw_classic_is(map, "krovak mod_krovak"))
        centre = (tw_point){tw_classic_value(map, "lon_0", KROVAK_ORIGIN.x),
                            tw_classic_value(map, "lat_0", KROVAK_ORIGIN.y)};
    /* CalCOFI's grid is cut at 180° from Greenwich, whatever the parameters say. */
    centre.x = tw_classic_is(map, "calcofi") ? 0 : centre.x + map->prime_meridian;
    return centre;
}

bool tw_classic_keeps_figure(const tw_classic_map *map)
{
    return !tw_params_ask_for_sphere(map->params) && !tw_params_peek(map->params, "geoc");
}

bool tw_passes_hemisphere(const tw_classic_map *map)
{
    return (map->options.role == TW_ROLE_SOURCE || map->options.radius > 90) &&
           tw_classic_keeps_figure(map);
}

bool tw_classic_sphere_kernel(const tw_classic_map *map, tw_kernel *kernel)
{
    /* +R outranks every other way of giving the figure. */
    char *own = tw_params_text(map->params, "over");
    char *text = tw_format("%s +R=%s", own, tw_number_text(map->radius).chars);
    const bool ok = tw_operation_kernel(kernel, text, map->radius, NULL);
    CPLFree(text);
    CPLFree(own);
    return ok;
}
