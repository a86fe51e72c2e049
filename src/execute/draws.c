/* The commands of a render pass, but for the plain draw. */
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

static void set_viewports(const translator *translator, const viewports_command *command) {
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

/* `bits` is the offsets and the stride that make up an attribute's address, or-ed together. */
static NOINLINE tuff_result check_attribute_alignment(translator *translator,
                                                      const VkVertexInputAttributeDescription *attribute,
                                                      uint32_t bits) {
    const format_info *format = format_find(attribute->format);
    uint32_t unit = attribute_alignment(format);
    if (bits % unit) {
        return FAIL(&translator->error, TUFF_ERROR_RANGE,
                    "vertex attribute %u (%s) is misaligned: its offset, its stride and the offset of vertex buffer %u "
                    "must each be a multiple of %u",
                    attribute->location, format->name, attribute->binding, unit);
    }
    return TUFF_OK;
}

static tuff_result limit_by_attribute(translator *translator, const VkVertexInputAttributeDescription *attribute,
                                      const VkVertexInputBindingDescription *binding) {
    const format_info *format = format_find(attribute->format);
    uint32_t bits = attribute->offset | binding->stride | translator->vertex_skews[binding->binding];
    if (UNLIKELY((bits & 3) || format->block_bytes > 4 * format->components)) {
        TRY(check_attribute_alignment(translator, attribute, bits));
    }
    if (translator->device->info.vulkan_features.robustBufferAccess) {
        return TUFF_OK; // Reading past the end is then allowed.
    }
    uint64_t bytes = translator->vertex_bytes[binding->binding],
             end = (uint64_t)attribute->offset + format->block_bytes;
    uint64_t count = bytes < end ? 0 : binding->stride ? (bytes - end) / binding->stride + 1 : UINT64_MAX - 1;
    uint64_t *limit =
        binding->inputRate == VK_VERTEX_INPUT_RATE_VERTEX ? &translator->vertex_limit : &translator->instance_limit;
    *limit = MIN(*limit, count + 1);
    return TUFF_OK;
}

/* The limits are one past the most vertices and instances that the bound buffers hold. */
static tuff_result find_vertex_limits(translator *translator) {
    const vertex_layout *layout =
        translator->state->vertices ? translator->state->vertices : &translator->program->vertices;
    translator->vertex_limit = translator->instance_limit = UINT64_MAX;
    for (uint32_t i = 0; i < layout->attribute_count; i++) {
        const VkVertexInputAttributeDescription *attribute = &layout->attributes[i];
        bool is_read = translator->program->vertex_locations >> attribute->location & 1;
        for (uint32_t j = 0; is_read && j < layout->binding_count; j++) {
            if (layout->bindings[j].binding == attribute->binding) {
                TRY(limit_by_attribute(translator, attribute, &layout->bindings[j]));
            }
        }
    }
    return TUFF_OK;
}

tuff_result translate_vertex_limits(translator *translator, const VkDrawIndirectCommand *draw) {
    if (!translator->vertex_limit) {
        TRY(find_vertex_limits(translator));
    }
    uint64_t vertices = (uint64_t)draw->firstVertex + draw->vertexCount,
             instances = (uint64_t)draw->firstInstance + draw->instanceCount;
    bool too_many_vertices = vertices >= translator->vertex_limit;
    if (draw->vertexCount && draw->instanceCount && (too_many_vertices || instances >= translator->instance_limit)) {
        return FAIL(&translator->error, TUFF_ERROR_RANGE,
                    "a draw with program \"%s\" is out of bounds: it reads %llu %s, and the vertex buffers hold %llu",
                    translator->program->name, (unsigned long long)(too_many_vertices ? vertices : instances),
                    too_many_vertices ? "vertices" : "instances",
                    (unsigned long long)(too_many_vertices ? translator->vertex_limit : translator->instance_limit) -
                        1);
    }
    return TUFF_OK;
}

static tuff_result bind_vertices(translator *translator, const buffer_command *command) {
    byte_range range;
    TRY(locate_buffer(&command->buffer, "a vertex buffer", 1, 0, &range, &translator->error));
    translator->vk->CmdBindVertexBuffers(translator->commands, command->head.detail, 1,
                                         &command->buffer.value->backing->buffer, &range.offset);
    uint32_t binding = command->head.detail;
    uint8_t skew = range.offset % sizeof(double);
    if (translator->vertex_bytes[binding] != range.size || translator->vertex_skews[binding] != skew) {
        translator->vertex_bytes[binding] = range.size;
        translator->vertex_skews[binding] = skew;
        translator->vertex_limit = 0;
    }
    return TUFF_OK;
}

static tuff_result bind_indices(translator *translator, const buffer_command *command) {
    uint32_t size = command->head.detail;
    byte_range range;
    TRY(locate_buffer(&command->buffer, "the index buffer", size, 0, &range, &translator->error));
    translator->vk->CmdBindIndexBuffer(translator->commands, command->buffer.value->backing->buffer, range.offset,
                                       index_type_of(size));
    translator->index_limit = range.size / size;
    translator->indices = command;
    return TUFF_OK;
}

static tuff_result draw_indexed(translator *translator, const VkDrawIndexedIndirectCommand *draw) {
    if ((uint64_t)draw->firstIndex + draw->indexCount > translator->index_limit) {
        return FAIL(&translator->error, TUFF_ERROR_RANGE,
                    "an indexed draw is out of bounds: it reads %u indices from %u on, and the index buffer holds %llu",
                    draw->indexCount, draw->firstIndex, (unsigned long long)translator->index_limit);
    }
    if (!translator->vertex_limit ||
        (uint64_t)draw->firstInstance + draw->instanceCount >= translator->instance_limit) {
        TRY(translate_vertex_limits(translator, &(VkDrawIndirectCommand){.vertexCount = draw->indexCount != 0,
                                                                         .instanceCount = draw->instanceCount,
                                                                         .firstInstance = draw->firstInstance}));
    }
    translator->vk->CmdDrawIndexed(translator->commands, draw->indexCount, draw->instanceCount, draw->firstIndex,
                                   draw->vertexOffset, draw->firstInstance);
    return TUFF_OK;
}

static tuff_result bind_indices_with_no_offset(translator *translator) {
    const operand *indices = &translator->indices->buffer;
    uint64_t offset = indices->value->offset + indices->part[0];
    VkBuffer tail = VK_NULL_HANDLE;
    if (offset) {
        TRY(buffer_get_index_tail(translator->device, indices->value->backing, offset, &tail, &translator->error));
        translator->vk->CmdBindIndexBuffer(translator->commands, tail, 0,
                                           index_type_of(translator->indices->head.detail));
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
    TRY(translator->vertex_limit ? TUFF_OK : find_vertex_limits(translator));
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
    VkClearRect rect =
        command->head.detail ? command->rect : (VkClearRect){.rect = target->area, .layerCount = target->layers};
    rect.layerCount = MAX(rect.layerCount, 1);
    VkRect2D inside = clip(rect.rect, target->area);
    if (memcmp(&inside, &rect.rect, sizeof inside) != 0 ||
        (uint64_t)rect.baseArrayLayer + rect.layerCount > target->layers) {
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
    case COMMAND_VIEWPORTS:
        set_viewports(translator, (const viewports_command *)command);
        return TUFF_OK;
    case COMMAND_VERTICES:
        return bind_vertices(translator, (const buffer_command *)command);
    case COMMAND_INDICES:
        return bind_indices(translator, (const buffer_command *)command);
    case COMMAND_DRAW_INDEXED:
        return draw_indexed(translator, &((const draw_indexed_command *)command)->draw);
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
