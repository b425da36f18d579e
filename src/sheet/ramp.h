/* The key to a continuous range of colours: one bar, with figures under it. */
#ifndef TW_SHEET_RAMP_H
#define TW_SHEET_RAMP_H

#include "sheet/text/caption.h"

enum {
    TW_MOST_RAMP_STEPS = 8
};

/* Steps are equally long. Each blends from one colour to another, and ends at a value. */
typedef struct {
    struct {
        tw_colour from, to;
        double end;
    } steps[TW_MOST_RAMP_STEPS];
    size_t count;
    const char *first_name; /* written under the first step, which has no least value */
} tw_ramp;

/* In points, beside type of this size, if nothing limits it. */
double tw_ramp_width(const tw_ramp *ramp, double size);

/* The bar fills most of `place`. Returns the bottom of the figures under it. */
double tw_ramp_draw(const tw_ramp *ramp, tw_pen *pen, const tw_type *type, tw_box place);

#endif
