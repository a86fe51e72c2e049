/* Runs whose queue another thread occupies. A test that would wait for that thread hangs. */
#include <pthread.h>
#include <semaphore.h>

#include "layer/control.h"
#include "support/suite.h"

/* A thread that has the graphics queue locked. */
typedef struct occupant {
    pthread_t thread;
    tuff_device *device;
    sem_t has_locked, may_unlock;
} occupant;

static void *occupy(void *argument) {
    occupant *self = argument;
    tuff_lock_queue(self->device, TUFF_QUEUE_GRAPHICS);
    sem_post(&self->has_locked);
    sem_wait(&self->may_unlock);
    tuff_unlock_queue(self->device, TUFF_QUEUE_GRAPHICS);
    return NULL;
}

static void begin_occupying(occupant *self, tuff_device *device) {
    self->device = device;
    sem_init(&self->has_locked, 0, 0);
    sem_init(&self->may_unlock, 0, 0);
    assert_int_equal(pthread_create(&self->thread, NULL, occupy, self), 0);
    sem_wait(&self->has_locked);
    test_layer_get()->reset();
}

static void end_occupying(occupant *self) {
    sem_post(&self->may_unlock);
    pthread_join(self->thread, NULL);
}

static tuff_buffer create_word(tuff_device *device) {
    return tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4, .memory = TUFF_MEMORY_READBACK});
}

static void fill_on(tuff_graph *graph, tuff_queue queue, tuff_buffer buffer, uint32_t word) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = queue});
    tuff_record_fill_buffer(pass, buffer, word);
    tuff_end_pass(pass);
}

GPU_TEST(run_returns_while_its_queue_is_occupied_and_what_depends_on_it_follows_in_order) {
    tuff_buffer first = create_word(test_device), second = create_word(test_device), apart = create_word(test_device);
    tuff_graph *other = tuff_create_graph(test_device, NULL), *third = tuff_create_graph(test_device, NULL);
    occupant occupant;
    begin_occupying(&occupant, test_device);
    fill_on(other, TUFF_QUEUE_GRAPHICS, first, 7);
    expect_ok(tuff_run(other));
    tuff_pass *pass = tuff_begin_pass(third, &(tuff_pass_desc){.queue = TUFF_QUEUE_TRANSFER});
    tuff_record_copy(pass, &(tuff_copy_desc){.src = first.value, .dst = second.value});
    tuff_end_pass(pass);
    expect_ok(tuff_run(third));
    uint64_t submits = test_layer_get()->calls("vkQueueSubmit2");
    tuff_result polled = tuff_poll(third, second.value);
    if (test_has_own_family(TUFF_QUEUE_COMPUTE)) {
        fill_on(test_graph, TUFF_QUEUE_COMPUTE, apart, 9);
        expect_ok(tuff_wait(test_graph, apart.value, TUFF_FOREVER));
    }
    end_occupying(&occupant);
    assert_int_equal(submits, 0);
    assert_int_equal(polled, TUFF_NOT_READY);
    expect_words(second, 7);
    tuff_destroy_graph(other);
    tuff_destroy_graph(third);
}

GPU_TEST(failure_of_a_submit_whose_run_has_returned_loses_the_device) {
    tuff_device *device = test_create_device(NULL);
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_buffer word = create_word(device);
    occupant occupant;
    begin_occupying(&occupant, device);
    fill_on(graph, TUFF_QUEUE_GRAPHICS, word, 7);
    tuff_result ran = tuff_run(graph);
    test_layer_get()->fail_calls("vkQueueSubmit2", 1, 1, VK_ERROR_OUT_OF_HOST_MEMORY);
    end_occupying(&occupant);
    expect_ok(ran);
    assert_int_equal(tuff_wait(graph, word.value, TUFF_FOREVER), TUFF_ERROR_DEVICE_LOST);
    tuff_destroy_device(device);
}

static void *unlock_when_asked(void *argument) {
    occupant *self = argument;
    // This graph gets its turn only if the run with the fence has let go of the run lock, or has yet to take it.
    tuff_graph *graph = tuff_create_graph(self->device, NULL);
    fill_on(graph, TUFF_QUEUE_GRAPHICS, create_word(self->device), 1);
    tuff_run(graph);
    end_occupying(self);
    tuff_destroy_graph(graph);
    return NULL;
}

GPU_TEST(run_with_a_fence_returns_only_when_the_driver_has_it) {
    VkDevice device = tuff_get_native_device(test_device).device;
    VkFence fence;
    vkCreateFence(device, &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &fence);
    occupant occupant;
    pthread_t unlocker;
    begin_occupying(&occupant, test_device);
    tuff_add_sync(test_graph, &(tuff_sync_desc){.fence = fence});
    assert_int_equal(pthread_create(&unlocker, NULL, unlock_when_asked, &occupant), 0);
    tuff_result ran = tuff_run(test_graph);
    uint64_t submits = test_layer_get()->calls("vkQueueSubmit2");
    pthread_join(unlocker, NULL);
    expect_ok(ran);
    assert_int_not_equal(submits, 0);
    assert_int_equal(vkWaitForFences(device, 1, &fence, true, UINT64_MAX), VK_SUCCESS);
    expect_ok(tuff_wait_idle(test_device));
    vkDestroyFence(device, fence, NULL);
}
