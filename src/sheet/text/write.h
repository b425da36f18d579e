/* Putting text on the page, so that it can still be searched and selected. */
#ifndef TW_SHEET_TEXT_WRITE_H
#define TW_SHEET_TEXT_WRITE_H

#include "sheet/text/caption.h"

void tw_caption_draw(tw_pen *pen, const tw_caption *caption, tw_pose pose);

/* Draws text with its top at `at.y`, aligned on `at.x`. Returns its height; 0 for NULL. */
double tw_pen_write(tw_pen *pen, const tw_type *type, const char *text, tw_point at);

double tw_text_width(const tw_pen *pen, const tw_type *type, const char *text);

#endif
