#include "projection/definition/params.h"

#include <string.h>

#include <cpl_string.h>

#include "base/array.h"

#define SPACES " \t\r\n"

tw_param *tw_params_peek(const tw_params *params, const char *name)
{
    for (size_t i = 0; i < params->count; i++)
        if (strcmp(params->items[i].name, name) == 0)
            return &params->items[i];
    return NULL;
}

void tw_params_offer(tw_params *params, const char *name, const char *value)
{
    if (tw_params_peek(params, name))
        return;
    params->items = tw_grow(params->items, params->count, sizeof *params->items);
    params->items[params->count++] =
        (tw_param){.name = CPLStrdup(name), .value = value ? CPLStrdup(value) : NULL};
}

static bool add(tw_params *params, const char *name, const char *value, tw_error *error)
{
    const tw_param *earlier = tw_params_peek(params, name);
    if (earlier && strcmp(earlier->value ? earlier->value : "", value ? value : "") != 0)
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s is given twice, with different values", name);
    if (!*name)
        return tw_fail(error, TW_ERROR_ARGUMENT, "a parameter has no name; write +name=value");
    tw_params_offer(params, name, value);
    return true;
}

static bool add_word(tw_params *params, char *word, tw_error *error)
{
    word += *word == '+';
    char *value = strchr(word, '=');
    if (value)
        *value++ = '\0';
    char *kernel = value && strcmp(word, "proj") == 0 ? value : word;
    char *preset = strchr(kernel, ':');
    if (!preset || (value && kernel == word))
        return add(params, word, value, error);
    *preset++ = '\0';
    return add(params, "proj", CPLStrlwr(kernel), error) && add(params, "preset", preset, error);
}

/* Spaces may stand round '=' and after a comma, unless another parameter follows them. */
static char *without_inner_spaces(const char *text)
{
    char *packed = CPLStrdup(text);
    size_t length = 0;
    while (*text) {
        const char *next = text + strspn(text, SPACES);
        const bool after_joint = length > 0 && strchr("=,", packed[length - 1]);
        if (next > text && (*next == '=' || (after_joint && *next != '+')))
            text = next;
        else
            packed[length++] = *text++;
    }
    packed[length] = '\0';
    return packed;
}

bool tw_params_parse(tw_params *params, const char *text, tw_error *error)
{
    char *packed = without_inner_spaces(text);
    char **words = CSLTokenizeString2(packed, SPACES, 0);
    bool ok = true;
    for (char **word = words; ok && word && *word; word++)
        ok = add_word(params, *word, error);
    CSLDestroy(words);
    CPLFree(packed);
    return ok;
}

void tw_params_offer_all(tw_params *params, const char *text)
{
    tw_params offered = {0};
    tw_params_parse(&offered, text, NULL);
    for (size_t i = 0; i < offered.count; i++)
        tw_params_offer(params, offered.items[i].name, offered.items[i].value);
    tw_params_free(&offered);
}

void tw_params_free(tw_params *params)
{
    for (size_t i = 0; i < params->count; i++) {
        CPLFree(params->items[i].name);
        CPLFree(params->items[i].value);
    }
    CPLFree(params->items);
    CPLFree(params->asked.chars);
    *params = (tw_params){0};
}

const char *tw_params_take(tw_params *params, const char *name)
{
    tw_text_add(&params->asked, "%s ", name);
    tw_param *param = tw_params_peek(params, name);
    if (!param)
        return NULL;
    param->used = true;
    return param->value ? param->value : "";
}

bool tw_params_number(tw_params *params, const char *name, double *value, tw_error *error)
{
    const char *text = tw_params_take(params, name);
    if (text && !tw_parse_number(text, value))
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s=%s is not a number%s", name, text,
                       strchr(text, ',') ? "; use a decimal point" : "");
    return true;
}

bool tw_params_angle(tw_params *params, const char *name, tw_axis axis, double *value,
                     tw_error *error)
{
    const char *text = tw_params_take(params, name);
    if (!text)
        return true;
    tw_axis written = TW_AXIS_UNKNOWN;
    if (!tw_parse_angle(text, value, &written))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+%s=%s is not an angle; write it like -19.05 or 19d03'W", name, text);
    if (written != TW_AXIS_UNKNOWN && written != axis)
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s=%s has a letter that belongs to a %s", name,
                       text, written == TW_AXIS_LATITUDE ? "latitude" : "longitude");
    if (axis == TW_AXIS_LATITUDE && fabs(*value) > 90)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+%s=%s is beyond 90 degrees; are longitude and latitude swapped?", name,
                       text);
    if (fabs(*value) > 720)
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s=%s is too large for degrees", name, text);
    return true;
}

bool tw_params_flag(tw_params *params, const char *name, bool *value, tw_error *error)
{
    const char *text = tw_params_take(params, name);
    if (!text)
        return true;
    *value = !*text || tw_words_contain("1 t T true yes", text);
    if (!*value && !tw_words_contain("0 f F false no", text))
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s takes no value, but has '%s'", name, text);
    return true;
}

bool tw_params_choice(tw_params *params, const char *name, const char *const *choices, int *value,
                      tw_error *error)
{
    const char *text = tw_params_take(params, name);
    if (!text)
        return true;
    char list[100] = "";
    for (int i = 0; choices[i]; i++) {
        if (EQUAL(text, choices[i])) {
            *value = i;
            return true;
        }
        CPLStrlcat(list, i ? ", " : "", sizeof list);
        CPLStrlcat(list, choices[i], sizeof list);
    }
    return tw_fail(error, TW_ERROR_ARGUMENT, "+%s=%s is not one of: %s", name, text, list);
}

bool tw_params_check_used(const tw_params *params, tw_error *error)
{
    for (size_t i = 0; i < params->count; i++) {
        if (params->items[i].used)
            continue;
        tw_suggestion suggestion = {.typed = params->items[i].name};
        tw_suggestion_offer_words(&suggestion, params->asked.chars);
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "unknown parameter +%s for this projection; did you mean +%s?",
                       suggestion.typed, suggestion.nearest);
    }
    return true;
}

void tw_param_write(tw_text *text, const char *prefix, const tw_param *param)
{
    tw_text_add(text, " +%s%s%s%s", prefix, param->name, param->value ? "=" : "",
                param->value ? param->value : "");
}

bool tw_params_ask_for_sphere(const tw_params *params)
{
    for (size_t i = 0; i < params->count; i++)
        if (STARTS_WITH(params->items[i].name, "R_"))
            return true;
    return false;
}

char *tw_params_text(const tw_params *params, const char *except)
{
    tw_text text = {0};
    for (size_t i = 0; i < params->count; i++)
        if (!except || strcmp(params->items[i].name, except) != 0)
            tw_param_write(&text, "", &params->items[i]);
    return text.chars ? text.chars : CPLStrdup("");
}

void tw_param_write_number(tw_text *text, const char *name, double value)
{
    tw_text_add(text, " +%s=%s", name, tw_number_text(value).chars);
}
