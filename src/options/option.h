/* Tables of options. Parsing, --help, the man page and shell completion all come from them. */
#ifndef TW_OPTIONS_OPTION_H
#define TW_OPTIONS_OPTION_H

#include <stddef.h>

#include "base/strings.h"

/* Up to four numbers that may not have been given. */
typedef struct {
    bool given;
    double values[4];
} tw_numbers;

/* With the type of the field that each sets. */
typedef enum {
    TW_OPTION_FLAG,     /* bool */
    TW_OPTION_TEXT,     /* const char * */
    TW_OPTION_LIST,     /* char **, of the operands; may be repeated */
    TW_OPTION_SETTINGS, /* the same, of NAME=VALUE */
    TW_OPTION_WORDS,    /* char **, of the usual name and the operands, to hand on to GDAL */
    TW_OPTION_NUMBERS,  /* tw_numbers */
    TW_OPTION_WHOLE,    /* the same, without fractions */
    TW_OPTION_COUNT,    /* size_t */
    TW_OPTION_CHOICE,   /* int: an index into the operand, which is written "one|two" */
    TW_OPTION_IGNORED   /* none */
} tw_option_kind;

typedef struct {
    const char *names; /* separated by spaces; the first is the usual one */
    const char
        *operands; /* one word for each; those in [brackets] are numbers that may be absent */
    const char *help;
    size_t offset; /* of the field that it sets */
    tw_option_kind kind;
    bool incidental;    /* it does not shape the output */
    bool names_file;    /* its operand may be a file that the job reads */
    bool takes_at_file; /* "@FILE" stands for the SQL in that file */
    bool writing;       /* it is about the destination, so a view does not take it */
    double low, high;   /* for numbers, unless they are equal */
} tw_option;

typedef enum {
    TW_FOR_ANY,
    TW_FOR_RASTERS,
    TW_FOR_VECTORS
} tw_data_kind;

/* An array of groups ends with {0}. */
typedef struct {
    const char *title;
    const tw_option *const *options; /* ends with NULL */
    tw_data_kind data;
} tw_option_group;

/* The struct, then names, operands, kind, field and help; then any further members. */
#define TW_OPTION_IN(type, n, o, k, field, ...)          \
    (&(const tw_option){.names = (n),                    \
                        .operands = (o),                 \
                        .kind = TW_OPTION_##k,           \
                        .offset = offsetof(type, field), \
                        .help = __VA_ARGS__})

/* A row that sets a field of a tw_job. */
#define TW_OPTION(...) TW_OPTION_IN(tw_job, __VA_ARGS__)

#define TW_GROUP(title, data, ...)                                 \
    {                                                              \
        title, (const tw_option *const[]){__VA_ARGS__, NULL}, data \
    }

/* Whether a word has the form of an option's name. */
bool tw_is_option(const char *word);

/* Whether `name` is among `names`. Letter case does not matter, as in GDAL's programs. */
bool tw_option_is_among(const char *names, const char *name);

/* NULL if the group has no such option. Its names are offered to `suggestion`, if there is one. */
const tw_option *tw_option_find(const tw_option_group *group, const char *name,
                                tw_suggestion *suggestion);

/* How many operands the option takes from `words`, which start with its name. They may be too few.
 */
int tw_option_operand_count(const tw_option *option, CSLConstList words);

/* The part of an operand that may name a file: all of it, or what follows the '=' of a setting. */
const char *tw_option_file_operand(const tw_option *option, const char *operand);

/* Sets the option's field in `fields` from `words`: its name and all its operands. Text points into
 * the words. */
bool tw_option_store(const tw_option *option, void *fields, CSLConstList words, tw_error *error);

/* Frees the lists that the options of these groups have set. */
void tw_option_free_lists(const tw_option_group *groups, void *fields);

#endif
