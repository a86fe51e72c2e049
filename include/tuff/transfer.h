/* Transfers: uploads, downloads, copies and clears.
 *
 *     tuff_image photo = tuff_upload_image(graph, &desc, pixels, size);
 *     tuff_image small = tuff_declare_image(graph, &(tuff_image_desc){.width = 64, .height = 64});
 *     tuff_blit(graph, photo, small, VK_FILTER_LINEAR);
 *     tuff_bytes result = tuff_get(graph, tuff_download_image(graph, small));
 *
 * Each function that takes a graph adds a pass of its own. The tuff_record_ functions can take regions, and record into
 * a pass from tuff_begin_pass(), which chooses their queue. To choose bytes, mips, layers or an aspect, pass a part of
 * the value.
 *
 * In a buffer or in host memory, texels are packed: rows, then slices, then layers, then the next mip. A depth-stencil
 * image is transferred one aspect at a time, and depth is the default. Each of its mips must start at a multiple of 4
 * bytes.
 */
#ifndef TUFF_TRANSFER_H
#define TUFF_TRANSFER_H

#include <tuff/pass.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A box in the first mip of an image, in texels. A zero width, height or depth reaches to the edge. */
typedef struct tuff_box {
    uint32_t x, y, z;
    uint32_t width, height, depth;
} tuff_box;

/* Says where texels are in an image, and how they are laid out as bytes. A region of all zeros means every mip of the
 * image, packed. Any other region covers one mip. */
typedef struct tuff_region {
    tuff_box box;
    uint64_t row_pitch;   /* bytes from one row of texels or blocks to the next. Default: packed */
    uint64_t slice_pitch; /* bytes from one slice or layer to the next. Default: packed rows */
    uint64_t reserved[1];
    uint32_t reserved_word;
    bool real_zero; /* a box with a width or height of 0 is empty, and nothing is transferred */
} tuff_region;

typedef struct tuff_copy_desc {
    tuff_value src, dst; /* each a buffer or an image */
    /* In the image, or in `src` if both are images. Pitches are multiples of the size of a texel or block. */
    tuff_region region;
    VkOffset3D dst_offset; /* for a copy between two images */
    uint64_t reserved[4];
} tuff_copy_desc;

typedef struct tuff_blit_desc {
    tuff_image src, dst;
    tuff_box src_box, dst_box;
    VkFilter filter;
    bool flip_x, flip_y, flip_z;
    uint64_t reserved[3];
    uint32_t reserved_word;
    bool real_zero; /* a box with a width or height of 0 is empty, and nothing is blitted */
} tuff_blit_desc;

typedef struct tuff_resolve_desc {
    tuff_image src, dst;
    tuff_box src_box;
    VkOffset3D dst_offset;
    uint64_t reserved[3];
    uint32_t reserved_word;
    bool real_zero; /* a box with a width or height of 0 is empty, and nothing is resolved */
} tuff_resolve_desc;

/* Each declares a value with these contents. For the buffer, `name` may be null. */
TUFF_API tuff_image tuff_upload_image(tuff_graph *graph, const tuff_image_desc *desc, const void *data, size_t size);
TUFF_API tuff_buffer tuff_upload_buffer(tuff_graph *graph, const char *name, const void *data, size_t size);

/* Each overwrites the start of a buffer, or texels of an image, in order with the graph's other passes. `region` may be
 * null. If it states a pitch, the image's format and extent must have been stated too. Once the device's staging budget
 * is used up, an update of a created value submits the passes that it needs, and may wait. */
TUFF_API void tuff_update_buffer(tuff_graph *graph, tuff_buffer dst, const void *data, size_t size);
TUFF_API void tuff_update_image(tuff_graph *graph, tuff_image dst, const tuff_region *region, const void *data,
                                size_t size);

/* Each returns a declared readback buffer with a copy of the value, for tuff_get(). To read the bytes in a later frame,
 * use tuff_read_back(), or tuff_copy() into a created readback buffer. */
TUFF_API tuff_buffer tuff_download_image(tuff_graph *graph, tuff_image src);
TUFF_API tuff_buffer tuff_download_buffer(tuff_graph *graph, tuff_buffer src);

/* Copies all of `src` to the start of `dst`. Each may be a buffer or an image. A declared `dst` takes its unknown
 * properties from `src`. Between two images, it copies as many mips as both have. */
TUFF_API void tuff_copy(tuff_graph *graph, tuff_value src, tuff_value dst);

/* Scales and converts the first mip of `src` to that of `dst`. A declared `dst` takes its unknown properties from
 * `src`. */
TUFF_API void tuff_blit(tuff_graph *graph, tuff_image src, tuff_image dst, VkFilter filter);

/* Averages the samples of a colour image. A declared `dst` takes its extent, layers and format from `src`. */
TUFF_API void tuff_resolve(tuff_graph *graph, tuff_image src, tuff_image dst);

/* Each sets every texel of an image, or every 32-bit word of a buffer. */
TUFF_API void tuff_clear_image(tuff_graph *graph, tuff_image image, VkClearColorValue color);
TUFF_API void tuff_clear_depth(tuff_graph *graph, tuff_image image, float depth, uint32_t stencil);
TUFF_API void tuff_fill_buffer(tuff_graph *graph, tuff_buffer buffer, uint32_t word);

/* Makes each mip after the first from the one before it, with a linear filter if the format has one. */
TUFF_API void tuff_generate_mips(tuff_graph *graph, tuff_image image);

/* Each works like the function above of the same name, but inside a pass. */
TUFF_API void tuff_record_copy(tuff_pass *pass, const tuff_copy_desc *desc);
TUFF_API void tuff_record_blit(tuff_pass *pass, const tuff_blit_desc *desc);
TUFF_API void tuff_record_resolve(tuff_pass *pass, const tuff_resolve_desc *desc);
TUFF_API void tuff_record_clear_image(tuff_pass *pass, tuff_image image, VkClearColorValue color);
TUFF_API void tuff_record_clear_depth(tuff_pass *pass, tuff_image image, float depth, uint32_t stencil);
TUFF_API void tuff_record_fill_buffer(tuff_pass *pass, tuff_buffer buffer, uint32_t word);
TUFF_API void tuff_record_generate_mips(tuff_pass *pass, tuff_image image);
TUFF_API void tuff_record_update_buffer(tuff_pass *pass, tuff_buffer dst, const void *data, size_t size);
TUFF_API void tuff_record_update_image(tuff_pass *pass, tuff_image dst, const tuff_region *region, const void *data,
                                       size_t size);

/* Each writes or reads a created or imported value now, and waits. The transfer comes after all submitted work, and
 * before any pass that is still pending. `region` may be null, and may have any pitch. A large transfer is split to fit
 * the staging budget. */
TUFF_API tuff_result tuff_write_buffer(tuff_device *device, tuff_buffer dst, const void *data, size_t size);
TUFF_API tuff_result tuff_write_image(tuff_device *device, tuff_image dst, const tuff_region *region, const void *data,
                                      size_t size);
TUFF_API tuff_result tuff_read_buffer(tuff_device *device, tuff_buffer src, void *data, size_t size);
TUFF_API tuff_result tuff_read_image(tuff_device *device, tuff_image src, const tuff_region *region, void *data,
                                     size_t size);

#ifdef __cplusplus
}
#endif

#endif
