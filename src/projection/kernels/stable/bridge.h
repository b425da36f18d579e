/* Closing the small steps in a map that is pieced together along parallels, as PROJ's robin is
 * from a table. At a step of a metre, places a metre apart could share an image. */
#ifndef TW_PROJECTION_KERNELS_STABLE_BRIDGE_H
#define TW_PROJECTION_KERNELS_STABLE_BRIDGE_H

#include "projection/kernels/kernel.h"

/* If PROJ's projection of that name has steps, this replaces its kernel by one with no inverse that
 * is continuous. It differs only within about 100 m of them, and not on them. */
void tw_bridge_steps(tw_kernel *kernel, const char *name);

#endif
