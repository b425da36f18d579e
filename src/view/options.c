#include "view/options.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "text/lines.h"
#include "text/words.h"

/* clang-format off */
static const tw_option_group groups[] = {
    TW_WARP_GROUPS,
    TW_GROUP("As for the program", TW_FOR_ANY, TW_CONFIG_OPTION,
        TW_OPTION("-q -quiet --quiet -progress", "", IGNORED, overwrite, "", .incidental = true)),
    {0}};
/* clang-format on */

/* docs/gdal.md has this table too. */
static const struct {
    const char *names, *advice;
} refusals[] = {
    {"-cblend", "triwarp cuts at the map's pixels and does not feather; cut with gdalwarp -cblend "
                "first, then warp its alpha"},
    {"-gcp", "vectors are not placed by control points; place them with ogr2ogr first"},
    {"-b -srcband -dstband", "choose bands with the source \"vrt://FILE?bands=1,2\""},
    {"-cutline_srs", "give the cutline's file a CRS"},
    {"-projwin", "use -te"},
    {"-skipinvalid", "geometry is made valid when it is reprojected, or with -makevalid"},
    {"-xyRes -zRes -mRes -dateTimeTo", "finish the output with ogr2ogr"},
    {"--formats --format", "triwarp has the formats that gdalinfo and ogrinfo list"},
    {"--debug", "use --config CPL_DEBUG ON"},
};

static const tw_option *search(const char *name, const tw_option_group **found,
                               tw_suggestion *suggestion)
{
    for (*found = groups; (*found)->title; ++*found) {
        const tw_option *option = tw_option_find(*found, name, suggestion);
        if (option)
            return option;
    }
    return NULL;
}

const tw_option *tw_warp_option_find(const char *name, const tw_option_group **group)
{
    const tw_option_group *unwanted;
    return search(name, group ? group : &unwanted, NULL);
}

bool tw_option_is_refused(const char *name, tw_error *error)
{
    for (size_t i = 0; i < TW_COUNT(refusals); i++)
        if (tw_option_is_among(refusals[i].names, name)) {
            tw_error_set(error, TW_ERROR_ARGUMENT,
                         "%s is an option of GDAL's that triwarp does not support; %s", name,
                         refusals[i].advice);
            return true;
        }
    return false;
}

/* GDAL 3.9 and later also take "--config KEY=VALUE". */
static char **with_config_split(char **words)
{
    for (int i = 0; words[i] && words[i + 1]; i++) {
        char *sign = EQUAL(words[i], "--config") ? strchr(words[i + 1], '=') : NULL;
        if (sign) {
            *sign = '\0';
            words = CSLInsertString(words, i + 2, sign + 1);
        }
    }
    return words;
}

bool tw_job_take_words(tw_job *job, CSLConstList words, tw_error *error)
{
    job->words = CPLCalloc(1, sizeof *job->words);
    if (!tw_words_expand_listing(words, &job->words, &job->input_files, error))
        return false;
    job->words = with_config_split(job->words);
    return true;
}

/* OGR's own SQL has no comments. `quote` is the one that is open. */
static void cut_comment(char *line, char *quote)
{
    for (char *at = line; *at; at++) {
        if (*at == *quote) {
            *quote = '\0';
        } else if (!*quote && (*at == '\'' || *at == '"')) {
            *quote = *at;
        } else if (!*quote && STARTS_WITH(at, "--")) {
            *at = '\0';
            return;
        }
    }
}

/* Replaces the word "@FILE" with the SQL in that file. */
static bool read_at_file(tw_job *job, char **word, tw_error *error)
{
    job->input_files = CSLAddString(job->input_files, *word + 1);
    tw_lines *lines = tw_lines_open(*word + 1, error);
    tw_text sql = {0};
    char quote = '\0';
    bool ok = lines != NULL;
    while (ok) {
        char *line = NULL;
        ok = tw_lines_next(lines, &line, error);
        if (!ok || !line)
            break;
        const char *separator = quote ? "\n" : " ";
        cut_comment(line, &quote);
        tw_text_add(&sql, "%s%s", sql.length > 0 ? separator : "", line);
    }
    tw_lines_close(lines);
    if (ok && sql.length == 0)
        ok = tw_fail(error, TW_ERROR_ARGUMENT, "%s holds no SQL", *word + 1);
    CPLFree(ok ? *word : sql.chars);
    if (ok)
        *word = sql.chars;
    return ok;
}

int tw_job_read_option(tw_job *job, const tw_option *option, tw_data_kind data, char **words,
                       bool (*is_option)(const void *user, const char *word), const void *user,
                       tw_error *error)
{
    const int count = tw_option_operand_count(option, words);
    for (int i = 1; i <= count; i++)
        if (!words[i] || (tw_is_option(words[i]) && is_option(user, words[i]))) {
            tw_error_set(error, TW_ERROR_ARGUMENT, "%s needs %s", words[0], option->operands);
            return 0;
        }
    if (option->takes_at_file && words[1][0] == '@' && !read_at_file(job, &words[1], error))
        return 0;
    if (option->names_file) {
        const char *operand = tw_option_file_operand(option, words[1]);
        if (tw_is_virtual(operand) || tw_path_exists(operand))
            job->option_files = CSLAddString(job->option_files, operand);
    }
    const bool has_effect = option->kind != TW_OPTION_IGNORED;
    if (has_effect && data == TW_FOR_RASTERS)
        job->raster_option = words[0];
    if (has_effect && data == TW_FOR_VECTORS)
        job->vector_option = words[0];
    if (option->writing && !option->incidental && option->offset != offsetof(tw_job, format))
        job->writing_option = words[0];
    for (int i = 0; !option->incidental && i <= count; i++)
        job->settings = CSLAddString(job->settings, words[i]);
    return tw_option_store(option, job, words, error) ? count + 1 : 0;
}

static bool is_warp_option(const void *user, const char *word)
{
    (void)user;
    return tw_warp_option_find(word, NULL) != NULL;
}

static int read_option(tw_job *job, char **words, tw_error *error)
{
    const tw_option_group *group;
    const tw_option *option = tw_warp_option_find(words[0], &group);
    if (option)
        return tw_job_read_option(job, option, group->data, words, is_warp_option, NULL, error);
    if (tw_option_is_refused(words[0], error))
        return 0;
    tw_suggestion suggestion = {.typed = words[0]};
    search(words[0], &group, &suggestion);
    tw_error_set(error, TW_ERROR_ARGUMENT, "unknown option %s; did you mean %s?", words[0],
                 suggestion.nearest);
    return 0;
}

bool tw_job_parse(tw_job *job, CSLConstList words, tw_error *error)
{
    if (!tw_job_take_words(job, words, error))
        return false;
    bool options_ended = false;
    for (char **word = job->words; *word;) {
        int taken = 1;
        if (!options_ended && strcmp(*word, "--") == 0)
            options_ended = true;
        else if (!options_ended && tw_is_option(*word))
            taken = read_option(job, word, error);
        else
            job->sources = CSLAddString(job->sources, *word);
        if (taken == 0)
            return false;
        word += taken;
    }
    return true;
}

void tw_job_free(tw_job *job)
{
    tw_option_free_lists(groups, job);
    char **const lists[] = {job->words, job->settings, job->sources, job->input_files,
                            job->option_files};
    for (size_t i = 0; i < TW_COUNT(lists); i++)
        CSLDestroy(lists[i]);
    *job = (tw_job){0};
}
