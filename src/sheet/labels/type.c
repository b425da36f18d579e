#include "sheet/labels/type.h"

/* In points: the smallest name on A3, and on any paper down to A4. */
static const double SMALLEST_ON_A3 = 5.2, SMALLEST = 4.6;
static const double SMALLEST_CAPITALS_ON_A3 = 4.6; /* which are easier to read */
static const double SHRINKING = 0.86;
static const double LEAST_TURN = 0.05; /* radians; a slighter bend looks like a fault */

static double smallest_size(const tw_page *page, const tw_mark *mark)
{
    const double unit = page->sheet->unit;
    const double on_a3 = tw_mark_is_land(mark) ? SMALLEST_CAPITALS_ON_A3 : SMALLEST_ON_A3;
    return fmax(on_a3 * unit, fmin(SMALLEST, 6 * unit));
}

tw_type tw_label_type(const tw_page *page, const tw_label *label, double size)
{
    const tw_theme *theme = &page->sheet->theme;
    const tw_style *style = &label->layer->style;
    const tw_mark *mark = label->mark;
    const bool is_water = tw_mark_is_water(mark), is_region = tw_mark_is_land(mark);
    tw_colour colour = is_region ? theme->region_name : theme->ink;
    if (is_water)
        colour = theme->water_name;
    else if (label->is_quiet)
        colour = theme->quiet_name;
    tw_colour halo = mark->kind == TW_MARK_SEA ? theme->sea : TW_PAPER_WHITE;
    halo.alpha = theme->halo_opacity;
    return (tw_type){.family = *style->font ? style->font : NULL,
                     .size = isnan(style->label_size)
                                 ? fmax(size * page->sheet->unit, smallest_size(page, mark))
                                 : fmax(style->label_size, 0.1),
                     .serif = mark->kind != TW_MARK_PLACE,
                     .italic = is_water || mark->dimension == TW_LINES,
                     .capitals = is_region || mark->is_ocean,
                     .colour = tw_colour_or(style->label_colour, colour),
                     .halo = halo,
                     .align = 0.5};
}

void tw_label_suit_fill(const tw_label *label, tw_type *type)
{
    const tw_style *style = &label->layer->style;
    const tw_colour fill = tw_colour_or(label->mark->colour, style->fill);
    if (tw_colour_is_dark(fill) && isnan(style->label_colour.alpha) && !(style->opacity < 1)) {
        type->colour = TW_PAPER_WHITE;
        type->halo = fill;
    }
}

bool tw_label_shrink(const tw_page *page, const tw_label *label, tw_type *type)
{
    const double smallest = smallest_size(page, label->mark);
    if (!isnan(label->layer->style.label_size) || type->size < 1.02 * smallest)
        return false;
    type->size = fmax(SHRINKING * type->size, smallest);
    return true;
}

tw_pose tw_pose_beyond(const tw_caption *caption, tw_point tip, double angle)
{
    /* A line that comes from the side meets the end of the name, and not its corner. */
    const tw_point side = {tw_clamp(2.5 * cos(angle), -1, 1), sin(angle)};
    const double em = caption->type.size;
    const double height = caption->rows[caption->row_count - 1].max_y - caption->rows[0].min_y;
    const double gap = fabs(side.x) < 1 ? 0.3 * em : 0;
    return (tw_pose){.middle = {tip.x + side.x * (caption->width / 2 + 0.2 * em),
                                tip.y + side.y * (height / 2 + gap)}};
}

tw_pose tw_limit_bend(const tw_caption *caption, tw_pose pose, double most_turn)
{
    const double turn = tw_clamp(pose.curvature * caption->width, -most_turn, most_turn);
    pose.curvature = caption->is_separable && fabs(turn) > LEAST_TURN ? turn / caption->width : 0;
    return pose;
}
