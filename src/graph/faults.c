/* Mistakes that show only in a plan, put in words. */
#include "graph/faults.h"

#include "record/lines.h"
#include "record/resolve.h"

static void name_pass_at(tuff_graph *graph, const node *node, const char *line) {
    // An observation has a pass with no script, named for its function.
    if (node->pass->script) {
        error_name_pass(&graph->error, node->pass, line);
    } else {
        error_prefix(&graph->error, "%s(): ", node->pass->name);
    }
}

void graph_name_pass(tuff_graph *graph, const node *node) {
    name_pass_at(graph, node, node_line(node));
}

/* For a mistake in how a node uses one value. */
static void name_pass_and_value(tuff_graph *graph, const node *node, const value *used) {
    name_pass_at(graph, node, use_line(node, used));
    error_add_origin(&graph->error, graph->script, used);
}

/* Returns how a node came to make some access to a value. */
static const char *find_label(const node *node, const value *used, tuff_access access) {
    for (uint32_t slot = 0; node->kind == NODE_RENDER && (access & ACCESS_ATTACHMENT) && slot < SLOT_COUNT; slot++) {
        if (target_operand(node->target, slot)->value == used) {
            return attachment_label(slot);
        }
    }
    for (uint32_t i = 0; i < node->use_count; i++) {
        if (node->uses[i].operand.value == used && (node->uses[i].access & access)) {
            return node->uses[i].label;
        }
    }
    return node->traits & TRAIT_IS_TRANSFER ? transfer_label(node->transfer, (access & ACCESS_WRITES) != 0) : "it";
}

static bool parts_overlap(const image_part *a, const image_part *b) {
    return (a->aspects & b->aspects) && a->mip == b->mip && a->layer < b->layer + b->layer_count &&
           b->layer < a->layer + a->layer_count;
}

/* Returns false if no two attachments of a node share a part of the image. */
static bool explain_double_attachment(tuff_graph *graph, const node *node, const value *image) {
    resolved_target resolved;
    if (node->kind != NODE_RENDER || resolve_target(graph->device, node->target, &resolved, &graph->error) != TUFF_OK) {
        return false;
    }
    for (uint32_t a = 0; a < SLOT_COUNT; a++) {
        for (uint32_t b = a + 1; target_operand(node->target, a)->value == image && b < SLOT_COUNT; b++) {
            if (target_operand(node->target, b)->value == image &&
                parts_overlap(&resolved.parts[a], &resolved.parts[b])) {
                error_format(&graph->error, TUFF_ERROR_FEEDBACK,
                             "%s and %s %s the same part of image \"%s\"; use two images, or parts that do not overlap",
                             attachment_label(a % SLOT_RESOLVE), attachment_label(b % SLOT_RESOLVE),
                             b < SLOT_RESOLVE ? "are" : "are resolved to", image->name);
                return true;
            }
        }
    }
    return false;
}

static void explain_unwritten(tuff_error *error, const char *label, const value *used) {
    static const char *const advice[] = {[VALUE_IMAGE] = "clear it or upload to it",
                                         [VALUE_BUFFER] = "fill it or upload to it",
                                         [VALUE_QUERY] = "begin and end it in a pass",
                                         [VALUE_ACCEL] = "build it",
                                         [VALUE_ORDER] = "write it"};
    error_format(error, TUFF_ERROR_UNWRITTEN, "%s reads %s \"%s\", which nothing has written; %s first", label,
                 value_noun(used), used->name, advice[used->kind]);
}

void graph_log_warnings(tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    for (uint32_t i = 0; i < plan->warnings.count; i++) {
        const plan_warning *warning = &plan->warnings.items[i];
        const node *node = step_node(&plan->nodes.items[warning->node]);
        const value *used = resource_value(&plan->resources.items[warning->resource]);
        if (device_first_remark(graph->device,
                                remark_key(remark_key(TUFF_ERROR_UNWRITTEN, node->pass->name), used->name))) {
            explain_unwritten(&graph->error, find_label(node, used, warning->access), used);
            name_pass_and_value(graph, node, used);
            device_log(graph->device, TUFF_LOG_WARNING, "%s", graph->error.message);
        }
    }
}

static void explain_node_fault(tuff_graph *graph, tuff_result result, const node *node) {
    const plan *plan = &graph->planner.plan;
    const plan_fault *fault = &graph->planner.fault;
    if (result == TUFF_ERROR_UNSUPPORTED) {
        const plan_node *step = &plan->nodes.items[fault->node];
        const device_queue *queue = &graph->device->queues[step->queue];
        error_format(
            &graph->error, result,
            "queue %u of family %u cannot do its work, which needs a %s queue; ask for a role, which falls back",
            queue->index, queue->family,
            step->needs == VK_QUEUE_COMPUTE_BIT && !(queue->flags & VK_QUEUE_COMPUTE_BIT) ? "compute" : "graphics");
        return;
    }
    const value *used = resource_value(&plan->resources.items[fault->resource]);
    const char *label = find_label(node, used, fault->access);
    if (result == TUFF_ERROR_UNWRITTEN) {
        explain_unwritten(&graph->error, label, used);
    } else if (!explain_double_attachment(graph, node, used)) {
        error_format(&graph->error, result,
                     "%s writes %s \"%s\" while %s uses the same part of it: a feedback loop; %s", label,
                     value_noun(used), used->name, find_label(node, used, fault->other_access),
                     fault->access & TUFF_ACCESS_DEPTH_STENCIL_WRITE
                         ? "make the depth attachment `read_only`, or use two passes"
                         : "use two passes, two values, or parts that do not overlap");
    }
}

void graph_explain_fault(tuff_graph *graph, tuff_result result) {
    const plan *plan = &graph->planner.plan;
    if (result == TUFF_ERROR_HOST_MEMORY) {
        (void)FAIL_MEMORY(&graph->error);
    } else if (result == TUFF_ERROR_LIMIT) {
        const plan_resource *resource = &plan->resources.items[graph->planner.fault.resource];
        error_format(&graph->error, result,
                     "%s \"%s\" needs %llu bytes, and the device's blocks of memory hold at most %llu",
                     value_noun(resource_value(resource)), resource_value(resource)->name,
                     (unsigned long long)resource->bytes, (unsigned long long)plan->zone_limit);
    } else {
        const node *node = step_node(&plan->nodes.items[graph->planner.fault.node]);
        explain_node_fault(graph, result, node);
        if (result == TUFF_ERROR_UNSUPPORTED) {
            graph_name_pass(graph, node);
        } else {
            name_pass_and_value(graph, node, resource_value(&plan->resources.items[graph->planner.fault.resource]));
        }
    }
}

VkFlags value_usage_for(const value *used, tuff_access access) {
    if (used->kind != VALUE_IMAGE) {
        return used->kind == VALUE_BUFFER ? access_buffer_usage(access) : 0;
    }
    return access_image_usage(format_find(used->shape->format)->aspects == VK_IMAGE_ASPECT_COLOR_BIT ||
                                      !(access & TUFF_ACCESS_DEPTH_STENCIL_RW)
                                  ? access
                                  : access & ~TUFF_ACCESS_COLOR_RW);
}

static tuff_result fail_unknown(tuff_graph *graph, const value *used) {
    uint32_t property = used->kind == VALUE_BUFFER ? PROPERTY_SIZE : 0;
    while (used->kind == VALUE_IMAGE && used->shape->properties[property]) {
        property++;
    }
    return infer_fail_unknown(&graph->inference, used->variables ? used->variables + property % PROPERTY_SIZE : 0,
                              used->name, property, &graph->error);
}

static const char *usage_advice(const value *used, tuff_access lacking) {
    if (!used->backing->present_semaphore) {
        return "add it to `usage`, or choose a format that allows it";
    }
    return access_table[lowest_bit(lacking)].image_usage == VK_IMAGE_USAGE_STORAGE_BIT
               ? "set `storage` in the swapchain's description"
               : "its surface does not allow that, so use it only as an attachment of render passes";
}

/* Finds the first use that shows what is wrong with a resource. */
static NOINLINE tuff_result fail_value(tuff_graph *graph, uint32_t index) {
    const plan *plan = &graph->planner.plan;
    const value *used = resource_value(&plan->resources.items[index]);
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *step = &plan->nodes.items[plan->needed.items[i]];
        for (const plan_use *use = plan->uses.items + step->first_use, *end = use + step->use_count; use != end;
             use++) {
            tuff_access lacking = use->resource == index && value_is_known(used) ? use->access : 0;
            while (lacking && !(value_usage_for(used, use->access) & value_usage_for(used, lacking & (0 - lacking)) &
                                ~used->backing->usage)) {
                lacking &= lacking - 1;
            }
            if (lacking) {
                error_format(&graph->error, TUFF_ERROR_FORMAT, "%s is %s \"%s\", which lacks the usage for %s; %s",
                             find_label(step_node(step), used, use->access), value_noun(used), used->name,
                             access_table[lowest_bit(lacking)].name, usage_advice(used, lacking));
            } else if (use->resource == index && !value_is_known(used)) {
                fail_unknown(graph, used);
            } else {
                continue;
            }
            name_pass_and_value(graph, step_node(step), used);
            return graph->error.code;
        }
    }
    return TUFF_OK;
}

tuff_result graph_check_values(tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        const value *used = resource_value(resource);
        if (resource->access && (!value_is_known(used) || (used->backing && (value_usage_for(used, resource->access) &
                                                                             ~used->backing->usage)))) {
            TRY(fail_value(graph, i));
        }
    }
    return TUFF_OK;
}
