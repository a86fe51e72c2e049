/* Places transient resources in heaps, level by level, in memory that earlier levels have given back.
 *
 * A heap is a list of segments in order of address. The free ones are also in bins by size, so that taking and giving
 * back cost the same however many there are. */
#include "plan/planner.h"

enum {
    MAX_HEAPS = 255,
    BINS = 64,
    CANDIDATES_A_BIN = 8
};

typedef struct segment {
    uint64_t offset, size;
    struct segment *before, *after;
    struct segment *next_free, **link; /* `link` points at what points to it, and is null while it is taken */
    uint32_t last_owner;               /* of a free one: the resource that had exactly these bytes, or NO_INDEX */
} segment;

typedef struct heap_space {
    segment *bins[BINS];
    uint64_t filled_bins; /* may have bits of bins that have since been emptied */
    segment *last;
} heap_space;

typedef struct placer {
    planner *planner;
    heap_space *spaces[MAX_HEAPS];
    segment **segments; /* of each resource that has been placed */
    segment *spare;
} placer;

static ALWAYS_INLINE void enlist(heap_space *space, segment *hole, uint32_t last_owner) {
    hole->last_owner = last_owner;
    uint32_t bin = highest_bit(hole->size);
    hole->link = &space->bins[bin];
    hole->next_free = space->bins[bin];
    if (hole->next_free) {
        hole->next_free->link = &hole->next_free;
    }
    space->bins[bin] = hole;
    space->filled_bins |= 1ull << bin;
}

static void delist(segment *hole) {
    *hole->link = hole->next_free;
    if (hole->next_free) {
        hole->next_free->link = hole->link;
    }
    hole->link = NULL;
}

/* Adds a taken segment after `before`, which is null in an empty heap. */
static segment *add_segment(placer *placer, heap_space *space, segment *before, uint64_t offset, uint64_t size) {
    segment *added = placer->spare ? placer->spare : ARENA_NEW(&placer->planner->spans.arena, segment, 1);
    if (!added) {
        return NULL;
    }
    placer->spare = placer->spare ? added->after : NULL;
    *added = (segment){.offset = offset, .size = size, .before = before, .after = before ? before->after : NULL};
    *(added->after ? &added->after->before : &space->last) = added;
    if (before) {
        before->after = added;
    }
    return added;
}

static void absorb_next(placer *placer, heap_space *space, segment *first) {
    segment *second = first->after;
    first->size += second->size;
    first->after = second->after;
    *(first->after ? &first->after->before : &space->last) = first;
    second->after = placer->spare;
    placer->spare = second;
}

static void give_back(placer *placer, heap_space *space, segment *taken, uint32_t owner) {
    if (taken->after && taken->after->link) {
        delist(taken->after);
        absorb_next(placer, space, taken);
        owner = NO_INDEX;
    }
    if (taken->before && taken->before->link) {
        taken = taken->before;
        delist(taken);
        absorb_next(placer, space, taken);
        owner = NO_INDEX;
    }
    enlist(space, taken, owner);
}

static uint64_t end_if_placed(uint64_t offset, const plan_resource *resource) {
    return align_up(offset, resource->alignment) + resource->bytes;
}

static segment *find_hole(heap_space *space, const plan_resource *resource) {
    for (uint64_t bins = space->filled_bins & ~0ull << highest_bit(resource->bytes); bins; bins &= bins - 1) {
        segment *best = NULL, *hole = space->bins[lowest_bit(bins)];
        for (uint32_t i = 0; hole && i < CANDIDATES_A_BIN; i++, hole = hole->next_free) {
            bool fits = end_if_placed(hole->offset, resource) <= hole->offset + hole->size;
            best = fits && (!best || hole->size < best->size) ? hole : best;
        }
        if (best) {
            delist(best);
            return best;
        }
    }
    return NULL;
}

/* Takes the resource's bytes from a segment that is large enough, and frees what is left on either side. */
static segment *carve(placer *placer, heap_space *space, segment *hole, const plan_resource *resource) {
    uint64_t begin = align_up(hole->offset, resource->alignment), end = hole->offset + hole->size;
    segment *taken = hole;
    if (begin > hole->offset) {
        taken = add_segment(placer, space, hole, begin, 0);
        hole->size = begin - hole->offset;
        enlist(space, hole, NO_INDEX);
    }
    if (taken && begin + resource->bytes < end) {
        segment *rest = add_segment(placer, space, taken, begin + resource->bytes, end - begin - resource->bytes);
        if (!rest) {
            return NULL;
        }
        enlist(space, rest, NO_INDEX);
    }
    if (taken) {
        taken->size = resource->bytes;
    }
    return taken;
}

/* Returns where the free space at the end of a heap begins. */
static uint64_t top_of(const plan_heap *heap, const heap_space *space) {
    return space->last && space->last->link ? space->last->offset : heap->size;
}

static segment *grow(placer *placer, plan_heap *heap, heap_space *space, const plan_resource *resource) {
    uint64_t top = top_of(heap, space);
    segment *hole = space->last;
    if (hole && hole->link) {
        delist(hole);
    } else {
        hole = add_segment(placer, space, hole, top, 0);
    }
    heap->size = MAX(heap->size, end_if_placed(top, resource));
    if (hole) {
        hole->size = heap->size - top;
    }
    return hole;
}

static tuff_result add_heap(placer *placer, uint32_t memory_class) {
    plan *plan = &placer->planner->plan;
    heap_space *space = arena_allocate_zeroed(&placer->planner->spans.arena, sizeof *space);
    plan_heap *heap = space ? ARRAY_PUSH(placer->planner->allocator, &plan->heaps) : NULL;
    if (!heap) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *heap = (plan_heap){.memory_class = memory_class, .alignment = 1};
    placer->spaces[plan->heaps.count - 1] = space;
    return TUFF_OK;
}

static NOINLINE tuff_result find_place(placer *placer, uint32_t index, segment **placed) {
    plan *plan = &placer->planner->plan;
    plan_resource *resource = &plan->resources.items[index];
    segment *hole = NULL;
    uint32_t chosen = NO_INDEX;
    for (uint32_t i = 0; i < MAX_HEAPS && placer->spaces[i] && !hole; i++) {
        const plan_heap *heap = &plan->heaps.items[i];
        if (heap->memory_class == resource->memory_class) {
            hole = find_hole(placer->spaces[i], resource);
            bool can_grow =
                chosen == NO_INDEX && end_if_placed(top_of(heap, placer->spaces[i]), resource) <= plan->heap_limit;
            chosen = hole || can_grow ? i : chosen;
        }
    }
    if (chosen == NO_INDEX) {
        if (resource->bytes > plan->heap_limit || plan->heaps.count == MAX_HEAPS) {
            placer->planner->fault = (plan_fault){.node = NO_INDEX, .resource = index};
            return TUFF_ERROR_LIMIT;
        }
        chosen = plan->heaps.count;
        TRY(add_heap(placer, resource->memory_class));
    }
    plan_heap *heap = &plan->heaps.items[chosen];
    hole = hole ? hole : grow(placer, heap, placer->spaces[chosen], resource);
    *placed = hole ? carve(placer, placer->spaces[chosen], hole, resource) : NULL;
    if (!*placed) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    resource->heap = (uint8_t)chosen;
    return TUFF_OK;
}

/* Most often, what has just died had the very size that is needed. */
static ALWAYS_INLINE segment *take_over(const placer *placer, plan_resource *resource) {
    plan *plan = &placer->planner->plan;
    bool has_heap = placer->spaces[0] && plan->heaps.items[0].memory_class == resource->memory_class;
    segment *hole = has_heap ? placer->spaces[0]->bins[highest_bit(resource->bytes)] : NULL;
    if (!hole || hole->size != resource->bytes || (hole->offset & (resource->alignment - 1)) ||
        hole->last_owner == NO_INDEX) {
        return NULL;
    }
    delist(hole);
    // Between a buffer and an image the records go by way of the memory: see record_origin.
    plan_resource *earlier = &plan->resources.items[hole->last_owner];
    if (LIKELY(!((earlier->flags ^ resource->flags) & RESOURCE_IMAGE))) {
        resource->predecessor = hole->last_owner;
        earlier->flags |= RESOURCE_HANDED_ON;
    }
    resource->heap = 0;
    return hole;
}

static ALWAYS_INLINE tuff_result place(placer *placer, plan_resource *resource, uint32_t index) {
    plan *plan = &placer->planner->plan;
    resource->predecessor = NO_INDEX;
    segment **placed = &placer->segments[index];
    plan_heap *heap = plan->heaps.items;
    *placed = take_over(placer, resource);
    if (UNLIKELY(!*placed)) {
        TRY(find_place(placer, index, placed));
        heap = &plan->heaps.items[resource->heap];
    }
    resource->offset = (*placed)->offset;
    heap->alignment = MAX(heap->alignment, resource->alignment);
    plan->unaliased_bytes += align_up(resource->bytes, resource->alignment);
    return TUFF_OK;
}

/* What outlives the run goes lowest, since all the memory below it is kept with it. */
static NOINLINE tuff_result place_remembered(placer *placer) {
    const plan *plan = &placer->planner->plan;
    for (uint32_t n = 0; n < plan->notable.count; n++) {
        plan_resource *resource = &plan->resources.items[plan->notable.items[n]];
        if ((resource->flags & RESOURCE_TRANSIENT) && (resource->flags & RESOURCE_REMEMBERED)) {
            TRY(place(placer, resource, plan->notable.items[n]));
            plan_heap *heap = &plan->heaps.items[resource->heap];
            heap->kept_size = MAX(heap->kept_size, resource->offset + resource->bytes);
        }
    }
    return TUFF_OK;
}

/* Lists the resources that are born and that die at each level, linked through their scratch words. */
static void list_lifetimes(const plan *plan, uint32_t *births, uint32_t *deaths) {
    for (uint32_t i = plan->resources.count; i-- > 0;) {
        plan_resource *resource = &plan->resources.items[i];
        if (resource->first_level == NO_INDEX) {
            resource->flags &= (uint16_t)~RESOURCE_TRANSIENT;
        } else if (resource->flags & RESOURCE_TRANSIENT) {
            resource->scratch[0] = births[resource->first_level];
            births[resource->first_level] = i;
            if (!(resource->flags & RESOURCE_REMEMBERED)) {
                resource->scratch[1] = deaths[resource->last_level];
                deaths[resource->last_level] = i;
            }
        }
    }
}

tuff_result planner_alias(planner *planner) {
    const plan *plan = &planner->plan;
    const uint32_t levels = plan->level_count;
    placer placer = {.planner = planner,
                     .segments = ARENA_NEW(&planner->spans.arena, segment *, plan->resources.count)};
    if (!placer.segments || !ARRAY_RESERVE(planner->allocator, &planner->indices, 2 * (uint64_t)levels + 1)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    // The lists stay for planner_synchronize().
    uint32_t *births = memset(planner->indices.items, 0xFF, 2 * (size_t)levels * sizeof(uint32_t)),
             *deaths = births + levels;
    list_lifetimes(plan, births, deaths);
    TRY(place_remembered(&placer));
    plan_resource *resources = plan->resources.items;
    const bool shares = !(plan->debug & TUFF_DEBUG_NO_ALIAS);
    for (uint32_t level = 0; level < levels; level++) {
        for (uint32_t i = births[level]; i != NO_INDEX; i = resources[i].scratch[0]) {
            TRY(resources[i].flags & RESOURCE_REMEMBERED ? TUFF_OK : place(&placer, &resources[i], i));
        }
        for (uint32_t i = shares ? deaths[level] : NO_INDEX; i != NO_INDEX; i = resources[i].scratch[1]) {
            give_back(&placer, placer.spaces[resources[i].heap], placer.segments[i], i);
        }
    }
    return TUFF_OK;
}
