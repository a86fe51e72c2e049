/* Host memory through the allocator hook, and arrays that grow. */
#ifndef TUFF_BASE_MEMORY_H
#define TUFF_BASE_MEMORY_H

#include "base/base.h"

#include <tuff/device.h>

/* A hook of all zeros means malloc and free. Each returns null when there is no memory. */
void *memory_allocate(const tuff_allocator *allocator, size_t size);
void *memory_allocate_zeroed(const tuff_allocator *allocator, size_t size);
void *memory_duplicate(const tuff_allocator *allocator, const void *data, size_t size);
char *memory_duplicate_string(const tuff_allocator *allocator, const char *text);
void memory_release(const tuff_allocator *allocator, void *block);

/* All zeros is an empty array. */
#define ARRAY(type)               \
    struct {                      \
        type *items;              \
        uint32_t count, capacity; \
    }

/* `items` points to the array's pointer. On failure the array is unchanged. */
bool array_grow(const tuff_allocator *allocator, void *items, uint32_t *capacity, uint64_t needed, size_t item_size);

/* Makes room for `total` items in all. Gives false when there is no memory. */
#define ARRAY_RESERVE(allocator, array, total)         \
    (LIKELY((uint64_t)(total) <= (array)->capacity) || \
     array_grow(allocator, (void *)&(array)->items, &(array)->capacity, total, sizeof *(array)->items))

/* Gives a pointer to a new, uninitialized last item, or null. */
#define ARRAY_PUSH(allocator, array) \
    (ARRAY_RESERVE(allocator, array, (uint64_t)(array)->count + 1) ? &(array)->items[(array)->count++] : NULL)

#define ARRAY_RELEASE(allocator, array) \
    (memory_release(allocator, (void *)(array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

#endif
