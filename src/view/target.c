#include "view/target.h"

#include <pthread.h>

#include <cpl_string.h>

#include "base/gdal_scope.h"
#include "crs/datum.h"

bool tw_target_open(tw_target *target, const char *definition, double radius, tw_error *error)
{
    *target = (tw_target){.projection = tw_projection_open(
                              definition, (tw_projection_options){.radius = radius}, error)};
    return target->projection != NULL;
}

bool tw_target_open_like(tw_target *target, const tw_projection *source, double radius,
                         tw_error *error)
{
    /* One of PROJ's keeps its widest limits, so that none of the data is lost. */
    const tw_projection_options options = {
        .role = tw_projection_crs_is_exact(source) ? TW_ROLE_SOURCE : TW_ROLE_TARGET,
        .radius = radius};
    *target =
        (tw_target){.projection = tw_projection_copy(source, options, error), .from_source = true};
    return target->projection != NULL;
}

void tw_target_close(tw_target *target)
{
    tw_output_crs_free(&target->record);
    tw_projector_close(&target->projector);
    tw_projection_destroy(target->projection);
    *target = (tw_target){0};
}

static bool keep_projector(tw_target *target, double tolerance, tw_error *error)
{
    tw_projector *kept = &target->projector;
    if (kept->projection && kept->tolerance == tolerance)
        return true;
    tw_projector_close(kept);
    if (!tw_projector_open(kept, target->projection, tolerance, error))
        kept->projection = NULL;
    return kept->projection != NULL;
}

typedef struct {
    tw_target *target;
    double tolerance;
    tw_gdal_settings settings;
} projector_task;

static void *open_projector(void *argument)
{
    const projector_task *task = argument;
    tw_gdal_scope scope = tw_gdal_enter(task->settings.feedback, task->settings.config);
    keep_projector(task->target, task->tolerance, NULL);
    tw_gdal_leave(&scope);
    return NULL;
}

void tw_target_prepare(tw_target *target, double tolerance)
{
    if (target->record.crs)
        return;
    projector_task task = {target, tolerance, tw_gdal_current_settings()};
    pthread_t helper;
    const bool helped = pthread_create(&helper, NULL, open_projector, &task) == 0;
    tw_target_crs(target, NULL, NULL);
    if (helped)
        pthread_join(helper, NULL);
    CSLDestroy(task.settings.config);
}

bool tw_target_projector(tw_target *target, double tolerance, tw_projector *projector,
                         tw_error *error)
{
    const tw_projector *kept = &target->projector;
    *projector = (tw_projector){0};
    if (!keep_projector(target, tolerance, error))
        return false;
    tw_paths area = {0};
    tw_paths_copy_all(&area, &kept->domain.area, 0);
    *projector = *kept;
    tw_clip_init(&projector->domain, &area, &kept->domain.frame);
    return tw_paths_check(&projector->domain.area, error);
}

const tw_output_crs *tw_target_crs(tw_target *target, const tw_projection *source, tw_error *error)
{
    OGRSpatialReferenceH body = source ? tw_projection_crs(source) : NULL;
    /* A unit sphere is no body, only a convenience. */
    if (body &&
        (tw_is_earth_sized(OSRGetSemiMajor(body, NULL)) || OSRGetSemiMajor(body, NULL) < 100))
        body = NULL;
    if (target->record.crs && target->record_is_earthly && !body)
        return &target->record;
    tw_output_crs_free(&target->record);
    target->record_is_earthly = !body;
    return tw_output_crs_create(&target->record, target->projection, body, error) ? &target->record
                                                                                  : NULL;
}
