/* The V-EZ interface, on Tuff. Link tuff-vez. docs/from-vez.md lists where it differs from the original.
 *
 *     vezBeginCommandBuffer(commands, 0); // the vezCmd functions of this thread now record into it
 *     vezCmdBindPipeline(blur);
 *     vezCmdBindImageView(source, sampler, 0, 0, 0);
 *     vezCmdDispatch(16, 16, 1);
 *     vezEndCommandBuffer();
 *     vezQueueSubmit(queue, 1, &(VezSubmitInfo){.commandBufferCount = 1, .pCommandBuffers = &commands}, &fence);
 *
 * A function with no comment does what its Vulkan namesake does, and Vulkan's rules of ownership and threads hold
 * unless a comment loosens them. Every Vk handle but a command buffer is the driver's own, and may go to native Vulkan
 * calls. A handle that this library does not know, or a null pointer where one is needed, gives VK_INCOMPLETE. A
 * mistake that Tuff finds gives VK_ERROR_VALIDATION_FAILED_EXT, and a line on stderr.
 */
#ifndef VEZ_H
#define VEZ_H

#include <vulkan/vulkan.h>

#if defined(_WIN32) && defined(TUFF_BUILD_VEZ)
#define VEZ_API __declspec(dllexport) VKAPI_ATTR
#elif defined(__GNUC__) && !defined(_WIN32)
#define VEZ_API __attribute__((visibility("default"))) VKAPI_ATTR
#else
#define VEZ_API VKAPI_ATTR
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Instances and adapters */

typedef struct VezApplicationInfo {
    const void *pNext;
    const char *pApplicationName;
    uint32_t applicationVersion;
    const char *pEngineName;
    uint32_t engineVersion;
} VezApplicationInfo;

typedef struct VezInstanceCreateInfo {
    const void *pNext;
    const VezApplicationInfo *pApplicationInfo;
    uint32_t enabledLayerCount;
    const char *const *ppEnabledLayerNames;
    uint32_t enabledExtensionCount;
    const char *const *ppEnabledExtensionNames;
} VezInstanceCreateInfo;

/* Makes a Vulkan 1.3 instance, with the surface extensions that exist. Here and in the two functions after the next,
 * VK_LAYER_LUNARG_standard_validation is another name for VK_LAYER_KHRONOS_validation. */
VEZ_API VkResult VKAPI_CALL vezCreateInstance(const VezInstanceCreateInfo *info, VkInstance *instance);
VEZ_API void VKAPI_CALL vezDestroyInstance(VkInstance instance);
VEZ_API VkResult VKAPI_CALL vezEnumerateInstanceLayerProperties(uint32_t *count, VkLayerProperties *layers);
VEZ_API VkResult VKAPI_CALL vezEnumerateInstanceExtensionProperties(const char *layer, uint32_t *count,
                                                                    VkExtensionProperties *extensions);
VEZ_API VkResult VKAPI_CALL vezEnumeratePhysicalDevices(VkInstance instance, uint32_t *count,
                                                        VkPhysicalDevice *adapters);

VEZ_API VkResult VKAPI_CALL vezEnumerateDeviceLayerProperties(VkPhysicalDevice adapter, uint32_t *count,
                                                              VkLayerProperties *layers);
VEZ_API VkResult VKAPI_CALL vezEnumerateDeviceExtensionProperties(VkPhysicalDevice adapter, const char *layer,
                                                                  uint32_t *count, VkExtensionProperties *extensions);
VEZ_API void VKAPI_CALL vezGetPhysicalDeviceFeatures(VkPhysicalDevice adapter, VkPhysicalDeviceFeatures *features);
VEZ_API void VKAPI_CALL vezGetPhysicalDeviceProperties(VkPhysicalDevice adapter,
                                                       VkPhysicalDeviceProperties *properties);
VEZ_API void VKAPI_CALL vezGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice adapter, uint32_t *count,
                                                                  VkQueueFamilyProperties *families);
VEZ_API void VKAPI_CALL vezGetPhysicalDeviceFormatProperties(VkPhysicalDevice adapter, VkFormat format,
                                                             VkFormatProperties *properties);
VEZ_API VkResult VKAPI_CALL vezGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice adapter, VkFormat format,
                                                                      VkImageType type, VkImageTiling tiling,
                                                                      VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                                      VkImageFormatProperties *properties);
VEZ_API VkResult VKAPI_CALL vezGetPhysicalDeviceSurfaceFormats(VkPhysicalDevice adapter, VkSurfaceKHR surface,
                                                               uint32_t *count, VkSurfaceFormatKHR *formats);

/* Tells whether the queues of a family can present to a surface. */
VEZ_API VkResult VKAPI_CALL vezGetPhysicalDevicePresentSupport(VkPhysicalDevice adapter, uint32_t family,
                                                               VkSurfaceKHR surface, VkBool32 *supported);

/* Returns whether the adapter has the device extension of this name. */
VEZ_API VkBool32 VKAPI_CALL vezGetPhysicalDeviceExtensionSupport(VkPhysicalDevice adapter, const char *name);

/* Devices and queues */

typedef struct VezDeviceCreateInfo {
    const void *pNext;          /* Vulkan feature structs */
    uint32_t enabledLayerCount; /* ignored, as in Vulkan: a device has the layers of its instance */
    const char *const *ppEnabledLayerNames;
    uint32_t enabledExtensionCount;
    const char *const *ppEnabledExtensionNames;
} VezDeviceCreateInfo;

/* Makes a device with every queue and every Vulkan 1.0 feature that the adapter has. */
VEZ_API VkResult VKAPI_CALL vezCreateDevice(VkPhysicalDevice adapter, const VezDeviceCreateInfo *info,
                                            VkDevice *device);

/* Waits, then destroys the device and what is left of its objects. */
VEZ_API void VKAPI_CALL vezDestroyDevice(VkDevice device);
VEZ_API VkResult VKAPI_CALL vezDeviceWaitIdle(VkDevice device);

/* Each gives a queue, or null if there is none. The last three choose the most specialized family that has `index`. */
VEZ_API void VKAPI_CALL vezGetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue);
VEZ_API void VKAPI_CALL vezGetDeviceGraphicsQueue(VkDevice device, uint32_t index, VkQueue *queue);
VEZ_API void VKAPI_CALL vezGetDeviceComputeQueue(VkDevice device, uint32_t index, VkQueue *queue);
VEZ_API void VKAPI_CALL vezGetDeviceTransferQueue(VkDevice device, uint32_t index, VkQueue *queue);

typedef struct VezSubmitInfo {
    const void *pNext;
    uint32_t waitSemaphoreCount;
    const VkSemaphore *pWaitSemaphores;            /* those that this library handed out become its own again */
    const VkPipelineStageFlags *pWaitDstStageMask; /* ignored: every stage waits */
    uint32_t commandBufferCount;
    const VkCommandBuffer *pCommandBuffers;
    uint32_t signalSemaphoreCount;
    VkSemaphore *pSignalSemaphores; /* gets new semaphores */
} VezSubmitInfo;

/* Runs command buffers, with the barriers that they need. `fence`, which may be null, gets a new fence that the caller
 * destroys. Any thread. A batch that fails runs nothing and hands out nothing; those before it have been submitted. */
VEZ_API VkResult VKAPI_CALL vezQueueSubmit(VkQueue queue, uint32_t count, const VezSubmitInfo *batches, VkFence *fence);
VEZ_API VkResult VKAPI_CALL vezQueueWaitIdle(VkQueue queue);

/* Swapchains */

VK_DEFINE_NON_DISPATCHABLE_HANDLE(VezSwapchain)

typedef struct VezSwapchainCreateInfo {
    const void *pNext;
    VkSurfaceKHR surface;
    VkSurfaceFormatKHR format; /* preferred */
    VkBool32 tripleBuffer;
} VezSwapchainCreateInfo;

typedef struct VezPresentInfo {
    const void *pNext;
    uint32_t waitSemaphoreCount; /* the semaphores are as in VezSubmitInfo */
    const VkSemaphore *pWaitSemaphores;
    const VkPipelineStageFlags *pWaitDstStageMask;
    uint32_t swapchainCount;
    const VezSwapchain *pSwapchains;
    const VkImage *pImages; /* one for each swapchain; resolved and scaled to fit it */
    uint32_t signalSemaphoreCount;
    VkSemaphore *pSignalSemaphores; /* signalled when the images have been read */
    VkResult *pResults;             /* optional: one for each swapchain */
} VezPresentInfo;

/* A swapchain follows the size of its window, and starts with vertical sync off. The surface stays the caller's. */
VEZ_API VkResult VKAPI_CALL vezCreateSwapchain(VkDevice device, const VezSwapchainCreateInfo *info,
                                               VezSwapchain *swapchain);
VEZ_API void VKAPI_CALL vezDestroySwapchain(VkDevice device, VezSwapchain swapchain);
VEZ_API void VKAPI_CALL vezGetSwapchainSurfaceFormat(VezSwapchain swapchain, VkSurfaceFormatKHR *format);
VEZ_API VkResult VKAPI_CALL vezSwapchainSetVSync(VezSwapchain swapchain, VkBool32 enabled);

/* Shows each image in its swapchain, and returns the first failure. One that fails does not hold up the others. */
VEZ_API VkResult VKAPI_CALL vezQueuePresent(VkQueue queue, const VezPresentInfo *info);

/* Fences, semaphores, events and queries */

VEZ_API VkResult VKAPI_CALL vezGetFenceStatus(VkDevice device, VkFence fence);
VEZ_API VkResult VKAPI_CALL vezWaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all,
                                             uint64_t timeout);
VEZ_API void VKAPI_CALL vezDestroyFence(VkDevice device, VkFence fence);

/* For a semaphore that was handed out and never given back as a wait, once the work that uses it has ended. */
VEZ_API void VKAPI_CALL vezDestroySemaphore(VkDevice device, VkSemaphore semaphore);

VEZ_API VkResult VKAPI_CALL vezCreateEvent(VkDevice device, VkEvent *event);
VEZ_API void VKAPI_CALL vezDestroyEvent(VkDevice device, VkEvent event);
VEZ_API VkResult VKAPI_CALL vezSetEvent(VkDevice device, VkEvent event);
VEZ_API VkResult VKAPI_CALL vezResetEvent(VkDevice device, VkEvent event);
VEZ_API VkResult VKAPI_CALL vezGetEventStatus(VkDevice device, VkEvent event);

typedef struct VezQueryPoolCreateInfo {
    const void *pNext;
    VkQueryType queryType;
    uint32_t queryCount;
    VkQueryPipelineStatisticFlags pipelineStatistics;
} VezQueryPoolCreateInfo;

/* Only native command buffers write queries. */
VEZ_API VkResult VKAPI_CALL vezCreateQueryPool(VkDevice device, const VezQueryPoolCreateInfo *info, VkQueryPool *pool);
VEZ_API void VKAPI_CALL vezDestroyQueryPool(VkDevice device, VkQueryPool pool);
VEZ_API VkResult VKAPI_CALL vezGetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count,
                                                   size_t size, void *data, VkDeviceSize stride,
                                                   VkQueryResultFlags flags);

/* Shaders and pipelines */

VK_DEFINE_NON_DISPATCHABLE_HANDLE(VezPipeline)

typedef struct VezShaderModuleCreateInfo {
    const void *pNext;
    VkShaderStageFlagBits stage;
    size_t codeSize;         /* of `pCode`, in bytes */
    const uint32_t *pCode;   /* SPIR-V */
    const char *pGLSLSource; /* ends in a zero byte; comes before `pCode` */
    const char *pEntryPoint; /* ignored: GLSL starts at main(), and a pipeline names the entry point of SPIR-V */
} VezShaderModuleCreateInfo;

/* Code that does not compile gives VK_ERROR_INITIALIZATION_FAILED, and a module that has only a log. Destroy it too. */
VEZ_API VkResult VKAPI_CALL vezCreateShaderModule(VkDevice device, const VezShaderModuleCreateInfo *info,
                                                  VkShaderModule *shader);
VEZ_API void VKAPI_CALL vezDestroyShaderModule(VkDevice device, VkShaderModule shader);

/* Each sets `size` to a number of bytes, and writes them all if the array is not null. No zero byte ends the log. */
VEZ_API void VKAPI_CALL vezGetShaderModuleInfoLog(VkShaderModule shader, uint32_t *size, char *log);
VEZ_API VkResult VKAPI_CALL vezGetShaderModuleBinary(VkShaderModule shader, uint32_t *size, uint32_t *code);

typedef struct VezPipelineShaderStageCreateInfo {
    const void *pNext;
    VkShaderModule module;
    const char *pEntryPoint; /* default: "main", or else the module's first */
    const VkSpecializationInfo *pSpecializationInfo;
} VezPipelineShaderStageCreateInfo;

typedef struct VezGraphicsPipelineCreateInfo {
    const void *pNext;
    uint32_t stageCount;
    const VezPipelineShaderStageCreateInfo *pStages;
} VezGraphicsPipelineCreateInfo;

typedef struct VezComputePipelineCreateInfo {
    const void *pNext;
    const VezPipelineShaderStageCreateInfo *pStage;
} VezComputePipelineCreateInfo;

/* A pipeline is only shaders: all state is set in the command buffer. It does not need its modules afterwards. */
VEZ_API VkResult VKAPI_CALL vezCreateGraphicsPipeline(VkDevice device, const VezGraphicsPipelineCreateInfo *info,
                                                      VezPipeline *pipeline);
VEZ_API VkResult VKAPI_CALL vezCreateComputePipeline(VkDevice device, const VezComputePipelineCreateInfo *info,
                                                     VezPipeline *pipeline);
VEZ_API void VKAPI_CALL vezDestroyPipeline(VkDevice device, VezPipeline pipeline);

/* Reflection */

typedef enum VezBaseType {
    VEZ_BASE_TYPE_BOOL,
    VEZ_BASE_TYPE_CHAR,
    VEZ_BASE_TYPE_INT,
    VEZ_BASE_TYPE_UINT,
    VEZ_BASE_TYPE_UINT64,
    VEZ_BASE_TYPE_HALF,
    VEZ_BASE_TYPE_FLOAT,
    VEZ_BASE_TYPE_DOUBLE,
    VEZ_BASE_TYPE_STRUCT
} VezBaseType;

typedef enum VezPipelineResourceType {
    VEZ_PIPELINE_RESOURCE_TYPE_INPUT,
    VEZ_PIPELINE_RESOURCE_TYPE_OUTPUT,
    VEZ_PIPELINE_RESOURCE_TYPE_SAMPLER,
    VEZ_PIPELINE_RESOURCE_TYPE_COMBINED_IMAGE_SAMPLER,
    VEZ_PIPELINE_RESOURCE_TYPE_SAMPLED_IMAGE,
    VEZ_PIPELINE_RESOURCE_TYPE_STORAGE_IMAGE,
    VEZ_PIPELINE_RESOURCE_TYPE_UNIFORM_TEXEL_BUFFER,
    VEZ_PIPELINE_RESOURCE_TYPE_STORAGE_TEXEL_BUFFER,
    VEZ_PIPELINE_RESOURCE_TYPE_UNIFORM_BUFFER,
    VEZ_PIPELINE_RESOURCE_TYPE_STORAGE_BUFFER,
    VEZ_PIPELINE_RESOURCE_TYPE_INPUT_ATTACHMENT,
    VEZ_PIPELINE_RESOURCE_TYPE_PUSH_CONSTANT_BUFFER
} VezPipelineResourceType;

typedef struct VezMemberInfo {
    VezBaseType baseType;
    uint32_t offset, size; /* bytes, in the struct that holds it */
    uint32_t vecSize, columns;
    uint32_t arraySize; /* of the innermost dimension: 1 if it is no array, and 0 if it is unsized */
    char name[VK_MAX_DESCRIPTION_SIZE];
    const struct VezMemberInfo *pNext;    /* its next sibling */
    const struct VezMemberInfo *pMembers; /* its first child */
} VezMemberInfo;

typedef struct VezPipelineResource {
    VkShaderStageFlags stages;
    VezPipelineResourceType resourceType;
    VezBaseType baseType;
    VkAccessFlags access;
    uint32_t set, binding;
    uint32_t location;
    uint32_t inputAttachmentIndex;
    uint32_t vecSize, columns;
    uint32_t arraySize;
    uint32_t offset; /* of the first push constant */
    uint32_t size;   /* of a block, from byte 0 */
    char name[VK_MAX_DESCRIPTION_SIZE];
    const VezMemberInfo *pMembers; /* lasts as long as the pipeline */
} VezPipelineResource;

VEZ_API VkResult VKAPI_CALL vezEnumeratePipelineResources(VezPipeline pipeline, uint32_t *count,
                                                          VezPipelineResource *resources);

/* Finds a variable, a block or the instance of a block. Gives VK_INCOMPLETE if there is none of that name. */
VEZ_API VkResult VKAPI_CALL vezGetPipelineResource(VezPipeline pipeline, const char *name,
                                                   VezPipelineResource *resource);

/* Buffers */

typedef enum VezMemoryFlagsBits {
    VEZ_MEMORY_GPU_ONLY = 0,
    VEZ_MEMORY_CPU_ONLY = 1 << 0,
    VEZ_MEMORY_CPU_TO_GPU = 1 << 1,
    VEZ_MEMORY_GPU_TO_CPU = 1 << 2,
    VEZ_MEMORY_DEDICATED_ALLOCATION = 1 << 3,
    VEZ_MEMORY_NO_ALLOCATION = 1 << 4 /* the caller binds memory with native calls, before the first use */
} VezMemoryFlagsBits;
typedef VkFlags VezMemoryFlags;

typedef struct VezBufferCreateInfo {
    const void *pNext; /* needs VEZ_MEMORY_NO_ALLOCATION */
    VkDeviceSize size;
    VkBufferUsageFlags usage;
    uint32_t queueFamilyIndexCount; /* ignored: every family may use it */
    const uint32_t *pQueueFamilyIndices;
} VezBufferCreateInfo;

typedef struct VezMappedBufferRange {
    VkBuffer buffer;
    VkDeviceSize offset, size; /* need no alignment */
} VezMappedBufferRange;

typedef struct VezBufferViewCreateInfo {
    const void *pNext;
    VkBuffer buffer;
    VkFormat format;
    VkDeviceSize offset, range;
} VezBufferViewCreateInfo;

VEZ_API VkResult VKAPI_CALL vezCreateBuffer(VkDevice device, VezMemoryFlags memory, const VezBufferCreateInfo *info,
                                            VkBuffer *buffer);
VEZ_API void VKAPI_CALL vezDestroyBuffer(VkDevice device, VkBuffer buffer);
VEZ_API VkResult VKAPI_CALL vezCreateBufferView(VkDevice device, const VezBufferViewCreateInfo *info,
                                                VkBufferView *view);
VEZ_API void VKAPI_CALL vezDestroyBufferView(VkDevice device, VkBufferView view);

/* Writes bytes to a buffer in any memory, after the work that has been submitted, and waits. */
VEZ_API VkResult VKAPI_CALL vezBufferSubData(VkDevice device, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                                             const void *data);

/* Mapping waits for nothing, and maps may nest. The first invalidates its range, and every unmap flushes. */
VEZ_API VkResult VKAPI_CALL vezMapBuffer(VkDevice device, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                                         void **data);
VEZ_API void VKAPI_CALL vezUnmapBuffer(VkDevice device, VkBuffer buffer);
VEZ_API VkResult VKAPI_CALL vezFlushMappedBufferRanges(VkDevice device, uint32_t count,
                                                       const VezMappedBufferRange *ranges);
VEZ_API VkResult VKAPI_CALL vezInvalidateMappedBufferRanges(VkDevice device, uint32_t count,
                                                            const VezMappedBufferRange *ranges);

/* Images, samplers and framebuffers */

VK_DEFINE_NON_DISPATCHABLE_HANDLE(VezFramebuffer)

typedef struct VezImageSubresource {
    uint32_t mipLevel, arrayLayer;
} VezImageSubresource;

typedef struct VezImageSubresourceLayers {
    uint32_t mipLevel, baseArrayLayer, layerCount;
} VezImageSubresourceLayers;

typedef struct VezImageSubresourceRange {
    uint32_t baseMipLevel, levelCount, baseArrayLayer, layerCount;
} VezImageSubresourceRange;

typedef struct VezSubresourceLayout {
    VkDeviceSize offset, size, rowPitch, arrayPitch, depthPitch;
} VezSubresourceLayout;

typedef struct VezImageCreateInfo {
    const void *pNext; /* needs VEZ_MEMORY_NO_ALLOCATION */
    VkImageCreateFlags flags;
    VkImageType imageType;
    VkFormat format;
    VkExtent3D extent;
    uint32_t mipLevels, arrayLayers;
    VkSampleCountFlagBits samples;
    VkImageTiling tiling; /* optimal, but with VEZ_MEMORY_NO_ALLOCATION */
    VkImageUsageFlags usage;
    uint32_t queueFamilyIndexCount; /* ignored: every family may use it */
    const uint32_t *pQueueFamilyIndices;
} VezImageCreateInfo;

typedef struct VezImageSubDataInfo {
    uint32_t dataRowLength, dataImageHeight; /* in texels; 0 is packed */
    VezImageSubresourceLayers imageSubresource;
    VkOffset3D imageOffset;
    VkExtent3D imageExtent;
} VezImageSubDataInfo;

typedef struct VezImageViewCreateInfo {
    const void *pNext;
    VkImage image;
    VkImageViewType viewType;
    VkFormat format;
    VkComponentMapping components;
    VezImageSubresourceRange subresourceRange;
} VezImageViewCreateInfo;

typedef struct VezSamplerCreateInfo {
    const void *pNext; /* may have a VkSamplerReductionModeCreateInfo */
    VkFilter magFilter, minFilter;
    VkSamplerMipmapMode mipmapMode;
    VkSamplerAddressMode addressModeU, addressModeV, addressModeW;
    float mipLodBias;
    VkBool32 anisotropyEnable;
    float maxAnisotropy;
    VkBool32 compareEnable;
    VkCompareOp compareOp;
    float minLod, maxLod;
    VkBorderColor borderColor;
    VkBool32 unnormalizedCoordinates;
} VezSamplerCreateInfo;

/* A shader names an attachment by its place in the array, as an output's location or as an input_attachment_index. */
typedef struct VezFramebufferCreateInfo {
    const void *pNext;
    uint32_t attachmentCount; /* may be 0 */
    const VkImageView *pAttachments;
    uint32_t width, height, layers;
} VezFramebufferCreateInfo;

VEZ_API VkResult VKAPI_CALL vezCreateImage(VkDevice device, VezMemoryFlags memory, const VezImageCreateInfo *info,
                                           VkImage *image);
VEZ_API void VKAPI_CALL vezDestroyImage(VkDevice device, VkImage image);

/* Writes texels, after the work that has been submitted, and waits. */
VEZ_API VkResult VKAPI_CALL vezImageSubData(VkDevice device, VkImage image, const VezImageSubDataInfo *info,
                                            const void *data);

VEZ_API VkResult VKAPI_CALL vezCreateImageView(VkDevice device, const VezImageViewCreateInfo *info, VkImageView *view);
VEZ_API void VKAPI_CALL vezDestroyImageView(VkDevice device, VkImageView view);
VEZ_API VkResult VKAPI_CALL vezCreateSampler(VkDevice device, const VezSamplerCreateInfo *info, VkSampler *sampler);
VEZ_API void VKAPI_CALL vezDestroySampler(VkDevice device, VkSampler sampler);
VEZ_API VkResult VKAPI_CALL vezCreateFramebuffer(VkDevice device, const VezFramebufferCreateInfo *info,
                                                 VezFramebuffer *framebuffer);
VEZ_API void VKAPI_CALL vezDestroyFramebuffer(VkDevice device, VezFramebuffer framebuffer);

/* Command buffers */

/* Not a native command buffer, whatever its type says. */
typedef VkCommandBuffer VezCommandBuffer;

typedef struct VezCommandBufferAllocateInfo {
    const void *pNext;
    VkQueue queue; /* that runs it */
    uint32_t commandBufferCount;
} VezCommandBufferAllocateInfo;

VEZ_API VkResult VKAPI_CALL vezAllocateCommandBuffers(VkDevice device, const VezCommandBufferAllocateInfo *info,
                                                      VkCommandBuffer *commands);
VEZ_API void VKAPI_CALL vezFreeCommandBuffers(VkDevice device, uint32_t count, const VkCommandBuffer *commands);
VEZ_API VkResult VKAPI_CALL vezResetCommandBuffer(VkCommandBuffer commands);

/* Empties a command buffer, gives it the default state, and makes it the one that this thread's vezCmd functions record
 * into. Whatever the flags, it may be submitted any number of times, and begun again while it runs. */
VEZ_API VkResult VKAPI_CALL vezBeginCommandBuffer(VkCommandBuffer commands, VkCommandBufferUsageFlags flags);

/* Ends this thread's command buffer, and returns the first mistake in it. */
VEZ_API VkResult VKAPI_CALL vezEndCommandBuffer(void);

VEZ_API void VKAPI_CALL vezCmdSetEvent(VkEvent event, VkPipelineStageFlags stages);
VEZ_API void VKAPI_CALL vezCmdResetEvent(VkEvent event, VkPipelineStageFlags stages);

/* Bindings. They last to the end of the command buffer, across pipelines and render passes. */

VEZ_API void VKAPI_CALL vezCmdBindPipeline(VezPipeline pipeline);
VEZ_API void VKAPI_CALL vezCmdPushConstants(uint32_t offset, uint32_t size, const void *data);
VEZ_API void VKAPI_CALL vezCmdBindBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, uint32_t set,
                                         uint32_t binding, uint32_t element);
VEZ_API void VKAPI_CALL vezCmdBindBufferView(VkBufferView view, uint32_t set, uint32_t binding, uint32_t element);
VEZ_API void VKAPI_CALL vezCmdBindSampler(VkSampler sampler, uint32_t set, uint32_t binding, uint32_t element);

/* `sampler` is null for a texture or a storage image. */
VEZ_API void VKAPI_CALL vezCmdBindImageView(VkImageView view, VkSampler sampler, uint32_t set, uint32_t binding,
                                            uint32_t element);

VEZ_API void VKAPI_CALL vezCmdBindVertexBuffers(uint32_t first, uint32_t count, const VkBuffer *buffers,
                                                const VkDeviceSize *offsets);
VEZ_API void VKAPI_CALL vezCmdBindIndexBuffer(VkBuffer buffer, VkDeviceSize offset, VkIndexType type);

/* Graphics state. It lasts as bindings do. A null pointer or handle brings the default back. */

VK_DEFINE_NON_DISPATCHABLE_HANDLE(VezVertexInputFormat)

/* Default: the shader's inputs lie packed in buffer 0, by location. */
typedef struct VezVertexInputFormatCreateInfo {
    uint32_t vertexBindingDescriptionCount;
    const VkVertexInputBindingDescription *pVertexBindingDescriptions;
    uint32_t vertexAttributeDescriptionCount;
    const VkVertexInputAttributeDescription *pVertexAttributeDescriptions;
} VezVertexInputFormatCreateInfo;

/* Default: a triangle list. */
typedef struct VezInputAssemblyState {
    const void *pNext;
    VkPrimitiveTopology topology;
    VkBool32 primitiveRestartEnable;
} VezInputAssemblyState;

/* Default: all zeros, so filled, with no culling, and counter-clockwise. */
typedef struct VezRasterizationState {
    const void *pNext;
    VkBool32 depthClampEnable, rasterizerDiscardEnable;
    VkPolygonMode polygonMode;
    VkCullModeFlags cullMode;
    VkFrontFace frontFace;
    VkBool32 depthBiasEnable;
} VezRasterizationState;

/* Default: one sample. The count matters only in a framebuffer with no attachment. */
typedef struct VezMultisampleState {
    const void *pNext;
    VkSampleCountFlagBits rasterizationSamples;
    VkBool32 sampleShadingEnable;
    float minSampleShading;
    const VkSampleMask *pSampleMask;
    VkBool32 alphaToCoverageEnable, alphaToOneEnable;
} VezMultisampleState, VezMultisampleStateCreateInfo;

typedef struct VezStencilOpState {
    VkStencilOp failOp, passOp, depthFailOp;
    VkCompareOp compareOp;
} VezStencilOpState;

/* Default: no test, with the write on and less-or-equal. */
typedef struct VezDepthStencilState {
    const void *pNext;
    VkBool32 depthTestEnable, depthWriteEnable;
    VkCompareOp depthCompareOp;
    VkBool32 depthBoundsTestEnable, stencilTestEnable;
    VezStencilOpState front, back;
} VezDepthStencilState, VezPipelineDepthStencilState;

typedef struct VezColorBlendAttachmentState {
    VkBool32 blendEnable;
    VkBlendFactor srcColorBlendFactor, dstColorBlendFactor;
    VkBlendOp colorBlendOp;
    VkBlendFactor srcAlphaBlendFactor, dstAlphaBlendFactor;
    VkBlendOp alphaBlendOp;
    VkColorComponentFlags colorWriteMask;
} VezColorBlendAttachmentState;

/* Default, and for the attachments past the count: no blending, and all channels written. */
typedef struct VezColorBlendState {
    const void *pNext;
    VkBool32 logicOpEnable;
    VkLogicOp logicOp;
    uint32_t attachmentCount;
    const VezColorBlendAttachmentState *pAttachments;
} VezColorBlendState;

VEZ_API VkResult VKAPI_CALL vezCreateVertexInputFormat(VkDevice device, const VezVertexInputFormatCreateInfo *info,
                                                       VezVertexInputFormat *format);
VEZ_API void VKAPI_CALL vezDestroyVertexInputFormat(VkDevice device, VezVertexInputFormat format);

VEZ_API void VKAPI_CALL vezCmdSetVertexInputFormat(VezVertexInputFormat format);
VEZ_API void VKAPI_CALL vezCmdSetInputAssemblyState(const VezInputAssemblyState *state);
VEZ_API void VKAPI_CALL vezCmdSetRasterizationState(const VezRasterizationState *state);
VEZ_API void VKAPI_CALL vezCmdSetMultisampleState(const VezMultisampleState *state);
VEZ_API void VKAPI_CALL vezCmdSetDepthStencilState(const VezDepthStencilState *state);
VEZ_API void VKAPI_CALL vezCmdSetColorBlendState(const VezColorBlendState *state);

/* Sets how many viewports and scissors are in use. Default: one of each, over the whole framebuffer. */
VEZ_API void VKAPI_CALL vezCmdSetViewportState(uint32_t count);
VEZ_API void VKAPI_CALL vezCmdSetViewport(uint32_t first, uint32_t count, const VkViewport *viewports);
VEZ_API void VKAPI_CALL vezCmdSetScissor(uint32_t first, uint32_t count, const VkRect2D *scissors);

VEZ_API void VKAPI_CALL vezCmdSetLineWidth(float width);
VEZ_API void VKAPI_CALL vezCmdSetDepthBias(float constant, float clamp, float slope);
VEZ_API void VKAPI_CALL vezCmdSetDepthBounds(float least, float most);
VEZ_API void VKAPI_CALL vezCmdSetStencilCompareMask(VkStencilFaceFlags faces, uint32_t mask);
VEZ_API void VKAPI_CALL vezCmdSetStencilWriteMask(VkStencilFaceFlags faces, uint32_t mask);
VEZ_API void VKAPI_CALL vezCmdSetStencilReference(VkStencilFaceFlags faces, uint32_t reference);
VEZ_API void VKAPI_CALL vezCmdSetBlendConstants(const float constants[4]);

/* Render passes, draws and dispatches */

/* The ops hold for depth and stencil alike. */
typedef struct VezAttachmentInfo {
    VkAttachmentLoadOp loadOp;
    VkAttachmentStoreOp storeOp;
    VkClearValue clearValue;
} VezAttachmentInfo, VezAttachmentReference;

typedef struct VezRenderPassBeginInfo {
    const void *pNext;
    VezFramebuffer framebuffer;
    uint32_t attachmentCount; /* the framebuffer's attachments past this are left out */
    const VezAttachmentInfo *pAttachments;
} VezRenderPassBeginInfo;

typedef struct VezClearAttachment {
    uint32_t colorAttachment; /* its place in the framebuffer, be it colour or depth */
    VkClearValue clearValue;
} VezClearAttachment;

VEZ_API void VKAPI_CALL vezCmdBeginRenderPass(const VezRenderPassBeginInfo *info);
VEZ_API void VKAPI_CALL vezCmdNextSubpass(void);
VEZ_API void VKAPI_CALL vezCmdEndRenderPass(void);
VEZ_API void VKAPI_CALL vezCmdClearAttachments(uint32_t count, const VezClearAttachment *clears, uint32_t rect_count,
                                               const VkClearRect *rects);

VEZ_API void VKAPI_CALL vezCmdDraw(uint32_t vertices, uint32_t instances, uint32_t first_vertex,
                                   uint32_t first_instance);
VEZ_API void VKAPI_CALL vezCmdDrawIndexed(uint32_t indices, uint32_t instances, uint32_t first_index,
                                          int32_t vertex_offset, uint32_t first_instance);
VEZ_API void VKAPI_CALL vezCmdDrawIndirect(VkBuffer buffer, VkDeviceSize offset, uint32_t count, uint32_t stride);
VEZ_API void VKAPI_CALL vezCmdDrawIndexedIndirect(VkBuffer buffer, VkDeviceSize offset, uint32_t count,
                                                  uint32_t stride);
VEZ_API void VKAPI_CALL vezCmdDispatch(uint32_t x, uint32_t y, uint32_t z);
VEZ_API void VKAPI_CALL vezCmdDispatchIndirect(VkBuffer buffer, VkDeviceSize offset);

/* Transfers. Between a buffer and a depth-stencil image they move the depth. */

typedef struct VezBufferCopy {
    VkDeviceSize srcOffset, dstOffset, size;
} VezBufferCopy;

typedef struct VezBufferImageCopy {
    VkDeviceSize bufferOffset;
    uint32_t bufferRowLength, bufferImageHeight;
    VezImageSubresourceLayers imageSubresource;
    VkOffset3D imageOffset;
    VkExtent3D imageExtent;
} VezBufferImageCopy;

typedef struct VezImageCopy {
    VezImageSubresourceLayers srcSubresource;
    VkOffset3D srcOffset;
    VezImageSubresourceLayers dstSubresource;
    VkOffset3D dstOffset;
    VkExtent3D extent;
} VezImageCopy;

typedef struct VezImageResolve {
    VezImageSubresourceLayers srcSubresource;
    VkOffset3D srcOffset;
    VezImageSubresourceLayers dstSubresource;
    VkOffset3D dstOffset;
    VkExtent3D extent;
} VezImageResolve;

typedef struct VezImageBlit {
    VezImageSubresourceLayers srcSubresource;
    VkOffset3D srcOffsets[2];
    VezImageSubresourceLayers dstSubresource;
    VkOffset3D dstOffsets[2];
} VezImageBlit;

VEZ_API void VKAPI_CALL vezCmdUpdateBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, const void *data);
VEZ_API void VKAPI_CALL vezCmdFillBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, uint32_t word);
VEZ_API void VKAPI_CALL vezCmdCopyBuffer(VkBuffer src, VkBuffer dst, uint32_t count, const VezBufferCopy *regions);
VEZ_API void VKAPI_CALL vezCmdCopyBufferToImage(VkBuffer src, VkImage dst, uint32_t count,
                                                const VezBufferImageCopy *regions);
VEZ_API void VKAPI_CALL vezCmdCopyImageToBuffer(VkImage src, VkBuffer dst, uint32_t count,
                                                const VezBufferImageCopy *regions);
VEZ_API void VKAPI_CALL vezCmdCopyImage(VkImage src, VkImage dst, uint32_t count, const VezImageCopy *regions);
VEZ_API void VKAPI_CALL vezCmdResolveImage(VkImage src, VkImage dst, uint32_t count, const VezImageResolve *regions);
VEZ_API void VKAPI_CALL vezCmdBlitImage(VkImage src, VkImage dst, uint32_t count, const VezImageBlit *regions,
                                        VkFilter filter);
VEZ_API void VKAPI_CALL vezCmdClearColorImage(VkImage image, const VkClearColorValue *color, uint32_t count,
                                              const VezImageSubresourceRange *ranges);
VEZ_API void VKAPI_CALL vezCmdClearDepthStencilImage(VkImage image, const VkClearDepthStencilValue *value,
                                                     uint32_t count, const VezImageSubresourceRange *ranges);

#ifdef __cplusplus
}
#endif

#endif
