/* Tessellation and geometry stages, entry points and specialization. */
#include "canvas.h"

#define POINT_VERTEX \
    GLSL(VERTEX, PLACE "layout(location = 0) in vec2 position; void main() { gl_Position = place(position); }")
#define GREEN_FRAGMENT GLSL(FRAGMENT, OUT_COLOR "void main() { color = vec4(0, 1, 0, 1); }")

/* Draws the rectangle between the first and the last vertex of each patch. */
static tuff_program patch_program(void) {
    return make_program(.shaders = {
                            POINT_VERTEX, GREEN_FRAGMENT,
                            GLSL(TESSELLATION_CONTROL,
                                 "layout(vertices = 2) out; void main() {"
                                 "gl_out[gl_InvocationID].gl_Position ="
                                 "    gl_in[gl_InvocationID * (gl_PatchVerticesIn - 1)].gl_Position;"
                                 "gl_TessLevelOuter = float[](2, 2, 2, 2); gl_TessLevelInner = float[](2, 2); }"),
                            GLSL(TESSELLATION_EVALUATION,
                                 "layout(quads) in; void main() { gl_Position = mix(gl_in[0].gl_Position,"
                                 "gl_in[1].gl_Position, vec4(gl_TessCoord.xy, 0, 0)); }")});
}

GPU_TEST(tessellation_draws_patches_of_the_stated_size) {
    require_features(TUFF_FEATURE_TESSELLATION);
    const float points[][2] = {{0, 0}, {1, 1}, {2, 1}, {0, 2}, {1, 3}, {3, 3}, {4, 4}};
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, patch_program());
    tuff_bind_vertex_bytes(pass, 0, points, sizeof points);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_set_patch_size(pass, 2);
    tuff_draw(pass, 4, 1, 3, 0);
    tuff_bind_program(pass, rect_program());
    draw_rect(pass, (rect){3, 0, 4, 1, RED});
    tuff_end_pass(pass);
    expect_picture(image, "GG.R .... G... ...G");
}

#define EMIT_PIXEL(setup)                                                                         \
    "layout(triangle_strip, max_vertices = 4) out; void main() {"                                 \
    "for (int i = 0; i < 4; i++) {" setup "gl_Position = gl_in[gl_in.length() - 1].gl_Position +" \
    "vec4(i & 1, i >> 1, 0, 0) / 2; EmitVertex(); } }"

GPU_TEST(geometry_shader_grows_points_and_sees_adjacent_vertices) {
    require_features(TUFF_FEATURE_GEOMETRY_SHADERS);
    const float points[][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}};
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_bind_vertex_bytes(pass, 0, points, sizeof points);
    tuff_bind_program(pass, make_program(.shaders = {POINT_VERTEX, GREEN_FRAGMENT,
                                                     GLSL(GEOMETRY, "layout(points) in;" EMIT_PIXEL(""))}));
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_draw(pass, 2, 1, 0, 0);
    tuff_bind_program(pass, make_program(.shaders = {POINT_VERTEX, GREEN_FRAGMENT,
                                                     GLSL(GEOMETRY, "layout(lines_adjacency) in;" EMIT_PIXEL(""))}));
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, false);
    tuff_draw(pass, 4, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, "G... .G.. .... ...G");
}

GPU_TEST(geometry_shader_chooses_a_layer) {
    require_features(TUFF_FEATURE_GEOMETRY_SHADERS);
    const float points[][2] = {{0, 0}, {1, 1}};
    tuff_image image =
        tuff_declare_image(test_graph, &(tuff_image_desc){.format = RGBA8, .width = SIDE, .height = SIDE, .layers = 3});
    tuff_pass *pass = begin_on(tuff_layers(image, 1, 2));
    tuff_bind_program(
        pass,
        make_program(.shaders = {POINT_VERTEX, GREEN_FRAGMENT,
                                 GLSL(GEOMETRY, "layout(points) in;" EMIT_PIXEL("gl_Layer = gl_PrimitiveIDIn;"))}));
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_bind_vertex_bytes(pass, 0, points, sizeof points);
    tuff_draw(pass, 2, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(tuff_layer(image, 1), "G... .... .... ....");
    expect_picture(tuff_layer(image, 2), ".... .G.. .... ....");
}

GPU_TEST(geometry_shader_chooses_a_viewport_with_its_scissor) {
    require_features(TUFF_FEATURE_GEOMETRY_SHADERS);
    require_vulkan(multiViewport);
    const float points[][2] = {{0, 0}, {0, 0}};
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, make_program(.shaders = {POINT_VERTEX, GREEN_FRAGMENT,
                                                     GLSL(GEOMETRY, "layout(points) in;" EMIT_PIXEL(
                                                                        "gl_ViewportIndex = gl_PrimitiveIDIn;"))}));
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_set_viewports(pass, (const VkViewport[]){{0, 0, 8, 8, 0, 1}, {2, 2, 8, 8, 0, 1}}, 2);
    tuff_set_scissors(pass, &(VkRect2D){{0, 0}, {4, 3}}, 1);
    tuff_bind_vertex_bytes(pass, 0, points, sizeof points);
    tuff_draw(pass, 2, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, "GG.. GG.. ..GG ....");
}

GPU_TEST(entry_points_are_chosen_by_name) {
    const char *text = "float4 corner(uint i : SV_VertexID) : SV_Position {"
                       "    return float4((i & 1) * 4.0 - 1, (i >> 1) * 4.0 - 1, 0, 1); }"
                       "float4 red() : SV_Target { return float4(1, 0, 0, 1); }"
                       "float4 blue() : SV_Target { return float4(0, 0, 1, 1); }";
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_shader_desc vertex = {
        .source = text, .language = TUFF_LANGUAGE_HLSL, .stage = VK_SHADER_STAGE_VERTEX_BIT, .entry = "corner"};
    tuff_shader_desc fragment = {
        .source = text, .language = TUFF_LANGUAGE_HLSL, .stage = VK_SHADER_STAGE_FRAGMENT_BIT, .entry = "blue"};
    tuff_bind_program(pass, make_program(.shaders = {vertex, fragment}));
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_color(image, 0, 0, 255, 255, 0);
}

GPU_TEST(constants_specialize_each_stage_by_id_or_name) {
    const tuff_specialization constants[] = {{.id = 3, .value = 2}, {.name = "green", .value = 1}};
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    for (uint32_t count = 0; count <= 2; count += 2) {
        tuff_bind_program(
            pass, make_program(.constants = constants, .constant_count = count,
                               .shaders = {GLSL(VERTEX, PLACE "layout(constant_id = 3) const int column = 0;"
                                                              "void main() { gl_PointSize = 1;"
                                                              "gl_Position = place(vec2(column, 0) + 0.5); }"),
                                           GLSL(FRAGMENT, OUT_COLOR "layout(constant_id = 7) const float green = 0;"
                                                                    "void main() { color = vec4(1, green, 0, 1); }")}));
        tuff_draw(pass, 1, 1, 0, 0);
    }
    tuff_end_pass(pass);
    expect_picture(image, "R.Y. .... .... ....");
}

GPU_TEST(bindings_and_push_constants_outlast_a_change_of_program) {
    const char *first = RECT OUT_COLOR "layout(set = 1, binding = 2) uniform Tint { vec4 tint; };"
                                       "void main() { color = tint; }";
    const char *second = RECT OUT_COLOR "layout(binding = 0) uniform Other { vec4 other; };"
                                        "layout(set = 1, binding = 2) uniform Tint { vec4 tint; };"
                                        "void main() { color = tint + other + rect.color; }";
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, test_graphics_program(rect_vertex, first));
    tuff_bind_bytes(pass, "Tint", (const float[])RED, 16);
    draw_rect(pass, (rect){0, 0, 2, 2, GREEN});
    tuff_bind_program(pass, test_graphics_program(rect_vertex, second));
    tuff_bind_bytes(pass, "Other", (const float[])BLUE, 16);
    tuff_set_scissors(pass, &(VkRect2D){{0, 0}, {1, 4}}, 1);
    tuff_draw(pass, 6, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, "WR.. WR.. .... ....");
}
