/* The order in which a page is drawn. */
#ifndef TW_SHEET_DRAW_H
#define TW_SHEET_DRAW_H

#include "sheet/page.h"

/* Draws with the sheet's pen. Close the page once it has been written, and also after a failure. */
bool tw_page_draw(tw_page *page, tw_sheet *sheet, int number, tw_error *error);
void tw_page_close(tw_page *page);

#endif
