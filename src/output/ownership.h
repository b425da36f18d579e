/* Deciding which existing files a job may replace or remove. */
#ifndef TW_OUTPUT_OWNERSHIP_H
#define TW_OUTPUT_OWNERSHIP_H

#include "output/changes.h"
#include "output/options.h"

/* Whether `path` is one of `inputs`, or a folder that holds one. */
bool tw_is_input(CSLConstList inputs, const char *path);

/* Completes the changes: drops files that would stay the same, and adds the old destination's files
 * that the new one lacks. Fails if a change would touch an input or another dataset, or needs
 * -overwrite.
 *
 * `main_name` is the destination's name in `changes->folder`, or NULL if that folder is the
 * destination. `work_folder` gives room to try the changes out. */
bool tw_ownership_settle(tw_changes *changes, const tw_output_options *options,
                         const char *main_name, const char *work_folder, tw_error *error);

#endif
