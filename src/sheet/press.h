/* Putting the pages of a sheet into files. */
#ifndef TW_SHEET_PRESS_H
#define TW_SHEET_PRESS_H

#include "sheet/page.h"

/* No file appears until every page has been drawn. */
bool tw_print_pages(tw_sheet *sheet, char **destinations, tw_error *error);

#endif
