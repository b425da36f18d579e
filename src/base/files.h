/* Paths and scratch folders. Returned strings are freed with CPLFree. */
#ifndef TW_BASE_FILES_H
#define TW_BASE_FILES_H

#include "base/status.h"

/* Without the dot; "" if there is none. Points into `path`. */
const char *tw_extension(const char *path);

/* `path` with another extension. */
char *tw_with_extension(const char *path, const char *extension);

/* An existing file beside `path` with this extension in either case, or NULL. */
char *tw_find_sidecar(const char *path, const char *extension);

bool tw_path_exists(const char *path);
bool tw_is_folder(const char *path);

/* Whether both exist and are one file, whatever links lead to it. */
bool tw_same_file(const char *a, const char *b);

/* "-", or GDAL's name for standard input or output. */
bool tw_is_standard_stream(const char *path);

/* A new private folder under CPL_TMPDIR, TMPDIR or /tmp. */
char *tw_scratch_create(tw_error *error);

/* Makes a folder, and those above it, unless it exists. */
bool tw_make_folder(const char *path, tw_error *error);

/* Removes a file, or a folder with all that is in it, without following links. */
void tw_remove_tree(const char *path);

/* Either path may be virtual, a device or a pipe. */
bool tw_copy_file(const char *from, const char *to, tw_error *error);
bool tw_write_file(const char *path, const char *text, tw_error *error);

#endif
