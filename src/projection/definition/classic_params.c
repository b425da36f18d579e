#include "projection/definition/classic_params.h"

#include <string.h>

#include <cpl_string.h>

#include "projection/kernels/operation.h"

static const char geographic_names[] = "longlat latlong lonlat latlon";

/* What any projection may be given, and what makes a CRS of one. The parameters of particular
 * projections are not listed: PROJ is asked about those. */
static const char general_names[] = "lon_0 lat_0 k k_0 x_0 y_0 units to_meter axis pm south north "
                                    "R a b e es f rf ellps R_A R_V R_a R_g R_h geoc lon_wrap";
static const char crs_names[] = "datum towgs84 nadgrids geoidgrids geoid_crs vunits vto_meter init "
                                "type no_defs wktext over title";

bool tw_is_geographic_name(const char *name)
{
    return name && tw_words_contain(geographic_names, name);
}

bool tw_classic_check_name(const char *name, tw_suggestion *suggestion, tw_error *error)
{
    tw_suggestion_offer_words(suggestion, geographic_names);
    for (const PJ_OPERATIONS *known = proj_list_operations(); known->id; known++) {
        if (strcmp(known->id, name) == 0)
            return true;
        tw_suggestion_offer(suggestion, known->id);
    }
    return tw_is_geographic_name(name) ||
           tw_fail(error, TW_ERROR_ARGUMENT, "unknown projection '%s'; did you mean '%s'?", name,
                   suggestion->nearest);
}

/* Appends each "name=" that PROJ's own descriptions of its projections mention. */
static void add_described_names(tw_text *names)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    for (const PJ_OPERATIONS *known = proj_list_operations(); known->id; known++)
        for (const char *at = *known->descr; *at;) {
            const size_t length = strspn(at, letters);
            if (length > 0 && at[length] == '=')
                tw_text_add(names, " %.*s", (int)length, at);
            at += length > 0 ? length : 1;
        }
}

/* Appends the names that PROJ reads when it sets up the projection `name` with these parameters. */
static void add_used_names(const tw_params *params, const tw_param *name, tw_text *names)
{
    if (!name || !name->value)
        return;
    tw_text text = {0};
    tw_text_add(&text, "+proj=%s", name->value);
    for (size_t i = 0; i < params->count; i++)
        if (strcmp(params->items[i].name, "proj") != 0 &&
            !tw_words_contain(crs_names, params->items[i].name))
            tw_param_write(&text, "", &params->items[i]);
    tw_operation *operation = tw_operation_create(text.chars, NULL);
    tw_params used = {0};
    if (operation)
        tw_params_offer_all(&used, tw_operation_used_params(operation));
    for (size_t i = 0; i < used.count; i++)
        tw_text_add(names, " %s", used.items[i].name);
    tw_params_free(&used);
    tw_operation_destroy(operation);
    CPLFree(text.chars);
}

static bool is_taken(const tw_param *param, const char *names, bool with_datum)
{
    if (strcmp(param->name, "proj") == 0)
        return false;
    return tw_words_contain(crs_names, param->name) ? with_datum
                                                    : tw_words_contain(names, param->name);
}

static bool check_value(tw_params *params, const char *name, tw_error *error)
{
    double value = 0;
    if (tw_words_contain("lat_0 lat_1 lat_2 lat_ts", name))
        return tw_params_angle(params, name, TW_AXIS_LATITUDE, &value, error);
    if (tw_words_contain("lon_0 lon_1 lon_2 lonc lon_wrap", name))
        return tw_params_angle(params, name, TW_AXIS_LONGITUDE, &value, error);
    if (tw_words_contain("R a b h k k_0 x_0 y_0", name))
        return tw_params_number(params, name, &value, error);
    return true;
}

bool tw_classic_take_params(tw_params *params, bool with_datum, tw_text *text, tw_error *error)
{
    tw_text names = {0};
    tw_text_add(&names, "%s", general_names);
    add_described_names(&names);
    size_t unknown = 0;
    for (size_t i = 0; i < params->count; i++)
        unknown += is_taken(&params->items[i], names.chars, true) ? 0 : 1;
    /* One of them is +proj itself. */
    if (unknown > 1) {
        add_used_names(params, tw_params_peek(params, "proj"), &names);
        add_used_names(params, tw_params_peek(params, "o_proj"), &names);
    }
    tw_text_add(&params->asked, "%s %s mobius ", names.chars, with_datum ? crs_names : "");

    bool ok = true;
    for (size_t i = 0; ok && i < params->count; i++) {
        tw_param *param = &params->items[i];
        if (!is_taken(param, names.chars, with_datum))
            continue;
        ok = check_value(params, param->name, error);
        param->used = true;
        tw_param_write(text, "", param);
    }
    CPLFree(names.chars);
    return ok;
}

char *tw_classic_lost_params(const char *typed, const char *step)
{
    tw_params given = {0};
    tw_params kept = {0};
    tw_params_offer_all(&given, typed);
    tw_params_offer_all(&kept, step);
    tw_text used = {0};
    add_used_names(&given, tw_params_peek(&given, "o_proj"), &used);
    tw_text lost = {0};
    for (size_t i = 0; used.chars && i < given.count; i++) {
        const char *name = given.items[i].name;
        const bool is_general = tw_words_contain(general_names, name) && strcmp(name, "south") != 0;
        if (tw_words_contain(used.chars, name) && !is_general && !tw_params_peek(&kept, name))
            tw_param_write(&lost, "", &given.items[i]);
    }
    CPLFree(used.chars);
    tw_params_free(&kept);
    tw_params_free(&given);
    return lost.chars;
}
