/* TUFF_DEBUG_PRINTF: the way from debugPrintfEXT() in a shader to the log hook.
 *
 * Tuff rewrites each such call to append a record to one mapped buffer (see shader/spirv/print.h). Shaders reach that
 * by its address, so it is in no plan, and passes are culled, ordered and merged as they would be without it. At the
 * end of each run the host waits for the GPU, turns the records into text and empties the buffer. */
#ifndef TUFF_DEVICE_PRINTER_H
#define TUFF_DEVICE_PRINTER_H

#include "device/device.h"

/* The buffer is words. Word 0 counts those of the records, which follow it: each is the id of a format, the id of a
 * pass's name, and the arguments. A record that would start past the capacity is written to a dump behind it. */
enum {
    PRINT_CAPACITY = 1 << 20,
    PRINT_RECORD_HEAD = 2,
    PRINT_MAX_RECORD = 256,
    PRINT_DUMP = PRINT_CAPACITY + PRINT_MAX_RECORD,
    PRINT_BUFFER_WORDS = 1 + PRINT_DUMP + PRINT_MAX_RECORD
};

/* What a program that prints finds in a uniform buffer of its own, at this slot. */
enum {
    PRINT_SET = 0,
    PRINT_BINDING = TUFF_MAX_BINDING
};

typedef struct print_target {
    uint32_t address[2]; /* of the buffer, with the low word first */
    uint32_t pass;       /* the id of its name */
    uint32_t padding;
} print_target;

/* Makes `device->printer` if the switch is on. The last call prints what is left, once the GPU is idle. */
tuff_result printer_open(tuff_device *device, tuff_error *error);
void printer_close(tuff_device *device);

/* Gives the id of a format (see print_format.h) or of a pass's name, which is never 0. Any thread. */
tuff_result printer_intern(tuff_device *device, const char *text, uint32_t *id, tuff_error *error);
tuff_result printer_describe_target(tuff_device *device, const char *pass, print_target *target, tuff_error *error);

/* Prints what the submitted work has written, unless that takes too long to finish. The caller has the run lock. */
void printer_drain(tuff_device *device);

/* The same for a caller that may not have the lock, on any device. */
void printer_catch_up(tuff_device *device);

#endif
