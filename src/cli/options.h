/* The tables from which parsing, --help, the man page and shell completion all come. */
#ifndef TW_CLI_OPTIONS_H
#define TW_CLI_OPTIONS_H

#include "cli/request.h"

/* With the type of the field that each sets. */
typedef enum {
    CLI_FLAG,     /* bool */
    CLI_TEXT,     /* const char * */
    CLI_LIST,     /* char **; may be repeated */
    CLI_SETTINGS, /* the same, of NAME=VALUE */
    CLI_NUMBERS,  /* tw_numbers */
    CLI_WHOLE,    /* the same, without fractions */
    CLI_CHOICE    /* int: an index into the operand, which is written "one|two" */
} cli_option_kind;

typedef struct {
    const char *names;    /* separated by spaces; the first is the usual one */
    const char *operands; /* one word for each */
    const char *help;
    size_t offset; /* in cli_request */
    cli_option_kind kind;
    bool incidental;  /* it does not shape the output */
    double low, high; /* for numbers, unless they are equal */
} cli_option;

typedef enum {
    CLI_FOR_ANY,
    CLI_FOR_RASTERS,
    CLI_FOR_VECTORS
} cli_data_kind;

typedef struct {
    const char *title;
    const cli_option *const *options; /* ends with NULL */
    cli_data_kind data;
} cli_group;

struct cli_command {
    const char *name; /* "" for the warper */
    const char *usage, *summary, *details;
    const char *examples;    /* one a line */
    const cli_group *groups; /* ends with a NULL title */
    int fewest, most;        /* operands */
    bool writes_files; /* the last operand is a destination, or it cleans up for another reason */
    bool (*run)(cli_request *request, tw_error *error);
};

/* Ends with NULL. The warper comes first. */
extern const cli_command *const cli_commands[];

extern const cli_command cli_warp, cli_coords, cli_info, cli_list, cli_make, cli_distortion,
    cli_fit, cli_sheet, cli_batch, cli_split;

extern const cli_group cli_warp_groups[], cli_coords_groups[], cli_info_groups[], cli_list_groups[],
    cli_make_groups[], cli_distortion_groups[], cli_fit_groups[], cli_sheet_groups[],
    cli_batch_groups[], cli_split_groups[];

/* Every command has these too. */
extern const cli_group cli_general_group;

/* NULL if the command has no such option. `group` may be NULL. */
const cli_option *cli_option_find(const cli_command *command, const char *name,
                                  const cli_group **group);

/* Says why `name` is no option of the command, and what to use in its place. */
void cli_option_refuse(const cli_command *command, const char *name, tw_error *error);

int cli_operand_count(const cli_option *option);

#endif
