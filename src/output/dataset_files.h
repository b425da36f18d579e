/* Which files make up a dataset. Lists are freed with CSLDestroy. */
#ifndef TW_OUTPUT_DATASET_FILES_H
#define TW_OUTPUT_DATASET_FILES_H

#include <stdbool.h>

#include <gdal.h>

typedef struct {
    GDALDriverH driver;    /* NULL if the file is no dataset */
    char **paths;          /* the file and its sidecars, but not the datasets that it refers to */
    char *prj;             /* a .prj that GDAL does not list, though the data is placed by it */
    bool refers_to_others; /* as a VRT does */
    bool is_too_short;     /* a raw raster that has fewer bytes than its header calls for */
} tw_dataset_files;

/* Asks GDAL, and adds the files that its drivers read but leave out of their lists. */
tw_dataset_files tw_dataset_files_find(const char *path);
void tw_dataset_files_free(tw_dataset_files *files);

/* Whether the file `name` could be a sidecar of the file `owner`, going by the names alone: it
 * starts with the other's stem. */
bool tw_shares_stem(const char *name, const char *owner);

/* Whether a dataset of this format is a folder, and not files that may share one with others. */
bool tw_is_folder_format(GDALDriverH driver);

bool tw_is_sqlite_format(GDALDriverH driver);

/* Whether the name is that of a database or service, which has no files. */
bool tw_is_connection(const char *name);

/* The sidecars that `driver` will write beside `destination` under names that another dataset could
 * have too. `options` are the creation options. */
char **tw_predict_sidecars(const char *destination, GDALDriverH driver, CSLConstList options);

#endif
