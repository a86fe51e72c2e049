/* Descriptor sets, cached by what they hold. A set that has gone unused is rewritten for other contents, never freed,
 * so bindings that do not come back cost a bounded number of sets. Each translator has a cache of its own. */
#ifndef TUFF_EXECUTE_SET_CACHE_H
#define TUFF_EXECUTE_SET_CACHE_H

#include "base/arena.h"
#include "shader/program/program.h"

/* All that decides one descriptor, and whether it is valid for its binding. */
typedef struct descriptor_key {
    uint64_t words[4];
} descriptor_key;

/* What a set holds: a key for each descriptor, or as execute/tables.c lists them. */
typedef struct set_contents {
    uint64_t hash;
    const descriptor_key *keys;
    uint32_t count;
} set_contents;

static ALWAYS_INLINE uint64_t hash_key(uint64_t hash, const descriptor_key *key) {
    return hash_word(hash, key->words[0] + key->words[1] * 0x9FB21C651E98DF25ull +
                               key->words[2] * 0xC2B2AE3D27D4EB4Full + key->words[3]);
}

typedef struct cached_set {
    struct cached_set *older, *newer;
    uint64_t hash;
    uint64_t serial, frame; /* of the latest submission that used it */
    VkDescriptorSet handle;
    bool valid; /* it is in the map */
    descriptor_key keys[];
} cached_set;

/* The sets of one layout. */
typedef struct set_bucket {
    map sets;
    cached_set *oldest, *newest;
    uint32_t count;
    uint32_t pool_room;
    VkDescriptorPool pool;
} set_bucket;

/* What says whether the GPU may still use a set. */
typedef struct set_clock {
    uint64_t serial, frame; /* of the submission being made */
    uint64_t finished_serial;
} set_clock;

typedef struct set_cache {
    tuff_device *device;
    ARRAY(set_bucket) buckets; /* by the index of their layout */
    ARRAY(VkDescriptorPool) pools;
    arena sets;
    set_clock clock;
} set_cache;

void set_cache_touch(set_cache *cache, set_bucket *bucket, cached_set *set);

/* Returns the set with these contents, and marks it as used, or returns null. */
static ALWAYS_INLINE cached_set *set_cache_find(set_cache *cache, const set_layout *layout,
                                                const set_contents *contents) {
    uint64_t hash = contents->hash;
    set_bucket *bucket = layout->index < cache->buckets.count ? &cache->buckets.items[layout->index] : NULL;
    if (UNLIKELY(!bucket || !bucket->sets.count)) {
        return NULL;
    }
    uint32_t mask = bucket->sets.capacity - 1;
    for (uint32_t i = (uint32_t)hash & mask; bucket->sets.entries[i].item; i = (i + 1) & mask) {
        cached_set *set = bucket->sets.entries[i].item;
        uint64_t difference = bucket->sets.entries[i].hash ^ hash;
        for (uint32_t j = 0; !difference && j < contents->count; j++) {
            const uint64_t *a = set->keys[j].words, *b = contents->keys[j].words;
            difference = (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]);
        }
        if (!difference) {
            if (set->serial != cache->clock.serial) {
                set_cache_touch(cache, bucket, set);
            }
            return set;
        }
    }
    return NULL;
}

/* Gives a set for these contents, which the caller then writes. */
tuff_result set_cache_add(set_cache *cache, const set_layout *layout, const set_contents *contents,
                          VkDescriptorSet *handle, tuff_error *error);

void set_cache_release(set_cache *cache);

#endif
