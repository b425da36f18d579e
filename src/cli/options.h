/* The commands, and their options. */
#ifndef TW_CLI_OPTIONS_H
#define TW_CLI_OPTIONS_H

#include "cli/request.h"

#define CLI_OPTION(...) TW_OPTION_IN(cli_request, __VA_ARGS__)
/* clang-format off */
#define CLI_JSON_OPTION CLI_OPTION("-json", "", FLAG, json, "report as JSON", .incidental = true)
/* clang-format on */

struct cli_command {
    const char *name; /* "" for the warper */
    const char *usage, *summary, *details;
    const char *examples;          /* one a line */
    const tw_option_group *groups; /* ends with a NULL title */
    int fewest, most;              /* operands */
    bool writes_files; /* the last operand is a destination, or it cleans up for another reason */
    bool (*run)(cli_request *request, tw_error *error);
};

/* Ends with NULL. The warper comes first. */
extern const cli_command *const cli_commands[];

extern const cli_command cli_warp, cli_coords, cli_info, cli_list, cli_make, cli_distortion,
    cli_fit, cli_sheet, cli_batch, cli_split;

/* A batch hands these on to its jobs. */
extern const tw_option_group cli_warp_groups[], cli_sheet_groups[];

/* Every command has these too. */
extern const tw_option_group cli_general_group;

/* NULL if the command has no such option. `group` may be NULL. */
const tw_option *cli_option_find(const cli_command *command, const char *name,
                                 const tw_option_group **group);

/* Says why `name` is no option of the command, and what to use in its place. */
void cli_option_refuse(const cli_command *command, const char *name, tw_error *error);

#endif
