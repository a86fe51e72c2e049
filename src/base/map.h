/* A hash table of pointers. The items hold their own keys; the table holds their hashes. */
#ifndef TUFF_BASE_MAP_H
#define TUFF_BASE_MAP_H

#include "base/memory.h"

typedef struct map_entry {
    uint64_t hash;
    void *item; /* null in an empty entry */
} map_entry;

/* All zeros is an empty map. To visit every item, walk `capacity` entries. */
typedef struct map {
    map_entry *entries;
    uint32_t count, capacity;
} map;

/* Returns the item with this hash for which `matches(item, key)` holds. With no `matches`, the hash is the key. */
static ALWAYS_INLINE void *map_find(const map *map, uint64_t hash, bool (*matches)(const void *, const void *),
                                    const void *key) {
    if (!map->count) {
        return NULL;
    }
    uint32_t mask = map->capacity - 1;
    for (uint32_t i = (uint32_t)hash & mask; map->entries[i].item; i = (i + 1) & mask) {
        if (map->entries[i].hash == hash && (!matches || matches(map->entries[i].item, key))) {
            return map->entries[i].item;
        }
    }
    return NULL;
}

/* Does not look for an equal item. Gives false when there is no memory. */
bool map_insert(map *map, const tuff_allocator *allocator, uint64_t hash, void *item);
void map_remove(map *map, uint64_t hash, const void *item);
void map_clear(map *map);
void map_release(map *map, const tuff_allocator *allocator);

/* For tables in memory alone. */
uint64_t hash_bytes(uint64_t seed, const void *data, size_t size);

#endif
