#include "sheet/labels/degrees.h"

#include "sheet/furniture.h"

enum {
    EDGES = 4
};

/* The way out of the frame, if `at` is on it; otherwise zero. */
static tw_point way_out(const tw_box *frame, tw_point at)
{
    const double slack = 0.01;
    if (at.y < frame->min_y + slack || at.y > frame->max_y - slack)
        return (tw_point){0, at.y < frame->min_y + slack ? -1 : 1};
    return (tw_point){(at.x > frame->max_x - slack) - (at.x < frame->min_x + slack), 0};
}

static bool is_off_map(const tw_page *page, tw_point at)
{
    tw_point place = tw_to_map(&page->view, at);
    return tw_inverse(page->sheet->target->projection, 1, &place.x, &place.y) == 0;
}

static tw_type end_type(const tw_page *page)
{
    return (tw_type){
        .size = 6.3 * page->sheet->unit, .colour = page->sheet->theme.soft_ink, .align = 0.5};
}

/* Italics tell a stray from the other kind of line, whose edge it is on. */
static bool place_label(tw_page *page, const tw_line *line, tw_pose pose, tw_box bounds,
                        bool is_stray)
{
    tw_type type = end_type(page);
    type.italic = is_stray;
    type.colour = is_stray ? line->colour : type.colour;
    tw_label label = {.clearance = type.size * (is_stray ? 6 : 1), .is_locked = true};
    tw_label_add_caption(&label, tw_caption_make(page->pen, &type, line->label));
    tw_label_add_candidate(&label, (tw_candidate){.pose = pose});
    page->placer.bounds = bounds;
    return tw_placer_add(&page->placer, &label);
}

/* The number of an edge of the frame, from its way out: top, bottom, left, right. */
static size_t edge_of(tw_point way)
{
    return way.y != 0 ? (size_t)(way.y > 0) : 2 + (size_t)(way.x > 0);
}

/* Each edge labels one kind of line: meridians above and below the map, and parallels beside it,
 * unless the other kind meets it more than twice as often. */
static void choose_edge_kinds(const tw_page *page, const tw_line_set *lines,
                              bool takes_meridians[EDGES])
{
    size_t meridians[EDGES] = {0}, parallels[EDGES] = {0};
    for (const tw_line *line = lines->items; line < lines->items + lines->count; line++)
        for (size_t end = 0; !line->is_named && end < 2 * line->paths.count; end++) {
            const size_t path = end / 2, index = end % 2 ? line->paths.paths[path].count - 1 : 0;
            const tw_vertex vertex = tw_path_vertices(&line->paths, path)[index];
            const tw_point way =
                way_out(&page->view.frame, tw_to_page(&page->view, vertex.x, vertex.y));
            if (way.x != 0 || way.y != 0)
                (line->is_meridian ? meridians : parallels)[edge_of(way)]++;
        }
    for (size_t edge = 0; edge < EDGES; edge++)
        takes_meridians[edge] = edge < 2 ? parallels[edge] <= 2 * meridians[edge]
                                         : meridians[edge] > 2 * parallels[edge];
}

/* A meridian that ends on the outline waits for the second round, and a line that meets the wrong
 * edge for the third. */
static bool label_end(tw_page *page, const tw_line *line, const tw_caption *caption,
                      const tw_vertex *end, const tw_vertex *before,
                      const bool takes_meridians[EDGES], int round)
{
    const tw_point at = tw_to_page(&page->view, end->x, end->y);
    tw_point way = way_out(&page->view.frame, at);
    const bool on_frame = way.x != 0 || way.y != 0;
    const bool is_welcome = line->is_meridian == takes_meridians[edge_of(way)];
    if (on_frame && round == (is_welcome ? 0 : 2)) {
        const double gap = TW_BORDER_GAP * page->sheet->unit;
        const tw_pose pose = {
            {at.x + way.x * gap / 2, at.y + way.y * gap / 2}, way.x * TW_PI / 2, 0};
        return place_label(page, line, pose, tw_box_grown(page->view.frame, gap, gap), !is_welcome);
    }
    const double length = hypot(end->x - before->x, end->y - before->y);
    way = (tw_point){(end->x - before->x) / length, (before->y - end->y) / length};
    if (on_frame || round != line->is_meridian ||
        (line->is_meridian && page->sheet->extent.projector.pole_is_point[way.y < 0] &&
         tw_projection_domain(page->sheet->target->projection)->cut))
        return false;
    /* The line ends on the outline. A world map's meridians arrive there aslant. */
    if (line->is_meridian && tw_projection_domain(page->sheet->target->projection)->cut)
        way = (tw_point){0, copysign(1, way.y)};
    const double gap = 2.5 * page->sheet->unit;
    const tw_point beyond = {at.x + way.x * (gap + caption->width / 2),
                             at.y + way.y * (gap + caption->height / 2)};
    bool clear = true;
    for (int corner = 0; corner < 4; corner++)
        clear &=
            is_off_map(page, (tw_point){beyond.x + (corner & 1 ? 0.45 : -0.45) * caption->width,
                                        beyond.y + (corner & 2 ? 0.25 : -0.25) * caption->height});
    return clear && place_label(page, line, (tw_pose){.middle = beyond}, page->view.frame, false);
}

void tw_label_graticule_ends(tw_page *page, tw_line_set *lines)
{
    const tw_type type = end_type(page);
    bool *labelled = CPLCalloc(lines->count + 1, sizeof *labelled);
    bool takes_meridians[EDGES];
    choose_edge_kinds(page, lines, takes_meridians);
    for (int round = 0; round < 3; round++)
        for (size_t i = 0; i < lines->count; i++) {
            const tw_line *line = &lines->items[i];
            if (line->is_named || (round == 2 && labelled[i]))
                continue;
            tw_caption caption = tw_caption_make(page->pen, &type, line->label);
            for (size_t path = 0; path < line->paths.count; path++) {
                const tw_vertex *first = tw_path_vertices(&line->paths, path),
                                *last = first + line->paths.paths[path].count - 1;
                labelled[i] |=
                    label_end(page, line, &caption, first, first + 1, takes_meridians, round);
                labelled[i] |=
                    label_end(page, line, &caption, last, last - 1, takes_meridians, round);
            }
            tw_caption_free(&caption);
        }
    for (size_t i = 0; i < lines->count; i++)
        if (labelled[i])
            lines->items[i].label[0] = '\0';
    CPLFree(labelled);
}
