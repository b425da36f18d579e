/* The image of a domain's edges, and where that crosses itself. A map that does not fold overlaps
 * only if it does, or if one piece lies wholly on another. */
#ifndef TW_PROJECTION_INVERSE_OUTLINE_H
#define TW_PROJECTION_INVERSE_OUTLINE_H

#include "projection/domain/joins.h"

/* A chord ends at each sample that `follows`. */
typedef struct {
    const tw_kernel *kernel;
    const tw_domain *domain;
    tw_rim_samples samples;
    tw_point *images; /* one for each */
} tw_outline;

/* Runs `inset` radians inside every rim, and beside each join that may tear. */
tw_outline tw_outline_trace(const tw_kernel *kernel, const tw_domain *domain, const tw_joins *joins,
                            double inset);
void tw_outline_free(tw_outline *outline);

/* For the places where the outline meets itself. */
typedef struct {
    /* Gets samples that close in on a crossing, along both edges and from both sides, until it
     * returns true. The `opposite` of each is the crossing's place on the other edge. */
    bool (*crossing)(const void *context, tw_rim_sample sample);

    /* In a symmetric map one side of a tear may run along a line and back. The two stretches only
     * touch, but the places on the tear itself share their images. This gets two such. */
    void (*touch)(const void *context, tw_point first, tw_point second);
    const void *context;
} tw_outline_visitor;

void tw_outline_visit_contacts(const tw_outline *outline, const tw_outline_visitor *visitor);

#endif
