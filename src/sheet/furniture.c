#include "sheet/furniture.h"

#include <cpl_string.h>

#include "analysis/guides.h"
#include "projection/definition/title.h"
#include "sheet/text/write.h"

/* In points on A3, from the neatline to the text above and below it. An atlas also names the
 * neighbouring sheets there. */
static double frame_gap(const tw_sheet *sheet)
{
    return (TW_BORDER_GAP + (sheet->paper.is_atlas ? 17 : 5.5)) * sheet->unit;
}

double tw_draw_heading(tw_sheet *sheet, int number, double top)
{
    const tw_sheet_options *options = sheet->options;
    const double unit = sheet->unit, middle = tw_box_middle(sheet->area).x;
    const double locator = options->locator ? TW_LOCATOR_IN_MARGIN * unit : 0;
    const tw_type title = {.size = 27 * unit,
                           .serif = true,
                           .colour = sheet->theme.ink,
                           .align = 0.5,
                           .widest = tw_box_size(sheet->area).x - 2.2 * locator};
    tw_type subtitle = title;
    subtitle.size = 11 * unit;
    subtitle.italic = true;
    subtitle.colour = sheet->theme.soft_ink;
    double y = top;
    y += tw_pen_write(&sheet->pen, &title, options->title, (tw_point){middle, y});
    y += tw_pen_write(&sheet->pen, &subtitle, options->subtitle, (tw_point){middle, y});
    if (sheet->paper.is_atlas)
        y += tw_pen_write(
            &sheet->pen, &subtitle,
            number ? CPLSPrintf("Sheet %d of %d", number, tw_page_count(&sheet->paper) - 1)
                   : "Index of sheets",
            (tw_point){middle, y});
    return fmax(y - top, locator) + frame_gap(sheet);
}

void tw_draw_border(const tw_page *page)
{
    const tw_sheet *sheet = page->sheet;
    const double gap = TW_BORDER_GAP * sheet->unit;
    cairo_set_line_join(page->pen->cairo, CAIRO_LINE_JOIN_MITER);
    tw_pen_trace_box(page->pen, page->view.frame);
    tw_pen_paint(page->pen, TW_NO_COLOUR, sheet->theme.ink, 0.45 * sheet->unit);
    tw_pen_trace_box(page->pen, tw_box_grown(page->view.frame, gap, gap));
    tw_pen_paint(page->pen, TW_NO_COLOUR, sheet->theme.ink, 1.1 * sheet->unit);
}

void tw_draw_crop_marks(const tw_page *page)
{
    const tw_paper *paper = &page->sheet->paper;
    const tw_box trim = tw_trim_box(paper);
    /* They stop short of the cut, so that none shows if that is a little out. */
    const double gap = fmin(paper->bleed / 3, 3 * TW_MM);
    cairo_t *cairo = page->pen->cairo;
    for (int corner = 0; paper->bleed > 0 && corner < 4; corner++) {
        const tw_point out = {corner & 1 ? 1 : -1, corner & 2 ? 1 : -1};
        const tw_point at = {corner & 1 ? trim.max_x : trim.min_x,
                             corner & 2 ? trim.max_y : trim.min_y};
        cairo_move_to(cairo, at.x + out.x * gap, at.y);
        cairo_line_to(cairo, at.x + out.x * paper->bleed, at.y);
        cairo_move_to(cairo, at.x, at.y + out.y * gap);
        cairo_line_to(cairo, at.x, at.y + out.y * paper->bleed);
    }
    tw_pen_paint(page->pen, TW_NO_COLOUR, TW_RGB(0x000000), 0.4);
}

static void add_place(tw_text *note, const char *before, double lon, double lat)
{
    const tw_guide parallel = {.lon = NAN, .lat = round(lat * 60) / 60};
    const tw_guide meridian = {.lon = round(tw_wrap_longitude(lon) * 60) / 60, .lat = NAN};
    tw_text_add(note, "%s%s %s", before, tw_graticule_label(&parallel).chars,
                tw_graticule_label(&meridian).chars);
}

static char *projection_note(const tw_projection *projection)
{
    tw_text note = {0};
    const tw_triangle *triangle = tw_projection_triangle(projection);
    tw_projection_add_title(&note, projection);
    for (size_t k = 0; triangle && k < 3; k++)
        add_place(&note, k ? ", " : "; control points ", triangle->lon[k], triangle->lat[k]);
    if (!triangle)
        add_place(&note, ", centred on ", tw_projection_domain(projection)->centre_lon,
                  tw_projection_domain(projection)->centre_lat);
    return note.chars;
}

/* A scale bar of equal blocks. */
typedef struct {
    int blocks;
    double metres, points; /* of one block */
} scale_bar;

static scale_bar choose_bar(double longest_points, double points_a_metre)
{
    static const double lengths[] = {5, 4, 3, 2, 1};
    const double longest = longest_points / points_a_metre;
    const double power = pow(10, floor(log10(longest)));
    size_t choice = 0;
    while (choice + 1 < TW_COUNT(lengths) && lengths[choice] * power > longest)
        choice++;
    const int blocks = lengths[choice] > 2 ? (int)lengths[choice] : 4;
    const double metres = lengths[choice] * power / blocks;
    return (scale_bar){blocks, metres, metres * points_a_metre};
}

/* Returns their height. */
static double draw_figures(tw_pen *pen, const tw_type *type, const scale_bar *bar, tw_point at)
{
    const bool in_km = bar->metres * bar->blocks >= 2000;
    const double step = bar->metres / (in_km ? 1000 : 1);
    const tw_digits last = tw_grouped_number(step * bar->blocks);
    const double width = tw_text_width(pen, type, last.chars);
    /* Figures are left out until the rest stand an em apart. */
    int stride = 1;
    while (stride < bar->blocks &&
           (bar->blocks % stride != 0 || stride * bar->points < width + type->size))
        stride++;
    for (int i = 0; i < bar->blocks; i += stride)
        tw_pen_write(pen, type, tw_grouped_number(i * step).chars,
                     (tw_point){at.x + i * bar->points, at.y});
    /* The last carries the unit, and keeps its digits under the mark if there is room. */
    tw_type from_left = *type;
    from_left.align = 0;
    const double left = fmax(bar->blocks * bar->points - width / 2, type->size);
    return tw_pen_write(pen, &from_left, CPLSPrintf("%s %s", last.chars, in_km ? "km" : "m"),
                        (tw_point){at.x + left, at.y});
}

/* Returns its height. */
static double draw_scale(tw_sheet *sheet, const tw_viewport *view, const tw_type *type, tw_point at)
{
    tw_pen *pen = &sheet->pen;
    const double points_a_metre = tw_points_a_metre(sheet, view), height = 2.8 * sheet->unit;
    const scale_bar bar = choose_bar(0.27 * tw_box_size(sheet->area).x, points_a_metre);
    const tw_digits ratio = tw_grouped_number(1000 * TW_MM / points_a_metre);
    const double y =
        at.y + height / 2 +
        tw_pen_write(pen, type, CPLSPrintf("Scale 1:%s at the centre", ratio.chars), at);
    for (int i = 0; i < bar.blocks && pen->cairo; i++) {
        cairo_rectangle(pen->cairo, at.x + i * bar.points, y, bar.points, height);
        tw_pen_paint(pen, i % 2 ? TW_PAPER_WHITE : sheet->theme.ink, sheet->theme.ink,
                     0.45 * sheet->unit);
    }
    tw_type figures = *type;
    figures.size *= 0.85;
    figures.align = 0.5;
    const double below = y + 1.3 * height;
    return below + draw_figures(pen, &figures, &bar, (tw_point){at.x, below}) - at.y;
}

/* Returns their height. */
static double draw_notes(tw_sheet *sheet, tw_type type, tw_box area)
{
    type.align = 1;
    type.widest = tw_box_size(area).x;
    char *note = projection_note(sheet->target->projection);
    const double height =
        tw_pen_write(&sheet->pen, &type, note, (tw_point){area.max_x, area.min_y});
    CPLFree(note);
    type.colour = sheet->theme.soft_ink;
    type.italic = true;
    const char *credit = sheet->options->credit ? sheet->options->credit : "Made with triwarp";
    return height +
           tw_pen_write(&sheet->pen, &type, credit, (tw_point){area.max_x, area.min_y + height});
}

double tw_draw_footer(tw_sheet *sheet, const tw_viewport *view, double top)
{
    const double unit = sheet->unit;
    const tw_type type = {.size = 7.5 * unit, .colour = sheet->theme.ink};
    tw_box left = sheet->area;
    /* It lines up with a frame that is only a little narrower than the page allows. */
    const double nearly_all = 0.88;
    const tw_box border = tw_box_grown(view->frame, TW_BORDER_GAP * unit, 0);
    if (tw_box_size(border).x > nearly_all * tw_box_size(left).x) {
        left.min_x = fmax(left.min_x, border.min_x);
        left.max_x = fmin(left.max_x, border.max_x);
    }
    left.min_y = top + frame_gap(sheet);
    /* The scale has the left; the notes, and a legend of one row, have the right. */
    const double scale_width =
        fmax(0.36 * tw_box_size(left).x,
             tw_text_width(&sheet->pen, &type, "Scale 1:1 000 000 000 at the centre  "));
    tw_box right = left;
    right.min_x += fmin(scale_width, 0.8 * tw_box_size(left).x);
    const double legend_width = tw_legend_width(&sheet->legend, &sheet->pen, &type);
    if (legend_width <= tw_box_size(right).x) {
        right.min_y += tw_legend_draw(&sheet->legend, &sheet->pen, &type, unit,
                                      (tw_box){right.max_x - legend_width, right.min_y,
                                               right.max_x + type.size, right.max_y});
    } else {
        left.min_y += tw_legend_draw(&sheet->legend, &sheet->pen, &type, unit, left) + 2 * unit;
        right.min_y = left.min_y;
    }
    const double bottom =
        left.min_y + draw_scale(sheet, view, &type, (tw_point){left.min_x, left.min_y});
    return fmax(bottom, right.min_y + draw_notes(sheet, type, right)) - top;
}
