/* A window, a device and a swapchain in one call, on GLFW.
 *
 *     tuff_window *window = tuff_open_window(&(tuff_window_desc){.title = "Hello"}, NULL);
 *     tuff_graph *graph = tuff_create_graph(tuff_get_window_device(window), NULL);
 *     while (tuff_poll_window(window)) {
 *         tuff_image screen = tuff_acquire_next_image(graph, tuff_get_window_swapchain(window));
 *         tuff_clear_image(graph, screen, blue);
 *         tuff_present(graph, screen);
 *         tuff_run(graph);
 *     }
 *     tuff_close_window(window);
 *
 * Call these on the main thread, as GLFW requires. It is safe to pass a null window.
 */
#ifndef TUFF_GLFW_H
#define TUFF_GLFW_H

#include <tuff/swapchain.h>

#ifdef __cplusplus
extern "C" {
#endif

struct GLFWwindow;
typedef struct tuff_window tuff_window;

typedef struct tuff_window_desc {
    const char *title;
    uint32_t width, height;              /* default 1280 by 720 */
    tuff_device *device;                 /* yours, which must outlast the window. Default: the window makes one */
    const tuff_device_desc *device_desc; /* for the device that the window makes */
    tuff_swapchain_desc swapchain;       /* the window sets the surface and the size */
    uint64_t reserved[8];
} tuff_window_desc;

/* Opens a window, which the caller owns. It initializes GLFW if needed, and follows the window hints that you have set.
 * `desc` and `error` may be null. On failure it returns null. If there is no display, the code is
 * TUFF_ERROR_UNSUPPORTED. */
TUFF_API tuff_window *tuff_open_window(const tuff_window_desc *desc, tuff_error *error);

/* Destroys the swapchain and the window, and also the device if the window made it. It does not call
 * glfwTerminate(). */
TUFF_API void tuff_close_window(tuff_window *window);

/* Handles the events of all windows, and gives this window's size to its swapchain. It returns false once the user has
 * asked to close the window. While the window is minimized, it waits up to 1/20 s for an event, so that a loop does not
 * spin. */
TUFF_API bool tuff_poll_window(tuff_window *window);

/* Like tuff_poll_window(), but it handles no events and never waits. Use it for each window after the first. */
TUFF_API bool tuff_update_window(tuff_window *window);

/* Each returns something that the window keeps, or null. It is valid until the window is closed. */
TUFF_API tuff_device *tuff_get_window_device(const tuff_window *window);
TUFF_API tuff_swapchain tuff_get_window_swapchain(const tuff_window *window);
TUFF_API struct GLFWwindow *tuff_get_glfw_window(const tuff_window *window);

/* Makes a swapchain, which the caller owns, for a GLFW window of your own, or returns a null handle. The window needs
 * the hint GLFW_NO_API. `desc` may be null. When the framebuffer's size changes, call tuff_resize_swapchain(). */
TUFF_API tuff_swapchain tuff_create_glfw_swapchain(tuff_device *device, struct GLFWwindow *window,
                                                   const tuff_swapchain_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
