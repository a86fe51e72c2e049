#include "execute/transients.h"

enum {
    TEXEL_BUFFER_ALIGNMENT = 3 * 256, /* also a multiple of every texel size */
    BLOCK_GRAIN = 64 << 10,
    TOLERATED_WASTE = 1 << 20,
    LARGEST_HEADROOM = 64 << 20,
    FRAMES_KEPT = 8,
};

/* With no block, it only keeps the memory needs of its kind of image. */
typedef struct image_key {
    image_spec spec;
    uint64_t block, offset;
} image_key;

typedef struct cached_image {
    image_key key;
    uint64_t frame;
    VkMemoryRequirements needs;
    resource *image;
} cached_image;

void transients_init(transient_pool *pool, tuff_device *device) {
    *pool = (transient_pool){.device = device,
                             .plain = {.alignment = BUFFER_ALIGNMENT,
                                       .memory_class = block_buffer_class(device),
                                       .flags = RESOURCE_TRANSIENT}};
    spec_context_init(&pool->specs, device);
}

static bool has_key(const void *item, const void *key) {
    return !memcmp(&((const cached_image *)item)->key, key, sizeof(image_key));
}

static tuff_result find_image(transient_pool *pool, const image_key *key, const char *name, resource *block,
                              cached_image **found, tuff_error *error) {
    const tuff_allocator *allocator = &pool->device->allocator;
    uint64_t hash = hash_bytes(0, key, sizeof *key);
    *found = map_find(&pool->image_map, hash, has_key, key);
    if (!*found) {
        cached_image made = {.key = *key};
        tuff_result result =
            block ? image_create_in_block(pool->device, &key->spec, name, block, key->offset, &made.image, error)
                  : image_measure(pool->device, &key->spec, &made.needs, error);
        if (result != TUFF_OK) {
            error_prefix(error, "image \"%s\": ", name);
            return result;
        }
        *found = ARRAY_RESERVE(allocator, &pool->images, pool->images.count + 1)
                     ? memory_duplicate(allocator, &made, sizeof made)
                     : NULL;
        if (!*found || !map_insert(&pool->image_map, allocator, hash, *found)) {
            memory_release(allocator, *found);
            object_release(pool->device, (object *)made.image);
            return FAIL_MEMORY(error);
        }
        pool->images.items[pool->images.count++] = *found;
    }
    (*found)->frame = pool->frame;
    return TUFF_OK;
}

static bool needs_texel_alignment(const plan_resource *resource) {
    return resource->flags & (RESOURCE_TEXEL_ALIGNED | RESOURCE_REMEMBERED);
}

tuff_result transients_measure(transient_pool *pool, plan *plan, tuff_error *error) {
    spec_find_unstored(&pool->specs, plan);
    for (uint32_t n = 0; n < plan->notable.count; n++) {
        uint32_t i = plan->notable.items[n];
        plan_resource *resource = &plan->resources.items[i];
        if (!(resource->flags & RESOURCE_TRANSIENT) || !(resource->access & ~ACCESS_ORDER)) {
            continue;
        }
        if (!(resource->flags & RESOURCE_IMAGE)) {
            resource->bytes = align_up(resource->extent, BUFFER_ALIGNMENT) +
                              (needs_texel_alignment(resource) ? TEXEL_BUFFER_ALIGNMENT - BUFFER_ALIGNMENT : 0);
            resource->alignment = BUFFER_ALIGNMENT;
            resource->memory_class = pool->plain.memory_class;
            continue;
        }
        cached_image *kind;
        TRY(find_image(pool, &(image_key){.spec = declared_spec(&pool->specs, resource)},
                       resource_value(resource)->name, NULL, &kind, error));
        resource->bytes = kind->needs.size;
        resource->alignment = (uint32_t)kind->needs.alignment;
        resource->memory_class = kind->needs.memoryTypeBits;
    }
    return TUFF_OK;
}

static tuff_result add_block(transient_pool *pool, const plan_heap *heap, tuff_error *error) {
    // Room to spare keeps a window that is being dragged larger, or many small submits, from making a block each time.
    uint64_t pinned = 0;
    bool outgrown = false;
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        pinned += pool->blocks.items[i].pinned;
        outgrown |= pool->blocks.items[i].memory_class == heap->memory_class;
    }
    uint64_t roomy = heap->size + MIN(MAX(pinned, outgrown ? heap->size / 8 : 0), LARGEST_HEADROOM);
    transient_block block = {.memory_class = heap->memory_class};
    if (!ARRAY_RESERVE(&pool->device->allocator, &pool->blocks, pool->blocks.count + 1)) {
        return FAIL_MEMORY(error);
    }
    TRY(block_create(pool->device, heap->memory_class,
                     MIN(align_up(roomy, BLOCK_GRAIN), block_size_limit(pool->device)), &block.memory, error));
    // Room for the state that transients_end_frame() may give it, where failure is not an option.
    resource_state *state = &block.memory->state;
    if (!array_grow(&pool->device->allocator, (void *)&state->entries, &state->capacity, TUFF_MAX_QUEUES,
                    sizeof *state->entries)) {
        object_release(pool->device, &block.memory->object);
        return FAIL_MEMORY(error);
    }
    pool->blocks.items[pool->blocks.count++] = block;
    pool->grew = true;
    return TUFF_OK;
}

static tuff_result place_heap(transient_pool *pool, plan_heap *heap, uint32_t *chosen, tuff_error *error) {
    *chosen = pool->blocks.count;
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        const transient_block *block = &pool->blocks.items[i];
        bool fits = !block->taken && block->memory_class == heap->memory_class &&
                    align_up(block->pinned, heap->alignment) + heap->size <= block->memory->value.size;
        if (fits && (*chosen == pool->blocks.count ||
                     block->memory->value.size < pool->blocks.items[*chosen].memory->value.size)) {
            *chosen = i;
        }
    }
    if (*chosen == pool->blocks.count) {
        TRY(add_block(pool, heap, error));
    }
    transient_block *block = &pool->blocks.items[*chosen];
    heap->base = align_up(block->pinned, heap->alignment);
    heap->extent = block->memory->value.size;
    heap->state = &block->memory->state;
    block->taken = true;
    block->peak = MAX(block->peak, heap->base + heap->size);
    block->pinned = heap->kept_size ? heap->base + heap->kept_size : block->pinned;
    return TUFF_OK;
}

static tuff_result place_mappable(transient_pool *pool, value *buffer, tuff_error *error) {
    chunk_range range;
    TRY(chunks_take(pool->device, &pool->mappable[buffer->memory == TUFF_MEMORY_READBACK], (tuff_memory)buffer->memory,
                    align_up(buffer->size, BUFFER_ALIGNMENT), TEXEL_BUFFER_ALIGNMENT, &range, error));
    buffer->backing = range.chunk;
    buffer->offset = range.offset;
    return TUFF_OK;
}

static NOINLINE tuff_result place_value(transient_pool *pool, const plan *plan, const plan_resource *resource,
                                        tuff_error *error) {
    value *placed = resource_value(resource);
    if (!(resource->flags & RESOURCE_TRANSIENT)) {
        bool wanted = (resource->flags & RESOURCE_MAPPABLE) && (resource->access & ~ACCESS_ORDER) && !placed->backing;
        return wanted ? place_mappable(pool, placed, error) : TUFF_OK;
    }
    struct resource *block = transients_heap_block(pool, resource->heap);
    uint64_t offset = plan->heaps.items[resource->heap].base + resource->offset;
    if (resource->flags & RESOURCE_IMAGE) {
        cached_image *found;
        image_key key = {.spec = declared_spec(&pool->specs, resource), .block = block->object.uid, .offset = offset};
        TRY(find_image(pool, &key, placed->name, block, &found, error));
        placed->backing = found->image;
        pool->keeps_image |= (resource->flags & RESOURCE_REMEMBERED) != 0;
    } else {
        placed->backing = block;
        placed->offset = needs_texel_alignment(resource) ? round_up(offset, TEXEL_BUFFER_ALIGNMENT) : offset;
    }
    return TUFF_OK;
}

tuff_result transients_place(transient_pool *pool, plan *plan, tuff_error *error) {
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        pool->blocks.items[i].taken = false;
    }
    for (uint32_t i = 0; i < plan->heaps.count; i++) {
        TRY(place_heap(pool, &plan->heaps.items[i], &pool->heap_blocks[i], error));
    }
    struct resource *first_block = plan->heaps.count ? transients_heap_block(pool, 0) : NULL;
    const uint64_t first_base = plan->heaps.count ? plan->heaps.items[0].base : 0;
    for (uint32_t i = 0, count = plan->resources.count; i < count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        if (LIKELY((resource->flags & ~RESOURCE_HANDED_ON) == RESOURCE_TRANSIENT && !resource->heap)) {
            resource_value(resource)->backing = first_block;
            resource_value(resource)->offset = first_base + resource->offset;
        } else {
            TRY(place_value(pool, plan, resource, error));
        }
    }
    return TUFF_OK;
}

/* Drops the images that have gone unused, and all those in one block. */
static void drop_images(transient_pool *pool, uint64_t frames_kept, const resource *block) {
    for (uint32_t i = pool->images.count; i-- > 0;) {
        cached_image *cached = pool->images.items[i];
        if (pool->frame - cached->frame >= frames_kept || (block && cached->key.block == block->object.uid)) {
            map_remove(&pool->image_map, hash_bytes(0, &cached->key, sizeof cached->key), cached);
            object_release(pool->device, (object *)cached->image);
            memory_release(&pool->device->allocator, cached);
            pool->images.items[i] = pool->images.items[--pool->images.count];
        }
    }
}

/* A pinned value was tracked by itself, so its block cannot say what was last done to those bytes. */
static void assume_any_access(const tuff_device *device, resource_state *state, const uint64_t *positions) {
    state->count = 0;
    for (uint32_t queue = 0; queue < device->queue_count; queue++) {
        if (positions[queue]) {
            state->entries[state->count++] = (state_entry){.position = positions[queue],
                                                           .access = TUFF_ACCESS_MEMORY_WRITE,
                                                           .kind = RECORD_ACCESS,
                                                           .queue = (uint8_t)queue,
                                                           .owner = NO_QUEUE};
        }
    }
}

void transients_end_frame(transient_pool *pool, const uint64_t *positions, chunk_stream *in_flight) {
    for (uint32_t i = pool->blocks.count; i-- > 0;) {
        transient_block *block = &pool->blocks.items[i];
        if (block->pinned) {
            assume_any_access(pool->device, &block->memory->state, positions);
        }
        bool idle = !block->peak || 2 * block->peak + TOLERATED_WASTE < block->memory->value.size;
        block->idle_frames = idle ? block->idle_frames + 1 : 0;
        bool unwanted = block->idle_frames >= FRAMES_KEPT || (!block->peak && pool->grew) ||
                        buffer_has_too_many_views(block->memory);
        block->pinned = block->peak = 0;
        if (unwanted) {
            drop_images(pool, FRAMES_KEPT, block->memory);
            object_release(pool->device, &block->memory->object);
            *block = pool->blocks.items[--pool->blocks.count];
        }
    }
    drop_images(pool, FRAMES_KEPT, NULL);
    for (size_t i = 0; i < COUNT_OF(pool->mappable); i++) {
        chunks_move(pool->device, &pool->mappable[i], in_flight);
    }
    pool->frame++;
    pool->grew = pool->keeps_image = false;
}

void transients_release(transient_pool *pool) {
    const tuff_allocator *allocator = &pool->device->allocator;
    drop_images(pool, 0, NULL);
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        object_release(pool->device, &pool->blocks.items[i].memory->object);
    }
    for (size_t i = 0; i < COUNT_OF(pool->mappable); i++) {
        chunks_release(pool->device, &pool->mappable[i]);
    }
    ARRAY_RELEASE(allocator, &pool->blocks);
    ARRAY_RELEASE(allocator, &pool->images);
    map_release(&pool->image_map, allocator);
}
