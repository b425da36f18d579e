#include "crs/grids.h"

#include <string.h>

#include <cpl_string.h>

#include "base/status.h"
#include "projection/crs_parts.h"
#include "projection/quiet.h"

static void weigh_operation(PJ_CONTEXT *context, const PJ *operation, tw_grid_status *status)
{
    const char *title = proj_get_name(operation);
    if (proj_coordoperation_is_instantiable(context, operation)) {
        status->is_exact = !title || !strstr(title, "ballpark vertical");
        return;
    }
    const int count = proj_coordoperation_get_grid_used_count(context, operation);
    for (int i = 0; i < count && !status->missing[0]; i++) {
        const char *name = NULL;
        int available = 0;
        if (proj_coordoperation_get_grid_used(context, operation, i, &name, NULL, NULL, NULL, NULL,
                                              NULL, &available) &&
            !available)
            CPLStrlcpy(status->missing, name, sizeof status->missing);
    }
}

tw_grid_status tw_grid_status_between(OGRSpatialReferenceH from, OGRSpatialReferenceH to)
{
    PJ_CONTEXT *context = tw_quiet_proj_context();
    PJ *source = tw_crs_to_proj(context, from);
    PJ *target = tw_crs_to_proj(context, to);
    PJ_OPERATION_FACTORY_CONTEXT *factory = proj_create_operation_factory_context(context, NULL);
    PJ_OBJ_LIST *operations = NULL;
    if (source && target && factory) {
        proj_operation_factory_context_set_spatial_criterion(
            context, factory, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
        proj_operation_factory_context_set_grid_availability_use(
            context, factory, PROJ_GRID_AVAILABILITY_USED_FOR_SORTING);
        operations = proj_create_operations(context, source, target, factory);
    }
    tw_grid_status status = {0};
    for (int i = 0; operations && i < proj_list_get_count(operations) && !status.is_exact; i++) {
        PJ *operation = proj_list_get(context, operations, i);
        weigh_operation(context, operation, &status);
        proj_destroy(operation);
    }
    if (status.is_exact)
        status.missing[0] = '\0';
    proj_list_destroy(operations);
    proj_operation_factory_context_destroy(factory);
    proj_destroy(source);
    proj_destroy(target);
    proj_context_destroy(context);
    return status;
}

/* PROJ will not make an operation that lacks a grid, so each is tried by itself. */
static bool can_open(PJ_CONTEXT *context, const char *grid)
{
    static const char *const readers[] = {"hgridshift", "vgridshift", "xyzgridshift"};
    bool opened = false;
    for (size_t i = 0; i < TW_COUNT(readers) && !opened; i++) {
        PJ *step = proj_create(context, CPLSPrintf("+proj=%s +grids=%.255s", readers[i], grid));
        opened = step != NULL;
        proj_destroy(step);
    }
    return opened;
}

tw_grid_status tw_grid_status_of(const char *operation)
{
    PJ_CONTEXT *context = tw_quiet_proj_context();
    tw_grid_status status = {0};
    char **words = CSLTokenizeString(operation);
    for (char **word = words; word && *word; word++) {
        const char *list = strstr(*word, "grids=");
        char **grids = list ? CSLTokenizeString2(list + strlen("grids="), ",", 0) : NULL;
        for (char **grid = grids; grid && *grid && !status.missing[0]; grid++)
            if (!can_open(context, *grid))
                CPLStrlcpy(status.missing, *grid, sizeof status.missing);
        CSLDestroy(grids);
    }
    status.is_exact = !status.missing[0];
    CSLDestroy(words);
    proj_context_destroy(context);
    return status;
}
