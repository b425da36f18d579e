/* Pairs of coordinates in text that people typed or exported. */
#ifndef TW_TEXT_COORDINATES_H
#define TW_TEXT_COORDINATES_H

#include "base/box.h"
#include "text/table.h"

typedef struct {
    size_t x, y;
    bool degrees; /* the names say longitude and latitude */
} tw_columns;

/* Looks for names such as "Longitude", "lng" or "lat (deg)"; or such as "x" and "northing", which
 * are tried first if `prefer_plane`. */
bool tw_columns_find(const tw_row *header, bool prefer_plane, tw_columns *columns);

/* Reads two cells, which may have decimal commas. With `degrees` they may be in minutes and
 * seconds, and hemisphere letters decide which is which. */
bool tw_parse_pair(const char *x, const char *y, bool degrees, tw_point *point, tw_error *error);

typedef enum {
    TW_LINE_POINT, /* NaN for "* *" */
    TW_LINE_COMMENT,
    TW_LINE_NOTHING, /* blank, or a header */
    TW_LINE_TITLE    /* words before the first point that name no columns */
} tw_line_kind;

/* Reads lines of "x y other text". Start from {.degrees = ...}. */
typedef struct {
    bool degrees;
    bool has_points, has_header;
    char delimiter; /* of the header; 0 for spaces */
    tw_columns columns;
    size_t column_count;
    tw_row row;
    char *rest;
} tw_point_parser;

void tw_point_parser_free(tw_point_parser *parser);

/* `*rest` is what follows the point, with a space or tab before it, until the next call. */
bool tw_parse_point_line(tw_point_parser *parser, const char *line, tw_line_kind *kind,
                         tw_point *point, const char **rest, tw_error *error);

#endif
