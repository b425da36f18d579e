#include "base/status.h"

#include <stdarg.h>
#include <string.h>

#include <cpl_error.h>
#include <cpl_string.h>

#include "base/redact.h"
#include "base/watch.h"

const char *tw_version(void)
{
    return TW_VERSION;
}

const char *tw_status_describe(tw_status status)
{
    switch (status) {
    case TW_OK:
        return "success";
    case TW_ERROR_ARGUMENT:
        return "wrong argument";
    case TW_ERROR_INPUT:
        return "unusable input";
    case TW_ERROR_OUTPUT:
        return "cannot write the output";
    case TW_ERROR_LIMIT:
        return "limit exceeded";
    case TW_ERROR_CANCELLED:
        return "cancelled";
    }
    return "unknown status";
}

TW_PRINTF(4, 0)
static void compose(tw_error *error, tw_status status, const char *cause, const char *format,
                    va_list arguments)
{
    if (!error)
        return;
    tw_error composed = {.status = status};
    CPLvsnprintf(composed.message, sizeof composed.message, format, arguments);
    if (*cause) {
        CPLStrlcat(composed.message, ": ", sizeof composed.message);
        CPLStrlcat(composed.message, cause, sizeof composed.message);
    }
    char *redacted = tw_redact(composed.message);
    CPLStrlcpy(composed.message, redacted, sizeof composed.message);
    CPLFree(redacted);
    const size_t prefix_length = strlen(TW_WATCH_PREFIX);
    for (char *at = composed.message; (at = strstr(at, TW_WATCH_PREFIX)) != NULL;)
        memmove(at, at + prefix_length, strlen(at + prefix_length) + 1);
    for (char *at = composed.message; (at = strpbrk(at, "\r\n")) != NULL;)
        *at = ' ';
    *error = composed;
}

void tw_error_set(tw_error *error, tw_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(error, status, "", format, arguments);
    va_end(arguments);
}

void tw_error_set_gdal(tw_error *error, tw_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(error, status, CPLGetLastErrorMsg(), format, arguments);
    va_end(arguments);
}

void tw_error_prefix(tw_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    compose(error, error->status, error->message, format, arguments);
    va_end(arguments);
}

void tw_warn(const tw_feedback *feedback, const char *format, ...)
{
    if (!feedback || !feedback->warn)
        return;
    tw_error warning;
    va_list arguments;
    va_start(arguments, format);
    compose(&warning, TW_OK, "", format, arguments);
    va_end(arguments);
    feedback->warn(feedback->user, warning.message);
}

bool tw_progress(const tw_feedback *feedback, double fraction, tw_error *error)
{
    if (feedback && feedback->progress && !feedback->progress(feedback->user, fraction))
        return tw_fail(error, TW_ERROR_CANCELLED, "interrupted");
    return true;
}
