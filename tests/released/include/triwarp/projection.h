/* Projections, and projecting points. */
#ifndef TRIWARP_PROJECTION_H
#define TRIWARP_PROJECTION_H

#include <stddef.h>

#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A projection with its domain: the part of the globe that it shows once and only once.
 *  Any number of threads may use one projection at the same time. */
typedef struct tw_projection tw_projection;

/** Reads a preset ("mattri:africa"), a "+proj=" string, or any CRS that GDAL accepts.
 *  Returns NULL on failure. */
TW_API tw_projection *tw_projection_create(const char *definition, tw_error *error);

/** The same, but the domain ends `radius` degrees of arc from the centre, 0 < radius <= 180.
 *  This replaces the default limit of an azimuthal projection. */
TW_API tw_projection *tw_projection_create_within(const char *definition, double radius,
                                                  tw_error *error);

/** Accepts NULL. */
TW_API void tw_projection_destroy(tw_projection *projection);

/** The canonical string, which creates the same projection again. Owned by `projection`. */
TW_API const char *tw_projection_definition(const tw_projection *projection);

/** What the user should be told, such as that a mix folds and was cut back; or NULL. */
TW_API const char *tw_projection_warning(const tw_projection *projection);

/** Projects `count` points in place, from degrees of longitude (any value) and latitude to map
 *  units. A point outside the domain becomes NaN. Returns how many were inside. */
TW_API size_t tw_forward(const tw_projection *projection, size_t count, double *x, double *y);

/** The reverse: longitudes come back in [-180, 180], and have any value at a pole. A point off the
 *  map becomes NaN. Returns how many were on the map. */
TW_API size_t tw_inverse(const tw_projection *projection, size_t count, double *x, double *y);

#ifdef __cplusplus
}
#endif

#endif
