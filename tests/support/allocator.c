#include "harness.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* Enough to expose a field that was never set, without touching every page of a large block. */
#define PATTERN_BYTES 4096

/* Relaxed, so that the counters order no threads and hide no race from ThreadSanitizer. */
#define ADD(counter, amount) atomic_fetch_add_explicit(&(counter), amount, memory_order_relaxed)

static void *allocate(void *user, size_t size) {
    test_heap *heap = user;
    if (ADD(heap->allocations, 1) + 1 == heap->fail_at) {
        return NULL;
    }
    void *block = malloc(size);
    if (block) {
        memset(block, 0xA5, size < PATTERN_BYTES ? size : PATTERN_BYTES);
        ADD(heap->live_blocks, 1);
        ADD(heap->live_bytes, (int64_t)malloc_usable_size(block));
    }
    return block;
}

static void release(void *user, void *block) {
    test_heap *heap = user;
    if (block) {
        ADD(heap->releases, 1);
        ADD(heap->live_blocks, -1);
        ADD(heap->live_bytes, -(int64_t)malloc_usable_size(block));
        free(block);
    }
}

tuff_allocator test_counting_allocator(test_heap *heap) {
    return (tuff_allocator){.allocate = allocate, .release = release, .user = heap};
}
