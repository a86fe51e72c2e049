/* The swapchain tests, in real windows. They are one program, so that they share one device. */
#ifndef TUFF_TESTS_WINDOW_SUITE_H
#define TUFF_TESTS_WINDOW_SUITE_H

#include "layer/control.h"
#include "support/suite.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

enum {
    WIDTH = 64,
    HEIGHT = 48
};

typedef struct test_window {
    GLFWwindow *glfw;
    tuff_swapchain swapchain;
} test_window;

/* Opens a window that is closed after the test, beside any other. `desc` may be null. */
test_window *open_window(const tuff_swapchain_desc *desc);
void close_window(test_window *window);
VkSurfaceKHR create_surface(const test_window *window);
void resize_window(test_window *window, uint32_t width, uint32_t height);

/* Clears the window to a colour of 0xRRGGBB whose channels are 0 or 255, and returns what tuff_run() does. */
tuff_result draw_frame(const test_window *window, uint32_t color);

/* Waits until the X server shows this 0xRRGGBB at a pixel, to within 1 in each channel. */
#define expect_shown(window, x, y, color) test_expect_shown(TEST_HERE, window, x, y, color)
void test_expect_shown(test_place place, const test_window *window, int x, int y, uint32_t color);

int window_tear_down(void **state);

#undef gpu_test
#define gpu_test(function) cmocka_unit_test_setup_teardown(function, test_set_up, window_tear_down)

#endif
