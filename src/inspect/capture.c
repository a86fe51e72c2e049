/* Copies what a capture shows out of a plan: resources, uses, memory, barriers and their reasons. */
#include "inspect/inspector.h"

#include "record/lines.h"

bool capture_begin_plan(inspector *inspector, const plan *plan) {
    const tuff_allocator *allocator = &inspector->device->allocator;
    if (!ARRAY_RESERVE(allocator, &inspector->resources, plan->resources.count) ||
        !ARRAY_RESERVE(allocator, &inspector->placements, plan->resources.count)) {
        return false;
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        inspector->resources.items[i] = inspector->placements.items[i] = NO_INDEX;
    }
    return true;
}

/* A declared value stays where it is until the frame ends. Any other may be destroyed, and its address used again. */
static uint64_t hash_value(const value *used) {
    return hash_word(0, used->declared ? (uint64_t)(uintptr_t)used : used->backing->object.uid << 1 | 1);
}

uint32_t capture_find_value(const inspector *inspector, const value *used) {
    const uint32_t *index = map_find(&inspector->known_resources, hash_value(used), NULL, NULL);
    return index ? *index : NO_INDEX;
}

/* The usage of an image, unless that is not the application's to state, or the image is declared and states it. */
static VkImageUsageFlags chosen_usage(const value *image) {
    if (!image->backing || image->backing->borrowed || value_is_acquired(image)) {
        return 0;
    }
    return image->declared && declared_image_of(image)->usage ? 0 : image->backing->usage;
}

static logged_resource describe_value(const inspector *inspector, const value *used, const char *name) {
    logged_resource logged = {.name = name,
                              .line = value_line(inspector->tools.script, used),
                              .kind = used->kind,
                              .memory = used->memory,
                              .declared = used->declared};
    if (!used->declared && !used->backing->is_chunk && !used->backing->borrowed) {
        logged.allocated = used->backing->allocated_bytes;
    }
    return logged;
}

/* Returns the log's index of one of the plan's resources, or NO_INDEX when there is no memory. */
static uint32_t find_resource(inspector *inspector, const plan *plan, uint32_t planned) {
    if (inspector->resources.items[planned] != NO_INDEX) {
        return inspector->resources.items[planned];
    }
    const tuff_allocator *allocator = &inspector->device->allocator;
    frame_log *log = inspector->open;
    const value *used = resource_value(&plan->resources.items[planned]);
    uint32_t *index = map_find(&inspector->known_resources, hash_value(used), NULL, NULL);
    if (!index) {
        const char *name = arena_duplicate_string(&log->names, used->name);
        index = ARENA_NEW(&log->names, uint32_t, 1);
        if (!name || !index || !ARRAY_RESERVE(allocator, &log->resources, log->resources.count + 1) ||
            !map_insert(&inspector->known_resources, allocator, hash_value(used), index)) {
            return NO_INDEX;
        }
        *index = log->resources.count++;
        log->resources.items[*index] = describe_value(inspector, used, name);
    }
    // Inference may have found more since an earlier plan.
    log->resources.items[*index].size = used->size;
    if (used->kind == VALUE_IMAGE) {
        log->resources.items[*index].shape = *used->shape;
        log->resources.items[*index].usage |= chosen_usage(used);
    }
    return inspector->resources.items[planned] = *index;
}

bool capture_uses(inspector *inspector, const plan *plan, uint32_t node) {
    frame_log *log = inspector->open;
    const plan_node *planned = &plan->nodes.items[node];
    if (!ARRAY_RESERVE(&inspector->device->allocator, &log->uses, (uint64_t)log->uses.count + planned->use_count)) {
        return false;
    }
    logged_node *logged = &log->nodes.items[inspector->planned.items[node]];
    logged->first_use = log->uses.count;
    for (uint32_t i = 0; i < planned->use_count; i++) {
        plan_use use = plan->uses.items[planned->first_use + i];
        if ((use.resource = find_resource(inspector, plan, use.resource)) == NO_INDEX) {
            return false;
        }
        log->resources.items[use.resource].access |= use.access;
        log->uses.items[log->uses.count++] = use;
        logged->use_count = i + 1;
    }
    return !planned->source || capture_commands(inspector, step_node(planned), logged);
}

/* Makes the memory of each transient resource that a step uses last up to that step. */
static bool capture_memory(inspector *inspector, const plan *plan, const plan_node *step, uint32_t order) {
    frame_log *log = inspector->open;
    for (uint32_t i = 0; i < step->use_count; i++) {
        uint32_t index = plan->uses.items[step->first_use + i].resource;
        const plan_resource *resource = &plan->resources.items[index];
        if (!(resource->flags & RESOURCE_TRANSIENT) || step->level < resource->first_level ||
            step->level > resource->last_level) {
            continue;
        }
        if (inspector->placements.items[index] == NO_INDEX) {
            logged_placement *added = ARRAY_PUSH(&inspector->device->allocator, &log->placements);
            if (!added) {
                return false;
            }
            *added = (logged_placement){.resource = inspector->resources.items[index],
                                        .block = inspector->executor->transients.zone_blocks[resource->zone],
                                        .offset = plan->zones.items[resource->zone].base + resource->offset,
                                        .bytes = resource->bytes,
                                        .first = order,
                                        .kept = resource->flags & RESOURCE_REMEMBERED};
            inspector->placements.items[index] = log->placements.count - 1;
        }
        log->placements.items[inspector->placements.items[index]].last = order;
    }
    return true;
}

static uint32_t logged_index(const inspector *inspector, uint32_t node) {
    return node < inspector->planned.count ? inspector->planned.items[node] : NO_INDEX;
}

static bool same_reason(const plan_reason *a, const plan_reason *b) {
    return a->kind == b->kind && a->resource == b->resource && a->earlier_node == b->earlier_node &&
           a->later_node == b->later_node && a->earlier_access == b->earlier_access &&
           a->later_access == b->later_access && a->old_layout == b->old_layout && a->new_layout == b->new_layout;
}

/* The planner gives a reason for each span of cells; those of one image or buffer in a row are one to a reader. */
static void capture_reasons(inspector *inspector, const plan *plan, uint32_t group, uint32_t *next,
                            logged_barrier *barrier) {
    frame_log *log = inspector->open;
    barrier->first_reason = log->reasons.count;
    for (; *next < plan->reasons.count && plan->reasons.items[*next].group <= group; ++*next) {
        plan_reason reason = plan->reasons.items[*next];
        reason.resource = inspector->resources.items[reason.resource];
        reason.earlier_node = logged_index(inspector, reason.earlier_node);
        reason.later_node = logged_index(inspector, reason.later_node);
        if (!barrier->reason_count || !same_reason(&reason, &log->reasons.items[log->reasons.count - 1])) {
            log->reasons.items[log->reasons.count++] = reason;
            barrier->reason_count++;
        }
    }
}

static logged_barrier capture_group(inspector *inspector, const plan *plan, const plan_group *group) {
    frame_log *log = inspector->open;
    logged_barrier barrier = {.masks = group->barrier,
                              .submit = log->submits,
                              .first_image = log->images.count,
                              .image_count = group->image_barrier_count,
                              .queue = group->queue};
    for (uint32_t i = 0; i < group->image_barrier_count; i++) {
        plan_image_barrier *image = &log->images.items[log->images.count++];
        *image = plan->image_barriers.items[group->first_image_barrier + i];
        image->resource = inspector->resources.items[image->resource];
    }
    for (uint32_t i = 0; i < group->wait_count; i++) {
        uint8_t queue = plan->waits.items[group->first_wait + i].queue;
        barrier.waits_for_swapchain |= queue == NO_QUEUE;
        barrier.waited_queues |= queue == NO_QUEUE ? 0 : 1u << queue;
    }
    return barrier;
}

static void capture_host_barriers(inspector *inspector, const plan *plan, uint32_t before) {
    frame_log *log = inspector->open;
    for (uint32_t i = 0; i < plan->batches.count; i++) {
        tuff_access writes = plan->batches.items[i].host_writes;
        if (writes) {
            log->barriers.items[log->barriers.count++] =
                (logged_barrier){.masks = {.src_stages = access_stages(writes),
                                           .dst_stages = access_stages(TUFF_ACCESS_HOST_READ),
                                           .src_access = access_mask(writes),
                                           .dst_access = access_mask(TUFF_ACCESS_HOST_READ)},
                                 .before = before,
                                 .submit = log->submits,
                                 .queue = plan->batches.items[i].queue,
                                 .for_host = true};
        }
    }
}

static bool capture_barriers(inspector *inspector, const plan *plan, uint32_t order) {
    const tuff_allocator *allocator = &inspector->device->allocator;
    frame_log *log = inspector->open;
    if (!ARRAY_RESERVE(allocator, &log->barriers,
                       (uint64_t)log->barriers.count + plan->groups.count + plan->batches.count) ||
        !ARRAY_RESERVE(allocator, &log->images, (uint64_t)log->images.count + plan->image_barriers.count) ||
        !ARRAY_RESERVE(allocator, &log->reasons, (uint64_t)log->reasons.count + plan->reasons.count)) {
        return false;
    }
    for (uint32_t i = 0, next_reason = 0; i < plan->groups.count; i++) {
        const plan_group *group = &plan->groups.items[i];
        if (group_has_barrier(group) || group->wait_count) {
            logged_barrier *barrier = &log->barriers.items[log->barriers.count++];
            *barrier = capture_group(inspector, plan, group);
            barrier->before = order;
            capture_reasons(inspector, plan, i, &next_reason, barrier);
        }
        while (next_reason < plan->reasons.count && plan->reasons.items[next_reason].group <= i) {
            next_reason++;
        }
        order += group->step_count;
    }
    capture_host_barriers(inspector, plan, order);
    return true;
}

bool capture_plan(inspector *inspector, const plan *plan, uint32_t first_order) {
    bool fits = capture_begin_plan(inspector, plan);
    for (uint32_t i = 0; fits && i < plan->nodes.count; i++) {
        uint8_t fate = plan->nodes.items[i].fate;
        fits = (fate != FATE_RUNS && fate != FATE_FOLDED) || capture_uses(inspector, plan, i);
    }
    // The bindless heap orders nodes against members that they do not name.
    for (uint32_t i = 0; fits && i < plan->reasons.count; i++) {
        fits = find_resource(inspector, plan, plan->reasons.items[i].resource) != NO_INDEX;
    }
    for (uint32_t i = 0; fits && i < plan->steps.count; i++) {
        fits = capture_memory(inspector, plan, &plan->nodes.items[plan->steps.items[i]], first_order + i);
    }
    return fits && capture_barriers(inspector, plan, first_order) && advise_on_merging(inspector, plan);
}
