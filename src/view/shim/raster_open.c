#include "view/raster/warped.h"
#include "view/shim/raster.h"
#include "view/shim/raster_dataset.h"

typedef struct {
    tw_warped_raster raster;
    tw_view_release release;
} owned_raster;

static void release_raster(void *owner)
{
    owned_raster *owned = owner;
    const tw_view_release release = owned->release;
    tw_warped_close(&owned->raster);
    CPLFree(owned);
    if (release.call)
        release.call(release.owner);
}

GDALDatasetH tw_raster_view_open(const tw_job *job, tw_target *target, const tw_source *sources,
                                 size_t count, tw_view_release release, tw_error *error)
{
    owned_raster *owned = CPLCalloc(1, sizeof *owned);
    const tw_raster_view_options options = {.has_overviews = true,
                                            .release = {release_raster, owned}};
    tw_raster_view *view = tw_warped_open(&owned->raster, job, target, sources, count, NULL, error)
                               ? tw_raster_view_create(&owned->raster, &options, error)
                               : NULL;
    if (!view) {
        release_raster(owned);
        return NULL;
    }
    owned->release = release;
    return tw_raster_dataset_create(view);
}
