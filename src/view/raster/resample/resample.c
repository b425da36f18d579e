#include "view/raster/resample/resample.h"

#include <cpl_string.h>

#include "base/strings.h"

static const tw_resampler resamplers[] = {
    {"near", GRA_NearestNeighbour, TW_SAMPLES_POINT, 0, false},
    {"nearest", GRA_NearestNeighbour, TW_SAMPLES_POINT, 0, false},
    {"bilinear", GRA_Bilinear, TW_SAMPLES_KERNEL, 1, true},
    {"cubic", GRA_Cubic, TW_SAMPLES_KERNEL, 2, true},
    {"cubicspline", GRA_CubicSpline, TW_SAMPLES_KERNEL, 2, true},
    {"lanczos", GRA_Lanczos, TW_SAMPLES_KERNEL, 3, true},
    {"average", GRA_Average, TW_SAMPLES_AREA, 0, true},
    {"rms", GRA_RMS, TW_SAMPLES_AREA, 0, true},
    {"mode", GRA_Mode, TW_SAMPLES_AREA, 0, false},
    {"max", GRA_Max, TW_SAMPLES_AREA, 0, false},
    {"min", GRA_Min, TW_SAMPLES_AREA, 0, false},
    {"med", GRA_Med, TW_SAMPLES_AREA, 0, false},
    {"q1", GRA_Q1, TW_SAMPLES_AREA, 0, false},
    {"q3", GRA_Q3, TW_SAMPLES_AREA, 0, false},
    {"sum", GRA_Sum, TW_SAMPLES_AREA, 0, true},
};

const tw_resampler *tw_resampler_find(const char *name, tw_error *error)
{
    tw_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < TW_COUNT(resamplers); i++) {
        if (EQUAL(name, resamplers[i].name))
            return &resamplers[i];
        tw_suggestion_offer(&suggestion, resamplers[i].name);
    }
    tw_error_set(error, TW_ERROR_ARGUMENT, "unknown resampler '%s' for -r; did you mean '%s'?",
                 name, suggestion.nearest);
    return NULL;
}

void tw_block_scratch_free(tw_block_scratch *scratch)
{
    tw_buffer_free(&scratch->validity.storage);
    tw_buffer_free(&scratch->reals);
    tw_buffer_free(&scratch->weights);
    tw_buffer_free(&scratch->spare_weights);
}
