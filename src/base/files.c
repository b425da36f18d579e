#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/fs.h>
#include <sys/ioctl.h>
#endif

#include <cpl_string.h>

#include "base/array.h"
#include "base/reading.h"
#include "base/strings.h"

enum {
    BLOCK_BYTES = 1 << 16
};

const char *tw_extension(const char *path)
{
    const char *dot = strrchr(CPLGetFilename(path), '.');
    return dot ? dot + 1 : path + strlen(path);
}

char *tw_with_extension(const char *path, const char *extension)
{
    const char *old = tw_extension(path);
    char *stem = CPLStrdup(path);
    if (old > path && old[-1] == '.')
        stem[old - path - 1] = '\0';
    char *renamed = tw_format("%s.%s", stem, extension);
    CPLFree(stem);
    return renamed;
}

char *tw_join_path(const char *folder, const char *name)
{
    const bool needs_slash = *folder && folder[strlen(folder) - 1] != '/';
    return tw_format("%s%s%s", folder, needs_slash ? "/" : "", name);
}

char *tw_folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    if (!slash)
        return CPLStrdup("");
    return slash == path ? CPLStrdup("/") : tw_format("%.*s", (int)(slash - path), path);
}

char *tw_absolute_path(const char *path)
{
    char *real = realpath(*path ? path : ".", NULL);
    char *current = real || *path == '/' ? NULL : realpath(".", NULL);
    char *absolute = real ? CPLStrdup(real) : tw_join_path(current ? current : "", path);
    free(current);
    free(real);
    return absolute;
}

bool tw_is_within(const char *path, const char *folder)
{
    const size_t length = strlen(folder);
    return length > 0 && strncmp(path, folder, length) == 0 &&
           (path[length] == '/' || path[length] == '\0' || folder[length - 1] == '/');
}

char *tw_find_sidecar(const char *path, const char *extension)
{
    char *sidecar = tw_with_extension(path, extension);
    if (tw_path_exists(sidecar))
        return sidecar;
    for (char *at = sidecar + strlen(sidecar) - strlen(extension); *at; at++)
        *at = (char)(*at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at);
    if (tw_path_exists(sidecar))
        return sidecar;
    CPLFree(sidecar);
    return NULL;
}

bool tw_path_exists(const char *path)
{
    VSIStatBufL status;
    return VSIStatExL(path, &status, VSI_STAT_EXISTS_FLAG) == 0;
}

bool tw_is_folder(const char *path)
{
    VSIStatBufL status;
    return VSIStatExL(path, &status, VSI_STAT_NATURE_FLAG) == 0 && VSI_ISDIR(status.st_mode);
}

bool tw_is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool tw_name_is_taken(const char *path)
{
    return tw_path_exists(path) || tw_is_link(path);
}

bool tw_is_virtual(const char *path)
{
    if (!STARTS_WITH(path, "/vsi"))
        return false;
    char **prefixes = VSIGetFileSystemsPrefixes();
    bool is_virtual = false;
    for (char **prefix = prefixes; prefix && *prefix; prefix++)
        is_virtual |= STARTS_WITH(path, *prefix) || EQUAL(CPLSPrintf("%.99s/", path), *prefix);
    CSLDestroy(prefixes);
    return is_virtual;
}

bool tw_make_folder(const char *path, tw_error *error)
{
    char *above = CPLStrdup(path);
    for (char *slash = above; *slash && (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        VSIMkdir(above, 0777);
        *slash = '/';
    }
    CPLFree(above);
    const int cause = VSIMkdir(path, 0777) == 0 ? 0 : errno;
    return tw_is_folder(path) ||
           tw_fail(error, TW_ERROR_OUTPUT, "cannot make the folder %s: %s", path, strerror(cause));
}

bool tw_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool tw_same_bytes(const char *a, const char *b)
{
    VSIStatBufL first, second;
    if (VSIStatL(a, &first) != 0 || VSIStatL(b, &second) != 0 || !VSI_ISREG(first.st_mode) ||
        !VSI_ISREG(second.st_mode) || first.st_size != second.st_size)
        return false;
    VSILFILE *files[2] = {VSIFOpenL(a, "rb"), VSIFOpenL(b, "rb")};
    char blocks[2][BLOCK_BYTES / 2];
    bool same = files[0] && files[1];
    for (size_t left = (size_t)first.st_size; same && left > 0;) {
        const size_t size = tw_min_size(left, sizeof blocks[0]);
        same = VSIFReadL(blocks[0], 1, size, files[0]) == size &&
               VSIFReadL(blocks[1], 1, size, files[1]) == size &&
               memcmp(blocks[0], blocks[1], size) == 0;
        left -= size;
    }
    for (size_t i = 0; i < TW_COUNT(files); i++)
        if (files[i])
            VSIFCloseL(files[i]);
    return same;
}

bool tw_is_standard_stream(const char *path)
{
    return strcmp(path, "-") == 0 || STARTS_WITH(path, "/vsistdin") ||
           STARTS_WITH(path, "/vsistdout");
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

typedef struct {
    char **names;
    size_t count;
} name_list;

static void add_name(name_list *list, const char *name)
{
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        return;
    list->names = tw_grow(list->names, list->count, sizeof *list->names);
    list->names[list->count++] = CPLStrdup(name);
}

/* VSIReadDir takes an error for the end of the list. Returns the errno of a failure, or 0. */
static int read_local_folder(const char *folder, name_list *list)
{
    DIR *stream = opendir(*folder ? folder : ".");
    if (!stream)
        return errno;
    errno = 0;
    for (const struct dirent *entry; (entry = readdir(stream)) != NULL; errno = 0)
        add_name(list, entry->d_name);
    const int cause = errno;
    closedir(stream);
    return cause;
}

bool tw_list_folder(const char *folder, char ***names, tw_error *error)
{
    name_list list = {0};
    int cause = 0;
    if (tw_is_virtual(folder)) {
        char **entries = VSIReadDir(folder);
        for (char **entry = entries; entry && *entry; entry++)
            add_name(&list, *entry);
        CSLDestroy(entries);
    } else {
        cause = read_local_folder(folder, &list);
    }
    *names = CPLRealloc(list.names, (list.count + 1) * sizeof *list.names);
    (*names)[list.count] = NULL;
    qsort(*names, list.count, sizeof **names, compare_names);
    return cause == 0 || tw_fail(error, TW_ERROR_OUTPUT, "cannot read the folder %s: %s",
                                 *folder ? folder : ".", strerror(cause));
}

/* Closes `file`, which may be NULL. `ok` says whether all writes so far succeeded. */
static bool finish_writing(VSILFILE *file, bool ok, const char *path, tw_error *error)
{
    ok = ok && VSIFFlushL(file) == 0;
    int cause = errno;
    if (file && VSIFCloseL(file) != 0 && ok) {
        cause = errno;
        ok = false;
    }
    return ok || tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", path,
                         cause ? strerror(cause) : CPLGetLastErrorMsg());
}

/* Fails where a block is short for any reason but the end of the file. */
static bool read_block(VSILFILE *file, const char *path, char *block, size_t *size, tw_error *error)
{
    CPLErrorReset();
    *size = VSIFReadL(block, 1, BLOCK_BYTES, file);
    if (*size == BLOCK_BYTES)
        return true;
    if (CPLGetLastErrorType() >= CE_Failure)
        return tw_fail_gdal(error, TW_ERROR_INPUT, "cannot read %s", path);
    int cause = 0;
    if (tw_is_standard_stream(path))
        cause = ferror(stdin) ? EIO : 0;
    else if (!tw_is_virtual(path))
        cause = tw_short_read_cause(file);
    return cause == 0 ||
           tw_fail(error, TW_ERROR_INPUT, "cannot read %s: %s", path, strerror(cause));
}

bool tw_copy_file(const char *from, const char *to, tw_error *error)
{
    VSILFILE *in = VSIFOpenL(from, "rb");
    if (!in)
        return tw_fail(error, TW_ERROR_INPUT, "cannot read %s: %s", from, strerror(errno));
    errno = 0;
    VSILFILE *out = VSIFOpenL(to, "wb");
    bool read = true, written = out != NULL;
    char block[BLOCK_BYTES];
    for (size_t size = sizeof block; read && written && size == sizeof block;) {
        read = read_block(in, from, block, &size, error);
        written = VSIFWriteL(block, 1, size, out) == size;
    }
    written = finish_writing(out, written, to, read ? error : NULL);
    VSIFCloseL(in);
    return read && written;
}

bool tw_write_file(const char *path, const char *text, tw_error *error)
{
    errno = 0;
    VSILFILE *file = VSIFOpenL(path, "wb");
    return finish_writing(file, file && VSIFWriteL(text, 1, strlen(text), file) == strlen(text),
                          path, error);
}

bool tw_copy_tree(const char *from, const char *to, tw_error *error)
{
    if (!tw_is_folder(from))
        return tw_copy_file(from, to, error);
    /* Object stores need no folders, so only the files can fail. */
    VSIMkdir(to, 0777);
    char **names = NULL;
    bool ok = tw_list_folder(from, &names, error);
    for (char **name = names; ok && *name; name++) {
        char *source = tw_join_path(from, *name);
        char *copy = tw_join_path(to, *name);
        ok = tw_copy_tree(source, copy, error);
        CPLFree(source);
        CPLFree(copy);
    }
    CSLDestroy(names);
    return ok;
}

/* Closes a descriptor, keeping the errno of the first failure. */
static bool close_after(int descriptor, bool ok)
{
    const int cause = errno;
    const bool closed = descriptor >= 0 && close(descriptor) == 0;
    if (!ok)
        errno = cause;
    return ok && closed;
}

static bool copy_bytes(int in, int out)
{
#ifdef FICLONE
    if (ioctl(out, FICLONE, in) == 0)
        return true;
#endif
    char block[BLOCK_BYTES];
    ssize_t size;
    while ((size = read(in, block, sizeof block)) > 0)
        for (ssize_t done = 0; done < size;) {
            const ssize_t written = write(out, block + done, (size_t)(size - done));
            if (written < 0)
                return false;
            done += written;
        }
    return size == 0;
}

bool tw_clone_file(const char *from, const char *to)
{
    const int in = open(from, O_RDONLY | O_CLOEXEC);
    const int out = in < 0 ? -1 : open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return close_after(in, close_after(out, out >= 0 && copy_bytes(in, out)));
}

bool tw_sync_path(const char *path)
{
    const int descriptor = open(*path ? path : ".", O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    /* Some file systems have nothing to sync, and say so. */
    return close_after(descriptor, fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP);
}
