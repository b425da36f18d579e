/* Rasters whose pixels hold their own places, as unit vectors, under each kind of georeferencing.
 */
#ifndef TESTS_SCENES_H
#define TESTS_SCENES_H

#include "../pixels.h"

typedef enum {
    STEREOGRAPHIC, /* a rectangle on the plane that touches the centre */
    ROTATED,   /* a rectangle in longitude and latitude, whose equator goes through the centre */
    GRATICULE, /* a rectangle in true longitude and latitude */
    EQUAL_AREA /* the same, with rows that are even in the sine of the latitude */
} scene_shape;

typedef struct {
    scene_shape shape;
    tw_point centre; /* degrees */
    double turn;     /* of the columns from east, in radians */
    double step;     /* a pixel's side, in degrees */
    int width, height;
} scene;

tw_vector scene_place(const scene *view, double column, double row);
tw_point scene_degrees(const scene *view, double column, double row);
tw_point scene_pixel(const scene *view, tw_vector place);

/* A GeoTIFF with no georeferencing, still open. */
GDALDatasetH create_scene(const char *path, const scene *view);

/* On a lattice of `side` by `side`. */
void add_control_points(GDALDatasetH dataset, const scene *view, int side);

/* For a GRATICULE. */
void add_rpcs(GDALDatasetH dataset, const scene *view);

/* Writes lon and lat of every `step`th pixel's centre, or of its corner, to a file of two bands. */
void write_arrays(const char *path, const scene *view, int step, bool at_corners);
void add_geolocation(GDALDatasetH dataset, const char *arrays, int step, bool at_corners);

typedef struct {
    bool south_first, transposed;
    bool has_arrays;  /* two-dimensional longitude and latitude, which the variable does not list */
    const char *unit; /* of the axes, in place of degrees */
    double middle;    /* the rotated longitude of the centre */
} netcdf_layout;

/* With the three parts of each vector along a time axis. A ROTATED scene gets a rotated pole. */
void write_netcdf(const char *path, const scene *view, netcdf_layout layout);

#endif
