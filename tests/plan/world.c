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
    planner_init(&made->planner, allocator ? allocator : &plain, made->coverage);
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
    plan->debug = debug | (world->never_reuses ? TUFF_DEBUG_NO_PLAN_REUSE : 0);
    world->script.unit = MEMORY_UNIT;
    world->lets_rest = false;
    memset(world->submitted, 0, sizeof world->submitted);
    plan->zone_limit = 1024ull * MEMORY_UNIT;
    plan->position = 0;
    // What was kept was made for other queues.
    planner_reset(&world->planner);
    for (uint32_t i = 0; i < KEPT_PLANS && world->planner.kept.plans[i]; i++) {
        world->planner.kept.plans[i]->scheduled = false;
    }
    world->planner.kept.forgotten_count = 0;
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
    world->values[slot].rest = (rest_state){0};
    world->values[slot].placed = world->values[slot].retired = false;
    checker_add_value(world->checker, slot);
    return slot;
}

void world_import(world *world, uint32_t value, tuff_access access, uint8_t queue) {
    bool image = world->script.values[value].flags & RESOURCE_IMAGE;
    state_entry entry = {.access = access,
                         .layout = image ? access_layout(access) : VK_IMAGE_LAYOUT_UNDEFINED,
                         .kind = VISIT_EXTERNAL,
                         .queue = queue,
                         .owner = image ? queue : NO_QUEUE,
                         .written = true};
    set_state(&world->values[value].state, &entry, 1);
    checker_import(world->checker, value, access, queue);
}

void world_acquire(world *world, uint32_t value) {
    set_state(&world->values[value].state, &(state_entry){.kind = VISIT_ACQUIRE, .owner = NO_QUEUE}, 1);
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

/* Makes the input of one plan. */
typedef struct gatherer {
    world *world;
    planner *planner;
    uint32_t resources[MAX_VALUES]; /* by value */
    bool lets_rest, again;
} gatherer;

static plan_resource describe_value(world *world, uint32_t value) {
    script_value *made = &world->script.values[value];
    bool transient = !(made->flags & RESOURCE_LASTING) && !world->values[value].placed;
    return (plan_resource){.extent = made->cells,
                           .state = transient ? NULL : &world->values[value].state,
                           .source = made,
                           .resting = made->resting,
                           .bytes = (uint64_t)made->units * world->script.unit,
                           .alignment = made->alignment * world->script.unit,
                           .memory_class = made->memory_class,
                           .flags = made->flags | (transient ? RESOURCE_TRANSIENT : 0)};
}

static tuff_result find_resource(gatherer *gatherer, uint32_t value) {
    world *world = gatherer->world;
    planner *planner = gatherer->planner;
    if (gatherer->resources[value] != NO_INDEX) {
        return TUFF_OK;
    }
    plan_resource *resource = ARRAY_PUSH(planner->allocator, &planner->plan.resources);
    uint64_t *key = resource ? planner_add_to_key(planner, 2) : NULL;
    if (!key) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *resource = describe_value(world, value);
    key[0] = resource->bytes;
    key[1] = (uint64_t)resource->alignment << 32 | resource->memory_class << 1 | world->values[value].retired;
    gatherer->resources[value] = planner->plan.resources.count - 1;
    return rest_end(&world->values[value].rest, NULL, &world->rest_log, planner, &world->values[value].state,
                    &gatherer->again);
}

static bool stays_out(gatherer *gatherer, const plan_node *node, const plan_use *use) {
    world *world = gatherer->world;
    const plan *plan = &gatherer->planner->plan;
    const plan_resource described = describe_value(world, use->resource);
    uint32_t lane = rest_lane(plan, planner_choose_queue(plan, node));
    if (!gatherer->lets_rest || node->kind > NODE_RENDER || use->flags || lane == REST_LANES ||
        !(described.flags & RESOURCE_LASTING) || gatherer->resources[use->resource] != NO_INDEX) {
        return false;
    }
    rest_state *rest = &world->values[use->resource].rest;
    return rest_read(rest, &world->rest_log, use->access, lane) ||
           rest_begin(rest, &world->rest_log, gatherer->planner, &described, use->access, lane);
}

static tuff_result add_node(gatherer *gatherer, script_call *call) {
    planner *planner = gatherer->planner;
    plan_node *node = planner_begin_node(planner);
    if (!node) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    *node = call->node;
    node->source = call;
    node->first_use = planner->plan.uses.count;
    node->follower = NO_INDEX;
    call->at_rest = 0;
    for (uint32_t i = 0; i < node->use_count; i++) {
        if (stays_out(gatherer, node, &call->uses[i])) {
            call->at_rest |= 1u << i;
            continue;
        }
        TRY(find_resource(gatherer, call->uses[i].resource));
        plan_use *use = ARRAY_PUSH(planner->allocator, &planner->plan.uses);
        if (!use) {
            return TUFF_ERROR_HOST_MEMORY;
        }
        *use = call->uses[i];
        use->resource = gatherer->resources[use->resource];
    }
    return planner_finish_node(planner);
}

static void get_submitted(const world *world, uint64_t submitted[REST_LANES]) {
    for (uint32_t lane = 0; lane < REST_LANES; lane++) {
        submitted[lane] = world->submitted[rest_queue(&world->planner.plan, lane)];
    }
}

static tuff_result gather(world *world, planner *planner, bool final) {
    gatherer gatherer;
    do {
        gatherer = (struct gatherer){.world = world, .planner = planner, .lets_rest = world->lets_rest};
        memset(gatherer.resources, 0xFF, sizeof gatherer.resources);
        uint64_t submitted[REST_LANES];
        get_submitted(world, submitted);
        rest_begin_run(&world->rest_log, submitted);
        planner_reset(planner);
        planner->plan.final = final;
        TRY(find_resource(&gatherer, HEAP_VALUE));
        planner->plan.heap_resource = gatherer.resources[HEAP_VALUE];
        for (uint32_t i = 0; i < world->script.call_count; i++) {
            TRY(add_node(&gatherer, &world->script.calls[i]));
        }
    } while (gatherer.again);
    return TUFF_OK;
}

static world_value *value_of(world *world, const plan_resource *resource) {
    return &world->values[(const script_value *)resource->source - world->script.values];
}

static void choose_remembered(world *world, const plan *plan) {
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        bool finished = value_of(world, resource)->retired && !(resource->flags & RESOURCE_PENDING);
        if ((resource->flags & RESOURCE_LASTING) || (!plan->final && !finished)) {
            resource->flags |= RESOURCE_REMEMBERED;
        }
    }
}

/* The n-th zone of a class and a home gets the n-th such block, above what earlier runs keep there. */
static void give_blocks(world *world) {
    const plan *plan = &world->planner.plan;
    bool taken[MAX_BLOCKS] = {0};
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        plan_zone *zone = &plan->zones.items[i];
        uint32_t found = 0;
        while (found < world->block_count && (taken[found] || world->blocks[found].memory_class != zone->memory_class ||
                                              world->blocks[found].home != zone->home)) {
            found++;
        }
        world_block *block = &world->blocks[found];
        if (found == world->block_count) {
            world->block_count++;
            block->memory_class = zone->memory_class;
            block->home = zone->home;
            block->base = block->state.count = 0;
        }
        taken[found] = true;
        world->script.zone_blocks[i] = found;
        zone->base = align_up(block->base, zone->alignment);
        zone->extent = 1ull << 40;
        zone->state = &block->state;
    }
}

static tuff_result schedule(world *world, planner *planner, bool final) {
    TRY(gather(world, planner, final));
    TRY(planner_find_kept(planner));
    if (planner->reused) {
        return TUFF_OK;
    }
    TRY(planner_cull(planner));
    choose_remembered(world, &planner->plan);
    TRY(planner_prepare(planner));
    return planner_schedule(planner);
}

static tuff_result make_plan(world *world, bool final) {
    planner *planner = &world->planner;
    planner->plan.position += planner->plan.groups.count;
    TRY(schedule(world, planner, final));
    give_blocks(world);
    return planner_synchronize(planner);
}

tuff_result world_plan_aside(world *world, planner *aside, tuff_debug_flags debug, bool final) {
    static const resource_state unused = {0};
    const plan *own = &world->planner.plan;
    memcpy(&aside->plan, own, offsetof(plan, resources));
    memcpy(aside->coverage, world->coverage, own->queue_count * sizeof *world->coverage);
    aside->plan.position += own->groups.count;
    aside->plan.debug = debug | TUFF_DEBUG_NO_PLAN_REUSE;
    TRY(schedule(world, aside, final));
    for (plan_zone *zone = aside->plan.zones.items; zone != aside->plan.zones.items + aside->plan.zones.count; zone++) {
        zone->extent = zone->size;
        zone->state = &unused;
    }
    return planner_synchronize(aside);
}

static void commit(world *world) {
    const plan *plan = &world->planner.plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        world_value *value = value_of(world, resource);
        value->placed |= (resource->flags & RESOURCE_TRANSIENT) && (resource->flags & RESOURCE_REMEMBERED);
        if ((resource->flags & RESOURCE_REMEMBERED) && resource->access) {
            set_state(&value->state, plan->states.items + resource->first_state, resource->state_count);
            rest_note_planned(&value->rest, resource->access);
        }
    }
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        const plan_zone *zone = &plan->zones.items[i];
        world_block *block = &world->blocks[world->script.zone_blocks[i]];
        block->base = zone->kept_size ? zone->base + zone->kept_size : block->base;
        set_state(&block->state, plan->states.items + zone->first_state, zone->state_count);
    }
    for (uint32_t i = 0; i < plan->batches.count; i++) {
        world->submitted[plan->batches.items[i].queue] = plan->position + 1 + plan->batches.items[i].last_group;
    }
    uint64_t submitted[REST_LANES];
    get_submitted(world, submitted);
    rest_note_submitted(&world->rest_log, submitted);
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
