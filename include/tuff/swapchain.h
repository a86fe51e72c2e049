/* Swapchains that look after themselves.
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
    uint32_t width, height; /* of the window in pixels, for surfaces that do not say */
    /* Preferred. The fallback is HDR if asked for and offered, then 8-bit sRGB (UNORM with `storage`), then the first
     * in the sRGB colour space, then any. */
    VkSurfaceFormatKHR format;
    bool hdr;
    bool storage; /* compute shaders can write the images */
    tuff_vsync vsync;
    uint32_t image_count; /* preferred */
    bool is_window;       /* the surface is not a headless one. On Wayland, Tuff can then notice that it is hidden */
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

/* Makes a swapchain, which the caller owns, or returns a null handle. Needs TUFF_FEATURE_SWAPCHAIN. */
TUFF_API tuff_swapchain tuff_create_swapchain(tuff_device *device, const tuff_swapchain_desc *desc);

/* Waits for the swapchain's presents and destroys it. The window may go afterwards. An image that a graph
 * has from it becomes absent. */
TUFF_API void tuff_destroy_swapchain(tuff_device *device, tuff_swapchain swapchain);

/* Each takes effect at the next acquire, and costs nothing if nothing changes. A zero size means minimized. */
TUFF_API tuff_result tuff_resize_swapchain(tuff_device *device, tuff_swapchain swapchain, uint32_t width,
                                           uint32_t height);
TUFF_API tuff_result tuff_set_vsync(tuff_device *device, tuff_swapchain swapchain, tuff_vsync vsync);

/* Describes the swapchain as it is now, or gives zeros for a bad handle. */
TUFF_API tuff_swapchain_info tuff_get_swapchain_info(tuff_device *device, tuff_swapchain swapchain);

/* Returns the image to draw this frame, which lasts until the graph ends. One that is not presented comes back from
 * the next call. With a minimized window the image is absent: passes that need it are culled, and the rest run.
 * tuff_view_as() takes its sRGB or UNORM twin, on a device with VK_KHR_swapchain_mutable_format.
 * Only one graph at a time can have it, and gets the same image each time that it asks. It may wait for the display. */
TUFF_API tuff_image tuff_acquire_next_image(tuff_graph *graph, tuff_swapchain swapchain);

/* Returns whether an acquired image is absent. */
TUFF_API bool tuff_is_absent(tuff_graph *graph, tuff_image image);

/* Has tuff_run() present an acquired image, after all of the graph's passes. */
TUFF_API void tuff_present(tuff_graph *graph, tuff_image image);

/* Has tuff_run() present any colour image, resolved, scaled and converted to fit the swapchain. Images of sRGB and
 * floating-point formats are taken to hold linear light, and all others to hold what the display shows. */
TUFF_API void tuff_present_image(tuff_graph *graph, tuff_swapchain swapchain, tuff_image image);

#ifdef __cplusplus
}
#endif

#endif
