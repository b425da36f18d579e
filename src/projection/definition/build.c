#include "projection/definition/build.h"

#include <string.h>

#include <cpl_conv.h>

#include "projection/kernels/classic.h"

const tw_kernel_entry tw_kernel_table[] = {
    {"mattri", "Matrix Trimetric", tw_build_mattri},
    {"chamb", "Chamberlin Trimetric", tw_build_chamb},
    {"mix", "Weighted mean of two projections", tw_build_mix},
    {"apian2", "Apian II", tw_build_apian2},
    {"spilhaus", "Spilhaus's ocean map, in a square", tw_build_spilhaus},
    {"optimal", "The least distortion over a region; 'fit' makes one", tw_build_optimal},
    {"conformal", "True angles, and the least range of scale over a region; 'fit' makes one",
     tw_build_conformal},
    {NULL, NULL, NULL},
};

/* What PROJ takes when a string names no ellipsoid. */
static const double GRS80_RADIUS = 6378137;

const tw_kernel_entry *tw_kernel_find(const char *name)
{
    for (const tw_kernel_entry *entry = tw_kernel_table; name && entry->name; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

static void write_placement(const tw_placement *placement, const tw_build *build)
{
    tw_text all = {0};
    tw_params params = {0};
    tw_placement_write(placement, &all);
    tw_params_offer_all(&params, all.chars);
    for (size_t i = 0; i < params.count; i++)
        if (!build->omit_radius || strcmp(params.items[i].name, "R") != 0)
            tw_param_write(build->canonical, "", &params.items[i]);
    tw_params_free(&params);
    CPLFree(all.chars);
}

static bool build_own(tw_projection *projection, const tw_kernel_entry *entry, tw_build *build,
                      tw_error *error)
{
    /* A string that PROJ understands gives PROJ's numbers. */
    const bool as_proj = entry->build == tw_build_chamb && build->depth == 0 &&
                         !tw_params_peek(build->params, "preset");
    if (as_proj)
        tw_params_offer(build->params, "frame", "proj");
    tw_params_take(build->params, "no_defs");
    tw_params_take(build->params, "wktext");
    tw_params_take(build->params, "type");

    tw_placement *placement = &projection->placement;
    if (!tw_placement_read(placement, build->params, as_proj ? GRS80_RADIUS : TW_EARTH_RADIUS,
                           error))
        return false;
    projection->similarity = tw_placement_similarity(placement);
    projection->radius_metres = placement->radius;
    projection->radius = placement->radius / placement->metres_per_unit;
    if (!entry->build(projection, build, error))
        return false;
    write_placement(placement, build);
    return true;
}

tw_projection *tw_projection_build(tw_params *params, tw_projection_options options, int depth,
                                   tw_error *error)
{
    tw_projection *projection = tw_projection_allocate(error);
    if (!projection)
        return NULL;
    const char *name = tw_params_take(params, "proj");
    tw_text canonical = {0};
    tw_text_add(&canonical, "+proj=%s", name);
    const tw_kernel_entry *entry = tw_kernel_find(name);
    tw_build build = {params, options, depth, &canonical, false, tw_projection_build};
    const bool ok = entry ? build_own(projection, entry, &build, error)
                          : tw_classic_build_parent(projection, &build, error);
    projection->definition = canonical.chars;
    if (ok)
        return projection;
    tw_projection_destroy(projection);
    return NULL;
}
