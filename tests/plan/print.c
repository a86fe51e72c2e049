/* Shows a plan, for whoever has to find out why it is wrong. */
#include "world.h"

#include <stdio.h>

static unsigned value_number(const world *world, uint32_t resource) {
    return (unsigned)((const script_value *)world->planner.plan.resources.items[resource].source -
                      world->script.values);
}

static void print_node(const world *world, uint32_t index) {
    static const char *const kinds[] = {"commands", "render", "clear", "sync", "poison", "host"};
    static const char *const fates[] = {"pending", "runs", "culled", "folded"};
    const plan *plan = &world->planner.plan;
    const plan_node *node = &plan->nodes.items[index];
    printf("    node %u: %s%s, %s, flags %#x\n", index, node->source ? "" : "added ", kinds[node->kind],
           fates[node->fate], node->flags);
    for (uint32_t i = 0; i < node->use_count; i++) {
        const plan_use *use = &plan->uses.items[node->first_use + i];
        printf("      value %u [%u, %u) flags %#x layout %u:", value_number(world, use->resource), (unsigned)use->begin,
               (unsigned)use->end, use->flags, use->layout);
        for (tuff_access bits = use->access; bits; bits &= bits - 1) {
            printf(" %s;", access_table[lowest_bit(bits)].name);
        }
        printf("\n");
    }
}

static void print_masks(const barrier_masks *masks) {
    printf("stages %#llx -> %#llx, access %#llx -> %#llx\n", (unsigned long long)masks->src_stages,
           (unsigned long long)masks->dst_stages, (unsigned long long)masks->src_access,
           (unsigned long long)masks->dst_access);
}

static void print_group(const world *world, uint32_t index) {
    const plan *plan = &world->planner.plan;
    const plan_group *group = &plan->groups.items[index];
    printf("  position %u on queue %u\n", (unsigned)plan->position + 1 + index, group->queue);
    for (uint32_t i = 0; i < group->wait_count; i++) {
        const plan_wait *wait = &plan->waits.items[group->first_wait + i];
        printf("    wait for position %u on queue %u\n", (unsigned)wait->position, wait->queue);
    }
    if (group->barrier.src_stages) {
        printf("    barrier: ");
        print_masks(&group->barrier);
    }
    for (uint32_t i = 0; i < group->image_barrier_count; i++) {
        const plan_image_barrier *barrier = &plan->image_barriers.items[group->first_image_barrier + i];
        printf("    image %u [%u, %u): layout %d -> %d, family %d -> %d, ", value_number(world, barrier->resource),
               (unsigned)barrier->begin, (unsigned)barrier->end, barrier->old_layout, barrier->new_layout,
               (int)barrier->src_family, (int)barrier->dst_family);
        print_masks(&barrier->masks);
    }
    for (uint32_t i = 0; i < group->step_count; i++) {
        print_node(world, plan->steps.items[group->first_step + i]);
    }
}

void world_print(const world *world) {
    const plan *plan = &world->planner.plan;
    printf("%s run, %u queues, debug %#x\n", plan->final ? "final" : "partial", plan->queue_count, plan->debug);
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        printf("  value %u: %u cells, flags %#x, resting %#llx", value_number(world, i), (unsigned)resource->extent,
               resource->flags, (unsigned long long)resource->resting);
        printf(resource->flags & RESOURCE_TRANSIENT ? ", zone %u, units %u + %u\n" : "\n", resource->zone,
               (unsigned)(resource->offset / MEMORY_UNIT), (unsigned)(resource->bytes / MEMORY_UNIT));
    }
    for (uint32_t i = 0; i < plan->groups.count; i++) {
        print_group(world, i);
    }
    printf("  in no group\n");
    for (uint32_t i = 0; i < plan->nodes.count; i++) {
        if (plan->nodes.items[i].fate != FATE_RUNS || plan->nodes.items[i].kind == NODE_HOST) {
            print_node(world, i);
        }
    }
}
