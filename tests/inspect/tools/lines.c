/* tuff/lines.h. kit.c does not include it, and so stands for a library that the application links. */
#include "kit.h"

#include <stdio.h>
#include <string.h>
#include <tuff/lines.h>

#define RGBA VK_FORMAT_R8G8B8A8_UNORM

typedef struct words {
    char text[512];
} words;

/* Such as `pass "light" at lines.c:12`. */
static words at_line(const char *before, int line) {
    words made;
    (void)snprintf(made.text, sizeof made.text, "%s%s:%d", before, __FILE__, line);
    return made;
}

static tuff_program sampling_program(void) {
    return test_graphics_program(NULL, "layout(binding = 0) uniform sampler2D src; layout(location = 0) out vec4 o;\n"
                                       "void main() { o = texture(src, vec2(0)); }");
}

GPU_TEST(an_error_in_a_call_names_its_line) {
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_dispatch(pass, 1, 1, 1);
    const words call = at_line("in the call at ", __LINE__ - 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "no compute program", call.text);

    tuff_create_buffer(test_device, NULL);
    expect_error(TUFF_ERROR_ARGUMENT, at_line("in the call at ", __LINE__ - 1).text);
}

GPU_TEST(an_error_in_tuff_run_names_the_draw_and_the_declaration) {
    const tuff_image_desc desc = {.name = "twin", .format = RGBA, .width = 4, .height = 4};
    tuff_image written = tuff_declare_image(test_graph, &desc);
    tuff_image blank = tuff_declare_image(test_graph, &desc);
    const words declaration = at_line("image \"twin\" was declared at ", __LINE__ - 1);
    tuff_clear_image(test_graph, written, (VkClearColorValue){{1, 2, 3, 4}});
    tuff_pass *pass = begin_drawing((tuff_render_pass_desc){.name = "light", .color = {{declare_square("out", RGBA)}}},
                                    sampling_program());
    tuff_bind_image(pass, "src", written);
    tuff_draw_fullscreen(pass);
    tuff_bind_image(pass, "src", blank);
    tuff_draw_fullscreen(pass);
    const words draw = at_line("pass \"light\" at ", __LINE__ - 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_UNWRITTEN, draw.text, declaration.text);
}

GPU_TEST(an_error_in_translation_names_the_draw_and_the_creation) {
    tuff_program program = test_graphics_program("layout(location = 0) in vec4 p; void main() { gl_Position = p; }",
                                                 "layout(location = 0) out vec4 o; void main() { o = vec4(1); }");
    const tuff_buffer_desc desc = {.name = "mesh", .size = 48, .assume_written = true};
    tuff_buffer mesh = tuff_create_buffer(test_device, &desc);
    const words creation = at_line("buffer \"mesh\" was created at ", __LINE__ - 1);
    tuff_pass *pass =
        begin_drawing((tuff_render_pass_desc){.name = "meshes", .color = {{declare_square("out", RGBA)}}}, program);
    tuff_bind_vertex_buffer(pass, 0, mesh);
    for (int i = 0; i < 5000; i++) { // Enough for the stream to take several blocks.
        tuff_draw(pass, 3, 1, 0, 0);
    }
    tuff_draw(pass, 6, 1, 0, 0);
    const words draw = at_line("pass \"meshes\" at ", __LINE__ - 1);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_RANGE, draw.text);

    tuff_fill_buffer(test_graph, tuff_range(mesh, 40, 400), 0);
    expect_run_error(TUFF_ERROR_RANGE, creation.text);
}

GPU_TEST(a_draw_without_a_line_does_not_borrow_that_of_the_next) {
    tuff_program program = test_graphics_program("layout(location = 0) in vec4 p; void main() { gl_Position = p; }",
                                                 "layout(location = 0) out vec4 o; void main() { o = vec4(1); }");
    const tuff_render_pass_desc desc = {
        .name = "mixed", .color = {{declare_square("out", RGBA)}}, .side_effects = true};
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &desc);
    const words beginning = at_line("pass \"mixed\" at ", __LINE__ - 1);
    tuff_bind_program(pass, program);
    tuff_bind_vertex_bytes(pass, 0, (float[12]){0}, 48);
    (tuff_draw)(pass, 6, 1, 0, 0);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_RANGE, beginning.text);
}

GPU_TEST(a_capture_has_the_lines_and_none_for_a_file_without_the_header) {
    tuff_inspect(test_graph, &(tuff_inspect_desc){.capture = true});
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    tuff_buffer kept = tuff_create_buffer(test_device, &(tuff_buffer_desc){.name = "kept", .size = 4});
    const int first = __LINE__ - 1;
    tuff_fill_buffer(recording, kept, 1);
    tuff_replay(test_graph, recording);
    paint((tuff_render_pass_desc){.color = {{declare_square("out", RGBA)}}}, "vec4(1)");
    expect_ok(tuff_run(test_graph));
    const char *json = tuff_get_capture(test_graph, TUFF_CAPTURE_JSON).data;
    expect_text(json, at_line("\"line\":\"", first).text, at_line("\"line\":\"", first + 2).text);
    int count = 0;
    for (const char *at = json; (at = strstr(at + 1, "\"line\":"));) {
        count++;
    }
    assert_int_equal(count, 2);
}

GPU_TEST(warnings_name_lines_and_each_line_is_a_place_of_its_own) {
    use_switches(TUFF_DEBUG_LINT | TUFF_DEBUG_FIND_NAN);
    tuff_program program =
        test_compute_program("layout(binding = 0) buffer B { float x; };\n"
                             "layout(push_constant) uniform C { float y; }; void main() { x = 1 / y; }");
    tuff_buffer buffer = declare_bytes("x", 4);
    int lines[2];
    for (int i = 0; i < 3; i++) {
        tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "divide", .side_effects = true});
        tuff_bind_program(pass, program);
        tuff_bind_buffer(pass, "B", buffer);
        if (i == 0) {
            tuff_dispatch(pass, 1, 1, 1);
            lines[0] = __LINE__ - 1;
        } else {
            tuff_dispatch(pass, 2, 1, 1);
            lines[1] = __LINE__ - 1;
        }
        tuff_end_pass(pass);
    }
    expect_ok(tuff_run(test_graph));
    assert_int_equal(test_count_warnings(at_line("pass \"divide\" at ", lines[0]).text), 1);
    assert_int_equal(test_count_warnings(at_line("pass \"divide\" at ", lines[1]).text), 1);
    assert_int_equal(test_count_warnings(at_line("at x (byte 0); the pass is at ", lines[0]).text), 1);
    assert_int_equal(test_count_warnings(NULL), 3);
}

GPU_TEST(an_argument_is_evaluated_once_and_null_is_safe) {
    tuff_graph *graphs[] = {test_graph, NULL};
    int next = 0;
    tuff_buffer word = tuff_declare_buffer(graphs[next++], &(tuff_buffer_desc){.size = 4});
    assert_int_equal(next, 1);
    tuff_fill_buffer(NULL, word, 1);
    tuff_end_pass(NULL);
    tuff_begin_call(NULL);
    tuff_end_call(NULL);
    tuff_fill_buffer(test_graph, word, 7);
    expect_words(word, 7);
}
