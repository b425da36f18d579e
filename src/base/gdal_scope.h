/* Using GDAL on a caller's thread without printing, and without changing the caller's settings. */
#ifndef TW_BASE_GDAL_SCOPE_H
#define TW_BASE_GDAL_SCOPE_H

#include <cpl_port.h>

#include "base/status.h"

/* Unless this is NO, GDAL leaves an index beside a .gz file that it opens or closes. */
#define TW_GZIP_INDEX_OPTION "CPL_VSIL_GZIP_WRITE_PROPERTIES"

/* Sets one of GDAL's options for this thread. Returns the old value, for tw_config_restore. */
char *tw_config_set(const char *key, const char *value);
void tw_config_restore(const char *key, char *old_value);

/* What a thread hands on to the threads that it starts. */
typedef struct {
    const tw_feedback *feedback; /* gets GDAL's warnings; NULL leaves them to GDAL's handler */
    char **config;               /* GDAL's options for the thread, as KEY=VALUE */
} tw_gdal_settings;

/* Free `config` with CSLDestroy. */
tw_gdal_settings tw_gdal_current_settings(void);

typedef struct {
    tw_gdal_settings outer;
    bool has_handler;
} tw_gdal_scope;

/* Until the scope is left, this thread has these options too, GDAL's warnings go to `feedback`, and
 * its errors are only remembered. `config` and `feedback` may each be NULL. */
tw_gdal_scope tw_gdal_enter(const tw_feedback *feedback, CSLConstList config);
void tw_gdal_leave(tw_gdal_scope *scope);

#endif
