/* The barrier call of a group. */
#include "execute/transients.h"
#include "execute/translator.h"
#include "record/cells.h"

/* A run of cells is at most this many ranges: in each of two planes, a part of a mip, whole mips, and a part of one. */
enum {
    RANGES_A_RUN = 6
};

static uint32_t add_image_barriers(const plan *plan, const plan_image_barrier *planned,
                                   VkImageMemoryBarrier2 *barriers) {
    const value *image = resource_value(&plan->resources.items[planned->resource]);
    uint32_t count = 0;
    for (uint64_t begin = planned->begin; begin < planned->end;) {
        barriers[count++] = (VkImageMemoryBarrier2){
            .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
            .srcStageMask = planned->masks.src_stages,
            .srcAccessMask = planned->masks.src_access,
            .dstStageMask = planned->masks.dst_stages,
            .dstAccessMask = planned->masks.dst_access,
            .oldLayout = planned->old_layout,
            .newLayout = planned->new_layout,
            .srcQueueFamilyIndex = planned->src_family,
            .dstQueueFamilyIndex = planned->dst_family,
            .image = image->backing->image,
            .subresourceRange = barrier_range(image->shape, take_subresources(image->shape, &begin, planned->end)),
        };
    }
    return count;
}

tuff_result translate_image_barriers(translator *translator, const plan_group *group) {
    const plan *plan = translator->run->plan;
    VkImageMemoryBarrier2 *barriers =
        translator_scratch(translator, (size_t)group->image_barrier_count * RANGES_A_RUN * sizeof *barriers);
    if (!barriers) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < group->image_barrier_count; i++) {
        count +=
            add_image_barriers(plan, &plan->image_barriers.items[group->first_image_barrier + i], barriers + count);
    }
    VkDependencyInfo dependency = translator->global_dependency;
    dependency.memoryBarrierCount = group->barrier.src_stages != 0;
    dependency.imageMemoryBarrierCount = count;
    dependency.pImageMemoryBarriers = barriers;
    translator_set_masks(translator, &group->barrier);
    translator->vk->CmdPipelineBarrier2(translator->commands, &dependency);
    return TUFF_OK;
}

void translate_global_barrier(translator *translator, tuff_access src, tuff_access dst) {
    const barrier_masks masks = {.src_stages = access_stages(src),
                                 .src_access = access_mask(src & ACCESS_WRITES),
                                 .dst_stages = access_stages(dst),
                                 .dst_access = access_mask(dst)};
    translator_set_masks(translator, &masks);
    translator->vk->CmdPipelineBarrier2(translator->commands, &translator->global_dependency);
}
