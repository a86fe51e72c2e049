/* Controls the faults layer, which a test has on the discrete driver, and on every driver with the LAYER option.
 *
 *     const test_layer *layer = test_layer_get();
 *     layer->fail_calls("vkAllocateMemory", 1, 1, VK_ERROR_OUT_OF_DEVICE_MEMORY);
 *     ...
 *     assert_non_null(layer->last_failed_call());
 *     layer->reset();
 *
 * Its state is the whole process's, and may be set before any instance exists. Every function is safe on any thread.
 * The layer is above validation: it sees the program's calls alone, and validation sees none that failed.
 */
#ifndef TUFF_TESTS_LAYER_CONTROL_H
#define TUFF_TESTS_LAYER_CONTROL_H

#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <vulkan/vulkan_core.h>

#define TEST_LAYER_ALWAYS UINT64_MAX
#define TEST_LAYER_MAX_RULES 8

typedef struct test_layer_counts {
    uint64_t fallible_calls; /* since reset(): those that fail_calls(NULL, ...) chooses among */
    uint64_t objects_made;   /* since reset(): by vkCreate* and vkAllocateMemory, except for surfaces and messengers */
    int64_t live_objects;    /* of the same kinds */
    uint64_t live_allocations;
    uint64_t live_bytes;
    uint64_t live_device_local_bytes;
    uint64_t peak_bytes; /* since reset() */
} test_layer_counts;

typedef struct test_layer {
    /* Ends every fault, hold and setting below, and zeroes the counts that say so. A lost device stays lost. */
    void (*reset)(void);

    /* Makes `count` calls of the function `name` return `result`, from the `first` one on (1 is the next).
     * A null name means every function that can fail or, for VK_ERROR_DEVICE_LOST, that can return that.
     * A failed call has no effect, but as Vulkan says: VK_SUBOPTIMAL_KHR does its work, so does a present that is out
     * of date or has lost its surface, and VK_ERROR_DEVICE_LOST loses the device for good.
     * Returns false for an unknown name, or with TEST_LAYER_MAX_RULES rules still running. */
    bool (*fail_calls)(const char *name, uint64_t first, uint64_t count, VkResult result);

    /* Returns the name of the last function that fail_calls() made fail since reset(), or null. */
    const char *(*last_failed_call)(void);

    /* Loses every device that exists now: submits, waits, acquires and presents return VK_ERROR_DEVICE_LOST. */
    void (*lose_devices)(void);

    /* While set, every surface query, swapchain creation, acquire and present returns VK_ERROR_SURFACE_LOST_KHR. */
    void (*lose_surfaces)(bool lost);

    /* Reports this as every surface's current extent: 0 by 0 for a minimized window, UINT32_MAX twice for Wayland. */
    void (*set_surface_extent)(uint32_t width, uint32_t height);

    /* Shrinks each device-local heap: its reported size, and what can be allocated. 0 ends the limit. */
    void (*limit_device_heap)(VkDeviceSize bytes);

    /* While set, vkCmd* calls return at once, uncounted. For measuring the caller's own cost. */
    void (*drop_commands)(bool drop);

    /* While a queue is held, nothing that is submitted to it finishes, nor anything on another queue that waits for
     * that: counters and fences stand still, and waits block. A driver that executes work still does it unseen. */
    void (*hold_queue)(VkQueue queue, bool held);

    /* Blocks the next `count` calls of a function that returns a VkResult, such as "vkQueuePresentKHR" or
     * "vkCreateComputePipelines", until release_calls(). Returns false for an unknown name. */
    bool (*hold_calls)(const char *name, uint64_t count);
    void (*release_calls)(void);

    /* Waits until so many threads are blocked, in a held call or in a wait for work that cannot finish yet.
     * Returns false if that has not happened within a minute. */
    bool (*await_blocked)(uint32_t threads);

    /* Returns the calls since reset() of one function, or of all that start with a prefix, as in "vkCmdDraw*".
     * Returns UINT64_MAX if there is no such function. */
    uint64_t (*calls)(const char *name);

    test_layer_counts (*counts)(void);
} test_layer;

/* Returns null if the program was started without the layer. */
static inline const test_layer *test_layer_get(void) {
    const char *path = getenv("TUFF_TEST_LAYER");
    void *library = path ? dlopen(path, RTLD_NOW) : NULL;
    return library ? (const test_layer *)dlsym(library, "tuff_test_layer") : NULL;
}

#endif
