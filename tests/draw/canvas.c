#include "canvas.h"

const char rect_vertex[] = PLACE RECT "const vec2 corners[] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};\n"
                                      "void main() {\n"
                                      "    vec2 corner = corners[gl_VertexIndex];\n"
                                      "    gl_Position = place(mix(rect.edges.xy, rect.edges.zw, corner));\n"
                                      "    gl_Position.z = rect.depth + rect.slope * corner.x;\n"
                                      "}";
const char rect_fragment[] = RECT OUT_COLOR "void main() { color = rect.color; }";
const char tint_fragment[] = OUT_COLOR "layout(location = 0) flat in vec4 tint; void main() { color = tint; }";

tuff_program rect_program(void) {
    static tuff_program program;
    if (!program.id) {
        program = test_graphics_program(rect_vertex, rect_fragment);
    }
    return program;
}

tuff_program paint_program(void) {
    static tuff_program program;
    if (!program.id) {
        program = test_graphics_program(
            PLACE "layout(location = 0) in vec2 position; layout(location = 1) in vec4 color;\n"
                  "layout(location = 0) flat out vec4 tint;\n"
                  "void main() { gl_Position = place(position); gl_PointSize = 1; tint = color; }",
            tint_fragment);
    }
    return program;
}

tuff_program make_program_from(tuff_program_desc desc) {
    tuff_program program = tuff_create_program(test_device, &desc);
    expect_ok(program.id ? TUFF_OK : TUFF_ERROR_SHADER);
    return program;
}

tuff_image canvas_of(VkFormat format) {
    return tuff_declare_image(test_graph,
                              &(tuff_image_desc){.name = "canvas", .format = format, .width = SIDE, .height = SIDE});
}

tuff_image canvas(void) {
    return canvas_of(RGBA8);
}

tuff_image depth_canvas(bool stencil) {
    VkFormat format = stencil ? tuff_get_depth_format(test_device, true) : VK_FORMAT_D32_SFLOAT;
    return tuff_declare_image(test_graph,
                              &(tuff_image_desc){.name = "depth", .format = format, .width = SIDE, .height = SIDE});
}

tuff_pass *begin_described(const tuff_render_pass_desc *desc) {
    tuff_pass *pass = tuff_begin_render_pass(test_graph, desc);
    tuff_bind_program(pass, rect_program());
    return pass;
}

tuff_pass *begin_on(tuff_image image) {
    return begin_with(.color = {{image, .clear = true}});
}

void draw_rect(tuff_pass *pass, rect rect) {
    tuff_push(pass, &rect, sizeof rect);
    tuff_draw(pass, 6, 1, 0, 0);
}

void paint_vertices(tuff_pass *pass, const vertex *vertices, size_t size) {
    tuff_bind_program(pass, paint_program());
    tuff_bind_vertex_bytes(pass, 0, vertices, size);
    tuff_draw(pass, (uint32_t)(size / sizeof *vertices), 1, 0, 0);
}

void require_that(bool condition) {
    if (!condition) {
        skip();
    }
}

static char letter_of(const uint8_t pixel[4]) {
    unsigned lit = 0;
    for (unsigned i = 0; i < 4; i++) {
        if (pixel[i] != 0 && pixel[i] != 255) {
            return '~';
        }
        lit |= (pixel[i] & 1u) << i;
    }
    return ".~~~~~~~KRGYBMCW"[lit];
}

void expect_picture_at(test_place place, tuff_image image, const char *rows) {
    char seen[256] = "";
    size_t length = strlen(rows), count = 0;
    assert_true(length < sizeof seen);
    for (size_t i = 0; i < length; i++) {
        count += rows[i] != ' ';
    }
    const uint8_t *pixel = test_read_buffer(place, tuff_download_image(test_graph, image), count * 4);
    for (size_t i = 0; i < length; i++) {
        seen[i] = rows[i] == ' ' || rows[i] == '?' ? rows[i] : letter_of(pixel);
        pixel += rows[i] == ' ' ? 0 : 4;
    }
    _assert_string_equal(seen, rows, place.file, place.line);
}
