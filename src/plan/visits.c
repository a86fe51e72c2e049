#include "plan/visits.h"

visit *visits_add(span_pool *pool, visit *list, const visit *access) {
    visit added = *access;
    bool writes = access->access & ACCESS_WRITES;
    // Whatever waits for a write waits for its stage, and so for the reads in that stage.
    for (tuff_access bits = access->access & ACCESS_WRITES & ~TUFF_ACCESS_MEMORY_WRITE; bits; bits &= bits - 1) {
        added.access &= ~(stage_table[access_table[lowest_bit(bits)].stage].accesses & ACCESS_READS);
    }
    visit *result = NULL;
    for (; list; list = list->next) {
        bool alongside = list->position == access->position && list->kind != VISIT_TRANSITION;
        if (writes && !alongside) {
            continue;
        }
        visit kept = *list;
        if (alongside && kept.kind == added.kind) {
            added.access |= kept.access;
            continue;
        }
        if (visit_is_write(&kept)) {
            kept.followed |= !alongside && kept.kind == VISIT_TRANSITION;
        } else if (kept.queue == access->queue && (kept.kind == VISIT_ACCESS || kept.kind == added.kind)) {
            kept.access &= ~access->access;
        }
        if (kept.access || visit_is_write(&kept)) {
            result = visits_push(pool, &kept, result);
        }
    }
    return visits_push(pool, &added, result);
}

static bool stands_for(const visit *a, const visit *b) {
    return a->queue == b->queue && a->kind == b->kind && a->access == b->access && a->followed == b->followed &&
           a->origin == b->origin;
}

/* Adds to a list that nothing shares yet, as far as `shared`. */
static visit *merge(span_pool *pool, visit *list, const visit *shared, const visit *item) {
    visit *same = list;
    while (same != shared && !stands_for(same, item)) {
        same = same->next;
    }
    if (same == shared) {
        return visits_push(pool, item, list);
    }
    if (item->position > same->position) {
        same->position = item->position;
        same->node = item->node;
    }
    return list;
}

visit *visits_of_spans(span_pool *pool, const span *first, uint64_t end) {
    if (first && !spans_next(first, end)) {
        return first->state.sync.visits;
    }
    visit *result = NULL;
    for (const span *s = first; s; s = spans_next(s, end)) {
        for (const visit *item = s->state.sync.visits; item; item = item->next) {
            result = merge(pool, result, NULL, item);
        }
    }
    return result;
}

visit *visits_for_image(span_pool *pool, visit *memory) {
    const visit *hidden = memory;
    while (hidden && hidden->origin != ORIGIN_UNDER_IMAGE) {
        hidden = hidden->next;
    }
    if (!hidden) {
        return memory;
    }
    visit *result = NULL;
    for (const visit *item = memory; item; item = item->next) {
        if (item->origin != ORIGIN_UNDER_IMAGE) {
            result = visits_push(pool, item, result);
        }
    }
    return result;
}

visit *visits_after_image(span_pool *pool, visit *own, const visit *memory) {
    visit *result = own;
    for (; memory; memory = memory->next) {
        if (memory->origin != ORIGIN_IMAGE) {
            visit hidden = *memory;
            hidden.origin = ORIGIN_UNDER_IMAGE;
            result = merge(pool, result, own, &hidden);
        }
    }
    return result;
}

void visits_load(planner *planner, span_map *map, const resource_state *state, uint64_t extent,
                 const uint64_t *external) {
    spans_init(map, (span_state){.sync = {.owner = NO_QUEUE}});
    span *s = &map->first;
    for (uint32_t i = 0; state && i < state->count; i++) {
        const state_entry *entry = &state->entries[i];
        if (entry->begin != s->begin) {
            s = spans_split(map, &planner->spans, entry->begin, extent, extent);
            if (!s) {
                return;
            }
            s->state.sync.visits = NULL;
        }
        s->state.sync.layout = entry->layout;
        s->state.sync.owner = entry->owner;
        s->state.sync.written = entry->written;
        visit item = {.position = entry->position,
                      .access = entry->access,
                      .node = NO_INDEX,
                      .kind = entry->kind,
                      .queue = entry->queue,
                      .origin = entry->origin,
                      .followed = entry->followed};
        if (entry->kind == VISIT_EXTERNAL) {
            item.kind = VISIT_ACCESS;
            item.position = external[entry->queue];
            item.access &= planner->plan.queues[entry->queue].accesses & ~(TUFF_ACCESS_HOST_RW | TUFF_ACCESS_PRESENT);
            if (!item.access) {
                item.access = ACCESS_ORDER_READ;
            }
        }
        if (entry->kind != VISIT_NONE) {
            s->state.sync.visits = visits_push(&planner->spans, &item, s->state.sync.visits);
        }
    }
}

static bool same_arrangement(const span *a, const span *b) {
    return a->state.sync.layout == b->state.sync.layout && a->state.sync.owner == b->state.sync.owner &&
           a->state.sync.written == b->state.sync.written;
}

static bool same_visits(const visit *a, const visit *b) {
    while (a && b && a != b && stands_for(a, b) && a->position == b->position) {
        a = a->next;
        b = b->next;
    }
    return a == b;
}

static void save_span(planner *planner, const span *s, const visit *visits) {
    const visit none = {.kind = VISIT_NONE};
    for (const visit *item = visits ? visits : &none; item; item = item->next) {
        state_entry *entry = ARRAY_PUSH(planner->allocator, &planner->plan.states);
        if (!entry) {
            planner->spans.failed = true;
            return;
        }
        *entry = (state_entry){.begin = s->begin,
                               .position = item->position,
                               .access = item->access,
                               .layout = s->state.sync.layout,
                               .kind = item->kind,
                               .queue = item->queue,
                               .owner = s->state.sync.owner,
                               .written = s->state.sync.written,
                               .origin = item->origin,
                               .followed = item->followed};
    }
}

uint32_t visits_save(planner *planner, span_map *map) {
    uint32_t before = planner->plan.states.count, span_count = 0;
    for (const span *s = &map->first; s && span_count <= WIDE_USE; s = s->next) {
        span_count++;
    }
    // A state of many spans would be loaded again by every run that touches the resource, so it is made coarser.
    bool coarse = span_count > WIDE_USE;
    for (const span *s = &map->first, *next; s; s = next) {
        for (next = s->next; next && same_arrangement(s, next); next = next->next) {
            if (!coarse && !same_visits(s->state.sync.visits, next->state.sync.visits)) {
                break;
            }
        }
        save_span(planner, s,
                  coarse ? visits_of_spans(&planner->spans, s, next ? next->begin : UINT64_MAX) : s->state.sync.visits);
    }
    return planner->plan.states.count - before;
}
