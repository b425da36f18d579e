/* Tables as spreadsheets save them. GDAL's CSV driver reads neither UTF-16 nor a title row, and
 * cannot say on which line something is wrong. */
#ifndef TW_TEXT_TABLE_H
#define TW_TEXT_TABLE_H

#include "text/lines.h"

/* Start from {0}. */
typedef struct {
    char *text;
    char **cells;
    size_t count;
    size_t line; /* where the row starts */
} tw_row;

void tw_row_free(tw_row *row);

/* Splits a line into cells, without their quotes and outer spaces. Returns false if a quote is
 * still open at the end. */
bool tw_row_split(tw_row *row, const char *line, char delimiter);

/* Reads the next row that has something in it; a quoted cell may span lines. At the end,
 * `row->count` is 0. */
bool tw_row_read(tw_row *row, tw_lines *lines, char delimiter, tw_error *error);

#define TW_DELIMITERS ",;\t|"

/* Reads past any title rows to the first that `is_header` accepts under some delimiter. If there
 * is none near the top, `row->count` is 0. */
bool tw_row_find_header(tw_row *row, tw_lines *lines,
                        bool (*is_header)(const tw_row *row, void *user), void *user,
                        char *delimiter, tw_error *error);

#endif
