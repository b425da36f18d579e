/* Failing with a message, and talking to the caller during a job. */
#ifndef TW_BASE_STATUS_H
#define TW_BASE_STATUS_H

#include <stdbool.h>

#include <triwarp/status.h>

#define TW_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define TW_COUNT(array) (sizeof(array) / sizeof((array)[0]))

void tw_error_set(tw_error *error, tw_status status, const char *format, ...) TW_PRINTF(3, 4);

/* Appends GDAL's last message on this thread as the cause. */
void tw_error_set_gdal(tw_error *error, tw_status status, const char *format, ...) TW_PRINTF(3, 4);

/* Puts "CONTEXT: " before the message. */
void tw_error_prefix(tw_error *error, const char *format, ...) TW_PRINTF(2, 3);

static inline bool tw_failed(void)
{
    return false;
}

/* For `return tw_fail(error, status, format, ...)`. Macros, so that analysers see the value. */
#define tw_fail(...) (tw_error_set(__VA_ARGS__), tw_failed())
#define tw_fail_gdal(...) (tw_error_set_gdal(__VA_ARGS__), tw_failed())

/* Either callback may be NULL. They may run on any thread, but never two at once. */
typedef struct {
    void (*warn)(void *user, const char *message);
    bool (*progress)(void *user, double fraction); /* false cancels; NaN: fraction unknown */
    void *user;
} tw_feedback;

void tw_warn(const tw_feedback *feedback, const char *format, ...) TW_PRINTF(2, 3);

/* Fails with TW_ERROR_CANCELLED if the caller wants to stop. */
bool tw_progress(const tw_feedback *feedback, double fraction, tw_error *error);

#endif
