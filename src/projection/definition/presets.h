/* Named control triangles, mixes and optimal maps. */
#ifndef TW_PROJECTION_DEFINITION_PRESETS_H
#define TW_PROJECTION_DEFINITION_PRESETS_H

#include "base/status.h"

typedef struct {
    const char *name;
    const char *params;
} tw_preset;

/* Each ends with a NULL name. */
extern const tw_preset tw_triangle_presets[], tw_mix_presets[], tw_optimal_presets[];

const tw_preset *tw_preset_find(const tw_preset *presets, const char *name, tw_error *error);

#endif
