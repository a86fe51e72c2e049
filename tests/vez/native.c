/* Native Vulkan code beside V-EZ. The validation layer checks each layout that is claimed here. */
#include "suite.h"

static VkCommandPool pool;

static VkCommandBuffer begin_native(void) {
    expect_success(vkCreateCommandPool(
        device, &(VkCommandPoolCreateInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &pool));
    const VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool, .commandBufferCount = 1};
    VkCommandBuffer native;
    expect_success(vkAllocateCommandBuffers(device, &info, &native));
    expect_success(vkBeginCommandBuffer(
        native, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    return native;
}

/* The layer would see the pool destroyed in use if the wait did not cover native work. */
static void run_native(VkCommandBuffer native) {
    expect_success(vkEndCommandBuffer(native));
    const VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &native};
    expect_success(vkQueueSubmit(queue, 1, &info, VK_NULL_HANDLE));
    expect_success(vezQueueWaitIdle(queue));
    vkDestroyCommandPool(device, pool, NULL);
}

static const VkImageSubresourceRange color_range = {
    .aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, .levelCount = 1, .layerCount = 1};

static void transition(VkCommandBuffer native, VkImage image, VkImageLayout from, VkImageLayout to) {
    const VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                          .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                          .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                          .oldLayout = from,
                                          .newLayout = to,
                                          .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                          .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                          .image = image,
                                          .subresourceRange = color_range};
    vkCmdPipelineBarrier(native, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0,
                         NULL, 1, &barrier);
}

static void clear_natively(VkImage image, VkImageLayout from, VkImageLayout to, char color) {
    VkCommandBuffer native = begin_native();
    const VkClearColorValue value = color_of(color);
    transition(native, image, from, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdClearColorImage(native, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, &value, 1, &color_range);
    transition(native, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, to);
    run_native(native);
}

static VkImageLayout layout_of(VkImage image) {
    VkImageLayout layout;
    expect_success(vezGetImageLayout(device, image, &layout));
    return layout;
}

VEZ_TEST(an_image_rests_in_the_layout_of_its_usage) {
    const struct {
        VkImageUsageFlags usage;
        VkImageLayout layout;
    } rows[] = {
        {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL},
        {VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT, VK_IMAGE_LAYOUT_GENERAL},
        {VK_IMAGE_USAGE_SAMPLED_BIT, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL},
        {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        VkImage image = make_image((VezImageCreateInfo){.usage = rows[i].usage});
        assert_int_equal(layout_of(image), rows[i].layout);
        clear_natively(image, rows[i].layout, rows[i].layout, 'R');
        expect_picture(image, "RRRR RRRR RRRR RRRR");
        clear_natively(image, rows[i].layout, rows[i].layout, 'G');
        expect_picture(image, "GGGG GGGG GGGG GGGG");
    }
}

static VkDeviceMemory allocate(VkMemoryRequirements needs) {
    const VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                       .allocationSize = needs.size,
                                       .memoryTypeIndex = (uint32_t)__builtin_ctz(needs.memoryTypeBits)};
    VkDeviceMemory memory;
    expect_success(vkAllocateMemory(device, &info, NULL, &memory));
    return memory;
}

static VkDeviceMemory give_memory(VkImage image) {
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device, image, &needs);
    VkDeviceMemory memory = allocate(needs);
    expect_success(vkBindImageMemory(device, image, memory, 0));
    return memory;
}

#define DRAWN_USAGE \
    (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)

static VkImage make_native_image(void) {
    const VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .format = RGBA8,
                                    .extent = WHOLE_PICTURE,
                                    .mipLevels = 1,
                                    .arrayLayers = 1,
                                    .samples = VK_SAMPLE_COUNT_1_BIT,
                                    .usage = DRAWN_USAGE};
    VkImage image;
    expect_success(vkCreateImage(device, &info, NULL, &image));
    return image;
}

static void draw_corner(VkImage image) {
    VkImageView view = make_view(image, RGBA8);
    VezFramebuffer framebuffer = make_framebuffer(&view, 1);
    VezPipeline pipeline = box_pipeline();
    begin();
    vezCmdBeginRenderPass(&(VezRenderPassBeginInfo){
        .framebuffer = framebuffer, .attachmentCount = 1, .pAttachments = &(VezAttachmentInfo){0}});
    vezCmdBindPipeline(pipeline);
    draw_box(0, 0, 1, 1, 0, 'W');
    end_drawing();
    vezDestroyFramebuffer(device, framebuffer);
    vezDestroyImageView(device, view);
}

VEZ_TEST(an_imported_image_keeps_its_texels_and_is_left_in_its_layout) {
    VkImage image = make_native_image();
    VkDeviceMemory memory = give_memory(image);
    const VkImageLayout layouts[] = {VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
                                     VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                     VK_IMAGE_LAYOUT_PRESENT_SRC_KHR};
    for (size_t i = 1; i < sizeof layouts / sizeof *layouts; i++) {
        clear_natively(image, layouts[i - 1], layouts[i], 'B');
        expect_success(vezImportVkImage(device, image, RGBA8, WHOLE_PICTURE, VK_SAMPLE_COUNT_1_BIT, layouts[i]));
        assert_int_equal(layout_of(image), layouts[i]);
        draw_corner(image);
        expect_picture(image, "WBBB BBBB BBBB BBBB");
        expect_success(vezRemoveImportedVkImage(device, image));
        assert_int_equal(vezGetImageLayout(device, image, &(VkImageLayout){0}), VK_INCOMPLETE);
    }
    clear_natively(image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_IMAGE_LAYOUT_GENERAL, 'B');
    vkDestroyImage(device, image, NULL);
    vkFreeMemory(device, memory, NULL);
}

VEZ_TEST(an_image_imported_undefined_rests_in_general_and_can_be_destroyed) {
    VkImage image = make_native_image();
    VkDeviceMemory memory = give_memory(image);
    expect_success(
        vezImportVkImage(device, image, RGBA8, WHOLE_PICTURE, VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_LAYOUT_UNDEFINED));
    assert_int_equal(layout_of(image), VK_IMAGE_LAYOUT_GENERAL);
    clear_natively(image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_GENERAL, 'M');
    expect_picture(image, "MMMM MMMM MMMM MMMM");
    expect_success(vezDeviceWaitIdle(device)); // so that nothing else is waiting to be destroyed
    int64_t before = live_objects();
    vezDestroyImage(device, image);
    assert_int_equal(live_objects(), before - 1);
    vkFreeMemory(device, memory, NULL);

    assert_int_equal(vezRemoveImportedVkImage(device, make_image((VezImageCreateInfo){0})), VK_INCOMPLETE);
    expect_mistake(TUFF_ERROR_HANDLE, "not an import");
}

VEZ_TEST(objects_with_no_allocation_work_once_they_have_memory) {
    VkBuffer buffer;
    VkMemoryRequirements needs;
    expect_success(vezCreateBuffer(device, VEZ_MEMORY_NO_ALLOCATION,
                                   &(VezBufferCreateInfo){.size = 8, .usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT},
                                   &buffer));
    vkGetBufferMemoryRequirements(device, buffer, &needs);
    VkDeviceMemory buffer_memory = allocate(needs);
    expect_success(vkBindBufferMemory(device, buffer, buffer_memory, 0));
    expect_success(vezBufferSubData(device, buffer, 0, 8, (uint32_t[]){4, 5}));
    expect_buffer(buffer, 4, 5);

    VkImage image;
    const VezImageCreateInfo info = {
        .imageType = VK_IMAGE_TYPE_2D, .format = RGBA8, .extent = WHOLE_PICTURE, .usage = DRAWN_USAGE};
    expect_success(vezCreateImage(device, VEZ_MEMORY_NO_ALLOCATION, &info, &image));
    VkDeviceMemory image_memory = give_memory(image);
    clear_natively(image, layout_of(image), layout_of(image), 'G');
    draw_corner(image);
    expect_picture(image, "WGGG GGGG GGGG GGGG");

    vezDestroyBuffer(device, buffer);
    vezDestroyImage(device, image);
    vkFreeMemory(device, buffer_memory, NULL);
    vkFreeMemory(device, image_memory, NULL);
}

VEZ_TEST(a_query_pool_holds_what_a_native_command_buffer_writes) {
    VkQueryPool queries;
    expect_success(vezCreateQueryPool(
        device, &(VezQueryPoolCreateInfo){.queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 3}, &queries));
    VkCommandBuffer native = begin_native();
    vkCmdResetQueryPool(native, queries, 0, 3);
    vkCmdWriteTimestamp(native, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, queries, 1);
    vkCmdWriteTimestamp(native, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries, 2);
    run_native(native);
    uint64_t times[2] = {0};
    expect_success(vezGetQueryPoolResults(device, queries, 1, 2, sizeof times, times, 8,
                                          VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT));
    assert_true(times[0] > 0 && times[1] >= times[0]);
    expect_success(vezDeviceWaitIdle(device));
    int64_t before = live_objects();
    vezDestroyQueryPool(device, queries);
    assert_int_equal(live_objects(), before - 1);
}

VEZ_TEST(semaphores_pass_between_native_submits_and_ours) {
    VkSemaphore ours, theirs;
    expect_success(vkCreateSemaphore(device, &(VkSemaphoreCreateInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO},
                                     NULL, &theirs));
    expect_success(
        vezQueueSubmit(queue, 1, &(VezSubmitInfo){.signalSemaphoreCount = 1, .pSignalSemaphores = &ours}, NULL));
    const VkSubmitInfo relay = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                .waitSemaphoreCount = 1,
                                .pWaitSemaphores = &ours,
                                .pWaitDstStageMask = &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
                                .signalSemaphoreCount = 1,
                                .pSignalSemaphores = &theirs};
    expect_success(vkQueueSubmit(queue, 1, &relay, VK_NULL_HANDLE));
    expect_success(
        vezQueueSubmit(queue, 1, &(VezSubmitInfo){.waitSemaphoreCount = 1, .pWaitSemaphores = &theirs}, NULL));
    expect_success(vezQueueWaitIdle(queue));
    int64_t before = live_objects();
    vezDestroySemaphore(device, ours);
    vkDestroySemaphore(device, theirs, NULL);
    assert_int_equal(live_objects(), before - 2);
}
