/* Every descriptor type, by name and by slot. */
#include "kit.h"

static const char names_glsl[] = "layout(binding = 0) uniform Camera { uint zoom; } camera;\n"
                                 "layout(set = 1, binding = 2) buffer Out { uint word; } result;\n"
                                 "void main() { result.word = camera.zoom * 2; }\n";

/* Writes the red of `map`, sampled at the pushed point, in 255ths. */
static const char sample_glsl[] = "layout(binding = 0) uniform sampler2D map;\n"
                                  "layout(binding = 1) buffer Dst { uint dst; };\n"
                                  "layout(push_constant) uniform P { vec2 uv; float lod; };\n"
                                  "void main() { dst = uint(round(textureLod(map, uv, lod).r * 255)); }\n";

/* Two texels, whose reds are 0 and 200. */
static tuff_image ramp(void) {
    return tuff_upload_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = 2}, WORDS(0, 200));
}

static uint32_t sample_red(tuff_image image, tuff_sampler sampler, float u, float lod) {
    tuff_buffer dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("sample", sample_glsl);
    if (sampler.id) {
        tuff_bind_texture(pass, "map", image, sampler);
    } else {
        tuff_bind_image(pass, "map", image);
    }
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_push(pass, (float[]){u, 0.5f, lod}, 12);
    dispatch_and_end(pass);
    return *(const uint32_t *)read_buffer_bytes(dst, 4);
}

#define create_sampler(...) tuff_create_sampler(test_device, &(tuff_sampler_desc){__VA_ARGS__})

GPU_TEST(block_is_found_by_its_name_its_instance_or_its_slot) {
    tuff_buffer results[3], zoom = upload_words("zoom", 21);
    const char *names[][2] = {{"Camera", "Out"}, {"camera", "result"}};
    for (uint32_t i = 0; i < 2; i++) {
        tuff_pass *pass = begin_compute("by name", names_glsl);
        tuff_bind_buffer(pass, names[i][0], zoom);
        tuff_bind_buffer(pass, names[i][1], results[i] = declare_buffer(.size = 4));
        dispatch_and_end(pass);
    }
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_buffer_at(pass, (tuff_slot){0, 0, 0}, zoom);
    tuff_bind_buffer_at(pass, (tuff_slot){1, 2, 0}, results[2] = declare_buffer(.size = 4));
    tuff_bind_program(pass, cached_program(names_glsl));
    dispatch_and_end(pass);
    for (uint32_t i = 0; i < 3; i++) {
        expect_words(results[i], 42);
    }
}

GPU_TEST(name_in_a_reused_string_is_looked_up_again) {
    char name[8] = "Src";
    tuff_buffer dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("reused", add_glsl);
    tuff_bind_bytes(pass, name, WORDS(8));
    memcpy(name, "Dst", 4);
    tuff_bind_buffer(pass, name, dst);
    dispatch_and_end(pass);
    expect_words(dst, 8);
}

GPU_TEST(bindings_and_pushes_stay_across_programs_whose_uses_differ) {
    tuff_buffer digits = upload_words("digits", 1), dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("three programs", digit_glsl);
    tuff_bind_buffer(pass, "Data", digits);
    tuff_bind_buffer_at(pass, (tuff_slot){.binding = 1}, dst);
    tuff_push(pass, WORDS(2));
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_program(pass, cached_program(add_glsl));
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_program(pass, cached_program(digit_glsl));
    dispatch_and_end(pass);
    expect_words(digits, 122);
    expect_words(dst, 14);
}

GPU_TEST(binding_that_the_program_does_not_have_is_no_use) {
    tuff_buffer unwritten = declare_buffer(.size = 4), digits = upload_words("digits", 1);
    tuff_pass *pass = begin_compute("spare", digit_glsl);
    tuff_bind_buffer(pass, "Data", digits);
    tuff_bind_buffer_at(pass, (tuff_slot){.binding = 7}, unwritten);
    dispatch_and_end(pass);
    expect_words(digits, 10);
}

GPU_TEST(texel_buffers_convert_their_formats) {
    const char *glsl = "layout(binding = 0) uniform samplerBuffer colors;\n"
                       "layout(binding = 1, r32ui) uniform writeonly uimageBuffer words;\n"
                       "void main() {\n"
                       "    for (int i = 0; i < 2; i++)\n"
                       "        imageStore(words, i, uvec4(round(texelFetch(colors, i).g * 255)));\n"
                       "}\n";
    tuff_buffer colors = create_buffer(.size = 264), words = declare_buffer(.size = 8),
                again = create_buffer(.size = 8);
    tuff_update_buffer(test_graph, tuff_range(colors, 256, 8), WORDS(0x1100, 0x2200));
    tuff_buffer declared = upload_words("declared", 0x3300, 0x4400);
    tuff_pass *pass = begin_compute("texels", glsl);
    tuff_bind_texel_buffer(pass, "colors", tuff_range(colors, 256, 8), RGBA8);
    tuff_bind_texel_buffer(pass, "words", words, R32);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_texel_buffer_at(pass, (tuff_slot){.binding = 0}, declared, RGBA8);
    tuff_bind_texel_buffer_at(pass, (tuff_slot){.binding = 1}, again, R32);
    dispatch_and_end(pass);
    expect_words(words, 0x11, 0x22);
    expect_words(again, 0x33, 0x44);
}

GPU_TEST(separate_image_and_sampler_are_combined_by_the_shader) {
    const char *glsl = "layout(binding = 0) uniform texture2D map;\n"
                       "layout(binding = 1) uniform sampler filtering;\n"
                       "layout(binding = 2) buffer Dst { uint dst; };\n"
                       "void main() {\n"
                       "    dst = uint(round(textureLod(sampler2D(map, filtering), vec2(0.625, 0.5), 0).r * 255));\n"
                       "}\n";
    tuff_buffer nearest = declare_buffer(.size = 4), linear = declare_buffer(.size = 4);
    tuff_image image = ramp();
    tuff_pass *pass = begin_compute("separate", glsl);
    tuff_bind_image_at(pass, (tuff_slot){0}, image);
    tuff_bind_sampler(pass, "filtering", create_sampler(0));
    tuff_bind_buffer(pass, "Dst", nearest);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_sampler_at(pass, (tuff_slot){.binding = 1}, create_sampler(.mag_filter = VK_FILTER_LINEAR));
    tuff_bind_buffer(pass, "Dst", linear);
    dispatch_and_end(pass);
    expect_words(nearest, 200);
    assert_in_range(*(const uint32_t *)read_buffer_bytes(linear, 4), 149, 151);
}

GPU_TEST(image_alone_gets_a_linear_clamped_sampler) {
    assert_in_range(sample_red(ramp(), (tuff_sampler){0}, 0.5f, 0), 99, 101);
    assert_int_equal(sample_red(ramp(), (tuff_sampler){0}, 1.25f, 0), 200);
}

GPU_TEST(image_alone_keeps_the_sampler_that_is_bound) {
    tuff_buffer dst = declare_buffer(.size = 4);
    tuff_image first = ramp(), second = ramp();
    tuff_pass *pass = begin_compute("keep", sample_glsl);
    tuff_bind_texture_at(pass, (tuff_slot){0}, first, create_sampler(0));
    tuff_bind_image(pass, "map", second);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_push(pass, (float[]){1.25f, 0.5f}, 8);
    dispatch_and_end(pass);
    expect_words(dst, 0);
}

GPU_TEST(sampler_state_reaches_the_shader) {
    tuff_sampler border = create_sampler(.address_u = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                         .border = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE);
    assert_int_equal(sample_red(ramp(), border, 1.25f, 0), 255);
    tuff_sampler mirror = tuff_get_sampler(test_device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT);
    assert_int_equal(sample_red(ramp(), mirror, 1.75f, 0), 0);
    tuff_sampler anisotropic = create_sampler(.mag_filter = VK_FILTER_LINEAR, .min_filter = VK_FILTER_LINEAR,
                                              .address_u = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, .anisotropy = 1000);
    assert_in_range(sample_red(ramp(), anisotropic, 2, 0), 199, 200);

    tuff_image_desc desc = {.format = RGBA8, .width = 4, .mips = 3};
    tuff_image mips = tuff_upload_image(test_graph, &desc, WORDS(10, 10, 10, 10, 20, 20, 30));
    assert_int_equal(sample_red(mips, create_sampler(0), 0.5f, 9), 30);
    assert_int_equal(sample_red(mips, create_sampler(.limit_lod = true, .max_lod = 1), 0.5f, 9), 20);
    assert_int_equal(sample_red(mips, create_sampler(.min_lod = 1), 0.5f, 0), 20);
}

GPU_TEST(compare_sampler_tests_against_a_depth_image) {
    const char *glsl = "layout(binding = 0) uniform sampler2DShadow map;\n"
                       "layout(binding = 1) buffer Dst { uint dst[2]; };\n"
                       "void main() {\n"
                       "    dst[0] = uint(textureLod(map, vec3(0.5, 0.5, 0.25), 0));\n"
                       "    dst[1] = uint(textureLod(map, vec3(0.5, 0.5, 0.75), 0));\n"
                       "}\n";
    for (int stencil = 0; stencil < 2; stencil++) {
        tuff_image depth = declare_image(.format = tuff_get_depth_format(test_device, stencil), .width = 2);
        tuff_buffer dst = declare_buffer(.size = 8);
        tuff_clear_depth(test_graph, depth, 0.5f, 0);
        tuff_pass *pass = begin_compute("shadow", glsl);
        tuff_bind_texture(pass, "map", depth, create_sampler(.compare_enable = true, .compare_op = VK_COMPARE_OP_LESS));
        tuff_bind_buffer(pass, "Dst", dst);
        dispatch_and_end(pass);
        expect_words(dst, 1, 0);
    }
}

static const char arrays_glsl[] = "layout(binding = 0) uniform usampler2D maps[3];\n"
                                  "layout(binding = 1) buffer Sum { uint word; } sums[2];\n"
                                  "uint first(usampler2D map) { return texelFetch(map, ivec2(0), 0).r; }\n"
                                  "void main() {\n"
                                  "    sums[0].word = first(maps[0]) * 100 + first(maps[1]) * 10 + first(maps[2]);\n"
                                  "    sums[1].word += 1;\n"
                                  "}\n";

GPU_TEST(arrays_of_values_are_bound_together_or_by_element) {
    tuff_image maps[4];
    for (uint32_t i = 0; i < COUNT(maps); i++) {
        clear_to(maps[i] = declare_image(.format = R32, .width = 1), i + 1);
    }
    tuff_buffer sums[] = {declare_buffer(.size = 4), upload_words("runs", 0)};
    tuff_buffer second = declare_buffer(.size = 4), third = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("arrays", arrays_glsl);
    tuff_bind_images(pass, "maps", maps, 3, (tuff_sampler){0});
    tuff_bind_buffers(pass, "sums", sums, 2);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_image(pass, "maps[2]", maps[3]);
    tuff_bind_buffer(pass, "sums[0]", second);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_images(pass, "maps[1]", maps, 2, create_sampler(0));
    tuff_bind_image_at(pass, (tuff_slot){.element = 0}, maps[3]);
    tuff_bind_buffer_at(pass, (tuff_slot){.binding = 1}, third);
    dispatch_and_end(pass);
    expect_words(sums[1], 3);
    expect_words(sums[0], 123);
    expect_words(second, 124);
    expect_words(third, 412);
}

GPU_TEST(array_element_left_unbound_or_past_the_end_is_named) {
    tuff_image map = counting_image("map", 1, 1);
    tuff_pass *pass = begin_compute("arrays", arrays_glsl);
    tuff_bind_images(pass, "maps", (tuff_image[]){map, map}, 2, (tuff_sampler){0});
    tuff_bind_buffers(pass, "sums", (tuff_buffer[]){create_words("a", 0), create_words("b", 0)}, 2);
    dispatch_and_end(pass);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(test_count_warnings("names element 2 of binding \"maps\""), 1);

    map = counting_image("map", 1, 1);
    pass = begin_compute("arrays", arrays_glsl);
    tuff_bind_image(pass, "maps[3]", map);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_BINDING, "\"arrays\"", "maps", "3");
}

GPU_TEST(array_sized_by_a_specialization_constant_takes_that_many) {
    tuff_program_desc desc = {.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                           .source = "#version 460\n"
                                                     "layout(constant_id = 0) const int N = 1;\n"
                                                     "layout(binding = 0) uniform In { uint word; } ins[N];\n"
                                                     "layout(binding = 1) buffer Dst { uint dst; };\n"
                                                     "void main() { dst = ins[0].word * 10 + ins[N - 1].word; }\n"}},
                              .constants = &(tuff_specialization){.name = "N", .value = 3},
                              .constant_count = 1};
    tuff_buffer dst = declare_buffer(.size = 4);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, tuff_create_program(test_device, &desc));
    for (uint32_t i = 0; i < 3; i++) {
        tuff_bind_bytes_at(pass, (tuff_slot){.element = i}, WORDS(i + 4));
    }
    tuff_bind_buffer(pass, "Dst", dst);
    dispatch_and_end(pass);
    expect_words(dst, 46);
}

GPU_TEST(block_whose_members_are_all_readonly_is_only_read) {
    const char *glsl = "layout(binding = 0) buffer Src { readonly uint a; readonly uint b; };\n"
                       "layout(binding = 1) buffer Dst { uint dst; };\n"
                       "void main() { dst = a + b; }\n";
    tuff_buffer src = create_words("src", 1, 2), dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("reader", glsl);
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    dispatch_and_end(pass);
    expect_words(src, 1, 2);
    assert_int_equal(vulkan_calls("vkCmdDispatch*"), 0);
    expect_words(dst, 3);
}

GPU_TEST(one_image_is_read_as_storage_and_sampled_by_one_dispatch) {
    const char *glsl =
        "layout(binding = 0) uniform usampler2D sampled;\n"
        "layout(binding = 1, r32ui) uniform readonly uimage2D stored;\n"
        "layout(binding = 2) buffer Dst { uint dst; };\n"
        "void main() { dst = texelFetch(sampled, ivec2(1, 0), 0).r + imageLoad(stored, ivec2(2, 0)).r; }";
    tuff_image image = counting_image("image", 3, 1);
    tuff_buffer dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("two ways", glsl);
    tuff_bind_image(pass, "sampled", image);
    tuff_bind_image(pass, "stored", image);
    tuff_bind_buffer(pass, "Dst", dst);
    dispatch_and_end(pass);
    expect_words(dst, 3);
}

GPU_TEST(one_dispatch_samples_and_stores_one_image) {
    tuff_image image = counting_image("image", 3, 1);
    add_to_image(test_graph, TUFF_QUEUE_ANY, image, image, 5);
    expect_texels(image, 5, 6, 7);
}

GPU_TEST(shader_reaches_a_declared_buffer_through_a_pushed_or_patched_address) {
    require_features(TUFF_FEATURE_DEVICE_ADDRESS);
    const char *glsl = "#extension GL_EXT_buffer_reference : require\n"
                       "layout(buffer_reference, buffer_reference_align = 4) buffer Word { uint word; };\n"
                       "layout(push_constant) uniform P { uint pad; Word src; };\n"
                       "layout(binding = 0) uniform Links { uint amount; Word dst; };\n"
                       "void main() { dst.word = src.word + amount; }\n";
    tuff_buffer src = add(upload_words("src", 1, 2), 10), dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("addresses", glsl);
    tuff_push_address(pass, 8, tuff_range(src, 4, 4));
    tuff_bind_bytes(pass, "Links", WORDS(100, 0, 0, 0));
    tuff_patch_address(pass, 8, dst);
    tuff_use(pass, src.value, TUFF_ACCESS_COMPUTE_READ);
    tuff_use(pass, dst.value, TUFF_ACCESS_COMPUTE_WRITE);
    dispatch_and_end(pass);
    expect_words(dst, 112);

    pass = begin_compute("undeclared", glsl);
    tuff_push_address(pass, 8, src);
    tuff_bind_bytes(pass, "Links", WORDS(100, 0, 0, 0));
    dispatch_and_end(pass);
    expect_run_error(TUFF_ERROR_BINDING, "\"undeclared\"", "tuff_use");
}

GPU_TEST(one_dimensional_image_is_bound_as_a_layer_and_as_an_array) {
    const char *glsl = "layout(binding = 0) uniform usampler1D row;\n"
                       "layout(binding = 1) uniform usampler1DArray rows;\n"
                       "layout(binding = 2) buffer Dst { uint dst; };\n"
                       "void main() { dst = texelFetch(row, 2, 0).r * 10 + texelFetch(rows, ivec2(1, 1), 0).r; }\n";
    const tuff_image_desc desc = {.format = R32, .width = 3, .layers = 2, .type = TUFF_IMAGE_1D};
    tuff_image image = tuff_upload_image(test_graph, &desc, counting(), 6 * 4);
    tuff_buffer dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("rows", glsl);
    tuff_bind_image(pass, "row", tuff_layer(image, 1));
    tuff_bind_image(pass, "rows", image);
    tuff_bind_buffer(pass, "Dst", dst);
    dispatch_and_end(pass);
    expect_words(dst, 54);
}

GPU_TEST(gather_reads_four_texels) {
    const char *glsl = "layout(binding = 0) uniform usampler2D map;\n"
                       "layout(binding = 1) buffer Dst { uvec4 dst; };\n"
                       "void main() { dst = textureGather(map, vec2(0.5)); }\n";
    tuff_image image = counting_image("map", 2, 2);
    tuff_buffer dst = declare_buffer(.size = 16);
    tuff_pass *pass = begin_compute("gather", glsl);
    tuff_bind_image(pass, "map", image);
    tuff_bind_buffer(pass, "Dst", dst);
    dispatch_and_end(pass);
    expect_words(dst, 2, 3, 1, 0);
}

GPU_TEST(unsized_array_may_be_bound_with_gaps) {
    require_features(TUFF_FEATURE_BINDLESS);
    const char *glsl = "#extension GL_EXT_nonuniform_qualifier : require\n"
                       "layout(binding = 0) buffer Dst { uint dst; };\n"
                       "layout(binding = 1) uniform usampler2D maps[];\n"
                       "layout(push_constant) uniform P { uint index; };\n"
                       "void main() { dst = texelFetch(maps[index], ivec2(0), 0).r; }\n";
    tuff_image first = counting_image("first", 1, 1), last = declare_image(.format = R32, .width = 1);
    tuff_buffer dst = declare_buffer(.size = 4);
    clear_to(last, 8);
    tuff_pass *pass = begin_compute("gaps", glsl);
    tuff_bind_image(pass, "maps[0]", first);
    tuff_bind_image(pass, "maps[3]", last);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_push(pass, WORDS(3));
    dispatch_and_end(pass);
    expect_words(dst, 8);
}
