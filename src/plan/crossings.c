/* Finds where the queues would wait for each other if the nodes ran in call order. It follows the rules of queues.c,
 * which makes the real waits, but looks only at the resources that more than one queue meets. */
#include "plan/schedule.h"

/* The last use that one queue made of a span, or its last write. Lists are never changed, so spans share them. */
typedef struct queue_use {
    struct queue_use *next;
    uint32_t time;
    uint32_t unaware_queues; /* those that may still have to wait for it */
    uint8_t queue;           /* NO_QUEUE for the display, which has a swapchain image */
    bool writes;
    bool leads_readers; /* it only reads, but changed the layout after a use by another queue or the display */
} queue_use;

typedef struct crossing_finder {
    planner *planner;
    crossings *found;
    const bool *crosses;                  /* by resource */
    uint32_t needed[TUFF_MAX_QUEUES];     /* by queue: the latest time there that the node at hand depends on */
    uint32_t needed_queues;               /* those whose entry counts */
    const uint32_t **clocks;              /* by place: what its queue has waited for by then */
    const uint32_t *own[TUFF_MAX_QUEUES]; /* the same for each queue, at its latest place */
} crossing_finder;

static const uint32_t nothing_awaited[TUFF_MAX_QUEUES] = {0};

visit_age crossings_age_of(const planner *planner, const state_entry *entry) {
    visit_age age = {0};
    if (entry->kind == VISIT_NONE || entry->kind == VISIT_ACQUIRE) {
        return age;
    }
    for (uint32_t queues = planner->queues & ~(1u << entry->queue); queues; queues &= queues - 1) {
        const queue_coverage *other = &planner->coverage[lowest_bit(queues)];
        if (entry->kind == VISIT_EXTERNAL || entry->position > other->clock[entry->queue]) {
            age.unaware_queues |= 1u << lowest_bit(queues);
        }
    }
    if (!age.unaware_queues) {
        return age;
    }
    age.time = TIME_OF_START;
    if (entry->kind != VISIT_EXTERNAL) {
        age.time -= 1 + coverage_signals_since(&planner->coverage[entry->queue], entry->position);
    }
    return age;
}

static queue_use *push_use(planner *planner, queue_use use, queue_use *list) {
    queue_use *added = ARENA_NEW(&planner->spans.arena, queue_use, 1);
    if (!added) {
        planner->spans.failed = true;
        return list;
    }
    *added = use;
    added->next = list;
    return added;
}

static void load_uses(planner *planner, uint32_t index) {
    const plan *plan = &planner->plan;
    const plan_resource *resource = &plan->resources.items[index];
    span_map *map = &planner->maps.items[index];
    const bool assumed = resource->flags & RESOURCE_ASSUME_WRITTEN;
    spans_init(map, (span_state){.crossing = {.written = assumed}});
    span *s = &map->first;
    for (uint32_t i = 0; resource->state && i < resource->state->count; i++) {
        const state_entry *entry = &resource->state->entries[i];
        if (entry->begin != s->begin) {
            s = spans_split(map, &planner->spans, entry->begin, resource->extent, resource->extent);
            if (!s) {
                return;
            }
            s->state.crossing.uses = NULL;
        }
        uint32_t owner = entry->owner == NO_QUEUE ? 0 : entry->owner;
        s->state.crossing.arrangement = arrangement_of(plan, resource, pack_layout(entry->layout), owner);
        s->state.crossing.owner = (uint8_t)owner;
        s->state.crossing.written = assumed || entry->written;
        visit_age age = crossings_age_of(planner, entry);
        queue_use use = {.time = age.time,
                         .unaware_queues = age.unaware_queues,
                         .queue = entry->kind == VISIT_ACQUIRE ? NO_QUEUE : entry->queue,
                         .writes = counts_as_write(entry->kind, entry->access)};
        if (entry->kind != VISIT_NONE) {
            s->state.crossing.uses = push_use(planner, use, s->state.crossing.uses);
        }
    }
    const queue_use native = {
        .time = TIME_OF_START, .unaware_queues = ~0u, .writes = resource->resting & ACCESS_WRITES};
    for (s = &map->first; s && meets_native_use(resource); s = s->next) {
        s->state.crossing.uses = push_use(planner, native, s->state.crossing.uses);
    }
}

static void depend_on(crossing_finder *finder, const queue_use *earlier, uint32_t time) {
    const uint32_t queue = earlier->queue;
    if (!(finder->needed_queues >> queue & 1) || time > finder->needed[queue]) {
        finder->needed[queue] = time;
    }
    finder->needed_queues |= 1u << queue;
    if (time >= TIME_OF_FIRST_PLACE) {
        finder->found->flags[time - TIME_OF_FIRST_PLACE] |=
            CROSSING_PRODUCES | (earlier->writes ? 0 : CROSSING_LAST_READ);
    }
}

static void check_span(crossing_finder *finder, uint32_t place, const plan_use *use, const crossing_state *state) {
    const plan *plan = &finder->planner->plan;
    const plan_resource *resource = &plan->resources.items[use->resource];
    uint8_t queue = node_at(plan, place)->queue;
    uint16_t wanted = arrangement_of(plan, resource, use->layout, queue);
    bool writes = waits_for_reads(resource, use) || (wanted && wanted != state->arrangement);
    bool has_contents = !(use->flags & USE_OVERWRITES) && (state->written || (plan->debug & TUFF_DEBUG_POISON));
    bool takes_over = wanted && state->arrangement && wanted >> 8 != state->arrangement >> 8 && has_contents;
    for (const queue_use *earlier = state->uses; earlier; earlier = earlier->next) {
        if (takes_over && earlier->queue != state->owner) {
            finder->found->flags[place] |= CROSSING_LATE_RELEASE;
        }
        if (earlier->queue == NO_QUEUE) {
            if (use->layout) {
                finder->found->flags[place] |= CROSSING_WAITS;
            }
        } else if (earlier->queue == queue && earlier->leads_readers) {
            // Nothing else keeps a second reader behind the first, and ahead of it, it would be the one to wait.
            finder->found->flags[place] |= CROSSING_CONSUMES;
        } else if (earlier->queue == queue || !(writes || earlier->writes)) {
            continue;
        } else if (takes_over) {
            // The release is work of this run, even if the image was last used long ago.
            depend_on(finder, earlier, MAX(earlier->time, TIME_OF_START));
            if (earlier->time >= TIME_OF_FIRST_PLACE) {
                node_at(plan, earlier->time - TIME_OF_FIRST_PLACE)->flags |= NODE_HANDS_OVER;
            }
        } else if (earlier->unaware_queues >> queue & 1) {
            depend_on(finder, earlier, earlier->time);
        }
    }
}

static void note_span(crossing_finder *finder, uint32_t place, const plan_use *use, crossing_state *state) {
    const plan *plan = &finder->planner->plan;
    const plan_resource *resource = &plan->resources.items[use->resource];
    queue_use made = {.time = TIME_OF_FIRST_PLACE + place, .unaware_queues = ~0u, .queue = node_at(plan, place)->queue};
    uint16_t wanted = arrangement_of(plan, resource, use->layout, made.queue);
    bool rearranges = wanted && wanted != state->arrangement;
    state->written = written_after(use, state->written);
    if (!rearranges && !touches_memory(use) && !(resource->flags & RESOURCE_ORDER)) {
        return;
    }
    made.writes = rearranges || (waits_for_reads(resource, use) && (use->access & ACCESS_WRITES));
    for (const queue_use *earlier = state->uses; earlier && rearranges; earlier = earlier->next) {
        made.leads_readers |= earlier->queue != made.queue && !orders_as_write(use);
    }
    queue_use *kept = NULL;
    for (const queue_use *earlier = state->uses; earlier && !made.writes; earlier = earlier->next) {
        if (earlier->writes || earlier->queue != made.queue) {
            kept = push_use(finder->planner, *earlier, kept);
        }
    }
    state->uses = push_use(finder->planner, made, kept);
    if (rearranges) {
        state->arrangement = wanted;
        state->owner = made.queue;
    }
}

/* Makes the spans of a wide use one, which the use has just been noted in. Only the latest read of each other queue is
 * lost, which at worst costs a wait that was not foreseen. */
static void note_use(crossing_finder *finder, uint32_t place, const plan_use *use) {
    uint32_t count = 0;
    span *first = open_use(finder->planner, use);
    for (span *s = first; s; s = spans_next(s, use->end), count++) {
        note_span(finder, place, use, &s->state.crossing);
    }
    if (count > WIDE_USE) {
        spans_join(&finder->planner->maps.items[use->resource], first, use->end);
    }
}

/* Has the queue of a place wait for what its node needs and the queue has not waited for yet. */
static tuff_result add_waits(crossing_finder *finder, uint32_t place, uint32_t queue) {
    const uint32_t queue_count = finder->planner->plan.queue_count;
    crossings *found = finder->found;
    uint32_t *clock = NULL;
    found->flags[place] |= CROSSING_CONSUMES;
    for (uint32_t queues = finder->needed_queues; queues; queues &= queues - 1) {
        uint32_t other = lowest_bit(queues), time = finder->needed[other];
        if (time <= finder->own[queue][other]) {
            continue;
        }
        if (!clock) {
            clock = arena_duplicate(&finder->planner->spans.arena, finder->own[queue], queue_count * sizeof *clock);
            if (!clock) {
                return TUFF_ERROR_HOST_MEMORY;
            }
        }
        clock[other] = MAX(clock[other], time);
        if (time >= TIME_OF_FIRST_PLACE) {
            found->flags[time - TIME_OF_FIRST_PLACE] |= CROSSING_SIGNALS;
            for (uint32_t i = 0; i < queue_count; i++) {
                clock[i] = MAX(clock[i], finder->clocks[time - TIME_OF_FIRST_PLACE][i]);
            }
        }
    }
    if (clock) {
        found->flags[place] |= CROSSING_WAITS;
        found->waits[queue].items[found->waits[queue].count++] = (crossing_wait){.place = place, .clock = clock};
        finder->own[queue] = clock;
    }
    return TUFF_OK;
}

static bool is_with_display(const plan_resource *resource) {
    return resource->state && resource->state->count && resource->state->entries[0].kind == VISIT_ACQUIRE;
}

static tuff_result follow_node(crossing_finder *finder, uint32_t place) {
    planner *planner = finder->planner;
    const plan_node *node = node_at(&planner->plan, place);
    const plan_use *first = planner->plan.uses.items + node->first_use, *end = first + node->use_count;
    finder->needed_queues = 0;
    for (const plan_use *use = first; use != end; use++) {
        if (!finder->crosses[use->resource] || (use->flags & USE_DISCARD)) {
            continue;
        }
        for (const span *s = open_use(planner, use); s; s = spans_next(s, use->end)) {
            check_span(finder, place, use, &s->state.crossing);
        }
    }
    if (finder->needed_queues) {
        TRY(add_waits(finder, place, node->queue));
    }
    finder->clocks[place] = finder->own[node->queue];
    for (const plan_use *use = first; use != end; use++) {
        if (finder->crosses[use->resource]) {
            note_use(finder, place, use);
        }
    }
    return TUFF_OK;
}

/* Fills `resource_queues`, and gives the same for uses that only order. */
static tuff_result find_resource_queues(planner *planner, crossings *found, uint32_t **ordering_queues) {
    const plan *plan = &planner->plan;
    found->resource_queues = arena_allocate_zeroed(&planner->spans.arena, 2 * sizeof(uint32_t) * plan->resources.count);
    if (!found->resource_queues) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *ordering_queues = found->resource_queues + plan->resources.count;
    for (uint32_t place = 0; place < plan->needed.count; place++) {
        const plan_node *node = node_at(plan, place);
        for (const plan_use *use = plan->uses.items + node->first_use, *end = use + node->use_count; use != end;
             use++) {
            uint32_t *queues = touches_memory(use) ? found->resource_queues : *ordering_queues;
            if (node->kind != NODE_HOST) {
                queues[use->resource] |= 1u << node->queue;
            }
        }
    }
    return TUFF_OK;
}

/* Gives, by resource, whether more than one queue meets it; or null if none does. */
static tuff_result find_crossing_resources(planner *planner, crossings *found, bool **crosses) {
    const plan *plan = &planner->plan;
    uint32_t *ordering_queues = NULL;
    if (planner->queues != 1) {
        TRY(find_resource_queues(planner, found, &ordering_queues));
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        if (!resource->access || (!ordering_queues && !resource->state)) {
            continue;
        }
        uint32_t queues = ordering_queues ? found->resource_queues[i] | ordering_queues[i] : 1;
        queues |= state_queues(resource->state) | meets_native_use(resource);
        if (!(queues & (queues - 1)) && !is_with_display(resource)) {
            continue;
        }
        if (!*crosses && !(*crosses = arena_allocate_zeroed(&planner->spans.arena, plan->resources.count))) {
            return TUFF_ERROR_HOST_MEMORY;
        }
        (*crosses)[i] = true;
        load_uses(planner, i);
    }
    return TUFF_OK;
}

tuff_result crossings_find(planner *planner, crossings *crossings) {
    const plan *plan = &planner->plan;
    arena *arena = &planner->spans.arena;
    bool *crosses = NULL;
    memset(crossings, 0, sizeof *crossings);
    crossings->queue_count = count_bits(planner->queues);
    TRY(find_crossing_resources(planner, crossings, &crosses));
    if (!crosses) {
        return TUFF_OK;
    }
    crossing_finder finder = {.planner = planner,
                              .found = crossings,
                              .crosses = crosses,
                              .clocks = ARENA_NEW(arena, const uint32_t *, plan->needed.count)};
    crossings->flags = arena_allocate_zeroed(arena, plan->needed.count);
    bool ready = finder.clocks && crossings->flags;
    for (uint32_t queues = planner->queues; queues; queues &= queues - 1) {
        finder.own[lowest_bit(queues)] = nothing_awaited;
        ready &=
            (crossings->waits[lowest_bit(queues)].items = ARENA_NEW(arena, crossing_wait, plan->needed.count)) != NULL;
    }
    if (!ready) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t place = 0; place < plan->needed.count; place++) {
        if (node_at(plan, place)->kind != NODE_HOST) {
            TRY(follow_node(&finder, place));
        }
    }
    return planner_status(planner);
}

uint32_t crossings_last_awaited(const crossings *crossings, uint32_t queue, uint32_t place, uint32_t other) {
    const crossing_wait *waits = crossings->waits[queue].items;
    uint32_t low = 0;
    for (uint32_t high = crossings->waits[queue].count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (waits[middle].place <= place) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (!low || waits[low - 1].clock[other] < TIME_OF_FIRST_PLACE) {
        return NO_INDEX;
    }
    return waits[low - 1].clock[other] - TIME_OF_FIRST_PLACE;
}

uint32_t crossings_first_waiter(const crossings *crossings, uint32_t queue, uint32_t place, uint32_t other) {
    const crossing_wait *waits = crossings->waits[queue].items;
    uint32_t low = 0;
    for (uint32_t high = crossings->waits[queue].count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (waits[middle].clock[other] < TIME_OF_FIRST_PLACE + place) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < crossings->waits[queue].count ? waits[low].place : NO_INDEX;
}
