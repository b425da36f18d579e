/* Sorting places into three sizes, and the key to their symbols. */
#ifndef TW_SHEET_PLACE_SIZES_H
#define TW_SHEET_PLACE_SIZES_H

#include "sheet/page.h"

/* Sizes the places of every layer, and adds keys for the kinds that meet `seen`. */
void tw_size_places(tw_sheet *sheet, tw_box seen);

/* Once the names are placed, leaves in the legend only the symbols that the page has. */
void tw_hide_unused_place_keys(const tw_page *page);

#endif
