/* A projection whose family is setting its domain. */
#ifndef TW_PROJECTION_DOMAIN_MEMBER_H
#define TW_PROJECTION_DOMAIN_MEMBER_H

#include "projection/domain/classic_map.h"

/* In degrees from its central line: where Mercator's map is as tall as it is wide. */
#define TW_MERCATOR_REACH 85.0511287798066

typedef struct {
    const tw_classic_map *map;
    const tw_kernel *kernel;
    tw_point centre; /* as its parameters state it */
    bool is_turned;  /* it runs inside ob_tran */
    tw_domain *domain;
    char **warning;
    tw_error *error;
} tw_member;

static inline double tw_member_e2(const tw_member *self)
{
    return self->map->eccentricity * self->map->eccentricity;
}

/* Sets the domain by trying `kernel`. `limit` is as for tw_probe_domain, but may be NULL. */
bool tw_member_probe(const tw_member *self, const tw_kernel *kernel, bool centre_is_sure,
                     char **limit);

#endif
