/* Points, lines or polygons, as runs of vertices. */
#ifndef TW_GEOMETRY_PATHS_H
#define TW_GEOMETRY_PATHS_H

#include <stddef.h>

#include "base/box.h"
#include "base/status.h"

enum {
    TW_MOST_VERTICES = 50 * 1000 * 1000
};

typedef struct {
    double x, y;
    double place; /* the fractional index of its source vertex, for Z and M; NaN if unused */
} tw_vertex;

typedef struct {
    size_t start, count;
    bool hole;
} tw_path;

/* Start from {0}. Rings are closed, and a polygon is a shell followed by its holes. */
typedef struct {
    tw_vertex *vertices;
    size_t vertex_count, capacity;
    tw_path *paths;
    size_t count;
    bool overflowed; /* vertices were lost to the limit, or to lack of memory */
} tw_paths;

typedef enum {
    TW_POINTS,
    TW_LINES,
    TW_POLYGONS
} tw_dimension;

void tw_paths_free(tw_paths *paths);

/* Frees `paths` and moves `by` into it, leaving that empty. */
void tw_paths_replace(tw_paths *paths, tw_paths *by);

/* Fails if vertices were lost. */
bool tw_paths_check(const tw_paths *paths, tw_error *error);

void tw_paths_begin(tw_paths *paths, bool hole);

/* Adds `count` vertices to the last path, for the caller to fill in. NULL on overflow. */
tw_vertex *tw_paths_extend(tw_paths *paths, size_t count);
void tw_paths_add(tw_paths *paths, tw_vertex vertex);

/* Removes repeats from the last path, then the path itself if it has fewer than `fewest` vertices.
 * Returns whether it stays. */
bool tw_paths_end(tw_paths *paths, size_t fewest);

/* Appends path number `index` of `from`, moved `shift` in x. */
void tw_paths_copy(tw_paths *paths, const tw_paths *from, size_t index, double shift);
void tw_paths_copy_all(tw_paths *paths, const tw_paths *from, double shift);

void tw_paths_add_box(tw_paths *paths, tw_box box);

static inline tw_vertex *tw_path_vertices(const tw_paths *paths, size_t index)
{
    return paths->vertices + paths->paths[index].start;
}

/* The index after the last hole of the polygon whose shell is at `shell`. */
size_t tw_polygon_end(const tw_paths *paths, size_t shell);

tw_box tw_path_bounds(const tw_paths *paths, size_t index);
tw_box tw_paths_bounds(const tw_paths *paths);

/* Positive if anticlockwise. */
double tw_ring_area(const tw_paths *paths, size_t index);
void tw_path_reverse(tw_paths *paths, size_t index);

/* Turns shells clockwise or anticlockwise, and holes the other way. */
void tw_polygons_orient(tw_paths *polygons, bool clockwise);

/* For qsort: by x, and then by y. */
int tw_compare_vertices(const void *left, const void *right);

/* The point `share` of the way from `a` to `b`. */
tw_vertex tw_vertex_between(tw_vertex a, tw_vertex b, double share);

/* Runs a function of coordinate arrays over every vertex. */
typedef void tw_mapping(const void *context, size_t count, double *x, double *y);
void tw_paths_map(tw_paths *paths, tw_mapping *mapping, const void *context);

#endif
