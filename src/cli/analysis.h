/* The options of the commands that measure and fit projections. */
#ifndef TW_CLI_ANALYSIS_H
#define TW_CLI_ANALYSIS_H

#include "options/option.h"

typedef struct {
    tw_numbers box, at, min_side, degree;
    const char *region, *where, *criterion;
} cli_analysis_options;

/* clang-format off */
#define CLI_REGION_GROUP TW_GROUP("Region (default: the control triangle, or the domain to 85° of latitude)", \
    TW_FOR_ANY, \
    CLI_OPTION("-bbox", "WEST SOUTH EAST NORTH", NUMBERS, analysis.box, \
        "a box in degrees; it crosses 180° if WEST is greater than EAST"), \
    CLI_OPTION("-region", "FILE", TEXT, analysis.region, \
        "the polygons of a file", .names_file = true), \
    CLI_OPTION("-where", "SQL", TEXT, analysis.where, \
        "choose among the features of -region"))
/* clang-format on */

#endif
