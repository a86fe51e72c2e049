/* Vertex formats, the buffers that a draw needs, and indices of 8 bits. */
#include "common.h"

#include <stddef.h>

#define POSITION "layout(location = 0) in vec2 p; layout(location = 0) flat out uint word;\n"
#define PLACE "gl_Position = vec4(p, 0, 1);"

static const float triangle[] = {-1, -1, 3, -1, -1, 3};

static tuff_program showing_word(const char *vertex_glsl) {
    return test_graphics_program(vertex_glsl, "layout(location = 0) flat in uint word;\n"
                                              "layout(location = 0) out uint color; void main() { color = word; }");
}

static void draw_and_expect(tuff_pass *pass, tuff_image pixel, uint32_t word) {
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_texels(pixel, word);
}

GPU_TEST(draw_needs_only_the_buffers_of_the_attributes_that_its_shader_reads) {
    const VkVertexInputBindingDescription bindings[] = {{0, 8}, {1, 4}, {2, 4}, {3, 4}};
    const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32G32_SFLOAT}, {1, 1, R32}, {2, 2, R32}};
    const tuff_vertex_layout layout = {bindings, COUNT(bindings), attributes, COUNT(attributes)};
    tuff_image pixel;
    // Location 1 is declared and not read, and so is location 5, which the layout lacks.
    tuff_pass *pass =
        begin_pixel(showing_word(POSITION "layout(location = 1) in uint a; layout(location = 5) in vec4 b;\n"
                                          "void main() { word = 7;" PLACE "}"),
                    &pixel);
    tuff_set_vertex_layout(pass, &layout);
    tuff_bind_vertex_bytes(pass, 0, triangle, sizeof triangle);
    tuff_bind_vertex_buffer(pass, 2, declare_buffer(.name = "never written", .size = 12));
    draw_and_expect(pass, pixel, 7);

    pass =
        begin_pixel(showing_word(POSITION "layout(location = 1) in uint a; void main() { word = a;" PLACE "}"), &pixel);
    tuff_set_vertex_layout(pass, &layout);
    tuff_bind_vertex_bytes(pass, 0, triangle, sizeof triangle);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_BINDING, "vertex buffer 1");
}

GPU_TEST(indices_of_8_bits_draw_or_name_their_feature) {
    tuff_program program = showing_word(POSITION "void main() { word = 7;" PLACE "}");
    tuff_buffer indices = tuff_range(create_buffer_with("indices", (uint8_t[]){9, 9, 0, 1, 2}, 5), 1, 4);
    for (uint32_t from_buffer = 0; from_buffer < 2; from_buffer++) {
        tuff_image pixel;
        tuff_pass *pass = begin_pixel(program, &pixel);
        tuff_bind_vertex_bytes(pass, 0, triangle, sizeof triangle);
        if (from_buffer) {
            tuff_bind_index_buffer(pass, indices, VK_INDEX_TYPE_UINT8_EXT);
        } else {
            tuff_bind_index_bytes(pass, (uint8_t[]){9, 0, 1, 2}, 4, VK_INDEX_TYPE_UINT8_EXT);
        }
        tuff_draw_indexed(pass, 3, 1, 1, 0, 0);
        tuff_end_pass(pass);
        if (tuff_has_features(test_device, TUFF_FEATURE_BYTE_INDICES)) {
            expect_texels(pixel, 7);
        } else {
            expect_run_error(TUFF_ERROR_UNSUPPORTED, "TUFF_FEATURE_BYTE_INDICES");
        }
    }
}

typedef struct vertex {
    float x, y;
    uint8_t color[4];
    uint32_t unused, id, more_unused;
} vertex;

static const vertex vertices[] = {
    {-1, -1, {0, 0, 0, 255}, 9, 40, 9}, {3, -1, {0, 0, 0, 255}, 9, 40, 9}, {-1, 3, {0, 0, 0, 255}, 9, 40, 9}};
static const char full_glsl[] = POSITION "layout(location = 1) in vec4 color; layout(location = 2) in uint id;\n"
                                         "void main() { word = id + uint(2 * color.a);" PLACE "}";
static const tuff_vertex_format vertex_format = {sizeof(vertex), .formats[1] = RGBA8,
                                                 .offsets[2] = offsetof(vertex, id)};

GPU_TEST(vertex_format_takes_from_each_program_what_it_does_not_state) {
    tuff_program full = showing_word(full_glsl);
    tuff_program lean = showing_word(POSITION "layout(location = 2) in uvec2 id; void main() { word = id.y;" PLACE "}");
    for (uint32_t ends_lean = 0; ends_lean < 2; ends_lean++) {
        tuff_image pixel;
        tuff_pass *pass = begin_pixel(ends_lean ? full : lean, &pixel);
        tuff_set_vertex_format(pass, &vertex_format);
        tuff_bind_vertex_bytes(pass, 0, vertices, sizeof vertices);
        tuff_draw(pass, 3, 1, 0, 0);
        tuff_bind_program(pass, ends_lean ? lean : full);
        draw_and_expect(pass, pixel, ends_lean ? 9 : 42);
    }
}

GPU_TEST(vertex_format_has_instances_and_an_offset_of_zero_and_gives_way_to_a_layout) {
    tuff_image pixel;
    tuff_pass *pass =
        begin_pixel(showing_word(POSITION "layout(location = 1) in uint id; layout(location = 2) in vec3 m;\n"
                                          "void main() { word = id + uint(m.z);" PLACE "}"),
                    &pixel);
    tuff_set_vertex_format(
        pass,
        &(tuff_vertex_format){.offsets = {4, TUFF_VERTEX_OFFSET_ZERO}, .instance_location = 2, .instance_stride = 20});
    const struct {
        uint32_t id;
        float x, y;
    } corners[] = {{100, -1, -1}, {100, 3, -1}, {100, -1, 3}};
    tuff_bind_vertex_bytes(pass, 0, corners, sizeof corners);
    tuff_bind_vertex_bytes(pass, 1, (float[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, 40);
    tuff_draw(pass, 3, 2, 0, 0);
    tuff_end_pass(pass);
    expect_texels(pixel, 108);

    pass = begin_pixel(showing_word(POSITION "void main() { word = 7;" PLACE "}"), &pixel);
    tuff_set_vertex_format(pass, &vertex_format);
    tuff_set_vertex_layout(pass, NULL);
    tuff_bind_vertex_bytes(pass, 0, triangle, sizeof triangle);
    draw_and_expect(pass, pixel, 7);
}

GPU_TEST(input_that_ends_past_the_stride_is_an_error) {
    tuff_image pixel;
    tuff_pass *pass = begin_pixel(showing_word(full_glsl), &pixel);
    tuff_set_vertex_format(pass, &(tuff_vertex_format){sizeof(vertex)});
    tuff_bind_vertex_bytes(pass, 0, vertices, sizeof vertices);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_RANGE, "attribute 2", "offset 24", "stride of 24");
}

GPU_TEST(program_that_is_warmed_with_a_vertex_format_needs_no_more_pipelines) {
    tuff_program program = showing_word(full_glsl);
    expect_ok(tuff_warm_program(test_device, program, &(tuff_warm_desc){{R32}, .vertex_format = &vertex_format}));
    uint64_t before = tuff_get_device_stats(test_device).pipelines_made;
    tuff_image pixel;
    tuff_pass *pass = begin_pixel(program, &pixel);
    tuff_set_vertex_format(pass, &vertex_format);
    tuff_bind_vertex_bytes(pass, 0, vertices, sizeof vertices);
    draw_and_expect(pass, pixel, 42);
    assert_int_equal(tuff_get_device_stats(test_device).pipelines_made, before);
}
