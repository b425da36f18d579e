#include "output/sqlite.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include <cpl_string.h>
#include <sqlite3.h>

#include "base/files.h"
#include "base/reading.h"
#include "base/strings.h"
#include "base/watch.h"

/* Offsets in the header, from "Database File Format" in SQLite's documentation. */
enum {
    PAGE_SIZE_AT = 16,
    WRITE_VERSION_AT = 18,
    CHANGE_COUNTER_AT = 24,
    PAGE_COUNT_AT = 28,
    COUNT_VALID_FOR_AT = 92,
    HEADER_BYTES = 100
};

static uint64_t big_endian(const unsigned char *bytes, size_t count)
{
    uint64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value << 8 | bytes[i];
    return value;
}

static bool has_log(const char *path)
{
    VSIStatBufL status;
    return VSIStatL(CPLSPrintf("%s-journal", path), &status) == 0 ||
           VSIStatL(CPLSPrintf("%s-wal", path), &status) == 0;
}

static bool is_cut_short(const char *path, const unsigned char *bytes, uint64_t size)
{
    const uint64_t coded_size = big_endian(bytes + PAGE_SIZE_AT, 2);
    const uint64_t page_size = coded_size == 1 ? 65536 : coded_size;
    const bool has_count = memcmp(bytes + CHANGE_COUNTER_AT, bytes + COUNT_VALID_FOR_AT, 4) == 0;
    return has_count && size < page_size * big_endian(bytes + PAGE_COUNT_AT, 4) && !has_log(path);
}

bool tw_sqlite_read_header(const char *path, tw_sqlite_header *header, tw_error *error)
{
    *header = (tw_sqlite_header){0};
    VSIStatBufL status;
    bool ok = VSIStatL(path, &status) == 0;
    if (ok && (!VSI_ISREG(status.st_mode) || status.st_size < HEADER_BYTES))
        return true;
    unsigned char bytes[HEADER_BYTES];
    VSILFILE *file = ok ? VSIFOpenL(path, "rb") : NULL;
    ok = file && VSIFReadL(bytes, sizeof bytes, 1, file) == 1;
    const int cause = file && !ok ? tw_short_read_cause(file) : errno;
    if (file)
        VSIFCloseL(file);
    if (!ok)
        return tw_fail(error, TW_ERROR_OUTPUT, "cannot read %s: %s", path, strerror(cause));
    header->is_database = memcmp(bytes, "SQLite format 3", sizeof "SQLite format 3") == 0 &&
                          !is_cut_short(path, bytes, (uint64_t)status.st_size);
    header->uses_wal = header->is_database && bytes[WRITE_VERSION_AT] == 2;
    return true;
}

static bool is_disk_fault(int cause)
{
    return cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO;
}

static void CPL_STDCALL note_disk_fault(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)level, (void)number, (void)message;
    int *cause = CPLGetErrorHandlerUserData();
    if (*cause == 0 && is_disk_fault(errno))
        *cause = errno;
}

/* SQLite calls a file that it could not read "malformed", and GDAL goes on after some errors. */
GDALDatasetH tw_sqlite_open(const char *path, CSLConstList open_options, tw_error *error)
{
    char *absolute = tw_absolute_path(path);
    char *watched = tw_format(TW_WATCH_PREFIX "%s", absolute);
    tw_watch *watch = tw_watch_start(absolute);
    int cause = 0;
    CPLErrorReset();
    CPLPushErrorHandlerEx(note_disk_fault, &cause);
    errno = 0;
    GDALDatasetH dataset =
        GDALOpenEx(watched, GDAL_OF_VECTOR | GDAL_OF_UPDATE | GDAL_OF_VERBOSE_ERROR, NULL,
                   (const char *const *)open_options, NULL);
    if (cause == 0)
        cause = is_disk_fault(errno) ? errno : tw_watch_cause(watch);
    tw_watch_stop(watch);
    CPLFree(watched);
    CPLFree(absolute);
    if (cause != 0)
        tw_error_set(error, TW_ERROR_OUTPUT, "cannot update %s: %s", path, strerror(cause));
    else if (!dataset)
        tw_error_set_gdal(error, TW_ERROR_OUTPUT, "cannot update %s", path);
    if (dataset && cause != 0)
        GDALClose(dataset);
    CPLPopErrorHandler();
    return cause == 0 ? dataset : NULL;
}

/* A result other than 0 turns the commit into a rollback. */
static int on_commit(void *user)
{
    const tw_sqlite_guard *guard = user;
    return !guard->may_commit || guard->has_failed;
}

static void on_rollback(void *user)
{
    tw_sqlite_guard *guard = user;
    if (!guard->has_failed && is_disk_fault(errno))
        guard->cause = errno;
    guard->has_failed = true;
}

bool tw_sqlite_guard_start(tw_sqlite_guard *guard, GDALDatasetH dataset, const char *name,
                           tw_error *error)
{
    guard->database = GDALGetInternalHandle(dataset, "SQLITE_HANDLE");
    if (!guard->database)
        return true;
    /* Zeroing the pages of a replaced layer would cost as much as writing it. */
    const int result = sqlite3_exec(
        guard->database, "COMMIT; PRAGMA secure_delete = FAST; BEGIN IMMEDIATE", NULL, NULL, NULL);
    sqlite3_commit_hook(guard->database, on_commit, guard);
    sqlite3_rollback_hook(guard->database, on_rollback, guard);
    if (result == SQLITE_BUSY)
        return tw_fail(error, TW_ERROR_OUTPUT, "another job is writing %s", name);
    return tw_sqlite_guard_verify(guard, name, error) &&
           (result == SQLITE_OK ||
            tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", name, sqlite3_errstr(result)));
}

bool tw_sqlite_guard_verify(tw_sqlite_guard *guard, const char *name, tw_error *error)
{
    if (!guard->database)
        return true;
    const int code = sqlite3_errcode(guard->database) & 0xff;
    guard->has_failed |= code == SQLITE_FULL || code == SQLITE_IOERR || code == SQLITE_CORRUPT ||
                         code == SQLITE_READONLY || code == SQLITE_CANTOPEN || code == SQLITE_NOMEM;
    if (!guard->has_failed)
        return true;
    if (guard->cause == 0)
        sqlite3_file_control(guard->database, "main", SQLITE_FCNTL_LAST_ERRNO, &guard->cause);
    if (guard->cause == 0)
        guard->cause = code == SQLITE_FULL ? ENOSPC : sqlite3_system_errno(guard->database);
    return guard->cause != 0
               ? tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", name,
                         strerror(guard->cause))
               : tw_fail_gdal(error, TW_ERROR_OUTPUT, "SQLite undid the changes to %s", name);
}
