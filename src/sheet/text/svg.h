/* Text as SVG elements. Cairo would turn it into paths. */
#ifndef TW_SHEET_TEXT_SVG_H
#define TW_SHEET_TEXT_SVG_H

#include "sheet/text/caption.h"

void tw_svg_add_caption(tw_text *svg, const tw_caption *caption, const tw_pose *pose);

#endif
