#include "harness.h"

#include <stdlib.h>
#include <string.h>

__attribute__((format(printf, 2, 3), noreturn)) static void fail_at(test_place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(place.file, place.line);
    abort();
}

void test_expect_ok(test_place place, tuff_result result) {
    if (result != TUFF_OK) {
        tuff_error error = {0};
        tuff_get_last_error(test_device, &error);
        fail_at(place, "got %s: %s", tuff_get_result_name(result), error.message);
    }
}

void test_expect_text(test_place place, const char *text, const char *const *parts) {
    for (; *parts; parts++) {
        if (!text || !strstr(text, *parts)) {
            fail_at(place, "\"%s\" is missing from: %s", *parts, text ? text : "(null)");
        }
    }
}

void test_expect_error(test_place place, tuff_device *device, tuff_result code, const char *const *parts) {
    tuff_error error = {0};
    tuff_result actual = tuff_get_last_error(device, &error);
    if (actual != code) {
        fail_at(place, "expected %s, got %s: %s", tuff_get_result_name(code), tuff_get_result_name(actual),
                error.message);
    }
    test_expect_text(place, error.message, parts);
}

void test_expect_run_error(test_place place, tuff_result code, const char *const *parts) {
    tuff_result result = tuff_run(test_graph);
    if (result == TUFF_OK) {
        fail_at(place, "expected %s, but the graph ran", tuff_get_result_name(code));
    }
    test_expect_error(place, test_device, code, parts);
    if (result != code) {
        fail_at(place, "tuff_run() returned %s, not its error's %s", tuff_get_result_name(result),
                tuff_get_result_name(code));
    }
}

static tuff_bytes get_bytes(test_place place, tuff_buffer buffer) {
    tuff_bytes bytes = tuff_get(test_graph, buffer);
    test_expect_ok(place, bytes.result);
    if (bytes.size == 0) {
        fail_at(place, "the value has no bytes");
    }
    return bytes;
}

const void *test_read_buffer(test_place place, tuff_buffer buffer, size_t size) {
    tuff_bytes bytes = get_bytes(place, buffer);
    if (bytes.size != size) {
        fail_at(place, "the value has %zu bytes, not %zu", bytes.size, size);
    }
    return bytes.data;
}

static void expect_word(test_place place, const void *words, size_t index, uint32_t expected) {
    uint32_t actual;
    memcpy(&actual, (const char *)words + index * 4, 4);
    if (actual != expected && test_checks_values()) {
        fail_at(place, "word %zu is %u (0x%x), not %u (0x%x)", index, actual, actual, expected, expected);
    }
}

void test_expect_words(test_place place, tuff_buffer buffer, const uint32_t *words, size_t count) {
    const void *actual = test_read_buffer(place, buffer, count * 4);
    for (size_t i = 0; i < count; i++) {
        expect_word(place, actual, i, words[i]);
    }
}

void test_expect_filled(test_place place, tuff_buffer buffer, uint32_t word) {
    tuff_bytes bytes = get_bytes(place, buffer);
    for (size_t i = 0; i < bytes.size / 4; i++) {
        expect_word(place, bytes.data, i, word);
    }
}

void test_expect_color(test_place place, tuff_image image, const uint8_t color[4], int tolerance) {
    tuff_bytes bytes = get_bytes(place, tuff_download_image(test_graph, image));
    const uint8_t *channels = bytes.data;
    for (size_t i = 0; i < bytes.size; i++) {
        if (abs(channels[i] - color[i % 4]) > tolerance && test_checks_values()) {
            fail_at(place, "channel %zu of texel %zu is %d, not %d", i % 4, i / 4, channels[i], color[i % 4]);
        }
    }
}

void test_expect_near_bytes(test_place place, const void *actual, const void *expected, size_t size, int tolerance) {
    const uint8_t *got = actual, *wanted = expected;
    for (size_t i = 0; i < size; i++) {
        if (abs(got[i] - wanted[i]) > tolerance && test_checks_values()) {
            fail_at(place, "byte %zu of %zu is %d, not within %d of %d", i, size, got[i], tolerance, wanted[i]);
        }
    }
}
