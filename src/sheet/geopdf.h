/* Adding to a PDF what Cairo cannot write: where the map lies, and where to trim. */
#ifndef TW_SHEET_GEOPDF_H
#define TW_SHEET_GEOPDF_H

#include "sheet/page.h"

/* `path` holds all the pages of the sheet, as Cairo wrote them. `name` is for messages. */
bool tw_complete_pdf(const tw_sheet *sheet, char **viewports, const char *path, const char *name,
                     tw_error *error);

/* What that needs to georeference each page, as a list for CSLDestroy. NULL on failure. */
char **tw_pdf_viewports(const tw_sheet *sheet, const char *name, tw_error *error);

#endif
