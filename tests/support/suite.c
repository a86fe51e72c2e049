#include "suite.h"

#include <stdlib.h>

static struct CMUnitTest *tests;
static size_t test_count;

void test_add_to_suite(struct CMUnitTest test) {
    struct CMUnitTest *grown = realloc(tests, (test_count + 1) * sizeof *tests);
    if (!grown) {
        abort();
    }
    tests = grown;
    tests[test_count++] = test;
}

int run_gpu_suite(const tuff_device_desc *desc) {
    int code = test_run_all(tests, test_count, desc);
    free(tests);
    return code;
}

bool run_suite(CMFixtureFunction set_up) {
    cmocka_set_test_filter(getenv("TUFF_TEST_FILTER"));
    int failures = _cmocka_run_group_tests("suite", tests, test_count, set_up, NULL);
    free(tests);
    return failures == 0;
}
