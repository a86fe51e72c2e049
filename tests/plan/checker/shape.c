/* What an executor relies on: each node is in one group and each group in one batch, on a queue that can run it. */
#include "model.h"

VkImageLayout planned_layout(const checker *checker, uint32_t node, uint32_t use) {
    const script_call *call = &checker->script->calls[node];
    return call->at_rest >> use & 1 ? stated_layout(call->uses[use].access)
                                    : use_layout(planned_use(checker, node, use));
}

const plan_use *planned_use(const checker *checker, uint32_t node, uint32_t use) {
    // The planner may fold the uses of a buffer into fewer, but keeps those of images in their order.
    const script_call *call = &checker->script->calls[node];
    uint32_t images = 0;
    for (uint32_t i = 0; i < use; i++) {
        images += (flags_of(checker, call->uses[i].resource) & RESOURCE_IMAGE) && !(call->at_rest >> i & 1);
    }
    const plan_use *planned = &checker->plan->uses.items[checker->plan->nodes.items[node].first_use];
    while (!(flags_of(checker, value_of(checker, planned->resource)) & RESOURCE_IMAGE) || images-- > 0) {
        planned++;
    }
    return planned;
}

static uint32_t count_attachments(const script_call *call, uint32_t slots) {
    uint32_t count = 0;
    while (count < call->node.use_count && (call->uses[count].flags & USE_ATTACHMENT) &&
           call->uses[count].slot < slots) {
        count++;
    }
    return count;
}

static void check_merge(checker *checker, uint32_t leader, uint32_t follower) {
    if (leader >= follower || follower >= checker->script->call_count) {
        blame(checker, "node %u joins nothing that came before it", follower);
        return;
    }
    const script_call *a = &checker->script->calls[leader], *b = &checker->script->calls[follower];
    uint32_t count = count_attachments(b, SLOT_RESOLVE);
    bool fits = a->node.target && a->node.target == b->node.target && !(b->node.flags & NODE_CANNOT_JOIN) &&
                count_attachments(a, SLOT_COUNT) == count && checker->plan->nodes.items[leader].follower == follower &&
                !(checker->debug & TUFF_DEBUG_NO_MERGE);
    for (uint32_t i = 0; fits && i < count; i++) {
        const plan_use *theirs = planned_use(checker, leader, i), *own = planned_use(checker, follower, i);
        fits = theirs->resource == own->resource && theirs->begin == own->begin && theirs->end == own->end &&
               theirs->slot == own->slot && theirs->layout == own->layout && !(own->flags & USE_OVERWRITES);
    }
    REQUIRE(checker, fits, "node %u cannot go on in the render pass of node %u", follower, leader);
}

static void check_queue(checker *checker, uint32_t index, uint32_t queue) {
    const plan_node *node = &checker->plan->nodes.items[index];
    const plan_node *given = index < checker->script->call_count ? &checker->script->calls[index].node : node;
    REQUIRE(checker, node->queue == queue && (checker->queues[queue].flags & given->needs),
            "queue %u cannot run node %u", queue, index);
    if (given->flags & NODE_PINNED) {
        REQUIRE(checker, given->queue == queue, "node %u has left its queue", index);
    } else if (checker->debug & (TUFF_DEBUG_ONE_QUEUE | TUFF_DEBUG_SERIALIZE)) {
        REQUIRE(checker, queue == 0, "node %u is not on the one queue", index);
    }
}

static void check_group(checker *checker, const plan_group *group, uint8_t *runs, uint32_t *last_call) {
    const plan *plan = checker->plan;
    for (uint32_t step = group->first_step; step < group->first_step + group->step_count; step++) {
        uint32_t index = plan->steps.items[step];
        runs[index]++;
        check_queue(checker, index, group->queue);
        if (plan->nodes.items[index].flags & NODE_JOINED) {
            check_merge(checker, step > group->first_step ? plan->steps.items[step - 1] : NO_INDEX, index);
        }
        if (index < checker->script->call_count && (checker->debug & (TUFF_DEBUG_NO_REORDER | TUFF_DEBUG_SERIALIZE))) {
            REQUIRE(checker, index >= *last_call, "node %u is out of call order", index);
            *last_call = index;
        }
    }
    if ((checker->debug & TUFF_DEBUG_SERIALIZE) && group->step_count) {
        scopes reach = scopes_of(&group->barrier);
        REQUIRE(checker,
                group->step_count == 1 &&
                    (reach.visible | host_atom()) == (atoms_of(TUFF_ACCESS_MEMORY_RW, ~0u) | host_atom()),
                "step %u has no full barrier of its own", group->first_step);
    }
}

static void check_steps(checker *checker) {
    const plan *plan = checker->plan;
    uint8_t runs[8 * MAX_CALLS] = {0};
    uint32_t last_calls[TEST_QUEUES] = {0};
    uint64_t barrier_calls = 0;
    for (const plan_batch *batch = plan->batches.items; batch != plan->batches.items + plan->batches.count; batch++) {
        uint32_t last = NO_INDEX;
        for (uint32_t i = batch->first_group; i != NO_INDEX; last = i, i = plan->groups.items[i].next) {
            const plan_group *group = &plan->groups.items[i];
            REQUIRE(checker, group->queue == batch->queue && (i == batch->first_group || !group->wait_count),
                    "group %u does not belong in its batch", i);
            check_group(checker, group, runs, &last_calls[batch->queue]);
            barrier_calls += group->barrier.src_stages || group->image_barrier_count;
        }
        REQUIRE(checker, last == batch->last_group, "a batch does not end at its last group");
        barrier_calls += batch->host_writes != 0;
    }
    for (uint32_t i = 0; i < plan->nodes.count; i++) {
        const plan_node *node = &plan->nodes.items[i];
        REQUIRE(checker, runs[i] == (node->fate == FATE_RUNS && node->kind != NODE_HOST), "node %u runs %u times", i,
                runs[i]);
    }
    REQUIRE(checker, !checker->exact || barrier_calls == plan->barrier_calls, "the count of barrier calls is wrong");
}

static void check_places(checker *checker) {
    const plan *plan = checker->plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        if (!(resource->flags & RESOURCE_TRANSIENT)) {
            continue;
        }
        uint32_t value = value_of(checker, i);
        const script_value *made = &checker->script->values[value];
        const plan_zone *zone = &plan->zones.items[resource->zone];
        uint64_t end = resource->offset + (uint64_t)made->units * checker->script->unit;
        REQUIRE(checker,
                zone->memory_class == made->memory_class && end <= zone->size && zone->size <= plan->zone_limit &&
                    (zone->base + resource->offset) % ((uint64_t)made->alignment * checker->script->unit) == 0 &&
                    (!(resource->flags & RESOURCE_REMEMBERED) || end <= zone->kept_size),
                "value %u does not fit its place", value);
        checker->values[value].placed = true;
        checker->values[value].block = checker->script->zone_blocks[resource->zone];
        checker->values[value].first_unit = (uint32_t)((zone->base + resource->offset) / checker->script->unit);
        for (uint32_t j = 0; (checker->debug & TUFF_DEBUG_NO_ALIAS) && j < i; j++) {
            const plan_resource *other = &plan->resources.items[j];
            REQUIRE(checker,
                    !(other->flags & RESOURCE_TRANSIENT) || other->zone != resource->zone || other->offset >= end ||
                        other->offset + other->bytes <= resource->offset,
                    "value %u shares memory", value);
        }
    }
}

void check_shape(checker *checker) {
    check_steps(checker);
    check_places(checker);
}
