/* Swapchains, in real windows whose pixels are read back from the X server. */
#include "suite.h"

#include <X11/Xutil.h>
#include <unistd.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

// From glfw3native.h, which would need the headers of XRandR too.
Display *glfwGetX11Display(void);
Window glfwGetX11Window(GLFWwindow *window);

enum {
    WINDOW_SIDE = 32
};

typedef struct window {
    GLFWwindow *glfw;
    VkSurfaceKHR surface;
    VezSwapchain swapchain;
} window;

static window open_window(int x, VkFormat format) {
    assert_true(glfwInit());
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    // GLFW waits a moment for a window that it shows itself.
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    window made = {.glfw = glfwCreateWindow(WINDOW_SIDE, WINDOW_SIDE, "test", NULL, NULL)};
    assert_non_null(made.glfw);
    XMoveWindow(glfwGetX11Display(), glfwGetX11Window(made.glfw), x, 0);
    XMapWindow(glfwGetX11Display(), glfwGetX11Window(made.glfw));
    XSync(glfwGetX11Display(), False);
    expect_success(glfwCreateWindowSurface(instance, made.glfw, NULL, &made.surface));
    const VezSwapchainCreateInfo info = {
        .surface = made.surface, .format = {.format = format}, .tripleBuffer = VK_TRUE};
    expect_success(vezCreateSwapchain(device, &info, &made.swapchain));
    // SwiftShader shares memory with the server, and does not wait for it to attach before it lets go again.
    XSync(glfwGetX11Display(), False);
    return made;
}

/* The layer would report a surface that went before its swapchain. */
static void close_window(window *open) {
    vezDestroySwapchain(device, open->swapchain);
    vkDestroySurfaceKHR(instance, open->surface, NULL);
    glfwDestroyWindow(open->glfw);
}

/* Waits until the pixel has the colour, as 0xRRGGBB. */
static void expect_shown(const window *open, int x, int y, uint32_t color) {
    uint32_t shown = test_checks_values() ? ~color : color;
    for (int tries = 0; tries < 2000 && shown != color; tries++) {
        usleep(tries ? 5000 : 0);
        XImage *image = XGetImage(glfwGetX11Display(), glfwGetX11Window(open->glfw), x, y, 1, 1, AllPlanes, ZPixmap);
        assert_non_null(image);
        shown = XGetPixel(image, 0, 0) & 0xFFFFFF;
        XDestroyImage(image);
    }
    assert_int_equal(shown, color);
}

static VkResult present(const window *open, VkImage image) {
    return vezQueuePresent(queue,
                           &(VezPresentInfo){.swapchainCount = 1, .pSwapchains = &open->swapchain, .pImages = &image});
}

VEZ_TEST(one_call_presents_to_two_windows_between_semaphores) {
    window left = open_window(0, VK_FORMAT_B8G8R8A8_UNORM), right = open_window(200, VK_FORMAT_B8G8R8A8_SRGB);
    const VkImage images[] = {make_picture("RRGG RRGG BBWW BBWW"),
                              make_image((VezImageCreateInfo){.samples = VK_SAMPLE_COUNT_4_BIT,
                                                              .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT})};
    VkSemaphore drawn, read = VK_NULL_HANDLE;
    for (uint32_t frame = 1; frame <= 5; frame++) {
        begin();
        vezCmdClearColorImage(images[1], &(VkClearColorValue){{0, 0.2f * (float)frame, 0.4f, 1}}, 1, &FIRST_RANGE);
        expect_success(vezEndCommandBuffer());
        const VezSubmitInfo draw = {.waitSemaphoreCount = read != VK_NULL_HANDLE,
                                    .pWaitSemaphores = &read,
                                    .commandBufferCount = 1,
                                    .pCommandBuffers = &commands,
                                    .signalSemaphoreCount = 1,
                                    .pSignalSemaphores = &drawn};
        expect_success(vezQueueSubmit(queue, 1, &draw, NULL));
        VkResult results[] = {VK_ERROR_UNKNOWN, VK_ERROR_UNKNOWN};
        expect_success(
            vezQueuePresent(queue, &(VezPresentInfo){.waitSemaphoreCount = 1,
                                                     .pWaitSemaphores = &drawn,
                                                     .swapchainCount = 2,
                                                     .pSwapchains = (VezSwapchain[]){left.swapchain, right.swapchain},
                                                     .pImages = images,
                                                     .signalSemaphoreCount = 1,
                                                     .pSignalSemaphores = &read,
                                                     .pResults = results}));
        assert_true(results[0] == VK_SUCCESS && results[1] == VK_SUCCESS);
    }
    expect_shown(&left, 2, 2, 0xFF0000);
    expect_shown(&left, 29, 2, 0x00FF00);
    expect_shown(&left, 2, 29, 0x0000FF);
    expect_shown(&right, 16, 16, 0x00FF66);
    close_window(&left);
    close_window(&right);
}

VEZ_TEST(a_swapchain_follows_its_window_and_its_vsync) {
    window open = open_window(0, VK_FORMAT_B8G8R8A8_UNORM);
    tuff_swapchain inner = tuff_get_vez_swapchain(device, open.swapchain);
    VkImage image = make_picture("RRGG RRGG BBWW BBWW");
    expect_success(present(&open, image));
    VkPresentModeKHR at_first = tuff_get_swapchain_info(tuff_get_vez_device(device), inner).present_mode;
    expect_success(vezSwapchainSetVSync(open.swapchain, VK_TRUE));
    glfwSetWindowSize(open.glfw, 2 * WINDOW_SIDE, WINDOW_SIDE);
    XSync(glfwGetX11Display(), False);
    for (int i = 0; i < 3; i++) {
        expect_success(present(&open, image));
    }
    expect_shown(&open, 2 * WINDOW_SIDE - 2, 2, 0x00FF00);
    assert_int_not_equal(at_first, VK_PRESENT_MODE_FIFO_KHR);
    assert_int_equal(tuff_get_swapchain_info(tuff_get_vez_device(device), inner).present_mode,
                     VK_PRESENT_MODE_FIFO_KHR);
    close_window(&open);
    assert_int_equal(vezSwapchainSetVSync(open.swapchain, VK_FALSE), VK_INCOMPLETE);
}

VEZ_TEST(a_format_that_the_surface_lacks_gives_way_to_plain_bgra) {
    window open = open_window(0, VK_FORMAT_R8_UINT);
    VkSurfaceFormatKHR chosen = {0}, offered[32];
    uint32_t count = 32;
    VkBool32 supported = VK_FALSE;
    vezGetSwapchainSurfaceFormat(open.swapchain, &chosen);
    assert_int_equal(chosen.format, VK_FORMAT_B8G8R8A8_UNORM);
    expect_success(vezGetPhysicalDeviceSurfaceFormats(adapter, open.surface, &count, offered));
    while (count > 0 && offered[count - 1].format != chosen.format) {
        count--;
    }
    assert_true(count > 0);
    expect_success(vezGetPhysicalDevicePresentSupport(adapter, 0, open.surface, &supported));
    assert_true(supported);
    close_window(&open);
}

VEZ_TEST(a_swapchain_that_fails_does_not_hold_up_the_others) {
    window left = open_window(0, VK_FORMAT_B8G8R8A8_UNORM), right = open_window(200, VK_FORMAT_B8G8R8A8_UNORM);
    VkImage image = make_picture("YYYY YYYY YYYY YYYY");
    VkResult results[2];
    assert_true(test_layer_get()->fail_calls("vkAcquireNextImageKHR", 1, 1, VK_ERROR_SURFACE_LOST_KHR));
    assert_int_equal(
        vezQueuePresent(queue, &(VezPresentInfo){.swapchainCount = 2,
                                                 .pSwapchains = (VezSwapchain[]){left.swapchain, right.swapchain},
                                                 .pImages = (VkImage[]){image, image},
                                                 .pResults = results}),
        VK_ERROR_SURFACE_LOST_KHR);
    assert_true(results[0] == VK_ERROR_SURFACE_LOST_KHR && results[1] == VK_SUCCESS);
    expect_shown(&right, 16, 16, 0xFFFF00);
    close_window(&left);
    close_window(&right);
}

VEZ_TEST(a_minimized_window_is_no_failure_and_a_surface_with_no_size_takes_that_of_the_image) {
    test_layer_get()->set_surface_extent(UINT32_MAX, UINT32_MAX);
    window open = open_window(0, VK_FORMAT_B8G8R8A8_UNORM);
    VkImage image = make_image((VezImageCreateInfo){.extent = {WINDOW_SIDE, WINDOW_SIDE}});
    expect_success(present(&open, image));
    tuff_swapchain inner = tuff_get_vez_swapchain(device, open.swapchain);
    assert_int_equal(tuff_get_swapchain_info(tuff_get_vez_device(device), inner).width, WINDOW_SIDE);
    test_layer_get()->set_surface_extent(0, 0);
    assert_true(test_layer_get()->fail_calls("vkAcquireNextImageKHR", 1, 1, VK_ERROR_OUT_OF_DATE_KHR));
    expect_success(present(&open, image));
    close_window(&open);
}
