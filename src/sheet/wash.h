/* Making parts of a map quieter: the sea in a picture, and the land round the subject. */
#ifndef TW_SHEET_WASH_H
#define TW_SHEET_WASH_H

#include "sheet/page.h"

/* Covers all but the land with the colour of the sea. Nothing if no layer has land. */
void tw_veil_sea(const tw_page *page, const tw_pen *pen, double opacity);

/* Makes the land that is not the subject paler. */
void tw_draw_wash(tw_page *page);

#endif
