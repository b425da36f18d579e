/* What the unit tests share. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <triwarp/triwarp.h>

#include "base/strings.h"
#include "geometry/arcs.h"
#include "geometry/clip.h"
#include "projection/projection.h"

#define SAMPLE(name) SOURCE_DIR "/samples/" name
#define EARTH 6371000.0

#define assert_near(value, expected, tolerance) \
    check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
void check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line);

/* Runs in a scratch folder, with GDAL ready. */
#define RUN_TESTS(tests) cmocka_run_group_tests(tests, enter_scratch, leave_scratch)
int enter_scratch(void **state);
int leave_scratch(void **state);

/* The same sequence on every run. */
double uniform(double low, double high);
tw_point random_place(void);

/* In metres on the Earth. */
double ground_distance(tw_point a, tw_point b);

tw_projection *open_projection(const char *format, ...) TW_PRINTF(1, 2);
tw_point forward(const tw_projection *projection, tw_point place);
tw_point inverse(const tw_projection *projection, tw_point image);
bool shows(const tw_projection *projection, double lon, double lat);

/* The place must come back within 1 cm. */
void expect_round_trip(const tw_projection *projection, tw_point place);

/* By PROJ itself, from degrees. */
tw_point proj_forward(const char *definition, tw_point place);

/* A triangle with sides from 1° to 120° and no angle under 5°. */
void random_triangle(tw_point corners[3]);
tw_projection *open_triangle(const char *kernel, tw_point a, tw_point b, tw_point c);

typedef struct {
    const char *target;
    const char *source; /* NULL for longitude and latitude */
    double radius;
    tw_edge_kind edges;
} route;

/* The image, checked to be valid; NULL if it is wholly outside. `outcome` may be NULL. */
OGRGeometryH project_geometry(route way, OGRGeometryH geometry, tw_outcome *outcome);
OGRGeometryH project_wkt(route way, const char *wkt, tw_outcome *outcome);
OGRGeometryH from_wkt(const char *wkt);
const char *box_wkt(double west, double south, double east, double north);

/* Every geometry of a file, as one collection. */
OGRGeometryH read_geometries(const char *path);

/* Runs the program's arguments in this process, and returns its warnings. */
const char *run_triwarp(const char *format, ...) TW_PRINTF(1, 2);

#endif
