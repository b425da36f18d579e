#include "geometry/reprojector.h"

#include "geometry/overlay.h"
#include "geometry/rescue.h"

bool tw_reprojector_open(tw_reprojector *reprojector, tw_projection *source,
                         const tw_projector *projector, tw_box window, tw_edge_kind edges,
                         tw_error *error)
{
    *reprojector = (tw_reprojector){.source = source, .projector = *projector};
    if (!source)
        return false;
    reprojector->source_handedness = tw_projection_handedness(source);
    const double half = projector->tolerance / 2;
    reprojector->unprojector =
        tw_unprojector_create(source, projector->projection, edges, half, error);
    if (!reprojector->unprojector)
        return false;
    reprojector->heights =
        tw_heights_for_vectors(tw_unprojector_transformation(reprojector->unprojector));
    /* Two steps that each stray share the tolerance. */
    if (!tw_unprojector_is_exact(reprojector->unprojector))
        reprojector->projector.tolerance = half;
    reprojector->has_window = !tw_box_is_empty(window);
    if (reprojector->has_window)
        tw_clip_init_box(&reprojector->window, window);
    return true;
}

void tw_reprojector_open_clip(tw_reprojector *reprojector, tw_paths *area)
{
    *reprojector = (tw_reprojector){.has_window = true};
    tw_clip_init(&reprojector->window, area, NULL);
}

void tw_reprojector_close(tw_reprojector *reprojector)
{
    tw_clip_free(&reprojector->window);
    tw_heights_destroy(reprojector->heights);
    tw_unprojector_destroy(reprojector->unprojector);
    tw_projection_destroy(reprojector->source);
    *reprojector = (tw_reprojector){0};
}

bool tw_reproject_paths(const tw_reprojector *reprojector, tw_dimension dimension, tw_paths *paths,
                        tw_outcome *outcome, tw_error *error)
{
    if (!reprojector->source)
        return (dimension != TW_POLYGONS ||
                tw_polygons_ensure_valid(paths, &outcome->repaired, error)) &&
               tw_clip_apply(&reprojector->window, dimension, paths, outcome, error);
    return tw_unproject(reprojector->unprojector, dimension, paths, outcome, error) &&
           tw_project(&reprojector->projector, dimension, paths, outcome, error) &&
           (!reprojector->has_window ||
            tw_clip_apply(&reprojector->window, dimension, paths, outcome, error));
}

static void map_backward(const void *transformation, size_t count, double *x, double *y)
{
    tw_transformation_backward(transformation, count, x, y);
}

tw_point tw_reprojector_back(const tw_reprojector *reprojector, tw_point image, double near_x)
{
    if (!reprojector->source)
        return image;
    /* A point on the outline may be just off the map. */
    tw_map_with_rescue(map_backward, map_backward,
                       tw_unprojector_transformation(reprojector->unprojector),
                       2 * reprojector->projector.tolerance, 1, &image.x, &image.y);
    const double period = tw_projection_period(reprojector->source);
    if (period > 0)
        image.x = near_x + remainder(image.x - near_x, period);
    return image;
}

bool tw_reprojector_mirrors(const tw_reprojector *reprojector)
{
    return reprojector->source &&
           reprojector->source_handedness * reprojector->projector.handedness < 0;
}
