#include "plan/rest.h"

#include "plan/visits.h"

void rest_note_submitted(rest_log *log, const uint64_t submitted[REST_LANES]) {
    memcpy(log->ends[log->run % REMEMBERED_RUNS], submitted, sizeof log->ends[0]);
}

void rest_begin_run(rest_log *log, const uint64_t submitted[REST_LANES]) {
    log->run++;
    rest_note_submitted(log, submitted);
}

/* Returns a position by which the reads of a run were done. For a run that is forgotten, a later one stands in. */
static uint64_t end_of_run(const rest_log *log, uint64_t run, uint32_t lane) {
    if (log->run - run >= REMEMBERED_RUNS) {
        run = log->run - REMEMBERED_RUNS + 1;
    }
    return log->ends[run % REMEMBERED_RUNS][lane];
}

static bool entry_allows(const planner *planner, const state_entry *entry, tuff_access reads, uint8_t queue) {
    const queue_coverage *coverage = &planner->coverage[queue];
    if (entry->kind == VISIT_EXTERNAL || entry->kind == VISIT_ACQUIRE) {
        return false;
    }
    if (entry->kind == VISIT_NONE || !counts_as_write(entry->kind, entry->access) ||
        entry->position <= coverage->clock[entry->queue]) {
        return true;
    }
    dependency unwanted = {0};
    return entry->queue == queue &&
           !find_hazard(coverage, entry->kind, entry->access, entry->position, reads, &unwanted);
}

static bool state_allows(const planner *planner, const plan_resource *resource, tuff_access reads, uint8_t queue) {
    const plan *plan = &planner->plan;
    const resource_state *state = resource->state;
    bool used_natively = resource->resting && !(resource->flags & RESOURCE_HEAP_MEMBER);
    if (!state || !state->count || used_natively || (reads & (ACCESS_WRITES | ACCESS_UNSYNCHRONIZED)) ||
        (reads & ~plan->queues[queue].accesses)) {
        return false;
    }
    VkImageLayout layout = resource->flags & RESOURCE_IMAGE ? access_layout(reads) : VK_IMAGE_LAYOUT_UNDEFINED;
    if (layout && resource->resting && layout != access_layout(resource->resting)) {
        return false;
    }
    for (const state_entry *entry = state->entries; entry != state->entries + state->count; entry++) {
        bool owned_elsewhere = (resource->flags & RESOURCE_EXCLUSIVE) && entry->owner != NO_QUEUE &&
                               plan->queues[entry->owner].family != plan->queues[queue].family;
        bool written = entry->written || (resource->flags & RESOURCE_ASSUME_WRITTEN);
        if (!written || owned_elsewhere || entry->layout != layout || !entry_allows(planner, entry, reads, queue)) {
            return false;
        }
    }
    return true;
}

bool rest_begin(rest_state *rest, const rest_log *log, const planner *planner, const plan_resource *resource,
                tuff_access access, uint32_t lane) {
    if (rest->runs_to_wait || !state_allows(planner, resource, access, rest_queue(&planner->plan, lane))) {
        return false;
    }
    rest->lanes[lane].reads |= access;
    return rest_read(rest, log, access, lane);
}

static bool ends_span(const resource_state *state, uint32_t index) {
    return index + 1 == state->count || state->entries[index + 1].begin != state->entries[index].begin;
}

/* Adds a visit to every span of a state. */
static bool add_read_visits(resource_state *state, const tuff_allocator *allocator, tuff_access reads, uint8_t queue,
                            uint64_t position) {
    uint32_t spans = 0;
    for (uint32_t i = 0; i < state->count; i++) {
        spans += ends_span(state, i);
    }
    if (state->capacity < state->count + spans &&
        !array_grow(allocator, (void *)&state->entries, &state->capacity, state->count + spans, sizeof(state_entry))) {
        return false;
    }
    // The old entries move up, so that each span can grow by one as they are copied back down.
    const state_entry *old = memmove(state->entries + spans, state->entries, state->count * sizeof *old);
    const state_entry *end = old + state->count;
    state->count = 0;
    for (; old != end; old++) {
        state_entry entry = *old;
        bool last_of_span = old + 1 == end || old[1].begin != entry.begin;
        bool writes = counts_as_write(entry.kind, entry.access);
        if (!writes && entry.queue == queue && entry.position <= position) {
            entry.access &= ~reads;
        }
        entry.followed |= entry.kind == VISIT_TRANSITION;
        if (entry.kind != VISIT_NONE && (writes || entry.access)) {
            state->entries[state->count++] = entry;
        }
        if (last_of_span) {
            state->entries[state->count++] = (state_entry){.begin = entry.begin,
                                                           .position = position,
                                                           .access = reads,
                                                           .layout = entry.layout,
                                                           .kind = VISIT_ACCESS,
                                                           .queue = queue,
                                                           .owner = entry.owner,
                                                           .origin = entry.layout ? ORIGIN_IMAGE : ORIGIN_BUFFER,
                                                           .written = entry.written};
        }
    }
    return true;
}

tuff_result rest_end(rest_state *rest, const rest_state *group, const rest_log *log, const planner *planner,
                     resource_state *state, bool *gather_again) {
    for (uint32_t lane = 0; lane < REST_LANES; lane++) {
        if (!rest->lanes[lane].reads) {
            continue;
        }
        uint64_t run = MAX(rest->lanes[lane].run, group ? group->lanes[lane].run : 0);
        uint64_t position = end_of_run(log, run, lane);
        // With no position, nothing was ever submitted to that queue.
        if (position && !add_read_visits(state, planner->allocator, rest->lanes[lane].reads,
                                         rest_queue(&planner->plan, lane), position)) {
            return TUFF_ERROR_HOST_MEMORY;
        }
        *gather_again |= run == log->run;
        rest->lanes[lane].reads = 0;
        // 3, 15, 63, 255: the first is enough for buffers that take turns, so their frames repeat soon.
        rest->runs_to_wait = rest->patience = (uint8_t)(rest->patience << 2 | 3);
    }
    return TUFF_OK;
}
