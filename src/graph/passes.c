/* Beginning passes of every kind. */
#include "graph/graph.h"

#include "record/nodes.h"

enum {
    MOST_PARTS = 1024
};

tuff_pass *tuff_begin_pass(tuff_graph *graph, const tuff_pass_desc *desc) {
    static const tuff_pass_desc defaults = {0};
    return graph_enter(graph, __func__) ? pass_begin(graph->script, desc ? desc : &defaults) : NULL;
}

static ALWAYS_INLINE bool enter_with(tuff_graph *graph, bool valid, const char *function, const char *lack) {
    if (graph_enter(graph, function) && !valid) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT, "%s() needs %s", function, lack);
        return false;
    }
    return valid && graph && !script_failed(graph->script) && !atomic_get(&graph->script->sealed);
}

tuff_pass *tuff_begin_render_pass(tuff_graph *graph, const tuff_render_pass_desc *desc) {
    return enter_with(graph, desc != NULL, __func__, "a description") ? pass_begin_render(graph->script, desc, 0, 1)
                                                                      : NULL;
}

void tuff_begin_render_parts(tuff_graph *graph, const tuff_render_pass_desc *desc, tuff_pass **parts, uint32_t count) {
    bool ready = enter_with(graph, desc && (parts || !count) && count <= MOST_PARTS, __func__,
                            "a description, and room for at most 1,024 parts");
    if (ready && !count) {
        // Nothing is drawn, but the pass still clears and resolves.
        tuff_end_pass(pass_begin_render(graph->script, desc, 0, 1));
    }
    for (uint32_t i = 0; parts && count <= MOST_PARTS && i < count; i++) {
        parts[i] = ready ? pass_begin_render(graph->script, desc, i, count) : NULL;
    }
}

void graph_add_sync_node(tuff_graph *graph, const char *name, tuff_queue queue, const use *use, uint32_t flags,
                         uint32_t traits) {
    tuff_pass *pass = pass_begin(graph->script, &(tuff_pass_desc){.name = name, .queue = queue});
    if (pass) {
        recorder *recorder = pass->recorder;
        recorder_begin_node(recorder, NODE_SYNC);
        recorder->node.flags = (uint16_t)flags;
        recorder->node.traits = (uint8_t)traits;
        if (recorder_add_use(recorder, &use->operand, use->access, use->flags | USE_DECLARED, use->label)) {
            recorder_end_node(recorder);
        }
        pass_end(recorder);
    }
}

void tuff_discard(tuff_graph *graph, tuff_value value) {
    use discard = {.access = ACCESS_ORDER_WRITE, .label = "tuff_discard()", .flags = USE_OVERWRITES | USE_DISCARD};
    if (!graph_enter(graph, __func__) || id_is_empty(value.id) ||
        !graph_get_operand(graph, value, ID_NONE, __func__, &discard.operand)) {
        return;
    }
    if (discard.operand.value->kind > VALUE_BUFFER) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                    "tuff_discard() takes an image or a buffer, and is given %s \"%s\"",
                    value_noun(discard.operand.value), discard.operand.value->name);
        return;
    }
    graph_add_sync_node(graph, "discard", TUFF_QUEUE_ANY, &discard, 0, 0);
}

static pass_callback *add_callback(recorder *recorder, const void *data, size_t size) {
    pass_callback *callback = arena_allocate_zeroed(&recorder->data, sizeof *callback);
    // The copy is aligned for any type, and the arena's blocks only for 8 bytes.
    char *copy = callback && size && size < SIZE_MAX / 8 ? arena_allocate(&recorder->data, size + 8) : NULL;
    if (!callback || (size && !copy)) {
        recorder_fail_memory(recorder);
        return NULL;
    }
    memcpy((void *)&callback->data, (const void *)&data, sizeof data);
    if (copy) {
        callback->data = memcpy(copy + ((uintptr_t)copy & 8), data, size);
    }
    return (pass_callback *)(recorder->pass->callback = callback);
}

static bool add_declared_use(recorder *recorder, const tuff_use_desc *desc) {
    if (id_is_empty(desc->value.id)) {
        return true;
    }
    operand used;
    if (!recorder_get_operand(recorder, desc->value, ID_NONE, "one of its `uses`", &used)) {
        return false;
    }
    if (value_check_access(used.value, desc->access, &recorder->error) != TUFF_OK) {
        return recorder_fail_with(recorder, "one of its `uses`");
    }
    if (!desc->access || (desc->access & (TUFF_ACCESS_HOST_RW | TUFF_ACCESS_PRESENT)) ||
        used.value->kind == VALUE_QUERY || (desc->overwrites && !(desc->access & ACCESS_WRITES))) {
        return recorder_fail(
            recorder, TUFF_ERROR_ARGUMENT,
            "its use of %s \"%s\" needs an access that the GPU makes to memory, and a write if it `overwrites`",
            value_noun(used.value), used.value->name);
    }
    // Reflection takes a storage binding to be read unless it is marked otherwise.
    tuff_access access = desc->access | (desc->access & TUFF_ACCESS_SHADER_WRITE) >> 1;
    if (used.value->kind == VALUE_BUFFER && (access & TUFF_ACCESS_CLEAR)) {
        access |= ACCESS_FILL;
    }
    return recorder_add_use(recorder, &used, access, USE_DECLARED | (desc->overwrites ? USE_OVERWRITES : 0),
                            "one of its `uses`");
}

static tuff_pass *begin_callback_pass(tuff_graph *graph, const tuff_callback_pass_desc *desc) {
    if (!desc->render) {
        tuff_pass *pass =
            pass_begin(graph->script,
                       &(tuff_pass_desc){.name = desc->name, .queue = desc->queue, .side_effects = desc->side_effects});
        if (pass) {
            recorder_begin_node(pass->recorder, NODE_COMMANDS);
        }
        return pass;
    }
    tuff_render_pass_desc render = *desc->render;
    if (desc->name) {
        render.name = desc->name;
    }
    if (desc->queue) {
        render.queue = desc->queue;
    }
    render.side_effects |= desc->side_effects;
    tuff_pass *pass = pass_begin_render(graph->script, &render, 0, 1);
    for (uint32_t i = SLOT_DEPTH; pass && i < SLOT_RESOLVE; i++) {
        pass->recorder->render.target->slots[i].written |= !render.depth.read_only;
    }
    return pass;
}

void tuff_add_callback_pass(tuff_graph *graph, const tuff_callback_pass_desc *desc) {
    bool valid = desc && desc->record && (desc->uses || !desc->use_count) && (desc->data || !desc->data_size);
    tuff_pass *pass =
        enter_with(graph, valid, __func__, "a description with a callback, and the arrays that it counts") && desc
            ? begin_callback_pass(graph, desc)
            : NULL;
    if (!pass) {
        return;
    }
    recorder *recorder = pass->recorder;
    pass_callback *callback = add_callback(recorder, desc->data, desc->data_size);
    if (callback) {
        callback->record = desc->record;
        callback->state = recorder->rendering ? recorder->render.state : NULL;
    }
    for (uint32_t i = 0; callback && i < desc->use_count; i++) {
        if (!add_declared_use(recorder, &desc->uses[i])) {
            callback = NULL;
        }
    }
    // Its callback may ask for any number.
    recorder->node.traits |= TRAIT_HAS_NUMBERS;
    if (desc->reads_heap) {
        recorder->node.flags |= NODE_READS_HEAP;
    }
    graph_check(graph, desc->reads_heap ? script_hold_heap(graph->script, &graph->error) : TUFF_OK);
    if (!desc->render) {
        recorder_end_node(recorder);
    }
    pass_end(recorder);
}

/* A recording declares nothing. It holds this buffer instead, whose handle end_staging() ends. */
static tuff_buffer create_for_recording(tuff_graph *recording, const tuff_buffer_desc *desc) {
    tuff_buffer made = tuff_create_buffer(recording->device, desc);
    if (!made.value.id) {
        graph_check(recording, tuff_get_last_error(recording->device, &recording->error));
    }
    return made;
}

static void end_staging(tuff_graph *graph, const tuff_host_pass_desc *desc, const tuff_value *values) {
    for (uint32_t i = 0; graph->is_recording && i < desc->use_count; i++) {
        if (values[i].id != desc->uses[i].value.id) {
            tuff_destroy_buffer(graph->device, (tuff_buffer){values[i]});
        }
    }
}

/* The host cannot reach a buffer in GPU memory, so the pass gets a mappable copy of it. */
static tuff_value stage_for_host(tuff_graph *graph, const tuff_use_desc *use, const operand *used) {
    const tuff_buffer_desc desc = {
        .name = used->value->name, .similar_to = {use->value}, .memory = TUFF_MEMORY_READBACK};
    tuff_buffer copy = graph->is_recording ? create_for_recording(graph, &desc) : tuff_declare_buffer(graph, &desc);
    upkeep_add_temporary(graph, copy.value);
    transfer download = {
        .op = TRANSFER_COPY, .src = *used, .from_unwritten = (use->access & TUFF_ACCESS_HOST_WRITE) != 0};
    tuff_pass *pass = copy.value.id && !use->overwrites
                          ? pass_begin(graph->script, &(tuff_pass_desc){.name = "download for the host"})
                          : NULL;
    if (pass) {
        if (recorder_get_operand(pass->recorder, copy.value, ID_BUFFER, "its copy", &download.dst)) {
            recorder_add_transfer(pass->recorder, &download, 0);
        }
        pass_end(pass->recorder);
    }
    return copy.value;
}

static bool take_host_uses(tuff_graph *graph, const tuff_host_pass_desc *desc, tuff_value *values) {
    for (uint32_t i = 0; i < desc->use_count; i++) {
        const tuff_use_desc *use = &desc->uses[i];
        if (use->value.id == EMPTY_BUFFER) {
            values[i] = use->value;
            continue;
        }
        operand used;
        if (script_get_operand(graph->script, use->value, ID_BUFFER, &used, &graph->error) != TUFF_OK) {
            error_prefix(&graph->error, "host pass \"%s\": one of its `uses`: ", desc->name ? desc->name : "unnamed");
            script_keep_error(graph->script, &graph->error);
            return false;
        }
        if (!use->access || (use->access & ~TUFF_ACCESS_HOST_RW) ||
            (use->overwrites && !(use->access & TUFF_ACCESS_HOST_WRITE))) {
            script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                        "host pass \"%s\": its use of buffer \"%s\" needs TUFF_ACCESS_HOST_READ, _WRITE or _RW, and a "
                        "write if it `overwrites`",
                        desc->name ? desc->name : "unnamed", used.value->name);
            return false;
        }
        values[i] = used.value->memory == TUFF_MEMORY_GPU ? stage_for_host(graph, use, &used) : use->value;
    }
    return !script_failed(graph->script);
}

/* An empty buffer has no use in the node, but the callback still gets one entry for each of its `uses`. */
typedef struct sparse_host_call {
    tuff_result (*run)(const tuff_bytes *buffers, void *data);
    void *data;
    const tuff_allocator *allocator;
    uint32_t count;
    bool is_empty[];
} sparse_host_call;

static tuff_result run_with_empty_uses(const tuff_bytes *buffers, void *data) {
    sparse_host_call *call = data;
    tuff_bytes *all = memory_allocate(call->allocator, call->count * sizeof *all);
    if (!all) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < call->count; i++) {
        all[i] = call->is_empty[i] ? (tuff_bytes){.data = all} : *buffers++;
    }
    tuff_result result = call->run(all, call->data);
    memory_release(call->allocator, all);
    return result;
}

static void keep_empty_uses(recorder *recorder, pass_callback *callback, const tuff_host_pass_desc *desc) {
    if (recorder->uses.count == desc->use_count) {
        return;
    }
    sparse_host_call *call = arena_allocate(&recorder->data, sizeof *call + desc->use_count * sizeof(bool));
    if (!call) {
        recorder_fail_memory(recorder);
        return;
    }
    *call = (sparse_host_call){callback->run, callback->data, &recorder->script->device->allocator, desc->use_count};
    for (uint32_t i = 0; i < desc->use_count; i++) {
        call->is_empty[i] = desc->uses[i].value.id == EMPTY_BUFFER;
    }
    callback->run = run_with_empty_uses;
    callback->data = call;
}

static void add_host_node(recorder *recorder, const tuff_host_pass_desc *desc, const tuff_value *values) {
    pass_callback *callback = add_callback(recorder, desc->data, desc->data_size);
    recorder_begin_node(recorder, NODE_HOST);
    recorder->node.traits = TRAIT_HAS_NUMBERS;
    for (uint32_t i = 0; callback && i < desc->use_count; i++) {
        if (values[i].id == EMPTY_BUFFER) {
            continue;
        }
        operand used;
        bool added =
            recorder_get_operand(recorder, values[i], ID_BUFFER, "one of its `uses`", &used) &&
            recorder_add_use(recorder, &used, desc->uses[i].access,
                             USE_DECLARED | (desc->uses[i].overwrites ? USE_OVERWRITES : 0), "one of its `uses`");
        if (!added) {
            callback = NULL;
        }
    }
    if (callback) {
        callback->run = desc->run;
        keep_empty_uses(recorder, callback, desc);
        recorder_end_node(recorder);
    }
    pass_end(recorder);
}

void tuff_add_host_pass(tuff_graph *graph, const tuff_host_pass_desc *desc) {
    bool valid = desc && desc->run && (desc->uses || !desc->use_count) && (desc->data || !desc->data_size);
    if (!enter_with(graph, valid, __func__, "a description with a callback, and the arrays that it counts") || !desc) {
        return;
    }
    tuff_value *values = ARENA_NEW(&graph->script->arena, tuff_value, desc->use_count);
    if (!values) {
        script_fail(graph->script, TUFF_ERROR_HOST_MEMORY, "out of host memory");
        return;
    }
    memset(values, 0, desc->use_count * sizeof *values);
    tuff_pass *pass =
        take_host_uses(graph, desc, values)
            ? pass_begin(graph->script, &(tuff_pass_desc){.name = desc->name, .side_effects = desc->side_effects})
            : NULL;
    if (pass) {
        add_host_node(pass->recorder, desc, values);
    }
    for (uint32_t i = 0; pass && i < desc->use_count; i++) {
        if (values[i].id != desc->uses[i].value.id && (desc->uses[i].access & TUFF_ACCESS_HOST_WRITE)) {
            tuff_copy(graph, values[i], desc->uses[i].value);
        }
    }
    end_staging(graph, desc, values);
}
