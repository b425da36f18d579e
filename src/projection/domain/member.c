#include "projection/domain/member.h"

#include <cpl_conv.h>

#include "projection/domain/probe.h"

bool tw_member_probe(const tw_member *self, const tw_kernel *kernel, bool centre_is_sure,
                     char **limit)
{
    const tw_classic_map *map = self->map;
    tw_probe_hints hints = {
        .name = tw_classic_name(map),
        .centre = self->centre,
        .origin = {tw_classic_value(map, "x_0", 0), tw_classic_value(map, "y_0", 0)},
        .centre_is_sure = centre_is_sure};
    /* A conic is at home between its standard parallels. */
    const double between =
        (tw_classic_value(map, "lat_1", NAN) + tw_classic_value(map, "lat_2", NAN)) / 2;
    if (hints.centre.y == 0 && !isnan(between) && !tw_params_peek(map->params, "lon_2")) {
        hints.centre.y = between;
        hints.centre_is_sure = true;
    }
    char *sentence = NULL;
    const bool ok = tw_probe_domain(kernel, &hints, self->domain, &sentence, self->error);
    if (limit)
        *limit = sentence;
    else
        CPLFree(sentence);
    return ok;
}
