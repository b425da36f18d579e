/* Drawing and labelling a vector layer. */
#include <stdlib.h>

#include "base/array.h"
#include "geometry/overlay.h"
#include "sheet/page.h"

typedef struct {
    tw_colour fill, stroke;
    double width, radius;
} look;

static bool is_water(const tw_layer *layer)
{
    static const char *const words[] = {"ocean", "lake", "river", "water", "coast"};
    bool found = false;
    for (size_t i = 0; i < TW_COUNT(words); i++)
        found |= strcasestr(OGR_L_GetName(layer->features), words[i]) != NULL;
    return found;
}

static tw_colour either(tw_colour given, tw_colour usual)
{
    return isnan(given.alpha) ? usual : given;
}

static look usual_look(const tw_layer *layer, tw_dimension dimension, double unit)
{
    const bool water = is_water(layer);
    if (dimension == TW_POINTS)
        return (look){TW_RGB(0x9c2f24), TW_PAPER_WHITE, 0.6 * unit, 2.1 * unit};
    if (dimension == TW_LINES)
        return (look){TW_NO_COLOUR, water ? TW_RGB(0x5b94bd) : TW_RGB(0x7d6461), 0.55 * unit, 0};
    if (layer->over_raster)
        return (look){TW_NO_COLOUR, water ? TW_RGB(0x5b94bd) : TW_RGBA(0x574a48, 0.85), 0.5 * unit,
                      0};
    return water ? (look){TW_RGB(0xc3dbea), TW_RGB(0x7fa8c4), 0.4 * unit, 0}
                 : (look){TW_RGB(0xf3ecd8), TW_RGB(0x8c8372), 0.45 * unit, 0};
}

static look look_of(const tw_page *page, const tw_layer *layer, tw_dimension dimension)
{
    const tw_style *style = &layer->style;
    const look usual = usual_look(layer, dimension, page->sheet->unit);
    return (look){either(style->fill, usual.fill), either(style->stroke, usual.stroke),
                  isnan(style->width) ? usual.width : style->width,
                  isnan(style->size) ? usual.radius : style->size / 2};
}

static void draw_points(const tw_page *page, const tw_mark *mark, look usual)
{
    for (size_t i = 0; i < mark->paths.vertex_count; i++) {
        const tw_point at =
            tw_view_place(&page->view, mark->paths.vertices[i].x, mark->paths.vertices[i].y);
        cairo_arc(page->pen->cairo, at.x, at.y, usual.radius, 0, 2 * TW_PI);
        tw_pen_paint(page->pen, either(mark->colour, usual.fill), usual.stroke, usual.width);
    }
}

static void draw_fills(const tw_page *page, const tw_layer *layer)
{
    const look usual = look_of(page, layer, TW_POLYGONS);
    for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++) {
        const tw_colour fill = either(mark->colour, usual.fill);
        if (mark->dimension != TW_POLYGONS || fill.alpha == 0 ||
            !tw_boxes_meet(mark->bounds, page->window.bounds))
            continue;
        tw_pen_trace(page->pen, &page->view, &mark->paths, true);
        tw_pen_paint(page->pen, fill, TW_NO_COLOUR, 0);
    }
}

void tw_draw_vectors(const tw_page *page, const tw_layer *layer)
{
    cairo_t *cairo = page->pen->cairo;
    const tw_style *style = &layer->style;
    const look looks[] = {look_of(page, layer, TW_POINTS), look_of(page, layer, TW_LINES),
                          look_of(page, layer, TW_POLYGONS)};
    cairo_save(cairo);
    if (style->opacity < 1)
        cairo_push_group(cairo);
    draw_fills(page, layer);
    cairo_set_dash(cairo, style->dashes, (int)style->dash_count, 0);
    cairo_set_line_cap(cairo, style->dash_count ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
    for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++) {
        const look usual = looks[mark->dimension];
        if (!tw_boxes_meet(mark->bounds, page->window.bounds))
            continue;
        if (mark->dimension == TW_POINTS) {
            draw_points(page, mark, usual);
            continue;
        }
        const bool is_line = mark->dimension == TW_LINES;
        tw_pen_trace(page->pen, &page->view, is_line ? &mark->paths : &mark->border, false);
        tw_pen_paint(page->pen, TW_NO_COLOUR,
                     is_line ? either(mark->colour, usual.stroke) : usual.stroke, usual.width);
    }
    if (style->opacity < 1) {
        cairo_pop_group_to_source(cairo);
        cairo_paint_with_alpha(cairo, style->opacity);
    }
    cairo_restore(cairo);
}

void tw_reserve_markers(tw_page *page, const tw_layer *layer)
{
    const double radius = look_of(page, layer, TW_POINTS).radius;
    for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
        for (size_t i = 0;
             mark->dimension == TW_POINTS && mark->label && i < mark->paths.vertex_count; i++) {
            const tw_point at =
                tw_view_place(&page->view, mark->paths.vertices[i].x, mark->paths.vertices[i].y);
            tw_labeller_reserve(&page->labeller,
                                tw_box_grown((tw_box){at.x, at.y, at.x, at.y}, radius, radius));
        }
}

static tw_type type_of(const tw_page *page, const tw_layer *layer, tw_dimension dimension)
{
    const tw_style *style = &layer->style;
    const double unit = page->sheet->unit;
    const bool is_area = dimension == TW_POLYGONS;
    const double size = isnan(style->label_size) ? (is_area ? 10 : 7.5) * unit : style->label_size;
    const tw_colour ink = is_area ? TW_RGB(0x55463f) : TW_INK;
    return (tw_type){.family = *style->font ? style->font : NULL,
                     .size = fmax(size, 0.1),
                     .serif = dimension != TW_POINTS,
                     .italic = dimension == TW_LINES || is_water(layer),
                     .halo = true,
                     .align = 0.5,
                     .widest = (is_area ? 9 : 16) * size,
                     .colour =
                         either(style->label_colour, is_water(layer) ? TW_RGB(0x356f9b) : ink)};
}

/* The shell or line with the greatest extent. */
static size_t largest_path(const tw_paths *paths, tw_dimension dimension)
{
    size_t largest = 0;
    double greatest = 0;
    for (size_t i = 0; i < paths->count; i++) {
        const tw_box box = tw_path_bounds(paths, i);
        const double size = dimension == TW_POLYGONS
                                ? fabs(tw_ring_area(paths, i))
                                : hypot(box.max_x - box.min_x, box.max_y - box.min_y);
        if (!paths->paths[i].hole && size > greatest) {
            greatest = size;
            largest = i;
        }
    }
    return largest;
}

static void label_area(tw_page *page, const tw_layer *layer, const tw_caption *caption,
                       const tw_paths *seen)
{
    const double zoom = page->view.zoom;
    const size_t shell = largest_path(seen, TW_POLYGONS);
    const double area = fabs(tw_ring_area(seen, shell)) * zoom * zoom;
    /* A name that nobody asked for is left off a shape that it would smother. */
    if (area < (layer->labels_by_default ? 1.2 : 0) * caption->width * caption->height)
        return;
    tw_paths polygon = {0};
    for (size_t ring = shell; ring < tw_polygon_end(seen, shell); ring++)
        if (seen->paths[ring].count > 3)
            tw_paths_copy(&polygon, seen, ring, 0);
    tw_point heart = {0, 0};
    const double depth =
        area > 0 ? tw_polygons_heart(&polygon, fmax(sqrt(area) / 50, 0.5) / zoom, &heart) : 0;
    if (depth > 0)
        tw_label_within(&page->labeller, caption, tw_view_place(&page->view, heart.x, heart.y),
                        fmax(depth * zoom, caption->height));
    tw_paths_free(&polygon);
}

static void label_mark(tw_page *page, const tw_layer *layer, const tw_mark *mark)
{
    tw_paths seen = {0};
    tw_paths_copy_all(&seen, &mark->paths, 0);
    const bool inside = tw_box_covers(page->view.map, mark->bounds);
    if (inside ||
        ((mark->dimension != TW_POLYGONS || tw_polygons_ensure_valid(&seen, NULL, NULL)) &&
         tw_clip_apply(&page->frame, mark->dimension, &seen, &(tw_outcome){0}, NULL))) {
        const tw_type type = type_of(page, layer, mark->dimension);
        tw_caption caption = tw_caption_make(page->pen, &type, mark->label);
        if (seen.count > 0 && mark->dimension == TW_POLYGONS)
            label_area(page, layer, &caption, &seen);
        else if (seen.count > 0 && mark->dimension == TW_LINES)
            tw_label_along(&page->labeller, &caption, &page->view, &seen,
                           largest_path(&seen, TW_LINES), 0.5);
        else if (seen.count > 0)
            tw_label_beside(&page->labeller, &caption,
                            tw_view_place(&page->view, seen.vertices->x, seen.vertices->y),
                            look_of(page, layer, TW_POINTS).radius);
        tw_caption_free(&caption);
    }
    tw_paths_free(&seen);
}

static int by_rank(const void *left, const void *right)
{
    const tw_mark *a = *(const tw_mark *const *)left, *b = *(const tw_mark *const *)right;
    return a->rank != b->rank ? tw_order(a->rank, b->rank) : (a > b) - (a < b);
}

void tw_label_vectors(tw_page *page, const tw_layer *layer)
{
    const tw_mark **marks = CPLCalloc(layer->mark_count + 1, sizeof(tw_mark *));
    size_t count = 0;
    for (const tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
        if (mark->label && tw_boxes_meet(mark->bounds, page->view.map) &&
            !(layer->labels_by_default && mark->dimension == TW_LINES))
            marks[count++] = mark;
    qsort(marks, count, sizeof(tw_mark *), by_rank);
    for (size_t i = 0; i < count; i++)
        label_mark(page, layer, marks[i]);
    CPLFree(marks);
}
