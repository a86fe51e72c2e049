#include "execute/set_cache.h"

enum {
    SETS_ALWAYS_KEPT = 256, /* for each layout, so that resources that take turns over several frames find theirs */
    DESCRIPTORS_ALWAYS_KEPT = 65536, /* fewer sets are kept of a layout that is large */
    FRAMES_KEPT = 2,
    SUBMISSIONS_KEPT = 64,
    FIRST_POOL = 8,
    LARGEST_POOL = 1024,
    LARGEST_POOL_DESCRIPTORS = 16384,
};

static void append(const set_cache *cache, set_bucket *bucket, cached_set *set) {
    set->older = bucket->newest;
    set->newer = NULL;
    *(bucket->newest ? &bucket->newest->newer : &bucket->oldest) = set;
    bucket->newest = set;
    set->serial = cache->clock.serial;
    set->frame = cache->clock.frame;
}

void set_cache_touch(set_cache *cache, set_bucket *bucket, cached_set *set) {
    *(set->older ? &set->older->newer : &bucket->oldest) = set->newer;
    *(set->newer ? &set->newer->older : &bucket->newest) = set->older;
    append(cache, bucket, set);
}

static tuff_result add_pool(set_cache *cache, const set_layout *layout, set_bucket *bucket, tuff_error *error) {
    tuff_device *device = cache->device;
    uint32_t count = MIN(MAX(bucket->count, FIRST_POOL), LARGEST_POOL);
    count = MAX(MIN(count, LARGEST_POOL_DESCRIPTORS / layout->descriptor_count), 1);
    VkDescriptorPoolSize sizes[COUNT_OF(layout->sizes)];
    for (uint32_t i = 0; i < layout->size_count; i++) {
        sizes[i] = (VkDescriptorPoolSize){.type = layout->sizes[i].type,
                                          .descriptorCount = layout->sizes[i].descriptorCount * count};
    }
    VkDescriptorPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       .flags = layout->large ? VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT : 0,
                                       .maxSets = count,
                                       .poolSizeCount = layout->size_count,
                                       .pPoolSizes = sizes};
    if (!ARRAY_RESERVE(&device->allocator, &cache->pools, cache->pools.count + 1)) {
        return FAIL_MEMORY(error);
    }
    TRY(check_vulkan(error, device->vk.CreateDescriptorPool(device->handle, &info, NULL, &bucket->pool),
                     "vkCreateDescriptorPool"));
    device_name_object(device, VK_OBJECT_TYPE_DESCRIPTOR_POOL, (uint64_t)bucket->pool, "cached sets");
    cache->pools.items[cache->pools.count++] = bucket->pool;
    bucket->pool_room = count;
    return TUFF_OK;
}

static VkResult allocate_set(tuff_device *device, const set_layout *layout, set_bucket *bucket,
                             VkDescriptorSet *handle) {
    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = bucket->pool,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &layout->handle};
    VkResult result = device->vk.AllocateDescriptorSets(device->handle, &info, handle);
    bucket->pool_room = result == VK_SUCCESS ? bucket->pool_room - 1 : 0;
    return result;
}

static tuff_result make_set(set_cache *cache, const set_layout *layout, set_bucket *bucket, tuff_error *error) {
    tuff_device *device = cache->device;
    cached_set *set = arena_allocate_zeroed(&cache->sets, sizeof *set + layout->key_count * sizeof(descriptor_key));
    if (!set) {
        return FAIL_MEMORY(error);
    }
    VkResult result =
        bucket->pool_room ? allocate_set(device, layout, bucket, &set->handle) : VK_ERROR_OUT_OF_POOL_MEMORY;
    // A driver may call a pool full before Tuff's count does.
    for (uint32_t tries = 0; tries < 2 && (result == VK_ERROR_OUT_OF_POOL_MEMORY || result == VK_ERROR_FRAGMENTED_POOL);
         tries++) {
        TRY(add_pool(cache, layout, bucket, error));
        result = allocate_set(device, layout, bucket, &set->handle);
    }
    TRY(check_vulkan(error, result, "vkAllocateDescriptorSets"));
    device_name_object(device, VK_OBJECT_TYPE_DESCRIPTOR_SET, (uint64_t)set->handle, "cached set");
    bucket->count++;
    append(cache, bucket, set);
    return TUFF_OK;
}

static bool is_spare(const set_cache *cache, const set_layout *layout, const set_bucket *bucket,
                     const cached_set *set) {
    const set_clock *now = &cache->clock;
    uint32_t kept = MIN(SETS_ALWAYS_KEPT, DESCRIPTORS_ALWAYS_KEPT / layout->descriptor_count);
    return set && bucket->count >= kept && set->serial <= now->finished_serial &&
           (now->frame - set->frame >= FRAMES_KEPT || now->serial - set->serial >= SUBMISSIONS_KEPT);
}

tuff_result set_cache_add(set_cache *cache, const set_layout *layout, const set_contents *contents,
                          VkDescriptorSet *handle, tuff_error *error) {
    const tuff_allocator *allocator = &cache->device->allocator;
    if (!ARRAY_RESERVE(allocator, &cache->buckets, layout->index + 1)) {
        return FAIL_MEMORY(error);
    }
    while (cache->buckets.count <= layout->index) {
        cache->buckets.items[cache->buckets.count++] = (set_bucket){0};
    }
    set_bucket *bucket = &cache->buckets.items[layout->index];
    if (is_spare(cache, layout, bucket, bucket->oldest)) {
        set_cache_touch(cache, bucket, bucket->oldest);
    } else {
        TRY(make_set(cache, layout, bucket, error));
    }
    cached_set *set = bucket->newest;
    if (set->valid) {
        map_remove(&bucket->sets, set->hash, set);
    }
    set->hash = contents->hash;
    memcpy(set->keys, contents->keys, contents->count * sizeof *contents->keys);
    set->valid = map_insert(&bucket->sets, allocator, set->hash, set);
    *handle = set->handle;
    if (!set->valid) {
        return FAIL_MEMORY(error);
    }
    return TUFF_OK;
}

void set_cache_release(set_cache *cache) {
    tuff_device *device = cache->device;
    for (uint32_t i = 0; i < cache->pools.count; i++) {
        device->vk.DestroyDescriptorPool(device->handle, cache->pools.items[i], NULL);
    }
    for (uint32_t i = 0; i < cache->buckets.count; i++) {
        map_release(&cache->buckets.items[i].sets, &device->allocator);
    }
    ARRAY_RELEASE(&device->allocator, &cache->pools);
    ARRAY_RELEASE(&device->allocator, &cache->buckets);
    arena_release(&cache->sets);
}
