#include "layer/control.h"
#include "support/suite.h"

#include <tuff/readback.h>

/* A frame whose result is its index from 0, plus 100. */
static tuff_readback run_frame(tuff_graph *graph, uint32_t frame, uint64_t size) {
    tuff_buffer result = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "result", .size = size});
    tuff_fill_buffer(graph, result, 100 + frame);
    tuff_readback newest = tuff_read_back(graph, "result", result.value);
    if (newest.result == TUFF_OK) {
        assert_int_equal(*(const uint32_t *)newest.data, 100 + newest.frame - 1);
        assert_int_equal(newest.frame + newest.age, frame + 1);
    }
    expect_ok(tuff_run(graph));
    return newest;
}

static void hold_queue(bool held) {
    test_layer_get()->hold_queue(tuff_get_native_queue(test_device, TUFF_QUEUE_GRAPHICS).queue, held);
}

GPU_TEST(a_readback_gives_the_newest_result_and_does_not_wait_for_a_held_queue) {
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = TUFF_ALL});
    assert_int_equal(run_frame(graph, 0, 4).result, TUFF_NOT_READY);
    expect_ok(tuff_wait_idle(test_device));
    hold_queue(true);
    for (uint32_t frame = 1; frame <= 20; frame++) {
        tuff_readback newest = run_frame(graph, frame, 4);
        assert_int_equal(newest.result, TUFF_OK);
        assert_int_equal(newest.frame, 1);
    }
    hold_queue(false);
    expect_ok(tuff_wait_idle(test_device));
    // Frames 17 to 20 found 16 copies on their way.
    assert_int_equal(run_frame(graph, 21, 8).frame, 17);
    expect_ok(tuff_wait_idle(test_device));
    tuff_readback resized = run_frame(graph, 22, 8);
    assert_int_equal(resized.frame, 22);
    assert_int_equal(resized.size, 8);
    tuff_destroy_graph(graph);
}

GPU_TEST(a_readback_is_no_older_than_the_frames_in_flight) {
    for (uint32_t frame = 0; frame < 60; frame++) {
        tuff_readback newest = run_frame(test_graph, frame, 4);
        assert_true(frame < 2 || (newest.result == TUFF_OK && newest.age <= 2));
    }
}

GPU_TEST(a_readback_of_an_image_skips_a_frame_that_never_ran) {
    for (uint32_t frame = 0; frame < 3; frame++) {
        tuff_image image = tuff_declare_image(
            test_graph, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = 8, .height = 4, .mips = TUFF_ALL});
        tuff_clear_image(test_graph, image, (VkClearColorValue){.uint32 = {50 + frame}});
        tuff_readback newest = tuff_read_back(test_graph, "mip", tuff_mip(image, 1).value);
        assert_int_equal(newest.result, frame ? TUFF_OK : TUFF_NOT_READY);
        if (frame) {
            assert_int_equal(newest.frame, 1);
            assert_int_equal(newest.size, 4 * 2 * 4);
            assert_int_equal(((const uint32_t *)newest.data)[7], 50);
        }
        if (frame == 1) {
            tuff_reset_graph(test_graph);
        } else {
            expect_ok(tuff_run(test_graph));
        }
        expect_ok(tuff_wait_idle(test_device));
    }
}

GPU_TEST(mistakes_with_a_readback_name_their_cause) {
    tuff_buffer unknown = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "sums"});
    assert_int_equal(tuff_read_back(test_graph, "a", unknown.value).result, TUFF_ERROR_INFERENCE);
    expect_run_error(TUFF_ERROR_INFERENCE, "sums");
    assert_int_equal(tuff_read_back(test_graph, NULL, unknown.value).result, TUFF_ERROR_ARGUMENT);
    expect_run_error(TUFF_ERROR_ARGUMENT, "`name`");
    assert_int_equal(tuff_read_back(test_graph, "a", unknown.value).result, TUFF_ERROR_HANDLE);
    expect_run_error(TUFF_ERROR_HANDLE, "stale");
    assert_int_equal(tuff_read_back(NULL, "a", unknown.value).result, TUFF_ERROR_ARGUMENT);
}
