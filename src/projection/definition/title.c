#include "projection/definition/title.h"

#include <math.h>
#include <string.h>

#include <proj.h>

#include "projection/definition/params.h"

static const struct {
    const char *method, *name;
    const char *remark; /* follows the word "projection" */
} own_names[] = {{"apian2", "Apian II", ""},
                 {"chamb", "Chamberlin Trimetric", ""},
                 {"conformal", "Conformal", ", fitted for the least range of scale"},
                 {"mattri", "Matrix Trimetric", ""},
                 {"mix", "mixed", ""},
                 {"optimal", "Optimal", ", fitted for least distortion"},
                 {"spilhaus", "Spilhaus", ""}};

/* TW_COUNT(own_names) if the method is not one of them. */
static size_t find_own(const char *method)
{
    size_t i = 0;
    while (i < TW_COUNT(own_names) && strcmp(own_names[i].method, method) != 0)
        i++;
    return i;
}

/* The first line of a description names the method, and may add another name in brackets. */
static void add_method(tw_text *text, const char *method)
{
    const size_t own = find_own(method);
    const char *description = own < TW_COUNT(own_names) ? own_names[own].name : NULL;
    for (const PJ_OPERATIONS *known = proj_list_operations(); !description && known->id; known++)
        if (strcmp(known->id, method) == 0)
            description = *known->descr;
    if (!description)
        description = method;
    size_t length = strcspn(description, "(\n");
    while (length > 0 && description[length - 1] == ' ')
        length--;
    tw_text_add(text, "%.*s", (int)length, description);
}

static const char *value_of(const tw_params *params, const char *name, const char *otherwise)
{
    const tw_param *param = tw_params_peek(params, name);
    return param && param->value ? param->value : otherwise;
}

static void add_shares(tw_text *text, const tw_params *mix)
{
    const char *weight = value_of(mix, "weight", "0.5"),
               *weight_y = value_of(mix, "weight_y", weight),
               *measure = value_of(mix, "weight_by", "lat");
    double share, share_y;
    if (!tw_parse_number(weight, &share) || !tw_parse_number(weight_y, &share_y)) {
        const char *angle = strcmp(measure, "lon") == 0 ? "longitude" : "latitude";
        tw_text_add(text, ", in shares that vary with %s",
                    strcmp(measure, "dist") == 0 ? "distance" : angle);
    } else if (share != share_y) {
        tw_text_add(text, ", in different shares across and down");
    } else if (share == 0.5) {
        tw_text_add(text, ", in equal shares");
    } else {
        const long percent = lround(100 * fmin(fmax(share, 0), 1));
        tw_text_add(text, ", %ld%% to %ld%%", percent, 100 - percent);
    }
}

static void add_mix(tw_text *text, const tw_params *mix)
{
    tw_text_add(text, "Mix of the ");
    add_method(text, value_of(mix, "proj_1", ""));
    tw_text_add(text, " and ");
    add_method(text, value_of(mix, "proj_2", ""));
    tw_text_add(text, " projections");
    add_shares(text, mix);
}

/* NULL unless a CRS says all about the projection, and has a name for its method. */
static const char *method_of_crs(const tw_projection *projection)
{
    OGRSpatialReferenceH crs = tw_projection_crs(projection);
    const char *method = crs && tw_projection_crs_is_exact(projection)
                             ? OSRGetAttrValue(crs, "PROJECTION", 0)
                             : NULL;
    return method && !STARTS_WITH(method, "custom") ? method : NULL;
}

void tw_projection_add_title(tw_text *text, const tw_projection *projection)
{
    const char *definition = tw_projection_definition(projection);
    tw_params params = {0};
    if (STARTS_WITH(definition, "+proj=") && !tw_projection_is(projection, "pipeline"))
        tw_params_parse(&params, definition, NULL);
    const char *method = value_of(&params, "proj", ""), *crs_method = method_of_crs(projection);
    const size_t own = find_own(method);
    if (tw_projection_is_geographic(projection)) {
        tw_text_add(text, "Plain longitude and latitude");
    } else if (strcmp(method, "mix") == 0) {
        add_mix(text, &params);
    } else if (own < TW_COUNT(own_names)) {
        tw_text_add(text, "%s projection%s", own_names[own].name, own_names[own].remark);
    } else if (crs_method) {
        /* The number of standard parallels is no part of the name. */
        for (const char *at = crs_method; *at && strcmp(at, "_1SP") != 0 && strcmp(at, "_2SP") != 0;
             at++)
            tw_text_add(text, "%c", *at == '_' ? ' ' : *at);
        tw_text_add(text, " projection");
    } else if (*method) {
        const char *turned = value_of(&params, "o_proj", NULL);
        add_method(text, turned ? turned : method);
        tw_text_add(text, " projection%s", turned ? ", in an oblique aspect" : "");
    } else {
        tw_text_add(text, "Projection %.200s", definition);
    }
    if (tw_projection_mobius(projection))
        tw_text_add(text, ", with a Möbius transformation");
    tw_params_free(&params);
}
