/* What a ring encloses once it is on the globe, where it may cross 180° or hold a pole. */
#ifndef TW_GEOMETRY_RINGS_H
#define TW_GEOMETRY_RINGS_H

#include "geometry/paths.h"

enum {
    TW_LANDMARKS = 3
};

/* What must be known of the map that the rings were drawn on. */
typedef struct {
    bool cut;
    double handedness;
    bool pole_is_point[2]; /* south, north */
    struct {
        tw_point place, image;
    } landmarks[TW_LANDMARKS]; /* some places that are on the map */
} tw_source_map;

/* Whether a place at `lat` is a pole whose longitude means nothing. */
static inline bool tw_is_point_pole(const tw_source_map *map, double lat)
{
    const double rounding = 1e-7; /* degrees: 1 cm on the Earth */
    return fabs(lat) > 90 - rounding && map->pole_is_point[lat > 0];
}

/* Appends each path with continuous longitudes, and with an edge along the pole for a vertex at
 * one. For rings, `drawn` holds the same on the map, and each is turned to have its inside on the
 * left. For lines it is NULL. */
void tw_rings_unwrap(tw_paths *places, const tw_paths *drawn, const tw_source_map *map,
                     tw_paths *out);

/* Turns unwrapped rings into plain polygons, if need be in the chart round `meridian`. Without
 * `drawn` and `map`, a ring that winds round the globe holds the nearer pole. */
bool tw_rings_enclose(tw_paths *rings, const tw_paths *drawn, const tw_source_map *map,
                      double meridian, tw_error *error);

#endif
