#include "device/printing/printer.h"

#include "device/memory/allocation.h"
#include "device/printing/print_format.h"

/* The work may be waiting for a semaphore that the application signals later, so the wait for it has an end. */
#define PATIENCE_NS 1000000000ull

typedef struct interned_text {
    uint32_t id;
    char text[];
} interned_text;

typedef struct printer {
    resource *buffer;
    uint64_t printed; /* under the run lock: the position up to which all records have been printed */

    mutex lock;                   /* for the texts */
    ARRAY(interned_text *) texts; /* by id, less 1 */
    map by_text;
} printer;

tuff_result printer_open(tuff_device *device, tuff_error *error) {
    if (!(device->info.debug & TUFF_DEBUG_PRINTF)) {
        return TUFF_OK;
    }
    if (!tuff_has_features(device, TUFF_FEATURE_DEVICE_ADDRESS)) {
        device_log(device, TUFF_LOG_WARNING, "shaders cannot print: TUFF_DEBUG_PRINTF needs device addresses");
        return TUFF_OK;
    }
    printer *printer = device->printer = memory_allocate_zeroed(&device->allocator, sizeof *printer);
    if (!printer) {
        return FAIL_MEMORY(error);
    }
    mutex_init(&printer->lock);
    TRY(resource_create(device, ID_BUFFER, "shader printf", &printer->buffer, error));
    resource *buffer = printer->buffer;
    buffer->value.size = PRINT_BUFFER_WORDS * sizeof(uint32_t);
    buffer->value.memory = TUFF_MEMORY_READBACK;
    buffer->usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
    TRY(buffer_make(device, buffer, true, error));
    memset(buffer->mapped, 0, PRINT_BUFFER_WORDS * sizeof(uint32_t));
    return buffer_flush(device, buffer, 0, buffer->value.size, error);
}

/* The buffer goes with the device's other objects. */
void printer_close(tuff_device *device) {
    printer *printer = device->printer;
    if (!printer) {
        return;
    }
    printer_drain(device);
    for (uint32_t i = 0; i < printer->texts.count; i++) {
        memory_release(&device->allocator, printer->texts.items[i]);
    }
    ARRAY_RELEASE(&device->allocator, &printer->texts);
    map_release(&printer->by_text, &device->allocator);
    mutex_destroy(&printer->lock);
    memory_release(&device->allocator, printer);
    device->printer = NULL;
}

static bool has_text(const void *item, const void *text) {
    return !strcmp(((const interned_text *)item)->text, text);
}

static const interned_text *intern(printer *printer, const tuff_allocator *allocator, const char *text) {
    size_t size = strlen(text) + 1;
    uint64_t hash = hash_bytes(0, text, size);
    interned_text *item = map_find(&printer->by_text, hash, has_text, text);
    if (item || !ARRAY_RESERVE(allocator, &printer->texts, printer->texts.count + 1)) {
        return item;
    }
    item = memory_allocate(allocator, sizeof *item + size);
    if (!item || !map_insert(&printer->by_text, allocator, hash, item)) {
        memory_release(allocator, item);
        return NULL;
    }
    printer->texts.items[printer->texts.count++] = item;
    item->id = printer->texts.count;
    memcpy(item->text, text, size);
    return item;
}

tuff_result printer_intern(tuff_device *device, const char *text, uint32_t *id, tuff_error *error) {
    mutex_lock(&device->printer->lock);
    const interned_text *item = intern(device->printer, &device->allocator, text);
    mutex_unlock(&device->printer->lock);
    *id = item ? item->id : 0;
    return item ? TUFF_OK : FAIL_MEMORY(error);
}

tuff_result printer_describe_target(tuff_device *device, const char *pass, print_target *target, tuff_error *error) {
    VkDeviceAddress address = device->printer->buffer->address;
    *target = (print_target){.address = {(uint32_t)address, (uint32_t)(address >> 32)}};
    return printer_intern(device, pass, &target->pass, error);
}

/* Returns null for an id that stands for nothing. A text lasts as long as the printer. */
static const char *text_of(printer *printer, uint32_t id) {
    mutex_lock(&printer->lock);
    const char *text = id && id <= printer->texts.count ? printer->texts.items[id - 1]->text : NULL;
    mutex_unlock(&printer->lock);
    return text;
}

/* Returns the number of its words, or 0 if it is no record: a faulty shader can write anywhere through an address. */
static uint32_t print_record(tuff_device *device, const uint32_t *record) {
    const char *format = text_of(device->printer, record[0]), *pass = text_of(device->printer, record[1]);
    uint32_t words = format ? print_format_count_words(format) : NO_INDEX;
    if (!pass || words > PRINT_MAX_RECORD - PRINT_RECORD_HEAD) {
        return 0;
    }
    tuff_error line = {0};
    error_append(&line, "pass \"%.200s\": ", pass);
    print_format_append(&line, format, record + PRINT_RECORD_HEAD);
    log_write(&device->log,
              &(tuff_log_message){.level = TUFF_LOG_INFO, .text = line.message, .flags = TUFF_MESSAGE_FROM_SHADER});
    return PRINT_RECORD_HEAD + words;
}

static tuff_result print_records(tuff_device *device, resource *buffer, tuff_error *error) {
    uint32_t *words = (uint32_t *)(void *)buffer->mapped;
    TRY(buffer_invalidate(device, buffer, 0, buffer->value.size, error));
    uint32_t end = MIN(words[0], PRINT_CAPACITY), length = 1;
    for (uint32_t at = 0; at < end && length; at += length) {
        length = print_record(device, words + 1 + at);
    }
    if (end == PRINT_CAPACITY) {
        device_log(device, TUFF_LOG_WARNING,
                   "the shaders of one run filled the %d MiB for debugPrintfEXT(), and the rest is lost; print from "
                   "fewer invocations",
                   (int)(PRINT_CAPACITY * sizeof *words >> 20));
    }
    words[0] = 0;
    return buffer_flush(device, buffer, 0, sizeof *words, error);
}

void printer_drain(tuff_device *device) {
    printer *printer = device->printer;
    uint64_t position = atomic_get(&device->position), submitted[TUFF_MAX_QUEUES] = {0};
    if (printer->printed == position || !text_of(printer, 1)) {
        return;
    }
    for (uint32_t i = 0; i < device->queue_count; i++) {
        submitted[i] = atomic_get(&device->queues[i].submitted);
    }
    // The next call that needs the device reports a loss.
    tuff_error ignored;
    if (device_wait(device, submitted, PATIENCE_NS, &ignored) == TUFF_OK &&
        print_records(device, printer->buffer, &ignored) == TUFF_OK) {
        printer->printed = position;
    }
}

void printer_catch_up(tuff_device *device) {
    tuff_error ignored;
    // Unlocking drains.
    if (device->printer && device_lock_runs(device, &ignored) == TUFF_OK) {
        device_unlock_runs(device);
    }
}
