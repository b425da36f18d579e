/* What a sheet is about: the layers that -subject marks, within any -bbox. */
#ifndef TW_SHEET_SUBJECT_H
#define TW_SHEET_SUBJECT_H

#include "sheet/page.h"

/* An extent that has only the -bbox, or else the whole map. Close it also after a failure. */
bool tw_open_subject_box(const tw_sheet *sheet, tw_target *target, double tolerance,
                         tw_extent *extent, tw_error *error);

/* Opens the projection that distorts the subject least, as the sheet's target. */
bool tw_fit_subject(tw_sheet *sheet, tw_error *error);

/* The subject's bounds on the map, and the features of each layer that belong to it. */
bool tw_find_subject(tw_sheet *sheet, tw_box *bounds, tw_error *error);

/* Once the layers are loaded: leaves each feature to either the subject or its context, and joins
 * the subject's polygons. */
bool tw_separate_subject(tw_sheet *sheet, tw_error *error);

#endif
