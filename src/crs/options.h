/* The options that say how to go from one CRS to another. */
#ifndef TW_CRS_OPTIONS_H
#define TW_CRS_OPTIONS_H

#include "options/option.h"
#include "projection/projection.h"

typedef struct {
    const char *source; /* -s_srs */
    tw_numbers source_epoch, target_epoch;
    const char *operation; /* -ct */
    bool vshift, novshift;
} tw_crs_options;

/* clang-format off */
#define TW_S_SRS_OPTION TW_OPTION("-s_srs", "PROJECTION", TEXT, crs.source, \
    "the projection of the source, in place of its own", .names_file = true)

/* Those that every command that transforms coordinates takes. */
#define TW_CRS_OPTIONS TW_S_SRS_OPTION, \
    TW_OPTION("-s_coord_epoch", "YEAR", NUMBERS, crs.source_epoch, \
        "when the source's coordinates held, in place of its own epoch", .low = 1, .high = 9999), \
    TW_OPTION("-t_coord_epoch", "YEAR", NUMBERS, crs.target_epoch, \
        "when the destination's coordinates hold", .low = 1, .high = 9999), \
    TW_OPTION("-ct", "PIPELINE", TEXT, crs.operation, \
        "the PROJ operation from the source's CRS to the destination's"), \
    TW_OPTION("-vshift", "", FLAG, crs.vshift, \
        "take a raster's values for heights, and convert them"), \
    TW_OPTION("-novshift -novshiftgrid", "", FLAG, crs.novshift, \
        "leave heights as they are")
/* clang-format on */

/* Call these on the projection of a source's data and on the target's, before either is used. Every
 * transformation from that source then follows the options. Either argument may be NULL. */
void tw_crs_options_apply_to_source(const tw_crs_options *options, tw_projection *source);
void tw_crs_options_apply_to_target(const tw_crs_options *options, tw_projection *target);

#endif
