/* What the tests of the debugging tools share. All of it is on test_graph. */
#ifndef TUFF_TESTS_INSPECT_TOOLS_KIT_H
#define TUFF_TESTS_INSPECT_TOOLS_KIT_H

#include "support/suite.h"

enum {
    SIDE = 16
};

/* Replaces test_graph with one that has these switches. */
void use_switches(tuff_debug_flags debug);

/* Each declares a value. An image is SIDE by SIDE. */
tuff_image declare_square(const char *name, VkFormat format);
tuff_buffer declare_bytes(const char *name, uint64_t size);

/* Each begins a pass that runs whether or not anything needs it, and binds a program. */
tuff_pass *begin_compute(const char *name, const char *glsl);
tuff_pass *begin_drawing(tuff_render_pass_desc desc, tuff_program program);

/* A program that covers the viewport with `color`, an expression that may use `ivec2 at`, the pixel. */
tuff_program paint_program(const char *color);
void paint(tuff_render_pass_desc desc, const char *color);

/* Ends the frame, after which the test has had one warning, with this text; or with null, none. */
#define expect_only_warning(text) check_only_warning(TEST_HERE, text)
void check_only_warning(test_place place, const char *text);

#endif
