#include "text/words.h"

#include <string.h>

#include <cpl_string.h>

#include "text/lines.h"

#define BLANKS " \t\r\n"

enum {
    DEEPEST_OPTFILE = 8,
    MOST_OPTFILES = 256
};

/* Its length in bytes, or 0. Text copied from a web page has no-break spaces. */
static size_t blank_at(const char *text)
{
    return STARTS_WITH(text, "\xC2\xA0") ? 2 : strchr(BLANKS, *text) != NULL;
}

/* Returns the end of the word, or NULL if a quote is left open. */
static const char *read_word(const char *text, char *word)
{
    char quote = '\0';
    if (*text == '\'')
        quote = *text++;
    for (; *text && (quote || !blank_at(text)); text++) {
        if (*text == quote)
            quote = '\0';
        else if (*text == '"' && !quote)
            quote = '"';
        else if (quote == '"' && *text == '\\' && (text[1] == '"' || text[1] == '\\'))
            *word++ = *++text;
        else
            *word++ = *text;
    }
    *word = '\0';
    return quote ? NULL : text;
}

bool tw_words_split(const char *text, char ***words, tw_error *error)
{
    char *word = CPLMalloc(strlen(text) + 1);
    while (text && *text) {
        if (blank_at(text)) {
            text += blank_at(text);
            continue;
        }
        text = read_word(text, word);
        *words = CSLAddString(*words, word);
    }
    if (!text)
        tw_error_set(error, TW_ERROR_ARGUMENT, "the quote before '%.40s' is never closed", word);
    CPLFree(word);
    return text != NULL;
}

void tw_word_write(tw_text *text, const char *word)
{
    const char *quote = !*word || strpbrk(word, BLANKS "\"'\xA0") ? "\"" : "";
    tw_text_add(text, "%s%s", text->length > 0 ? " " : "", quote);
    for (; *word; word++)
        tw_text_add(text, "%s%c", *quote && strchr("\"\\", *word) ? "\\" : "", *word);
    tw_text_add(text, "%s", quote);
}

static bool read_optfile(const char *path, char ***words, tw_error *error)
{
    tw_lines *lines = tw_lines_open(path, error);
    char *line = NULL;
    bool ok = lines != NULL;
    while (ok && (ok = tw_lines_next(lines, &line, error)) && line) {
        const size_t length = strlen(line);
        /* A command pasted from a shell script ends its lines so. */
        if (length >= 2 && strcmp(line + length - 2, " \\") == 0)
            line[length - 1] = '\0';
        ok = line[strspn(line, BLANKS)] == '#' || tw_words_split(line, words, error);
        if (!ok)
            tw_error_prefix(error, "%s, line %zu", path, tw_lines_number(lines));
    }
    tw_lines_close(lines);
    if (!ok && error)
        error->status = TW_ERROR_ARGUMENT;
    return ok;
}

static bool expand(CSLConstList words, int depth, char ***files, char ***expanded, tw_error *error)
{
    for (; words && *words; words++) {
        if (!EQUAL(*words, "--optfile")) {
            *expanded = CSLAddString(*expanded, *words);
            continue;
        }
        if (!*++words)
            return tw_fail(error, TW_ERROR_ARGUMENT, "--optfile needs FILE");
        if (depth == DEEPEST_OPTFILE || CSLCount(*files) == MOST_OPTFILES)
            return tw_fail(error, TW_ERROR_ARGUMENT, "too many --optfile; does %s name itself?",
                           *words);
        *files = CSLAddString(*files, *words);
        char **inner = NULL;
        const bool ok =
            read_optfile(*words, &inner, error) && expand(inner, depth + 1, files, expanded, error);
        CSLDestroy(inner);
        if (!ok)
            return false;
    }
    return true;
}

bool tw_words_expand_listing(CSLConstList words, char ***expanded, char ***files, tw_error *error)
{
    char **read = NULL;
    const bool ok = expand(words, 0, &read, expanded, error);
    if (files)
        *files = CSLInsertStrings(*files, -1, read);
    CSLDestroy(read);
    return ok;
}
