/* A Win32 window through the glfw add-on. The test calls GLFW too, so the two must share one GLFW. */
#include "support/suite.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <tuff/glfw.h>
#include <windows.h>

/* Presents a colour until the screen shows it in the window's last corner. */
static void expect_shown(tuff_window *window, int width, int height, COLORREF color) {
    const VkClearColorValue clear = {{GetRValue(color) / 255.f, GetGValue(color) / 255.f, GetBValue(color) / 255.f, 1}};
    COLORREF shown = CLR_INVALID;
    for (int frame = 0; frame < 600 && shown != color; frame++) {
        assert_true(tuff_poll_window(window));
        tuff_image screen = tuff_acquire_next_image(test_graph, tuff_get_window_swapchain(window));
        tuff_clear_image(test_graph, screen, clear);
        tuff_present(test_graph, screen);
        expect_ok(tuff_run(test_graph));
        expect_ok(tuff_wait_idle(test_device));
        Sleep(20);

        int x, y;
        glfwGetWindowPos(tuff_get_glfw_window(window), &x, &y);
        HDC desktop = GetDC(NULL);
        shown = GetPixel(desktop, x + width - 2, y + height - 2);
        ReleaseDC(NULL, desktop);
    }
    assert_int_equal(shown, color);
    tuff_swapchain_info info = tuff_get_swapchain_info(test_device, tuff_get_window_swapchain(window));
    assert_int_equal(info.width, width);
    assert_int_equal(info.height, height);
}

GPU_TEST(a_window_shows_its_frames_before_and_after_a_resize) {
    tuff_error error;
    const tuff_window_desc desc = {.title = "Zoë 日本", .width = 200, .height = 120, .device = test_device};
    tuff_window *window = tuff_open_window(&desc, &error);
    if (!window) {
        fail_msg("%s", error.message);
    }
    expect_shown(window, 200, 120, RGB(255, 0, 0));
    glfwSetWindowSize(tuff_get_glfw_window(window), 320, 240);
    expect_shown(window, 320, 240, RGB(0, 255, 255));
    glfwSetWindowSize(tuff_get_glfw_window(window), 160, 90);
    expect_shown(window, 160, 90, RGB(0, 0, 255));
    tuff_close_window(window);
    glfwTerminate();
}
