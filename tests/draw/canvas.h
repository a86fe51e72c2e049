/* What the drawing tests share. Most draw rectangles on a canvas of 4 by 4 pixels, and spell out the picture:
 *
 *     tuff_image image = canvas();
 *     tuff_pass *pass = begin_on(image);
 *     draw_rect(pass, (rect){0, 0, 2, 1, RED});
 *     tuff_end_pass(pass);
 *     expect_picture(image, "RR.. .... .... ....");
 */
#ifndef TUFF_TESTS_DRAW_CANVAS_H
#define TUFF_TESTS_DRAW_CANVAS_H

#include "support/suite.h"

#include <string.h>

enum {
    SIDE = 4,
    PIXELS = SIDE * SIDE
};

#define RGBA8 VK_FORMAT_R8G8B8A8_UNORM
#define RED {1, 0, 0, 1}
#define GREEN {0, 1, 0, 1}
#define BLUE {0, 0, 1, 1}
#define WHITE {1, 1, 1, 1}

/* In pixels. The depth at the right edge is `depth + slope`. It winds clockwise, so by default it faces back. */
typedef struct rect {
    float left, top, right, bottom;
    float color[4];
    float depth, slope;
} rect;

#define WHOLE 0, 0, SIDE, SIDE

/* GLSL: place() turns pixels into clip space, and `rect` is the push constants of draw_rect(). */
#define PLACE "vec4 place(vec2 pixel) { return vec4(pixel / 2 - 1, 0, 1); }\n"
#define RECT "layout(push_constant) uniform Rect { vec4 edges, color; float depth, slope; } rect;\n"
#define OUT_COLOR "layout(location = 0) out vec4 color;\n"

extern const char rect_vertex[], rect_fragment[], tint_fragment[];

/* Each is made once, and kept for the program. paint_program() takes `vertex`. */
tuff_program rect_program(void);
tuff_program paint_program(void);

typedef struct vertex {
    float x, y;
    float color[4];
} vertex;

/* Makes a program of test_device from up to five stages, or fails the test. Text gets its #version. */
#define make_program(...) make_program_from((tuff_program_desc){__VA_ARGS__})
#define GLSL(kind, text) {.stage = VK_SHADER_STAGE_##kind##_BIT, .source = "#version 460\n" text}
tuff_program make_program_from(tuff_program_desc desc);

tuff_image canvas(void);
tuff_image canvas_of(VkFormat format);
tuff_image depth_canvas(bool stencil);

/* Each begins a pass with rect_program() bound. The first clears its image to transparent black. */
tuff_pass *begin_on(tuff_image image);
#define begin_with(...) begin_described(&(tuff_render_pass_desc){.name = "scene", __VA_ARGS__})
tuff_pass *begin_described(const tuff_render_pass_desc *desc);

void draw_rect(tuff_pass *pass, rect rect);

/* Binds the vertices as bytes, and draws them all with paint_program(). */
#define paint(pass, ...) paint_vertices(pass, (const vertex[]){__VA_ARGS__}, sizeof((const vertex[]){__VA_ARGS__}))
void paint_vertices(tuff_pass *pass, const vertex *vertices, size_t size);

/* Skips the test unless the device has this member of VkPhysicalDeviceFeatures. */
#define require_vulkan(feature) require_that(has_vulkan(feature))
#define has_vulkan(feature) (tuff_get_device_info(test_device)->vulkan_features.feature)
void require_that(bool condition);

/* Rows with a space between them. A pixel is '.' for zeros; R, G, B, Y, M, C, W or K for those opaque colours; or '?'
 * for anything. */
#define expect_picture(image, rows) expect_picture_at(TEST_HERE, image, rows)
void expect_picture_at(test_place place, tuff_image image, const char *rows);

/* One pixel of a canvas is within 2 of this colour. */
#define expect_pixel(image, x, y, ...)                                                               \
    expect_near_bytes((const uint8_t *)read_image_bytes(image, PIXELS * 4) + ((y) * SIDE + (x)) * 4, \
                      ((const uint8_t[]){__VA_ARGS__}), 4, 2)

#endif
