/* Strings and numbers, whatever the locale. */
#ifndef TW_BASE_STRINGS_H
#define TW_BASE_STRINGS_H

#include <stddef.h>

#include <cpl_conv.h>

#include "base/status.h"

/* A string that grows. Start from {0}; free `chars` with CPLFree. */
typedef struct {
    char *chars;
    size_t length;
} tw_text;

void tw_text_add(tw_text *text, const char *format, ...) TW_PRINTF(2, 3);

/* A new string, to be freed with CPLFree. */
char *tw_format(const char *format, ...) TW_PRINTF(1, 2);

typedef struct {
    char chars[32];
} tw_digits;

/* The shortest decimal that reads back as `value`, with no '+' in it. */
tw_digits tw_number_text(double value);

enum {
    TW_FIXED_SIZE = 340
};

/* Writes a finite `value` as "%.*f" does, but several times faster, and never as minus zero.
 * `decimals` is at most 20. Returns the length, which is below TW_FIXED_SIZE. */
size_t tw_write_fixed(char *text, double value, int decimals);

/* Reads a finite decimal number at `text`. Returns where it ends, or NULL if there is none. */
const char *tw_scan_number(const char *text, double *value);

/* The same, for a number that is the whole of `text`. */
bool tw_parse_number(const char *text, double *value);

/* Finds the known name nearest to a mistyped one. Start from {.typed = word}. */
typedef struct {
    const char *typed;
    char nearest[64];
    size_t distance;
} tw_suggestion;

void tw_suggestion_offer(tw_suggestion *suggestion, const char *name);

/* The index of the typed name, in any letter case, in a list that ends with NULL. If it is not
 * there, returns -1, having offered them all. */
int tw_suggestion_find(tw_suggestion *suggestion, const char *const *names);

/* Offers each word of a list separated by spaces. */
void tw_suggestion_offer_words(tw_suggestion *suggestion, const char *words);

bool tw_words_contain(const char *words, const char *word);

#endif
