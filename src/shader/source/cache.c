/* The SPIR-V cache and the driver's pipeline cache. No failure here is an error: it costs time only. */
#include "shader/context.h"

#include <stdio.h>

enum {
    CACHE_VERSION = 1,
    MAX_FILE_BYTES = 1 << 30,
    MAX_MEMORY_BYTES = 32 << 20
};

/* Comes before the payload in each file, and in the bytes of tuff_get_pipeline_cache(). */
typedef struct envelope {
    char magic[4];
    uint32_t version;
    digest key, checksum;
} envelope;

typedef struct memory_entry {
    digest key;
    size_t size;
    unsigned char bytes[];
} memory_entry;

static envelope seal(digest key, byte_span payload) {
    return (envelope){{'T', 'u', 'f', 'f'}, CACHE_VERSION, key, digest_add(key, payload.data, payload.size)};
}

static bool unseal(digest key, byte_span sealed, byte_span *payload) {
    if (!sealed.data || sealed.size < sizeof(envelope)) {
        return false;
    }
    *payload = (byte_span){(const char *)sealed.data + sizeof(envelope), sealed.size - sizeof(envelope)};
    envelope expected = seal(key, *payload);
    return !memcmp(&expected, sealed.data, sizeof expected);
}

static bool path_of(const shader_context *context, digest key, const char *extension, char path[FILE_MAX_PATH]) {
    return context->folder &&
           snprintf(path, FILE_MAX_PATH, "%s/%016llx%016llx.%s", context->folder, (unsigned long long)key.high,
                    (unsigned long long)key.low, extension) < FILE_MAX_PATH;
}

static bool read_cache_file(const shader_context *context, digest key, const char *extension, arena *arena,
                            byte_span *payload) {
    char path[FILE_MAX_PATH];
    tuff_error ignored;
    byte_span sealed;
    return path_of(context, key, extension, path) &&
           file_read(arena, path, MAX_FILE_BYTES, &sealed, &ignored) == TUFF_OK && unseal(key, sealed, payload);
}

static bool write_cache_file(const shader_context *context, digest key, const char *extension, byte_span payload) {
    char path[FILE_MAX_PATH];
    if (!path_of(context, key, extension, path)) {
        return false;
    }
    envelope header = seal(key, payload);
    file_make_folders(context->folder);
    return file_replace(path, (const byte_span[]){{&header, sizeof header}, payload}, 2);
}

static bool entry_has_key(const void *entry, const void *key) {
    return digests_equal(((const memory_entry *)entry)->key, *(const digest *)key);
}

bool cache_find(tuff_device *device, digest key, arena *arena, byte_span *bytes) {
    shader_context *context = device->shaders;
    mutex_lock(&context->lock);
    const memory_entry *entry = map_find(&context->compiled, key.low, entry_has_key, &key);
    *bytes = entry ? (byte_span){arena_duplicate(arena, entry->bytes, entry->size), entry->size} : (byte_span){0};
    mutex_unlock(&context->lock);
    return bytes->data || read_cache_file(context, key, "shader", arena, bytes);
}

void cache_forget_all(tuff_device *device) {
    shader_context *context = device->shaders;
    for (uint32_t i = 0; i < context->compiled.capacity; i++) {
        memory_release(&device->allocator, context->compiled.entries[i].item);
    }
    map_release(&context->compiled, &device->allocator);
    context->compiled_bytes = 0;
}

static void remember(tuff_device *device, memory_entry *entry) {
    shader_context *context = device->shaders;
    if (context->compiled_bytes > MAX_MEMORY_BYTES) {
        cache_forget_all(device);
    }
    memory_entry *stale = map_find(&context->compiled, entry->key.low, entry_has_key, &entry->key);
    if (stale) {
        context->compiled_bytes -= stale->size;
        map_remove(&context->compiled, stale->key.low, stale);
        memory_release(&device->allocator, stale);
    }
    if (map_insert(&context->compiled, &device->allocator, entry->key.low, entry)) {
        context->compiled_bytes += entry->size;
    } else {
        memory_release(&device->allocator, entry);
    }
}

void cache_store(tuff_device *device, digest key, byte_span bytes) {
    write_cache_file(device->shaders, key, "shader", bytes);
    memory_entry *entry = memory_allocate(&device->allocator, sizeof *entry + bytes.size);
    if (entry) {
        entry->key = key;
        entry->size = bytes.size;
        memcpy(entry->bytes, bytes.data, bytes.size);
        mutex_lock(&device->shaders->lock);
        remember(device, entry);
        mutex_unlock(&device->shaders->lock);
    }
}

static digest driver_key(const tuff_device *device) {
    const VkPhysicalDeviceProperties *adapter = &device->info.properties;
    const uint32_t facts[] = {adapter->vendorID, adapter->deviceID, adapter->driverVersion, sizeof(void *)};
    digest key = digest_add((digest){0}, facts, sizeof facts);
    key = digest_add(key, adapter->pipelineCacheUUID, VK_UUID_SIZE);
    return digest_add(key, device->properties.v11.driverUUID, VK_UUID_SIZE);
}

static VkResult create_driver_cache(tuff_device *device, byte_span initial, VkPipelineCache *cache) {
    VkPipelineCacheCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                      .initialDataSize = initial.size,
                                      .pInitialData = initial.data};
    VkResult result = device->vk.CreatePipelineCache(device->handle, &info, NULL, cache);
    if (result != VK_SUCCESS) {
        *cache = VK_NULL_HANDLE;
    }
    return result;
}

tuff_result pipeline_cache_open(tuff_device *device, byte_span given, tuff_error *error) {
    shader_context *context = device->shaders;
    digest key = driver_key(device);
    arena scratch = {.allocator = &device->allocator};
    byte_span stored;
    if (read_cache_file(context, key, "pipelines", &scratch, &stored)) {
        context->stored_pipelines = digest_add(key, stored.data, stored.size);
        create_driver_cache(device, stored, &context->pipeline_cache);
    }
    arena_release(&scratch);
    if (!context->pipeline_cache) {
        TRY(check_vulkan(error, create_driver_cache(device, (byte_span){0}, &context->pipeline_cache),
                         "vkCreatePipelineCache"));
    }
    device_name_object(device, VK_OBJECT_TYPE_PIPELINE_CACHE, (uint64_t)context->pipeline_cache, "pipeline cache");
    VkPipelineCache other;
    if (unseal(key, given, &stored) && create_driver_cache(device, stored, &other) == VK_SUCCESS) {
        device->vk.MergePipelineCaches(device->handle, context->pipeline_cache, 1, &other);
        device->vk.DestroyPipelineCache(device->handle, other, NULL);
    }
    return TUFF_OK;
}

/* The cache may grow between the two calls; the driver then gives a valid part of it. */
static tuff_result read_driver_cache(tuff_device *device, arena *arena, byte_span *bytes, tuff_error *error) {
    VkPipelineCache cache = device->shaders->pipeline_cache;
    TRY(check_vulkan(error, device->vk.GetPipelineCacheData(device->handle, cache, &bytes->size, NULL),
                     "vkGetPipelineCacheData"));
    void *data = arena_allocate_zeroed(arena, bytes->size);
    bytes->data = data;
    return data ? check_vulkan(error, device->vk.GetPipelineCacheData(device->handle, cache, &bytes->size, data),
                               "vkGetPipelineCacheData")
                : FAIL_MEMORY(error);
}

bool pipeline_cache_store(tuff_device *device) {
    shader_context *context = device->shaders;
    arena scratch = {.allocator = &device->allocator};
    tuff_error ignored;
    byte_span bytes;
    bool stored = context->folder && read_driver_cache(device, &scratch, &bytes, &ignored) == TUFF_OK;
    if (stored) {
        digest key = driver_key(device);
        stored = digests_equal(context->stored_pipelines, digest_add(key, bytes.data, bytes.size)) ||
                 write_cache_file(context, key, "pipelines", bytes);
    }
    arena_release(&scratch);
    return stored;
}

size_t tuff_get_pipeline_cache(tuff_device *device, void *data, size_t capacity) {
    if (!device) {
        return 0;
    }
    arena scratch = {.allocator = &device->allocator};
    tuff_error error;
    byte_span bytes;
    size_t size = 0;
    if (read_driver_cache(device, &scratch, &bytes, &error) == TUFF_OK) {
        size = sizeof(envelope) + bytes.size;
    } else {
        device_report(device, &error);
    }
    if (data && size && size <= capacity) {
        envelope header = seal(driver_key(device), bytes);
        memcpy(data, &header, sizeof header);
        memcpy((char *)data + sizeof header, bytes.data, bytes.size);
    }
    arena_release(&scratch);
    return size;
}
