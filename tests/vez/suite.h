/* The tests of the V-EZ library are one program, so that they share one device. They leave their objects to it. */
#ifndef TUFF_TESTS_VEZ_SUITE_H
#define TUFF_TESTS_VEZ_SUITE_H

#include "layer/control.h"
#include "support/suite.h"

#include <VEZ_ext.h>
#include <string.h>
#include <tuff/vez.h>

#define vezMapBuffer(...) (test_note_gpu_read(), vezMapBuffer(__VA_ARGS__))
#define vezGetQueryPoolResults(...) (test_note_gpu_read(), vezGetQueryPoolResults(__VA_ARGS__))
#define vezGetEventStatus(...) (test_note_gpu_read(), vezGetEventStatus(__VA_ARGS__))

extern VkInstance instance;
extern VkPhysicalDevice adapter;
extern VkPhysicalDeviceFeatures features;
extern VkDevice device;
extern VkQueue queue;
extern VkCommandBuffer commands;

int end_test(void **state);

#define vez_test(function) cmocka_unit_test_teardown(function, end_test)
#define VEZ_TEST(name) SUITE_TEST(name, vez_test)

#define expect_success(...) assert_int_equal((__VA_ARGS__), VK_SUCCESS)

/* The thread's last error has this code and these strings. */
#define expect_mistake(...) expect_device_error(tuff_get_vez_device(device), __VA_ARGS__)

/* Begins `commands`. */
void begin(void);

/* Ends `commands`, submits it and waits. */
void run(void);
void submit_and_wait(VkQueue to, VkCommandBuffer recorded);
VkCommandBuffer allocate_commands(VkQueue to);

/* How many of the program's native objects are alive. */
int64_t live_objects(void);

/* `data` may be null. */
VkBuffer make_buffer(size_t size, const void *data);
#define buffer_of(...) make_buffer(sizeof((uint32_t[]){__VA_ARGS__}), (uint32_t[]){__VA_ARGS__})

/* Fills in the fields that are zero: one of everything, RGBA8, and sampling. It adds usage for transfers. */
VkImage make_image(VezImageCreateInfo info);
VkImageView make_view(VkImage image, VkFormat format);
VkSampler make_sampler(VkFilter filter);

/* Each returns up to 1,024 bytes, which last until the next call. They record into `commands`. */
const void *read_buffer(VkBuffer buffer, size_t size);
const void *read_image(VkImage image, VezImageSubresourceLayers part, VkExtent3D extent);

#define expect_buffer(buffer, ...)                                                                           \
    assert_memory_equal(read_buffer(buffer, sizeof((uint32_t[]){__VA_ARGS__})), ((uint32_t[]){__VA_ARGS__}), \
                        sizeof((uint32_t[]){__VA_ARGS__}))

/* "#version 450" is put before the text. The fragment shader may be null. */
VkShaderModule make_shader(VkShaderStageFlagBits stage, const char *glsl);
VezPipeline make_compute(const char *glsl);
VezPipeline make_graphics(const char *vertex, const char *fragment);

/* Pictures are 4 by 4 texels of RGBA8, written as rows of letters with spaces between them: R, G, B, Y(ellow),
 * M(agenta), C(yan), W(hite) and . for black, or r for half red. Alpha is not looked at. */
enum {
    SIDE = 4
};
#define RGBA8 VK_FORMAT_R8G8B8A8_UNORM
#define FIRST_LAYER ((VezImageSubresourceLayers){.layerCount = 1})
#define FIRST_RANGE ((VezImageSubresourceRange){.levelCount = 1, .layerCount = 1})
#define WHOLE_PICTURE ((VkExtent3D){SIDE, SIDE, 1})

VkClearColorValue color_of(char letter);
uint32_t texel_of(char letter);
VkImage make_picture(const char *rows);
const char *letters_of(const void *texels, size_t count);
#define expect_picture(image, rows) \
    assert_string_equal(letters_of(read_image(image, FIRST_LAYER, WHOLE_PICTURE), 16), rows)

typedef struct target {
    VkImage color, depth;
    VezFramebuffer framebuffer;
} target;

VkFormat depth_stencil_format(void);
VezFramebuffer make_framebuffer(const VkImageView *views, uint32_t count);

/* It has colour, then depth and stencil. */
target make_target(VkSampleCountFlagBits samples);

/* Begins a render pass that clears to black, a depth of 1 and a stencil of 0. */
void begin_rendering(const target *to);

/* Begins `commands` and such a pass, on a target that all tests share. The second ends both and runs them. */
const target *begin_drawing(void);
void end_drawing(void);

/* Takes the push constants of draw_box(), and draws two triangles that are clockwise on the screen. */
extern const char box_vertex_shader[];
VezPipeline box_pipeline(void);

/* Each covers some texels in one colour, at a depth, with the bound pipeline. The first only pushes the constants. */
void push_box(float x, float y, float width, float height, float depth, char color);
void draw_box(float x, float y, float width, float height, float depth, char color);

#endif
