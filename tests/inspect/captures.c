/* What can go wrong with a capture. formats.py and page.py check what is in one. */
#include "tests.h"

#include <string.h>

static const tuff_inspect_desc everything = {.timing = true, .capture = true};

GPU_TEST(a_capture_needs_a_captured_frame) {
    assert_int_equal(tuff_get_capture(NULL, TUFF_CAPTURE_JSON).result, TUFF_ERROR_ARGUMENT);
    tuff_inspect(test_graph, &(tuff_inspect_desc){.timing = true});
    run_scene();
    assert_null(tuff_get_capture(test_graph, TUFF_CAPTURE_JSON).data);
    expect_error(TUFF_ERROR_STATE, "no capture", "tuff_inspect()");

    tuff_inspect(test_graph, &(tuff_inspect_desc){.capture = true});
    run_scene();
    tuff_inspect(test_graph, NULL);
    run_scene();
    tuff_bytes text = tuff_get_capture(test_graph, TUFF_CAPTURE_AUTO);
    assert_int_equal(text.size, strlen(text.data));
    expect_text(text.data, "\"version\":1", "\"frame\":2,\"timed\":false");
    assert_null(strstr(text.data, "\"gpu\":["));
}

GPU_TEST(a_bad_path_is_reported_and_harms_nothing) {
    tuff_inspect(test_graph, &everything);
    run_scene();
    tuff_save_capture(test_graph, "frame.txt", TUFF_CAPTURE_AUTO);
    expect_error(TUFF_ERROR_ARGUMENT, "frame.txt", ".html");
    tuff_save_capture(test_graph, "no such folder/frame.html", TUFF_CAPTURE_AUTO);
    expect_error(TUFF_ERROR_FILE, "no such folder/frame.html");
    tuff_save_capture(test_graph, NULL, TUFF_CAPTURE_JSON);
    expect_error(TUFF_ERROR_ARGUMENT, "path");
    tuff_get_capture(test_graph, (tuff_capture_format)99);
    expect_error(TUFF_ERROR_ARGUMENT, "99");
    expect_ok(tuff_save_capture(test_graph, "caf\xC3\xA9 frame.HTML", TUFF_CAPTURE_AUTO));
    run_scene();
}

GPU_TEST(a_failed_frame_leaves_the_capture_before_it) {
    tuff_inspect(test_graph, &everything);
    run_scene();
    for (int frame = 0; frame < 6; frame++) {
        scene_record(test_graph, test_scene());
        expect_ok(tuff_submit(test_graph, test_scene()->target.value));
        tuff_fail_graph(test_graph, TUFF_ERROR_CALLBACK, "on purpose");
        expect_run_error(TUFF_ERROR_CALLBACK, "on purpose");
    }
    expect_text(tuff_get_capture(test_graph, TUFF_CAPTURE_JSON).data, "\"frame\":1,", "\"blur y\"");
    assert_int_equal(finished_times(test_graph).frame, 1);
}

/* The graph is warm first, so that the allocations that fail are the inspector's. The harness looks for leaks. */
GPU_TEST(each_allocation_of_the_inspector_may_fail) {
    uint64_t failures = 0;
    for (bool refused = true; refused; failures++) {
        tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = 1});
        scene_record(graph, test_scene());
        expect_ok(tuff_run(graph));
        test_device_heap.fail_at = test_device_heap.allocations + failures + 1;
        tuff_inspect(graph, &everything);
        scene_record(graph, test_scene());
        tuff_result result = tuff_run(graph);
        result = result != TUFF_OK ? result : tuff_get_capture(graph, TUFF_CAPTURE_DOT).result;
        refused = test_device_heap.allocations >= test_device_heap.fail_at;
        test_device_heap.fail_at = 0;
        assert_true(result == TUFF_OK || (refused && result == TUFF_ERROR_HOST_MEMORY));

        tuff_inspect(graph, &everything);
        scene_record(graph, test_scene());
        expect_ok(tuff_run(graph));
        expect_text(tuff_get_capture(graph, TUFF_CAPTURE_JSON).data, "\"frame\":3,", "\"fate\":\"merged\"");
        tuff_destroy_graph(graph);
    }
    assert_true(failures > 10);
}
