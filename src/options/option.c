#include "options/option.h"

#include <math.h>
#include <string.h>

#include <cpl_string.h>

#include "text/angle.h"

bool tw_option_is_among(const char *names, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = names; length > 0 && (at = strcasestr(at, name)) != NULL; at++)
        if ((at == names || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return true;
    return false;
}

const tw_option *tw_option_find(const tw_option_group *group, const char *name,
                                tw_suggestion *suggestion)
{
    for (const tw_option *const *option = group->options; *option; option++) {
        if (tw_option_is_among((*option)->names, name))
            return *option;
        if (suggestion)
            tw_suggestion_offer_words(suggestion, (*option)->names);
    }
    return NULL;
}

static bool are_numbers(CSLConstList words, int count)
{
    double value;
    for (int i = 0; i < count; i++)
        if (!words[i] || !tw_parse_number(words[i], &value))
            return false;
    return true;
}

int tw_option_operand_count(const tw_option *option, CSLConstList words)
{
    int required = 0;
    int optional = 0;
    const char *bracket = strchr(option->operands, '[');
    for (const char *at = option->operands; *at; at++) {
        if (at != option->operands && at[-1] != ' ')
            continue;
        if (bracket && at >= bracket)
            optional++;
        else
            required++;
    }
    const bool has_optional =
        optional > 0 && words[1] && are_numbers(words + 1, required + optional);
    return has_optional ? required + optional : required;
}

bool tw_is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0';
}

static bool read_numbers(const tw_option *option, CSLConstList words, tw_numbers *numbers,
                         tw_error *error)
{
    const bool in_degrees = strstr(option->operands, "LAT") || strstr(option->operands, "WEST") ||
                            strstr(option->operands, "DEG");
    const int count = tw_option_operand_count(option, words);
    for (int i = 0; i < count; i++) {
        const char *text = words[i + 1];
        double *value = &numbers->values[i];
        tw_axis axis = TW_AXIS_UNKNOWN;
        if (!(in_degrees ? tw_parse_angle(text, value, &axis) : tw_parse_number(text, value)))
            return tw_fail(error, TW_ERROR_ARGUMENT, "%s needs %s, and '%s' is not a number%s",
                           words[0], option->operands, text,
                           strchr(text, ',') ? "; use a decimal point, and spaces between numbers"
                                             : "");
        if (axis == (i % 2 ? TW_AXIS_LONGITUDE : TW_AXIS_LATITUDE))
            return tw_fail(error, TW_ERROR_ARGUMENT, "%s needs %s, so '%s' is in the wrong place",
                           words[0], option->operands, text);
        if (option->kind != TW_OPTION_NUMBERS && *value != floor(*value))
            return tw_fail(error, TW_ERROR_ARGUMENT, "%s needs a whole number, not %s", words[0],
                           text);
        if (option->low < option->high && !(*value >= option->low && *value <= option->high))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "%s %s is out of range; it must be from %g to %g", words[0], text,
                           option->low, option->high);
    }
    numbers->given = true;
    return true;
}

static bool read_choice(const tw_option *option, CSLConstList words, int *index, tw_error *error)
{
    char **choices = CSLTokenizeString2(option->operands, "|", 0);
    tw_suggestion suggestion = {.typed = words[1]};
    *index = tw_suggestion_find(&suggestion, (const char *const *)choices);
    CSLDestroy(choices);
    return *index >= 0 ||
           tw_fail(error, TW_ERROR_ARGUMENT, "%s takes %s, not '%s'; did you mean %s?", words[0],
                   option->operands, words[1], suggestion.nearest);
}

const char *tw_option_file_operand(const tw_option *option, const char *operand)
{
    const char *sign = option->kind == TW_OPTION_SETTINGS ? strchr(operand, '=') : NULL;
    return sign ? sign + 1 : operand;
}

static char **add_words(char **list, const tw_option *option, CSLConstList words)
{
    if (option->kind == TW_OPTION_WORDS)
        list =
            CSLAddString(list, CPLSPrintf("%.*s", (int)strcspn(option->names, " "), option->names));
    for (int i = 1; i <= tw_option_operand_count(option, words); i++)
        list = CSLAddString(list, words[i]);
    return list;
}

bool tw_option_store(const tw_option *option, void *fields, CSLConstList words, tw_error *error)
{
    void *field = (char *)fields + option->offset;
    if (option->kind == TW_OPTION_SETTINGS && (!strchr(words[1], '=') || words[1][0] == '='))
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s needs NAME=VALUE, not '%s'", words[0],
                       words[1]);
    tw_numbers numbers = {0};
    switch (option->kind) {
    case TW_OPTION_FLAG:
        *(bool *)field = true;
        break;
    case TW_OPTION_TEXT:
        *(const char **)field = words[1];
        break;
    case TW_OPTION_LIST:
    case TW_OPTION_SETTINGS:
    case TW_OPTION_WORDS:
        *(char ***)field = add_words(*(char ***)field, option, words);
        break;
    case TW_OPTION_NUMBERS:
    case TW_OPTION_WHOLE:
        return read_numbers(option, words, field, error);
    case TW_OPTION_COUNT:
        if (!read_numbers(option, words, &numbers, error))
            return false;
        *(size_t *)field = (size_t)numbers.values[0];
        break;
    case TW_OPTION_CHOICE:
        return read_choice(option, words, field, error);
    case TW_OPTION_IGNORED:
        break;
    }
    return true;
}

void tw_option_free_lists(const tw_option_group *groups, void *fields)
{
    for (const tw_option_group *group = groups; group->title; group++)
        for (const tw_option *const *option = group->options; *option; option++) {
            const tw_option_kind kind = (*option)->kind;
            if (kind != TW_OPTION_LIST && kind != TW_OPTION_SETTINGS && kind != TW_OPTION_WORDS)
                continue;
            char ***list = (void *)((char *)fields + (*option)->offset);
            CSLDestroy(*list);
            *list = NULL;
        }
}
