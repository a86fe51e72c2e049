#define TEST_KEEP_ASSERTIONS
#include "harness.h"

#include <stdlib.h>
#include <string.h>

static atomic_bool has_read_garbage;

bool test_checks_values(void) {
    return !getenv("TUFF_TEST_NO_VALUES");
}

void require_values(void) {
    if (!test_checks_values()) {
        print_message("this driver executes nothing\n");
        skip();
    }
}

void test_note_gpu_read(void) {
    if (!test_checks_values()) {
        has_read_garbage = true;
    }
}

void test_forget_gpu_reads(void) {
    has_read_garbage = false;
}

/* `text` is the source of the assertion. A result code does not come from the GPU. */
static bool is_excused(const char *text) {
    return has_read_garbage && !strstr(text, "TUFF_OK") && !strstr(text, "TUFF_ERROR_") && !strstr(text, "VK_SUCCESS");
}

void test_assert_true(bool holds, const char *text, const char *file, int line) {
    _assert_true(holds || is_excused(text), text, file, line);
}

void test_assert_int(bool equal, const char *text, uint64_t a, uint64_t b, const char *file, int line) {
    if (is_excused(text)) {
        return;
    }
    if (equal) {
        _assert_int_equal(a, b, file, line);
    } else {
        _assert_int_not_equal(a, b, file, line);
    }
}

void test_assert_range(uint64_t value, uint64_t least, uint64_t most, const char *file, int line) {
    if (!has_read_garbage) {
        _assert_in_range(value, least, most, file, line);
    }
}

void test_assert_float(float a, float b, float epsilon, const char *file, int line) {
    if (!has_read_garbage) {
        _assert_float_equal(a, b, epsilon, file, line);
    }
}

void test_assert_string(const char *a, const char *b, const char *file, int line) {
    if (!has_read_garbage) {
        _assert_string_equal(a, b, file, line);
    }
}

void test_assert_memory(const void *a, const void *b, size_t size, const char *file, int line) {
    if (!has_read_garbage) {
        _assert_memory_equal(a, b, size, file, line);
    }
}

void test_assert_memory_differs(const void *a, const void *b, size_t size, const char *file, int line) {
    if (!has_read_garbage) {
        _assert_memory_not_equal(a, b, size, file, line);
    }
}

void test_fail_or_skip(const char *file, int line) {
    // With an error of Tuff's at hand, the cause is a refusal and no value.
    if (has_read_garbage && (!test_device || tuff_get_last_error(test_device, NULL) == TUFF_OK)) {
        print_message("the test ends at a value, and this driver executes nothing\n");
        _skip(file, line);
    }
    _fail(file, line);
}
