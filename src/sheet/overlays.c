#include "sheet/overlays.h"

#include "sheet/graticule.h"

typedef struct {
    const tw_page *page;
    tw_colour fill, stroke;
    double width;
} shape_pen;

static bool draw_shape(void *user, tw_guide *guide, tw_error *error)
{
    const shape_pen *self = user;
    const tw_page *page = self->page;
    /* Near the rim an ellipse would cover the map, and tell nothing. */
    if (guide->factors.a > 4.5)
        return true;
    if (!tw_clip_apply(&page->window, TW_POLYGONS, &guide->paths, &(tw_outcome){0}, error))
        return false;
    tw_pen_trace(page->pen, &page->view, &guide->paths, true);
    tw_pen_paint(page->pen, self->fill, self->stroke, self->width * page->sheet->unit);
    return true;
}

bool tw_draw_triangle(const tw_page *page, tw_error *error)
{
    const tw_projection *projection = page->sheet->target->projection;
    shape_pen pen = {page, TW_NO_COLOUR, page->sheet->theme.accent, 1.1};
    if (!tw_guides_visit(&page->sheet->extent.projector,
                         &(tw_guide_options){.kind = TW_GUIDE_TRIANGLE}, draw_shape, &pen, error))
        return false;
    for (size_t k = 0; k < 3; k++) {
        tw_point corner = {tw_projection_triangle(projection)->lon[k],
                           tw_projection_triangle(projection)->lat[k]};
        if (tw_forward(projection, 1, &corner.x, &corner.y) == 0 ||
            !tw_clip_contains(&page->window, corner.x, corner.y))
            continue;
        corner = tw_to_page(&page->view, corner.x, corner.y);
        tw_pen_trace_circle(page->pen, corner, 3 * page->sheet->unit);
        tw_pen_paint(page->pen, TW_PAPER_WHITE, pen.stroke, pen.width * page->sheet->unit);
    }
    return true;
}

bool tw_draw_tissot(const tw_page *page, tw_error *error)
{
    const tw_guide_options options = tw_page_guides(page, TW_GUIDE_TISSOT, 72);
    shape_pen pen = {page, tw_theme_colour(&page->sheet->theme, TW_RGBA(0xe0662b, 0.3)),
                     tw_theme_colour(&page->sheet->theme, TW_RGBA(0xb5481a, 0.9)), 0.4};
    return tw_guides_visit(&page->sheet->extent.projector, &options, draw_shape, &pen, error);
}
