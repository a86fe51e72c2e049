#include "build.h"

world *the_world;

int make_world(void **state) {
    (void)state;
    the_world = world_create(NULL);
    return 0;
}

int end_world(void **state) {
    (void)state;
    world_destroy(the_world);
    return 0;
}

void begin(const char *queues, tuff_debug_flags debug) {
    world_begin(the_world, queues, debug);
    the_world->tamper = NULL;
}

uint32_t add_value(script_value value) {
    return world_add_value(the_world, NO_INDEX, value);
}

uint32_t created_buffer(uint32_t cells) {
    return add_value((script_value){.cells = cells, .flags = RESOURCE_LASTING});
}

uint32_t created_image(uint32_t cells) {
    return add_value((script_value){.cells = cells, .flags = RESOURCE_LASTING | RESOURCE_IMAGE | RESOURCE_EXCLUSIVE});
}

uint32_t declared_buffer(uint32_t bytes) {
    return add_value((script_value){.flags = RESOURCE_POISONABLE, .units = bytes / MEMORY_UNIT});
}

uint32_t declared_image(uint32_t bytes) {
    return add_value((script_value){.flags = RESOURCE_POISONABLE | RESOURCE_IMAGE | RESOURCE_EXCLUSIVE,
                                    .units = bytes / MEMORY_UNIT});
}

plan_use use(uint32_t value, tuff_access access) {
    return (plan_use){.resource = value, .access = access};
}

plan_use overwrite(uint32_t value, tuff_access access) {
    return (plan_use){.resource = value, .access = access, .flags = USE_OVERWRITES};
}

plan_use part(plan_use whole, uint32_t begin, uint32_t end) {
    whole.begin = begin;
    whole.end = end;
    return whole;
}

plan_use color(uint32_t value) {
    return (plan_use){.resource = value, .access = TUFF_ACCESS_COLOR_RW, .flags = USE_ATTACHMENT};
}

plan_use cleared(plan_use attachment) {
    attachment.flags |= USE_OVERWRITES;
    return attachment;
}

plan_use depth(uint32_t value, tuff_access access) {
    return (plan_use){.resource = value, .access = access, .flags = USE_ATTACHMENT, .slot = SLOT_DEPTH};
}

plan_node render_node(uint32_t target) {
    return (plan_node){.kind = NODE_RENDER, .target = target, .flags = NODE_WHOLE_AREA};
}

void discard(uint32_t value) {
    NODE((plan_node){.kind = NODE_SYNC},
         {.resource = value, .access = ACCESS_ORDER_WRITE, .flags = USE_OVERWRITES | USE_DISCARD});
}

void release(uint32_t value, tuff_access access, uint8_t queue) {
    plan_node node = {.kind = NODE_SYNC, .flags = NODE_PINNED | NODE_FINAL_ROOT, .queue = queue};
    NODE(node, {.resource = value, .access = access, .flags = USE_RELEASE});
}

static const plan *run_checked(bool final) {
    const char *fault = world_run(the_world, final);
    if (fault) {
        world_print(the_world);
        fail_msg("%s", fault);
    }
    return &the_world->planner.plan;
}

const plan *run(void) {
    return run_checked(true);
}

const plan *submit(uint32_t value) {
    plan_node node = {.kind = NODE_HOST, .flags = NODE_ROOT};
    NODE(node, use(value, ACCESS_ORDER_READ));
    return run_checked(false);
}

const plan_group *group_of(uint32_t node) {
    const plan *plan = &the_world->planner.plan;
    for (const plan_group *group = plan->groups.items; group != plan->groups.items + plan->groups.count; group++) {
        for (uint32_t i = 0; i < group->step_count; i++) {
            if (plan->steps.items[group->first_step + i] == node) {
                return group;
            }
        }
    }
    fail_msg("node %u does not run", node);
    return plan->groups.items;
}

const plan_use *use_of(uint32_t node, uint32_t index) {
    const plan *plan = &the_world->planner.plan;
    return &plan->uses.items[plan->nodes.items[node].first_use + index];
}

uint64_t heap_bytes(void) {
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < the_world->planner.plan.zones.count; i++) {
        bytes += the_world->planner.plan.zones.items[i].size;
    }
    return bytes;
}
