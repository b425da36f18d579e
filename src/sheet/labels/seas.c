/* The names of seas and oceans: spaced along a gentle arc, on open water. */
#include "sheet/labels/candidates.h"
#include "sheet/labels/shape.h"
#include "sheet/labels/type.h"

enum {
    ANCHOR_RINGS = 5,
    SLANTS = 18
};

/* Costs. */
static const double SMALLER = 0.45, TIGHTER = 0.3, ANOTHER_ROW = 0.25, ASLANT = 0.7, RUNS_ON = 1.2;
static const double WORTH_KEEPING = 0.9; /* the most that a candidate may cost beyond the best */

/* In radians: from the first letter to the last, and of the tilt of a name that follows a parallel.
 */
static const double LEAST_TURN = 0.2, MOST_TURN = 0.5, STEEPEST = 0.26;
static const double NEAR_SUBJECT = 80;   /* points on A3; minor seas further from it go unnamed */
static const double MOST_ISLETS = 0.012; /* the share of a name that may be on land */

/* A great sea reaches this far from the point that stands for it: in points on A3 for the greatest,
 * and in metres, over open water, on a map of a region. */
static const double BEYOND_FRAME = 100, OPEN_WATER_REACH = 3e5;
static const double REGIONAL_DETAIL = 1.5; /* 1:14 000 000 on A3 */

typedef struct {
    const tw_page *page;
    tw_label *label;
    tw_shape shape;
    tw_pose parallels[TW_MOST_ANCHORS];
    double best; /* the least cost so far */
} search;

/* The arc of the parallel through a point, or a level line where that is steep. */
static tw_pose parallel_at(const tw_page *page, tw_point at)
{
    const tw_projection *projection = page->sheet->target->projection;
    const tw_pose level = {.middle = at};
    const double step = 0.25; /* degrees */
    tw_point place = tw_to_map(&page->view, at);
    if (tw_inverse(projection, 1, &place.x, &place.y) == 0)
        return level;
    double x[] = {place.x - step, place.x + step}, y[] = {place.y, place.y};
    if (tw_forward(projection, 2, x, y) < 2)
        return level;
    const tw_point west = tw_to_page(&page->view, x[0], y[0]);
    const tw_point east = tw_to_page(&page->view, x[1], y[1]);
    const double before = atan2(at.y - west.y, at.x - west.x);
    const double turn = remainder(atan2(east.y - at.y, east.x - at.x) - before, 2 * TW_PI);
    tw_pose pose =
        tw_pose_upright((tw_pose){at, before + turn / 2, 2 * turn / tw_distance(west, east)});
    if (!(fabs(pose.angle) < 4 * STEEPEST) || !isfinite(pose.curvature))
        return level;
    pose.angle = tw_clamp(pose.angle, -STEEPEST, STEEPEST);
    return pose;
}

static bool is_open_between(const tw_ground *ground, tw_point from, tw_point to)
{
    const double angle = atan2(to.y - from.y, to.x - from.x), length = tw_distance(from, to);
    const int most_islet_cells = 3;
    int land = 0;
    for (int i = 0; i * ground->cell < length; i++)
        land += tw_ground_at(ground, tw_step(from, angle, i * ground->cell)).terrain == TW_ON_LAND;
    return land <= most_islet_cells;
}

/* A lesser sea that is given as a point must not have its name round a corner, in the next. */
static bool is_in_sight(const search *self, const tw_caption *caption, const tw_pose *pose)
{
    const tw_mark *mark = self->label->mark;
    for (int end = -1; mark->dimension == TW_POINTS && mark->scale_rank > 2 && end <= 1; end += 2)
        if (!is_open_between(&self->page->ground, self->shape.centroid,
                             tw_pose_point(pose, end * caption->width / 2, 0)))
            return false;
    return true;
}

static tw_point end_of(const tw_caption *caption, const tw_pose *pose, int end)
{
    return tw_pose_point(pose, end * caption->width / 2, 0);
}

/* Whether the name would read as one phrase with that of another sea, before or after it. */
static bool runs_on(const tw_placer *placer, const tw_caption *caption, const tw_pose *pose)
{
    const double least_gap = 3.5; /* ems */
    for (const tw_label *other = placer->labels; other < placer->labels + placer->count; other++) {
        if (!other->mark || other->mark->kind != TW_MARK_SEA)
            continue;
        const tw_candidate *chosen = &other->candidates[other->chosen];
        const tw_caption *name = &other->captions[chosen->caption];
        const double gap = least_gap * fmax(caption->type.size, name->type.size);
        if (tw_distance(pose->middle, chosen->pose.middle) >
            gap + (caption->width + name->width) / 2)
            continue;
        for (int end = -1; end <= 1; end += 2)
            if (tw_distance(end_of(caption, pose, end), end_of(name, &chosen->pose, -end)) < gap)
                return true;
    }
    return false;
}

static void try_pose(search *self, size_t index, tw_pose pose, double cost)
{
    const tw_caption *caption = &self->label->captions[index];
    const tw_ground *ground = &self->page->ground;
    const tw_mark *mark = self->label->mark;
    cost += 2.5 * tw_distance(pose.middle, self->shape.centroid) / self->shape.length;
    if (cost > self->best + WORTH_KEEPING)
        return;
    pose.curvature =
        copysign(fmax(fabs(pose.curvature), LEAST_TURN / caption->width), pose.curvature);
    pose = tw_limit_bend(caption, pose, MOST_TURN);
    for (int end = -1; end <= 1; end++)
        if (tw_ground_at(ground, tw_pose_point(
                                     &pose,
                                     end * (caption->width / 2 +
                                            (0.4 + 2 * caption->type.spacing) * caption->type.size),
                                     0))
                .terrain != TW_ON_WATER)
            return;
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, &pose, rects);
    /* Most poses fail, and a rough look finds those. */
    if (tw_ground_cover_round(ground, rects, count, mark, (tw_point){0, 0}).foreign >
        2 * MOST_ISLETS)
        return;
    const tw_cover under = tw_ground_cover(ground, rects, count, mark);
    const double astray = mark->dimension == TW_POLYGONS ? under.water : 0;
    cost += 40 * under.foreign + 40 * under.clutter + 2 * astray;
    if (under.off_map > 0 || under.foreign > MOST_ISLETS || astray > 0.35 ||
        cost > self->best + WORTH_KEEPING || !is_in_sight(self, caption, &pose))
        return;
    const tw_cover round = tw_ground_cover_round(
        ground, rects, count, mark,
        (tw_point){caption->type.size, (mark->is_ocean ? 1.6 : 0.7) * caption->type.size});
    cost += 9 * round.foreign + 4 * round.off_map + 5 * round.clutter;
    cost += runs_on(&self->page->placer, caption, &pose) ? RUNS_ON : 0;
    self->best = fmin(self->best, cost);
    tw_label_add_candidate(self->label,
                           (tw_candidate){.caption = index, .pose = pose, .cost = cost});
}

static void try_caption(search *self, tw_caption caption, double cost)
{
    const size_t index = tw_label_add_caption(self->label, caption);
    if (!(caption.width > 0))
        return;
    const size_t stride = tw_anchor_stride(self->best, cost);
    for (size_t i = 0; i < self->shape.anchor_count; i += stride)
        try_pose(self, index, self->parallels[i], cost);
    /* Only a narrow sea has its name aslant, and then on one row. */
    if (self->label->mark->is_ocean || caption.row_count > 1)
        return;
    for (int slant = 1; slant < SLANTS; slant++) {
        const double angle = TW_PI * ((double)(slant - 1) / (SLANTS - 1) - 0.5);
        for (size_t i = 0; i < self->shape.anchor_count && self->best > cost + ASLANT; i++)
            try_pose(self, index, (tw_pose){self->shape.anchors[i], angle, 0}, cost + ASLANT);
    }
}

/* A sea that is given as a point is the water that can be seen from there. */
static void spread_anchors(tw_shape *shape, const tw_ground *ground, tw_point centre, double reach)
{
    *shape = (tw_shape){
        .centroid = centre, .length = 2.5 * reach, .anchors = {centre}, .anchor_count = 1};
    for (int ring = 1; ring <= ANCHOR_RINGS; ring++)
        for (int way = 0; way < 6 * ring; way++) {
            const tw_point at = tw_step(centre, 2 * TW_PI * way / (6 * ring),
                                        reach * pow((double)ring / ANCHOR_RINGS, 1.5));
            if (is_open_between(ground, centre, at))
                shape->anchors[shape->anchor_count++] = at;
        }
}

/* In points; 0 unless the mark is the point of a great sea, on a map of a region. */
static double open_water_reach(const tw_page *page, const tw_mark *mark)
{
    if (mark->dimension != TW_POINTS || mark->is_ocean || !(mark->scale_rank <= 2) ||
        page->detail < REGIONAL_DETAIL || !page->ground.knows_land)
        return 0;
    /* Land is only loaded for so far round the frame. */
    const tw_point frame = tw_box_size(page->view.frame);
    return fmin(OPEN_WATER_REACH * tw_points_a_metre(page->sheet, &page->view),
                fmin(frame.x, frame.y) / 2);
}

double tw_sea_margin(const tw_page *page, const tw_mark *mark)
{
    if (mark->kind != TW_MARK_SEA)
        return 0;
    const bool is_greatest = mark->is_ocean ? !(mark->scale_rank > 1) : mark->scale_rank <= 1;
    return fmax(is_greatest ? BEYOND_FRAME * page->sheet->unit : 0, open_water_reach(page, mark));
}

/* `box` is on the map. The ground cannot tell, as it ends at the frame. */
static bool has_coast_in(const tw_layers *layers, tw_box box)
{
    tw_clip clip;
    tw_clip_init_box(&clip, box);
    tw_paths coast = {0};
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
            if (tw_mark_is_land(mark) && tw_boxes_meet(mark->bounds, box))
                for (size_t path = 0; path < mark->paths.count; path++)
                    tw_clip_line(&clip, &mark->paths, path, &coast, &(tw_outcome){0});
    const bool found = coast.count > 0;
    tw_paths_free(&coast);
    tw_clip_free(&clip);
    return found;
}

/* Moves the point of a sea from outside the frame to its edge, if only water lies between. */
static bool bring_into_frame(const tw_page *page, const tw_mark *mark, tw_point *at)
{
    const double cell = page->ground.cell;
    const tw_box frame = tw_box_grown(page->view.frame, -cell, -cell);
    const tw_point edge = {tw_clamp(at->x, frame.min_x, frame.max_x),
                           tw_clamp(at->y, frame.min_y, frame.max_y)};
    const double distance = tw_distance(*at, edge);
    if (distance == 0 || distance > open_water_reach(page, mark))
        return false;
    const tw_box arrival =
        tw_box_round(tw_to_map(&page->view, edge), cell / page->view.zoom, cell / page->view.zoom);
    if (has_coast_in(&page->sheet->layers, tw_box_union(mark->bounds, arrival)))
        return false;
    *at = edge;
    return true;
}

static void anchor_at_point(search *self)
{
    const tw_page *page = self->page;
    const tw_mark *mark = self->label->mark;
    /* In points on A3. */
    const double ocean_reach = 120, sea_reach = mark->scale_rank <= 1 ? 45 : 22;
    double reach = (mark->is_ocean ? ocean_reach : sea_reach) * fmin(pow(2, page->detail), 1.5);
    tw_point centre = tw_mark_place(&page->view, mark);
    if (bring_into_frame(page, mark, &centre))
        reach = BEYOND_FRAME;
    spread_anchors(&self->shape, &page->ground, centre, reach * page->sheet->unit);
}

static bool is_near_subject(const tw_page *page, tw_point at)
{
    const int rays = 24, steps = 16;
    for (int ray = 0; ray < rays; ray++)
        for (int step = 0; step <= steps; step++)
            if (tw_ground_at(&page->ground,
                             tw_step(at, 2 * TW_PI * ray / rays,
                                     NEAR_SUBJECT * page->sheet->unit * step / steps))
                    .in_subject)
                return true;
    return false;
}

static bool is_wanted(const search *self)
{
    const tw_label *label = self->label;
    if (!tw_has_subject_area(self->page->sheet) || label->layer->is_subject ||
        label->mark->is_ocean || label->mark->scale_rank <= 2)
        return true;
    /* The middle of a wide sea is far from any shore. */
    const size_t count = label->mark->dimension == TW_POLYGONS ? self->shape.anchor_count : 1;
    for (size_t i = 0; i < count; i++)
        if (is_near_subject(self->page, self->shape.anchors[i]))
            return true;
    return false;
}

/* In points on A3. */
static double size_of(const tw_page *page, const tw_mark *mark, const tw_shape *shape)
{
    const double zoom = tw_clamp(pow(2, 0.3 * page->detail), 0.7, 1.1);
    if (mark->is_ocean)
        return 13 * zoom;
    if (mark->dimension == TW_POLYGONS)
        return tw_clamp(5.5 + sqrt(shape->area) / page->sheet->unit / 28, 6.5, 11);
    return isnan(mark->scale_rank) ? 9 * zoom
                                   : tw_clamp(11 - 1.2 * mark->scale_rank, 6.5, 11) * zoom;
}

void tw_propose_for_sea(const tw_page *page, tw_label *label)
{
    const tw_mark *mark = label->mark;
    search self = {.page = page, .label = label, .best = INFINITY};
    if (mark->dimension == TW_POINTS)
        anchor_at_point(&self);
    else if (!tw_shape_measure(&self.shape, &page->ground, mark))
        return;
    if (!is_wanted(&self))
        return;
    for (size_t i = 0; i < self.shape.anchor_count; i++)
        self.parallels[i] = parallel_at(page, self.shape.anchors[i]);
    tw_type type = tw_label_type(page, label, size_of(page, mark, &self.shape));
    const double smallest = mark->is_ocean ? 0.55 * type.size : 0;
    const double spacing = mark->is_ocean ? 0.6 : 0.2;
    for (int step = 0; step * SMALLER < self.best + WORTH_KEEPING / 2; step++) {
        for (size_t rows = 1; rows <= TW_MOST_ROWS; rows++)
            for (int tight = 0; tight <= 1; tight++) {
                tw_caption caption;
                type.spacing = tight ? 0.4 * spacing : spacing;
                const double cost =
                    step * SMALLER + tight * TIGHTER + (double)(rows - 1) * ANOTHER_ROW;
                if (cost < self.best + WORTH_KEEPING / 2 &&
                    tw_caption_make_rows(&caption, page->pen, &type, mark->label, rows))
                    try_caption(&self, caption, cost);
            }
        if (!tw_label_shrink(page, label, &type) || type.size < smallest)
            break;
    }
}
