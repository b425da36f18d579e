/* Lines that carry a label: the graticule, and contours. */
#ifndef TW_SHEET_LINE_SET_H
#define TW_SHEET_LINE_SET_H

#include "geometry/paths.h"
#include "sheet/style.h"

typedef struct {
    tw_paths paths;
    char label[32];
    bool is_meridian;
    bool is_named; /* such as a tropic: it is dashed, and its label is beside it */
    tw_colour colour;
    double width; /* points */
} tw_line;

/* Start from {0}. */
typedef struct {
    tw_line *items;
    size_t count;
} tw_line_set;

/* Takes over `paths`. */
tw_line *tw_line_set_add(tw_line_set *set, tw_paths *paths, const char *label);
void tw_line_set_free(tw_line_set *set);

#endif
