#include "tests.h"

const scene *test_scene(void) {
    static scene made;
    if (!made.counter.value.id) {
        made = scene_create(test_device);
    }
    return &made;
}

void run_scene(void) {
    scene_record(test_graph, test_scene());
    expect_ok(tuff_run(test_graph));
}

tuff_frame_times finished_times(tuff_graph *graph) {
    expect_ok(tuff_wait_idle(test_device));
    return tuff_get_frame_times(graph);
}

int main(void) {
    return run_gpu_suite(NULL);
}
