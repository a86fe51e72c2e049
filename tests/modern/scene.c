#include "scene.h"

tuff_buffer triangle_at(float distance) {
    const float vertices[] = {0, 0, distance, 1, 0, distance, 0, 1, distance};
    return tuff_upload_buffer(test_graph, "triangle", vertices, sizeof vertices);
}

tuff_pass *begin_tracing(tuff_program program, tuff_accel scene, tuff_buffer *results) {
    *results = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = "results", .size = RAYS * sizeof(float)});
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "trace"});
    tuff_bind_program(pass, program);
    tuff_bind_accel(pass, "scene", scene);
    tuff_bind_buffer(pass, "Results", *results);
    return pass;
}

void expect_distances_at(test_place place, tuff_buffer results, const float expected[RAYS]) {
    const float *actual = test_read_buffer(place, results, RAYS * sizeof(float));
    for (int i = 0; i < RAYS; i++) {
        _assert_float_equal(actual[i], expected[i], 1e-3f, place.file, place.line);
    }
}
