/* Finished map sheets. */
#ifndef TW_SHEET_SHEET_H
#define TW_SHEET_SHEET_H

#include "view/job.h"

typedef struct {
    const char *source;
    const char *style, *where, *name; /* may be NULL; `name` chooses one layer of the source */
} tw_sheet_layer;

/* Zero is each option's default. */
typedef struct {
    tw_sheet_layer *layers;
    size_t layer_count;
    const char *paper, *grid;
    const char *title, *subtitle, *credit;
    bool landscape, portrait, tissot, triangle;
    bool frames_data; /* "-extent data" was given, which is not the default here */
    tw_numbers dpi, graticule;
    const char *scale;
    char **contours;
} tw_sheet_options;

/* Finds the faults that show without opening a file. */
bool tw_sheet_check(const tw_job *job, const tw_sheet_options *options, tw_error *error);

/* The files that the job writes, as a list for CSLDestroy. The options must have passed the check.
 */
char **tw_sheet_destinations(const tw_job *job, const tw_sheet_options *options);

bool tw_sheet_draw(const tw_job *job, const tw_sheet_options *options, tw_target *target,
                   tw_error *error);

#endif
