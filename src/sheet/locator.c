#include "sheet/locator.h"

#include <cpl_string.h>

#include "analysis/guides.h"
#include "sheet/furniture.h"
#include "sheet/subject.h"

enum {
    STEPS_A_SIDE = 24
};

/* In points on A3. */
static const double RADIUS = 50, INSET = 10, CLEARANCE = 7;
static const double COLLAR = 1.8; /* a white ring round the globe */
static const double LINE_ERROR = 0.08, GRAIN = 0.6;

struct tw_locator {
    tw_target target;
    tw_extent extent;
    tw_paths land, subject;
};

/* A locator while it is drawn. */
typedef struct {
    const tw_page *page;
    const tw_projection *projection;
    tw_viewport view;
} globe;

/* Whether the disc has only open water, or paper beside the map. */
static bool is_free(const tw_page *page, tw_point middle, double radius)
{
    const tw_ground *ground = &page->ground;
    const int reach = (int)(radius / ground->cell);
    for (int row = -reach; row <= reach; row++)
        for (int column = -reach; column <= reach; column++) {
            if (row * row + column * column > reach * reach)
                continue;
            const tw_ground_cell cell =
                tw_ground_at(ground, (tw_point){middle.x + column * ground->cell,
                                                middle.y + row * ground->cell});
            const bool is_empty =
                cell.terrain == TW_OFF_MAP ||
                (ground->knows_land && cell.terrain == TW_ON_WATER && cell.clutter == 0);
            if (cell.in_subject || !is_empty)
                return false;
        }
    return !tw_layers_have_data_in(&page->sheet->layers, &page->view,
                                   tw_box_round(middle, radius, radius)) &&
           tw_placer_admits_symbol(&page->placer,
                                   &(tw_label){.symbol = middle, .symbol_radius = radius});
}

/* Tries each corner, moved up or down by `shift` radii. `size` is a share of the usual. */
static bool find_corner(const tw_page *page, double size, double shift, tw_box *place)
{
    const double unit = size * page->sheet->unit, radius = RADIUS * unit;
    const double inset = radius + INSET * unit;
    const tw_box room = tw_box_grown(page->view.frame, -inset, -inset);
    for (int corner = 0; corner < 4 && !tw_box_is_empty(room); corner++) {
        const double share = fmin(shift * radius / tw_box_size(room).y, 0.5);
        const tw_point middle = tw_along_sides(room, corner, share);
        *place = tw_box_round(middle, radius, radius);
        if (is_free(page, middle, radius + CLEARANCE * unit))
            return true;
    }
    return false;
}

static tw_box choose_place(const tw_page *page)
{
    static const double sizes[] = {1, 0.84, 0.7}, shifts[] = {0, 0.5, 1, 1.5, 2};
    const tw_sheet *sheet = page->sheet;
    tw_box place;
    for (size_t k = 0; k < TW_COUNT(shifts); k++)
        for (size_t i = 0; i < TW_COUNT(sizes); i++)
            if (find_corner(page, sizes[i], shifts[k], &place))
                return place;
    /* The heading keeps its corner free for this. */
    const double size = TW_LOCATOR_IN_MARGIN * sheet->unit;
    const double top = sheet->area.min_y + page->view.frame.min_y - sheet->room.min_y;
    return (tw_box){sheet->area.max_x - size, top, sheet->area.max_x, top + size};
}

void tw_place_locator(tw_page *page)
{
    const tw_box place = page->locator_place = choose_place(page);
    const double collar = COLLAR * page->sheet->unit;
    tw_placer_reserve(&page->placer, tw_box_grown(place, collar, collar));
    tw_ground_hide(&page->ground, tw_box_middle(place), tw_box_size(place).x / 2 + 4 * collar);
}

static bool open_projection(tw_locator *self, const tw_page *page, tw_error *error)
{
    const tw_sheet *sheet = page->sheet;
    const tw_projection *projection = sheet->target->projection;
    tw_point centre = tw_box_middle(page->view.map);
    if (tw_inverse(projection, 1, &centre.x, &centre.y) == 0)
        centre = (tw_point){tw_projection_domain(projection)->centre_lon,
                            tw_projection_domain(projection)->centre_lat};
    /* Near a pole, the longitude of the middle would turn the globe at random. */
    if (fabs(centre.y) > 80)
        centre = (tw_point){0, copysign(90, centre.y)};
    const double radius = tw_projection_radius_metres(projection);
    char *definition =
        tw_format("+proj=ortho +lon_0=%s +lat_0=%s +R=%s", tw_number_text(round(centre.x)).chars,
                  tw_number_text(round(centre.y)).chars, tw_number_text(radius).chars);
    const bool ok = tw_target_open(&self->target, definition, 0, error) &&
                    tw_extent_open(&self->extent, &(tw_extent_options){0}, &self->target,
                                   radius * LINE_ERROR / RADIUS, &sheet->job->feedback, error);
    CPLFree(definition);
    return ok;
}

static bool add_land(tw_paths *land, const tw_sheet *sheet, const tw_layer *model,
                     const tw_extent *extent, tw_error *error)
{
    tw_layer layer = *model;
    layer.marks = NULL;
    layer.mark_count = 0;
    layer.chosen.count = 0;
    const bool ok = tw_layer_load_coarsely(&layer, sheet->job, extent, GRAIN / RADIUS, error);
    for (size_t i = 0; ok && i < layer.mark_count; i++)
        if (tw_mark_is_land(&layer.marks[i]))
            tw_paths_copy_all(land, &layer.marks[i].paths, 0);
    tw_layer_unload(&layer);
    return ok && tw_paths_check(land, error);
}

bool tw_locator_open(tw_page *page, tw_error *error)
{
    const tw_sheet *sheet = page->sheet;
    tw_locator *self = page->locator = CPLCalloc(1, sizeof *self);
    bool ok = open_projection(self, page, error), has_land = false;
    for (size_t i = 0; ok && !has_land && i < sheet->layers.count; i++) {
        const tw_layer *layer = &sheet->layers.items[i];
        has_land = layer->is_context || tw_layer_has_land(layer);
        ok = !has_land || add_land(&self->land, sheet, layer, &self->extent, error);
    }
    /* The graticule is drawn with the whole globe, so the subject gets a projector of its own. */
    tw_extent narrowed = {0};
    ok = ok && tw_open_subject_box(sheet, &self->target, self->extent.projector.tolerance,
                                   &narrowed, error);
    for (size_t i = 0; ok && i < sheet->layers.count; i++)
        if (sheet->layers.items[i].is_subject)
            ok = add_land(&self->subject, sheet, &sheet->layers.items[i], &narrowed, error);
    tw_extent_close(&narrowed);
    return ok;
}

void tw_locator_close(tw_locator *self)
{
    if (!self)
        return;
    tw_paths_free(&self->land);
    tw_paths_free(&self->subject);
    tw_extent_close(&self->extent);
    tw_target_close(&self->target);
    CPLFree(self);
}

static void draw_land(const globe *self, const tw_paths *land, tw_colour colour)
{
    const tw_pen *pen = self->page->pen;
    colour = tw_theme_colour(&self->page->sheet->theme, colour);
    cairo_save(pen->cairo);
    cairo_set_fill_rule(pen->cairo, CAIRO_FILL_RULE_WINDING);
    tw_pen_trace(pen, &self->view, land, true);
    /* The stroke closes the cracks between neighbours. */
    tw_pen_paint(pen, colour, colour, GRAIN * self->page->sheet->unit);
    cairo_restore(pen->cairo);
}

static bool draw_guide(void *user, tw_guide *guide, tw_error *error)
{
    (void)error;
    const globe *self = user;
    const tw_sheet *sheet = self->page->sheet;
    tw_pen_trace(self->page->pen, &self->view, &guide->paths, false);
    tw_pen_paint(self->page->pen, TW_NO_COLOUR, sheet->theme.graticule, 0.25 * sheet->unit);
    return true;
}

/* Continues Cairo's path to a point of the map, or breaks it if the globe does not show that. */
static void trace_to(const globe *self, tw_point at)
{
    const tw_page *page = self->page;
    /* A point of the outline itself may be just off the map. */
    const double inward = 0.002;
    const tw_point middle = tw_box_middle(page->view.map);
    at = (tw_point){at.x + inward * (middle.x - at.x), at.y + inward * (middle.y - at.y)};
    if (tw_inverse(page->sheet->target->projection, 1, &at.x, &at.y) == 1 &&
        tw_forward(self->projection, 1, &at.x, &at.y) == 1) {
        at = tw_to_page(&self->view, at.x, at.y);
        cairo_line_to(page->pen->cairo, at.x, at.y);
    } else {
        cairo_new_sub_path(page->pen->cairo);
    }
}

/* The edge of what the page shows, as far as it is on the globe. */
static void draw_frame(const globe *self)
{
    const tw_page *page = self->page;
    const tw_box map = page->view.map;
    const double longest = tw_box_diagonal(map) / (2 * STEPS_A_SIDE);
    for (size_t ring = 0; ring < page->outline.count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(&page->outline, ring);
        cairo_new_sub_path(page->pen->cairo);
        for (size_t i = 1; i < page->outline.paths[ring].count; i++) {
            const tw_vertex from = vertices[i - 1], to = vertices[i];
            const int steps = (int)(hypot(to.x - from.x, to.y - from.y) / longest) + 1;
            for (int step = 0; step <= steps; step++) {
                const tw_vertex at = tw_vertex_between(from, to, (double)step / steps);
                trace_to(self, (tw_point){tw_clamp(at.x, map.min_x, map.max_x),
                                          tw_clamp(at.y, map.min_y, map.max_y)});
            }
        }
    }
    /* A frame too small to see gets a ring. */
    const double radius = 2.5 * page->sheet->unit;
    const double metres =
        tw_box_diagonal(page->view.frame) / tw_points_a_metre(page->sheet, &page->view);
    tw_point at = tw_box_middle(map);
    if (metres * self->view.zoom < radius &&
        tw_inverse(page->sheet->target->projection, 1, &at.x, &at.y) == 1 &&
        tw_forward(self->projection, 1, &at.x, &at.y) == 1)
        tw_pen_trace_circle(page->pen, tw_to_page(&self->view, at.x, at.y), radius);
    tw_pen_paint(page->pen, TW_NO_COLOUR, page->sheet->theme.accent, 0.6 * page->sheet->unit);
}

bool tw_draw_locator(const tw_page *page, tw_error *error)
{
    const tw_sheet *sheet = page->sheet;
    const tw_locator *locator = page->locator;
    const tw_point middle = tw_box_middle(page->locator_place);
    const double radius = tw_box_size(page->locator_place).x / 2;
    const double metres = tw_projection_radius(locator->target.projection);
    globe self = {page,
                  locator->target.projection,
                  {page->locator_place, {-metres, -metres, metres, metres}, radius / metres}};
    tw_pen_trace_circle(page->pen, middle, radius + COLLAR * sheet->unit);
    tw_pen_paint(page->pen, TW_PAPER_WHITE, TW_NO_COLOUR, 0);
    tw_pen_trace_circle(page->pen, middle, radius);
    tw_pen_paint(page->pen, tw_theme_colour(&sheet->theme, TW_RGB(0xeef5f9)), TW_NO_COLOUR, 0);
    draw_land(&self, &locator->land, TW_RGB(0xc9c4b6));
    draw_land(&self, &locator->subject, TW_RGB(0xb5705a));
    const tw_guide_options graticule = {
        .kind = TW_GUIDE_GRATICULE, .step = 30, .window = TW_WHOLE_GLOBE};
    if (!tw_guides_visit(&locator->extent.projector, &graticule, draw_guide, &self, error))
        return false;
    draw_frame(&self);
    tw_pen_trace_circle(page->pen, middle, radius);
    tw_pen_paint(page->pen, TW_NO_COLOUR, sheet->theme.soft_ink, 0.5 * sheet->unit);
    return true;
}
