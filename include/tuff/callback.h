/* Passes that call your code: to record native Vulkan commands, to record once sizes are known, or to work on the CPU.
 *
 *     static void record(tuff_pass *pass, void *data) {
 *         tuff_native_buffer native = tuff_get_pass_buffer(pass, *(tuff_buffer *)data);
 *         vkCmdFillBuffer(tuff_get_command_buffer(pass), native.buffer, native.offset, native.size, 7);
 *     }
 *     tuff_add_callback_pass(graph, &(tuff_callback_pass_desc){
 *         .uses = &(tuff_use_desc){buffer.value, TUFF_ACCESS_TRANSFER_WRITE}, .use_count = 1,
 *         .record = record, .data = &buffer, .data_size = sizeof buffer});
 *
 * A callback runs only if its pass is needed, on the thread that observes or runs the graph. It may ask its graph for
 * sizes and numbers, and may create and destroy objects. It must not add anything to its graph. The callback of a
 * callback pass must not submit work either.
 */
#ifndef TUFF_CALLBACK_H
#define TUFF_CALLBACK_H

#include <tuff/render.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tuff_use_desc {
    tuff_value value;
    tuff_access access;
    bool overwrites; /* the pass writes all of it, so the earlier contents do not matter */
    uint64_t reserved[1];
} tuff_use_desc;

typedef struct tuff_callback_pass_desc {
    const char *name;
    tuff_queue queue;
    bool side_effects;
    bool reads_heap;           /* its shaders use the bindless heap */
    const tuff_use_desc *uses; /* using a value that is not listed here is an error */
    uint32_t use_count;
    const tuff_render_pass_desc *render;         /* optional: the callback runs inside this render pass */
    void (*record)(tuff_pass *pass, void *data); /* may call any pass function except tuff_end_pass() */
    const void *data; /* the callback gets a copy of `data_size` bytes, or this pointer if the size is 0 */
    size_t data_size;
    uint64_t reserved[4];
} tuff_callback_pass_desc;

typedef struct tuff_host_pass_desc {
    const char *name;
    bool side_effects;
    const tuff_use_desc *uses; /* buffers in any memory, with TUFF_ACCESS_HOST_READ, _WRITE or _RW */
    uint32_t use_count;
    tuff_result (*run)(const tuff_bytes *buffers,
                       void *data); /* gets the bytes of each use; an error fails the graph */
    const void *data;
    size_t data_size;
    uint64_t reserved[4];
} tuff_host_pass_desc;

typedef struct tuff_native_buffer {
    VkBuffer buffer;
    uint64_t offset, size;
    VkDeviceAddress address; /* of the first byte; 0 without TUFF_FEATURE_DEVICE_ADDRESS */
    uint64_t reserved[2];
} tuff_native_buffer;

typedef struct tuff_native_image {
    VkImage image;
    VkImageView view; /* of the part; null if the image's usage allows no view */
    VkImageSubresourceRange range;
    /* In a callback, the current layout. Otherwise, the layout of the part's first subresource after the submitted
     * work. */
    VkImageLayout layout;
    uint64_t reserved[2];
} tuff_native_image;

/* Adds a pass that is recorded when it is about to run. */
TUFF_API void tuff_add_callback_pass(tuff_graph *graph, const tuff_callback_pass_desc *desc);

/* Adds a pass that runs on the CPU. It runs after the GPU work that it needs, and before the work that needs it. */
TUFF_API void tuff_add_host_pass(tuff_graph *graph, const tuff_host_pass_desc *desc);

/* Inside a callback pass, each returns native handles that are valid until the callback returns. Anywhere else, each
 * fails and returns zeros. Your Vulkan calls do not disturb what Tuff has bound, but Tuff's commands do disturb what
 * you have bound. Leave every image in the layout in which you got it. */
TUFF_API VkCommandBuffer tuff_get_command_buffer(tuff_pass *pass);
TUFF_API tuff_native_buffer tuff_get_pass_buffer(tuff_pass *pass, tuff_buffer buffer);
TUFF_API tuff_native_image tuff_get_pass_image(tuff_pass *pass, tuff_image image);

#ifdef __cplusplus
}
#endif

#endif
