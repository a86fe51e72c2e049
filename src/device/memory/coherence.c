/* Keeping the host's view of memory that is not coherent in step with the device's. */
#include "device/memory/allocation.h"

static bool is_incoherent(const resource *buffer) {
    return buffer->mapped && !buffer->coherent;
}

static bool share_a_unit(byte_range a, byte_range b, uint64_t unit) {
    return a.offset / unit < divide_up(b.offset + b.size, unit) && b.offset / unit < divide_up(a.offset + a.size, unit);
}

/* The caller has the device's lock. */
static void close_writes(resource *buffer, byte_range range) {
    for (uint32_t i = buffer->open_writes.count; i-- > 0;) {
        if (share_a_unit(buffer->open_writes.items[i], range, 1)) {
            buffer->open_writes.items[i] = buffer->open_writes.items[--buffer->open_writes.count];
        }
    }
}

static bool is_within_open_write(const resource *buffer, byte_range range) {
    for (uint32_t i = 0; i < buffer->open_writes.count; i++) {
        const byte_range *open = &buffer->open_writes.items[i];
        if (open->offset <= range.offset && range.offset + range.size <= open->offset + open->size) {
            return true;
        }
    }
    return false;
}

tuff_result buffer_open_write(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size,
                              tuff_error *error) {
    if (!is_incoherent(buffer)) {
        return TUFF_OK;
    }
    const byte_range range = {offset, size};
    mutex_lock(&device->lock);
    bool has_room = ARRAY_RESERVE(&device->allocator, &buffer->open_writes, buffer->open_writes.count + 1);
    if (has_room && !is_within_open_write(buffer, range)) {
        buffer->open_writes.items[buffer->open_writes.count++] = range;
    }
    mutex_unlock(&device->lock);
    return has_room ? TUFF_OK : FAIL_MEMORY(error);
}

tuff_result buffer_flush(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size, tuff_error *error) {
    if (!is_incoherent(buffer)) {
        return TUFF_OK;
    }
    const byte_range range = {offset, size};
    mutex_lock(&device->lock);
    close_writes(buffer, range);
    mutex_unlock(&device->lock);
    return allocation_flush(device, buffer, range, error);
}

/* Returns an empty range past the last. The lock is not kept for the flush, which may call the log hook. */
static byte_range get_open_write(tuff_device *device, const resource *buffer, uint32_t index) {
    mutex_lock(&device->lock);
    byte_range open = index < buffer->open_writes.count ? buffer->open_writes.items[index] : (byte_range){0};
    mutex_unlock(&device->lock);
    return open;
}

tuff_result buffer_invalidate(tuff_device *device, resource *buffer, uint64_t offset, uint64_t size,
                              tuff_error *error) {
    if (!is_incoherent(buffer)) {
        return TUFF_OK;
    }
    const byte_range range = {offset, size};
    // Whole atoms are invalidated, and what the host has written to them without a flush would be lost.
    byte_range open;
    for (uint32_t i = 0; (open = get_open_write(device, buffer, i)).size; i++) {
        if (share_a_unit(open, range, device_limits(device)->nonCoherentAtomSize)) {
            TRY(allocation_flush(device, buffer, open, error));
        }
    }
    return allocation_invalidate(device, buffer, range, error);
}
