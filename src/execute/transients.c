#include "execute/transients.h"

enum {
    TEXEL_BUFFER_ALIGNMENT = 3 * 256, /* also a multiple of every texel size */
    BLOCK_GRAIN = 64 << 10,
    TOLERATED_WASTE = 1 << 20,
    LARGEST_HEADROOM = 64 << 20,
    FRAMES_KEPT = 8,
    MOST_NEW_ENTRIES = 256, /* of the image cache, between sweeps */
};

#define SECOND 1000000000ull
#define FIRST_PATIENCE (3 * SECOND)
#define LONGEST_PATIENCE (96 * SECOND)

static moment moment_now(const transient_pool *pool) {
    return (moment){.frame = pool->images.frame,
                    .time = os_nanoseconds(),
                    .shortages = atomic_get(&pool->device->memory_shortages)};
}

void transients_init(transient_pool *pool, tuff_device *device) {
    *pool = (transient_pool){.device = device, .buffer_class = block_buffer_class(device), .patience = FIRST_PATIENCE};
    pool->last_sweep = moment_now(pool);
    spec_context_init(&pool->specs, device);
}

static bool needs_texel_alignment(const plan_resource *resource) {
    return resource->flags & (RESOURCE_TEXEL_ALIGNED | RESOURCE_REMEMBERED);
}

/* All that decides the kind of a transient image in one plan. */
typedef struct kind_request {
    uint64_t words[DECLARED_KEY_WORDS + 2];
} kind_request;

enum {
    RECENT_KINDS = 8
};

/* Most images of a frame are described like some other, and need no specification of their own. */
typedef struct recent_kinds {
    kind_request requests[RECENT_KINDS];
    image_kind *kinds[RECENT_KINDS];
} recent_kinds;

static tuff_result measure_image(transient_pool *pool, recent_kinds *recent, plan_resource *resource,
                                 tuff_error *error) {
    const value *image = resource_value(resource);
    kind_request request;
    declared_write_key(&pool->specs, image, request.words);
    request.words[DECLARED_KEY_WORDS] = resource->access;
    request.words[DECLARED_KEY_WORDS + 1] = (uint64_t)resource->flags << 1 | declared_is_unstored(image);
    uint32_t place = hash_word(request.words[0], image->shape->format + resource->access) % RECENT_KINDS;
    if (!recent->kinds[place] || memcmp(&recent->requests[place], &request, sizeof request) != 0) {
        const image_spec spec = declared_spec(&pool->specs, resource);
        TRY(image_cache_find_kind(&pool->images, pool->device, &spec, image->name, &recent->kinds[place], error));
        recent->requests[place] = request;
    }
    image_kind *kind = recent->kinds[place];
    resource->kind = kind;
    resource->placement = NULL;
    resource->bytes = kind->needs.size;
    resource->alignment = (uint32_t)kind->needs.alignment;
    resource->memory_class = kind->needs.memoryTypeBits;
    return TUFF_OK;
}

tuff_result transients_measure(transient_pool *pool, plan *plan, tuff_error *error) {
    recent_kinds recent;
    memset((void *)recent.kinds, 0, sizeof recent.kinds);
    spec_find_unstored(&pool->specs, plan);
    for (plan_resource *resource = plan->resources.items, *end = resource + plan->resources.count; resource != end;
         resource++) {
        if (!(resource->flags & RESOURCE_TRANSIENT) || !(resource->access & ~ACCESS_ORDER)) {
            continue;
        }
        if (resource->flags & RESOURCE_IMAGE) {
            TRY(measure_image(pool, &recent, resource, error));
            continue;
        }
        resource->bytes = align_up(resource->extent, BUFFER_ALIGNMENT) +
                          (needs_texel_alignment(resource) ? TEXEL_BUFFER_ALIGNMENT - BUFFER_ALIGNMENT : 0);
        resource->alignment = BUFFER_ALIGNMENT;
        resource->memory_class = pool->buffer_class;
    }
    return TUFF_OK;
}

static bool block_suits(const transient_block *block, const plan_zone *zone) {
    return block->memory_class == zone->memory_class && block->home == zone->home;
}

static tuff_result add_block(transient_pool *pool, const plan_zone *zone, tuff_error *error) {
    // Room to spare keeps a window that is being dragged larger, or many small submits, from making a block each time.
    uint64_t pinned = 0;
    bool outgrown = false;
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        pinned += pool->blocks.items[i].pinned;
        outgrown |= block_suits(&pool->blocks.items[i], zone);
    }
    uint64_t roomy = zone->size + MIN(MAX(pinned, outgrown ? zone->size / 8 : 0), LARGEST_HEADROOM);
    transient_block block = {.memory_class = zone->memory_class, .home = zone->home, .needed = moment_now(pool)};
    if (!ARRAY_RESERVE(&pool->device->allocator, &pool->blocks, pool->blocks.count + 1)) {
        return FAIL_MEMORY(error);
    }
    TRY(block_create(pool->device, zone->memory_class,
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
    // Memory that was given back is needed again, so the graph's needs come round more slowly than was thought.
    if (pool->given_back && 2 * block.memory->value.size > pool->given_back) {
        pool->patience = MIN(2 * pool->patience, LONGEST_PATIENCE);
        pool->given_back = 0;
    }
    return TUFF_OK;
}

static tuff_result place_zone(transient_pool *pool, plan_zone *zone, uint32_t *chosen, tuff_error *error) {
    *chosen = pool->blocks.count;
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        const transient_block *block = &pool->blocks.items[i];
        bool fits = !block->taken && block_suits(block, zone) &&
                    align_up(block->pinned, zone->alignment) + zone->size <= block->memory->value.size;
        if (fits && (*chosen == pool->blocks.count ||
                     block->memory->value.size < pool->blocks.items[*chosen].memory->value.size)) {
            *chosen = i;
        }
    }
    if (*chosen == pool->blocks.count) {
        TRY(add_block(pool, zone, error));
    }
    transient_block *block = &pool->blocks.items[*chosen];
    zone->base = align_up(block->pinned, zone->alignment);
    zone->extent = block->memory->value.size;
    zone->state = &block->memory->state;
    block->taken = true;
    block->peak = MAX(block->peak, zone->base + zone->size);
    if (zone->kept_size) {
        block->pinned = zone->base + zone->kept_size;
    }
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

static ALWAYS_INLINE tuff_result place_image(transient_pool *pool, plan_resource *resource, struct resource *block,
                                             uint64_t offset, tuff_error *error) {
    value *image = resource_value(resource);
    placed_image *placed = resource->placement;
    if (LIKELY(placed && placed->block == block->object.uid && placed->offset == offset)) {
        image_cache_touch(&pool->images, placed);
    } else {
        TRY(image_cache_place(&pool->images, pool->device, resource->kind, block, offset, image->name, &placed, error));
        resource->placement = placed;
        placed->image->tenant_accesses |= resource->access;
    }
    image->backing = placed->image;
    pool->keeps_image |= (resource->flags & RESOURCE_REMEMBERED) != 0;
    return TUFF_OK;
}

tuff_result transients_place(transient_pool *pool, plan *plan, tuff_error *error) {
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        pool->blocks.items[i].taken = false;
    }
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        TRY(place_zone(pool, &plan->zones.items[i], &pool->zone_blocks[i], error));
    }
    for (plan_resource *resource = plan->resources.items, *end = resource + plan->resources.count; resource != end;
         resource++) {
        value *placed = resource_value(resource);
        if (!(resource->access & ~ACCESS_ORDER)) {
            continue;
        }
        if (!(resource->flags & RESOURCE_TRANSIENT)) {
            if (UNLIKELY(!placed->backing) && (resource->flags & RESOURCE_MAPPABLE)) {
                TRY(place_mappable(pool, placed, error));
            }
            continue;
        }
        struct resource *block = transients_zone_block(pool, resource->zone);
        uint64_t offset = plan->zones.items[resource->zone].base + resource->offset;
        if (resource->flags & RESOURCE_IMAGE) {
            TRY(place_image(pool, resource, block, offset, error));
        } else {
            placed->backing = block;
            placed->offset = needs_texel_alignment(resource) ? round_up(offset, TEXEL_BUFFER_ALIGNMENT) : offset;
        }
    }
    return TUFF_OK;
}

/* A pinned value was tracked by itself, so its block cannot say what was last done to those bytes. */
static void assume_any_access(const tuff_device *device, resource_state *state, const uint64_t *positions) {
    state->count = 0;
    for (uint32_t queue = 0; queue < device->queue_count; queue++) {
        if (positions[queue]) {
            state->entries[state->count++] = (state_entry){.position = positions[queue],
                                                           .access = TUFF_ACCESS_MEMORY_WRITE,
                                                           .kind = VISIT_ACCESS,
                                                           .queue = (uint8_t)queue,
                                                           .owner = NO_QUEUE};
        }
    }
}

void transients_unpin(transient_pool *pool, transient_block *block, const uint64_t *positions) {
    if (block->pinned) {
        assume_any_access(pool->device, &block->memory->state, positions);
    }
    block->pinned = 0;
}

/* Whether what was last needed `then` has been unused for long enough. After a shortage, the time does not count. */
static bool has_expired(const transient_pool *pool, moment then, moment now) {
    return now.frame - then.frame >= FRAMES_KEPT &&
           (now.time - then.time >= pool->patience || now.shortages != then.shortages);
}

static void drop_block(transient_pool *pool, uint32_t index) {
    transient_block *block = &pool->blocks.items[index];
    image_cache_drop(&pool->images, pool->device, UINT64_MAX, block->memory, pool->queues);
    object_release_from(pool->device, &block->memory->object, pool->queues);
    *block = pool->blocks.items[--pool->blocks.count];
}

/* Now and then, drops the images that nothing has wanted since the time before. A window that is being dragged leaves
 * new ones behind in every frame, so those go sooner. */
static void sweep_images(transient_pool *pool, moment now) {
    image_cache *cache = &pool->images;
    bool is_crowded = cache->kinds.count + cache->images.count > pool->swept_size + MOST_NEW_ENTRIES;
    if (is_crowded || has_expired(pool, pool->last_sweep, now)) {
        uint64_t frames_kept = is_crowded ? FRAMES_KEPT : now.frame - pool->last_sweep.frame;
        image_cache_drop(cache, pool->device, frames_kept, NULL, pool->queues);
        pool->last_sweep = now;
        pool->swept_size = cache->kinds.count + cache->images.count;
    }
}

void transients_end_frame(transient_pool *pool, const uint64_t *positions, chunk_stream *in_flight) {
    const moment now = moment_now(pool);
    for (uint32_t i = pool->blocks.count; i-- > 0;) {
        transient_block *block = &pool->blocks.items[i];
        transients_unpin(pool, block, positions);
        if (block->peak && 2 * block->peak + TOLERATED_WASTE >= block->memory->value.size) {
            block->needed = now;
        }
        bool outgrown = !block->peak && pool->grew, expired = has_expired(pool, block->needed, now);
        block->peak = 0;
        if (expired && !outgrown) {
            pool->given_back = MAX(pool->given_back, block->memory->value.size);
        }
        if (expired || outgrown || buffer_has_too_many_views(block->memory)) {
            drop_block(pool, i);
        }
    }
    sweep_images(pool, now);
    for (size_t i = 0; i < COUNT_OF(pool->mappable); i++) {
        chunks_track(&pool->mappable[i], pool->queues);
        chunks_move(pool->device, &pool->mappable[i], in_flight);
    }
    pool->images.frame++;
    pool->grew = pool->keeps_image = false;
}

void transients_release(transient_pool *pool) {
    const tuff_allocator *allocator = &pool->device->allocator;
    while (pool->blocks.count) {
        drop_block(pool, pool->blocks.count - 1);
    }
    image_cache_release(&pool->images, pool->device);
    for (size_t i = 0; i < COUNT_OF(pool->mappable); i++) {
        chunks_release(pool->device, &pool->mappable[i]);
    }
    ARRAY_RELEASE(allocator, &pool->blocks);
}
