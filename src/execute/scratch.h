/* Images and buffers that one transfer fills and empties again within its own commands. The planner never sees them.
 *
 * Each translator has a pool of its own, and each item serves one queue. So all the uses of an item are in the order of
 * that queue's submits, and a barrier before each use is all that it needs. */
#ifndef TUFF_EXECUTE_SCRATCH_H
#define TUFF_EXECUTE_SCRATCH_H

#include "device/resources/image_spec.h"
#include "execute/set_cache.h"

/* Has no padding. A buffer has only `bytes`, and an image only `shape`. */
typedef struct scratch_key {
    image_shape shape;
    uint64_t bytes;
    uint32_t queue;
    uint32_t destination; /* keeps apart the two that one blit or resolve may need */
} scratch_key;

typedef struct scratch_item {
    scratch_key key;
    resource *memory;
    uint64_t frame, serial; /* of the latest submission that used it */
} scratch_item;

typedef struct scratch_pool {
    ARRAY(scratch_item) items;
} scratch_pool;

/* Gives an image or a buffer that can be copied to and from, and stays the pool's. */
tuff_result scratch_take(scratch_pool *pool, tuff_device *device, const scratch_key *key, const set_clock *now,
                         value **scratch, tuff_error *error);

/* Lets go of what has long gone unused. */
void scratch_trim(scratch_pool *pool, tuff_device *device, const set_clock *now);
void scratch_release(scratch_pool *pool, tuff_device *device);

#endif
