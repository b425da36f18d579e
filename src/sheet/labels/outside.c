#include "sheet/labels/outside.h"

#include <stdlib.h>

#include "sheet/labels/type.h"

enum {
    DIRECTIONS = 24,
    DISTANCES = 10,
    NUMBER_DISTANCES = 4
};

/* Costs. A leader line has more for each em, for the square of that, and for each em over land. */
static const double LEADER = 0.5, LONGER = 0.1, FAR_LONGER = 0.02, OVER_LAND = 0.35;

static const double ALONGSIDE = 1.7;

static const double MOST_TURN = 0.5;      /* radians from the first letter to the last */
static const double LONGEST_CROSSING = 6; /* ems of a leader line over other land */
static const double MOST_ISLETS = 0.01;   /* the share of a name at sea that may be on land */
static const double MOST_PONDS = 0.06;    /* likewise of a lake's name on other water */
static const double LEADER_DEPTH = 0.7;   /* ems by which a leader line enters its area */

typedef struct {
    const tw_page *page;
    tw_label *label;
    const tw_shape *shape;
    size_t index; /* of the caption */
    double best;
} search;

/* Such a map has only short leader lines, to the sea. */
static bool is_overview(const search *self)
{
    return self->page->detail < TW_OVERVIEW_DETAIL && !self->label->layer->is_subject;
}

static tw_cover cover_round(const search *self, const tw_pose *pose, double ems)
{
    const tw_caption *caption = &self->label->captions[self->index];
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, pose, rects);
    const double margin = ems * caption->type.size;
    if (ems > 1)
        return tw_ground_cover_round(&self->page->ground, rects, count, self->label->mark,
                                     (tw_point){margin, margin});
    for (size_t i = 0; i < count; i++)
        rects[i] = tw_rect_grown(rects[i], margin, margin);
    return tw_ground_cover(&self->page->ground, rects, count, self->label->mark);
}

/* Beside a mainland coast, a name could as well be the neighbour's. */
static bool is_beside_neighbour(const search *self, const tw_pose *pose)
{
    const tw_cover near = cover_round(self, pose, 2);
    return near.owned > near.own / 8;
}

/* Such water needs its own name. */
static bool is_on_small_lake(const search *self, const tw_pose *pose)
{
    const double most_land = 0.62;
    const tw_cover near = cover_round(self, pose, 2.5);
    return near.foreign + near.own > most_land;
}

/* How far from the core a leader line starts: a little inside the area. */
static double leader_start(const search *self, double angle, double em)
{
    const tw_ground *ground = &self->page->ground;
    int cells = 0;
    while (
        tw_ground_at(ground, tw_step(self->shape->core, angle, (cells + 1) * ground->cell)).owner ==
        self->label->mark)
        cells++;
    return fmax(cells * ground->cell - LEADER_DEPTH * em, 0);
}

/* The name lies `distance` from the core in the direction `angle`. */
static void try_position(search *self, double angle, double start, double distance, double cost)
{
    const tw_caption *caption = &self->label->captions[self->index];
    const tw_mark *mark = self->label->mark;
    const double em = caption->type.size, length = distance - start;
    const tw_point tip = tw_step(self->shape->core, angle, distance);
    const tw_pose pose = tw_pose_beyond(caption, tip, angle);
    const bool is_lake = mark->kind == TW_MARK_LAKE;
    if (self->best < TW_LAST_RESORT && !is_lake &&
        tw_ground_at(&self->page->ground, pose.middle).terrain == TW_ON_LAND && length > 3 * em)
        return;
    const tw_cover under = cover_round(self, &pose, 0);
    if (under.off_map > 0 || under.own > 0)
        return;
    const tw_cover round = cover_round(self, &pose, 0.6);
    const bool is_on_land =
        under.foreign > MOST_ISLETS || (!is_lake && is_on_small_lake(self, &pose));
    const bool adjoins = round.own > 0 || distance < 0.6 * em;
    const bool is_plain = adjoins && (is_lake || !(is_on_land || is_beside_neighbour(self, &pose)));
    if (!is_plain && (is_lake || length < em))
        return;
    cost += LONGER * distance / em + FAR_LONGER * pow(length / em, 2) + 12 * under.clutter +
            3 * round.clutter;
    /* On other water, it would seem to name that. */
    if (is_lake && under.water > MOST_PONDS)
        return;
    if (is_lake)
        cost += 6 * round.water;
    const tw_point from = tw_step(self->shape->core, angle, start);
    if (!is_plain) {
        const tw_rect line = {
            tw_step(from, angle, length / 2), {cos(angle), sin(angle)}, length / 2, 0};
        const tw_cover crossed = tw_ground_cover(&self->page->ground, &line, 1, mark);
        const double abroad = crossed.foreign * length / em;
        if (abroad > LONGEST_CROSSING ||
            (is_overview(self) && (is_on_land || abroad > 0.5 || distance > 4 * em)))
            return;
        cost += LEADER + OVER_LAND * abroad + 0.6 * crossed.clutter * length / em;
        if (is_on_land && !caption->is_number)
            cost += TW_LAST_RESORT + 3 * under.foreign * (1 + under.subject) + 20 * under.clutter;
    }
    self->best = fmin(self->best, cost);
    tw_label_add_candidate(self->label,
                           (tw_candidate){self->index, pose, cost, !is_plain, {from, tip}});
}

double tw_propose_outside(const tw_page *page, tw_label *label, const tw_shape *shape, size_t index,
                          double cost)
{
    search self = {page, label, shape, index, INFINITY};
    const double em = label->captions[index].type.size;
    for (int way = 0; way < DIRECTIONS; way++) {
        const double angle = 2 * TW_PI * way / DIRECTIONS, start = leader_start(&self, angle, em);
        for (int ring = 0; ring < (label->captions[index].is_number ? NUMBER_DISTANCES : DISTANCES);
             ring++)
            try_position(&self, angle, start, start + em * (0.5 + 0.35 * ring + 0.06 * ring * ring),
                         TW_COST_OUTSIDE + cost);
    }
    return self.best;
}

void tw_propose_alongside(const tw_page *page, tw_label *label, const tw_shape *shape, size_t index)
{
    const search self = {page, label, shape, index, INFINITY};
    const tw_caption *caption = &label->captions[index];
    const double em = caption->type.size, width = shape->length / shape->elongation;
    const int steps = 3; /* each way along the shape, and away from it */
    for (int along = -steps; along <= steps; along++)
        for (int away = -steps; away <= steps; away++) {
            const double down = copysign(width / 2 + (0.2 + 0.25 * abs(away)) * em, away);
            const tw_point at = tw_pose_point(&shape->spine, 0.06 * along * shape->length, down);
            const tw_pose pose = tw_limit_bend(caption, tw_shape_pose(shape, at), MOST_TURN);
            const tw_cover under = cover_round(&self, &pose, 0);
            if (away == 0 || under.off_map > 0 || under.own > MOST_PONDS ||
                under.water > MOST_PONDS)
                continue;
            const double cost = ALONGSIDE + 0.1 * (abs(along) + abs(away)) + 6 * under.clutter;
            tw_label_add_candidate(label,
                                   (tw_candidate){.caption = index, .pose = pose, .cost = cost});
        }
}
