#include "view/paths.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/redact.h"
#include "view/options.h"

typedef struct {
    const char *from; /* the folder that paths count from now */
    const char *to;   /* the one that they will count from; NULL to put `from` before them */
    bool to_absolute;
} path_move;

void tw_view_words_free(tw_view_words *words)
{
    CSLDestroy(words->options);
    CSLDestroy(words->sources);
    *words = (tw_view_words){0};
}

/* Both are absolute. The result starts with a dot, so that it is known for a path when its file is
 * missing. */
static char *relative_path(const char *path, const char *folder)
{
    char *base = tw_format("%s%s", folder, strcmp(folder, "/") == 0 ? "" : "/");
    size_t shared = 0;
    for (size_t i = 0; base[i] && base[i] == path[i]; i++)
        if (base[i] == '/')
            shared = i + 1;
    tw_text text = {0};
    for (const char *at = base + shared; *at; at++)
        if (*at == '/')
            tw_text_add(&text, "../");
    tw_text_add(&text, "%s%s", text.length > 0 ? "" : "./", path + shared);
    CPLFree(base);
    return text.chars;
}

/* The file itself may be a link, whose sidecars are beside the link. */
static char *absolute_path(const char *path)
{
    char *folder = tw_folder_of(path);
    char *real_folder = tw_absolute_path(*folder ? folder : ".");
    char *absolute = tw_join_path(real_folder, CPLGetFilename(path));
    CPLFree(folder);
    CPLFree(real_folder);
    return absolute;
}

static char *move_path(const char *path, const path_move *move)
{
    if (*path == '/')
        return CPLStrdup(path);
    if (!move->to && !move->to_absolute)
        return tw_join_path(move->from, path + (STARTS_WITH(path, "./") ? 2 : 0));
    char *absolute = absolute_path(path);
    if (move->to_absolute)
        return absolute;
    char *relative = relative_path(absolute, move->to);
    CPLFree(absolute);
    return relative;
}

static bool exists_there(const char *path, const path_move *move)
{
    char *full = *path == '/' ? CPLStrdup(path) : tw_join_path(move->from, path);
    const bool exists = *path && tw_path_exists(full);
    CPLFree(full);
    return exists;
}

static bool looks_like_path(const char *word)
{
    double number;
    return !tw_parse_number(word, &number) &&
           (*word == '.' || (strchr(word, '.') && !strpbrk(word, ":+[({<")));
}

static bool can_start_path(const char *name, const char *at)
{
    const bool follows_handler =
        STARTS_WITH(name, "/vsi") && at > name + 1 && at[-1] == '/' && !STARTS_WITH(at, "vsi");
    return at > name && (strchr(":\"{", at[-1]) || follows_handler) && !strchr("\"{", *at);
}

/* In a name such as NETCDF:"a.nc":t2m or /vsizip/a.zip/b.shp. NULL if there is no path in it. */
static char *move_inner_path(const char *name, const path_move *move)
{
    const bool is_archive = STARTS_WITH(name, "/vsizip/") || STARTS_WITH(name, "/vsigzip/") ||
                            STARTS_WITH(name, "/vsitar/");
    if (*name == '/' && !is_archive)
        return NULL;
    const char *first = STARTS_WITH(name, "vrt://") ? name + strlen("vrt://") : name;
    if (strstr(first, "://"))
        return NULL;
    for (const char *start = first; *start; start++) {
        if (!(start == first ? first > name : can_start_path(name, start)))
            continue;
        char *path = CPLStrdup(start);
        for (size_t length = strlen(path); length > 0; length--) {
            if (start[length] && !strchr(is_archive ? "/}" : ":\"?", start[length]))
                continue;
            path[length] = '\0';
            if (!exists_there(path, move))
                continue;
            char *moved = move_path(path, move);
            char *word = tw_format("%.*s%s%s", (int)(start - name), name, moved, start + length);
            CPLFree(moved);
            CPLFree(path);
            return word;
        }
        CPLFree(path);
        if (is_archive)
            break;
    }
    return NULL;
}

static char *move_name(const char *name, bool is_dataset, const path_move *move)
{
    if (!tw_is_virtual(name) && exists_there(name, move))
        return move_path(name, move);
    char *moved = is_dataset || tw_is_virtual(name) ? move_inner_path(name, move) : NULL;
    if (moved)
        return moved;
    return looks_like_path(name) ? move_path(name, move) : CPLStrdup(name);
}

static void replace_word(char **word, size_t kept_length, char *rest)
{
    char *whole = tw_format("%.*s%s", (int)kept_length, *word, rest);
    CPLFree(rest);
    CPLFree(*word);
    *word = whole;
}

/* How many words the option at `words` has, or as many of them as there are. */
static int count_words(const tw_option *option, char **words)
{
    const int wanted = 1 + (option ? tw_option_operand_count(option, words) : 0);
    int count = 1;
    while (count < wanted && words[count])
        count++;
    return count;
}

static void move_paths(tw_view_words *words, const path_move *move)
{
    for (char **word = words->options; word && *word;) {
        const tw_option *option = tw_warp_option_find(*word, NULL);
        const int count = count_words(option, word);
        if (option && count == 2 && option->names_file) {
            const char *operand = tw_option_file_operand(option, word[1]);
            replace_word(&word[1], (size_t)(operand - word[1]), move_name(operand, false, move));
        } else if (option && count == 2 && option->takes_at_file && word[1][0] == '@') {
            replace_word(&word[1], 1, move_path(word[1] + 1, move));
        }
        word += count;
    }
    for (char **source = words->sources; source && *source; source++)
        replace_word(source, 0, move_name(*source, true, move));
}

static bool check_words(CSLConstList words, tw_error *error)
{
    for (; words && *words; words++) {
        char *redacted = tw_redact(*words);
        const bool has_secret = strcmp(redacted, *words) != 0;
        CPLFree(redacted);
        if (has_secret)
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "a view would store the password in %s; keep that in the environment "
                           "or in ~/.pgpass",
                           *words);
    }
    return true;
}

bool tw_view_words_of_job(tw_view_words *words, const tw_job *job, const char *folder,
                          tw_error *error)
{
    *words = (tw_view_words){.sources = CSLDuplicate(job->sources)};
    for (char **word = job->settings; word && *word;) {
        const tw_option *option = tw_warp_option_find(*word, NULL);
        for (char **const end = word + count_words(option, word); word < end; word++)
            if (option && !option->writing)
                words->options = CSLAddString(words->options, *word);
    }
    for (char **source = words->sources; source && *source; source++)
        if (!**source || tw_is_standard_stream(*source))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "a view opens its sources again, so they cannot be streams or in "
                           "memory; save the source as a file");
    if (!check_words(words->options, error) || !check_words(words->sources, error))
        return false;
    char *absolute = folder ? tw_absolute_path(*folder ? folder : ".") : NULL;
    const bool is_local = absolute && !tw_is_virtual(folder);
    move_paths(words, &(path_move){.from = "", .to = absolute, .to_absolute = !is_local});
    CPLFree(absolute);
    return true;
}

char *tw_view_folder(const char *path)
{
    char *absolute = tw_is_virtual(path) ? CPLStrdup(path) : tw_absolute_path(path);
    char *folder = tw_folder_of(absolute);
    CPLFree(absolute);
    return folder;
}

void tw_view_words_resolve(tw_view_words *words, const char *folder)
{
    move_paths(words, &(path_move){.from = folder});
}
