/* The times of passes, and what they cost. */
#include "tests.h"

#include "inspect/frame.h"
#include "layer/control.h"
#include "support/gate.h"

static const tuff_inspect_desc timing = {.timing = true};

GPU_TEST(every_pass_has_its_times_in_call_order) {
    static const struct {
        const char *name;
        bool ran;
    } expected[] = {{"simulate", true}, {"clear", false}, {"sky", true},    {"ground", true},
                    {"unused", false},  {"blur x", true}, {"blur y", true}, {HOSTILE_NAME, true}};
    require_features(TUFF_FEATURE_TIMESTAMPS);
    tuff_inspect(test_graph, &timing);
    assert_int_equal(tuff_get_frame_times(test_graph).frame, 0);
    run_scene();
    run_scene();
    tuff_frame_times times = finished_times(test_graph);
    assert_int_equal(times.frame, 2);
    assert_int_equal(times.pass_count, COUNT_OF(expected));
    uint64_t cpu_time = 0;
    for (uint32_t i = 0; i < times.pass_count; i++) {
        assert_string_equal(times.passes[i].name, expected[i].name);
        assert_int_equal(times.passes[i].ran, expected[i].ran);
        assert_int_equal(times.passes[i].has_gpu_time, expected[i].ran);
        assert_int_equal(times.passes[i].cpu_time > 0, expected[i].ran);
        assert_true(times.passes[i].gpu_time <= times.gpu_time);
        cpu_time += times.passes[i].cpu_time;
    }
    assert_int_equal(times.cpu_time, cpu_time);
}

/* However busy the machine, a million dependent steps take over 100 us, and the work lies within the wait for it. */
GPU_TEST(gpu_time_is_in_nanoseconds) {
    require_features(TUFF_FEATURE_TIMESTAMPS);
    tuff_program spin = test_compute_program("layout(binding = 0) buffer Word { uint word; };\n"
                                             "void main() {\n"
                                             "    uint x = word;\n"
                                             "    for (int i = 0; i < 20000; i++) x = x * x + 12345u;\n"
                                             "    word = x;\n"
                                             "}");
    tuff_inspect(test_graph, &timing);
    uint64_t begin = os_nanoseconds();
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, spin);
    tuff_bind_buffer(pass, "Word", tuff_range(test_scene()->counter, 0, 4));
    for (int i = 0; i < 50; i++) {
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
    tuff_frame_times times = finished_times(test_graph);
    assert_int_equal(times.pass_count, 1);
    assert_in_range(times.passes[0].gpu_time, 100000, times.gpu_time);
    assert_true(times.gpu_time <= os_nanoseconds() - begin);
}

GPU_TEST(asking_for_times_does_not_wait_for_the_gpu) {
    tuff_inspect(test_graph, &timing);
    run_scene();
    assert_int_equal(finished_times(test_graph).frame, 1);

    VkSemaphore gate = close_gate();
    tuff_fill_buffer(test_graph, tuff_range(test_scene()->counter, 0, 4), 0);
    expect_ok(tuff_run(test_graph));
    uint64_t while_held = tuff_get_frame_times(test_graph).frame;
    open_gate(gate);
    assert_int_equal(while_held, 1);
    assert_int_equal(finished_times(test_graph).frame, 2);
}

GPU_TEST(a_queue_without_timestamps_gives_cpu_time_alone) {
    require_features(TUFF_FEATURE_TIMESTAMPS);
    tuff_inspect(test_graph, &timing);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_TRANSFER});
    tuff_record_update_buffer(pass, test_scene()->counter, &(uint32_t){0}, 4);
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
    tuff_frame_times times = finished_times(test_graph);
    assert_int_equal(times.pass_count, 1);
    assert_true(times.passes[0].cpu_time > 0);
    assert_int_equal(times.passes[0].has_gpu_time, !test_driver_is("discrete"));
}

GPU_TEST(a_recording_replayed_twice_is_two_passes) {
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    scene_shade(recording, test_scene(), "again", test_scene()->target, 1);
    tuff_inspect(test_graph, &timing);
    tuff_replay(test_graph, recording);
    tuff_replay(test_graph, recording);
    expect_ok(tuff_run(test_graph));
    tuff_destroy_graph(recording);
    tuff_frame_times times = finished_times(test_graph);
    assert_int_equal(times.pass_count, 2);
    assert_string_equal(times.passes[1].name, "again");
    assert_true(times.passes[0].ran && times.passes[1].ran);
}

GPU_TEST(ticks_are_compared_across_a_wrap) {
    const uint64_t top = (1ull << 36) - 1;
    assert_true(ticks_since(4, top, 36) == 5);
    assert_true(ticks_since(top, 4, 36) == -5);
    assert_true(ticks_since(0xF000000000000009, 2, 36) == 7);
    assert_true(ticks_since(1, UINT64_MAX, 64) == 2);
    assert_true(ticks_since(UINT64_MAX, 1, 64) == -2);
}

GPU_TEST(a_steady_inspected_frame_allocates_nothing) {
    tuff_inspect(test_graph, &(tuff_inspect_desc){.timing = true, .capture = true});
    uint64_t allocations = 0, objects = 0;
    for (int frame = 0; frame < 18; frame++) {
        if (frame == 6) {
            allocations = test_device_heap.allocations;
            objects = tuff_get_device_stats(test_device).vulkan_objects_made;
        }
        run_scene();
        // The warm-up sees a GPU that is always done, and the rest whatever comes.
        assert_true((frame < 6 ? finished_times(test_graph) : tuff_get_frame_times(test_graph)).frame >=
                    (uint64_t)frame);
    }
    assert_int_equal(test_device_heap.allocations, allocations);
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, objects);
}

GPU_TEST(switched_off_it_makes_no_query_call) {
    require_features(TUFF_FEATURE_TIMESTAMPS);
    const test_layer *layer = test_layer_get();
    tuff_inspect(test_graph, &timing);
    layer->reset();
    run_scene();
    assert_int_equal(layer->calls("vkCmdWriteTimestamp*"), 2 * 6);
    finished_times(test_graph);
    tuff_inspect(test_graph, NULL);
    layer->reset();
    run_scene();
    assert_int_equal(finished_times(test_graph).frame, 1);
    assert_int_equal(layer->calls("vkCmdWriteTimestamp*") + layer->calls("vkResetQueryPool") +
                         layer->calls("vkGetQueryPoolResults"),
                     0);
}
