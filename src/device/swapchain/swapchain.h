/* Swapchains. Each time one has to be made anew is a generation of it; the old ones stay until their presents end.
 *
 * A swapchain's lock comes before the run lock. It is held while an acquire or a present blocks, and no lock that
 * a run needs is held with it then. */
#ifndef TUFF_DEVICE_SWAPCHAIN_H
#define TUFF_DEVICE_SWAPCHAIN_H

#include "device/resources/resource.h"

#include <tuff/swapchain.h>

typedef struct swapchain_image {
    resource *image;
    VkSemaphore present_semaphore; /* the image's own: only acquiring it again shows that a present is done with it */
    bool was_presented;
} swapchain_image;

/* The index of an image is not known until it is acquired, so these are used in turn. */
typedef struct acquire_slot {
    VkSemaphore semaphore;
    uint64_t free_at; /* a position of the present queue */
} acquire_slot;

typedef struct generation {
    struct generation *older;
    VkSwapchainKHR handle;
    tuff_swapchain_info info;
    swapchain_image *images;
    acquire_slot *slots; /* one more than the images */
    uint32_t next_slot;
    uint32_t held;                          /* the image that was acquired and not presented, or NO_INDEX */
    uint32_t kept_back;                     /* the image whose present waits for a hidden window to show, or NO_INDEX */
    uint64_t presents_made, presents_shown; /* as present ids, which count from 1 */
    uint64_t kept_work_end,
        presented_work_end; /* the positions that draw the image kept back, and the last presented */
    VkFence presents_taken; /* of an old one: signalled once the spare queue has got past its presents */
    bool out_of_date, suboptimal;
    bool stays_suboptimal; /* it replaced a suboptimal one of its size, so another would be no better */
} generation;

typedef struct swapchain {
    object object;
    tuff_swapchain_desc desc; /* with a name of its own */
    uint32_t queue;           /* that presents */
    atomic_word size;         /* as the application last said: width << 32 | height */
    atomic_word vsync;
    atomic_word closed;       /* set under both its own lock and the run lock */
    tuff_swapchain_info info; /* under the device's lock */

    mutex lock; /* for the rest */
    generation *current, *old;
    uint32_t old_count;
    uint64_t old_presents_end; /* a position of the present queue, or 0 if none is known yet */
    uint64_t old_work_ends[TUFF_MAX_QUEUES];
    uint64_t seen_size;
    tuff_vsync seen_vsync;
    bool unsure;          /* the surface must be looked at again */
    const void *borrower; /* the graph that has the held image */
    bool minimized, surface_lost;
    bool has_no_own_size; /* as on Wayland */
    bool lagging;         /* the latest wait for the display ran out, so the next only looks */
} swapchain;

/* As `size`, until the application states one. */
#define SIZE_UNSTATED UINT64_MAX

/* Gives the held image, or acquires one, with a new reference. It is null if there is none to draw to. Otherwise no
 * other `borrower` gets it until swapchain_present() or swapchain_give_back(). */
tuff_result swapchain_borrow(tuff_device *device, swapchain *swapchain, const void *borrower, uint32_t frames_in_flight,
                             resource **image, tuff_error *error);
void swapchain_give_back(swapchain *swapchain, const void *borrower);

/* Presents the held image, once the submit that signals its `present_semaphore` is made and the run lock is free. */
tuff_result swapchain_present(tuff_device *device, swapchain *swapchain, tuff_error *error);

/* With no image to draw to, this is what there last was. Any thread. */
tuff_swapchain_info swapchain_describe(tuff_device *device, const swapchain *swapchain);

/* The rest is for this layer. */

/* Works out how to make a swapchain for the surface as it is now. The extent is zero if there can be none. */
tuff_result surface_plan_swapchain(tuff_device *device, swapchain *swapchain, tuff_vsync vsync,
                                   VkSwapchainCreateInfoKHR *info, tuff_error *error);
tuff_result surface_find_queue(tuff_device *device, VkSurfaceKHR surface, uint32_t *queue, tuff_error *error);

/* Gives the best of the formats that Tuff knows, or none. */
VkSurfaceFormatKHR surface_pick_format(const tuff_swapchain_desc *desc, const VkSurfaceFormatKHR *offered,
                                       uint32_t count);

/* Takes note of what a call on the current generation returned. Only a real failure is one. */
tuff_result swapchain_note_result(tuff_device *device, swapchain *swapchain, VkResult result, const char *call,
                                  tuff_error *error);

/* Presents an image whose work ends at a position of the present queue, or keeps it back while the window is hidden. */
tuff_result swapchain_send_present(tuff_device *device, swapchain *swapchain, uint32_t index, uint64_t work_end,
                                   tuff_error *error);

/* Before an acquire: waits, for a limited time, until fewer than `frames_in_flight` presents are yet to be shown.
 * Gives TUFF_NOT_READY if the window is hidden. */
tuff_result swapchain_wait_for_display(tuff_device *device, swapchain *swapchain, uint32_t frames_in_flight,
                                       tuff_error *error);

/* The spare queue has no timeline. So a generation that is retired leaves a fence there, if it can, and the second of
 * these says whether that queue is past the presents of all the old ones. Without a spare queue, it always is. */
void swapchain_fence_presents(tuff_device *device, const swapchain *swapchain, generation *retired);
bool swapchain_old_presents_are_taken(tuff_device *device, const swapchain *swapchain);

/* Waits until the queue that presents is idle. */
void swapchain_drain_presents(tuff_device *device, const swapchain *swapchain);

/* Brings the current generation in line with the surface, making a new one if need be. The caller has the lock. */
tuff_result swapchain_refresh(tuff_device *device, swapchain *swapchain, tuff_error *error);

/* Waits for a swapchain's work and presents, and destroys every generation. */
void swapchain_destroy_generations(tuff_device *device, swapchain *swapchain);

#endif
