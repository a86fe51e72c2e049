/* Each example of vuk's "Core concepts" page, except for presentation, as docs/from-vuk.md translates it. */
#include "kit.h"

#define GREEN 0xFF00FF00u
#define BLACK 0xFF000000u

static tuff_image target(const char *name, uint32_t width, uint32_t height) {
    return declare_image(.name = name, .format = RGBA8, .width = width, .height = height);
}

static tuff_pass *begin_drawing(tuff_image image) {
    return tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{image}}});
}

static tuff_image cleared(tuff_image image) {
    tuff_clear_image(test_graph, image, (VkClearColorValue){{0, 0, 0, 1}});
    return image;
}

/* Draws a green triangle whose corners are in `vertices`. */
static tuff_image drawn(tuff_buffer vertices, tuff_image image) {
    static tuff_program program;
    if (!program.id) {
        program = test_graphics_program("layout(location = 0) in vec2 p; void main() { gl_Position = vec4(p, 0, 1); }",
                                        "layout(location = 0) out vec4 c; void main() { c = vec4(0, 1, 0, 1); }");
    }
    tuff_pass *pass = begin_drawing(image);
    tuff_bind_program(pass, program);
    tuff_bind_vertex_buffer(pass, 0, vertices);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    return image;
}

/* Covers the left half of the viewport. */
static const float left_half[] = {0, -9, 0, 9, -9, 0};

static tuff_buffer uploaded_vertices(void) {
    return tuff_upload_buffer(test_graph, "vertices", left_half, sizeof left_half);
}

/* Returns an image like `src` in which each texel is the mean of itself and its neighbour at (dx, dy). */
static tuff_image blurred(tuff_image src, int32_t dx, int32_t dy) {
    static tuff_program program;
    if (!program.id) {
        program = test_graphics_program(NULL, "layout(binding = 0) uniform sampler2D src;\n"
                                              "layout(push_constant) uniform P { ivec2 step; };\n"
                                              "layout(location = 0) out vec4 c;\n"
                                              "void main() {\n"
                                              "    ivec2 at = ivec2(gl_FragCoord.xy);\n"
                                              "    ivec2 next = min(at + step, textureSize(src, 0) - 1);\n"
                                              "    c = (texelFetch(src, at, 0) + texelFetch(src, next, 0)) / 2;\n"
                                              "}\n");
    }
    tuff_image dst = declare_image(.name = "blurred", .similar_to = src);
    tuff_pass *pass = begin_drawing(dst);
    tuff_bind_program(pass, program);
    tuff_bind_image(pass, "src", src);
    tuff_push(pass, (int32_t[]){dx, dy}, 8);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    return dst;
}

GPU_TEST(concept_upload_clear_draw_and_blur_run_at_the_wait) {
    tuff_image result = blurred(drawn(uploaded_vertices(), cleared(target("target", 4, 1))), 1, 0);
    assert_int_equal(vulkan_calls("vkQueueSubmit*"), 0);
    expect_ok(tuff_wait(test_graph, result.value, TUFF_FOREVER));
    assert_int_equal(vulkan_calls("vkCmdDraw"), 2);
    expect_near_bytes(read_image_bytes(result, 16), ((uint32_t[]){GREEN, 0xFF008000, BLACK, BLACK}), 16, 1);
}

GPU_TEST(concept_buffer_created_with_data_is_uploaded_when_it_is_needed) {
    tuff_buffer buffer = create_words("data", 1, 2, 3);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(vulkan_calls("vkCmdCopyBuffer*"), 0);
    expect_words(buffer, 1, 2, 3);
}

GPU_TEST(concept_passes_chain_like_functions) {
    expect_texels(drawn(uploaded_vertices(), cleared(target("image", 2, 1))), GREEN, BLACK);
}

GPU_TEST(concept_declared_acquired_and_discarded_images) {
    tuff_image existing = create_image(.format = RGBA8, .width = 2), screen = create_image(.similar_to = existing);
    drawn(uploaded_vertices(), cleared(existing));
    cleared(screen);
    tuff_release(test_graph, existing.value, TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_QUEUE_GRAPHICS);
    expect_ok(tuff_run(test_graph));

    tuff_image temp = declare_image(.name = "temp", .format = VK_FORMAT_R8G8B8A8_SRGB, .width = 2, .height = 1);
    expect_ok(tuff_reimport(test_device, existing.value, &(tuff_import_desc){.access = TUFF_ACCESS_FRAGMENT_SAMPLED}));
    tuff_discard(test_graph, screen.value);
    tuff_blit(test_graph, existing, temp, VK_FILTER_NEAREST);
    tuff_blit(test_graph, temp, screen, VK_FILTER_NEAREST);
    expect_texels(screen, GREEN, BLACK);
}

GPU_TEST(concept_transient_target_with_persistent_geometry) {
    tuff_buffer geometry = create_buffer_with("geometry", left_half, sizeof left_half);
    expect_ok(tuff_wait(test_graph, geometry.value, TUFF_FOREVER));
    assert_int_equal(vulkan_calls("vkQueueSubmit*"), 1);
    for (uint32_t frame = 0; frame < 3; frame++) {
        tuff_image transient = declare_image(.format = VK_FORMAT_R16G16B16A16_SFLOAT, .width = 2, .height = 1);
        expect_texels(drawn(geometry, cleared(transient)), 0x3C000000, 0x3C000000, 0, 0x3C000000);
        expect_ok(tuff_run(test_graph));
    }
}

GPU_TEST(concept_submit_wait_and_get) {
    tuff_buffer result = add(upload_words("input", 1, 2), 1);
    expect_ok(tuff_submit(test_graph, result.value));
    expect_ok(tuff_wait(test_graph, result.value, TUFF_FOREVER));
    expect_words(tuff_download_buffer(test_graph, result), 2, 3);
    assert_int_equal(vulkan_calls("vkCmdDispatch*"), 1);
}

GPU_TEST(concept_value_is_released_for_use_outside_the_graph) {
    tuff_image image = cleared(create_image(.format = RGBA8, .width = 1));
    tuff_release(test_graph, image.value, TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_QUEUE_GRAPHICS);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_native_image(test_device, image).layout,
                     tuff_get_access_info(TUFF_ACCESS_FRAGMENT_SAMPLED).layout);
    expect_texels(image, BLACK);
}

GPU_TEST(concept_fill_on_the_transfer_queue) {
    tuff_buffer buffer = create_words("dst", 1, 2);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "upload", .queue = TUFF_QUEUE_TRANSFER});
    tuff_record_fill_buffer(pass, buffer, 0);
    tuff_end_pass(pass);
    expect_words(buffer, 0, 0);
}

GPU_TEST(concept_copy_and_download_infer_their_destination) {
    tuff_image dst = declare_image(.name = "destination");
    tuff_copy(test_graph, drawn(uploaded_vertices(), cleared(target("source", 2, 2))).value, dst.value);
    expect_texels(dst, GREEN, BLACK, GREEN, BLACK);
}

GPU_TEST(concept_blur_pipeline_adapts_to_the_size_of_its_input) {
    for (uint32_t side = 2; side <= 3; side++) {
        uint32_t texels[9] = {0}, expected[9] = {0};
        texels[side + 1] = 200;
        for (uint32_t i = 0; i < side * side; i++) {
            uint32_t x = i % side, y = i / side, edge = side == 2 ? 2 : 1;
            expected[i] = x < 2 && y < 2 ? 50 * (x ? edge : 1) * (y ? edge : 1) : 0;
        }
        size_t size = (size_t)side * side * 4;
        tuff_image input =
            create_image(.format = RGBA8, .width = side, .height = side, .data = texels, .data_size = size);
        expect_near_bytes(read_image_bytes(blurred(blurred(input, 1, 0), 0, 1), size), expected, size, 1);
    }
}

GPU_TEST(concept_sizes_are_computed_from_other_values) {
    tuff_buffer output = declare_buffer(.name = "output"), pixels = declare_buffer(.name = "pixels");
    tuff_number input_size = tuff_size(test_graph, create_words("input", 1, 2));
    tuff_set_buffer_size(test_graph, output, tuff_multiply(test_graph, input_size, constant(2)));
    tuff_image image = create_image(.format = RGBA8, .width = 3, .height = 2);
    tuff_number count = tuff_multiply(test_graph, tuff_width(test_graph, image), tuff_height(test_graph, image));
    tuff_set_buffer_size(test_graph, pixels, tuff_multiply(test_graph, count, constant(4)));
    tuff_fill_buffer(test_graph, output, 1);
    tuff_fill_buffer(test_graph, pixels, 2);
    expect_words(output, 1, 1, 1, 1);
    expect_words(pixels, 2, 2, 2, 2, 2, 2);
}

GPU_TEST(concept_cleared_image_is_sampled_by_the_next_pass) {
    expect_texels(blurred(cleared(target("image", 2, 1)), 0, 0), BLACK, BLACK);
}
