/* Mistakes in drawing get an error that names them, before Vulkan sees them. */
#include "canvas.h"

static tuff_pass *begin_needed(tuff_image image) {
    return begin_with(.color = {{image, .clear = true}}, .side_effects = true);
}

#define expect_pass_error(pass, code, ...) (tuff_end_pass(pass), expect_run_error(code, "scene", __VA_ARGS__))

/* Draws a rectangle first. */
#define expect_draw_error(pass, code, ...) (draw_rect(pass, (rect){WHOLE}), expect_pass_error(pass, code, __VA_ARGS__))

static tuff_buffer zeros(size_t size) {
    return tuff_upload_buffer(test_graph, "zeros", (const char[256]){0}, size);
}

GPU_TEST(commands_in_the_wrong_kind_of_pass_are_errors) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "scene"});
    tuff_bind_program(pass, rect_program());
    expect_draw_error(pass, TUFF_ERROR_STATE, "render pass");

    tuff_program compute = test_compute_program("void main() {}");
    pass = begin_needed(canvas());
    tuff_bind_program(pass, compute);
    tuff_dispatch(pass, 1, 1, 1);
    expect_pass_error(pass, TUFF_ERROR_STATE, "render pass");

    pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.name = "scene", .color = {{canvas()}}});
    expect_draw_error(pass, TUFF_ERROR_STATE, "program");
}

GPU_TEST(attachments_that_do_not_match_are_errors) {
    tuff_image wide =
        tuff_declare_image(test_graph, &(tuff_image_desc){.name = "wide", .format = RGBA8, .width = 9, .height = 4});
    tuff_end_pass(begin_with(.color = {{canvas(), .clear = true}, {wide, .clear = true}}, .side_effects = true));
    expect_run_error(TUFF_ERROR_RANGE, "scene", "canvas", "wide", "extent");

    tuff_pass *pass = begin_needed(depth_canvas(false));
    expect_pass_error(pass, TUFF_ERROR_FORMAT, "\"depth\"", "give it as `depth`");
    pass = begin_with(.depth = {canvas(), .clear = true}, .side_effects = true);
    expect_pass_error(pass, TUFF_ERROR_FORMAT, "canvas", "give it as `color`");
    pass = begin_with(.color = {{canvas(), .clear = true, .resolve = canvas()}}, .side_effects = true);
    expect_pass_error(pass, TUFF_ERROR_FORMAT, "sample");
    pass = begin_with(.color = {{canvas(), .clear = true}}, .area = {{2, 0}, {4, 4}}, .side_effects = true);
    expect_pass_error(pass, TUFF_ERROR_RANGE, "area");
    pass = begin_with(.side_effects = true);
    expect_pass_error(pass, TUFF_ERROR_ARGUMENT, "area");
}

GPU_TEST(sampling_an_attachment_that_is_written_is_a_feedback_loop) {
    tuff_program program = test_graphics_program(
        rect_vertex,
        OUT_COLOR "layout(binding = 0) uniform sampler2D src; void main() { color = texture(src, vec2(0)); }");
    for (int depth = 0; depth < 2; depth++) {
        tuff_image images[] = {canvas(), depth_canvas(false)};
        tuff_pass *pass = begin_with(.color = {{images[0], .clear = true}}, .depth = {images[1], .clear = true},
                                     .side_effects = true);
        tuff_bind_program(pass, program);
        tuff_bind_image(pass, "src", images[depth]);
        expect_draw_error(pass, TUFF_ERROR_FEEDBACK, depth ? "\"depth\"" : "\"canvas\"");
    }
}

GPU_TEST(image_that_is_two_attachments_is_an_error_that_names_both) {
    tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 2, .height = 2, .layers = 2};
    tuff_image image = tuff_create_image(test_device, &desc);
    tuff_image first = tuff_layer(image, 0), second = tuff_layer(image, 1);
    tuff_end_pass(begin_with(.color = {{first}, {second}, {second}}));
    expect_run_error(TUFF_ERROR_FEEDBACK, "colour attachment 1 and colour attachment 2 are the same part");
    desc.samples = 4;
    image = tuff_declare_image(test_graph, &desc);
    tuff_end_pass(begin_with(.color = {{tuff_layer(image, 0), .resolve = first, .clear = true},
                                       {tuff_layer(image, 1), .resolve = first, .clear = true}}));
    expect_run_error(TUFF_ERROR_FEEDBACK, "colour attachment 0 and colour attachment 1 are resolved to the same");
}

GPU_TEST(writing_read_only_depth_is_an_error) {
    tuff_image depth = depth_canvas(false);
    tuff_clear_depth(test_graph, depth, 1, 0);
    tuff_pass *pass = begin_with(.color = {{canvas()}}, .depth = {depth, .read_only = true}, .side_effects = true);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .write = true});
    expect_draw_error(pass, TUFF_ERROR_STATE, "read");
}

GPU_TEST(outputs_and_blending_must_suit_the_format) {
    tuff_pass *pass = begin_needed(canvas_of(VK_FORMAT_R32_UINT));
    expect_draw_error(pass, TUFF_ERROR_FORMAT, "writes floats", "attachment 0", "R32_UINT");

    if (!test_driver_is("apple")) { // It says that it can blend integers.
        pass = begin_needed(canvas_of(VK_FORMAT_R32_UINT));
        tuff_bind_program(
            pass, test_graphics_program(rect_vertex, "layout(location = 0) out uint n; void main() { n = 1; }"));
        draw_rect(pass, (rect){WHOLE});
        tuff_set_blend(pass, 0, TUFF_BLEND_ADD);
        expect_draw_error(pass, TUFF_ERROR_FORMAT, "R32_UINT", "cannot blend");
    }

    pass = begin_needed(canvas_of(VK_FORMAT_R16G16B16A16_SFLOAT));
    tuff_set_logic_op(pass, true, VK_LOGIC_OP_XOR);
    expect_draw_error(pass, has_vulkan(logicOp) ? TUFF_ERROR_FORMAT : TUFF_ERROR_UNSUPPORTED, "logic");

    pass = begin_needed(canvas());
    tuff_set_blend_state(pass, 0,
                         &(VkPipelineColorBlendAttachmentState){.blendEnable = true,
                                                                .dstColorBlendFactor = VK_BLEND_FACTOR_SRC1_COLOR,
                                                                .colorWriteMask = 1});
    expect_draw_error(pass, has_vulkan(dualSrcBlend) ? TUFF_ERROR_STATE : TUFF_ERROR_UNSUPPORTED,
                      has_vulkan(dualSrcBlend) ? "index = 1" : "dualSrcBlend");
}

GPU_TEST(alpha_to_coverage_needs_an_alpha_output) {
    tuff_pass *pass = begin_needed(canvas());
    tuff_bind_program(pass, test_graphics_program(rect_vertex, "layout(location = 0) out vec3 color;"
                                                               "void main() { color = vec3(1); }"));
    tuff_set_multisample(pass, &(tuff_multisample_state){.alpha_to_coverage = true});
    expect_draw_error(pass, TUFF_ERROR_STATE, "no alpha");
}

GPU_TEST(topology_must_suit_the_program) {
    tuff_pass *pass = begin_needed(canvas());
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, true);
    expect_draw_error(pass, TUFF_ERROR_STATE, "restart");

    pass = begin_needed(canvas());
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    expect_draw_error(pass, TUFF_ERROR_STATE, "gl_PointSize");

    require_features(TUFF_FEATURE_TESSELLATION | TUFF_FEATURE_GEOMETRY_SHADERS);
    pass = begin_needed(canvas());
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, false);
    expect_draw_error(pass, TUFF_ERROR_STATE, "PATCH_LIST", "no tessellation");

    pass = begin_needed(canvas());
    tuff_bind_program(pass, make_program(.shaders = {GLSL(VERTEX, "void main() { gl_Position = vec4(1); }"),
                                                     GLSL(GEOMETRY, "layout(lines) in;"
                                                                    "layout(line_strip, max_vertices = 2) out;"
                                                                    "void main() { EmitVertex(); }")}));
    tuff_draw(pass, 3, 1, 0, 0);
    expect_pass_error(pass, TUFF_ERROR_STATE, "geometry shader", "2 vertices", "TRIANGLE_LIST");
}

static tuff_pass *draw_with_color_attribute(uint32_t location, VkFormat format) {
    const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32G32_SFLOAT, 0},
                                                            {location, 0, format, 8}};
    tuff_pass *pass = begin_needed(canvas());
    tuff_set_vertex_layout(pass, &(tuff_vertex_layout){&(VkVertexInputBindingDescription){0, 24}, 1, attributes, 2});
    paint(pass, {0}, {0}, {0});
    return pass;
}

GPU_TEST(vertex_layout_must_feed_the_shader) {
    expect_pass_error(draw_with_color_attribute(2, RGBA8), TUFF_ERROR_BINDING, "location 1", "lacks");
    expect_pass_error(draw_with_color_attribute(1, VK_FORMAT_R8G8B8A8_UINT), TUFF_ERROR_FORMAT, "floats", "location 1");
    expect_pass_error(draw_with_color_attribute(1, VK_FORMAT_BC1_RGB_UNORM_BLOCK), TUFF_ERROR_FORMAT, "BC1_RGB");
    expect_pass_error(draw_with_color_attribute(0, RGBA8), TUFF_ERROR_ARGUMENT, "attribute 0", "twice");
}

GPU_TEST(missing_or_short_vertices_and_indices_are_errors) {
    tuff_pass *pass = begin_needed(canvas());
    tuff_bind_program(pass, paint_program());
    tuff_draw(pass, 3, 1, 0, 0);
    expect_pass_error(pass, TUFF_ERROR_BINDING, "vertex buffer");

    pass = begin_needed(canvas());
    tuff_draw_indexed(pass, 3, 1, 0, 0, 0);
    expect_pass_error(pass, TUFF_ERROR_BINDING, "index buffer");

    tuff_buffer indices = zeros(12);
    pass = begin_needed(canvas());
    tuff_bind_index_buffer(pass, indices, VK_INDEX_TYPE_UINT32);
    tuff_draw_indexed(pass, 3, 1, 1, 0, 0);
    expect_pass_error(pass, TUFF_ERROR_RANGE, "ind");

    indices = zeros(64);
    pass = begin_needed(canvas());
    tuff_bind_index_buffer(pass, tuff_range(indices, 2, 12), VK_INDEX_TYPE_UINT32);
    tuff_draw_indexed(pass, 3, 1, 0, 0, 0);
    expect_pass_error(pass, TUFF_ERROR_RANGE, "multiple of 4");
}

GPU_TEST(indirect_commands_must_fit_their_buffer) {
    const struct {
        uint64_t offset;
        uint32_t draw_count, stride;
    } cases[] = {{0, 5, 0}, {2, 1, 0}, {0, 2, 18}, {0, 2, 8}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tuff_buffer commands = tuff_range(zeros(64), cases[i].offset, VK_WHOLE_SIZE);
        tuff_pass *pass = begin_needed(canvas());
        tuff_draw_indirect(pass, &(tuff_indirect_desc){commands, cases[i].draw_count, cases[i].stride});
        expect_pass_error(pass, TUFF_ERROR_RANGE, cases[i].stride ? "stride" : "zeros");
    }
}

GPU_TEST(state_out_of_range_is_an_error) {
    tuff_pass *pass = begin_needed(canvas());
    tuff_set_topology(pass, (VkPrimitiveTopology)99, false);
    expect_draw_error(pass, TUFF_ERROR_ARGUMENT, "topology");

    pass = begin_needed(canvas());
    tuff_set_blend(pass, TUFF_MAX_COLOR_ATTACHMENTS, TUFF_BLEND_ADD);
    expect_draw_error(pass, TUFF_ERROR_RANGE, "attachment 8");

    pass = begin_needed(canvas());
    tuff_set_depth(pass, &(tuff_depth_state){.bounds_test = true, .min_bound = 0.75f, .max_bound = 0.25f});
    expect_draw_error(pass, TUFF_ERROR_ARGUMENT, "`min_bound` above");

    pass = begin_needed(canvas());
    tuff_set_viewports(pass, &(VkViewport){0, 0, -1, 4, 0, 1}, 1);
    expect_draw_error(pass, TUFF_ERROR_RANGE, "viewport");

    pass = begin_needed(canvas());
    tuff_push(pass, (const char[TUFF_MAX_PUSH_BYTES + 4]){0}, TUFF_MAX_PUSH_BYTES + 4);
    expect_draw_error(pass, TUFF_ERROR_LIMIT, "push");

    pass = begin_needed(canvas());
    tuff_clear_attachment(pass, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT},
                          &(VkClearRect){{{3, 3}, {2, 2}}, 0, 1});
    expect_pass_error(pass, TUFF_ERROR_RANGE, "area");
}

GPU_TEST(missing_features_are_named) {
    tuff_device *device = test_create_device(&(tuff_device_desc){.disabled_features = TUFF_FEATURE_WIREFRAME});
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_pass *pass = tuff_begin_render_pass(graph, &(tuff_render_pass_desc){.name = "scene", .area.extent = {1, 1}});
    tuff_set_raster(pass, &(tuff_raster_state){.polygon_mode = VK_POLYGON_MODE_LINE});
    tuff_end_pass(pass);
    assert_int_equal(tuff_run(graph), TUFF_ERROR_UNSUPPORTED);
    expect_device_error(device, TUFF_ERROR_UNSUPPORTED, "scene", "fillModeNonSolid");
    tuff_destroy_device(device);
}
