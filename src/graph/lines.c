/* tuff_begin_call() and tuff_end_call(): whatever a call added between the two was made at its line. */
#include "graph/graph.h"

#include "device/remarks.h"
#include "record/lines.h"

/* What lies in the `reserved` room of a tuff_call, from its beginning to its end. */
typedef struct call_state {
    open_call open;
    tuff_device *device; /* null if the call is not followed */
    script *script;

    /* How far a graph had come. A new stamp shows that the call ended the graph. */
    uint64_t stamp;
    uint32_t pass_count, value_count;

    /* How far a pass had come. */
    const recorder *recorder;
    node *const *tail;
    const char *cursor;
} call_state;

_Static_assert(sizeof(call_state) <= sizeof((tuff_call){0}.reserved), "a tuff_call has room for its state");

static call_state *state_of(tuff_call *call) {
    return (call_state *)(void *)call->reserved;
}

static void begin_on_pass(call_state *state, const tuff_pass *pass) {
    state->device = pass->script->device;
    // The commands of a callback pass are translated during their calls, and never kept.
    if (pass->recorder && !pass->recorder->live) {
        state->script = pass->script;
        state->recorder = pass->recorder;
        state->tail = pass->recorder->tail;
        state->cursor = pass->recorder->commands.cursor;
    }
}

static void begin_on_graph(call_state *state, const tuff_graph *graph) {
    state->device = graph->device;
    state->script = graph->script;
    state->stamp = graph->script->stamp;
    state->pass_count = pool_count(&graph->script->passes);
    state->value_count = pool_count(&graph->script->values);
}

void tuff_begin_call(tuff_call *call) {
    if (!call) {
        return;
    }
    call_state *state = state_of(call);
    *state = (call_state){0};
    if (!call->file) {
        return;
    }
    if (call->pass) {
        begin_on_pass(state, call->pass);
    } else if (call->graph) {
        begin_on_graph(state, call->graph);
    } else {
        state->device = call->device;
    }
    if (state->device) {
        device_enter_call(state->device, &state->open, call->file, call->line);
    }
}

/* A render pass is one node, so its draws are told apart by where their commands end. */
static void end_on_pass(const call_state *state, const tuff_pass *pass) {
    const recorder *recorder = state->recorder;
    if (pass->recorder != recorder) {
        return;
    }
    if (recorder->commands.cursor != state->cursor && recorder->rendering) {
        script_note_line(state->script, pass, recorder->commands.cursor, state->open.line);
    }
    for (const node *added = *state->tail; added && !recorder->rendering; added = added->next) {
        script_note_line(state->script, pass, added, state->open.line);
    }
}

static void end_on_graph(const call_state *state, const tuff_graph *graph) {
    script *script = graph->script;
    if (script != state->script || script->stamp != state->stamp) {
        return;
    }
    for (uint32_t i = state->pass_count; i < pool_count(&script->passes); i++) {
        const tuff_pass *added = pool_at(&script->passes, i, sizeof *added);
        script_note_line(script, added, added, state->open.line);
    }
    for (uint32_t i = state->value_count; i < pool_count(&script->values); i++) {
        script_note_line(script, NULL, pool_at(&script->values, i, sizeof(value)), state->open.line);
    }
}

static void note_created(const call_state *state, tuff_value handle) {
    id_kind kind = id_kind_of(handle.id);
    resource *created = kind == ID_IMAGE || kind == ID_BUFFER ? object_acquire(state->device, handle.id, kind) : NULL;
    if (created) {
        device_note_creation(state->device, &created->object, state->open.line);
        object_release(state->device, &created->object);
    }
}

void tuff_end_call(tuff_call *call) {
    call_state *state = call ? state_of(call) : NULL;
    if (!state || !state->device) {
        return;
    }
    if (state->recorder) {
        end_on_pass(state, call->pass);
    } else if (state->script) {
        end_on_graph(state, call->graph);
    }
    note_created(state, call->created);
    device_leave_call(state->device, &state->open);
    state->device = NULL;
}
