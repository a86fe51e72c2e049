/* Images, buffers and samplers that last until they are destroyed, and parts of any value.
 *
 *     tuff_image texture = tuff_create_image(device, &(tuff_image_desc){
 *         .name = "bricks", .format = VK_FORMAT_R8G8B8A8_SRGB, .width = 256, .height = 256, .mips = TUFF_ALL,
 *         .data = pixels, .data_size = 256 * 256 * 4});
 *     tuff_image smallest = tuff_mip(texture, 8);
 *     tuff_destroy_image(device, texture);
 */
#ifndef TUFF_RESOURCE_H
#define TUFF_RESOURCE_H

#include <tuff/access.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tuff_memory {
    TUFF_MEMORY_GPU = 0,      /* fastest for the device; cannot be mapped */
    TUFF_MEMORY_UPLOAD = 1,   /* mappable, for the host to write */
    TUFF_MEMORY_READBACK = 2, /* mappable, for the host to read */
    TUFF_MEMORY_MAX_ENUM = 0x7FFFFFFF
} tuff_memory;

typedef enum tuff_image_type {
    TUFF_IMAGE_AUTO = 0, /* 3D if `depth` is above 1, else 2D */
    TUFF_IMAGE_1D = 1,
    TUFF_IMAGE_2D = 2, /* a square one with six or more layers can be viewed as a cube */
    TUFF_IMAGE_3D = 3,
    TUFF_IMAGE_CUBE = 4, /* 2D, square and with six layers by default */
    TUFF_IMAGE_TYPE_MAX_ENUM = 0x7FFFFFFF
} tuff_image_type;

/* For a declared image, Tuff infers each property that is zero, if it can (see tuff/infer.h). Height, depth, mips,
 * layers and samples default to 1. The format and the width have no default. */
typedef struct tuff_image_desc {
    const char *name;
    VkFormat format;
    uint32_t width, height, depth;
    uint32_t mips; /* TUFF_ALL makes a full chain, down to one texel */
    uint32_t layers;
    uint32_t samples;
    tuff_image_type type;
    tuff_image similar_to; /* each property above that is zero comes from this image */
    /* For a created image, the default is all that the format allows. For a declared image, it is added to the usage
     * that its passes need. */
    VkImageUsageFlags usage;

    /* Packed texels: all layers of mip 0, then of mip 1, and so on. If only mip 0 is given, the rest are generated.
     * They are uploaded when a pass first needs them. */
    const void *data;
    size_t data_size;

    /* The fields in this group are only for created and imported images. */
    tuff_access resting_access; /* every submit leaves the image ready for this, for native code to use */
    bool dedicated;             /* gets a memory allocation of its own */
    bool mutable_format;        /* allows tuff_view_as() in any format, unless `view_formats` has some */
    bool concurrent;            /* shared by all queue families, with no change of owner */
    bool assume_written;        /* reading it before any write is not an error */
    VkImageCreateFlags flags;   /* added to those that Tuff chooses */

    /* For any image, this lists the other formats in which you view it. tuff_view_as() then allows only these, so a GPU
     * can compress the image where `mutable_format` would prevent that. For a declared image, Tuff adds the formats
     * that its passes use. */
    VkFormat view_formats[4];
    uint64_t reserved[6];
} tuff_image_desc;

typedef struct tuff_buffer_desc {
    const char *name;
    uint64_t size; /* default: `data_size`, the size of `similar_to`, or inferred */
    tuff_buffer similar_to;
    tuff_memory memory;
    const void *data; /* the first bytes; uploaded when a pass first needs them */
    size_t data_size;

    /* The fields below are only for created and imported buffers. */
    VkBufferUsageFlags usage; /* default: all that the device allows */
    bool dedicated;
    bool assume_written; /* reading it before any write is not an error. Mappable buffers always allow it */
    uint64_t reserved[4];
} tuff_buffer_desc;

/* A description of zeros gives nearest filtering and repeat addressing, over all mips. */
typedef struct tuff_sampler_desc {
    const char *name;
    VkFilter mag_filter, min_filter;
    VkSamplerMipmapMode mip_filter;
    VkSamplerAddressMode address_u, address_v, address_w;
    VkBorderColor border;
    float anisotropy;    /* above 1 turns it on; clamped to what the device has */
    bool compare_enable; /* turns `compare_op` on */
    VkCompareOp compare_op;
    float lod_bias, min_lod;
    bool limit_lod; /* turns `max_lod` on */
    float max_lod;
    bool unnormalized;
    VkSamplerReductionMode reduction;
    uint64_t reserved[4];
} tuff_sampler_desc;

/* The properties of an image, or of a part of one. */
typedef struct tuff_image_info {
    VkFormat format;
    uint32_t width, height, depth;
    uint32_t mips, layers, samples;
    tuff_image_type type;
    VkImageUsageFlags usage;
    uint64_t reserved[4];
} tuff_image_info;

typedef struct tuff_format_info {
    const char *name;                   /* such as "R8G8B8A8_UNORM"; null for a format that Tuff does not know */
    uint32_t block_bytes;               /* of a texel or a compressed block; of the depth alone in a depth format */
    uint32_t block_width, block_height; /* in texels */
    uint32_t components;
    VkImageAspectFlags aspects;
    bool srgb, integer;
    uint64_t reserved[4];
} tuff_format_info;

/* Each makes an object that the caller owns, or returns a null handle. */
TUFF_API tuff_image tuff_create_image(tuff_device *device, const tuff_image_desc *desc);
TUFF_API tuff_buffer tuff_create_buffer(tuff_device *device, const tuff_buffer_desc *desc);
TUFF_API tuff_sampler tuff_create_sampler(tuff_device *device, const tuff_sampler_desc *desc);

/* Each destroys a created or imported object. The handle becomes invalid at once, and the object is freed after its
 * last pending or running use. */
TUFF_API void tuff_destroy_image(tuff_device *device, tuff_image image);
TUFF_API void tuff_destroy_buffer(tuff_device *device, tuff_buffer buffer);
TUFF_API void tuff_destroy_sampler(tuff_device *device, tuff_sampler sampler);

/* Returns a sampler that the device owns, or a null handle. It uses `filter` for texels and between mips, and `address`
 * on every axis. */
TUFF_API tuff_sampler tuff_get_sampler(tuff_device *device, VkFilter filter, VkSamplerAddressMode address);

/* Each describes a created or imported value, or a part of one, and gives zeros for a bad handle. For declared values
 * see tuff_infer_image_info(). */
TUFF_API tuff_image_info tuff_get_image_info(tuff_device *device, tuff_image image);
TUFF_API uint64_t tuff_get_buffer_size(tuff_device *device, tuff_buffer buffer);

/* Each returns a part of a value. If you pass a part, positions count from its start. `count` may be TUFF_ALL, and
 * `size` may be VK_WHOLE_SIZE. These only compute a handle, so any thread may call them. A part that is out of bounds
 * is an error in the call that uses it. A part with a size or count of 0 is empty, and work on it does nothing. When a
 * 3D image is an attachment, and only then, its slices count as its layers. */
TUFF_API tuff_image tuff_mip(tuff_image image, uint32_t mip);
TUFF_API tuff_image tuff_mips(tuff_image image, uint32_t first, uint32_t count);
TUFF_API tuff_image tuff_layer(tuff_image image, uint32_t layer);
TUFF_API tuff_image tuff_layers(tuff_image image, uint32_t first, uint32_t count);
TUFF_API tuff_image tuff_aspect(tuff_image image, VkImageAspectFlags aspects);
TUFF_API tuff_buffer tuff_range(tuff_buffer buffer, uint64_t offset, uint64_t size);

/* Each returns another view of the same texels: in another format of the same size, or with swizzled channels for
 * sampling. An uncompressed view of a compressed image has one texel for each block. Copies move bytes, and ignore the
 * view. An impossible view is an error in the call that uses it. Any thread may call these. */
TUFF_API tuff_image tuff_view_as(tuff_image image, VkFormat format);
TUFF_API tuff_image tuff_swizzle(tuff_image image, VkComponentMapping swizzle);

/* Describes a format, or returns zeros for one that Tuff does not know. Any thread may call it. */
TUFF_API tuff_format_info tuff_get_format_info(VkFormat format);

/* Returns whether the device can make a 2D image of this format with all of `usage` and `samples` samples (0 means
 * 1). */
TUFF_API bool tuff_supports_format(tuff_device *device, VkFormat format, VkImageUsageFlags usage, uint32_t samples);

/* Returns the most precise depth format, with or without stencil, that the device can render to and sample. */
TUFF_API VkFormat tuff_get_depth_format(tuff_device *device, bool stencil);

/* Returns the memory of a created, mappable buffer, and waits for nothing. You must avoid the bytes that the GPU is
 * using, and call the two functions below. tuff_map() does all of that for you. The pointer lasts as long as the
 * buffer. */
TUFF_API tuff_bytes tuff_map_unsynchronized(tuff_device *device, tuff_buffer buffer);

/* Flush after the host writes, and invalidate before it reads. You may pass any tuff_range(), since Tuff aligns it. */
TUFF_API tuff_result tuff_flush_buffer(tuff_device *device, tuff_buffer buffer);
TUFF_API tuff_result tuff_invalidate_buffer(tuff_device *device, tuff_buffer buffer);

#ifdef __cplusplus
}
#endif

#endif
