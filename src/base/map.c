#include "base/map.h"

static void place(map *map, map_entry entry) {
    uint32_t mask = map->capacity - 1;
    uint32_t i = (uint32_t)entry.hash & mask;
    while (map->entries[i].item) {
        i = (i + 1) & mask;
    }
    map->entries[i] = entry;
}

static bool grow(map *table, const tuff_allocator *allocator) {
    if (table->capacity > UINT32_MAX / 64) {
        return false;
    }
    map grown = {.count = table->count, .capacity = MAX(2 * table->capacity, 8)};
    grown.entries = memory_allocate_zeroed(allocator, grown.capacity * sizeof *grown.entries);
    if (!grown.entries) {
        return false;
    }
    for (uint32_t i = 0; i < table->capacity; i++) {
        if (table->entries[i].item) {
            place(&grown, table->entries[i]);
        }
    }
    memory_release(allocator, table->entries);
    *table = grown;
    return true;
}

bool map_insert(map *map, const tuff_allocator *allocator, uint64_t hash, void *item) {
    if (2 * (map->count + 1) > map->capacity && !grow(map, allocator)) {
        return false;
    }
    place(map, (map_entry){.hash = hash, .item = item});
    map->count++;
    return true;
}

void map_remove(map *map, uint64_t hash, const void *item) {
    if (!map->count) {
        return;
    }
    uint32_t mask = map->capacity - 1;
    uint32_t hole = (uint32_t)hash & mask;
    for (; map->entries[hole].item != item; hole = (hole + 1) & mask) {
        if (!map->entries[hole].item) {
            return;
        }
    }
    // Entries that probed past the hole move back into it, so no tombstone is needed.
    for (uint32_t i = (hole + 1) & mask; map->entries[i].item; i = (i + 1) & mask) {
        uint32_t home = (uint32_t)map->entries[i].hash & mask;
        if (((i - home) & mask) >= ((i - hole) & mask)) {
            map->entries[hole] = map->entries[i];
            hole = i;
        }
    }
    map->entries[hole].item = NULL;
    map->count--;
}

void map_clear(map *map) {
    if (map->count) {
        memset(map->entries, 0, map->capacity * sizeof *map->entries);
        map->count = 0;
    }
}

void map_release(map *map, const tuff_allocator *allocator) {
    memory_release(allocator, map->entries);
    memset(map, 0, sizeof *map);
}

uint64_t hash_bytes(uint64_t seed, const void *data, size_t size) {
    const unsigned char *bytes = data;
    uint64_t hash = hash_word(seed, size);
    for (; size >= 8; size -= 8, bytes += 8) {
        uint64_t word;
        memcpy(&word, bytes, 8);
        hash = hash_word(hash, word);
    }
    uint64_t tail = 0;
    for (size_t i = 0; i < size; i++) {
        tail = tail << 8 | bytes[i];
    }
    return hash_word(hash, tail);
}
