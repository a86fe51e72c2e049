#include "graph/early_copy.h"

/* One half of an ownership transfer, as a callback pass records it. */
typedef struct half_transfer {
    const tuff_device *device;
    VkImageMemoryBarrier2 barrier;
} half_transfer;

static void record_half(tuff_pass *pass, void *data) {
    const half_transfer *half = data;
    const VkDependencyInfo info = {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                   .imageMemoryBarrierCount = 1,
                                   .pImageMemoryBarriers = &half->barrier};
    half->device->vk.CmdPipelineBarrier2(tuff_get_command_buffer(pass), &info);
}

/* Runs the uploader with no nodes for resting accesses or the heap, which would go to the graphics queue. */
static tuff_result run_alone(tuff_graph *uploader, tuff_error *error) {
    uploader->uploader.ignores_resting = true;
    tuff_result result = uploader_submit(uploader, error);
    uploader->uploader.ignores_resting = false;
    return result;
}

/* Submits the release on the transfer queue, or the acquire on the graphics queue. The planner sees a copy's write. */
static tuff_result submit_half(tuff_graph *uploader, resource *image, bool releases, tuff_error *error) {
    const tuff_device *device = uploader->device;
    half_transfer half = {
        .device = device,
        .barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                    .oldLayout = access_layout(TUFF_ACCESS_COPY_WRITE),
                    .newLayout = access_layout(TUFF_ACCESS_COPY_WRITE),
                    .srcQueueFamilyIndex = device->queues[device->role_queues[TUFF_QUEUE_TRANSFER]].family,
                    .dstQueueFamilyIndex = device->queues[0].family,
                    .image = image->image,
                    .subresourceRange = {.aspectMask = format_find(image->shape.format)->aspects,
                                         .levelCount = image->shape.mips,
                                         .layerCount = barrier_layer_count(&image->shape, image->shape.layers)}}};
    if (releases) {
        half.barrier.srcStageMask = VK_PIPELINE_STAGE_2_COPY_BIT;
        half.barrier.srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT;
    } else {
        half.barrier.dstStageMask = VK_PIPELINE_STAGE_2_COPY_BIT;
        half.barrier.dstAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT;
    }
    // The image's handle may have ended, so this cannot be tuff_add_callback_pass().
    pass_callback callback = {.record = record_half, .data = &half};
    const tuff_pass_desc desc = {.name = releases ? "release" : "acquire",
                                 .queue = releases ? TUFF_QUEUE_TRANSFER : TUFF_QUEUE_GRAPHICS};
    tuff_pass *pass = NULL;
    if (graph_check(uploader, script_hold_object(uploader->script, &image->object, &uploader->error))) {
        pass = pass_begin(uploader->script, &desc);
    }
    if (pass) {
        recorder *recorder = pass->recorder;
        pass->callback = &callback;
        recorder_begin_node(recorder, NODE_COMMANDS);
        if (recorder_add_use(recorder, &(operand){.value = &image->value}, TUFF_ACCESS_COPY_WRITE,
                             USE_DECLARED | USE_MAY_BE_UNWRITTEN, "its upload")) {
            recorder_end_node(recorder);
        }
        pass_end(recorder);
    }
    return run_alone(uploader, error);
}

static tuff_result lock_runs(tuff_device *device, tuff_error *error) {
    if (device_lock_runs(device, error) == TUFF_OK) {
        return TUFF_OK;
    }
    return device_report(device, error);
}

/* Whether a family other than the graphics queue's owns some of it. The caller has the run lock. */
static bool is_owned_elsewhere(const tuff_device *device, const resource *copied) {
    for (uint32_t i = 0; !copied->concurrent && i < copied->state.count; i++) {
        uint8_t owner = copied->state.entries[i].owner;
        if (owner != NO_QUEUE && device->queues[owner].family != device->queues[0].family) {
            return true;
        }
    }
    return false;
}

tuff_result early_copy_submit(tuff_graph *uploader, resource *claimed, tuff_error *error) {
    tuff_device *device = uploader->device;
    if (graph_check(uploader, script_hold_object(uploader->script, &claimed->object, &uploader->error))) {
        uploader->uploader.ignores_resting = true; // An upload in pieces runs some of them.
        graph_upload(uploader, &(operand){.value = &claimed->value}, NULL, claimed->initial_data,
                     claimed->initial_size);
    }
    TRY(run_alone(uploader, error));
    memory_release(&device->allocator, claimed->initial_data);
    claimed->initial_data = NULL;
    settle_set(device, claimed, atomic_get(&claimed->needs_settling) | SETTLE_COPIED);

    TRY(lock_runs(device, error));
    bool must_release = is_owned_elsewhere(device, claimed);
    device_unlock_runs(device);
    if (must_release) {
        TRY(submit_half(uploader, claimed, true, error));
        settle_set(device, claimed, atomic_get(&claimed->needs_settling) | SETTLE_RELEASED);
    }
    return TUFF_OK;
}

void early_copy_get_positions(const resource *copied, uint64_t positions[TUFF_MAX_QUEUES]) {
    memset(positions, 0, TUFF_MAX_QUEUES * sizeof *positions);
    for (uint32_t i = 0; i < copied->state.count; i++) {
        const state_entry *entry = &copied->state.entries[i];
        if (entry->kind != VISIT_NONE) {
            positions[entry->queue] = MAX(positions[entry->queue], entry->position);
        }
    }
}

/* Work that the host has seen end needs no wait from any queue. Left on record, it would get one, and the planner
 * rounds a wait for old work up to a signal that it still remembers, which may be a later upload's. */
static void forget_records(resource_state *state) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < state->count; i++) {
        const state_entry old = state->entries[i];
        if (!count || state->entries[count - 1].begin != old.begin) {
            state->entries[count++] =
                (state_entry){.begin = old.begin, .layout = old.layout, .owner = old.owner, .written = old.written};
        }
    }
    state->count = count;
}

tuff_result early_copy_take_over(tuff_graph *uploader, resource *claimed, tuff_error *error) {
    tuff_device *device = uploader->device;
    const uint64_t bits = atomic_get(&claimed->needs_settling);
    uint64_t positions[TUFF_MAX_QUEUES];
    TRY(lock_runs(device, error));
    early_copy_get_positions(claimed, positions);
    tuff_result done = device_wait(device, positions, 0, error);
    if (done == TUFF_OK) {
        forget_records(&claimed->state);
    }
    for (uint32_t i = 0; (bits & SETTLE_RELEASED) && i < claimed->state.count; i++) {
        claimed->state.entries[i].owner = 0;
    }
    device_unlock_runs(device);
    if (done < TUFF_OK) {
        return device_report(device, error);
    }
    if (bits & SETTLE_RELEASED) {
        TRY(submit_half(uploader, claimed, false, error));
        settle_set(device, claimed, bits & ~(uint64_t)SETTLE_RELEASED);
    }
    return TUFF_OK;
}
