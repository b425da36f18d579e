/* The names of towns and other points. */
#include "base/sphere.h"
#include "sheet/labels/candidates.h"
#include "sheet/labels/type.h"

/* Costs. */
static const double INLAND_FROM_A_PORT = 0.8, ACROSS_THE_COAST = 0.9, ABROAD = 1.6,
                    ANOTHER_ROW = 0.45, SMALLER = 0.55, LEADER = 1.6, CONFUSING = 1.7;

static const double LONG_NAME = 5.5;   /* ems, from which a name may take two rows */
static const double MOST_ABROAD = 0.4; /* the share of a town's name in another country */
static const double COAST_REACH = 2.5; /* points on A3 from a port to the water */

/* Where the name lies from its symbol, in the order that cartographers prefer. */
static const struct {
    tw_point side; /* -1 to 1: how far the name is moved off the symbol, each way */
    double cost;
} positions[] = {{{1, -0.75}, 0},   {{1, 0}, 0.1},     {{1, 0.75}, 0.15},  {{-1, -0.75}, 0.2},
                 {{-1, 0}, 0.28},   {{-1, 0.75}, 0.3}, {{0, -1}, 0.35},    {{0, 1}, 0.45},
                 {{0.6, -1}, 0.35}, {{0.6, 1}, 0.45},  {{-0.6, -1}, 0.45}, {{-0.6, 1}, 0.5}};

typedef struct {
    const tw_page *page;
    tw_label *label;
    const tw_mark *country; /* or NULL */
    bool is_port;
} search;

/* In points on A3. */
static double size_of(const tw_label *label)
{
    static const double sizes[] = {
        [TW_UNSIZED] = 7, [TW_SMALL_PLACE] = 5.8, [TW_MEDIUM_PLACE] = 6.4, [TW_LARGE_PLACE] = 7.2};
    const double own = sizes[label->mark->size];
    /* A capital is in bold, which looks larger. */
    const double size = label->mark->is_capital ? fmax(0.95 * own, sizes[TW_MEDIUM_PLACE]) : own;
    return label->is_quiet ? fmin(size, 6.2) : size;
}

static bool is_port(const tw_page *page, tw_point at)
{
    const double reach = COAST_REACH * page->sheet->unit;
    const tw_rect near = {at, {1, 0}, reach, reach};
    return page->ground.knows_land && tw_ground_cover(&page->ground, &near, 1, NULL).water > 0.1;
}

/* A port may lie just off a coarse coast. */
static const tw_mark *country_at(const tw_page *page, tw_point at)
{
    const int directions = 8;
    const tw_mark *country = tw_ground_at(&page->ground, at).owner;
    for (int way = 0; !country && way < directions; way++)
        country = tw_ground_at(&page->ground, tw_step(at, 2 * TW_PI * way / directions,
                                                      COAST_REACH * page->sheet->unit))
                      .owner;
    return country;
}

static tw_cover cover_of(const search *self, const tw_caption *caption, const tw_pose *pose)
{
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, pose, rects);
    return tw_ground_cover(&self->page->ground, rects, count, self->country);
}

/* A lesser place is better left out than named where it misleads. */
static bool is_confusing(const search *self, tw_cover under, double cost)
{
    const tw_label *label = self->label;
    const tw_mark *mark = label->mark;
    if (mark->size == TW_UNSIZED || !mark->needs_name || label->layer->rank_field >= 0 ||
        label->layer->is_subject)
        return false;
    if (under.off_map > 0)
        return true;
    if (mark->is_capital || tw_mark_is_major_place(mark))
        return false;
    return (self->country && under.owned > MOST_ABROAD) ||
           (cost > CONFUSING && !(mark->scale_rank <= 3));
}

static double cost_of_ground(const search *self, tw_cover under)
{
    const double land = under.own + under.foreign;
    return (self->is_port ? INLAND_FROM_A_PORT * land : 0) +
           ACROSS_THE_COAST * fmin(4 * fmin(land, under.water), 1) +
           (self->country ? ABROAD * sqrt(under.owned) : 0) + 5 * under.clutter + 3 * under.off_map;
}

/* In a crowd, an important place is better named at the end of a short line than not at all. */
static void propose_with_leaders(const search *self, const tw_type *type)
{
    tw_label *label = self->label;
    const int directions = 16, distances = label->mark->is_capital ? 3 : 1;
    const tw_caption caption = tw_caption_make(self->page->pen, type, label->mark->label);
    const size_t index = tw_label_add_caption(label, caption);
    for (int ring = 1; ring <= distances; ring++)
        for (int way = 0; way < directions; way++) {
            const double angle = 2 * TW_PI * way / directions;
            const tw_point tip =
                tw_step(label->symbol, angle, label->symbol_radius + 1.1 * ring * type->size);
            const tw_pose pose = tw_pose_beyond(&caption, tip, angle);
            const double cost =
                LEADER + 0.5 * ring + cost_of_ground(self, cover_of(self, &caption, &pose));
            tw_label_add_candidate(label,
                                   (tw_candidate){index, pose, cost, true, {label->symbol, tip}});
        }
}

static void propose_beside(const search *self, const tw_type *type, double least_cost)
{
    tw_label *label = self->label;
    const tw_point at = label->symbol;
    for (size_t rows = 1; rows <= 2; rows++) {
        tw_caption caption;
        if (!tw_caption_make_rows(&caption, self->page->pen, type, label->mark->label, rows))
            break;
        const size_t index = tw_label_add_caption(label, caption);
        const double top = caption.rows[0].min_y;
        const double bottom = caption.rows[caption.row_count - 1].max_y;
        const double gap = label->symbol_radius + 0.24 * type->size;
        for (size_t i = 0; i < TW_COUNT(positions); i++) {
            const tw_point side = positions[i].side;
            /* Above or below, the name clears the symbol; at a corner it only rises a little. */
            const double rise =
                fabs(side.y) == 1 ? gap + (side.y < 0 ? bottom : -top) : 0.65 * type->size;
            const tw_pose pose = {
                .middle = {at.x + side.x * (gap + caption.width / 2), at.y + side.y * rise}};
            const tw_cover under = cover_of(self, &caption, &pose);
            const double cost = least_cost + positions[i].cost + (double)(rows - 1) * ANOTHER_ROW +
                                cost_of_ground(self, under);
            if (!is_confusing(self, under, cost))
                tw_label_add_candidate(
                    label, (tw_candidate){.caption = index, .pose = pose, .cost = cost});
        }
        if (caption.width < LONG_NAME * type->size)
            break;
    }
}

void tw_propose_for_place(const tw_page *page, tw_label *label)
{
    const search self = {page, label, country_at(page, label->symbol),
                         is_port(page, label->symbol)};
    tw_type type = tw_label_type(page, label, size_of(label));
    type.bold = label->mark->is_capital && !label->is_quiet;
    propose_beside(&self, &type, 0);
    if (label->is_quiet || !tw_mark_is_major_place(label->mark))
        return;
    if (tw_label_shrink(page, label, &type))
        propose_beside(&self, &type, SMALLER);
    if (page->detail > TW_OVERVIEW_DETAIL &&
        (label->mark->is_capital ||
         (label->mark->size != TW_SMALL_PLACE && !(label->mark->scale_rank > 1))))
        propose_with_leaders(&self, &type);
}
