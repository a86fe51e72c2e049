/* The release halves of ownership transfers.
 *
 * The need for one shows only when another family uses the image, by which time its owner may have been given much more
 * work. A release after all of that would make the new owner wait for it. So the sweep leaves an empty group after each
 * node that hands an image over, and at the start of each queue that owns one, and the release goes back into that. */
#include "plan/sweep.h"

/* A render pass that goes on in another finds its attachments as that one has them, which may have discarded them. */
static bool needs_release(const sweep *sweep, uint32_t node, const plan_use *use, const span *s) {
    bool goes_on = (sweep->plan->nodes.items[node].flags & NODE_JOINED) && (use->flags & USE_ATTACHMENT) &&
                   use->slot < SLOT_RESOLVE;
    return !goes_on && sweep_changes_family(sweep, use, s) && !s->state.sync.released && !sweep_discards(sweep, use, s);
}

/* Returns the empty group that comes right after all visits of a span, on a queue of its owner's family, or NO_INDEX.
 */
static uint32_t find_early_group(const sweep *sweep, const span *s) {
    const plan *plan = sweep->plan;
    uint32_t index = sweep->first_groups[s->state.sync.owner];
    for (const visit *item = s->state.sync.visits; item; item = item->next) {
        if (item->position <= plan->position || item->node == NO_INDEX) {
            continue;
        }
        uint32_t next = (uint32_t)(item->position - plan->position);
        if (next < plan->groups.count && plan->groups.items[next].for_releases) {
            index = index == NO_INDEX ? next : MAX(index, next);
        }
    }
    if (index == NO_INDEX) {
        return NO_INDEX;
    }
    const plan_group *group = &plan->groups.items[index];
    const uint64_t *clock = sweep->planner->clocks.items + group->clock;
    for (const visit *item = s->state.sync.visits; item; item = item->next) {
        bool before = item->queue == group->queue ? item->position <= plan->position + 1 + index
                                                  : item->position <= clock[item->queue];
        if (!before) {
            return NO_INDEX;
        }
    }
    return plan->queues[group->queue].family == plan->queues[s->state.sync.owner].family ? index : NO_INDEX;
}

static uint32_t list_release(sweep *sweep, const plan_image_barrier *barrier, uint32_t group) {
    planner *planner = sweep->planner;
    planned_release *last = planner->releases.count ? &planner->releases.items[planner->releases.count - 1] : NULL;
    if (last && last->group == group && last->barrier.acquire == NO_INDEX &&
        barrier_continues(&last->barrier, barrier)) {
        last->barrier.end = barrier->end;
        barrier_widen(&last->barrier, barrier->masks, 0);
        return planner->releases.count - 1;
    }
    last = ARRAY_PUSH(planner->allocator, &planner->releases);
    if (!last) {
        planner->spans.failed = true;
        return NO_INDEX;
    }
    *last = (planned_release){.barrier = *barrier, .group = group};
    planner->plan.barrier_calls += !planner->plan.groups.items[group].image_barrier_count++;
    return planner->releases.count - 1;
}

static void release_span(sweep *sweep, uint32_t node, const plan_use *use, span *s, uint32_t group) {
    const plan *plan = sweep->plan;
    const uint8_t queue = plan->groups.items[group].queue;
    plan_image_barrier barrier = {
        .masks = sweep_transition_masks(sweep, &(sweep_cause){group, node, use, s, REASON_RELEASE}, 0),
        .begin = s->begin,
        .end = span_end(s, plan->resources.items[use->resource].extent),
        .resource = use->resource,
        .old_layout = s->state.sync.layout,
        .new_layout = use_layout(use),
        .src_family = plan->queues[queue].family,
        .dst_family = plan->queues[sweep->queue].family,
        .acquire = NO_INDEX,
    };
    visit done = {.position = plan->position + 1 + group,
                  .node = node,
                  .barrier = list_release(sweep, &barrier, group),
                  .kind = VISIT_TRANSITION,
                  .queue = queue,
                  .origin = ORIGIN_IMAGE};
    s->state.sync.visits = visits_push(&sweep->planner->spans, &done, NULL);
    s->state.sync.released = true;
}

static void release_early(sweep *sweep, uint32_t node, const plan_use *use) {
    for (span *s = use->layout ? sweep_open_use(sweep, use) : NULL; s; s = spans_next(s, use->end)) {
        if (!needs_release(sweep, node, use, s)) {
            continue;
        }
        uint32_t group = find_early_group(sweep, s);
        if (group != NO_INDEX) {
            release_span(sweep, node, use, s, group);
        } else {
            sweep->late_owners |= 1u << s->state.sync.owner;
        }
    }
}

static bool is_released_now(const sweep *sweep, uint32_t node, const plan_use *use, const span *s) {
    return needs_release(sweep, node, use, s) && s->state.sync.owner == lowest_bit(sweep->late_owners);
}

static void find_late_waits(sweep *sweep, uint32_t node, const plan_use *use) {
    for (const span *s = open_use(sweep->planner, use); s; s = spans_next(s, use->end)) {
        if (is_released_now(sweep, node, use, s)) {
            sweep_want_visits(sweep, s->state.sync.owner, node, use, s, true);
        }
    }
}

static void release_late(sweep *sweep, uint32_t node, const plan_use *use) {
    for (span *s = open_use(sweep->planner, use); s; s = spans_next(s, use->end)) {
        if (is_released_now(sweep, node, use, s)) {
            release_span(sweep, node, use, s, sweep->plan->groups.count - 1);
        }
    }
}

void sweep_release_images(sweep *sweep) {
    sweep_each_use(sweep, release_early);
    // What is left was last read by several queues at once. Its owner waits for them all, in a new group.
    for (; sweep->late_owners; sweep->late_owners &= sweep->late_owners - 1) {
        sweep_each_use(sweep, find_late_waits);
        if (sweep_open_group(sweep, (uint8_t)lowest_bit(sweep->late_owners))) {
            sweep_each_use(sweep, release_late);
        }
    }
}

/* The reasons for early releases were found after those of later groups. A counting sort by group. */
static tuff_result sort_reasons(planner *planner) {
    plan *plan = &planner->plan;
    arena *arena = &planner->spans.arena;
    const plan_reason *found = arena_duplicate(arena, plan->reasons.items, plan->reasons.count * sizeof *found);
    uint32_t *starts = arena_allocate_zeroed(arena, (plan->groups.count + 1) * sizeof *starts);
    if (!found || !starts) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < plan->reasons.count; i++) {
        starts[found[i].group + 1]++;
    }
    for (uint32_t i = 1; i < plan->groups.count; i++) {
        starts[i] += starts[i - 1];
    }
    for (uint32_t i = 0; i < plan->reasons.count; i++) {
        plan->reasons.items[starts[found[i].group]++] = found[i];
    }
    return TUFF_OK;
}

tuff_result sweep_place_releases(sweep *sweep) {
    planner *planner = sweep->planner;
    plan *plan = sweep->plan;
    if (!planner->releases.count) {
        return TUFF_OK;
    }
    if (!ARRAY_RESERVE(planner->allocator, &plan->image_barriers,
                       (uint64_t)plan->image_barriers.count + planner->releases.count)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    if (plan->reasons.count) {
        TRY(sort_reasons(planner));
    }
    // A group with no steps has only releases. Each counts its own again as they are put in place.
    for (plan_group *group = plan->groups.items; group != plan->groups.items + plan->groups.count; group++) {
        if (!group->step_count) {
            group->first_image_barrier = plan->image_barriers.count;
            plan->image_barriers.count += group->image_barrier_count;
            group->image_barrier_count = 0;
        }
    }
    for (uint32_t i = 0; i < planner->releases.count; i++) {
        plan_group *group = &plan->groups.items[planner->releases.items[i].group];
        plan->image_barriers.items[group->first_image_barrier + group->image_barrier_count++] =
            planner->releases.items[i].barrier;
    }
    return TUFF_OK;
}
