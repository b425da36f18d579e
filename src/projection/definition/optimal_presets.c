#include "projection/definition/presets.h"

#include <stddef.h>

const tw_preset tw_optimal_presets[] = {
    {NULL, NULL},
};
