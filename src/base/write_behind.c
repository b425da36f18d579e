#include "base/write_behind.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* Bytes between requests: few calls, and little left to wait for at the end. */
static const size_t REQUEST_BYTES = (size_t)8 << 20;

static void start_writing_out(tw_write_behind *behind, int descriptor)
{
#ifdef __linux__
    if (behind->unsent > 0)
        sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
#else
    (void)descriptor;
#endif
    behind->unsent = 0;
}

/* Writing out only fills the disk's own cache, and a virtual disk's is as large as its host's. */
static void *empty_disk_cache(void *argument)
{
    tw_write_behind *behind = argument;
    /* Some file systems have nothing to sync, and say so. */
    if (fdatasync(behind->descriptor) != 0 && errno != EINVAL && errno != ENOTSUP)
        behind->cause = errno;
    atomic_store(&behind->is_syncing, false);
    return NULL;
}

static int join(tw_write_behind *behind)
{
    if (behind->has_thread)
        pthread_join(behind->thread, NULL);
    behind->has_thread = false;
    return behind->cause;
}

int tw_write_behind_add(tw_write_behind *behind, int descriptor, size_t bytes)
{
    behind->unsent += bytes;
    if (behind->unsent < REQUEST_BYTES)
        return 0;
    start_writing_out(behind, descriptor);
    if (atomic_load(&behind->is_syncing))
        return 0;
    const int cause = join(behind);
    behind->descriptor = descriptor;
    atomic_store(&behind->is_syncing, true);
    /* If the system refuses a thread, the final sync does all the work. */
    behind->has_thread = pthread_create(&behind->thread, NULL, empty_disk_cache, behind) == 0;
    return cause;
}

int tw_write_behind_finish(tw_write_behind *behind, int descriptor)
{
    start_writing_out(behind, descriptor);
    return join(behind);
}
