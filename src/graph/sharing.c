/* Handing shared values to the other side, and taking them back.
 *
 * The ownership barriers are callback passes of an uploader, on the graphics queue. To the planner each is a write of
 * the whole value in the general layout. So it comes after all earlier uses on any queue, takes the value out of rest,
 * and is what every later use is ordered against: it stands for all that the other side has done.
 *
 * While a value is away it counts as unsettled. Every way to its contents settles it first, and that fails: settle.c.
 *
 * The uploader ignores resting accesses here, since nothing may touch an image after its release or before its acquire.
 * An ordinary write with no command, in a run before the release or after the acquire, has the planner order the
 * readers of the bindless heap against it, and bring the value back to rest. */
#include "device/sharing/shared.h"
#include "graph/settle.h"

/* One call of either function. It has a reference to each resource and to the semaphore. */
typedef struct passage {
    tuff_device *device;
    const tuff_handover_desc *desc;
    bool releases;
    VkImageLayout layout;
    resource *resources[TUFF_MAX_HANDOVER_VALUES]; /* each is PLACE_LEAVING or PLACE_ARRIVING */
    uint32_t count;
    shared_semaphore *semaphore; /* may be null */
    uint64_t timeline_value;
    bool done; /* the barriers have been submitted */
} passage;

/* What the callback of one barrier gets. */
typedef struct crossing {
    const passage *passage;
    const resource *resource;
} crossing;

/* The layouts that an image can pass in. It needs one of the usages of each, if there are any. */
static const struct {
    VkImageLayout layout;
    VkImageUsageFlags usages;
} layouts[] = {
    {VK_IMAGE_LAYOUT_GENERAL, 0},
    {VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT},
    {VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
    {VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_IMAGE_USAGE_TRANSFER_SRC_BIT},
    {VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_USAGE_TRANSFER_DST_BIT},
    {VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
     VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT},
};

static bool allows_layout(const resource *image, size_t row) {
    return !layouts[row].usages || (layouts[row].usages & image->usage);
}

static tuff_result check_layout(const resource *image, VkImageLayout layout, tuff_error *error) {
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (layouts[i].layout == layout && allows_layout(image, i)) {
            return TUFF_OK;
        }
    }
    return FAIL(error, TUFF_ERROR_ARGUMENT,
                "image \"%s\" cannot pass in layout %d: it lacks the usage for that, or it is not a layout for "
                "attachments, shaders or transfers",
                image->value.name, (int)layout);
}

static tuff_result claim_value(const passage *passage, resource *wanted, tuff_error *error) {
    const shared_place from = passage->releases ? PLACE_HERE : PLACE_AWAY;
    const char *noun = value_noun(&wanted->value), *name = wanted->value.name;
    if (wanted->image) {
        TRY(check_layout(wanted, passage->layout, error));
    }
    if (atomic_replace(&wanted->shared->place, from, passage->releases ? PLACE_LEAVING : PLACE_ARRIVING)) {
        return TUFF_OK;
    }
    switch (atomic_get(&wanted->shared->place)) {
    case PLACE_HERE:
        return FAIL(error, TUFF_ERROR_STATE, "this side has %s \"%s\" already; release it first", noun, name);
    case PLACE_AWAY:
        return FAIL(error, TUFF_ERROR_STATE, "the other side has %s \"%s\" already; acquire it first", noun, name);
    default:
        return FAIL(error, TUFF_ERROR_STATE, "%s \"%s\" is listed twice, or another thread is handing it over", noun,
                    name);
    }
}

static tuff_result check_desc(const tuff_handover_desc *desc, bool releases, tuff_error *error) {
    if (!desc || (desc->value_count && !desc->values)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it needs a description, and the array that it counts");
    }
    if (desc->value_count > TUFF_MAX_HANDOVER_VALUES) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%u values are more than the %d that one call hands over",
                    desc->value_count, TUFF_MAX_HANDOVER_VALUES);
    }
    if (releases && desc->discard) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`discard` is for the side that acquires");
    }
    if (desc->timeline_value && !desc->semaphore.id && !desc->semaphore.failed) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it has a `timeline_value` but no `semaphore`");
    }
    return TUFF_OK;
}

/* Call end_passage() whatever the result. */
static tuff_result begin_passage(passage *passage, tuff_error *error) {
    const tuff_handover_desc *desc = passage->desc;
    TRY(check_desc(desc, passage->releases, error));
    passage->layout = desc->layout ? desc->layout : VK_IMAGE_LAYOUT_GENERAL;
    if (desc->semaphore.id || desc->semaphore.failed) {
        passage->timeline_value = desc->timeline_value;
        TRY(semaphore_acquire(passage->device, desc->semaphore, &passage->semaphore, error));
        TRY(semaphore_prepare_use(passage->semaphore, passage->releases, &passage->timeline_value, error));
    }
    for (uint32_t i = 0; i < desc->value_count; i++) {
        resource *found;
        TRY(shared_acquire_whole(passage->device, desc->values[i], &found, error));
        if (claim_value(passage, found, error) != TUFF_OK) {
            object_release(passage->device, &found->object);
            return error->code;
        }
        passage->resources[passage->count++] = found;
    }
    return TUFF_OK;
}

static void end_passage(passage *passage) {
    const bool away = passage->done == passage->releases;
    for (uint32_t i = 0; i < passage->count; i++) {
        resource *passed = passage->resources[i];
        if (passage->done) {
            settle_set(passage->device, passed, away ? SETTLE_WANTED : 0);
        }
        atomic_set(&passed->shared->place, away ? PLACE_AWAY : PLACE_HERE);
        object_release(passage->device, &passed->object);
    }
    if (passage->semaphore && passage->done) {
        semaphore_note_use(passage->semaphore, passage->releases, passage->timeline_value);
    }
    object_release(passage->device, (object *)passage->semaphore);
}

/* Records one barrier for all of a resource, against everything before it and after it. */
static void record_barrier(tuff_pass *pass, const crossing *crossing, VkImageLayout old_layout,
                           VkImageLayout new_layout, uint32_t src_family, uint32_t dst_family) {
    const resource *resource = crossing->resource;
    const VkAccessFlags2 writes = VK_ACCESS_2_MEMORY_WRITE_BIT, all = VK_ACCESS_2_MEMORY_READ_BIT | writes;
    const VkImageMemoryBarrier2 of_image = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = writes,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .dstAccessMask = all,
        .oldLayout = old_layout,
        .newLayout = new_layout,
        .srcQueueFamilyIndex = src_family,
        .dstQueueFamilyIndex = dst_family,
        .image = resource->image,
        .subresourceRange = {.aspectMask = resource->image ? format_find(resource->shape.format)->aspects : 0,
                             .levelCount = resource->shape.mips,
                             .layerCount = barrier_layer_count(&resource->shape, resource->shape.layers)},
    };
    const VkBufferMemoryBarrier2 of_buffer = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = writes,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .dstAccessMask = all,
        .srcQueueFamilyIndex = src_family,
        .dstQueueFamilyIndex = dst_family,
        .buffer = resource->buffer,
        .size = VK_WHOLE_SIZE,
    };
    const VkDependencyInfo dependency = {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                         .bufferMemoryBarrierCount = resource->buffer ? 1 : 0,
                                         .pBufferMemoryBarriers = &of_buffer,
                                         .imageMemoryBarrierCount = resource->image ? 1 : 0,
                                         .pImageMemoryBarriers = &of_image};
    crossing->passage->device->vk.CmdPipelineBarrier2(tuff_get_command_buffer(pass), &dependency);
}

static void change_layout(tuff_pass *pass, const crossing *crossing, VkImageLayout from, VkImageLayout to) {
    if (crossing->resource->image && from != to) {
        record_barrier(pass, crossing, from, to, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED);
    }
}

/* Returns the layout that the barrier of an acquire is to leave an image in. That is the one that it passes in, except
 * under validation 1.3.239, which overlooks a barrier that keeps the layout, and so takes an import to have none. */
static VkImageLayout acquired_layout(const passage *passage, const resource *arriving) {
    const bool old_validation = passage->device->tools.ignore_dynamic_offsets;
    if (!old_validation || !arriving->image) {
        return passage->layout;
    }
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (layouts[i].layout != passage->layout && allows_layout(arriving, i)) {
            return layouts[i].layout;
        }
    }
    return passage->layout;
}

/* The two halves of a transfer must name the same layouts, and neither side knows the other's own. So the transfer
 * itself changes no layout. */
static void record_crossing(tuff_pass *pass, void *data) {
    const crossing *crossing = data;
    const passage *passage = crossing->passage;
    const VkImageLayout layout = passage->layout;
    const bool has_no_owner = crossing->resource->concurrent && passage->device->family_count > 1;
    const uint32_t ours = has_no_owner ? VK_QUEUE_FAMILY_IGNORED : passage->device->queues[0].family;
    if (passage->releases) {
        change_layout(pass, crossing, VK_IMAGE_LAYOUT_GENERAL, layout);
        record_barrier(pass, crossing, layout, layout, ours, VK_QUEUE_FAMILY_EXTERNAL);
    } else if (passage->desc->discard) {
        change_layout(pass, crossing, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    } else {
        const VkImageLayout acquired = acquired_layout(passage, crossing->resource);
        record_barrier(pass, crossing, layout, acquired, VK_QUEUE_FAMILY_EXTERNAL, ours);
        change_layout(pass, crossing, acquired, VK_IMAGE_LAYOUT_GENERAL);
    }
}

/* Submits the barriers, with the signal after them or the wait before them. Any error has been reported. */
static tuff_result submit_crossings(passage *passage, tuff_graph *uploader, tuff_error *error) {
    for (uint32_t i = 0; i < passage->count; i++) {
        const tuff_use_desc all = {.value = passage->desc->values[i], .access = TUFF_ACCESS_MEMORY_RW};
        const crossing crossing = {passage, passage->resources[i]};
        tuff_add_callback_pass(uploader, &(tuff_callback_pass_desc){.name = passage->releases ? "release" : "acquire",
                                                                    .queue = TUFF_QUEUE_GRAPHICS,
                                                                    .uses = &all,
                                                                    .use_count = 1,
                                                                    .record = record_crossing,
                                                                    .data = &crossing,
                                                                    .data_size = sizeof crossing});
    }
    if (passage->semaphore) {
        const VkSemaphoreSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                            .semaphore = passage->semaphore->handle,
                                            .value = passage->timeline_value};
        tuff_add_sync(uploader, &(tuff_sync_desc){.wait_semaphores = &info,
                                                  .wait_count = passage->releases ? 0 : 1,
                                                  .signal_semaphores = &info,
                                                  .signal_count = passage->releases ? 1 : 0});
    }
    uploader->uploader.ignores_resting = true;
    tuff_result result = uploader_submit(uploader, error);
    uploader->uploader.ignores_resting = false;
    passage->done = result == TUFF_OK;
    return result;
}

/* Adds a write of all of a value that changes nothing. */
static void add_plain_write(tuff_graph *graph, tuff_value handle, const char *name) {
    use write = {.access = TUFF_ACCESS_MEMORY_RW, .label = "the other side", .flags = USE_MAY_BE_UNWRITTEN};
    if (graph_get_operand(graph, handle, ID_NONE, name, &write.operand)) {
        graph_add_sync_node(graph, name, TUFF_QUEUE_GRAPHICS, &write, NODE_FINAL_ROOT, 0);
    }
}

/* Any error has been reported. */
static tuff_result release(passage *passage, tuff_graph *graph, tuff_error *error) {
    const tuff_handover_desc *desc = passage->desc;
    for (uint32_t i = 0; i < passage->count; i++) {
        add_plain_write(graph, desc->values[i], "tuff_release_shared");
    }
    if (tuff_submit_values(graph, desc->values, passage->count) < TUFF_OK) {
        return script_get_error(graph->script, error);
    }
    tuff_graph *uploader = uploader_open(passage->device, false, error);
    if (!uploader) {
        return error->code;
    }
    tuff_result result = submit_crossings(passage, uploader, error);
    if (result == TUFF_OK && !passage->semaphore && executor_retire(&uploader->executor, true, error) != TUFF_OK) {
        result = device_report(passage->device, error);
    }
    return uploader_close(uploader, result);
}

tuff_result tuff_release_shared(tuff_graph *graph, const tuff_handover_desc *desc) {
    if (!graph_enter_whole(graph, __func__)) {
        return graph_status(graph);
    }
    tuff_error error;
    passage passage = {.device = graph->device, .desc = desc, .releases = true};
    if (begin_passage(&passage, &error) != TUFF_OK) {
        error_prefix(&error, "%s(): ", __func__);
        script_keep_error(graph->script, &error);
    } else if (release(&passage, graph, &error) != TUFF_OK) {
        script_adopt_error(graph->script, &error);
    }
    end_passage(&passage);
    return graph_status(graph);
}

/* The second run of an acquire, which most values do without. Any error has been reported. */
static tuff_result finish_arrivals(const passage *passage, tuff_graph *uploader, tuff_error *error) {
    bool has_work = false;
    for (uint32_t i = 0; i < passage->count; i++) {
        if (settle_get_resting(uploader, passage->resources[i])) {
            add_plain_write(uploader, passage->desc->values[i], "tuff_acquire_shared");
            has_work = true;
        }
        if (passage->desc->discard) {
            tuff_discard(uploader, passage->desc->values[i]);
            has_work = true;
        }
    }
    return has_work || script_failed(uploader->script) ? uploader_submit(uploader, error) : TUFF_OK;
}

/* Any error has been reported. */
static tuff_result acquire(passage *passage, tuff_error *error) {
    tuff_graph *uploader = uploader_open(passage->device, false, error);
    if (!uploader) {
        return error->code;
    }
    tuff_result result = submit_crossings(passage, uploader, error);
    if (result == TUFF_OK) {
        result = finish_arrivals(passage, uploader, error);
    }
    return uploader_close(uploader, result);
}

tuff_result tuff_acquire_shared(tuff_device *device, const tuff_handover_desc *desc) {
    if (!device) {
        return TUFF_ERROR_ARGUMENT;
    }
    tuff_error error;
    passage passage = {.device = device, .desc = desc};
    tuff_result result = begin_passage(&passage, &error);
    if (result == TUFF_OK) {
        result = acquire(&passage, &error);
    } else {
        error_prefix(&error, "%s(): ", __func__);
        device_report(device, &error);
    }
    end_passage(&passage);
    return result;
}
