/* The dataset that vectors are written to. Nothing that is done to it shows until it is committed:
 * it is a new staged one, a staged copy, or the destination itself inside a transaction. */
#ifndef TW_OUTPUT_DESTINATION_H
#define TW_OUTPUT_DESTINATION_H

#include "output/sqlite.h"
#include "output/staging.h"

/* Start from {0}, and do not move it while it is open. */
typedef struct {
    GDALDatasetH dataset;
    GDALDriverH driver; /* that of an existing dataset may not be the one asked for */
    bool existed;       /* the dataset has the destination's layers */
    bool holds_one_layer;
    bool in_transaction; /* then start and commit no other; savepoints are allowed */
    tw_staging staging;  /* `staged` is NULL in place and in a database */

    const char *name;
    tw_sqlite_guard guard;
} tw_destination;

/* With `overwrite`, a container of layers (GeoPackage, SQLite, FileGDB, a workbook, KML, a zip or
 * folder of files, a database) is opened as with `update`, for the caller to delete the layers that
 * it replaces. Any other file starts anew.
 *
 * `options->driver` may be NULL for a database, or with `update` for a file that exists. Close the
 * destination also after a failure. */
bool tw_destination_open(tw_destination *destination, const tw_output_options *options,
                         CSLConstList creation_options, CSLConstList open_options, tw_error *error);

/* Fails, naming the system's cause, if any I/O has failed so far. Cheap enough for every feature.
 */
bool tw_destination_verify(tw_destination *destination, tw_error *error);

/* Closes a staged dataset, so that the caller can add or change files beside `staging.staged`. Does
 * nothing in place. */
bool tw_destination_finish(tw_destination *destination, tw_error *error);

/* Finishes, and makes all the changes at once. */
bool tw_destination_commit(tw_destination *destination, tw_error *error);

/* Undoes whatever was not committed. Give it the error of a job that failed, which it improves as
 * tw_staging_explain does; otherwise NULL. */
void tw_destination_close(tw_destination *destination, tw_error *failure);

#endif
