/* Finding by trial a safe domain for a projection that is in no known family. */
#ifndef TW_PROJECTION_DOMAIN_PROBE_H
#define TW_PROJECTION_DOMAIN_PROBE_H

#include "projection/internal.h"

/* Sets the domain to the world cut opposite `lon_0` if the kernel is smooth and one-to-one there,
 * and otherwise to the widest cap round the centre in which it is. */
bool tw_probe_domain(tw_projection *projection, const char *name, double lon_0, double lat_0,
                     tw_error *error);

#endif
