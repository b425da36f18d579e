/* A sheet that has been laid out, and one of its pages: the state that the drawing code shares. */
#ifndef TW_SHEET_PAGE_H
#define TW_SHEET_PAGE_H

#include "sheet/ground.h"
#include "sheet/labels/placer.h"
#include "sheet/legend.h"
#include "sheet/line_set.h"
#include "sheet/paper.h"
#include "sheet/theme.h"

typedef struct {
    const tw_job *job;
    const tw_sheet_options *options;
    tw_target *target;
    tw_target fitted; /* the target, if the caller had none */
    tw_paper paper;
    tw_theme theme;
    tw_layers layers;
    tw_legend legend;
    tw_pen pen;

    tw_box content;             /* on the map: what must be seen */
    bool hugs_content;          /* the frame is no larger */
    bool shows_outline;         /* the content is the whole map */
    bool frames_subject;        /* the content is the subject */
    tw_paths subject_area;      /* all its polygons of land */
    bool subject_overlies_land; /* of another layer */
    tw_clip subject_box;        /* the image of its -bbox, if it has one */
    double ground_scale; /* map units to a metre on the ground, at the middle of the content */
    double unit;         /* type and lines grow with the paper: 1 on A3 */
    tw_box area;         /* the page within its margins */
    tw_box room;         /* the part of that which the frame may take */
    double scale;        /* N in 1:N; in an atlas, of the sheets */
    tw_viewport whole;   /* the sheet, or the index of an atlas */
    tw_viewport first;   /* an atlas's first sheet */
    tw_extent extent;    /* the projector, and the window that features are loaded for */
} tw_sheet;

typedef struct tw_locator tw_locator;

typedef struct {
    tw_sheet *sheet;
    int number; /* of a sheet in an atlas, from 1; otherwise 0 */
    tw_viewport view;
    double detail; /* 0 at 1:40 000 000 on A3, and 1 more each time the scale doubles */
    tw_pen *pen;
    tw_ground ground;
    tw_placer placer;
    tw_clip window; /* a little more than the view */
    tw_clip frame;  /* the view exactly */
    tw_paths outline;
    tw_line_set graticule, contours;
    tw_locator *locator; /* NULL if there is none */
    tw_box locator_place;
    bool has_short_forms; /* small areas may be abbreviated or numbered */
    tw_box key_place;     /* of the key to short forms; empty if there is none */
    size_t key_rows;
    cairo_surface_t **images; /* one for each layer; a PDF or SVG reads them until it is written */
    bool is_dark;             /* a raster has made it so, and lines over it should be light */
    bool has_dark_fills;
    double progress, progress_share;
} tw_page;

static inline double tw_points_a_metre(const tw_sheet *sheet, const tw_viewport *view)
{
    return view->zoom * sheet->ground_scale;
}

static inline bool tw_has_subject_area(const tw_sheet *sheet)
{
    return sheet->subject_area.count > 0;
}

static inline bool tw_has_subject_box(const tw_sheet *sheet)
{
    return sheet->subject_box.area.count > 0;
}

#endif
