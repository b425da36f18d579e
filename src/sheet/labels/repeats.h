/* Keeping one feature from being named twice. */
#ifndef TW_SHEET_LABELS_REPEATS_H
#define TW_SHEET_LABELS_REPEATS_H

#include "sheet/page.h"

/* Drops the candidates that would repeat a name: of the same feature in another layer, or of
 * another piece of a river or a sea. */
void tw_drop_repeats(const tw_page *page, tw_label *label);

#endif
