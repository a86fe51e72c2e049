#include "base/memory.h"

#include <stdlib.h>

void *memory_allocate(const tuff_allocator *allocator, size_t size) {
    size = MAX(size, 1);
    return allocator->allocate ? allocator->allocate(allocator->user, size) : malloc(size);
}

void *memory_allocate_zeroed(const tuff_allocator *allocator, size_t size) {
    void *block = memory_allocate(allocator, size);
    return block ? memset(block, 0, size) : NULL;
}

void *memory_duplicate(const tuff_allocator *allocator, const void *data, size_t size) {
    void *block = memory_allocate(allocator, size);
    return block && size ? memcpy(block, data, size) : block;
}

char *memory_duplicate_string(const tuff_allocator *allocator, const char *text) {
    return memory_duplicate(allocator, text, strlen(text) + 1);
}

void memory_release(const tuff_allocator *allocator, void *block) {
    if (!allocator->allocate) {
        free(block);
    } else if (block) {
        allocator->release(allocator->user, block);
    }
}

bool array_grow(const tuff_allocator *allocator, void *items, uint32_t *capacity, uint64_t needed, size_t item_size) {
    uint64_t wanted = MAX(MAX(needed, 2 * (uint64_t)*capacity), 8);
    if (wanted >= UINT32_MAX || wanted > SIZE_MAX / item_size) {
        return false;
    }
    void *grown = memory_allocate(allocator, (size_t)wanted * item_size);
    if (!grown) {
        return false;
    }
    void *old;
    memcpy((void *)&old, items, sizeof old);
    if (old) {
        memcpy(grown, old, *capacity * item_size);
        memory_release(allocator, old);
    }
    memcpy(items, (const void *)&grown, sizeof grown);
    *capacity = (uint32_t)wanted;
    return true;
}
