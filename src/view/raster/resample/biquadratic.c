#include <assert.h>

#include "view/raster/resample/biquadratic.h"

#include "view/raster/resample/loops.h"
#include "view/raster/resample/pixel_lanes.h"

enum {
    DOUBLE_LANES = VECTOR_BYTES / sizeof(double)
};

typedef double doubles __attribute__((vector_size(VECTOR_BYTES)));

PIXEL_INLINE void fill_vector(tw_parabola row, const double *across, double *out)
{
    doubles t;
    memcpy(&t, across, sizeof t);
    const doubles values = row.middle + t * (row.slope + t * row.bend);
    memcpy(out, &values, sizeof values);
}

void TW_ON_PATH(tw_biquadratic_fill)(const tw_biquadratic *surface, int width, int height,
                                     size_t stride, double *out)
{
    const tw_biquadratic held = *surface;
    const tw_point step = {2.0 / (width - 1), 2.0 / (height - 1)};
    double across[TW_TILE + 2];
    assert(width >= 2 && height >= 2 && (size_t)width <= TW_COUNT(across));
    for (int i = 0; i < width; i++)
        across[i] = i * step.x - 1;
    for (int j = 0; j < height; j++, out += stride) {
        const tw_parabola row = tw_biquadratic_row(&held, j * step.y - 1);
        if (width < DOUBLE_LANES) {
            for (int i = 0; i < width; i++)
                out[i] = tw_parabola_at(row, across[i]);
            continue;
        }
        /* The last vector overlaps the one before, and ends with the row. */
        const int last = width - DOUBLE_LANES;
        for (int i = 0; i < last; i += DOUBLE_LANES)
            fill_vector(row, across + i, out + i);
        fill_vector(row, across + last, out + last);
    }
}
