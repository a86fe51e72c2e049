#include "device/bindless/members.h"

typedef struct heap_entry {
    member_key key;
    object *slot;
    uint32_t index;
    struct heap_entry *next; /* of the same member */
} heap_entry;

typedef struct heap_member {
    object *object;
    heap_entry *entries;
    uint64_t last_hold; /* once its handle has ended: the latest hold that can see it */
    struct heap_member *next_ended;
    uint32_t unsettled_at; /* its place in that list, or NO_INDEX */
    bool exclusive;
} heap_member;

typedef struct heap_hold {
    object object;
    uint64_t number;
    struct heap_hold *previous, *next;
} heap_hold;

static uint64_t hash_key(const member_key *key) {
    return hash_bytes(0, key, sizeof *key);
}

static bool entry_matches(const void *item, const void *key) {
    return memcmp(&((const heap_entry *)item)->key, key, sizeof(member_key)) == 0;
}

static heap_member *find_member(const heap_members *members, const object *object) {
    return map_find(&members->members, hash_word(0, object->uid), NULL, NULL);
}

uint32_t members_find(tuff_device *device, const member_key *key) {
    heap_members *members = heap_get_members(device);
    if (!members) {
        return NO_INDEX;
    }
    mutex_lock(&members->lock);
    const heap_entry *entry = map_find(&members->entries, hash_key(key), entry_matches, key);
    uint32_t index = entry ? entry->index : NO_INDEX;
    mutex_unlock(&members->lock);
    return index;
}

static heap_member *add_member(tuff_device *device, heap_members *members, object *object) {
    heap_member *member = memory_allocate(&device->allocator, sizeof *member);
    if (!member || !ARRAY_RESERVE(&device->allocator, &members->unsettled, members->unsettled.count + 1) ||
        !map_insert(&members->members, &device->allocator, hash_word(0, object->uid), member)) {
        memory_release(&device->allocator, member);
        return NULL;
    }
    *member = (heap_member){.object = object, .unsettled_at = NO_INDEX};
    if (id_kind_of(object->uid) != ID_SAMPLER) {
        member->exclusive = !((const resource *)object)->concurrent;
        member->unsettled_at = members->unsettled.count;
        members->unsettled.items[members->unsettled.count++] = member;
        atomic_set(&members->unsettled_count, members->unsettled.count);
        atomic_add(&members->exclusive_count, member->exclusive);
    }
    return member;
}

/* Gives the entry that shows `wanted` afterwards. */
static tuff_result add_entry(tuff_device *device, heap_members *members, object *object, const heap_entry *wanted,
                             heap_entry **entry, tuff_error *error) {
    uint64_t hash = hash_key(&wanted->key);
    if (!atomic_get(&object->id)) {
        return FAIL(error, TUFF_ERROR_HANDLE, "it was destroyed while it was being put in the heap");
    }
    if ((*entry = map_find(&members->entries, hash, entry_matches, &wanted->key))) {
        return TUFF_OK;
    }
    heap_entry *made = memory_duplicate(&device->allocator, wanted, sizeof *wanted);
    heap_member *member = find_member(members, object);
    if (!made || !map_insert(&members->entries, &device->allocator, hash, made) ||
        (!member && !(member = add_member(device, members, object)))) {
        map_remove(&members->entries, hash, made ? (const void *)made : wanted);
        memory_release(&device->allocator, made);
        return FAIL_MEMORY(error);
    }
    made->next = member->entries;
    *entry = member->entries = made;
    return TUFF_OK;
}

tuff_result members_add(tuff_device *device, object *object, const member_key *key, struct object *slot,
                        uint32_t *index, tuff_error *error) {
    heap_members *members = heap_get_members(device);
    heap_entry *entry = NULL;
    mutex_lock(&members->lock);
    tuff_result result =
        add_entry(device, members, object, &(heap_entry){.key = *key, .slot = slot, .index = *index}, &entry, error);
    bool kept = entry && entry->slot == slot;
    *index = entry ? entry->index : NO_INDEX;
    mutex_unlock(&members->lock);
    object_release(device, kept ? NULL : slot);
    return result;
}

static void unlist(heap_members *members, heap_member *member) {
    heap_member *last = members->unsettled.items[--members->unsettled.count];
    members->unsettled.items[member->unsettled_at] = last;
    last->unsettled_at = member->unsettled_at;
    member->unsettled_at = NO_INDEX;
    atomic_set(&members->unsettled_count, members->unsettled.count);
}

uint32_t members_get_unsettled(tuff_device *device, resource **resources, uint32_t capacity) {
    heap_members *members = heap_get_members(device);
    mutex_lock(&members->lock);
    uint32_t count = MIN(capacity, members->unsettled.count);
    for (uint32_t i = 0; i < count; i++) {
        resources[i] = (resource *)members->unsettled.items[i]->object;
        object_retain(&resources[i]->object);
    }
    mutex_unlock(&members->lock);
    return count;
}

void members_note_settled(tuff_device *device, resource *const *resources, uint32_t count) {
    heap_members *members = heap_get_members(device);
    mutex_lock(&members->lock);
    for (uint32_t i = 0; i < count; i++) {
        heap_member *member = find_member(members, &resources[i]->object);
        if (member && member->unsettled_at != NO_INDEX) {
            unlist(members, member);
        }
    }
    mutex_unlock(&members->lock);
}

static void free_member(tuff_device *device, heap_members *members, heap_member *member) {
    while (member->entries) {
        heap_entry *entry = member->entries;
        member->entries = entry->next;
        map_remove(&members->entries, hash_key(&entry->key), entry);
        object_release(device, entry->slot);
        memory_release(&device->allocator, entry);
    }
    memory_release(&device->allocator, member);
}

/* Lets go of the ended members that no hold can see. The caller has the lock. */
static void drop_unseen(tuff_device *device, heap_members *members) {
    uint64_t oldest = members->first_hold ? members->first_hold->number : UINT64_MAX;
    while (members->first_ended && members->first_ended->last_hold < oldest) {
        heap_member *member = members->first_ended;
        members->first_ended = member->next_ended;
        if (member->unsettled_at != NO_INDEX) {
            unlist(members, member);
        }
        atomic_add(&members->exclusive_count, -(int64_t)member->exclusive);
        map_remove(&members->members, hash_word(0, member->object->uid), member);
        object_release(device, member->object);
        free_member(device, members, member);
    }
}

bool members_end(tuff_device *device, object *object) {
    heap_members *members = heap_get_members(device);
    if (!members) {
        return false;
    }
    mutex_lock(&members->lock);
    heap_member *member = find_member(members, object);
    bool found = member != NULL;
    if (found) {
        member->last_hold = members->holds_taken;
        *(members->first_ended ? &members->last_ended->next_ended : &members->first_ended) = member;
        members->last_ended = member;
        drop_unseen(device, members);
    }
    mutex_unlock(&members->lock);
    return found;
}

static void destroy_hold(tuff_device *device, object *object) {
    heap_members *members = heap_get_members(device);
    heap_hold *hold = (heap_hold *)object;
    mutex_lock(&members->lock);
    *(hold->previous ? &hold->previous->next : &members->first_hold) = hold->next;
    *(hold->next ? &hold->next->previous : &members->last_hold) = hold->previous;
    drop_unseen(device, members);
    mutex_unlock(&members->lock);
}

object *members_hold(tuff_device *device) {
    heap_members *members = heap_get_members(device);
    heap_hold *hold = object_create(device, ID_HEAP_HOLD, sizeof *hold, destroy_hold);
    if (!hold) {
        return NULL;
    }
    object_track(&hold->object);
    mutex_lock(&members->lock);
    hold->number = ++members->holds_taken;
    hold->previous = members->last_hold;
    *(hold->previous ? &hold->previous->next : &members->first_hold) = hold;
    members->last_hold = hold;
    mutex_unlock(&members->lock);
    return &hold->object;
}

void members_release(tuff_device *device, heap_members *members) {
    for (uint32_t i = 0; i < members->members.capacity; i++) {
        if (members->members.entries[i].item) {
            free_member(device, members, members->members.entries[i].item);
        }
    }
    map_release(&members->members, &device->allocator);
    map_release(&members->entries, &device->allocator);
    ARRAY_RELEASE(&device->allocator, &members->unsettled);
    mutex_destroy(&members->lock);
}
