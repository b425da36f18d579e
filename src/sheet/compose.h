/* From options to a laid-out sheet: what is shown, and at what tolerance. */
#ifndef TW_SHEET_COMPOSE_H
#define TW_SHEET_COMPOSE_H

#include "sheet/page.h"

/* With no `target`, one is fitted to the subject. Close the sheet also after a failure. */
bool tw_sheet_open(tw_sheet *sheet, const tw_job *job, const tw_sheet_options *options,
                   tw_target *target, tw_error *error);
void tw_sheet_close(tw_sheet *sheet);

#endif
