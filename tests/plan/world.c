#include "world.h"

#include <stdlib.h>

static void set_state(resource_state *state, const state_entry *entries, uint32_t count) {
    if (count > state->capacity) {
        free(state->entries);
        state->capacity = 2 * count;
        state->entries = malloc(state->capacity * sizeof *entries);
    }
    state->count = count;
    if (count) {
        memcpy(state->entries, entries, count * sizeof *entries);
    }
}

world *world_create(const tuff_allocator *allocator) {
    static const tuff_allocator plain = {0};
    world *made = calloc(1, sizeof *made);
    made->checker = checker_create();
    planner_init(&made->planner, allocator ? allocator : &plain);
    return made;
}

void world_destroy(world *world) {
    for (uint32_t i = 0; i < MAX_VALUES; i++) {
        free(world->values[i].state.entries);
    }
    for (uint32_t i = 0; i < MAX_BLOCKS; i++) {
        free(world->blocks[i].state.entries);
    }
    planner_release(&world->planner);
    checker_destroy(world->checker);
    free(world);
}

void world_begin(world *world, const char *queues, tuff_debug_flags debug) {
    static const char letters[] = "GCT";
    static const VkQueueFlags abilities[] = {VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
                                             VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, VK_QUEUE_TRANSFER_BIT};
    plan *plan = &world->planner.plan;
    plan->queue_count = (uint32_t)strlen(queues);
    memset(plan->role_queues, 0, sizeof plan->role_queues);
    for (uint32_t i = plan->queue_count; i-- > 0;) {
        uint32_t family = (uint32_t)(strchr(letters, queues[i]) - letters);
        plan->queues[i] = (plan_queue){family, abilities[family], access_of_queue(abilities[family])};
        plan->role_queues[TUFF_QUEUE_GRAPHICS + family] = (uint8_t)i;
        coverage_forget(&world->coverage[i]);
    }
    plan->debug = debug;
    plan->heap_limit = 1024ull * MEMORY_UNIT;
    plan->position = 0;
    plan->groups.count = 0;
    plan->explain = plan->heap_exclusive = false;
    world->script.value_count = world->script.call_count = world->block_count = world->calls_made = 0;
    world->exact = true;
    checker_begin(world->checker, &world->script, plan);
    for (uint32_t i = 0; i < FIRST_VALUE; i++) {
        world_add_value(world, NO_INDEX,
                        (script_value){.flags = RESOURCE_ORDER | RESOURCE_LASTING | RESOURCE_ASSUME_WRITTEN});
    }
}

uint32_t world_add_value(world *world, uint32_t slot, script_value value) {
    slot = slot == NO_INDEX ? world->script.value_count++ : slot;
    value.cells = MAX(value.cells, 1);
    value.units = MAX(value.units, 1);
    value.alignment = MAX(value.alignment, 1);
    world->script.values[slot] = value;
    world->values[slot].state.count = 0;
    world->values[slot].placed = world->values[slot].retired = false;
    checker_add_value(world->checker, slot);
    return slot;
}

void world_import(world *world, uint32_t value, tuff_access access, uint8_t queue) {
    bool image = world->script.values[value].flags & RESOURCE_IMAGE;
    state_entry entry = {.access = access,
                         .layout = image ? access_layout(access) : VK_IMAGE_LAYOUT_UNDEFINED,
                         .kind = RECORD_EXTERNAL,
                         .queue = queue,
                         .owner = image ? queue : NO_QUEUE,
                         .written = true};
    set_state(&world->values[value].state, &entry, 1);
    checker_import(world->checker, value, access, queue);
}

void world_acquire(world *world, uint32_t value) {
    set_state(&world->values[value].state, &(state_entry){.kind = RECORD_ACQUIRE, .owner = NO_QUEUE}, 1);
    checker_acquire(world->checker, value);
}

void world_add_call(world *world, script_call call) {
    tuff_access access = 0;
    plan_use *use = call.uses;
    for (; use->access; use++) {
        use->end = use->end ? use->end : world->script.values[use->resource].cells;
        access |= use->access;
    }
    if (call.node.flags & NODE_READS_HEAP) {
        *use++ = (plan_use){.resource = HEAP_VALUE, .end = 1, .access = ACCESS_ORDER_READ};
        access |= TUFF_ACCESS_COMPUTE_READ;
    }
    call.node.use_count = (uint32_t)(use - call.uses);
    call.node.needs = call.node.needs ? call.node.needs : (uint8_t)access_queue_needs(access);
    call.id = ++world->calls_made;
    assert(world->script.call_count < MAX_CALLS);
    checker_record(world->checker, &call);
    world->script.calls[world->script.call_count++] = call;
}

static tuff_result find_resource(world *world, uint32_t value, uint32_t *resources) {
    plan *plan = &world->planner.plan;
    if (resources[value] != NO_INDEX) {
        return TUFF_OK;
    }
    plan_resource *resource = ARRAY_PUSH(world->planner.allocator, &plan->resources);
    if (!resource) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    script_value *made = &world->script.values[value];
    bool transient = !(made->flags & RESOURCE_LASTING) && !world->values[value].placed;
    *resource = (plan_resource){.extent = made->cells,
                                .state = transient ? NULL : &world->values[value].state,
                                .source = made,
                                .resting = made->resting,
                                .bytes = (uint64_t)made->units * MEMORY_UNIT,
                                .alignment = made->alignment * MEMORY_UNIT,
                                .memory_class = made->memory_class,
                                .flags = made->flags | (transient ? RESOURCE_TRANSIENT : 0)};
    resources[value] = plan->resources.count - 1;
    return TUFF_OK;
}

static tuff_result add_nodes(world *world) {
    plan *plan = &world->planner.plan;
    uint32_t resources[MAX_VALUES];
    memset(resources, 0xFF, sizeof resources);
    TRY(find_resource(world, HEAP_VALUE, resources));
    plan->heap_resource = resources[HEAP_VALUE];
    for (const script_call *call = world->script.calls; call != world->script.calls + world->script.call_count;
         call++) {
        plan_node *node = planner_begin_node(&world->planner);
        if (!node) {
            return TUFF_ERROR_HOST_MEMORY;
        }
        *node = call->node;
        node->source = call;
        node->first_use = plan->uses.count;
        node->follower = NO_INDEX;
        for (uint32_t i = 0; i < node->use_count; i++) {
            TRY(find_resource(world, call->uses[i].resource, resources));
            plan_use *use = ARRAY_PUSH(world->planner.allocator, &plan->uses);
            if (!use) {
                return TUFF_ERROR_HOST_MEMORY;
            }
            *use = call->uses[i];
            use->resource = resources[use->resource];
        }
        TRY(planner_finish_node(&world->planner));
        node->flags &= world->general_way ? (uint16_t)~NODE_PLAIN : UINT16_MAX;
    }
    return TUFF_OK;
}

static world_value *value_of(world *world, const plan_resource *resource) {
    return &world->values[(const script_value *)resource->source - world->script.values];
}

static void choose_remembered(world *world) {
    const plan *plan = &world->planner.plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        bool finished = value_of(world, resource)->retired && !(resource->flags & RESOURCE_PENDING);
        if ((resource->flags & RESOURCE_LASTING) || (!plan->final && !finished)) {
            resource->flags |= RESOURCE_REMEMBERED;
        }
    }
}

/* The n-th heap of a class gets the n-th block of that class, above what earlier runs keep there. */
static void give_blocks(world *world) {
    const plan *plan = &world->planner.plan;
    bool taken[MAX_BLOCKS] = {0};
    for (uint32_t i = 0; i < plan->heaps.count; i++) {
        plan_heap *heap = &plan->heaps.items[i];
        uint32_t found = 0;
        while (found < world->block_count &&
               (taken[found] || world->blocks[found].memory_class != heap->memory_class)) {
            found++;
        }
        world_block *block = &world->blocks[found];
        if (found == world->block_count) {
            world->block_count++;
            block->memory_class = heap->memory_class;
            block->base = block->state.count = 0;
        }
        taken[found] = true;
        world->script.heap_blocks[i] = found;
        heap->base = align_up(block->base, heap->alignment);
        heap->extent = 1ull << 40;
        heap->state = &block->state;
    }
}

static tuff_result make_plan(world *world, bool final) {
    planner *planner = &world->planner;
    planner->plan.position += planner->plan.groups.count;
    planner_reset(planner);
    planner->plan.final = final;
    TRY(add_nodes(world));
    TRY(planner_cull(planner));
    choose_remembered(world);
    TRY(planner_prepare(planner));
    TRY(planner_order(planner));
    TRY(planner_alias(planner));
    give_blocks(world);
    return planner_synchronize(planner, world->coverage);
}

static void commit(world *world) {
    const plan *plan = &world->planner.plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        world_value *value = value_of(world, resource);
        value->placed |= (resource->flags & RESOURCE_TRANSIENT) && (resource->flags & RESOURCE_REMEMBERED);
        if ((resource->flags & RESOURCE_REMEMBERED) && resource->access) {
            set_state(&value->state, plan->states.items + resource->first_state, resource->state_count);
        }
    }
    for (uint32_t i = 0; i < plan->heaps.count; i++) {
        const plan_heap *heap = &plan->heaps.items[i];
        world_block *block = &world->blocks[world->script.heap_blocks[i]];
        block->base = heap->kept_size ? heap->base + heap->kept_size : block->base;
        set_state(&block->state, plan->states.items + heap->first_state, heap->state_count);
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < world->script.call_count; i++) {
        if (plan->nodes.items[i].fate == FATE_PENDING) {
            world->script.calls[kept++] = world->script.calls[i];
        }
    }
    world->script.call_count = kept;
}

const char *world_run(world *world, bool final) {
    plan *plan = &world->planner.plan;
    world->result = make_plan(world, final);
    if (world->result != TUFF_OK) {
        plan->groups.count = 0;
        for (uint32_t i = 0; i < plan->queue_count; i++) {
            coverage_forget(&world->coverage[i]);
        }
        return "the planner failed";
    }
    if (world->tamper) {
        world->tamper(world, plan);
    }
    if (world->verbose) {
        world_print(world);
    }
    const char *fault = checker_check(world->checker, plan, world->exact);
    commit(world);
    return fault;
}
