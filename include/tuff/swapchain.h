/* Swapchains that rebuild themselves when the window changes.
 *
 *     tuff_swapchain swapchain = tuff_create_swapchain(device, &(tuff_swapchain_desc){.surface = surface});
 *     tuff_resize_swapchain(device, swapchain, width, height); // each frame, or when the window says so
 *     tuff_image screen = tuff_acquire_next_image(graph, swapchain);
 *     tuff_clear_image(graph, screen, blue);
 *     tuff_present(graph, screen);
 *     tuff_run(graph);
 */
#ifndef TUFF_SWAPCHAIN_H
#define TUFF_SWAPCHAIN_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tuff_swapchain {
    uint64_t id;
} tuff_swapchain;

typedef enum tuff_vsync {
    TUFF_VSYNC_ON = 0,       /* FIFO */
    TUFF_VSYNC_OFF = 1,      /* immediate, else mailbox, else FIFO */
    TUFF_VSYNC_MAILBOX = 2,  /* mailbox, else FIFO */
    TUFF_VSYNC_ADAPTIVE = 3, /* relaxed FIFO, else FIFO */
    TUFF_VSYNC_MAX_ENUM = 0x7FFFFFFF
} tuff_vsync;

typedef struct tuff_swapchain_desc {
    const char *name;
    VkSurfaceKHR surface;
    bool owns_surface;      /* Tuff destroys the surface with the swapchain, or at once if creation fails */
    uint32_t width, height; /* the window's size in pixels, for surfaces that do not report one */
    /* The preferred format. If the surface lacks it, Tuff tries these in order: HDR if `hdr` is set, 8-bit sRGB (or
     * UNORM if `storage` is set), the first format in the sRGB colour space, and any format. */
    VkSurfaceFormatKHR format;
    bool hdr;
    bool storage; /* compute shaders can write the images */
    tuff_vsync vsync;
    uint32_t image_count; /* the preferred number of images */
    bool is_window; /* the surface is a real window, not headless. On Wayland, Tuff can then notice when it is hidden */
    uint64_t reserved[7];
} tuff_swapchain_desc;

typedef struct tuff_swapchain_info {
    VkSurfaceFormatKHR format;
    uint32_t width, height;
    uint32_t image_count;
    VkPresentModeKHR present_mode;
    VkImageUsageFlags usage;
    uint64_t reserved[8];
} tuff_swapchain_info;

/* Makes a swapchain, which the caller owns, or returns a null handle. It needs TUFF_FEATURE_SWAPCHAIN. */
TUFF_API tuff_swapchain tuff_create_swapchain(tuff_device *device, const tuff_swapchain_desc *desc);

/* Waits for the swapchain's presents, and destroys it. You may destroy the window afterwards. An image that a graph has
 * acquired from it becomes absent. */
TUFF_API void tuff_destroy_swapchain(tuff_device *device, tuff_swapchain swapchain);

/* Each takes effect at the next acquire, and costs nothing if nothing changes. A size of zero means that the window is
 * minimized. */
TUFF_API tuff_result tuff_resize_swapchain(tuff_device *device, tuff_swapchain swapchain, uint32_t width,
                                           uint32_t height);
TUFF_API tuff_result tuff_set_vsync(tuff_device *device, tuff_swapchain swapchain, tuff_vsync vsync);

/* Describes the swapchain as it is now, or gives zeros for a bad handle. */
TUFF_API tuff_swapchain_info tuff_get_swapchain_info(tuff_device *device, tuff_swapchain swapchain);

/* Returns the image to draw to in this frame, which lasts until the graph ends. It may wait for the display. Only
 * one graph at a time can have the image, and that graph gets the same image each time it asks. If you do not
 * present the image, the next call returns it again.
 *
 * While the window is minimized, the image is absent: the passes that need it are culled, and the others run. On a
 * device with VK_KHR_swapchain_mutable_format, tuff_view_as() can view the image in the matching sRGB or UNORM
 * format. */
TUFF_API tuff_image tuff_acquire_next_image(tuff_graph *graph, tuff_swapchain swapchain);

/* Returns whether an acquired image is absent. */
TUFF_API bool tuff_is_absent(tuff_graph *graph, tuff_image image);

/* Makes tuff_run() present an acquired image, after all of the graph's passes. */
TUFF_API void tuff_present(tuff_graph *graph, tuff_image image);

/* Makes tuff_run() present any colour image. Tuff resolves, scales and converts it to fit the swapchain. It assumes
 * that images with sRGB and floating-point formats hold linear light, and that all others hold the values to
 * display. */
TUFF_API void tuff_present_image(tuff_graph *graph, tuff_swapchain swapchain, tuff_image image);

#ifdef __cplusplus
}
#endif

#endif
