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
#define tuff_compact_accel(...) (test_note_gpu_read(), tuff_compact_accel(__VA_ARGS__))

/* These are functions, so that an argument which reads from the GPU is evaluated before they decide. */
void test_assert_true(bool holds, const char *text, const char *file, int line);
void test_assert_int(bool equal, const char *text, uint64_t a, uint64_t b, const char *file, int line);
void test_assert_range(uint64_t value, uint64_t least, uint64_t most, const char *file, int line);
void test_assert_float(float a, float b, float epsilon, const char *file, int line);
void test_assert_string(const char *a, const char *b, const char *file, int line);
void test_assert_memory(const void *a, const void *b, size_t size, const char *file, int line);
void test_assert_memory_differs(const void *a, const void *b, size_t size, const char *file, int line);
void test_fail_or_skip(const char *file, int line);

/* The names with an underscore are what cmocka's macros call, as do the checks that report their caller's line. */
#if !defined(__clang_analyzer__) && !defined(TEST_KEEP_ASSERTIONS)
#undef assert_true
#undef assert_false
#undef fail
#define assert_true(condition) test_assert_true(condition, #condition, __FILE__, __LINE__)
#define assert_false(condition) test_assert_true(!(condition), "!(" #condition ")", __FILE__, __LINE__)
#define fail() test_fail_or_skip(__FILE__, __LINE__)
#define _assert_int_equal(...) test_assert_int(true, #__VA_ARGS__, __VA_ARGS__)
#define _assert_int_not_equal(...) test_assert_int(false, #__VA_ARGS__, __VA_ARGS__)
#define _assert_in_range test_assert_range
#define _assert_float_equal test_assert_float
#define _assert_string_equal test_assert_string
#define _assert_memory_equal test_assert_memory
#define _assert_memory_not_equal test_assert_memory_differs
#endif

#endif
