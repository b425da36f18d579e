/* The text of a .twv file: {"format": 1, "options": [WORD...], "sources": [NAME...]}. */
#ifndef TW_VIEW_TWV_H
#define TW_VIEW_TWV_H

#include "view/paths.h"

enum {
    TW_TWV_FORMAT = 1,
    TW_LONGEST_TWV = 64 << 20 /* bytes */
};

/* Free the words also after a failure. */
bool tw_twv_parse(tw_view_words *words, const char *text, size_t length, tw_error *error);

/* For CPLFree. Fails if a word is not UTF-8. */
char *tw_twv_format(const tw_view_words *words, tw_error *error);

#endif
