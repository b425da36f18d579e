/* The options that choose a part of the map. */
#ifndef TW_VIEW_EXTENT_OPTIONS_H
#define TW_VIEW_EXTENT_OPTIONS_H

#include "options/option.h"

typedef enum {
    TW_EXTENT_DATA,
    TW_EXTENT_TRIANGLE,
    TW_EXTENT_OUTLINE
} tw_extent_kind;

/* Which part of the map is wanted. */
typedef struct {
    tw_numbers box; /* xmin ymin xmax ymax */
    const char *box_srs;
    int kind;          /* a tw_extent_kind */
    tw_numbers margin; /* per cent */
    const char *cutline, *cutline_layer, *cutline_where, *cutline_sql;
    bool crop_to_cutline;
} tw_extent_options;

/* clang-format off */
#define TW_EXTENT_OPTIONS \
    TW_OPTION("-te", "XMIN YMIN XMAX YMAX", NUMBERS, extent.box, \
        "the extent, in map units"), \
    TW_OPTION("-te_srs", "PROJECTION", TEXT, extent.box_srs, \
        "the projection that -te is given in", .names_file = true), \
    TW_OPTION("-extent", "data|triangle|outline", CHOICE, extent.kind, \
        "cover the data, the control triangle or the whole map"), \
    TW_OPTION("-margin", "PERCENT", NUMBERS, extent.margin, \
        "widen the extent on every side", .low = -49, .high = 1000)

#define TW_CUTLINE_OPTIONS \
    TW_OPTION("-cutline", "FILE", TEXT, extent.cutline, \
        "keep only what is inside these polygons", .names_file = true), \
    TW_OPTION("-cl", "NAME", TEXT, extent.cutline_layer, \
        "the cutline's layer (default: the first)"), \
    TW_OPTION("-csql", "SQL", TEXT, extent.cutline_sql, \
        "take the cutline from this query of its file"), \
    TW_OPTION("-cwhere", "SQL", TEXT, extent.cutline_where, \
        "choose among the cutline's features"), \
    TW_OPTION("-crop_to_cutline", "", FLAG, extent.crop_to_cutline, \
        "take the extent from the cutline")
/* clang-format on */

#endif
