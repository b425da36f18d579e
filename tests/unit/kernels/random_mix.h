/* Mixes of random parents, weights and aspects. */
#ifndef TESTS_RANDOM_MIX_H
#define TESTS_RANDOM_MIX_H

enum {
    LAST_COMMON_SEED = 1000000 /* later seeds pair the projections that are seldom used */
};

/* The same mix for the same seed. Free with CPLFree. */
char *random_mix(unsigned seed);

#endif
