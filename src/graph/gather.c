/* Makes the planner's input from nodes. A value whose shape is not known yet gets the largest that it could have, which
 * is enough to find out whether it is needed. */
#include "graph/gather.h"

#include "device/bindless/heap.h"
#include "device/bindless/members.h"
#include "record/cells.h"
#include "record/geometry.h"

#define UNKNOWN_SIZE (1ull << 62)
/* An upload of this many bytes is worth a semaphore and a change of owner. */
#define LARGE_UPLOAD (1u << 20)

static image_shape widest_shape(const value *image) {
    image_shape shape = *image->shape;
    shape.mips = shape.mips ? shape.mips : MAX_MIPS;
    shape.layers = shape.layers ? shape.layers : MAX_LAYERS;
    return shape;
}

static NOINLINE void describe_resource(tuff_graph *graph, const value *used, plan_resource *added) {
    const resource *backing = used->backing;
    assert(used->declared || backing);
    uint32_t flags =
        used->declared ? 0
                       : RESOURCE_REMEMBERED | (backing->is_chunk || used->kind == VALUE_ORDER ? 0 : RESOURCE_LASTING);
    flags |= used->declared && !backing && used->memory == TUFF_MEMORY_GPU ? RESOURCE_TRANSIENT : 0;
    flags |= !used->declared && backing->assume_written ? RESOURCE_ASSUME_WRITTEN : 0;
    flags |= value_is_acquired(used) ? RESOURCE_REMEMBERED : 0;
    flags |= used->heap_kinds ? RESOURCE_HEAP_MEMBER : 0;
    bool poisonable =
        (graph->debug & TUFF_DEBUG_POISON) && !(flags & RESOURCE_ASSUME_WRITTEN) && used->memory == TUFF_MEMORY_GPU;
    added->extent = 1;
    added->state = used->state;
    if (used->kind == VALUE_IMAGE) {
        image_shape shape = widest_shape(used);
        const format_info *format = format_find(shape.format);
        added->extent = cell_count(&shape);
        flags |= RESOURCE_IMAGE |
                 (graph->device->family_count > 1 && !(backing && backing->concurrent) ? RESOURCE_EXCLUSIVE : 0);
        poisonable &=
            format && format->block_width == 1 && (!backing || (backing->usage & VK_IMAGE_USAGE_TRANSFER_DST_BIT));
    } else if (used->kind == VALUE_BUFFER) {
        added->extent = used->size ? used->size : UNKNOWN_SIZE;
        // Any flag makes a buffer notable, and so has it checked.
        flags |= used->size ? 0 : RESOURCE_TEXEL_ALIGNED;
        flags |= used->memory != TUFF_MEMORY_GPU && (used->declared || !backing->is_chunk) ? RESOURCE_MAPPABLE : 0;
        poisonable &= !backing || (backing->usage & VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    } else {
        flags |= used->kind == VALUE_ACCEL ? 0 : RESOURCE_ORDER;
        poisonable = false;
        if (used->kind == VALUE_ACCEL) {
            accel_of(used)->planned = NULL;
        }
    }
    added->flags = (uint16_t)(flags | (poisonable ? RESOURCE_POISONABLE : 0));
    added->resting = used->declared ? heap_access(used->heap_kinds) : backing->resting;
    graph->has_heap_members |= used->heap_kinds != 0;
}

/* Returns the index of a value in the plan, or NO_INDEX when there is no memory. */
static ALWAYS_INLINE uint32_t find_resource(tuff_graph *graph, value *used) {
    plan *plan = &graph->planner.plan;
    if (is_in_plan(plan, used)) {
        return used->plan_index;
    }
    plan_resource *added = ARRAY_PUSH(&graph->device->allocator, &plan->resources);
    if (UNLIKELY(!added)) {
        return NO_INDEX;
    }
    describe_plain_transient(&graph->executor.transients, used, added);
    if (!is_plain_transient(graph, used)) {
        describe_resource(graph, used, added);
    }
    return used->plan_index = plan->resources.count - 1;
}

static ALWAYS_INLINE tuff_result add_cells(tuff_graph *graph, value *used, uint64_t begin, uint64_t end, plan_use use) {
    uint32_t resource = find_resource(graph, used);
    plan_use *added =
        LIKELY(resource != NO_INDEX) ? ARRAY_PUSH(&graph->device->allocator, &graph->planner.plan.uses) : NULL;
    if (UNLIKELY(!added)) {
        return FAIL_MEMORY(&graph->error);
    }
    *added = (plan_use){.begin = begin,
                        .end = end,
                        .access = use.access,
                        .resource = resource,
                        .flags = use.flags,
                        .layout = use.layout,
                        .slot = use.slot};
    if (used->declared) {
        used->discarded = false;
    }
    return TUFF_OK;
}

static void add_flags(tuff_graph *graph, const value *used, uint32_t flags) {
    graph->planner.plan.resources.items[used->plan_index].flags |= (uint16_t)flags;
}

static tuff_result add_part(tuff_graph *graph, value *image, const image_shape *shape, const image_part *part,
                            plan_use use) {
    const plan *plan = &graph->planner.plan;
    uint32_t first = plan->uses.count;
    if (part->format && part->format != shape->format) {
        use.flags |= part->format == format_twin(shape->format) ? USE_TWIN_FORMAT : USE_OTHER_FORMAT;
    }
    if (image->declared) {
        graph_note_image_use(image, use.access, part->format);
    }
    for (cell_runs runs = cell_runs_start(shape, part); cell_runs_next(&runs, shape, part);) {
        if (plan->uses.count > first) {
            plan->uses.items[plan->uses.count - 1].flags |= USE_GOES_ON;
        }
        TRY(add_cells(graph, image, runs.begin, runs.end, use));
    }
    return TUFF_OK;
}

/* For an operand of an image that is not wholly known. Nothing about it is an error yet. */
static tuff_result add_unknown_part(tuff_graph *graph, const operand *image, plan_use use) {
    image_shape shape = widest_shape(image->value);
    image_part part = part_unpack(image->part[0]);
    part.aspects = part.aspects ? part.aspects : VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    part.mip = MIN(part.mip, shape.mips - 1);
    part.layer = MIN(part.layer, shape.layers - 1);
    part.mip_count = MIN(part.mip_count ? part.mip_count : MAX_MIPS, shape.mips - part.mip);
    part.layer_count = MIN(part.layer_count ? part.layer_count : MAX_LAYERS, shape.layers - part.layer);
    return add_part(graph, image->value, &shape, &part, use);
}

static tuff_result add_unknown(tuff_graph *graph, const operand *part, plan_use use) {
    if (part->value->kind == VALUE_IMAGE) {
        return add_unknown_part(graph, part, use);
    }
    uint64_t extent = part->value->size ? part->value->size : UNKNOWN_SIZE, begin = MIN(part->part[0], extent - 1);
    return add_cells(graph, part->value, begin,
                     begin + MIN(part->part[1] ? part->part[1] : UNKNOWN_SIZE, extent - begin), use);
}

/* A read of a top level is one of the bottom levels that it has at this point, which recording cannot know. */
static tuff_result add_accel_use(tuff_graph *graph, value *used, plan_use planned) {
    for (uint32_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        tuff_access read = planned.access & ACCESS_IN_STAGE(stage) & TUFF_ACCESS_SHADER_READ;
        planned.access ^= read ? read | (~planned.access & ACCESS_TRACE(stage)) : 0;
    }
    TRY(add_cells(graph, used, 0, 1, planned));
    const accel *top = accel_of(used);
    accel *const *bottoms = top->planned ? top->planned->bottoms : top->bottoms.items;
    uint32_t count = top->planned ? top->planned->bottom_count : top->bottoms.count;
    for (uint32_t i = 0; !(planned.access & (ACCESS_WRITES | ACCESS_ORDER)) && i < count; i++) {
        object *bottom = &bottoms[i]->resource.object;
        bool held = atomic_get(&bottom->holder) == graph->script->hold_stamp;
        TRY(held ? TUFF_OK : script_hold_object(graph->script, bottom, &graph->error));
        TRY(add_cells(graph, &bottoms[i]->resource.value, 0, 1, planned));
    }
    return TUFF_OK;
}

static NOINLINE tuff_result add_other_use(tuff_graph *graph, const use *use) {
    value *used = use->operand.value;
    plan_use planned = {.access = use->access, .flags = (uint16_t)(use->flags & USE_PLANNER_FLAGS)};
    if (!value_is_known(used)) {
        // The view of a binding may turn out to have fewer mips or aspects, so only what it is sure to have counts
        // here.
        operand sure = use->operand;
        if (used->kind == VALUE_IMAGE && !(use->flags & USE_DECLARED)) {
            image_part part = part_unpack(sure.part[0]);
            part.aspects = part.aspects ? part.aspects : VK_IMAGE_ASPECT_DEPTH_BIT;
            part.mip_count = use->access & TUFF_ACCESS_SHADER_RW ? 1 : part.mip_count;
            sure.part[0] = part_pack(&part);
        }
        TRY(add_unknown(graph, &sure, planned));
    } else if (used->kind == VALUE_IMAGE) {
        image_part part;
        TRY(resolve_use_part(use, used->shape, &part, &graph->error));
        TRY(add_part(graph, used, used->shape, &part, planned));
    } else if (used->kind == VALUE_ACCEL) {
        TRY(add_accel_use(graph, used, planned));
    } else {
        byte_range range = {.size = 1};
        TRY(used->kind == VALUE_BUFFER ? resolve_bytes(&use->operand, use->label, &range, &graph->error) : TUFF_OK);
        TRY(add_cells(graph, used, range.offset, range.offset + range.size, planned));
        add_flags(graph, used, use->flags & (USE_AS_TEXELS | USE_DECLARED) ? RESOURCE_TEXEL_ALIGNED : 0);
    }
    if (used->declared) {
        used->discarded = (use->flags & USE_DISCARD) && !use->operand.part[0] && !use->operand.part[1];
    }
    return TUFF_OK;
}

static ALWAYS_INLINE tuff_result add_use(tuff_graph *graph, const use *use) {
    value *used = use->operand.value;
    if (UNLIKELY(used->kind != VALUE_BUFFER || use->flags || !used->size)) {
        return add_other_use(graph, use);
    }
    byte_range range = {.size = used->size};
    if (use->operand.part[0] || use->operand.part[1]) {
        TRY(resolve_bytes(&use->operand, use->label, &range, &graph->error));
    }
    return add_cells(graph, used, range.offset, range.offset + range.size, (plan_use){.access = use->access});
}

static tuff_result add_side(tuff_graph *graph, const transfer *transfer, const resolved_side *side, bool destination) {
    value *used = destination || !transfer->src.value ? transfer->dst.value : transfer->src.value;
    const value *other = destination ? transfer->src.value : transfer->dst.value;
    plan_use use = {.access = side->access,
                    .flags = destination ? (side->covered ? USE_OVERWRITES : 0)
                                         : (transfer->from_unwritten ? USE_MAY_BE_UNWRITTEN : 0)};
    if (!side->access) {
        return TUFF_OK;
    }
    if (used->kind == VALUE_IMAGE) {
        use.layout = transfer->op == TRANSFER_MIPS ? VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL : 0;
        return add_part(graph, used, used->shape, &side->part, use);
    }
    TRY(add_cells(graph, used, side->bytes.offset, side->bytes.offset + side->bytes.size, use));
    bool odd_texels = other && other->kind == VALUE_IMAGE && format_find(other->shape->format)->block_bytes % 3 == 0;
    add_flags(graph, used, odd_texels ? RESOURCE_TEXEL_ALIGNED : 0);
    return TUFF_OK;
}

static tuff_result add_transfer(tuff_graph *graph, const transfer *transfer, plan_node *planned) {
    if (!value_is_known(transfer->dst.value) || (transfer->src.value && !value_is_known(transfer->src.value))) {
        if (transfer->src.value && transfer_access(transfer, false)) {
            TRY(add_unknown(graph, &transfer->src, (plan_use){.access = transfer_access(transfer, false)}));
        }
        return add_unknown(graph, &transfer->dst, (plan_use){.access = transfer_access(transfer, true)});
    }
    resolved_transfer resolved;
    TRY(resolve_transfer(graph->device, transfer, &resolved, &graph->error));
    planned->needs = (uint8_t)resolved.needs;
    planned->flags |= transfer->upload && resolved.src.bytes.size >= LARGE_UPLOAD ? NODE_LARGE_UPLOAD : 0;
    TRY(add_side(graph, transfer, &resolved.src, false));
    return add_side(graph, transfer, &resolved.dst, true);
}

/* A stencil aspect that the pass leaves alone follows the depth, so that the two keep one layout and passes can merge.
 */
static bool is_written(const node *node, uint32_t slot) {
    const attachment *slots = node->target->slots;
    if (slot != SLOT_STENCIL || slots[slot].written || slots[slot].tested || !slots[SLOT_DEPTH].written) {
        return slots[slot].written;
    }
    for (uint32_t i = 0; i < node->use_count; i++) {
        if (node->uses[i].operand.value == slots[slot].image.value) {
            return false;
        }
    }
    return true;
}

static plan_use attachment_use(const node *node, uint32_t slot, bool whole) {
    uint32_t role = slot % SLOT_RESOLVE;
    const attachment *given = &node->target->slots[role];
    plan_use use = {.access = TUFF_ACCESS_COLOR_RW, .flags = USE_ATTACHMENT, .slot = (uint8_t)slot};
    use.flags |= whole && (slot >= SLOT_RESOLVE || given->load >= TUFF_LOAD_CLEAR) ? USE_OVERWRITES : 0;
    if (role < SLOT_DEPTH) {
        return use;
    }
    // Vulkan resolves depth and stencil in the colour stage, with colour accesses.
    bool written = slot >= SLOT_RESOLVE || is_written(node, slot);
    use.access = written ? TUFF_ACCESS_DEPTH_STENCIL_RW : TUFF_ACCESS_DEPTH_STENCIL_READ;
    use.layout = (uint8_t)access_layout(use.access);
    use.access |= slot >= SLOT_RESOLVE ? TUFF_ACCESS_COLOR_WRITE : given->resolve.value ? TUFF_ACCESS_COLOR_READ : 0;
    use.flags |= given->tested ? 0 : USE_MAY_BE_UNWRITTEN;
    return use;
}

static bool same_target(const render_target *a, const render_target *b) {
    for (uint32_t i = 0; i < SLOT_RESOLVE; i++) {
        if (a->slots[i].image.value != b->slots[i].image.value ||
            a->slots[i].image.part[0] != b->slots[i].image.part[0]) {
            return false;
        }
    }
    return !memcmp(&a->area, &b->area, sizeof a->area) && a->layers == b->layers && a->color_count == b->color_count &&
           a->detached.value == b->detached.value;
}

static uint32_t identify_target(tuff_graph *graph, const render_target *target) {
    for (uint32_t id = graph->target_count; id > 0 && id + RECENT_TARGETS > graph->target_count; id--) {
        if (same_target(graph->targets[id % RECENT_TARGETS], target)) {
            return id;
        }
    }
    graph->targets[++graph->target_count % RECENT_TARGETS] = target;
    return graph->target_count;
}

static tuff_result add_attachments(tuff_graph *graph, const node *node, plan_node *planned) {
    const render_target *target = node->target;
    bool known = !target->detached.value || value_is_known(target->detached.value);
    for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
        known &= !target_operand(target, slot)->value || value_is_known(target_operand(target, slot)->value);
    }
    resolved_target resolved;
    TRY(known ? resolve_target(graph->device, target, &resolved, &graph->error) : TUFF_OK);
    for (uint32_t slot = 0; slot < SLOT_COUNT; slot++) {
        const operand *image = target_operand(target, slot);
        const attachment *given = &target->slots[slot % SLOT_RESOLVE];
        if (!known && image->value && slot % SLOT_RESOLVE != SLOT_STENCIL) {
            // With its ranges uncertain it could seem to be a feedback loop, so for now it only orders.
            bool writes = slot != SLOT_DEPTH || given->written || target->slots[SLOT_STENCIL].written;
            TRY(add_unknown(graph, image, (plan_use){.access = ACCESS_ORDER_READ | (writes ? ACCESS_ORDER_WRITE : 0)}));
        } else if (known && image->value && resolved.parts[slot].aspects) {
            TRY(add_part(graph, image->value, image->value->shape, &resolved.parts[slot],
                         attachment_use(node, slot, resolved.whole)));
            planned->flags |= slot < SLOT_RESOLVE && given->load >= TUFF_LOAD_CLEAR ? NODE_CANNOT_JOIN : 0;
        }
    }
    planned->flags |= known && resolved.whole ? NODE_WHOLE_AREA : 0;
    planned->target = known && !node_callback(node) ? identify_target(graph, target) : 0;
    return TUFF_OK;
}

static tuff_result add_order_use(tuff_graph *graph, resource *order, tuff_access access) {
    return add_cells(graph, &order->value, 0, 1, (plan_use){.access = access});
}

static NOINLINE tuff_result add_unusual(tuff_graph *graph, const node *node, plan_node *planned,
                                        const gather_request *request) {
    const plan *plan = &graph->planner.plan;
    graph_context *context = graph->device->graphs;
    if (node->traits & NODE_HAS_SIDE_EFFECTS) {
        planned->flags |= NODE_FINAL_ROOT;
        TRY(add_order_use(graph, context->effects, ACCESS_ORDER_WRITE));
    }
    TRY(node->traits & NODE_IS_BUILD ? graph_note_build(graph, node->build) : TUFF_OK);
    if (node->flags & NODE_READS_HEAP) {
        TRY(add_order_use(graph, context->heap, ACCESS_ORDER_READ));
        graph->has_heap_members = true;
    }
    if (node->pass->queue || node->pass->pinned) {
        tuff_access access = 0;
        for (uint32_t i = planned->first_use; i < plan->uses.count; i++) {
            access |= plan->uses.items[i].access;
        }
        VkQueueFlags needs = node->kind == NODE_SYNC ? access_native_needs(access) : access_queue_needs(access);
        bool cannot_dispatch = node->pass->pinned && node->needs == VK_QUEUE_COMPUTE_BIT &&
                               !(plan->queues[node->pass->queue].flags & VK_QUEUE_COMPUTE_BIT);
        planned->needs = cannot_dispatch ? VK_QUEUE_COMPUTE_BIT : (uint8_t)MIN(planned->needs, needs);
        planned->flags |= node->pass->pinned ? NODE_PINNED : 0;
        *(node->pass->pinned ? &planned->queue : &planned->role) = node->pass->queue;
    }
    planned->flags |= request->staged_roots && (node->traits & NODE_IS_STAGED) ? NODE_ROOT : 0;
    graph->planner.plan.presents |= (node->traits & NODE_IS_PRESENT) != 0;
    graph->has_host_passes |= node->kind == NODE_HOST && node_callback(node);
    for (uint32_t i = planned->first_use; node_callback(node) && i < plan->uses.count; i++) {
        const value *used = resource_value(&plan->resources.items[plan->uses.items[i].resource]);
        if (used->declared && used->kind == VALUE_IMAGE) {
            declared_image_of(used)->in_callback = true;
        }
    }
    return TUFF_OK;
}

static tuff_result add_node(tuff_graph *graph, const node *node, uint32_t flags, const gather_request *request) {
    plan_node *planned = planner_begin_node(&graph->planner);
    if (UNLIKELY(!planned)) {
        return FAIL_MEMORY(&graph->error);
    }
    planned->source = node;
    planned->cost = MAX(node->cost, 1);
    planned->flags = (uint16_t)(node->flags | flags);
    planned->kind = node->kind;
    planned->needs = node->needs ? node->needs : VK_QUEUE_TRANSFER_BIT;
    if (node->kind == NODE_RENDER) {
        TRY(add_attachments(graph, node, planned));
    } else if (node->traits & NODE_IS_TRANSFER) {
        TRY(add_transfer(graph, node->transfer, planned));
    }
    for (const use *use = node->uses, *end = use + node->use_count; use != end; use++) {
        TRY(add_use(graph, use));
    }
    if (UNLIKELY((node->traits & ~NODE_IS_TRANSFER) || node->flags || node->kind == NODE_HOST || node->pass->queue ||
                 node->pass->pinned)) {
        TRY(add_unusual(graph, node, planned, request));
    }
    return graph_explain(graph, planner_finish_node(&graph->planner));
}

static tuff_result add_named_node(tuff_graph *graph, const node *node, uint32_t flags, const gather_request *request) {
    uint32_t before = graph->planner.plan.nodes.count;
    tuff_result result = add_node(graph, node, flags, request);
    // The planner's faults have named their pass already.
    if (UNLIKELY(result != TUFF_OK) && graph->planner.plan.nodes.count == before) {
        graph_name_pass(graph, node);
    }
    return result;
}

tuff_result graph_gather(tuff_graph *graph, const gather_request *request) {
    plan *plan = &graph->planner.plan;
    TRY(graph_check_windows(graph));
    planner_reset(&graph->planner);
    plan->final = request->final;
    plan->presents = graph->has_host_passes = graph->has_heap_members = false;
    plan->heap_exclusive =
        graph->device->family_count > 1 && (graph->heap.has_images || members_any_exclusive(graph->device));
    graph->target_count = 0;
    while (plan->nodes.count < request->count) {
        if (!request->all_roots && may_be_plain(request->nodes[plan->nodes.count])) {
            gather_plain_nodes(graph, request->nodes, request->count);
        }
        if (plan->nodes.count < request->count) {
            TRY(add_named_node(graph, request->nodes[plan->nodes.count], request->all_roots ? NODE_ROOT : 0, request));
        }
    }
    TRY(request->observation ? add_named_node(graph, request->observation, NODE_ROOT, request) : TUFF_OK);
    if (graph->has_heap_members) {
        plan->heap_resource = find_resource(graph, &graph->device->graphs->heap->value);
    }
    return graph->has_heap_members && plan->heap_resource == NO_INDEX ? FAIL_MEMORY(&graph->error) : TUFF_OK;
}
