/* The plumbing of the hand-written baselines. They borrow Tuff's device and resources, and call the driver directly,
 * with two frames in flight as Tuff has. */
#ifndef TUFF_BENCH_NATIVE_H
#define TUFF_BENCH_NATIVE_H

#include "bench.h"

#define NATIVE_FUNCTIONS(F)  \
    F(CmdBindPipeline)       \
    F(CmdBindDescriptorSets) \
    F(CmdPushDescriptorSetKHR) F(CmdPushConstants) F(CmdDraw) F(CmdDispatch) F(CmdPipelineBarrier2)

typedef struct native {
    tuff_device *owner;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pools[2];
    VkCommandBuffer commands[2];
    VkFence fences[2];
    uint32_t frame;
    bool push; /* descriptors are pushed; otherwise sets are built once, and take dynamic offsets */
    VkDescriptorSetLayout set_layout;
    VkDescriptorPool descriptor_pool;
    VkPipelineLayout layout;
#define MEMBER(name) PFN_vk##name name;
    NATIVE_FUNCTIONS(MEMBER)
#undef MEMBER
} native;

#define VK(call) require((call) == VK_SUCCESS, #call " failed")

/* Returns how many baselines the device can run: one with sets, and one that pushes. */
uint32_t native_count(const bench *bench);

/* The layout has one set of two bindings. Buffers among them are dynamic unless they are pushed. */
void native_open(native *native, tuff_device *device, bool push, const VkDescriptorType types[2],
                 VkShaderStageFlags stages, uint32_t push_bytes, uint32_t set_count);
void native_close(native *native);

/* The writes of both bindings, with no set and no contents yet. */
void native_prepare_writes(const native *native, const VkDescriptorType types[2], VkWriteDescriptorSet writes[2]);
VkDescriptorSet native_make_set(const native *native, VkWriteDescriptorSet writes[2]);

/* The caller destroys the module. */
VkPipelineShaderStageCreateInfo native_shader(const native *native, const tuff_program_desc *desc);

VkCommandBuffer native_begin(native *native);
void native_submit(native *native);

#endif
