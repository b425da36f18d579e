/* The C API's projection of one geometry. */
#include <triwarp/warp.h>

#include <pthread.h>
#include <string.h>

#include "base/gdal_scope.h"
#include "base/strings.h"
#include "geometry/reproject.h"

/* Tracing a domain takes far longer than projecting a small geometry, so each thread keeps what it
 * used last. It has a copy of the projection, as the caller may destroy the original. */
typedef struct {
    tw_projection *projection;
    tw_projector projector;
    tw_reprojector reprojector;
} kept_reprojector;

static pthread_key_t kept_key;
static pthread_once_t kept_key_once = PTHREAD_ONCE_INIT;

static void destroy_kept(void *argument)
{
    kept_reprojector *kept = argument;
    if (!kept)
        return;
    tw_reprojector_close(&kept->reprojector);
    tw_projector_close(&kept->projector);
    tw_projection_destroy(kept->projection);
    CPLFree(kept);
}

static void create_key(void)
{
    pthread_key_create(&kept_key, destroy_kept);
}

static bool serves(const kept_reprojector *kept, const tw_projection *projection, double tolerance)
{
    return kept && kept->projector.tolerance == tolerance &&
           tw_projection_options_of(kept->projection).radius ==
               tw_projection_options_of(projection).radius &&
           strcmp(tw_projection_definition(kept->projection),
                  tw_projection_definition(projection)) == 0;
}

static const tw_reprojector *reprojector_for(const tw_projection *projection, double tolerance,
                                             tw_error *error)
{
    pthread_once(&kept_key_once, create_key);
    kept_reprojector *kept = pthread_getspecific(kept_key);
    if (serves(kept, projection, tolerance))
        return &kept->reprojector;
    destroy_kept(kept);
    kept = CPLCalloc(1, sizeof *kept);
    kept->projection = tw_projection_copy(projection, tw_projection_options_of(projection), error);
    /* No datum shift starts from a sphere. */
    char *degrees = tw_format("+proj=longlat +R=%.17g", tw_projection_radius_metres(projection));
    const tw_projection_options as_source = {.role = TW_ROLE_SOURCE};
    if (!kept->projection ||
        !tw_projector_open(&kept->projector, kept->projection, tolerance, error) ||
        !tw_reprojector_open(&kept->reprojector, tw_projection_open(degrees, as_source, error),
                             &kept->projector, TW_EMPTY_BOX, TW_EDGES_LINEAR, error)) {
        destroy_kept(kept);
        kept = NULL;
    }
    CPLFree(degrees);
    pthread_setspecific(kept_key, kept);
    return kept ? &kept->reprojector : NULL;
}

OGRGeometryH tw_project_geometry(const tw_projection *projection, OGRGeometryH geometry,
                                 double tolerance, tw_error *error)
{
    if (!projection || !geometry || !(tolerance >= 0 && isfinite(tolerance))) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "a projection, a geometry and a tolerance of 0 or more are needed");
        return NULL;
    }
    static const tw_feedback silence;
    tw_gdal_scope scope = tw_gdal_enter(&silence, NULL);
    tw_error fault;
    const tw_reprojector *reprojector =
        reprojector_for(projection,
                        tolerance > 0 ? tolerance * tw_units_per_metre(projection)
                                      : tw_default_tolerance(projection),
                        &fault);
    OGRGeometryH image = NULL;
    const bool ok =
        reprojector && tw_reproject(reprojector, geometry, &image, &(tw_outcome){0}, &fault);
    tw_gdal_leave(&scope);
    if (!ok && error)
        *error = fault;
    if (ok && !image)
        image = OGR_G_CreateGeometry(OGR_GT_GetLinear(OGR_G_GetGeometryType(geometry)));
    return image;
}
