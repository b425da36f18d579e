/* Drawing a vector layer. */
#ifndef TW_SHEET_VECTORS_H
#define TW_SHEET_VECTORS_H

#include "sheet/page.h"

/* All but the names, and the symbols that wait for them. */
void tw_draw_vectors(tw_page *page, const tw_layer *layer);

/* Covers all but the land with the colour of the sea. Nothing if no layer has land. */
void tw_veil_sea(const tw_page *page, double opacity);

/* Makes the land that is not the subject paler. */
void tw_draw_wash(const tw_page *page);

#endif
