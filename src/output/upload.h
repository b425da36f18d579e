/* Bringing staged files to places that no rename reaches: streams, archives and GDAL's virtual file
 * systems. */
#ifndef TW_OUTPUT_UPLOAD_H
#define TW_OUTPUT_UPLOAD_H

#include "output/changes.h"

/* Standard output, a pipe or a device. */
bool tw_is_stream(const char *path);

/* Sends the last of the written files, if it is the main one or the only one. */
bool tw_upload_to_stream(const tw_changes *changes, const char *main_name, const char *stream,
                         tw_error *error);

/* The local archive that a /vsizip/ or /vsigzip/ path writes to, or NULL. `*member` gets the rest
 * of the path, which is "" for gzip. */
char *tw_archive_of_destination(const char *path, const char **member);

/* Makes the changes in the folder `inner` of the zip file `archive`, a staged copy or a new one. */
bool tw_upload_to_zip(const tw_changes *changes, const char *archive, const char *inner,
                      tw_error *error);

/* Compresses the last of the written files as `archive`, and puts its sidecars beside that. */
bool tw_upload_to_gzip(const tw_changes *changes, const char *archive, tw_error *error);

/* The way back, for an update. `path` starts with /vsigzip/. */
bool tw_download_gzip(const char *path, const char *copy, tw_error *error);

/* Makes the changes in their virtual folder, and tries to undo them if one fails. */
bool tw_upload_to_folder(const tw_changes *changes, const char *work_folder, tw_error *error);

#endif
