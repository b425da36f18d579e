#include "analysis/guides.h"

#include <cpl_string.h>

#include "view/extent.h"

enum {
    ELLIPSE_VERTICES = 72,
    MOST_GUIDES = 2 * 1000 * 1000,
    LINE_COST = 100 /* a line is as much work as about this many ellipses */
};

/* In steps: a multiple that misses the window only by rounding is in it. */
static const double STEP_SLACK = 1e-9;

/* Multiples are rounded to this many parts of a degree, so that 3 × 0.1 is 0.3. */
static const double DEGREE_PARTS = 1e9;

/* Minutes of arc. A label is written in minutes if it is this near to a whole number of them. */
static const double MINUTE_SLACK = 1e-6;

/* Below this scale a place is on a fold, and its ellipse has no width. */
static const double LEAST_SCALE = 1e-6;

const char *const tw_guide_names[] = {"outline", "graticule", "triangle", "tissot", NULL};

typedef struct {
    const tw_projector *projector;
    const tw_guide_options *options;
    tw_guide_visitor *visit;
    void *user;
} walk;

/* The whole multiples of the step within some range. */
typedef struct {
    long first, last;
} multiples;

static multiples multiples_in(double low, double high, double step)
{
    return (multiples){lround(ceil(low / step - STEP_SLACK)),
                       lround(floor(high / step + STEP_SLACK))};
}

static double multiple(long index, double step)
{
    return round((double)index * step * DEGREE_PARTS) / DEGREE_PARTS;
}

/* Whether the window has this meridian, and it is not the same line as another. */
static bool wants_meridian(const walk *self, double lon)
{
    const tw_box *window = &self->options->window;
    const double past_west = lon - window->min_x;
    return lon > -180 && past_west - 360 * floor(past_west / 360) <= window->max_x - window->min_x;
}

static bool hand_over(const walk *self, tw_guide *guide, bool ok, tw_error *error)
{
    ok = ok && (guide->paths.count == 0 || self->visit(self->user, guide, error));
    tw_paths_free(&guide->paths);
    return ok;
}

static void add_line(tw_paths *paths, tw_point from, tw_point to)
{
    tw_paths_begin(paths, false);
    tw_paths_add(paths, (tw_vertex){from.x, from.y, NAN});
    tw_paths_add(paths, (tw_vertex){to.x, to.y, NAN});
}

static bool visit_line(const walk *self, tw_guide *guide, tw_error *error)
{
    return hand_over(self, guide,
                     tw_project(self->projector, TW_LINES, &guide->paths, &(tw_outcome){0}, error),
                     error);
}

static bool visit_graticule(const walk *self, multiples columns, multiples rows, tw_error *error)
{
    const tw_domain *domain = tw_projection_domain(self->projector->projection);
    const double step = self->options->step;
    bool ok = true;
    for (long i = columns.first; ok && i <= columns.last; i++) {
        tw_guide guide = {.lon = multiple(i, step), .lat = NAN};
        if (!wants_meridian(self, guide.lon))
            continue;
        const double turned = tw_wrap_longitude(guide.lon - domain->meridian);
        const int copies = domain->cut && fabs(turned) == 180 ? 2 : 1;
        for (int copy = 0; copy < copies; copy++) {
            const double lon = domain->meridian + (copy ? -turned : turned);
            add_line(&guide.paths, (tw_point){lon, -90}, (tw_point){lon, 90});
        }
        ok = visit_line(self, &guide, error);
    }
    for (long i = rows.first; ok && i <= rows.last; i++) {
        tw_guide guide = {.lon = NAN, .lat = multiple(i, step)};
        if (fabs(guide.lat) == 90 && self->projector->pole_is_point[guide.lat > 0])
            continue;
        add_line(&guide.paths, (tw_point){domain->meridian - 180, guide.lat},
                 (tw_point){domain->meridian + 180, guide.lat});
        ok = visit_line(self, &guide, error);
    }
    return ok;
}

static bool visit_ellipse(const walk *self, double lon, double lat, tw_error *error)
{
    const tw_projection *projection = self->projector->projection;
    const tw_guide_options *options = self->options;
    tw_guide guide = {.lon = lon, .lat = lat};
    tw_jacobian at;
    tw_factors_compute(projection, 1, &lon, &lat, &guide.factors, &at);
    if (!(guide.factors.b > LEAST_SCALE))
        return true;
    const double radius = options->radius > 0
                              ? options->radius * tw_units_per_metre(projection)
                              : options->step * TW_DEGREE * tw_projection_radius(projection) / 6;
    tw_paths_begin(&guide.paths, false);
    for (int i = 0; i <= ELLIPSE_VERTICES; i++) {
        const double angle = 2 * TW_PI * (i % ELLIPSE_VERTICES) / ELLIPSE_VERTICES;
        const double east = radius * cos(angle), north = radius * sin(angle);
        tw_paths_add(&guide.paths,
                     (tw_vertex){at.image.x + east * at.east.x + north * at.north.x,
                                 at.image.y + east * at.east.y + north * at.north.y, NAN});
    }
    return hand_over(self, &guide, true, error);
}

static bool visit_ellipses(const walk *self, multiples columns, multiples rows, tw_error *error)
{
    const double step = self->options->step;
    bool ok = true;
    for (long row = rows.first; ok && row <= rows.last; row++) {
        const double lat = multiple(row, step);
        for (long column = columns.first; ok && column <= columns.last; column++) {
            const double lon = multiple(column, step);
            if (fabs(lat) == 90 ? column == 0 : wants_meridian(self, lon))
                ok = visit_ellipse(self, lon, lat, error);
        }
    }
    return ok;
}

static bool visit_grid(const walk *self, tw_error *error)
{
    const tw_guide_options *options = self->options;
    const tw_box *window = &options->window;
    const double across = (window->max_x - window->min_x) / options->step;
    const double up = (window->max_y - window->min_y) / options->step;
    const bool ellipses = options->kind == TW_GUIDE_TISSOT;
    if ((ellipses ? across * up : LINE_COST * (across + up)) > MOST_GUIDES)
        return tw_fail(error, TW_ERROR_LIMIT,
                       "a step of %g° gives too many %s; choose a larger one", options->step,
                       ellipses ? "ellipses" : "lines");
    const multiples columns = multiples_in(-180, 180, options->step);
    const multiples rows = multiples_in(window->min_y, window->max_y, options->step);
    return ellipses ? visit_ellipses(self, columns, rows, error)
                    : visit_graticule(self, columns, rows, error);
}

bool tw_guides_visit(const tw_projector *projector, const tw_guide_options *options,
                     tw_guide_visitor *visit, void *user, tw_error *error)
{
    const walk self = {projector, options, visit, user};
    tw_guide guide = {.lon = NAN, .lat = NAN};
    if (options->kind == TW_GUIDE_OUTLINE)
        return hand_over(&self, &guide, tw_project_outline(projector, &guide.paths, error), error);
    if (options->kind != TW_GUIDE_TRIANGLE)
        return visit_grid(&self, error);
    const bool ok =
        tw_triangle_polygon(projector->projection, projector->tolerance / 2, &guide.paths, error) &&
        tw_project(projector, TW_POLYGONS, &guide.paths, &(tw_outcome){0}, error);
    return hand_over(&self, &guide, ok, error);
}

tw_guide_label tw_graticule_label(const tw_guide *guide)
{
    const bool meridian = isnan(guide->lat);
    const double value = meridian ? guide->lon : guide->lat;
    const char *side = meridian ? (value < 0 ? "W" : "E") : (value < 0 ? "S" : "N");
    const double minutes = fabs(value) * 60;
    if (value == 0 || fabs(value) == 180)
        side = "";
    tw_guide_label label;
    const long whole = lround(minutes);
    if (fabs(minutes - (double)whole) < MINUTE_SLACK && whole % 60 != 0)
        CPLsnprintf(label.chars, sizeof label.chars, "%ld°%02ld′%s", whole / 60, whole % 60, side);
    else
        CPLsnprintf(label.chars, sizeof label.chars, "%.7g°%s", fabs(value), side);
    return label;
}
