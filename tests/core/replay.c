/* Recordings: passes recorded once and added to many graphs. */
#include <pthread.h>

#include "kit.h"

static tuff_graph *recording_of_digit(tuff_buffer digits, uint32_t digit) {
    tuff_graph *recording = tuff_create_recording(test_device, "recorded");
    append_digit(recording, TUFF_QUEUE_ANY, digits, digit);
    return recording;
}

GPU_TEST(recording_takes_effect_wherever_it_is_replayed) {
    tuff_buffer digits = create_words("digits", 0);
    tuff_graph *recording = recording_of_digit(digits, 7);
    expect_words(digits, 0);
    for (uint32_t frame = 1; frame <= 2; frame++) {
        tuff_replay(test_graph, recording);
        append_digit(test_graph, TUFF_QUEUE_ANY, digits, frame);
        tuff_replay(test_graph, recording);
        expect_ok(tuff_run(test_graph));
    }
    expect_words(digits, 717727);
    tuff_destroy_graph(recording);
}

GPU_TEST(replay_brings_bound_bytes_pushes_and_updates_along) {
    tuff_buffer words = create_buffer(.size = 8), sums = create_buffer(.size = 8);
    tuff_image image = create_image(.format = R32, .width = 2), result = create_image(.similar_to = image);
    tuff_graph *recording = tuff_create_recording(test_device, NULL);

    tuff_pass *pass = tuff_begin_pass(recording, NULL);
    tuff_bind_program(pass, cached_program(add_glsl));
    tuff_bind_bytes(pass, "Src", WORDS(1, 2));
    tuff_bind_buffer(pass, "Dst", words);
    tuff_push(pass, WORDS(8));
    dispatch_and_end(pass);
    add_into(recording, TUFF_QUEUE_COMPUTE, words, sums, 100);
    tuff_update_image(recording, image, NULL, WORDS(5, 6));
    add_to_image(recording, TUFF_QUEUE_ANY, image, result, 10);
    for (uint32_t frame = 0; frame < 4; frame++) {
        tuff_fill_buffer(test_graph, sums, 0);
        clear_to(result, 0);

        tuff_replay(test_graph, recording);
        expect_words(sums, 109, 110);
        expect_texels(result, 15, 16);
        expect_ok(tuff_run(test_graph));
    }
    tuff_destroy_graph(recording);
}

GPU_TEST(recording_keeps_what_it_uses_alive_and_may_go_before_its_replay_runs) {
    tuff_buffer src = create_words("src", 4), dst = create_buffer(.size = 4);
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    add_into(recording, TUFF_QUEUE_ANY, src, dst, 1);
    tuff_destroy_buffer(test_device, src);
    expect_ok(tuff_wait_idle(test_device));
    tuff_replay(test_graph, recording);
    tuff_destroy_graph(recording);
    expect_words(dst, 5);
}

GPU_TEST(recording_that_is_filled_again_does_not_change_a_pending_replay) {
    tuff_buffer digits = create_words("digits", 0);
    tuff_graph *recording = recording_of_digit(digits, 1);
    tuff_replay(test_graph, recording);
    tuff_reset_graph(recording);
    append_digit(recording, TUFF_QUEUE_ANY, digits, 2);
    tuff_replay(test_graph, recording);
    expect_words(digits, 12);
    tuff_destroy_graph(recording);
}

GPU_TEST(recording_replays_another) {
    tuff_buffer digits = create_words("digits", 0);
    tuff_graph *inner = recording_of_digit(digits, 1), *outer = recording_of_digit(digits, 2);
    tuff_replay(outer, inner);
    tuff_destroy_graph(inner);
    tuff_replay(test_graph, outer);
    tuff_replay(test_graph, outer);
    expect_words(digits, 2121);
    tuff_destroy_graph(outer);
}

static void *replay_in_own_graph(void *recording) {
    tuff_graph *graph = tuff_create_graph(test_device, NULL);
    for (uint32_t frame = 0; frame < 3; frame++) {
        tuff_replay(graph, recording);
        tuff_run(graph);
    }
    tuff_destroy_graph(graph);
    return NULL;
}

GPU_TEST(threads_replay_one_recording) {
    tuff_buffer digits = create_words("digits", 0);
    tuff_graph *recording = recording_of_digit(digits, 1);
    pthread_t threads[3];
    for (uint32_t i = 0; i < COUNT(threads); i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, replay_in_own_graph, recording), 0);
    }
    for (uint32_t i = 0; i < COUNT(threads); i++) {
        pthread_join(threads[i], NULL);
    }
    expect_words(digits, 111111111);
    tuff_destroy_graph(recording);
}

GPU_TEST(error_of_a_recording_becomes_the_graphs) {
    tuff_graph *recording = recording_of_digit((tuff_buffer){0}, 1);
    tuff_get_last_error(test_device, NULL);
    tuff_replay(test_graph, recording);
    expect_run_error(TUFF_ERROR_HANDLE, "\"append\"", "null");
    tuff_destroy_graph(recording);
}

GPU_TEST(recording_declares_nothing_never_runs_and_closes_at_its_first_replay) {
    tuff_buffer digits = create_words("digits", 0);
    tuff_graph *recording = tuff_create_recording(test_device, "recorded");
    tuff_declare_buffer(recording, &(tuff_buffer_desc){.size = 4});
    expect_error(TUFF_ERROR_STATE, "recording");
    tuff_reset_graph(recording);
    assert_int_equal(tuff_submit(recording, digits.value), TUFF_ERROR_STATE);
    tuff_reset_graph(recording);
    assert_int_equal(tuff_run(recording), TUFF_ERROR_STATE);
    tuff_reset_graph(recording);

    append_digit(recording, TUFF_QUEUE_ANY, digits, 1);
    tuff_replay(test_graph, recording);
    tuff_fill_buffer(recording, digits, 9);
    expect_error(TUFF_ERROR_STATE, "tuff_reset_graph");
    expect_words(digits, 1);
    tuff_destroy_graph(recording);
}
