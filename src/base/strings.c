#include "base/strings.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cpl_conv.h>
#include <cpl_string.h>

void tw_text_add(tw_text *text, const char *format, ...)
{
    char *piece = NULL;
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)CPLVASPrintf(&piece, format, arguments);
    va_end(arguments);
    text->chars = CPLRealloc(text->chars, text->length + length + 1);
    memcpy(text->chars + text->length, piece, length + 1);
    text->length += length;
    CPLFree(piece);
}

char *tw_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    CPLVASPrintf(&text, format, arguments);
    va_end(arguments);
    return text;
}

tw_digits tw_number_text(double value)
{
    tw_digits digits;
    value += 0.0; /* no "-0" */
    CPLsnprintf(digits.chars, sizeof digits.chars, "%.15g", value);
    if (CPLAtof(digits.chars) != value)
        CPLsnprintf(digits.chars, sizeof digits.chars, "%.16g", value);
    if (CPLAtof(digits.chars) != value)
        CPLsnprintf(digits.chars, sizeof digits.chars, "%.17g", value);
    char *plus = strchr(digits.chars, '+');
    if (plus)
        memmove(plus, plus + 1, strlen(plus));
    return digits;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *skip_exponent(const char *text)
{
    if (*text != 'e' && *text != 'E')
        return text;
    const char *at = text + 1;
    at += *at == '+' || *at == '-';
    if (!is_digit(*at))
        return text;
    while (is_digit(*at))
        at++;
    return at;
}

static size_t write_fixed_slowly(char *text, double value, int decimals)
{
    char format[8];
    CPLsnprintf(format, sizeof format, "%%.%df", decimals);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    const size_t length = (size_t)CPLsnprintf(text, TW_FIXED_SIZE, format, value);
#pragma GCC diagnostic pop
    if (text[0] != '-' || strspn(text, "-0.") < length)
        return length;
    memmove(text, text + 1, length);
    return length - 1;
}

size_t tw_write_fixed(char *text, double value, int decimals)
{
    static const double powers[] = {1,   1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                    1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
    const double scaled =
        (size_t)decimals < TW_COUNT(powers) ? fabs(value) * powers[decimals] : INFINITY;
    unsigned long long units = scaled < 1e13 ? (unsigned long long)(scaled + 0.5) : 0;
    /* Near a tie, the rounding of the product could decide the last digit. */
    if (fabs(scaled - (double)units) > 0.498)
        return write_fixed_slowly(text, value, decimals);
    const bool negative = value < 0 && units > 0;
    char digits[32];
    char *first = digits + sizeof digits;
    for (int place = 0; place <= decimals || units > 0; place++, units /= 10) {
        if (place == decimals && place > 0)
            *--first = '.';
        *--first = (char)('0' + units % 10);
    }
    if (negative)
        *--first = '-';
    const size_t length = (size_t)(digits + sizeof digits - first);
    memcpy(text, first, length);
    text[length] = '\0';
    return length;
}

const char *tw_scan_number(const char *text, double *value)
{
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *at = text + (*text == '+' || *text == '-');
    uint64_t mantissa = 0;
    size_t digits = 0;
    size_t decimals = 0;
    for (; is_digit(*at); at++, digits++)
        mantissa = mantissa * 10 + (uint64_t)(*at - '0');
    if (*at == '.')
        for (at++; is_digit(*at); at++, digits++, decimals++)
            mantissa = mantissa * 10 + (uint64_t)(*at - '0');
    if (digits == 0)
        return NULL;

    const char *end = skip_exponent(at);
    if (end == at && digits < TW_COUNT(powers)) {
        /* Both operands are exact, so the quotient is correctly rounded. */
        const double magnitude = (double)mantissa / powers[decimals];
        *value = *text == '-' ? -magnitude : magnitude;
        return end;
    }
    char copy[400];
    if ((size_t)(end - text) >= sizeof copy)
        return NULL;
    CPLStrlcpy(copy, text, (size_t)(end - text) + 1);
    *value = CPLAtof(copy);
    return isfinite(*value) ? end : NULL;
}

bool tw_parse_number(const char *text, double *value)
{
    const char *end = tw_scan_number(text, value);
    return end && !*end;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Edits, counting a swap of neighbours as one and a change of case as none. */
static size_t edit_distance(const char *a, const char *b)
{
    enum {
        LONGEST = 40
    };
    const size_t rows = strnlen(a, LONGEST);
    const size_t columns = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t changed = EQUALN(a + i - 1, b + j - 1, 1) ? 0 : 1;
            cost[i][j] =
                least(cost[i - 1][j - 1] + changed, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

void tw_suggestion_offer(tw_suggestion *suggestion, const char *name)
{
    const size_t distance = edit_distance(suggestion->typed, name);
    if (suggestion->nearest[0] && distance >= suggestion->distance)
        return;
    suggestion->distance = distance;
    CPLStrlcpy(suggestion->nearest, name, sizeof suggestion->nearest);
}

int tw_suggestion_find(tw_suggestion *suggestion, const char *const *names)
{
    for (int i = 0; names[i]; i++) {
        if (EQUAL(suggestion->typed, names[i]))
            return i;
        tw_suggestion_offer(suggestion, names[i]);
    }
    return -1;
}

void tw_suggestion_offer_words(tw_suggestion *suggestion, const char *words)
{
    char **list = CSLTokenizeString2(words, " ", 0);
    for (char **word = list; word && *word; word++)
        tw_suggestion_offer(suggestion, *word);
    CSLDestroy(list);
}

bool tw_words_contain(const char *words, const char *word)
{
    const size_t length = strlen(word);
    while (*words) {
        const size_t span = strcspn(words, " ");
        if (span == length && strncmp(words, word, length) == 0)
            return true;
        words += span + (words[span] == ' ');
    }
    return false;
}
