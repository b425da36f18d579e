#include "sheet/layout.h"

#include "sheet/furniture.h"

static const double A3_AREA = 297 * TW_MM * 420 * TW_MM;

/* The share of an atlas sheet that its neighbour repeats. */
static const double OVERLAP = 0.06;

/* The share of the page that a subject spans one way: three quarters, with its own margin. */
static const double SUBJECT_SPAN = 0.78;

/* A subject is drawn smaller than would fit, by the first of these that keeps that span. It
 * leaves room for the names on its coasts, and for those of its neighbours. */
static const double SUBJECT_ROOM[] = {1.03, 1.02, 1.01};

static tw_box box_round(tw_point middle, tw_point size)
{
    return tw_box_round(middle, size.x / 2, size.y / 2);
}

/* Points to a map unit at 1:`scale`; and, given that, the scale. */
static double zoom_at(const tw_sheet *sheet, double scale)
{
    return 1000 * TW_MM / (scale * sheet->ground_scale);
}

typedef enum {
    CUSTOMARY,   /* such as 1:25 000 000 */
    TWO_FIGURES, /* 1:23 000 000 */
    HALVES       /* 1:22 500 000 */
} roundness;

static double round_up(double scale, roundness kind)
{
    static const double steps[] = {10, 12, 15, 18, 20, 22, 25, 30, 35,
                                   40, 45, 50, 60, 70, 75, 80, 90, 100};
    const double unit = pow(10, floor(log10(scale)) - 1) / (kind == HALVES ? 2 : 1);
    if (kind != CUSTOMARY)
        return unit * ceil(scale / unit);
    size_t step = 0;
    while (step + 1 < TW_COUNT(steps) && steps[step] * unit < scale)
        step++;
    return unit * steps[step];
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
    const tw_box trimmed = tw_trim_box(paper);
    const double size = sqrt(tw_box_size(trimmed).x * tw_box_size(trimmed).y / A3_AREA);
    sheet->unit = pow(size, 0.62);
    const double margin = 14 * TW_MM * pow(size, 0.8);
    sheet->area = tw_box_grown(trimmed, -margin, -0.58 * margin);
    const tw_viewport any = {.zoom = zoom_at(sheet, 1e6)};
    sheet->room = sheet->area;
    sheet->room.min_y += tw_draw_heading(sheet, paper->is_atlas, 0);
    sheet->room.max_y -= tw_draw_footer(sheet, &any, 0);
    const tw_point room = tw_box_size(sheet->room), content = tw_box_size(sheet->content),
                   frames = frames_across(paper);
    return fmin(room.x * frames.x / content.x, room.y * frames.y / content.y);
}

static void turn(tw_paper *paper)
{
    const double width = paper->width;
    paper->width = paper->height;
    paper->height = width;
}

static tw_viewport view_of(const tw_sheet *sheet, tw_point frame_size, double zoom)
{
    return (tw_viewport){box_round(tw_box_middle(sheet->room), frame_size),
                         box_round(tw_box_middle(sheet->content),
                                   (tw_point){frame_size.x / zoom, frame_size.y / zoom}),
                         zoom};
}

tw_viewport tw_sheet_view(const tw_sheet *sheet, int number)
{
    if (number == 0)
        return sheet->whole;
    tw_viewport view = sheet->first;
    const tw_point size = tw_box_size(view.map), middle = tw_box_middle(view.map);
    const int column = (number - 1) % sheet->paper.columns,
              row = (number - 1) / sheet->paper.columns;
    view.map = box_round((tw_point){middle.x + column * (1 - OVERLAP) * size.x,
                                    middle.y - row * (1 - OVERLAP) * size.y},
                         size);
    return view;
}

static void lay_out_atlas(tw_sheet *sheet)
{
    const tw_point room = tw_box_size(sheet->room), size = tw_box_size(sheet->whole.map),
                   frames = frames_across(&sheet->paper);
    const tw_point all = {size.x * frames.x, size.y * frames.y},
                   middle = tw_box_middle(sheet->content);
    sheet->first = sheet->whole;
    sheet->first.map = box_round(
        (tw_point){middle.x - (all.x - size.x) / 2, middle.y + (all.y - size.y) / 2}, size);
    const double fitting = fmin(room.x / all.x, room.y / all.y) / 1.04;
    sheet->whole =
        view_of(sheet, room, zoom_at(sheet, round_up(zoom_at(sheet, fitting), TWO_FIGURES)));
}

/* Whether the content spans enough of the page at this scale to be its subject. */
static bool fills_page(const tw_sheet *sheet, double scale)
{
    const tw_point content = tw_box_size(sheet->content), frames = frames_across(&sheet->paper),
                   page = tw_box_size(tw_trim_box(&sheet->paper));
    return zoom_at(sheet, scale) *
               fmax(content.x / frames.x / page.x, content.y / frames.y / page.y) >=
           SUBJECT_SPAN;
}

/* The roundest scale from `least` at which a subject fills the page, or else the nearest. */
static double round_for_subject(const tw_sheet *sheet, double least)
{
    /* A customary scale is not worth more than this loss of size. */
    const double most_loss = 1.06;
    const double customary = round_up(least, CUSTOMARY);
    if (fills_page(sheet, customary) && customary < most_loss * least)
        return customary;
    const double finer = round_up(least, TWO_FIGURES);
    return fills_page(sheet, finer) ? finer : round_up(least, HALVES);
}

/* The roundest scale that the content fits, for the paper as it is turned. Infinite if
 * there is no room for a frame. */
static double choose_scale(tw_sheet *sheet)
{
    const double zoom = find_room(sheet);
    if (!(zoom > 0))
        return INFINITY;
    const double fitting = zoom_at(sheet, zoom);
    if (!sheet->frames_subject)
        return round_up(fitting, sheet->hugs_content ? TWO_FIGURES : CUSTOMARY);
    for (size_t i = 0; !sheet->job->extent.margin.given && i < TW_COUNT(SUBJECT_ROOM); i++) {
        const double roomy = round_for_subject(sheet, SUBJECT_ROOM[i] * fitting);
        /* Room is not worth a third figure in the scale. */
        if (fills_page(sheet, roomy) && roomy >= round_up(SUBJECT_ROOM[i] * fitting, TWO_FIGURES))
            return roomy;
    }
    return round_for_subject(sheet, fitting);
}

/* Turns the paper the way that gives the larger scale, so long as a subject fills that page. At
 * equal scales, the paper takes the shape of the content. */
static void choose_orientation(tw_sheet *sheet)
{
    tw_paper *paper = &sheet->paper;
    if (paper->width < paper->height)
        turn(paper);
    const double on_side = choose_scale(sheet);
    const bool fills_on_side = fills_page(sheet, on_side);
    turn(paper);
    const double upright = choose_scale(sheet);
    const tw_point content = tw_box_size(sheet->content), frames = frames_across(paper);
    bool lies_on_side = on_side < upright;
    if (sheet->frames_subject && fills_on_side != fills_page(sheet, upright))
        lies_on_side = fills_on_side;
    else if (on_side == upright)
        lies_on_side = content.x / frames.x > content.y / frames.y;
    if (lies_on_side)
        turn(paper);
}

bool tw_sheet_lay_out(tw_sheet *sheet, tw_error *error)
{
    const tw_paper *paper = &sheet->paper;
    if (paper->may_turn)
        choose_orientation(sheet);
    const double chosen = choose_scale(sheet);
    const tw_point content = tw_box_size(sheet->content), frames = frames_across(paper);
    tw_point frame = tw_box_size(sheet->room);
    if (frame.y < tw_box_size(tw_trim_box(paper)).y / 5)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the title, credit and legend leave no room for the map; shorten them, or "
                       "choose a larger -paper");
    sheet->scale = paper->scale > 0 ? paper->scale : chosen;
    const double zoom = zoom_at(sheet, sheet->scale);
    if (sheet->hugs_content)
        frame = (tw_point){fmin(frame.x, content.x * zoom / frames.x),
                           fmin(frame.y, content.y * zoom / frames.y)};
    sheet->whole = view_of(sheet, frame, zoom);
    if (paper->is_atlas)
        lay_out_atlas(sheet);
    return true;
}
