/* Writing a destination so that it appears whole or not at all: in a hidden folder beside it, from
 * which the files are renamed at the end. */
#ifndef TW_OUTPUT_STAGING_H
#define TW_OUTPUT_STAGING_H

#include "base/watch.h"
#include "output/mirror.h"
#include "output/options.h"
#include "output/work_folder.h"

/* Start from {0}. Both paths are watched: see base/watch.h. They are true paths too, except that
 * `staged` is for GDAL alone when the format is one of SQLite's. */
typedef struct tw_staging {
    char *staged; /* the file to write; whatever is beside it goes along */
    char *folder; /* for scratch files */

    tw_output_options options;
    char *destination; /* the path that is written */
    tw_work_folder work;
    tw_watch *watch;
    tw_mirror mirror;
    struct tw_staging *archive; /* for a destination inside one */
} tw_staging;

/* Fails if the destination is an input, or exists and may be neither replaced nor updated. */
bool tw_staging_check(const tw_output_options *options, tw_error *error);

/* Makes that check, and clears away what a killed job left for the same destination. With `update`,
 * `staged` starts as a copy of the destination. Close the staging also after a failure. */
bool tw_staging_open(tw_staging *staging, const tw_output_options *options, tw_error *error);

/* Throws away the copy that `update` made, to write the destination anew. */
bool tw_staging_restart(tw_staging *staging, tw_error *error);

/* Fails, naming the system's cause, if any read, write or close of a staged or scratch file has.
 * Cheap enough for every feature or tile, on any thread. */
bool tw_staging_verify(const tw_staging *staging, tw_error *error);

/* Improves the error of a job that has failed: gives the system's cause if there is one, and puts
 * the destination's path in place of the staged one. */
void tw_staging_explain(const tw_staging *staging, tw_error *error);

/* Checks that the job owns every file that it would touch, and then puts its files in place. They
 * must all be closed. */
bool tw_staging_commit(tw_staging *staging, tw_error *error);

/* Removes whatever has not been committed. */
void tw_staging_close(tw_staging *staging);

#endif
