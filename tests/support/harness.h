/* The harness of the GPU tests: one validated device for the program, and a fresh graph for each test.
 *
 *     TEST(fill_sets_every_word) {
 *         tuff_buffer buffer = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 8});
 *         tuff_fill_buffer(test_graph, buffer, 7);
 *         expect_words(buffer, 7, 7);
 *     }
 *
 *     int main(void) {
 *         const struct CMUnitTest tests[] = {gpu_test(fill_sets_every_word)};
 *         return run_gpu_tests(tests, NULL);
 *     }
 *
 * A validation message fails the test in which it comes. TUFF_TEST_FILTER='fill_*' runs some tests alone.
 * What a test makes on test_device may be left for the device to destroy.
 */
#ifndef TUFF_TESTS_SUPPORT_HARNESS_H
#define TUFF_TESTS_SUPPORT_HARNESS_H

#include <stdatomic.h>
#include <tuff/tuff.h>

#include "unit.h"
#include "values.h"

/* Running tests */

extern tuff_device *test_device;
extern tuff_graph *test_graph;

#define gpu_test(function) cmocka_unit_test_setup_teardown(function, test_set_up, test_tear_down)

/* Makes test_device from a tuff_device_desc pointer, which may be null, runs the tests and returns the exit code.
 * The program is skipped if no adapter has the required features, and fails if host memory outlives the device. */
#define run_gpu_tests(tests, ...) test_run_all(tests, sizeof(tests) / sizeof *(tests), __VA_ARGS__)

int test_set_up(void **state);
int test_tear_down(void **state);
int test_run_all(const struct CMUnitTest *tests, size_t count, const tuff_device_desc *desc);

/* Makes one more device that the harness watches, or fails the test. The test destroys it. `desc` may be null. */
tuff_device *test_create_device(const tuff_device_desc *desc);

/* The harness's log hook, for a test that calls tuff_create_device() itself. */
tuff_log_hook test_log_hook(void);

/* Fails the test now, and not at its end, if a validation message has come. */
void test_expect_no_validation(void);

/* Skips the test unless test_device has these features. */
void require_features(tuff_features features);

/* Returns whether a role, such as TUFF_QUEUE_COMPUTE, has a queue family of its own on test_device. */
bool test_has_own_family(tuff_queue role);

/* Returns whether the tests are running on the driver of this name, such as "modern" or "radeon". */
bool test_driver_is(const char *name);

/* Returns how many warnings of Tuff's own came in this test, or how many of them had `text` if it is not null. */
unsigned test_count_warnings(const char *text);

/* Programs. Each is made on test_device, or fails the test. "#version 460" is put before text that has no version. */

tuff_program test_compute_program(const char *glsl);

/* With a null vertex shader, the fragment shader covers the viewport. */
tuff_program test_graphics_program(const char *vertex_glsl, const char *fragment_glsl);

/* Checks. Each reports the line of its caller. */

typedef struct test_place {
    const char *file;
    int line;
} test_place;

#define TEST_HERE ((test_place){__FILE__, __LINE__})

/* The result is TUFF_OK. If not, the message of test_device's last error is shown. */
#define expect_ok(result) test_expect_ok(TEST_HERE, result)

/* This thread's last error on the device has this code, and a message with each of the strings that follow. */
#define expect_error(...) expect_device_error(test_device, __VA_ARGS__)
#define expect_device_error(device, code, ...) \
    test_expect_error(TEST_HERE, device, code, (const char *const[]){__VA_ARGS__, NULL})

/* tuff_run(test_graph) fails with such an error, and so leaves the graph ready for more. */
#define expect_run_error(code, ...) test_expect_run_error(TEST_HERE, code, (const char *const[]){__VA_ARGS__, NULL})

/* The text has each of the strings that follow. */
#define expect_text(text, ...) test_expect_text(TEST_HERE, text, (const char *const[]){__VA_ARGS__, NULL})

/* Each returns the contents of a value through test_graph, which last until the graph ends. They are `size` bytes. */
#define read_buffer_bytes(buffer, size) test_read_buffer(TEST_HERE, buffer, size)
#define read_image_bytes(image, size) test_read_buffer(TEST_HERE, tuff_download_image(test_graph, image), size)

/* The buffer holds exactly these 32-bit words. */
#define expect_words(buffer, ...) \
    test_expect_words(TEST_HERE, buffer, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / 4)

/* Every 32-bit word of the buffer is `word`. */
#define expect_filled(buffer, word) test_expect_filled(TEST_HERE, buffer, word)

/* Every texel of an image of four 8-bit channels is within `tolerance` of this one. */
#define expect_color(image, r, g, b, a, tolerance) \
    test_expect_color(TEST_HERE, image, (const uint8_t[]){r, g, b, a}, tolerance)

/* Each of `size` bytes is within `tolerance` of the expected one. */
#define expect_near_bytes(actual, expected, size, tolerance) \
    test_expect_near_bytes(TEST_HERE, actual, expected, size, tolerance)

void test_expect_ok(test_place place, tuff_result result);
void test_expect_error(test_place place, tuff_device *device, tuff_result code, const char *const *parts);
void test_expect_run_error(test_place place, tuff_result code, const char *const *parts);
void test_expect_text(test_place place, const char *text, const char *const *parts);
const void *test_read_buffer(test_place place, tuff_buffer buffer, size_t size);
void test_expect_words(test_place place, tuff_buffer buffer, const uint32_t *words, size_t count);
void test_expect_filled(test_place place, tuff_buffer buffer, uint32_t word);
void test_expect_color(test_place place, tuff_image image, const uint8_t color[4], int tolerance);
void test_expect_near_bytes(test_place place, const void *actual, const void *expected, size_t size, int tolerance);

/* Host memory */

typedef struct test_heap {
    _Atomic uint64_t allocations; /* asked for, the refused one too */
    _Atomic uint64_t releases;
    _Atomic int64_t live_blocks;
    _Atomic int64_t live_bytes;
    _Atomic uint64_t fail_at; /* the request that brings `allocations` to this is refused */
} test_heap;

/* Serves test_device, unless run_gpu_tests() was given an allocator. */
extern test_heap test_device_heap;

/* Returns a hook that counts in `heap`, which starts as zeros. New blocks are filled with a pattern. */
tuff_allocator test_counting_allocator(test_heap *heap);

#endif
