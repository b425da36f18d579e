/* Paths and files. Returned strings are freed with CPLFree, and lists with
 * CSLDestroy. */
#ifndef TW_BASE_FILES_H
#define TW_BASE_FILES_H

#include "base/scratch.h"

/* Without the dot; "" if there is none. Points into `path`. */
const char *tw_extension(const char *path);

/* `path` with another extension. */
char *tw_with_extension(const char *path, const char *extension);

/* `name` in `folder`, which may be "" for the current one. */
char *tw_join_path(const char *folder, const char *name);

/* The folder of `path` as it is written there: "" if it names none. */
char *tw_folder_of(const char *path);

/* A path from the root, with no link or ".." in it if it exists. */
char *tw_absolute_path(const char *path);

/* Whether `path` is `folder` or lies under it, going by their text. */
bool tw_is_within(const char *path, const char *folder);

/* An existing file beside `path` with this extension in either case, or NULL. */
char *tw_find_sidecar(const char *path, const char *extension);

bool tw_path_exists(const char *path);
bool tw_is_folder(const char *path);
bool tw_is_link(const char *path);

/* Whether the name is taken, if only by a link that leads nowhere. */
bool tw_name_is_taken(const char *path);

/* Whether GDAL, and not the system, gives the path its meaning, as in /vsizip/ or /vsimem/. */
bool tw_is_virtual(const char *path);

/* Whether both exist and are one file, whatever links lead to it. */
bool tw_same_file(const char *a, const char *b);

/* Whether both are files that can be read, and hold the same bytes. */
bool tw_same_bytes(const char *a, const char *b);

/* "-", or GDAL's name for standard input or output. */
bool tw_is_standard_stream(const char *path);

/* The names in a folder, sorted, without "." and "..". A virtual folder that is not there is empty.
 */
bool tw_list_folder(const char *folder, char ***names, tw_error *error);

/* Makes a folder, and those above it, unless it exists. */
bool tw_make_folder(const char *path, tw_error *error);

/* Either path may be virtual, a device or a pipe. */
bool tw_copy_file(const char *from, const char *to, tw_error *error);
bool tw_write_file(const char *path, const char *text, tw_error *error);

/* Copies a file, or a folder with all that is in it. Either path may be virtual. */
bool tw_copy_tree(const char *from, const char *to, tw_error *error);

/* These two take local paths, and leave the cause of a failure in errno. */

/* Makes `to`, which must not exist. Where the file system can, the copy shares its blocks. */
bool tw_clone_file(const char *from, const char *to);

/* Waits until a file, or the names in a folder, are on the disk. */
bool tw_sync_path(const char *path);

#endif
