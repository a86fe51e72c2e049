#include "canvas.h"

extern const test_list raster_tests, depth_tests, blend_tests, stage_tests, vertex_tests, attachment_tests,
    subpass_tests, query_tests, pipeline_tests, mistake_tests;

int main(void) {
    const test_list *lists[] = {&raster_tests,     &depth_tests,   &blend_tests, &stage_tests,    &vertex_tests,
                                &attachment_tests, &subpass_tests, &query_tests, &pipeline_tests, &mistake_tests};
    return run_test_lists(lists, sizeof lists / sizeof *lists);
}
