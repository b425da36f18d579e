/* A sheet that has been laid out, and the parts that draw one of its pages. */
#ifndef TW_SHEET_PAGE_H
#define TW_SHEET_PAGE_H

#include "analysis/guides.h"
#include "sheet/labels.h"
#include "sheet/legend.h"
#include "sheet/paper.h"

#define TW_INK TW_RGB(0x2b2926)
#define TW_SOFT_INK TW_RGB(0x5d5852)
#define TW_SEA TW_RGB(0xd9e8f0)
#define TW_PAPER_WHITE TW_RGB(0xffffff)

typedef struct {
    const tw_job *job;
    const tw_sheet_options *options;
    tw_target *target;
    tw_paper paper;
    tw_layers layers;
    tw_legend legend;
    tw_pen pen;

    tw_box content;     /* on the map: what must be seen */
    bool hugs_content;  /* the frame is no larger */
    bool shows_outline; /* the content is the whole map */
    double unit;        /* type and lines grow with the paper: 1 on A3 */
    tw_box area;        /* the page within its margins */
    tw_box room;        /* the part of that which the frame may take */
    double scale;       /* N in 1:N; in an atlas, of the sheets */
    tw_view whole;      /* the sheet, or the index of an atlas */
    tw_view first;      /* an atlas's first sheet */
    tw_extent extent;   /* the projector, and the window that features are loaded for */
} tw_sheet;

typedef struct {
    tw_sheet *sheet;
    int number; /* of a sheet in an atlas, from 1; otherwise 0 */
    tw_view view;
    tw_pen *pen;
    tw_labeller labeller;
    tw_clip window; /* a little more than the view */
    tw_clip frame;  /* the view exactly */
    tw_paths outline;
    bool is_dark; /* a raster has made it so, and lines over it should be light */
    double progress, progress_share;
} tw_page;

/* layout.c */

/* Chooses the orientation, the scale and the views, for the present legend. */
bool tw_sheet_lay_out(tw_sheet *sheet, tw_error *error);
tw_view tw_sheet_view(const tw_sheet *sheet, int number);

/* The map units that stand for a metre on the ground at the middle of the content. */
double tw_sheet_ground_scale(const tw_sheet *sheet);

/* furniture.c: these return their height, and only measure while the pen has no Cairo. */
double tw_draw_heading(tw_sheet *sheet, int number, double top);
double tw_draw_footer(tw_sheet *sheet, const tw_view *view, double top);

/* vectors.c */
void tw_draw_vectors(const tw_page *page, const tw_layer *layer);
void tw_reserve_markers(tw_page *page, const tw_layer *layer);
void tw_label_vectors(tw_page *page, const tw_layer *layer);

/* rasters.c. A PDF or SVG reads `*image`, if set, until the page is done; then destroy it. */
bool tw_draw_raster(tw_page *page, const tw_layer *layer, cairo_surface_t **image, tw_error *error);

/* Lines that are drawn early and labelled late. Start from {0}. */
typedef struct {
    tw_paths paths;
    char label[32];
    bool is_meridian;
    tw_colour colour;
} tw_line;

typedef struct {
    tw_line *items;
    size_t count;
} tw_line_set;

/* Takes over `paths`. */
tw_line *tw_line_set_add(tw_line_set *set, tw_paths *paths, const char *label);
void tw_line_set_free(tw_line_set *set);

/* graticule.c */

/* Options for guides that are about `spacing` points apart on the page. */
tw_guide_options tw_page_guides(const tw_page *page, tw_guide_kind kind, double spacing);
bool tw_draw_graticule(const tw_page *page, tw_line_set *lines, tw_error *error);

/* Labels the ends of the lines, and forgets the labels that found a place. */
void tw_label_graticule_ends(tw_page *page, tw_line_set *lines);

/* overlays.c */
bool tw_draw_triangle(const tw_page *page, tw_error *error);
bool tw_draw_tissot(const tw_page *page, tw_error *error);

/* contours.c */
void tw_add_contour_keys(tw_sheet *sheet);
bool tw_draw_contours(const tw_page *page, tw_line_set *lines, tw_error *error);

/* atlas.c: the sheets on the index page, or the neighbours of a sheet. */
void tw_draw_atlas_marks(tw_page *page);

/* page.c: draws with the sheet's pen, and calls `finish` while the page's images still exist. */
bool tw_draw_page(tw_sheet *sheet, int number, bool (*finish)(void *user, tw_error *error),
                  void *user, tw_error *error);

#endif
