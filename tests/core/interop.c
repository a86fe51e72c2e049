/* Native Vulkan beside Tuff. Validation checks the layouts and hazards of the native commands. */
#include <pthread.h>
#include <time.h>

#include "kit.h"

static VkDevice native_device(void) {
    return tuff_get_native_device(test_device).device;
}

typedef struct native_work {
    tuff_queue queue;
    VkCommandPool pool;
    VkCommandBuffer commands;
} native_work;

static native_work begin_native(tuff_queue queue) {
    native_work work = {queue};
    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .queueFamilyIndex = tuff_get_native_queue(test_device, queue).family};
    assert_int_equal(vkCreateCommandPool(native_device(), &pool, NULL, &work.pool), VK_SUCCESS);
    VkCommandBufferAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = work.pool, .commandBufferCount = 1};
    assert_int_equal(vkAllocateCommandBuffers(native_device(), &one, &work.commands), VK_SUCCESS);
    vkBeginCommandBuffer(work.commands,
                         &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO});
    return work;
}

/* Does not wait, so that only Tuff's barriers can order this work against its own. */
static void submit_native(native_work work) {
    vkEndCommandBuffer(work.commands);
    VkQueue queue = tuff_get_native_queue(test_device, work.queue).queue;
    VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &work.commands};
    expect_ok(tuff_lock_queue(test_device, work.queue));
    VkResult result = vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE);
    tuff_unlock_queue(test_device, work.queue);
    assert_int_equal(result, VK_SUCCESS);
}

static void finish_native(native_work work) {
    vkDeviceWaitIdle(native_device());
    vkDestroyCommandPool(native_device(), work.pool, NULL);
}

static VkDeviceMemory allocate(VkMemoryRequirements needs) {
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                 .allocationSize = needs.size,
                                 .memoryTypeIndex = (uint32_t)__builtin_ctz(needs.memoryTypeBits)};
    VkDeviceMemory memory;
    assert_int_equal(vkAllocateMemory(native_device(), &info, NULL, &memory), VK_SUCCESS);
    return memory;
}

/* Copies the first texel of an image, which must be ready for that, to a created buffer, and checks it. */
static void expect_native_read(tuff_image image, tuff_queue queue, uint32_t expected) {
    tuff_buffer result = create_buffer(.size = 4);
    VkBuffer buffer = tuff_get_native_buffer(test_device, result).buffer;
    tuff_native_image native = tuff_get_native_image(test_device, image);
    assert_int_equal(native.layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    native_work work = begin_native(queue);
    VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {1, 1, 1}};
    vkCmdCopyImageToBuffer(work.commands, native.image, native.layout, buffer, 1, &region);
    submit_native(work);
    expect_ok(tuff_reimport(test_device, result.value, &(tuff_import_desc){TUFF_ACCESS_COPY_WRITE, queue}));
    expect_words(result, expected);
    finish_native(work);
}

GPU_TEST(released_image_is_ready_for_native_work_on_each_queue) {
    tuff_image image = create_image(.format = R32, .width = 1);
    for (tuff_queue queue = TUFF_QUEUE_ANY; queue <= TUFF_QUEUE_TRANSFER; queue++) {
        clear_to(image, queue + 1);
        tuff_release(test_graph, image.value, TUFF_ACCESS_COPY_READ, queue);
        expect_ok(queue % 2 ? tuff_run(test_graph) : tuff_submit(test_graph, image.value));
        expect_native_read(image, queue, queue + 1);
    }
}

GPU_TEST(release_alone_uploads_initial_data) {
    tuff_image image = create_image(.format = R32, .width = 1, .data = counting() + 6, .data_size = 4);
    tuff_release(test_graph, image.value, TUFF_ACCESS_COPY_READ, TUFF_QUEUE_ANY);
    expect_ok(tuff_run(test_graph));
    expect_native_read(image, TUFF_QUEUE_ANY, 6);
}

GPU_TEST(later_passes_wait_for_the_native_write_that_a_release_announced) {
    tuff_buffer buffer = create_buffer(.size = 4);
    tuff_release(test_graph, buffer.value, TUFF_ACCESS_TRANSFER_WRITE, TUFF_QUEUE_TRANSFER);
    expect_ok(tuff_run(test_graph));
    native_work work = begin_native(TUFF_QUEUE_TRANSFER);
    vkCmdFillBuffer(work.commands, tuff_get_native_buffer(test_device, buffer).buffer, 0, 4, 30);
    submit_native(work);
    expect_words(add(buffer, 1), 31);
    finish_native(work);
}

GPU_TEST(every_submit_returns_an_image_to_its_resting_access) {
    tuff_image image = create_image(.format = R32, .width = 1, .resting_access = TUFF_ACCESS_COPY_READ);
    clear_to(image, 3);
    expect_ok(tuff_submit(test_graph, image.value));
    expect_native_read(image, TUFF_QUEUE_ANY, 3);
    add_to_image(test_graph, TUFF_QUEUE_COMPUTE, counting_image("src", 1, 1), image, 4);
    expect_ok(tuff_run(test_graph));
    expect_native_read(image, TUFF_QUEUE_ANY, 4);

    tuff_image later = create_image(.format = R32, .width = 1, .data = counting() + 5, .data_size = 4);
    expect_ok(tuff_set_resting_access(test_device, later, TUFF_ACCESS_COPY_READ));
    expect_native_read(later, TUFF_QUEUE_ANY, 5);
}

GPU_TEST(imported_buffer_is_read_after_its_last_access_and_stays_the_applications) {
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                               .size = 8,
                               .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT};
    VkBuffer buffer;
    VkMemoryRequirements needs;
    assert_int_equal(vkCreateBuffer(native_device(), &info, NULL, &buffer), VK_SUCCESS);
    vkGetBufferMemoryRequirements(native_device(), buffer, &needs);
    VkDeviceMemory memory = allocate(needs);
    vkBindBufferMemory(native_device(), buffer, memory, 0);
    native_work work = begin_native(TUFF_QUEUE_GRAPHICS);
    vkCmdFillBuffer(work.commands, buffer, 0, 8, 20);
    submit_native(work);

    tuff_buffer_desc desc = {.name = "imported", .size = 8, .usage = info.usage};
    tuff_buffer imported =
        tuff_import_buffer(test_device, buffer, &desc, &(tuff_import_desc){TUFF_ACCESS_TRANSFER_WRITE});
    expect_words(add(imported, 1), 21, 21);
    tuff_get(test_graph, add(tuff_import_buffer(test_device, buffer, &desc, NULL), 1));
    expect_run_error(TUFF_ERROR_UNWRITTEN, "\"imported\"");
    tuff_destroy_buffer(test_device, imported);
    finish_native(work);
    vkDestroyBuffer(native_device(), buffer, NULL);
    vkFreeMemory(native_device(), memory, NULL);
}

GPU_TEST(imported_image_comes_from_its_own_layout_and_family) {
    tuff_image owner = create_image(.format = R32, .width = 1);
    tuff_release(test_graph, owner.value, TUFF_ACCESS_COMPUTE_WRITE | TUFF_ACCESS_CLEAR, TUFF_QUEUE_COMPUTE);
    expect_ok(tuff_run(test_graph));
    tuff_native_image native = tuff_get_native_image(test_device, owner);
    native_work work = begin_native(TUFF_QUEUE_COMPUTE);
    vkCmdClearColorImage(work.commands, native.image, VK_IMAGE_LAYOUT_GENERAL, &(VkClearColorValue){.uint32 = {9}}, 1,
                         &native.range);
    submit_native(work);

    tuff_image_desc desc = {.format = R32, .width = 1, .usage = tuff_get_image_info(test_device, owner).usage};
    tuff_import_desc last = {TUFF_ACCESS_CLEAR, TUFF_QUEUE_COMPUTE, VK_IMAGE_LAYOUT_GENERAL};
    tuff_image imported = tuff_import_image(test_device, native.image, &desc, &last);
    expect_texels(imported, 9);
    tuff_destroy_image(test_device, imported);
    finish_native(work);
}

GPU_TEST(native_handles_of_buffers_and_samplers_are_given) {
    tuff_buffer buffer = create_words("words", 1, 2, 3);
    tuff_native_buffer whole = tuff_get_native_buffer(test_device, buffer);
    tuff_native_buffer part = tuff_get_native_buffer(test_device, tuff_range(buffer, 4, 8));
    assert_true(whole.buffer && part.buffer == whole.buffer && part.offset == whole.offset + 4 && part.size == 8);
    assert_int_equal(part.address - whole.address, tuff_has_features(test_device, TUFF_FEATURE_DEVICE_ADDRESS) ? 4 : 0);
    assert_int_equal(vulkan_calls("vkQueueSubmit*"), 1);
    assert_non_null(tuff_get_native_sampler(test_device, tuff_get_sampler(test_device, 0, 0)));
}

GPU_TEST(semaphores_and_a_fence_are_signalled_after_the_work_of_every_queue) {
    VkFence fence;
    vkCreateFence(native_device(), &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &fence);
    VkSemaphoreSubmitInfo signal = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                    .semaphore = create_timeline(test_device),
                                    .value = 5,
                                    .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    tuff_buffer digits = create_words("digits", 1);
    append_digit(test_graph, TUFF_QUEUE_COMPUTE, digits, 2);
    tuff_add_sync(test_graph, &(tuff_sync_desc){.signal_semaphores = &signal, .signal_count = 1, .fence = fence});
    VkSemaphore gate = close_gate();
    tuff_result ran = tuff_run(test_graph), early = tuff_wait(test_graph, digits.value, 1000000);
    VkResult fenced = vkGetFenceStatus(native_device(), fence);
    open_gate(gate);
    expect_ok(ran);
    assert_true(early == TUFF_NOT_READY && fenced == VK_NOT_READY);
    assert_int_equal(vkWaitForFences(native_device(), 1, &fence, true, UINT64_MAX), VK_SUCCESS);
    // Lavapipe's thread may wake the fence's waiter before it has signalled the semaphore.
    VkSemaphoreWaitInfo wait = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                .semaphoreCount = 1,
                                .pSemaphores = &signal.semaphore,
                                .pValues = &signal.value};
    assert_int_equal(vkWaitSemaphores(native_device(), &wait, 20000000000), VK_SUCCESS);
    expect_words(digits, 12);
    vkDestroyFence(native_device(), fence, NULL);
    vkDestroySemaphore(native_device(), signal.semaphore, NULL);
}

GPU_TEST(fence_is_signalled_by_a_run_with_no_work_and_not_by_one_that_fails) {
    VkFence fence;
    vkCreateFence(native_device(), &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &fence);
    tuff_add_sync(test_graph, &(tuff_sync_desc){.fence = fence});
    tuff_add_sync(test_graph, &(tuff_sync_desc){.fence = fence});
    expect_run_error(TUFF_ERROR_STATE, "fence");
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    assert_int_equal(vkGetFenceStatus(native_device(), fence), VK_NOT_READY);
    tuff_add_sync(test_graph, &(tuff_sync_desc){.fence = fence, .queue = TUFF_QUEUE_TRANSFER});
    expect_ok(tuff_run(test_graph));
    assert_int_equal(vkWaitForFences(native_device(), 1, &fence, true, UINT64_MAX), VK_SUCCESS);
    vkDestroyFence(native_device(), fence, NULL);
}

static void *run_graph(void *graph) {
    tuff_run(graph);
    return NULL;
}

GPU_TEST(locked_queue_holds_up_the_submits_of_other_threads) {
    tuff_buffer buffer = create_buffer(.size = 4);
    tuff_fill_buffer(test_graph, buffer, 1);
    expect_ok(tuff_lock_queue(test_device, TUFF_QUEUE_GRAPHICS));
    pthread_t thread;
    pthread_create(&thread, NULL, run_graph, test_graph);
    // A slow machine can only make this pass without proof, never fail.
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    uint64_t submits = vulkan_calls("vkQueueSubmit*");
    tuff_unlock_queue(test_device, TUFF_QUEUE_GRAPHICS);
    pthread_join(thread, NULL);
    assert_int_equal(submits, 0);
    expect_words(buffer, 1);
}

GPU_TEST(declared_value_cannot_be_released) {
    tuff_release(test_graph, upload_words("declared", 1).value, TUFF_ACCESS_COPY_READ, TUFF_QUEUE_ANY);
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"declared\"", "created");
}

GPU_TEST(every_access_has_a_stage_and_makes_valid_barriers) {
    tuff_buffer buffer = create_words("buffer", 7);
    tuff_image color = create_image(.format = RGBA8, .width = 1, .data = counting() + 7, .data_size = 4);
    tuff_image depth = create_image(.format = VK_FORMAT_D32_SFLOAT, .width = 1, .data = counting(), .data_size = 4);
    const tuff_value values[] = {buffer.value, color.value, depth.value};
    for (uint32_t bit = 0; bit < 52; bit++) {
        tuff_access access = 1ull << bit;
        bool lacks_usage =
            (access == TUFF_ACCESS_SHADER_TABLE_READ && !tuff_has_features(test_device, TUFF_FEATURE_RAY_PIPELINES)) ||
            (access == TUFF_ACCESS_CONDITION_READ &&
             !tuff_has_features(test_device, TUFF_FEATURE_CONDITIONAL_RENDERING));
        if (bit == 23 || access == TUFF_ACCESS_PRESENT || lacks_usage) {
            continue;
        }
        tuff_access_info info = tuff_get_access_info(access);
        assert_true(info.stages && info.mask);
        uint32_t accepted = 0;
        for (uint32_t i = 0; i < COUNT(values); i++) {
            tuff_release(test_graph, values[i], access, TUFF_QUEUE_ANY);
            tuff_result result = tuff_run(test_graph);
            accepted += result == TUFF_OK || result == TUFF_ERROR_UNSUPPORTED;
        }
        assert_true(accepted > 0);
    }
    expect_words(buffer, 7);
    expect_texels(color, 7);
    expect_texels(depth, 0);
}
