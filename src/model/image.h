/* The shape of an image, and the part of a value that a handle names. */
#ifndef TUFF_MODEL_IMAGE_H
#define TUFF_MODEL_IMAGE_H

#include "base/pool.h"
#include "model/format.h"

#include <tuff/resource.h>

enum {
    MAX_MIPS = 31,
    MAX_LAYERS = 32767
};

/* In the order of the TUFF_PROPERTY_ bits. */
typedef enum image_property {
    PROPERTY_WIDTH,
    PROPERTY_HEIGHT,
    PROPERTY_DEPTH,
    PROPERTY_MIPS,
    PROPERTY_LAYERS,
    PROPERTY_SAMPLES,
    PROPERTY_FORMAT,
    PROPERTY_TYPE,
    PROPERTY_COUNT
} image_property;

/* Zero is a property that is not known yet. A final `type` is 1D, 2D or 3D. */
typedef union image_shape {
    struct {
        uint32_t width, height, depth, mips, layers, samples;
        VkFormat format;
        tuff_image_type type;
    };
    uint32_t properties[PROPERTY_COUNT];
} image_shape;

/* An image handle packs this into part[0], where 0 is the whole image. A count of 0 reaches to the end. */
typedef struct image_part {
    uint32_t mip, mip_count, layer, layer_count;
    VkImageAspectFlags aspects; /* 0: all */
    uint32_t swizzle;           /* three bits a channel */
    VkFormat format;            /* undefined: the image's own */
    bool bad;                   /* outside the part that it was taken from */
} image_part;

typedef struct byte_range {
    uint64_t offset, size;
} byte_range;

/* A buffer handle has its offset in part[0], or this, and its size in part[1], where 0 reaches to the end. */
#define BAD_OFFSET UINT64_MAX

/* Whether the first word of a part says that it is bad, for an image or a buffer. No buffer has such an offset. */
static inline bool part_is_bad(uint64_t first_word) {
    return first_word >> 63;
}

/* The null handle of a creation that failed. Unlike all zeros, it is an error even where a value is optional. */
#define FAILED_VALUE ((tuff_value){.part = {0, 1}})

static inline bool value_given(tuff_value handle) {
    return (handle.id | handle.part[1]) != 0;
}

/* A description with no size at all is a mistake, or asks for inference. These state a size, which is 0. */
static inline bool describes_empty_buffer(const tuff_buffer_desc *desc) {
    bool similar = value_given(desc->similar_to.value);
    return !desc->size && !desc->data_size &&
           (similar ? desc->similar_to.value.id == EMPTY_BUFFER : desc->data != NULL);
}

image_part part_unpack(uint64_t bits);
uint64_t part_pack(const image_part *part);

/* Fills in the counts, the aspects and the format. Gives false if the part does not lie in the image. */
bool part_resolve(image_part *part, const image_shape *shape);

/* The slices of a 3D image that an attachment draws to. */
typedef struct slice_range {
    uint32_t first, count;
} slice_range;

/* In an attachment, the layers of a 3D image are its slices. This takes them out of an unresolved part, which is left
 * with the image's one layer. Gives false if they do not lie in the part's first mip. */
bool part_take_slices(image_part *part, const image_shape *shape, slice_range *slices);

/* Whether a part has one texel for each block of a compressed image. */
bool part_views_blocks(const image_part *part, const image_shape *shape);

/* The extent of a part's first mip, in the texels of its format. */
VkExtent3D part_extent(const image_part *part, const image_shape *shape);

VkComponentMapping part_swizzle(const image_part *part);

static inline VkImageSubresourceRange part_range(const image_part *part) {
    return (VkImageSubresourceRange){.aspectMask = part->aspects,
                                     .baseMipLevel = part->mip,
                                     .levelCount = part->mip_count,
                                     .baseArrayLayer = part->layer,
                                     .layerCount = part->layer_count};
}

/* With VK_KHR_maintenance9, the layers in a barrier on a 3D image are slices. All that remain means the same either
 * way. */
static inline uint32_t barrier_layer_count(const image_shape *shape, uint32_t count) {
    return shape->type == TUFF_IMAGE_3D ? VK_REMAINING_ARRAY_LAYERS : count;
}

static inline VkImageSubresourceRange barrier_range(const image_shape *shape, VkImageSubresourceRange range) {
    range.layerCount = barrier_layer_count(shape, range.layerCount);
    return range;
}

/* Of depth and stencil, that is depth. */
static inline VkImageAspectFlags first_aspect(VkImageAspectFlags aspects) {
    return aspects & (0u - aspects);
}

/* The type of a view that has the image's own dimensions. */
static inline VkImageViewType shape_view_type(const image_shape *shape, bool array) {
    if (shape->type == TUFF_IMAGE_1D) {
        return array ? VK_IMAGE_VIEW_TYPE_1D_ARRAY : VK_IMAGE_VIEW_TYPE_1D;
    }
    return array                          ? VK_IMAGE_VIEW_TYPE_2D_ARRAY
           : shape->type == TUFF_IMAGE_3D ? VK_IMAGE_VIEW_TYPE_3D
                                          : VK_IMAGE_VIEW_TYPE_2D;
}

static inline VkExtent3D mip_extent(const image_shape *shape, uint32_t mip) {
    return (VkExtent3D){.width = MAX(shape->width >> mip, 1),
                        .height = MAX(shape->height >> mip, 1),
                        .depth = MAX(shape->depth >> mip, 1)};
}

static inline uint32_t full_mip_count(uint32_t width, uint32_t height, uint32_t depth) {
    return highest_bit(width | height | depth | 1) + 1;
}

/* The bytes of one texel or block of one aspect in a buffer. Of several aspects, the first counts. */
uint32_t aspect_bytes(const format_info *format, VkImageAspectFlags aspects);

/* The packed bytes of a resolved part. */
uint64_t part_bytes(const image_shape *shape, const image_part *part);

/* What is known of a part of an image. Gives false if the part is known not to lie in it. */
bool part_describe(const image_shape *shape, uint64_t bits, tuff_image_info *info);

#endif
