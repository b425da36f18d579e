/* Views as GDAL datasets. */
#ifndef TW_JOB_VIEW_H
#define TW_JOB_VIEW_H

#include "job/open.h"
#include "view/release.h"

/* The view of a job that stays open until `release` is called. That is not called on failure. */
GDALDatasetH tw_view_of_job(tw_open_job *opened, tw_view_release release, tw_error *error);

/* A view that owns its job, which is parsed from `words`. `datasets` is NULL if the words name the
 * sources. `files` are further ones that it depends on. */
GDALDatasetH tw_view_of_words(CSLConstList words, CSLConstList files, tw_feedback feedback,
                              size_t count, const GDALDatasetH *datasets, tw_error *error);

#endif
