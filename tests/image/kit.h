/* Short ways to make images and to draw on them, on test_device and test_graph. */
#ifndef TUFF_TESTS_IMAGE_KIT_H
#define TUFF_TESTS_IMAGE_KIT_H

#include "layer/control.h"
#include "support/suite.h"

#define RGBA8 VK_FORMAT_R8G8B8A8_UNORM
#define SRGB8 VK_FORMAT_R8G8B8A8_SRGB
#define R32 VK_FORMAT_R32_UINT

#define declare_image(...) tuff_declare_image(test_graph, &(tuff_image_desc){__VA_ARGS__})
#define create_image(...) tuff_create_image(test_device, &(tuff_image_desc){__VA_ARGS__})
#define expect_texels(image, ...) expect_words(tuff_download_image(test_graph, image), __VA_ARGS__)
#define set_texels(image, ...) \
    tuff_update_image(test_graph, image, NULL, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}))

/* Fragment shaders that write one value to the first attachment. */
#define WRITES_COLOR(value) "layout(location = 0) out vec4 color; void main() { color = vec4(" #value "); }"
#define WRITES_WORD(value) "layout(location = 0) out uint word; void main() { word = " #value "; }"

/* A vertex shader that covers the layer of each instance, and hands its number on as `layer`, at location 0. */
extern const char layered_vertex[];

/* Skips the test if the device cannot run `layered_vertex`. */
void require_layered_drawing(void);

/* Begins a render pass on one image, with a fragment shader that covers it bound. */
tuff_pass *begin_covering(tuff_image target, const char *fragment_glsl);

/* Each adds a pass that draws: over all of an image, or on one column of it. */
void cover(tuff_image target, const char *fragment_glsl);
void cover_column(tuff_image target, int32_t x, const char *fragment_glsl);

#endif
