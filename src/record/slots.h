/* The slots of an open pass: finding one by its name, and putting something in it. */
#ifndef TUFF_RECORD_SLOTS_H
#define TUFF_RECORD_SLOTS_H

#include "record/bindings.h"
#include "record/lint.h"

/* Makes room for a slot, and returns its entry, or null. */
bound *slot_make(recorder *recorder, tuff_slot slot);

/* Whether a slot is the first element of a binding that slot_make() has made. */
static ALWAYS_INLINE bool slot_is_ready(const recorder *recorder, tuff_slot slot) {
    return slot.set < TUFF_MAX_SETS && slot.binding < recorder->sets[slot.set].count && !slot.element;
}

static ALWAYS_INLINE bound *slot_first_element(const recorder *recorder, tuff_slot slot) {
    return &recorder->sets[slot.set].items[slot.binding].first;
}

/* Returns the entry of a slot, for the caller to change, or null. */
static inline bound *slot_open(recorder *recorder, tuff_slot slot) {
    bound *entry = slot_is_ready(recorder, slot) ? slot_first_element(recorder, slot) : slot_make(recorder, slot);
    if (entry) {
        recorder->dirty |= 1u << slot.set;
    }
    return entry;
}

static ALWAYS_INLINE void slot_fill(const recorder *recorder, bound *entry, bound_kind kind, value *value,
                                    uint64_t first, uint64_t second, uint32_t hint) {
    entry->descriptor.operand.value = value;
    entry->descriptor.operand.part[0] = first;
    entry->descriptor.operand.part[1] = second;
    entry->descriptor.texel_format = 0;
    entry->pass = recorder->serial;
    entry->patches = NULL;
    entry->hint = (uint16_t)(hint + entry->salt);
    entry->kind = (uint8_t)kind;
    entry->named_view = 0;
}

/* Opens a slot and fills it. `hint` says where `recent_uses` may have its use. */
bound *slot_bind(recorder *recorder, tuff_slot slot, bound_kind kind, value *value, const uint64_t part[2],
                 uint32_t hint);

/* Fails the pass, and lists the names that its program has. */
bool slot_fail_unknown_name(recorder *recorder, const char *name);

/* `text` is what follows the name: "[2]", or with `count` above 1 perhaps nothing. */
bool slot_find_element(recorder *recorder, const char *name, const char *text, const binding_name *found,
                       uint32_t count, tuff_slot *slot);

/* Gives the slot of a name in the bound program, for `count` elements, or fails the pass and returns null. `given` is
 * the value that is to be bound, or null. */
static ALWAYS_INLINE const binding_name *slot_find_by_name(recorder *recorder, const char *name, uint32_t count,
                                                           const tuff_value *given, tuff_slot *slot) {
    const program *program = recorder->program;
    for (uint32_t i = 0; name && program && i < program->name_count; i++) {
        const binding_name *candidate = &program->names[i];
        size_t length = 0;
        while (candidate->name[length] && candidate->name[length] == name[length]) {
            length++;
        }
        if (!candidate->name[length] && (!name[length] || name[length] == '[')) {
            *slot = (tuff_slot){.set = candidate->set, .binding = candidate->binding};
            if (UNLIKELY(recorder->lint)) {
                lint_note_name(recorder, candidate);
            }
            if (UNLIKELY(candidate->sharer)) {
                recorder_note_shared_slot(recorder, candidate, given);
            }
            bool found = LIKELY(!name[length] && count <= 1) ||
                         slot_find_element(recorder, name, name + length, candidate, count, slot);
            return found ? candidate : NULL;
        }
    }
    slot_fail_unknown_name(recorder, name);
    return NULL;
}

static ALWAYS_INLINE recorder *pass_enter_named(tuff_pass *pass, const char *name, const tuff_value *given,
                                                tuff_slot *slot) {
    recorder *recorder = pass_enter(pass);
    return LIKELY(recorder && slot_find_by_name(recorder, name, 1, given, slot)) ? recorder : NULL;
}

#endif
