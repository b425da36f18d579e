/* Reading text a line at a time as UTF-8, however it was saved: with a byte-order mark, as UTF-16
 * or Windows-1252, with LF, CRLF or CR. */
#ifndef TW_TEXT_LINES_H
#define TW_TEXT_LINES_H

#include <stddef.h>

#include "base/status.h"

enum {
    TW_LONGEST_LINE = 64 << 20
};

typedef struct tw_lines tw_lines;

/* `path` may be one of GDAL's virtual files, or "-" for standard input. */
tw_lines *tw_lines_open(const char *path, tw_error *error);
void tw_lines_close(tw_lines *lines);

/* Sets `*line` to the next line, which the caller may change until the next call, or to NULL at
 * the end. */
bool tw_lines_next(tw_lines *lines, char **line, tw_error *error);

/* The number of the last line given, from 1. */
size_t tw_lines_number(const tw_lines *lines);

/* Names the code page of lines that are not UTF-8, in place of Windows-1252. Keeps the pointer. */
void tw_lines_set_code_page(tw_lines *lines, const char *name);

/* The number of the first line that was not UTF-8, or 0. */
size_t tw_lines_first_recoded(const tw_lines *lines);

/* Whether `text` starts with '#', and is not a spreadsheet's error such as #N/A or #DIV/0!. */
bool tw_is_comment(const char *text);

/* Whether the next call must read, and so may have to wait. */
bool tw_lines_drained(const tw_lines *lines);

#endif
