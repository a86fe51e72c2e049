/* The commands of a render pass, except for those that each object of a scene has. */
#include "execute/translator.h"

static VkRect2D clip(VkRect2D rect, VkRect2D area) {
    int64_t left = MAX(rect.offset.x, area.offset.x), top = MAX(rect.offset.y, area.offset.y);
    int64_t right = MIN((int64_t)rect.offset.x + rect.extent.width, (int64_t)area.offset.x + area.extent.width);
    int64_t bottom = MIN((int64_t)rect.offset.y + rect.extent.height, (int64_t)area.offset.y + area.extent.height);
    if (right <= left || bottom <= top) {
        return (VkRect2D){.offset = area.offset};
    }
    return (VkRect2D){.offset = {(int32_t)left, (int32_t)top},
                      .extent = {(uint32_t)(right - left), (uint32_t)(bottom - top)}};
}

static NOINLINE void set_viewports(const translator *translator, const viewports_command *command) {
    VkRect2D area = translator->target->area, scissors[TUFF_MAX_VIEWPORTS];
    VkViewport viewports[TUFF_MAX_VIEWPORTS];
    VkViewport whole = {.x = (float)area.offset.x,
                        .y = (float)area.offset.y,
                        .width = (float)area.extent.width,
                        .height = (float)area.extent.height,
                        .maxDepth = 1};
    const VkRect2D *given = (const VkRect2D *)(const void *)(command->viewports + command->viewport_count);
    uint32_t count = MAX(MAX(command->viewport_count, command->scissor_count), 1);
    for (uint32_t i = 0; i < count; i++) {
        viewports[i] = command->viewport_count ? command->viewports[MIN(i, command->viewport_count - 1)] : whole;
        scissors[i] = command->scissor_count ? clip(given[MIN(i, command->scissor_count - 1)], area) : area;
        if (translator->y_up) {
            viewports[i].y += viewports[i].height;
            viewports[i].height = -viewports[i].height;
        }
    }
    translator->vk->CmdSetViewportWithCount(translator->commands, count, viewports);
    translator->vk->CmdSetScissorWithCount(translator->commands, count, scissors);
}

void translate_viewports(translator *translator, const viewports_command *command) {
    whole_viewport *set = &translator->viewport;
    const VkRect2D *area = &translator->target->area;
    bool whole = !command->viewport_count && !command->scissor_count;
    if (whole && set->is_set && set->y_up == translator->y_up && !memcmp(&set->area, area, sizeof *area)) {
        return;
    }
    *set = (whole_viewport){.area = *area, .y_up = translator->y_up, .is_set = whole};
    set_viewports(translator, command);
}

static tuff_result bind_indices_with_no_offset(translator *translator) {
    const operand *indices = &translator->vertices.indices->buffer;
    uint64_t offset = indices->value->offset + indices->part[0];
    VkBuffer tail = VK_NULL_HANDLE;
    if (offset) {
        TRY(buffer_get_index_tail(translator->device, indices->value->backing, offset, &tail, &translator->error));
        translator->vk->CmdBindIndexBuffer(translator->commands, tail, 0,
                                           index_type_of(translator->vertices.indices->head.detail));
    }
    return TUFF_OK;
}

static tuff_result draw_indirect(translator *translator, const indirect_command *command) {
    const device_functions *vk = translator->vk;
    const PFN_vkCmdDrawIndirect plain[] = {vk->CmdDrawIndirect, vk->CmdDrawIndexedIndirect,
                                           vk->CmdDrawMeshTasksIndirectEXT};
    const PFN_vkCmdDrawIndirectCount counted[] = {vk->CmdDrawIndirectCount, vk->CmdDrawIndexedIndirectCount,
                                                  vk->CmdDrawMeshTasksIndirectCountEXT};
    uint32_t kind = command->head.detail, size = indirect_size((indirect_kind)kind);
    byte_range range, count_range;
    TRY(vertex_input_check(&translator->vertices, 0, 0, &translator->error));
    if (kind == INDIRECT_INDEXED && translator->device->quirks.ignores_indirect_index_offset) {
        TRY(bind_indices_with_no_offset(translator));
    }
    TRY(locate_buffer(&command->commands, "the indirect commands", 4,
                      (uint64_t)(MAX(command->draw_count, 1) - 1) * command->stride + size, &range,
                      &translator->error));
    uint64_t count = command->draw_count ? command->draw_count : (range.size - size) / command->stride + 1;
    VkBuffer buffer = command->commands.value->backing->buffer;
    uint32_t most = translator->device->info.vulkan_features.multiDrawIndirect
                        ? device_limits(translator->device)->maxDrawIndirectCount
                        : 1;
    if (command->count.value) {
        TRY(locate_buffer(&command->count, "the draw count", 4, 4, &count_range, &translator->error));
        counted[kind](translator->commands, buffer, range.offset, command->count.value->backing->buffer,
                      count_range.offset, (uint32_t)MIN(count, UINT32_MAX), command->stride);
        return TUFF_OK;
    }
    for (uint64_t done = 0; done < count; done += most) {
        plain[kind](translator->commands, buffer, range.offset + done * command->stride,
                    (uint32_t)MIN(count - done, most), command->stride);
    }
    return TUFF_OK;
}

static tuff_result clear_attachment(translator *translator, const clear_attachment_command *command) {
    const resolved_target *target = translator->target;
    // With multiview, layer 0 stands for every view.
    const uint32_t layers = target->formats.view_mask ? 1 : target->layers;
    VkClearRect rect = command->head.detail ? command->rect : (VkClearRect){.rect = target->area, .layerCount = layers};
    rect.layerCount = MAX(rect.layerCount, 1);
    VkRect2D inside = clip(rect.rect, target->area);
    if (memcmp(&inside, &rect.rect, sizeof inside) != 0 || (uint64_t)rect.baseArrayLayer + rect.layerCount > layers) {
        return FAIL(&translator->error, TUFF_ERROR_RANGE,
                    "the rectangle of a clear is out of the bounds of the render area and its layers");
    }
    VkClearAttachment clear = command->clear;
    clear.aspectMask &=
        VK_IMAGE_ASPECT_COLOR_BIT | target->parts[SLOT_DEPTH].aspects | target->parts[SLOT_STENCIL].aspects;
    if (!clear.aspectMask) {
        return FAIL(&translator->error, TUFF_ERROR_FORMAT,
                    "a clear names an aspect that the depth attachment does not have");
    }
    translator->vk->CmdClearAttachments(translator->commands, 1, &clear, 1, &rect);
    return TUFF_OK;
}

tuff_result translate_draw_command(translator *translator, const command *command) {
    switch ((command_op)command->op) {
    case COMMAND_DRAW_INDIRECT:
        return draw_indirect(translator, (const indirect_command *)command);
    case COMMAND_DRAW_MESH: {
        const uint32_t *groups = ((const groups_command *)command)->groups;
        translator->vk->CmdDrawMeshTasksEXT(translator->commands, groups[0], groups[1], groups[2]);
        return TUFF_OK;
    }
    default:
        assert(command->op == COMMAND_CLEAR_ATTACHMENT);
        return clear_attachment(translator, (const clear_attachment_command *)command);
    }
}
