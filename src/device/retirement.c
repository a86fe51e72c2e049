/* Released objects, from their last reference until the GPU is done with them.
 *
 * Each waits in the list of one queue that may still be using it, and then of the next. So long work on one queue keeps
 * only the objects that this queue has used. */
#include "device/device.h"

static void append(object_list *list, object *object) {
    object->next = NULL;
    if (list->first) {
        list->last->next = object;
    } else {
        list->first = object;
    }
    list->last = object;
}

static bool has_passed(const device_queue *queue, uint64_t position) {
    return atomic_get(&queue->completed) >= MIN(position, atomic_get(&queue->submitted));
}

/* Puts an object in the list of the first queue that it still has to wait for. The caller has the device's lock. */
static void file_object(tuff_device *device, object *object) {
    for (uint64_t queues = atomic_get(&object->queues); queues; queues &= queues - 1) {
        device_queue *queue = &device->queues[lowest_bit(queues)];
        if (!has_passed(queue, object->retired_at)) {
            atomic_set(&object->queues, queues);
            append(&queue->retired, object);
            return;
        }
    }
    append(&device->finished, object);
}

void object_retire(tuff_device *device, object *object) {
    uint64_t used = atomic_get(&object->queues), busy = 0;
    mutex_lock(&device->lock);
    object->retired_at = 0;
    for (uint32_t i = 0; i < device->queue_count; i++) {
        uint64_t submitted = atomic_get(&device->queues[i].submitted);
        if ((used & (OBJECT_UNTRACKED | 1ull << i)) && !has_passed(&device->queues[i], submitted)) {
            busy |= 1ull << i;
            object->retired_at = MAX(object->retired_at, submitted);
        }
    }
    atomic_set(&object->queues, busy);
    file_object(device, object);
    atomic_set(&device->any_retired, true);
    mutex_unlock(&device->lock);
}

/* Unlinks the objects that the GPU is done with. */
static object *take_finished(tuff_device *device) {
    bool any_left = false;
    mutex_lock(&device->lock);
    // An object moves only to the list of a later queue, so one round is enough.
    for (device_queue *queue = device->queues; queue < device->queues + device->queue_count; queue++) {
        while (queue->retired.first && has_passed(queue, queue->retired.first->retired_at)) {
            object *passed = queue->retired.first;
            queue->retired.first = passed->next;
            uint64_t queues = atomic_get(&passed->queues);
            atomic_set(&passed->queues, queues & (queues - 1));
            file_object(device, passed);
        }
        any_left |= queue->retired.first != NULL;
    }
    object *finished = device->finished.first;
    device->finished.first = NULL;
    atomic_set(&device->any_retired, any_left);
    mutex_unlock(&device->lock);
    return finished;
}

void device_collect(tuff_device *device) {
    // Work may still run on a device that counts as lost, and there is no telling when it ends.
    if (LIKELY(!atomic_get(&device->any_retired)) || atomic_get(&device->lost) || device->closing) {
        return;
    }
    for (device_queue *queue = device->queues; queue < device->queues + device->queue_count; queue++) {
        tuff_error ignored; // The objects wait for the next call, and a loss is remembered.
        if (atomic_get(&queue->completed) < atomic_get(&queue->submitted)) {
            (void)queue_poll(device, queue, &ignored);
        }
    }
    // Destroying an object may release others.
    for (object *finished; (finished = take_finished(device));) {
        while (finished) {
            object *next = finished->next;
            if (!finished->recycle || !finished->recycle(device, finished)) {
                object_destroy_now(device, finished);
            }
            finished = next;
        }
    }
}
