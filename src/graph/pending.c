/* From ended passes to pending nodes: replays, suggestions, and what an absent swapchain image takes with it. */
#include "graph/pending.h"

#include "graph/present.h"
#include "graph/properties.h"

typedef enum operand_role {
    ROLE_READ,
    ROLE_WRITTEN,
    ROLE_REPLACED
} operand_role;

/* A first visit finds out whether the node is absent, and a second passes that on to what it writes. */
typedef struct absence {
    bool found, spreading;
} absence;

static void visit_operand(absence *absence, const operand *part, operand_role role) {
    value *whole = part->value;
    if (!whole || !whole->declared) {
        return;
    }
    bool replaced = role == ROLE_REPLACED && !part->part[0] && !part->part[1];
    if (!absence->spreading) {
        absence->found |= whole->absent || (whole->tainted && !replaced);
    } else if (absence->found ? role != ROLE_READ : replaced) {
        whole->tainted = absence->found;
    }
}

static void visit_node(absence *absence, const node *node) {
    for (uint32_t i = 0; i < node->use_count; i++) {
        const use *use = &node->uses[i];
        visit_operand(absence, &use->operand,
                      use->flags & USE_OVERWRITES   ? ROLE_REPLACED
                      : use->access & ACCESS_WRITES ? ROLE_WRITTEN
                                                    : ROLE_READ);
    }
    if (node->traits & TRAIT_IS_TRANSFER) {
        const transfer *transfer = node->transfer;
        visit_operand(absence, &transfer->src, ROLE_READ);
        visit_operand(absence, &transfer->dst,
                      transfer->one_mip || transfer->op == TRANSFER_MIPS ? ROLE_WRITTEN : ROLE_REPLACED);
    }
    for (uint32_t i = 0; node->kind == NODE_RENDER && i < SLOT_RESOLVE; i++) {
        const attachment *slot = &node->target->slots[i];
        bool replaced = node->target->slots[MIN(i, SLOT_DEPTH)].load >= TUFF_LOAD_CLEAR;
        visit_operand(absence, &slot->image, replaced ? ROLE_REPLACED : slot->written ? ROLE_WRITTEN : ROLE_READ);
        visit_operand(absence, &slot->resolve, ROLE_REPLACED);
    }
}

static bool is_absent(const node *node) {
    absence absence = {0};
    visit_node(&absence, node);
    absence.spreading = true;
    visit_node(&absence, node);
    return absence.found;
}

static ALWAYS_INLINE tuff_result take_node(tuff_graph *graph, const node *node) {
    graph->stats.nodes++;
    if (graph->incomplete.count) {
        TRY(graph_suggest(graph, node));
    }
    if (UNLIKELY(graph->has_absent) && is_absent(node)) {
        graph->stats.culled++;
        if (graph->inspector) {
            return inspector_note_absent(graph->inspector, graph->pending.items, graph->pending.count, node,
                                         &graph->error);
        }
        return TUFF_OK;
    }
    const struct node **slot = ARRAY_PUSH(&graph->device->allocator, &graph->pending);
    if (UNLIKELY(!slot)) {
        return FAIL_MEMORY(&graph->error);
    }
    *slot = node;
    return TUFF_OK;
}

void graph_drop_absent(tuff_graph *graph) {
    bool inspected =
        graph->inspector && graph_check(graph, inspector_note_pending(graph->inspector, graph->pending.items,
                                                                      graph->pending.count, &graph->error));
    uint32_t kept = 0;
    for (uint32_t i = 0; i < graph->pending.count; i++) {
        if (!is_absent(graph->pending.items[i])) {
            graph->pending.items[kept++] = graph->pending.items[i];
        } else if (inspected) {
            inspector_mark_absent(graph->inspector, i);
        }
    }
    if (inspected) {
        inspector_drop_absent(graph->inspector);
    }
    graph->stats.culled += graph->pending.count - kept;
    graph->pending.count = kept;
}

static tuff_result check_ended(const tuff_pass *pass, tuff_error *error) {
    if (UNLIKELY(!atomic_get(&pass->ended))) {
        return FAIL(error, TUFF_ERROR_STATE, "pass \"%s\" is still open; call tuff_end_pass() first", pass->name);
    }
    return TUFF_OK;
}

tuff_result graph_take_passes(tuff_graph *graph) {
    graph_notice_closed_windows(graph);
    const pool *passes = &graph->script->passes;
    for (uint32_t count = pool_count(passes); graph->passes_taken < count; graph->passes_taken++) {
        const tuff_pass *pass = pool_at(passes, graph->passes_taken, sizeof *pass);
        TRY(check_ended(pass, &graph->error));
        for (const node *node = pass->nodes; node; node = node->next) {
            TRY(take_node(graph, node));
        }
        for (uint32_t i = 0; UNLIKELY(pass->is_replay) && i < pass->replayed->nodes.count; i++) {
            TRY(take_node(graph, pass->replayed->nodes.items[i]));
        }
    }
    // A pass that another thread has ended may have brought an error with it.
    if (script_failed(graph->script)) {
        return script_get_error(graph->script, &graph->error);
    }
    return TUFF_OK;
}

void graph_take_suggestions(tuff_graph *graph) {
    const char *open;
    if (!graph->observing && !graph->is_recording && !graph_has_open_pass(graph, &open)) {
        graph_check(graph, graph_take_passes(graph));
    }
}

static tuff_result list_node(script *recorded, const node *node, tuff_error *error) {
    const struct node **slot = ARRAY_PUSH(&recorded->device->allocator, &recorded->nodes);
    if (!slot) {
        return FAIL_MEMORY(error);
    }
    *slot = node;
    return TUFF_OK;
}

static tuff_result seal(script *recorded, tuff_error *error) {
    recorded->nodes.count = 0;
    for (uint32_t i = 0; i < pool_count(&recorded->passes); i++) {
        const tuff_pass *pass = pool_at(&recorded->passes, i, sizeof *pass);
        TRY(check_ended(pass, error));
        for (const node *node = pass->nodes; node; node = node->next) {
            TRY(list_node(recorded, node, error));
        }
        for (uint32_t j = 0; pass->is_replay && j < pass->replayed->nodes.count; j++) {
            TRY(list_node(recorded, pass->replayed->nodes.items[j], error));
        }
    }
    TRY(script_flush_bytes(recorded, error));
    atomic_set(&recorded->sealed, 1);
    return TUFF_OK;
}

static tuff_result replay(tuff_graph *graph, const tuff_graph *recording) {
    tuff_error *error = &graph->error;
    if (!recording || !recording->is_recording || recording == graph) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "tuff_replay() needs another graph, made by tuff_create_recording()");
    }
    if (recording->device != graph->device) {
        return FAIL(error, TUFF_ERROR_HANDLE, "recording \"%s\" is from another device", recording->name);
    }
    script *recorded = recording->script;
    mutex_lock(&recorded->lock);
    tuff_result result = script_failed(recorded)         ? script_get_error(recorded, error)
                         : atomic_get(&recorded->sealed) ? TUFF_OK
                                                         : seal(recorded, error);
    mutex_unlock(&recorded->lock);
    if (result != TUFF_OK) {
        error_prefix(error, "recording \"%s\": ", recording->name);
        return result;
    }
    if (!ARRAY_RESERVE(&graph->device->allocator, &graph->script->replayed, graph->script->replayed.count + 1)) {
        return FAIL_MEMORY(error);
    }
    tuff_pass *pass = pass_begin(graph->script, &(tuff_pass_desc){0});
    if (pass) {
        atomic_add(&recorded->references, 1);
        graph->script->replayed.items[graph->script->replayed.count++] = pass->replayed = recorded;
        pass->is_replay = true;
        pass_end(pass->recorder);
    }
    return TUFF_OK;
}

void tuff_replay(tuff_graph *graph, tuff_graph *recording) {
    if (graph_enter(graph, __func__)) {
        graph_check(graph, replay(graph, recording));
    }
}
