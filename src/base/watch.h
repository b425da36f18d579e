/* Seeing the failed reads, writes and closes that GDAL's drivers do not report.
 *
 * A watched path is an absolute one behind the prefix "/./././.". That is still a true path, so a
 * library that opens files by itself can use it. GDAL's own I/O finds a handler for the prefix,
 * which passes each call on and notes its failure. */
#ifndef TW_BASE_WATCH_H
#define TW_BASE_WATCH_H

#include <stdbool.h>

#include <cpl_port.h>

#define TW_WATCH_PREFIX "/./././."

/* GDAL sends SQLite's I/O through a handler only if the path starts with "/vsi". */
#define TW_WATCH_VIRTUAL_PREFIX "/vsitriwarp"

typedef struct tw_watch tw_watch;

/* Watches every file under `folder`, an absolute path. A failure counts against the watches on the
 * nearest folder above the file. */
tw_watch *tw_watch_start(const char *folder);

/* The same for a folder of our own, where a symbolic link stands for a copy: it is replaced by one
 * when it is first written to. Files under `kept` will be synced, so they start for the disk as
 * they grow; it may be NULL. */
tw_watch *tw_watch_start_private(const char *folder, const char *kept);

/* The errno of the first failure, or 0. Costs one atomic load. Accepts NULL. */
int tw_watch_cause(const tw_watch *watch);

/* The same for whichever watch has seen one of `files` fail, which `*failed` is then set to. */
int tw_watch_find_failure(CSLConstList files, const char **failed);

/* Accepts NULL. */
void tw_watch_stop(tw_watch *watch);

/* `path` without its prefix, if it has one. */
const char *tw_unwatched(const char *path);

#endif
