/* Making an empty projection, and freeing a whole one. */
#include <cpl_conv.h>

#include "projection/domain/fold.h"
#include "projection/domain/level_set.h"
#include "projection/internal.h"
#include "projection/inverse/solver.h"

tw_projection *tw_projection_allocate(tw_error *error)
{
    const tw_simd *simd = tw_simd_select(error);
    if (!simd)
        return NULL;
    tw_projection *projection = CPLCalloc(1, sizeof *projection);
    projection->domain.simd = simd;
    projection->similarity.factor.x = 1;
    projection->kernel.scale = 1;
    return projection;
}

void tw_projection_destroy(tw_projection *projection)
{
    if (!projection)
        return;
    tw_solver_destroy(projection->solver);
    tw_fold_destroy(projection->fold);
    tw_level_set_destroy(projection->level_set);
    if (projection->kernel.destroy)
        projection->kernel.destroy(projection->kernel.state);
    tw_crs_copies_destroy(projection->crs_copies);
    if (projection->crs)
        OSRRelease(projection->crs);
    CPLFree(projection->definition);
    CPLFree(projection->warning);
    CPLFree(projection->equivalent);
    CPLFree(projection->steps);
    CPLFree(projection->operation);
    CPLFree(projection);
}
