/* Checks random mixes, and times them. Usage: mix_sweep FIRST_SEED COUNT, or mix_sweep DEFINITION.
 * Prints a line for each, and then the counts. The exit status is 1 if any failed. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cpl_conv.h>

#include "mix_check.h"
#include "random_mix.h"

/* The warper's default tolerance. */
static const double TOLERANCE_METRES = 10;

/* Of CPU time: for the ocean, each way; and for all of a case, before it is taken to hang. */
static const double MOST_SECONDS = 2;
static const rlim_t HANG_SECONDS = 12;

typedef struct {
    int whole, cut_back, refused, failed, slow;
    double longest;
} counts;

/* In a process of its own, so that a crash or a hang fails one case and not the sweep. */
static mix_report check_apart(const char *definition)
{
    mix_report report = {.fault = "it crashed or hung"};
    int ends[2];
    if (pipe(ends) != 0)
        return report;
    const pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CPU, &(struct rlimit){HANG_SECONDS, HANG_SECONDS});
        report = check_mix(definition, TOLERANCE_METRES);
        exit(write(ends[1], &report, sizeof report) != sizeof report);
    }
    close(ends[1]);
    mix_report sent;
    if (read(ends[0], &sent, sizeof sent) == sizeof sent)
        report = sent;
    close(ends[0]);
    waitpid(child, NULL, 0);
    return report;
}

static void run(const char *name, const char *definition, counts *total)
{
    const mix_report report = check_apart(definition);
    const double seconds = fmax(report.seconds[0], report.seconds[1]);
    const char *verdict = report.cut_back ? "cut" : "whole";
    int *count = report.cut_back ? &total->cut_back : &total->whole;
    /* The reasons that a random mix may have: its parents show no common centre, or one fails. */
    if (report.refused && (strstr(report.fault, "outside the other's domain") ||
                           strstr(report.fault, "numbers of no meaning"))) {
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
        run("-", argv[1], &total);
    for (unsigned i = 0; argc == 3 && i < strtoul(argv[2], NULL, 10); i++) {
        const unsigned seed = (unsigned)strtoul(argv[1], NULL, 10) + i;
        char name[16];
        snprintf(name, sizeof name, "%u", seed);
        char *definition = random_mix(seed);
        run(name, definition, &total);
        CPLFree(definition);
    }
    printf(
        "mixes: %d whole, %d cut back, %d refused, %d failed, %d slow; the longest took %.2f s\n",
        total.whole, total.cut_back, total.refused, total.failed, total.slow, total.longest);
    return total.failed + total.slow > 0;
}
