/* What the rest of the library may ask about a projection. */
#include <string.h>

#include "projection/domain/jacobian.h"
#include "projection/internal.h"

double tw_projection_radius(const tw_projection *projection)
{
    return projection->radius;
}

double tw_projection_enlarged_radius(const tw_projection *projection)
{
    const tw_point factor = projection->similarity.factor;
    return fmax(projection->radius, projection->kernel.scale * hypot(factor.x, factor.y));
}

double tw_projection_radius_metres(const tw_projection *projection)
{
    return projection->radius_metres;
}

double tw_projection_eccentricity(const tw_projection *projection)
{
    return projection->eccentricity;
}

double tw_projection_period(const tw_projection *projection)
{
    return projection->period;
}

bool tw_projection_is_geographic(const tw_projection *projection)
{
    return projection->geographic;
}

bool tw_is_plain_geographic(const tw_projection *projection)
{
    return projection->plain_geographic;
}

tw_coordinate_rules tw_projection_rules(const tw_projection *projection)
{
    return (tw_coordinate_rules){projection->epoch, projection->operation, projection->heights};
}

void tw_projection_set_rules(tw_projection *projection, tw_coordinate_rules rules)
{
    char *operation = rules.operation ? CPLStrdup(rules.operation) : NULL;
    CPLFree(projection->operation);
    projection->operation = operation;
    projection->epoch = rules.epoch;
    projection->heights = rules.heights;
    if (projection->crs_copies)
        tw_crs_copies_set_epoch(projection->crs_copies, rules.epoch);
}

bool tw_projection_is_unbounded(const tw_projection *projection)
{
    return projection->unbounded;
}

const tw_domain *tw_projection_domain(const tw_projection *projection)
{
    return &projection->domain;
}

const tw_triangle *tw_projection_triangle(const tw_projection *projection)
{
    return projection->triangle;
}

OGRSpatialReferenceH tw_projection_crs(const tw_projection *projection)
{
    return projection->crs_copies ? tw_crs_copies_get(projection->crs_copies) : projection->crs;
}

bool tw_projection_crs_is_exact(const tw_projection *projection)
{
    return projection->crs_is_exact;
}

const char *tw_projection_equivalent(const tw_projection *projection)
{
    return projection->equivalent;
}

const char *tw_projection_steps(const tw_projection *projection)
{
    return projection->steps;
}

tw_projection_options tw_projection_options_of(const tw_projection *projection)
{
    return projection->options;
}

const tw_mobius *tw_projection_mobius(const tw_projection *projection)
{
    return projection->has_mobius ? &projection->mobius : NULL;
}

double tw_projection_handedness(const tw_projection *projection)
{
    return tw_handedness(&projection->kernel, &projection->domain);
}

bool tw_projection_is(const tw_projection *projection, const char *method)
{
    const char *prefix = "+proj=";
    if (!STARTS_WITH(projection->definition, prefix))
        return false;
    const char *name = projection->definition + strlen(prefix);
    return strcspn(name, " ") == strlen(method) && STARTS_WITH(name, method);
}
