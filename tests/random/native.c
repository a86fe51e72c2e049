/* The application's own Vulkan code. It writes with no barrier, and so relies on what Tuff promises. */
#include "program.h"

enum {
    ROLES = TUFF_QUEUE_TRANSFER + 1
};

static struct {
    VkDevice device;
    VkCommandPool pools[ROLES];
    VkBuffer buffer;
    VkImage image;
    VkDeviceMemory memory[2];
    VkCommandBuffer submitted[256];
    tuff_queue submitted_on[256];
    uint32_t submit_count;
} native;

static const VkImageUsageFlags image_usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                             VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                                             VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
static const VkBufferUsageFlags buffer_usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                               VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
                                               VK_BUFFER_USAGE_VERTEX_BUFFER_BIT;

#define CHECK(call) assert_int_equal(call, VK_SUCCESS)

static VkDeviceMemory allocate(VkMemoryRequirements needs) {
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                 .allocationSize = needs.size,
                                 .memoryTypeIndex = (uint32_t)__builtin_ctz(needs.memoryTypeBits)};
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(native.device, &info, NULL, &memory));
    return memory;
}

void native_open(void) {
    native.device = tuff_get_native_device(test_device).device;
    uint32_t families[ROLES], family_count = 0;
    for (tuff_queue role = TUFF_QUEUE_GRAPHICS; role < ROLES; role++) {
        uint32_t family = tuff_get_native_queue(test_device, role).family;
        VkCommandPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                        .queueFamilyIndex = family};
        CHECK(vkCreateCommandPool(native.device, &info, NULL, &native.pools[role]));
        if (!family_count || (family != families[0] && family != families[family_count - 1])) {
            families[family_count++] = family;
        }
    }
    VkBufferCreateInfo buffer = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                 .size = 4 * MAX_WORDS,
                                 .usage = buffer_usage,
                                 .sharingMode =
                                     family_count > 1 ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE,
                                 .queueFamilyIndexCount = family_count,
                                 .pQueueFamilyIndices = families};
    VkImageCreateInfo image = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = VK_FORMAT_R32_UINT,
                               .extent = {8, 8, 1},
                               .mipLevels = 2,
                               .arrayLayers = 2,
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .usage = image_usage};
    VkMemoryRequirements needs;
    CHECK(vkCreateBuffer(native.device, &buffer, NULL, &native.buffer));
    vkGetBufferMemoryRequirements(native.device, native.buffer, &needs);
    CHECK(vkBindBufferMemory(native.device, native.buffer, native.memory[0] = allocate(needs), 0));
    CHECK(vkCreateImage(native.device, &image, NULL, &native.image));
    vkGetImageMemoryRequirements(native.device, native.image, &needs);
    CHECK(vkBindImageMemory(native.device, native.image, native.memory[1] = allocate(needs), 0));
}

void native_close(void) {
    native_finish();
    vkDestroyBuffer(native.device, native.buffer, NULL);
    vkDestroyImage(native.device, native.image, NULL);
    for (tuff_queue role = TUFF_QUEUE_GRAPHICS; role < ROLES; role++) {
        vkDestroyCommandPool(native.device, native.pools[role], NULL);
    }
    vkFreeMemory(native.device, native.memory[0], NULL);
    vkFreeMemory(native.device, native.memory[1], NULL);
}

static VkCommandBuffer begin_commands(tuff_queue queue) {
    assert_true(native.submit_count < 256);
    VkCommandBufferAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                        .commandPool = native.pools[queue],
                                        .commandBufferCount = 1};
    VkCommandBuffer *commands = &native.submitted[native.submit_count];
    native.submitted_on[native.submit_count++] = queue;
    CHECK(vkAllocateCommandBuffers(native.device, &info, commands));
    CHECK(vkBeginCommandBuffer(*commands,
                               &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    return *commands;
}

static void submit(VkCommandBuffer commands, tuff_queue queue) {
    CHECK(vkEndCommandBuffer(commands));
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    CHECK(vkQueueSubmit(tuff_get_native_queue(test_device, queue).queue, 1, &info, VK_NULL_HANDLE));
}

static void clear(VkCommandBuffer commands, VkImage image, VkImageSubresourceRange range, uint32_t key) {
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, &(VkClearColorValue){.uint32 = {key}},
                         1, &range);
}

tuff_value native_import(value_kind kind, uint32_t key, tuff_queue queue) {
    VkCommandBuffer commands = begin_commands(queue);
    tuff_import_desc last = {.access = TUFF_ACCESS_TRANSFER_WRITE, .queue = queue};
    if (kind == BUFFER) {
        vkCmdFillBuffer(commands, native.buffer, 0, VK_WHOLE_SIZE, key);
        submit(commands, queue);
        tuff_buffer_desc desc = {.name = "imported buffer", .size = 4 * MAX_WORDS, .usage = buffer_usage};
        return tuff_import_buffer(test_device, native.buffer, &desc, &last).value;
    }
    VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                    .newLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .image = native.image,
                                    .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 2, 0, 2}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0,
                         NULL, 1, &barrier);
    clear(commands, native.image, barrier.subresourceRange, key);
    submit(commands, queue);
    tuff_image_desc desc = {.name = "imported image",
                            .format = VK_FORMAT_R32_UINT,
                            .width = 8,
                            .height = 8,
                            .mips = 2,
                            .layers = 2,
                            .usage = image_usage};
    return tuff_import_image(test_device, native.image, &desc, &last).value;
}

void native_clear(part part, uint32_t key, tuff_queue queue) {
    VkCommandBuffer commands = begin_commands(queue);
    if (part.value->kind == BUFFER) {
        tuff_native_buffer buffer = tuff_get_native_buffer(test_device, (tuff_buffer){part_handle(part)});
        vkCmdFillBuffer(commands, buffer.buffer, buffer.offset, buffer.size, key);
    } else {
        tuff_native_image image = tuff_get_native_image(test_device, (tuff_image){part_handle(part)});
        assert_int_equal(image.layout, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
        clear(commands, image.image, image.range, key);
    }
    submit(commands, queue);
}

void native_finish(void) {
    CHECK(vkDeviceWaitIdle(native.device));
    for (; native.submit_count > 0; native.submit_count--) {
        uint32_t last = native.submit_count - 1;
        vkFreeCommandBuffers(native.device, native.pools[native.submitted_on[last]], 1, &native.submitted[last]);
    }
}
