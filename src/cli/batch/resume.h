/* Records of what a batch has made. Each job has a file of its own, in a hidden folder beside its
 * destination, so that shards need no coordination. */
#ifndef TW_CLI_BATCH_RESUME_H
#define TW_CLI_BATCH_RESUME_H

#include <jansson.h>

#include "cli/job.h"

typedef enum {
    CLI_UNRECORDED, /* no batch wrote the destination, so it is not ours to replace */
    CLI_STALE,
    CLI_UP_TO_DATE
} cli_freshness;

typedef struct {
    const cli_request *request;
    char *path;
    json_t *content;
    bool inputs_known; /* they are all files, whose changes show */
    bool existed;
} cli_record;

/* As cli_json_text, without passwords. */
json_t *cli_json_redacted(const char *text);

/* Notes the job's arguments and the present state of its inputs, and compares them with the last
 * record. */
cli_freshness cli_record_open(cli_record *record, const cli_request *request);

/* Claims the destination, so that a kill just after it appears leaves it replaceable. */
void cli_record_begin(const cli_record *record);

/* `done` says whether the job succeeded. */
void cli_record_end(cli_record *record, bool done);
void cli_record_close(cli_record *record);

#endif
