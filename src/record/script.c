#include "record/script.h"

#include "device/bindless/heap.h"
#include "device/bindless/members.h"
#include "record/early_checks.h"
#include "record/generations.h"
#include "record/lines.h"
#include "record/recorder.h"

script *script_create(tuff_device *device, tuff_graph *graph) {
    script *made = memory_allocate_zeroed(&device->allocator, sizeof *made);
    if (made) {
        made->device = device;
        made->graph = graph;
        made->stamp = made->hold_stamp = device_new_stamp(device);
        made->arena.allocator = &device->allocator;
        atomic_set(&made->references, 1);
        mutex_init(&made->lock);
    }
    return made;
}

void script_note_queues(script *script, uint32_t queues) {
    for (uint64_t old; queues & ~(old = atomic_get(&script->queues));) {
        atomic_replace(&script->queues, old, old | queues);
    }
}

/* Which of several threads is the first to hold an object is a matter of chance. So that steady frames allocate nothing
 * all the same, each recorder gets room for all, up to a point. */
static void even_out_holds(const script *script) {
    enum {
        MOST_SPARE_HOLDS = 4096
    };
    uint64_t total = 0;
    for (uint32_t i = 0; i < script->recorders.count; i++) {
        total += script->recorders.items[i]->holds.count;
    }
    for (uint32_t i = 0; i < script->recorders.count; i++) {
        (void)ARRAY_RESERVE(&script->device->allocator, &script->recorders.items[i]->holds,
                            MIN(total, MOST_SPARE_HOLDS));
    }
}

static void release_held(script *script) {
    uint32_t queues = (uint32_t)atomic_get(&script->queues);
    holds_drop(&script->holds, script->device, queues);
    for (uint32_t i = 0; i < script->recorders.count; i++) {
        holds_drop(&script->recorders.items[i]->holds, script->device, queues);
    }
}

static void destroy(script *script) {
    const tuff_allocator *allocator = &script->device->allocator;
    release_held(script);
    for (uint32_t i = 0; i < script->recorders.count; i++) {
        recorder_destroy(script->recorders.items[i]);
    }
    ARRAY_RELEASE(allocator, &script->recorders);
    ARRAY_RELEASE(allocator, &script->nodes);
    ARRAY_RELEASE(allocator, &script->replayed);
    ARRAY_RELEASE(allocator, &script->holds);
    map_release(&script->lines, allocator);
    generations_release(script);
    pool_release(&script->values, allocator);
    pool_release(&script->passes, allocator);
    arena_release(&script->arena);
    mutex_destroy(&script->lock);
    memory_release(allocator, script);
}

void script_release(script *script) {
    struct script *doomed = NULL;
    if (script && atomic_add(&script->references, -1) == 0) {
        doomed = script;
        doomed->next_doomed = NULL;
    }
    while (doomed) {
        script = doomed;
        doomed = script->next_doomed;
        for (uint32_t i = 0; i < script->replayed.count; i++) {
            struct script *inner = script->replayed.items[i];
            script_note_queues(inner, (uint32_t)atomic_get(&script->queues));
            if (atomic_add(&inner->references, -1) == 0) {
                inner->next_doomed = doomed;
                doomed = inner;
            }
        }
        destroy(script);
    }
}

void script_drop_nodes(script *script, chunk_stream *in_flight) {
    uint32_t queues = (uint32_t)atomic_get(&script->queues);
    for (uint32_t i = 0; i < script->recorders.count; i++) {
        chunks_track(&script->recorders.items[i]->bytes, queues);
        recorder_clear(script->recorders.items[i], in_flight);
    }
    for (uint32_t i = 0; i < script->replayed.count; i++) {
        script_note_queues(script->replayed.items[i], queues);
        script_release(script->replayed.items[i]);
    }
    script->replayed.count = script->nodes.count = script->next_recorder = 0;
    script->latest_recorder = script->recorders.count ? script->recorders.items[0] : NULL;
    even_out_holds(script);
    release_held(script);
    atomic_set(&script->queues, 0);
    script->hold_stamp = device_new_stamp(script->device);
}

void script_clear(script *script, chunk_stream *in_flight) {
    script_drop_nodes(script, in_flight);
    script->stamp = script->hold_stamp;
    generations_release(script);
    pool_set_count(&script->values, 0);
    pool_set_count(&script->passes, 0);
    atomic_set(&script->number_count, 0);
    atomic_set(&script->failed, 0);
    atomic_set(&script->sealed, 0);
    arena_reset(&script->arena);
    if (UNLIKELY(script->lines.count)) {
        map_clear(&script->lines);
    }
}

tuff_result script_flush_bytes(script *script, tuff_error *error) {
    for (uint32_t i = 0; i < script->recorders.count; i++) {
        TRY(chunks_flush(script->device, &script->recorders.items[i]->bytes, error));
    }
    return TUFF_OK;
}

static tuff_result keep_error(script *script, const tuff_error *error, bool report) {
    mutex_lock(&script->lock);
    if (!script_failed(script)) {
        script->error = *error;
        if (report) {
            error_add_origins(&script->error, script);
            device_report(script->device, &script->error);
        }
        atomic_set(&script->failed, 1);
    }
    tuff_result code = script->error.code;
    mutex_unlock(&script->lock);
    return code;
}

tuff_result script_keep_error(script *script, tuff_error *error) {
    return keep_error(script, error, true);
}

tuff_result script_adopt_error(script *script, const tuff_error *error) {
    return keep_error(script, error, false);
}

tuff_result script_fail(script *script, tuff_result code, const char *format, ...) {
    tuff_error error;
    va_list arguments;
    va_start(arguments, format);
    error_format_list(&error, code, format, arguments);
    va_end(arguments);
    return script_keep_error(script, &error);
}

tuff_result script_get_error(script *script, tuff_error *error) {
    if (!script_failed(script)) {
        if (error) {
            memset(error, 0, sizeof *error);
        }
        return TUFF_OK;
    }
    if (error) {
        *error = script->error;
    }
    return script->error.code;
}

tuff_result script_hold_object(script *script, object *object, tuff_error *error) {
    if (atomic_get(&object->holder) == script->hold_stamp) {
        return TUFF_OK;
    }
    mutex_lock(&script->lock);
    bool held = holds_add(&script->holds, script->device, object, script->hold_stamp);
    mutex_unlock(&script->lock);
    if (!held) {
        return FAIL_MEMORY(error);
    }
    return TUFF_OK;
}

tuff_result script_hold_heap(script *script, tuff_error *error) {
    VkDescriptorSetLayout layout;
    VkDescriptorSet set;
    if (atomic_get(&script->heap_stamp) == script->hold_stamp || !heap_capacity(script->device, TUFF_HEAP_BUFFER)) {
        return TUFF_OK;
    }
    TRY(heap_get_set(script->device, &layout, &set, error));
    object *hold = members_hold(script->device);
    tuff_result result = hold ? script_hold_object(script, hold, error) : FAIL_MEMORY(error);
    object_release(script->device, hold);
    atomic_set(&script->heap_stamp, result == TUFF_OK ? script->hold_stamp : 0);
    return result;
}

void *script_take_hold(script *script, uint64_t id, id_kind kind, tuff_error *error) {
    object *found = object_acquire(script->device, id, kind);
    if (!found) {
        fail_handle(error, id, kind);
        return NULL;
    }
    tuff_result result = script_hold_object(script, found, error);
    object_release(script->device, found);
    return result == TUFF_OK ? found : NULL;
}

static tuff_result find_operand(script *script, tuff_value handle, id_kind kind, operand *operand, tuff_error *error) {
    id_kind actual = id_kind_of(handle.id);
    bool declared = actual == ID_DECLARED_IMAGE || actual == ID_DECLARED_BUFFER;
    actual = !declared ? actual : actual == ID_DECLARED_IMAGE ? ID_IMAGE : ID_BUFFER;
    if (!handle.id && kind == ID_NONE) {
        return FAIL(error, TUFF_ERROR_HANDLE, "the value is null; if it came from a call that failed, see that error");
    }
    if (declared && kind != ID_NONE && actual != kind) {
        // fail_handle() would ask for a created value, where a declared one of the right kind will do.
        return fail_handle(error, id_make(1, actual, 0), kind);
    }
    if (actual < ID_IMAGE || actual > ID_ACCEL || (kind != ID_NONE && actual != kind)) {
        return fail_handle(error, handle.id, kind == ID_NONE ? ID_IMAGE : kind);
    }
    *operand = (struct operand){.part = {handle.part[0], actual == ID_BUFFER ? handle.part[1] : 0}};
    if (declared) {
        operand->value = script_find_value(script, handle.id, actual);
        if (!operand->value) {
            TRY(generations_find(script, handle.id, &operand->value, error));
        }
        if (!operand->value) {
            return FAIL(error, TUFF_ERROR_HANDLE,
                        "the %s handle is stale, or from another graph: a declared value lasts only until "
                        "its own graph ends",
                        actual == ID_IMAGE ? "image" : "buffer");
        }
        return TUFF_OK;
    }
    resource *found = script_hold(script, handle.id, actual, error);
    operand->value = found ? &found->value : NULL;
    return found ? TUFF_OK : error->code < TUFF_OK ? error->code : TUFF_ERROR_HANDLE;
}

tuff_result script_get_operand(script *script, tuff_value handle, id_kind kind, operand *operand, tuff_error *error) {
    TRY(find_operand(script, handle, kind, operand, error));
    if (operand->part[0]) {
        return check_part_early(operand, error);
    }
    return TUFF_OK;
}

tuff_result script_get_number(const script *script, tuff_number number, uint32_t *variable, tuff_error *error) {
    *variable = id_index(number.id);
    bool is_own = number.id == id_make(script->stamp, ID_NUMBER, *variable) ||
                  (id_kind_of(number.id) == ID_NUMBER && generations_have_stamp(script, number.id));
    if (!is_own || !*variable || *variable >= atomic_get(&script->number_count)) {
        return FAIL(error, TUFF_ERROR_HANDLE, "the number is %s", number.id ? "stale, or from another graph" : "null");
    }
    return TUFF_OK;
}
