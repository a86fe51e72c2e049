/* The beginning and end of passes and nodes. */
#include "record/recorder.h"

#include "record/bindings.h"
#include "record/lint.h"
#include "record/nodes.h"

enum {
    RECORDERS_TRIED = 8,
    SUSPICIOUS_PASSES = 1000000
};

void recorder_destroy(recorder *recorder) {
    tuff_device *device = recorder->script->device;
    for (uint32_t set = 0; set < TUFF_MAX_SETS; set++) {
        for (uint32_t i = 0; i < recorder->sets[set].count; i++) {
            ARRAY_RELEASE(&device->allocator, &recorder->sets[set].items[i].rest);
        }
        ARRAY_RELEASE(&device->allocator, &recorder->sets[set]);
    }
    ARRAY_RELEASE(&device->allocator, &recorder->uses);
    ARRAY_RELEASE(&device->allocator, &recorder->late_pushes);
    ARRAY_RELEASE(&device->allocator, &recorder->declared_uses);
    ARRAY_RELEASE(&device->allocator, &recorder->begun_queries);
    lint_destroy(recorder->lint, &device->allocator);
    ARRAY_RELEASE(&device->allocator, &recorder->holds);
    memory_release(&device->allocator, recorder->known_members);
    arena_release(&recorder->commands);
    arena_release(&recorder->data);
    chunks_release(device, &recorder->bytes);
    memory_release(&device->allocator, recorder);
}

static void close_pass(recorder *recorder) {
    tuff_pass *pass = recorder->pass;
    pass->recorder = NULL;
    atomic_set(&recorder->busy, 0);
    atomic_set(&pass->ended, 1);
}

void recorder_clear(recorder *recorder, chunk_stream *in_flight) {
    if (atomic_get(&recorder->busy)) {
        close_pass(recorder);
    }
    memset((void *)recorder->known_samplers, 0, sizeof recorder->known_samplers);
    memset(recorder->known_programs, 0, sizeof recorder->known_programs);
    arena_reset(&recorder->commands);
    arena_reset(&recorder->data);
    chunks_move(recorder->script->device, &recorder->bytes, in_flight);
}

static NOINLINE recorder *find_recorder(script *script) {
    const tuff_allocator *allocator = &script->device->allocator;
    for (uint32_t i = 0; i < MIN(script->recorders.count, RECORDERS_TRIED); i++) {
        script->next_recorder = (script->next_recorder + 1) % script->recorders.count;
        if (!atomic_get(&script->recorders.items[script->next_recorder]->busy)) {
            return script->latest_recorder = script->recorders.items[script->next_recorder];
        }
    }
    recorder *made = ARRAY_RESERVE(allocator, &script->recorders, script->recorders.count + 1)
                         ? memory_allocate_zeroed(allocator, sizeof *made)
                         : NULL;
    if (made) {
        const VkPhysicalDeviceLimits *limits = device_limits(script->device);
        made->script = script;
        made->images = made->buffers = directory_empty();
        made->bytes_alignment =
            MAX(MAX(limits->minUniformBufferOffsetAlignment, limits->minStorageBufferOffsetAlignment), 16);
        made->lint = script->lints ? lint_create(allocator) : NULL;
        made->commands.allocator = made->data.allocator = allocator;
        script->next_recorder = script->recorders.count;
        script->latest_recorder = script->recorders.items[script->recorders.count++] = made;
    }
    return made;
}

static NOINLINE bool pin_queue(recorder *recorder, tuff_queue queue) {
    uint32_t index;
    if (device_find_queue(recorder->script->device, queue, &index, &recorder->error) != TUFF_OK) {
        return recorder_fail_with(recorder, "its queue");
    }
    recorder->pass->queue = (uint8_t)index;
    recorder->pass->pinned = true;
    return true;
}

static NOINLINE void warn_of_many_passes(const script *script, const char *name) {
    if (device_first_remark(script->device, remark_key(0, "a million passes"))) {
        device_log(script->device, TUFF_LOG_WARNING,
                   "a graph holds a million passes, and the latest is \"%s\"; look for a loop that does not end, or "
                   "for a missing tuff_run()",
                   name);
    }
}

tuff_pass *pass_begin(script *script, const tuff_pass_desc *desc) {
    recorder *recorder = script->latest_recorder;
    if (UNLIKELY(!recorder || atomic_get(&recorder->busy))) {
        recorder = find_recorder(script);
    }
    tuff_pass *pass = pool_next(&script->passes, &script->device->allocator, sizeof *pass);
    const char *name = desc->name ? arena_duplicate_string(&script->arena, desc->name) : "unnamed";
    if (UNLIKELY(!recorder || !pass || !name)) {
        bool full = pool_count(&script->passes) == POOL_LIMIT;
        script_fail(script, full ? TUFF_ERROR_LIMIT : TUFF_ERROR_HOST_MEMORY, "%s",
                    full ? "a graph holds at most 16,777,216 passes" : "out of host memory");
        return NULL;
    }
    *pass = (tuff_pass){.recorder = recorder,
                        .script = script,
                        .name = name,
                        .queue = (uint8_t)desc->queue,
                        .side_effects = desc->side_effects};
    pool_set_count(&script->passes, pool_count(&script->passes) + 1);
    if (UNLIKELY(pool_count(&script->passes) == SUSPICIOUS_PASSES)) {
        warn_of_many_passes(script, name);
    }

    atomic_set(&recorder->busy, 1);
    recorder->pass = pass;
    recorder->serial++;
    recorder->program = recorder->heap_reader = NULL;
    recorder->declared_slots = recorder->program_changes = 0;
    recorder->rendering = recorder->has_last_bytes = false;
    recorder->live = NULL;
    recorder->latest_push = NULL;
    recorder->direct_push = 0;
    recorder->tail = &pass->nodes;
    if (recorder->push_end) {
        memset(recorder->push, 0, recorder->push_end);
    }
    recorder->push_end = recorder->fresh_push_end = recorder->applied_uses = recorder->query_count =
        recorder->scope_count = 0;
    recorder->late_pushes.count = recorder->declared_uses.count = recorder->begun_queries.count = 0;
    if (UNLIKELY(desc->queue > TUFF_QUEUE_TRANSFER) && !pin_queue(recorder, desc->queue)) {
        close_pass(recorder);
        return NULL;
    }
    return pass;
}

static NOINLINE void fail_open_scope(recorder *recorder) {
    if (recorder->query_count) {
        recorder_fail(recorder, TUFF_ERROR_STATE, "query \"%s\" is still open at its end; call tuff_end_query() first",
                      recorder->queries[0].query->value.name);
    } else {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      "the condition on buffer \"%s\" is still open at its end; call tuff_end_condition() first",
                      recorder->condition.word.value->name);
    }
}

void pass_end(recorder *recorder) {
    if (UNLIKELY(recorder->scope_count)) {
        fail_open_scope(recorder);
    }
    if (UNLIKELY(recorder->applied_uses < recorder->declared_uses.count)) {
        const value *unused = recorder->declared_uses.items[recorder->applied_uses].operand.value;
        recorder_fail(
            recorder, TUFF_ERROR_STATE,
            "no draw or dispatch follows the tuff_use() of %s \"%s\"; declare a use before the command that makes it",
            value_noun(unused), unused->name);
    }
    if (UNLIKELY(recorder->heap_reader || checks_slots(recorder->script->device))) {
        recorder_check_dropped(recorder);
    }
    if (recorder->rendering && !recorder->live) {
        recorder_end_subpass(recorder, true);
    }
    close_pass(recorder);
}

void tuff_end_pass(tuff_pass *pass) {
    recorder *recorder = pass_enter(pass);
    if (recorder && UNLIKELY(recorder->live)) {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      "a callback pass ends when its callback returns; do not call tuff_end_pass()");
    } else if (recorder) {
        pass_end(recorder);
    }
}

tuff_graph *tuff_get_pass_graph(const tuff_pass *pass) {
    return pass ? pass->script->graph : NULL;
}

void pass_fail_ended(const tuff_pass *pass) {
    // Once its graph has ended, a pass has no name left.
    bool named = false;
    for (uint32_t i = pool_count(&pass->script->passes); i-- > 0 && !named && !script_failed(pass->script);) {
        named = pool_at(&pass->script->passes, i, sizeof *pass) == pass;
    }
    script_fail(pass->script, TUFF_ERROR_STATE, "pass \"%s\" is used after its end; begin a new one",
                named ? pass->name : "of an earlier graph");
}

recorder *pass_enter_as(tuff_pass *pass, bool rendering, const char *function) {
    recorder *recorder = pass_enter(pass);
    if (recorder && recorder->rendering != rendering) {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      rendering ? "%s() is called outside a render pass; begin one with tuff_begin_render_pass()"
                                : "%s() is called inside a render pass; use a pass from tuff_begin_pass()",
                      function);
        return NULL;
    }
    return recorder;
}

bool recorder_fail(recorder *recorder, tuff_result code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_format_list(&recorder->error, code, format, arguments);
    va_end(arguments);
    return recorder_fail_with(recorder, NULL);
}

bool recorder_fail_with(recorder *recorder, const char *what) {
    error_prefix(&recorder->error, "pass \"%s\": %s%s", recorder->pass->name, what ? what : "", what ? ": " : "");
    script_keep_error(recorder->script, &recorder->error);
    return false;
}

void recorder_warn(recorder *recorder, warning_kind kind, const char *format, ...) {
    if (!is_first_warning(&recorder->warnings, kind)) {
        return;
    }
    tuff_error warning;
    va_list arguments;
    va_start(arguments, format);
    error_format_list(&warning, TUFF_ERROR_ARGUMENT, format, arguments);
    va_end(arguments);
    device_log(recorder->script->device, TUFF_LOG_WARNING, "pass \"%s\": %s", recorder->pass->name, warning.message);
}

bool recorder_fail_memory(recorder *recorder) {
    return recorder_fail(recorder, TUFF_ERROR_HOST_MEMORY, "out of host memory");
}

/* Mends what may have made recorder_find_value() miss, so that the next one need not. */
static bool prepare_fast_look_up(recorder *recorder, id_kind kind) {
    tuff_device *device = recorder->script->device;
    if (kind != ID_IMAGE && kind != ID_BUFFER) {
        return true;
    }
    directory_update(kind == ID_IMAGE ? &recorder->images : &recorder->buffers, device, kind);
    return ARRAY_RESERVE(&device->allocator, &recorder->holds, (uint64_t)recorder->holds.count + 1);
}

tuff_result recorder_find_operand(recorder *recorder, tuff_value handle, id_kind kind, operand *operand) {
    if (!prepare_fast_look_up(recorder, id_kind_of(handle.id))) {
        return FAIL_MEMORY(&recorder->error);
    }
    tuff_result result = script_get_operand(recorder->script, handle, kind, operand, &recorder->error);
    id_kind actual = id_kind_of(handle.id);
    if (result == TUFF_OK || !recorder->live || (kind != ID_NONE && kind != actual)) {
        return result;
    }
    // A callback runs late, when a value that it declared may have been destroyed.
    *operand = (struct operand){.value = recorder->live->find(recorder->live, handle.id),
                                .part = {handle.part[0], actual == ID_BUFFER ? handle.part[1] : 0}};
    return operand->value ? TUFF_OK : result;
}

bool recorder_get_operand(recorder *recorder, tuff_value handle, id_kind kind, const char *what, operand *operand) {
    bool is_whole = !handle.part[0] && (kind == ID_IMAGE || kind == ID_BUFFER);
    value *whole = is_whole ? recorder_find_value(recorder, handle.id, kind) : NULL;
    if (LIKELY(whole)) {
        *operand = (struct operand){.value = whole, .part = {0, kind == ID_BUFFER ? handle.part[1] : 0}};
        return true;
    }
    if (recorder_find_operand(recorder, handle, kind, operand) != TUFF_OK) {
        recorder_fail_with(recorder, what);
        return false;
    }
    return true;
}

unsigned char *recorder_take_bytes(recorder *recorder, uint64_t size, uint64_t alignment, operand *bytes) {
    chunk_range range;
    if (chunks_take(recorder->script->device, &recorder->bytes, TUFF_MEMORY_UPLOAD, size, alignment, &range,
                    &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, "bound bytes");
        return NULL;
    }
    *bytes = (operand){.value = &range.chunk->value, .part = {range.offset, size}};
    return range.chunk->mapped + range.offset;
}

bool recorder_copy_bytes(recorder *recorder, const void *data, size_t size, uint64_t alignment, operand *bytes) {
    if (UNLIKELY(!size)) {
        data = "";
        size = 1;
    }
    if (UNLIKELY(!data)) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the bytes to bind are null");
        return false;
    }
    unsigned char *copy = recorder_take_bytes(recorder, size, alignment, bytes);
    if (LIKELY(copy)) {
        memcpy(copy, data, size);
    }
    return copy != NULL;
}

bool recorder_grow_stream(recorder *recorder, size_t size) {
    jump_command *jump = (jump_command *)(void *)recorder->commands.cursor;
    if (!arena_refill(&recorder->commands, size + sizeof *jump)) {
        return recorder_fail_memory(recorder);
    }
    const command *next = (const command *)(void *)recorder->commands.cursor;
    if (recorder->node.commands == (const command *)jump) {
        recorder->node.commands = next;
    } else {
        *jump = (jump_command){.head = {.op = COMMAND_JUMP}, .to = next};
    }
    return true;
}

bool recorder_end_node(recorder *recorder) {
    node *ended = &recorder->node;
    if (ended->commands == (const command *)(void *)recorder->commands.cursor) {
        ended->commands = NULL;
    } else if (!recorder_emit(recorder, COMMAND_END, 0, sizeof(command))) {
        return false;
    }
    ended->use_count = recorder->uses.count;
    if (UNLIKELY(recorder->live)) {
        ended->uses = recorder->uses.items;
        return script_failed(recorder->script) ||
               recorder->live->take(recorder->live, ended, &recorder->error) == TUFF_OK ||
               recorder_fail_with(recorder, NULL);
    }
    node *kept = arena_allocate(&recorder->data, sizeof *kept + ended->use_count * sizeof(use));
    if (UNLIKELY(!kept)) {
        return recorder_fail_memory(recorder);
    }
    *kept = *ended;
    kept->uses = (const use *)(void *)(kept + 1);
    if (ended->pass->side_effects) {
        kept->traits |= TRAIT_HAS_SIDE_EFFECTS;
    }
    if (ended->use_count) {
        memcpy(kept + 1, recorder->uses.items, ended->use_count * sizeof(use));
    }
    *recorder->tail = kept;
    recorder->tail = &kept->next;
    return true;
}
