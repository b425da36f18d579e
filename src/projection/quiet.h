/* Keeping the failures that the library expects out of GDAL's log, where PROJ's also go. */
#ifndef TW_PROJECTION_QUIET_H
#define TW_PROJECTION_QUIET_H

#include <cpl_error.h>
#include <proj.h>

/* This thread's last error, as it was. */
typedef struct {
    CPLErr type;
    CPLErrorNum number;
    char *message;
} tw_quiet;

/* Between these, GDAL reports nothing on this thread. Afterwards its last error is the caller's
 * again, since Python and GDAL's own programs take any other for a failure of theirs. */
tw_quiet tw_quiet_begin(void);
void tw_quiet_end(tw_quiet quiet);

/* A context that logs nothing, and finds the same database and grids as GDAL's. */
PJ_CONTEXT *tw_quiet_proj_context(void);

#endif
