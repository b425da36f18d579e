/* Lends objects that only one thread may use at a time, so that their owner can be shared. */
#ifndef TW_BASE_POOL_H
#define TW_BASE_POOL_H

typedef struct tw_pool tw_pool;

/* `create` runs, on one thread at a time, whenever every object is on loan. It may return NULL. */
tw_pool *tw_pool_create(void *(*create)(const void *recipe), void (*destroy)(void *object),
                        const void *recipe);
void tw_pool_destroy(tw_pool *pool);

void *tw_pool_borrow(tw_pool *pool);
void tw_pool_return(tw_pool *pool, void *object);

#endif
