/* What ties the sheets of an atlas together. */
#include <cpl_string.h>

#include "sheet/page.h"

#define INDEX_RED TW_RGB(0xa3271f)

static void draw_index(tw_page *page)
{
    const tw_sheet *sheet = page->sheet;
    for (int number = 1; number < tw_page_count(&sheet->paper); number++) {
        const tw_box map = tw_sheet_view(sheet, number).map;
        const tw_point top_left = tw_view_place(&page->view, map.min_x, map.max_y),
                       bottom_right = tw_view_place(&page->view, map.max_x, map.min_y);
        const tw_box box = {top_left.x, top_left.y, bottom_right.x, bottom_right.y};
        tw_pen_trace_box(page->pen, box);
        tw_pen_paint(page->pen, TW_NO_COLOUR, INDEX_RED, 0.9 * sheet->unit);
        const double size =
            fmin(40 * sheet->unit, fmin(box.max_x - box.min_x, box.max_y - box.min_y) / 3);
        tw_caption caption = tw_caption_make(
            page->pen,
            &(tw_type){
                .size = size, .serif = true, .halo = true, .colour = INDEX_RED, .align = 0.5},
            CPLSPrintf("%d", number));
        const tw_point middle = tw_box_middle(box);
        tw_caption_draw(page->pen, &caption, middle, 0);
        tw_labeller_reserve(&page->labeller,
                            tw_box_grown((tw_box){middle.x, middle.y, middle.x, middle.y},
                                         caption.width / 2, size / 2));
        tw_caption_free(&caption);
    }
}

static void name_neighbours(tw_page *page)
{
    static const int ways[4][2] = {{0, -1}, {0, 1}, {-1, 0}, {1, 0}};
    const tw_paper *paper = &page->sheet->paper;
    const double unit = page->sheet->unit;
    const tw_box round = tw_box_grown(page->view.frame, 18 * unit, 18 * unit);
    const tw_point middle = tw_box_middle(round);
    for (size_t i = 0; i < TW_COUNT(ways); i++) {
        const int column = (page->number - 1) % paper->columns + ways[i][0],
                  row = (page->number - 1) / paper->columns + ways[i][1];
        if (column < 0 || column >= paper->columns || row < 0 || row >= paper->rows)
            continue;
        const tw_type type = {
            .size = 8.5 * unit, .italic = true, .colour = INDEX_RED, .align = 0.5};
        tw_caption caption = tw_caption_make(
            page->pen, &type, CPLSPrintf("Joins sheet %d", row * paper->columns + column + 1));
        const tw_point at = {middle.x + ways[i][0] * (round.max_x - middle.x),
                             middle.y + ways[i][1] * (round.max_y - middle.y)};
        tw_caption_draw(page->pen, &caption, at, ways[i][0] * TW_PI / 2);
        tw_caption_free(&caption);
    }
}

void tw_draw_atlas_marks(tw_page *page)
{
    (page->number == 0 ? draw_index : name_neighbours)(page);
}
