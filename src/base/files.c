#include "base/files.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include <cpl_string.h>

#include "base/strings.h"

const char *tw_extension(const char *path)
{
    const char *dot = strrchr(CPLGetFilename(path), '.');
    return dot ? dot + 1 : path + strlen(path);
}

char *tw_with_extension(const char *path, const char *extension)
{
    const char *old = tw_extension(path);
    char *stem = CPLStrdup(path);
    stem[old - path - (old > path && old[-1] == '.')] = '\0';
    char *renamed = tw_format("%s.%s", stem, extension);
    CPLFree(stem);
    return renamed;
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

bool tw_is_standard_stream(const char *path)
{
    return strcmp(path, "-") == 0 || STARTS_WITH(path, "/vsistdin") ||
           STARTS_WITH(path, "/vsistdout");
}

char *tw_scratch_create(tw_error *error)
{
    const char *parent = CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", "/tmp"));
    char *folder = tw_format("%s/triwarp-XXXXXX", *parent ? parent : "/tmp");
    if (mkdtemp(folder))
        return folder;
    tw_error_set(error, TW_ERROR_OUTPUT, "cannot make a scratch folder in %s: %s; set TMPDIR",
                 parent, strerror(errno));
    CPLFree(folder);
    return NULL;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void tw_remove_tree(const char *path)
{
    if (path)
        nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static bool finish_writing(VSILFILE *file, bool ok, const char *path, tw_error *error)
{
    ok &= file && VSIFFlushL(file) == 0;
    const int cause = errno;
    ok &= file && VSIFCloseL(file) == 0;
    return ok || tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", path,
                         strerror(cause ? cause : errno));
}

bool tw_copy_file(const char *from, const char *to, tw_error *error)
{
    VSILFILE *in = VSIFOpenL(from, "rb");
    if (!in)
        return tw_fail(error, TW_ERROR_INPUT, "cannot read %s: %s", from, strerror(errno));
    VSILFILE *out = VSIFOpenL(to, "wb");
    bool ok = out != NULL;
    char block[1 << 16];
    for (size_t size = 0; ok && (size = VSIFReadL(block, 1, sizeof block, in)) > 0;)
        ok = VSIFWriteL(block, 1, size, out) == size;
    ok = finish_writing(out, ok, to, error);
    VSIFCloseL(in);
    return ok;
}

bool tw_write_file(const char *path, const char *text, tw_error *error)
{
    VSILFILE *file = VSIFOpenL(path, "wb");
    return finish_writing(file, file && VSIFWriteL(text, 1, strlen(text), file) == strlen(text),
                          path, error);
}
