/* Handles, deferred destruction, and failures. */
#include "layer/control.h"
#include "support/gate.h"
#include "support/suite.h"

#include "device/memory/frame_memory.h"

/* Numbers signals as Vulkan orders them: by batch, with a fence after all the batches of its submit. */
static struct {
    PFN_vkQueueSubmit2 submit;
    uint32_t clock, native, timeline;
} signal_order;

static VkResult VKAPI_CALL note_signals(VkQueue queue, uint32_t count, const VkSubmitInfo2 *batches, VkFence fence) {
    for (uint32_t i = 0; i < count; i++) {
        signal_order.clock++;
        for (uint32_t j = 0; j < batches[i].signalSemaphoreInfoCount; j++) {
            bool own = batches[i].pSignalSemaphoreInfos[j].semaphore == test_device->queues[0].timeline;
            *(own ? &signal_order.timeline : &signal_order.native) = signal_order.clock;
        }
    }
    signal_order.native = fence ? ++signal_order.clock : signal_order.native;
    return signal_order.submit(queue, count, batches, fence);
}

GPU_TEST(native_signals_are_over_when_the_device_is_idle) {
    device_functions *vk = &test_device->vk;
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    for (int fenced = 0; fenced < 2; fenced++) {
        VkSemaphoreSubmitInfo signal = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO};
        tuff_sync_desc sync = {.signal_semaphores = &signal, .signal_count = 1};
        const VkSemaphoreCreateInfo semaphore = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
        const VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
        assert_int_equal(vk->CreateSemaphore(test_device->handle, &semaphore, NULL, &signal.semaphore), VK_SUCCESS);
        assert_true(!fenced || vk->CreateFence(test_device->handle, &fence, NULL, &sync.fence) == VK_SUCCESS);
        tuff_fill_buffer(test_graph, buffer, 1);
        tuff_add_sync(test_graph, &sync);
        signal_order.submit = vk->QueueSubmit2;
        vk->QueueSubmit2 = note_signals;
        tuff_result result = tuff_run(test_graph);
        vk->QueueSubmit2 = signal_order.submit;
        expect_ok(result);
        expect_ok(tuff_wait_idle(test_device));
        assert_in_range(signal_order.native, 1, signal_order.timeline - 1);
        vk->DestroySemaphore(test_device->handle, signal.semaphore, NULL);
        vk->DestroyFence(test_device->handle, sync.fence, NULL);
    }
}

GPU_TEST(a_stale_handle_is_an_error_even_when_its_slot_is_reused) {
    tuff_buffer old = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    tuff_destroy_buffer(test_device, old);
    tuff_buffer fresh = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    assert_int_equal(id_index(old.value.id), id_index(fresh.value.id));
    assert_int_equal(tuff_get_buffer_size(test_device, old), 0);
    expect_error(TUFF_ERROR_HANDLE, "stale", "destroyed");
    tuff_destroy_buffer(test_device, old);
    expect_error(TUFF_ERROR_HANDLE, "cannot destroy", "stale");
    tuff_destroy_image(test_device, (tuff_image){fresh.value});
    expect_error(TUFF_ERROR_HANDLE, "\"buffer\"", "image");
    tuff_destroy_buffer(test_device, (tuff_buffer){{UINT64_MAX}});
    expect_error(TUFF_ERROR_HANDLE, "not one that Tuff made");
    tuff_destroy_buffer(test_device, (tuff_buffer){0});
    assert_int_equal(tuff_get_buffer_size(test_device, fresh), 8);
    assert_int_equal(tuff_get_last_error(test_device, NULL), TUFF_OK);
}

/* Submits an empty batch on the graphics queue, which waits for `gate` if there is one. Returns its position. */
static uint64_t submit_behind(tuff_device *device, VkSemaphore gate, const char *names) {
    uint64_t position = atomic_get(&device->position) + 1;
    const VkSemaphoreSubmitInfo wait = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, gate, 1,
                                        VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    const VkSemaphoreSubmitInfo signal = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, device->queues[0].timeline,
                                          position, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    const VkSubmitInfo2 batch = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                 .waitSemaphoreInfoCount = gate != VK_NULL_HANDLE,
                                 .pWaitSemaphoreInfos = &wait,
                                 .signalSemaphoreInfoCount = 1,
                                 .pSignalSemaphoreInfos = &signal};
    tuff_error error;
    assert_int_equal(device_submit(device, 0, &batch, 1, VK_NULL_HANDLE, position, names, &error), TUFF_OK);
    return position;
}

GPU_TEST(a_destroyed_resource_stays_until_earlier_work_is_done) {
    tuff_error error;
    uint64_t before = tuff_get_device_stats(test_device).memory_bytes;
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 1 << 16});
    assert_non_null(tuff_get_native_buffer(test_device, buffer).buffer); // So any submit may be using it.
    VkSemaphore gate = create_timeline(test_device);
    const uint64_t positions[TUFF_MAX_QUEUES] = {submit_behind(test_device, gate, "held")};
    tuff_destroy_buffer(test_device, buffer);
    uint64_t while_held = tuff_get_device_stats(test_device).memory_bytes;
    tuff_result polled = device_wait(test_device, positions, 0, &error),
                waited = device_wait(test_device, positions, 1000, &error);
    vkSignalSemaphore(test_device->handle,
                      &(VkSemaphoreSignalInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, gate, 1});
    expect_ok(tuff_wait_idle(test_device));
    vkDestroySemaphore(test_device->handle, gate, NULL);
    assert_true(while_held >= before + (1 << 16));
    assert_true(polled == TUFF_NOT_READY && waited == TUFF_NOT_READY);
    assert_int_equal(tuff_get_device_stats(test_device).memory_bytes, before);
}

/* Makes one of everything, then lets it go. Returns whether all went well. */
static bool make_everything(void) {
    const uint32_t texels[16] = {0};
    const image_spec spec = {{{8, 8, 1, 1, 1, 1, VK_FORMAT_R8G8B8A8_UNORM, TUFF_IMAGE_2D}}, VK_IMAGE_USAGE_SAMPLED_BIT};
    tuff_error error;
    tuff_image image = tuff_create_image(test_device, &(tuff_image_desc){.name = "i",
                                                                         .format = spec.shape.format,
                                                                         .width = 2,
                                                                         .layers = 8,
                                                                         .data = texels,
                                                                         .data_size = 64,
                                                                         .dedicated = true});
    tuff_buffer buffer = tuff_create_buffer(
        test_device,
        &(tuff_buffer_desc){
            .name = "b", .memory = TUFF_MEMORY_UPLOAD, .data = texels, .data_size = 64, .dedicated = true});
    tuff_sampler sampler = tuff_create_sampler(test_device, NULL);
    tuff_query query = tuff_create_query(test_device, &(tuff_query_desc){.name = "q"});
    resource *found = object_acquire(test_device, image.value.id, ID_IMAGE), *block = NULL, *placed = NULL;
    bool good = found && buffer.value.id && sampler.id && query.value.id;
    for (uint32_t i = 0; good && i < 6; i++) {
        VkImageView view;
        good = image_get_view(test_device, found, tuff_layer(image, i).value.part[0], VK_IMAGE_VIEW_TYPE_2D,
                              VK_IMAGE_USAGE_SAMPLED_BIT, &view, &error) == TUFF_OK;
    }
    good = good &&
           tuff_reimport(test_device, buffer.value, &(tuff_import_desc){.access = TUFF_ACCESS_HOST_WRITE}) == TUFF_OK;
    good = good && block_create(test_device, block_buffer_class(test_device), 1 << 16, &block, &error) == TUFF_OK;
    good = good && image_create_in_block(test_device, &spec, "p", block, 0, &placed, &error) == TUFF_OK;
    object_release(test_device, (object *)found);
    object_release(test_device, (object *)block);
    object_release(test_device, (object *)placed);
    tuff_destroy_image(test_device, image);
    tuff_destroy_buffer(test_device, buffer);
    tuff_destroy_sampler(test_device, sampler);
    tuff_destroy_query(test_device, query);
    return good;
}

GPU_TEST(a_failure_at_any_step_of_making_resources_leaks_nothing) {
    const test_layer *layer = test_layer_get();
    assert_true(make_everything());
    const int64_t objects = layer->counts().live_objects, blocks = test_device_heap.live_blocks;
    for (int vulkan = 0; vulkan < 2; vulkan++) {
        unsigned failures = 0;
        for (uint64_t step = 1, injected = true; injected; step++) {
            layer->fail_calls(NULL, step, vulkan, VK_ERROR_OUT_OF_DEVICE_MEMORY);
            test_device_heap.fail_at = vulkan ? 0 : test_device_heap.allocations + step;
            bool good = make_everything();
            injected =
                vulkan ? layer->last_failed_call() != NULL : test_device_heap.allocations >= test_device_heap.fail_at;
            layer->reset();
            test_device_heap.fail_at = 0;
            assert_true(good || injected);
            failures += !good;
            expect_ok(tuff_wait_idle(test_device));
            assert_int_equal(layer->counts().live_objects, objects);
            assert_int_equal(test_device_heap.live_blocks, blocks);
        }
        assert_true(failures >= 8);
    }
}

GPU_TEST(a_lost_device_names_its_passes_refuses_work_and_is_torn_down) {
    const test_layer *layer = test_layer_get();
    const int64_t objects = layer->counts().live_objects;
    tuff_device *device = test_create_device(&(tuff_device_desc){.adopt.instance = test_device->instance});
    tuff_buffer buffer = tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4});
    submit_behind(device, VK_NULL_HANDLE, "finished");
    assert_int_equal(tuff_wait_idle(device), TUFF_OK);
    submit_behind(device, VK_NULL_HANDLE, "shadows");
    // So that validation, which sees no failed call, knows the work to be over.
    assert_int_equal(vkQueueWaitIdle(device->queues[0].handle), VK_SUCCESS);
    layer->fail_calls("vkWaitSemaphores", 1, 1, VK_ERROR_DEVICE_LOST);
    tuff_error error;
    assert_int_equal(tuff_wait_idle(device), TUFF_ERROR_DEVICE_LOST);
    tuff_get_last_error(device, &error);
    expect_text(error.message, "in flight: shadows");
    assert_null(strstr(error.message, "finished"));
    assert_int_equal(tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4}).value.id, 0);
    expect_device_error(device, TUFF_ERROR_DEVICE_LOST, "make a new one");
    tuff_destroy_buffer(device, buffer);
    tuff_destroy_device(device);
    assert_int_equal(layer->counts().live_objects, objects);
}
