/* The beginning of a render pass: it loads as its first node says, and stores and resolves as its last does. */
#include "execute/translator.h"

/* The nodes of one render pass, and their uses of the attachment at hand. Each has its attachments first, by slot. */
typedef struct pass_ends {
    const plan_node *first, *last;
    const plan_use *loaded, *stored;
} pass_ends;

/* Moves on to the use of a slot that the node is known to have. */
static ALWAYS_INLINE const plan_use *find_slot(const plan_use *use, uint32_t slot) {
    while (use->slot != slot) {
        use++;
    }
    return use;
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

static ALWAYS_INLINE tuff_result get_view(translator *translator, const render_target *target, uint32_t slot,
                                          VkImageView *view) {
    const value *image = target_operand(target, slot)->value;
    const attachment_view *wanted = &translator->target->views[slot];
    tuff_result result = image_get_view(translator->device, image->backing, wanted->part, wanted->type, wanted->usage,
                                        view, &translator->error);
    if (UNLIKELY(result != TUFF_OK)) {
        error_prefix(&translator->error, "%s is image \"%s\": ", attachment_label(slot), image->name);
    }
    return result;
}

/* A view mask that skips layers gives a slot several uses. This returns the flags that all of those from `use` on have.
 */
static uint32_t common_flags(const plan *plan, const plan_node *step, const plan_use *use) {
    const plan_use *end = plan->uses.items + step->first_use + step->use_count;
    uint32_t flags = use->flags;
    for (const plan_use *next = use + 1; next != end && (next->flags & USE_ATTACHMENT) && next->slot == use->slot;
         next++) {
        flags &= next->flags;
    }
    return flags;
}

static NOINLINE void keep_what_any_layer_needs(const plan *plan, const pass_ends *pass, uint32_t slot,
                                               VkRenderingAttachmentInfo *info) {
    if (step_node(pass->first)->target->slots[slot].load == TUFF_LOAD_AUTO &&
        !(common_flags(plan, pass->first, pass->loaded) & USE_UNDEFINED)) {
        info->loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    }
    if (step_node(pass->last)->target->slots[slot].store == TUFF_STORE_AUTO &&
        info->storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE &&
        !(common_flags(plan, pass->last, pass->stored) & USE_UNREAD)) {
        info->storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    }
}

static ALWAYS_INLINE void choose_ops(const plan *plan, const pass_ends *pass, uint32_t slot,
                                     VkRenderingAttachmentInfo *info) {
    const plan_use *loaded = pass->loaded, *stored = pass->stored;
    const attachment *begins = &step_node(pass->first)->target->slots[slot];
    const attachment *ends = &step_node(pass->last)->target->slots[slot];
    bool infers = !(plan->debug & TUFF_DEBUG_NO_FOLD);
    info->imageLayout = use_layout(loaded);
    if (slot >= SLOT_DEPTH && !((loaded->access | stored->access) & TUFF_ACCESS_DEPTH_STENCIL_WRITE)) {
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

static NOINLINE tuff_result describe_resolve(translator *translator, const pass_ends *pass, uint32_t slot,
                                             VkRenderingAttachmentInfo *info) {
    bool averages = slot < SLOT_DEPTH && format_find(translator->target->parts[slot].format)->numeric == NUMERIC_FLOAT;
    info->resolveMode = averages ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    info->resolveImageLayout = use_layout(find_slot(pass->stored, SLOT_RESOLVE + slot));
    return get_view(translator, step_node(pass->last)->target, SLOT_RESOLVE + slot, &info->resolveImageView);
}

/* Fills in the attachments that the pass has, and leaves the other colour locations empty. */
static tuff_result describe_attachments(translator *translator, pass_ends *pass, VkRenderingAttachmentInfo *infos) {
    static const VkRenderingAttachmentInfo kept = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                   .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                                   .storeOp = VK_ATTACHMENT_STORE_OP_STORE};
    const plan *plan = translator->run->plan;
    const uint32_t present = translator->target->slot_mask;
    const uint32_t locations = (1u << translator->target->formats.color_count) - 1;
    pass->loaded = plan->uses.items + pass->first->first_use;
    pass->stored = plan->uses.items + pass->last->first_use;
    for (uint32_t slots = (present | locations) & ((1u << SLOT_RESOLVE) - 1); slots; slots &= slots - 1) {
        const uint32_t slot = lowest_bit(slots);
        VkRenderingAttachmentInfo *info = &infos[slot];
        *info = kept;
        if (!(present >> slot & 1)) {
            continue;
        }
        pass->loaded = find_slot(pass->loaded, slot);
        pass->stored = find_slot(pass->stored, slot);
        TRY(get_view(translator, step_node(pass->last)->target, slot, &info->imageView));
        choose_ops(plan, pass, slot, info);
        if (UNLIKELY(translator->target->skips_layers)) {
            keep_what_any_layer_needs(plan, pass, slot, info);
        }
        if (UNLIKELY(probe_takes_snapshots(translator->run->probe))) {
            keep_contents(info);
        }
        if (UNLIKELY(present >> (SLOT_RESOLVE + slot) & 1)) {
            TRY(describe_resolve(translator, pass, slot, info));
        }
    }
    return TUFF_OK;
}

tuff_result translate_begin_rendering(translator *translator, uint32_t step, uint32_t portion_end) {
    const plan *plan = translator->run->plan;
    pass_ends pass = {.first = translator->step, .last = translator->step};
    uint32_t begin = step, end = step + 1;
    if (LIKELY(!probe_takes_snapshots(translator->run->probe))) {
        while (pass.first->flags & NODE_JOINED) {
            pass.first = &plan->nodes.items[plan->steps.items[--begin]];
        }
        while (pass.last->follower != NO_INDEX) {
            pass.last = &plan->nodes.items[plan->steps.items[end++]];
        }
    }
    const resolved_target *target = translator->target = step_target(pass.last);
    VkRenderingAttachmentInfo attachments[SLOT_RESOLVE];
    TRY(describe_attachments(translator, &pass, attachments));
    VkRenderingInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .flags = (begin < step ? VK_RENDERING_RESUMING_BIT : 0) | (end > portion_end ? VK_RENDERING_SUSPENDING_BIT : 0),
        .renderArea = target->area,
        .layerCount = target->layers,
        .viewMask = target->formats.view_mask,
        .colorAttachmentCount = target->formats.color_count,
        .pColorAttachments = attachments,
        .pDepthAttachment = target->slot_mask >> SLOT_DEPTH & 1 ? &attachments[SLOT_DEPTH] : NULL,
        .pStencilAttachment = target->slot_mask >> SLOT_STENCIL & 1 ? &attachments[SLOT_STENCIL] : NULL,
    };
    translator->vk->CmdBeginRendering(translator->commands, &info);
    return TUFF_OK;
}

void translate_local_barrier(translator *translator) {
    const VkPipelineStageFlags2 stages =
        VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT | VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT |
        VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT;
    const VkAccessFlags2 writes =
        VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
    const VkMemoryBarrier2 barrier = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
                                      .srcStageMask = stages,
                                      .srcAccessMask = writes,
                                      .dstStageMask = stages,
                                      .dstAccessMask = VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT};
    const VkDependencyInfo dependency = {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                         .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT,
                                         .memoryBarrierCount = 1,
                                         .pMemoryBarriers = &barrier};
    translator->vk->CmdPipelineBarrier2(translator->commands, &dependency);
    translator->barrier_calls++;
}
