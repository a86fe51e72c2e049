#include "harness.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../layer/control.h"

#define EXIT_SKIPPED 77
#define KEPT_WARNINGS 32

/* Wine shows a program no layers. scripts/on-wine puts validation below it, and CTest reads what that prints. */
#if defined(_WIN32)
#define HOST_VALIDATES true
#else
#define HOST_VALIDATES false
#endif

tuff_device *test_device;
tuff_graph *test_graph;
test_heap test_device_heap;

static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_uint validation_messages;
static unsigned warning_count;
static char warnings[KEPT_WARNINGS][TUFF_MAX_MESSAGE];

static void write_log(void *user, const tuff_log_message *message) {
    (void)user;
    if (message->level == TUFF_LOG_INFO) {
        return;
    }
    pthread_mutex_lock(&log_lock);
    fprintf(stderr, "%s: %s\n", message->from_validation ? "validation" : "tuff", message->text);
    if (message->from_validation) {
        validation_messages++;
    } else if (message->level == TUFF_LOG_WARNING) {
        snprintf(warnings[warning_count++ % KEPT_WARNINGS], TUFF_MAX_MESSAGE, "%s", message->text);
    }
    pthread_mutex_unlock(&log_lock);
}

tuff_log_hook test_log_hook(void) {
    return (tuff_log_hook){.write = write_log};
}

unsigned test_count_warnings(const char *text) {
    pthread_mutex_lock(&log_lock);
    unsigned count = text ? 0 : warning_count;
    for (unsigned i = 0; text && i < warning_count && i < KEPT_WARNINGS; i++) {
        count += strstr(warnings[i], text) != NULL;
    }
    pthread_mutex_unlock(&log_lock);
    return count;
}

bool test_driver_is(const char *name) {
    const char *driver = getenv("TUFF_TEST_DRIVER");
    return strcmp(driver ? driver : "system", name) == 0;
}

bool test_has_own_family(tuff_queue role) {
    return tuff_get_native_queue(test_device, role).family !=
           tuff_get_native_queue(test_device, TUFF_QUEUE_GRAPHICS).family;
}

void require_features(tuff_features features) {
    tuff_features missing = features & ~tuff_get_device_info(test_device)->features;
    if (missing) {
        print_message("this driver has no %s\n", tuff_get_feature_name(missing & -missing));
        skip();
    }
}

static tuff_device_desc watched(const tuff_device_desc *desc) {
    tuff_device_desc copy = desc ? *desc : (tuff_device_desc){0};
    copy.validation = !HOST_VALIDATES;
    copy.log = test_log_hook();
    return copy;
}

tuff_device *test_create_device(const tuff_device_desc *desc) {
    tuff_device_desc copy = watched(desc);
    tuff_error error;
    tuff_device *device = tuff_create_device(&copy, &error);
    if (!device) {
        fail_msg("no device: %s", error.message);
    }
    return device;
}

static bool validation_was_silent(void) {
    unsigned count = atomic_exchange(&validation_messages, 0);
    if (count) {
        print_error("validation gave %u messages\n", count);
    }
    return count == 0;
}

void test_expect_no_validation(void) {
    assert_true(validation_was_silent());
}

int test_set_up(void **state) {
    (void)state;
    pthread_mutex_lock(&log_lock);
    warning_count = 0;
    pthread_mutex_unlock(&log_lock);
    test_forget_gpu_reads();
    tuff_get_last_error(test_device, NULL);
    test_graph = tuff_create_graph(test_device, NULL);
    return test_graph ? 0 : -1;
}

int test_tear_down(void **state) {
    (void)state;
    // A test that failed or forgot must not hand its faults to the next.
    const test_layer *layer = test_layer_get();
    if (layer) {
        layer->reset();
    }
    test_device_heap.fail_at = 0;
    tuff_destroy_graph(test_graph);
    test_graph = NULL;
    tuff_wait_idle(test_device);
    return validation_was_silent() ? 0 : -1;
}

int test_run_all(const struct CMUnitTest *tests, size_t count, const tuff_device_desc *desc) {
    tuff_device_desc copy = watched(desc);
    if (!copy.allocator.allocate) {
        copy.allocator = test_counting_allocator(&test_device_heap);
    }
    // Required features are checked here, so that their lack is a skip and any other trouble is a failure.
    tuff_features required = copy.required_features;
    copy.required_features = 0;
    tuff_error error;
    test_device = tuff_create_device(&copy, &error);
    if (!test_device || !(HOST_VALIDATES || tuff_get_device_info(test_device)->validation)) {
        fprintf(stderr, "no validated device: %s\n", test_device ? "the layer is missing" : error.message);
        tuff_destroy_device(test_device);
        return EXIT_FAILURE;
    }
    if (!tuff_has_features(test_device, required)) {
        fprintf(stderr, "skipped: this driver lacks a feature that all of these tests need\n");
        tuff_destroy_device(test_device);
        return EXIT_SKIPPED;
    }

    cmocka_set_test_filter(getenv("TUFF_TEST_FILTER"));
    bool passed = _cmocka_run_group_tests("gpu", tests, count, NULL, NULL) == 0;
    tuff_destroy_device(test_device);
    if (test_device_heap.live_blocks) {
        fprintf(stderr, "%lld blocks of host memory outlived the device\n", (long long)test_device_heap.live_blocks);
        passed = false;
    }
    return validation_was_silent() && passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
