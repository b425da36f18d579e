/* The datasets whose names are like those of a job's files, and the files that each one reads.
 *
 * GDAL is asked in a trial folder of links to those files. There a driver can do no harm, and the
 * job's changes can be tried out before they are made. */
#ifndef TW_OUTPUT_NEIGHBOURS_H
#define TW_OUTPUT_NEIGHBOURS_H

#include "base/watch.h"
#include "output/changes.h"
#include "output/dataset_files.h"

/* Start from {0}. */
typedef struct {
    char **names;  /* the existing files that share a stem with one of the job's */
    char *trial;   /* NULL for a virtual folder, which is read as it is */
    char *visible; /* where GDAL looks */
    tw_watch *watch;
} tw_neighbours;

/* Whether a file `name` could belong to a dataset of one of the names in `names`, or one of those
 * to it. */
bool tw_is_neighbour(const char *name, CSLConstList names);

/* `names` are the job's files in `folder`. Close the neighbours also after a failure. */
bool tw_neighbours_open(tw_neighbours *neighbours, const char *folder, CSLConstList names,
                        const char *work_folder, tw_error *error);

/* As tw_dataset_files_find, with bare names in place of paths. */
tw_dataset_files tw_neighbours_describe(const tw_neighbours *neighbours, const char *name);

/* Makes the changes in the trial folder, if there is one. */
bool tw_neighbours_try(const tw_neighbours *neighbours, const tw_changes *changes, tw_error *error);

/* Fails if a file could not be read, so that the descriptions cannot be trusted. */
bool tw_neighbours_verify(const tw_neighbours *neighbours, tw_error *error);

void tw_neighbours_close(tw_neighbours *neighbours);

#endif
