#include "suite.h"

int main(void) {
    const test_list lists[] = {creation_tests, resource_tests, lifetime_tests, memory_tests, format_tests};
    static struct CMUnitTest tests[128];
    size_t count = 0;
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        for (size_t j = 0; j < lists[i].count && count < 128; j++) {
            tests[count++] = lists[i].tests[j];
        }
    }
    return test_run_all(tests, count, NULL);
}
