/* Formulas of triwarp's that stand in where one of PROJ's projections falls short. */
#ifndef TW_PROJECTION_KERNELS_AMENDMENTS_H
#define TW_PROJECTION_KERNELS_AMENDMENTS_H

#include "projection/domain/classic_map.h"

/* Amends a kernel that tw_operation_kernel made of `map`, if that is one of those projections,
 * alone or inside ob_tran. Returns a warning if some places then differ from PROJ's, or else NULL.
 */
const char *tw_amend_kernel(tw_kernel *kernel, const tw_classic_map *map);

#endif
