/* The accesses of nodes, of the readers of the bindless heap, and of native code. */
#include "model.h"

/* One access to a range of a value. */
typedef struct touch {
    plan_use use;
    VkImageLayout layout;
    event event;
} touch;

typedef struct touches {
    touch items[1024];
    uint32_t count;
} touches;

static void add_touch(checker *checker, touches *list, plan_use use, VkImageLayout layout, uint32_t queue, int node) {
    bool ordering = flags_of(checker, use.resource) & RESOURCE_ORDER;
    REQUIRE(checker, list->count < COUNT_OF(list->items), "the checker has no room for more accesses");
    if ((ordering || (use.access & ~ACCESS_ORDER)) && list->count < COUNT_OF(list->items)) {
        list->items[list->count++] = (touch){use, layout, access_event(checker, use.access, queue, use.resource, node)};
    }
}

static void add_heap_reads(checker *checker, touches *list, uint32_t node) {
    const script_call *call = &checker->script->calls[node];
    for (uint64_t members = call->members; members; members &= members - 1) {
        uint32_t value = lowest_bit(members);
        const script_value *member = &checker->script->values[value];
        for (uint32_t i = 0; i < member->cells; i++) {
            // What a node declares that it uses, it uses in that way alone.
            bool declared = false;
            for (uint32_t j = 0; j < call->node.use_count; j++) {
                declared |= use_covers(&call->uses[j], value, i) &&
                            (use_writes(&call->uses[j]) ||
                             ((member->flags & RESOURCE_IMAGE) &&
                              planned_layout(checker, node, j) != stated_layout(member->resting)));
            }
            plan_use read = {.resource = value, .begin = i, .end = i + 1, .access = member->resting};
            if (!declared) {
                add_touch(checker, list, read, stated_layout(read.access), checker->plan->nodes.items[node].queue,
                          (int)node);
            }
        }
    }
}

static void gather(checker *checker, touches *list, uint32_t index) {
    const plan_node *node = &checker->plan->nodes.items[index];
    if (index >= checker->script->call_count) {
        // The reads of an added node are only ever more to wait for, and so cannot hide a hazard.
        for (uint32_t i = 0; i < node->use_count; i++) {
            plan_use use = checker->plan->uses.items[node->first_use + i];
            use.resource = value_of(checker, use.resource);
            add_touch(checker, list, use, use_layout(&use), node->queue, (int)index);
        }
        return;
    }
    const script_call *call = &checker->script->calls[index];
    for (uint32_t i = 0; i < call->node.use_count; i++) {
        const plan_use *use = &call->uses[i];
        const script_value *value = &checker->script->values[use->resource];
        VkImageLayout layout = value->flags & RESOURCE_IMAGE ? planned_layout(checker, index, i) : 0;
        REQUIRE(checker, !layout || !(use->flags & USE_RELEASE) || layout == stated_layout(use->access),
                "node %u releases value %u in layout %d", index, use->resource, layout);
        add_touch(checker, list, *use, layout, node->queue, (int)index);
    }
    add_heap_reads(checker, list, index);
}

static void check_touch(checker *checker, const touch *touch) {
    uint32_t value = touch->use.resource, family = checker->queues[touch->event.queue].family;
    uint16_t flags = flags_of(checker, value);
    make_resident(checker, value);
    REQUIRE(checker, !(flags & RESOURCE_IMAGE) || layout_allows(touch->layout, touch->use.access),
            "node %d cannot use value %u in layout %d", touch->event.node, value, touch->layout);
    for (uint64_t i = touch->use.begin; i < touch->use.end; i++) {
        const cell *cell = &checker->values[value].cells[i];
        REQUIRE(checker, !(flags & RESOURCE_IMAGE) || cell->layout == touch->layout,
                "node %d needs value %u in layout %d, but it is in %d", touch->event.node, value, touch->layout,
                cell->layout);
        REQUIRE(checker, !(flags & RESOURCE_EXCLUSIVE) || cell->family == family,
                "node %d uses value %u, which family %u does not own", touch->event.node, value, family);
        if (touch->use.flags & USE_RELEASE) {
            // Whoever takes the value over waits for this queue alone, so all earlier uses must be before it there.
            event handover = touch->event;
            handover.kind = EVENT_ORDER;
            handover.stages = 1;
            check_event(checker, &cell->history, &handover, NULL);
        }
        if (touch->use.access != TUFF_ACCESS_PRESENT) {
            check_event(checker, &cell->history, &touch->event, NULL);
        }
    }
}

static void record_touch(checker *checker, const touch *touch, history *host_writes) {
    const plan_use *use = &touch->use;
    const plan_node *node = &checker->plan->nodes.items[touch->event.node];
    if (!node->source && node->kind == NODE_SYNC && (use->access & ACCESS_WRITES & ~ACCESS_ORDER)) {
        return; // It readies the value for native writes, and makes none itself.
    }
    for (uint64_t i = use->begin; i < use->end; i++) {
        cell *cell = &checker->values[use->resource].cells[i];
        add_event(checker, &cell->history, &touch->event);
        if (touch->event.stages) {
            memset(cell->native, 0, sizeof cell->native);
        }
        cell->native[touch->event.queue] |= use->flags & USE_RELEASE ? use->access : 0;
    }
    if ((flags_of(checker, use->resource) & RESOURCE_MAPPABLE) && use_writes(use) && !(use->flags & USE_RELEASE)) {
        add_event(checker, host_writes, &touch->event);
    }
}

/* There is no barrier inside a render pass. Only the order of rasterization keeps its accesses to one attachment apart.
 */
static void check_merged_pair(checker *checker, const touch *a, const touch *b) {
    bool overlap = a->use.resource == b->use.resource && a->use.begin < b->use.end && b->use.begin < a->use.end;
    bool same_attachment = (a->use.flags & b->use.flags & USE_ATTACHMENT) && a->use.slot == b->use.slot;
    REQUIRE(checker,
            !overlap || same_attachment || !(use_writes(&a->use) || use_writes(&b->use)) ||
                a->event.kind == EVENT_ORDER,
            "merged nodes %d and %d have a hazard on value %u", a->event.node, b->event.node, a->use.resource);
}

static void run_node(checker *checker, uint32_t index) {
    const plan_node *node = &checker->plan->nodes.items[index];
    if (index < checker->script->call_count) {
        run_call(checker, index);
    } else if (node->kind == NODE_POISON) {
        const plan_use *use = &checker->plan->uses.items[node->first_use];
        for (uint64_t i = use->begin; i < use->end; i++) {
            checker->values[value_of(checker, use->resource)].cells[i].contents = POISON;
        }
    }
}

void run_steps(checker *checker, const plan_group *group, history *host_writes) {
    static touches list;
    const plan *plan = checker->plan;
    for (uint32_t step = group->first_step, last = step + group->step_count, end; step < last; step = end) {
        list.count = 0;
        for (end = step; end == step || (end < last && (plan->nodes.items[plan->steps.items[end]].flags & NODE_JOINED));
             end++) {
            uint32_t earlier = list.count;
            gather(checker, &list, plan->steps.items[end]);
            for (uint32_t i = 0; i < earlier * (list.count - earlier); i++) {
                check_merged_pair(checker, &list.items[i % earlier], &list.items[earlier + i / earlier]);
            }
        }
        for (uint32_t i = 0; i < list.count; i++) {
            check_touch(checker, &list.items[i]);
        }
        for (uint32_t i = 0; i < list.count; i++) {
            record_touch(checker, &list.items[i], host_writes);
        }
        for (uint32_t i = step; i < end; i++) {
            run_node(checker, plan->steps.items[i]);
        }
    }
}

static uint64_t running_values(const checker *checker) {
    uint64_t values = 0;
    for (uint32_t i = 0; i < checker->script->call_count; i++) {
        const script_call *call = &checker->script->calls[i];
        for (uint32_t j = 0; was_done(&checker->plan->nodes.items[i]) && j < call->node.use_count; j++) {
            values |= 1ull << call->uses[j].resource;
        }
    }
    return values;
}

/* Native code does its work as late as it may: just before the next run that uses the value. */
void begin_native_work(checker *checker) {
    for (uint64_t values = running_values(checker); values; values &= values - 1) {
        uint32_t value = lowest_bit(values);
        const script_value *made = &checker->script->values[value];
        value_model *model = &checker->values[value];
        for (cell *cell = model->cells; cell != model->cells + made->cells; cell++) {
            cell->native[0] |= cell->layout && !(made->flags & RESOURCE_HEAP_MEMBER) ? made->resting : 0;
            for (uint32_t queue = 0; queue < TEST_QUEUES; queue++) {
                if (cell->native[queue]) {
                    event native = access_event(checker, cell->native[queue], queue, value, BY_NATIVE_CODE);
                    add_event(checker, &cell->history, &native);
                }
                cell->native[queue] = 0;
            }
        }
    }
}

void check_rest(checker *checker) {
    for (uint64_t values = running_values(checker); values; values &= values - 1) {
        uint32_t value = lowest_bit(values);
        const script_value *made = &checker->script->values[value];
        const value_model *model = &checker->values[value];
        bool lasts = (made->flags & RESOURCE_LASTING) || (!checker->plan->final && model->resident);
        for (uint32_t i = 0; made->resting && lasts && i < made->cells; i++) {
            touch rest = {{.resource = value, .begin = i, .end = i + 1, .access = made->resting},
                          stated_layout(made->resting),
                          access_event(checker, made->resting, 0, value, BY_LATER_WORK)};
            if (model->cells[i].layout || !(made->flags & RESOURCE_IMAGE)) {
                check_touch(checker, &rest);
            }
        }
    }
}
