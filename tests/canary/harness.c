/* Runs tests that are wrong on purpose, and passes if the harness failed each for the right reason. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/harness.h"

static tuff_buffer sevens(void) {
    tuff_buffer buffer = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 8});
    tuff_fill_buffer(test_graph, buffer, 7);
    return buffer;
}

static void fill_twice(tuff_pass *pass, void *data) {
    tuff_native_buffer native = tuff_get_pass_buffer(pass, *(tuff_buffer *)data);
    vkCmdFillBuffer(tuff_get_command_buffer(pass), native.buffer, native.offset, native.size, 7);
    vkCmdFillBuffer(tuff_get_command_buffer(pass), native.buffer, native.offset, native.size, 7);
}

TEST(right_words_with_a_hazard) {
    tuff_buffer buffer = sevens();
    tuff_add_callback_pass(test_graph, &(tuff_callback_pass_desc){
                                           .uses = &(tuff_use_desc){buffer.value, TUFF_ACCESS_TRANSFER_WRITE},
                                           .use_count = 1,
                                           .record = fill_twice,
                                           .data = &buffer,
                                       });
    expect_words(buffer, 7, 7);
}

TEST(wrong_word) {
    expect_words(sevens(), 7, 8);
}

TEST(too_few_words) {
    expect_words(sevens(), 7);
}

TEST(wrong_fill) {
    expect_filled(sevens(), 9);
}

TEST(wrong_color) {
    tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 2};
    tuff_image image = tuff_declare_image(test_graph, &desc);
    tuff_clear_image(test_graph, image, (VkClearColorValue){{0, 0, 1, 1}});
    expect_color(image, 0, 0, 253, 255, 1);
}

TEST(wrong_message) {
    tuff_report(test_device, TUFF_ERROR_RANGE, "too far");
    expect_error(TUFF_ERROR_RANGE, "too", "near");
}

TEST(error_that_never_came) {
    expect_run_error(TUFF_ERROR_RANGE, "");
}

TEST(wrong_comparison_after_a_read) {
    assert_int_equal(*(const uint32_t *)tuff_get(test_graph, sevens()).data, 8);
}

TEST(wrong_count_before_a_read) {
    assert_int_equal(tuff_get_run_stats(test_graph).submits, 8);
}

TEST(wrong_result_after_a_read) {
    assert_int_equal(tuff_get(test_graph, sevens()).result, TUFF_ERROR_RANGE);
}

TEST(nothing_wrong) {
    expect_words(sevens(), 7, 7);
}

static const char *const expected_output[] = {
    "SYNC-HAZARD-WRITE-AFTER-WRITE",
    "[  ERROR   ] right_words_with_a_hazard",
    "the value has 8 bytes, not 4",
    "\"near\" is missing from: too far",
    "expected TUFF_ERROR_RANGE, but the graph ran",
    "[  FAILED  ] wrong_count_before_a_read",
    "[  FAILED  ] wrong_result_after_a_read",
    NULL,
};

static const char *const expected_with_values[] = {
    "word 1 is 7 (0x7), not 8",
    "word 0 is 7 (0x7), not 9",
    "channel 2 of texel 0 is 255, not 253",
    "[  FAILED  ] wrong_comparison_after_a_read",
    "[  PASSED  ] 1 test(s)",
    NULL,
};

static const char *const expected_without_values[] = {"[  PASSED  ] 5 test(s)", NULL};

static bool has_all(const char *output, const char *const *lines) {
    bool found = true;
    for (; *lines; lines++) {
        if (!strstr(output, *lines)) {
            fprintf(stderr, "harness.log lacks: %s\n", *lines);
            found = false;
        }
    }
    return found;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(right_words_with_a_hazard),
        gpu_test(wrong_word),
        gpu_test(too_few_words),
        gpu_test(wrong_fill),
        gpu_test(wrong_color),
        gpu_test(wrong_message),
        gpu_test(error_that_never_came),
        gpu_test(wrong_comparison_after_a_read),
        gpu_test(wrong_count_before_a_read),
        gpu_test(wrong_result_after_a_read),
        gpu_test(nothing_wrong),
    };
    // CTest would take the failures for ours, so they go to a file.
    FILE *log = fopen("harness.log", "w+");
    if (!log) {
        return 1;
    }
    int terminal = dup(STDERR_FILENO);
    dup2(fileno(log), STDOUT_FILENO);
    dup2(fileno(log), STDERR_FILENO);
    int exit_code = run_gpu_tests(tests, NULL);
    fflush(stdout);
    dup2(terminal, STDERR_FILENO);

    static char output[65536];
    rewind(log);
    output[fread(output, 1, sizeof output - 1, log)] = 0;
    fclose(log);
    bool passed = has_all(output, expected_output) &&
                  has_all(output, test_checks_values() ? expected_with_values : expected_without_values);
    return passed && exit_code == 1 ? 0 : 1;
}
