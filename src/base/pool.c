#include "base/pool.h"

bool pool_add_chunk(pool *pool, const tuff_allocator *allocator, uint32_t chunk, size_t item_size) {
    pool->chunks[chunk] = memory_allocate_zeroed(allocator, item_size << (chunk + POOL_FIRST_BITS));
    return pool->chunks[chunk] != NULL;
}

void pool_release(pool *pool, const tuff_allocator *allocator) {
    for (uint32_t i = 0; i < POOL_CHUNKS; i++) {
        memory_release(allocator, pool->chunks[i]);
    }
    memset(pool, 0, sizeof *pool);
}
