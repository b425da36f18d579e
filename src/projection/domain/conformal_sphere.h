/* The spheres onto which conformal projections first map the ellipsoid. */
#ifndef TW_PROJECTION_DOMAIN_CONFORMAL_SPHERE_H
#define TW_PROJECTION_DOMAIN_CONFORMAL_SPHERE_H

#include "base/box.h"
#include "base/sphere.h"

/* Moves a place along its meridian, from its geodetic latitude to its conformal one, or back. */
tw_vector tw_to_conformal(double eccentricity, tw_vector place);
tw_vector tw_from_conformal(double eccentricity, tw_vector place);

/* Gauss's sphere, which fits the ellipsoid best along one parallel. */
typedef struct {
    double eccentricity;
    double stretch;    /* of longitudes and isometric latitudes; at least 1 */
    double shift;      /* added to isometric latitudes after that */
    double radius;     /* in semi-major axes */
    double centre_lat; /* degrees: that parallel's latitude on the sphere */
} tw_gauss_sphere;

tw_gauss_sphere tw_gauss_sphere_at(double eccentricity, double lat);

/* Both are in degrees, with longitudes from the meridian that stays in place. */
tw_point tw_gauss_place(const tw_gauss_sphere *sphere, tw_point place);

#endif
