#include "base/redact.h"

#include <ctype.h>
#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"

#define BLANKS " \t\r\n"

/* A stretch of text to hide. Empty if there is none. */
typedef struct {
    const char *start, *end;
} span;

static bool ends_with_secret_name(const char *start, const char *end)
{
    static const char *const endings[] = {"password",  "passwd",     "pwd",        "secret",
                                          "token",     "api_key",    "apikey",     "access_key",
                                          "signature", "secret_key", "accountkey", "?sig",
                                          "&sig",      "?key",       "&key",       "bearer"};
    for (size_t i = 0; i < TW_COUNT(endings); i++) {
        const size_t length = strlen(endings[i]);
        if ((size_t)(end - start) >= length && EQUALN(end - length, endings[i], length))
            return true;
    }
    return false;
}

bool tw_names_secret(const char *name)
{
    return ends_with_secret_name(name, name + strlen(name));
}

/* Past the closing character, or at the end of a text that was cut short. */
static const char *end_of_quoted(const char *text, char closing)
{
    for (; *text && *text != closing; text++)
        if (*text == '\\' && text[1])
            text++;
    return *text ? text + 1 : text;
}

/* Only a blank surely ends a bare value: libpq allows commas, semicolons and ampersands in it. */
static const char *end_of_value(const char *value)
{
    if (*value == '\'' || *value == '"')
        return end_of_quoted(value + 1, *value);
    if (*value == '{')
        return end_of_quoted(value + 1, '}');
    const char *end = value;
    for (; *end && !strchr(BLANKS, *end); end++)
        if (*end == '\\' && end[1])
            end++;
    /* GDAL's messages cross out a quoted password only up to its first blank. */
    const bool crossed_out = end > value && strspn(value, "X") == (size_t)(end - value);
    return crossed_out && strchr(end, '\'') ? end_of_quoted(end, '\'') : end;
}

/* `equals` points at the sign of a NAME=VALUE. */
static span secret_value(const char *text, const char *equals)
{
    const char *name_end = equals;
    while (name_end > text && name_end[-1] == ' ')
        name_end--;
    if (!ends_with_secret_name(text, name_end))
        return (span){0};
    const char *value = equals + 1 + strspn(equals + 1, " ");
    return (span){value, end_of_value(value)};
}

/* In USER:PASSWORD@HOST or USER/PASSWORD@HOST. People leave '@' unescaped, so the last one counts.
 */
static span password_after_user(const char *user, char separator)
{
    const char *mark = user + strcspn(user, ":/" BLANKS);
    if (*mark != separator)
        return (span){0};
    const char *at_sign = NULL;
    for (const char *at = mark; *at && !strchr(BLANKS, *at); at++)
        if (*at == '@')
            at_sign = at;
    return at_sign ? (span){mark + 1, at_sign} : (span){0};
}

static span secret_at(const char *text, const char *at)
{
    if (*at == '=')
        return secret_value(text, at);
    if (STARTS_WITH(at, "://"))
        return password_after_user(at + strlen("://"), ':');
    const bool starts_word = at == text || !isalnum((unsigned char)at[-1]);
    if (starts_word && (STARTS_WITH_CI(at, "OCI:") || STARTS_WITH_CI(at, "ODBC:") ||
                        STARTS_WITH_CI(at, "georaster:")))
        return password_after_user(strchr(at, ':') + 1, '/');
    return (span){0};
}

char *tw_redact(const char *text)
{
    tw_text redacted = {0};
    const char *copied = text;
    for (const char *at = text; *at;) {
        const span secret = secret_at(text, at);
        if (secret.start == secret.end) {
            at++;
            continue;
        }
        tw_text_add(&redacted, "%.*s***", (int)(secret.start - copied), copied);
        at = copied = secret.end;
    }
    tw_text_add(&redacted, "%s", copied);
    return redacted.chars;
}
