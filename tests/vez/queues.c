/* Submits, fences, semaphores, events and threads. */
#include "suite.h"

#include <pthread.h>

static VkResult submit(VkQueue to, VkCommandBuffer recorded, VkFence *fence) {
    return vezQueueSubmit(to, 1, &(VezSubmitInfo){.commandBufferCount = 1, .pCommandBuffers = &recorded}, fence);
}

static VkCommandBuffer record_copy(VkQueue to, VkBuffer src, VkBuffer dst, VezBufferCopy region) {
    VkCommandBuffer recorded = allocate_commands(to);
    expect_success(vezBeginCommandBuffer(recorded, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT));
    vezCmdCopyBuffer(src, dst, 1, &region);
    expect_success(vezEndCommandBuffer());
    return recorded;
}

VEZ_TEST(command_buffers_run_in_order_as_often_as_they_are_submitted) {
    VkBuffer words = buffer_of(7, 0, 0, 0, 0, 0), spare = make_buffer(20, NULL);
    const VkCommandBuffer out = record_copy(queue, words, spare, (VezBufferCopy){.size = 20}),
                          back = record_copy(queue, spare, words, (VezBufferCopy){.dstOffset = 4, .size = 20});
    const VezSubmitInfo batches[] = {{.commandBufferCount = 3, .pCommandBuffers = (VkCommandBuffer[]){out, back, out}},
                                     {.commandBufferCount = 1, .pCommandBuffers = &back}};
    expect_success(vezQueueSubmit(queue, 2, batches, NULL));
    expect_success(vezQueueSubmit(queue, 2, batches, NULL));
    vezFreeCommandBuffers(device, 2, (VkCommandBuffer[]){out, back});
    expect_buffer(words, 7, 7, 7, 7, 7, 0);
    assert_int_equal(submit(queue, out, NULL), VK_INCOMPLETE);
    expect_mistake(TUFF_ERROR_HANDLE, "vezQueueSubmit()", "command buffer");
}

VEZ_TEST(a_command_buffer_that_is_reset_or_unfinished_cannot_be_submitted) {
    VkBuffer word = buffer_of(1);
    begin();
    vezCmdFillBuffer(word, 0, 4, 2);
    assert_int_equal(submit(queue, commands, NULL), VK_ERROR_VALIDATION_FAILED_EXT);
    expect_mistake(TUFF_ERROR_STATE, "vezEndCommandBuffer()");
    expect_success(vezEndCommandBuffer());
    expect_success(vezResetCommandBuffer(commands));
    assert_int_equal(submit(queue, commands, NULL), VK_ERROR_VALIDATION_FAILED_EXT);
    expect_buffer(word, 1);
}

VEZ_TEST(a_fence_is_signalled_when_the_work_before_it_ends) {
    VkFence fences[2];
    expect_success(
        vkCreateFence(device, &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &fences[0]));
    expect_success(vezQueueSubmit(queue, 0, NULL, &fences[1]));
    expect_success(vezWaitForFences(device, 1, &fences[1], VK_TRUE, UINT64_MAX));
    expect_success(vezGetFenceStatus(device, fences[1]));
    assert_int_equal(vezGetFenceStatus(device, fences[0]), VK_NOT_READY);
    assert_int_equal(vezWaitForFences(device, 2, fences, VK_TRUE, 0), VK_TIMEOUT);
    int64_t before = live_objects();
    vezDestroyFence(device, fences[1]);
    assert_int_equal(live_objects(), before - 1);
    vkDestroyFence(device, fences[0], NULL);
}

VEZ_TEST(a_semaphore_that_is_waited_for_is_taken_back) {
    VkSemaphore semaphore;
    expect_success(
        vezQueueSubmit(queue, 1, &(VezSubmitInfo){.signalSemaphoreCount = 1, .pSignalSemaphores = &semaphore}, NULL));
    int64_t before = live_objects();
    const VezSubmitInfo relay = {.waitSemaphoreCount = 1,
                                 .pWaitSemaphores = &semaphore,
                                 .signalSemaphoreCount = 1,
                                 .pSignalSemaphores = &semaphore};
    for (int i = 0; i < 20; i++) {
        expect_success(vezQueueSubmit(queue, 1, &relay, NULL));
        expect_success(vezQueueWaitIdle(queue));
    }
    assert_true(live_objects() <= before + 1);
}

VEZ_TEST(a_failed_submit_hands_out_nothing_and_keeps_its_waits) {
    VkSemaphore wait, signal = VK_NULL_HANDLE;
    VkFence fence = VK_NULL_HANDLE;
    expect_success(
        vezQueueSubmit(queue, 1, &(VezSubmitInfo){.signalSemaphoreCount = 1, .pSignalSemaphores = &wait}, NULL));
    const VezSubmitInfo batch = {
        .waitSemaphoreCount = 1, .pWaitSemaphores = &wait, .signalSemaphoreCount = 1, .pSignalSemaphores = &signal};
    const char *const calls[] = {"vkCreateSemaphore", "vkCreateFence", "vkQueueSubmit2"};
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        int64_t before = live_objects();
        assert_true(test_layer_get()->fail_calls(calls[i], 1, 1, VK_ERROR_OUT_OF_HOST_MEMORY));
        assert_int_equal(vezQueueSubmit(queue, 1, &batch, &fence), VK_ERROR_OUT_OF_HOST_MEMORY);
        assert_true(!signal && !fence && live_objects() <= before);
    }
    expect_success(vezQueueSubmit(queue, 1, &batch, &fence));
    expect_success(vezWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX));
}

VEZ_TEST(work_passes_from_queue_to_queue_with_or_without_semaphores) {
    VkQueue transfer, compute;
    vezGetDeviceTransferQueue(device, 0, &transfer);
    vezGetDeviceComputeQueue(device, 0, &compute);
    VkBuffer texels = make_buffer(64, NULL), copied = make_buffer(64, NULL);
    VkImage image = make_image((VezImageCreateInfo){0});
    VkCommandBuffer fill = allocate_commands(compute), upload = allocate_commands(transfer);
    VkCommandBuffer copy = record_copy(transfer, texels, copied, (VezBufferCopy){.size = 64});
    expect_success(vezBeginCommandBuffer(fill, 0));
    vezCmdFillBuffer(texels, 0, VK_WHOLE_SIZE, texel_of('C'));
    expect_success(vezEndCommandBuffer());
    expect_success(vezBeginCommandBuffer(upload, 0));
    vezCmdCopyBufferToImage(copied, image, 1,
                            &(VezBufferImageCopy){.imageSubresource = FIRST_LAYER, .imageExtent = WHOLE_PICTURE});
    expect_success(vezEndCommandBuffer());

    VkSemaphore filled;
    expect_success(vezQueueSubmit(
        compute, 1,
        &(VezSubmitInfo){
            .commandBufferCount = 1, .pCommandBuffers = &fill, .signalSemaphoreCount = 1, .pSignalSemaphores = &filled},
        NULL));
    expect_success(vezQueueSubmit(
        transfer, 1,
        &(VezSubmitInfo){
            .waitSemaphoreCount = 1, .pWaitSemaphores = &filled, .commandBufferCount = 1, .pCommandBuffers = &copy},
        NULL));
    expect_success(submit(transfer, upload, NULL));
    expect_picture(image, "CCCC CCCC CCCC CCCC");
}

VEZ_TEST(a_command_buffer_may_go_to_another_queue_of_its_family) {
    VkQueue second;
    vezGetDeviceGraphicsQueue(device, 1, &second);
    VkBuffer word;
    uint32_t *mapped;
    expect_success(vezCreateBuffer(device, VEZ_MEMORY_GPU_TO_CPU, &(VezBufferCreateInfo){.size = 4}, &word));
    expect_success(
        submit(second ? second : queue, record_copy(queue, buffer_of(8), word, (VezBufferCopy){.size = 4}), NULL));
    expect_success(vezQueueWaitIdle(second ? second : queue));
    expect_success(vezMapBuffer(device, word, 0, 4, (void **)&mapped));
    assert_int_equal(*mapped, 8);
}

VEZ_TEST(events_are_set_and_reset_by_the_host_and_by_commands) {
    VkEvent events[2];
    expect_success(vezCreateEvent(device, &events[0]));
    expect_success(vezCreateEvent(device, &events[1]));
    assert_int_equal(vezGetEventStatus(device, events[0]), VK_EVENT_RESET);
    expect_success(vezSetEvent(device, events[1]));
    assert_int_equal(vezGetEventStatus(device, events[1]), VK_EVENT_SET);
    VkBuffer word = buffer_of(0);
    begin();
    vezCmdFillBuffer(word, 0, 4, 1);
    vezCmdSetEvent(events[0], VK_PIPELINE_STAGE_TRANSFER_BIT);
    vezCmdResetEvent(events[1], VK_PIPELINE_STAGE_TRANSFER_BIT);
    vezCmdFillBuffer(word, 0, 4, 2);
    run();
    assert_int_equal(vezGetEventStatus(device, events[0]), VK_EVENT_SET);
    assert_int_equal(vezGetEventStatus(device, events[1]), VK_EVENT_RESET);
    expect_success(vezResetEvent(device, events[0]));
    assert_int_equal(vezGetEventStatus(device, events[0]), VK_EVENT_RESET);
    submit_and_wait(queue, commands);
    assert_int_equal(vezGetEventStatus(device, events[0]), VK_EVENT_SET);
    expect_buffer(word, 2);
    int64_t before = live_objects();
    vezDestroyEvent(device, events[0]);
    assert_int_equal(live_objects(), before - 1);
}

enum {
    THREADS = 3,
    ROUNDS = 10
};

typedef struct worker {
    pthread_t thread;
    pthread_barrier_t *all_recording;
    uint32_t index;
    VkBuffer sums;
    int failures;
} worker;

/* cmocka's checks are for the main thread alone. */
static void *work(void *argument) {
    worker *self = argument;
    VkCommandBuffer own = VK_NULL_HANDLE;
    self->failures +=
        vezAllocateCommandBuffers(device, &(VezCommandBufferAllocateInfo){.queue = queue, .commandBufferCount = 1},
                                  &own) != VK_SUCCESS;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        VkBuffer scratch = VK_NULL_HANDLE;
        self->failures +=
            vezCreateBuffer(device, VEZ_MEMORY_GPU_ONLY, &(VezBufferCreateInfo){.size = 4}, &scratch) != VK_SUCCESS;
        self->failures += vezBeginCommandBuffer(own, 0) != VK_SUCCESS;
        pthread_barrier_wait(self->all_recording);
        vezCmdFillBuffer(scratch, 0, 4, 100 * self->index + round);
        vezCmdCopyBuffer(scratch, self->sums, 1, &(VezBufferCopy){.dstOffset = 4 * self->index, .size = 4});
        self->failures += vezEndCommandBuffer() != VK_SUCCESS;
        self->failures += submit(queue, own, NULL) != VK_SUCCESS;
        vezDestroyBuffer(device, scratch);
    }
    vezFreeCommandBuffers(device, 1, &own);
    return NULL;
}

VEZ_TEST(each_thread_records_into_its_own_command_buffer) {
    VkBuffer sums = buffer_of(0, 0, 0);
    worker workers[THREADS];
    pthread_barrier_t all_recording;
    pthread_barrier_init(&all_recording, NULL, THREADS);
    for (uint32_t i = 0; i < THREADS; i++) {
        workers[i] = (worker){.all_recording = &all_recording, .index = i, .sums = sums};
        assert_int_equal(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    }
    int failures = 0;
    for (uint32_t i = 0; i < THREADS; i++) {
        pthread_join(workers[i].thread, NULL);
        failures += workers[i].failures;
    }
    pthread_barrier_destroy(&all_recording);
    assert_int_equal(failures, 0);
    expect_buffer(sums, ROUNDS, 100 + ROUNDS, 200 + ROUNDS);
}
