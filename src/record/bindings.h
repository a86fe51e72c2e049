/* Binding to the slots of a pass, and the descriptors, push constants and uses that a command makes of that. */
#ifndef TUFF_RECORD_BINDINGS_H
#define TUFF_RECORD_BINDINGS_H

#include "record/recorder.h"

/* For a draw or a dispatch: these write all sets or one, and the push constants, and add what tuff_use() declared. */
bool recorder_flush_sets(recorder *recorder);
bool recorder_flush_draw_set(recorder *recorder, uint32_t index);
bool recorder_flush_push(recorder *recorder);
bool recorder_apply_uses(recorder *recorder);
bool recorder_emit_late(recorder *recorder, const late_value *late);

/* The access of a use from tuff_use(), in the stages that the bound program has. */
tuff_access recorder_declared_access(const recorder *recorder, const use *declared);

/* Writes the descriptor of one element, and adds its use. The second fails because the element is not what it needs. */
bool recorder_write_descriptor(recorder *recorder, uint32_t set, const program_binding *binding, uint32_t element,
                               descriptor *written);
bool recorder_fail_mismatch(recorder *recorder, const program_binding *binding, uint32_t element, const bound *entry);

/* Returns one past the last element that is bound at a binding, and at least 1. */
uint32_t recorder_table_extent(const recorder *recorder, uint32_t set, uint32_t binding);

/* Before a command: swaps the bound program for a variant, if its unsized arrays are shorter than what is bound. */
bool recorder_fit_tables(recorder *recorder);
bool recorder_flush_table_set(recorder *recorder, uint32_t index);

/* Before a draw: works out the vertex layout of the bound program, if tuff_set_vertex_format() left that to it. */
bool recorder_fit_vertex_format(recorder *recorder);

/* Vulkan allows a binding that no shader has, so only a device that is being debugged looks for those. */
static inline bool checks_slots(const tuff_device *device) {
    return device->info.validation || (device->info.debug & TUFF_DEBUG_LINT);
}

/* The first is for a command that reads the bindless heap. The second reports what no shader took, at a pass's end. */
void recorder_note_heap_use(recorder *recorder);
void recorder_check_dropped(recorder *recorder);

/* Returns the push constants, for the caller to change the bytes from `begin` to `end`, which the program has. */
unsigned char *recorder_open_push(recorder *recorder, uint32_t begin, uint32_t end);

/* Each looks up what is filled in when the pass runs. `recorder` may be null. */
bool recorder_get_number(recorder *recorder, tuff_number number, late_value *late);
bool recorder_get_address(recorder *recorder, tuff_buffer buffer, late_value *late);

static inline uint32_t late_size(const late_value *late) {
    return late->buffer.value ? 8 : 4;
}

/* Has `late` filled in at `offset` of the bytes that are bound to an entry. */
bool recorder_add_patch(recorder *recorder, bound *entry, uint64_t offset, late_value late);

/* No set is then taken for one that was bound before. */
static inline void recorder_forget_sets(recorder *recorder) {
    recorder->render.node_serial++;
    for (uint32_t i = 0; i < TUFF_MAX_SETS; i++) {
        recorder->render.repeaters[i].signature = 0;
    }
}

static ALWAYS_INLINE void recorder_take_program(recorder *recorder, const program *build) {
    if (build != recorder->program) {
        recorder->program = build;
        recorder->direct_push = 0;
        recorder->render.movable_sets = recorder->render.moved_sets = 0;
        recorder->program_changes++;
        recorder->declared_slots |= build->declared_slots;
        recorder->dirty |= DIRTY_SETS | DIRTY_PUSH | DIRTY_PIPELINE | DIRTY_USES;
    }
}

/* Binds a copy of some bytes. The second moves those of an entry to a copy of `size` bytes that ends in zeros. */
bound *recorder_bind_bytes(recorder *recorder, tuff_slot slot, const void *data, size_t size);
bool recorder_pad_bytes(recorder *recorder, bound *entry, uint64_t size);

/* Binds anything that is already looked up. */
bound *recorder_bind(recorder *recorder, tuff_slot slot, bound_kind kind, const operand *operand);
bool recorder_find_slot(recorder *recorder, const char *name, uint32_t count, tuff_slot *slot);

/* Returns what is bound at a slot in this pass, or null. */
static ALWAYS_INLINE bound *recorder_bound_at(const recorder *recorder, uint32_t set, uint32_t binding,
                                              uint64_t element) {
    if (binding >= recorder->sets[set].count) {
        return NULL;
    }
    binding_slot *slot = &recorder->sets[set].items[binding];
    bound *found = !element ? &slot->first : element <= slot->rest.count ? &slot->rest.items[element - 1] : NULL;
    return found && found->pass == recorder->serial ? found : NULL;
}

/* Gives the attachment that an input reads, unless something is bound to it, and notes that it is read. */
bool recorder_find_input(recorder *recorder, const program_binding *binding, uint32_t element, const bound *bound,
                         descriptor *input);

#endif
