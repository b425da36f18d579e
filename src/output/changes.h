/* The files that a job writes and removes in one folder, and making those changes all or not at
 * all. */
#ifndef TW_OUTPUT_CHANGES_H
#define TW_OUTPUT_CHANGES_H

#include "base/status.h"

typedef struct {
    const char *staged_folder; /* holds the new files */
    const char *folder;        /* gets them; "" is the current one */
    char **written, **removed; /* paths from those folders, of files or of whole folders */
    bool may_replace;          /* otherwise a name that is taken by now is an error */
    bool follows_links;        /* otherwise a link is replaced, and not what it leads to */
} tw_changes;

/* Syncs the new files, renames them into a local folder in the order of `written`, and syncs that.
 * They get the modes of the files that they replace. Those are kept in `work_folder`, and put back
 * if any step fails. */
bool tw_changes_apply(const tw_changes *changes, const char *work_folder, tw_error *error);

/* Undoes the changes of a job that was killed between two renames, if its work folder shows that.
 */
bool tw_changes_recover(const char *work_folder, tw_error *error);

void tw_changes_free(tw_changes *changes);

#endif
