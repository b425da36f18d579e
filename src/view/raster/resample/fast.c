#include "view/raster/resample/fast.h"

#include <cpl_string.h>

/* GDAL measures the stretch again for itself where one axis has this many times the other's. */
static const double MOST_ANISOTROPY = 100;

/* The options of GDAL's warper that change its arithmetic. */
static bool options_need_gdal(CSLConstList options)
{
    static const char *const names[] = {"XSCALE", "YSCALE", "SRC_COORD_PRECISION", "SRC_ALPHA_MAX",
                                        "UNIFIED_SRC_NODATA"};
    for (size_t i = 0; i < TW_COUNT(names); i++)
        if (CSLFetchNameValue(options, names[i]))
            return true;
    return CSLFetchBoolean(options, "USE_GENERAL_CASE", FALSE);
}

/* NULL if there is none for the type. */
static tw_pixel_loop *choose_convolution(const tw_block *block)
{
    const GDALDataType type = block->tile->type;
    const GDALResampleAlg algorithm = block->resampler->algorithm;
    /* Ours have the flaws of these two stretched kernels in GDAL 3.6, which others need not. */
    if ((algorithm == GRA_Lanczos || algorithm == GRA_CubicSpline) &&
        fmax(block->stretch.x, block->stretch.y) > 1 &&
        GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 7, 0))
        return NULL;
    if (block->resampler->sampling == TW_SAMPLES_KERNEL &&
        block->stretch.x > MOST_ANISOTROPY * block->stretch.y)
        return NULL;
    const bool fits_float =
        type == GDT_Byte || type == GDT_UInt16 || type == GDT_Int16 || type == GDT_Float32;
    if (fits_float && algorithm != GRA_RMS)
        return tw_pixel_loops_select()->convolve_floats;
    const bool fits_double =
        fits_float || type == GDT_UInt32 || type == GDT_Int32 || type == GDT_Float64;
    return fits_double ? tw_pixel_loops_select()->convolve_doubles : NULL;
}

static tw_pixel_loop *choose_loop(const tw_block *block)
{
    if (block->resampler->sampling == TW_SAMPLES_POINT)
        return tw_pixel_loops_select()->nearest;
    return block->resampler->blends ? choose_convolution(block) : tw_rank;
}

tw_loop_result tw_resample_fast(const tw_block *block, tw_error *error)
{
    tw_pixel_loop *loop = choose_loop(block);
    if (!loop || options_need_gdal(block->options) ||
        tw_planes_size(&block->window->planes) > INT32_MAX / 2)
        return TW_LOOP_DECLINED;
    tw_validity *validity = &block->scratch->validity;
    if (!tw_pixel_loops_select()->find_validity(validity, block->window, block->input, error))
        return TW_LOOP_FAILED;
    if (validity->is_empty)
        return TW_LOOP_PAINTED;
    /* Only the resamplers that take an area ignore how opaque a pixel is. */
    if (validity->translucent && block->resampler->sampling != TW_SAMPLES_AREA)
        return TW_LOOP_DECLINED;
    return loop(block, error);
}
