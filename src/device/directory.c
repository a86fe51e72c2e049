#include "device/directory.h"

#include "device/device.h"

/* The memory of a directory. Other threads may still use an older one, so all last as long as the device. */
struct directory_block {
    struct directory_block *older;
    directory directory;
    object *slots[];
};

/* It has no reference and no id, so nothing ever writes to it. */
static const object no_object;

directory directory_empty(void) {
    static object *const only_slot[1] = {(object *)&no_object};
    return (directory){.slots = only_slot};
}

/* The caller has the device's lock. It lists all of the latest chunk, whose slots are zeros until they are used. */
static void add_block(object_pool *pool, const tuff_allocator *allocator) {
    const uint32_t first_chunk = 1u << POOL_FIRST_BITS;
    const uint32_t whole_chunks = (2u << highest_bit(pool_count(&pool->slots) - 1 + first_chunk)) - first_chunk;
    const uint32_t size = MIN(whole_chunks + first_chunk, POOL_LIMIT), count = MIN(whole_chunks, size);
    struct directory_block *block = memory_allocate(allocator, sizeof *block + size * sizeof(object *));
    if (!block) {
        return;
    }
    for (uint32_t i = 0; i < size; i++) {
        block->slots[i] = i < count ? pool_at(&pool->slots, i, pool->slot_size) : (object *)&no_object;
    }
    block->directory = (directory){.slots = block->slots, .mask = size - 1, .count = count};
    block->older = pool->directories;
    pool->directories = block;
}

void directory_update(directory *directory, tuff_device *device, id_kind kind) {
    object_pool *pool = &device->pools[kind];
    if (pool_count(&pool->slots) <= directory->count) {
        return;
    }
    mutex_lock(&device->lock);
    if (!pool->directories || pool->directories->directory.count < pool_count(&pool->slots)) {
        add_block(pool, &device->allocator);
    }
    if (pool->directories) {
        *directory = pool->directories->directory;
    }
    mutex_unlock(&device->lock);
}

void directories_release(object_pool *pool, const tuff_allocator *allocator) {
    while (pool->directories) {
        struct directory_block *block = pool->directories;
        pool->directories = block->older;
        memory_release(allocator, block);
    }
}
