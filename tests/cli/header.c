/* What C writes into the structs of `tuff header` is what the shader reads. */
#include "support/harness.h"

// The linters run before the build has made the header.
#if __has_include("embedded.h")
#include "embedded.h"

TEST(the_shader_sees_each_member_of_the_generated_structs) {
    layouts_comp_Scene scene = {.first = 1,
                                .direction[2] = 2,
                                .weights[2][0] = 3,
                                .turn[2][1] = 4,
                                .skew[2][1] = 5,
                                .lights[1] = {.range = 6, .cell[1] = 7},
                                .enabled = 1,
                                .grid[1][2][1] = 9,
                                .new_ = 10};
    struct {
        layouts_comp_Particles head;
        layouts_comp_Particles_positions_element positions[2];
    } particles = {.head.count = 11, .positions[1][2] = 12};
    layouts_comp_Push push = {.shift[1] = 13};
    assert_int_equal(sizeof particles.head, layouts_comp_Particles_positions_offset);

    tuff_program program = tuff_create_program(
        test_device,
        &(tuff_program_desc){.shaders = {{.code = layouts_comp_spirv, .code_size = sizeof layouts_comp_spirv}}});
    tuff_buffer result =
        tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 13 * sizeof(layouts_comp_Result_result_element)});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_bytes(pass, "Scene", &scene, sizeof scene);
    tuff_bind_bytes(pass, "Particles", &particles, sizeof particles);
    tuff_bind_buffer(pass, "Result", result);
    tuff_push(pass, &push, sizeof push);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(result, 1001, 1002, 1003, 1004, 1005, 1006, 1007, 1001, 1009, 1010, 1011, 1012, 1013);
    assert_int_equal(resources_frag_spirv[0], 0x07230203);
}

int main(void) {
    const struct CMUnitTest tests[] = {gpu_test(the_shader_sees_each_member_of_the_generated_structs)};
    return run_gpu_tests(tests, NULL);
}
#else
int main(void) {
    return 1;
}
#endif
