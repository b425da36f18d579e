/* Finding by trial the domain of a projection that is in no known family. */
#ifndef TW_PROJECTION_DOMAIN_PROBE_H
#define TW_PROJECTION_DOMAIN_PROBE_H

#include "base/status.h"
#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* What a projection's parameters say. */
typedef struct {
    const char *name;
    tw_point centre; /* longitude and latitude */
    tw_point origin; /* the false origin, in the kernel's units */
    bool centre_is_sure;
} tw_probe_hints;

/* Sets the domain to the whole globe, cut along the map's tears, if the kernel is one-to-one there.
 * If not, it is the largest cap or box round the centre in which the kernel is, and `*limit` is a
 * new sentence that says so. Otherwise that is NULL. */
bool tw_probe_domain(const tw_kernel *kernel, const tw_probe_hints *hints, tw_domain *domain,
                     char **limit, tw_error *error);

#endif
