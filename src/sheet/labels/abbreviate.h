/* Short forms of the names of areas, as atlases make them: "Switz.", "N. Mac.", "U.A.E.". */
#ifndef TW_SHEET_LABELS_ABBREVIATE_H
#define TW_SHEET_LABELS_ABBREVIATE_H

#include "sheet/page.h"

/* From the longest to the shortest, as a list for CSLDestroy. There are none for a name with
 * figures, or in a script other than Latin. */
char **tw_abbreviations(const char *name);

/* Those that the label may use: the data's own, and then any shorter that can mean nothing else on
 * the page. */
char **tw_short_forms(const tw_page *page, const tw_label *label);

#endif
