/* Putting the pages of a sheet into files. */
#ifndef TW_SHEET_EXPORT_H
#define TW_SHEET_EXPORT_H

#include "sheet/page.h"

/* Fails if a destination may not be written. */
bool tw_export_check(const tw_job *job, char **destinations, tw_error *error);

/* No file appears until every page has been drawn. */
bool tw_export_pages(tw_sheet *sheet, char **destinations, tw_error *error);

#endif
