/* Parts of images as runs of the planner's cells, and back. See model/state.h. */
#ifndef TUFF_RECORD_CELLS_H
#define TUFF_RECORD_CELLS_H

#include "model/image.h"

/* Depth and stencil are a plane each. */
static inline uint32_t plane_count(const image_shape *shape) {
    const format_info *format = format_find(shape->format);
    return !format || format->aspects == (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT) ? 2 : 1;
}

static inline uint64_t cell_count(const image_shape *shape) {
    return (uint64_t)plane_count(shape) * shape->mips * shape->layers;
}

/* Walks the runs of a resolved part, none of which spans two planes. */
typedef struct cell_runs {
    uint64_t begin, end;
    uint32_t plane, end_plane, mip;
} cell_runs;

static inline cell_runs cell_runs_start(const image_shape *shape, const image_part *part) {
    bool two = plane_count(shape) == 2;
    return (cell_runs){.plane = two && part->aspects == VK_IMAGE_ASPECT_STENCIL_BIT,
                       .end_plane = two && (part->aspects & VK_IMAGE_ASPECT_STENCIL_BIT) ? 2 : 1,
                       .mip = part->mip};
}

static inline bool cell_runs_next(cell_runs *runs, const image_shape *shape, const image_part *part) {
    if (runs->mip == part->mip + part->mip_count) {
        runs->mip = part->mip;
        runs->plane++;
    }
    uint32_t mips = part->layer_count == shape->layers ? part->mip_count : 1;
    runs->begin = ((uint64_t)runs->plane * shape->mips + runs->mip) * shape->layers + part->layer;
    runs->end = runs->begin + (uint64_t)mips * part->layer_count;
    runs->mip += mips;
    return runs->plane < runs->end_plane && part->mip_count;
}

/* Returns the largest range of subresources at the start of some cells, and moves `begin` past it. */
static inline VkImageSubresourceRange take_subresources(const image_shape *shape, uint64_t *begin, uint64_t end) {
    VkImageAspectFlags aspects = format_find(shape->format)->aspects;
    uint64_t count = end - *begin, plane_cells = (uint64_t)shape->mips * shape->layers;
    VkImageSubresourceRange range = {.aspectMask = aspects,
                                     .baseMipLevel = (uint32_t)(*begin % plane_cells / shape->layers),
                                     .levelCount = 1,
                                     .baseArrayLayer = (uint32_t)(*begin % shape->layers)};
    range.layerCount = (uint32_t)MIN(count, shape->layers - range.baseArrayLayer);
    if (range.layerCount == shape->layers) {
        range.levelCount = (uint32_t)MIN(count / shape->layers, shape->mips - range.baseMipLevel);
    }
    bool both_planes = count == 2 * plane_cells;
    if (plane_count(shape) == 2 && !both_planes) {
        range.aspectMask = *begin < plane_cells ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT;
    }
    *begin += both_planes ? count : (uint64_t)range.levelCount * range.layerCount;
    return range;
}

#endif
