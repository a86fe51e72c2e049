#include "record/blocks.h"

#include "record/bindings.h"

static bool same_slot(tuff_slot a, tuff_slot b) {
    return a.set == b.set && a.binding == b.binding && a.element == b.element;
}

uniform_block *block_find(recorder *recorder, uniform_block **list, const member_place *place) {
    const tuff_slot slot = {place->block->set, place->block->binding, place->block_element};
    for (uniform_block *known = *list; known; known = known->next) {
        if (same_slot(known->slot, slot) && known->size == place->block_size &&
            !strcmp(known->name, place->block->block_name)) {
            return known;
        }
    }
    // A block that no stage uses has not been checked against the limits.
    if (slot.set >= TUFF_MAX_SETS ||
        place->block_size > device_limits(recorder->script->device)->maxUniformBufferRange) {
        recorder_fail(recorder, TUFF_ERROR_LIMIT, "block \"%s\" is in a set past %d, or larger than the device allows",
                      place->block->name, TUFF_MAX_SETS - 1);
        return NULL;
    }
    uniform_block *added = arena_allocate_zeroed(&recorder->data, sizeof *added + place->block_size);
    if (!added) {
        recorder_fail_memory(recorder);
        return NULL;
    }
    *added = (uniform_block){.next = *list,
                             .slot = slot,
                             .name = place->block->block_name,
                             .size = place->block_size,
                             .bytes = (unsigned char *)(added + 1)};
    return *list = added;
}

static bound *entry_of(const recorder *recorder, const uniform_block *block) {
    return recorder_bound_at(recorder, block->slot.set, block->slot.binding, block->slot.element);
}

static bool holds_copy(const bound *entry, const uniform_block *block) {
    return entry && entry->descriptor.operand.value == block->copy.value &&
           entry->descriptor.operand.part[0] == block->copy.part[0];
}

static bool add_late(recorder *recorder, uniform_block *block, late_value late, uint64_t offset) {
    patch *added = ARENA_NEW(&recorder->data, patch, 1);
    if (!added) {
        return recorder_fail_memory(recorder);
    }
    late.offset = offset;
    *added = (patch){.next = block->lates, .late = late};
    block->lates = added;
    return true;
}

/* Takes over what tuff_bind_bytes() has bound, with its patches. */
static bool adopt_bytes(recorder *recorder, uniform_block *block, const bound *entry) {
    const operand *given = &entry->descriptor.operand;
    memset(block->bytes, 0, block->size);
    memcpy(block->bytes, given->value->backing->mapped + given->part[0], (size_t)MIN(given->part[1], block->size));
    block->lates = NULL;
    for (const patch *item = entry->patches; item; item = item->next) {
        uint64_t offset = item->late.offset - given->part[0];
        if (offset + late_size(&item->late) <= block->size && !add_late(recorder, block, item->late, offset)) {
            return false;
        }
    }
    return true;
}

bool block_open(recorder *recorder, const uniform_block *list, uniform_block *block) {
    const bound *entry = entry_of(recorder, block);
    if (!entry || entry->kind != BOUND_BYTES || LIKELY(holds_copy(entry, block))) {
        return true;
    }
    for (; list; list = list->next) {
        if (holds_copy(entry, list)) {
            return true;
        }
    }
    return adopt_bytes(recorder, block, entry);
}

static void drop_lates(uniform_block *block, uint32_t begin, uint32_t end) {
    for (patch **link = &block->lates; *link;) {
        const late_value *late = &(*link)->late;
        if (late->offset < end && begin < late->offset + late_size(late)) {
            *link = (*link)->next;
        } else {
            link = &(*link)->next;
        }
    }
}

void block_close(recorder *recorder, uniform_block *block, uint32_t begin, uint32_t end, const late_value *late) {
    drop_lates(block, begin, end);
    if (late && !add_late(recorder, block, *late, begin)) {
        return;
    }
    bound *entry = entry_of(recorder, block);
    if (block->stream_end == recorder->commands.cursor && holds_copy(entry, block) && block->copy.value) {
        memcpy(block->copy.value->backing->mapped + block->copy.part[0] + begin, block->bytes + begin, end - begin);
        entry->patches = NULL;
    } else if ((entry = recorder_bind_bytes(recorder, block->slot, block->bytes, block->size))) {
        block->copy = entry->descriptor.operand;
        block->stream_end = recorder->commands.cursor;
    }
    for (const patch *item = block->lates; entry && item; item = item->next) {
        recorder_add_patch(recorder, entry, item->late.offset, item->late);
    }
}
