/* The names of countries, other areas of land, and lakes: inside if they fit, and else outside. */
#include <string.h>

#include <cpl_string.h>

#include "sheet/labels/abbreviate.h"
#include "sheet/labels/candidates.h"
#include "sheet/labels/outside.h"
#include "sheet/labels/type.h"

enum {
    MOST_PLACES = 32,
    MOST_WITH_LEADERS = 1000 /* marks in a layer; among more, a line would point at nothing clear */
};

/* Costs. */
static const double SMALLER = 0.4, TIGHTER = 0.25, ANOTHER_ROW = 0.22, ASLANT = 1.3, UPRIGHT = 1.6,
                    LOOSE_END = 0.9, ABBREVIATED = 3.4, SHORTER = 0.3, CRYPTIC = 1.6,
                    NUMBERED = 7.5, OVER_A_CITY = 1.3, OVER_A_CAPITAL = 2 * TW_LAST_RESORT;
static const double WORTH_KEEPING = 1.4; /* the most that a candidate may cost beyond the best */

static const double LONG_SHAPE = 2;  /* length over width, from which a name follows the shape */
static const double MOST_TURN = 0.7; /* radians from the first letter to the last */
/* The share of a name that is on its area and not at sea; more if it is longer than the area, which
 * it would hide. */
static const double LEAST_OWN = 0.3, LEAST_OWN_OF_SMALL = 0.62, LEAST_OWN_OF_LAKE = 0.75;
static const double MOST_OVERHANG = 0.2; /* the share of a number on a neighbour */
static const double LONG_NAME = 6.5;     /* ems, from which a name outside may take two rows */
static const double SHORT_FORM_SIZE = 5.2, NUMBER_SIZE = 4.6; /* points on A3 */
static const double MOST_SLIVERS = 0.1; /* the share on land that belongs to no polygon */

/* Between letters, in ems. */
static const double TIGHT_SPACING = 0.08, LEAST_SPACING = 0.16, MOST_SPACING = 0.75;

/* In square points on A3. A speck is named only in a subject, or if the style asks for names. */
static const double SPECK = 12, SMALLEST_LAKE = 45, SMALLEST_QUIET = 800, SMALLEST_EXCLAVE = 2500;

typedef struct {
    tw_point at;
    double cost; /* of covering it */
} place;

typedef struct {
    const tw_page *page;
    tw_label *label;
    tw_shape shape;
    place places[MOST_PLACES]; /* the major ones in the area, whose symbols need room */
    size_t place_count;
    double best; /* the least cost so far */
} search;

/* An overview has no room for both, and there the country's name matters more. */
static void find_places(search *self, bool capitals)
{
    const tw_page *page = self->page;
    const tw_layers *layers = &page->sheet->layers;
    if (self->label->is_quiet || page->detail < TW_OVERVIEW_DETAIL)
        return;
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (size_t i = 0; layer->class_field >= 0 && i < layer->mark_count; i++) {
            const tw_mark *mark = &layer->marks[i];
            if (mark->is_capital == capitals && tw_mark_is_major_place(mark) &&
                self->place_count < MOST_PLACES &&
                tw_boxes_meet(mark->bounds, self->label->mark->bounds))
                self->places[self->place_count++] = (place){
                    tw_mark_place(&page->view, mark), capitals ? OVER_A_CAPITAL : OVER_A_CITY};
        }
}

/* The cost of the symbols that a text would cover. */
static double cost_of_covering(const search *self, const tw_rect *rects, size_t count, double em)
{
    /* Points: a symbol's radius, and the margin that the placer keeps round a text. */
    const double reach = 1.7 * self->page->sheet->unit + 0.3 * em;
    double cost = 0;
    for (const place *city = self->places; city < self->places + self->place_count; city++)
        for (const tw_rect *rect = rects; rect < rects + count; rect++) {
            const tw_point at = tw_rect_coordinates(rect, city->at);
            if (fabs(at.x) < rect->half_length + reach && fabs(at.y) < rect->half_height + reach) {
                cost += city->cost;
                break;
            }
        }
    return cost;
}

/* A quick test, before the whole of a name's ground is looked at. */
static bool ends_are_clear(const search *self, const tw_rect *rects, size_t count)
{
    for (const tw_rect *rect = rects; rect < rects + count; rect++)
        for (int corner = 0; corner < 4; corner++) {
            const tw_point at = tw_rect_point(rect, (corner & 1 ? 1 : -1) * rect->half_length,
                                              (corner & 2 ? 1 : -1) * rect->half_height);
            const tw_ground_cell cell = tw_ground_at(&self->page->ground, at);
            if (cell.terrain == TW_OFF_MAP || (cell.owner && cell.owner != self->label->mark))
                return false;
        }
    return true;
}

/* How many ends of a name run out to sea. */
static int count_loose_ends(const search *self, const tw_caption *caption, const tw_pose *pose)
{
    const double em = caption->type.size;
    int count = 0;
    for (int end = -1; end <= 1; end += 2) {
        const tw_rect near = {tw_pose_point(pose, end * caption->width / 2, 0), {1, 0}, em, em};
        count += tw_ground_cover(&self->page->ground, &near, 1, self->label->mark).own == 0;
    }
    return count;
}

static void try_inside(search *self, size_t index, tw_pose pose, double cost)
{
    const tw_caption *caption = &self->label->captions[index];
    const tw_shape *shape = &self->shape;
    const tw_mark *mark = self->label->mark;
    /* A large name is the more plainly off centre. */
    const double off_centre = 1.8 + 0.24 * caption->type.size / self->page->sheet->unit;
    cost += off_centre * tw_distance(pose.middle, shape->centroid) /
            fmax(shape->length, caption->width);
    /* Upright text is hard to read, so only a very long shape has it for nothing. */
    cost += UPRIGHT * pow(fabs(pose.angle) / (TW_PI / 2), 3) *
            fmax(1 - shape->elongation / (3 * LONG_SHAPE), 0);
    if (cost > self->best + WORTH_KEEPING)
        return;
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, &pose, rects);
    if (!ends_are_clear(self, rects, count))
        return;
    cost += cost_of_covering(self, rects, count, caption->type.size);
    if (cost > self->best + WORTH_KEEPING)
        return;
    const tw_cover under = tw_ground_cover(&self->page->ground, rects, count, mark);
    double least_own = caption->width < 0.9 * shape->length ? LEAST_OWN : LEAST_OWN_OF_SMALL;
    if (mark->kind == TW_MARK_LAKE)
        least_own = LEAST_OWN_OF_LAKE;
    if (under.off_map > 0 || under.owned > 0 ||
        (under.foreign > MOST_SLIVERS && mark->kind != TW_MARK_LAKE) || under.own < least_own)
        return;
    if (cost + 2.2 * (1 - under.own) + 3 * under.clutter > self->best + WORTH_KEEPING)
        return;
    const tw_cover round =
        tw_ground_cover_round(&self->page->ground, rects, count, mark,
                              (tw_point){0.5 * caption->type.size, 0.4 * caption->type.size});
    cost += 2.2 * (1 - under.own) + 3 * (round.foreign + round.off_map) + 6 * round.clutter;
    if (under.water > 0)
        cost += LOOSE_END * count_loose_ends(self, caption, &pose);
    if (self->label->layer->is_subject)
        cost += 2 * fmax(under.own - under.subject, 0);
    self->best = fmin(self->best, cost);
    tw_label_add_candidate(self->label,
                           (tw_candidate){.caption = index, .pose = pose, .cost = cost});
}

static void try_caption(search *self, tw_caption caption, double cost)
{
    static const double slants[] = {-1.2, -0.8, -0.4, 0.4, 0.8, 1.2};
    const tw_shape *shape = &self->shape;
    const size_t index = tw_label_add_caption(self->label, caption);
    if (caption.width > 1.6 * shape->length || cost > self->best + WORTH_KEEPING)
        return;
    const bool is_long = shape->elongation > LONG_SHAPE;
    const size_t stride = tw_anchor_stride(self->best, cost);
    for (size_t i = 0; i < shape->anchor_count; i += stride) {
        const tw_point *at = &shape->anchors[i];
        try_inside(self, index, (tw_pose){.middle = *at}, cost + (is_long ? 0.45 : 0));
        try_inside(self, index, tw_limit_bend(&caption, tw_shape_pose(shape, *at), MOST_TURN),
                   cost + (is_long ? 0 : 0.9) +
                       (0.3 + fabs(sin(shape->spine.angle))) * (double)(caption.row_count - 1));
    }
    for (size_t i = 0; i < TW_COUNT(slants) && self->best > cost + ASLANT; i++)
        for (const tw_point *at = shape->anchors; at < shape->anchors + shape->anchor_count; at++)
            try_inside(self, index, (tw_pose){*at, slants[i], 0}, cost + ASLANT);
}

/* `text` is the name, or a short form of it. */
static bool make_caption(const search *self, tw_caption *caption, const tw_type *type,
                         const char *text, size_t rows)
{
    if (!tw_caption_make_rows(caption, self->page->pen, type, text, rows))
        return false;
    if (text != self->label->mark->label)
        tw_caption_stand_for(caption, self->label->mark->label);
    return true;
}

static void propose_inside(search *self, tw_type type, const char *name, double least_cost)
{
    tw_label_suit_fill(self->label, &type);
    /* A rough guess at the room that the name needs saves shaping those of thousands of parcels. */
    const double least_area = 0.12 * (double)g_utf8_strlen(name, -1) * type.size * type.size;
    if (self->shape.area < least_area)
        return;
    for (int step = 0; least_cost + step * SMALLER < self->best + WORTH_KEEPING / 2; step++) {
        for (size_t rows = 1; rows <= TW_MOST_ROWS; rows++) {
            const double cost = least_cost + step * SMALLER + (double)(rows - 1) * ANOTHER_ROW;
            tw_caption tight;
            if (cost > self->best + WORTH_KEEPING / 2 + ANOTHER_ROW)
                break;
            type.spacing = type.capitals ? TIGHT_SPACING : 0;
            if (!make_caption(self, &tight, &type, name, rows))
                break;
            /* Spaced so as to span about half of the area. */
            const double letters = (double)g_utf8_strlen(name, -1) / (double)rows;
            type.spacing = tw_clamp((0.5 * self->shape.length - tight.width) / letters / type.size,
                                    LEAST_SPACING, MOST_SPACING / (double)rows);
            try_caption(self, tight, cost + TIGHTER + 0.7 * type.spacing);
            tw_caption spaced;
            if (type.capitals && tight.width < self->shape.length &&
                make_caption(self, &spaced, &type, name, rows))
                try_caption(self, spaced, cost);
        }
        if (!tw_label_shrink(self->page, self->label, &type))
            break;
    }
}

/* `text` is the name, or a short form of it. */
static void propose_outside(search *self, tw_type type, const char *text, double cost)
{
    type.spacing = type.capitals ? TIGHT_SPACING : 0;
    for (size_t rows = 1; rows <= 2; rows++) {
        tw_caption caption;
        if (!make_caption(self, &caption, &type, text, rows))
            break;
        /* A long name is better on two rows. */
        const double own = rows == 1 ? 0.04 * caption.width / type.size : 0.3;
        const size_t index = tw_label_add_caption(self->label, caption);
        self->best = fmin(self->best, tw_propose_outside(self->page, self->label, &self->shape,
                                                         index, cost + own));
        if (caption.width < LONG_NAME * type.size)
            break;
    }
}

static int count_letters(const char *text)
{
    int count = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        count += g_ascii_isalpha(*at) || *at >= 0xc0; /* the first byte of any other letter */
    return count;
}

static void propose_short_forms(search *self)
{
    char **forms = tw_short_forms(self->page, self->label);
    const tw_type type = tw_label_type(self->page, self->label, SHORT_FORM_SIZE);
    double cost = ABBREVIATED;
    for (char **form = forms; form && *form && cost < self->best + WORTH_KEEPING; form++) {

        /* Two letters tell little. */
        const double own = cost + (count_letters(*form) <= 2 ? CRYPTIC : 0);
        propose_inside(self, type, *form, own);
        if (own == cost && cost + TW_COST_OUTSIDE < self->best + WORTH_KEEPING)
            propose_outside(self, type, *form, cost);
        cost += SHORTER;
    }
    CSLDestroy(forms);
}

/* A number, which may overhang the area a little. Its figures are set once all names have places.
 */
static void propose_number(search *self)
{
    tw_type type = tw_label_type(self->page, self->label, NUMBER_SIZE);
    type.serif = false;
    type.colour = self->page->sheet->theme.ink;
    tw_caption caption;
    make_caption(self, &caption, &type, "00", 1);
    caption.is_number = true;
    const size_t index = tw_label_add_caption(self->label, caption);
    for (size_t i = 0; i < self->shape.anchor_count; i++) {
        const tw_pose pose = {.middle = self->shape.anchors[i]};
        tw_rect rects[TW_MOST_TEXT_RECTS];
        const size_t count = tw_caption_rects(&caption, &pose, rects);
        const tw_cover under =
            tw_ground_cover(&self->page->ground, rects, count, self->label->mark);
        if (under.own > LEAST_OWN_OF_SMALL && under.owned < MOST_OVERHANG &&
            cost_of_covering(self, rects, count, type.size) == 0)
            tw_label_add_candidate(
                self->label,
                (tw_candidate){.caption = index,
                               .pose = pose,
                               .cost = NUMBERED + 3 * (1 - under.own) + under.clutter});
    }
    tw_propose_outside(self->page, self->label, &self->shape, index, NUMBERED - TW_COST_OUTSIDE);
}

/* The area in square points, as if the paper were A3. */
static double area_on_a3(const search *self)
{
    return self->shape.area / pow(self->page->sheet->unit, 2);
}

void tw_propose_for_region(const tw_page *page, tw_label *label)
{
    search self = {.page = page, .label = label, .best = INFINITY};
    if (!tw_shape_measure(&self.shape, &page->ground, label->mark))
        return;
    const double area = area_on_a3(&self);
    if (label->is_quiet && area < SMALLEST_QUIET)
        return;
    find_places(&self, true);
    find_places(&self, false);
    const double size = tw_clamp(4.6 + sqrt(area) / 18, 6.4, 17);
    propose_inside(&self,
                   tw_label_type(page, label, label->is_quiet ? fmin(0.8 * size, 8.5) : size),
                   label->mark->label, 0);
    const tw_layer *layer = label->layer;
    const bool is_whole = tw_box_covers(page->view.map, label->mark->bounds);
    const bool is_asked_for = layer->is_subject || !layer->labels_by_default;
    if (label->is_quiet || (layer->mark_count > MOST_WITH_LEADERS && layer->labels_by_default) ||
        !(is_asked_for || (is_whole && area > SPECK)))
        return;
    if (self.best > TW_COST_OUTSIDE - WORTH_KEEPING / 2)
        propose_outside(&self, tw_label_type(page, label, fmin(size, 7) - 1.2), label->mark->label,
                        0);
    if (!page->has_short_forms || (!layer->is_subject && page->detail < TW_OVERVIEW_DETAIL))
        return;
    propose_short_forms(&self);
    /* A name with figures, such as a parcel's, would be confused with a number. */
    if (self.best > TW_COST_OUTSIDE && !strpbrk(label->mark->label, "0123456789"))
        propose_number(&self);
}

void tw_propose_for_exclave(const tw_page *page, tw_label *label)
{
    search self = {.page = page, .label = label, .best = INFINITY};
    if (tw_shape_measure_exclave(&self.shape, &page->ground, label->mark,
                                 SMALLEST_EXCLAVE * pow(page->sheet->unit, 2)))
        propose_inside(&self, tw_label_type(page, label, 6.4), label->mark->label, 0);
}

void tw_propose_for_lake(const tw_page *page, tw_label *label)
{
    search self = {.page = page, .label = label, .best = INFINITY};
    if (!tw_shape_measure(&self.shape, &page->ground, label->mark))
        return;
    const double area = area_on_a3(&self);
    if (label->layer->labels_by_default && area < SMALLEST_LAKE)
        return;
    propose_inside(&self, tw_label_type(page, label, tw_clamp(4.5 + sqrt(area) / 20, 6, 12)),
                   label->mark->label, 0);
    const tw_type type = tw_label_type(page, label, 5.8);
    propose_outside(&self, type, label->mark->label, 0);
    if (self.shape.elongation > 2 * LONG_SHAPE) {
        const tw_caption caption = tw_caption_make(page->pen, &type, label->mark->label);
        tw_propose_alongside(page, label, &self.shape, tw_label_add_caption(label, caption));
    }
}
