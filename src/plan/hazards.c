/* Within a queue: the barriers that a use needs against what its spans have seen. */
#include "plan/sweep.h"

void sweep_add_reason(sweep *sweep, const sweep_cause *cause, const visit *earlier) {
    plan_reason *reason = ARRAY_PUSH(sweep->planner->allocator, &sweep->plan->reasons);
    if (!reason) {
        sweep->planner->spans.failed = true;
        return;
    }
    *reason = (plan_reason){
        .group = cause->group,
        .resource = cause->use->resource,
        .earlier_node = earlier && !cause->cells->state.sync.released ? earlier->node : NO_INDEX,
        .later_node = cause->node,
        .earlier_access = earlier ? earlier->access : 0,
        .later_access = cause->use->access,
        .old_layout = cause->cells->state.sync.layout,
        .new_layout = use_layout(cause->use),
        .kind = cause->kind,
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

barrier_masks sweep_transition_masks(sweep *sweep, const sweep_cause *cause, tuff_access access) {
    const plan_group *group = &sweep->plan->groups.items[cause->group];
    const sync_state *state = &cause->cells->state.sync;
    const uint64_t awaited = sweep->planner->clocks.items[group->clock + group->queue];
    dependency needed = {.dst = access, .visible = access};
    // A transition comes after a semaphore only if it names a source stage that the wait holds back.
    VkPipelineStageFlags2 after_waits = access ? access_stages(access) : VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
    for (const visit *earlier = state->visits; earlier; earlier = earlier->next) {
        if (earlier->kind == VISIT_ACQUIRE) {
            wait_for_acquire(sweep, cause->use->resource, after_waits);
            continue;
        }
        bool transition = earlier->kind == VISIT_TRANSITION;
        // A command's write is named even if reads came after it: see find_hazard().
        tuff_access open = earlier->access & ~ACCESS_UNSYNCHRONIZED;
        if (earlier->queue != group->queue || earlier->position <= awaited || (transition && earlier->followed) ||
            !open) {
            continue;
        }
        needed.src |= open;
        if (!transition) {
            needed.flushed |= open & ACCESS_WRITES;
        }
        // What a value inherits was written through another handle, which an image barrier's access scope leaves out.
        // So the global barrier of the same call makes that available too.
        if (!state->layout && !transition && (open & ACCESS_WRITES)) {
            (void)coverage_after_writes(&sweep->coverage[group->queue], open & ACCESS_WRITES, earlier->position, access,
                                        &sweep->needed);
        }
        sweep_explain(sweep, cause, earlier);
    }
    barrier_masks masks = dependency_masks(&needed);
    if (!needed.src) {
        masks.src_stages = state->visits ? after_waits : VK_PIPELINE_STAGE_2_NONE;
        sweep_explain(sweep, cause, state->visits);
    }
    return masks;
}

bool barrier_continues(const plan_image_barrier *last, const plan_image_barrier *next) {
    bool transfer = next->src_family != next->dst_family;
    return last->resource == next->resource && last->end == next->begin && last->old_layout == next->old_layout &&
           last->new_layout == next->new_layout && last->src_family == next->src_family &&
           last->dst_family == next->dst_family &&
           (transfer || !memcmp(&last->masks, &next->masks, sizeof next->masks));
}

void barrier_widen(plan_image_barrier *barrier, barrier_masks more, tuff_access ready) {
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
    if (may_extend && last && barrier_continues(last, barrier)) {
        last->end = barrier->end;
        barrier_widen(last, barrier->masks, barrier->ready);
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

/* The halves of a transfer must agree in all except their masks, so the acquire is a copy of the release. */
static uint32_t add_acquire(sweep *sweep, const visit *released, barrier_masks masks, tuff_access ready) {
    plan *plan = sweep->plan;
    if (sweep->planner->spans.failed) {
        return NO_INDEX;
    }
    plan_image_barrier *release = &sweep->planner->releases.items[released->barrier].barrier;
    if (release->acquire != NO_INDEX) {
        barrier_widen(&plan->image_barriers.items[release->acquire], masks, ready);
        return release->acquire;
    }
    plan_image_barrier acquire = *release;
    acquire.masks = masks;
    acquire.ready = ready;
    plan->ownership_transfers++;
    return release->acquire = add_image_barrier(sweep, &acquire, false);
}

/* Adds an image barrier for a span to the latest group. It comes after the span's visits, and takes their place. */
static void add_transition(sweep *sweep, uint32_t node, const plan_use *use, span *s) {
    const plan *plan = sweep->plan;
    sync_state *state = &s->state.sync;
    const tuff_access access = device_access(sweep, use);
    const sweep_cause cause = {plan->groups.count - 1, node, use, s,
                               state->released ? REASON_ACQUIRE : REASON_TRANSITION};
    const barrier_masks masks = sweep_transition_masks(sweep, &cause, access);
    visit done = {.position = sweep->position,
                  .access = access,
                  .node = node,
                  .kind = VISIT_TRANSITION,
                  .queue = sweep->queue,
                  .origin = ORIGIN_IMAGE};
    if (state->released) {
        done.barrier = add_acquire(sweep, state->visits, masks, access);
    } else {
        const plan_image_barrier barrier = {
            .masks = masks,
            .ready = access,
            .begin = s->begin,
            .end = span_end(s, plan->resources.items[use->resource].extent),
            .resource = use->resource,
            .old_layout = sweep_discards(sweep, use, s) ? VK_IMAGE_LAYOUT_UNDEFINED : state->layout,
            .new_layout = use_layout(use),
            .src_family = VK_QUEUE_FAMILY_IGNORED,
            .dst_family = VK_QUEUE_FAMILY_IGNORED,
            .acquire = NO_INDEX,
        };
        done.barrier = add_image_barrier(sweep, &barrier, true);
    }
    *state = (sync_state){.visits = visits_push(&sweep->planner->spans, &done, NULL),
                          .layout = use_layout(use),
                          .owner = sweep->queue,
                          .written = state->written};
}

/* Another use in the same group has already asked for this transition. */
static void share_transition(sweep *sweep, const span *s, tuff_access access) {
    uint32_t barrier = s->state.sync.visits->barrier;
    if (barrier != NO_INDEX) {
        barrier_widen(&sweep->plan->image_barriers.items[barrier],
                      dependency_masks(&(dependency){.dst = access, .visible = access}), access);
    }
}

static void check_visits(sweep *sweep, uint32_t node, const plan_use *use, const span *s) {
    const queue_coverage *coverage = &sweep->coverage[sweep->queue];
    for (const visit *earlier = s->state.sync.visits; earlier; earlier = earlier->next) {
        if (earlier->queue == sweep->queue && !sweep_has_waited(sweep, sweep->queue, earlier) &&
            find_hazard(coverage, earlier->kind, earlier->access, earlier->position, device_access(sweep, use),
                        &sweep->needed)) {
            sweep_explain(sweep, &(sweep_cause){sweep->plan->groups.count - 1, node, use, s, REASON_BARRIER}, earlier);
        }
    }
}

static void check_use(sweep *sweep, uint32_t node, const plan_use *use) {
    for (span *s = sweep_open_use(sweep, use); s; s = spans_next(s, use->end)) {
        const sync_state *state = &s->state.sync;
        if (use->layout && state->visits && state->visits->position == sweep->position) {
            share_transition(sweep, s, device_access(sweep, use));
        } else if (use->layout &&
                   (state->released || state->layout != use_layout(use) || sweep_changes_family(sweep, use, s))) {
            add_transition(sweep, node, use, s);
        } else {
            check_visits(sweep, node, use, s);
        }
    }
}

void sweep_check_uses(sweep *sweep) {
    sweep_each_use(sweep, check_use);
    // A barrier that one use has widened is as wide for all of its cells, so their visits say so.
    const plan_group *group = &sweep->plan->groups.items[sweep->plan->groups.count - 1];
    for (uint32_t i = 0; i < group->image_barrier_count; i++) {
        const plan_image_barrier *barrier = &sweep->plan->image_barriers.items[group->first_image_barrier + i];
        const plan_use cells = {.resource = barrier->resource, .begin = barrier->begin, .end = barrier->end};
        for (span *s = open_use(sweep->planner, &cells); s; s = spans_next(s, cells.end)) {
            if (s->state.sync.visits && s->state.sync.visits->position == sweep->position) {
                s->state.sync.visits->access = barrier->ready;
            }
        }
    }
}
