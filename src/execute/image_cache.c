#include "execute/image_cache.h"

static uint64_t hash_spec(const image_spec *spec) {
    return hash_bytes(0, spec, sizeof *spec);
}

static bool has_spec(const void *item, const void *spec) {
    return !memcmp(&((const image_kind *)item)->spec, spec, sizeof(image_spec));
}

static uint64_t hash_place(const placed_image *placed) {
    return hash_word(hash_word((uintptr_t)placed->kind, placed->block), placed->offset);
}

static bool has_place(const void *item, const void *key) {
    const placed_image *a = item, *b = key;
    return a->kind == b->kind && a->block == b->block && a->offset == b->offset;
}

/* Returns a copy of an entry that is in the map, or null. */
static void *add_entry(map *map, const tuff_allocator *allocator, uint64_t hash, const void *entry, size_t size) {
    void *added = memory_duplicate(allocator, entry, size);
    if (added && !map_insert(map, allocator, hash, added)) {
        memory_release(allocator, added);
        return NULL;
    }
    return added;
}

static NOINLINE tuff_result add_kind(image_cache *cache, tuff_device *device, const image_spec *spec, const char *name,
                                     image_kind **kind, tuff_error *error) {
    image_kind made = {.spec = *spec};
    tuff_result result = image_measure(device, spec, &made.needs, error);
    if (result != TUFF_OK) {
        error_prefix(error, "image \"%s\": ", name);
        return result;
    }
    if (!ARRAY_RESERVE(&device->allocator, &cache->kinds, cache->kinds.count + 1)) {
        return FAIL_MEMORY(error);
    }
    *kind = add_entry(&cache->kinds_by_spec, &device->allocator, hash_spec(spec), &made, sizeof made);
    if (!*kind) {
        return FAIL_MEMORY(error);
    }
    cache->kinds.items[cache->kinds.count++] = *kind;
    return TUFF_OK;
}

tuff_result image_cache_find_kind(image_cache *cache, tuff_device *device, const image_spec *spec, const char *name,
                                  image_kind **kind, tuff_error *error) {
    *kind = map_find(&cache->kinds_by_spec, hash_spec(spec), has_spec, spec);
    if (UNLIKELY(!*kind)) {
        TRY(add_kind(cache, device, spec, name, kind, error));
    }
    (*kind)->frame = cache->frame;
    return TUFF_OK;
}

static NOINLINE tuff_result add_image(image_cache *cache, tuff_device *device, placed_image made, resource *block,
                                      const char *name, placed_image **placed, tuff_error *error) {
    if (!ARRAY_RESERVE(&device->allocator, &cache->images, cache->images.count + 1)) {
        return FAIL_MEMORY(error);
    }
    tuff_result result = image_create_in_block(device, &made.kind->spec, name, block, made.offset, &made.image, error);
    if (result != TUFF_OK) {
        error_prefix(error, "image \"%s\": ", name);
        return result;
    }
    *placed = add_entry(&cache->images_by_place, &device->allocator, hash_place(&made), &made, sizeof made);
    if (!*placed) {
        object_release(device, &made.image->object);
        return FAIL_MEMORY(error);
    }
    cache->images.items[cache->images.count++] = *placed;
    return TUFF_OK;
}

tuff_result image_cache_place(image_cache *cache, tuff_device *device, image_kind *kind, resource *block,
                              uint64_t offset, const char *name, placed_image **placed, tuff_error *error) {
    const placed_image wanted = {.kind = kind, .block = block->object.uid, .offset = offset};
    *placed = map_find(&cache->images_by_place, hash_place(&wanted), has_place, &wanted);
    if (UNLIKELY(!*placed)) {
        TRY(add_image(cache, device, wanted, block, name, placed, error));
    }
    image_cache_touch(cache, *placed);
    return TUFF_OK;
}

void image_cache_drop(image_cache *cache, tuff_device *device, uint64_t frames_kept, const resource *block,
                      uint32_t queues) {
    for (uint32_t i = cache->images.count; i-- > 0;) {
        placed_image *placed = cache->images.items[i];
        if (cache->frame - placed->frame >= frames_kept || (block && placed->block == block->object.uid)) {
            map_remove(&cache->images_by_place, hash_place(placed), placed);
            object_release_from(device, &placed->image->object, queues);
            memory_release(&device->allocator, placed);
            cache->images.items[i] = cache->images.items[--cache->images.count];
            cache->generation++;
        }
    }
    // A kind is wanted whenever one of its images is, so none that is left can have one of these.
    for (uint32_t i = cache->kinds.count; i-- > 0;) {
        image_kind *kind = cache->kinds.items[i];
        if (cache->frame - kind->frame >= frames_kept) {
            map_remove(&cache->kinds_by_spec, hash_spec(&kind->spec), kind);
            memory_release(&device->allocator, kind);
            cache->kinds.items[i] = cache->kinds.items[--cache->kinds.count];
            cache->generation++;
        }
    }
}

void image_cache_release(image_cache *cache, tuff_device *device) {
    image_cache_drop(cache, device, 0, NULL, EVERY_QUEUE);
    ARRAY_RELEASE(&device->allocator, &cache->kinds);
    ARRAY_RELEASE(&device->allocator, &cache->images);
    map_release(&cache->kinds_by_spec, &device->allocator);
    map_release(&cache->images_by_place, &device->allocator);
}
