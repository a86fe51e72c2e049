#include "inspect/snapshot.h"

#include "execute/transients.h"
#include "execute/translator.h"
#include "record/cells.h"

/* A multiple of every texel's size, and of any alignment that a storage buffer may need. */
enum {
    SNAPSHOT_ALIGNMENT = 3 * 256
};

static value *value_of(const snapshot_taker *taker, const plan_use *use) {
    return resource_value(&taker->plan->resources.items[use->resource]);
}

static bool writes_contents(const plan_use *use, const value *written) {
    tuff_access on_the_gpu = ACCESS_WRITES & ~(ACCESS_ORDER | TUFF_ACCESS_HOST_RW);
    bool bound_bytes = !written->declared && written->backing->is_chunk;
    return (use->access & on_the_gpu) && !(use->flags & USE_NO_CONTENT) && written->kind <= VALUE_BUFFER &&
           !bound_bytes;
}

static bool add_snapshot(const snapshot_taker *taker, snapshot_set *set, const snapshot *part) {
    snapshot *added = ARRAY_PUSH(&taker->device->allocator, &set->items);
    if (added) {
        *added = *part;
    }
    return added != NULL;
}

static void describe_texels(snapshot *part) {
    part->extent = mip_extent(&part->shape, part->layers.mipLevel);
    part->fetched = part->shape.samples > 1 || !texel_describe(part->format, part->layers.aspectMask, &part->texels);
    if (part->fetched) {
        texel_describe_fetched(part->format, part->layers.aspectMask, &part->texels);
    }
    part->size = (uint64_t)part->extent.width * part->extent.height * snapshot_planes(part) * part->texels.bytes;
}

static bool list_image_parts(const snapshot_taker *taker, snapshot_set *set, snapshot part) {
    part.shape = *value_of(taker, part.use)->shape;
    part.format = format_find(part.shape.format);
    for (uint64_t cell = part.use->begin; cell < part.use->end;) {
        VkImageSubresourceRange range = take_subresources(&part.shape, &cell, part.use->end);
        for (VkImageAspectFlags aspects = range.aspectMask; aspects; aspects &= aspects - 1) {
            for (uint32_t mip = range.baseMipLevel; mip < range.baseMipLevel + range.levelCount; mip++) {
                part.layers =
                    (VkImageSubresourceLayers){first_aspect(aspects), mip, range.baseArrayLayer, range.layerCount};
                describe_texels(&part);
                if (!add_snapshot(taker, set, &part)) {
                    return false;
                }
            }
        }
    }
    return true;
}

bool snapshots_list(const snapshot_taker *taker, snapshot_set *set) {
    const char *pass_name = arena_duplicate_string(&set->names, step_node(taker->step)->pass->name);
    bool fits = pass_name != NULL;
    for (uint32_t i = 0; fits && i < taker->step->use_count; i++) {
        const plan_use *use = &taker->plan->uses.items[taker->step->first_use + i];
        const value *written = value_of(taker, use);
        if (!writes_contents(use, written)) {
            continue;
        }
        snapshot part = {
            .pass_name = pass_name, .name = arena_duplicate_string(&set->names, written->name), .use = use};
        if (written->kind == VALUE_IMAGE) {
            fits = part.name && list_image_parts(taker, set, part);
        } else {
            part.offset = use->begin;
            part.size = use->end - use->begin;
            fits = part.name && add_snapshot(taker, set, &part);
        }
    }
    return fits;
}

static probe_copy describe_source(const snapshot_taker *taker, const snapshot *part) {
    const value *source = value_of(taker, part->use);
    if (!part->format) {
        return (probe_copy){
            .buffer = source->backing->buffer, .offset = source->offset + part->offset, .size = part->size};
    }
    return (probe_copy){.image = source->backing->image,
                        .is_volume = part->shape.type == TUFF_IMAGE_3D,
                        .layout = use_layout(part->use),
                        .layers = part->layers,
                        .extent = part->extent,
                        .size = part->size};
}

static VkQueueFlags queue_flags(const snapshot_taker *taker) {
    return taker->device->queues[taker->step->queue].flags;
}

/* Returns why a part cannot be copied, or null if it can. */
static const char *find_obstacle(const snapshot_taker *taker, const snapshot_set *set, const snapshot *part) {
    VkFlags usage = value_of(taker, part->use)->backing->usage;
    if (set->memory.bytes + part->size > SNAPSHOT_MEMORY_LIMIT) {
        return "the copies of this frame have reached their limit of 2 GiB";
    }
    if (!part->format) {
        return usage & VK_BUFFER_USAGE_TRANSFER_SRC_BIT ? NULL : "its usage lacks VK_BUFFER_USAGE_TRANSFER_SRC_BIT";
    }
    if (!part->fetched) {
        if (part->layers.aspectMask != VK_IMAGE_ASPECT_COLOR_BIT && !(queue_flags(taker) & VK_QUEUE_GRAPHICS_BIT)) {
            return "its queue cannot copy depth or stencil; set TUFF_DEBUG=one_queue";
        }
        return usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT ? NULL : "its usage lacks VK_IMAGE_USAGE_TRANSFER_SRC_BIT";
    }
    if (!(usage & VK_IMAGE_USAGE_SAMPLED_BIT)) {
        return "only a shader can read it, and its usage lacks VK_IMAGE_USAGE_SAMPLED_BIT";
    }
    if (!(queue_flags(taker) & VK_QUEUE_COMPUTE_BIT)) {
        return "only a shader can read it, and its queue runs none; set TUFF_DEBUG=one_queue";
    }
    // SwiftShader decompresses an image only when a draw is about to sample it.
    if (part->format->block_width > 1 && taker->device->properties.v12.driverID == VK_DRIVER_ID_GOOGLE_SWIFTSHADER) {
        return "SwiftShader gives a compute shader no texels of a compressed image";
    }
    if (part->size > device_limits(taker->device)->maxStorageBufferRange) {
        return "only a shader can read it, and it is larger than a storage buffer can be";
    }
    return NULL;
}

static bool add_copy(snapshot_taker *taker, const probe_copy *copy) {
    probe_copy *added = ARRAY_PUSH(&taker->device->allocator, &taker->copies);
    if (added) {
        *added = *copy;
    }
    return added != NULL;
}

static tuff_result prepare_fetch(snapshot_taker *taker, snapshot_set *set, const snapshot *part, probe_copy *copy,
                                 tuff_error *error) {
    VkDescriptorPool *pool = ARRAY_PUSH(&taker->device->allocator, &set->pools);
    if (!pool) {
        return FAIL_MEMORY(error);
    }
    return fetcher_prepare(&taker->fetcher, taker->device, value_of(taker, part->use)->backing, &part->texels, copy,
                           pool, error);
}

/* A frame that would run without the inspector must not fail for want of a snapshot. */
bool snapshot_take(snapshot_taker *taker, snapshot_set *set, snapshot *part, const unsigned char **bytes) {
    tuff_error error;
    chunk_range room;
    const char *obstacle = find_obstacle(taker, set, part);
    if (obstacle) {
        part->omitted = obstacle;
        return true;
    }
    probe_copy copy = describe_source(taker, part);
    tuff_result result =
        chunks_take(taker->device, &set->memory, TUFF_MEMORY_READBACK, part->size, SNAPSHOT_ALIGNMENT, &room, &error);
    if (result == TUFF_OK) {
        copy.destination = room.chunk->buffer;
        copy.destination_offset = room.offset;
    }
    if (result == TUFF_OK && part->fetched) {
        result = prepare_fetch(taker, set, part, &copy, &error);
    }
    if (result != TUFF_OK) {
        part->omitted = arena_duplicate_string(&set->names, error.message);
        return part->omitted != NULL;
    }
    *bytes = room.chunk->mapped + room.offset;
    return add_copy(taker, &copy);
}

bool snapshot_zero(snapshot_taker *taker, const snapshot *part, bool *added) {
    VkFlags usage = value_of(taker, part->use)->backing->usage;
    probe_copy copy = describe_source(taker, part);
    copy.op = PROBE_ZERO;
    if (part->format) {
        *added = part->layers.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT && format_can_be_cleared(part->format) &&
                 (usage & VK_IMAGE_USAGE_TRANSFER_DST_BIT) &&
                 (queue_flags(taker) & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT));
    } else {
        *added = (usage & VK_BUFFER_USAGE_TRANSFER_DST_BIT) && (copy.offset | copy.size) % 4 == 0;
    }
    return !*added || add_copy(taker, &copy);
}

bool snapshots_hold_program(tuff_device *device, snapshot_set *set, const program *program) {
    // A variant has no references of its own, and lasts as long as its original.
    if (program->original) {
        program = program->original;
    }
    object *held; // Counting references does not change the program.
    memcpy((void *)&held, (const void *)&program, sizeof(void *));
    uint64_t hash = hash_word(0, (uintptr_t)program);
    if (map_find(&set->programs, hash, NULL, NULL)) {
        return true;
    }
    if (!map_insert(&set->programs, &device->allocator, hash, held)) {
        return false;
    }
    object_retain(held);
    return true;
}

tuff_result snapshots_receive(tuff_device *device, snapshot_set *set, tuff_error *error) {
    for (uint32_t i = 0; i < set->memory.chunks.count; i++) {
        const used_chunk *item = &set->memory.chunks.items[i];
        TRY(buffer_invalidate(device, item->chunk, 0, item->used, error));
    }
    return TUFF_OK;
}

void snapshots_reset(tuff_device *device, snapshot_set *set) {
    for (uint32_t i = 0; i < set->pools.count; i++) {
        device->vk.DestroyDescriptorPool(device->handle, set->pools.items[i], NULL);
    }
    for (uint32_t i = 0; set->programs.count && i < set->programs.capacity; i++) {
        object_release(device, set->programs.entries[i].item);
    }
    map_clear(&set->programs);
    chunks_give_back(device, &set->memory, true);
    arena_reset(&set->names);
    set->pools.count = set->items.count = 0;
}

void snapshots_release(tuff_device *device, snapshot_set *set) {
    snapshots_reset(device, set);
    ARRAY_RELEASE(&device->allocator, &set->items);
    ARRAY_RELEASE(&device->allocator, &set->pools);
    map_release(&set->programs, &device->allocator);
    chunks_release(device, &set->memory);
    arena_release(&set->names);
}

void snapshot_taker_release(snapshot_taker *taker) {
    fetcher_release(&taker->fetcher, taker->device);
    ARRAY_RELEASE(&taker->device->allocator, &taker->copies);
    ARRAY_RELEASE(&taker->device->allocator, &taker->steps);
}
