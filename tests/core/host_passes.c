/* Host passes and side effects. */
#include "job.h"

static tuff_result note_host_call(const tuff_bytes *buffers, void *data) {
    (void)buffers;
    note_call(NULL, data);
    return TUFF_OK;
}

GPU_TEST(side_effects_wait_for_the_run_and_keep_their_order) {
    called = 0;
    tuff_buffer slow = add(add(upload_words("start", 1), 1), 1);
    job jobs[] = {{.word = 1}, {.word = 2}, {.word = 3}, {.word = 4}};
    add_host(note_host_call, jobs[0], .side_effects = true, USES({slow.value, TUFF_ACCESS_HOST_READ}));
    add_host(note_host_call, jobs[1], .side_effects = true);
    add_host(note_host_call, jobs[2], .side_effects = false);
    add_host(note_host_call, jobs[3], .side_effects = true);
    expect_words(upload_words("unrelated", 1), 1);
    assert_int_equal(called, 0);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(called, 124);

    called = 0;
    add_callback(note_call, jobs[0], .side_effects = true, .queue = TUFF_QUEUE_COMPUTE);
    add_callback(note_call, jobs[1], .side_effects = true);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(called, 12);
}

static tuff_result reverse(const tuff_bytes *buffers, void *data) {
    const uint32_t *src = buffers[0].data;
    uint32_t *dst = buffers[1].data;
    size_t count = buffers[0].size / 4;
    for (size_t i = 0; i < count; i++) {
        dst[i] = src[count - 1 - i];
    }
    note_call(NULL, data);
    return TUFF_OK;
}

GPU_TEST(host_pass_runs_between_gpu_passes_on_any_memory) {
    for (uint32_t i = 0; i < 6; i++) {
        tuff_buffer_desc desc = {.size = 12, .memory = (tuff_memory)(i % 3)};
        tuff_buffer src = i < 3 ? tuff_declare_buffer(test_graph, &desc) : tuff_create_buffer(test_device, &desc);
        tuff_buffer dst = i < 3 ? tuff_declare_buffer(test_graph, &desc) : tuff_create_buffer(test_device, &desc);
        job task = {.word = 1};
        called = 0;
        add_into(test_graph, TUFF_QUEUE_COMPUTE, upload_words("start", 1, 2, 3), src, 10);
        add_host(reverse, task, USES({src.value, TUFF_ACCESS_HOST_READ}, {dst.value, TUFF_ACCESS_HOST_WRITE}));
        tuff_buffer result = add(dst, 100);
        assert_int_equal(called, 0);
        expect_words(result, 113, 112, 111);
        expect_ok(tuff_run(test_graph));
        assert_int_equal(called, 1);
    }
}

static tuff_result append_on_host(const tuff_bytes *buffers, void *data) {
    uint32_t *word = buffers[0].data;
    *word = *word * 10 + ((job *)data)->word;
    return TUFF_OK;
}

GPU_TEST(host_and_gpu_passes_take_turns_on_one_buffer_in_a_run) {
    for (tuff_memory memory = TUFF_MEMORY_GPU; memory <= TUFF_MEMORY_READBACK; memory++) {
        tuff_buffer digits = declare_buffer(.size = 8, .memory = memory), result = create_buffer(.size = 8);
        tuff_fill_buffer(test_graph, digits, 0);
        for (job task = {.word = 1}; task.word < 6; task.word += 2) {
            append_digit(test_graph, TUFF_QUEUE_ANY, digits, task.word);
            add_host(append_on_host, task, USES({tuff_range(digits, 4, 4).value, TUFF_ACCESS_HOST_RW}));
        }
        tuff_copy(test_graph, digits.value, result.value);
        expect_ok(tuff_run(test_graph));
        expect_words(result, 135, 113355);
    }
}

static tuff_result write_first_word(const tuff_bytes *buffers, void *data) {
    *(uint32_t *)buffers[0].data = ((job *)data)->word;
    return TUFF_OK;
}

GPU_TEST(host_write_keeps_the_bytes_that_it_skips_and_waits_for_earlier_readers) {
    for (tuff_memory memory = TUFF_MEMORY_GPU; memory <= TUFF_MEMORY_READBACK; memory++) {
        tuff_buffer words = create_buffer(.size = 8, .memory = memory);
        tuff_fill_buffer(test_graph, words, 3);
        tuff_buffer before = add(words, 0);
        job task = {.word = 8};
        add_host(write_first_word, task, USES({words.value, TUFF_ACCESS_HOST_WRITE}));
        expect_words(add(words, 0), 8, 3);
        expect_words(before, 3, 3);
    }
}

static tuff_result refuse(const tuff_bytes *buffers, void *data) {
    (void)buffers, (void)data;
    return TUFF_ERROR_CALLBACK;
}

GPU_TEST(host_pass_that_fails_stops_the_work_that_needs_it) {
    job task = {create_words("words", 1)};
    add_host(refuse, task, USES({task.buffer.value, TUFF_ACCESS_HOST_RW}));
    append_digit(test_graph, TUFF_QUEUE_ANY, task.buffer, 2);
    expect_run_error(TUFF_ERROR_CALLBACK, "\"refuse\"");
    expect_words(task.buffer, 1);
}

GPU_TEST(host_pass_takes_only_buffers_with_host_access) {
    job task = {create_words("words", 1), .image = counting_image("image", 1, 1)};
    add_host(refuse, task, .side_effects = true, USES({task.image.value, TUFF_ACCESS_HOST_READ}));
    expect_run_error(TUFF_ERROR_HANDLE, "\"refuse\"", "buffer");
    add_host(refuse, task, .side_effects = true, USES({task.buffer.value, TUFF_ACCESS_COMPUTE_READ}));
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"refuse\"", "TUFF_ACCESS_HOST_");
}

static tuff_result read_another_buffer(const tuff_bytes *buffers, void *data) {
    return tuff_read_buffer(test_device, ((job *)data)->other, buffers[0].data, 4);
}

GPU_TEST(host_pass_may_submit_other_work) {
    job task = {declare_buffer(.size = 4), create_words("other", 6)};
    add_host(read_another_buffer, task, USES({task.buffer.value, TUFF_ACCESS_HOST_WRITE, true}));
    expect_words(add(task.buffer, 1), 7);
}

GPU_TEST(host_pass_sees_initial_data_and_a_size_that_was_given_later) {
    job task = {declare_buffer(0), create_words("other", 1, 2, 3)};
    add_host(reverse, task,
             USES({task.other.value, TUFF_ACCESS_HOST_READ}, {task.buffer.value, TUFF_ACCESS_HOST_WRITE}));
    tuff_match_buffers(test_graph, task.buffer, task.other);
    expect_words(task.buffer, 3, 2, 1);
}

GPU_TEST(mistake_after_a_host_pass_is_found_before_anything_runs) {
    job task = {create_words("digits", 1), .word = 2};
    append_digit(test_graph, TUFF_QUEUE_ANY, task.buffer, 3);
    add_host(append_on_host, task, USES({task.buffer.value, TUFF_ACCESS_HOST_RW}));
    add_into(test_graph, TUFF_QUEUE_ANY, declare_buffer(.name = "empty", .size = 4), task.buffer, 0);
    expect_run_error(TUFF_ERROR_UNWRITTEN, "\"empty\"");
    expect_words(task.buffer, 1);
}

GPU_TEST(recording_takes_host_passes_on_any_memory) {
    for (tuff_memory memory = TUFF_MEMORY_GPU; memory <= TUFF_MEMORY_READBACK; memory++) {
        job task = {create_buffer(.memory = memory, .data = counting(), .data_size = 4), .word = 2};
        tuff_graph *recording = tuff_create_recording(test_device, NULL);
        append_digit(recording, TUFF_QUEUE_ANY, task.buffer, 1);
        tuff_add_host_pass(recording, &(tuff_host_pass_desc){USES({task.buffer.value, TUFF_ACCESS_HOST_RW}),
                                                             .run = append_on_host, .data = &task});
        tuff_replay(test_graph, recording);
        tuff_replay(test_graph, recording);
        expect_words(task.buffer, 1212);
        tuff_destroy_graph(recording);
    }
}
