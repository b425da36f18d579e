/* Keeping passwords out of messages, reports and records. */
#ifndef TW_BASE_REDACT_H
#define TW_BASE_REDACT_H

#include <stdbool.h>

/* A copy of `text`, for CPLFree, with "***" for each password, token or signature of a connection
 * string or URL in it. */
char *tw_redact(const char *text);

/* Whether an option of this name, such as PGPASSWORD or api_key, holds a secret. */
bool tw_names_secret(const char *name);

#endif
