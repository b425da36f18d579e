/* Starting places for a numerical inverse, filed by where they are on the map. */
#ifndef TW_PROJECTION_INVERSE_GUESSES_H
#define TW_PROJECTION_INVERSE_GUESSES_H

#include "projection/internal.h"

typedef struct tw_guesses tw_guesses;

enum {
    TW_MOST_GUESSES = 5
};

tw_guesses *tw_guesses_create(const tw_projection *projection);
void tw_guesses_destroy(tw_guesses *guesses);

/* Places whose images under the kernel are near `goal`, best first. None if it is far off the
 * map. Several, because the nearest may be across a tear. */
size_t tw_guesses_near(const tw_guesses *guesses, tw_point goal, tw_point places[TW_MOST_GUESSES]);

#endif
