/* Arguments written as text, in an --optfile or a cell of a job list. No shell is involved. */
#ifndef TW_TEXT_WORDS_H
#define TW_TEXT_WORDS_H

#include <cpl_port.h>

#include "base/strings.h"

/* Appends the words of `text`. Double quotes group words anywhere, with \" and \\ inside them.
 * Single quotes do so only at the start of a word, so that name='Chad' and 19d03'W need no care. */
bool tw_words_split(const char *text, char ***words, tw_error *error);

/* Appends one word in the form that tw_words_split reads. */
void tw_word_write(tw_text *text, const char *word);

/* Appends `words` to `*expanded`, with each "--optfile FILE" replaced by the words in the file, and
 * the path of each such file to `*files`, unless that is NULL. */
bool tw_words_expand_listing(CSLConstList words, char ***expanded, char ***files, tw_error *error);

#endif
