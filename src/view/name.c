#include "view/name.h"

#include "text/words.h"
#include "view/paths.h"

char *tw_view_name(const tw_job *job, tw_error *error)
{
    tw_view_words words;
    char *name = NULL;
    if (tw_view_words_of_job(&words, job, NULL, error)) {
        tw_text text = {0};
        for (char **word = words.options; word && *word; word++)
            tw_word_write(&text, *word);
        for (char **word = words.sources; *word; word++)
            tw_word_write(&text, *word);
        name = tw_format(TW_VIEW_PREFIX "%s", text.chars);
        CPLFree(text.chars);
    }
    tw_view_words_free(&words);
    return name;
}
