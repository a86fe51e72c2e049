#include "graph/settle.h"

#include "device/bindless/members.h"
#include "device/sharing/shared.h"
#include "graph/early_copy.h"

/* The resources that a thread has claimed, and will settle with one run. */
typedef struct batch {
    tuff_graph *uploader;
    resource **resources; /* all that were asked for; the claimed ones are moved to the front */
    uint32_t claimed;
    bool for_heap; /* they have joined the heap, which has changed their resting access */
    tuff_error *error;
} batch;

void settle_set(tuff_device *device, resource *claimed, uint64_t bits) {
    graph_context *context = device->graphs;
    mutex_lock(&context->uploader_lock);
    atomic_set(&claimed->needs_settling, bits);
    condition_wake_all(&context->settling_changed);
    mutex_unlock(&context->uploader_lock);
}

void settle_add_rest(tuff_graph *uploader, value *resting, tuff_access access) {
    const use rest = {.operand = {.value = resting},
                      .access = access,
                      .label = "its resting access",
                      .flags = USE_RELEASE | USE_MAY_BE_UNWRITTEN};
    if (access) {
        graph_add_sync_node(uploader, "rest", TUFF_QUEUE_ANY, &rest, NODE_FINAL_ROOT, 0);
    }
}

tuff_access settle_get_resting(tuff_graph *uploader, const resource *resource) {
    if (!graph_check(uploader, device_lock_runs(uploader->device, &uploader->error))) {
        return 0;
    }
    tuff_access resting = resource->resting;
    device_unlock_runs(uploader->device);
    return resting;
}

/* After a failure the resource keeps its data, for the next thread that wants it. */
static void end_claim(tuff_device *device, resource *claimed, tuff_result result) {
    if (result != TUFF_OK) {
        settle_set(device, claimed, atomic_get(&claimed->needs_settling) & ~(uint64_t)SETTLE_CLAIMED);
        return;
    }
    memory_release(&device->allocator, claimed->initial_data);
    claimed->initial_data = NULL;
    settle_set(device, claimed, 0);
}

static tuff_result run_batch(batch *batch) {
    if (!batch->claimed && !script_failed(batch->uploader->script)) {
        return TUFF_OK;
    }
    tuff_result result = uploader_submit(batch->uploader, batch->error);
    while (batch->claimed) {
        end_claim(batch->uploader->device, batch->resources[--batch->claimed], result);
    }
    return result;
}

static bool wants_settling(const batch *batch, uint64_t bits) {
    return batch->for_heap ? !(bits & SETTLE_STREAMED) : bits != 0;
}

typedef enum claim_result {
    CLAIM_MADE,
    CLAIM_NEEDLESS,
    CLAIM_BUSY,
    CLAIM_NO_ROOM /* for its data, in the staging budget */
} claim_result;

static claim_result try_claim(const batch *batch, resource *wanted, bool has_room) {
    graph_context *context = batch->uploader->device->graphs;
    claim_result result = CLAIM_MADE;
    mutex_lock(&context->uploader_lock);
    uint64_t bits = atomic_get(&wanted->needs_settling);
    if (!wants_settling(batch, bits)) {
        result = CLAIM_NEEDLESS;
    } else if (bits & SETTLE_CLAIMED) {
        result = CLAIM_BUSY;
    } else if (wanted->initial_data && !has_room) {
        result = CLAIM_NO_ROOM;
    } else {
        atomic_set(&wanted->needs_settling, (bits & ~(uint64_t)SETTLE_STREAMED) | SETTLE_CLAIMED);
    }
    mutex_unlock(&context->uploader_lock);
    return result;
}

static void await_claim(graph_context *context, const resource *busy) {
    mutex_lock(&context->uploader_lock);
    while (atomic_get(&busy->needs_settling) & SETTLE_CLAIMED) {
        condition_wait(&context->settling_changed, &context->uploader_lock, TUFF_FOREVER);
    }
    mutex_unlock(&context->uploader_lock);
}

/* Claims a resource unless it turns out to need nothing. Before any wait, it runs the batch and so ends its claims. */
static tuff_result claim(batch *batch, resource *wanted, bool *made) {
    tuff_graph *uploader = batch->uploader;
    bool has_room = graph_has_staging_room(uploader, wanted->initial_size);
    claim_result result = try_claim(batch, wanted, has_room);
    while (result == CLAIM_BUSY || result == CLAIM_NO_ROOM) {
        TRY(run_batch(batch));
        if (result == CLAIM_BUSY) {
            await_claim(uploader->device->graphs, wanted);
        } else if (graph_make_staging_room(uploader, wanted->initial_size)) {
            has_room = true;
        } else {
            return run_batch(batch);
        }
        result = try_claim(batch, wanted, has_room);
    }
    *made = result == CLAIM_MADE;
    return TUFF_OK;
}

static tuff_result add_to_batch(batch *batch, uint32_t index) {
    tuff_graph *uploader = batch->uploader;
    resource *added = batch->resources[index];
    if (batch->for_heap && resource_is_away(added)) {
        return TUFF_OK; // Its acquire brings it to rest.
    }
    if (!graph_check(uploader, shared_check_here(added, &uploader->error))) {
        return run_batch(batch);
    }
    bool claimed = false;
    TRY(claim(batch, added, &claimed));
    if (!claimed) {
        return TUFF_OK;
    }
    bool copied = atomic_get(&added->needs_settling) & SETTLE_COPIED;
    if (copied) {
        tuff_result result = run_batch(batch);
        if (result == TUFF_OK) {
            result = early_copy_take_over(uploader, added, batch->error);
        }
        if (result != TUFF_OK) {
            end_claim(uploader->device, added, result);
            return result;
        }
    }
    batch->resources[index] = batch->resources[batch->claimed];
    batch->resources[batch->claimed++] = added;
    if (!graph_check(uploader, script_hold_object(uploader->script, &added->object, &uploader->error))) {
        return run_batch(batch);
    }
    if (copied) {
        graph_add_initial_mips(uploader, &added->value, added->initial_size);
    } else if (added->initial_data) {
        graph_upload_initial(uploader, &added->value, added->initial_data, added->initial_size);
    }
    settle_add_rest(uploader, &added->value, settle_get_resting(uploader, added));
    if (script_failed(uploader->script)) {
        return run_batch(batch);
    }
    return TUFF_OK;
}

static tuff_result settle_all(batch *batch, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (wants_settling(batch, atomic_get(&batch->resources[i]->needs_settling))) {
            TRY(add_to_batch(batch, i));
        }
    }
    return run_batch(batch);
}

tuff_result settle_resources(tuff_graph *uploader, resource **resources, uint32_t count, tuff_error *error) {
    return settle_all(&(batch){.uploader = uploader, .resources = resources, .error = error}, count);
}

tuff_result uploader_settle(tuff_device *device, resource **resources, uint32_t count, tuff_error *error) {
    tuff_graph *uploader = uploader_open(device, false, error);
    return uploader ? uploader_close(uploader, settle_resources(uploader, resources, count, error)) : error->code;
}

/* A streamed member leaves the list too: the end of its upload brings it to whatever resting access it has then. */
static tuff_result settle_members(tuff_graph *uploader, tuff_error *error) {
    tuff_device *device = uploader->device;
    uint32_t count = members_count_unsettled(device);
    resource **members = memory_allocate(&device->allocator, MAX(count, 1) * sizeof *members);
    if (!members) {
        (void)FAIL_MEMORY(error);
        return device_report(device, error);
    }
    count = members_get_unsettled(device, members, count);
    batch batch = {.uploader = uploader, .resources = members, .for_heap = true, .error = error};
    tuff_result result = settle_all(&batch, count);
    members_note_settled(device, members, result == TUFF_OK ? count : 0);
    for (uint32_t i = 0; i < count; i++) {
        object_release(device, &members[i]->object);
    }
    memory_release(&device->allocator, (void *)members);
    return result;
}

tuff_result uploader_settle_heap(tuff_device *device, tuff_error *error) {
    tuff_graph *uploader = uploader_open(device, false, error);
    return uploader ? uploader_close(uploader, settle_members(uploader, error)) : error->code;
}
