/* The Vulkan functions that a device calls, loaded for that device. Those of a missing feature are null. */
#ifndef TUFF_DEVICE_FUNCTIONS_H
#define TUFF_DEVICE_FUNCTIONS_H

#include "base/base.h"

// clang-format off
#define CORE_FUNCTIONS(F) \
    F(DestroyDevice) F(GetDeviceQueue) F(DeviceWaitIdle) F(QueueWaitIdle) F(QueueSubmit2) F(AllocateMemory) \
    F(FreeMemory) F(MapMemory) F(UnmapMemory) F(FlushMappedMemoryRanges) F(InvalidateMappedMemoryRanges) \
    F(BindBufferMemory) F(BindImageMemory) F(GetBufferMemoryRequirements) F(GetImageMemoryRequirements) \
    F(GetDeviceBufferMemoryRequirements) F(GetDeviceImageMemoryRequirements) F(CreateFence) F(DestroyFence) \
    F(ResetFences) F(GetFenceStatus) F(WaitForFences) F(CreateSemaphore) F(DestroySemaphore) \
    F(GetSemaphoreCounterValue) F(WaitSemaphores) F(CreateQueryPool) F(DestroyQueryPool) F(GetQueryPoolResults) \
    F(ResetQueryPool) F(CreateBuffer) F(DestroyBuffer) F(GetBufferDeviceAddress) F(CreateBufferView) \
    F(DestroyBufferView) F(CreateImage) F(DestroyImage) F(CreateImageView) F(DestroyImageView) F(CreateSampler) \
    F(DestroySampler) F(CreateShaderModule) F(DestroyShaderModule) F(CreatePipelineCache) F(DestroyPipelineCache) \
    F(GetPipelineCacheData) F(MergePipelineCaches) F(CreateGraphicsPipelines) F(CreateComputePipelines) \
    F(DestroyPipeline) F(CreatePipelineLayout) F(DestroyPipelineLayout) F(CreateDescriptorSetLayout) \
    F(DestroyDescriptorSetLayout) F(CreateDescriptorPool) F(DestroyDescriptorPool) F(AllocateDescriptorSets) \
    F(UpdateDescriptorSets) F(CreateCommandPool) F(DestroyCommandPool) F(ResetCommandPool) F(AllocateCommandBuffers) \
    F(BeginCommandBuffer) F(EndCommandBuffer) F(CmdBindPipeline) F(CmdBindDescriptorSets) F(CmdBindIndexBuffer) \
    F(CmdBindVertexBuffers) F(CmdPushConstants) F(CmdDraw) F(CmdDrawIndexed) F(CmdDrawIndirect) \
    F(CmdDrawIndexedIndirect) F(CmdDrawIndirectCount) F(CmdDrawIndexedIndirectCount) F(CmdDispatch) \
    F(CmdDispatchBase) F(CmdDispatchIndirect) F(CmdCopyBuffer) F(CmdCopyImage) F(CmdBlitImage) F(CmdResolveImage) \
    F(CmdCopyBufferToImage) F(CmdCopyImageToBuffer) F(CmdFillBuffer) F(CmdClearColorImage) \
    F(CmdClearDepthStencilImage) F(CmdClearAttachments) F(CmdPipelineBarrier2) F(CmdBeginRendering) \
    F(CmdEndRendering) F(CmdBeginQuery) F(CmdEndQuery) F(CmdResetQueryPool) F(CmdWriteTimestamp2) \
    F(CmdCopyQueryPoolResults) F(CmdSetViewportWithCount) F(CmdSetScissorWithCount) F(CmdSetLineWidth) \
    F(CmdSetDepthBias) F(CmdSetBlendConstants) F(CmdSetDepthBounds) F(CmdSetStencilCompareMask) \
    F(CmdSetStencilWriteMask) F(CmdSetStencilReference) F(CmdSetCullMode) F(CmdSetFrontFace) \
    F(CmdSetPrimitiveTopology) F(CmdSetDepthTestEnable) F(CmdSetDepthWriteEnable) F(CmdSetDepthCompareOp) \
    F(CmdSetDepthBoundsTestEnable) F(CmdSetStencilTestEnable) F(CmdSetStencilOp) F(CmdSetRasterizerDiscardEnable) \
    F(CmdSetDepthBiasEnable) F(CmdSetPrimitiveRestartEnable) F(GetDescriptorSetLayoutSupport) \
    F(GetBufferMemoryRequirements2) F(GetImageMemoryRequirements2)
// clang-format on

#ifdef VK_EXT_shader_object
#define SHADER_OBJECT_FUNCTIONS(F) F(CreateShadersEXT) F(DestroyShaderEXT) F(CmdBindShadersEXT)
#else
#define SHADER_OBJECT_FUNCTIONS(F)
#endif

// clang-format off
#define EXTENSION_FUNCTIONS(F) \
    F(SetDebugUtilsObjectNameEXT) F(CmdBeginDebugUtilsLabelEXT) F(CmdEndDebugUtilsLabelEXT) F(CreateSwapchainKHR) \
    F(DestroySwapchainKHR) F(GetSwapchainImagesKHR) F(AcquireNextImageKHR) F(QueuePresentKHR) \
    F(WaitForPresentKHR) \
    F(CmdPushDescriptorSetKHR) F(CmdSetVertexInputEXT) F(CmdSetPatchControlPointsEXT) F(CmdSetLogicOpEXT) \
    F(CmdSetLogicOpEnableEXT) F(CmdSetPolygonModeEXT) F(CmdSetDepthClampEnableEXT) F(CmdSetRasterizationSamplesEXT) \
    F(CmdSetSampleMaskEXT) F(CmdSetAlphaToCoverageEnableEXT) F(CmdSetAlphaToOneEnableEXT) \
    F(CmdSetColorBlendEnableEXT) F(CmdSetColorBlendEquationEXT) F(CmdSetColorWriteMaskEXT) \
    F(CmdSetTessellationDomainOriginEXT) F(CmdSetDepthClipEnableEXT) F(CmdDrawMeshTasksEXT) \
    F(CmdDrawMeshTasksIndirectEXT) F(CmdDrawMeshTasksIndirectCountEXT) F(CreateAccelerationStructureKHR) \
    F(DestroyAccelerationStructureKHR) F(GetAccelerationStructureBuildSizesKHR) \
    F(GetAccelerationStructureDeviceAddressKHR) F(CmdBuildAccelerationStructuresKHR) \
    F(CmdCopyAccelerationStructureKHR) F(CmdWriteAccelerationStructuresPropertiesKHR) \
    F(CreateRayTracingPipelinesKHR) F(GetRayTracingShaderGroupHandlesKHR) F(CmdTraceRaysKHR) \
    F(CmdBeginConditionalRenderingEXT) F(CmdEndConditionalRenderingEXT) \
    F(GetMemoryFdKHR) F(GetSemaphoreFdKHR) F(ImportSemaphoreFdKHR) \
    SHADER_OBJECT_FUNCTIONS(F)
// clang-format on

typedef struct device_functions {
#define MEMBER(name) PFN_vk##name name;
    CORE_FUNCTIONS(MEMBER)
    EXTENSION_FUNCTIONS(MEMBER)
#undef MEMBER
} device_functions;

#endif
