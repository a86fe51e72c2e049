#include "record/slots.h"

#include <tuff/bindless.h>

/* Objects that were made together have neighbouring hints. Odd steps that are far apart keep the slots from meeting. */
static uint16_t salt_of_slot(uint32_t set, uint32_t binding) {
    return (uint16_t)(389 * binding + 211 * set);
}

bound *slot_make(recorder *recorder, tuff_slot slot) {
    const tuff_allocator *allocator = &recorder->script->device->allocator;
    if (slot.set >= TUFF_MAX_SETS || slot.binding > TUFF_MAX_BINDING || slot.element >= MAX_ELEMENTS) {
        recorder_fail(recorder, TUFF_ERROR_BINDING,
                      "set %u, binding %u, element %llu is past the limits: sets are below %d, bindings at most %d and "
                      "elements below %d",
                      slot.set, slot.binding, (unsigned long long)slot.element, TUFF_MAX_SETS, TUFF_MAX_BINDING,
                      MAX_ELEMENTS);
        return NULL;
    }
    if (slot.binding >= recorder->sets[slot.set].capacity) {
        // The repeater points into the array. No draw may use it again, even if the rest of this fails.
        recorder->render.repeaters[slot.set].signature = 0;
        recorder->dirty |= 1u << slot.set;
    }
    if (!ARRAY_RESERVE(allocator, &recorder->sets[slot.set], slot.binding + 1)) {
        recorder_fail_memory(recorder);
        return NULL;
    }
    while (recorder->sets[slot.set].count <= slot.binding) {
        uint32_t binding = recorder->sets[slot.set].count++;
        recorder->sets[slot.set].items[binding] = (binding_slot){.first = {.salt = salt_of_slot(slot.set, binding)}};
    }
    binding_slot *elements = &recorder->sets[slot.set].items[slot.binding];
    if (!ARRAY_RESERVE(allocator, &elements->rest, slot.element)) {
        recorder_fail_memory(recorder);
        return NULL;
    }
    while (elements->rest.count < slot.element) {
        elements->rest.items[elements->rest.count++] = (bound){.salt = elements->first.salt};
    }
    if (slot.element >= recorder_table_extent(recorder, slot.set, slot.binding)) {
        elements->extent_pass = recorder->serial;
        elements->extent = (uint32_t)slot.element + 1;
        // The next draw must see whether the table still fits its program.
        recorder->dirty |= DIRTY_USES;
    }
    return slot.element ? &elements->rest.items[slot.element - 1] : &elements->first;
}

bound *slot_bind(recorder *recorder, tuff_slot slot, bound_kind kind, value *value, const uint64_t part[2],
                 uint32_t hint) {
    bound *entry = slot_open(recorder, slot);
    if (entry) {
        slot_fill(recorder, entry, kind, value, part[0], part[1], hint);
    }
    return entry;
}

bound *recorder_bind(recorder *recorder, tuff_slot slot, bound_kind kind, const operand *operand) {
    return slot_bind(recorder, slot, kind, operand->value, operand->part, 0);
}

bool slot_fail_unknown_name(recorder *recorder, const char *name) {
    const program *program = recorder->program;
    if (!name) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the name of a binding is null");
    }
    if (!program) {
        return recorder_fail(recorder, TUFF_ERROR_STATE,
                             "binding \"%s\" is named with no program bound; call tuff_bind_program() first", name);
    }
    const tuff_shader_resource *declared = tuff_find_resource(program->reflection, name);
    if (declared && declared->set == TUFF_HEAP_SET && program->uses_heap) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "program \"%s\" has no binding \"%s\", since that array in set %d is the bindless heap; "
                             "to bind it yourself, make the program with TUFF_PROGRAM_DISABLE_HEAP in its `flags`",
                             program->name, name, TUFF_HEAP_SET);
    }
    error_format(&recorder->error, TUFF_ERROR_BINDING, "program \"%s\" has no binding \"%s\"; it has", program->name,
                 name);
    for (uint32_t i = 0; i < program->name_count; i++) {
        error_append(&recorder->error, "%s \"%s\"", i ? "," : "", program->names[i].name);
    }
    error_append(&recorder->error, "%s", program->name_count ? "" : " none");
    return recorder_fail_with(recorder, NULL);
}

bool slot_find_element(recorder *recorder, const char *name, const char *text, const binding_name *found,
                       uint32_t count, tuff_slot *slot) {
    uint64_t element = 0;
    if (*text) {
        const char *digit = text + 1;
        for (; *digit >= '0' && *digit <= '9' && element < MAX_ELEMENTS; digit++) {
            element = element * 10 + (uint64_t)(*digit - '0');
        }
        if (digit == text + 1 || digit[0] != ']' || digit[1]) {
            return slot_fail_unknown_name(recorder, name);
        }
    }
    if (element + count > found->count) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "binding \"%s\" (set %u, binding %u) has %u elements, so element %llu cannot be bound",
                             found->name, found->set, found->binding, found->count,
                             (unsigned long long)(element + count - 1));
    }
    slot->element = element;
    return true;
}

bool recorder_find_slot(recorder *recorder, const char *name, uint32_t count, tuff_slot *slot) {
    return slot_find_by_name(recorder, name, count, NULL, slot) != NULL;
}
