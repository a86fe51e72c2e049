/* Vertex input, indices, and instanced and indirect draws. All draw points, a pixel each. */
#include "canvas.h"

static const vertex diagonal[] = {{0.5f, 0.5f, RED}, {1.5f, 1.5f, GREEN}, {2.5f, 2.5f, BLUE}, {3.5f, 3.5f, WHITE}};

#define upload(array) tuff_upload_buffer(test_graph, #array, array, sizeof(array))

static tuff_pass *begin_points(tuff_image image, tuff_buffer vertices) {
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, paint_program());
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_bind_vertex_buffer(pass, 0, vertices);
    return pass;
}

GPU_TEST(vertices_come_from_the_bound_range) {
    tuff_image image = canvas();
    tuff_buffer vertices = upload(diagonal);
    tuff_pass *pass = begin_points(image, vertices);
    tuff_draw(pass, 1, 1, 0, 0);
    tuff_bind_vertex_buffer(pass, 0, tuff_range(vertices, sizeof(vertex), VK_WHOLE_SIZE));
    tuff_draw(pass, 2, 1, 1, 0);
    tuff_end_pass(pass);
    expect_picture(image, "R... .... ..B. ...W");
}

GPU_TEST(default_layout_packs_inputs_by_location_without_built_ins) {
    // Where vertex input is static, validation 1.4.309 says that location 4 of a mat2 is not consumed, though the
    // shader reads that column. So the columns here fill their locations.
    struct {
        int32_t column;
        float rows[2][4];
        uint32_t color[3];
    } vertices[] = {{1, {{0, 0}, {0, 2}}, {1, 0, 0}}, {2, {{0, 0}, {0, 0}}, {0, 1, 1}}};
    tuff_image image = canvas();
    tuff_pass *pass = begin_points(image, upload(vertices));
    tuff_bind_program(pass, test_graphics_program(
                                PLACE "layout(location = 7) in uvec3 color; layout(location = 1) in int column;"
                                      "layout(location = 3) in mat2x4 rows; layout(location = 0) flat out vec4 tint;"
                                      "void main() { gl_PointSize = 1; tint = vec4(color, 1);"
                                      "gl_Position = place(vec2(column + gl_InstanceIndex,"
                                      "rows[0].x + rows[1].y + gl_VertexIndex) + 0.5); }",
                                tint_fragment));
    tuff_draw(pass, 2, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, ".... ..C. .R.. ....");
}

GPU_TEST(stated_layout_mixes_buffers_rates_and_packed_formats) {
    // Halves, each pair after four bytes of padding: (0.5, 0.5) and (1.5, 2.5).
    const uint16_t positions[] = {0, 0, 0x3800, 0x3800, 0, 0, 0x3E00, 0x4100};
    const uint32_t colors[] = {0xC00003FF, 0xC00FFC00, 0xFFF00000};
    const VkVertexInputBindingDescription bindings[] = {{3, 4, VK_VERTEX_INPUT_RATE_INSTANCE},
                                                        {0, 8, VK_VERTEX_INPUT_RATE_VERTEX}};
    const VkVertexInputAttributeDescription attributes[] = {{1, 3, VK_FORMAT_A2B10G10R10_UNORM_PACK32, 0},
                                                            {5, 0, VK_FORMAT_R8_UINT, 0},
                                                            {0, 0, VK_FORMAT_R16G16_SFLOAT, 4}};
    tuff_image image = canvas();
    tuff_pass *pass = begin_points(image, upload(positions));
    tuff_set_vertex_layout(pass, &(tuff_vertex_layout){bindings, 2, attributes, 3});
    tuff_bind_vertex_bytes(pass, 3, colors, sizeof colors);
    tuff_draw(pass, 1, 2, 0, 0);
    tuff_draw(pass, 1, 1, 1, 2);
    tuff_set_vertex_layout(pass, NULL);
    paint(pass, {3.5f, 3.5f, WHITE});
    tuff_end_pass(pass);
    expect_picture(image, "G... .... .B.. ...W");
}

GPU_TEST(instances_count_from_the_first) {
    tuff_image image = canvas();
    tuff_pass *pass = begin_points(image, upload(diagonal));
    tuff_bind_program(pass, test_graphics_program(PLACE "layout(location = 0) flat out vec4 tint;"
                                                        "void main() { gl_PointSize = 1; tint = vec4(1); gl_Position ="
                                                        "place(vec2(gl_VertexIndex, gl_InstanceIndex) + 0.5); }",
                                                  tint_fragment));
    tuff_draw(pass, 2, 3, 2, 1);
    tuff_draw(pass, 0, 4, 0, 0);
    tuff_draw(pass, 4, 0, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, ".... ..WW ..WW ..WW");
}

GPU_TEST(indices_have_16_or_32_bits_and_an_offset) {
    const uint16_t narrow[] = {1, 3, 0, 2};
    const uint32_t wide[] = {1, 70002, 70003};
    tuff_image image = canvas();
    tuff_buffer narrow_indices = upload(narrow);
    tuff_pass *pass = begin_points(image, upload(diagonal));
    tuff_bind_index_buffer(pass, tuff_range(narrow_indices, 4, 4), VK_INDEX_TYPE_UINT16);
    tuff_draw_indexed(pass, 1, 1, 0, 0, 0);
    tuff_bind_index_bytes(pass, wide, sizeof wide, VK_INDEX_TYPE_UINT32);
    tuff_draw_indexed(pass, 2, 1, 1, -70000, 0);
    tuff_end_pass(pass);
    expect_picture(image, "R... .... ..B. ...W");
}

GPU_TEST(indirect_draws_every_command_of_its_buffer) {
    const VkDrawIndirectCommand commands[] = {{1, 1, 0, 0}, {1, 0, 1, 0}, {2, 1, 2, 0}};
    tuff_image image = canvas();
    tuff_buffer buffer = upload(commands);
    tuff_pass *pass = begin_points(image, upload(diagonal));
    tuff_draw_indirect(pass, &(tuff_indirect_desc){.commands = buffer});
    tuff_end_pass(pass);
    expect_picture(image, "R... .... ..B. ...W");
}

GPU_TEST(indexed_indirect_takes_a_stride_and_a_draw_count) {
    const uint16_t indices[] = {3, 2, 1, 0};
    const struct {
        VkDrawIndexedIndirectCommand draw;
        uint32_t padding[3];
    } commands[] = {{{1, 1, 0, 0, 0}}, {{1, 1, 3, 1, 0}}, {{4, 1, 0, 0, 0}}};
    tuff_image image = canvas();
    tuff_buffer buffer = upload(commands);
    tuff_pass *pass = begin_points(image, upload(diagonal));
    tuff_bind_index_bytes(pass, indices, sizeof indices, VK_INDEX_TYPE_UINT16);
    tuff_draw_indexed_indirect(pass, &(tuff_indirect_desc){.commands = buffer, .draw_count = 2, .stride = 32});
    tuff_end_pass(pass);
    expect_picture(image, ".... .G.. .... ...W");
}

GPU_TEST(count_buffer_limits_the_draws) {
    require_features(TUFF_FEATURE_DRAW_COUNT);
    const VkDrawIndirectCommand plain[] = {{1, 1, 0, 0}, {1, 1, 1, 0}};
    const VkDrawIndexedIndirectCommand indexed[] = {{1, 1, 0, 0, 0}, {1, 1, 1, 0, 0}};
    const uint32_t counts[] = {9, 1}, indices[] = {3, 2};
    tuff_image image = canvas();
    tuff_buffer count = upload(counts), first = upload(plain), second = upload(indexed);
    tuff_pass *pass = begin_points(image, upload(diagonal));
    tuff_draw_indirect(pass, &(tuff_indirect_desc){.commands = first, .count_buffer = tuff_range(count, 4, 4)});
    tuff_bind_index_bytes(pass, indices, sizeof indices, VK_INDEX_TYPE_UINT32);
    tuff_draw_indexed_indirect(pass, &(tuff_indirect_desc){.commands = second, .draw_count = 1, .count_buffer = count});
    tuff_end_pass(pass);
    expect_picture(image, "R... .... .... ...W");
}

GPU_TEST(draw_waits_for_the_dispatch_that_writes_its_inputs) {
    tuff_image image = canvas();
    tuff_buffer vertices = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 2 * sizeof(vertex)});
    tuff_buffer indices = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    tuff_buffer command = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 20});
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_COMPUTE});
    tuff_bind_program(pass, test_compute_program("layout(binding = 0) writeonly buffer V { float v[12]; };"
                                                 "layout(binding = 1) writeonly buffer I { uint i; };"
                                                 "layout(binding = 2) writeonly buffer C { uint c[5]; };"
                                                 "void main() { i = 1; c = uint[](1, 1, 0, 0, 0);"
                                                 "v = float[](0, 0, 0, 0, 0, 0, 2.5, 1.5, 1, 0, 1, 1); }"));
    tuff_bind_buffer(pass, "V", vertices);
    tuff_bind_buffer(pass, "I", indices);
    tuff_bind_buffer(pass, "C", command);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    pass = begin_points(image, vertices);
    tuff_bind_index_buffer(pass, indices, VK_INDEX_TYPE_UINT32);
    tuff_draw_indexed_indirect(pass, &(tuff_indirect_desc){.commands = command});
    tuff_end_pass(pass);
    expect_picture(image, ".... ..M. .... ....");
}
