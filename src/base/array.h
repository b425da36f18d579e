/* Small arrays. Those whose size a source decides are allocated so that they can fail. */
#ifndef TW_BASE_ARRAY_H
#define TW_BASE_ARRAY_H

#include <stddef.h>

#include <cpl_conv.h>

/* Returns `items` with room for item number `count`. Capacity is the next power of two, so the
 * array needs no field for it. */
static inline void *tw_grow(void *items, size_t count, size_t item_size)
{
    if (count & (count - 1))
        return items;
    return CPLRealloc(items, (count ? 2 * count : 1) * item_size);
}

static inline size_t tw_min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* For qsort. */
static inline int tw_order(double a, double b)
{
    return (a > b) - (a < b);
}

static inline int tw_compare_doubles(const void *a, const void *b)
{
    return tw_order(*(const double *)a, *(const double *)b);
}

#endif
