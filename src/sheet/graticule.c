#include "sheet/graticule.h"

#include "crs/datum.h"

/* Points on A3. Towards a pole, meridians are left out before they come closer than this. */
static const double LEAST_MERIDIAN_GAP = 26;

enum {
    PROBES = 41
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
    /* In high latitudes the meridians are closer than the parallels. */
    tw_point middle = tw_box_middle(page->view.map);
    const bool is_on_map = tw_inverse(sheet->target->projection, 1, &middle.x, &middle.y) == 1;
    const double narrowing = is_on_map && fabs(middle.y) < 75 ? sqrt(cos(middle.y * TW_DEGREE)) : 1;
    size_t choice = 0;
    while (choice + 1 < TW_COUNT(minutes) &&
           minutes[choice] * a_minute * narrowing < spacing * sheet->unit)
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

/* The tropics and the polar circles, for an obliquity of 23°26′. */
static bool add_named_parallels(const tw_page *page, tw_line_set *lines, tw_error *error)
{
    static const struct {
        const char *name;
        double lat;
    } parallels[] = {{"Tropic of Cancer", 23.436},
                     {"Tropic of Capricorn", -23.436},
                     {"Arctic Circle", 66.564},
                     {"Antarctic Circle", -66.564},
                     {"Equator", 0}};
    const tw_sheet *sheet = page->sheet;
    const double meridian = tw_projection_domain(sheet->target->projection)->meridian;
    bool ok = true;
    for (size_t i = 0; ok && i < TW_COUNT(parallels); i++) {
        tw_paths paths = {0};
        tw_paths_begin(&paths, false);
        for (int lon = -180; lon <= 180; lon += 90)
            tw_paths_add(&paths, (tw_vertex){meridian + lon, parallels[i].lat, NAN});
        ok = tw_project(&sheet->extent.projector, TW_LINES, &paths, &(tw_outcome){0}, error) &&
             tw_clip_apply(&page->frame, TW_LINES, &paths, &(tw_outcome){0}, error);
        tw_line *line = tw_line_set_add(lines, &paths, parallels[i].name);
        line->is_named = true;
        line->colour = sheet->theme.graticule;
        line->colour.alpha = 0.9;
        /* The graticule has drawn the equator. */
        line->width = parallels[i].lat == 0 ? 0 : 0.45 * sheet->unit;
    }
    return ok;
}

bool tw_trace_graticule(const tw_page *page, tw_line_set *lines, tw_error *error)
{
    const tw_numbers *given = &page->sheet->options->graticule;
    if (given->given && given->values[0] == 0)
        return true;
    const tw_guide_options options = tw_page_guides(page, TW_GUIDE_GRATICULE, 72);
    drawing self = {page, lines, options.step};
    const bool is_of_the_earth =
        tw_has_subject_area(page->sheet) &&
        tw_is_earth_sized(tw_projection_radius_metres(page->sheet->target->projection));
    return tw_guides_visit(&page->sheet->extent.projector, &options, add_line, &self, error) &&
           (!is_of_the_earth || add_named_parallels(page, lines, error));
}

void tw_draw_graticule(const tw_page *page)
{
    const tw_colour colour = page->is_dark ? TW_RGBA(0xffffff, 0.5) : page->sheet->theme.graticule;
    const double dashes[] = {4 * page->sheet->unit, 2.2 * page->sheet->unit};
    for (size_t i = 0; i < page->graticule.count; i++) {
        const tw_line *line = &page->graticule.items[i];
        cairo_set_dash(page->pen->cairo, dashes, line->is_named ? TW_COUNT(dashes) : 0, 0);
        tw_pen_trace(page->pen, &page->view, &line->paths, false);
        tw_pen_paint(page->pen, TW_NO_COLOUR, colour, line->width);
    }
    cairo_set_dash(page->pen->cairo, NULL, 0, 0);
}
