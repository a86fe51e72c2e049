/* Readback that never waits: each frame copies to a buffer that the GPU is done with, and there are as many of those
 * as the GPU is frames behind. */
#include "graph/graph.h"

#include "graph/pending.h"

#include <tuff/readback.h>

/* Takes in the copies that have finished, and frees the slots of older results and of frames that never ran. */
static void find_newest(tuff_graph *graph, recurring *readback) {
    for (recurring_slot *slot = readback->slots; slot != readback->slots + RECURRING_SLOTS; slot++) {
        bool finished = false;
        if (!slot->asked || slot == readback->newest) {
            continue;
        }
        slot->asked = recurring_was_written(graph, slot, &finished);
        if (!finished) {
            continue;
        }
        if (readback->newest && readback->newest->frame > slot->frame) {
            slot->asked = false;
            continue;
        }
        if (readback->newest) {
            readback->newest->asked = false;
        }
        readback->newest = slot;
    }
}

/* The size of a value's packed contents as far as it is known now, with the usual defaults, or 0. */
static uint64_t count_bytes(tuff_graph *graph, tuff_value handle, const operand *source) {
    if (source->value->kind == VALUE_BUFFER) {
        return tuff_infer_buffer_size(graph, (tuff_buffer){handle});
    }
    image_shape shape = *source->value->shape;
    if (!shape.format || !shape.width) {
        return 0;
    }
    shape.mips = tuff_infer_image_info(graph, (tuff_image){{.id = handle.id}}).mips;
    for (uint32_t i = PROPERTY_HEIGHT; i <= PROPERTY_SAMPLES; i++) {
        shape.properties[i] = MAX(shape.properties[i], 1);
    }
    if (!shape.type) {
        shape.type = shape.depth > 1 ? TUFF_IMAGE_3D : TUFF_IMAGE_2D;
    }
    // A part that is out of bounds gets its error from the copy.
    image_part part = part_unpack(source->part[0]);
    return part_resolve(&part, &shape) ? part_bytes(&shape, &part) : 1;
}

/* Returns a free slot with a buffer of this size, or null if all are taken or the graph has an error. */
static recurring_slot *take_slot(tuff_graph *graph, recurring *readback, uint64_t size) {
    recurring_slot *chosen = NULL;
    for (recurring_slot *slot = readback->slots; slot != readback->slots + RECURRING_SLOTS; slot++) {
        if (slot->asked) {
            continue;
        }
        if (slot->size != size) {
            recurring_empty_slot(graph, slot);
        }
        if (!chosen || (slot->value.id && !chosen->value.id)) {
            chosen = slot;
        }
    }
    if (chosen && !chosen->value.id) {
        const tuff_buffer_desc desc = {.name = readback->name, .size = size, .memory = TUFF_MEMORY_READBACK};
        *chosen = (recurring_slot){.value = tuff_create_buffer(graph->device, &desc).value, .size = size};
        return recurring_check_made(graph, chosen->value) ? chosen : NULL;
    }
    return chosen;
}

static void ask(tuff_graph *graph, recurring *readback, tuff_value handle, const char *function) {
    operand source;
    if (id_is_empty(handle.id) || !graph_get_operand(graph, handle, ID_NONE, function, &source)) {
        return;
    }
    if (source.value->kind > VALUE_BUFFER) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT, "%s() takes an image or a buffer, and is given %s \"%s\"",
                    function, value_noun(source.value), source.value->name);
        return;
    }
    graph_take_suggestions(graph);
    if (source.value->absent || source.value->tainted) {
        return;
    }
    uint64_t size = count_bytes(graph, handle, &source);
    if (!size) {
        script_fail(graph->script, TUFF_ERROR_INFERENCE,
                    "%s(): cannot infer the size of %s \"%s\"; it must be known at the call", function,
                    value_noun(source.value), source.value->name);
        return;
    }
    recurring_slot *slot = take_slot(graph, readback, size);
    if (slot) {
        slot->asked = true;
        recurring_begin_write(graph, slot);
        tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "read back"});
        tuff_record_copy(pass, &(tuff_copy_desc){.src = handle, .dst = slot->value});
        tuff_end_pass(pass);
    }
}

tuff_readback tuff_read_back(tuff_graph *graph, const char *name, tuff_value value) {
    recurring *readback =
        graph_enter_whole(graph, __func__) ? recurring_get(graph, RECURRING_READBACK, name, __func__) : NULL;
    if (!readback) {
        return (tuff_readback){.result = graph_status(graph)};
    }
    uint64_t frame = graph->executor.clock.frame;
    if (!readback->is_used || readback->frame != frame) {
        readback->is_used = true;
        readback->frame = frame;
        find_newest(graph, readback);
        ask(graph, readback, value, __func__);
    }
    if (script_failed(graph->script)) {
        return (tuff_readback){.result = graph_status(graph)};
    }
    const recurring_slot *newest = readback->newest;
    if (!newest) {
        return (tuff_readback){.result = TUFF_NOT_READY};
    }
    tuff_result result = tuff_invalidate_buffer(graph->device, (tuff_buffer){newest->value});
    if (result != TUFF_OK) {
        tuff_get_last_error(graph->device, &graph->error);
        return (tuff_readback){.result = script_adopt_error(graph->script, &graph->error)};
    }
    tuff_bytes bytes = tuff_map_unsynchronized(graph->device, (tuff_buffer){newest->value});
    return (tuff_readback){.data = bytes.data,
                           .size = bytes.size,
                           .frame = newest->frame + 1,
                           .age = frame - newest->frame,
                           .result = bytes.result};
}
