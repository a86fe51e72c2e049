/* A thread that waits for the GPU in a transfer holds up no frame. */
#include "suite.h"

static uint32_t bytes[3 * STAGING_BUDGET / 4];

static tuff_result write_all(tuff_value value) {
    return tuff_write_buffer(test_device, (tuff_buffer){value}, bytes, sizeof bytes);
}

static tuff_result read_word(tuff_value value) {
    return tuff_read_buffer(test_device, (tuff_buffer){value}, bytes, 4);
}

/* Blocks another thread in a call by holding a queue, and meanwhile submits a frame that uses a new buffer. */
static void submit_frame_beside(tuff_result (*call)(tuff_value value), tuff_buffer buffer, tuff_queue held) {
    job other;
    tuff_buffer result = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 64});
    hold_queue(held, true);
    start_job(&other, call, buffer.value);
    assert_true(test_layer_get()->await_blocked(1));
    tuff_copy(test_graph, create_filled(64, 5).value, result.value);
    expect_ok(tuff_run(test_graph));
    hold_queue(held, false);
    expect_ok(join_job(&other));
    expect_filled(result, 5);
}

GPU_TEST(frame_does_not_wait_for_another_threads_write) {
    tuff_buffer large = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = sizeof bytes});
    tuff_fill_buffer(test_graph, large, 0);
    expect_ok(tuff_wait(test_graph, large.value, TUFF_FOREVER));
    submit_frame_beside(write_all, large, TUFF_QUEUE_GRAPHICS);
}

GPU_TEST(frame_does_not_wait_for_another_threads_read) {
    submit_frame_beside(read_word, create_filled(4, 3), TUFF_QUEUE_GRAPHICS);
    if (test_checks_values()) {
        assert_int_equal(bytes[0], 3);
    }
}

GPU_TEST(frame_does_not_wait_for_initial_data_that_another_thread_uploads_in_pieces) {
    require_transfer_queue();
    submit_frame_beside(read_word, create_filled(3 * STAGING_BUDGET, 3), TUFF_QUEUE_TRANSFER);
}

static tuff_result submit_on_own_graph(tuff_value value) {
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = TUFF_ALL});
    tuff_result result = tuff_submit(graph, value);
    tuff_destroy_graph(graph);
    return result;
}

GPU_TEST(frame_does_not_inherit_the_spent_staging_budget_of_another_thread) {
    require_transfer_queue();
    job other;
    tuff_buffer large = create_filled(STAGING_BUDGET, 1);
    expect_ok(tuff_wait_idle(test_device));
    hold_queue(TUFF_QUEUE_TRANSFER, true);
    start_job(&other, submit_on_own_graph, large.value);
    expect_ok(join_job(&other));
    finish_small_frame();
    hold_queue(TUFF_QUEUE_TRANSFER, false);
    expect_filled(large, 1);
}

enum {
    RACERS = 4,
    ROUNDS = 25
};

static pthread_barrier_t starting_line;

/* Each reaches the same new texture at the same moment, in its own way. */
static tuff_result race_to_read(tuff_value value) {
    uint32_t texel = 0;
    pthread_barrier_wait(&starting_line);
    tuff_result result = tuff_read_image(test_device, tuff_mip((tuff_image){value}, 4), NULL, &texel, sizeof texel);
    return result == TUFF_OK && texel != 0x80402010 ? TUFF_ERROR_UNWRITTEN : result;
}

static tuff_result race_to_submit(tuff_value value) {
    pthread_barrier_wait(&starting_line);
    return submit_on_own_graph(value);
}

static tuff_result race_to_stream(tuff_value value) {
    pthread_barrier_wait(&starting_line);
    return tuff_wait_upload(test_device, value, TUFF_FOREVER);
}

GPU_TEST(threads_that_reach_one_new_texture_at_once_upload_it_once) {
    require_values();
    tuff_result (*const calls[RACERS])(tuff_value) = {race_to_read, race_to_submit, race_to_stream, race_to_stream};
    pthread_barrier_init(&starting_line, NULL, RACERS);
    test_layer_get()->reset();
    for (uint32_t round = 0; round < ROUNDS; round++) {
        job racers[RACERS];
        tuff_image texture = create_texture(16, 5, 0x80402010);
        for (uint32_t i = 0; i < RACERS; i++) {
            start_job(&racers[i], calls[(round + i) % RACERS], texture.value);
        }
        for (uint32_t i = 0; i < RACERS; i++) {
            expect_ok(join_job(&racers[i]));
        }
        tuff_destroy_image(test_device, texture);
    }
    pthread_barrier_destroy(&starting_line);
    assert_int_equal(test_layer_get()->calls("vkCmdCopyBufferToImage*"), ROUNDS);
    assert_int_equal(test_layer_get()->calls("vkCmdBlitImage*"), 4 * ROUNDS);
}
