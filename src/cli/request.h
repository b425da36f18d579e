/* A command line, after parsing. */
#ifndef TW_CLI_REQUEST_H
#define TW_CLI_REQUEST_H

#include "cli/analysis.h"
#include "sheet/sheet.h"

typedef struct cli_command cli_command;

/* Zero is each option's default, and lists are GDAL's, ending in NULL. */
typedef struct {
    tw_job job; /* first, so that the rows of the library's options fit a request too */
    const cli_command *command;
    char **operands;
    bool help, version, quiet, json, shows_progress;

    struct {
        bool inverse;
        tw_numbers decimals;
    } coords;
    struct {
        tw_numbers step, circle;
    } make;
    cli_analysis_options analysis;
    tw_sheet_options sheet;
    tw_sheet_layer next_layer;
    struct {
        const char *outdir, *shard;
        bool resume;
        tw_numbers memory, tile;
    } batch;
} cli_request;

/* `words` are the arguments without the program's name. Free the request also after a failure. */
bool cli_request_parse(cli_request *request, CSLConstList words, tw_error *error);
void cli_request_free(cli_request *request);

/* The last -t_srs. NULL, with a message, if there is none. */
const char *cli_request_definition(const cli_request *request, tw_error *error);

/* Opens a target within any -radius, and passes its warning on. */
bool cli_target_open(const cli_request *request, const char *definition, tw_target *target,
                     tw_error *error);

/* The same for the last -t_srs. */
bool cli_request_target(const cli_request *request, tw_target *target, tw_error *error);

/* Sets GDAL's options from --config. Returns the old ones, for CPLSetConfigOptions. */
char **cli_request_configure(const cli_request *request);

/* The region of -bbox or -region; it stays empty if there is neither. */
bool cli_request_region(const cli_request *request, tw_paths *region, tw_error *error);

#endif
