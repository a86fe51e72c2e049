/* The pending nodes of a graph that never ends: dropping those that are dead, and setting the others aside. */
#include "graph/graph.h"

#include "record/lines.h"
#include "record/walk.h"

/* What a node does to a value, looking only at whole values. */
typedef enum effect {
    EFFECT_READS,
    EFFECT_WRITES,
    EFFECT_REPLACES /* nothing of the earlier contents is left */
} effect;

typedef struct node_effects {
    tuff_graph *graph;
    void (*visit)(struct node_effects *effects, value *used, effect effect);
    bool writes_dead, writes_live, out_of_memory;
} node_effects;

static void visit_part(node_effects *effects, const operand *part, effect effect) {
    if (part->value) {
        bool is_whole = !part->part[0] && !part->part[1];
        effects->visit(effects, part->value, effect == EFFECT_REPLACES && !is_whole ? EFFECT_WRITES : effect);
    }
}

static void visit_transfer(node_effects *effects, const transfer *transfer) {
    const value *src = transfer->src.value, *dst = transfer->dst.value;
    bool replaces = transfer->op == TRANSFER_FILL && dst->size && dst->size % 4 == 0;
    if (transfer->op == TRANSFER_COPY && src->kind == VALUE_BUFFER && dst->kind == VALUE_BUFFER && dst->size) {
        replaces = dst->size == (transfer->src.part[1] ? transfer->src.part[1] : src->size - transfer->src.part[0]);
    }
    visit_part(effects, &transfer->dst,
               replaces || transfer->op == TRANSFER_CLEAR_COLOR ? EFFECT_REPLACES : EFFECT_WRITES);
    visit_part(effects, &transfer->src, EFFECT_READS);
}

static void visit_node(node_effects *effects, const node *node) {
    if (node->traits & TRAIT_IS_TRANSFER) {
        visit_transfer(effects, node->transfer);
    }
    for (uint32_t i = 0; i < node->use_count; i++) {
        const use *use = &node->uses[i];
        if (use->flags & USE_DISCARD) {
            visit_part(effects, &use->operand, EFFECT_REPLACES);
        } else {
            bool writes = (use->access & ACCESS_WRITES) != 0;
            visit_part(effects, &use->operand, writes ? EFFECT_WRITES : EFFECT_READS);
        }
    }
    if (node->kind == NODE_RENDER) {
        for (uint32_t i = 0; i < SLOT_RESOLVE; i++) {
            visit_part(effects, &node->target->slots[i].image, EFFECT_WRITES);
            visit_part(effects, &node->target->slots[i].resolve, EFFECT_WRITES);
        }
        visit_part(effects, &node->target->detached, EFFECT_READS);
    }
    const operand *counts = node_find_count_source(node);
    if (counts) {
        visit_part(effects, counts, EFFECT_READS);
    }
}

static void judge_write(node_effects *effects, value *used, effect effect) {
    if (effect != EFFECT_READS) {
        bool is_dead = set_has(&effects->graph->upkeep.dead, used);
        effects->writes_dead |= is_dead;
        effects->writes_live |= !is_dead;
    }
}

/* Turns what is dead after a node into what is dead before it. The heap's readers name no member, so those never are.
 */
static void step_back(node_effects *effects, value *used, effect effect) {
    map *dead = &effects->graph->upkeep.dead;
    if (effect == EFFECT_REPLACES && !used->heap_kinds) {
        (void)set_add(dead, &effects->graph->device->allocator, used);
    } else if (set_has(dead, used)) {
        map_remove(dead, hash_word(0, (uintptr_t)used), used);
    }
}

static void note_used(node_effects *effects, value *used, effect effect) {
    (void)effect;
    effects->out_of_memory |= !set_add(&effects->graph->upkeep.used, &effects->graph->device->allocator, used);
}

static bool is_discard(const node *node) {
    return node->kind == NODE_SYNC && node->use_count == 1 && (node->uses->flags & USE_DISCARD);
}

/* Whether all that a node does is to write what no one will read. */
static bool is_dead(tuff_graph *graph, const node *node) {
    const uint32_t lasting_traits = TRAIT_HAS_SIDE_EFFECTS | TRAIT_HAS_QUERIES | TRAIT_IS_PRESENT | TRAIT_IS_BUILD;
    if ((node->traits & lasting_traits) || (node->flags & NODE_FINAL_ROOT)) {
        return false;
    }
    const value *discarded = is_discard(node) ? node->uses->operand.value : NULL;
    if (discarded && !discarded->declared && !atomic_get(&discarded->backing->object.id) &&
        atomic_get(&discarded->backing->object.references) == 1 && !discarded->backing->borrowed) {
        // It was destroyed, so only an earlier node can still use it.
        return !set_has(&graph->upkeep.used, discarded);
    }
    node_effects effects = {.graph = graph, .visit = judge_write};
    visit_node(&effects, node);
    return effects.writes_dead && !effects.writes_live && (discarded || !(graph->debug & TUFF_DEBUG_NO_CULL));
}

/* The planner takes every value to be wanted until a node that runs replaces it. Here a pending node can do so too.
 * Leaves a null in the place of each dead node. */
static bool drop_dead_nodes(tuff_graph *graph) {
    upkeep *upkeep = &graph->upkeep;
    map_clear(&upkeep->dead);
    map_clear(&upkeep->used);
    for (uint32_t i = graph->pending.count; i-- > 0;) {
        const node *node = graph->pending.items[i];
        if (is_dead(graph, node)) {
            graph->pending.items[i] = NULL;
            graph->stats.culled++;
            continue;
        }
        node_effects effects = {.graph = graph, .visit = step_back};
        visit_node(&effects, node);
        effects.visit = note_used;
        visit_node(&effects, node);
        if (effects.out_of_memory) {
            return false;
        }
    }
    return true;
}

/* Does at once what a discard of a whole declared value would, if no earlier node uses that. */
static bool carry_out_discard(tuff_graph *graph, const node *node) {
    const operand *part = is_discard(node) ? &node->uses->operand : NULL;
    if (!part || part->part[0] || part->part[1] || !part->value->declared || part->value->heap_kinds ||
        set_has(&graph->upkeep.used, part->value)) {
        return false;
    }
    value *discarded = part->value;
    if (discarded->memory == TUFF_MEMORY_GPU || graph->upkeep.ends_pointers) {
        discarded->backing = NULL;
        discarded->state = NULL;
    }
    for (uint32_t i = 0; discarded->state && i < discarded->state->count; i++) {
        discarded->state->entries[i].written = false;
    }
    return true;
}

bool upkeep_prune_pending(tuff_graph *graph) {
    node_effects effects = {.graph = graph, .visit = note_used, .out_of_memory = !drop_dead_nodes(graph)};
    map_clear(&graph->upkeep.used);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < graph->pending.count; i++) {
        const node *node = graph->pending.items[i];
        if (node && (effects.out_of_memory || !carry_out_discard(graph, node))) {
            visit_node(&effects, node);
            graph->pending.items[kept++] = node;
        }
    }
    graph->pending.count = kept;
    return !effects.out_of_memory;
}

/* Gives the shelf a hold on all that the script holds beside its recorders. One on the bindless heap keeps every later
 * member too, so that is taken only if it is needed. */
static bool share_holds(tuff_graph *graph, script *shelf, bool reads_heap) {
    const hold_list *holds = &graph->script->holds;
    for (uint32_t i = 0; i < holds->count; i++) {
        object *item = holds->items[i];
        if ((reads_heap || id_kind_of(item->uid) != ID_HEAP_HOLD) &&
            script_hold_object(shelf, item, &graph->error) != TUFF_OK) {
            return false;
        }
    }
    return true;
}

/* Copies the passes of the script's own pending nodes to the shelf, in their order. Nothing points to the copies yet.
 */
static bool copy_passes(tuff_graph *graph, script *shelf) {
    const tuff_pass *latest = NULL;
    tuff_pass *copy = NULL;
    bool reads_heap = false;
    for (uint32_t i = 0; i < graph->pending.count; i++) {
        const node *node = graph->pending.items[i];
        if (node->pass->script != graph->script) {
            continue;
        }
        reads_heap |= (node->flags & NODE_READS_HEAP) != 0;
        if (node->pass != latest) {
            latest = node->pass;
            copy = pool_next(&shelf->passes, &graph->device->allocator, sizeof *copy);
            if (!copy) {
                return false;
            }
            memcpy(copy, latest, sizeof *copy);
            copy->script = shelf;
            copy->name = arena_duplicate_string(&shelf->arena, latest->name);
            if (!copy->name) {
                return false;
            }
            pool_set_count(&shelf->passes, pool_count(&shelf->passes) + 1);
        }
        script_note_line(shelf, copy, node, node_line(node));
    }
    return share_holds(graph, shelf, reads_heap);
}

/* Hands the script's recorders, in which the nodes lie, to the shelf. */
static void move_nodes(tuff_graph *graph, script *shelf) {
    script *own = graph->script;
    const tuff_pass *latest = NULL;
    uint32_t copies = 0;
    for (uint32_t i = 0; i < graph->pending.count; i++) {
        node *moved; // Only a recording's nodes are shared, and these are the graph's own.
        memcpy((void *)&moved, (const void *)&graph->pending.items[i], sizeof(void *));
        if (moved->pass->script == own) {
            copies += moved->pass != latest;
            latest = moved->pass;
            moved->pass = pool_at(&shelf->passes, copies - 1, sizeof(tuff_pass));
        }
    }
    memcpy(&shelf->recorders, &own->recorders, sizeof own->recorders);
    memset(&own->recorders, 0, sizeof own->recorders);
    for (uint32_t i = 0; i < shelf->recorders.count; i++) {
        shelf->recorders.items[i]->script = shelf;
    }
}

/* Replaces `upkeep.in_use` with the scripts of the pending nodes. */
static bool find_owners(tuff_graph *graph) {
    map_clear(&graph->upkeep.in_use);
    for (uint32_t i = 0; i < graph->pending.count; i++) {
        if (!set_add(&graph->upkeep.in_use, &graph->device->allocator, graph->pending.items[i]->pass->script)) {
            return false;
        }
    }
    return true;
}

static void release_shelf(tuff_graph *graph, script *shelf) {
    script_note_queues(shelf, graph->executor.transients.queues);
    script_release(shelf);
}

void upkeep_drop_shelves(tuff_graph *graph) {
    while (graph->upkeep.shelves.count) {
        release_shelf(graph, graph->upkeep.shelves.items[--graph->upkeep.shelves.count]);
    }
}

bool upkeep_shelve_pending(tuff_graph *graph) {
    upkeep *upkeep = &graph->upkeep;
    script *own = graph->script, *shelf = NULL;
    if (!find_owners(graph) ||
        !ARRAY_RESERVE(&graph->device->allocator, &upkeep->shelves, upkeep->shelves.count + upkeep->in_use.count)) {
        return false;
    }
    if (set_has(&upkeep->in_use, own)) {
        shelf = script_create(graph->device, graph);
        if (!shelf || script_flush_bytes(own, &graph->error) != TUFF_OK || !copy_passes(graph, shelf)) {
            script_release(shelf);
            return false;
        }
        move_nodes(graph, shelf);
    }
    // The scripts that are still needed, be they shelves or recordings, get their reference before they lose the old.
    uint32_t old_count = upkeep->shelves.count;
    for (uint32_t i = 0; i < upkeep->in_use.capacity; i++) {
        script *owner = upkeep->in_use.entries[i].item;
        if (owner == own) {
            upkeep->shelves.items[upkeep->shelves.count++] = shelf;
        } else if (owner) {
            atomic_add(&owner->references, 1);
            upkeep->shelves.items[upkeep->shelves.count++] = owner;
        }
    }
    for (uint32_t i = 0; i < upkeep->shelves.count; i++) {
        if (i < old_count) {
            release_shelf(graph, upkeep->shelves.items[i]);
        } else {
            upkeep->shelves.items[i - old_count] = upkeep->shelves.items[i];
        }
    }
    upkeep->shelves.count -= old_count;
    script_drop_nodes(own, executor_in_flight(&graph->executor));
    pool_set_count(&own->passes, 0);
    graph->passes_taken = 0;
    return true;
}
