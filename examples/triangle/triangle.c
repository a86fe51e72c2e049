/* The smallest frame: one program, one render pass, one draw. */
#include "example.h"

static const char vertex_glsl[] = "#version 460\n"
                                  "layout(location = 0) in vec2 position;\n"
                                  "layout(location = 1) in vec3 in_color;\n"
                                  "layout(location = 0) out vec3 color;\n"
                                  "void main() { gl_Position = vec4(position, 0, 1); color = in_color; }";

static const char fragment_glsl[] = "#version 460\n"
                                    "layout(location = 0) in vec3 color;\n"
                                    "layout(location = 0) out vec4 result;\n"
                                    "void main() { result = vec4(color, 1); }";

/* x, y, red, green, blue: packed in the order of the shader's inputs, so no layout need be stated. */
static const float vertices[3][5] = {{0, -0.75f, 1, 0, 0}, {0.75f, 0.75f, 0, 1, 0}, {-0.75f, 0.75f, 0, 0, 1}};

int main(int argc, char **argv) {
    example *app = example_open(argc, argv, &(example_desc){.name = "triangle", .headless_without_display = true});
    const tuff_program_desc shaders = {.shaders = {{.stage = VK_SHADER_STAGE_VERTEX_BIT, .source = vertex_glsl},
                                                   {.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .source = fragment_glsl}}};
    tuff_program program = tuff_create_program(app->device, &shaders);

    while (example_frame(app)) {
        const tuff_render_pass_desc target = {
            .name = "triangle", .color = {{app->screen, .clear = true, .clear_color = {{0.01f, 0.01f, 0.02f, 1}}}}};
        tuff_pass *pass = tuff_begin_render_pass(app->graph, &target);
        tuff_bind_program(pass, program);
        tuff_bind_vertex_bytes(pass, 0, vertices, sizeof vertices);
        tuff_draw(pass, 3, 1, 0, 0);
        tuff_end_pass(pass);
    }
    return example_close(app);
}
