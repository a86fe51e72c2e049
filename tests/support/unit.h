/* cmocka, after the headers that it needs. */
#ifndef TUFF_TESTS_SUPPORT_UNIT_H
#define TUFF_TESTS_SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Defines a test function. */
#define TEST(name) static void name(void **cmocka_state __attribute__((unused)))

/* A failed assertion does not return, which cmocka's declarations hide from the static analyzer. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_non_null
#undef fail
#undef skip
#define assert_true(condition) ((condition) ? (void)0 : __builtin_trap())
#define assert_non_null(pointer) assert_true(pointer)
#define fail() __builtin_trap()
#define skip() __builtin_trap()
#endif

#endif
