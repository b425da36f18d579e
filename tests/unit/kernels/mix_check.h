/* What must hold for any mix. */
#ifndef TESTS_MIX_CHECK_H
#define TESTS_MIX_CHECK_H

#include <stdbool.h>

typedef struct {
    bool refused, cut_back;
    double share;      /* of the globe that it shows */
    double seconds[2]; /* of CPU time, for the ocean to go out and to come back */
    char fault[400];   /* the first check that failed, or why it was refused; else empty */
} mix_report;

/* Checks that places come back within 1 cm, and that the 1:110m ocean, taken to the map and back
 * within `tolerance` metres, is valid and holds the same places. */
mix_report check_mix(const char *definition, double tolerance);

#endif
