/* The tests of the device layer are one program, so that they share one device. */
#ifndef TUFF_TESTS_DEVICE_SUITE_H
#define TUFF_TESTS_DEVICE_SUITE_H

#include "layer/control.h"
#include "support/harness.h"

typedef struct test_list {
    const struct CMUnitTest *tests;
    size_t count;
} test_list;

#define TEST_LIST(name, ...)                                       \
    static const struct CMUnitTest name##_items[] = {__VA_ARGS__}; \
    const test_list name = {name##_items, sizeof name##_items / sizeof *name##_items}

extern const test_list creation_tests, resource_tests, lifetime_tests, memory_tests, format_tests;

#endif
