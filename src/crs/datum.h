/* Moving longitudes and latitudes from one projection's datum to another's. */
#ifndef TW_CRS_DATUM_H
#define TW_CRS_DATUM_H

#include "projection/projection.h"

typedef struct tw_datum_shift tw_datum_shift;

/* Sets `*shift` to NULL if none is needed: the datums are the same, or either is a bare sphere or
 * is on another body. A NULL `from` is WGS 84. If `from` has an operation among its rules, the
 * shift is whatever that does to a place. The projections must outlive the shift. */
bool tw_datum_shift_create(const tw_projection *from, const tw_projection *to,
                           tw_datum_shift **shift, tw_error *error);
void tw_datum_shift_destroy(tw_datum_shift *shift);

/* In place. Each longitude stays in its own turn round the globe. Accepts a NULL shift. */
void tw_datum_shift_apply(const tw_datum_shift *shift, bool reverse, size_t count, double *lon,
                          double *lat);

bool tw_is_earth_sized(double radius_metres);

#endif
