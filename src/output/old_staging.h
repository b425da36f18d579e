/* Writing a destination so that it appears whole or not at all: in a hidden folder beside it, from
 * which the files are renamed at the end. */
#ifndef TW_OUTPUT_OLD_STAGING_H
#define TW_OUTPUT_OLD_STAGING_H

#include "base/status.h"

/* Start from {0}. */
typedef struct {
    char *destination;
    char *folder;  /* private: for scratch files too */
    char *staged;  /* the file to write; whatever is beside it goes along */
    bool streamed; /* the destination is a stream or a virtual file, so it gets a copy */
    int lock;
} tw_output;

/* Fails if the destination exists and may not be replaced. */
bool tw_output_check(const char *destination, bool overwrite, tw_error *error);

/* Also clears away what a killed job left for the same destination. */
bool tw_output_begin(tw_output *output, const char *destination, bool overwrite, tw_error *error);

/* Copies the present destination and its sidecars in, to be changed. */
bool tw_output_copy_existing(const tw_output *output, tw_error *error);

/* Moves the files into place, and removes the old destination's sidecars. */
bool tw_output_commit(tw_output *output, tw_error *error);

/* Removes whatever has not been committed. */
void tw_output_end(tw_output *output);

#endif
