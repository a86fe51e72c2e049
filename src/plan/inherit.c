/* A transient resource starts with the records of its memory, and hands its own back to that memory when it dies. */
#include "plan/sweep.h"

static span *open_memory(sweep *sweep, const plan_resource *resource, uint64_t *end) {
    const plan_heap *heap = &sweep->plan->heaps.items[resource->heap];
    *end = heap->base + resource->offset + resource->bytes;
    return spans_open(&sweep->heap_maps[resource->heap], &sweep->planner->spans, heap->base + resource->offset, *end,
                      heap->extent);
}

static void inherit_records(sweep *sweep, uint32_t index) {
    const plan_resource *resource = &sweep->plan->resources.items[index];
    span_pool *pool = &sweep->planner->spans;
    uint64_t end;
    const span *memory = open_memory(sweep, resource, &end);
    record *inherited = records_of_spans(pool, memory, end);
    if (resource->flags & RESOURCE_IMAGE) {
        inherited = records_for_image(pool, inherited);
    }
    for (span *s = &sweep->planner->maps.items[index].first; s; s = s->next) {
        s->state.sync.records = inherited;
    }
}

static void bequeath_records(sweep *sweep, uint32_t index) {
    const plan_resource *resource = &sweep->plan->resources.items[index];
    span_pool *pool = &sweep->planner->spans;
    uint64_t end;
    span *memory = open_memory(sweep, resource, &end);
    if (!memory) {
        return;
    }
    record *left = records_of_spans(pool, &sweep->planner->maps.items[index].first, UINT64_MAX);
    if (resource->flags & RESOURCE_IMAGE) {
        left = records_after_image(pool, left, records_of_spans(pool, memory, end));
    }
    memory->state.sync.records = left;
    spans_join(&sweep->heap_maps[resource->heap], memory, end);
}

void sweep_reach_level(sweep *sweep, uint32_t level) {
    const lifetimes *lives = &sweep->lives;
    for (; sweep->next_level <= level; sweep->next_level++) {
        uint32_t now = sweep->next_level;
        for (uint32_t i = now ? lives->deaths[now - 1] : NO_INDEX; i != NO_INDEX; i = lives->next_death[i]) {
            bequeath_records(sweep, i);
        }
        if (now == sweep->plan->level_count) {
            continue;
        }
        for (uint32_t i = lives->births[now]; i != NO_INDEX; i = lives->next_birth[i]) {
            inherit_records(sweep, i);
        }
    }
}
