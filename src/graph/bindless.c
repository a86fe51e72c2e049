/* Putting values and samplers in the bindless heap. The planner orders its readers against its members. */
#include "graph/bindless.h"

#include "device/bindless/heap.h"
#include "device/bindless/members.h"
#include "graph/move.h"

/* The slot of a declared value. */
typedef struct declared_entry {
    member_key key;
    value *value;
    object *slot;
    uint32_t index;
} declared_entry;

static tuff_result check_kind(const tuff_device *device, tuff_heap_kind kind, tuff_error *error) {
    TRY(device_require(device, TUFF_FEATURE_BINDLESS, "the bindless heap", error));
    if (kind == TUFF_HEAP_SAMPLER) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "a value cannot be a sampler of the heap; use tuff_get_sampler_index()");
    }
    if ((uint32_t)kind > TUFF_HEAP_SAMPLED_ARRAY) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%u is not a tuff_heap_kind", (uint32_t)kind);
    }
    return TUFF_OK;
}

static id_kind id_kind_for(tuff_heap_kind kind) {
    return kind == TUFF_HEAP_BUFFER ? ID_BUFFER : ID_IMAGE;
}

static member_key key_of(tuff_value handle, tuff_heap_kind kind) {
    return (member_key){
        .id = handle.id, .part = {handle.part[0], kind == TUFF_HEAP_BUFFER ? handle.part[1] : 0}, .kind = kind};
}

static tuff_result name_value(tuff_result result, const value *member, tuff_error *error) {
    if (result != TUFF_OK) {
        error_prefix(error, "%s \"%s\" cannot go in the bindless heap: ", value_noun(member), member->name);
    }
    return result;
}

/* Descriptors name one layout for good, so an image rests ready for every kind that it may yet be given. */
static tuff_result choose_resting(const resource *member, tuff_heap_kind kind, tuff_access *resting,
                                  tuff_error *error) {
    tuff_access needed = heap_access(1u << heap_binding(kind)), possible = needed;
    if (kind != TUFF_HEAP_BUFFER) {
        possible |= (member->usage & VK_IMAGE_USAGE_SAMPLED_BIT ? TUFF_ACCESS_SHADER_SAMPLED : 0) |
                    (member->usage & VK_IMAGE_USAGE_STORAGE_BIT ? TUFF_ACCESS_SHADER_READ : 0);
    }
    VkImageLayout fixed = access_layout(member->resting);
    *resting = member->resting | possible;
    if (kind == TUFF_HEAP_BUFFER || !member->resting || access_layout(*resting) == fixed) {
        return TUFF_OK;
    }
    *resting = member->resting | needed;
    if (access_layout(*resting) != fixed && !(access_image_usage(needed) & ~member->usage)) {
        return FAIL(error, TUFF_ERROR_STATE, "its resting access has a layout that this use cannot have; drop that");
    }
    return TUFF_OK;
}

/* The caller has the run lock. */
static tuff_result add_member(tuff_device *device, resource *member, const member_key *key, uint32_t *index,
                              tuff_error *error) {
    tuff_heap_kind kind = (tuff_heap_kind)key->kind;
    tuff_access resting;
    object *slot = NULL;
    TRY(choose_resting(member, kind, &resting, error));
    TRY(heap_reserve(device, kind, &slot, index, error));
    tuff_result written = heap_write(device, kind, *index, &member->value, key->part, access_layout(resting), error);
    if (written != TUFF_OK) {
        object_release(device, slot);
        return written;
    }
    TRY(members_add(device, &member->object, key, slot, index, error));
    member->resting = resting;
    member->value.heap_kinds |= (uint8_t)(1u << heap_binding(kind));
    return TUFF_OK;
}

static tuff_result get_index(tuff_device *device, tuff_value handle, tuff_heap_kind kind, uint32_t *index,
                             tuff_error *error) {
    resource *member;
    TRY(check_kind(device, kind, error));
    TRY(resource_acquire(device, handle, id_kind_for(kind), &member, error));
    member_key key = key_of(handle, kind);
    *index = members_find(device, &key);
    tuff_result result = *index == NO_INDEX ? device_lock_runs(device, error) : TUFF_OK;
    if (result == TUFF_OK && *index == NO_INDEX) {
        result = name_value(add_member(device, member, &key, index, error), &member->value, error);
        device_unlock_runs(device);
    }
    object_release(device, &member->object);
    return result;
}

static uint32_t index_or_report(tuff_device *device, tuff_result result, uint32_t index, tuff_error *error) {
    if (result != TUFF_OK) {
        device_report(device, error);
    }
    return result == TUFF_OK ? index : TUFF_NO_INDEX;
}

uint32_t tuff_get_heap_index(tuff_device *device, tuff_value value, tuff_heap_kind kind) {
    uint32_t index = TUFF_NO_INDEX;
    tuff_error error;
    tuff_result result = device ? get_index(device, value, kind, &index, &error) : TUFF_OK;
    return index_or_report(device, result, index, &error);
}

static tuff_result get_sampler_index(tuff_device *device, tuff_sampler handle, uint32_t *index, tuff_error *error) {
    TRY(device_require(device, TUFF_FEATURE_BINDLESS, "the bindless heap", error));
    sampler *member = object_acquire(device, handle.id, ID_SAMPLER);
    if (!member) {
        return fail_handle(error, handle.id, ID_SAMPLER);
    }
    member_key key = {.id = handle.id, .kind = TUFF_HEAP_SAMPLER};
    object *slot = NULL;
    *index = members_find(device, &key);
    tuff_result result = *index == NO_INDEX ? heap_reserve(device, TUFF_HEAP_SAMPLER, &slot, index, error) : TUFF_OK;
    if (slot) {
        heap_write_sampler(device, *index, member);
        result = members_add(device, &member->object, &key, slot, index, error);
    }
    object_release(device, &member->object);
    return result;
}

uint32_t tuff_get_sampler_index(tuff_device *device, tuff_sampler sampler) {
    uint32_t index = TUFF_NO_INDEX;
    tuff_error error;
    tuff_result result = device ? get_sampler_index(device, sampler, &index, &error) : TUFF_OK;
    return index_or_report(device, result, index, &error);
}

uint32_t tuff_get_heap_capacity(const tuff_device *device, tuff_heap_kind kind) {
    return device && (uint32_t)kind <= TUFF_HEAP_SAMPLED_ARRAY ? heap_capacity(device, kind) : 0;
}

static bool has_key(const void *item, const void *key) {
    return memcmp(&((const declared_entry *)item)->key, key, sizeof(member_key)) == 0;
}

/* A value that has run must keep the layout that its descriptors name, and must be brought to rest if it is new. */
static tuff_result join_heap(tuff_graph *graph, value *member, tuff_heap_kind kind) {
    uint32_t kinds = member->heap_kinds | 1u << heap_binding(kind);
    if (member->backing && member->heap_kinds && kinds != member->heap_kinds) {
        return FAIL(&graph->error, TUFF_ERROR_STATE,
                    "it has run as another kind of entry; ask for all of its indices before it is first submitted");
    }
    if (member->backing && !member->heap_kinds) {
        use rest = {.operand = {.value = member},
                    .access = heap_access(kinds) | ACCESS_ORDER_WRITE,
                    .label = "its heap index",
                    .flags = USE_MAY_BE_UNWRITTEN | USE_NO_CONTENT};
        graph_add_sync_node(graph, "join the heap", TUFF_QUEUE_ANY, &rest, 0, 0);
    }
    member->heap_kinds = (uint8_t)kinds;
    graph->heap.has_images |= member->kind == VALUE_IMAGE;
    return TUFF_OK;
}

static tuff_result declare_index(tuff_graph *graph, value *member, const member_key *key, uint32_t *index) {
    const tuff_allocator *allocator = &graph->device->allocator;
    declared_heap *heap = &graph->heap;
    uint64_t hash = hash_bytes(0, key, sizeof *key);
    declared_entry *entry = map_find(&heap->by_key, hash, has_key, key);
    if (!entry) {
        TRY(join_heap(graph, member, (tuff_heap_kind)key->kind));
        if (member->kind == VALUE_IMAGE) {
            graph_note_image_use(member, heap_access(member->heap_kinds), part_unpack(key->part[0]).format);
        }
        entry = ARENA_NEW(&graph->script->arena, declared_entry, 1);
        if (!entry || !ARRAY_RESERVE(allocator, &heap->entries, heap->entries.count + 1)) {
            return FAIL_MEMORY(&graph->error);
        }
        *entry = (declared_entry){.key = *key, .value = member};
        TRY(heap_reserve(graph->device, (tuff_heap_kind)key->kind, &entry->slot, &entry->index, &graph->error));
        heap->entries.items[heap->entries.count++] = entry;
        if (!map_insert(&heap->by_key, allocator, hash, entry)) {
            return FAIL_MEMORY(&graph->error);
        }
    }
    *index = entry->index;
    return TUFF_OK;
}

uint32_t tuff_declare_heap_index(tuff_graph *graph, tuff_value value, tuff_heap_kind kind) {
    operand found;
    if (!graph_enter_whole(graph, __func__) || !graph_check(graph, check_kind(graph->device, kind, &graph->error)) ||
        !graph_get_operand(graph, value, id_kind_for(kind), __func__, &found)) {
        return TUFF_NO_INDEX;
    }
    uint32_t index = TUFF_NO_INDEX;
    member_key key = key_of(value, kind);
    tuff_result result = found.value->declared
                             ? name_value(declare_index(graph, found.value, &key, &index), found.value, &graph->error)
                             : get_index(graph->device, value, kind, &index, &graph->error);
    return graph_check(graph, result) ? index : TUFF_NO_INDEX;
}

tuff_result graph_write_heap(tuff_graph *graph) {
    declared_heap *heap = &graph->heap;
    for (uint32_t i = heap->written; i < heap->entries.count; i++) {
        declared_entry *entry = heap->entries.items[i];
        if (entry->value->backing) {
            tuff_result result =
                heap_write(graph->device, (tuff_heap_kind)entry->key.kind, entry->index, entry->value, entry->key.part,
                           access_layout(heap_access(entry->value->heap_kinds)), &graph->error);
            TRY(name_value(result, entry->value, &graph->error));
            heap->entries.items[i] = heap->entries.items[heap->written];
            heap->entries.items[heap->written++] = entry;
        }
    }
    return TUFF_OK;
}

value *graph_heap_value(const tuff_graph *graph, uint32_t entry) {
    return graph->heap.entries.items[entry]->value;
}

void graph_leave_heap(tuff_graph *graph) {
    declared_heap *heap = &graph->heap;
    for (uint32_t i = 0; i < heap->entries.count; i++) {
        object_release(graph->device, heap->entries.items[i]->slot);
    }
    map_clear(&heap->by_key);
    heap->entries.count = heap->written = 0;
    heap->has_images = false;
}
