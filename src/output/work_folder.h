/* The hidden folder in which one job writes one destination. */
#ifndef TW_OUTPUT_WORK_FOLDER_H
#define TW_OUTPUT_WORK_FOLDER_H

#include "base/status.h"

/* Start from {0}. */
typedef struct {
    char *path; /* absolute */
    bool is_locked;
    int lock;
} tw_work_folder;

/* Makes the folder beside a local destination, or inside one that is a folder, so that files can be
 * renamed into place. Clears away what a killed job left there, and fails if a live one has it. */
bool tw_work_folder_claim(tw_work_folder *folder, const char *destination, tw_error *error);

/* Makes it among the temporary files instead. */
bool tw_work_folder_create_scratch(tw_work_folder *folder, tw_error *error);

/* Removes it, with all that is in it. */
void tw_work_folder_remove(tw_work_folder *folder);

#endif
