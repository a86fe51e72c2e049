/* The plumbing of the hand-written baselines. They borrow Tuff's device, images and buffers, and call the driver
 * directly, with two frames in flight as Tuff has. */
#ifndef TUFF_BENCH_NATIVE_H
#define TUFF_BENCH_NATIVE_H

#include "bench.h"

// clang-format off
#define NATIVE_FUNCTIONS(F) \
    F(CmdBeginRendering) F(CmdBindDescriptorSets) F(CmdBindIndexBuffer) F(CmdBindPipeline) F(CmdBindVertexBuffers) \
    F(CmdDispatch) F(CmdDraw) F(CmdDrawIndexed) F(CmdEndRendering) F(CmdPipelineBarrier2) F(CmdPushConstants) \
    F(CmdPushDescriptorSetKHR)
// clang-format on

/* One baseline's command buffers and entry points. It owns all that the native_make_ functions return. */
typedef struct native {
    tuff_device *owner;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pools[2];
    VkCommandBuffer commands[2];
    VkFence fences[2];
    uint32_t frame;
    VkDescriptorPool descriptor_pool;
    struct native_object *objects; /* a list, for native_close() */
#define MEMBER(name) PFN_vk##name name;
    NATIVE_FUNCTIONS(MEMBER)
#undef MEMBER
} native;

#define VK(call) require((call) == VK_SUCCESS, #call " failed")

/* Has room for `set_count` sets of up to four descriptors each. */
void native_open(native *native, tuff_device *device, uint32_t set_count);
void native_close(native *native);

/* Begins a frame, which includes the reset of its command pool. */
VkCommandBuffer native_begin(native *native);
void native_submit(native *native);

/* A set of `count` bindings of one type. */
VkDescriptorSetLayout native_make_set_layout(native *native, VkDescriptorType type, uint32_t count,
                                             VkShaderStageFlags stages);
VkPipelineLayout native_make_layout(native *native, const VkDescriptorSetLayout *sets, uint32_t set_count,
                                    VkShaderStageFlags push_stages, uint32_t push_bytes);

/* Fills in the `dstSet` of the writes, and applies them. */
VkDescriptorSet native_make_set(const native *native, VkDescriptorSetLayout layout, VkWriteDescriptorSet *writes,
                                uint32_t count);
VkDescriptorSet native_make_texture_set(const native *native, VkDescriptorSetLayout layout, const VkImageView *views,
                                        uint32_t count, tuff_sampler sampler);

/* All state is baked, the viewport too. An undefined format leaves its attachment out. */
typedef struct native_pipeline_desc {
    tuff_program_desc program;
    VkPipelineLayout layout;
    uint32_t side;     /* of the square target */
    bool has_vertices; /* of four floats each */
    VkFormat color_format, depth_format;
    VkCompareOp depth_test;
    bool writes_depth;
} native_pipeline_desc;

VkPipeline native_make_pipeline(native *native, const native_pipeline_desc *desc);
VkPipeline native_make_compute_pipeline(native *native, const char *source, VkPipelineLayout layout);

/* An image of Tuff's, with a view of the baseline's own. */
typedef struct native_image {
    VkImage image;
    VkImageView view;
    VkImageSubresourceRange range;
} native_image;

native_image native_make_image(native *native, tuff_image image);

/* One side of an image barrier. */
typedef struct native_use {
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 access;
    VkImageLayout layout;
} native_use;

#define NATIVE_DEPTH_STAGES (VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT)
#define NATIVE_DRAWN                                                                                       \
    ((native_use){VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT, \
                  VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL})
#define NATIVE_SAMPLED                                                                          \
    ((native_use){VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, VK_ACCESS_2_SHADER_SAMPLED_READ_BIT, \
                  VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL})
#define NATIVE_DEPTH_DRAWN                                                                                        \
    ((native_use){NATIVE_DEPTH_STAGES,                                                                            \
                  VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT, \
                  VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL})
#define NATIVE_DEPTH_TESTED                                                           \
    ((native_use){NATIVE_DEPTH_STAGES, VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT, \
                  VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL})
/* A frame's result, which a check may have read or spoilt since. */
#define NATIVE_DRAWN_OR_COPIED                                                                    \
    ((native_use){VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT | VK_PIPELINE_STAGE_2_COPY_BIT, \
                  VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT, VK_IMAGE_LAYOUT_UNDEFINED})

/* Every pass here draws all of its attachments anew, so a barrier before drawing discards the contents. */
static inline VkImageMemoryBarrier2 native_barrier(const native_image *image, native_use before, native_use after) {
    bool discards = after.layout == VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL ||
                    after.layout == VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL;
    return (VkImageMemoryBarrier2){.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                   .srcStageMask = before.stages,
                                   .srcAccessMask = before.access,
                                   .dstStageMask = after.stages,
                                   .dstAccessMask = after.access,
                                   .oldLayout = discards ? VK_IMAGE_LAYOUT_UNDEFINED : before.layout,
                                   .newLayout = after.layout,
                                   .image = image->image,
                                   .subresourceRange = image->range};
}

/* Records one barrier call, and begins a render pass. Either attachment may be null. */
void native_begin_rendering(const native *native, VkCommandBuffer commands, const VkImageMemoryBarrier2 *barriers,
                            uint32_t barrier_count, uint32_t side, const VkRenderingAttachmentInfo *color,
                            const VkRenderingAttachmentInfo *depth);

/* `draws` and `chain` bind one set of two bindings for each command. That can be done in two ways, and the faster one
 * counts: with sets that are built once and take dynamic offsets, or by pushing descriptors. */
typedef struct native_pair {
    bool push;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkWriteDescriptorSet writes[2]; /* of both bindings, with no set and no contents yet */
} native_pair;

/* Returns how many of those ways the benchmark is to run on this device. */
uint32_t native_pair_ways(const bench *bench);

/* Buffers among the types are dynamic unless they are pushed. Push constants are for the vertex shader. */
native_pair native_make_pair(native *native, bool push, const VkDescriptorType types[2], VkShaderStageFlags stages,
                             uint32_t push_bytes);

#endif
