#include "kit.h"

const char layered_vertex[] =
    "#version 460\n#extension GL_ARB_shader_viewport_layer_array : require\n"
    "layout(location = 0) flat out int layer;"
    "void main() {"
    "    gl_Layer = layer = gl_InstanceIndex;"
    "    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);"
    "}";

void require_layered_drawing(void) {
    if (test_driver_is("swiftshader")) {
        skip();
    }
}

tuff_pass *begin_covering(tuff_image target, const char *fragment_glsl) {
    tuff_pass *pass =
        tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.name = "cover", .color = {{target}}});
    tuff_bind_program(pass, test_graphics_program(NULL, fragment_glsl));
    return pass;
}

void cover(tuff_image target, const char *fragment_glsl) {
    tuff_pass *pass = begin_covering(target, fragment_glsl);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}

void cover_column(tuff_image target, int32_t x, const char *fragment_glsl) {
    tuff_pass *pass = begin_covering(target, fragment_glsl);
    tuff_set_scissors(pass, &(VkRect2D){{x, 0}, {1, 1024}}, 1);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}
