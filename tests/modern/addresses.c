/* Buffer device addresses. */
#include "draw/canvas.h"

#define WORDS                                        \
    "#extension GL_EXT_buffer_reference : require\n" \
    "layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint words[]; };\n"

static tuff_pass *begin_doubling(void) {
    static tuff_program program;
    if (!program.id) {
        program = test_compute_program(WORDS "layout(push_constant) uniform P { Words src, dst; }; void main() {"
                                             "dst.words[gl_WorkGroupID.x] = 2 * src.words[gl_WorkGroupID.x]; }");
    }
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "double"});
    tuff_bind_program(pass, program);
    return pass;
}

static void finish_doubling(tuff_pass *pass, tuff_buffer src, tuff_buffer dst) {
    tuff_use(pass, src.value, TUFF_ACCESS_COMPUTE_READ);
    tuff_use(pass, dst.value, TUFF_ACCESS_COMPUTE_WRITE);
    tuff_dispatch(pass, 2, 1, 1);
    tuff_end_pass(pass);
}

static void double_words(tuff_buffer src, tuff_buffer dst) {
    tuff_pass *pass = begin_doubling();
    tuff_push_address(pass, 0, src);
    tuff_push_address(pass, 8, dst);
    finish_doubling(pass, src, dst);
}

GPU_TEST(created_buffers_have_addresses_at_once) {
    require_features(TUFF_FEATURE_DEVICE_ADDRESS);
    tuff_buffer buffer =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = (uint32_t[]){3, 4, 0, 0}, .data_size = 16});
    tuff_buffer halves[] = {tuff_range(buffer, 0, 8), tuff_range(buffer, 8, 8)};
    uint64_t addresses[] = {tuff_get_native_buffer(test_device, halves[0]).address,
                            tuff_get_native_buffer(test_device, halves[1]).address};
    tuff_pass *pass = begin_doubling();
    tuff_push(pass, addresses, sizeof addresses);
    finish_doubling(pass, halves[0], halves[1]);
    expect_words(buffer, 3, 4, 6, 8);
}

GPU_TEST(addresses_of_declared_buffers_are_resolved_late_in_shared_memory) {
    require_features(TUFF_FEATURE_DEVICE_ADDRESS);
    tuff_buffer result = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    tuff_buffer src = tuff_range(tuff_upload_buffer(test_graph, "first", (uint32_t[]){9, 1, 3}, 12), 4, 8);
    // Ordering may start a mebibyte of values early, as it does when each begins with a fill of poison.
    for (int i = 0; i < 6; i++) {
        tuff_buffer dst = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 1 << 20});
        double_words(src, dst);
        src = dst;
    }
    double_words(src, result);
    expect_ok(tuff_run(test_graph));
    tuff_run_stats stats = tuff_get_run_stats(test_graph);
    assert_true(stats.transient_bytes < stats.unaliased_bytes);
    expect_words(result, 128, 384);
}

GPU_TEST(vertex_shader_pulls_through_an_address_in_bound_bytes) {
    require_features(TUFF_FEATURE_DEVICE_ADDRESS);
    tuff_image image = canvas();
    tuff_buffer pixels = tuff_upload_buffer(test_graph, "pixels", (uint32_t[]){1, 14}, 8);
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, test_graphics_program(WORDS PLACE
                                                  "layout(buffer_reference) readonly buffer Pixels { uint at[]; };"
                                                  "layout(binding = 0) uniform Scene { vec4 color; Pixels pixels; };"
                                                  "layout(location = 0) flat out vec4 tint; void main() {"
                                                  "uint i = pixels.at[gl_VertexIndex]; tint = color; gl_PointSize = 1;"
                                                  "gl_Position = place(vec2(i % 4, i / 4) + 0.5); }",
                                                  tint_fragment));
    tuff_bind_bytes(pass, "Scene", (const float[8])GREEN, 32);
    tuff_patch_address(pass, 16, pixels);
    tuff_use(pass, pixels.value, TUFF_ACCESS_VERTEX_READ);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_draw(pass, 2, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, ".G.. .... .... ..G.");
}

GPU_TEST(address_with_no_declared_use_is_an_error) {
    require_features(TUFF_FEATURE_DEVICE_ADDRESS);
    tuff_buffer src = tuff_upload_buffer(test_graph, "forgotten", (uint32_t[]){1, 2}, 8);
    tuff_buffer dst = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    tuff_pass *pass = begin_doubling();
    tuff_push_address(pass, 0, src);
    tuff_push_address(pass, 8, dst);
    tuff_use(pass, dst.value, TUFF_ACCESS_COMPUTE_WRITE);
    tuff_dispatch(pass, 2, 1, 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_BINDING, "double", "forgotten", "tuff_use");
}
