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

/* Gives a barrier the first range of some cells, and adds a copy of it for each further one. Returns their end. */
static NOINLINE VkImageMemoryBarrier2 *spread_over_part(VkImageMemoryBarrier2 *barrier, const image_shape *shape,
                                                        uint64_t begin, uint64_t end) {
    for (;; barrier++) {
        barrier->subresourceRange = barrier_range(shape, take_subresources(shape, &begin, end));
        if (begin == end) {
            return barrier + 1;
        }
        barrier[1] = barrier[0];
    }
}

/* Returns the end of the barriers that it has written. It sets each field, since compilers clear a struct of this size
 * with an instruction that is slow to start. */
static ALWAYS_INLINE VkImageMemoryBarrier2 *add_image_barriers(const translator *translator, const plan_group *group,
                                                               const plan_image_barrier *planned,
                                                               VkImageMemoryBarrier2 *barrier) {
    const plan_resource *resource = &translator->run->plan->resources.items[planned->resource];
    const value *image = resource_value(resource);
    const image_shape *shape = image->shape;
    barrier->sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2;
    barrier->pNext = NULL;
    barrier->srcStageMask = planned->masks.src_stages;
    barrier->srcAccessMask = planned->masks.src_access;
    barrier->dstStageMask = planned->masks.dst_stages;
    barrier->dstAccessMask = planned->masks.dst_access;
    barrier->oldLayout = planned->old_layout;
    barrier->newLayout = planned->new_layout;
    barrier->srcQueueFamilyIndex = planned->src_family;
    barrier->dstQueueFamilyIndex = planned->dst_family;
    barrier->image = image->backing->image;
    if (UNLIKELY(translator->device->tools.checks_synchronization) && !planned->old_layout &&
        (resource->flags & RESOURCE_TRANSIENT)) {
        name_earlier_tenancy(translator, group, image, barrier);
    }
    if (UNLIKELY(planned->end - planned->begin != resource->extent)) {
        return spread_over_part(barrier, shape, planned->begin, planned->end);
    }
    VkImageSubresourceRange *all = &barrier->subresourceRange;
    all->aspectMask = format_find(shape->format)->aspects;
    all->baseMipLevel = all->baseArrayLayer = 0;
    all->levelCount = shape->mips;
    all->layerCount = barrier_layer_count(shape, shape->layers);
    return barrier + 1;
}

tuff_result translate_image_barriers(translator *translator, const plan_group *group) {
    VkImageMemoryBarrier2 *barriers =
        translator_scratch(translator, (size_t)group->image_barrier_count * RANGES_A_RUN * sizeof *barriers);
    if (!barriers) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    VkImageMemoryBarrier2 *end = barriers;
    const plan_image_barrier *first = translator->run->plan->image_barriers.items + group->first_image_barrier;
    for (const plan_image_barrier *planned = first, *last = first + group->image_barrier_count; planned != last;
         planned++) {
        end = add_image_barriers(translator, group, planned, end);
    }
    VkDependencyInfo dependency = {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                   .imageMemoryBarrierCount = (uint32_t)(end - barriers),
                                   .pImageMemoryBarriers = barriers};
    if (group->barrier.src_stages) {
        translator_set_masks(translator, &group->barrier);
        dependency.memoryBarrierCount = 1;
        dependency.pMemoryBarriers = &translator->global_barrier;
    }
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
