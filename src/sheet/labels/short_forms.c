#include "sheet/labels/short_forms.h"

#include <stdlib.h>
#include <string.h>

#include <cpl_string.h>

#include "base/array.h"
#include "sheet/text/write.h"

/* In points on A3. */
static const double TYPE_SIZE = 5.8, ROW_HEIGHT = 7.6, PADDING = 4.5, INSET = 8;

/* The cost of a key in the middle of a side. One that is wholly on other land costs 2. */
static const double MID_SIDE = 6;

enum {
    STEPS_A_SIDE = 30,
    MOST_COLUMNS = 6
};

typedef struct {
    tw_caption *caption;
    tw_point at;
} row;

typedef struct {
    row *rows;
    size_t count;
    tw_type form_type, name_type;
    double form_width, name_width;
} key;

/* Numbers come first, from the top of the page. */
static int in_order(const void *left, const void *right)
{
    const row *a = left, *b = right;
    if (a->caption->is_number != b->caption->is_number)
        return a->caption->is_number ? -1 : 1;
    if (!a->caption->is_number)
        return strcmp(a->caption->short_form, b->caption->short_form);
    return a->at.y != b->at.y ? tw_order(a->at.y, b->at.y) : tw_order(a->at.x, b->at.x);
}

/* "W. Sahara" needs none: it ends as its name does. */
static bool needs_key(const tw_caption *caption)
{
    const char *last_word = caption->short_form ? strrchr(caption->short_form, ' ') : NULL;
    return caption->short_form && !(last_word && g_str_has_suffix(caption->name, last_word));
}

/* Free its rows with CPLFree. */
static key key_of(const tw_page *page)
{
    const tw_sheet *sheet = page->sheet;
    const tw_placer *placer = &page->placer;
    const double size = TYPE_SIZE * sheet->unit;
    key self = {.form_type = {.size = size,
                              .serif = true,
                              .capitals = true,
                              .colour = sheet->theme.region_name},
                .name_type = {.size = size, .serif = true, .colour = sheet->theme.ink}};
    for (const tw_label *label = placer->labels; label < placer->labels + placer->count; label++) {
        const tw_candidate *chosen = &label->candidates[label->chosen];
        tw_caption *caption = &label->captions[chosen->caption];
        if (!needs_key(caption))
            continue;
        self.rows = tw_grow(self.rows, self.count, sizeof *self.rows);
        self.rows[self.count++] = (row){caption, chosen->pose.middle};
        self.form_width =
            fmax(self.form_width, tw_text_width(page->pen, &self.form_type, caption->short_form));
        self.name_width =
            fmax(self.name_width, tw_text_width(page->pen, &self.name_type, caption->name));
    }
    if (self.count > 0)
        qsort(self.rows, self.count, sizeof *self.rows, in_order);
    return self;
}

static void set_number(const tw_pen *pen, tw_caption *caption, size_t number)
{
    tw_caption figures = tw_caption_make(pen, &caption->type, CPLSPrintf("%zu", number));
    tw_caption_stand_for(&figures, caption->name);
    figures.is_number = true;
    tw_caption_free(caption);
    *caption = figures;
}

/* Infinite if the panel would hide a name, the subject or the user's data. */
static double cost_of(const tw_page *page, tw_box box)
{
    const tw_rect rect = tw_rect_of_box(box);
    if (!tw_box_covers(page->view.frame, box) || !tw_placer_is_free(&page->placer, box))
        return INFINITY;
    const tw_cover under = tw_ground_cover(&page->ground, &rect, 1, NULL);
    const bool hides_land = under.foreign > 0 && !tw_has_subject_area(page->sheet);
    if (under.subject > 0 || hides_land ||
        tw_layers_have_data_in(&page->sheet->layers, &page->view, box))
        return INFINITY;
    return 2 * under.foreign + 20 * under.clutter;
}

/* Along the sides of the frame, and near a corner if it can be. Empty if there is no room. */
static tw_box find_room(const tw_page *page, tw_point size)
{
    const double inset = INSET * page->sheet->unit;
    const tw_box room = tw_box_grown(page->view.frame, -inset - size.x / 2, -inset - size.y / 2);
    tw_box best = TW_EMPTY_BOX;
    double least = INFINITY;
    for (int step = 0; step <= STEPS_A_SIDE / 2; step++)
        for (int way = 0; way < 8; way++) {
            const double share = (double)step / STEPS_A_SIDE;
            const tw_box box =
                tw_box_round(tw_along_sides(room, way, share), size.x / 2, size.y / 2);
            const double astray = 2 * share * MID_SIDE;
            const double cost = astray < least ? astray + cost_of(page, box) : INFINITY;
            if (cost < least) {
                least = cost;
                best = box;
            }
        }
    return best;
}

/* The size of the key with this many rows in each of its columns. */
static tw_point size_of(const key *self, size_t rows, double unit)
{
    const size_t columns = (self->count + rows - 1) / rows;
    return (tw_point){(double)columns * (self->form_width + self->name_width + 3 * PADDING * unit),
                      ((double)rows * ROW_HEIGHT + 1.5 * PADDING) * unit};
}

bool tw_place_short_forms(tw_page *page)
{
    const key self = key_of(page);
    for (size_t i = 0; i < self.count && self.rows[i].caption->is_number; i++)
        set_number(page->pen, self.rows[i].caption, i + 1);
    page->key_place = TW_EMPTY_BOX;
    for (size_t columns = 1; columns <= tw_min_size(self.count, MOST_COLUMNS); columns++) {
        page->key_rows = (self.count + columns - 1) / columns;
        page->key_place = find_room(page, size_of(&self, page->key_rows, page->sheet->unit));
        if (!tw_box_is_empty(page->key_place)) {
            tw_placer_reserve(&page->placer, page->key_place);
            break;
        }
    }
    CPLFree(self.rows);
    return self.count == 0 || !tw_box_is_empty(page->key_place);
}

void tw_draw_short_forms(const tw_page *page)
{
    const tw_box box = page->key_place;
    if (tw_box_is_empty(box))
        return;
    const key self = key_of(page);
    const double unit = page->sheet->unit, padding = PADDING * unit;
    tw_pen_trace_box(page->pen, box);
    tw_pen_paint(page->pen, TW_PAPER_WHITE, page->sheet->theme.soft_ink, 0.4 * unit);
    for (size_t i = 0; i < self.count; i++) {
        const size_t column = i / page->key_rows, line = i % page->key_rows;
        tw_point at = {box.min_x + padding + (double)column * size_of(&self, self.count, unit).x,
                       box.min_y + 0.7 * padding + (double)line * ROW_HEIGHT * unit};
        tw_pen_write(page->pen, &self.form_type, self.rows[i].caption->short_form, at);
        at.x += self.form_width + padding;
        tw_pen_write(page->pen, &self.name_type, self.rows[i].caption->name, at);
    }
    CPLFree(self.rows);
}
