#include "sheet/labels/abbreviate.h"

#include <string.h>

#include <cpl_string.h>
#include <glib.h>

#include "base/strings.h"

enum {
    MOST_LETTERS = 5, /* of a word that is cut */
    LEAST_SAVING = 2  /* letters; the full stop takes the room of one */
};

static bool is_latin(const char *name)
{
    if (!g_utf8_validate(name, -1, NULL))
        return false;
    for (const char *at = name; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        if (g_unichar_isalnum(letter) && g_unichar_get_script(letter) != G_UNICODE_SCRIPT_LATIN)
            return false;
    }
    return true;
}

static bool is_vowel(gunichar letter)
{
    gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH];
    g_unichar_fully_decompose(g_unichar_tolower(letter), FALSE, parts, G_N_ELEMENTS(parts));
    return parts[0] < 0x80 && strchr("aeiouy", (int)parts[0]);
}

static gunichar letter_at(const char *word, long index)
{
    return g_utf8_get_char(g_utf8_offset_to_pointer(word, index));
}

/* How many letters to keep of a word. They end in a consonant, and are at most `most` if they can
 * be. */
static long cut_of(const char *word, long most)
{
    const long length = g_utf8_strlen(word, -1);
    if (most == 1 ||
        tw_words_contain("North South East West Northern Southern Eastern Western", word))
        return 1;
    if (length < most + LEAST_SAVING)
        return length;
    long kept = most;
    while (kept > 1 && is_vowel(letter_at(word, kept - 1)))
        kept--;
    if (kept > 1)
        return kept;
    while (kept < length - LEAST_SAVING && (kept == 1 || is_vowel(letter_at(word, kept - 1))))
        kept++;
    return is_vowel(letter_at(word, kept - 1)) ? length : kept;
}

static char *shorten(char **words, long most)
{
    tw_text text = {0};
    for (char **word = words; *word; word++) {
        /* Such as "and" and "of". */
        if (word != words && g_unichar_islower(g_utf8_get_char(*word)))
            continue;
        const char *end = g_utf8_offset_to_pointer(*word, cut_of(*word, most));
        tw_text_add(&text, "%s%.*s%s", text.length > 0 && most > 1 ? " " : "", (int)(end - *word),
                    *word, *end || most == 1 ? "." : "");
    }
    return text.chars;
}

char **tw_abbreviations(const char *name)
{
    if (!is_latin(name))
        return NULL;
    char **words = CSLTokenizeString2(name, " -.,()\n", 0), **forms = NULL;
    const int count = CSLCount(words);
    size_t longest = strlen(name);
    for (long most = MOST_LETTERS; count > 0 && most >= (count > 1 ? 1 : 2); most--) {
        char *form = shorten(words, most);
        if (strlen(form) < longest && strchr(form, '.')) {
            forms = CSLAddString(forms, form);
            longest = strlen(form);
        }
        CPLFree(form);
    }
    CSLDestroy(words);
    return forms;
}

/* Whether another area may be labelled with this text. */
static bool is_taken(const tw_placer *placer, const char *text)
{
    for (const tw_label *label = placer->labels; label < placer->labels + placer->count; label++)
        for (size_t i = 0; i < label->caption_count; i++)
            if (label->captions[i].short_form && EQUAL(label->captions[i].short_form, text))
                return true;
    return false;
}

/* As "Slov." would of Slovakia, if it stood for Slovenia. */
static bool starts_another_name(const tw_page *page, const tw_label *label, const char *form)
{
    const tw_layer *layer = label->layer;
    for (const tw_mark *other = layer->marks; other < layer->marks + layer->mark_count; other++)
        if (other->label && strcmp(other->label, label->mark->label) != 0 &&
            EQUALN(other->label, form, strlen(form) - 1) &&
            tw_boxes_meet(other->bounds, page->view.map))
            return true;
    return false;
}

char **tw_short_forms(const tw_page *page, const tw_label *label)
{
    const tw_mark *mark = label->mark;
    char **made = tw_abbreviations(mark->label), **forms = NULL;
    size_t longest = strlen(mark->label);
    if (mark->abbreviation && strlen(mark->abbreviation) < longest &&
        !is_taken(&page->placer, mark->abbreviation)) {
        forms = CSLAddString(forms, mark->abbreviation);
        longest = strlen(mark->abbreviation);
    }
    for (char **form = made; form && *form; form++)
        if (strlen(*form) < longest && !is_taken(&page->placer, *form) &&
            !starts_another_name(page, label, *form))
            forms = CSLAddString(forms, *form);
    CSLDestroy(made);
    return forms;
}
