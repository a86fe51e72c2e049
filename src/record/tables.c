/* Descriptor arrays, or tables. Any of a table's elements may be left unbound, and a command lists only those up to
 * the last that is bound. */
#include "record/recorder.h"

#include "record/bindings.h"
#include "shader/program/variant.h"

uint32_t recorder_table_extent(const recorder *recorder, uint32_t set, uint32_t binding) {
    if (binding >= recorder->sets[set].count) {
        return 1;
    }
    const binding_slot *slot = &recorder->sets[set].items[binding];
    return slot->extent_pass == recorder->serial ? slot->extent : 1;
}

/* Returns whether an unsized array of the program is too short for what is bound. `lengths`, which may be null, gets
 * what each needs. */
static bool measure_unsized(const recorder *recorder, uint32_t *lengths) {
    const program *program = recorder->program;
    bool too_short = false;
    for (uint32_t sets = program->set_mask; sets; sets &= sets - 1) {
        const program_set *set = &program->sets[lowest_bit(sets)];
        for (uint32_t i = 0; i < set->binding_count; i++) {
            if (!set->bindings[i].unsized) {
                continue;
            }
            uint32_t extent = recorder_table_extent(recorder, lowest_bit(sets), set->bindings[i].binding);
            too_short |= extent > set->bindings[i].count;
            if (lengths) {
                *lengths++ = extent;
            }
        }
    }
    return too_short;
}

bool recorder_fit_tables(recorder *recorder) {
    if (!measure_unsized(recorder, NULL)) {
        return true;
    }
    uint32_t *lengths = ARENA_NEW(&recorder->data, uint32_t, recorder->program->unsized_count);
    if (!lengths) {
        return recorder_fail_memory(recorder);
    }
    measure_unsized(recorder, lengths);
    const program *wider;
    if (program_widen(recorder->script->device, recorder->program, lengths, &wider, &recorder->error) != TUFF_OK) {
        error_prefix(&recorder->error, "program \"%s\", with the arrays that are bound: ", recorder->program->name);
        return recorder_fail_with(recorder, NULL);
    }
    recorder_take_program(recorder, wider);
    return true;
}

/* A sampler that waits for its image is no descriptor yet. */
static bool is_gap(const program_binding *binding, const bound *entry) {
    return !entry || entry->kind == BOUND_NOTHING || (entry->kind == BOUND_SAMPLER && binding->kind != BINDING_SAMPLER);
}

/* A table with nothing in it is more often forgotten than meant, so the user must have bound it to no elements. */
static bool check_empty_table(recorder *recorder, uint32_t set, const program_binding *binding) {
    const bound *first = recorder_bound_at(recorder, set, binding->binding, 0);
    if (!first || first->kind != BOUND_NOTHING) {
        return recorder_fail_mismatch(recorder, binding, 0, first);
    }
    if (!binding->partly_bound) {
        return recorder_fail(recorder, TUFF_ERROR_UNSUPPORTED,
                             "%s is bound to no elements, which needs descriptorBindingPartiallyBound; the device "
                             "lacks it, so bind one",
                             binding->label);
    }
    return true;
}

/* The code may never reach such an element, so this is no error; but more often it has been forgotten. */
static void warn_of_gap(recorder *recorder, const program_binding *binding, uint32_t element) {
    recorder_warn(recorder, WARNING_GAP, "program \"%s\" names element %u of %s, which is not bound",
                  recorder->program->name, element, binding->label);
}

static bool write_table(recorder *recorder, uint32_t set, const program_binding *binding, uint32_t count,
                        descriptor *written) {
    bool empty = true;
    uint64_t missing = binding->kind == BINDING_INPUT_ATTACHMENT ? 0 : binding->literal_elements;
    for (uint32_t element = 0; element < count; element++) {
        const bound *entry = recorder_bound_at(recorder, set, binding->binding, element);
        if (binding->is_table && binding->kind != BINDING_INPUT_ATTACHMENT && is_gap(binding, entry)) {
            written[element] = (descriptor){0};
            continue;
        }
        if (!recorder_write_descriptor(recorder, set, binding, element, &written[element])) {
            return false;
        }
        if (binding->other_type && entry && entry->kind == BOUND_IMAGE) {
            written[element].operand.part[1] = entry->named_view;
        }
        if (element < 64) {
            missing &= ~(1ull << element);
        }
        empty = false;
    }
    if (empty) {
        return check_empty_table(recorder, set, binding);
    }
    if (missing) {
        warn_of_gap(recorder, binding, lowest_bit(missing));
    }
    return true;
}

bool recorder_flush_table_set(recorder *recorder, uint32_t index) {
    const program_set *set = &recorder->program->sets[index];
    uint32_t *counts = ARENA_NEW(&recorder->data, uint32_t, set->binding_count);
    if (!counts) {
        return recorder_fail_memory(recorder);
    }
    size_t total = 0;
    for (uint32_t i = 0; i < set->binding_count; i++) {
        const program_binding *binding = &set->bindings[i];
        // Input attachments are found without being bound.
        counts[i] = binding->kind == BINDING_INPUT_ATTACHMENT
                        ? binding->least_count
                        : MIN(binding->count, recorder_table_extent(recorder, index, binding->binding));
        total += counts[i];
    }
    table_set_command *command =
        recorder_emit(recorder, COMMAND_TABLE_SET, index, sizeof *command + total * sizeof(descriptor));
    if (!command) {
        return false;
    }
    command->counts = counts;
    descriptor *written = command->descriptors;
    for (uint32_t i = 0; i < set->binding_count; written += counts[i++]) {
        if (!write_table(recorder, index, &set->bindings[i], counts[i], written)) {
            return false;
        }
    }
    return true;
}
