/* Bump allocation. A reset keeps the blocks, so the same requests then need no heap call. */
#ifndef TUFF_BASE_ARENA_H
#define TUFF_BASE_ARENA_H

#include "base/memory.h"

typedef struct arena_block arena_block;

/* Ready for use once `allocator` is set and the rest is zero. */
typedef struct arena {
    char *cursor;
    size_t room;
    arena_block *first, *current;
    const tuff_allocator *allocator;
} arena;

/* Moves on to a block with room for `size` bytes. */
bool arena_refill(arena *arena, size_t size);

/* Gives `size` bytes, aligned to 8, or null. `size` must not be 0. */
static inline void *arena_allocate(arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (UNLIKELY(size > arena->room) && !arena_refill(arena, size)) {
        return NULL;
    }
    void *block = arena->cursor;
    arena->cursor += size;
    arena->room -= size;
    return block;
}

/* Takes the bytes up to `end`, which the caller has filled within the room that there was. */
static inline void arena_advance(arena *arena, char *end) {
    arena->room -= (size_t)(end - arena->cursor);
    arena->cursor = end;
}

#define ARENA_NEW(arena, type, count) ((type *)arena_allocate(arena, sizeof(type) * MAX((size_t)(count), 1)))

void *arena_allocate_zeroed(arena *arena, size_t size);
void *arena_duplicate(arena *arena, const void *data, size_t size);
char *arena_duplicate_string(arena *arena, const char *text);
void arena_reset(arena *arena);
void arena_release(arena *arena);

#endif
