/* Between OGR's geometries and paths. */
#ifndef TW_GEOMETRY_SHAPES_H
#define TW_GEOMETRY_SHAPES_H

#include <ogr_api.h>

#include "geometry/clip.h"

/* The Z and M of each source vertex, which a vertex's `place` indexes. Start from {0}. */
typedef struct {
    bool has_z, has_m;
    tw_point *values;
    size_t count;
} tw_ordinates;

/* Appends the parts of a geometry without curves that have this dimension. Parts too short to be a
 * line or a ring are dropped, and count as a repair. `ordinates` may be NULL. */
bool tw_shape_read(OGRGeometryH geometry, tw_dimension dimension, tw_paths *out,
                   tw_ordinates *ordinates, tw_outcome *outcome, tw_error *error);

/* The same in two dimensions, for any geometry or NULL. */
bool tw_shape_gather(OGRGeometryH geometry, tw_dimension dimension, tw_paths *out, tw_error *error);

/* A multi-geometry if `multi`, or if there are several parts. `ordinates` may be NULL. */
OGRGeometryH tw_shape_write(const tw_paths *paths, tw_dimension dimension, bool multi,
                            const tw_ordinates *ordinates);

/* Gives a polygon without Z or M the vertices of `rings`, if those are one polygon with as many
 * rings. Returns whether they are. */
bool tw_polygon_overwrite(OGRGeometryH polygon, const tw_paths *rings);

typedef struct {
    double x, y, z;
} tw_space_point;

/* A vertex of a line or ring. */
tw_space_point tw_point_of(OGRGeometryH line, int index);

/* These are perpendicular to the face and twice as long as its area. Z is positive if it turns
 * anticlockwise seen from above. */
tw_space_point tw_triangle_normal(tw_space_point a, tw_space_point b, tw_space_point c);
tw_space_point tw_ring_normal(OGRGeometryH ring);

#endif
