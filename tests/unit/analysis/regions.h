/* What the tests of fitted maps share. */
#ifndef TESTS_ANALYSIS_REGIONS_H
#define TESTS_ANALYSIS_REGIONS_H

#include "support.h"

#define SOUTH_AMERICA "continent = 'South America'"

/* The features of a file that match `where`, cut to `box` unless that is NULL. */
OGRGeometryH read_region(const char *path, const char *where, const char *box);
OGRGeometryH countries(const char *where);

/* These fail the test on a warning, or if part of the region is off the map. */
tw_projection *fit(const char *start, OGRGeometryH region);
tw_distortion measure(const tw_projection *projection, OGRGeometryH region);

#endif
