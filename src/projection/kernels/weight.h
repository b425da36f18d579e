/* The share of the first parent in a mix. */
#ifndef TW_PROJECTION_KERNELS_WEIGHT_H
#define TW_PROJECTION_KERNELS_WEIGHT_H

#include "base/strings.h"

/* What a weight is a function of. */
enum {
    TW_BY_LAT,
    TW_BY_LON,
    TW_BY_DIST
};

typedef enum {
    TW_WEIGHT_CONSTANT,
    TW_WEIGHT_LINEAR,
    TW_WEIGHT_CUBIC,
    TW_WEIGHT_ZONE
} tw_weight_form;

typedef struct {
    tw_weight_form form;
    double terms[2]; /* as written; a constant has one */
} tw_weight;

/* `name` is the parameter, for messages. */
bool tw_weight_parse(tw_weight *weight, const char *name, const char *text, tw_error *error);

/* Appends " +NAME=" and the form that tw_weight_parse reads. */
void tw_weight_write(const tw_weight *weight, const char *name, tw_text *text);

/* In [0, 1], at an angle of `degrees` out of `span`. */
double tw_weight_at(const tw_weight *weight, double degrees, double span);

/* A range of the angle, perhaps of no width, over which the weight's slope changes abruptly. */
typedef struct {
    double from, to; /* degrees */
} tw_weight_break;

/* Those above 0°: a zone, or where the weight reaches 0 or 1. Returns how many. */
size_t tw_weight_breaks(const tw_weight *weight, double span, tw_weight_break breaks[2]);

#endif
