/* The options that say how to go from one CRS to another. */
#ifndef TW_CRS_OPTIONS_H
#define TW_CRS_OPTIONS_H

#include "options/option.h"

typedef struct {
    const char *source; /* -s_srs */
} tw_crs_options;

/* clang-format off */
#define TW_S_SRS_OPTION TW_OPTION("-s_srs", "PROJECTION", TEXT, crs.source, \
    "the projection of the source, in place of its own", .names_file = true)

/* Those that every command that transforms coordinates takes. */
#define TW_CRS_OPTIONS TW_S_SRS_OPTION
/* clang-format on */

#endif
