#include "projection/quiet.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>

tw_quiet tw_quiet_begin(void)
{
    const char *message = CPLGetLastErrorMsg();
    const tw_quiet quiet = {CPLGetLastErrorType(), CPLGetLastErrorNo(),
                            *message ? CPLStrdup(message) : NULL};
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorSetState(CE_None, CPLE_None, "");
    return quiet;
}

void tw_quiet_end(tw_quiet quiet)
{
    CPLPopErrorHandler();
    CPLErrorSetState(quiet.type, quiet.number, quiet.message ? quiet.message : "");
    CPLFree(quiet.message);
}

static void ignore(void *user, int level, const char *message)
{
    (void)user;
    (void)level;
    (void)message;
}

PJ_CONTEXT *tw_quiet_proj_context(void)
{
    PJ_CONTEXT *context = proj_context_create();
    proj_log_func(context, NULL, ignore);
    char **folders = OSRGetPROJSearchPaths();
    proj_context_set_search_paths(context, CSLCount(folders), (const char *const *)folders);
    CSLDestroy(folders);
    proj_context_set_enable_network(context, OSRGetPROJEnableNetwork());
    return context;
}
