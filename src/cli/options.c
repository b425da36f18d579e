#include "cli/options.h"

#include "view/options.h"

/* clang-format off */
const tw_option_group cli_general_group = TW_GROUP("Every command", TW_FOR_ANY,
    CLI_OPTION("-q -quiet --quiet", "", FLAG, quiet,
        "no progress and no summary", .incidental = true),
    CLI_OPTION("-progress", "", FLAG, shows_progress,
        "show progress also when not on a terminal, as GDAL does", .incidental = true),
    TW_CONFIG_OPTION,
    TW_OPTION("--optfile", "FILE", IGNORED, overwrite,
        "read more arguments from a file", .incidental = true),
    CLI_OPTION("--help -h -help", "", FLAG, help, "describe the command"),
    CLI_OPTION("--version", "", FLAG, version, "show versions, and the vector path in use"));
/* clang-format on */

const cli_command *const cli_commands[] = {&cli_warp,  &cli_coords,     &cli_info, &cli_list,
                                           &cli_make,  &cli_distortion, &cli_fit,  &cli_sheet,
                                           &cli_batch, &cli_split,      NULL};
