/* Which pixels of a window have values, from its nodata and its coverage. */
#ifndef TW_VIEW_RASTER_RESAMPLE_VALIDITY_H
#define TW_VIEW_RASTER_RESAMPLE_VALIDITY_H

#include "view/raster/window.h"

/* Start from {0}, and free `storage`. The planes hold 0 or 1. */
typedef struct {
    tw_buffer storage;
    const uint8_t *any;   /* whether some band has a value; NULL if all have, everywhere */
    const uint8_t *bands; /* a plane for each band; NULL if they are all like `any` */
    size_t plane_size;
    bool is_empty;    /* no pixel has a value */
    bool translucent; /* some pixel is neither opaque nor transparent */
} tw_validity;

typedef bool tw_validity_loop(tw_validity *validity, const tw_window *window, const tw_input *input,
                              tw_error *error);

/* NULL if every pixel has a value. */
static inline const uint8_t *tw_validity_of(const tw_validity *validity, int band)
{
    return validity->bands ? validity->bands + (size_t)band * validity->plane_size : validity->any;
}

#endif
