/* Sending a large file to the disk while it is still being written, so that the sync before a
 * commit has little left to wait for. */
#ifndef TW_BASE_WRITE_BEHIND_H
#define TW_BASE_WRITE_BEHIND_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Start from {0}, and do not move it afterwards. */
typedef struct {
    size_t unsent; /* bytes */
    bool has_thread;
    pthread_t thread;
    atomic_bool is_syncing;
    int descriptor, cause;
} tw_write_behind;

/* Call it after each write. Both return 0, or the errno of a sync that failed, which a later sync
 * would not report again. */
int tw_write_behind_add(tw_write_behind *behind, int descriptor, size_t bytes);

/* Call it before the descriptor is closed. */
int tw_write_behind_finish(tw_write_behind *behind, int descriptor);

#endif
