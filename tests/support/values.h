/* Running a test on a driver that executes nothing, where whatever the GPU would have written is garbage.
 *
 * There, every assertion holds until the test first reads something that the GPU writes. From then on, cmocka's
 * comparisons pass whatever they are given, and fail_msg() ends the test as skipped. What still fails it is a crash, a
 * validation message, expect_ok() and expect_error(), a comparison with a result code, and a null pointer.
 * On any other driver this header changes nothing. */
#ifndef TUFF_TESTS_SUPPORT_VALUES_H
#define TUFF_TESTS_SUPPORT_VALUES_H

#include <tuff/tuff.h>

#include "unit.h"

/* Returns whether the driver executes its work. */
bool test_checks_values(void);

/* Skips the test on a driver that does not, for a test whose very course depends on a value. */
void require_values(void);

/* Notes that the test reads what the GPU writes. Tuff's own functions for that do it below. */
void test_note_gpu_read(void);
void test_forget_gpu_reads(void);

#define tuff_get(...) (test_note_gpu_read(), tuff_get(__VA_ARGS__))
#define tuff_map(...) (test_note_gpu_read(), tuff_map(__VA_ARGS__))
#define tuff_map_unsynchronized(...) (test_note_gpu_read(), tuff_map_unsynchronized(__VA_ARGS__))
#define tuff_read_buffer(...) (test_note_gpu_read(), tuff_read_buffer(__VA_ARGS__))
#define tuff_read_image(...) (test_note_gpu_read(), tuff_read_image(__VA_ARGS__))
#define tuff_get_query(...) (test_note_gpu_read(), tuff_get_query(__VA_ARGS__))
#define tuff_get_frame_times(...) (test_note_gpu_read(), tuff_get_frame_times(__VA_ARGS__))
#define tuff_add_host_pass(...) (test_note_gpu_read(), tuff_add_host_pass(__VA_ARGS__))

/* These are functions, so that an argument which reads from the GPU is evaluated before they decide. */
void test_assert_true(bool holds, const char *text, const char *file, int line);
void test_assert_int(uint64_t a, uint64_t b, bool equal, const char *text, const char *file, int line);
void test_assert_range(uint64_t value, uint64_t least, uint64_t most, const char *file, int line);
void test_assert_float(float a, float b, float epsilon, const char *file, int line);
void test_assert_memory(const void *a, const void *b, size_t size, bool equal, const char *file, int line);
void test_fail_or_skip(const char *file, int line);

#ifndef __clang_analyzer__
#undef assert_true
#undef assert_false
#undef assert_int_equal
#undef assert_int_not_equal
#undef assert_in_range
#undef assert_float_equal
#undef assert_memory_equal
#undef assert_memory_not_equal
#undef fail
#define assert_true(condition) test_assert_true(condition, #condition, __FILE__, __LINE__)
#define assert_false(condition) test_assert_true(!(condition), "!(" #condition ")", __FILE__, __LINE__)
#define assert_int_equal(a, b) test_assert_int((uint64_t)(a), (uint64_t)(b), true, #b, __FILE__, __LINE__)
#define assert_int_not_equal(a, b) test_assert_int((uint64_t)(a), (uint64_t)(b), false, #b, __FILE__, __LINE__)
#define assert_in_range(value, least, most) \
    test_assert_range((uint64_t)(value), (uint64_t)(least), (uint64_t)(most), __FILE__, __LINE__)
#define assert_float_equal(a, b, epsilon) \
    test_assert_float((float)(a), (float)(b), (float)(epsilon), __FILE__, __LINE__)
#define assert_memory_equal(a, b, size) test_assert_memory(a, b, size, true, __FILE__, __LINE__)
#define assert_memory_not_equal(a, b, size) test_assert_memory(a, b, size, false, __FILE__, __LINE__)
#define fail() test_fail_or_skip(__FILE__, __LINE__)
#endif

#endif
