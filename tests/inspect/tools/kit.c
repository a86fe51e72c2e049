#include "kit.h"

#include <stdio.h>

void use_switches(tuff_debug_flags debug) {
    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.name = "switched", .debug = debug});
}

tuff_image declare_square(const char *name, VkFormat format) {
    return tuff_declare_image(test_graph,
                              &(tuff_image_desc){.name = name, .format = format, .width = SIDE, .height = SIDE});
}

tuff_buffer declare_bytes(const char *name, uint64_t size) {
    return tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = name, .size = size});
}

tuff_pass *begin_compute(const char *name, const char *glsl) {
    tuff_program program = test_compute_program(glsl);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = name, .side_effects = true});
    tuff_bind_program(pass, program);
    return pass;
}

tuff_pass *begin_drawing(tuff_render_pass_desc desc, tuff_program program) {
    desc.side_effects = true;
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &desc);
    tuff_bind_program(pass, program);
    return pass;
}

tuff_program paint_program(const char *color) {
    char glsl[1024];
    (void)snprintf(glsl, sizeof glsl,
                   "layout(location = 0) out vec4 result;\n"
                   "#define NAN uintBitsToFloat(0x7FC00000u + uint(at.x >> 20))\n"
                   "#define INFINITY uintBitsToFloat(0x7F800000u + uint(at.x >> 20))\n"
                   "void main() { ivec2 at = ivec2(gl_FragCoord.xy); result = %s; }",
                   color);
    return test_graphics_program(NULL, glsl);
}

void paint(tuff_render_pass_desc desc, const char *color) {
    tuff_pass *pass = begin_drawing(desc, paint_program(color));
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
}

void check_only_warning(test_place place, const char *text) {
    test_expect_ok(place, tuff_run(test_graph));
    unsigned expected = text != NULL;
    if (test_count_warnings(NULL) != expected || test_count_warnings(text) != expected) {
        fail_msg("%s:%d: %u warnings came, and %u had: %s", place.file, place.line, test_count_warnings(NULL),
                 test_count_warnings(text), text ? text : "anything");
    }
}

int main(void) {
    return run_gpu_suite(NULL);
}
