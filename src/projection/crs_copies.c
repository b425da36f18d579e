#include "projection/crs_copies.h"

#include <pthread.h>
#include <stdatomic.h>

#include "base/array.h"

typedef struct {
    size_t thread;
    OGRSpatialReferenceH crs;
} copy;

struct tw_crs_copies {
    pthread_mutex_t lock;
    OGRSpatialReferenceH original; /* only ever cloned, under the lock */
    copy *items;
    size_t count;
};

/* Unlike a pthread_t, this is never used again. A copy refers to its thread's PROJ context, which
 * ends with the thread. */
static size_t thread_number(void)
{
    static atomic_size_t last;
    static _Thread_local size_t own;
    if (own == 0)
        own = atomic_fetch_add(&last, 1) + 1;
    return own;
}

tw_crs_copies *tw_crs_copies_create(OGRSpatialReferenceH crs)
{
    tw_crs_copies *copies = CPLCalloc(1, sizeof *copies);
    pthread_mutex_init(&copies->lock, NULL);
    copies->original = crs;
    return copies;
}

void tw_crs_copies_destroy(tw_crs_copies *copies)
{
    if (!copies)
        return;
    for (size_t i = 0; i < copies->count; i++)
        OSRRelease(copies->items[i].crs);
    pthread_mutex_destroy(&copies->lock);
    CPLFree(copies->items);
    CPLFree(copies);
}

OGRSpatialReferenceH tw_crs_copies_get(tw_crs_copies *copies)
{
    const size_t thread = thread_number();
    pthread_mutex_lock(&copies->lock);
    size_t index = 0;
    while (index < copies->count && copies->items[index].thread != thread)
        index++;
    if (index == copies->count) {
        copies->items = tw_grow(copies->items, copies->count, sizeof *copies->items);
        copies->items[copies->count++] = (copy){thread, OSRClone(copies->original)};
    }
    OGRSpatialReferenceH crs = copies->items[index].crs;
    pthread_mutex_unlock(&copies->lock);
    return crs;
}

void tw_crs_copies_set_epoch(tw_crs_copies *copies, double epoch)
{
    OSRSetCoordinateEpoch(copies->original, epoch);
    for (size_t i = 0; i < copies->count; i++)
        OSRSetCoordinateEpoch(copies->items[i].crs, epoch);
}
