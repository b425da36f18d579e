/* Checks random mixes, and times them. Usage: mix_sweep FIRST_SEED COUNT, or mix_sweep DEFINITION.
 * Prints a line for each, and then the counts. The exit status is 1 if any failed. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cpl_conv.h>

#include "mix_check.h"

/* The warper's default tolerance, and one that takes a fraction of the time. The first is used for
 * one seed in FINE_EVERY. */
static const double FINE_METRES = 10;
static const double COARSE_METRES = 300;

enum {
    FINE_EVERY = 4
};

/* For the ocean, each way. */
static const double MOST_SECONDS = 2;

typedef struct {
    int whole, cut_back, refused, failed, slow;
    double longest;
} counts;

static void run(const char *name, const char *definition, double tolerance, counts *total)
{
    const mix_report report = check_mix(definition, tolerance);
    const double seconds = fmax(report.seconds[0], report.seconds[1]);
    const char *verdict = report.cut_back ? "cut" : "whole";
    int *count = report.cut_back ? &total->cut_back : &total->whole;
    /* The one reason that a random mix may have: its parents do not show the same place. */
    if (report.refused && strstr(report.fault, "outside the other's domain")) {
        verdict = "refused";
        count = &total->refused;
    } else if (*report.fault) {
        verdict = "FAILED";
        count = &total->failed;
    } else if (seconds > MOST_SECONDS) {
        verdict = "SLOW";
        count = &total->slow;
    }
    ++*count;
    total->longest = fmax(total->longest, seconds);
    printf("%s %s %.0f%% %.2f s %.2f s '%s' %s\n", name, verdict, 100 * report.share,
           report.seconds[0], report.seconds[1], definition, report.fault);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3) {
        fputs("usage: mix_sweep FIRST_SEED COUNT | mix_sweep DEFINITION\n", stderr);
        return 2;
    }
    counts total = {0};
    if (argc == 2)
        run("-", argv[1], FINE_METRES, &total);
    for (unsigned i = 0; argc == 3 && i < strtoul(argv[2], NULL, 10); i++) {
        const unsigned seed = (unsigned)strtoul(argv[1], NULL, 10) + i;
        char name[16];
        snprintf(name, sizeof name, "%u", seed);
        char *definition = random_mix(seed);
        run(name, definition, seed % FINE_EVERY ? COARSE_METRES : FINE_METRES, &total);
        CPLFree(definition);
    }
    printf(
        "mixes: %d whole, %d cut back, %d refused, %d failed, %d slow; the longest took %.2f s\n",
        total.whole, total.cut_back, total.refused, total.failed, total.slow, total.longest);
    return total.failed + total.slow > 0;
}
