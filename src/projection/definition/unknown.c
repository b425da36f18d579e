#include "projection/definition/unknown.h"

#include <string.h>

#include <cpl_string.h>

#include "projection/definition/build.h"
#include "projection/definition/classic_params.h"
#include "projection/definition/presets.h"

enum {
    LONGEST_PREFIX = 12, /* as "mattri" in "mattri:africa" */
    LONGEST_PRESET = 40
};

/* For a bare code, or the name of a preset without its projection. Returns false if it is neither.
 */
static bool explain_missing_prefix(const char *text, tw_error *error)
{
    if (CPLGetValueType(text) == CPL_VALUE_INTEGER)
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "'%.20s' needs the name of its authority; did you mean 'EPSG:%.20s'?", text,
                     text);
    else if (tw_preset_find(tw_triangle_presets, text, NULL))
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "'%s' is a preset, and needs its projection; did you mean 'mattri:%s' or "
                     "'chamb:%s'? 'triwarp list' shows them all",
                     text, text, text);
    else if (tw_preset_find(tw_mix_presets, text, NULL))
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "'%s' is a preset, and needs its projection; did you mean 'mix:%s'?", text,
                     text);
    else if (tw_classic_check_name(text, &(tw_suggestion){.typed = text}, NULL) &&
             !tw_kernel_find(text))
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "'%s' is one of PROJ's projections; did you mean '+proj=%s'?", text, text);
    else
        return false;
    return true;
}

void tw_offer_kernels(tw_suggestion *suggestion)
{
    for (const tw_kernel_entry *entry = tw_kernel_table; entry->name; entry++)
        tw_suggestion_offer(suggestion, entry->name);
}

/* For text of the form WORD or WORD:NAME, whose first `length` characters are the word. */
static void explain_unknown_prefix(const char *text, size_t length, tw_error *error)
{
    char typed[LONGEST_PREFIX + 1];
    CPLStrlcpy(typed, text, length + 1);
    if (tw_kernel_find(typed)) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "'%s' needs a preset, as in '%s:NAME', or parameters, as in '+proj=%s ...'; "
                     "'triwarp list' shows them",
                     typed, typed, typed);
        return;
    }
    tw_suggestion suggestion = {.typed = typed};
    tw_offer_kernels(&suggestion);
    tw_suggestion_offer_words(&suggestion, "EPSG ESRI");
    tw_error_set(error, TW_ERROR_ARGUMENT,
                 "unknown projection '%.200s'; did you mean '%s%s'? Give a preset such as "
                 "mattri:africa, a +proj= string, an EPSG code, WKT or a .prj file",
                 text, suggestion.nearest, text[length] == ':' ? text + length : ":...");
}

void tw_explain_unknown_crs(const char *text, tw_error *error)
{
    if (strlen(text) < LONGEST_PRESET && explain_missing_prefix(text, error))
        return;
    const size_t word = strcspn(text, ": ");
    const bool is_code = strpbrk(text, "0123456789") == text + word + 1;
    if (word == 0 || word > LONGEST_PREFIX || *text == '+' || is_code || strpbrk(text, "[{./\\"))
        tw_error_set_gdal(error, TW_ERROR_ARGUMENT,
                          "'%.200s' is not a CRS that GDAL knows, nor a file that holds one", text);
    else
        explain_unknown_prefix(text, word, error);
}
