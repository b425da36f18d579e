#include "base/watch.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <cpl_string.h>
#include <cpl_vsi.h>

#include "base/files.h"
#include "base/reading.h"
#include "base/strings.h"
#include "base/write_behind.h"

struct tw_watch {
    char *folder, *kept;
    bool is_private;
    atomic_int cause;
    char *failed_path;
    tw_watch *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static tw_watch *watches;

typedef struct {
    VSILFILE *file;
    char *path;
    bool is_link;     /* still open on the original, for reading only */
    bool is_kept;     /* see tw_watch_start_private */
    bool has_pending; /* stdio may hold bytes that are not written yet */
    bool has_failed;  /* a read did */
    tw_write_behind behind;
} watched_file;

/* The caller holds the lock. */
static const tw_watch *nearest_watch(const char *path)
{
    const tw_watch *nearest = NULL;
    for (const tw_watch *watch = watches; watch; watch = watch->next)
        if (tw_is_within(path, watch->folder) &&
            (!nearest || strlen(watch->folder) > strlen(nearest->folder)))
            nearest = watch;
    return nearest;
}

/* Drivers try paths and offsets that may be wrong, and expect these answers. */
static bool is_expected(int cause)
{
    static const int expected[] = {ENOENT,    EEXIST, EISDIR, ENOTDIR, ENOTEMPTY,    EINVAL, EBADF,
                                   EOVERFLOW, EACCES, EROFS,  ELOOP,   ENAMETOOLONG, ESPIPE};
    for (size_t i = 0; i < TW_COUNT(expected); i++)
        if (cause == expected[i])
            return true;
    return cause == 0;
}

static void record(const char *path, int cause)
{
    pthread_mutex_lock(&lock);
    const tw_watch *nearest = nearest_watch(path);
    for (tw_watch *watch = watches; nearest && watch; watch = watch->next)
        if (strcmp(watch->folder, nearest->folder) == 0 && !watch->failed_path) {
            watch->failed_path = CPLStrdup(path);
            atomic_store(&watch->cause, cause);
        }
    pthread_mutex_unlock(&lock);
    errno = cause;
}

/* For a call that may fail in the ordinary course of things. Returns `result`. */
static int check_attempt(const char *path, int result)
{
    if (result != 0 && !is_expected(errno))
        record(path, errno);
    return result;
}

/* For a call whose failure loses data. Returns `result`. */
static int check_output(const char *path, int result)
{
    if (result != 0)
        record(path, errno ? errno : EIO);
    return result;
}

static watched_file describe(const char *path)
{
    pthread_mutex_lock(&lock);
    const tw_watch *watch = nearest_watch(path);
    const bool is_private = watch && watch->is_private;
    const bool is_kept = watch && watch->kept && tw_is_within(path, watch->kept);
    pthread_mutex_unlock(&lock);
    return (watched_file){.is_link = is_private && tw_is_link(path), .is_kept = is_kept};
}

static int replace_link_by_copy(const char *path)
{
    char *copy = tw_format("%s.copy", path);
    const bool ok = tw_clone_file(path, copy) && rename(copy, path) == 0;
    const int result = check_output(path, ok ? 0 : -1);
    CPLFree(copy);
    return result;
}

static void *open_file(void *user, const char *path, const char *mode)
{
    (void)user;
    watched_file opened = describe(path);
    if (opened.is_link && *mode != 'r') {
        if (*mode == 'w' ? check_output(path, unlink(path)) : replace_link_by_copy(path))
            return NULL;
        opened.is_link = false;
    }
    errno = 0;
    opened.file = VSIFOpenL(path, opened.is_link ? "rb" : mode);
    if (check_attempt(path, opened.file ? 0 : -1) != 0)
        return NULL;
    opened.path = CPLStrdup(path);
    return memcpy(CPLMalloc(sizeof opened), &opened, sizeof opened);
}

static int flush_file(void *handle)
{
    watched_file *self = handle;
    if (!self->has_pending)
        return 0;
    self->has_pending = false;
    return check_output(self->path, VSIFFlushL(self->file));
}

static bool make_writable(watched_file *self)
{
    if (!self->is_link)
        return true;
    if (tw_is_link(self->path) && replace_link_by_copy(self->path) != 0)
        return false;
    VSILFILE *copy = VSIFOpenL(self->path, "r+b");
    if (check_output(self->path, copy ? 0 : -1) != 0)
        return false;
    const vsi_l_offset offset = VSIFTellL(self->file);
    VSIFCloseL(self->file);
    self->file = copy;
    self->is_link = false;
    return check_output(self->path, VSIFSeekL(copy, offset, SEEK_SET)) == 0;
}

static int descriptor_of(const watched_file *self)
{
    return (int)(intptr_t)VSIFGetNativeFileDescriptorL(self->file);
}

static size_t write_file(void *handle, const void *bytes, size_t size, size_t count)
{
    watched_file *self = handle;
    if (!make_writable(self))
        return 0;
    const size_t written = VSIFWriteL(bytes, size, count, self->file);
    if (size > 0 && written < count && errno != EBADF)
        check_output(self->path, -1);
    self->has_pending = true;
    const int cause =
        self->is_kept ? tw_write_behind_add(&self->behind, descriptor_of(self), size * written) : 0;
    if (cause != 0)
        record(self->path, cause);
    return written;
}

/* GDAL flushes before a read or a truncation too, but ignores the result. */
static size_t read_file(void *handle, void *bytes, size_t size, size_t count)
{
    watched_file *self = handle;
    flush_file(self);
    const size_t found = VSIFReadL(bytes, size, count, self->file);
    const int cause = size > 0 && found < count ? tw_short_read_cause(self->file) : 0;
    if (!is_expected(cause)) {
        record(self->path, cause);
        self->has_failed = true;
    }
    return found;
}

static int truncate_file(void *handle, vsi_l_offset size)
{
    watched_file *self = handle;
    if (!make_writable(self) || flush_file(self) != 0)
        return -1;
    return check_output(self->path, VSIFTruncateL(self->file, size));
}

static int seek_file(void *handle, vsi_l_offset offset, int whence)
{
    watched_file *self = handle;
    const int result = VSIFSeekL(self->file, offset, whence);
    return self->has_pending ? check_output(self->path, result) : check_attempt(self->path, result);
}

static vsi_l_offset tell_file(void *handle)
{
    return VSIFTellL(((watched_file *)handle)->file);
}

/* GDAL has no default for this in a plug-in, and GTIFF_DIRECT_IO reads through it. */
static int read_ranges(void *handle, int count, void **ranges, const vsi_l_offset *offsets,
                       const size_t *sizes)
{
    const vsi_l_offset before = tell_file(handle);
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = seek_file(handle, offsets[i], SEEK_SET) == 0 &&
             read_file(handle, ranges[i], 1, sizes[i]) == sizes[i];
    return seek_file(handle, before, SEEK_SET) == 0 && ok ? 0 : -1;
}

/* After a failure the answer is yes, or a driver that reads up to the end would never stop. */
static int is_at_end(void *handle)
{
    const watched_file *self = handle;
    return self->has_failed || VSIFEofL(self->file);
}

static int close_file(void *handle)
{
    watched_file *self = handle;
    const int flushed = flush_file(self);
    const int cause =
        self->is_kept ? tw_write_behind_finish(&self->behind, descriptor_of(self)) : 0;
    if (cause != 0)
        record(self->path, cause);
    const int closed = check_output(self->path, VSIFCloseL(self->file));
    CPLFree(self->path);
    CPLFree(self);
    return flushed != 0 ? flushed : closed;
}

static int stat_path(void *user, const char *path, VSIStatBufL *status, int flags)
{
    (void)user;
    return check_attempt(path, VSIStatExL(path, status, flags));
}

static int unlink_path(void *user, const char *path)
{
    (void)user;
    return check_attempt(path, unlink(path));
}

static int rename_path(void *user, const char *from, const char *to)
{
    (void)user;
    if (describe(from).is_link && replace_link_by_copy(from) != 0)
        return -1;
    return check_attempt(from, rename(from, to));
}

static int make_folder(void *user, const char *path, long mode)
{
    (void)user;
    return check_attempt(path, VSIMkdir(path, mode));
}

static int remove_folder(void *user, const char *path)
{
    (void)user;
    return check_attempt(path, rmdir(path));
}

static char **list_folder(void *user, const char *path, int most)
{
    (void)user;
    return VSIReadDirEx(path, most);
}

static void install_handlers(void)
{
    VSIFilesystemPluginCallbacksStruct *calls = VSIAllocFilesystemPluginCallbacksStruct();
    calls->stat = stat_path;
    calls->unlink = unlink_path;
    calls->rename = rename_path;
    calls->mkdir = make_folder;
    calls->rmdir = remove_folder;
    calls->read_dir = list_folder;
    calls->open = open_file;
    calls->tell = tell_file;
    calls->seek = seek_file;
    calls->read = read_file;
    calls->read_multi_range = read_ranges;
    calls->eof = is_at_end;
    calls->write = write_file;
    calls->flush = flush_file;
    calls->truncate = truncate_file;
    calls->close = close_file;
    VSIInstallPluginHandler(TW_WATCH_PREFIX, calls);
    VSIInstallPluginHandler(TW_WATCH_VIRTUAL_PREFIX, calls);
    VSIFreeFilesystemPluginCallbacksStruct(calls);
}

static tw_watch *start(const char *folder, const char *kept, bool is_private)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_handlers);
    tw_watch *watch = CPLCalloc(1, sizeof *watch);
    watch->folder = CPLStrdup(folder);
    watch->kept = kept ? CPLStrdup(kept) : NULL;
    watch->is_private = is_private;
    atomic_init(&watch->cause, 0);
    pthread_mutex_lock(&lock);
    watch->next = watches;
    watches = watch;
    pthread_mutex_unlock(&lock);
    return watch;
}

tw_watch *tw_watch_start(const char *folder)
{
    return start(folder, NULL, false);
}

tw_watch *tw_watch_start_private(const char *folder, const char *kept)
{
    return start(folder, kept, true);
}

int tw_watch_cause(const tw_watch *watch)
{
    return watch ? atomic_load(&watch->cause) : 0;
}

int tw_watch_find_failure(CSLConstList files, const char **failed)
{
    int cause = 0;
    pthread_mutex_lock(&lock);
    for (const tw_watch *watch = watches; watch; watch = watch->next)
        for (CSLConstList file = files; watch->failed_path && file && *file; file++)
            if (tw_same_file(*file, watch->failed_path)) {
                cause = atomic_load(&watch->cause);
                *failed = *file;
            }
    pthread_mutex_unlock(&lock);
    return cause;
}

void tw_watch_stop(tw_watch *watch)
{
    if (!watch)
        return;
    pthread_mutex_lock(&lock);
    tw_watch **link = &watches;
    while (*link != watch)
        link = &(*link)->next;
    *link = watch->next;
    pthread_mutex_unlock(&lock);
    CPLFree(watch->folder);
    CPLFree(watch->kept);
    CPLFree(watch->failed_path);
    CPLFree(watch);
}

const char *tw_unwatched(const char *path)
{
    if (STARTS_WITH(path, TW_WATCH_PREFIX "/"))
        return path + strlen(TW_WATCH_PREFIX);
    return STARTS_WITH(path, TW_WATCH_VIRTUAL_PREFIX "/") ? path + strlen(TW_WATCH_VIRTUAL_PREFIX)
                                                          : path;
}
