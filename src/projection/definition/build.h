/* Making a projection from its parameters. A new kernel needs a builder and a row in build.c. */
#ifndef TW_PROJECTION_DEFINITION_BUILD_H
#define TW_PROJECTION_DEFINITION_BUILD_H

#include "projection/definition/params.h"
#include "projection/internal.h"

typedef struct {
    tw_params *params;
    tw_projection_options options;
    int depth;          /* how many mixes this is a parent of */
    tw_text *canonical; /* the builder appends its own parameters, spelled out */
    bool omit_radius;   /* the builder has written an ellipsoid, which +R would override */
    /* tw_projection_build, for a mix to make its parents with */
    tw_projection *(*build_parent)(tw_params *params, tw_projection_options options, int depth,
                                   tw_error *error);
} tw_build;

/* Sets the kernel, for the unit sphere, and the domain. `placement` has been read. */
typedef bool tw_builder(tw_projection *projection, tw_build *build, tw_error *error);

typedef struct {
    const char *name;
    const char *summary;
    tw_builder *build;
} tw_kernel_entry;

/* Ends with a NULL name. */
extern const tw_kernel_entry tw_kernel_table[];

/* NULL for a name that is not one of triwarp's own. */
const tw_kernel_entry *tw_kernel_find(const char *name);

tw_builder tw_build_mattri, tw_build_chamb, tw_build_apian2, tw_build_mix;
tw_builder tw_build_optimal, tw_build_conformal, tw_build_spilhaus;

/* Builds one of ours, or a parent of a mix: everything but the Möbius step, the radius and the
 * solver. The caller checks for parameters that were not used. */
tw_projection *tw_projection_build(tw_params *params, tw_projection_options options, int depth,
                                   tw_error *error);

#endif
