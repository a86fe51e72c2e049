/* The references that a script has on the objects that its nodes use.
 *
 * An object remembers the stamp of the script that last took a reference, so a script takes one for each object, not
 * one for each use. If two scripts take turns on an object, each may take several, which does no harm. */
#ifndef TUFF_RECORD_HOLDS_H
#define TUFF_RECORD_HOLDS_H

#include "device/device.h"

/* All zeros is an empty list. One thread adds to it at a time. */
typedef ARRAY(object *) hold_list;

/* Takes a reference on the object in a slot, unless that no longer has this id. Gives false then, and when there is no
 * memory. */
bool holds_acquire(hold_list *holds, tuff_device *device, object *slot, uint64_t id, uint64_t stamp);

/* Takes another reference on an object that the caller has one on. Gives false when there is no memory. */
bool holds_add(hold_list *holds, tuff_device *device, object *object, uint64_t stamp);

/* Lets go of all. `queues` has a bit for each queue that may have used them. */
void holds_drop(hold_list *holds, tuff_device *device, uint32_t queues);

#endif
