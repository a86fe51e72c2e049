/* Moving a declared image to another VkImage, when a pass needs more than it was made for at an earlier submit. See
 * execute/declared_spec.h.
 *
 * A new declared value takes over the old VkImage and its state, and a copy from that goes before every pending node.
 * The image itself has no memory again, so the next plan makes it like any other. */
#include "graph/move.h"

#include "graph/bindless.h"
#include "graph/pending.h"
#include "record/nodes.h"

static tuff_result add_copy_first(tuff_graph *graph, value *old, value *image) {
    tuff_pass *pass = pass_begin(graph->script, &(tuff_pass_desc){.name = "move for another usage"});
    if (pass) {
        const transfer copy = {
            .op = TRANSFER_COPY, .src = {.value = old}, .dst = {.value = image}, .from_unwritten = true};
        recorder_add_transfer(pass->recorder, &copy, 0);
        pass_end(pass->recorder);
    }
    // The copy makes up for no pass that an absent swapchain image has taken with it.
    bool tainted = image->tainted;
    TRY(graph_take_passes(graph));
    image->tainted = tainted;
    const node **nodes = graph->pending.items, *added = nodes[graph->pending.count - 1];
    if (graph->inspector) {
        TRY(inspector_note_pending(graph->inspector, nodes, graph->pending.count, &graph->error));
        inspector_put_last_first(graph->inspector);
    }
    memmove((void *)(nodes + 1), (const void *)nodes, (graph->pending.count - 1) * sizeof *nodes);
    nodes[0] = added;
    return TUFF_OK;
}

static tuff_result move_if_needed(tuff_graph *graph, value *image, tuff_access access, image_moves *moves) {
    spec_context *specs = &graph->executor.transients.specs;
    bool kept = image->declared && image->kind == VALUE_IMAGE && image->backing && !value_is_acquired(image);
    if (!kept || !declared_needs_move(specs, image, access)) {
        return TUFF_OK;
    }
    tuff_value handle;
    value *old = graph_add_value(graph, VALUE_IMAGE, image->name, &handle);
    if (!old) {
        return script_get_error(graph->script, &graph->error);
    }
    upkeep_add_temporary(graph, handle);
    *old->shape = *image->shape;
    old->backing = image->backing;
    old->state = image->state;
    image->backing = NULL;
    image->state = NULL;
    declared_image_of(image)->moved = true;
    spec_remember_move(specs, image);
    moves->any = true;
    moves->in_heap |= image->heap_kinds != 0;
    return add_copy_first(graph, old, image);
}

tuff_result graph_move_images(tuff_graph *graph, image_moves *moves) {
    const plan *plan = &graph->planner.plan;
    *moves = (image_moves){0};
    if (!graph->executor.transients.keeps_image) {
        return TUFF_OK;
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        if (resource->access & ~ACCESS_ORDER) {
            TRY(move_if_needed(graph, resource_value(resource), resource->access, moves));
        }
    }
    // No node need name an image whose new descriptor this run is to write.
    for (uint32_t i = graph->heap.written; i < graph->heap.entries.count; i++) {
        TRY(move_if_needed(graph, graph_heap_value(graph, i), 0, moves));
    }
    if (moves->in_heap) {
        graph->heap.written = 0;
    }
    return TUFF_OK;
}
