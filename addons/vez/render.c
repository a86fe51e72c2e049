/* Framebuffers, render passes and draws. A colour attachment has the location of its place in the framebuffer. */
#include "commands.h"

static VkResult take_attachment(vez_framebuffer *framebuffer, VkImageView handle) {
    static const char function[] = "vezCreateFramebuffer";
    vez_device *device = device_of(framebuffer);
    const vez_image_view *view = find_object(device, KIND_IMAGE_VIEW, (uint64_t)handle, function);
    if (!view) {
        return BAD_ARGUMENT;
    }
    bool color = view->aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    if (color ? framebuffer->count >= TUFF_MAX_COLOR_ATTACHMENTS : framebuffer->depth != TUFF_ALL) {
        return vez_fail(device, TUFF_ERROR_LIMIT, function,
                        "a framebuffer has at most one depth attachment, and colour ones only in its first 8 places");
    }
    if (!color) {
        framebuffer->depth = framebuffer->count;
        framebuffer->depth_aspects = view->aspects;
    }
    framebuffer->attachments[framebuffer->count++] = view->part;
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezCreateFramebuffer(VkDevice device, const VezFramebufferCreateInfo *info,
                                         VezFramebuffer *framebuffer) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !framebuffer || (info->attachmentCount && !info->pAttachments)) {
        return BAD_ARGUMENT;
    }
    vez_framebuffer *made = object_create(KIND_FRAMEBUFFER, sizeof *made, owner, NULL);
    if (!made) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    made->depth = TUFF_ALL;
    made->width = info->width;
    made->height = info->height;
    made->layers = MAX(info->layers, 1);
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < info->attachmentCount; i++) {
        result = take_attachment(made, info->pAttachments[i]);
    }
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    *framebuffer = (VezFramebuffer)register_by_address(made);
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyFramebuffer(VkDevice device, VezFramebuffer framebuffer) {
    destroy_handle(device, KIND_FRAMEBUFFER, (uint64_t)framebuffer, __func__);
}

static void describe_attachment(const vez_framebuffer *target, uint32_t index, const VezAttachmentInfo *info,
                                tuff_render_pass_desc *desc) {
    tuff_load_op load = info->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR       ? TUFF_LOAD_CLEAR
                        : info->loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE ? TUFF_LOAD_DONT_CARE
                                                                          : TUFF_LOAD_KEEP;
    tuff_store_op store = info->storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE ? TUFF_STORE_DONT_CARE : TUFF_STORE_KEEP;
    const VkClearValue value = load == TUFF_LOAD_CLEAR ? info->clearValue : (VkClearValue){0};
    if (index != target->depth) {
        desc->color[index] = (tuff_color_attachment){
            .image = target->attachments[index], .clear_color = value.color, .load = load, .store = store};
        return;
    }
    // Unless it is reversed, Tuff takes a depth of 0 to mean the far plane. The depth state is always set anyway.
    desc->depth = (tuff_depth_attachment){
        .image = target->attachments[index],
        .reversed = true,
        .clear_depth = target->depth_aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? value.depthStencil.depth : 0,
        .clear_stencil = value.depthStencil.stencil,
        .load = load,
        .stencil_load = load,
        .store = store,
        .stencil_store = store};
}

static void begin_pass(vez_commands *commands, const VezAttachmentInfo *attachments) {
    const vez_framebuffer *target = &commands->target;
    commands->pass_samples = target->count ? 0 : commands->state.samples;
    tuff_render_pass_desc desc = {.name = "V-EZ render pass",
                                  .area = {.extent = {target->width, target->height}},
                                  .layers = target->layers,
                                  .samples = commands->pass_samples,
                                  .queue = commands->queue};
    for (uint32_t i = 0; attachments && i < target->count; i++) {
        describe_attachment(target, i, &attachments[i], &desc);
    }
    commands_end_pass(commands);
    commands_start_pass(commands, tuff_begin_render_pass(commands->recording, &desc));
}

void VKAPI_CALL vezCmdBeginRenderPass(const VezRenderPassBeginInfo *info) {
    vez_commands *commands = commands_outside_rendering(__func__);
    if (!commands || !commands_check(commands, info != NULL, __func__, "the description is null")) {
        return;
    }
    const vez_framebuffer *target = commands_find(commands, KIND_FRAMEBUFFER, (uint64_t)info->framebuffer, __func__);
    if (!target ||
        !commands_check(commands, info->pAttachments || !info->attachmentCount, __func__, "the array is null")) {
        return;
    }
    // The map's link is left out: other threads may be changing it.
    memcpy(commands->target.attachments, target->attachments, sizeof *target - offsetof(vez_framebuffer, attachments));
    commands->target.count = MIN(target->count, info->attachmentCount);
    commands->target.depth_aspects = target->depth < commands->target.count ? target->depth_aspects : 0;
    commands->rendering = true;
    begin_pass(commands, info->pAttachments);
}

void VKAPI_CALL vezCmdNextSubpass(void) {
    const vez_commands *commands = commands_inside_rendering(__func__);
    tuff_next_subpass(commands ? commands->pass : NULL);
}

void VKAPI_CALL vezCmdEndRenderPass(void) {
    vez_commands *commands = commands_inside_rendering(__func__);
    if (commands) {
        commands_end_pass(commands);
        commands->rendering = false;
    }
}

/* V-EZ goes by the place in the array to tell depth from colour, so programs leave the index of a depth clear at 0. */
static bool clears_depth(const vez_framebuffer *target, const VezClearAttachment *clears, uint32_t i) {
    bool repeated = clears[i].colorAttachment >= target->count;
    for (uint32_t j = 0; i == target->depth && j < i; j++) {
        repeated |= clears[j].colorAttachment == clears[i].colorAttachment;
    }
    return clears[i].colorAttachment == target->depth || (i == target->depth && repeated);
}

void VKAPI_CALL vezCmdClearAttachments(uint32_t count, const VezClearAttachment *clears, uint32_t rect_count,
                                       const VkClearRect *rects) {
    vez_commands *commands = commands_inside_rendering(__func__);
    if (!commands || !count || !rect_count ||
        !commands_check(commands, clears && rects, __func__, "an array is null")) {
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        const VkClearAttachment clear = {.aspectMask = clears_depth(&commands->target, clears, i)
                                                           ? commands->target.depth_aspects
                                                           : VK_IMAGE_ASPECT_COLOR_BIT,
                                         .colorAttachment = clears[i].colorAttachment,
                                         .clearValue = clears[i].clearValue};
        for (uint32_t j = 0; j < rect_count; j++) {
            tuff_clear_attachment(commands->pass, &clear, &rects[j]);
        }
    }
}

/* Returns the pass, ready for a draw, or null. */
static tuff_pass *prepare_draw(bool indexed, const char *function) {
    vez_commands *commands = commands_inside_rendering(function);
    if (!commands) {
        return NULL;
    }
    // With no attachment, the sample count is state in V-EZ, but belongs to the pass in Tuff.
    if (!commands->target.count && commands->pass_samples != commands->state.samples) {
        begin_pass(commands, NULL);
    }
    if (!bindings_flush(commands, function)) {
        return NULL;
    }
    state_flush(commands);
    if (indexed && (commands->dirty & DIRTY_INDICES) && commands->state.indices.value.id) {
        tuff_bind_index_buffer(commands->pass, commands->state.indices, commands->state.index_type);
        commands->dirty &= ~(uint32_t)DIRTY_INDICES;
    }
    return commands->pass;
}

void VKAPI_CALL vezCmdDraw(uint32_t vertices, uint32_t instances, uint32_t first_vertex, uint32_t first_instance) {
    tuff_draw(prepare_draw(false, __func__), vertices, instances, first_vertex, first_instance);
}

void VKAPI_CALL vezCmdDrawIndexed(uint32_t indices, uint32_t instances, uint32_t first_index, int32_t vertex_offset,
                                  uint32_t first_instance) {
    tuff_draw_indexed(prepare_draw(true, __func__), indices, instances, first_index, vertex_offset, first_instance);
}

static void draw_indirect(bool indexed, VkBuffer buffer, VkDeviceSize offset, uint32_t count, uint32_t stride,
                          const char *function) {
    const vez_buffer *found = commands_find(commands_current(), KIND_BUFFER, (uint64_t)buffer, function);
    // To Tuff a count of 0 is all that the buffer holds. To Vulkan the stride of one draw is nothing.
    if (found && count) {
        const tuff_indirect_desc desc = {.commands = tuff_range(found->tuff, offset, VK_WHOLE_SIZE),
                                         .draw_count = count,
                                         .stride = count > 1 ? stride : 0};
        (indexed ? tuff_draw_indexed_indirect : tuff_draw_indirect)(prepare_draw(indexed, function), &desc);
    }
}

void VKAPI_CALL vezCmdDrawIndirect(VkBuffer buffer, VkDeviceSize offset, uint32_t count, uint32_t stride) {
    draw_indirect(false, buffer, offset, count, stride, __func__);
}

void VKAPI_CALL vezCmdDrawIndexedIndirect(VkBuffer buffer, VkDeviceSize offset, uint32_t count, uint32_t stride) {
    draw_indirect(true, buffer, offset, count, stride, __func__);
}
