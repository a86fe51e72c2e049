/* What a program sees of a lost device. */
#include <string.h>

#include "world.h"

static world doomed;

static void fill(const char *name, tuff_queue queue, tuff_buffer buffer) {
    tuff_pass *pass = tuff_begin_pass(doomed.graph, &(tuff_pass_desc){.name = name, .queue = queue});
    tuff_record_fill_buffer(pass, buffer, 1);
    tuff_end_pass(pass);
}

static void open_with_buffers(void) {
    world_open(&doomed, false);
    assert_int_equal(need_graph(&doomed), TUFF_OK);
    for (uint32_t i = 0; i < WORLD_SLOTS; i++) {
        assert_int_equal(need_buffer(&doomed, i, &(tuff_buffer_desc){.size = 64, .memory = TUFF_MEMORY_READBACK}),
                         TUFF_OK);
    }
}

GPU_TEST(a_loss_names_the_passes_in_flight_and_not_those_that_finished) {
    open_with_buffers();
    fill("finished", TUFF_QUEUE_ANY, doomed.buffers[0]);
    assert_int_equal(tuff_wait(doomed.graph, doomed.buffers[0].value, TUFF_FOREVER), TUFF_OK);
    fill("shadows", TUFF_QUEUE_GRAPHICS, doomed.buffers[1]);
    fill("particles", TUFF_QUEUE_COMPUTE, doomed.buffers[2]);
    assert_int_equal(tuff_run(doomed.graph), TUFF_OK);

    test_layer_get()->fail_calls(NULL, 1, 1, VK_ERROR_DEVICE_LOST);
    tuff_error error;
    assert_int_equal(tuff_wait_idle(doomed.device), TUFF_ERROR_DEVICE_LOST);
    assert_int_equal(tuff_get_last_error(doomed.device, &error), TUFF_ERROR_DEVICE_LOST);
    assert_int_equal(error.vulkan, VK_ERROR_DEVICE_LOST);
    expect_text(error.message, "in flight", "\"shadows\"", "\"particles\"");
    assert_null(strstr(error.message, "finished"));

    // A graph's own copy of the error has them too.
    assert_int_equal(tuff_submit(doomed.graph, doomed.buffers[0].value), TUFF_ERROR_DEVICE_LOST);
    tuff_get_graph_error(doomed.graph, &error);
    expect_text(error.message, "\"shadows\"", "\"particles\"");
    world_close(&doomed);
}

#define expect_lost(result) (assert_int_equal(result, TUFF_ERROR_DEVICE_LOST), tuff_reset_graph(doomed.graph))

GPU_TEST(every_wait_on_a_lost_device_returns_and_its_objects_can_be_destroyed) {
    test_layer_counts before = test_layer_get()->counts();
    world_open(&doomed, false);
    assert_int_equal(scene_draws(&doomed), TUFF_OK);
    assert_int_equal(scene_transfers(&doomed), TUFF_OK);
    tuff_graph *graph = doomed.graph;
    tuff_device *device = doomed.device;
    tuff_buffer mappable = doomed.buffers[1];
    uint32_t words[TEXELS] = {0};
    uint64_t samples;

    fill("last", TUFF_QUEUE_ANY, mappable);
    test_layer_get()->fail_calls("vkQueueSubmit2", 1, 1, VK_ERROR_DEVICE_LOST);
    expect_lost(tuff_run(graph));
    expect_lost(tuff_run(graph));
    expect_lost(tuff_poll(graph, mappable.value));
    expect_lost(tuff_wait(graph, mappable.value, TUFF_FOREVER));
    expect_lost(tuff_get(graph, doomed.kept_buffer).result);
    expect_lost(tuff_map(graph, mappable, TUFF_ACCESS_HOST_RW).result);
    expect_lost(tuff_get_query(graph, doomed.query, &samples, 1));
    expect_lost(tuff_read_buffer(device, mappable, words, sizeof words));
    expect_lost(tuff_write_image(device, doomed.kept_image, NULL, words, sizeof words));
    expect_lost(tuff_set_resting_access(device, doomed.kept_image, TUFF_ACCESS_COPY_READ));
    expect_lost(tuff_wait_idle(device));
    expect_lost(made(&doomed, tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4}).value.id));
    expect_lost(made(&doomed, tuff_create_image(device, &(tuff_image_desc){.similar_to = doomed.kept_image}).value.id));
    expect_lost(made(&doomed, tuff_create_query(device, NULL).value.id));

    world_destroy_objects(&doomed);
    world_close(&doomed);
    assert_int_equal(test_layer_get()->counts().live_objects, before.live_objects);
    assert_int_equal(test_layer_get()->counts().live_bytes, before.live_bytes);

    world_open(&doomed, false);
    assert_int_equal(scene_draws(&doomed), TUFF_OK);
    world_close(&doomed);
}

GPU_TEST(a_frame_whose_submit_fails_writes_nothing) {
    open_with_buffers();
    tuff_fill_buffer(doomed.graph, doomed.kept_buffer, 0);
    tuff_clear_image(doomed.graph, doomed.kept_image, (VkClearColorValue){{0}});
    test_layer_get()->fail_calls("vkQueueSubmit2", 1, 1, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_int_equal(tuff_run(doomed.graph), TUFF_ERROR_DEVICE_MEMORY);
    world_expect_kept(&doomed);
    world_close(&doomed);
}
