#include "device/remarks.h"

#include "device/device.h"

#include <stdio.h>

/* A program that numbers the names of its passes would otherwise fill both the log and the memory. */
enum {
    MOST_WARNINGS = 1000
};

static const char *keep_line(tuff_device *device, const char *file, uint32_t line) {
    uint64_t hash = remark_key(line, file);
    char *text = map_find(&device->remarks.lines, hash, NULL, NULL);
    if (text) {
        return text;
    }
    size_t size = strlen(file) + sizeof ":4294967295";
    text = memory_allocate(&device->allocator, size);
    if (!text || !map_insert(&device->remarks.lines, &device->allocator, hash, text)) {
        memory_release(&device->allocator, text);
        return NULL;
    }
    (void)snprintf(text, size, "%s:%u", file, line);
    return text;
}

void device_enter_call(tuff_device *device, open_call *call, const char *file, uint32_t line) {
    mutex_lock(&device->lock);
    *call = (open_call){.next = device->remarks.calls, .thread = os_thread_id(), .line = keep_line(device, file, line)};
    device->remarks.calls = call;
    mutex_unlock(&device->lock);
}

void device_leave_call(tuff_device *device, const open_call *call) {
    mutex_lock(&device->lock);
    open_call **link = &device->remarks.calls;
    while (*link && *link != call) {
        link = &(*link)->next;
    }
    if (*link) {
        *link = call->next;
    }
    mutex_unlock(&device->lock);
}

const char *device_current_line(tuff_device *device) {
    uint64_t thread = os_thread_id();
    mutex_lock(&device->lock);
    const open_call *call = device->remarks.calls;
    while (call && call->thread != thread) {
        call = call->next;
    }
    const char *line = call ? call->line : NULL;
    mutex_unlock(&device->lock);
    return line;
}

/* The slot of an object is used again for others, so there are never more of these than there are slots. */
typedef struct creation {
    uint64_t uid;
    const char *line;
} creation;

void device_note_creation(tuff_device *device, const object *created, const char *line) {
    uint64_t hash = hash_word(0, (uintptr_t)created);
    mutex_lock(&device->lock);
    creation *note = map_find(&device->remarks.created, hash, NULL, NULL);
    if (!note) {
        note = memory_allocate_zeroed(&device->allocator, sizeof *note);
        if (note && !map_insert(&device->remarks.created, &device->allocator, hash, note)) {
            memory_release(&device->allocator, note);
            note = NULL;
        }
    }
    if (note && note->uid != created->uid) {
        *note = (creation){.uid = created->uid, .line = line};
    }
    mutex_unlock(&device->lock);
}

const char *device_creation_line(tuff_device *device, const object *created) {
    mutex_lock(&device->lock);
    const creation *note = map_find(&device->remarks.created, hash_word(0, (uintptr_t)created), NULL, NULL);
    const char *line = note && note->uid == created->uid ? note->line : NULL;
    mutex_unlock(&device->lock);
    return line;
}

bool device_first_remark(tuff_device *device, uint64_t key) {
    map *given = &device->remarks.warnings;
    mutex_lock(&device->lock);
    bool first = given->count < MOST_WARNINGS && !map_find(given, key, NULL, NULL) &&
                 map_insert(given, &device->allocator, key, device);
    bool last = first && given->count == MOST_WARNINGS;
    mutex_unlock(&device->lock);
    if (last) {
        device_log(device, TUFF_LOG_WARNING, "lint and find_nan stop after the next warning, their %dth",
                   MOST_WARNINGS);
    }
    return first;
}

static void release_with_items(map *owned, const tuff_allocator *allocator) {
    for (uint32_t i = 0; i < owned->capacity; i++) {
        memory_release(allocator, owned->entries[i].item);
    }
    map_release(owned, allocator);
}

void device_release_remarks(tuff_device *device) {
    release_with_items(&device->remarks.lines, &device->allocator);
    release_with_items(&device->remarks.created, &device->allocator);
    map_release(&device->remarks.warnings, &device->allocator);
}
