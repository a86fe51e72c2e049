#include "suite.h"

void require_transfer_queue(void) {
    if (!test_has_own_family(TUFF_QUEUE_TRANSFER)) {
        skip();
    }
}

void hold_queue(tuff_queue role, bool held) {
    test_layer_get()->hold_queue(tuff_get_native_queue(test_device, role).queue, held);
}

static uint32_t *repeat_word(size_t size, uint32_t word) {
    uint32_t *words = malloc(size);
    assert_non_null(words);
    for (size_t i = 0; i < size / 4; i++) {
        words[i] = word;
    }
    return words;
}

tuff_buffer create_filled(size_t size, uint32_t word) {
    uint32_t *words = repeat_word(size, word);
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = words, .data_size = size});
    free(words);
    return buffer;
}

tuff_image create_texture(uint32_t side, uint32_t mips, uint32_t word) {
    const size_t size = (size_t)side * side * 4;
    uint32_t *words = repeat_word(size, word);
    tuff_image image = tuff_create_image(test_device, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM,
                                                                         .width = side,
                                                                         .height = side,
                                                                         .mips = mips,
                                                                         .data = words,
                                                                         .data_size = size});
    free(words);
    return image;
}

void finish_small_frame(void) {
    tuff_buffer small = create_filled(64, 9);
    expect_filled(small, 9);
    expect_ok(tuff_run(test_graph));
    tuff_destroy_buffer(test_device, small);
}

static void *run_job(void *argument) {
    job *job = argument;
    job->result = job->call(job->value);
    return NULL;
}

void start_job(job *job, tuff_result (*call)(tuff_value value), tuff_value value) {
    *job = (struct job){.call = call, .value = value};
    assert_int_equal(pthread_create(&job->thread, NULL, run_job, job), 0);
}

tuff_result join_job(job *job) {
    assert_int_equal(pthread_join(job->thread, NULL), 0);
    return job->result;
}

int main(void) {
    return run_gpu_suite(&(tuff_device_desc){.staging_budget = STAGING_BUDGET});
}
