/* The formulas of one projection, without its domain or its placement on the page. */
#ifndef TW_PROJECTION_KERNELS_KERNEL_H
#define TW_PROJECTION_KERNELS_KERNEL_H

#include <stddef.h>

/* The most points that a kernel gets in one call, so that scratch arrays fit on the stack. */
enum {
    TW_CHUNK = 256
};

/* Works in place. NaN goes in and comes out for points with no answer. */
typedef void tw_kernel_loop(const void *state, size_t count, double *x, double *y);

typedef enum {
    TW_INVERSE_ROUGH,   /* its answers must be checked against the forward map */
    TW_INVERSE_PARTIAL, /* its answers are right, but it may have none for a point on the map */
    TW_INVERSE_COMPLETE
} tw_inverse_quality;

typedef struct {
    void *state;
    void (*destroy)(void *state);
    tw_kernel_loop *forward; /* from degrees; longitudes are within the domain's chart */
    tw_kernel_loop *inverse; /* may be NULL */
    tw_inverse_quality quality;
    double scale; /* the radius of the globe in the units of the result */
} tw_kernel;

#endif
