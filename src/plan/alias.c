/* Places transient resources in zones, level by level, in memory that earlier levels have given back.
 *
 * A zone is a list of segments in order of address. The free ones are also in bins by size, so that taking and giving
 * back cost the same however many there are. */
#include "plan/schedule.h"

enum {
    MAX_ZONES = 255,
    BINS = 64,
    CANDIDATES_A_BIN = 8
};

/* A run of bytes in a zone: one resource's, or free. */
typedef struct segment {
    uint64_t offset, size;
    struct segment *before, *after;
    struct segment *next_free, **link; /* `link` points at what points to it, and is null while it is taken */
} segment;

/* The segments of one zone. Bin i has the free ones of 2^i bytes or more, up to the next bin. */
typedef struct zone_space {
    segment *bins[BINS];
    uint64_t filled_bins; /* may have bits of bins that have since been emptied */
    segment *last;
} zone_space;

typedef struct placer {
    planner *planner;
    zone_space *spaces[MAX_ZONES];
    const uint8_t *homes; /* by resource */
    segment **segments;   /* by resource, once it has been placed */
    segment *spare;       /* those that were absorbed, linked by `after` */
} placer;

static ALWAYS_INLINE void enlist(zone_space *space, segment *hole) {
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

/* Has what comes after a segment point back at it. */
static void link_back(zone_space *space, segment *linked) {
    if (linked->after) {
        linked->after->before = linked;
    } else {
        space->last = linked;
    }
}

/* Adds a taken segment after `before`, which is null in an empty zone. */
static segment *add_segment(placer *placer, zone_space *space, segment *before, uint64_t offset, uint64_t size) {
    segment *added = placer->spare;
    if (added) {
        placer->spare = added->after;
    } else if (!(added = ARENA_NEW(&placer->planner->spans.arena, segment, 1))) {
        return NULL;
    }
    *added = (segment){.offset = offset, .size = size, .before = before, .after = before ? before->after : NULL};
    link_back(space, added);
    if (before) {
        before->after = added;
    }
    return added;
}

static void absorb_next(placer *placer, zone_space *space, segment *first) {
    segment *second = first->after;
    first->size += second->size;
    first->after = second->after;
    link_back(space, first);
    second->after = placer->spare;
    placer->spare = second;
}

static void give_back(placer *placer, zone_space *space, segment *taken) {
    if (taken->after && taken->after->link) {
        delist(taken->after);
        absorb_next(placer, space, taken);
    }
    if (taken->before && taken->before->link) {
        taken = taken->before;
        delist(taken);
        absorb_next(placer, space, taken);
    }
    enlist(space, taken);
}

static uint64_t end_if_placed(uint64_t offset, const plan_resource *resource) {
    return align_up(offset, resource->alignment) + resource->bytes;
}

static segment *find_hole(zone_space *space, const plan_resource *resource) {
    for (uint64_t bins = space->filled_bins & ~0ull << highest_bit(resource->bytes); bins; bins &= bins - 1) {
        segment *best = NULL, *hole = space->bins[lowest_bit(bins)];
        for (uint32_t i = 0; hole && i < CANDIDATES_A_BIN; i++, hole = hole->next_free) {
            bool fits = end_if_placed(hole->offset, resource) <= hole->offset + hole->size;
            if (fits && (!best || hole->size < best->size)) {
                best = hole;
            }
        }
        if (best) {
            delist(best);
            return best;
        }
    }
    return NULL;
}

/* Takes the resource's bytes from a segment that is large enough, and frees what is left on either side. */
static segment *carve(placer *placer, zone_space *space, segment *hole, const plan_resource *resource) {
    uint64_t begin = align_up(hole->offset, resource->alignment), end = hole->offset + hole->size;
    segment *taken = hole;
    if (begin > hole->offset) {
        taken = add_segment(placer, space, hole, begin, 0);
        hole->size = begin - hole->offset;
        enlist(space, hole);
    }
    if (taken && begin + resource->bytes < end) {
        segment *rest = add_segment(placer, space, taken, begin + resource->bytes, end - begin - resource->bytes);
        if (!rest) {
            return NULL;
        }
        enlist(space, rest);
    }
    if (taken) {
        taken->size = resource->bytes;
    }
    return taken;
}

/* Returns where the free space at the end of a zone begins. */
static uint64_t top_of(const plan_zone *zone, const zone_space *space) {
    return space->last && space->last->link ? space->last->offset : zone->size;
}

static segment *grow(placer *placer, plan_zone *zone, zone_space *space, const plan_resource *resource) {
    uint64_t top = top_of(zone, space);
    segment *hole = space->last;
    if (hole && hole->link) {
        delist(hole);
    } else {
        hole = add_segment(placer, space, hole, top, 0);
    }
    zone->size = MAX(zone->size, end_if_placed(top, resource));
    if (hole) {
        hole->size = zone->size - top;
    }
    return hole;
}

static tuff_result add_zone(placer *placer, uint32_t memory_class, uint8_t home) {
    plan *plan = &placer->planner->plan;
    zone_space *space = arena_allocate_zeroed(&placer->planner->spans.arena, sizeof *space);
    plan_zone *zone = space ? ARRAY_PUSH(placer->planner->allocator, &plan->zones) : NULL;
    if (!zone) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *zone = (plan_zone){.memory_class = memory_class, .alignment = 1, .home = home};
    placer->spaces[plan->zones.count - 1] = space;
    return TUFF_OK;
}

/* Chooses the zone of a resource: one with a hole for it, which it gives, or else one that can grow, or a new one. */
static tuff_result choose_zone(placer *placer, uint32_t index, segment **hole) {
    plan *plan = &placer->planner->plan;
    plan_resource *resource = &plan->resources.items[index];
    uint32_t growing = NO_INDEX;
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        const plan_zone *zone = &plan->zones.items[i];
        if (zone->memory_class != resource->memory_class || zone->home != placer->homes[index]) {
            continue;
        }
        assert(placer->spaces[i]);
        *hole = find_hole(placer->spaces[i], resource);
        if (*hole) {
            resource->zone = (uint8_t)i;
            return TUFF_OK;
        }
        if (growing == NO_INDEX && end_if_placed(top_of(zone, placer->spaces[i]), resource) <= plan->zone_limit) {
            growing = i;
        }
    }
    if (growing != NO_INDEX) {
        resource->zone = (uint8_t)growing;
        return TUFF_OK;
    }
    if (resource->bytes > plan->zone_limit || plan->zones.count == MAX_ZONES) {
        placer->planner->fault = (plan_fault){.node = NO_INDEX, .resource = index};
        return TUFF_ERROR_LIMIT;
    }
    resource->zone = (uint8_t)plan->zones.count;
    return add_zone(placer, resource->memory_class, placer->homes[index]);
}

static tuff_result place(placer *placer, uint32_t index) {
    plan *plan = &placer->planner->plan;
    plan_resource *resource = &plan->resources.items[index];
    segment *hole = NULL;
    TRY(choose_zone(placer, index, &hole));
    plan_zone *zone = &plan->zones.items[resource->zone];
    zone_space *space = placer->spaces[resource->zone];
    if (!hole) {
        hole = grow(placer, zone, space, resource);
    }
    segment *taken = placer->segments[index] = hole ? carve(placer, space, hole, resource) : NULL;
    if (!taken) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    resource->offset = taken->offset;
    zone->alignment = MAX(zone->alignment, resource->alignment);
    plan->unaliased_bytes += align_up(resource->bytes, resource->alignment);
    return TUFF_OK;
}

/* What outlives the run goes lowest, since all the memory below it is kept with it. A transient resource that no node
 * touches needs no place, and stops being one. */
static tuff_result place_remembered(placer *placer) {
    const plan *plan = &placer->planner->plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        if (resource->first_level == NO_INDEX) {
            resource->flags &= (uint16_t)~RESOURCE_TRANSIENT;
        } else if (resource->flags & RESOURCE_REMEMBERED) {
            TRY(place(placer, i));
            plan_zone *zone = &plan->zones.items[resource->zone];
            zone->kept_size = MAX(zone->kept_size, resource->offset + resource->bytes);
        }
    }
    return TUFF_OK;
}

tuff_result schedule_alias(planner *planner, const crossings *crossings) {
    const plan *plan = &planner->plan;
    const plan_resource *resources = plan->resources.items;
    uint8_t *homes = ARENA_NEW(&planner->spans.arena, uint8_t, plan->resources.count);
    placer placer = {.planner = planner,
                     .homes = homes,
                     .segments = ARENA_NEW(&planner->spans.arena, segment *, plan->resources.count)};
    if (!homes || !placer.segments) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    schedule_find_homes(plan, crossings, homes);
    TRY(place_remembered(&placer));
    lifetimes lives;
    TRY(lifetimes_list(planner, &lives));
    const bool shares = !(plan->debug & TUFF_DEBUG_NO_ALIAS);
    for (uint32_t level = 0; level < plan->level_count; level++) {
        for (uint32_t i = lives.births[level]; i != NO_INDEX; i = lives.next_birth[i]) {
            if (!(resources[i].flags & RESOURCE_REMEMBERED)) {
                TRY(place(&placer, i));
            }
        }
        for (uint32_t i = lives.deaths[level]; shares && i != NO_INDEX; i = lives.next_death[i]) {
            if (homes[i] != NO_QUEUE) {
                give_back(&placer, placer.spaces[resources[i].zone], placer.segments[i]);
            }
        }
    }
    return TUFF_OK;
}
