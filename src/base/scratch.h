/* Temporary folders, and removing them when the process is about to die. */
#ifndef TW_BASE_SCRATCH_H
#define TW_BASE_SCRATCH_H

#include "base/status.h"

/* A new private folder under CPL_TMPDIR, TMPDIR or /tmp, by its absolute path, for CPLFree. */
char *tw_scratch_create(tw_error *error);

/* Counts a folder that was made elsewhere among the temporary ones. */
void tw_scratch_adopt(const char *folder);

/* Removes a file, or a folder with all that is in it, without following links. Accepts NULL. */
void tw_remove_tree(const char *path);

/* Between these two a destination is half changed, so tw_outputs_abandon waits. */
void tw_commit_enter(void);
void tw_commit_leave(void);

/* For a process that will now exit while jobs still run. Waits for any commit in progress, keeps
 * others from ever starting, and removes the temporary folders. */
void tw_outputs_abandon(void);

#endif
