/* Turns what is bound into the descriptors and the uses of a draw or a dispatch. */
#include "record/recorder.h"

#include "record/bindings.h"
#include "record/early_checks.h"

#define KIND(name) (1u << BOUND_##name)

static const struct {
    uint32_t accepts;
    const char *noun, *function;
} binding_kinds[BINDING_KIND_COUNT] = {
    [BINDING_UNIFORM_BUFFER] = {KIND(BUFFER) | KIND(BYTES), "a uniform buffer",
                                "tuff_bind_buffer() or tuff_bind_bytes()"},
    [BINDING_STORAGE_BUFFER] = {KIND(BUFFER) | KIND(BYTES), "a storage buffer",
                                "tuff_bind_buffer() or tuff_bind_bytes()"},
    [BINDING_UNIFORM_TEXELS] = {KIND(TEXELS), "a uniform texel buffer", "tuff_bind_texel_buffer()"},
    [BINDING_STORAGE_TEXELS] = {KIND(TEXELS), "a storage texel buffer", "tuff_bind_texel_buffer()"},
    [BINDING_SAMPLER] = {KIND(SAMPLER) | KIND(IMAGE) | KIND(BAD_PART), "a sampler", "tuff_bind_sampler()"},
    [BINDING_COMBINED_IMAGE] = {KIND(IMAGE), "an image with a sampler", "tuff_bind_texture()"},
    [BINDING_SAMPLED_IMAGE] = {KIND(IMAGE), "a sampled image", "tuff_bind_image()"},
    [BINDING_STORAGE_IMAGE] = {KIND(IMAGE), "a storage image", "tuff_bind_image()"},
    [BINDING_INPUT_ATTACHMENT] = {KIND(IMAGE), "an input attachment", "tuff_bind_image()"},
    [BINDING_ACCEL] = {KIND(ACCEL), "an acceleration structure", "tuff_bind_accel()"},
};

NOINLINE bool recorder_fail_mismatch(recorder *recorder, const program_binding *binding, uint32_t element,
                                     const bound *entry) {
    tuff_error *error = &recorder->error;
    error_format(error, TUFF_ERROR_BINDING, "%s", binding->label);
    if (binding->is_table) {
        error_append(error, ", element %u,", element);
    }
    error_append(error, " of program \"%s\" needs %s, ", recorder->program->name, binding_kinds[binding->kind].noun);
    const value *given = entry ? entry->descriptor.operand.value : NULL;
    if (!entry || entry->kind == BOUND_NOTHING) {
        error_append(error, "but is not bound");
    } else if (!given || entry->kind == BOUND_BYTES) {
        error_append(error, "but is bound to %s", given ? "bytes" : "a sampler");
    } else {
        error_append(error, "but is bound to %s%s \"%s\"", entry->kind == BOUND_TEXELS ? "the texels of " : "",
                     value_noun(given), given->name);
    }
    error_append(error, "; use %s", binding_kinds[binding->kind].function);
    return recorder_fail_with(recorder, NULL);
}

/* All but a plain buffer or image that is bound as it should be. */
static NOINLINE bool write_unusual(recorder *recorder, uint32_t set, const program_binding *binding, uint32_t element,
                                   descriptor *written) {
    bound *entry = recorder_bound_at(recorder, set, binding->binding, element);
    if (entry && entry->kind == BOUND_BAD_PART && binding->kind != BINDING_SAMPLER) {
        (void)check_bound_part(&entry->descriptor.operand, &recorder->error);
        return recorder_fail_with(recorder, binding->label);
    }
    if (binding->kind == BINDING_INPUT_ATTACHMENT) {
        return recorder_find_input(recorder, binding, element, entry && entry->kind == BOUND_IMAGE ? entry : NULL,
                                   written) &&
               recorder_note_use(recorder, &written->operand, binding->access, USE_AS_INPUT, binding->label,
                                 binding->input_index, false);
    }
    if (!entry || !(binding_kinds[binding->kind].accepts >> entry->kind & 1) ||
        (binding->kind == BINDING_SAMPLER && !entry->descriptor.sampler)) {
        return recorder_fail_mismatch(recorder, binding, element, entry);
    }
    uint64_t size = entry->descriptor.operand.part[1];
    if (UNLIKELY(size < binding->block_size) && entry->kind == BOUND_BYTES && size >= binding->least_bytes &&
        !recorder_pad_bytes(recorder, entry, binding->block_size)) {
        return false;
    }
    *written = entry->descriptor;
    if (binding->kind == BINDING_SAMPLER) {
        written->operand = (operand){0};
        return true;
    }
    if (entry->kind == BOUND_BYTES && recorder->last_bytes.set == set &&
        recorder->last_bytes.binding == binding->binding && recorder->last_bytes.element == element) {
        recorder->has_last_bytes = false;
    }
    // The stream has room for the whole set command already, so these come after it, and still before the draw.
    for (const patch *item = entry->patches; item; item = item->next) {
        if (!recorder_emit_late(recorder, &item->late)) {
            return false;
        }
    }
    // Nothing on the GPU can change bytes that are bound as uniforms, so they need no synchronization.
    return (entry->kind == BOUND_BYTES && binding->kind == BINDING_UNIFORM_BUFFER) ||
           recorder_note_use(recorder, &written->operand, binding->access,
                             binding->use_flags | (entry->kind == BOUND_TEXELS ? USE_AS_TEXELS : 0), binding->label,
                             entry->hint, entry->kind != BOUND_ACCEL);
}

static ALWAYS_INLINE bool write_descriptor(recorder *recorder, uint32_t set, const program_binding *binding,
                                           uint32_t element, descriptor *written, bool rendering) {
    const bound *entry = recorder_bound_at(recorder, set, binding->binding, element);
    if (UNLIKELY(!entry || !is_plainly_bound(entry, binding))) {
        return write_unusual(recorder, set, binding, element, written);
    }
    copy_operand(&written->operand, &entry->descriptor.operand);
    written->texel_format = entry->descriptor.texel_format;
    if (!rendering) {
        return recorder_add_use(recorder, &written->operand, binding->access, binding->use_flags, binding->label);
    }
    return recorder_note_use(recorder, &entry->descriptor.operand, binding->access, binding->use_flags, binding->label,
                             entry->hint, entry->kind == BOUND_BUFFER);
}

NOINLINE bool recorder_write_descriptor(recorder *recorder, uint32_t set, const program_binding *binding,
                                        uint32_t element, descriptor *written) {
    return write_descriptor(recorder, set, binding, element, written, recorder->rendering);
}

static ALWAYS_INLINE set_command *write_set(recorder *recorder, uint32_t index, bool rendering) {
    const program_set *set = &recorder->program->sets[index];
    set_command *command = recorder_emit(recorder, COMMAND_SET, set_detail(index, SET_NOTES),
                                         sizeof *command + set->binding_count * sizeof(descriptor));
    if (UNLIKELY(!command)) {
        return NULL;
    }
    descriptor *written = command->descriptors;
    for (const program_binding *binding = set->bindings, *end = binding + set->binding_count; binding != end;
         binding++) {
        if (UNLIKELY(!write_descriptor(recorder, index, binding, 0, written++, rendering))) {
            return NULL;
        }
    }
    return command;
}

bool recorder_flush_sets(recorder *recorder) {
    for (uint32_t sets = recorder->program->set_mask; sets; sets &= sets - 1) {
        uint32_t index = lowest_bit(sets);
        bool written = UNLIKELY(recorder->program->sets[index].has_tables) ? recorder_flush_table_set(recorder, index)
                                                                           : write_set(recorder, index, false) != NULL;
        if (!written) {
            return false;
        }
    }
    return true;
}

/* Every binding of the set has just been found to be bound. */
static void prepare_repeater(recorder *recorder, uint32_t index) {
    const program_set *set = &recorder->program->sets[index];
    const VkPhysicalDeviceLimits *limits = device_limits(recorder->script->device);
    set_repeater *repeater = &recorder->render.repeaters[index];
    repeater->signature = 0;
    if (set->layout->push || set->binding_count > MOST_REPEATED_BINDINGS || recorder->live) {
        return;
    }
    const uint64_t **offset = repeater->offsets;
    for (uint32_t i = 0; i < set->binding_count; i++) {
        const program_binding *binding = &set->bindings[i];
        uint64_t alignment = binding->kind == BINDING_UNIFORM_BUFFER ? limits->minUniformBufferOffsetAlignment
                                                                     : limits->minStorageBufferOffsetAlignment;
        if (binding->kind == BINDING_INPUT_ATTACHMENT) {
            return;
        }
        repeater->bindings[i] =
            (repeated_binding){.entry = recorder_bound_at(recorder, index, binding->binding, 0),
                               .binding = binding,
                               .wrong_offsets = binding->dynamic ? ~DYNAMIC_OFFSET_MASK | (alignment - 1) : 0};
        if (binding->dynamic) {
            *offset++ = &repeater->bindings[i].entry->descriptor.operand.part[0];
        }
    }
    *offset = NULL;
    repeater->signature = set->signature;
    repeater->tag = hash_word(set->signature, recorder->render.node_serial);
    repeater->count = set->binding_count;
    size_t size = align_up(sizeof(set_again_command) + set->layout->dynamic_count * sizeof(uint32_t), 8);
    repeater->again = (command){.op = COMMAND_SET_AGAIN, .size = (uint32_t)size};
}

/* A set whose bytes have only moved is bound by its note with no check, so no other set may take that. */
static bool is_note_in_use(const render_state *render, uint32_t note) {
    for (uint32_t sets = render->movable_sets; sets; sets &= sets - 1) {
        if (render->repeaters[lowest_bit(sets)].again.detail / TUFF_MAX_SETS == note) {
            return true;
        }
    }
    return false;
}

bool recorder_flush_draw_set(recorder *recorder, uint32_t index) {
    if (UNLIKELY(recorder->program->sets[index].has_tables)) {
        return recorder_flush_table_set(recorder, index);
    }
    set_command *command = write_set(recorder, index, true);
    // Many passes have one draw, and nothing to repeat.
    if (UNLIKELY(!command) || !recorder->node.cost) {
        return command != NULL;
    }
    const set_repeater *repeater = &recorder->render.repeaters[index];
    if (repeater->signature != recorder->program->sets[index].signature) {
        prepare_repeater(recorder, index);
    }
    // Only the executor knows where a declared buffer lies, so it must work out the offsets of those.
    bool repeatable = repeater->signature != 0;
    uint32_t hint = 0;
    for (const repeated_binding *at = repeater->bindings; repeatable && at < repeater->bindings + repeater->count;
         at++) {
        const operand *part = &at->entry->descriptor.operand;
        repeatable = !at->wrong_offsets || (!part->value->declared && !(part->part[0] & at->wrong_offsets));
        hint += at->entry->hint;
    }
    if (repeatable && !is_note_in_use(&recorder->render, hint % SET_NOTES)) {
        recorder->render.notes[hint % SET_NOTES] =
            (set_note){.tag = repeater->tag, .descriptors = command->descriptors};
        command->head.detail = (uint16_t)set_detail(index, hint % SET_NOTES);
    }
    return true;
}

void tuff_use(tuff_pass *pass, tuff_value value, tuff_access access) {
    recorder *recorder = pass_enter(pass);
    operand used;
    if (!recorder || id_is_empty(value.id) || !recorder_get_operand(recorder, value, ID_NONE, "tuff_use()", &used)) {
        return;
    }
    if (value_check_access(used.value, access, &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, "tuff_use()");
        return;
    }
    if (!access || (access & (TUFF_ACCESS_HOST_RW | TUFF_ACCESS_PRESENT)) || used.value->kind == VALUE_QUERY) {
        recorder_fail(
            recorder, TUFF_ERROR_ARGUMENT,
            "tuff_use() of %s \"%s\" needs an access that the GPU makes to memory, such as TUFF_ACCESS_COMPUTE_RW",
            value_noun(used.value), used.value->name);
        return;
    }
    use *added = ARRAY_PUSH(&recorder->script->device->allocator, &recorder->declared_uses);
    if (!added) {
        recorder_fail_memory(recorder);
        return;
    }
    *added = (use){.operand = used, .access = access, .label = "tuff_use()"};
    recorder->dirty |= DIRTY_USES;
}

tuff_access recorder_declared_access(const recorder *recorder, const use *declared) {
    tuff_access access = declared->access;
    for (uint32_t kind = 0; kind < 4; kind++) {
        tuff_access any_stage = TUFF_ACCESS_SHADER_UNIFORM_READ << kind;
        if ((access & any_stage) == any_stage) {
            access &= ~any_stage | recorder->program->stage_access;
        }
    }
    return access;
}

bool recorder_apply_uses(recorder *recorder) {
    if (recorder->program->uses_heap) {
        recorder->node.flags |= NODE_READS_HEAP;
        recorder_note_heap_use(recorder);
    }
    for (uint32_t i = 0; i < recorder->declared_uses.count; i++) {
        const use *declared = &recorder->declared_uses.items[i];
        tuff_access access = recorder_declared_access(recorder, declared);
        if (!recorder_note_use(recorder, &declared->operand, access, USE_DECLARED, declared->label,
                               RECENT_USES - 1 - i % RECENT_USES, false)) {
            return false;
        }
    }
    recorder->applied_uses = recorder->declared_uses.count;
    recorder->dirty &= ~(uint32_t)DIRTY_USES;
    return true;
}
