/* One of PROJ's projections, as its parameters describe it. */
#ifndef TW_PROJECTION_DOMAIN_CLASSIC_MAP_H
#define TW_PROJECTION_DOMAIN_CLASSIC_MAP_H

#include "projection/definition/params.h"
#include "projection/projection.h"

typedef struct {
    const tw_params *params;
    double radius;       /* metres */
    double eccentricity; /* of the figure that the formulas use */
    double prime_meridian;
    tw_projection_options options;
} tw_classic_map;

/* Its +proj=. */
const char *tw_classic_name(const tw_classic_map *map);

/* Whether that is among `names`, which are separated by spaces. */
bool tw_classic_is(const tw_classic_map *map, const char *names);

/* An angle in degrees, or any other number. */
double tw_classic_value(const tw_classic_map *map, const char *name, double otherwise);

/* In degrees from Greenwich: the central meridian, and the latitude of origin. */
tw_point tw_stated_centre(const tw_classic_map *map);

/* Whether its formulas get the CRS's own figure and latitudes; not so with +R_A or +geoc. */
bool tw_classic_keeps_figure(const tw_classic_map *map);

/* Whether a map that PROJ gives for only one hemisphere is to go on: as a source, or by -radius. */
bool tw_passes_hemisphere(const tw_classic_map *map);

/* The same projection of a sphere, if PROJ has that. Free it with its `destroy`. */
bool tw_classic_sphere_kernel(const tw_classic_map *map, tw_kernel *kernel);

#endif
