#include "suite.h"

#include <X11/Xutil.h>
#include <unistd.h>

// From glfw3native.h, which would need the headers of XRandR too.
Display *glfwGetX11Display(void);
Window glfwGetX11Window(GLFWwindow *window);

static test_window windows[2];

VkSurfaceKHR create_surface(const test_window *window) {
    VkSurfaceKHR surface;
    assert_int_equal(
        glfwCreateWindowSurface(tuff_get_native_device(test_device).instance, window->glfw, NULL, &surface),
        VK_SUCCESS);
    return surface;
}

test_window *open_window(const tuff_swapchain_desc *desc) {
    test_window *window = &windows[windows[0].glfw != NULL];
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    // GLFW waits a moment for a window that it shows itself.
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    window->glfw = glfwCreateWindow(WIDTH, HEIGHT, "test", NULL, NULL);
    assert_non_null(window->glfw);
    XMoveWindow(glfwGetX11Display(), glfwGetX11Window(window->glfw), 400 * (int)(window - windows), 0);
    XMapWindow(glfwGetX11Display(), glfwGetX11Window(window->glfw));
    XSync(glfwGetX11Display(), False);
    tuff_swapchain_desc full = desc ? *desc : (tuff_swapchain_desc){0};
    full.surface = create_surface(window);
    full.owns_surface = true;
    window->swapchain = tuff_create_swapchain(test_device, &full);
    return window;
}

void close_window(test_window *window) {
    tuff_destroy_swapchain(test_device, window->swapchain);
    if (window->glfw) {
        glfwDestroyWindow(window->glfw);
    }
    *window = (test_window){0};
}

void resize_window(test_window *window, uint32_t width, uint32_t height) {
    glfwSetWindowSize(window->glfw, (int)width, (int)height);
    XSync(glfwGetX11Display(), False);
    glfwPollEvents();
    tuff_resize_swapchain(test_device, window->swapchain, width, height);
}

tuff_result draw_frame(const test_window *window, uint32_t color) {
    tuff_image screen = tuff_acquire_next_image(test_graph, window->swapchain);
    tuff_clear_image(test_graph, screen, (VkClearColorValue){{color >> 16 & 1, color >> 8 & 1, color & 1, 1}});
    tuff_present(test_graph, screen);
    return tuff_run(test_graph);
}

void test_expect_shown(test_place place, const test_window *window, int x, int y, uint32_t color) {
    uint32_t shown = 0;
    for (int tries = 0; tries < 2000; tries++) {
        XImage *image = XGetImage(glfwGetX11Display(), glfwGetX11Window(window->glfw), x, y, 1, 1, AllPlanes, ZPixmap);
        assert_non_null(image);
        shown = XGetPixel(image, 0, 0) & 0xFFFFFF;
        XDestroyImage(image);
        bool near = true;
        for (int shift = 0; shift < 24; shift += 8) {
            near = near && abs((int)(shown >> shift & 0xFF) - (int)(color >> shift & 0xFF)) <= 1;
        }
        if (near || !test_checks_values()) {
            return;
        }
        usleep(5000);
    }
    print_error("the window shows %06X, not %06X\n", shown, color);
    _fail(place.file, place.line);
}

int window_tear_down(void **state) {
    test_layer_get()->reset();
    test_device_heap.fail_at = 0;
    close_window(&windows[0]);
    close_window(&windows[1]);
    return test_tear_down(state);
}

/* SwiftShader frees the shared memory of a swapchain without waiting for the X server to attach it. The server then
 * complains of every swapchain that went before anything was sent to it, as some here do. */
static int ignore_x_error(Display *display, XErrorEvent *error) {
    (void)display, (void)error;
    return 0;
}

int main(void) {
    if (!glfwInit()) {
        print_error("there is no display\n");
        return EXIT_FAILURE;
    }
    if (test_driver_is("swiftshader")) {
        XSetErrorHandler(ignore_x_error);
    }
    int status = run_gpu_suite(NULL);
    glfwTerminate();
    return status;
}
