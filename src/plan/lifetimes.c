/* A transient resource starts with the records of its memory, and hands its own back to that memory when it dies. The
 * lists of births and deaths are those that planner_alias() left. */
#include "plan/sweep.h"

static span *open_memory(sweep *sweep, const plan_resource *resource, uint64_t *end) {
    const plan_heap *heap = &sweep->plan->heaps.items[resource->heap];
    *end = heap->base + resource->offset + resource->bytes;
    return spans_open(&sweep->heap_maps[resource->heap], &sweep->planner->spans, heap->base + resource->offset, *end,
                      heap->extent);
}

static record *records_of_resource(const sweep *sweep, uint32_t index) {
    const span *first = &sweep->planner->maps.items[index].first;
    return first->next ? records_of_spans(&sweep->planner->spans, first, UINT64_MAX) : first->state.sync.records;
}

static NOINLINE record *records_of_memory(sweep *sweep, const plan_resource *resource) {
    uint64_t end;
    const span *memory = open_memory(sweep, resource, &end);
    record *records = records_of_spans(&sweep->planner->spans, memory, end);
    return resource->flags & RESOURCE_IMAGE ? records_for_image(&sweep->planner->spans, records) : records;
}

static NOINLINE void bury(sweep *sweep, uint32_t index) {
    const plan_resource *resource = &sweep->plan->resources.items[index];
    uint64_t end;
    span *memory = open_memory(sweep, resource, &end);
    if (memory) {
        span_pool *pool = &sweep->planner->spans;
        record *own = records_of_resource(sweep, index);
        memory->state.sync.records = resource->flags & RESOURCE_IMAGE
                                         ? records_after_image(pool, own, records_of_spans(pool, memory, end))
                                         : own;
        spans_join(&sweep->heap_maps[resource->heap], memory, end);
    }
}

static NOINLINE void pass_levels(sweep *sweep, uint32_t level) {
    const plan *plan = sweep->plan;
    const plan_resource *resources = plan->resources.items;
    const uint32_t *births = sweep->planner->indices.items, *deaths = births + plan->level_count;
    for (; sweep->next_level <= level; sweep->next_level++) {
        uint32_t now = sweep->next_level;
        for (uint32_t i = now ? deaths[now - 1] : NO_INDEX; i != NO_INDEX; i = resources[i].scratch[1]) {
            if (!(resources[i].flags & RESOURCE_HANDED_ON)) {
                bury(sweep, i);
            }
        }
        for (uint32_t i = now < plan->level_count ? births[now] : NO_INDEX; i != NO_INDEX;
             i = resources[i].scratch[0]) {
            uint32_t predecessor = resources[i].predecessor;
            record *inherited = predecessor != NO_INDEX ? records_of_resource(sweep, predecessor)
                                                        : records_of_memory(sweep, &resources[i]);
            span *s = &sweep->planner->maps.items[i].first;
            do {
                s->state.sync.records = inherited;
            } while ((s = s->next) != NULL);
        }
    }
}

/* The short way over one level, at which memory only passes whole from one resource to the next. */
static ALWAYS_INLINE bool hand_on(sweep *sweep, uint32_t level) {
    const plan_resource *resources = sweep->plan->resources.items;
    const uint32_t *births = sweep->planner->indices.items, *deaths = births + sweep->plan->level_count;
    span_map *maps = sweep->planner->maps.items;
    for (uint32_t i = deaths[level - 1]; i != NO_INDEX; i = resources[i].scratch[1]) {
        if (!(resources[i].flags & RESOURCE_HANDED_ON)) {
            return false;
        }
    }
    for (uint32_t i = births[level]; i != NO_INDEX; i = resources[i].scratch[0]) {
        uint32_t predecessor = resources[i].predecessor;
        if (predecessor == NO_INDEX || maps[predecessor].first.next || maps[i].first.next) {
            return false;
        }
        maps[i].first.state.sync.records = maps[predecessor].first.state.sync.records;
    }
    sweep->next_level++;
    return true;
}

void sweep_reach_level(sweep *sweep, uint32_t level) {
    const plan *plan = sweep->plan;
    if (plan->heaps.count &&
        !(level == sweep->next_level && level && level < plan->level_count && hand_on(sweep, level))) {
        pass_levels(sweep, level);
    }
}
