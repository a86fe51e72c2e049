/* An array whose items never move, and the ids that name them. One thread appends while any thread looks up. */
#ifndef TUFF_BASE_POOL_H
#define TUFF_BASE_POOL_H

#include "base/memory.h"
#include "base/os.h"

/* An id is a stamp that is never reused, a kind, and an index into the pool of that kind. */
enum {
    ID_INDEX_BITS = 24,
    ID_KIND_BITS = 4,
    POOL_FIRST_BITS = 5,
    POOL_CHUNKS = ID_INDEX_BITS - POOL_FIRST_BITS + 1
};
#define POOL_LIMIT (1u << ID_INDEX_BITS)

typedef enum id_kind {
    ID_NONE,
    ID_IMAGE,
    ID_BUFFER,
    ID_QUERY,
    ID_ACCEL,
    ID_SAMPLER,
    ID_PROGRAM,       /* the handle that users hold */
    ID_PROGRAM_BUILD, /* what it stands for until the next reload */
    ID_SWAPCHAIN,
    ID_HEAP_SLOT,
    ID_HEAP_HOLD,
    ID_SEMAPHORE,
    ID_OBJECT_KINDS, /* the kinds above are the device's, and those below a graph's */
    ID_DECLARED_IMAGE = ID_OBJECT_KINDS,
    ID_DECLARED_BUFFER,
    ID_NUMBER,
} id_kind;

static inline uint64_t id_make(uint64_t stamp, id_kind kind, uint32_t index) {
    return (stamp << ID_KIND_BITS | (uint64_t)kind) << ID_INDEX_BITS | index;
}

/* All parts that have no bytes, or no mips or layers, have these ids. No object has, since no stamp is 0: so the quick
 * look-ups miss them, and need no test for them. */
#define EMPTY_BUFFER ((uint64_t)ID_BUFFER << ID_INDEX_BITS)
#define EMPTY_IMAGE ((uint64_t)ID_IMAGE << ID_INDEX_BITS)

static inline bool id_is_empty(uint64_t id) {
    return id == EMPTY_BUFFER || id == EMPTY_IMAGE;
}

static inline uint32_t id_index(uint64_t id) {
    return (uint32_t)id & (POOL_LIMIT - 1);
}

static inline id_kind id_kind_of(uint64_t id) {
    return (id_kind)(id >> ID_INDEX_BITS & ((1u << ID_KIND_BITS) - 1));
}

/* All zeros is an empty pool. Each chunk is twice as large as the one before, and starts out zeroed. */
typedef struct pool {
    atomic_word count;
    char *chunks[POOL_CHUNKS];
} pool;

/* `index` is below the count. */
static inline void *pool_at(const pool *pool, uint32_t index, size_t item_size) {
    uint32_t shifted = index + (1u << POOL_FIRST_BITS);
    uint32_t top = highest_bit(shifted);
    return pool->chunks[top - POOL_FIRST_BITS] + (shifted ^ (1u << top)) * item_size;
}

static inline uint32_t pool_count(const pool *pool) {
    return (uint32_t)atomic_get(&pool->count);
}

bool pool_add_chunk(pool *pool, const tuff_allocator *allocator, uint32_t chunk, size_t item_size);

/* Returns the item after the last, or null when there is no memory or the pool is at its limit. The caller fills it,
 * then counts it with pool_set_count(). */
static inline void *pool_next(pool *pool, const tuff_allocator *allocator, size_t item_size) {
    uint32_t index = pool_count(pool);
    uint32_t chunk = highest_bit(index + (1u << POOL_FIRST_BITS)) - POOL_FIRST_BITS;
    if (UNLIKELY(index >= POOL_LIMIT || !pool->chunks[chunk]) &&
        (index >= POOL_LIMIT || !pool_add_chunk(pool, allocator, chunk, item_size))) {
        return NULL;
    }
    return pool_at(pool, index, item_size);
}

static inline void pool_set_count(pool *pool, uint32_t count) {
    atomic_set(&pool->count, count);
}

void pool_release(pool *pool, const tuff_allocator *allocator);

#endif
