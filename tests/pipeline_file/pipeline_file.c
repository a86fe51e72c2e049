#include "fuzz.h"
#include "shader/common.h"

#include <stdlib.h>
#include <tuff/rays.h>

enum {
    MAX_SAMPLE = 4096
};

static void read_sample(const char *kind, char text[MAX_SAMPLE]) {
    static bool has_shaders;
    if (!has_shaders) {
        make_sample_shaders(test_device);
        has_shaders = true;
    }
    snprintf(text, MAX_SAMPLE, "%s/tests/pipeline_file/samples/everything.%s.pipeline.ron", getenv("TUFF_SOURCE_DIR"),
             kind);
    FILE *file = fopen(text, "rb");
    assert_non_null(file);
    text[fread(text, 1, MAX_SAMPLE - 1, file)] = 0;
    fclose(file);
}

static tuff_program load_text(const char *text, const tuff_pipeline_file_desc *desc) {
    put_file("test.ron", text);
    return tuff_load_pipeline_file(test_device, "test.ron", desc);
}

static tuff_program load_sample(const char *kind, const tuff_pipeline_file_desc *desc) {
    char text[MAX_SAMPLE];
    read_sample(kind, text);
    tuff_program program = load_text(text, desc);
    expect_ok(tuff_get_last_error(test_device, NULL));
    assert_int_equal(test_count_warnings(NULL), 0);
    return program;
}

/* Loads a sample with one piece of it replaced. */
static tuff_program load_edited(const char *kind, const char *from, const char *to) {
    char text[MAX_SAMPLE], edited[2 * MAX_SAMPLE];
    read_sample(kind, text);
    const char *place = strstr(text, from);
    assert_non_null(place);
    snprintf(edited, sizeof edited, "%.*s%s%s", (int)(place - text), text, to, place + strlen(from));
    return load_text(edited, NULL);
}

TEST(a_compute_file_runs_with_its_constants_or_the_callers) {
    assert_int_equal(result_of(load_sample("comp", NULL)), 1000 + 2 + 7);
    tuff_pipeline_file_desc desc = {.constants = &(tuff_specialization){"U", .value = 50}, .constant_count = 1};
    tuff_program program = load_sample("comp", &desc);
    assert_int_equal(result_of(program), 50 + 2 + 7);
    assert_false(tuff_get_pipeline_state(test_device, program, NULL));
}

TEST(a_graphics_file_gives_each_piece_of_state) {
    tuff_pipeline_state s;
    assert_true(tuff_get_pipeline_state(test_device, load_sample("gfx", NULL), &s));
    assert_int_equal(s.parts, (2 * TUFF_STATE_SCISSORS - 1) & ~(TUFF_STATE_PATCH_SIZE | TUFF_STATE_BLEND_CONSTANTS));
    const VkVertexInputBindingDescription bindings[] = {{1, 24, VK_VERTEX_INPUT_RATE_INSTANCE}, {2, 8}};
    const VkVertexInputAttributeDescription attributes[] = {{0, 1, VK_FORMAT_R32G32_SFLOAT, 8},
                                                            {3, 2, VK_FORMAT_R8G8B8A8_UNORM, 4}};
    assert_true(s.binding_count == 2 && s.attribute_count == 2 && s.viewport_count == 1 && s.scissor_count == 1);
    assert_memory_equal(s.bindings, bindings, sizeof bindings);
    assert_memory_equal(s.attributes, attributes, sizeof attributes);
    assert_memory_equal(s.viewports, (&(VkViewport){1, 2, 30, 40, 0, 0.5f}), sizeof(VkViewport));
    assert_memory_equal(s.scissors, (&(VkRect2D){{3, 4}, {5, 6}}), sizeof(VkRect2D));
    assert_true(s.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP && s.restart);
    assert_true(s.raster.depth_clamp && !s.raster.discard && s.raster.polygon_mode == VK_POLYGON_MODE_LINE);
    assert_true(s.raster.cull_mode == VK_CULL_MODE_BACK_BIT && s.raster.front_face == VK_FRONT_FACE_CLOCKWISE);
    assert_true(s.raster.depth_bias == 1.5f && s.raster.depth_bias_slope == 2 && s.raster.line_width == 1);
    assert_true(s.samples == 4 && s.multisample.min_sample_shading == 0.25f && s.multisample.disabled_samples == 10);
    assert_true(s.multisample.alpha_to_coverage && !s.multisample.alpha_to_one);
    assert_true(s.depth.test && !s.depth.write && s.depth.compare_op == VK_COMPARE_OP_GREATER_OR_EQUAL);
    assert_true(s.depth.bounds_test && s.depth.min_bound == 0.25f && s.depth.max_bound == 0.75f);
    const VkStencilOpState front = {
        VK_STENCIL_OP_ZERO, VK_STENCIL_OP_INCREMENT_AND_WRAP, VK_STENCIL_OP_INVERT, VK_COMPARE_OP_NOT_EQUAL, 15, 7, 3};
    assert_memory_equal(&s.front, &front, sizeof front);
    assert_true(s.stencil_test && s.back.compareOp == VK_COMPARE_OP_ALWAYS && s.logic_op == VK_LOGIC_OP_EQUIVALENT);
    const VkPipelineColorBlendAttachmentState blend = {true,
                                                       VK_BLEND_FACTOR_SRC_ALPHA,
                                                       VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA,
                                                       VK_BLEND_OP_REVERSE_SUBTRACT,
                                                       VK_BLEND_FACTOR_ONE,
                                                       VK_BLEND_FACTOR_DST_COLOR,
                                                       VK_BLEND_OP_MAX,
                                                       VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_A_BIT};
    assert_memory_equal(&s.blend[1], &blend, sizeof blend);
    assert_true(!s.blend[0].blendEnable && s.blend[0].colorWriteMask == 0xF && s.color_count == 2);
    assert_true(s.color_formats[1] == VK_FORMAT_B8G8R8A8_SRGB && s.depth_format == VK_FORMAT_D32_SFLOAT_S8_UINT);
}

static tuff_image draw_strip(tuff_program program) {
    static const float vertices[] = {9, -1, -1, 9, 1, -1, 9, -1, 1, 9, 1, 1};
    tuff_image image =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 4, .height = 4});
    tuff_pass *pass = tuff_begin_render_pass(
        test_graph,
        &(tuff_render_pass_desc){.color = {{image, .clear = true, .clear_color = {{0.2f, 0.2f, 0.2f, 1}}}}});
    tuff_set_blend_constants(pass, (float[]){0.5f, 1, 0.25f, 0});
    tuff_bind_pipeline_file(pass, program);
    tuff_bind_vertex_bytes(pass, 0, vertices, sizeof vertices);
    tuff_draw(pass, 4, 1, 0, 0);
    tuff_end_pass(pass);
    return image;
}

#define STRIP_FILE(more)                                                                              \
    "GraphicsPipeline(shaders: {Vertex: (path: \"strip.vert\"), Fragment: (path: \"strip.frag\")},\n" \
    "vertex_bindings: {0: (stride: 12, attributes: {0: (format: R32G32_SFLOAT, offset: 4)})},\n"      \
    "attachments: [(blend_enable: true, color_write_mask: \"rb\",\n"                                  \
    "               blend_equation: (color: (ConstantColor, Add, One), alpha: (One, Add, One)))],\n"  \
    "blend_constants: Dynamic, topology: TriangleStrip, " more ")"

TEST(state_is_applied_to_the_pass_and_follows_a_reload) {
    put_file("strip.vert", VERSION "layout(location = 0) in vec2 p;\nvoid main() { gl_Position = vec4(p, 0, 1); }");
    put_file("strip.frag", VERSION "layout(location = 0) out vec4 color;\nvoid main() { color = vec4(0.4); }");
    put_file("strip.gfx.pipeline.ron", STRIP_FILE(""));
    tuff_program program = tuff_load_pipeline_file(test_device, "strip.gfx.pipeline.ron", NULL);
    expect_color(draw_strip(program), 102, 51, 77, 255, 1);
    put_file("strip.gfx.pipeline.ron", STRIP_FILE("cull_mode: FrontAndBack"));
    tuff_reload_programs(test_device);
    expect_color(draw_strip(program), 51, 51, 51, 255, 0);
}

TEST(a_ray_file_keeps_the_order_of_its_groups) {
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    tuff_program program = load_sample("rtx", NULL);
    static const float triangle[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    tuff_accel_geometry geometry = {.vertices = tuff_upload_buffer(test_graph, NULL, triangle, sizeof triangle)};
    tuff_accel mesh = tuff_build_accel(test_graph, &(tuff_accel_desc){.geometries = &geometry, .geometry_count = 1});
    tuff_accel scene = tuff_build_accel(
        test_graph, &(tuff_accel_desc){.instances = &(tuff_accel_instance){.accel = mesh}, .instance_count = 1});
    tuff_buffer results = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 12});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_pipeline_file(pass, program);
    tuff_bind_accel(pass, "scene", scene);
    tuff_bind_buffer(pass, "Result", results);
    tuff_trace_rays(pass, 3, 1, 1);
    tuff_end_pass(pass);
    expect_words(results, 10, 20, 30);
}

static void expect_heap_word_to_grow(tuff_program program) {
    tuff_buffer buffer = tuff_upload_buffer(test_graph, NULL, &(uint32_t){1}, 4);
    uint32_t index = tuff_declare_heap_index(test_graph, buffer.value, TUFF_HEAP_BUFFER);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_push(pass, &index, sizeof index);
    tuff_use(pass, buffer.value, TUFF_ACCESS_COMPUTE_RW);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(buffer, 6);
}

TEST(a_bindless_layout_takes_the_heap) {
    require_features(TUFF_FEATURE_BINDLESS);
    put_file("heap.comp",
             VERSION "#include <tuff/heap.glsl>\nTUFF_HEAP_BUFFER buffer W { uint word; } words[];\n"
                     "layout(push_constant) uniform P { uint index; };\nvoid main() { words[index].word += 5; }");
    tuff_program program = load_text("ComputePipeline(shader: (path: \"heap.comp\"), layout: Bindless)", NULL);
    expect_heap_word_to_grow(program);
}

TEST(a_bindless_layout_maps_a_shaders_own_heap) {
    require_features(TUFF_FEATURE_BINDLESS);
    put_file("own.comp",
             VERSION "#extension GL_EXT_nonuniform_qualifier : require\n"
                     "layout(set = 0, binding = 0) buffer W { uint word; } words[];\n"
                     "layout(push_constant) uniform P { uint index; };\nvoid main() { words[index].word += 5; }");
    expect_heap_word_to_grow(load_text("ComputePipeline(shader: (path: \"own.comp\"), layout: Bindless)", NULL));
    expect_heap_word_to_grow(load_text("ComputePipeline(shader: (path: \"own.comp\"), layout: Inline(PipelineLayout("
                                       "sets: [ResourceHeap, SamplerHeap], push_constants: {Compute: (0, 4)})))",
                                       NULL));
}

#define SET_FILE(type) "DescriptorSetLayout(bindings: [(binding: 0, ty: " type ", stages: [Compute])])"

TEST(paths_resolve_by_folder_then_root_and_every_file_reloads) {
    remove("assets/fx/fill.comp");
    put_file("root/fill.comp", VERSION STORES(N));
    put_file("root/shared/main.playout.ron", "PipelineLayout(sets: [Path(\"one.desc.ron\")])");
    put_file("root/shared/one.desc.ron", SET_FILE("StorageBuffer"));
    put_file("assets/fx/fill.comp.pipeline.ron",
             "\xEF\xBB\xBF(\r\nshader: (path: \"fill.comp\"),\r\nlayout: Path(\"shared\\\\main.playout.ron\"))");
    tuff_pipeline_file_desc desc = {.asset_root = "root", .defines = (const char *[]){"N=4"}, .define_count = 1};
    tuff_program program = tuff_load_pipeline_file(test_device, "assets/fx/fill.comp.pipeline.ron", &desc);
    assert_int_equal(result_of(program), 4);
    tuff_reload_programs(test_device);

    put_file("assets/fx/fill.comp", VERSION STORES(N + 1));
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 5);
    put_file("root/shared/one.desc.ron", SET_FILE("Sampler"));
    assert_int_equal(tuff_reload_programs(test_device), 0);
    expect_error(TUFF_ERROR_BINDING, "root/shared/one.desc.ron:1:32", "storage buffer");
    assert_int_equal(result_of(program), 5);
    put_file("root/shared/one.desc.ron", SET_FILE("Mutable"));
    assert_int_equal(tuff_reload_programs(test_device), 1);

    put_file("assets/fx/up.ron", "ComputePipeline(shader: (path: \"fx/fill.comp\"))");
    desc.asset_root = NULL;
    assert_int_equal(result_of(tuff_load_pipeline_file(test_device, "assets/fx/up.ron", &desc)), 5);
}

TEST(an_unknown_key_is_a_warning_with_its_place) {
    assert_int_equal(result_of(load_edited("comp", "count: 1,", "/* \xC3\xA9 */ push_descriptor: true, x: (y: 1),")),
                     1009);
    assert_int_equal(test_count_warnings("test.ron:15:82: unknown key `push_descriptor`"), 1);
    assert_int_equal(test_count_warnings("unknown key"), 2);
    assert_true(load_edited("comp", "0b11:", "9:").id);
    assert_int_equal(test_count_warnings("no specialization constant 9"), 1);
}

TEST(mistakes_are_errors_with_their_place) {
    static const struct {
        const char *kind, *from, *to;
        tuff_result code;
        const char *message;
    } cases[] = {
        {"comp", "StorageBufferDynamic", "UniformBuffer", TUFF_ERROR_BINDING,
         "test.ron:15:28: the shader's \"Result\""},
        {"comp", "binding: 0", "binding: 1", TUFF_ERROR_BINDING, "lacks the shader's storage buffer \"Result\""},
        {"comp", "count: 1", "count: 0", TUFF_ERROR_BINDING, "needs 1"},
        {"comp", "[Compute]", "[Vertex]", TUFF_ERROR_BINDING, "not among the `stages`"},
        {"comp", "(0, 16)", "(8, 8)", TUFF_ERROR_BINDING, "(4, 4), but it is given (8, 8)"},
        {"comp", "layout: Inline", "layout: Bindless, old: Inline", TUFF_ERROR_BINDING, "<tuff/heap.glsl>"},
        {"comp", "Int32(-7)", "Float(1)", TUFF_ERROR_BINDING, "constant 3 is not a float"},
        {"comp", "Int32(-7)", "Int8(-129)", TUFF_ERROR_FILE, "from -128 to 127"},
        {"comp", "0b11", "2", TUFF_ERROR_FILE, "also on line 7"},
        {"comp", "any.spv", "none.spv", TUFF_ERROR_FILE, "test.ron:5:15: there is no file \"none.spv\""},
        {"comp", "any.spv", "any.vert.spv", TUFF_ERROR_SHADER, "no compute entry point"},
        {"comp", "path:", "file:", TUFF_ERROR_FILE, "needs the key `path`"},
        {"comp", "dispatch_base: true,", "dispatch_base: true, dispatch_base: true", TUFF_ERROR_FILE, "also on line"},
        {"comp", "dispatch_base: true", "dispatch_base: 1", TUFF_ERROR_FILE, "`dispatch_base` must be true or false"},
        {"comp", "optimization: true,", "optimization: true", TUFF_ERROR_FILE,
         "test.ron:24:5: expected `,` or `)`, and found `d`"},
        {"comp", "\\x61", "\\q", TUFF_ERROR_FILE, "not a valid escape"},
        {"comp", "*/ */", "*/", TUFF_ERROR_FILE, "test.ron:2:1: this comment has no end"},
        {"comp", "ComputePipeline", "PipelineLayout", TUFF_ERROR_FILE, "expected ComputePipeline"},
        {"gfx", "Back", "Bakc", TUFF_ERROR_FILE, "must be one of None, Front, Back, FrontAndBack"},
        {"gfx", "R16G16_SFLOAT", "RG16F", TUFF_ERROR_FILE, "must be a format"},
        {"gfx", "\"ga\"", "\"xy\"", TUFF_ERROR_FILE, "only the letters"},
        {"gfx", "(0.25, 0.75)", "(0.25)", TUFF_ERROR_FILE, "expected 2 values"},
        {"gfx", "1.5", "1e99", TUFF_ERROR_FILE, "finite number"},
        {"rtx", "hit: \"shared\"", "hit: \"other\"", TUFF_ERROR_FILE, "`shaders` has no \"other\""},
        {"rtx", "Triangles", "Aabbs", TUFF_ERROR_FILE, "`intersection`"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(load_edited(cases[i].kind, cases[i].from, cases[i].to).id, 0);
        expect_error(cases[i].code, cases[i].message);
    }
    assert_int_equal(tuff_load_pipeline_file(test_device, NULL, NULL).id, 0);
    expect_error(TUFF_ERROR_ARGUMENT, "needs a path");
    assert_int_equal(load_text("", NULL).id, 0);
    expect_error(TUFF_ERROR_FILE, "test.ron:1:1", "the end of the file");
}

TEST(size_and_depth_are_limited) {
    static char text[(1 << 20) + 2];
    memset(text, '[', 1 << 20);
    assert_int_equal(load_text(text, NULL).id, 0);
    expect_error(TUFF_ERROR_LIMIT, "test.ron:1:65", "64 deep");
    memset(text, ' ', sizeof text - 1);
    assert_int_equal(load_text(text, NULL).id, 0);
    expect_error(TUFF_ERROR_LIMIT, "1048576 bytes");
}

TEST(mutated_samples_load_or_fail_with_a_message) {
    static const char *const kinds[] = {"comp", "gfx", "rtx"};
    uint32_t seed = 7, loaded = 0, rounds = 300;
    for (uint32_t round = 0; round < rounds; round++) {
        char text[MAX_SAMPLE];
        read_sample(kinds[round % 3], text);
        size_t size = strlen(text);
        seed = seed * 1664525 + 1013904223;
        text[(seed >> 8) % size] = "()[]{}\",:\\0-xr#/* "[(seed >> 4) % 18];
        loaded += read_as_pipeline_file(text, size) == TUFF_OK;
    }
    assert_true(loaded > 0 && loaded < rounds / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(a_compute_file_runs_with_its_constants_or_the_callers),
        gpu_test(a_graphics_file_gives_each_piece_of_state),
        gpu_test(state_is_applied_to_the_pass_and_follows_a_reload),
        gpu_test(a_ray_file_keeps_the_order_of_its_groups),
        gpu_test(a_bindless_layout_takes_the_heap),
        gpu_test(a_bindless_layout_maps_a_shaders_own_heap),
        gpu_test(paths_resolve_by_folder_then_root_and_every_file_reloads),
        gpu_test(an_unknown_key_is_a_warning_with_its_place),
        gpu_test(mistakes_are_errors_with_their_place),
        gpu_test(size_and_depth_are_limited),
        gpu_test(mutated_samples_load_or_fail_with_a_message),
    };
    return run_gpu_tests(tests, NULL);
}
