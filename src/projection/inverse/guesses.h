/* Starting places for a numerical inverse, filed by where they are on the map. */
#ifndef TW_PROJECTION_INVERSE_GUESSES_H
#define TW_PROJECTION_INVERSE_GUESSES_H

#include "projection/projection.h"

typedef struct tw_seeds tw_seeds;

enum {
    TW_MOST_SEEDS = 5
};

tw_seeds *tw_seeds_create(const tw_projection *projection);
void tw_seeds_destroy(tw_seeds *seeds);

/* Places whose images under the kernel are near `goal`, best first. None if it is far off the
 * map. Several, because the nearest may be across a tear. */
size_t tw_seeds_near(const tw_seeds *seeds, tw_point goal, tw_point places[TW_MOST_SEEDS]);

#endif
