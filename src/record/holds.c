#include "record/holds.h"

bool holds_add(hold_list *holds, tuff_device *device, object *object, uint64_t stamp) {
    if (atomic_get(&object->holder) == stamp) {
        return true;
    }
    if (!ARRAY_RESERVE(&device->allocator, holds, (uint64_t)holds->count + 1)) {
        return false;
    }
    object_retain(object);
    holds->items[holds->count++] = object;
    atomic_set(&object->holder, stamp);
    return true;
}

void holds_drop(hold_list *holds, tuff_device *device, uint32_t queues) {
    // A device that is closing destroys its objects whatever their references, and may have done so.
    for (uint32_t i = 0, count = device->closing ? 0 : holds->count; i < count; i++) {
        object *held = holds->items[i];
        object_note_queues(held, queues);
        if (UNLIKELY(!atomic_add(&held->references, -1))) {
            object_retire(device, held);
        }
    }
    holds->count = 0;
}
