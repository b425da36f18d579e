#include "sheet/graticule.h"

#include "sheet/furniture.h"

/* Points on A3. Towards a pole, meridians are left out before they come closer than this. */
static const double LEAST_MERIDIAN_GAP = 26;

enum {
    PROBES = 41,
    EDGES = 4
};

static bool shows_pole(const tw_page *page, double lat)
{
    tw_point pole = {tw_projection_domain(page->sheet->target->projection)->centre_lon, lat};
    return tw_forward(page->sheet->target->projection, 1, &pole.x, &pole.y) == 1 &&
           tw_box_covers(page->window.bounds, (tw_box){pole.x, pole.y, pole.x, pole.y});
}

/* The longitudes and latitudes in view, generously. */
static tw_box places_in_view(const tw_page *page)
{
    const tw_box map = page->window.bounds;
    tw_box places = TW_EMPTY_BOX;
    for (int row = 0; row < PROBES; row++) {
        double x[PROBES], y[PROBES];
        for (int i = 0; i < PROBES; i++) {
            x[i] = map.min_x + (map.max_x - map.min_x) * i / (PROBES - 1);
            y[i] = map.min_y + (map.max_y - map.min_y) * row / (PROBES - 1);
        }
        if (tw_inverse(page->sheet->target->projection, PROBES, x, y) < PROBES)
            return TW_WHOLE_GLOBE;
        for (int i = 0; i < PROBES; i++)
            tw_box_add(&places,
                       tw_box_is_empty(places)
                           ? x[i]
                           : places.min_x + tw_wrap_longitude(x[i] - places.min_x),
                       y[i]);
    }
    places = tw_box_grown(places, (places.max_x - places.min_x) / 10,
                          (places.max_y - places.min_y) / 10);
    const bool south = shows_pole(page, -90), north = shows_pole(page, 90);
    const bool all_round = south || north || places.max_x - places.min_x > 170;
    return (tw_box){all_round ? -180 : places.min_x, south ? -90 : fmax(places.min_y, -90),
                    all_round ? 180 : places.max_x, north ? 90 : fmin(places.max_y, 90)};
}

tw_guide_options tw_page_guides(const tw_page *page, tw_guide_kind kind, double spacing)
{
    static const double minutes[] = {0.06, 0.3, 0.6, 1,   2,   5,   10,  15,
                                     30,   60,  120, 300, 600, 900, 1800};
    const tw_sheet *sheet = page->sheet;
    const double a_minute = tw_points_a_metre(sheet, &page->view) *
                            tw_projection_radius_metres(sheet->target->projection) * TW_DEGREE / 60;
    size_t choice = 0;
    while (choice + 1 < TW_COUNT(minutes) && minutes[choice] * a_minute < spacing * sheet->unit)
        choice++;
    const double given = sheet->options->graticule.values[0];
    return (tw_guide_options){.kind = kind,
                              .step = given > 0 ? given : minutes[choice] / 60,
                              .window = places_in_view(page)};
}

typedef struct {
    const tw_page *page;
    tw_line_set *lines;
    double step; /* degrees */
} drawing;

static bool is_multiple(double value, double step)
{
    const double rounding = 1e-7; /* degrees */
    return fabs(remainder(value, step)) < rounding;
}

/* The degrees between the meridians that are left when this one is the next to go. Each thinning
 * keeps every second, third or fifth, so that those at multiples of 90° stay to the end. */
static double thinning_step(double lon, double step)
{
    while (step < 90) {
        int factor = 2;
        while (factor < 5 && !is_multiple(90, factor * step))
            factor++;
        if (!is_multiple(90, factor * step))
            factor = 2;
        if (!is_multiple(lon, factor * step))
            break;
        step *= factor;
    }
    return step;
}

/* The parallel at which a meridian stops, in the hemisphere of `sign`. */
static double meridian_end(const drawing *self, double lon, double sign)
{
    const tw_page *page = self->page;
    const tw_projection *projection = page->sheet->target->projection;
    if (!page->sheet->extent.projector.pole_is_point[sign > 0] || is_multiple(lon, 90) ||
        !shows_pole(page, 90 * sign))
        return 90 * sign;
    const double gap_at_equator = thinning_step(lon, self->step) * TW_DEGREE *
                                  tw_projection_radius_metres(projection) *
                                  tw_points_a_metre(page->sheet, &page->view);
    const double lat =
        acos(fmin(LEAST_MERIDIAN_GAP * page->sheet->unit / gap_at_equator, 0.5)) / TW_DEGREE;
    const double last_parallel = (ceil(90 / self->step) - 1) * self->step;
    const double end = fmin(round(lat / self->step) * self->step, last_parallel);
    return sign * (end > 0 ? end : 90);
}

static bool shorten_meridian(const drawing *self, tw_guide *guide, tw_error *error)
{
    const tw_projector *projector = &self->page->sheet->extent.projector;
    const tw_domain *domain = tw_projection_domain(projector->projection);
    const double south = meridian_end(self, guide->lon, -1),
                 north = meridian_end(self, guide->lon, 1);
    const double turned = tw_wrap_longitude(guide->lon - domain->meridian);
    if ((south == -90 && north == 90) || (domain->cut && fabs(turned) == 180))
        return true;
    tw_paths_free(&guide->paths);
    tw_paths_begin(&guide->paths, false);
    tw_paths_add(&guide->paths, (tw_vertex){domain->meridian + turned, south, NAN});
    tw_paths_add(&guide->paths, (tw_vertex){domain->meridian + turned, north, NAN});
    return tw_project(projector, TW_LINES, &guide->paths, &(tw_outcome){0}, error);
}

static bool add_line(void *user, tw_guide *guide, tw_error *error)
{
    const drawing *self = user;
    const tw_page *page = self->page;
    if ((isnan(guide->lat) && !shorten_meridian(self, guide, error)) ||
        !tw_clip_apply(&page->frame, TW_LINES, &guide->paths, &(tw_outcome){0}, error))
        return false;
    tw_line *line = tw_line_set_add(self->lines, &guide->paths, tw_graticule_label(guide).chars);
    line->is_meridian = isnan(guide->lat);
    line->colour = page->sheet->theme.graticule;
    line->colour.alpha = 0.85;
    line->width = (guide->lat == 0 ? 0.55 : 0.3) * page->sheet->unit;
    return true;
}

bool tw_trace_graticule(const tw_page *page, tw_line_set *lines, tw_error *error)
{
    const tw_numbers *given = &page->sheet->options->graticule;
    if (given->given && given->values[0] == 0)
        return true;
    const tw_guide_options options = tw_page_guides(page, TW_GUIDE_GRATICULE, 72);
    drawing self = {page, lines, options.step};
    return tw_guides_visit(&page->sheet->extent.projector, &options, add_line, &self, error);
}

void tw_draw_graticule(const tw_page *page)
{
    const tw_colour colour = page->is_dark ? TW_RGBA(0xffffff, 0.5) : page->sheet->theme.graticule;
    for (size_t i = 0; i < page->graticule.count; i++) {
        const tw_line *line = &page->graticule.items[i];
        tw_pen_trace(page->pen, &page->view, &line->paths, false);
        tw_pen_paint(page->pen, TW_NO_COLOUR, colour, line->width);
    }
}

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

static bool place_label(tw_page *page, const tw_line *line, tw_pose pose, tw_box bounds)
{
    const tw_type type = end_type(page);
    tw_label label = {.clearance = type.size, .is_locked = true};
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
        for (size_t end = 0; end < 2 * line->paths.count; end++) {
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

/* A meridian that ends on the outline waits for the second round. */
static bool label_end(tw_page *page, const tw_line *line, const tw_caption *caption,
                      const tw_vertex *end, const tw_vertex *before,
                      const bool takes_meridians[EDGES], int round)
{
    const tw_point at = tw_to_page(&page->view, end->x, end->y);
    tw_point way = way_out(&page->view.frame, at);
    const bool on_frame = way.x != 0 || way.y != 0;
    if (on_frame && round == 0 && line->is_meridian == takes_meridians[edge_of(way)]) {
        const double gap = TW_BORDER_GAP * page->sheet->unit;
        const tw_pose pose = {
            {at.x + way.x * gap / 2, at.y + way.y * gap / 2}, way.x * TW_PI / 2, 0};
        return place_label(page, line, pose, tw_box_grown(page->view.frame, gap, gap));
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
    return clear && place_label(page, line, (tw_pose){.middle = beyond}, page->view.frame);
}

void tw_label_graticule_ends(tw_page *page, tw_line_set *lines)
{
    const tw_type type = end_type(page);
    bool *labelled = CPLCalloc(lines->count + 1, sizeof *labelled);
    bool takes_meridians[EDGES];
    choose_edge_kinds(page, lines, takes_meridians);
    for (int round = 0; round < 2; round++)
        for (size_t i = 0; i < lines->count; i++) {
            const tw_line *line = &lines->items[i];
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
