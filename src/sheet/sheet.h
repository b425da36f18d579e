/* Finished map sheets. */
#ifndef TW_SHEET_SHEET_H
#define TW_SHEET_SHEET_H

#include "view/job.h"

typedef struct {
    const char *source;
    const char *style, *where, *name; /* may be NULL; `name` chooses one layer of the source */
    bool is_subject;
} tw_sheet_layer;

typedef enum {
    TW_THEME_PHYSICAL,
    TW_THEME_POLITICAL,
    TW_THEME_PLAIN
} tw_theme_kind;

/* Zero is each option's default. */
typedef struct {
    tw_sheet_layer *layers;
    size_t layer_count;
    const char *paper, *grid, *bleed;
    int theme; /* a tw_theme_kind */
    const char *title, *subtitle, *credit;
    bool landscape, portrait, tissot, triangle, locator;
    bool frames_data; /* "-extent data" was given, which is not the default here */
    tw_numbers dpi, graticule;
    tw_numbers subject_box; /* west, south, east and north */
    const char *scale;
    char **contours;
} tw_sheet_options;

static inline bool tw_sheet_has_subject(const tw_sheet_options *options)
{
    for (size_t i = 0; i < options->layer_count; i++)
        if (options->layers[i].is_subject)
            return true;
    return false;
}

/* Finds the faults that show without opening a file. */
bool tw_sheet_check(const tw_job *job, const tw_sheet_options *options, tw_error *error);

/* The files that the job writes, as a list for CSLDestroy. The options must have passed the check.
 */
char **tw_sheet_destinations(const tw_job *job, const tw_sheet_options *options);

/* `target` may be NULL if the sheet has a subject; then a projection is fitted to that. */
bool tw_sheet_draw(const tw_job *job, const tw_sheet_options *options, tw_target *target,
                   tw_error *error);

#endif
