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
 * As GLFW demands, call these on the main thread. A null window is safe to pass.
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
    tuff_device *device;                 /* the caller's, which must outlast the window. Default: one of its own */
    const tuff_device_desc *device_desc; /* for the device of its own */
    tuff_swapchain_desc swapchain;       /* but for the surface and the size */
    uint64_t reserved[8];
} tuff_window_desc;

/* Opens a window, which the caller owns. It starts GLFW if need be, and keeps to the window hints that are set. `desc`
 * and `error` may be null. On failure it returns null; with no display the code is TUFF_ERROR_UNSUPPORTED. */
TUFF_API tuff_window *tuff_open_window(const tuff_window_desc *desc, tuff_error *error);

/* Destroys the swapchain, the window, and the device if it is the window's own. glfwTerminate() is left to the caller.
 */
TUFF_API void tuff_close_window(tuff_window *window);

/* Handles the events of all windows, and tells this one's swapchain its size. Returns false once the user has asked
 * to close it. While the window is minimized it waits up to 1/20 s for an event, so that a loop does not spin. */
TUFF_API bool tuff_poll_window(tuff_window *window);

/* As tuff_poll_window(), but handles no events and never waits: for each window after the first. */
TUFF_API bool tuff_update_window(tuff_window *window);

/* Each returns what stays the window's, or null. */
TUFF_API tuff_device *tuff_get_window_device(const tuff_window *window);
TUFF_API tuff_swapchain tuff_get_window_swapchain(const tuff_window *window);
TUFF_API struct GLFWwindow *tuff_get_glfw_window(const tuff_window *window);

/* Makes a swapchain, which the caller owns, for a window of the caller's that has GLFW_NO_API, or returns a null
 * handle. `desc` may be null. Pass changes of the framebuffer's size on with tuff_resize_swapchain(). */
TUFF_API tuff_swapchain tuff_create_glfw_swapchain(tuff_device *device, struct GLFWwindow *window,
                                                   const tuff_swapchain_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
