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
