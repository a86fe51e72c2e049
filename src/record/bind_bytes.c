/* Binding copies of the host's bytes. */
#include "record/slots.h"

bound *recorder_bind_bytes(recorder *recorder, tuff_slot slot, const void *data, size_t size) {
    operand bytes;
    return recorder_copy_bytes(recorder, data, size, recorder->bytes_alignment, &bytes)
               ? recorder_bind(recorder, slot, BOUND_BYTES, &bytes)
               : NULL;
}

bool recorder_pad_bytes(recorder *recorder, bound *entry, uint64_t size) {
    const operand before = entry->descriptor.operand;
    const patch *patches = entry->patches;
    unsigned char *padded = recorder_take_bytes(recorder, size, recorder->bytes_alignment, &entry->descriptor.operand);
    if (!padded) {
        return false;
    }
    memcpy(padded, before.value->backing->mapped + before.part[0], (size_t)before.part[1]);
    memset(padded + before.part[1], 0, (size_t)(size - before.part[1]));
    entry->patches = NULL;
    patch **end = &entry->patches;
    for (; patches; patches = patches->next) {
        patch *moved = arena_duplicate(&recorder->data, patches, sizeof *moved);
        if (!moved) {
            return recorder_fail_memory(recorder);
        }
        moved->next = NULL;
        moved->late.chunk = entry->descriptor.operand.value->backing;
        moved->late.offset += entry->descriptor.operand.part[0] - before.part[0];
        *end = moved;
        end = &moved->next;
    }
    return true;
}

static NOINLINE void bind_bytes_in_new_room(recorder *recorder, tuff_slot slot, const void *data, size_t size) {
    if (recorder_bind_bytes(recorder, slot, data, size)) {
        recorder->last_bytes = slot;
        recorder->has_last_bytes = true;
    }
}

static ALWAYS_INLINE void bind_bytes(recorder *recorder, tuff_slot slot, const void *data, size_t size) {
    chunk_range range;
    if (UNLIKELY(!slot_is_ready(recorder, slot) || !data || !size ||
                 !chunks_try_take(&recorder->bytes, size, recorder->bytes_alignment, &range))) {
        bind_bytes_in_new_room(recorder, slot, data, size);
        return;
    }
    bound *entry = slot_first_element(recorder, slot);
    const operand *before = &entry->descriptor.operand;
    const uint32_t set_bit = 1u << slot.set;
    if ((recorder->render.movable_sets & set_bit) && entry->pass == recorder->serial && entry->kind == BOUND_BYTES &&
        before->value == &range.chunk->value && before->part[1] == size && !entry->patches) {
        entry->descriptor.operand.part[0] = range.offset;
        recorder->render.moved_sets |= set_bit;
    } else {
        slot_fill(recorder, entry, BOUND_BYTES, &range.chunk->value, range.offset, size, 0);
        recorder->dirty |= set_bit;
    }
    recorder->last_bytes = slot;
    recorder->has_last_bytes = true;
    memcpy(range.chunk->mapped + range.offset, data, size);
}

void tuff_bind_bytes(tuff_pass *pass, const char *name, const void *data, size_t size) {
    tuff_slot slot;
    recorder *recorder = pass_enter_named(pass, name, NULL, &slot);
    if (recorder) {
        bind_bytes(recorder, slot, data, size);
    }
}

void tuff_bind_bytes_at(tuff_pass *pass, tuff_slot slot, const void *data, size_t size) {
    if (LIKELY(pass && pass->recorder)) {
        bind_bytes(pass->recorder, slot, data, size);
    } else {
        pass_enter(pass);
    }
}
