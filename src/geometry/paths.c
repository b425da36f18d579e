#include "geometry/paths.h"

#include <string.h>

#include "base/array.h"

void tw_paths_free(tw_paths *paths)
{
    VSIFree(paths->vertices);
    CPLFree(paths->paths);
    *paths = (tw_paths){0};
}

void tw_paths_replace(tw_paths *paths, tw_paths *by)
{
    by->overflowed |= paths->overflowed;
    tw_paths_free(paths);
    *paths = *by;
    *by = (tw_paths){0};
}

bool tw_paths_check(const tw_paths *paths, tw_error *error)
{
    return !paths->overflowed ||
           tw_fail(error, TW_ERROR_LIMIT,
                   "a geometry needs more than the limit of %d vertices, or more memory than "
                   "there is; raise -tolerance",
                   TW_MOST_VERTICES);
}

void tw_paths_begin(tw_paths *paths, bool hole)
{
    paths->paths = tw_grow(paths->paths, paths->count, sizeof *paths->paths);
    paths->paths[paths->count++] = (tw_path){paths->vertex_count, 0, hole};
}

tw_vertex *tw_paths_extend(tw_paths *paths, size_t count)
{
    const size_t needed = paths->vertex_count + count;
    if (needed > paths->capacity || !paths->vertices) {
        const size_t capacity = needed + paths->capacity + 16;
        tw_vertex *grown = paths->overflowed || needed > TW_MOST_VERTICES
                               ? NULL
                               : VSIRealloc(paths->vertices, capacity * sizeof *grown);
        if (!grown) {
            paths->overflowed = true;
            return NULL;
        }
        paths->vertices = grown;
        paths->capacity = tw_min_size(capacity, TW_MOST_VERTICES);
    }
    paths->paths[paths->count - 1].count += count;
    paths->vertex_count = needed;
    return paths->vertices + needed - count;
}

void tw_paths_add(tw_paths *paths, tw_vertex vertex)
{
    tw_vertex *added = tw_paths_extend(paths, 1);
    if (added)
        *added = vertex;
}

bool tw_paths_end(tw_paths *paths, size_t fewest)
{
    tw_path *path = &paths->paths[paths->count - 1];
    size_t kept = 0;
    for (size_t i = 0; i < path->count; i++) {
        tw_vertex *vertices = paths->vertices + path->start;
        if (kept == 0 || vertices[i].x != vertices[kept - 1].x ||
            vertices[i].y != vertices[kept - 1].y)
            vertices[kept++] = vertices[i];
    }
    const bool stays = kept >= fewest;
    path->count = stays ? kept : 0;
    paths->vertex_count = path->start + path->count;
    if (!stays)
        paths->count--;
    return stays;
}

void tw_paths_copy(tw_paths *paths, const tw_paths *from, size_t index, double shift)
{
    const tw_path path = from->paths[index];
    paths->overflowed |= from->overflowed;
    tw_paths_begin(paths, path.hole);
    tw_vertex *copy = tw_paths_extend(paths, path.count);
    for (size_t i = 0; copy && i < path.count; i++) {
        copy[i] = from->vertices[path.start + i];
        copy[i].x += shift;
    }
    if (!copy)
        paths->count--;
}

void tw_paths_copy_all(tw_paths *paths, const tw_paths *from, double shift)
{
    paths->overflowed |= from->overflowed;
    for (size_t i = 0; i < from->count; i++)
        tw_paths_copy(paths, from, i, shift);
}

void tw_paths_add_box(tw_paths *paths, tw_box box)
{
    tw_paths_begin(paths, false);
    tw_paths_add(paths, (tw_vertex){box.min_x, box.min_y, NAN});
    tw_paths_add(paths, (tw_vertex){box.max_x, box.min_y, NAN});
    tw_paths_add(paths, (tw_vertex){box.max_x, box.max_y, NAN});
    tw_paths_add(paths, (tw_vertex){box.min_x, box.max_y, NAN});
    tw_paths_add(paths, (tw_vertex){box.min_x, box.min_y, NAN});
}

size_t tw_polygon_end(const tw_paths *paths, size_t shell)
{
    size_t end = shell + 1;
    while (end < paths->count && paths->paths[end].hole)
        end++;
    return end;
}

static tw_box bounds_of(const tw_vertex *vertices, size_t count)
{
    tw_box bounds = TW_EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        tw_box_add(&bounds, vertices[i].x, vertices[i].y);
    return bounds;
}

tw_box tw_path_bounds(const tw_paths *paths, size_t index)
{
    return bounds_of(tw_path_vertices(paths, index), paths->paths[index].count);
}

tw_box tw_paths_bounds(const tw_paths *paths)
{
    return bounds_of(paths->vertices, paths->vertex_count);
}

double tw_ring_area(const tw_paths *paths, size_t index)
{
    const tw_vertex *v = tw_path_vertices(paths, index);
    double twice = 0;
    for (size_t i = 2; i < paths->paths[index].count; i++)
        twice +=
            (v[i - 1].x - v[0].x) * (v[i].y - v[0].y) - (v[i].x - v[0].x) * (v[i - 1].y - v[0].y);
    return twice / 2;
}

void tw_path_reverse(tw_paths *paths, size_t index)
{
    tw_vertex *vertices = tw_path_vertices(paths, index);
    const size_t count = paths->paths[index].count;
    for (size_t i = 0; i < count / 2; i++) {
        const tw_vertex held = vertices[i];
        vertices[i] = vertices[count - 1 - i];
        vertices[count - 1 - i] = held;
    }
}

void tw_polygons_orient(tw_paths *polygons, bool clockwise)
{
    for (size_t i = 0; i < polygons->count; i++)
        if ((tw_ring_area(polygons, i) < 0) != (polygons->paths[i].hole != clockwise))
            tw_path_reverse(polygons, i);
}

int tw_compare_vertices(const void *left, const void *right)
{
    const tw_vertex *a = left, *b = right;
    return a->x != b->x ? tw_order(a->x, b->x) : tw_order(a->y, b->y);
}

tw_vertex tw_vertex_between(tw_vertex a, tw_vertex b, double share)
{
    if (share == 1)
        return b;
    return (tw_vertex){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y),
                       a.place + share * (b.place - a.place)};
}

void tw_paths_map(tw_paths *paths, tw_mapping *mapping, const void *context)
{
    enum {
        BATCH = 256
    };
    double x[BATCH], y[BATCH];
    for (size_t at = 0; at < paths->vertex_count; at += BATCH) {
        tw_vertex *vertices = paths->vertices + at;
        const size_t count = tw_min_size(BATCH, paths->vertex_count - at);
        for (size_t i = 0; i < count; i++) {
            x[i] = vertices[i].x;
            y[i] = vertices[i].y;
        }
        mapping(context, count, x, y);
        for (size_t i = 0; i < count; i++) {
            vertices[i].x = x[i];
            vertices[i].y = y[i];
        }
    }
}
