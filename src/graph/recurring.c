#include "graph/graph.h"

enum {
    FRAMES_UNUSED = 8
};

typedef struct recurring_key {
    recurring_kind kind;
    const char *name;
} recurring_key;

static uint64_t hash_name(recurring_kind kind, const char *name) {
    return hash_bytes(kind, name, strlen(name));
}

static bool has_key(const void *item, const void *key) {
    const recurring *kept = item;
    const recurring_key *wanted = key;
    return kept->kind == wanted->kind && strcmp(kept->name, wanted->name) == 0;
}

recurring *recurring_get(tuff_graph *graph, recurring_kind kind, const char *name, const char *function) {
    const tuff_allocator *allocator = &graph->device->allocator;
    recurring_set *set = &graph->recurring;
    if (!name || !*name) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT, "%s() needs a `name`, by which the next frame finds it",
                    function);
        return NULL;
    }
    recurring *found = map_find(&set->by_name, hash_name(kind, name), has_key, &(recurring_key){kind, name});
    if (found) {
        return found;
    }
    size_t size = strlen(name) + 1;
    recurring *added = memory_allocate_zeroed(allocator, sizeof *added + size);
    if (!added || !map_insert(&set->by_name, allocator, hash_name(kind, name), added)) {
        memory_release(allocator, added);
        script_fail(graph->script, TUFF_ERROR_HOST_MEMORY, "out of host memory");
        return NULL;
    }
    memcpy(added->name, name, size);
    added->kind = kind;
    added->next = set->first;
    set->first = added;
    return added;
}

void recurring_begin_write(tuff_graph *graph, recurring_slot *slot) {
    slot->frame = graph->executor.clock.frame;
    slot->position = atomic_get(&graph->device->position);
}

static tuff_result find_work(tuff_graph *graph, const recurring_slot *slot, uint64_t *positions, bool *written) {
    resource *found;
    TRY(resource_acquire(graph->device, slot->value, id_kind_of(slot->value.id), &found, &graph->error));
    tuff_result result = device_lock_runs(graph->device, &graph->error);
    if (result == TUFF_OK) {
        for (uint32_t i = 0; i < found->state.count; i++) {
            const state_entry *entry = &found->state.entries[i];
            if (entry->kind != VISIT_NONE && entry->position > slot->position) {
                positions[entry->queue] = MAX(positions[entry->queue], entry->position);
                *written |= entry->written;
            }
        }
        device_unlock_runs(graph->device);
    }
    object_release(graph->device, &found->object);
    return result;
}

bool recurring_was_written(tuff_graph *graph, const recurring_slot *slot, bool *finished) {
    uint64_t positions[TUFF_MAX_QUEUES] = {0};
    bool written = false;
    if (!graph_check(graph, find_work(graph, slot, positions, &written))) {
        return false;
    }
    if (written && finished) {
        *finished = graph_check(graph, device_wait(graph->device, positions, 0, &graph->error));
    }
    return written;
}

bool recurring_check_made(tuff_graph *graph, tuff_value made) {
    if (!made.id) {
        tuff_get_last_error(graph->device, &graph->error);
        script_adopt_error(graph->script, &graph->error);
    }
    return made.id != 0;
}

void recurring_empty_slot(tuff_graph *graph, recurring_slot *slot) {
    if (id_kind_of(slot->value.id) == ID_IMAGE) {
        tuff_destroy_image(graph->device, (tuff_image){slot->value});
    } else if (slot->value.id) {
        tuff_destroy_buffer(graph->device, (tuff_buffer){slot->value});
    }
    *slot = (recurring_slot){0};
}

/* Frees the one that `link` points to. */
static void remove_recurring(tuff_graph *graph, recurring **link) {
    recurring *removed = *link;
    *link = removed->next;
    for (uint32_t i = 0; i < RECURRING_SLOTS; i++) {
        recurring_empty_slot(graph, &removed->slots[i]);
    }
    map_remove(&graph->recurring.by_name, hash_name(removed->kind, removed->name), removed);
    memory_release(&graph->device->allocator, removed);
}

void recurring_end_frame(tuff_graph *graph) {
    for (recurring **link = &graph->recurring.first; *link;) {
        if (!(*link)->is_used || graph->executor.clock.frame - (*link)->frame >= FRAMES_UNUSED) {
            remove_recurring(graph, link);
        } else {
            link = &(*link)->next;
        }
    }
}

void recurring_release(tuff_graph *graph) {
    while (graph->recurring.first) {
        remove_recurring(graph, &graph->recurring.first);
    }
    map_release(&graph->recurring.by_name, &graph->device->allocator);
}
