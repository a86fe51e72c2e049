/* Vertices, indices and the four draws. Each vertex is a point on one texel. */
#include "suite.h"

typedef struct vertex {
    float x, y;
    float color[3];
} vertex;

static const vertex diagonal[] = {{0, 0, {1, 0, 0}}, {1, 1, {0, 1, 0}}, {2, 2, {0, 0, 1}}, {3, 3, {1, 1, 1}}};

static VezPipeline point_pipeline(void) {
    static VezPipeline pipeline;
    if (!pipeline) {
        pipeline = make_graphics("layout(location = 0) in vec2 texel;\n"
                                 "layout(location = 1) in vec3 color;\n"
                                 "layout(location = 0) out vec3 tint;\n"
                                 "void main() {\n"
                                 "    gl_Position = vec4((texel + vec2(gl_InstanceIndex, 0) + 0.5) / 2 - 1, 0, 1);\n"
                                 "    gl_PointSize = 1;\n"
                                 "    tint = color;\n"
                                 "}",
                                 "layout(location = 0) in vec3 tint;\n"
                                 "layout(location = 0) out vec4 color;\n"
                                 "void main() { color = vec4(tint, 1); }");
    }
    return pipeline;
}

static VkImage begin_points(void) {
    VezPipeline pipeline = point_pipeline();
    VkBuffer vertices = make_buffer(sizeof diagonal, diagonal);
    VkImage picture = begin_drawing()->color;
    vezCmdBindPipeline(pipeline);
    vezCmdSetInputAssemblyState(&(VezInputAssemblyState){.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST});
    vezCmdBindVertexBuffers(0, 1, &vertices, &(VkDeviceSize){0});
    return picture;
}

VEZ_TEST(with_no_format_the_inputs_lie_packed_in_the_first_buffer) {
    VkImage picture = begin_points();
    vezCmdDraw(2, 2, 1, 0);
    vezCmdDraw(1, 1, 0, 3);
    vezCmdDraw(0, 1, 0, 0);
    end_drawing();
    expect_picture(picture, "...R .GG. ..BB ....");
}

VEZ_TEST(a_draw_may_reach_past_its_vertex_buffer) {
    VkImage picture = begin_points();
    vezCmdDraw(5, 1, 0, 0);
    vezCmdDraw(4, 1, 0, 0);
    end_drawing();
    expect_picture(picture, "R... .G.. ..B. ...W");
}

VEZ_TEST(indices_of_both_sizes_start_at_their_offset) {
    VkImage picture = begin_points();
    vezCmdBindIndexBuffer(make_buffer(8, (uint16_t[]){1, 1, 1, 2}), 4, VK_INDEX_TYPE_UINT16);
    vezCmdDrawIndexed(1, 1, 1, 1, 0);
    vezCmdBindIndexBuffer(buffer_of(0, 1), 0, VK_INDEX_TYPE_UINT32);
    vezCmdDrawIndexed(2, 1, 0, 0, 1);
    end_drawing();
    expect_picture(picture, ".R.. ..G. .... ...W");
}

VEZ_TEST(indirect_draws_keep_to_their_offset_count_and_stride) {
    VkBuffer plain = buffer_of(9, 1, 1, 0, 0, 9, 1, 1, 2, 0, 9, 4, 1, 0, 0), indexed = buffer_of(9, 1, 1, 0, 0, 0);
    VkImage picture = begin_points();
    vezCmdDrawIndirect(plain, 4, 2, 20);
    vezCmdDrawIndirect(plain, 44, 0, 16);
    vezCmdBindIndexBuffer(buffer_of(3), 0, VK_INDEX_TYPE_UINT32);
    vezCmdDrawIndexedIndirect(indexed, 4, 1, 3);
    end_drawing();
    expect_picture(picture, "R... .... ..B. ...W");
}

static VezVertexInputFormat make_format(void) {
    const VkVertexInputBindingDescription bindings[] = {
        {.binding = 2, .stride = sizeof(vertex)},
        {.binding = 3, .stride = 4, .inputRate = VK_VERTEX_INPUT_RATE_INSTANCE},
        {.binding = 5, .stride = 4}};
    const VkVertexInputAttributeDescription attributes[] = {
        {.location = 1, .binding = 3, .format = RGBA8},
        {.location = 0, .binding = 2, .format = VK_FORMAT_R32G32_SFLOAT},
        {.location = 7, .binding = 5, .format = RGBA8}};
    VezVertexInputFormat format;
    expect_success(
        vezCreateVertexInputFormat(device, &(VezVertexInputFormatCreateInfo){3, bindings, 3, attributes}, &format));
    return format;
}

VEZ_TEST(a_format_needs_only_the_buffers_that_the_shader_reads) {
    VezVertexInputFormat format = make_format();
    const VkBuffer buffers[] = {make_buffer(sizeof diagonal, diagonal), buffer_of(texel_of('Y'), texel_of('C'))};
    VkImage picture = begin_drawing()->color;
    vezCmdSetVertexInputFormat(format);
    draw_box(0, 3, 2, 1, 0, 'M');
    vezCmdBindPipeline(point_pipeline());
    vezCmdSetInputAssemblyState(&(VezInputAssemblyState){.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST});
    vezCmdBindVertexBuffers(2, 2, buffers, (VkDeviceSize[]){sizeof(vertex), 0});
    vezCmdDraw(2, 2, 0, 0);
    end_drawing();
    expect_picture(picture, ".... .YC. ..YC MM..");

    vezDestroyVertexInputFormat(device, format);
    begin();
    vezCmdSetVertexInputFormat(format);
    assert_int_equal(vezEndCommandBuffer(), VK_INCOMPLETE);
    expect_mistake(TUFF_ERROR_HANDLE, "vezCmdSetVertexInputFormat()", "vertex format");
}

VEZ_TEST(a_strip_restarts) {
    VkImage picture = begin_drawing()->color;
    vezCmdSetInputAssemblyState(
        &(VezInputAssemblyState){.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, .primitiveRestartEnable = VK_TRUE});
    vezCmdBindIndexBuffer(buffer_of(0, UINT32_MAX, 0, 1, 2, 4), 0, VK_INDEX_TYPE_UINT32);
    push_box(1, 1, 3, 2, 0, 'G');
    vezCmdDrawIndexed(6, 1, 0, 0, 0);
    end_drawing();
    expect_picture(picture, ".... .GGG .GGG ....");
}
