/* The inside of the C API's options. */
#ifndef TW_JOB_OPTIONS_H
#define TW_JOB_OPTIONS_H

#include "view/job.h"

struct tw_options {
    tw_job job; /* without sources or a destination; its feedback also hears of each job */
    tw_report *report;
};

#endif
