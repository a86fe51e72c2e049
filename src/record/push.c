/* Push constants, and the numbers and addresses that are filled in when the pass runs. */
#include "record/bindings.h"
#include "record/lint.h"
#include "record/recorder.h"

static ALWAYS_INLINE void copy_words(uint32_t *to, const void *from, size_t size) {
    // Push constants are a few words, which a call to memcpy() would cost more than. The caller has mostly just stored
    // them one by one, so a wider load would stall. The four places cover any multiple of 4 up to 16.
    if (size <= 16) {
        size_t second = size > 8 ? 4 : 0;
        memcpy(to, from, 4);
        memcpy((char *)to + second, (const char *)from + second, 4);
        memcpy((char *)to + size - 4 - second, (const char *)from + size - 4 - second, 4);
        memcpy((char *)to + size - 4, (const char *)from + size - 4, 4);
        return;
    }
    memcpy((char *)to + size - 16, (const char *)from + size - 16, 16);
    for (size_t i = 0; i + 16 < size; i += 16) {
        memcpy((char *)to + i, (const char *)from + i, 16);
    }
}

static NOINLINE void drop_late_pushes(recorder *recorder, uint64_t begin, uint64_t end) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < recorder->late_pushes.count; i++) {
        const late_value *late = &recorder->late_pushes.items[i];
        if (late->offset >= end || late->offset + late_size(late) <= begin) {
            recorder->late_pushes.items[kept++] = *late;
        }
    }
    recorder->late_pushes.count = kept;
}

static NOINLINE bool fail_push(recorder *recorder, uint32_t offset, const void *data, size_t size) {
    if (!data) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the push constants are null");
    }
    if ((offset | size) & 3) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE, "%zu push bytes at offset %u: both must be multiples of 4",
                             size, offset);
    }
    return recorder_fail(recorder, TUFF_ERROR_LIMIT,
                         "%zu push bytes at offset %u pass the limit of %u; bind the rest with tuff_bind_bytes()", size,
                         offset,
                         MIN(device_limits(recorder->script->device)->maxPushConstantsSize, TUFF_MAX_PUSH_BYTES));
}

static ALWAYS_INLINE void catch_up(recorder *recorder) {
    if (recorder->latest_push) {
        copy_words(recorder->push, recorder->latest_push->words, recorder->latest_push->head.detail);
        recorder->push_end = MAX(recorder->push_end, recorder->latest_push->head.detail);
        recorder->latest_push = NULL;
    }
}

static ALWAYS_INLINE unsigned char *open_push(recorder *recorder, uint32_t begin, uint32_t end) {
    catch_up(recorder);
    recorder->direct_push = 0;
    recorder->push_end = MAX(recorder->push_end, end);
    recorder->fresh_push_end = MAX(recorder->fresh_push_end, end);
    recorder->dirty |= DIRTY_PUSH;
    if (UNLIKELY(recorder->lint)) {
        lint_note_push(recorder, begin, end);
    }
    if (UNLIKELY(recorder->late_pushes.count)) {
        drop_late_pushes(recorder, begin, end);
    }
    return (unsigned char *)recorder->push;
}

unsigned char *recorder_open_push(recorder *recorder, uint32_t begin, uint32_t end) {
    return open_push(recorder, begin, end);
}

static bool push(recorder *recorder, uint32_t offset, const void *data, size_t size) {
    uint32_t limit = MIN(device_limits(recorder->script->device)->maxPushConstantsSize, TUFF_MAX_PUSH_BYTES);
    if (UNLIKELY(!data || size - 1 >= limit || offset > limit - size || ((offset | size) & 3))) {
        return !size || fail_push(recorder, offset, data, size);
    }
    open_push(recorder, offset, offset + (uint32_t)size);
    copy_words(recorder->push + offset / 4, data, size);
    return true;
}

void tuff_push(tuff_pass *pass, const void *data, size_t size) {
    recorder *recorder = pass ? pass->recorder : NULL;
    size_t command_size = sizeof(push_command) + ((size + 7) & ~(size_t)7);
    if (UNLIKELY(!recorder || size != recorder->direct_push || !size || !data ||
                 recorder->commands.room < command_size + sizeof(jump_command))) {
        tuff_push_at(pass, 0, data, size);
        return;
    }
    push_command *command = recorder_take_room(recorder, COMMAND_PUSH, (uint32_t)size, command_size);
    recorder->latest_push = command;
    copy_words(command->words, data, size);
}

void tuff_push_at(tuff_pass *pass, uint32_t offset, const void *data, size_t size) {
    recorder *recorder = pass_enter(pass);
    if (recorder) {
        push(recorder, offset, data, size);
    }
}

bool recorder_get_number(recorder *recorder, tuff_number number, late_value *late) {
    *late = (late_value){0};
    return recorder && (script_get_number(recorder->script, number, &late->number, &recorder->error) == TUFF_OK ||
                        recorder_fail_with(recorder, NULL));
}

bool recorder_get_address(recorder *recorder, tuff_buffer buffer, late_value *late) {
    *late = (late_value){0};
    if (recorder && device_require(recorder->script->device, TUFF_FEATURE_DEVICE_ADDRESS, "a buffer's address",
                                   &recorder->error) != TUFF_OK) {
        return recorder_fail_with(recorder, NULL);
    }
    return recorder && recorder_get_operand(recorder, buffer.value, ID_BUFFER, "an address", &late->buffer);
}

static void push_late(recorder *recorder, uint32_t offset, late_value late) {
    late.offset = offset;
    if (!push(recorder, offset, (uint32_t[2]){0}, late_size(&late))) {
        return;
    }
    late_value *added = ARRAY_PUSH(&recorder->script->device->allocator, &recorder->late_pushes);
    if (added) {
        *added = late;
    } else {
        recorder_fail_memory(recorder);
    }
}

void tuff_push_number(tuff_pass *pass, uint32_t offset, tuff_number number) {
    recorder *recorder = pass_enter(pass);
    late_value late;
    if (recorder_get_number(recorder, number, &late)) {
        push_late(recorder, offset, late);
    }
}

void tuff_push_address(tuff_pass *pass, uint32_t offset, tuff_buffer buffer) {
    if (buffer.value.id == EMPTY_BUFFER) {
        tuff_push_at(pass, offset, &(VkDeviceAddress){0}, sizeof(VkDeviceAddress));
        return;
    }
    recorder *recorder = pass_enter(pass);
    late_value late;
    if (recorder_get_address(recorder, buffer, &late)) {
        push_late(recorder, offset, late);
    }
}

bool recorder_add_patch(recorder *recorder, bound *entry, uint64_t offset, late_value late) {
    patch *added = ARENA_NEW(&recorder->data, patch, 1);
    if (!added) {
        return recorder_fail_memory(recorder);
    }
    late.chunk = entry->descriptor.operand.value->backing;
    late.offset = entry->descriptor.operand.part[0] + offset;
    *added = (patch){.next = entry->patches, .late = late};
    entry->patches = added;
    return true;
}

/* Returns the bytes that were bound last, if `size` of them at `offset` can be patched. */
static bound *open_patch(recorder *recorder, uint32_t offset, uint32_t size) {
    tuff_slot slot = recorder->last_bytes;
    bound *entry = recorder->has_last_bytes ? recorder_bound_at(recorder, slot.set, slot.binding, slot.element) : NULL;
    if (!entry || entry->kind != BOUND_BYTES) {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      "there are no bound bytes to patch that no command has used yet; call tuff_bind_bytes() first");
        return NULL;
    }
    const operand *bytes = &entry->descriptor.operand;
    if ((offset & 3) || (uint64_t)offset + size > bytes->part[1]) {
        recorder_fail(recorder, TUFF_ERROR_RANGE,
                      "a patch of %u bytes at offset %u is misaligned, or outside the %llu bound bytes", size, offset,
                      (unsigned long long)bytes->part[1]);
        return NULL;
    }
    recorder->dirty |= 1u << slot.set;
    return entry;
}

static void patch_bytes(recorder *recorder, uint32_t offset, late_value late) {
    bound *entry = open_patch(recorder, offset, late_size(&late));
    if (entry) {
        recorder_add_patch(recorder, entry, offset, late);
    }
}

void tuff_patch_number(tuff_pass *pass, uint32_t offset, tuff_number number) {
    recorder *recorder = pass_enter(pass);
    late_value late;
    if (recorder_get_number(recorder, number, &late)) {
        patch_bytes(recorder, offset, late);
    }
}

static void patch_null_address(recorder *recorder, uint32_t offset) {
    const bound *entry = open_patch(recorder, offset, sizeof(VkDeviceAddress));
    if (entry) {
        const operand *bytes = &entry->descriptor.operand;
        memset(bytes->value->backing->mapped + bytes->part[0] + offset, 0, sizeof(VkDeviceAddress));
    }
}

void tuff_patch_address(tuff_pass *pass, uint32_t offset, tuff_buffer buffer) {
    recorder *recorder = pass_enter(pass);
    late_value late;
    if (recorder && buffer.value.id == EMPTY_BUFFER) {
        patch_null_address(recorder, offset);
    } else if (recorder_get_address(recorder, buffer, &late)) {
        patch_bytes(recorder, offset, late);
    }
}

bool recorder_emit_late(recorder *recorder, const late_value *late) {
    const value *buffer = late->buffer.value;
    bool declared = !buffer;
    for (uint32_t i = recorder->declared_uses.count; i-- > 0 && !declared;) {
        declared = recorder->declared_uses.items[i].operand.value == buffer;
    }
    // A callback pass has declared its uses already; this one lets its sink check that the buffer is among them.
    if (!declared &&
        !(recorder->live && recorder_add_use(recorder, &late->buffer, ACCESS_ORDER_READ, 0, "an address"))) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "the address of buffer \"%s\" reaches a shader, but the pass does not say how it is used; "
                             "call tuff_use() first",
                             buffer->name);
    }
    if (!buffer) {
        recorder->node.traits |= TRAIT_HAS_NUMBERS;
    }
    late_command *command = recorder_emit(recorder, COMMAND_LATE, 0, sizeof *command);
    if (command) {
        command->late = *late;
    }
    return command != NULL;
}

static NOINLINE bool flush_late_pushes(recorder *recorder) {
    for (uint32_t i = 0; i < recorder->late_pushes.count; i++) {
        const late_value *late = &recorder->late_pushes.items[i];
        if (late->offset + late_size(late) <= recorder->program->push.size && !recorder_emit_late(recorder, late)) {
            return false;
        }
    }
    return true;
}

bool recorder_flush_push(recorder *recorder) {
    uint32_t size = recorder->program->push.size;
    // A C struct may have padding at its end that the shader's block does not.
    if (UNLIKELY(recorder->fresh_push_end > align_up(size, 16))) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE, "%u push bytes are set, but program \"%s\" has %u",
                             recorder->fresh_push_end, recorder->program->name, size);
    }
    if (UNLIKELY(recorder->lint)) {
        lint_command(recorder);
    }
    recorder->fresh_push_end = 0;
    recorder->dirty &= ~(uint32_t)DIRTY_PUSH;
    if (!size) {
        return true;
    }
    catch_up(recorder);
    recorder->direct_push = recorder->rendering && !recorder->late_pushes.count && !recorder->lint ? size : 0;
    push_command *command = recorder_emit(recorder, COMMAND_PUSH, size, sizeof *command + size);
    if (UNLIKELY(!command)) {
        return false;
    }
    copy_words(command->words, recorder->push, size);
    return LIKELY(!recorder->late_pushes.count) || flush_late_pushes(recorder);
}
