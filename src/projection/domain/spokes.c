#include "projection/domain/spokes.h"

#include <assert.h>

enum {
    HALVINGS = 48 /* leaves about 0.1 µm on the Earth */
};

void tw_domain_reaches(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                       const double *turn, double *reach)
{
    assert(count <= TW_CHUNK);
    double lon[TW_CHUNK] = {0}, lat[TW_CHUNK] = {0};
    for (size_t i = 0; i < count; i++)
        reach[i] = 0;
    size_t finished = 0;
    for (int halving = 0; halving < HALVINGS && finished < count; halving++) {
        const double step = ldexp(1, -halving);
        for (size_t i = 0; i < count; i++)
            tw_domain_spoke(domain, turn[i], fmin(reach[i] + step, 1), &lon[i], &lat[i]);
        tw_domain_filter(domain, count, lon, lat);
        kernel->forward(kernel->state, count, lon, lat);
        finished = 0;
        for (size_t i = 0; i < count; i++) {
            reach[i] = isnan(lon[i]) ? reach[i] : fmin(reach[i] + step, 1);
            finished += reach[i] == 1;
        }
    }
}
