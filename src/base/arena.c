#include "base/arena.h"

enum {
    FIRST_BLOCK = 4096,
    LARGEST_BLOCK = 1 << 20
};

struct arena_block {
    arena_block *next;
    uint64_t size;
};

bool arena_refill(arena *arena, size_t size) {
    if (size > SIZE_MAX / 4) {
        return false;
    }
    arena_block **link = arena->current ? &arena->current->next : &arena->first;
    if (!*link || (*link)->size < size) {
        size_t usual = arena->current ? (size_t)MIN(2 * arena->current->size, LARGEST_BLOCK) : FIRST_BLOCK;
        size_t block_size = MAX(usual, (size_t)2 << highest_bit(size));
        arena_block *block = memory_allocate(arena->allocator, sizeof *block + block_size);
        if (!block) {
            return false;
        }
        // Replacing the block that was too small, rather than keeping both, bounds the arena when requests vary.
        *block = (arena_block){.next = *link ? (*link)->next : NULL, .size = block_size};
        memory_release(arena->allocator, *link);
        *link = block;
    }
    arena->current = *link;
    arena->cursor = (char *)(arena->current + 1);
    arena->room = (size_t)arena->current->size;
    return true;
}

void *arena_allocate_zeroed(arena *arena, size_t size) {
    void *block = arena_allocate(arena, MAX(size, 1));
    return block ? memset(block, 0, size) : NULL;
}

void *arena_duplicate(arena *arena, const void *data, size_t size) {
    void *block = size <= SIZE_MAX / 4 ? arena_allocate(arena, MAX(size, 1)) : NULL;
    return block && size ? memcpy(block, data, size) : block;
}

static NOINLINE char *duplicate_long_string(arena *arena, const char *text) {
    return arena_duplicate(arena, text, strlen(text) + 1);
}

/* Most names are short, and are copied as they are measured. */
char *arena_duplicate_string(arena *arena, const char *text) {
    enum {
        SHORT_STRING = 16
    };
    char *copy = arena->cursor;
    if (UNLIKELY(arena->room < SHORT_STRING)) {
        return duplicate_long_string(arena, text);
    }
#if defined(__GNUC__)
#pragma GCC unroll 16
#endif
    for (size_t i = 0; i < SHORT_STRING; i++) {
        char letter = copy[i] = text[i];
        if (!letter) {
            arena->cursor += SHORT_STRING;
            arena->room -= SHORT_STRING;
            return copy;
        }
    }
    return duplicate_long_string(arena, text);
}

void arena_reset(arena *arena) {
    arena->current = NULL;
    arena->cursor = NULL;
    arena->room = 0;
}

void arena_release(arena *arena) {
    while (arena->first) {
        arena_block *block = arena->first;
        arena->first = block->next;
        memory_release(arena->allocator, block);
    }
    arena_reset(arena);
}
