/* Copies, blits, resolves and clears. An empty region does nothing, where to Tuff it would reach to the edge. */
#include "commands.h"

/* The pass and the objects of one command. A command with one object has it as both. */
typedef struct transfer {
    tuff_pass *pass;
    const void *src, *dst;
} transfer;

/* `given` says that its pointers are not null. */
static bool begin_transfer(transfer *begun, object_kind src_kind, uint64_t src, object_kind dst_kind, uint64_t dst,
                           bool given, const char *function) {
    vez_commands *commands = commands_outside_rendering(function);
    begun->src = commands_find(commands, src_kind, src, function);
    begun->dst = commands_find(commands, dst_kind, dst, function);
    if (!begun->src || !begun->dst || !commands_check(commands, given, function, "a pointer is null")) {
        return false;
    }
    begun->pass = commands_plain_pass(commands);
    return true;
}

static bool begin_on(transfer *begun, object_kind kind, uint64_t handle, bool given, const char *function) {
    return begin_transfer(begun, kind, handle, kind, handle, given, function);
}

static tuff_buffer range_of(const vez_buffer *buffer, uint64_t offset, uint64_t size) {
    return tuff_range(buffer->tuff, offset, size);
}

void VKAPI_CALL vezCmdUpdateBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, const void *data) {
    transfer update;
    if (begin_on(&update, KIND_BUFFER, (uint64_t)buffer, data != NULL, __func__) && size) {
        tuff_record_update_buffer(update.pass, range_of(update.dst, offset, size), data, (size_t)size);
    }
}

void VKAPI_CALL vezCmdFillBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, uint32_t word) {
    transfer fill;
    if (!begin_on(&fill, KIND_BUFFER, (uint64_t)buffer, true, __func__)) {
        return;
    }
    uint64_t total = ((const vez_buffer *)fill.dst)->size;
    size = size == VK_WHOLE_SIZE && offset < total ? (total - offset) / sizeof word * sizeof word : size;
    if (size) {
        tuff_record_fill_buffer(fill.pass, range_of(fill.dst, offset, size), word);
    }
}

void VKAPI_CALL vezCmdCopyBuffer(VkBuffer src, VkBuffer dst, uint32_t count, const VezBufferCopy *regions) {
    transfer copy;
    bool ready =
        begin_transfer(&copy, KIND_BUFFER, (uint64_t)src, KIND_BUFFER, (uint64_t)dst, regions || !count, __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        if (regions[i].size) {
            tuff_record_copy(copy.pass,
                             &(tuff_copy_desc){.src = range_of(copy.src, regions[i].srcOffset, regions[i].size).value,
                                               .dst = range_of(copy.dst, regions[i].dstOffset, regions[i].size).value});
        }
    }
}

static void copy_texels(tuff_pass *pass, const vez_buffer *buffer, const vez_image *image,
                        const VezBufferImageCopy *region, bool to_image) {
    if (extent_is_empty(region->imageExtent)) {
        return;
    }
    tuff_value bytes = range_of(buffer, region->bufferOffset, VK_WHOLE_SIZE).value;
    tuff_value texels = image_layers(image, &region->imageSubresource).value;
    tuff_record_copy(pass,
                     &(tuff_copy_desc){.src = to_image ? bytes : texels,
                                       .dst = to_image ? texels : bytes,
                                       .region = image_region(image, region->imageOffset, region->imageExtent,
                                                              region->bufferRowLength, region->bufferImageHeight)});
}

void VKAPI_CALL vezCmdCopyBufferToImage(VkBuffer src, VkImage dst, uint32_t count, const VezBufferImageCopy *regions) {
    transfer copy;
    bool ready =
        begin_transfer(&copy, KIND_BUFFER, (uint64_t)src, KIND_IMAGE, (uint64_t)dst, regions || !count, __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        copy_texels(copy.pass, copy.src, copy.dst, &regions[i], true);
    }
}

void VKAPI_CALL vezCmdCopyImageToBuffer(VkImage src, VkBuffer dst, uint32_t count, const VezBufferImageCopy *regions) {
    transfer copy;
    bool ready =
        begin_transfer(&copy, KIND_IMAGE, (uint64_t)src, KIND_BUFFER, (uint64_t)dst, regions || !count, __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        copy_texels(copy.pass, copy.dst, copy.src, &regions[i], false);
    }
}

/* From layers to a 3D image, Vulkan's depth counts the layers. */
static tuff_box source_box(const vez_image *image, VkOffset3D offset, VkExtent3D extent) {
    extent.depth = image->is_3d ? extent.depth : 1;
    return image_region(image, offset, extent, 0, 0).box;
}

void VKAPI_CALL vezCmdCopyImage(VkImage src, VkImage dst, uint32_t count, const VezImageCopy *regions) {
    transfer copy;
    bool ready =
        begin_transfer(&copy, KIND_IMAGE, (uint64_t)src, KIND_IMAGE, (uint64_t)dst, regions || !count, __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        if (!extent_is_empty(regions[i].extent)) {
            tuff_record_copy(copy.pass, &(tuff_copy_desc){
                                            .src = image_layers(copy.src, &regions[i].srcSubresource).value,
                                            .dst = image_layers(copy.dst, &regions[i].dstSubresource).value,
                                            .region.box = source_box(copy.src, regions[i].srcOffset, regions[i].extent),
                                            .dst_offset = regions[i].dstOffset});
        }
    }
}

void VKAPI_CALL vezCmdResolveImage(VkImage src, VkImage dst, uint32_t count, const VezImageResolve *regions) {
    transfer resolve;
    bool ready =
        begin_transfer(&resolve, KIND_IMAGE, (uint64_t)src, KIND_IMAGE, (uint64_t)dst, regions || !count, __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        if (!extent_is_empty(regions[i].extent)) {
            tuff_record_resolve(
                resolve.pass,
                &(tuff_resolve_desc){.src = image_layers(resolve.src, &regions[i].srcSubresource),
                                     .dst = image_layers(resolve.dst, &regions[i].dstSubresource),
                                     .src_box = source_box(resolve.src, regions[i].srcOffset, regions[i].extent),
                                     .dst_offset = regions[i].dstOffset});
        }
    }
}

static uint32_t distance(int32_t a, int32_t b) {
    return (uint32_t)MAX(a, b) - (uint32_t)MIN(a, b);
}

static tuff_box box_between(const VkOffset3D corners[2]) {
    return (tuff_box){.x = (uint32_t)MIN(corners[0].x, corners[1].x),
                      .y = (uint32_t)MIN(corners[0].y, corners[1].y),
                      .z = (uint32_t)MIN(corners[0].z, corners[1].z),
                      .width = distance(corners[0].x, corners[1].x),
                      .height = distance(corners[0].y, corners[1].y),
                      .depth = distance(corners[0].z, corners[1].z)};
}

static bool has_texels(tuff_box box) {
    return box.width && box.height && box.depth;
}

void VKAPI_CALL vezCmdBlitImage(VkImage src, VkImage dst, uint32_t count, const VezImageBlit *regions,
                                VkFilter filter) {
    transfer blit;
    bool ready =
        begin_transfer(&blit, KIND_IMAGE, (uint64_t)src, KIND_IMAGE, (uint64_t)dst, regions || !count, __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        const VkOffset3D *from = regions[i].srcOffsets, *to = regions[i].dstOffsets;
        const tuff_blit_desc desc = {.src = image_layers(blit.src, &regions[i].srcSubresource),
                                     .dst = image_layers(blit.dst, &regions[i].dstSubresource),
                                     .src_box = box_between(from),
                                     .dst_box = box_between(to),
                                     .filter = filter,
                                     .flip_x = (from[0].x > from[1].x) != (to[0].x > to[1].x),
                                     .flip_y = (from[0].y > from[1].y) != (to[0].y > to[1].y),
                                     .flip_z = (from[0].z > from[1].z) != (to[0].z > to[1].z)};
        if (has_texels(desc.src_box) && has_texels(desc.dst_box)) {
            tuff_record_blit(blit.pass, &desc);
        }
    }
}

void VKAPI_CALL vezCmdClearColorImage(VkImage image, const VkClearColorValue *color, uint32_t count,
                                      const VezImageSubresourceRange *ranges) {
    transfer clear;
    bool ready = begin_on(&clear, KIND_IMAGE, (uint64_t)image, color && (ranges || !count), __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        tuff_record_clear_image(clear.pass, image_range(clear.dst, &ranges[i]), *color);
    }
}

void VKAPI_CALL vezCmdClearDepthStencilImage(VkImage image, const VkClearDepthStencilValue *value, uint32_t count,
                                             const VezImageSubresourceRange *ranges) {
    transfer clear;
    bool ready = begin_on(&clear, KIND_IMAGE, (uint64_t)image, value && (ranges || !count), __func__);
    for (uint32_t i = 0; ready && i < count; i++) {
        tuff_record_clear_depth(clear.pass, image_range(clear.dst, &ranges[i]), value->depth, value->stencil);
    }
}
