/* Showing text that may run right to left, so that a search of the PDF finds it. */
#ifndef TW_SHEET_TEXT_BIDI_H
#define TW_SHEET_TEXT_BIDI_H

#include <pango/pangocairo.h>

/* Like pango_cairo_show_layout, at the origin. */
void tw_show_layout(cairo_t *cairo, PangoLayout *layout);

#endif
