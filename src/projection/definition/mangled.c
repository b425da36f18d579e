#include "projection/definition/mangled.h"

#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"

enum {
    LONGEST_NAME = 8192
};

static const char digits[] = "0123456789";

/* Any other key ends at its first '_'. */
static const char *const long_keys[] = {
    "proj_1",   "proj_2",    "lon_0",     "lon_1",   "lon_2",   "lon_3",   "lat_0",
    "lat_1",    "lat_2",     "lat_3",     "lat_ts",  "lat_b",   "k_0",     "x_0",
    "y_0",      "to_meter",  "o_proj",    "no_defs", "o_lat_p", "o_lon_p", "weight_by",
    "weight_y", "true_area", "match_lat", "no_uoff", "no_rot",  "no_cut",  "R_A"};

bool tw_is_mangled_definition(const char *name)
{
    return name && (STARTS_WITH(name, "+proj_") || strstr(name, "_+mobius_"));
}

/* Numbers are written in their shortest form, so a fraction never ends in 0, a whole part never
 * starts with one, and there is no -0. `at` is an '_' within a list of numbers, with an earlier
 * character before it. */
static bool may_be_point(const char *list, const char *at)
{
    const char *whole = at;
    while (whole > list && strchr(digits, whole[-1]))
        whole--;
    const bool follows_point = whole > list && whole[-1] == '.';
    const bool is_exponent = whole - list >= 2 && (whole[-1] == 'e' || whole[-2] == 'e');
    const size_t length = strspn(at + 1, digits);
    return whole < at && !follows_point && !is_exponent && length > 0 && at[length] != '0';
}

static bool may_be_comma(const char *list, const char *at)
{
    const bool ends_minus_zero = at - list >= 2 && STARTS_WITH(at - 2, "-0");
    return !ends_minus_zero && (at[1] != '0' || strspn(at + 1, digits) == 1);
}

/* Making each point as early as possible makes the most. */
static int most_points(const char *list)
{
    char *copy = CPLStrdup(list);
    int count = 0;
    for (char *at = strchr(copy, '_'); at; at = strchr(at, '_')) {
        *at = may_be_point(copy, at) ? '.' : ',';
        count += *at == '.';
    }
    CPLFree(copy);
    return count;
}

typedef struct {
    char *list;
    char *first;  /* the first reading found */
    int readings; /* found so far; the search ends at two */
    int tries_left;
} list_search;

/* Tries every way of making `points` of the remaining '_' decimal points, and the rest commas. */
static void search(list_search *state, int points)
{
    char *at = strchr(state->list, '_');
    if (state->readings > 1 || --state->tries_left < 0 || most_points(state->list) < points)
        return;
    if (!at) {
        state->first = state->first ? state->first : CPLStrdup(state->list);
        state->readings++;
        return;
    }
    if (points > 0 && may_be_point(state->list, at)) {
        *at = '.';
        search(state, points - 1);
    }
    if (may_be_comma(state->list, at)) {
        *at = ',';
        search(state, points);
    }
    *at = '_';
}

/* Appends a list of `count` numbers, or of as few as possible if that is 0. */
static bool add_numbers(tw_text *text, const char *mangled, int count)
{
    int separators = 0;
    for (const char *at = mangled; *at; at++)
        separators += *at == '_';
    list_search state = {.list = CPLStrdup(mangled), .tries_left = 4 * separators + 256};
    const int points = count > 0 ? separators + 1 - count : most_points(mangled);
    if (points >= 0)
        search(&state, points);
    const bool is_certain = state.readings == 1 && state.tries_left >= 0;
    if (is_certain)
        tw_text_add(text, "%s", state.first);
    CPLFree(state.list);
    CPLFree(state.first);
    return is_certain;
}

static size_t key_length(const char *parameter)
{
    const char *key = parameter;
    while (STARTS_WITH(key, "1_") || STARTS_WITH(key, "2_"))
        key += 2;
    size_t length = strcspn(key, "_");
    for (size_t i = 0; i < TW_COUNT(long_keys); i++) {
        const size_t known = strlen(long_keys[i]);
        if (STARTS_WITH(key, long_keys[i]) && (key[known] == '_' || key[known] == '\0'))
            length = known;
    }
    return (size_t)(key - parameter) + length;
}

static bool add_parameter(tw_text *text, const char *parameter)
{
    const size_t length = key_length(parameter);
    tw_text_add(text, "%s+%.*s", text->length ? " " : "", (int)length, parameter);
    if (!parameter[length])
        return true;
    const char *value = parameter + length + 1;
    const size_t word = strcspn(value, "_");
    tw_text_add(text, "=");
    if (*value == '-' || strspn(value, digits) > 0)
        return add_numbers(text, value, STARTS_WITH(parameter, "mobius_") ? 4 : 0);
    if (!value[word] || !strstr(parameter, "weight")) {
        tw_text_add(text, "%s", value);
        return true;
    }
    tw_text_add(text, "%.*s:", (int)word, value);
    return add_numbers(text, value + word + 1, 2);
}

char *tw_restore_definition(const char *name)
{
    if (strlen(name) > LONGEST_NAME || strpbrk(name, "/\\.[{ "))
        return NULL;
    char *words = CPLStrdup(name);
    tw_text text = {0};
    bool ok = true;
    for (char *word = words; ok && word;) {
        char *next = strstr(word, "_+");
        if (next)
            *next++ = '\0';
        const size_t authority = strcspn(word, "_");
        if (*word == '+')
            ok = add_parameter(&text, word + 1);
        else if (word[authority] && word[authority + 1])
            tw_text_add(&text, "%.*s:%s", (int)authority, word, word + authority + 1);
        else
            ok = false;
        word = next;
    }
    CPLFree(words);
    if (ok)
        return text.chars;
    CPLFree(text.chars);
    return NULL;
}
