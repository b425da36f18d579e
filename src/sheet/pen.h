/* Drawing shapes on one page. Units are points, from the top left. */
#ifndef TW_SHEET_PEN_H
#define TW_SHEET_PEN_H

#include <stdint.h>

#include <pango/pangocairo.h>

#include "base/strings.h"
#include "geometry/paths.h"
#include "sheet/plane.h"
#include "sheet/style.h"

typedef struct {
    cairo_t *cairo; /* NULL while text is only being measured */
    PangoContext *pango;
    tw_text *svg_text; /* if not NULL, text goes here as SVG, because Cairo would make it paths */
    bool lacks_glyphs;
} tw_pen;

void tw_pen_open(tw_pen *pen);
void tw_pen_close(tw_pen *pen);

/* The nearest point whose coordinates are short in a PDF. It is less than 0.05 mm away each way. */
static inline tw_point tw_pen_snap(tw_point at)
{
    return (tw_point){rint(4 * at.x) / 4, rint(4 * at.y) / 4};
}

/* Adds to Cairo's path those of `paths` that can be seen. */
void tw_pen_trace(const tw_pen *pen, const tw_viewport *view, const tw_paths *paths, bool closed);
/* The same for rings, without their vertices that are nearer than a thin line is wide. It makes a
 * PDF smaller, where the edge of the fill is faint or covered. */
void tw_pen_sketch(const tw_pen *pen, const tw_viewport *view, const tw_paths *rings);
void tw_pen_trace_box(const tw_pen *pen, tw_box box);
void tw_pen_trace_circle(const tw_pen *pen, tw_point middle, double radius);

void tw_pen_set_colour(const tw_pen *pen, tw_colour colour);

/* Fills, then strokes, then clears the path. Either colour may be TW_NO_COLOUR. */
void tw_pen_paint(const tw_pen *pen, tw_colour fill, tw_colour stroke, double width);

#endif
