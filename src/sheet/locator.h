/* A small globe that shows where the sheet lies. */
#ifndef TW_SHEET_LOCATOR_H
#define TW_SHEET_LOCATOR_H

#include "sheet/page.h"

/* Projects the land for the page's locator. Close that also after a failure. */
bool tw_locator_open(tw_page *page, tw_error *error);
void tw_locator_close(tw_locator *self); /* accepts NULL */

/* Finds where it hides least, and keeps names off it. The locator need not be open yet. */
void tw_place_locator(tw_page *page);

bool tw_draw_locator(const tw_page *page, tw_error *error);

#endif
