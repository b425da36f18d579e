/* The options of a sheet, as numbers. */
#ifndef TW_SHEET_PAPER_H
#define TW_SHEET_PAPER_H

#include "base/box.h"
#include "sheet/sheet.h"

typedef enum {
    TW_PDF,
    TW_SVG,
    TW_PNG,
    TW_GEOTIFF
} tw_medium;

typedef struct {
    tw_medium medium;
    double width, height; /* points, with the bleed */
    double bleed;         /* on each side */
    bool may_turn;        /* the orientation is ours to choose */
    double dpi;
    double scale;      /* N in 1:N; 0 if it is ours to choose */
    int columns, rows; /* 1 unless it is an atlas */
    bool is_atlas;
    bool contours[3]; /* by tw_measure_kind */
} tw_paper;

bool tw_paper_read(tw_paper *paper, const tw_job *job, const tw_sheet_options *options,
                   tw_error *error);

/* The page as it is after trimming. */
static inline tw_box tw_trim_box(const tw_paper *paper)
{
    return (tw_box){paper->bleed, paper->bleed, paper->width - paper->bleed,
                    paper->height - paper->bleed};
}

/* An atlas has its index as page 0. */
static inline int tw_page_count(const tw_paper *paper)
{
    return paper->is_atlas ? paper->columns * paper->rows + 1 : 1;
}

#endif
