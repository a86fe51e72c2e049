/* What a device keeps for the debugging tools: the lines of C that calls come from, and the warnings that it has given.
 * All of it is empty, and costs nothing, until a tool is used. */
#ifndef TUFF_DEVICE_REMARKS_H
#define TUFF_DEVICE_REMARKS_H

#include "base/map.h"
#include "device/object.h"

/* A call of the application's that has not returned yet. It lies on that thread's stack. */
typedef struct open_call {
    struct open_call *next;
    uint64_t thread;
    const char *line;
} open_call;

/* Under the device's lock. */
typedef struct device_remarks {
    open_call *calls; /* the latest first */
    map lines;        /* texts such as "main.c:12", which last as long as the device */
    map created;      /* the line of each image and buffer, by its address */
    map warnings;     /* by key; the items mean nothing */
} device_remarks;

/* Around a call. The first gives `call` its line, which is null if there is no memory for it. */
void device_enter_call(tuff_device *device, open_call *call, const char *file, uint32_t line);
void device_leave_call(tuff_device *device, const open_call *call);

/* Returns the line of the innermost call that this thread is in, or null. */
const char *device_current_line(tuff_device *device);

/* Each is about the line that created an image or a buffer. Without memory, it is not kept. */
void device_note_creation(tuff_device *device, const object *created, const char *line);
const char *device_creation_line(tuff_device *device, const object *created);

/* Mixes a text into the key of a warning. */
static inline uint64_t remark_key(uint64_t key, const char *text) {
    return text ? hash_bytes(key, text, strlen(text)) : key;
}

/* Returns whether a warning with this key is still to be given, and notes that it was. Any thread. */
bool device_first_remark(tuff_device *device, uint64_t key);

void device_release_remarks(tuff_device *device);

#endif
