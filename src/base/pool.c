#include "base/pool.h"

#include <pthread.h>

#include "base/array.h"

struct tw_pool {
    void *(*create)(const void *recipe);
    void (*destroy)(void *object);
    const void *recipe;
    pthread_mutex_t lock;
    void **idle;
    size_t idle_count, created;
};

tw_pool *tw_pool_create(void *(*create)(const void *recipe), void (*destroy)(void *object),
                        const void *recipe)
{
    tw_pool *pool = CPLMalloc(sizeof *pool);
    *pool = (tw_pool){.create = create, .destroy = destroy, .recipe = recipe};
    pthread_mutex_init(&pool->lock, NULL);
    return pool;
}

void tw_pool_destroy(tw_pool *pool)
{
    if (!pool)
        return;
    for (size_t i = 0; i < pool->idle_count; i++)
        pool->destroy(pool->idle[i]);
    pthread_mutex_destroy(&pool->lock);
    CPLFree(pool->idle);
    CPLFree(pool);
}

void *tw_pool_borrow(tw_pool *pool)
{
    void *object = NULL;
    pthread_mutex_lock(&pool->lock);
    if (pool->idle_count > 0) {
        object = pool->idle[--pool->idle_count];
    } else {
        object = pool->create(pool->recipe);
        if (object)
            pool->idle = tw_grow(pool->idle, pool->created++, sizeof *pool->idle);
    }
    pthread_mutex_unlock(&pool->lock);
    return object;
}

void tw_pool_return(tw_pool *pool, void *object)
{
    if (!object)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->idle[pool->idle_count++] = object;
    pthread_mutex_unlock(&pool->lock);
}
