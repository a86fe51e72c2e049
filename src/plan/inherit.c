/* A transient resource starts with the visits of its memory, and hands its own back to that memory when it dies. */
#include "plan/sweep.h"

static span *open_memory(sweep *sweep, const plan_resource *resource, uint64_t *end) {
    const plan_zone *zone = &sweep->plan->zones.items[resource->zone];
    *end = zone->base + resource->offset + resource->bytes;
    return spans_open(&sweep->zone_maps[resource->zone], &sweep->planner->spans, zone->base + resource->offset, *end,
                      zone->extent);
}

static void inherit_visits(sweep *sweep, uint32_t index) {
    const plan_resource *resource = &sweep->plan->resources.items[index];
    span_pool *pool = &sweep->planner->spans;
    uint64_t end;
    const span *memory = open_memory(sweep, resource, &end);
    visit *inherited = visits_of_spans(pool, memory, end);
    if (resource->flags & RESOURCE_IMAGE) {
        inherited = visits_for_image(pool, inherited);
    }
    for (span *s = &sweep->planner->maps.items[index].first; s; s = s->next) {
        s->state.sync.visits = inherited;
    }
}

static void bequeath_visits(sweep *sweep, uint32_t index) {
    const plan_resource *resource = &sweep->plan->resources.items[index];
    span_pool *pool = &sweep->planner->spans;
    uint64_t end;
    span *memory = open_memory(sweep, resource, &end);
    if (!memory) {
        return;
    }
    visit *left = visits_of_spans(pool, &sweep->planner->maps.items[index].first, UINT64_MAX);
    if (resource->flags & RESOURCE_IMAGE) {
        left = visits_after_image(pool, left, visits_of_spans(pool, memory, end));
    }
    memory->state.sync.visits = left;
    spans_join(&sweep->zone_maps[resource->zone], memory, end);
}

void sweep_reach_level(sweep *sweep, uint32_t level) {
    const lifetimes *lives = &sweep->lives;
    for (; sweep->next_level <= level; sweep->next_level++) {
        uint32_t now = sweep->next_level;
        for (uint32_t i = now ? lives->deaths[now - 1] : NO_INDEX; i != NO_INDEX; i = lives->next_death[i]) {
            bequeath_visits(sweep, i);
        }
        if (now == sweep->plan->level_count) {
            continue;
        }
        for (uint32_t i = lives->births[now]; i != NO_INDEX; i = lives->next_birth[i]) {
            inherit_visits(sweep, i);
        }
    }
}
