/* The state behind control.h: which calls fail, and how many there were. */
#include "faults.h"

#include <pthread.h>
#include <string.h>

#include "progress.h"

#define ANY_CALL CALL_COUNT

typedef struct rule {
    call_id call;
    uint64_t to_spare; /* matching calls that still succeed */
    uint64_t to_fail;
    VkResult result;
} rule;

typedef enum device_health {
    HEALTHY,
    LOST,
    LOST_AND_IDLE
} device_health;

/* These return a VkResult that is never an error. */
static const bool never_fails[CALL_COUNT] = {[CALL_vkResetDescriptorPool] = true, [CALL_vkFreeDescriptorSets] = true};

static const bool reports_lost_device[CALL_COUNT] = {
    [CALL_vkQueueSubmit] = true,
    [CALL_vkQueueSubmit2] = true,
    [CALL_vkQueueSubmit2KHR] = true,
    [CALL_vkQueueBindSparse] = true,
    [CALL_vkQueueWaitIdle] = true,
    [CALL_vkDeviceWaitIdle] = true,
    [CALL_vkGetFenceStatus] = true,
    [CALL_vkWaitForFences] = true,
    [CALL_vkGetEventStatus] = true,
    [CALL_vkGetQueryPoolResults] = true,
    [CALL_vkGetSemaphoreCounterValue] = true,
    [CALL_vkGetSemaphoreCounterValueKHR] = true,
    [CALL_vkWaitSemaphores] = true,
    [CALL_vkWaitSemaphoresKHR] = true,
    [CALL_vkCreateSwapchainKHR] = true,
    [CALL_vkAcquireNextImageKHR] = true,
    [CALL_vkAcquireNextImage2KHR] = true,
    [CALL_vkQueuePresentKHR] = true,
    [CALL_vkWaitForPresentKHR] = true,
};

static const bool reports_lost_surface[CALL_COUNT] = {
    [CALL_vkGetPhysicalDeviceSurfaceSupportKHR] = true,
    [CALL_vkGetPhysicalDeviceSurfaceCapabilitiesKHR] = true,
    [CALL_vkGetPhysicalDeviceSurfaceCapabilities2KHR] = true,
    [CALL_vkGetPhysicalDeviceSurfaceFormatsKHR] = true,
    [CALL_vkGetPhysicalDeviceSurfaceFormats2KHR] = true,
    [CALL_vkGetPhysicalDeviceSurfacePresentModesKHR] = true,
    [CALL_vkCreateSwapchainKHR] = true,
    [CALL_vkAcquireNextImageKHR] = true,
    [CALL_vkAcquireNextImage2KHR] = true,
    [CALL_vkQueuePresentKHR] = true,
};

/* Ordinary calls touch only relaxed atomics, so that the layer hides no race from ThreadSanitizer. */
#define ADD(counter, amount) atomic_fetch_add_explicit(&(counter), amount, memory_order_relaxed)
#define PEEK(variable) atomic_load_explicit(&(variable), memory_order_relaxed)

atomic_bool dropping_commands;
static atomic_bool has_rules, surfaces_lost, overriding_extent;
static _Atomic uint64_t call_counts[CALL_COUNT], fallible_calls, objects_made;
static _Atomic int64_t live_objects;
static _Atomic uint32_t surface_width, surface_height;
static _Atomic(const char *) last_failure;
static _Atomic device_health health[MAX_CHAINS];

static pthread_mutex_t rule_lock = PTHREAD_MUTEX_INITIALIZER;
static rule rules[TEST_LAYER_MAX_RULES];
static pthread_rwlock_t queue_lock = PTHREAD_RWLOCK_INITIALIZER;

void count_call(call_id call) {
    ADD(call_counts[call], 1);
}

void count_objects(int64_t change) {
    ADD(live_objects, change);
    ADD(objects_made, change > 0 ? (uint64_t)change : 0);
}

void enter_queue(void) {
    pthread_rwlock_rdlock(&queue_lock);
}

void leave_queue(void) {
    pthread_rwlock_unlock(&queue_lock);
}

void note_new_device(const chain *link) {
    health[link->index] = HEALTHY;
}

/* A lost device's objects may be destroyed at once, so its work must really end before the loss is reported. */
static VkResult report_lost_device(const chain *link) {
    pthread_rwlock_wrlock(&queue_lock);
    if (atomic_exchange(&health[link->index], LOST_AND_IDLE) != LOST_AND_IDLE) {
        NEXT(link->device, vkDeviceWaitIdle)(link->device);
    }
    pthread_rwlock_unlock(&queue_lock);
    return VK_ERROR_DEVICE_LOST;
}

static bool rule_matches(const rule *candidate, call_id call) {
    if (candidate->call != ANY_CALL) {
        return candidate->call == call;
    }
    return candidate->result == VK_ERROR_DEVICE_LOST ? reports_lost_device[call] : !never_fails[call];
}

static VkResult apply_rules(call_id call) {
    VkResult fault = VK_SUCCESS;
    pthread_mutex_lock(&rule_lock);
    for (rule *each = rules; each < rules + TEST_LAYER_MAX_RULES; each++) {
        if (!each->to_fail || !rule_matches(each, call)) {
            continue;
        }
        if (each->to_spare) {
            each->to_spare--;
        } else if (fault == VK_SUCCESS) {
            each->to_fail--;
            fault = each->result;
            last_failure = call_name(call);
        }
    }
    pthread_mutex_unlock(&rule_lock);
    return fault;
}

VkResult choose_fault(call_id call, const chain *link) {
    ADD(fallible_calls, !never_fails[call]);
    VkResult fault = PEEK(has_rules) ? apply_rules(call) : VK_SUCCESS;
    bool already_lost = reports_lost_device[call] && PEEK(health[link->index]) != HEALTHY;
    if (link->device && (fault == VK_ERROR_DEVICE_LOST || already_lost)) {
        return report_lost_device(link);
    }
    return fault == VK_SUCCESS && reports_lost_surface[call] && PEEK(surfaces_lost) ? VK_ERROR_SURFACE_LOST_KHR : fault;
}

bool fault_has_effect(call_id call, VkResult fault) {
    bool rejected = fault == VK_ERROR_OUT_OF_DATE_KHR || fault == VK_ERROR_SURFACE_LOST_KHR;
    return fault == VK_SUCCESS || fault == VK_SUBOPTIMAL_KHR || (call == CALL_vkQueuePresentKHR && rejected);
}

void override_surface_extent(VkSurfaceCapabilitiesKHR *capabilities) {
    if (!overriding_extent) {
        return;
    }
    capabilities->currentExtent = (VkExtent2D){surface_width, surface_height};
    if (surface_width != UINT32_MAX) {
        capabilities->minImageExtent = capabilities->maxImageExtent = capabilities->currentExtent;
    }
}

static void reset(void) {
    pthread_mutex_lock(&rule_lock);
    memset(rules, 0, sizeof rules);
    has_rules = false;
    pthread_mutex_unlock(&rule_lock);
    dropping_commands = false;
    surfaces_lost = false;
    overriding_extent = false;
    last_failure = NULL;
    fallible_calls = 0;
    objects_made = 0;
    for (call_id call = 0; call < CALL_COUNT; call++) {
        call_counts[call] = 0;
    }
    memory_reset();
    release_calls();
    progress_release_queues();
}

static bool fail_calls(const char *name, uint64_t first, uint64_t count, VkResult result) {
    call_id call = name ? find_call(name) : ANY_CALL;
    if ((name && call == CALL_COUNT) || first == 0) {
        return false;
    }
    pthread_mutex_lock(&rule_lock);
    size_t slot = 0;
    while (slot < TEST_LAYER_MAX_RULES && rules[slot].to_fail) {
        slot++;
    }
    if (slot < TEST_LAYER_MAX_RULES) {
        rules[slot] = (rule){.call = call, .to_spare = first - 1, .to_fail = count, .result = result};
        has_rules = true;
    }
    pthread_mutex_unlock(&rule_lock);
    return slot < TEST_LAYER_MAX_RULES;
}

static const char *last_failed_call(void) {
    return last_failure;
}

static void lose_devices(void) {
    for (size_t i = 0; i < MAX_CHAINS; i++) {
        device_health healthy = HEALTHY;
        atomic_compare_exchange_strong(&health[i], &healthy, LOST);
    }
}

static void lose_surfaces(bool lost) {
    surfaces_lost = lost;
}

static void set_surface_extent(uint32_t width, uint32_t height) {
    surface_width = width;
    surface_height = height;
    overriding_extent = true;
}

static void drop_commands(bool drop) {
    dropping_commands = drop;
}

static uint64_t calls(const char *name) {
    size_t stem = strcspn(name, "*");
    size_t compared = name[stem] ? stem : stem + 1;
    uint64_t total = 0;
    bool known = false;
    for (call_id call = 0; call < CALL_COUNT; call++) {
        if (strncmp(call_name(call), name, compared) == 0) {
            total += call_counts[call];
            known = true;
        }
    }
    return known ? total : UINT64_MAX;
}

static test_layer_counts counts(void) {
    test_layer_counts now = {
        .fallible_calls = fallible_calls, .objects_made = objects_made, .live_objects = live_objects};
    memory_get_counts(&now);
    return now;
}

LAYER_EXPORT const test_layer tuff_test_layer = {
    .reset = reset,
    .fail_calls = fail_calls,
    .last_failed_call = last_failed_call,
    .lose_devices = lose_devices,
    .lose_surfaces = lose_surfaces,
    .set_surface_extent = set_surface_extent,
    .limit_device_heap = memory_set_limit,
    .drop_commands = drop_commands,
    .hold_queue = progress_hold_queue,
    .hold_calls = hold_calls,
    .release_calls = release_calls,
    .await_blocked = await_blocked,
    .calls = calls,
    .counts = counts,
};
