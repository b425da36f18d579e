#include "view/twv.h"

#include <string.h>

#include <cpl_string.h>
#include <jansson.h>

static bool read_list(const json_t *root, const char *key, char ***list, tw_error *error)
{
    const json_t *array = json_object_get(root, key);
    if (array && !json_is_array(array))
        return tw_fail(error, TW_ERROR_INPUT, "\"%s\" must be a list of strings", key);
    const size_t count = json_array_size(array);
    *list = CPLCalloc(count + 1, sizeof **list);
    for (size_t i = 0; i < count; i++) {
        const char *word = json_string_value(json_array_get(array, i));
        if (!word)
            return tw_fail(error, TW_ERROR_INPUT,
                           "item %d of \"%s\" is not a string; put it in double quotes", (int)i + 1,
                           key);
        (*list)[i] = CPLStrdup(word);
    }
    return true;
}

static bool check_keys(json_t *root, tw_error *error)
{
    static const char *const known[] = {"format", "options", "sources", NULL};
    for (void *at = json_object_iter(root); at; at = json_object_iter_next(root, at)) {
        tw_suggestion suggestion = {.typed = json_object_iter_key(at)};
        const int index = tw_suggestion_find(&suggestion, known);
        if (index < 0 || strcmp(known[index], suggestion.typed) != 0)
            return tw_fail(error, TW_ERROR_INPUT,
                           "\"%s\" is no key of a view; did you mean \"%s\"?", suggestion.typed,
                           index < 0 ? suggestion.nearest : known[index]);
    }
    return true;
}

static bool read_root(tw_view_words *words, json_t *root, tw_error *error)
{
    const json_t *format = json_object_get(root, "format");
    if (json_integer_value(format) < 1)
        return tw_fail(error, TW_ERROR_INPUT, "it has no \"format\" number, so it is not a view");
    if (json_integer_value(format) > TW_TWV_FORMAT)
        return tw_fail(error, TW_ERROR_INPUT,
                       "it is in format %lld, and triwarp %s reads only format %d; install a newer "
                       "triwarp",
                       (long long)json_integer_value(format), tw_version(), TW_TWV_FORMAT);
    return check_keys(root, error) && read_list(root, "options", &words->options, error) &&
           read_list(root, "sources", &words->sources, error) &&
           (words->sources[0] || tw_fail(error, TW_ERROR_INPUT, "it names no \"sources\""));
}

bool tw_twv_parse(tw_view_words *words, const char *text, size_t length, tw_error *error)
{
    *words = (tw_view_words){0};
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    const size_t mark_length = sizeof byte_order_mark - 1;
    const size_t skipped =
        length >= mark_length && memcmp(text, byte_order_mark, mark_length) == 0 ? mark_length : 0;
    json_error_t fault;
    json_t *root = json_loadb(text + skipped, length - skipped, JSON_REJECT_DUPLICATES, &fault);
    if (!root)
        return tw_fail(error, TW_ERROR_INPUT, "it is damaged, or is not JSON in UTF-8: line %d: %s",
                       fault.line, fault.text);
    const bool ok = read_root(words, root, error);
    json_decref(root);
    return ok;
}

static bool add_list(json_t *root, const char *key, CSLConstList words, tw_error *error)
{
    json_t *array = json_array();
    json_object_set_new(root, key, array);
    for (; words && *words; words++)
        if (json_array_append_new(array, json_string(*words)) != 0)
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "a .twv holds only UTF-8, which '%s' is not; rename it", *words);
    return true;
}

char *tw_twv_format(const tw_view_words *words, tw_error *error)
{
    json_t *root = json_pack("{si}", "format", TW_TWV_FORMAT);
    char *text = NULL;
    if (add_list(root, "options", words->options, error) &&
        add_list(root, "sources", words->sources, error)) {
        char *json = json_dumps(root, JSON_INDENT(2));
        text = tw_format("%s\n", json);
        free(json);
    }
    json_decref(root);
    return text;
}
