/* What surrounds the map: title, legend, scale bar, projection note and credit. */
#include <cpl_string.h>

#include "projection/definition/params.h"
#include "sheet/page.h"

/* Between the neatline and the text above and below it, for the labels of the graticule. */
static const double FRAME_GAP = 22;

double tw_draw_heading(tw_sheet *sheet, int number, double top)
{
    const tw_sheet_options *options = sheet->options;
    const double unit = sheet->unit, middle = tw_box_middle(sheet->area).x;
    const tw_type title = {.size = 34 * unit,
                           .serif = true,
                           .colour = TW_INK,
                           .align = 0.5,
                           .widest = sheet->area.max_x - sheet->area.min_x};
    tw_type subtitle = title;
    subtitle.size = 13 * unit;
    subtitle.italic = true;
    subtitle.colour = TW_SOFT_INK;
    double y = top;
    y += tw_pen_write(&sheet->pen, &title, options->title, (tw_point){middle, y});
    y += tw_pen_write(&sheet->pen, &subtitle, options->subtitle, (tw_point){middle, y});
    if (sheet->paper.is_atlas)
        y += tw_pen_write(
            &sheet->pen, &subtitle,
            number ? CPLSPrintf("Sheet %d of %d", number, tw_page_count(&sheet->paper) - 1)
                   : "Index of sheets",
            (tw_point){middle, y});
    return y - top + (y > top ? FRAME_GAP + (sheet->paper.is_atlas ? 8 : 0) : FRAME_GAP / 2) * unit;
}

static void add_place(tw_text *note, const char *before, double lon, double lat)
{
    const tw_guide parallel = {.lon = NAN, .lat = round(lat * 60) / 60};
    const tw_guide meridian = {.lon = round(tw_wrap_longitude(lon) * 60) / 60, .lat = NAN};
    tw_text_add(note, "%s%s %s", before, tw_graticule_label(&parallel).chars,
                tw_graticule_label(&meridian).chars);
}

static void add_name(tw_text *note, const tw_projection *projection)
{
    tw_params params = {0};
    if (tw_is_own_definition(tw_projection_definition(projection)))
        tw_params_parse(&params, tw_projection_definition(projection), NULL);
    const char *kernel = tw_params_take(&params, "proj");
    const char *method = tw_projection_crs(projection)
                             ? OSRGetAttrValue(tw_projection_crs(projection), "PROJECTION", 0)
                             : NULL;
    if (kernel && strcmp(kernel, "mix") == 0) {
        tw_text_add(note, "Mix of the %s and %s projections, weight %s",
                    tw_params_take(&params, "proj_1"), tw_params_take(&params, "proj_2"),
                    tw_params_take(&params, "weight"));
    } else if (tw_projection_triangle(projection)) {
        tw_text_add(note, "%s Trimetric projection",
                    tw_projection_is(projection, "mattri") ? "Matrix" : "Chamberlin");
    } else if (method && tw_projection_crs_is_exact(projection) && !STARTS_WITH(method, "custom")) {
        tw_text_add(note, "%s projection", method);
        for (char *gap = note->chars; (gap = strchr(gap, '_')) != NULL;)
            *gap = ' ';
    } else {
        tw_text_add(note, "Projection %.200s", tw_projection_definition(projection));
    }
    tw_params_free(&params);
}

static char *projection_note(const tw_projection *projection)
{
    tw_text note = {0};
    const tw_triangle *triangle = tw_projection_triangle(projection);
    add_name(&note, projection);
    for (size_t k = 0; triangle && k < 3; k++)
        add_place(&note, k ? ", " : "\nControl points ", triangle->lon[k], triangle->lat[k]);
    if (!triangle)
        add_place(&note, "\nCentred on ", tw_projection_domain(projection)->centre_lon,
                  tw_projection_domain(projection)->centre_lat);
    return note.chars;
}

static double draw_scale_bar(tw_sheet *sheet, const tw_view *view, const tw_type *type, tw_point at)
{
    static const double lengths[] = {5, 4, 3, 2, 1};
    tw_pen *pen = &sheet->pen;
    const double points_a_metre = view->zoom * tw_sheet_ground_scale(sheet);
    const double longest = 0.3 * (sheet->area.max_x - sheet->area.min_x) / points_a_metre;
    const double power = pow(10, floor(log10(longest)));
    size_t choice = 0;
    while (choice + 1 < TW_COUNT(lengths) && lengths[choice] * power > longest)
        choice++;
    const int blocks = lengths[choice] > 2 ? (int)lengths[choice] : 4;
    const double metres = lengths[choice] * power / blocks, height = 3.2 * sheet->unit;
    const bool in_km = metres >= 500;

    double y =
        at.y + tw_pen_write(pen, type,
                            CPLSPrintf("Scale 1:%s at the centre",
                                       tw_grouped_number(1000 * TW_MM / points_a_metre).chars),
                            at);
    y += height;
    tw_type figures = *type;
    figures.size *= 0.85;
    figures.align = 0.5;
    double below = 0;
    for (int i = 0; i <= blocks; i++) {
        const double x = at.x + i * metres * points_a_metre;
        if (i < blocks && pen->cairo) {
            cairo_rectangle(pen->cairo, x, y, metres * points_a_metre, height);
            tw_pen_paint(pen, i % 2 ? TW_PAPER_WHITE : TW_INK, TW_INK, 0.5 * sheet->unit);
        }
        const char *unit = in_km ? " km" : " m";
        /* The last figure carries the unit, and so is moved to keep its digits under the mark. */
        const double nudge = i == blocks ? 0.28 * figures.size * (double)strlen(unit) : 0;
        below = tw_pen_write(pen, &figures,
                             CPLSPrintf("%s%s",
                                        tw_grouped_number(i * metres / (in_km ? 1000 : 1)).chars,
                                        i == blocks ? unit : ""),
                             (tw_point){x + nudge, y + 1.5 * height});
    }
    return y + 1.5 * height + below - at.y;
}

double tw_draw_footer(tw_sheet *sheet, const tw_view *view, double top)
{
    const double unit = sheet->unit, width = sheet->area.max_x - sheet->area.min_x;
    tw_type type = {.size = 8.5 * unit, .colour = TW_INK};
    tw_box area = sheet->area;
    area.min_y = top + (FRAME_GAP + (sheet->paper.is_atlas ? 8 : 0)) * unit;
    if (sheet->legend.count > 0)
        area.min_y += tw_legend_draw(&sheet->legend, &sheet->pen, &type, area) + 6 * unit;
    const double bar = draw_scale_bar(sheet, view, &type, (tw_point){area.min_x, area.min_y});

    type.align = 1;
    type.widest = 0.6 * width;
    char *note = projection_note(sheet->target->projection);
    double notes = tw_pen_write(&sheet->pen, &type, note, (tw_point){area.max_x, area.min_y});
    CPLFree(note);
    type.colour = TW_SOFT_INK;
    type.italic = true;
    notes += tw_pen_write(&sheet->pen, &type,
                          sheet->options->credit ? sheet->options->credit : "Made with triwarp",
                          (tw_point){area.max_x, area.min_y + notes});
    return area.min_y + fmax(bar, notes) - top;
}
