/* Names along lines. Each follows the circular arc that fits a stretch of its line, since a name
 * that followed every bend could not be read. */
#include "base/array.h"
#include "sheet/labels/candidates.h"
#include "sheet/labels/type.h"

enum {
    STEPS_A_NAME = 16, /* the line is sampled this often along the length of the name */
    MOST_SAMPLES = 4000
};

static const double MOST_TURN = 1;       /* radians from the first letter to the last */
static const double LEAST_RADIUS = 5;    /* ems; on a tighter bend, letters collide */
static const double GAP = 0.2;           /* ems between a line and its name */
static const double MOST_CLUTTER = 0.06; /* a border along half of a name */
static const double BELOW = 0.3;         /* the cost of a name under its line */

/* How far a line may wander from the arc, in ems: a river, and a line that the user wants named. */
static const double ROUGHEST_RIVER = 0.9, ROUGHEST_GREAT_RIVER = 1.4, ROUGHEST = 3;

/* Points of the page at equal distances along a line. */
typedef struct {
    tw_point *points;
    size_t count;
} course;

typedef struct {
    tw_pose pose;
    double above, below; /* how far the line strays from the arc, each way; `above` is negative */
} stretch;

static course sample(const tw_viewport *view, const tw_paths *paths, size_t index, double step)
{
    const tw_vertex *vertices = tw_path_vertices(paths, index);
    course line = {0};
    double ahead = 0;
    for (size_t i = 1; i < paths->paths[index].count; i++) {
        const tw_point from = tw_to_page(view, vertices[i - 1].x, vertices[i - 1].y);
        const tw_point to = tw_to_page(view, vertices[i].x, vertices[i].y);
        const double length = tw_distance(from, to);
        while (ahead < length && line.count < MOST_SAMPLES) {
            line.points = tw_grow(line.points, line.count, sizeof *line.points);
            line.points[line.count++] = (tw_point){from.x + (to.x - from.x) * ahead / length,
                                                   from.y + (to.y - from.y) * ahead / length};
            ahead += step;
        }
        ahead -= length;
    }
    return line;
}

/* The mean of a third of the points, in the axes of a rectangle. */
static tw_point mean_of_third(const tw_point *points, size_t count, size_t third,
                              const tw_rect *axes)
{
    const size_t first = third * count / 3, end = (third + 1) * count / 3;
    tw_point mean = {0, 0};
    for (size_t i = first; i < end; i++) {
        const tw_point at = tw_rect_coordinates(axes, points[i]);
        mean.x += at.x / (double)(end - first);
        mean.y += at.y / (double)(end - first);
    }
    return mean;
}

/* The parabola through the means of three thirds, which evens out meanders. */
static bool fit_stretch(stretch *fit, const tw_caption *caption, const tw_point *points,
                        size_t count)
{
    const tw_point from = points[0], to = points[count - 1];
    const tw_pose chord = tw_pose_upright((tw_pose){
        {(from.x + to.x) / 2, (from.y + to.y) / 2}, atan2(to.y - from.y, to.x - from.x), 0});
    tw_rect axes = {chord.middle, {cos(chord.angle), sin(chord.angle)}, 0, 0};
    const tw_point a = mean_of_third(points, count, 0, &axes);
    const tw_point b = mean_of_third(points, count, 1, &axes);
    const tw_point c = mean_of_third(points, count, 2, &axes);
    if (!((b.x - a.x) * (c.x - b.x) > 0))
        return false;
    const double slope = (b.y - a.y) / (b.x - a.x);
    const double bend = ((c.y - b.y) / (c.x - b.x) - slope) / (c.x - a.x);
    const tw_pose pose = {tw_rect_point(&axes, 0, a.y - slope * a.x + bend * a.x * b.x),
                          chord.angle + atan(slope - bend * (a.x + b.x)), 2 * bend};
    *fit = (stretch){.pose = tw_limit_bend(
                         caption, tw_pose_upright(pose),
                         fmin(MOST_TURN, caption->width / (LEAST_RADIUS * caption->type.size)))};
    axes = (tw_rect){fit->pose.middle, {cos(fit->pose.angle), sin(fit->pose.angle)}, 0, 0};
    for (size_t i = 0; i < count; i++) {
        const tw_point at = tw_rect_coordinates(&axes, points[i]);
        const double stray = at.y - fit->pose.curvature * at.x * at.x / 2;
        fit->above = fmin(fit->above, stray);
        fit->below = fmax(fit->below, stray);
    }
    return true;
}

static void add_beside(const tw_page *page, tw_label *label, size_t index, const stretch *fit,
                       double cost)
{
    const tw_caption *caption = &label->captions[index];
    const double em = caption->type.size, roughness = (fit->below - fit->above) / em;
    const bool is_river = label->mark->kind == TW_MARK_RIVER;
    const double river_limit = label->mark->scale_rank <= 3 ? ROUGHEST_GREAT_RIVER : ROUGHEST_RIVER;
    const bool is_optional = is_river && label->layer->labels_by_default;
    if (roughness > (is_optional ? river_limit : ROUGHEST))
        return;
    const double offsets[] = {fit->above - GAP * em - caption->rows[caption->row_count - 1].max_y,
                              fit->below + GAP * em - caption->rows[0].min_y};
    for (int side = 0; side < 2; side++) {
        tw_pose pose = fit->pose;
        pose.middle = tw_pose_point(&fit->pose, 0, offsets[side]);
        tw_rect rects[TW_MOST_TEXT_RECTS];
        const size_t count = tw_caption_rects(caption, &pose, rects);
        const tw_cover under = tw_ground_cover(&page->ground, rects, count, NULL);
        const double at_sea = is_river && page->ground.knows_land ? under.water : 0;
        const double abroad = tw_has_subject_area(page->sheet) ? 1 - under.subject : 0;
        if (under.off_map > 0 || at_sea > 0.2 || (abroad > 0.5 && label->layer->labels_by_default))
            continue;
        if (is_optional && under.clutter > MOST_CLUTTER)
            continue;
        const double total = cost + 1.5 * roughness + side * BELOW + 10 * under.clutter +
                             0.4 * fabs(pose.angle) + 3 * at_sea;
        tw_label_add_candidate(label,
                               (tw_candidate){.caption = index, .pose = pose, .cost = total});
    }
}

static void propose_along(const tw_page *page, tw_label *label, size_t index, const tw_paths *paths,
                          size_t path)
{
    const tw_caption *caption = &label->captions[index];
    const tw_box bounds = tw_path_bounds(paths, path);
    if (!(caption->width > 0) || tw_box_diagonal(bounds) * page->view.zoom < caption->width)
        return;
    const course line = sample(&page->view, paths, path, caption->width / STEPS_A_NAME);
    for (size_t first = 0; first < line.count; first += 2) {
        size_t last = first + STEPS_A_NAME;
        const size_t limit = tw_min_size(line.count, last + STEPS_A_NAME);
        while (last < limit && tw_distance(line.points[first], line.points[last]) < caption->width)
            last++;
        stretch fit;
        if (last >= limit || !fit_stretch(&fit, caption, line.points + first, last - first + 1))
            continue;
        const double off_middle = fabs((double)(first + last) / (double)line.count - 1);
        if (label->mark)
            add_beside(page, label, index, &fit, 0.5 * off_middle);
        else
            tw_label_add_candidate(
                label, (tw_candidate){.caption = index, .pose = fit.pose, .cost = off_middle});
    }
    CPLFree(line.points);
}

void tw_propose_on_line(const tw_page *page, tw_label *label, const tw_paths *paths, size_t index)
{
    propose_along(page, label, 0, paths, index);
}

void tw_propose_for_line(const tw_page *page, tw_label *label)
{
    const tw_mark *mark = label->mark;
    tw_type type = tw_label_type(page, label, mark->scale_rank <= 2 ? 7 : 6.2);
    type.spacing = 0.06;
    const size_t index =
        tw_label_add_caption(label, tw_caption_make(page->pen, &type, mark->label));
    tw_paths seen = {0};
    for (size_t path = 0; path < mark->paths.count; path++)
        tw_clip_line(&page->frame, &mark->paths, path, &seen, &(tw_outcome){0});
    for (size_t path = 0; path < seen.count; path++)
        propose_along(page, label, index, &seen, path);
    tw_paths_free(&seen);
}
