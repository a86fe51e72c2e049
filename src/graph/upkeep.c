/* When to collect, and the declared values' part of it: their memory, their variables and their generations. */
#include "graph/graph.h"

#include "record/generations.h"
#include "record/lines.h"

#include <tuff/readback.h>

enum {
    OBSERVATIONS_OF_A_FRAME = 32, /* a graph with no more than these is taken to end soon, and is left alone */
    PASSES_A_COLLECTION = 48,
    PASSES_A_GENERATION = 1024,
    BYTES_A_COLLECTION = 1 << 20
};

/* Steps through the declared values that are in memory: those of each open generation, then the script's own. */
typedef struct value_walk {
    const script *script;
    uint32_t generation, index;
} value_walk;

static value *next_value(value_walk *walk) {
    const generations *earlier = walk->script->earlier;
    uint32_t open_count = earlier ? earlier->open.count : 0;
    for (; walk->generation <= open_count; walk->generation++, walk->index = 0) {
        const pool *values =
            walk->generation < open_count ? &earlier->open.items[walk->generation]->values : &walk->script->values;
        if (walk->index < pool_count(values)) {
            return pool_at(values, walk->index++, sizeof(value));
        }
    }
    return NULL;
}

static value *find_own(tuff_graph *graph, tuff_value handle) {
    id_kind kind = id_kind_of(handle.id) == ID_DECLARED_IMAGE ? ID_IMAGE : ID_BUFFER;
    return script_find_declared(graph->script, handle.id, kind);
}

void upkeep_add_temporary(tuff_graph *graph, tuff_value handle) {
    value *added = find_own(graph, handle);
    value **slot = added ? ARRAY_PUSH(&graph->device->allocator, &graph->upkeep.temporaries) : NULL;
    if (slot) {
        *slot = added;
    }
}

void upkeep_add_download(tuff_graph *graph, tuff_value handle) {
    value *added = find_own(graph, handle);
    value **slot = added ? ARRAY_PUSH(&graph->device->allocator, &graph->upkeep.downloads) : NULL;
    if (slot) {
        *slot = added;
    }
}

void tuff_discard_downloads(tuff_graph *graph) {
    if (!graph_enter_whole(graph, __func__)) {
        return;
    }
    upkeep *upkeep = &graph->upkeep;
    if (!ARRAY_RESERVE(&graph->device->allocator, &upkeep->temporaries,
                       (uint64_t)upkeep->temporaries.count + upkeep->downloads.count)) {
        script_fail(graph->script, TUFF_ERROR_HOST_MEMORY, "out of host memory");
        return;
    }
    while (upkeep->downloads.count) {
        upkeep->temporaries.items[upkeep->temporaries.count++] = upkeep->downloads.items[--upkeep->downloads.count];
    }
    upkeep->ends_pointers = true;
}

static void end_temporaries(upkeep *upkeep) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < upkeep->temporaries.count; i++) {
        value *temporary = upkeep->temporaries.items[i];
        if (set_has(&upkeep->used, temporary)) {
            upkeep->temporaries.items[kept++] = temporary;
        } else {
            temporary->backing = NULL;
            temporary->state = NULL;
        }
    }
    upkeep->temporaries.count = kept;
}

static void give_back_chunks(tuff_graph *graph, chunk_stream *stream) {
    const tuff_allocator *allocator = &graph->device->allocator;
    chunk_stream *in_flight = executor_in_flight(&graph->executor);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < stream->chunks.count; i++) {
        used_chunk item = stream->chunks.items[i];
        if (set_has(&graph->upkeep.in_use, item.chunk)) {
            stream->chunks.items[kept++] = item;
            continue;
        }
        stream->bytes -= item.chunk->value.size;
        used_chunk *slot = in_flight ? ARRAY_PUSH(allocator, &in_flight->chunks) : NULL;
        if (slot) {
            *slot = item;
            in_flight->bytes += item.chunk->value.size;
        } else {
            object_release(graph->device, &item.chunk->object);
        }
    }
    stream->chunks.count = kept;
}

/* Frees the blocks and chunks in which no value has its contents any more. */
static void give_back_memory(tuff_graph *graph) {
    map *in_use = &graph->upkeep.in_use;
    map_clear(in_use);
    value_walk walk = {.script = graph->script};
    for (const value *declared; (declared = next_value(&walk));) {
        resource *backing = declared->backing;
        void *memory = backing && declared->kind == VALUE_IMAGE ? (void *)backing->parent : backing;
        if (memory && !set_add(in_use, &graph->device->allocator, memory)) {
            return;
        }
    }
    transient_pool *pool = &graph->executor.transients;
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        if (!set_has(in_use, pool->blocks.items[i].memory)) {
            transients_unpin(pool, &pool->blocks.items[i], graph->executor.positions);
        }
    }
    for (size_t i = 0; i < COUNT_OF(pool->mappable); i++) {
        give_back_chunks(graph, &pool->mappable[i]);
    }
}

/* Whether the variables and rules above the mark have all done their work. */
static bool is_complete(const inference *inference, inference_mark mark) {
    const variable *variables = inference->variables.items;
    for (uint32_t i = mark.variables; i < inference->variables.count; i++) {
        if (!variables[i].known) {
            return false;
        }
    }
    for (uint32_t i = mark.rules; i < inference->rules.count; i++) {
        const infer_rule *rule = &inference->rules.items[i];
        if (!variables[rule->result].known || !variables[rule->a].known || !variables[rule->b].known) {
            return false;
        }
    }
    return true;
}

/* Forgets the variables made since the last time if they are all known. Else they stay, and get names that outlive
 * their values. Returns false when there is no memory for that. */
static bool collect_variables(tuff_graph *graph) {
    inference *inference = &graph->inference;
    upkeep *upkeep = &graph->upkeep;
    if (!upkeep->gave_number && is_complete(inference, upkeep->kept)) {
        inference->variables.count = upkeep->kept.variables;
        inference->rules.count = upkeep->kept.rules;
        // A known variable has no more use for its watches, and one that is not known keeps them.
        for (uint32_t i = 0; inference->watches.count > upkeep->kept.watches && i < inference->variables.count; i++) {
            variable *older = &inference->variables.items[i];
            while (older->first_watch > upkeep->kept.watches) {
                older->first_watch = inference->watches.items[older->first_watch - 1].next;
            }
        }
        inference->watches.count = upkeep->kept.watches;
        atomic_set(&graph->script->number_count, inference->variables.count);
        value_walk walk = {.script = graph->script};
        for (value *declared; (declared = next_value(&walk));) {
            if (declared->variables >= upkeep->kept.variables) {
                declared->variables = 0;
            }
        }
        return true;
    }
    for (uint32_t i = upkeep->kept.variables; i < inference->variables.count; i++) {
        variable *staying = &inference->variables.items[i];
        const char *owner = staying->owner ? generations_keep_text(graph->script, staying->owner) : NULL;
        if (staying->owner && !owner) {
            return false;
        }
        staying->owner = owner;
    }
    upkeep->kept = (inference_mark){inference->variables.count, inference->rules.count, inference->watches.count};
    upkeep->gave_number = false;
    return true;
}

/* A state lies in the arena that the script had at some submit, so all move to the newest before any arena goes. */
static bool move_states(tuff_graph *graph) {
    value_walk walk = {.script = graph->script};
    for (value *declared; (declared = next_value(&walk));) {
        const resource_state *old = declared->state;
        if (!old) {
            continue;
        }
        resource_state *state = arena_allocate(&graph->script->arena, sizeof *old + old->count * sizeof(state_entry));
        if (!state) {
            return false;
        }
        *state = (resource_state){(state_entry *)(void *)(state + 1), old->count, old->count};
        memcpy(state->entries, old->entries, old->count * sizeof(state_entry));
        declared->state = state;
    }
    return true;
}

static bool can_fold(const upkeep *upkeep, const open_generation *open) {
    for (uint32_t i = 0; i < pool_count(&open->values); i++) {
        const value *declared = pool_at(&open->values, i, sizeof *declared);
        if (declared->backing || declared->heap_kinds || !value_is_known(declared) ||
            set_has(&upkeep->used, declared)) {
            return false;
        }
    }
    return !open->stays_open;
}

static void collect_values(tuff_graph *graph) {
    upkeep *upkeep = &graph->upkeep;
    script *script = graph->script;
    if (!generations_turn(script, graph->heap.entries.count != upkeep->heap_entries)) {
        return;
    }
    upkeep->heap_entries = graph->heap.entries.count;
    upkeep->passes_in_arena = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < graph->incomplete.count; i++) {
        graph->incomplete.items[kept] = graph->incomplete.items[i];
        kept += !value_is_known(graph->incomplete.items[i]);
    }
    graph->incomplete.count = kept;
    if (!collect_variables(graph) || !move_states(graph)) {
        return;
    }
    for (uint32_t i = script->earlier->open.count; i-- > 0;) {
        if (can_fold(upkeep, script->earlier->open.items[i])) {
            generations_fold(script, i);
        }
    }
}

/* Lines are noted by address, and those of passes and folded values will be used again. */
static void keep_lines_of_values(tuff_graph *graph) {
    script *own = graph->script;
    if (!own->lines.count) {
        return;
    }
    script *kept = script_create(graph->device, graph);
    value_walk walk = {.script = own};
    for (const value *declared; kept && (declared = next_value(&walk));) {
        script_note_line(kept, NULL, declared, value_line(own, declared));
    }
    map_clear(&own->lines);
    if (kept) {
        map emptied = own->lines;
        own->lines = kept->lines;
        kept->lines = emptied;
        script_release(kept);
    }
}

/* The device memory that the graph keeps for earlier submits. */
static uint64_t count_bytes(const tuff_graph *graph) {
    const transient_pool *pool = &graph->executor.transients;
    uint64_t bytes = pool->mappable[0].bytes + pool->mappable[1].bytes;
    for (uint32_t i = 0; i < pool->blocks.count; i++) {
        bytes += pool->blocks.items[i].pinned;
    }
    for (uint32_t i = 0; i < graph->script->recorders.count; i++) {
        bytes += graph->script->recorders.items[i]->bytes.bytes;
    }
    return bytes;
}

/* A collection looks at all that is still needed, so the more there is, the longer the next must wait. */
static void set_limits(tuff_graph *graph) {
    enum {
        VALUES_A_PASS = 64 /* about how many can be looked at in the time that a pass takes */
    };
    const generations *earlier = graph->script->earlier;
    uint64_t values = pool_count(&graph->script->values);
    for (uint32_t i = 0; earlier && i < earlier->open.count; i++) {
        values += pool_count(&earlier->open.items[i]->values);
    }
    graph->upkeep.pass_limit = graph->pending.count + values / VALUES_A_PASS;
    graph->upkeep.byte_limit = count_bytes(graph) / 2 * 3;
}

void upkeep_collect(tuff_graph *graph) {
    upkeep *upkeep = &graph->upkeep;
    uint32_t passes = pool_count(&graph->script->passes);
    // A graph that has a swapchain image will end, and an inspector shows all that a frame has done.
    if (++upkeep->observations <= OBSERVATIONS_OF_A_FRAME || graph->windows.count || graph->inspector ||
        graph->is_uploader) {
        return;
    }
    if (passes < upkeep->pass_limit + PASSES_A_COLLECTION &&
        count_bytes(graph) < upkeep->byte_limit + BYTES_A_COLLECTION) {
        return;
    }
    if (upkeep_prune_pending(graph) && upkeep_shelve_pending(graph)) {
        end_temporaries(upkeep);
        give_back_memory(graph);
        upkeep->passes_in_arena += passes;
        // A new generation copies the state of every value that has one.
        if (upkeep->passes_in_arena >= PASSES_A_GENERATION + 16 * upkeep->pass_limit) {
            collect_values(graph);
        }
        keep_lines_of_values(graph);
    }
    set_limits(graph);
}

void upkeep_end_frame(tuff_graph *graph) {
    upkeep *upkeep = &graph->upkeep;
    upkeep_drop_shelves(graph);
    upkeep->observations = upkeep->pass_limit = upkeep->byte_limit = upkeep->passes_in_arena = 0;
    upkeep->downloads.count = upkeep->temporaries.count = upkeep->heap_entries = 0;
    upkeep->ends_pointers = upkeep->gave_number = false;
    upkeep->kept = (inference_mark){0};
}

void upkeep_release(tuff_graph *graph) {
    const tuff_allocator *allocator = &graph->device->allocator;
    upkeep *upkeep = &graph->upkeep;
    upkeep_drop_shelves(graph);
    ARRAY_RELEASE(allocator, &upkeep->shelves);
    ARRAY_RELEASE(allocator, &upkeep->downloads);
    ARRAY_RELEASE(allocator, &upkeep->temporaries);
    map_release(&upkeep->dead, allocator);
    map_release(&upkeep->used, allocator);
    map_release(&upkeep->in_use, allocator);
}
