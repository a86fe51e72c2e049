#include "device/memory/frame_memory.h"

#include "device/memory/allocation.h"
#include "device/memory/budget.h"

#include <inttypes.h>

/* Kept even under a tiny staging budget, since every frame needs a few chunks for its bound bytes. */
#define LEAST_IDLE_BYTES (16ull * CHUNK_SIZE)

/* Four sizes to each doubling, so that frames of about the same size use the same chunks. */
static uint64_t chunk_size_for(const tuff_device *device, uint64_t size) {
    if (size <= CHUNK_SIZE || size > block_size_limit(device)) {
        return MAX(size, CHUNK_SIZE);
    }
    return MIN(align_up(size, 1ull << (highest_bit(size) - 2)), block_size_limit(device));
}

/* Unlinks the chunks that have been idle for longest, past `budget` bytes. The caller has the device's lock. */
static object *take_excess_chunks(tuff_device *device, uint64_t budget) {
    if (device->idle_chunk_bytes <= budget) {
        return NULL;
    }
    object **link = &device->idle_chunks;
    device->idle_chunk_bytes = 0;
    for (; *link && device->idle_chunk_bytes + ((resource *)*link)->value.size <= budget; link = &(*link)->next) {
        device->idle_chunk_bytes += ((resource *)*link)->value.size;
    }
    object *excess = *link;
    *link = NULL;
    return excess;
}

static void destroy_chunks(tuff_device *device, object *chunks) {
    while (chunks) {
        object *next = chunks->next;
        object_destroy_now(device, chunks);
        chunks = next;
    }
}

static bool recycle_chunk(tuff_device *device, object *chunk) {
    uint64_t size = ((resource *)chunk)->value.size, budget = MAX(device->staging_budget, LEAST_IDLE_BYTES);
    if (size > budget || buffer_has_too_many_views((resource *)chunk)) {
        return false;
    }
    mutex_lock(&device->lock);
    chunk->next = device->idle_chunks;
    device->idle_chunks = chunk;
    device->idle_chunk_bytes += size;
    object *excess = take_excess_chunks(device, budget);
    mutex_unlock(&device->lock);
    destroy_chunks(device, excess);
    return true;
}

static resource *take_idle_chunk(tuff_device *device, tuff_memory memory, bool only_copied, uint64_t size) {
    resource *found = NULL;
    mutex_lock(&device->lock);
    for (object **link = &device->idle_chunks; *link; link = &(*link)->next) {
        const value *idle = &((resource *)*link)->value;
        if (idle->size == size && idle->memory == memory && ((resource *)*link)->only_copied == only_copied) {
            found = (resource *)*link;
            *link = found->object.next;
            device->idle_chunk_bytes -= size;
            break;
        }
    }
    mutex_unlock(&device->lock);
    return found;
}

/* Gives the caller what was made, or releases it. */
static tuff_result hand_over(tuff_device *device, tuff_result result, resource *made, resource **out) {
    if (result == TUFF_OK) {
        *out = made;
    } else {
        object_release(device, (object *)made);
    }
    return result;
}

static tuff_result make_chunk(tuff_device *device, tuff_memory memory, bool only_copied, uint64_t size, resource **made,
                              tuff_error *error) {
    TRY(resource_create(device, ID_BUFFER, NULL, made, error));
    resource *chunk = *made;
    chunk->value.name = memory == TUFF_MEMORY_UPLOAD ? "upload memory" : "readback memory";
    chunk->value.size = size;
    chunk->value.memory = (uint8_t)memory;
    chunk->usage = buffer_full_usage(device);
    chunk->only_copied = only_copied;
    chunk->is_chunk = chunk->assume_written = true;
    TRY(buffer_make(device, chunk, false, error));
    chunk->object.recycle = recycle_chunk;
    return TUFF_OK;
}

static tuff_result acquire(tuff_device *device, tuff_memory memory, bool only_copied, uint64_t size, resource **chunk,
                           tuff_error *error) {
    size = chunk_size_for(device, size);
    resource *found = take_idle_chunk(device, memory, only_copied, size);
    if (found) {
        found->state.count = found->open_writes.count = 0;
        object_revive(&found->object);
        *chunk = found;
        return TUFF_OK;
    }
    tuff_result result = make_chunk(device, memory, only_copied, size, &found, error);
    return hand_over(device, result, found, chunk);
}

tuff_result chunk_acquire(tuff_device *device, tuff_memory memory, uint64_t size, resource **chunk, tuff_error *error) {
    return acquire(device, memory, false, size, chunk, error);
}

tuff_result chunk_acquire_staging(tuff_device *device, uint64_t size, resource **chunk, tuff_error *error) {
    // Where all mappable memory is alike, one kind of chunk serves both purposes.
    return acquire(device, TUFF_MEMORY_UPLOAD, budget_choose_upload_types(device, size, true) != 0, size, chunk, error);
}

void chunk_release_idle(tuff_device *device, resource *chunk) {
    // Whoever else holds it may have given it work that the caller does not know of.
    if (!chunk || device->closing || !atomic_replace(&chunk->object.references, 1, 0)) {
        object_release(device, (object *)chunk);
        return;
    }
    atomic_set(&chunk->object.id, 0);
    if (!recycle_chunk(device, &chunk->object)) {
        object_destroy_now(device, &chunk->object);
    }
}

static VkMemoryRequirements measure_image(tuff_device *device, const image_spec *spec) {
    format_list formats;
    const VkImageCreateInfo info = spec_create_info(device, spec, false, &formats);
    return image_memory_needs(device, &info);
}

void transient_open(tuff_device *device) {
    const VkPhysicalDeviceMemoryProperties *memory = &device->properties.memory;
    uint64_t largest_heap = 0;
    uint32_t local_types = 0;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        largest_heap = MAX(largest_heap, memory->memoryHeaps[memory->memoryTypes[i].heapIndex].size);
        local_types |= memory->memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT ? 1u << i : 0;
    }
    device->block_limit =
        MIN(largest_heap, MIN(device->properties.v11.maxMemoryAllocationSize, device->properties.v13.maxBufferSize));

    const VkBufferCreateInfo info = buffer_create_info(device, CHUNK_SIZE, buffer_full_usage(device));
    const VkDeviceBufferMemoryRequirements query = {.sType = VK_STRUCTURE_TYPE_DEVICE_BUFFER_MEMORY_REQUIREMENTS,
                                                    .pCreateInfo = &info};
    VkMemoryRequirements2 needs = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    device->vk.GetDeviceBufferMemoryRequirements(device->handle, &query, &needs);
    const image_spec usual = {.shape = {{256, 256, 1, 1, 1, 1, VK_FORMAT_R8G8B8A8_UNORM, TUFF_IMAGE_2D}},
                              .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT};
    uint32_t for_buffers = needs.memoryRequirements.memoryTypeBits;
    uint32_t for_both = for_buffers & measure_image(device, &usual).memoryTypeBits;
    device->buffer_class = for_both & local_types ? for_both : for_buffers;
}

uint32_t block_buffer_class(const tuff_device *device) {
    return device->buffer_class;
}

uint32_t lazy_memory_types(const tuff_device *device) {
    const VkPhysicalDeviceMemoryProperties *memory = &device->properties.memory;
    uint32_t types = 0;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        types |= memory->memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT ? 1u << i : 0;
    }
    return types;
}

uint64_t block_size_limit(const tuff_device *device) {
    return device->block_limit;
}

static tuff_result make_block(tuff_device *device, uint32_t memory_class, uint64_t size, resource **made,
                              tuff_error *error) {
    if (size > device->block_limit) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "%" PRIu64 " bytes are more than the device can allocate at once (%" PRIu64 ")", size,
                    device->block_limit);
    }
    TRY(resource_create(device, ID_BUFFER, NULL, made, error));
    resource *block = *made;
    block->value.name = "declared values";
    block->value.size = size;
    VkMemoryRequirements needs = {.size = size, .alignment = 1, .memoryTypeBits = memory_class};
    if (memory_class != device->buffer_class) {
        return allocate_block(device, block, &needs, error);
    }
    block->usage = buffer_full_usage(device);
    const VkBufferCreateInfo info = buffer_create_info(device, size, block->usage);
    VkBuffer buffer;
    TRY(check_vulkan(error, device->vk.CreateBuffer(device->handle, &info, NULL, &buffer), "vkCreateBuffer"));
    block->buffer = buffer;
    device_name_object(device, VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer, block->value.name);
    device->vk.GetBufferMemoryRequirements(device->handle, buffer, &needs);
    needs.memoryTypeBits &= memory_class;
    TRY(allocate_block(device, block, &needs, error));
    TRY(allocation_bind(device, block, VK_NULL_HANDLE, buffer, 0, error));
    buffer_find_address(device, block);
    return TUFF_OK;
}

tuff_result block_create(tuff_device *device, uint32_t memory_class, uint64_t size, resource **block,
                         tuff_error *error) {
    resource *made = NULL;
    tuff_result result = make_block(device, memory_class, size, &made, error);
    return hand_over(device, result, made, block);
}

tuff_result image_measure(tuff_device *device, const image_spec *spec, VkMemoryRequirements *needs, tuff_error *error) {
    TRY(image_check_support(device, &spec->shape, spec->usage, spec->flags, error));
    *needs = measure_image(device, spec);
    if (!needs->size || !needs->memoryTypeBits) {
        return FAIL(error, TUFF_ERROR_DEVICE_MEMORY, "the device has no memory for such an image");
    }
    uint64_t granularity = MAX(device_limits(device)->bufferImageGranularity, 1);
    needs->size = round_up(needs->size, granularity);
    needs->alignment = round_up(needs->alignment, granularity);
    // Vulkan offers lazy memory to transient attachments alone.
    if (needs->memoryTypeBits & lazy_memory_types(device)) {
        needs->memoryTypeBits &= lazy_memory_types(device);
    } else if (!(device->buffer_class & ~needs->memoryTypeBits)) {
        needs->memoryTypeBits = device->buffer_class;
    }
    return TUFF_OK;
}

static tuff_result make_image(tuff_device *device, const image_spec *spec, const char *name, resource *block,
                              uint64_t offset, resource **made, tuff_error *error) {
    TRY(resource_create(device, ID_IMAGE, name, made, error));
    resource *image = *made;
    image->shape = spec->shape;
    image->usage = spec->usage;
    image->create_flags = spec->flags;
    image->view_formats = spec->view_formats;
    object_retain(&block->object);
    image->parent = &block->object;
    format_list formats;
    const VkImageCreateInfo info = spec_create_info(device, spec, false, &formats);
    VkImage handle;
    TRY(check_vulkan(error, device->vk.CreateImage(device->handle, &info, NULL, &handle), "vkCreateImage"));
    image->image = handle;
    device_name_object(device, VK_OBJECT_TYPE_IMAGE, (uint64_t)handle, image->value.name);
    return allocation_bind(device, block, handle, VK_NULL_HANDLE, offset, error);
}

tuff_result image_create_in_block(tuff_device *device, const image_spec *spec, const char *name, resource *block,
                                  uint64_t offset, resource **image, tuff_error *error) {
    resource *made = NULL;
    tuff_result result = make_image(device, spec, name, block, offset, &made, error);
    return hand_over(device, result, made, image);
}
