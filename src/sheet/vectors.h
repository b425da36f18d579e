/* Drawing a vector layer. */
#ifndef TW_SHEET_VECTORS_H
#define TW_SHEET_VECTORS_H

#include "sheet/page.h"

/* All but the names, and the symbols that wait for them. */
void tw_draw_vectors(tw_page *page, const tw_layer *layer);

/* The borders of a context, and those between it and the subject, which the wash has half covered.
 * Nothing for another layer. */
void tw_draw_borders_over_wash(tw_page *page, const tw_layer *layer);

#endif
