/* debugPrintfEXT() reaches the log hook. */
#include "kit.h"

#include <stdio.h>
#include <stdlib.h>

#define PRINTS EXTENSION(EXT_debug_printf)

/* The start of what shaders have printed, a line for each message. */
static struct {
    char text[4096];
    unsigned lines;
} printed;

static void keep_prints(void *user, const tuff_log_message *message) {
    (void)user;
    if (message->flags & TUFF_MESSAGE_FROM_SHADER) {
        assert_int_equal(message->level, TUFF_LOG_INFO);
        size_t used = strlen(printed.text);
        snprintf(printed.text + used, sizeof printed.text - used, "%s\n", message->text);
        printed.lines++;
    } else if (!strstr(message->text, "Internal Warning: Setting VkPhysicalDevice") &&
               !strstr(message->text, "DebugPrintf logs to the Information")) {
        // With its printf on, the layer warns that it lowers a limit and raises its own logging. Neither is a fault.
        test_log_hook().write(NULL, message);
    }
}

static tuff_device *plain_device;
static tuff_graph *plain_graph;

/* Puts another device and graph in the place of the harness's own, until end_printing(). */
static void begin_printing(tuff_debug_flags debug) {
    printed.text[0] = 0;
    printed.lines = 0;
    bool validation = tuff_get_device_info(test_device)->validation; // Under Wine, the host's loader has the layer.
    tuff_device *device = tuff_create_device(
        &(tuff_device_desc){.validation = validation, .debug = debug, .log = {.write = keep_prints}}, NULL);
    assert_non_null(device);
    plain_device = test_device;
    plain_graph = test_graph;
    test_device = device;
    test_graph = tuff_create_graph(device, NULL);
}

static void close_printing_device(void) {
    if (plain_device) {
        tuff_destroy_device(test_device);
        test_device = plain_device;
        test_graph = plain_graph;
        plain_device = NULL;
    }
}

static int end_printing(void **state) {
    close_printing_device();
    return test_tear_down(state);
}

#define with_printing(function) cmocka_unit_test_setup_teardown(function, test_set_up, end_printing)
#define PRINT_TEST(name) SUITE_TEST(name, with_printing)

/* A run waits only a second for its prints, which a busy machine may need to compile the shader. */
static const char *all_printed(void) {
    expect_ok(tuff_wait_idle(test_device));
    return printed.text;
}

static void add_one(const char *name, tuff_program program, tuff_buffer buffer) {
    tuff_pass *pass = begin_compute(name, program);
    tuff_bind_buffer(pass, "Result", buffer);
    end_compute(pass);
}

static void count_in_two_passes(void) {
    tuff_program program = accepted(
        STAGES(SHADER(comp, PRINTS RESULT "void main() { result++; debugPrintfEXT(\"now %u\\n\", result); }")));
    tuff_buffer buffer = word_buffer(40);
    add_one("first", program, buffer);
    add_one("100%s", program, buffer);
    add_one("culled", program, word_buffer(0));
    expect_words(buffer, 42);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
}

static const char two_passes[] = "pass \"first\": now 41\npass \"100%s\": now 42\n";

PRINT_TEST(a_print_names_its_pass_and_changes_no_result) {
    begin_printing(TUFF_DEBUG_PRINTF);
    count_in_two_passes();
    assert_string_equal(all_printed(), two_passes);
    assert_int_equal(test_count_warnings(NULL), 0);
}

PRINT_TEST(nothing_is_printed_without_the_switch) {
    begin_printing(0);
    count_in_two_passes();
    assert_string_equal(all_printed(), "");
}

PRINT_TEST(the_environment_turns_printing_on) {
    setenv("TUFF_DEBUG", "printf", 1);
    begin_printing(0);
    unsetenv("TUFF_DEBUG");
    count_in_two_passes();
    assert_string_equal(all_printed(), two_passes);
}

PRINT_TEST(every_type_and_conversion_is_printed_as_c_would) {
    begin_printing(TUFF_DEBUG_PRINTF);
    tuff_program program = accepted(
        STAGES(SHADER(comp, PRINTS RESULT
                      "void main() {"
                      "debugPrintfEXT(\"%d %5u|%-4x|%04X %o 100%%\", -3, 7u, 255u, 171u, 8u);"
                      "debugPrintfEXT(\"%f %.2e %g %1.1v3f %v2i\", 1.5, 1234.5, 0.25, vec3(1, 2.5, -3), ivec2(-1, 2));"
                      "debugPrintfEXT(\"%u %x %d %f\", result == 0, 1.0, 2.5, -2);"
                      "debugPrintfEXT(\"%s %n %d and %d%\", 1);"
                      "debugPrintfEXT(\"plain\"); result = 1; }")));
    tuff_buffer buffer = word_buffer(0);
    add_one("p", program, buffer);
    expect_words(buffer, 1);
    assert_string_equal(all_printed(), "pass \"p\": -3     7|ff  |00AB 10 100%\n"
                                       "pass \"p\": 1.500000 1.23e+03 0.25 1.0, 2.5, -3.0 -1, 2\n"
                                       "pass \"p\": 1 3f800000 2.5 -2.000000\n"
                                       "pass \"p\": %s %n 1 and %d%\n"
                                       "pass \"p\": plain\n");
}

PRINT_TEST(wide_and_narrow_numbers_keep_their_values) {
    if (test_driver_is("swiftshader")) {
        skip();
    }
    begin_printing(TUFF_DEBUG_PRINTF);
    tuff_program program = accepted(STAGES(
        SHADER(comp, PRINTS EXTENSION(EXT_shader_explicit_arithmetic_types) RESULT
               "void main() { debugPrintfEXT(\"%lu %ul %ld %.10f %d %u %.1f\", 1ul << 40, 5ul, -(1l << 33), 0.1lf,"
               "    int16_t(result) - 5s, uint8_t(200), 1.5hf); result = 1; }")));
    tuff_buffer buffer = word_buffer(0);
    add_one("p", program, buffer);
    expect_words(buffer, 1);
    assert_string_equal(all_printed(), "pass \"p\": 1099511627776 5 -8589934592 0.1000000000 -5 200 1.5\n");
}

PRINT_TEST(the_stages_of_a_draw_print_and_reflection_shows_nothing_of_it) {
    begin_printing(TUFF_DEBUG_PRINTF);
    tuff_program program = accepted(STAGES(
        SHADER(vert, PRINTS "void main() { if (gl_VertexIndex == 2) { debugPrintfEXT(\"vertex %d\", gl_VertexIndex); }"
                            "gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1); }"),
        SHADER(frag, PRINTS "layout(binding = 0) uniform Gain { uint gain; }; layout(location = 0) out uint o;"
                            "void main() { debugPrintfEXT(\"pixel %.1v2f\", gl_FragCoord.xy); o = gain; }")));
    const tuff_reflection *reflection = tuff_reflect_program(test_device, program);
    assert_int_equal(reflection->resource_count, 2);
    tuff_free_reflection(reflection);
    tuff_pass *pass = begin_pixel(program);
    tuff_bind_bytes(pass, "Gain", &(uint32_t){9}, 4);
    tuff_draw(pass, 3, 1, 0, 0);
    assert_int_equal(end_pixel(pass), 9);
    assert_string_equal(all_printed(), "pass \"pixel\": vertex 2\npass \"pixel\": pixel 0.5, 0.5\n");
}

PRINT_TEST(hlsl_prints_too) {
    begin_printing(TUFF_DEBUG_PRINTF);
    tuff_program program = accepted(
        STAGES({.name = "a.comp.hlsl",
                .source = "RWStructuredBuffer<uint> Result;\n"
                          "[numthreads(1, 1, 1)] void main() { printf(\"was %u\", Result[0]); Result[0] = 1; }"}));
    tuff_buffer buffer = word_buffer(6);
    add_one("p", program, buffer);
    expect_words(buffer, 1);
    assert_string_equal(all_printed(), "pass \"p\": was 6\n");
}

PRINT_TEST(a_flood_is_cut_off_with_a_warning_and_the_next_run_prints_again) {
    begin_printing(TUFF_DEBUG_PRINTF);
    tuff_program flood = accepted(
        STAGES(SHADER(comp, PRINTS RESULT
                      "#define TEN(x) x, x, x, x, x, x, x, x, x, x\nlayout(local_size_x = 64) in;"
                      "void main() { debugPrintfEXT(\"\", TEN(uvec4(1)), TEN(2u), TEN(3u), 4u, 5u); result = 1; }")));
    tuff_buffer buffer = word_buffer(0);
    tuff_pass *pass = begin_compute("flood", flood);
    tuff_bind_buffer(pass, "Result", buffer);
    tuff_dispatch(pass, 300, 1, 1);
    tuff_end_pass(pass);
    expect_words(buffer, 1);
    expect_ok(tuff_wait_idle(test_device));
    assert_int_equal(printed.lines, (4 << 20) / (64 * 4));
    assert_int_equal(test_count_warnings("the rest is lost"), 1);
    printed.text[0] = 0;
    count_in_two_passes();
    assert_string_equal(all_printed(), two_passes);
}

PRINT_TEST(the_validation_layers_printf_reaches_the_hook) {
    if (!test_driver_is("modern")) {
        skip();
    }
    setenv("VK_KHRONOS_VALIDATION_PRINTF_ENABLE", "true", 1);
    begin_printing(0);
    unsetenv("VK_KHRONOS_VALIDATION_PRINTF_ENABLE");
    count_in_two_passes();
    assert_string_equal(all_printed(), two_passes);
}

PRINT_TEST(so_it_does_when_a_settings_file_turns_it_on) {
    if (!test_driver_is("modern")) {
        skip();
    }
    put_file("printf_settings.txt", "khronos_validation.printf_enable = true\n");
    setenv("VK_LAYER_SETTINGS_PATH", "printf_settings.txt", 1);
    begin_printing(0);
    unsetenv("VK_LAYER_SETTINGS_PATH");
    count_in_two_passes();
    // Here it is the layer that prints, on a thread of its own, which has finished only when the device is gone.
    close_printing_device();
    expect_text(printed.text, "now 41", "now 42");
}
