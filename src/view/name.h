/* The name by which GDAL opens a view, and the paths in it. */
#ifndef TW_VIEW_NAME_H
#define TW_VIEW_NAME_H

#include "view/job.h"

#define TW_VIEW_PREFIX "TRIWARP:"

/* The name of the job's view, with absolute paths, for CPLFree. NULL, with a message, if a source
 * cannot be opened again or holds a password. */
char *tw_view_name(const tw_job *job, tw_error *error);

#endif
