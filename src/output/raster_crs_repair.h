/* Putting a CRS that a driver has dropped or mangled where that driver will read it. */
#ifndef TW_OUTPUT_RASTER_CRS_REPAIR_H
#define TW_OUTPUT_RASTER_CRS_REPAIR_H

#include "view/raster/grid.h"

/* Changes the staged raster at `path`, or its sidecars. `grid` is given if that was lost too. This
 * may not help, so read the raster back again. The staging sees any write that fails. */
void tw_repair_raster_crs(const char *path, GDALDriverH driver, const tw_output_crs *crs,
                          const tw_grid *grid);

#endif
