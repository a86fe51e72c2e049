/* TUFF_DEBUG_LINT. Each test first runs the sound form of a program, and then the one with the mistake. */
#include "kit.h"

#include <stdio.h>

#define RGBA VK_FORMAT_R8G8B8A8_UNORM

static void dispatch_and_end(tuff_pass *pass) {
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

static void draw_and_end(tuff_pass *pass) {
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}

static void push_and_dispatch(size_t size) {
    const float numbers[16] = {0};
    tuff_pass *pass = begin_compute("scale", "layout(push_constant) uniform C { float a; vec2 b; float unread; };\n"
                                             "layout(binding = 0) buffer O { float sum; };\n"
                                             "void main() { sum = a + b.y; }");
    tuff_bind_buffer(pass, "O", declare_bytes("sum", 4));
    if (size) {
        tuff_push(pass, numbers, size);
    }
    dispatch_and_end(pass);
}

GPU_TEST(push_constants_that_are_read_and_not_set) {
    use_switches(TUFF_DEBUG_LINT);
    push_and_dispatch(16);
    expect_only_warning(NULL);
    for (int frame = 0; frame < 2; frame++) {
        push_and_dispatch(12); // As a C struct without the padding before `b` would be.
        expect_only_warning("reads push constant \"b\" (bytes 8 to 16), which the pass has not set");
    }
}

GPU_TEST(a_draw_with_no_push_at_all) {
    use_switches(TUFF_DEBUG_LINT);
    tuff_program tint = test_graphics_program(NULL, "layout(push_constant) uniform C { vec4 tint; };\n"
                                                    "layout(location = 0) out vec4 o; void main() { o = tint; }");
    for (int forgets = 0; forgets < 2; forgets++) {
        tuff_pass *pass =
            begin_drawing((tuff_render_pass_desc){.name = "tint", .color = {{declare_square("out", RGBA)}}}, tint);
        if (!forgets) {
            tuff_push(pass, (float[4]){1}, 16);
        }
        draw_and_end(pass);
        expect_only_warning(forgets ? "pass \"tint\": program" : NULL);
    }
}

GPU_TEST(more_pushed_bytes_than_the_block_and_its_padding) {
    use_switches(TUFF_DEBUG_LINT);
    push_and_dispatch(24);
    expect_only_warning(NULL);
    push_and_dispatch(28);
    expect_only_warning("28 bytes are pushed, which is larger than the block of 20");
}

GPU_TEST(more_bound_bytes_than_the_block) {
    const float numbers[16] = {0};
    use_switches(TUFF_DEBUG_LINT);
    for (size_t size = 32; size <= 48; size += 16) {
        tuff_pass *pass = begin_compute("sum", "layout(binding = 0) uniform U { vec4 a; float b; };\n"
                                               "layout(binding = 1) readonly buffer L { float list[]; };\n"
                                               "layout(binding = 2) buffer O { float sum; };\n"
                                               "void main() { sum = a.x + b + list[0]; }");
        tuff_bind_bytes(pass, "U", numbers, size);
        tuff_bind_bytes(pass, "L", numbers, sizeof numbers);
        tuff_bind_buffer(pass, "O", declare_bytes("sum", 4));
        dispatch_and_end(pass);
        expect_only_warning(size == 32 ? NULL : "48 bytes are bound to binding \"U\"");
    }
}

static tuff_pass *begin_with_depth(tuff_depth_attachment depth) {
    depth.image = declare_square("depth", VK_FORMAT_D32_SFLOAT);
    return begin_drawing(
        (tuff_render_pass_desc){.name = __func__, .color = {{declare_square("out", RGBA)}}, .depth = depth},
        paint_program("vec4(1)"));
}

GPU_TEST(a_depth_test_against_nothing) {
    use_switches(TUFF_DEBUG_LINT);
    draw_and_end(begin_with_depth((tuff_depth_attachment){.clear = true}));
    tuff_pass *pass = begin_with_depth((tuff_depth_attachment){0});
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .write = true, .compare_op = VK_COMPARE_OP_ALWAYS});
    tuff_draw_fullscreen(pass);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .compare_op = VK_COMPARE_OP_LESS});
    draw_and_end(pass);
    expect_only_warning(NULL);
    draw_and_end(begin_with_depth((tuff_depth_attachment){0}));
    expect_only_warning("the depth test reads image \"depth\", which nothing has written");
}

GPU_TEST(a_depth_test_that_never_passes) {
    use_switches(TUFF_DEBUG_LINT);
    tuff_pass *pass = begin_with_depth((tuff_depth_attachment){.clear = true});
    tuff_set_depth(pass, &(tuff_depth_state){.test = true, .write = true});
    draw_and_end(pass);
    expect_only_warning("VK_COMPARE_OP_NEVER");
}

static void blend_onto(tuff_color_attachment target, bool fills_first) {
    tuff_pass *pass =
        begin_drawing((tuff_render_pass_desc){.name = "glow", .color = {target}}, paint_program("vec4(1)"));
    if (fills_first) {
        tuff_draw_fullscreen(pass);
    }
    tuff_set_blend(pass, 0, TUFF_BLEND_ADD);
    draw_and_end(pass);
}

GPU_TEST(blending_onto_a_layer_that_nothing_wrote) {
    use_switches(TUFF_DEBUG_LINT);
    const tuff_image_desc desc = {.name = "array", .format = RGBA, .width = 4, .height = 4, .layers = 3};
    tuff_image array = tuff_create_image(test_device, &desc);
    tuff_clear_image(test_graph, tuff_layer(array, 0), (VkClearColorValue){0});
    blend_onto((tuff_color_attachment){tuff_layer(array, 0)}, false);
    blend_onto((tuff_color_attachment){tuff_layer(array, 1)}, true);
    expect_only_warning(NULL);
    blend_onto((tuff_color_attachment){tuff_layer(array, 1)}, false);
    expect_only_warning(NULL);
    blend_onto((tuff_color_attachment){array}, false);
    expect_only_warning("blending reads layer 2 of image \"array\", which nothing has written");
}

GPU_TEST(blending_onto_what_was_not_loaded) {
    use_switches(TUFF_DEBUG_LINT);
    tuff_image target = declare_square("target", RGBA);
    paint((tuff_render_pass_desc){.color = {{target}}}, "vec4(1)");
    blend_onto((tuff_color_attachment){target, .load = TUFF_LOAD_DONT_CARE}, false);
    expect_only_warning("which TUFF_LOAD_DONT_CARE leaves undefined");
}

GPU_TEST(a_load_of_what_nothing_wrote) {
    use_switches(TUFF_DEBUG_LINT);
    for (int forgets = 0; forgets < 2; forgets++) {
        tuff_image target = declare_square("target", RGBA);
        if (!forgets) {
            tuff_clear_image(test_graph, target, (VkClearColorValue){0});
        }
        paint((tuff_render_pass_desc){.color = {{target, .load = TUFF_LOAD_KEEP}}}, "vec4(1)");
        expect_only_warning(forgets ? "the load of TUFF_LOAD_KEEP reads image \"target\"" : NULL);
    }
}

#define COUNTERS "layout(binding = 0) buffer C { uint counts[]; };\n#define I gl_GlobalInvocationID.x\n"

/* A device warns once for each place, so each test gives its pass another name. */
static void count(const char *name, const char *glsl, bool is_filled) {
    tuff_buffer counters = declare_bytes("counters", 64);
    if (is_filled) {
        tuff_fill_buffer(test_graph, counters, 0);
    }
    tuff_pass *pass = begin_compute(name, glsl);
    tuff_bind_buffer(pass, "C", counters);
    dispatch_and_end(pass);
}

GPU_TEST(an_atomic_on_a_buffer_that_nothing_wrote) {
    const char *adds = COUNTERS "void add() { atomicAdd(counts[0], 1); } void main() { add(); }";
    use_switches(TUFF_DEBUG_LINT);
    count("count", adds, true);
    count("count", COUNTERS "void add() { atomicAdd(counts[0], 1); } void main() { counts[0] = 0; barrier(); add(); }",
          false);
    expect_only_warning(NULL);
    count("count", adds, false);
    expect_only_warning("an atomic through binding \"C\" (set 0, binding 0) reaches buffer \"counters\"");
}

GPU_TEST(a_load_before_the_store_unless_it_is_guarded) {
    use_switches(TUFF_DEBUG_LINT | TUFF_DEBUG_POISON);
    count("accumulate", COUNTERS "void main() { uint sum = 1; if (I > 5) { sum += counts[I]; } counts[I] = sum; }",
          false);
    count("accumulate", COUNTERS "void main() { if (I > 5) { counts[I + 1] += 0 * I; } }", true);
    expect_only_warning(NULL);
    count("accumulate", COUNTERS "void main() { if (I < 5) { counts[I] += 1; } }", false);
    expect_only_warning("a load through binding \"C\"");
}

GPU_TEST(an_image_atomic_on_a_mip_that_nothing_wrote) {
    use_switches(TUFF_DEBUG_LINT);
    for (uint32_t mip = 0; mip < 2; mip++) {
        tuff_image heads = tuff_declare_image(
            test_graph,
            &(tuff_image_desc){.name = "heads", .format = VK_FORMAT_R32_UINT, .width = 4, .height = 4, .mips = 2});
        tuff_clear_image(test_graph, tuff_mip(heads, 0), (VkClearColorValue){0});
        tuff_pass *pass = begin_compute("link", "layout(binding = 0, r32ui) uniform uimage2D heads;\n"
                                                "void main() { imageAtomicAdd(heads, ivec2(0), 1u); }");
        tuff_bind_image(pass, "heads", tuff_mip(heads, mip));
        dispatch_and_end(pass);
        expect_only_warning(mip ? "reaches mip 1 of image \"heads\", which nothing has written" : NULL);
    }
}

static void filter(tuff_image src, tuff_image dst) {
    tuff_pass *pass =
        begin_compute("filter", "layout(binding = 0) uniform sampler2D src;\n"
                                "layout(binding = 1, rgba8) uniform writeonly image2D dst;\n"
                                "void main() { imageStore(dst, ivec2(0), textureLod(src, vec2(0), 1)); }");
    tuff_bind_image(pass, "src", src);
    tuff_bind_image(pass, "dst", dst);
    dispatch_and_end(pass);
}

static tuff_image declare_with_first_mip(void) {
    tuff_image image = tuff_declare_image(
        test_graph, &(tuff_image_desc){.name = "chain", .format = RGBA, .width = 4, .height = 4, .mips = 3});
    tuff_clear_image(test_graph, tuff_mip(image, 0), (VkClearColorValue){0});
    return image;
}

GPU_TEST(sampling_mips_that_were_never_generated) {
    use_switches(TUFF_DEBUG_LINT);
    for (int forgets = 0; forgets < 2; forgets++) {
        tuff_image chain = declare_with_first_mip();
        if (!forgets) {
            tuff_generate_mips(test_graph, chain);
        }
        filter(chain, declare_square("out", RGBA));
        expect_only_warning(forgets ? "reaches mip 1 of image \"chain\", which nothing has written" : NULL);
    }
}

GPU_TEST(one_image_sampled_and_written_by_a_dispatch) {
    use_switches(TUFF_DEBUG_LINT);
    for (uint32_t same = 0; same < 2; same++) {
        tuff_image chain = declare_with_first_mip();
        filter(tuff_mip(chain, 0), tuff_mip(chain, !same));
        expect_only_warning(same ? "image \"chain\" is both sampled through binding \"src\"" : NULL);
    }
}

static void draw_vertices(const tuff_vertex_layout *layout, size_t size) {
    const float vertices[32] = {0};
    tuff_program program =
        test_graphics_program("layout(location = 0) in vec3 position; layout(location = 1) in vec2 uv;\n"
                              "void main() { gl_Position = vec4(position, uv.x); }",
                              "layout(location = 0) out vec4 o; void main() { o = vec4(1); }");
    tuff_buffer mesh = tuff_upload_buffer(test_graph, "mesh", vertices, size);
    tuff_pass *pass = begin_drawing((tuff_render_pass_desc){.color = {{declare_square("out", RGBA)}}}, program);
    if (layout) {
        tuff_set_vertex_layout(pass, layout);
    }
    tuff_bind_vertex_buffer(pass, 0, mesh);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
}

GPU_TEST(a_default_vertex_layout_that_does_not_divide_the_buffer) {
    use_switches(TUFF_DEBUG_LINT);
    draw_vertices(NULL, 60);
    expect_only_warning(NULL);
    draw_vertices(NULL, 96);
    expect_only_warning("stride of 20, which does not divide the 96 bytes of vertex buffer \"mesh\"");
}

GPU_TEST(a_stride_of_zero) {
    const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, 0},
                                                            {1, 0, VK_FORMAT_R32G32_SFLOAT, 24}};
    use_switches(TUFF_DEBUG_LINT);
    draw_vertices(&(tuff_vertex_layout){&(VkVertexInputBindingDescription){.stride = 32}, 1, attributes, 2}, 96);
    expect_only_warning(NULL);
    draw_vertices(&(tuff_vertex_layout){&(VkVertexInputBindingDescription){0}, 1, attributes, 2}, 96);
    expect_only_warning("vertex buffer 0 has a stride of 0");
}

static tuff_program sampling_program(const char *name) {
    char glsl[256];
    (void)snprintf(glsl, sizeof glsl,
                   "layout(binding = 0) uniform sampler2D %s; layout(location = 0) out vec4 o;\n"
                   "void main() { o = texture(%s, vec2(0)); }",
                   name, name);
    return test_graphics_program(NULL, glsl);
}

GPU_TEST(a_binding_inherited_under_another_name) {
    use_switches(TUFF_DEBUG_LINT);
    for (int forgets = 0; forgets < 2; forgets++) {
        tuff_image texture = declare_square("texture", RGBA);
        tuff_clear_image(test_graph, texture, (VkClearColorValue){0});
        tuff_pass *pass = begin_drawing((tuff_render_pass_desc){.color = {{declare_square("out", RGBA)}}},
                                        sampling_program("albedo"));
        tuff_bind_image(pass, "albedo", texture);
        tuff_draw_fullscreen(pass);
        tuff_bind_program(pass, sampling_program("albedo"));
        tuff_draw_fullscreen(pass);
        tuff_bind_program(pass, sampling_program("shadow"));
        if (!forgets) {
            tuff_bind_image(pass, "shadow", texture);
        }
        draw_and_end(pass);
        expect_only_warning(forgets ? "inherits what was bound as \"albedo\"" : NULL);
    }
    assert_int_equal(test_count_warnings("binding \"shadow\""), 1);
}

GPU_TEST(a_binding_that_is_bound_again_by_number_is_not_inherited) {
    use_switches(TUFF_DEBUG_LINT);
    tuff_image textures[3];
    for (int i = 0; i < 3; i++) {
        textures[i] = declare_square("texture", RGBA);
        tuff_clear_image(test_graph, textures[i], (VkClearColorValue){0});
    }
    tuff_pass *pass = begin_drawing((tuff_render_pass_desc){.name = "mixed", .color = {{declare_square("out", RGBA)}}},
                                    sampling_program("albedo"));
    for (int i = 0; i < 2; i++) {
        tuff_bind_image(pass, "albedo", textures[i]);
        tuff_draw_fullscreen(pass);
    }
    tuff_bind_program(pass, sampling_program("shadow"));
    tuff_bind_image_at(pass, (tuff_slot){0}, textures[2]);
    draw_and_end(pass);
    expect_only_warning(NULL);
}

GPU_TEST(without_the_switch_there_is_no_word) {
    push_and_dispatch(0);
    draw_and_end(begin_with_depth((tuff_depth_attachment){0}));
    expect_only_warning(NULL);
}
