/* Work that could run side by side is not made to wait. */
#include "suite.h"

#include <pthread.h>

enum {
    FRAMES = 4,
    WORDS = 1 << 16
};

static tuff_program next_program(void) {
    static tuff_program program;
    if (!program.id) {
        program = test_compute_program("layout(binding = 0) readonly buffer From { uint from; };\n"
                                       "layout(binding = 1) writeonly buffer To { uint to; };\n"
                                       "void main() { to = from + 1; }");
    }
    return program;
}

static void add_next(tuff_graph *graph, tuff_program program, tuff_buffer from, tuff_buffer to, tuff_queue queue) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = queue});
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "From", from);
    tuff_bind_buffer(pass, "To", to);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

static tuff_buffer create_word(uint32_t word) {
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = sizeof word});
    expect_ok(tuff_write_buffer(test_device, buffer, &word, sizeof word));
    return buffer;
}

/* Adds 4 to a word, through three declared buffers. */
static void add_chain(tuff_buffer word, tuff_queue queue) {
    tuff_buffer last = word;
    for (int i = 0; i < 3; i++) {
        tuff_buffer next = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = WORDS});
        add_next(test_graph, next_program(), last, next, queue);
        last = next;
    }
    add_next(test_graph, next_program(), last, word, queue);
}

GPU_TEST(independent_chains_on_two_queues_never_wait) {
    if (!test_has_own_family(TUFF_QUEUE_COMPUTE)) {
        skip();
    }
    tuff_buffer first = create_word(0), second = create_word(100);
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        add_chain(first, TUFF_QUEUE_GRAPHICS);
        add_chain(second, TUFF_QUEUE_COMPUTE);
        tuff_run_stats stats = run_frame();
        assert_int_equal(stats.queues_used, 2);
        assert_int_equal(stats.submits, 2);
        // The first frame waits for the writes that made the words.
        assert_true(frame == 0 || stats.queue_waits == 0);
    }
    expect_words(first, 4 * FRAMES);
    expect_words(second, 100 + 4 * FRAMES);
}

GPU_TEST(a_large_upload_in_each_frame_stays_on_the_frames_queue) {
    static uint32_t words[(2 << 20) / sizeof(uint32_t)];
    tuff_buffer result = create_word(0);
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        words[0] = frame;
        tuff_buffer uploaded = tuff_upload_buffer(test_graph, "words", words, sizeof words);
        add_next(test_graph, next_program(), uploaded, result, TUFF_QUEUE_ANY);
        tuff_run_stats stats = run_frame();
        assert_int_equal(stats.submits, 1);
        assert_true(frame == 0 || stats.queue_waits == 0);
    }
    expect_words(result, FRAMES);
}

GPU_TEST(a_hundred_bottom_levels_are_built_by_one_call) {
    require_features(TUFF_FEATURE_ACCELERATION_STRUCTURES);
    static const float corners[] = {0, 0, 1, 1, 0, 1, 0, 1, 1};
    const tuff_accel_geometry triangle = {.vertices =
                                              tuff_upload_buffer(test_graph, "corners", corners, sizeof corners)};
    for (int i = 0; i < 100; i++) {
        tuff_build_accel(test_graph, &(tuff_accel_desc){.geometries = &triangle, .geometry_count = 1});
    }
    assert_in_range(run_frame().barrier_calls, 1, 2);
    assert_int_equal(calls("vkCmdBuildAccelerationStructuresKHR"), 1);
}

static void *run_graph(void *graph) {
    return tuff_run(graph) == TUFF_OK ? graph : NULL;
}

GPU_TEST(a_compile_holds_up_no_other_graph) {
    const test_layer *layer = test_layer_get();
    tuff_buffer from = create_word(1), compiled = create_word(0), beside = create_word(0);
    add_next(test_graph, next_program(), from, beside, TUFF_QUEUE_ANY);
    run_frame();

    tuff_graph *compiling = tuff_create_graph(test_device, NULL);
    add_next(compiling,
             test_compute_program("layout(binding = 0) readonly buffer From { uint from; };\n"
                                  "layout(binding = 1) writeonly buffer To { uint to; };\n"
                                  "void main() { to = from + 7; }"),
             from, compiled, TUFF_QUEUE_ANY);
    assert_true(layer->hold_calls("vkCreateComputePipelines", 1));
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, run_graph, compiling), 0);
    assert_true(layer->await_blocked(1));

    // This run comes first, so the one that was compiling must see its write.
    add_next(test_graph, next_program(), beside, from, TUFF_QUEUE_ANY);
    expect_ok(tuff_run(test_graph));

    layer->release_calls();
    void *succeeded;
    assert_int_equal(pthread_join(thread, &succeeded), 0);
    assert_non_null(succeeded);
    tuff_destroy_graph(compiling);
    expect_words(compiled, 3 + 7);
}
