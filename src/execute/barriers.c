/* The barrier call of a group. */
#include "execute/transients.h"
#include "execute/translator.h"
#include "record/cells.h"

/* A run of cells is at most this many ranges: in each of two planes, a part of a mip, whole mips, and a part of one. */
enum {
    RANGES_A_RUN = 6
};

/* Declared images that share memory follow each other through a chain of barriers, each on its own image. Validation
 * does not follow that chain, so where it watches, an image's first barrier names all that it may have done before. */
static NOINLINE void name_earlier_tenancy(const translator *translator, const plan_group *group, const value *image,
                                          VkImageMemoryBarrier2 *barrier) {
    tuff_access earlier = image->backing->tenant_accesses & translator->run->plan->queues[group->queue].accesses;
    earlier &= ~ACCESS_UNSYNCHRONIZED;
    barrier->srcStageMask |= access_stages(earlier);
    barrier->srcAccessMask |= access_mask(earlier & ACCESS_WRITES);
}

/* Returns the end of the barriers that it has written. */
static ALWAYS_INLINE VkImageMemoryBarrier2 *add_image_barriers(const translator *translator, const plan_group *group,
                                                               const plan_image_barrier *planned,
                                                               VkImageMemoryBarrier2 *barrier) {
    const plan_resource *resource = &translator->run->plan->resources.items[planned->resource];
    const value *image = resource_value(resource);
    *barrier = (VkImageMemoryBarrier2){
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
    };
    if (UNLIKELY(translator->device->tools.checks_synchronization) && !planned->old_layout &&
        (resource->flags & RESOURCE_TRANSIENT)) {
        name_earlier_tenancy(translator, group, image, barrier);
    }
    if (LIKELY(planned->end - planned->begin == resource->extent)) {
        const VkImageSubresourceRange all = {.aspectMask = format_find(image->shape->format)->aspects,
                                             .levelCount = image->shape->mips,
                                             .layerCount = image->shape->layers};
        barrier->subresourceRange = barrier_range(image->shape, all);
        return barrier + 1;
    }
    for (uint64_t begin = planned->begin;; barrier++) {
        barrier->subresourceRange = barrier_range(image->shape, take_subresources(image->shape, &begin, planned->end));
        if (begin == planned->end) {
            return barrier + 1;
        }
        barrier[1] = barrier[0];
    }
}

tuff_result translate_image_barriers(translator *translator, const plan_group *group) {
    const plan *plan = translator->run->plan;
    VkImageMemoryBarrier2 *barriers =
        translator_scratch(translator, (size_t)group->image_barrier_count * RANGES_A_RUN * sizeof *barriers);
    if (!barriers) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    VkImageMemoryBarrier2 *end = barriers;
    const plan_image_barrier *planned = plan->image_barriers.items + group->first_image_barrier;
    for (uint32_t i = 0; i < group->image_barrier_count; i++) {
        end = add_image_barriers(translator, group, &planned[i], end);
    }
    VkDependencyInfo dependency = translator->global_dependency;
    dependency.memoryBarrierCount = group->barrier.src_stages != 0;
    dependency.imageMemoryBarrierCount = (uint32_t)(end - barriers);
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
