#include "sheet/atlas.h"

#include <cpl_string.h>

#include "sheet/furniture.h"
#include "sheet/layout.h"
#include "sheet/text/write.h"

static tw_box box_of_sheet(const tw_page *page, int number)
{
    return tw_box_to_page(&page->view, tw_sheet_view(page->sheet, number).map);
}

static tw_caption caption_of_sheet(const tw_page *page, int number)
{
    const tw_point size = tw_box_size(box_of_sheet(page, number));
    const tw_type type = {.size = fmin(40 * page->sheet->unit, fmin(size.x, size.y) / 3),
                          .serif = true,
                          .halo = TW_RGBA(0xffffff, 0.75),
                          .colour = page->sheet->theme.accent,
                          .align = 0.5};
    return tw_caption_make(page->pen, &type, CPLSPrintf("%d", number));
}

void tw_reserve_atlas_marks(tw_page *page)
{
    for (int number = 1; page->number == 0 && number < tw_page_count(&page->sheet->paper);
         number++) {
        tw_caption caption = caption_of_sheet(page, number);
        tw_placer_reserve(&page->placer, tw_box_round(tw_box_middle(box_of_sheet(page, number)),
                                                      caption.width / 2, caption.type.size / 2));
        tw_caption_free(&caption);
    }
}

static void draw_index(tw_page *page)
{
    const tw_sheet *sheet = page->sheet;
    for (int number = 1; number < tw_page_count(&sheet->paper); number++) {
        const tw_box box = box_of_sheet(page, number);
        tw_pen_trace_box(page->pen, box);
        tw_pen_paint(page->pen, TW_NO_COLOUR, sheet->theme.accent, 0.9 * sheet->unit);
        tw_caption caption = caption_of_sheet(page, number);
        tw_caption_draw(page->pen, &caption, (tw_pose){.middle = tw_box_middle(box)});
        tw_caption_free(&caption);
    }
}

static void name_neighbours(tw_page *page)
{
    static const int ways[4][2] = {{0, -1}, {0, 1}, {-1, 0}, {1, 0}};
    const tw_paper *paper = &page->sheet->paper;
    const double unit = page->sheet->unit;
    const tw_box round =
        tw_box_grown(page->view.frame, (TW_BORDER_GAP + 8) * unit, (TW_BORDER_GAP + 8) * unit);
    const tw_point middle = tw_box_middle(round);
    for (size_t i = 0; i < TW_COUNT(ways); i++) {
        const int column = (page->number - 1) % paper->columns + ways[i][0],
                  row = (page->number - 1) / paper->columns + ways[i][1];
        if (column < 0 || column >= paper->columns || row < 0 || row >= paper->rows)
            continue;
        const tw_type type = {
            .size = 8.5 * unit, .italic = true, .colour = page->sheet->theme.accent, .align = 0.5};
        tw_caption caption = tw_caption_make(
            page->pen, &type, CPLSPrintf("Joins sheet %d", row * paper->columns + column + 1));
        const tw_point at = {middle.x + ways[i][0] * (round.max_x - middle.x),
                             middle.y + ways[i][1] * (round.max_y - middle.y)};
        tw_caption_draw(page->pen, &caption, (tw_pose){at, ways[i][0] * TW_PI / 2, 0});
        tw_caption_free(&caption);
    }
}

void tw_draw_atlas_marks(tw_page *page)
{
    if (page->number == 0)
        draw_index(page);
    else
        name_neighbours(page);
}
