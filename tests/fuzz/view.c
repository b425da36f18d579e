/* Any text is either refused with a message, or is a view whose words can be written and read
 * again. Its options are parsed too, but no source is opened. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cpl_string.h>

#include "view/options.h"
#include "view/twv.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool are_same(char **a, char **b)
{
    while (*a && *b && strcmp(*a, *b) == 0) {
        a++;
        b++;
    }
    return !*a && !*b;
}

static void check_round_trip(const tw_view_words *words)
{
    char *text = tw_twv_format(words, NULL);
    tw_view_words again;
    if (!text || !tw_twv_parse(&again, text, strlen(text), NULL) ||
        !are_same(words->options, again.options) || !are_same(words->sources, again.sources))
        abort();
    tw_view_words_free(&again);
    CPLFree(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* GDAL would take text with a slash, plain or escaped, for a file or a URL. */
    if (memchr(data, '/', size) || memmem(data, size, "u002", 4))
        return 0;
    CPLSetErrorHandler(CPLQuietErrorHandler);
    tw_view_words words;
    tw_error error = {0};
    if (tw_twv_parse(&words, (const char *)data, size, &error)) {
        check_round_trip(&words);
        tw_view_words_resolve(&words, "folder");
        tw_job job = {0};
        if (!tw_job_parse(&job, words.options, &error) && !error.message[0])
            abort();
        tw_job_free(&job);
    } else if (!error.message[0]) {
        abort();
    }
    tw_view_words_free(&words);
    return 0;
}
