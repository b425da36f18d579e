/* Weighted means of 32-bit integers and doubles, and of the squares of any type. */
#define TW_DOUBLE_PIXELS

#include "view/raster/resample/convolve.h"
#include "view/raster/resample/pixel_lanes.h"

tw_loop_result TW_ON_PATH(tw_convolve_doubles)(const tw_block *block, tw_error *error)
{
    return convolve(block, error);
}
