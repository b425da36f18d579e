#include "sheet/vectors.h"

#include "sheet/symbols.h"

/* Widths are in points on A3. */
typedef struct {
    tw_colour fill, stroke;
    double width;
} look;

static const double QUIET_BORDER = 0.36;     /* its opacity */
static const double TINT_OVER_RASTER = 0.72; /* its opacity, so that relief shows through */

static bool is_in_view(const tw_page *page, const tw_mark *mark)
{
    return tw_boxes_meet(mark->bounds, page->window.bounds);
}

static look usual_look(const tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    const tw_theme *theme = &page->sheet->theme;
    const tw_colour land = layer->over_raster ? TW_NO_COLOUR : theme->land;
    switch (mark->kind) {
    case TW_MARK_RIVER:
        return (look){TW_NO_COLOUR, theme->river,
                      isnan(mark->scale_rank) ? 0.5 : fmax(0.72 - 0.075 * mark->scale_rank, 0.25)};
    case TW_MARK_COAST:
        return (look){TW_NO_COLOUR, theme->coast, 0.4};
    case TW_MARK_LAND:
        return (look){land, theme->coast, 0.4};
    case TW_MARK_REGION:
        return (look){land, theme->outline, 0.4};
    case TW_MARK_LAKE:
        return (look){theme->lake, theme->coast, 0.3};
    case TW_MARK_OCEAN:
        return (look){layer->over_raster ? TW_NO_COLOUR : theme->lake, theme->coast, 0.4};
    case TW_MARK_SEA:
        return (look){TW_NO_COLOUR, TW_NO_COLOUR, 0.4};
    default:
        return (look){TW_NO_COLOUR, theme->border, theme->border_width};
    }
}

static tw_colour fill_of(const tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    const tw_theme *theme = &page->sheet->theme;
    tw_colour tint = mark->tint;
    if (theme->tints_regions && mark->kind == TW_MARK_REGION && !layer->is_context)
        tint = tw_colour_or(tint, theme->land);
    tint.alpha *= layer->over_raster ? TINT_OVER_RASTER : 1;
    const tw_colour usual = tw_colour_or(tint, usual_look(page, layer, mark).fill);
    return tw_colour_or(mark->colour, tw_colour_or(layer->style.fill, usual));
}

static double width_of(const tw_page *page, const tw_layer *layer, double usual)
{
    return isnan(layer->style.width) ? usual * page->sheet->unit : layer->style.width;
}

typedef enum {
    COAST = 1,
    INNER_BORDER = 2, /* with another polygon of the layer */
    OUTER_BORDER = 4, /* with the land of another layer */
    BORDER = INNER_BORDER | OUTER_BORDER
} edge_kind;

static edge_kind kind_of_edge(const tw_ground *ground, const tw_mark *mark, tw_point from,
                              tw_point to)
{
    const tw_point middle = {(from.x + to.x) / 2, (from.y + to.y) / 2};
    const double across = atan2(to.x - from.x, from.y - to.y);
    edge_kind kind = COAST;
    for (int side = -1; side <= 1; side += 2) {
        const tw_ground_cell near =
            tw_ground_at(ground, tw_step(middle, across, side * ground->cell));
        const tw_ground_cell far =
            tw_ground_at(ground, tw_step(middle, across, side * 4 * ground->cell));
        /* Land without an owner may be only a sliver of a finer coast in another layer. */
        if (near.owner && near.owner != mark)
            return INNER_BORDER;
        if (!near.owner && near.terrain == TW_ON_LAND && far.terrain != TW_ON_WATER &&
            far.owner != mark)
            kind = OUTER_BORDER;
    }
    return kind;
}

/* Adds to Cairo's path the edges of a region that are of these kinds. */
static void trace_edges(const tw_page *page, const tw_mark *mark, edge_kind kinds)
{
    const tw_paths *paths = &mark->border;
    for (size_t path = 0; path < paths->count; path++) {
        const tw_vertex *vertices = tw_path_vertices(paths, path);
        bool is_down = false;
        for (size_t i = 1; i < paths->paths[path].count; i++) {
            const tw_point from = tw_to_page(&page->view, vertices[i - 1].x, vertices[i - 1].y);
            const tw_point to = tw_to_page(&page->view, vertices[i].x, vertices[i].y);
            const tw_box box = {
                fmin(vertices[i - 1].x, vertices[i].x), fmin(vertices[i - 1].y, vertices[i].y),
                fmax(vertices[i - 1].x, vertices[i].x), fmax(vertices[i - 1].y, vertices[i].y)};
            const bool wanted = tw_boxes_meet(box, page->window.bounds) &&
                                (kind_of_edge(&page->ground, mark, from, to) & kinds);
            if (wanted && !is_down)
                cairo_move_to(page->pen->cairo, from.x, from.y);
            if (wanted)
                cairo_line_to(page->pen->cairo, to.x, to.y);
            is_down = wanted;
        }
    }
}

/* A band of a deeper tint inside the borders. */
static void draw_ribbon(const tw_page *page, const tw_mark *mark)
{
    const tw_pen *pen = page->pen;
    const tw_colour tint = mark->tint;
    const double deepening = 2.4; /* the power that is taken of each primary */
    const tw_colour deep = {pow(tint.red, deepening), pow(tint.green, deepening),
                            pow(tint.blue, deepening), 0.42};
    /* A small country would be all ribbon. */
    const double width =
        fmin(6.5 * page->sheet->unit, tw_box_diagonal(mark->bounds) * page->view.zoom / 9);
    cairo_save(pen->cairo);
    tw_pen_sketch(pen, &page->view, &mark->paths);
    cairo_clip(pen->cairo);
    cairo_set_line_cap(pen->cairo, CAIRO_LINE_CAP_ROUND);
    trace_edges(page, mark, BORDER);
    tw_pen_set_colour(pen, deep);
    cairo_set_line_width(pen->cairo, width);
    cairo_stroke_preserve(pen->cairo);
    tw_pen_paint(pen, TW_NO_COLOUR, deep, width / 2);
    cairo_restore(pen->cairo);
}

static void draw_fill(tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    const tw_colour fill = fill_of(page, layer, mark);
    page->has_dark_fills |= tw_colour_is_dark(fill);
    if (fill.alpha > 0) {
        tw_pen_trace(page->pen, &page->view, &mark->paths, true);
        tw_pen_paint(page->pen, fill, TW_NO_COLOUR, 0);
    }
    if (!isnan(mark->tint.alpha))
        draw_ribbon(page, mark);
}

static bool has_two_kinds_of_edge(const tw_layer *layer, const tw_mark *mark)
{
    return mark->kind == TW_MARK_REGION && isnan(layer->style.stroke.alpha);
}

static bool has_borders_over_wash(const tw_page *page, const tw_layer *layer)
{
    return (layer->is_subject || layer->is_context) && tw_has_subject_area(page->sheet) &&
           layer->style.dash_count == 0 && !(layer->style.opacity < 1);
}

static void draw_lines(const tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    const look usual = usual_look(page, layer, mark);
    tw_colour stroke = tw_colour_or(layer->style.stroke, usual.stroke);
    if (mark->dimension == TW_LINES)
        stroke = tw_colour_or(mark->colour, stroke);
    if (stroke.alpha == 0)
        return;
    if (has_two_kinds_of_edge(layer, mark)) {
        if (!(layer->is_context && has_borders_over_wash(page, layer)))
            trace_edges(page, mark, BORDER);
        tw_pen_paint(page->pen, TW_NO_COLOUR, page->sheet->theme.border,
                     width_of(page, layer, page->sheet->theme.border_width));
        trace_edges(page, mark, COAST);
    } else {
        tw_pen_trace(page->pen, &page->view, tw_mark_lines(mark), false);
    }
    tw_pen_paint(page->pen, TW_NO_COLOUR, stroke, width_of(page, layer, usual.width));
}

static void draw_points(const tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    const tw_symbol symbol =
        tw_symbol_of(&page->sheet->theme, page->sheet->unit, &layer->style, mark);
    const tw_vertex *vertices = mark->paths.vertices;
    for (size_t i = 0; i < mark->paths.vertex_count; i++)
        tw_symbol_draw(page->pen, &symbol, tw_to_page(&page->view, vertices[i].x, vertices[i].y));
}

/* At a small scale, minor rivers are a tangle. A layer that is styled or filtered keeps them. */
static bool is_too_minor(const tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    return mark->kind == TW_MARK_RIVER && isnan(layer->style.width) && !layer->is_subject &&
           !layer->where && layer->colour_field < 0 &&
           mark->scale_rank > fmax(6.5 + 1.6 * page->detail, 3);
}

/* A river's course through a lake is only drawn if the lake is not. */
static bool is_under_water(const tw_page *page, const tw_mark *mark)
{
    const tw_vertex middle = mark->paths.vertices[mark->paths.vertex_count / 2];
    return mark->crosses_lake && page->ground.knows_land &&
           tw_ground_at(&page->ground, tw_to_page(&page->view, middle.x, middle.y)).terrain ==
               TW_ON_WATER;
}

void tw_draw_vectors(tw_page *page, const tw_layer *layer)
{
    cairo_t *cairo = page->pen->cairo;
    const tw_style *style = &layer->style;
    const tw_mark *end = layer->marks + layer->mark_count;
    if (tw_layer_has_land(layer))
        tw_ground_choose_owners(&page->ground, layer);
    cairo_save(cairo);
    /* Parts that overlap are then filled, and not taken for holes. */
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_WINDING);
    if (style->opacity < 1)
        cairo_push_group(cairo);
    for (const tw_mark *mark = layer->marks; mark < end; mark++)
        if (mark->dimension == TW_POLYGONS && is_in_view(page, mark))
            draw_fill(page, layer, mark);
    cairo_set_dash(cairo, style->dashes, (int)style->dash_count, 0);
    cairo_set_line_cap(cairo, style->dash_count ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
    for (const tw_mark *mark = layer->marks; mark < end; mark++) {
        if (!is_in_view(page, mark) || is_too_minor(page, layer, mark) ||
            is_under_water(page, mark))
            continue;
        if (mark->dimension != TW_POINTS)
            draw_lines(page, layer, mark);
        else if (mark->kind == TW_MARK_PLACE && !mark->needs_name)
            draw_points(page, layer, mark);
    }
    if (style->opacity < 1) {
        cairo_pop_group_to_source(cairo);
        cairo_paint_with_alpha(cairo, style->opacity);
    }
    cairo_restore(cairo);
}

void tw_draw_borders_over_wash(tw_page *page, const tw_layer *layer)
{
    const tw_theme *theme = &page->sheet->theme;
    if (!tw_layer_has_land(layer) || !has_borders_over_wash(page, layer))
        return;
    tw_ground_choose_owners(&page->ground, layer);
    for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
        if (has_two_kinds_of_edge(layer, mark) && is_in_view(page, mark))
            trace_edges(page, mark, layer->is_context ? INNER_BORDER : OUTER_BORDER);
    tw_colour colour = theme->border;
    colour.alpha = layer->is_context ? QUIET_BORDER : 1;
    tw_pen_paint(page->pen, TW_NO_COLOUR, colour, width_of(page, layer, theme->border_width));
}
