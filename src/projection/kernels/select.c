/* Choosing an instruction set at run time. */
#include "projection/kernels/simd.h"

#include <stdlib.h>

#include <cpl_string.h>

const tw_simd *tw_simd_select(tw_error *error)
{
    const tw_simd *usable[3] = {&tw_simd_baseline};
    size_t count = 1;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        usable[count++] = &tw_simd_avx2;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        usable[count++] = &tw_simd_avx512;
#endif
    const char *forced = getenv("TRIWARP_SIMD");
    if (!forced || !*forced)
        return usable[count - 1];

    char names[64] = "";
    for (size_t i = 0; i < count; i++) {
        if (EQUAL(forced, usable[i]->name))
            return usable[i];
        CPLStrlcat(names, " ", sizeof names);
        CPLStrlcat(names, usable[i]->name, sizeof names);
    }
    tw_error_set(error, TW_ERROR_ARGUMENT, "TRIWARP_SIMD is '%s', but this machine runs only:%s",
                 forced, names);
    return NULL;
}
