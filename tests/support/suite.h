/* For a program whose tests are in many files: GPU_TEST defines a test and adds it to the suite.
 *
 *     GPU_TEST(fill_sets_every_word) { ... }
 *
 *     int main(void) {
 *         return run_gpu_suite(NULL);
 *     }
 */
#ifndef TUFF_TESTS_SUPPORT_SUITE_H
#define TUFF_TESTS_SUPPORT_SUITE_H

#include "harness.h"

#define GPU_TEST(name) SUITE_TEST(name, gpu_test)

/* The same with other fixtures: `with_fixtures` is a macro like gpu_test(). */
#define SUITE_TEST(name, with_fixtures)                            \
    TEST(name);                                                    \
    __attribute__((constructor)) static void add_##name(void) {    \
        test_add_to_suite((struct CMUnitTest)with_fixtures(name)); \
    }                                                              \
    TEST(name)

void test_add_to_suite(struct CMUnitTest test);

/* As run_gpu_tests(), for every GPU_TEST of the program. */
int run_gpu_suite(const tuff_device_desc *desc);

/* Runs them with no test_device, after a cmocka fixture for the whole group. Returns whether all passed. */
bool run_suite(CMFixtureFunction set_up);

#endif
