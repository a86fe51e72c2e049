/* Every call of the lists with each bad argument in turn, and passes that are misused. */
#include <stdio.h>

#include "robust.h"

/* Returns whether the call gave what the headers promise. */
static bool try_call(const call *chosen, uint32_t argument, uint32_t variant) {
    spoiling = (spoiler){.argument = argument, .variant = variant};
    make_call(chosen);
    tuff_error error = {0};
    tuff_result result = end_frame(&error);
    bool tried = spoiling.how || argument == UINT32_MAX;
    if (tried && spoiling.expected != HARMLESS && (result != spoiling.expected || (result && !error.message[0]))) {
        print_error("WRONG: %.60s\n    with %s (%u): %s, not %s: %.200s\n", chosen->text,
                    spoiling.how ? spoiling.how : "good arguments", variant, tuff_get_result_name(result),
                    tuff_get_result_name(spoiling.expected), error.message);
        return false;
    }
    return true;
}

GPU_TEST(each_bad_argument_of_each_call_gives_its_error) {
    open_world();
    uint32_t wrong = 0, tried = 0;
    for (const call *chosen = calls; chosen < calls + call_count; chosen++) {
        if (!tuff_has_features(test_device, chosen->needs)) {
            continue;
        }
        wrong += !try_call(chosen, UINT32_MAX, 0);
        for (uint32_t argument = 0, count = spoiling.seen; argument < count; argument++) {
            for (uint32_t variant = 0; variant == 0 || spoiling.how; variant++) {
                wrong += !try_call(chosen, argument, variant);
                tried += spoiling.how != NULL;
            }
        }
    }
    close_world();
    print_message("%u bad arguments were tried\n", tried);
    assert_true(tried > 1000);
    assert_int_equal(wrong, 0);
}

GPU_TEST(bad_arguments_for_a_new_device_are_refused) {
    const tuff_device_desc descs[] = {
        {.layer_count = 1},
        {.instance_extension_count = 1},
        {.device_extension_count = 1},
        {.allocator = {.allocate = test_counting_allocator(&test_device_heap).allocate}},
        {.adopt = {.device = tuff_get_native_device(test_device).device}},
    };
    for (uint32_t i = 0; i < COUNT(descs); i++) {
        tuff_error error;
        assert_null(tuff_create_device(&descs[i], &error));
        assert_int_equal(error.code, TUFF_ERROR_ARGUMENT);
    }
    assert_true(tuff_list_adapters(NULL, NULL, 4, NULL) > 0);
}

GPU_TEST(observing_a_graph_with_an_open_pass_is_an_error_that_ends_the_pass) {
    tuff_buffer buffer =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4, .memory = TUFF_MEMORY_READBACK});
    for (uint32_t way = 0; way < 5; way++) {
        tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "left open"});
        tuff_record_fill_buffer(pass, buffer, 1);
        tuff_result result = way == 0   ? tuff_submit(test_graph, buffer.value)
                             : way == 1 ? tuff_poll(test_graph, buffer.value)
                             : way == 2 ? tuff_get(test_graph, buffer).result
                             : way == 3 ? tuff_map(test_graph, buffer, TUFF_ACCESS_HOST_READ).result
                                        : TUFF_ERROR_STATE;
        assert_int_equal(result, TUFF_ERROR_STATE);
        expect_run_error(TUFF_ERROR_STATE, "\"left open\"", "tuff_end_pass");
        tuff_record_fill_buffer(pass, buffer, 2);
        expect_run_error(TUFF_ERROR_STATE, "after its end");
    }
    tuff_fill_buffer(test_graph, buffer, 3);
    expect_words(buffer, 3);
}

GPU_TEST(graph_and_recording_may_be_reset_or_destroyed_with_an_open_pass) {
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    tuff_graph *open = tuff_create_recording(test_device, NULL);
    tuff_record_fill_buffer(tuff_begin_pass(open, &(tuff_pass_desc){.name = "left open"}), buffer, 1);
    tuff_replay(test_graph, open);
    expect_run_error(TUFF_ERROR_STATE, "\"left open\"");
    tuff_destroy_graph(open);
    tuff_record_fill_buffer(tuff_begin_pass(test_graph, NULL), buffer, 1);
    tuff_reset_graph(test_graph);
    expect_ok(tuff_run(test_graph));
    tuff_record_fill_buffer(tuff_begin_pass(test_graph, NULL), buffer, 1);
}

GPU_TEST(device_is_destroyed_with_pending_work_open_passes_and_recordings) {
    test_heap heap = {0};
    tuff_device *device = test_create_device(&(tuff_device_desc){.allocator = test_counting_allocator(&heap)});
    tuff_graph *graph = tuff_create_graph(device, NULL), *recorded = tuff_create_recording(device, NULL);
    tuff_buffer buffer = tuff_create_buffer(device, &(tuff_buffer_desc){.data = "abcd", .data_size = 4});
    tuff_fill_buffer(recorded, buffer, 1);
    tuff_replay(graph, recorded);
    assert_int_equal(tuff_submit(graph, tuff_download_buffer(graph, buffer).value), TUFF_OK);
    tuff_replay(graph, recorded);
    tuff_record_update_buffer(tuff_begin_pass(graph, NULL), buffer, "efgh", 4);
    tuff_destroy_device(device);
    assert_int_equal(heap.live_blocks, 0);
}
