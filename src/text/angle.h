/* Angles as people write them. */
#ifndef TW_TEXT_ANGLE_H
#define TW_TEXT_ANGLE_H

#include <stdbool.h>

typedef enum {
    TW_AXIS_UNKNOWN,
    TW_AXIS_LONGITUDE, /* written with E or W */
    TW_AXIS_LATITUDE   /* written with N or S */
} tw_axis;

/* Reads degrees from the whole of `text`: -19.05, 19d03'W, W19°03′00″, 19:03:00W or 0.3r. */
bool tw_parse_angle(const char *text, double *degrees, tw_axis *axis);

#endif
