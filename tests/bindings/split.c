/* Dispatches of more workgroups than the device allows at once. */
#include "common.h"

/* The most that these tests run. Some cards allow 2^31 workgroups along x. */
#define MOST_GROUPS 100000

/* Each invocation adds its place in the grid, plus one, to its own word, if its ids agree with each other. */
static const char mark_glsl[] =
    "layout(local_size_x = 2) in;\n"
    "layout(binding = 0) buffer Out { uint marks[]; };\n"
    "layout(push_constant) uniform P { uvec3 size; };\n"
    "uint column() { return gl_GlobalInvocationID.x; }\n"
    "void main() {\n"
    "    uvec3 id = gl_WorkGroupID * gl_WorkGroupSize + gl_LocalInvocationID;\n"
    "    if (id != gl_GlobalInvocationID || any(greaterThanEqual(id, size))) return;\n"
    "    uint place = (id.z * size.y + gl_WorkGroupID[size.x / size.x]) * size.x + column();\n"
    "    marks[place] += place + 1;\n"
    "}";

static uint32_t limit_along(uint32_t axis) {
    uint32_t limit = device_limits()->maxComputeWorkGroupCount[axis];
    // These two take half a minute for so many workgroups under the sanitizers, and have the limits of the others.
    if (limit > MOST_GROUPS || test_driver_is("system") || test_driver_is("discrete")) {
        skip();
    }
    return limit;
}

static void expect_marks(tuff_buffer marks, uint32_t count, uint32_t times) {
    const uint32_t *words = read_buffer_bytes(marks, count * sizeof *words);
    for (uint32_t i = 0; i < count; i++) {
        assert_int_equal(words[i], (i + 1) * times);
    }
}

GPU_TEST(threads_past_the_limit_of_any_axis_each_run_once_with_their_own_ids) {
    for (uint32_t axis = 0; axis < 3; axis++) {
        uint32_t size[3] = {1, 2, 2};
        size[axis] = axis ? limit_along(axis) + 3 : 2 * limit_along(axis) + 3;
        tuff_pass *pass = begin_compute("wide", mark_glsl);
        tuff_buffer marks = bind_output(pass, size[0] * size[1] * size[2]);
        tuff_push(pass, size, sizeof size);
        tuff_dispatch_threads(pass, size[0], size[1], size[2]);
        tuff_end_pass(pass);
        expect_marks(marks, size[0] * size[1] * size[2], 1);
    }
    assert_int_equal(vulkan_calls("vkCmdDispatchBase"), 6);
}

GPU_TEST(split_dispatch_takes_numbers_and_leaves_the_next_one_whole) {
    uint32_t count = 4 * limit_along(0) + 1;
    tuff_pass *pass = begin_compute("wide", mark_glsl);
    tuff_buffer marks = bind_output(pass, count);
    tuff_push(pass, WORDS(count, 1, 1));
    tuff_dispatch_numbers(pass, constant(count), (tuff_number){0}, (tuff_number){0});
    tuff_buffer few = bind_output(pass, 8);
    tuff_push(pass, WORDS(2, 2, 2));
    tuff_dispatch_base(pass, (uint32_t[]){0, 0, 1}, (uint32_t[]){1, 2, 1});
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
    expect_marks(marks, count, 1);
    expect_words(few, 0, 0, 0, 0, 5, 6, 7, 8);
}

GPU_TEST(shader_with_one_id_or_none_can_be_split) {
    uint32_t count = limit_along(0) + 1;
    const char *const shaders[] = {
        "layout(binding = 0) buffer Out { uint most; }; void main() { atomicAdd(most, 1); }",
        "layout(binding = 0) buffer Out { uint most; }; void main() { atomicMax(most, gl_GlobalInvocationID.x + 1); }"};
    for (uint32_t i = 0; i < COUNT(shaders); i++) {
        tuff_pass *pass = begin_compute("wide", shaders[i]);
        tuff_buffer most = bind_output(pass, 1);
        tuff_dispatch_threads(pass, count, 1, 1);
        tuff_end_pass(pass);
        expect_words(most, count);
    }
}

GPU_TEST(dispatch_is_not_split_where_the_shader_could_tell) {
    uint32_t count = limit_along(0) + 1;
    tuff_pass *pass = begin_compute(
        "wide", "layout(binding = 0) buffer Out { uint all; }; void main() { all = gl_NumWorkGroups.x; }");
    bind_output(pass, 1);
    tuff_dispatch_threads(pass, count, 1, 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_LIMIT, "\"wide\"", "along x", "gl_NumWorkGroups");
}
