/* The graticule. */
#ifndef TW_SHEET_GRATICULE_H
#define TW_SHEET_GRATICULE_H

#include "analysis/guides.h"
#include "sheet/line_set.h"
#include "sheet/page.h"

/* Options for guides that are about `spacing` points apart on the page. */
tw_guide_options tw_page_guides(const tw_page *page, tw_guide_kind kind, double spacing);
bool tw_trace_graticule(const tw_page *page, tw_line_set *lines, tw_error *error);
void tw_draw_graticule(const tw_page *page);

#endif
