/* Takes the place of this folder in a build without Cairo and Pango. */
#include "sheet/sheet.h"

bool tw_sheet_check(const tw_job *job, const tw_sheet_options *options, tw_error *error)
{
    (void)job;
    (void)options;
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "this triwarp was built without sheets; build it with -Dsheets=enabled");
}

char **tw_sheet_destinations(const tw_job *job, const tw_sheet_options *options)
{
    (void)job;
    (void)options;
    return NULL;
}

bool tw_sheet_draw(const tw_job *job, const tw_sheet_options *options, tw_target *target,
                   tw_error *error)
{
    (void)target;
    return tw_sheet_check(job, options, error);
}
