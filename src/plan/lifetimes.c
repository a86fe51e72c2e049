/* When each transient resource has its memory, and which queue decides that.
 *
 * Two resources can share memory for free only if something already orders them. On one queue, levels do. A resource
 * that other queues use too stays with its lowest queue if those uses lie between a signal of that queue and a wait of
 * it. Any other shares with nothing, since the next owner of its memory would have to wait for it. */
#include "plan/schedule.h"

/* Stretches the life of a resource over a use on another queue than its home. Returns false if that cannot be done. */
static bool enclose_use(const plan *plan, const crossings *crossings, uint32_t place, uint32_t home,
                        plan_resource *resource) {
    uint32_t queue = node_at(plan, place)->queue;
    uint32_t before = crossings_last_awaited(crossings, queue, place, home);
    uint32_t after = crossings_first_waiter(crossings, home, place, queue);
    if (before == NO_INDEX || after == NO_INDEX) {
        return false;
    }
    resource->first_level = MIN(resource->first_level, node_at(plan, before)->level + 1);
    // The memory is free once the home has waited. A third queue could take it at that level without knowing of the
    // wait.
    uint32_t free_level = node_at(plan, after)->level + (crossings->queue_count > 2);
    resource->last_level = MAX(resource->last_level + 1, free_level) - 1;
    return true;
}

void schedule_find_homes(const plan *plan, const crossings *crossings, uint8_t *homes) {
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        uint32_t queues = crossings->resource_queues ? crossings->resource_queues[i] : 0;
        homes[i] = (uint8_t)(queues ? lowest_bit(queues) : 0);
    }
    for (uint32_t place = 0; place < plan->needed.count; place++) {
        const plan_node *node = node_at(plan, place);
        for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end;
             use++) {
            plan_resource *resource = &plan->resources.items[use->resource];
            if (!(resource->flags & RESOURCE_TRANSIENT) || !touches_memory(use)) {
                continue;
            }
            resource->first_level = MIN(resource->first_level, node->level);
            resource->last_level = MAX(resource->last_level, node->level);
            uint8_t *home = &homes[use->resource];
            if (*home != node->queue && *home != NO_QUEUE && !enclose_use(plan, crossings, place, *home, resource)) {
                *home = NO_QUEUE;
            }
        }
    }
}

tuff_result lifetimes_list(planner *planner, lifetimes *lifetimes) {
    const plan *plan = &planner->plan;
    lifetimes->births = planner_new_indices(planner, 2 * (size_t)plan->level_count);
    lifetimes->next_birth = ARENA_NEW(&planner->spans.arena, uint32_t, 2 * (size_t)plan->resources.count);
    if (!lifetimes->births || !lifetimes->next_birth) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    lifetimes->deaths = lifetimes->births + plan->level_count;
    lifetimes->next_death = lifetimes->next_birth + plan->resources.count;
    for (uint32_t i = plan->resources.count; i-- > 0;) {
        const plan_resource *resource = &plan->resources.items[i];
        if (!(resource->flags & RESOURCE_TRANSIENT)) {
            continue;
        }
        lifetimes->next_birth[i] = lifetimes->births[resource->first_level];
        lifetimes->births[resource->first_level] = i;
        if (!(resource->flags & RESOURCE_REMEMBERED)) {
            lifetimes->next_death[i] = lifetimes->deaths[resource->last_level];
            lifetimes->deaths[resource->last_level] = i;
        }
    }
    return TUFF_OK;
}
