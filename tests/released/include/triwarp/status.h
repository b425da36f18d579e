/* How libtriwarp reports failure. It never prints. */
#ifndef TRIWARP_STATUS_H
#define TRIWARP_STATUS_H

#if defined(__GNUC__)
#define TW_API __attribute__((visibility("default")))
#else
#define TW_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** Later releases may add values. */
typedef enum tw_status {
    TW_OK = 0,
    TW_ERROR_ARGUMENT = 1, /**< A projection string or another argument is wrong. */
    TW_ERROR_INPUT = 2,    /**< A source is missing, unreadable or unusable. */
    TW_ERROR_OUTPUT = 3,   /**< A destination cannot be written. */
    TW_ERROR_LIMIT = 4,    /**< The job passes a documented limit, or memory ran out. */
    TW_ERROR_CANCELLED = 5 /**< A progress callback asked to stop. */
} tw_status;

/** Filled in by a function that fails. Every such function also accepts NULL. */
typedef struct tw_error {
    tw_status status;
    char message[1020]; /**< One line for the user, naming the cause. */
} tw_error;

/** A few words for `status`. Never NULL. */
TW_API const char *tw_status_describe(tw_status status);

/** The version of the library in use, as "MAJOR.MINOR.PATCH". */
TW_API const char *tw_version(void);

#ifdef __cplusplus
}
#endif

#endif
