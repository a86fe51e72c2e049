/* The beginning of a render pass: it loads as its first node says, and stores and resolves as its last does. */
#include "execute/translator.h"

static const plan_use *find_attachment(const plan *plan, const plan_node *step, uint32_t slot) {
    for (uint32_t i = 0; i < step->use_count && (plan->uses.items[step->first_use + i].flags & USE_ATTACHMENT); i++) {
        if (plan->uses.items[step->first_use + i].slot == slot) {
            return &plan->uses.items[step->first_use + i];
        }
    }
    return NULL;
}

static VkClearValue folded_clear(const plan *plan, const plan_use *use) {
    uint32_t index = (uint32_t)(use - plan->uses.items), low = 0;
    for (uint32_t high = plan->folds.count - 1; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (plan->folds.items[middle].use < index) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return step_node(&plan->nodes.items[plan->folds.items[low].clear_node])->transfer->clear;
}

static tuff_result get_view(translator *translator, const render_target *target, uint32_t slot, VkImageView *view) {
    const value *image = target_operand(target, slot)->value;
    image_part part = translator->target.parts[slot];
    part.layer = translator->target.drawn[slot].first;
    part.layer_count = translator->target.drawn[slot].count;
    bool color = part.aspects == VK_IMAGE_ASPECT_COLOR_BIT, layered = part.layer_count > 1;
    VkImageViewType type = image->shape->type == TUFF_IMAGE_1D
                               ? (layered ? VK_IMAGE_VIEW_TYPE_1D_ARRAY : VK_IMAGE_VIEW_TYPE_1D)
                               : (layered ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D);
    part.aspects = 0;
    part.format = part.format == image->shape->format ? VK_FORMAT_UNDEFINED : part.format;
    tuff_result result =
        image_get_view(translator->device, image->backing, part_pack(&part), type,
                       color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, view,
                       &translator->error);
    if (result != TUFF_OK) {
        error_prefix(&translator->error, "%s is image \"%s\": ", attachment_label(slot), image->name);
    }
    return result;
}

static void choose_ops(const plan *plan, const plan_node *first, const plan_node *last, uint32_t slot,
                       VkRenderingAttachmentInfo *info) {
    const plan_use *loaded = find_attachment(plan, first, slot), *stored = find_attachment(plan, last, slot);
    const attachment *begins = &step_node(first)->target->slots[slot], *ends = &step_node(last)->target->slots[slot];
    bool infers = !(plan->debug & TUFF_DEBUG_NO_FOLD);
    info->imageLayout = use_layout(loaded);
    if (!(loaded->access & TUFF_ACCESS_DEPTH_STENCIL_WRITE) && !(stored->access & TUFF_ACCESS_DEPTH_STENCIL_WRITE) &&
        slot >= SLOT_DEPTH) {
        // Any other op would be a write, and race with the sampling of read-only depth.
        info->storeOp = VK_ATTACHMENT_STORE_OP_NONE;
        return;
    }
    if (begins->load == TUFF_LOAD_CLEAR || (loaded->flags & USE_FOLDED)) {
        info->loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
        info->clearValue = begins->load == TUFF_LOAD_CLEAR ? begins->clear : folded_clear(plan, loaded);
    } else if (begins->load == TUFF_LOAD_DONT_CARE ||
               (begins->load == TUFF_LOAD_AUTO && infers && (loaded->flags & USE_UNDEFINED))) {
        info->loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    }
    if (ends->store == TUFF_STORE_DONT_CARE ||
        (ends->store == TUFF_STORE_AUTO && infers && (stored->flags & USE_UNREAD))) {
        info->storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    }
}

static void keep_contents(VkRenderingAttachmentInfo *info) {
    if (info->loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE) {
        info->loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    }
    if (info->storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE) {
        info->storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    }
}

static tuff_result describe_attachment(translator *translator, const plan_node *first, const plan_node *last,
                                       uint32_t slot, VkRenderingAttachmentInfo *info) {
    const plan *plan = translator->run->plan;
    const render_target *target = step_node(last)->target;
    *info = (VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                        .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                        .storeOp = VK_ATTACHMENT_STORE_OP_STORE};
    if (!translator->target.parts[slot].aspects) {
        return TUFF_OK;
    }
    TRY(get_view(translator, target, slot, &info->imageView));
    choose_ops(plan, first, last, slot, info);
    if (probe_takes_snapshots(translator->run->probe)) {
        keep_contents(info);
    }
    const plan_use *resolved = find_attachment(plan, last, SLOT_RESOLVE + slot);
    if (resolved) {
        bool averages =
            slot < SLOT_DEPTH && format_find(translator->target.parts[slot].format)->numeric == NUMERIC_FLOAT;
        info->resolveMode = averages ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
        info->resolveImageLayout = use_layout(resolved);
        TRY(get_view(translator, target, SLOT_RESOLVE + slot, &info->resolveImageView));
    }
    return TUFF_OK;
}

tuff_result translate_begin_rendering(translator *translator, uint32_t step, uint32_t piece_end) {
    const plan *plan = translator->run->plan;
    uint32_t begin = step, end = step + 1;
    bool apart = probe_takes_snapshots(translator->run->probe);
    while (!apart && (plan->nodes.items[plan->steps.items[begin]].flags & NODE_JOINED)) {
        begin--;
    }
    while (!apart && plan->nodes.items[plan->steps.items[end - 1]].follower != NO_INDEX) {
        end++;
    }
    const plan_node *first = &plan->nodes.items[plan->steps.items[begin]],
                    *last = &plan->nodes.items[plan->steps.items[end - 1]];
    resolved_target *target = &translator->target;
    TRY(resolve_target(translator->device, step_node(last)->target, target, &translator->error));
    VkRenderingAttachmentInfo attachments[SLOT_RESOLVE];
    for (uint32_t slot = 0; slot < SLOT_RESOLVE; slot++) {
        TRY(describe_attachment(translator, first, last, slot, &attachments[slot]));
    }
    VkRenderingInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .flags = (begin < step ? VK_RENDERING_RESUMING_BIT : 0) | (end > piece_end ? VK_RENDERING_SUSPENDING_BIT : 0),
        .renderArea = target->area,
        .layerCount = target->layers,
        .colorAttachmentCount = target->formats.color_count,
        .pColorAttachments = attachments,
        .pDepthAttachment = attachments[SLOT_DEPTH].imageView ? &attachments[SLOT_DEPTH] : NULL,
        .pStencilAttachment = attachments[SLOT_STENCIL].imageView ? &attachments[SLOT_STENCIL] : NULL,
    };
    translator->vk->CmdBeginRendering(translator->commands, &info);
    return TUFF_OK;
}
