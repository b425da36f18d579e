/* Checking one of PROJ's projections against PROJ and against geometry. */
#ifndef TESTS_PROJECTION_AGREEMENT_H
#define TESTS_PROJECTION_AGREEMENT_H

#include <stdbool.h>

#include <ogr_api.h>

typedef struct {
    bool refused;      /* triwarp will not open it */
    bool peer_refuses; /* nor will GDAL transform to it */
    double fraction;   /* of the globe that is in its domain */
    double seconds;    /* of processor time */
    char fault[1200];  /* the first check that failed, or the refusal; empty if none */
} verdict;

/* Checks agreement with GDAL, in the area of use and all over the domain; the round trip; the
 * definition; that the outline and `polygons` are valid; and that places inside and outside those
 * stay so. `polygons` are in degrees. */
verdict examine(const char *definition, OGRGeometryH polygons);

/* Large polygons that hold both poles, and cross 180° and most tears. */
OGRGeometryH sample_polygons(void);

#endif
