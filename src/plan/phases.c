/* The budget of memory that reordering may use. See memory_phases. */
#include "plan/schedule.h"

/* The budget is the peak of call order, and a fifth more or LEAST_SLACK more. Scratch memory, as of the builds of
 * acceleration structures, may go beyond that by SCRATCH_SLACK: such work is far quicker in one batch. */
#define LEAST_SLACK (1u << 20)
#define SCRATCH_SLACK (64u << 20)

static uint64_t transient_bytes(const plan_resource *resource) {
    return (resource->flags & RESOURCE_TRANSIENT) && resource->access ? resource->bytes : 0;
}

/* Gives, by resource, the first and the last place that use it. */
static void find_places(const plan *plan, uint32_t *first_places, uint32_t *last_places) {
    for (uint32_t place = 0; place < plan->needed.count; place++) {
        const plan_node *node = node_at(plan, place);
        for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end;
             use++) {
            first_places[use->resource] = MIN(first_places[use->resource], place);
            last_places[use->resource] = place;
        }
    }
}

tuff_result phases_start(planner *planner, memory_phases *phases) {
    const plan *plan = &planner->plan;
    const uint32_t resources = plan->resources.count, places = plan->needed.count;
    uint64_t all = 0, scratch = 0;
    for (uint32_t i = 0; i < resources; i++) {
        all += transient_bytes(&plan->resources.items[i]);
    }
    *phases = (memory_phases){0};
    if (all <= LEAST_SLACK || (plan->debug & TUFF_DEBUG_NO_ALIAS)) {
        return TUFF_OK;
    }
    uint32_t *first_places = planner_new_indices(planner, 3 * (size_t)resources);
    uint64_t *born = arena_allocate_zeroed(&planner->spans.arena, 2 * sizeof *born * places);
    if (!first_places || !born) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    uint32_t *last_places = first_places + resources;
    uint64_t *dying = born + places;
    find_places(plan, first_places, last_places);
    for (uint32_t i = 0; i < resources; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        if (first_places[i] == NO_INDEX) {
            continue;
        }
        born[first_places[i]] += transient_bytes(resource);
        if (!(resource->flags & RESOURCE_REMEMBERED)) {
            dying[last_places[i]] += transient_bytes(resource);
        }
        if (resource->flags & RESOURCE_SCRATCH) {
            scratch += transient_bytes(resource);
        }
    }
    uint64_t live = 0, peak = 0;
    for (uint32_t place = 0; place < places; place++) {
        live += born[place];
        peak = MAX(peak, live);
        live -= dying[place];
    }
    *phases = (memory_phases){.budget = peak + MAX(peak / 5, LEAST_SLACK) + MIN(scratch, SCRATCH_SLACK),
                              .born = born,
                              .dying = dying,
                              .birth_levels = last_places + resources};
    return TUFF_OK;
}

uint32_t phases_enter(memory_phases *phases, const plan *plan, uint32_t place) {
    if (!phases->budget) {
        return 0;
    }
    uint64_t born = phases->born[place];
    if (born && phases->phase_bytes + born > phases->budget) {
        phases->first_level = plan->level_count;
        phases->phase_bytes = phases->live_bytes;
    }
    phases->phase_bytes += born;
    phases->live_bytes += born - phases->dying[place];

    const plan_node *node = node_at(plan, place);
    uint32_t level = 0;
    for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end; use++) {
        uint32_t *birth_level = &phases->birth_levels[use->resource];
        if (*birth_level == NO_INDEX) {
            *birth_level = plan->resources.items[use->resource].flags & RESOURCE_TRANSIENT ? phases->first_level : 0;
        }
        level = MAX(level, *birth_level);
    }
    return level;
}
