/* The references that a script has on the objects that its nodes use.
 *
 * An object remembers the stamp of the script that last took a reference, so a script takes one for each object, not
 * one for each use. If two scripts take turns on an object, each may take several, which does no harm. */
#ifndef TUFF_RECORD_HOLDS_H
#define TUFF_RECORD_HOLDS_H

#include "device/device.h"

/* All zeros is an empty list. One thread adds to it at a time. */
typedef ARRAY(object *) hold_list;

/* Makes sure that the script with this stamp holds the object in a slot, and returns whether that has this id. It calls
 * nothing, so it also gives false if the list is full, or if another thread got in the way. */
static ALWAYS_INLINE bool holds_try(hold_list *holds, object *slot, uint64_t id, uint64_t stamp) {
    // The holder is read first: while this script holds the slot's object, the slot cannot become another's.
    if (atomic_get(&slot->holder) != stamp) {
        uint64_t references = atomic_get(&slot->references);
        if (UNLIKELY(atomic_get(&slot->id) != id || !references || holds->count == holds->capacity ||
                     !atomic_replace(&slot->references, references, references + 1))) {
            return false;
        }
        // The slot may have passed to another object just now. Holding that one a while does no harm.
        holds->items[holds->count++] = slot;
        atomic_set(&slot->holder, stamp);
    }
    return LIKELY(atomic_get(&slot->id) == id);
}

/* Takes another reference on an object that the caller has one on. Gives false when there is no memory. */
bool holds_add(hold_list *holds, tuff_device *device, object *object, uint64_t stamp);

/* Lets go of all. `queues` has a bit for each queue that may have used them. */
void holds_drop(hold_list *holds, tuff_device *device, uint32_t queues);

#endif
