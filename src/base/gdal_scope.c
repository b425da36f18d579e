#include "base/gdal_scope.h"

#include <cpl_string.h>

static _Thread_local const tw_feedback *listener;

char *tw_config_set(const char *key, const char *value)
{
    const char *old_value = CPLGetThreadLocalConfigOption(key, NULL);
    char *copy = old_value ? CPLStrdup(old_value) : NULL;
    CPLSetThreadLocalConfigOption(key, value);
    return copy;
}

void tw_config_restore(const char *key, char *old_value)
{
    CPLSetThreadLocalConfigOption(key, old_value);
    CPLFree(old_value);
}

/* GDAL's errors reach the caller as the cause in one of ours. */
static void CPL_STDCALL pass_on_warnings(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    if (level == CE_Warning)
        tw_warn(listener, "%s", message);
}

tw_gdal_settings tw_gdal_current_settings(void)
{
    return (tw_gdal_settings){listener, CPLGetThreadLocalConfigOptions()};
}

tw_gdal_scope tw_gdal_enter(const tw_feedback *feedback, CSLConstList config)
{
    const tw_gdal_scope scope = {tw_gdal_current_settings(), feedback != NULL};
    char **merged = CSLMerge(CSLDuplicate(scope.outer.config), config);
    CPLSetThreadLocalConfigOptions((const char *const *)merged);
    CSLDestroy(merged);
    if (scope.has_handler) {
        listener = feedback;
        CPLPushErrorHandler(pass_on_warnings);
        CPLSetCurrentErrorHandlerCatchDebug(FALSE);
    }
    return scope;
}

void tw_gdal_leave(tw_gdal_scope *scope)
{
    if (scope->has_handler)
        CPLPopErrorHandler();
    listener = scope->outer.feedback;
    CPLSetThreadLocalConfigOptions((const char *const *)scope->outer.config);
    CSLDestroy(scope->outer.config);
    *scope = (tw_gdal_scope){0};
}
