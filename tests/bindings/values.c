/* Values by name. The shaders say what they see, so no test knows a layout. */
#include "common.h"

#define OUT "layout(binding = 0) buffer Out { uint seen[]; };\n"
#define FLOATS(...) (const float[]){__VA_ARGS__}, COUNT(((const float[]){__VA_ARGS__}))

static const char scene_glsl[] = OUT
    "struct Light { float range; vec3 color; int ids[2]; };\n"
    "layout(binding = 1) uniform Scene { bool on; Light lights[3]; float weights[2][3]; mat3 turn;\n"
    "                                    layout(row_major) mat2x3 rows; uvec2 size; } scene;\n"
    "layout(push_constant) uniform Push { float scale; mat3 normal; int bias; uvec2 size; };\n"
    "void main() {\n"
    "    float all[] = {float(scene.on), scene.lights[2].color.z, scene.lights[1].ids[1], scene.lights[0].range,\n"
    "                   scene.weights[0][2], scene.weights[1][0], scene.turn[1][2], scene.rows[1][0], scene.size.y,\n"
    "                   scale, normal[2][0], normal[1][1], -bias, size.x};\n"
    "    for (int i = 0; i < all.length(); i++) seen[i] = uint(all[i]);\n"
    "}";

GPU_TEST(values_are_laid_out_as_the_shader_reads_them) {
    tuff_pass *pass = begin_compute("scene", scene_glsl);
    tuff_buffer seen = bind_output(pass, 14);
    tuff_set_uint(pass, "on", true);
    tuff_set_floats(pass, "lights[2].color", FLOATS(1, 2, 3));
    tuff_set_ints(pass, "scene.lights[1].ids", (int32_t[]){4, 5}, 2);
    tuff_set_floats(pass, "Scene.weights[0][2]", FLOATS(6, 7));
    tuff_set_floats(pass, "turn", FLOATS(11, 12, 13, 14, 15, 16, 17, 18, 19));
    tuff_set_floats(pass, "rows", FLOATS(21, 22, 23, 24, 25, 26));
    tuff_set_uint(pass, "scene.size.y", 8);
    tuff_set_float(pass, "scale", 9);
    tuff_set_floats(pass, "normal", FLOATS(31, 32, 33, 34, 35, 36, 37, 38, 39));
    tuff_set_floats(pass, "normal[1]", FLOATS(41, 42, 43));
    tuff_set_int(pass, "bias", -10);
    tuff_set_uints(pass, "Push.size", (uint32_t[]){50, 51}, 2);
    tuff_set_floats(pass, "weights", NULL, 0);
    dispatch_and_end(pass);
    expect_words(seen, 1, 3, 5, 0, 6, 7, 16, 24, 8, 9, 37, 42, 10, 50);
}

GPU_TEST(each_wrong_name_type_or_size_is_explained) {
    static const struct {
        const char *name;
        uint32_t count;
        tuff_result code;
        const char *text;
    } cases[] = {
        {"colour", 3, TUFF_ERROR_BINDING, "\"scene\" has \"on\", \"lights\""},
        {"", 1, TUFF_ERROR_BINDING, "neither a push constant nor in a uniform block"},
        {"seen", 1, TUFF_ERROR_BINDING, "neither a push constant nor in a uniform block"},
        {"lights[0].colour", 3, TUFF_ERROR_BINDING, "no member \"colour\"; it has \"range\", \"color\", \"ids\""},
        {"lights[3].color", 3, TUFF_ERROR_RANGE, "has 3 elements there, so index 3"},
        {"lights[99999999999].color", 3, TUFF_ERROR_RANGE, "out of bounds"},
        {"lights[-1].color", 3, TUFF_ERROR_BINDING, "a number in brackets"},
        {"lights[1", 3, TUFF_ERROR_BINDING, "a number in brackets"},
        {"lights.color", 3, TUFF_ERROR_BINDING, "\"lights[0].color\""},
        {"lights[0]", 3, TUFF_ERROR_BINDING, "is a struct"},
        {"scene", 3, TUFF_ERROR_BINDING, "is a block"},
        {"size", 2, TUFF_ERROR_BINDING, "both \"scene\" and \"Push\""},
        {"lights[0].color.w", 1, TUFF_ERROR_BINDING, "has no \".w\": it is a vec3"},
        {"scale[0]", 1, TUFF_ERROR_BINDING, "it is a float"},
        {"bias", 1, TUFF_ERROR_BINDING, "is int, and it is given components of the type float; use tuff_set_int()"},
        {"lights[0].color", 4, TUFF_ERROR_RANGE, "vec3, which takes 3 components, and it is given 4"},
        {"rows", 4, TUFF_ERROR_RANGE, "mat2x3, which takes 6"},
        {"weights[1]", 4, TUFF_ERROR_RANGE, "up to 3 in all"},
    };
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        tuff_pass *pass = begin_compute("scene", scene_glsl);
        tuff_set_floats(pass, cases[i].name, (float[4]){0}, cases[i].count);
        tuff_end_pass(pass);
        expect_run_error(cases[i].code, "pass \"scene\"", cases[i].name, cases[i].text);
    }
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_set_float(pass, "scale", 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "tuff_bind_program()");
}

#define SHARED "layout(binding = 1) uniform Shared { uint base, step; };\n"
#define DRAWN "layout(location = 0) out uint color;\n"

GPU_TEST(each_draw_sees_the_values_of_its_time_and_fields_follow_the_program) {
    const tuff_program programs[] = {
        test_graphics_program(NULL, OUT SHARED DRAWN "layout(push_constant) uniform P { uint draw; };\n"
                                                     "void main() { color = seen[draw] = base + step; }"),
        test_graphics_program(NULL, OUT SHARED DRAWN "layout(binding = 2) uniform Own { vec4 pad; uint draw; };\n"
                                                     "void main() { color = seen[draw] = 2 * base + step; }")};
    tuff_image pixel;
    tuff_pass *pass = begin_pixel(programs[0], &pixel);
    tuff_buffer seen = bind_output(pass, 6);
    tuff_set_uint(pass, "base", 100);
    tuff_field draw = tuff_find_field(pass, "draw"), step = tuff_find_field(pass, "step");
    for (uint32_t i = 0; i < 6; i++) {
        tuff_bind_program(pass, programs[i / 2 % 2]);
        tuff_set_uints_at(pass, draw, &i, 1);
        tuff_set_uints_at(pass, step, &(uint32_t){99}, 1);
        tuff_set_uints_at(pass, step, &i, 1);
        tuff_draw_fullscreen(pass);
    }
    tuff_end_pass(pass);
    expect_words(seen, 100, 101, 202, 203, 104, 105);

    pass = begin_pixel(programs[0], &pixel);
    tuff_find_field(pass, "step");
    tuff_set_uints_at(pass, draw, &(uint32_t){0}, 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_HANDLE, "another pass");
}

static const char pair_glsl[] = OUT SHARED "void main() { seen[0] = base; seen[1] = step; }";

GPU_TEST(block_starts_as_zeros_or_as_the_bound_bytes_in_each_pass) {
    tuff_pass *pass = begin_compute("bytes", pair_glsl);
    tuff_bind_bytes(pass, "Shared", WORDS(0, 2));
    tuff_patch_number(pass, 0, constant(1));
    tuff_set_uint(pass, "step", 3);
    tuff_buffer mixed = bind_output(pass, 2);
    dispatch_and_end(pass);
    pass = begin_compute("zeros", pair_glsl);
    tuff_set_uint(pass, "step", 4);
    tuff_buffer fresh = bind_output(pass, 2);
    dispatch_and_end(pass);
    expect_words(mixed, 1, 3);
    expect_words(fresh, 0, 4);
}

GPU_TEST(blocks_that_share_a_slot_keep_their_own_values) {
    tuff_pass *pass = begin_compute("first", pair_glsl);
    tuff_set_uint(pass, "base", 1);
    tuff_bind_program(pass, cached_program(OUT "layout(binding = 1) uniform Other { uint a, b; } others[2];\n"
                                               "void main() { seen[0] = others[0].a; seen[1] = others[1].b; }"));
    tuff_set_uint(pass, "others[0].b", 5);
    tuff_set_uint(pass, "others[1].b", 6);
    tuff_buffer other = bind_output(pass, 2);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_program(pass, cached_program(pair_glsl));
    tuff_set_uint(pass, "step", 2);
    tuff_buffer first = bind_output(pass, 2);
    dispatch_and_end(pass);
    expect_words(other, 0, 6);
    expect_words(first, 1, 2);
}

GPU_TEST(numbers_by_name_stay_until_they_are_overwritten) {
    tuff_pass *pass =
        begin_compute("late", OUT SHARED "layout(push_constant) uniform P { ivec2 size; };\n"
                                         "void main() { seen[0] = base; seen[1] = step; seen[2] = size.y; }");
    tuff_buffer seen[3];
    tuff_set_number(pass, "base", constant(7));
    tuff_set_number(pass, "size.y", constant(8));
    for (uint32_t i = 0; i < 3; i++) {
        tuff_set_uint(pass, i < 2 ? "step" : "base", i);
        seen[i] = bind_output(pass, 3);
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_end_pass(pass);
    expect_words(seen[0], 7, 0, 8);
    expect_words(seen[1], 7, 1, 8);
    expect_words(seen[2], 2, 1, 8);
    pass = begin_compute("scene", scene_glsl);
    tuff_set_number(pass, "scale", constant(1));
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_BINDING, "a number needs an int or a uint");
}

GPU_TEST(addresses_by_name_reach_the_shader) {
    require_features(TUFF_FEATURE_DEVICE_ADDRESS);
    tuff_buffer words = upload_words("words", 5, 6);
    tuff_pass *pass = begin_compute("addresses", "#version 460\n#extension GL_EXT_buffer_reference : require\n" OUT
                                                 "layout(buffer_reference) readonly buffer Words { uint at[]; };\n"
                                                 "layout(binding = 1) uniform U { float pad; Words first; };\n"
                                                 "layout(push_constant) uniform P { float more; Words second; };\n"
                                                 "void main() { seen[0] = first.at[0]; seen[1] = second.at[1]; }");
    tuff_use(pass, words.value, TUFF_ACCESS_COMPUTE_READ);
    tuff_set_address(pass, "first", words);
    tuff_set_address(pass, "second", words);
    tuff_buffer seen = bind_output(pass, 2);
    dispatch_and_end(pass);
    expect_words(seen, 5, 6);
}

GPU_TEST(components_of_other_widths_are_set_by_their_type) {
    if (!tuff_get_device_info(test_device)->vulkan_features.shaderFloat64) {
        skip();
    }
    static const char glsl[] = OUT "layout(binding = 1) uniform U { float pad; dvec3 far[2]; };\n"
                                   "void main() { seen[0] = uint(far[1].x); }";
    tuff_pass *pass = begin_compute("doubles", glsl);
    tuff_set_components(pass, "far", TUFF_TYPE_FLOAT, 64, (double[]){1, 2, 3, 16777217, 5, 6}, 6);
    tuff_buffer seen = bind_output(pass, 1);
    dispatch_and_end(pass);
    expect_words(seen, 16777217);
    pass = begin_compute("floats", glsl);
    tuff_set_floats(pass, "far[0]", FLOATS(1, 2, 3));
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_BINDING, "f64vec3[2]", "tuff_set_components()");
}
