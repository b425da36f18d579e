/* Filling in a report of the C API. Both accept a NULL report. */
#ifndef TW_JOB_REPORT_H
#define TW_JOB_REPORT_H

#include "view/job.h"

/* As the `warn` of a tw_feedback. */
void tw_report_add_warning(void *report, const char *message);

/* Takes over `projection`, which may be NULL. */
void tw_report_add_job(tw_report *report, const tw_report *counts, char *projection);

#endif
