#include "text/table.h"

#include <string.h>

#include "base/array.h"
#include "base/strings.h"

void tw_row_free(tw_row *row)
{
    CPLFree(row->text);
    CPLFree(row->cells);
    *row = (tw_row){.line = row->line};
}

/* The bytes of the space at `text`, or 0. */
static size_t space_at(const char *text, char delimiter)
{
    if (STARTS_WITH(text, "\xC2\xA0"))
        return 2;
    return (*text == ' ' || *text == '\t') && *text != delimiter;
}

/* Copies a quoted run to `*to`. Returns where it ends, or NULL if it does not. */
static const char *unquote(const char *from, char **to)
{
    for (from++; *from; from++) {
        if (*from == '"' && *++from != '"')
            return from;
        *(*to)++ = *from;
    }
    return NULL;
}

bool tw_row_split(tw_row *row, const char *line, char delimiter)
{
    tw_row_free(row);
    char *to = row->text = CPLStrdup(line);
    for (bool more = true; more; line++) {
        row->cells = tw_grow(row->cells, row->count, sizeof *row->cells);
        row->cells[row->count++] = to;
        while (space_at(line, delimiter))
            line += space_at(line, delimiter);
        /* Only an opening quote counts: later ones are seconds of arc. */
        if (*line == '"' && !(line = unquote(line, &to))) {
            *to = '\0';
            return false;
        }
        char *end = to;
        for (size_t in_space = 0; *line && *line != delimiter; in_space -= in_space > 0) {
            in_space = in_space ? in_space : space_at(line, delimiter);
            *to++ = *line++;
            end = in_space ? end : to;
        }
        more = *line != '\0';
        *end = '\0';
        to = end + 1;
    }
    return true;
}

static bool is_blank(const tw_row *row)
{
    for (size_t i = 0; i < row->count; i++)
        if (row->cells[i][0])
            return false;
    return true;
}

static bool finish_quoted_row(tw_row *row, const char *first, tw_lines *lines, char delimiter,
                              tw_error *error)
{
    enum {
        MOST_LINES = 1000
    };
    tw_text joined = {0};
    tw_text_add(&joined, "%s", first);
    bool ok = true;
    for (bool closed = false; ok && !closed;) {
        char *line = NULL;
        ok = tw_lines_next(lines, &line, error) &&
             ((line && tw_lines_number(lines) < row->line + MOST_LINES) ||
              tw_fail(error, TW_ERROR_INPUT, "line %zu opens a quote that is never closed",
                      row->line));
        if (ok) {
            tw_text_add(&joined, "\n%s", line);
            closed = strchr(line, '"') && tw_row_split(row, joined.chars, delimiter);
        }
    }
    CPLFree(joined.chars);
    return ok;
}

bool tw_row_read(tw_row *row, tw_lines *lines, char delimiter, tw_error *error)
{
    do {
        char *line = NULL;
        tw_row_free(row);
        if (!tw_lines_next(lines, &line, error))
            return false;
        if (!line)
            return true;
        row->line = tw_lines_number(lines);
        if (!tw_row_split(row, line, delimiter) &&
            !finish_quoted_row(row, line, lines, delimiter, error))
            return false;
    } while (is_blank(row));
    return true;
}

bool tw_row_find_header(tw_row *row, tw_lines *lines,
                        bool (*is_header)(const tw_row *row, void *user), void *user,
                        char *delimiter, tw_error *error)
{
    enum {
        MOST_TITLE_LINES = 50
    };
    char *line = NULL;
    while (tw_lines_number(lines) < MOST_TITLE_LINES) {
        if (!tw_lines_next(lines, &line, error))
            return false;
        if (!line)
            break;
        row->line = tw_lines_number(lines);
        for (const char *tried = TW_DELIMITERS; *tried; tried++) {
            *delimiter = *tried;
            if (tw_row_split(row, line, *tried) && is_header(row, user))
                return true;
        }
    }
    tw_row_free(row);
    return true;
}
