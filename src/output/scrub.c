#include "output/scrub.h"

#include <errno.h>
#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/files.h"
#include "base/strings.h"
#include "base/watch.h"

enum {
    LARGEST_HEADER = 1 << 20 /* bytes; a larger text file is data */
};

static size_t common_length(const char *bytes, size_t size, const char *text)
{
    size_t length = 0;
    while (length < size && text[length] && bytes[length] == text[length])
        length++;
    return length;
}

/* Returns the new size. */
static size_t cut_out(char *text, size_t size, const char *prefix)
{
    const size_t length = strlen(prefix);
    for (char *at = text; (at = memmem(at, size - (size_t)(at - text), prefix, length)) != NULL;) {
        size -= length;
        memmove(at, at + length, size - (size_t)(at - text));
    }
    return size;
}

/* Offsets must hold, so the folder becomes ".///". A field may have cut the path short. */
static bool blank_out(char *bytes, size_t size, const char *prefix)
{
    const size_t mark = strlen(TW_WATCH_PREFIX);
    bool found = false;
    for (char *at = bytes; (at = memmem(at, size - (size_t)(at - bytes), prefix, mark)) != NULL;) {
        memset(at, '/', common_length(at, size - (size_t)(at - bytes), prefix));
        *at = '.';
        found = true;
    }
    return found;
}

/* Scrubs `size` bytes from `offset`. Errors are left for the watch to see. */
static void scrub_part(VSILFILE *file, vsi_l_offset offset, size_t size, const char *prefix,
                       bool is_binary)
{
    char *bytes = CPLMalloc(size + 1);
    VSIFSeekL(file, offset, SEEK_SET);
    size = VSIFReadL(bytes, 1, size, file);
    const size_t kept = is_binary || memchr(bytes, 0, size) ? size : cut_out(bytes, size, prefix);
    if (kept < size || (is_binary && blank_out(bytes, size, prefix))) {
        VSIFSeekL(file, offset, SEEK_SET);
        VSIFWriteL(bytes, 1, kept, file);
    }
    if (kept < size)
        VSIFTruncateL(file, kept);
    CPLFree(bytes);
}

static bool scrub_file(const char *path, const char *prefix, bool is_binary, tw_error *error)
{
    VSIStatBufL status;
    if (tw_is_link(tw_unwatched(path)) || VSIStatL(path, &status) != 0 ||
        !VSI_ISREG(status.st_mode) || (status.st_size > LARGEST_HEADER && !is_binary))
        return true;
    VSILFILE *file = VSIFOpenL(path, "r+b");
    if (!file)
        return tw_fail(error, TW_ERROR_OUTPUT, "cannot read %s: %s", path, strerror(errno));
    const bool is_large = status.st_size > LARGEST_HEADER;
    scrub_part(file, 0, is_large ? LARGEST_HEADER : (size_t)status.st_size, prefix, is_binary);
    if (is_large)
        scrub_part(file, (vsi_l_offset)status.st_size - LARGEST_HEADER, LARGEST_HEADER, prefix,
                   true);
    VSIFCloseL(file);
    return true;
}

bool tw_scrub_folder_name(const char *folder, GDALDriverH driver, tw_error *error)
{
    /* These two have the path near the start or the end, and no checksum. */
    const bool is_binary = tw_driver_is(driver, "PCIDSK HDF4Image");
    char *prefix = tw_format("%s/", folder);
    char **names = NULL;
    bool ok = tw_list_folder(tw_unwatched(folder), &names, error);
    for (char **name = names; ok && *name; name++) {
        char *path = tw_join_path(folder, *name);
        ok = scrub_file(path, prefix, is_binary, error);
        CPLFree(path);
    }
    CSLDestroy(names);
    CPLFree(prefix);
    return ok;
}
