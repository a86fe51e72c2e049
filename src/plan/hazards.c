/* Within a queue: the barriers that a use needs against what its spans have seen. */
#include "plan/sweep.h"

void sweep_explain(sweep *sweep, reason_kind kind, uint32_t node, const plan_use *use, const span *s,
                   const record *earlier) {
    plan *plan = sweep->plan;
    if (LIKELY(!plan->explain)) {
        return;
    }
    plan_reason *reason = ARRAY_PUSH(sweep->planner->allocator, &plan->reasons);
    if (!reason) {
        sweep->planner->spans.failed = true;
        return;
    }
    *reason = (plan_reason){
        .group = plan->groups.count - (kind != REASON_WAIT), // Waits are found before their group is made.
        .resource = use->resource,
        .earlier_node = earlier && !s->state.sync.released ? earlier->node : NO_INDEX,
        .later_node = node,
        .earlier_access = earlier ? earlier->access : 0,
        .later_access = use->access,
        .old_layout = s->state.sync.layout,
        .new_layout = use_layout(use),
        .kind = kind,
    };
}

static tuff_access device_access(const sweep *sweep, const plan_use *use) {
    return use->access & sweep->possible & ~ACCESS_UNSYNCHRONIZED;
}

static void wait_for_acquire(sweep *sweep, uint32_t resource, VkPipelineStageFlags2 stages) {
    plan *plan = sweep->plan;
    plan_wait *wait = ARRAY_PUSH(sweep->planner->allocator, &plan->waits);
    if (!wait) {
        sweep->planner->spans.failed = true;
        return;
    }
    *wait = (plan_wait){.stages = stages, .resource = resource, .queue = NO_QUEUE};
    plan->groups.items[plan->groups.count - 1].wait_count++;
}

static barrier_masks transition_masks(sweep *sweep, uint32_t node, const plan_use *use, const span *s, reason_kind kind,
                                      tuff_access access) {
    uint8_t queue = sweep->plan->groups.items[sweep->plan->groups.count - 1].queue;
    dependency needed = {.dst = access, .visible = access};
    // A transition comes after a semaphore only if it names a source stage that the wait holds back.
    VkPipelineStageFlags2 chain = access ? access_stages(access) : VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
    for (const record *earlier = s->state.sync.records; earlier; earlier = earlier->next) {
        if (earlier->kind == RECORD_ACQUIRE) {
            wait_for_acquire(sweep, use->resource, chain);
        } else if (earlier->queue == queue && !sweep_has_waited(sweep, queue, earlier)) {
            bool transition = earlier->kind == RECORD_TRANSITION;
            // A command's write is named even if reads came after it: see check_record().
            tuff_access open = transition && earlier->followed ? 0 : earlier->access & ~ACCESS_UNSYNCHRONIZED;
            needed.src |= open;
            needed.flushed |= transition ? 0 : open & ACCESS_WRITES;
            // What a value inherits was written through another handle, which an image barrier's access scope leaves
            // out. So the global barrier of the same call makes that available too.
            if (!s->state.sync.layout && !transition) {
                (void)coverage_after_writes(&sweep->coverage[queue], open & ACCESS_WRITES, earlier->position, access,
                                            &sweep->needed);
            }
            if (open) {
                sweep_explain(sweep, kind, node, use, s, earlier);
            }
        }
    }
    barrier_masks masks = dependency_masks(&needed);
    if (!needed.src) {
        masks.src_stages = s->state.sync.records ? chain : VK_PIPELINE_STAGE_2_NONE;
        sweep_explain(sweep, kind, node, use, s, s->state.sync.records);
    }
    return masks;
}

static bool continues(const plan_image_barrier *last, const plan_image_barrier *next) {
    bool transfer = next->src_family != next->dst_family;
    return last->resource == next->resource && last->end == next->begin && last->old_layout == next->old_layout &&
           last->new_layout == next->new_layout && last->src_family == next->src_family &&
           last->dst_family == next->dst_family &&
           (transfer || !memcmp(&last->masks, &next->masks, sizeof next->masks));
}

static void widen(plan_image_barrier *barrier, barrier_masks more, tuff_access ready) {
    barrier->masks.src_stages |= more.src_stages;
    barrier->masks.dst_stages |= more.dst_stages;
    barrier->masks.src_access |= more.src_access;
    barrier->masks.dst_access |= more.dst_access;
    barrier->ready |= ready;
}

/* Returns the index of the barrier that now covers these cells. */
static uint32_t add_image_barrier(sweep *sweep, const plan_image_barrier *barrier, bool may_extend) {
    plan *plan = sweep->plan;
    plan_group *group = &plan->groups.items[plan->groups.count - 1];
    plan_image_barrier *last =
        group->image_barrier_count ? &plan->image_barriers.items[plan->image_barriers.count - 1] : NULL;
    if (may_extend && last && continues(last, barrier)) {
        last->end = barrier->end;
        widen(last, barrier->masks, barrier->ready);
        return plan->image_barriers.count - 1;
    }
    last = ARRAY_PUSH(sweep->planner->allocator, &plan->image_barriers);
    if (!last) {
        sweep->planner->spans.failed = true;
        return NO_INDEX;
    }
    *last = *barrier;
    group->image_barrier_count++;
    return plan->image_barriers.count - 1;
}

/* The halves of a transfer must agree in all but their masks, so the acquire is a copy of the release. */
static uint32_t add_acquire(sweep *sweep, uint32_t release, barrier_masks masks, tuff_access ready) {
    plan *plan = sweep->plan;
    if (release >= plan->image_barriers.count) {
        return NO_INDEX;
    }
    plan_image_barrier barrier = plan->image_barriers.items[release];
    if (barrier.acquire != NO_INDEX) {
        widen(&plan->image_barriers.items[barrier.acquire], masks, ready);
        return barrier.acquire;
    }
    barrier.masks = masks;
    barrier.ready = ready;
    uint32_t index = add_image_barrier(sweep, &barrier, false);
    plan->ownership_transfers++;
    return plan->image_barriers.items[release].acquire = index;
}

void sweep_transition(sweep *sweep, uint32_t node, const plan_use *use, span *s, reason_kind kind) {
    const plan *plan = sweep->plan;
    bool release = kind == REASON_RELEASE;
    tuff_access access = release ? 0 : device_access(sweep, use);
    plan_image_barrier barrier = {
        .masks = transition_masks(sweep, node, use, s, kind, access),
        .ready = access,
        .begin = s->begin,
        .end = span_end(s, plan->resources.items[use->resource].extent),
        .resource = use->resource,
        .old_layout = !release && sweep_discards(sweep, use, s) ? VK_IMAGE_LAYOUT_UNDEFINED : s->state.sync.layout,
        .new_layout = use_layout(use),
        .src_family = release ? plan->queues[s->state.sync.owner].family : VK_QUEUE_FAMILY_IGNORED,
        .dst_family = release ? plan->queues[sweep->queue].family : VK_QUEUE_FAMILY_IGNORED,
        .acquire = NO_INDEX,
    };
    // Until its use is recorded, a transition has the index of its barrier in place of a node.
    record done = {.position = sweep->position,
                   .access = access,
                   .kind = RECORD_TRANSITION,
                   .origin = ORIGIN_IMAGE,
                   .queue = plan->groups.items[plan->groups.count - 1].queue};
    if (kind != REASON_ACQUIRE) {
        done.node = add_image_barrier(sweep, &barrier, true);
    } else {
        uint32_t other_half = s->state.sync.records ? s->state.sync.records->node : NO_INDEX;
        done.node = add_acquire(sweep, other_half, barrier.masks, access);
    }
    s->state.sync.records = records_push(&sweep->planner->spans, &done, NULL);
    s->state.sync.released = release;
    if (!release) {
        s->state.sync.layout = use_layout(use);
        s->state.sync.owner = sweep->queue;
    }
}

/* Another use in the same group has already asked for this transition. */
static void share_transition(sweep *sweep, const span *s, tuff_access access) {
    uint32_t barrier = s->state.sync.records->node;
    if (barrier != NO_INDEX) {
        widen(&sweep->plan->image_barriers.items[barrier],
              dependency_masks(&(dependency){.dst = access, .visible = access}), access);
    }
}

void sweep_settle_transitions(sweep *sweep, const plan_group *group) {
    for (uint32_t i = 0; i < group->image_barrier_count; i++) {
        const plan_image_barrier *barrier = &sweep->plan->image_barriers.items[group->first_image_barrier + i];
        const plan_use cells = {.resource = barrier->resource, .begin = barrier->begin, .end = barrier->end};
        for (span *s = open_use(sweep->planner, &cells); s; s = spans_next(s, cells.end)) {
            if (s->state.sync.records && s->state.sync.records->position == sweep->position) {
                s->state.sync.records->access = barrier->ready;
            }
        }
    }
}

static bool check_record(const queue_coverage *coverage, const record *earlier, tuff_access access,
                         dependency *needed) {
    // A write waits for the write before it even if reads came between. Those reads may be ones that validation cannot
    // see (through the heap, an address or native code), and it would then report the two writes.
    tuff_access made = earlier->access & ~ACCESS_UNSYNCHRONIZED;
    if (earlier->kind == RECORD_TRANSITION) {
        return coverage_after_transition(coverage, made, earlier->position, access, needed);
    }
    bool missing = (made & ACCESS_WRITES) &&
                   coverage_after_writes(coverage, made & ACCESS_WRITES, earlier->position, access, needed);
    if ((access & ACCESS_WRITES) && (made & ACCESS_READS)) {
        missing |=
            coverage_after_reads(coverage, made & ACCESS_READS, earlier->position, access & ACCESS_WRITES, needed);
    }
    return missing;
}

void sweep_check_use(sweep *sweep, uint32_t node, const plan_use *use) {
    tuff_access access = device_access(sweep, use);
    for (span *s = sweep_open_use(sweep, use); s; s = spans_next(s, use->end)) {
        const record *earlier = s->state.sync.records;
        if (use->layout && earlier && earlier->position == sweep->position) {
            share_transition(sweep, s, access);
        } else if (use->layout && s->state.sync.released) {
            sweep_transition(sweep, node, use, s, REASON_ACQUIRE);
        } else if (use->layout && (s->state.sync.layout != use_layout(use) || sweep_changes_family(sweep, use, s))) {
            sweep_transition(sweep, node, use, s, REASON_TRANSITION);
        } else {
            for (; earlier; earlier = earlier->next) {
                if (earlier->queue == sweep->queue && !sweep_has_waited(sweep, sweep->queue, earlier) &&
                    check_record(&sweep->coverage[sweep->queue], earlier, access, &sweep->needed) &&
                    UNLIKELY(sweep->plan->explain)) {
                    sweep_explain(sweep, REASON_BARRIER, node, use, s, earlier);
                }
            }
        }
    }
}
