#include "draw/canvas.h"

extern const test_list bindless_tests, address_tests, mesh_tests, ray_tests, ray_program_tests;

int main(void) {
    const test_list *lists[] = {&bindless_tests, &address_tests, &mesh_tests, &ray_tests, &ray_program_tests};
    return run_test_lists(lists, sizeof lists / sizeof *lists);
}
