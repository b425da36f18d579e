/* Weighted means of bytes, 16-bit integers and floats. */
#include "view/raster/resample/convolve.h"
#include "view/raster/resample/pixel_lanes.h"

tw_loop_result TW_ON_PATH(tw_convolve_floats)(const tw_block *block, tw_error *error)
{
    return convolve(block, error);
}
