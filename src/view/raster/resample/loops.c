#include "view/raster/resample/loops.h"

#include <string.h>

#define LOOPS(path)                                                                    \
    {                                                                                  \
#path, tw_biquadratic_fill_##path, tw_validity_find_##path, tw_nearest_##path, \
            tw_convolve_floats_##path, tw_convolve_doubles_##path                      \
    }

static const tw_pixel_loops all_loops[] = {
    LOOPS(baseline),
#ifdef __x86_64__
    LOOPS(avx2),
    LOOPS(avx512),
#endif
};

const tw_pixel_loops *tw_pixel_loops_select(void)
{
    const tw_simd *simd = tw_simd_select(NULL);
    for (size_t i = 0; simd && i < TW_COUNT(all_loops); i++)
        if (strcmp(simd->name, all_loops[i].name) == 0)
            return &all_loops[i];
    return all_loops;
}
