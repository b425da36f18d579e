/* The options for vectors. */
#ifndef TW_VIEW_VECTOR_OPTIONS_H
#define TW_VIEW_VECTOR_OPTIONS_H

#include "options/option.h"

typedef struct {
    const char *where, *select, *sql, *dialect, *layer_name, *geometry_type;
    tw_numbers filter_box;
    char **layers, **layer_options, **dataset_options;
    bool update, append, skip_failures;
    tw_numbers tolerance; /* metres */
    int edges;            /* a tw_edge_kind */
} tw_vector_options;

/* clang-format off */
#define TW_TOLERANCE_OPTION TW_OPTION("-tolerance", "METRES", NUMBERS, vector.tolerance, \
    "how far an edge may stray from the true curve (default: 10 on the Earth)", \
    .low = 1e-30, .high = 1e30)

#define TW_LAYER_OUTPUT_OPTIONS \
    TW_OPTION("-nln", "NAME", TEXT, vector.layer_name, \
        "the name of the new layer"), \
    TW_OPTION("-lco", "NAME=VALUE", SETTINGS, vector.layer_options, \
        "a layer creation option"), \
    TW_OPTION("-dsco", "NAME=VALUE", SETTINGS, vector.dataset_options, \
        "a dataset creation option"), \
    TW_OPTION("-update", "", FLAG, vector.update, \
        "add layers to a destination that exists"), \
    TW_OPTION("-append", "", FLAG, vector.append, \
        "add features to layers that exist")

#define TW_VECTOR_OPTIONS \
    TW_OPTION("-where", "SQL", TEXT, vector.where, \
        "keep the features for which this is true"), \
    TW_OPTION("-select", "FIELDS", TEXT, vector.select, \
        "the fields to keep, separated by commas"), \
    TW_OPTION("-sql", "SQL", TEXT, vector.sql, \
        "reproject the result of this query"), \
    TW_OPTION("-dialect", "NAME", TEXT, vector.dialect, \
        "the dialect of -sql, such as SQLite"), \
    TW_OPTION("-spat", "XMIN YMIN XMAX YMAX", NUMBERS, vector.filter_box, \
        "keep the features that meet this box, in the source's units"), \
    TW_OPTION("-layer", "NAME", LIST, vector.layers, \
        "a layer to read (default: all)"), \
    TW_OPTION("-nlt", "TYPE", TEXT, vector.geometry_type, \
        "the geometry type of the new layer, or PROMOTE_TO_MULTI"), \
    TW_LAYER_OUTPUT_OPTIONS, \
    TW_OPTION("-skipfailures", "", FLAG, vector.skip_failures, \
        "leave out, and count, features that cannot be written"), \
    TW_TOLERANCE_OPTION, \
    TW_OPTION("-edges", "linear|geodesic|rhumb", CHOICE, vector.edges, \
        "the course of an edge (default: straight in the source's coordinates)")
/* clang-format on */

#endif
