/* Drawing lines and text on one page. Units are points, from the top left. */
#ifndef TW_SHEET_PEN_H
#define TW_SHEET_PEN_H

#include <stdint.h>

#include <pango/pangocairo.h>

#include "base/strings.h"
#include "geometry/paths.h"
#include "sheet/style.h"

/* The part of the map that a frame on the page shows. */
typedef struct {
    tw_box frame; /* points */
    tw_box map;   /* map units */
    double zoom;  /* points to a map unit */
} tw_view;

static inline tw_point tw_view_place(const tw_view *view, double x, double y)
{
    return (tw_point){view->frame.min_x + (x - view->map.min_x) * view->zoom,
                      view->frame.min_y + (view->map.max_y - y) * view->zoom};
}

static inline tw_point tw_box_middle(tw_box box)
{
    return (tw_point){(box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2};
}

typedef struct {
    cairo_t *cairo; /* NULL while text is only being measured */
    PangoContext *pango;
    tw_text *svg_text; /* if not NULL, text goes here as SVG, because Cairo would make it paths */
    bool lacks_glyphs;
} tw_pen;

void tw_pen_open(tw_pen *pen);
void tw_pen_close(tw_pen *pen);

/* Adds to Cairo's path those of `paths` that can be seen. */
void tw_pen_trace(const tw_pen *pen, const tw_view *view, const tw_paths *paths, bool closed);
void tw_pen_trace_box(const tw_pen *pen, tw_box box);

/* Fills, then strokes, then clears the path. Either colour may be TW_NO_COLOUR. */
void tw_pen_paint(const tw_pen *pen, tw_colour fill, tw_colour stroke, double width);

typedef struct {
    const char *family; /* NULL for the usual one */
    double size;
    bool serif, bold, italic, halo;
    tw_colour colour;
    double align;  /* 0 for left, 0.5 for centred, 1 for right */
    double widest; /* longer text wraps; 0 for no limit */
} tw_type;

/* Text that is ready to draw. */
typedef struct {
    PangoLayout *layout;
    tw_type type;
    double width, height;
    tw_point middle; /* in the layout */
} tw_caption;

/* `text` is never read as markup. */
tw_caption tw_caption_make(const tw_pen *pen, const tw_type *type, const char *text);
void tw_caption_free(tw_caption *caption);

/* Draws it with its middle at `at`, turned `angle` radians clockwise. */
void tw_caption_draw(tw_pen *pen, const tw_caption *caption, tw_point at, double angle);

/* Draws text with its top at `at.y`, aligned on `at.x`. Returns its height; 0 for NULL. */
double tw_pen_write(tw_pen *pen, const tw_type *type, const char *text, tw_point at);

#endif
