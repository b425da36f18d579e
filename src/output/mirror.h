/* A copy of a dataset to update, in which a file is a mere link until it is written to. */
#ifndef TW_OUTPUT_MIRROR_H
#define TW_OUTPUT_MIRROR_H

#include <cpl_vsi.h>

#include "output/changes.h"

/* Start from {0}. */
typedef struct {
    char **names; /* what was mirrored, by its path from the folder */
    size_t count;
    char *main_path; /* NULL for a folder */
    VSIStatBufL main_status;
} tw_mirror;

/* Mirrors a file and those that share its stem into the folder `copy`, which a private watch must
 * cover. The file itself is truly copied, since some libraries write to it without GDAL. */
bool tw_mirror_file(tw_mirror *mirror, const char *path, const char *copy, tw_error *error);

/* Mirrors the files of a folder, and with `deep` its folders too, as the new folder `copy`. */
bool tw_mirror_folder(tw_mirror *mirror, const char *folder, const char *copy, bool deep,
                      tw_error *error);

/* Lists what has been written to `changes->staged_folder`, and removed from it, since it was
 * mirrored. With an empty mirror, that is all it holds. Fails if the original has changed. */
bool tw_mirror_find_changes(const tw_mirror *mirror, tw_changes *changes, tw_error *error);

void tw_mirror_free(tw_mirror *mirror);

#endif
