#include "sheet/labels/repeats.h"

#include <string.h>

/* A river is not named again within this many points on A3; a sea, within twice as many. */
static const double REPEAT_DISTANCE = 330;

/* Points on A3 between the ends of two pieces of a river, where a small lake may part them. */
static const double WIDEST_GAP = 1;

/* In lower case and without its accent. 0 at the end. */
static gunichar next_letter(const char **text, const char *ignored)
{
    while (**text) {
        gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH];
        g_unichar_fully_decompose(g_unichar_tolower(g_utf8_get_char(*text)), FALSE, parts,
                                  G_N_ELEMENTS(parts));
        *text = g_utf8_next_char(*text);
        if (g_unichar_isalnum(parts[0]) && !(parts[0] < 0x80 && strchr(ignored, (int)parts[0])))
            return parts[0];
    }
    return 0;
}

static bool are_alike(const char *a, const char *b, const char *ignored)
{
    for (;;) {
        const gunichar letter = next_letter(&a, ignored);
        if (letter != next_letter(&b, ignored))
            return false;
        if (letter == 0)
            return true;
    }
}

static tw_point end_of(const tw_paths *lines, size_t end)
{
    const size_t path = end / 2;
    const tw_vertex at = tw_path_vertices(lines, path)[end % 2 ? lines->paths[path].count - 1 : 0];
    return (tw_point){at.x, at.y};
}

static bool have_an_end_in_common(const tw_page *page, const tw_paths *a, const tw_paths *b)
{
    const double gap = WIDEST_GAP * page->sheet->unit / page->view.zoom;
    for (size_t i = 0; i < 2 * a->count; i++)
        for (size_t k = 0; k < 2 * b->count; k++)
            if (tw_distance(end_of(a, i), end_of(b, k)) < gap)
                return true;
    return false;
}

/* A river changes its spelling at a border, as from Benue to Bénoué, or from Ertis to Irtysh. */
static bool have_one_name(const tw_page *page, const tw_mark *a, const tw_mark *b)
{
    if (strcmp(a->label, b->label) == 0)
        return true;
    if (a->kind != TW_MARK_RIVER || !g_utf8_validate(a->label, -1, NULL) ||
        !g_utf8_validate(b->label, -1, NULL))
        return false;
    return are_alike(a->label, b->label, "") || (are_alike(a->label, b->label, "aeiouyh") &&
                                                 have_an_end_in_common(page, &a->paths, &b->paths));
}

void tw_drop_repeats(const tw_page *page, tw_label *label)
{
    const tw_mark *mark = label->mark;
    const bool comes_in_pieces = mark->kind == TW_MARK_SEA || mark->dimension == TW_LINES;
    const double distance =
        REPEAT_DISTANCE * page->sheet->unit * (mark->dimension == TW_LINES ? 1 : 2);
    for (size_t i = 0; i < page->placer.count && label->candidate_count > 0; i++) {
        const tw_label *other = &page->placer.labels[i];
        if (!other->mark || other->mark->kind != mark->kind ||
            !have_one_name(page, other->mark, mark))
            continue;
        const tw_point there = other->candidates[other->chosen].pose.middle;
        const bool is_copy =
            other->layer != label->layer && tw_boxes_meet(other->mark->bounds, mark->bounds);
        size_t kept = 0;
        for (size_t k = 0; k < label->candidate_count && !is_copy; k++)
            if (!comes_in_pieces || tw_distance(label->candidates[k].pose.middle, there) > distance)
                label->candidates[kept++] = label->candidates[k];
        label->candidate_count = kept;
    }
}
