/* Times the trimetric kernels against PROJ's chamb, in CPU time on one thread. Prints
 * "name nanoseconds". TRIWARP_SIMD chooses the instruction set. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <proj.h>

#include <triwarp/triwarp.h>

enum {
    POINTS = 200 * 1000,
    ROUNDS = 9,
    CASES = 5
};

typedef struct {
    double x[POINTS], y[POINTS];
} points;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Evenly over the whole globe, so that the overlap region gets its share. */
static void scatter(points *places)
{
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 0; i < POINTS; i++) {
        places->x[i] = 360 * erand48(seed) - 180;
        places->y[i] = proj_todeg(asin(2 * erand48(seed) - 1));
    }
}

/* Every one is on the map, so none is turned away early. */
static void find_images(const tw_projection *projection, const points *places, points *images)
{
    *images = *places;
    tw_forward(projection, POINTS, images->x, images->y);
    size_t kept = 0;
    for (size_t i = 0; i < POINTS; i++)
        if (!isnan(images->x[i])) {
            images->x[kept] = images->x[i];
            images->y[kept++] = images->y[i];
        }
    memcpy(images->x + kept, images->x, (POINTS - kept) * sizeof(double));
    memcpy(images->y + kept, images->y, (POINTS - kept) * sizeof(double));
}

int main(void)
{
    static const char *const names[CASES] = {"proj", "mattri_forward", "chamb_forward",
                                             "mattri_inverse", "chamb_inverse"};
    static points inputs[CASES], work;
    tw_projection *const ours[2] = {tw_projection_create("mattri:south-america", NULL),
                                    tw_projection_create("chamb:south-america", NULL)};
    PJ *peer = proj_create(
        NULL,
        "+proj=chamb +R=6371000 +lon_1=-80 +lat_1=9 +lon_2=-35 +lat_2=-6 +lon_3=-71 +lat_3=-53");
    if (!ours[0] || !ours[1] || !peer)
        return EXIT_FAILURE;
    scatter(&inputs[1]);
    inputs[2] = inputs[1];
    for (size_t i = 0; i < POINTS; i++) {
        inputs[0].x[i] = proj_torad(inputs[1].x[i]);
        inputs[0].y[i] = proj_torad(inputs[1].y[i]);
    }
    find_images(ours[0], &inputs[1], &inputs[3]);
    find_images(ours[1], &inputs[1], &inputs[4]);

    double seconds[CASES][ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t k = 0; k < CASES; k++) {
            work = inputs[k];
            const double start = now();
            if (k == 0)
                proj_trans_generic(peer, PJ_FWD, work.x, sizeof(double), POINTS, work.y,
                                   sizeof(double), POINTS, NULL, 0, 0, NULL, 0, 0);
            else
                (k < 3 ? tw_forward : tw_inverse)(ours[(k - 1) % 2], POINTS, work.x, work.y);
            seconds[k][round] = now() - start;
        }
    for (size_t k = 0; k < CASES; k++) {
        qsort(seconds[k], ROUNDS, sizeof(double), by_value);
        printf("%s %.1f\n", names[k], 1e9 * seconds[k][ROUNDS / 2] / POINTS);
    }
    proj_destroy(peer);
    tw_projection_destroy(ours[0]);
    tw_projection_destroy(ours[1]);
    return EXIT_SUCCESS;
}
