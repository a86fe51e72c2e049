/* Image types, and the views that shaders get of them. */
#include "kit.h"

#define READER(type, expression)                      \
    "layout(binding = 0) uniform " type " map;\n"     \
    "layout(binding = 1) buffer Dst { uint dst; };\n" \
    "void main() { dst = " expression "; }\n"

static uint32_t read_with(const char *glsl, tuff_image image) {
    tuff_buffer dst = declare_buffer(.size = 4);
    tuff_pass *pass = begin_compute("read", glsl);
    tuff_bind_image(pass, "map", image);
    tuff_bind_buffer(pass, "Dst", dst);
    dispatch_and_end(pass);
    return *(const uint32_t *)read_buffer_bytes(dst, 4);
}

#define counted(texels, ...) \
    tuff_upload_image(test_graph, &(tuff_image_desc){.format = R32, __VA_ARGS__}, counting(), (size_t)(texels) * 4)

static const char color_glsl[] = READER("sampler2D", "packUnorm4x8(texelFetch(map, ivec2(0), 0))");

GPU_TEST(one_dimensional_images_and_their_arrays_are_sampled) {
    tuff_image lines = counted(12, .width = 4, .layers = 3, .type = TUFF_IMAGE_1D);
    assert_int_equal(read_with(READER("usampler1DArray", "texelFetch(map, ivec2(1, 2), 0).r"), lines), 9);
    assert_int_equal(read_with(READER("usampler1D", "texelFetch(map, 3, 0).r"), tuff_layer(lines, 1)), 7);
}

GPU_TEST(volume_is_sampled_and_written_as_storage) {
    tuff_image volume = counted(24, .width = 2, .height = 3, .depth = 4);
    assert_int_equal(read_with(READER("usampler3D", "texelFetch(map, ivec3(1, 2, 3), 0).r"), volume), 23);
    tuff_pass *pass = begin_compute("double", "layout(binding = 0, r32ui) uniform uimage3D map;\n"
                                              "void main() {\n"
                                              "    ivec3 at = ivec3(gl_GlobalInvocationID);\n"
                                              "    imageStore(map, at, imageLoad(map, at) + 1);\n"
                                              "}\n");
    tuff_bind_image(pass, "map", volume);
    tuff_dispatch_over(pass, volume);
    tuff_end_pass(pass);
    assert_memory_equal(read_image_bytes(volume, 96), counting() + 1, 96);
}

GPU_TEST(view_has_the_type_that_the_shader_asks_for) {
    const char *array_glsl = READER("usampler2DArray", "textureSize(map, 0).z * 100 + texelFetch(map, ivec3(0), 0).r");
    const char *cube_glsl = READER("usamplerCube", "textureLod(map, vec3(0, -1, 0), 0).r");
    tuff_image cube = counted(6, .width = 1, .type = TUFF_IMAGE_CUBE);
    assert_int_equal(read_with(cube_glsl, cube), 3);
    assert_int_equal(read_with(array_glsl, cube), 600);
    assert_int_equal(read_with(array_glsl, tuff_layer(cube, 4)), 104);
    tuff_image faces = create_image(.format = R32, .width = 1, .layers = 12, .data = counting(), .data_size = 48);
    assert_int_equal(read_with(cube_glsl, tuff_layers(faces, 6, 6)), 9);
    if (tuff_get_device_info(test_device)->vulkan_features.imageCubeArray) {
        assert_int_equal(read_with(READER("usamplerCubeArray", "textureLod(map, vec4(0, 0, 1, 1), 0).r"), faces), 10);
    }
}

GPU_TEST(layers_that_make_no_cube_are_refused) {
    const tuff_image_desc wrong[] = {{.name = "no cube", .format = R32, .width = 2, .height = 2, .layers = 5},
                                     {.name = "no cube", .format = R32, .width = 2, .height = 1, .layers = 6}};
    for (uint32_t i = 0; i < COUNT(wrong); i++) {
        tuff_image image = tuff_declare_image(test_graph, &wrong[i]);
        clear_to(image, 0);
        tuff_pass *pass = begin_compute("cube", READER("usamplerCube", "textureLod(map, vec3(0, -1, 0), 0).r"));
        tuff_bind_image(pass, "map", image);
        tuff_bind_buffer(pass, "Dst", create_words("dst", 0));
        dispatch_and_end(pass);
        expect_run_error(TUFF_ERROR_BINDING, "\"no cube\"", "\"map\"");
    }
}

GPU_TEST(multisampled_image_is_fetched_by_sample) {
    tuff_image image = declare_image(.format = RGBA8, .width = 2, .samples = 4);
    tuff_clear_image(test_graph, image, (VkClearColorValue){{1, 0, 0, 1}});
    assert_int_equal(read_with(READER("sampler2DMS", "packUnorm4x8(texelFetch(map, ivec2(0), 3))"), image), 0xFF0000FF);
}

GPU_TEST(view_in_another_format_reads_the_same_bits) {
    tuff_image_desc desc = {.format = RGBA8, .width = 1, .data = (uint32_t[]){0x80BC00FF}, .data_size = 4};
    tuff_image declared = tuff_declare_image(test_graph, &desc);
    desc.mutable_format = true;
    tuff_image images[] = {declared, tuff_create_image(test_device, &desc)};
    for (uint32_t i = 0; i < COUNT(images); i++) {
        // 188 in sRGB is 128 in linear terms, and alpha is linear in both.
        uint32_t linear = read_with(color_glsl, tuff_view_as(images[i], VK_FORMAT_R8G8B8A8_SRGB));
        expect_near_bytes(&linear, (uint32_t[]){0x808000FF}, 4, 1);
        assert_int_equal(read_with(color_glsl, images[i]), 0x80BC00FF);
    }
}

GPU_TEST(srgb_image_is_written_through_a_storage_view) {
    tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_SRGB, .width = 2};
    tuff_image declared = tuff_declare_image(test_graph, &desc);
    desc.mutable_format = true;
    tuff_image images[] = {declared, tuff_create_image(test_device, &desc)};
    for (uint32_t i = 0; i < COUNT(images); i++) {
        add_to_image(test_graph, TUFF_QUEUE_ANY, counting_image("src", 2, 1), tuff_view_as(images[i], R32), 0xFF);
        expect_texels(images[i], 0xFF, 0x100);
        assert_int_equal(read_with(color_glsl, images[i]), 0xFF);
    }
}

GPU_TEST(swizzles_reorder_channels) {
    tuff_image image =
        tuff_upload_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = 1}, WORDS(0x44332211));
    VkComponentMapping mapping = {VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_IDENTITY, VK_COMPONENT_SWIZZLE_ZERO,
                                  VK_COMPONENT_SWIZZLE_ONE};
    assert_int_equal(read_with(color_glsl, tuff_swizzle(image, mapping)), 0xFF002233);
    assert_int_equal(read_with(color_glsl, image), 0x44332211);
}

GPU_TEST(view_that_cannot_be_is_an_error) {
    tuff_image fixed = create_image(.name = "fixed", .format = RGBA8, .width = 1, .assume_written = true);
    add_to_image(test_graph, TUFF_QUEUE_ANY, tuff_view_as(fixed, R32), create_image(.format = R32, .width = 1), 0);
    expect_run_error(TUFF_ERROR_FORMAT, "\"fixed\"", "mutable_format");
    add_to_image(test_graph, TUFF_QUEUE_ANY, tuff_view_as(counting_image("wide", 1, 1), VK_FORMAT_R16_UINT),
                 create_image(.format = R32, .width = 1), 0);
    expect_run_error(TUFF_ERROR_FORMAT, "\"wide\"", "R16_UINT");
    tuff_image swizzled = tuff_swizzle(create_image(.name = "swizzled", .format = R32, .width = 1),
                                       (VkComponentMapping){.r = VK_COMPONENT_SWIZZLE_G});
    add_to_image(test_graph, TUFF_QUEUE_ANY, counting_image("src", 1, 1), swizzled, 0);
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"swizzled\"", "swizzle");
}

GPU_TEST(compressed_mips_smaller_than_a_block_are_uploaded_sampled_and_downloaded) {
    if (!tuff_supports_format(test_device, VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_USAGE_SAMPLED_BIT, 1)) {
        skip();
    }
    // 6x6, 3x3 and 1x1 texels. Each block is all of its first colour, in 5:6:5 bits.
    const uint32_t blocks[] = {0xF800, 0, 0xF800, 0, 0xF800, 0, 0xF800, 0, 0x07E0, 0, 0x001F, 0};
    tuff_image image = create_image(.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 6, .height = 6, .mips = TUFF_ALL,
                                    .data = blocks, .data_size = sizeof blocks);
    const uint32_t colors[] = {0xFF0000FF, 0xFF00FF00, 0xFFFF0000};
    // It is drawn because SwiftShader gives black for a compressed image that only a compute shader samples.
    tuff_program fetch = test_graphics_program(NULL, "layout(binding = 0) uniform sampler2D map;\n"
                                                     "layout(location = 0) out vec4 color;\n"
                                                     "void main() { color = texelFetch(map, ivec2(0), 0); }\n");
    for (uint32_t mip = 0; mip < 3; mip++) {
        tuff_image texel = declare_image(.format = RGBA8, .width = 1);
        tuff_pass *pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{texel}}});
        tuff_bind_program(pass, fetch);
        tuff_bind_image(pass, "map", tuff_mip(image, mip));
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
        expect_texels(texel, colors[mip]);
    }
    tuff_image copy = declare_image(0);
    tuff_copy(test_graph, image.value, copy.value);
    assert_memory_equal(read_image_bytes(copy, sizeof blocks), blocks, sizeof blocks);
}

GPU_TEST(initial_data_of_the_first_mip_alone_generates_the_rest) {
    tuff_image_desc desc = {.format = RGBA8, .width = 2, .height = 2, .mips = TUFF_ALL, .layers = 2};
    desc.data = (uint32_t[]){0, 40, 80, 120, 200, 200, 200, 200};
    desc.data_size = 32;
    tuff_image images[] = {tuff_create_image(test_device, &desc), tuff_declare_image(test_graph, &desc)};
    for (uint32_t i = 0; i < COUNT(images); i++) {
        expect_near_bytes(read_image_bytes(tuff_mip(images[i], 1), 8), ((uint32_t[]){60, 200}), 8, 1);
    }
}

GPU_TEST(height_of_a_cube_or_of_a_row_with_mips_need_not_be_stated) {
    tuff_image_desc cube = {.format = R32, .width = 2, .type = TUFF_IMAGE_CUBE};
    assert_int_equal(tuff_get_image_info(test_device, tuff_create_image(test_device, &cube)).height, 2);
    assert_int_equal(tuff_infer_image_info(test_graph, tuff_declare_image(test_graph, &cube)).height, 2);
    tuff_image_desc row = {.format = RGBA8, .width = 2, .mips = TUFF_ALL};
    expect_texels(tuff_upload_image(test_graph, &row, WORDS(255, 255)), 255, 255, 255);
}

GPU_TEST(declared_image_that_the_device_cannot_make_is_named) {
    const struct {
        tuff_image_desc desc;
        tuff_result code;
    } cases[] = {
        {{.format = R32, .width = 1u << 20}, TUFF_ERROR_LIMIT},
        {{.format = R32, .width = 1, .layers = 1u << 15}, TUFF_ERROR_LIMIT},
        {{.format = R32, .width = 4, .mips = 4}, TUFF_ERROR_RANGE},
        {{.format = R32, .width = 4, .depth = 2, .layers = 2}, TUFF_ERROR_ARGUMENT},
        {{.format = R32, .width = 4, .height = 2, .type = TUFF_IMAGE_CUBE}, TUFF_ERROR_ARGUMENT},
        {{.format = R32, .width = 4, .samples = 64}, TUFF_ERROR_FORMAT},
        {{.format = (VkFormat)999, .width = 4}, TUFF_ERROR_FORMAT},
    };
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        tuff_image_desc desc = cases[i].desc;
        desc.name = "impossible";
        tuff_image image = tuff_declare_image(test_graph, &desc);
        clear_to(image, 0);
        tuff_submit(test_graph, image.value);
        expect_run_error(cases[i].code, "\"impossible\"");
    }
}
