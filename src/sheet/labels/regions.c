/* The names of countries, other areas of land, and lakes: inside if they fit, and else outside. */
#include "sheet/labels/candidates.h"
#include "sheet/labels/shape.h"
#include "sheet/labels/type.h"

enum {
    OUTSIDE_DIRECTIONS = 20,
    OUTSIDE_DISTANCES = 10,
    MOST_CAPITALS = 8,
    MOST_WITH_LEADERS = 1000 /* marks in a layer; among more, a line would point at nothing clear */
};

/* Costs. */
static const double SMALLER = 0.4, TIGHTER = 0.25, ANOTHER_ROW = 0.22, ASLANT = 1.3, OUTSIDE = 2.2,
                    LEADER = 0.7, ON_A_NEIGHBOUR = 2.5, OVER_A_CAPITAL = 9;
static const double WORTH_KEEPING = 1.4; /* the most that a candidate may cost beyond the best */

static const double LONG_SHAPE = 2;  /* length over width, from which a name follows the shape */
static const double MOST_TURN = 0.7; /* radians from the first letter to the last */
/* The share of a name that is on its area and not at sea; more if it is longer than the area, which
 * it would hide. */
static const double LEAST_OWN = 0.3, LEAST_OWN_OF_SMALL = 0.62;
static const double LONGEST_CROSSING = 3; /* ems of a leader line over other land */
static const double MOST_SLIVERS = 0.1;   /* the share on land that belongs to no polygon */

/* Between letters, in ems. */
static const double TIGHT_SPACING = 0.08, LEAST_SPACING = 0.16, MOST_SPACING = 0.75;

/* In square points on A3. A speck is named only in a subject, or if the style asks for names. */
static const double SPECK = 12, SMALLEST_LAKE = 45, SMALLEST_QUIET = 1500;

typedef struct {
    const tw_page *page;
    tw_label *label;
    tw_shape shape;
    tw_point capitals[MOST_CAPITALS]; /* those in the area, whose symbols need room */
    size_t capital_count;
    double best; /* the least cost so far */
} search;

/* An overview has no room for both, and there the country's name matters more. */
static void find_capitals(search *self)
{
    const tw_page *page = self->page;
    const tw_layers *layers = &page->sheet->layers;
    if (self->label->is_quiet || page->detail < TW_OVERVIEW_DETAIL)
        return;
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (size_t i = 0; layer->class_field >= 0 && i < layer->mark_count; i++) {
            const tw_mark *mark = &layer->marks[i];
            if (mark->is_capital && self->capital_count < MOST_CAPITALS &&
                tw_boxes_meet(mark->bounds, self->label->mark->bounds))
                self->capitals[self->capital_count++] = tw_mark_place(&page->view, mark);
        }
}

static bool covers_capital(const search *self, const tw_rect *rects, size_t count, double em)
{
    /* Points: a symbol's radius, and the margin that the placer keeps round a text. */
    const double reach = 2 * self->page->sheet->unit + 0.3 * em;
    for (const tw_point *at = self->capitals; at < self->capitals + self->capital_count; at++)
        for (const tw_rect *rect = rects; rect < rects + count; rect++) {
            const double x = at->x - rect->middle.x, y = at->y - rect->middle.y;
            if (fabs(x * rect->along.x + y * rect->along.y) < rect->half_length + reach &&
                fabs(y * rect->along.x - x * rect->along.y) < rect->half_height + reach)
                return true;
        }
    return false;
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

static void try_inside(search *self, size_t index, tw_pose pose, double cost)
{
    const tw_caption *caption = &self->label->captions[index];
    const tw_shape *shape = &self->shape;
    const tw_mark *mark = self->label->mark;
    cost += 2.2 * tw_distance(pose.middle, shape->centroid) / fmax(shape->length, caption->width);
    if (cost > self->best + WORTH_KEEPING)
        return;
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, &pose, rects);
    if (!ends_are_clear(self, rects, count))
        return;
    if (covers_capital(self, rects, count, caption->type.size))
        cost += OVER_A_CAPITAL;
    const tw_cover under = tw_ground_cover(&self->page->ground, rects, count, mark);
    double least_own = caption->width < 0.9 * shape->length ? LEAST_OWN : LEAST_OWN_OF_SMALL;
    if (mark->kind == TW_MARK_LAKE)
        least_own = 0.97;
    if (under.off_map > 0 || under.owned > 0 || under.foreign > MOST_SLIVERS ||
        under.own < least_own)
        return;
    if (cost + 2.2 * (1 - under.own) + 3 * under.clutter > self->best + WORTH_KEEPING)
        return;
    for (size_t i = 0; i < count; i++)
        rects[i] = tw_rect_grown(rects[i], 0.5 * caption->type.size, 0.4 * caption->type.size);
    const tw_cover round = tw_ground_cover(&self->page->ground, rects, count, mark);
    cost += 2.2 * (1 - under.own) + 3 * (round.foreign + round.off_map) + 6 * round.clutter;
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
                   cost + (is_long ? 0 : 0.9) + 0.3 * (double)(caption.row_count - 1));
    }
    for (size_t i = 0; i < TW_COUNT(slants) && self->best > cost + ASLANT; i++)
        for (const tw_point *at = shape->anchors; at < shape->anchors + shape->anchor_count; at++)
            try_inside(self, index, (tw_pose){*at, slants[i], 0}, cost + ASLANT);
}

static void propose_inside(search *self, tw_type type)
{
    const tw_pen *pen = self->page->pen;
    const char *name = self->label->mark->label;
    tw_label_suit_fill(self->label, &type);
    /* A rough guess at the room that the name needs saves shaping those of thousands of parcels. */
    const double least_area = 0.12 * (double)g_utf8_strlen(name, -1) * type.size * type.size;
    if (self->shape.area < least_area)
        return;
    for (int step = 0; step * SMALLER < self->best + WORTH_KEEPING / 2; step++) {
        for (size_t rows = 1; rows <= TW_MOST_ROWS; rows++) {
            const double cost = step * SMALLER + (double)(rows - 1) * ANOTHER_ROW;
            tw_caption tight;
            if (cost > self->best + WORTH_KEEPING / 2 + ANOTHER_ROW)
                break;
            type.spacing = type.capitals ? TIGHT_SPACING : 0;
            if (!tw_caption_make_rows(&tight, pen, &type, name, rows))
                break;
            /* Spaced so as to span about half of the area. */
            const double letters = (double)g_utf8_strlen(tight.name, -1) / (double)rows;
            type.spacing = tw_clamp((0.5 * self->shape.length - tight.width) / letters / type.size,
                                    LEAST_SPACING, MOST_SPACING / (double)rows);
            try_caption(self, tight, cost + TIGHTER + 0.7 * type.spacing);
            tw_caption spaced;
            if (type.capitals && tw_caption_make_rows(&spaced, pen, &type, name, rows))
                try_caption(self, spaced, cost);
        }
        if (!tw_label_shrink(self->page, self->label, &type))
            break;
    }
}

/* Such a map has only short leader lines, to the sea. */
static bool is_overview(const search *self)
{
    return self->page->detail < TW_OVERVIEW_DETAIL && !self->label->layer->is_subject;
}

/* Beside a mainland coast, a name could as well be the neighbour's. */
static bool is_beside_neighbour(const search *self, const tw_caption *caption, const tw_pose *pose)
{
    const double reach = 1.5 * caption->type.size;
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, pose, rects);
    for (size_t i = 0; i < count; i++)
        rects[i] = tw_rect_grown(rects[i], reach, reach);
    const tw_cover near = tw_ground_cover(&self->page->ground, rects, count, self->label->mark);
    return near.owned > near.own / 2;
}

/* The name lies `distance` from the core in the direction `angle`. */
static void try_outside(search *self, size_t index, double angle, double distance, double cost)
{
    const tw_caption *caption = &self->label->captions[index];
    const tw_ground *ground = &self->page->ground;
    const tw_mark *mark = self->label->mark;
    const double em = caption->type.size;
    const tw_point tip = tw_step(self->shape.core, angle, distance);
    const tw_pose pose = tw_pose_beyond(caption, tip, angle);
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, &pose, rects);
    const tw_cover under = tw_ground_cover(ground, rects, count, mark);
    if (under.off_map > 0 || under.own > 0)
        return;
    for (size_t i = 0; i < count; i++)
        rects[i] = tw_rect_grown(rects[i], 0.6 * em, 0.6 * em);
    const tw_cover round = tw_ground_cover(ground, rects, count, mark);
    const bool is_lake = mark->kind == TW_MARK_LAKE;
    const bool adjoins = round.own > 0 || distance < 0.6 * em;
    const bool is_plain =
        adjoins && (is_lake || (under.foreign == 0 && !is_beside_neighbour(self, caption, &pose)));
    if (!is_plain && (is_lake || distance < em))
        return;
    cost +=
        (under.foreign > 0 ? 0.45 : 0.14) * distance / em + 12 * under.clutter + 2 * round.clutter;
    if (!is_plain) {
        const tw_rect line = {tw_step(self->shape.core, angle, distance / 2),
                              {cos(angle), sin(angle)},
                              distance / 2,
                              0};
        const double abroad = tw_ground_cover(ground, &line, 1, mark).foreign * distance / em;
        if (abroad > (self->label->layer->is_subject ? 1.6 : 1) * LONGEST_CROSSING ||
            (is_overview(self) && (under.foreign > 0 || abroad > 0.5 || distance > 4 * em)))
            return;
        /* The longer a name on other land is, the more it seems to belong there. */
        cost += LEADER + 0.3 * abroad + (under.foreign > 0 ? ON_A_NEIGHBOUR : 0) +
                0.3 * under.foreign * caption->width / em;
    }
    tw_label_add_candidate(self->label,
                           (tw_candidate){index, pose, cost, !is_plain, {self->shape.core, tip}});
}

static void propose_outside(search *self, tw_type type)
{
    type.spacing = type.capitals ? TIGHT_SPACING : 0;
    for (size_t rows = 1; rows <= 2; rows++) {
        tw_caption caption;
        if (!tw_caption_make_rows(&caption, self->page->pen, &type, self->label->mark->label, rows))
            break;
        const size_t index = tw_label_add_caption(self->label, caption);
        /* A long name is better on two rows. */
        const double cost = OUTSIDE + (rows == 1 ? 0.03 * caption.width / type.size : 0.3);
        for (int ring = 0; ring < OUTSIDE_DISTANCES; ring++)
            for (int way = 0; way < OUTSIDE_DIRECTIONS; way++)
                try_outside(self, index, 2 * TW_PI * way / OUTSIDE_DIRECTIONS,
                            type.size * (0.5 + 0.35 * ring + 0.07 * ring * ring), cost);
    }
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
    find_capitals(&self);
    const double size = tw_clamp(4.6 + sqrt(area) / 18, 6.4, 17);
    propose_inside(&self,
                   tw_label_type(page, label, label->is_quiet ? fmin(0.8 * size, 8.5) : size));
    const tw_layer *layer = label->layer;
    const bool is_whole = tw_box_covers(page->view.map, label->mark->bounds);
    if (!label->is_quiet && (layer->mark_count <= MOST_WITH_LEADERS || !layer->labels_by_default) &&
        self.best > OUTSIDE - WORTH_KEEPING / 2 &&
        (layer->is_subject || !layer->labels_by_default || (is_whole && area > SPECK)))
        propose_outside(&self, tw_label_type(page, label, fmin(size, 7) - 1));
}

void tw_propose_for_lake(const tw_page *page, tw_label *label)
{
    search self = {.page = page, .label = label, .best = INFINITY};
    if (!tw_shape_measure(&self.shape, &page->ground, label->mark))
        return;
    const double area = area_on_a3(&self);
    if (label->layer->labels_by_default && area < SMALLEST_LAKE)
        return;
    propose_inside(&self, tw_label_type(page, label, tw_clamp(4.5 + sqrt(area) / 20, 6, 12)));
    propose_outside(&self, tw_label_type(page, label, 5.8));
}
