/* Tinting countries so that neighbours differ. */
#ifndef TW_SHEET_TINTS_H
#define TW_SHEET_TINTS_H

#include "sheet/ground.h"

/* Sets the tint of every region of the layer. Those that are near on the ground are neighbours. */
void tw_tint_regions(tw_ground *ground, tw_layer *layer);

#endif
