/* What the program says about itself. */
#ifndef TW_CLI_HELP_H
#define TW_CLI_HELP_H

#include "cli/options.h"

void cli_print_usage(void);
void cli_print_help(const cli_command *command);
bool cli_print_version(tw_error *error);

/* Prints `text` from `column` on, in lines of at most 80 that start at `indent`. */
void cli_print_wrapped(const char *text, int column, int indent);

#endif
