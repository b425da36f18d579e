#include "geometry/overlay.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <cpl_string.h>

#include "base/array.h"
#include "geometry/make_valid.h"
#include "geometry/simple_ring.h"

/* Between these, GEOS is quick enough at everything. */
enum {
    FEW_VERTICES = 100,
    MANY_VERTICES = 2000
};

typedef struct {
    GEOSContextHandle_t handle;
    char complaint[200];
} geos;

static void keep_complaint(const char *message, void *user)
{
    geos *context = user;
    CPLStrlcpy(context->complaint, message, sizeof context->complaint);
}

static void open_geos(geos *context)
{
    context->handle = GEOS_init_r();
    context->complaint[0] = '\0';
    GEOSContext_setErrorMessageHandler_r(context->handle, keep_complaint, context);
}

/* A vertex's place travels through GEOS as its Z. */
static GEOSGeometry *ring_to_geos(const geos *context, const tw_paths *paths, size_t index)
{
    GEOSCoordSequence *sequence =
        GEOSCoordSeq_copyFromBuffer_r(context->handle, &tw_path_vertices(paths, index)->x,
                                      (unsigned)paths->paths[index].count, 1, 0);
    return sequence ? GEOSGeom_createLinearRing_r(context->handle, sequence) : NULL;
}

/* Returns false, having destroyed them all, if any is NULL. */
static bool all_made(const geos *context, GEOSGeometry **parts, size_t count)
{
    bool ok = true;
    for (size_t i = 0; i < count; i++)
        ok &= parts[i] != NULL;
    for (size_t i = 0; !ok && i < count; i++)
        GEOSGeom_destroy_r(context->handle, parts[i]);
    return ok;
}

static GEOSGeometry *to_geos(const geos *context, const tw_paths *paths)
{
    GEOSGeometry **parts = CPLCalloc(paths->count + 1, sizeof(GEOSGeometry *));
    size_t count = 0;
    for (size_t shell = 0; shell < paths->count; count++) {
        const size_t end = tw_polygon_end(paths, shell);
        GEOSGeometry **rings = parts + count;
        for (size_t i = shell; i < end; i++)
            rings[i - shell] = ring_to_geos(context, paths, i);
        parts[count] = all_made(context, rings, end - shell)
                           ? GEOSGeom_createPolygon_r(context->handle, rings[0], rings + 1,
                                                      (unsigned)(end - shell - 1))
                           : NULL;
        shell = end;
    }
    GEOSGeometry *result = NULL;
    if (all_made(context, parts, count))
        result = count == 1 ? parts[0]
                            : GEOSGeom_createCollection_r(context->handle, GEOS_MULTIPOLYGON, parts,
                                                          (unsigned)count);
    CPLFree(parts);
    return result;
}

static void path_from_geos(const geos *context, const GEOSGeometry *path, bool hole, size_t fewest,
                           tw_paths *out)
{
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(context->handle, path);
    unsigned count = 0;
    GEOSCoordSeq_getSize_r(context->handle, sequence, &count);
    tw_paths_begin(out, hole);
    tw_vertex *vertices = tw_paths_extend(out, count);
    if (vertices)
        GEOSCoordSeq_copyToBuffer_r(context->handle, sequence, &vertices->x, 1, 0);
    tw_paths_end(out, fewest);
}

/* Keeps the polygons, and drops any lines and points. */
static void from_geos(const geos *context, const GEOSGeometry *geometry, tw_paths *out)
{
    GEOSContextHandle_t handle = context->handle;
    const int type = GEOSGeomTypeId_r(handle, geometry);
    if (type == GEOS_MULTIPOLYGON || type == GEOS_GEOMETRYCOLLECTION) {
        for (int i = 0; i < GEOSGetNumGeometries_r(handle, geometry); i++)
            from_geos(context, GEOSGetGeometryN_r(handle, geometry, i), out);
    } else if (type == GEOS_POLYGON && !GEOSisEmpty_r(handle, geometry)) {
        path_from_geos(context, GEOSGetExteriorRing_r(handle, geometry), false, 4, out);
        for (int i = 0; i < GEOSGetNumInteriorRings_r(handle, geometry); i++)
            path_from_geos(context, GEOSGetInteriorRingN_r(handle, geometry, i), true, 4, out);
    }
}

/* Repair forgets Z, so look places up again in `before`, which this reorders. A new vertex takes
 * the place of the one before it. */
static void restore_places(tw_paths *after, tw_paths *before)
{
    if (before->vertex_count == 0 || isnan(before->vertices[0].place))
        return;
    qsort(before->vertices, before->vertex_count, sizeof(tw_vertex), tw_compare_vertices);
    double last = before->vertices[0].place;
    for (size_t i = 0; i < after->vertex_count; i++) {
        tw_vertex *vertex = &after->vertices[i];
        const tw_vertex *same = bsearch(vertex, before->vertices, before->vertex_count,
                                        sizeof *vertex, tw_compare_vertices);
        if (same || isnan(vertex->place))
            vertex->place = same ? same->place : last;
        last = vertex->place;
    }
}

/* Replaces `polygons` with `result`, and closes the context. */
static bool conclude(geos *context, GEOSGeometry *result, tw_paths *polygons, tw_error *error)
{
    if (result) {
        tw_paths converted = {0};
        from_geos(context, result, &converted);
        restore_places(&converted, polygons);
        tw_paths_replace(polygons, &converted);
        GEOSGeom_destroy_r(context->handle, result);
    }
    GEOS_finish_r(context->handle);
    if (!tw_paths_check(polygons, error))
        return false;
    return result ||
           tw_fail(error, TW_ERROR_INPUT, "GEOS cannot process a polygon: %s", context->complaint);
}

static bool geos_finds_valid(const tw_paths *polygons)
{
    geos context;
    open_geos(&context);
    GEOSGeometry *geometry = to_geos(&context, polygons);
    const bool valid = geometry && GEOSisValid_r(context.handle, geometry) == 1;
    GEOSGeom_destroy_r(context.handle, geometry);
    GEOS_finish_r(context.handle);
    return valid;
}

static bool allows_own_validation(void)
{
    return CPLTestBoolean(CPLGetConfigOption("TRIWARP_FAST_VALIDATION", "YES"));
}

static bool wants_own_validation(const tw_paths *polygons)
{
    return polygons->vertex_count >= MANY_VERTICES && allows_own_validation();
}

bool tw_polygons_valid(const tw_paths *polygons)
{
    if (polygons->count == 1 && polygons->vertex_count <= FEW_VERTICES && allows_own_validation() &&
        tw_ring_is_surely_simple(tw_path_vertices(polygons, 0), polygons->paths[0].count))
        return true;
    if (!wants_own_validation(polygons))
        return geos_finds_valid(polygons);
    tw_paths doubtful = {0};
    const bool valid = tw_polygons_screen(polygons, &doubtful) &&
                       ((doubtful.count == 0 && !doubtful.overflowed) ||
                        geos_finds_valid(&doubtful) || geos_finds_valid(polygons));
    tw_paths_free(&doubtful);
    return valid;
}

bool tw_polygons_make_valid_quickly(tw_paths *polygons)
{
    tw_paths repaired = {0}, merged = {0};
    bool ok = tw_polygons_reconnect(polygons, &repaired) && repaired.count > 0;
    if (ok && !tw_polygons_valid(&repaired)) {
        ok =
            tw_polygons_merge(&repaired, &merged) && merged.count > 0 && tw_polygons_valid(&merged);
        tw_paths_replace(&repaired, &merged);
    }
    if (ok)
        tw_paths_replace(polygons, &repaired);
    tw_paths_free(&repaired);
    return ok;
}

bool tw_polygons_make_valid(tw_paths *polygons, tw_error *error)
{
    if (wants_own_validation(polygons) && tw_polygons_make_valid_quickly(polygons))
        return true;
    geos context;
    open_geos(&context);
    GEOSMakeValidParams *params = GEOSMakeValidParams_create_r(context.handle);
    GEOSMakeValidParams_setMethod_r(context.handle, params, GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(context.handle, params, 0);
    GEOSGeometry *geometry = to_geos(&context, polygons);
    GEOSGeometry *result =
        geometry ? GEOSMakeValidWithParams_r(context.handle, geometry, params) : NULL;
    GEOSGeom_destroy_r(context.handle, geometry);
    GEOSMakeValidParams_destroy_r(context.handle, params);
    return conclude(&context, result, polygons, error);
}

bool tw_polygons_ensure_valid(tw_paths *polygons, bool *repaired, tw_error *error)
{
    if (!tw_paths_check(polygons, error))
        return false;
    if (polygons->count == 0 || tw_polygons_valid(polygons))
        return true;
    if (repaired)
        *repaired = true;
    return tw_polygons_make_valid(polygons, error);
}

typedef GEOSGeometry *overlay_function(GEOSContextHandle_t, const GEOSGeometry *,
                                       const GEOSGeometry *);

static bool overlay(overlay_function *function, tw_paths *polygons, const tw_paths *other,
                    tw_error *error)
{
    geos context;
    open_geos(&context);
    GEOSGeometry *a = to_geos(&context, polygons);
    GEOSGeometry *b = to_geos(&context, other);
    GEOSGeometry *result = a && b ? function(context.handle, a, b) : NULL;
    GEOSGeom_destroy_r(context.handle, a);
    GEOSGeom_destroy_r(context.handle, b);
    return conclude(&context, result, polygons, error);
}

bool tw_polygons_intersect(tw_paths *polygons, const tw_paths *with, tw_error *error)
{
    return overlay(GEOSIntersection_r, polygons, with, error);
}

bool tw_polygons_subtract(tw_paths *polygons, const tw_paths *what, tw_error *error)
{
    return overlay(GEOSDifference_r, polygons, what, error);
}

bool tw_polygons_triangulate(tw_paths *polygons, tw_error *error)
{
    geos context;
    open_geos(&context);
    GEOSGeometry *geometry = to_geos(&context, polygons);
    GEOSGeometry *result =
        geometry ? GEOSConstrainedDelaunayTriangulation_r(context.handle, geometry) : NULL;
    GEOSGeom_destroy_r(context.handle, geometry);
    return conclude(&context, result, polygons, error);
}

void tw_paths_simplify(tw_paths *paths, double tolerance)
{
    geos context;
    open_geos(&context);
    tw_paths simpler = {0};
    for (size_t i = 0; i < paths->count; i++) {
        GEOSCoordSequence *sequence = NULL;
        if (paths->paths[i].count > 8)
            sequence = GEOSCoordSeq_copyFromBuffer_r(context.handle, &tw_path_vertices(paths, i)->x,
                                                     (unsigned)paths->paths[i].count, 1, 0);
        GEOSGeometry *line =
            sequence ? GEOSGeom_createLineString_r(context.handle, sequence) : NULL;
        GEOSGeometry *result = line ? GEOSSimplify_r(context.handle, line, tolerance) : NULL;
        if (result && GEOSGeomTypeId_r(context.handle, result) == GEOS_LINESTRING)
            path_from_geos(&context, result, paths->paths[i].hole, 2, &simpler);
        else
            tw_paths_copy(&simpler, paths, i, 0);
        GEOSGeom_destroy_r(context.handle, result);
        GEOSGeom_destroy_r(context.handle, line);
    }
    tw_paths_replace(paths, &simpler);
    GEOS_finish_r(context.handle);
}
