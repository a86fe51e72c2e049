/* Which created objects are in the bindless heap, and how long they stay there. Any thread.
 *
 * A pass that reads the heap has no reference to any member. It has a hold instead, and a member whose handle has ended
 * stays until every hold that was taken before that is gone. */
#ifndef TUFF_DEVICE_MEMBERS_H
#define TUFF_DEVICE_MEMBERS_H

#include "device/resources/resource.h"

/* Has no padding. */
typedef struct member_key {
    uint64_t id, part[2], kind;
} member_key;

typedef struct heap_members {
    mutex lock; /* comes after the run lock, and before the device's */
    map members, entries;
    struct heap_member *first_ended, *last_ended;
    struct heap_hold *first_hold, *last_hold;
    uint64_t holds_taken;
    ARRAY(struct heap_member *) unsettled;
    atomic_word unsettled_count;
    atomic_word exclusive_count; /* of images that one queue family owns at a time */
} heap_members;

/* Null until something has used the heap. */
heap_members *heap_get_members(const tuff_device *device);

void members_release(tuff_device *device, heap_members *members);

/* Returns NO_INDEX if there is no such entry. */
uint32_t members_find(tuff_device *device, const member_key *key);

/* Records that a written slot shows `key`, a part of `object`. It takes over the slot's reference, even if it fails. If
 * another thread was first, `index` becomes that thread's. A new image or buffer is listed as unsettled. */
tuff_result members_add(tuff_device *device, object *object, const member_key *key, struct object *slot,
                        uint32_t *index, tuff_error *error);

/* Takes over the reference of a handle that has ended, or gives false if the object is no member. */
bool members_end(tuff_device *device, object *object);

/* Returns a hold with one reference, or null if there is no memory. The heap exists. */
object *members_hold(tuff_device *device);

/* Gives up to `capacity` unsettled members, each with a reference, and returns how many. They stay on the list, so that
 * no other run takes them to be ready, until members_note_settled(). */
uint32_t members_get_unsettled(tuff_device *device, resource **resources, uint32_t capacity);
void members_note_settled(tuff_device *device, resource *const *resources, uint32_t count);

static inline uint32_t members_count_unsettled(const tuff_device *device) {
    const heap_members *members = heap_get_members(device);
    return members ? (uint32_t)atomic_get(&members->unsettled_count) : 0;
}

static inline bool members_any_exclusive(const tuff_device *device) {
    const heap_members *members = heap_get_members(device);
    return members && atomic_get(&members->exclusive_count);
}

#endif
