/* The walk over the nodes that makes the planner's input. */
#include "graph/gather.h"

#include "device/bindless/members.h"
#include "graph/faults.h"
#include "graph/present.h"
#include "graph/run.h"
#include "record/geometry.h"

/* An upload of this many bytes is worth a semaphore and a change of owner. */
#define LARGE_UPLOAD (1u << 20)

static tuff_result add_side(gatherer *gatherer, const transfer *transfer, const resolved_side *side, bool destination) {
    value *used = destination || !transfer->src.value ? transfer->dst.value : transfer->src.value;
    const value *other = destination ? transfer->src.value : transfer->dst.value;
    plan_use use = {.access = side->access};
    if (!side->access) {
        return TUFF_OK;
    }
    if (destination && side->covered) {
        use.flags = USE_OVERWRITES;
    } else if (!destination && transfer->from_unwritten) {
        use.flags = USE_MAY_BE_UNWRITTEN;
    }
    if (used->kind == VALUE_IMAGE) {
        use.layout = transfer->op == TRANSFER_MIPS ? VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL : 0;
        return gather_part(gatherer, used, &side->part, use);
    }
    TRY(gather_cells(gatherer, used, side->bytes.offset, side->bytes.offset + side->bytes.size, use));
    if (other && other->kind == VALUE_IMAGE && format_find(other->shape->format)->block_bytes % 3 == 0) {
        gather_add_flags(gatherer, used, RESOURCE_TEXEL_ALIGNED);
    }
    return TUFF_OK;
}

/* The transfer queue is for filling a new resource while frames go on. An upload to anything that other queues have
 * used, as the memory of a declared value is, would wait there for the last frame, and this one would wait for it. */
static bool suits_upload_queue(const gatherer *gatherer, const transfer *transfer, const resolved_transfer *resolved) {
    const value *dst = transfer->dst.value;
    if (!transfer->upload || resolved->src.bytes.size < LARGE_UPLOAD || dst->declared) {
        return false;
    }
    uint32_t upload_queue = gatherer->plan->role_queues[TUFF_QUEUE_TRANSFER];
    return !(state_queues(dst->state) & ~(1u << upload_queue));
}

static tuff_result add_transfer(gatherer *gatherer, const transfer *transfer, plan_node *planned) {
    if (!value_is_known(transfer->dst.value) || (transfer->src.value && !value_is_known(transfer->src.value))) {
        if (transfer->src.value && transfer_access(transfer, false)) {
            TRY(gather_unknown(gatherer, &transfer->src, (plan_use){.access = transfer_access(transfer, false)}));
        }
        return gather_unknown(gatherer, &transfer->dst, (plan_use){.access = transfer_access(transfer, true)});
    }
    resolved_transfer resolved;
    TRY(resolve_transfer(gatherer->graph->device, transfer, &resolved, &gatherer->graph->error));
    planned->needs = (uint8_t)resolved.needs;
    if (suits_upload_queue(gatherer, transfer, &resolved)) {
        planned->flags |= NODE_LARGE_UPLOAD;
    }
    TRY(add_side(gatherer, transfer, &resolved.src, false));
    return add_side(gatherer, transfer, &resolved.dst, true);
}

/* For a pass that asks for a queue. The plan has the uses of the node's transfer or attachments, and not its others. */
static NOINLINE void ask_for_queue(gatherer *gatherer, const node *node, plan_node *planned) {
    const plan *plan = gatherer->plan;
    const tuff_pass *pass = node->pass;
    tuff_access access = 0;
    for (uint32_t i = planned->first_use; i < plan->uses.count; i++) {
        access |= plan->uses.items[i].access;
    }
    for (uint32_t i = 0; i < node->use_count; i++) {
        access |= node->uses[i].access;
    }
    VkQueueFlags needs = node->kind == NODE_SYNC ? access_native_needs(access) : access_queue_needs(access);
    planned->needs = (uint8_t)MIN(planned->needs, needs);
    if (!pass->pinned) {
        planned->role = pass->queue;
    } else {
        planned->flags |= NODE_PINNED;
        planned->queue = pass->queue;
        if (node->needs == VK_QUEUE_COMPUTE_BIT && !(plan->queues[pass->queue].flags & VK_QUEUE_COMPUTE_BIT)) {
            planned->needs = VK_QUEUE_COMPUTE_BIT;
        }
    }
    if (gatherer->lane != REST_LANES) {
        gatherer->lane = rest_lane(plan, planner_choose_queue(plan, planned));
    }
}

static tuff_result add_order_use(gatherer *gatherer, resource *order, tuff_access access) {
    return gather_cells(gatherer, &order->value, 0, 1, (plan_use){.access = access});
}

static void note_callback(gatherer *gatherer, const node *node, const plan_node *planned) {
    const plan *plan = gatherer->plan;
    gatherer->graph->gathered.has_host_passes |= node->kind == NODE_HOST;
    for (uint32_t i = planned->first_use; i < plan->uses.count; i++) {
        const value *used = resource_value(&plan->resources.items[plan->uses.items[i].resource]);
        if (used->declared && used->kind == VALUE_IMAGE) {
            declared_image_of(used)->in_callback = true;
        }
    }
}

/* Adds what the traits and the flags of a node call for. */
static NOINLINE tuff_result add_traits(gatherer *gatherer, const node *node, plan_node *planned,
                                       const gather_request *request) {
    tuff_graph *graph = gatherer->graph;
    graph_context *context = graph->device->graphs;
    if (node->traits & TRAIT_HAS_SIDE_EFFECTS) {
        planned->flags |= NODE_FINAL_ROOT;
        TRY(add_order_use(gatherer, context->effects, ACCESS_ORDER_WRITE));
    }
    if (node->traits & TRAIT_IS_BUILD) {
        TRY(graph_note_build(graph, node->build));
        if (node->build->scratch.value) {
            gather_add_flags(gatherer, node->build->scratch.value, RESOURCE_SCRATCH);
        }
    }
    if (node->flags & NODE_READS_HEAP) {
        TRY(add_order_use(gatherer, context->heap, ACCESS_ORDER_READ));
        graph->gathered.has_heap_members = true;
    }
    if (request->staged_roots && (node->traits & TRAIT_IS_STAGED)) {
        planned->flags |= NODE_ROOT;
    }
    if (node_callback(node)) {
        note_callback(gatherer, node, planned);
    }
    gatherer->plan->presents |= (node->traits & TRAIT_IS_PRESENT) != 0;
    return TUFF_OK;
}

static ALWAYS_INLINE tuff_result fill_node(gatherer *gatherer, const node *node, plan_node *planned,
                                           const gather_request *request) {
    // A callback is told the layouts of its uses, and may ask for any of them by its handle.
    bool may_rest = gatherer->lets_rest && node->kind <= NODE_RENDER && !node_callback(node);
    gatherer->lane = may_rest ? 0 : REST_LANES;
    if (node->kind == NODE_RENDER) {
        TRY(gather_attachments(gatherer, node, planned));
    } else if (node->traits & TRAIT_IS_TRANSFER) {
        TRY(add_transfer(gatherer, node->transfer, planned));
    }
    if (UNLIKELY(node->pass->queue || node->pass->pinned)) {
        ask_for_queue(gatherer, node, planned);
    }
    TRY(gather_uses(gatherer, node));
    if (UNLIKELY(pipelines_any_new(&gatherer->graph->pipelines, node, planned->detail))) {
        gatherer->graph->gathered.may_need_pipelines = true;
    }
    if (UNLIKELY((node->traits & ~TRAIT_IS_TRANSFER) || node->flags)) {
        TRY(add_traits(gatherer, node, planned, request));
    }
    return TUFF_OK;
}

static tuff_result add_nodes(gatherer *gatherer, const node *const *nodes, uint32_t count, uint32_t flags,
                             const gather_request *request) {
    tuff_graph *graph = gatherer->graph;
    for (const node *const *end = nodes + count; nodes != end; nodes++) {
        const node *node = *nodes;
        plan_node *planned = planner_begin_node(&graph->planner);
        if (UNLIKELY(!planned)) {
            return FAIL_MEMORY(&graph->error);
        }
        planned->source = node;
        planned->cost = MAX(node->cost, 1);
        planned->flags = (uint16_t)(node->flags | flags);
        planned->kind = node->kind;
        planned->needs = node->needs ? node->needs : VK_QUEUE_TRANSFER_BIT;
        tuff_result result = fill_node(gatherer, node, planned, request);
        if (UNLIKELY(result != TUFF_OK)) {
            graph_name_pass(graph, node);
            return result;
        }
        TRY(graph_explain(graph, planner_finish_node(&graph->planner)));
    }
    return TUFF_OK;
}

static tuff_result gather_once(gatherer *gatherer, const gather_request *request) {
    tuff_graph *graph = gatherer->graph;
    plan *plan = gatherer->plan;
    uint64_t submitted[REST_LANES];
    graph_get_submitted(graph, submitted);
    rest_begin_run(gatherer->rest_log, submitted);
    planner_reset(&graph->planner);
    plan->final = request->final;
    plan->presents = false;
    plan->heap_exclusive =
        graph->device->family_count > 1 && (graph->heap.has_images || members_any_exclusive(graph->device));
    graph->gathered = (gathered_facts){0};
    if (request->count) {
        TRY(add_nodes(gatherer, request->nodes, request->count, request->all_roots ? NODE_ROOT : 0, request));
    }
    if (request->observation) {
        TRY(add_nodes(gatherer, &request->observation, 1, NODE_ROOT, request));
    }
    value *heap = &graph->device->graphs->heap->value;
    if (graph->gathered.has_heap_members) {
        if (!is_in_plan(plan, heap) && !gather_new_resource(gatherer, heap)) {
            return FAIL_MEMORY(&graph->error);
        }
        plan->heap_resource = heap->plan_index;
    }
    return TUFF_OK;
}

/* A capture and the tools that look into a frame show every read, also those that need nothing. */
static bool lists_all_uses(const tuff_graph *graph) {
    return graph->inspector && inspector_lists_uses(graph->inspector);
}

tuff_result graph_gather(tuff_graph *graph, const gather_request *request) {
    TRY(graph_check_windows(graph));
    known_targets_trim(&graph->known_targets);
    gatherer gatherer;
    // A resource that has left rest stays in the plans for a while, so this goes round at most once for each.
    do {
        gatherer = (struct gatherer){.graph = graph,
                                     .plan = &graph->planner.plan,
                                     .rest_log = &graph->device->graphs->rest_log,
                                     .lets_rest = !(graph->debug & TUFF_DEBUG_NO_PLAN_REUSE) && !lists_all_uses(graph)};
        TRY(gather_once(&gatherer, request));
    } while (gatherer.again);

    // These decide which declared values are remembered, and whether the plan is ever finished.
    uint64_t *key = planner_add_to_key(&graph->planner, 1);
    if (!key) {
        return FAIL_MEMORY(&graph->error);
    }
    *key = (uint32_t)request->all_roots | (uint32_t)graph->gathered.has_host_passes << 1;
    return gather_image_descriptions(&gatherer);
}
