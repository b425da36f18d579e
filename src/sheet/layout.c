#include "sheet/page.h"

static const double A3_AREA = 297 * TW_MM * 420 * TW_MM;

/* The share of an atlas sheet that its neighbour repeats. */
static const double OVERLAP = 0.06;

static tw_point size_of(tw_box box)
{
    return (tw_point){box.max_x - box.min_x, box.max_y - box.min_y};
}

static tw_box box_round(tw_point middle, tw_point size)
{
    return tw_box_grown((tw_box){middle.x, middle.y, middle.x, middle.y}, size.x / 2, size.y / 2);
}

double tw_sheet_ground_scale(const tw_sheet *sheet)
{
    const tw_projection *projection = sheet->target->projection;
    tw_point place = tw_box_middle(sheet->content);
    if (tw_inverse(projection, 1, &place.x, &place.y) == 0)
        place = (tw_point){tw_projection_domain(projection)->centre_lon,
                           tw_projection_domain(projection)->centre_lat};
    tw_factors factors;
    tw_jacobian at;
    tw_factors_compute(projection, 1, &place.x, &place.y, &factors, &at);
    /* Where scale depends much on direction, the bar's own direction counts. */
    const double scale = factors.a < 1.03 * factors.b
                             ? sqrt(factors.areal_scale)
                             : factors.areal_scale / hypot(at.east.y, at.north.y);
    return (scale > 0 ? scale : 1) * tw_units_per_metre(projection);
}

/* Points to a map unit at 1:`scale`; and, given that, the scale. */
static double zoom_at(const tw_sheet *sheet, double scale)
{
    return 1000 * TW_MM / (scale * tw_sheet_ground_scale(sheet));
}

static double round_up(double scale, bool finely)
{
    static const double steps[] = {10, 12, 15, 18, 20, 22, 25, 30, 35,
                                   40, 45, 50, 60, 70, 75, 80, 90, 100};
    const double unit = pow(10, floor(log10(scale)) - 1);
    size_t step = 0;
    while (step + 1 < TW_COUNT(steps) && steps[step] * unit < scale)
        step++;
    return unit * (finely ? ceil(scale / unit) : steps[step]);
}

/* How many frames wide and high the sheets of an atlas are together. */
static tw_point frames_across(const tw_paper *paper)
{
    return (tw_point){paper->columns - (paper->columns - 1) * OVERLAP,
                      paper->rows - (paper->rows - 1) * OVERLAP};
}

/* Returns the zoom at which the content would just fit. */
static double find_room(tw_sheet *sheet)
{
    const tw_paper *paper = &sheet->paper;
    const double size = sqrt(paper->width * paper->height / A3_AREA);
    sheet->unit = pow(size, 0.62);
    const double margin = 15 * TW_MM * pow(size, 0.8);
    sheet->area =
        (tw_box){margin, 0.8 * margin, paper->width - margin, paper->height - 0.8 * margin};
    const tw_view any = {.zoom = zoom_at(sheet, 1e6)};
    sheet->room = sheet->area;
    sheet->room.min_y += tw_draw_heading(sheet, paper->is_atlas, 0);
    sheet->room.max_y -= tw_draw_footer(sheet, &any, 0);
    const tw_point room = size_of(sheet->room), content = size_of(sheet->content),
                   frames = frames_across(paper);
    return fmin(room.x * frames.x / content.x, room.y * frames.y / content.y);
}

static void turn(tw_paper *paper)
{
    const double width = paper->width;
    paper->width = paper->height;
    paper->height = width;
}

static tw_view view_of(const tw_sheet *sheet, tw_point frame_size, double zoom)
{
    return (tw_view){box_round(tw_box_middle(sheet->room), frame_size),
                     box_round(tw_box_middle(sheet->content),
                               (tw_point){frame_size.x / zoom, frame_size.y / zoom}),
                     zoom};
}

tw_view tw_sheet_view(const tw_sheet *sheet, int number)
{
    if (number == 0)
        return sheet->whole;
    tw_view view = sheet->first;
    const tw_point size = size_of(view.map), middle = tw_box_middle(view.map);
    const int column = (number - 1) % sheet->paper.columns,
              row = (number - 1) / sheet->paper.columns;
    view.map = box_round((tw_point){middle.x + column * (1 - OVERLAP) * size.x,
                                    middle.y - row * (1 - OVERLAP) * size.y},
                         size);
    return view;
}

static void lay_out_atlas(tw_sheet *sheet)
{
    const tw_point room = size_of(sheet->room), size = size_of(sheet->whole.map),
                   frames = frames_across(&sheet->paper);
    const tw_point all = {size.x * frames.x, size.y * frames.y},
                   middle = tw_box_middle(sheet->content);
    sheet->first = sheet->whole;
    sheet->first.map = box_round(
        (tw_point){middle.x - (all.x - size.x) / 2, middle.y + (all.y - size.y) / 2}, size);
    const double fitting = fmin(room.x / all.x, room.y / all.y) / 1.04;
    sheet->whole = view_of(sheet, room, zoom_at(sheet, round_up(zoom_at(sheet, fitting), true)));
}

bool tw_sheet_lay_out(tw_sheet *sheet, tw_error *error)
{
    tw_paper *paper = &sheet->paper;
    const tw_point content = size_of(sheet->content), frames = frames_across(paper);
    const bool is_wide = content.x / frames.x > 1.07 * content.y / frames.y;
    if (paper->may_turn && is_wide != (paper->width > paper->height))
        turn(paper);
    const double fitting = find_room(sheet);
    tw_point frame = size_of(sheet->room);
    if (frame.y < paper->height / 5)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the title, credit and legend leave no room for the map; shorten them, or "
                       "choose a larger -paper");
    sheet->scale = paper->scale > 0 ? paper->scale
                                    : round_up(zoom_at(sheet, fitting),
                                               sheet->shows_outline || sheet->hugs_content);
    const double zoom = zoom_at(sheet, sheet->scale);
    if (sheet->hugs_content)
        frame = (tw_point){fmin(frame.x, content.x * zoom / frames.x),
                           fmin(frame.y, content.y * zoom / frames.y)};
    sheet->whole = view_of(sheet, frame, zoom);
    if (paper->is_atlas)
        lay_out_atlas(sheet);
    return true;
}
