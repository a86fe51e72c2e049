/* Fails each host allocation and each Vulkan call in turn, each time on a new device.
 *
 * That is slow, so by default every few are tried. TUFF_FAULT_STRIDE=1 tries all, TUFF_FAULT_FIRST=N starts at the Nth,
 * TUFF_FAULT_SCENE=NAME picks one scene, and TUFF_TEST_VERBOSE=1 prints every step and error. */
#include <string.h>

#include "world.h"

typedef enum fault {
    FAULT_HOST,
    FAULT_CALL,
    FAULT_FAMINE, /* every host allocation from one on */
    FAULT_MEMORY, /* from one allocation on, since a single failure only makes the allocator try again */
    FAULT_LOSS
} fault;

static const scene scenes[] = {
    {"transfers", scene_transfers},
    {"dispatches", scene_dispatches},
    {"draws", scene_draws},
    {"callbacks", scene_callbacks},
    {"replay", scene_replay},
    {"jobs", scene_jobs},
    {"capture", scene_capture},
    {"compiler", scene_compiler, .slow = true},
    {"objects", scene_draws, TUFF_FEATURE_SHADER_OBJECTS, .shader_objects = true},
    {"heap", scene_heap, TUFF_FEATURE_BINDLESS, .slow = true},
    {"rays", scene_rays, TUFF_FEATURE_RAY_PIPELINES, .slow = true},
    {"window", scene_window, TUFF_FEATURE_SWAPCHAIN},
    {"endless", scene_endless},
};

typedef struct tally {
    unsigned reported, absorbed, lost;
} tally;

/* Named when a check fails. */
static struct {
    const char *scene;
    uint64_t step;
} current;

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    uint64_t value = text ? strtoull(text, NULL, 10) : 0;
    return value ? value : otherwise;
}

static uint64_t stride(fault fault, bool slow) {
    static const uint8_t usual[] = {
        [FAULT_HOST] = 37, [FAULT_CALL] = 17, [FAULT_FAMINE] = 83, [FAULT_MEMORY] = 2, [FAULT_LOSS] = 3};
    return setting("TUFF_FAULT_STRIDE", (uint64_t)usual[fault] * (slow ? 4 : 1) * (test_driver_is("discrete") ? 1 : 2));
}

static void arm(world *world, fault fault, const char *scene, uint64_t step) {
    const test_layer *layer = test_layer_get();
    current.scene = scene;
    current.step = step;
    if (getenv("TUFF_TEST_VERBOSE")) {
        print_error("%s, step %u\n", scene, (unsigned)step);
    }
    layer->reset();
    if (fault == FAULT_HOST || fault == FAULT_FAMINE) {
        world->famine = fault == FAULT_FAMINE;
        world->heap.fail_at = world->heap.allocations + step;
    } else if (fault == FAULT_MEMORY) {
        layer->fail_calls("vkAllocateMemory", step, TEST_LAYER_ALWAYS, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    } else {
        layer->fail_calls(NULL, step, 1, fault == FAULT_LOSS ? VK_ERROR_DEVICE_LOST : VK_ERROR_OUT_OF_HOST_MEMORY);
    }
}

/* Returns whether the fault came. */
static bool disarm(world *world) {
    const char *call = test_layer_get()->last_failed_call();
    bool came = call || (world->heap.fail_at && world->heap.allocations >= world->heap.fail_at);
    if (call && getenv("TUFF_TEST_VERBOSE")) {
        print_error("%s failed\n", call);
    }
    world->heap.fail_at = 0;
    test_layer_get()->reset();
    return came;
}

/* VMA calls it a lack of device memory, however its last try failed. */
static bool explains(fault fault, tuff_result code) {
    return code == TUFF_ERROR_HOST_MEMORY
               ? fault <= FAULT_FAMINE
               : code == TUFF_ERROR_DEVICE_MEMORY && (fault == FAULT_CALL || fault == FAULT_MEMORY);
}

static void expect_no_leak(test_layer_counts before) {
    test_layer_counts after = test_layer_get()->counts();
    assert_int_equal(after.live_objects, before.live_objects);
    assert_int_equal(after.live_bytes, before.live_bytes);
}

static void expect_recovery(world *world, const scene *scene) {
    world_expect_kept(world);
    world->first_error = TUFF_OK;
    assert_int_equal(scene->run(world), TUFF_OK);
    // Destroying must need no memory.
    world->famine = true;
    world->heap.fail_at = world->heap.allocations + 1;
    world_destroy_objects(world);
    assert_int_equal(world->first_error, TUFF_OK);
    tuff_device_stats stats = tuff_get_device_stats(world->device);
    assert_int_equal(stats.memory_bytes, stats.staging_bytes);
}

static bool try_scene(const scene *scene, fault fault, uint64_t step, tally *tally) {
    static world world;
    test_layer_counts before = test_layer_get()->counts();
    world_open(&world, scene->shader_objects);
    arm(&world, fault, scene->name, step);
    tuff_result result = scene->run(&world);
    // The scene stopped at its error, where a program would go on to the end of the frame.
    if (result != TUFF_OK) {
        tuff_run(world.graph);
    }
    bool came = disarm(&world);

    bool lost = tuff_wait_idle(world.device) == TUFF_ERROR_DEVICE_LOST;
    if (result != TUFF_OK) {
        assert_true(came);
        assert_true(lost ? result == TUFF_ERROR_DEVICE_LOST : explains(fault, result));
        assert_int_equal(world.first_error, result);
    }
    assert_true(lost || !came || fault != FAULT_LOSS);
    if (lost) {
        assert_int_equal(scene->run(&world), TUFF_ERROR_DEVICE_LOST);
    } else {
        expect_recovery(&world, scene);
    }
    world_close(&world);
    expect_no_leak(before);
    *(lost ? &tally->lost : result == TUFF_OK ? &tally->absorbed : &tally->reported) += came;
    return came;
}

static bool can_run(const scene *scene) {
    // NVK 25.0 crashes in any present to a headless surface, where it submits a copy that Mesa's headless back end
    // never records. tests/window has its presents, on X11.
    if (scene->run == scene_window && test_driver_is("nvidia")) {
        return false;
    }
    const char *only = getenv("TUFF_FAULT_SCENE");
    return (!only || !strcmp(only, scene->name)) && tuff_has_features(test_device, scene->needs) &&
           (scene->run != scene_window || has_headless_surfaces());
}

static void report(const tally *tally) {
    current.scene = NULL;
    print_message("%u faults: %u were errors, %u did no harm, %u lost the device\n",
                  tally->reported + tally->absorbed + tally->lost, tally->reported, tally->absorbed, tally->lost);
    assert_true(tally->reported + tally->lost > 0 || getenv("TUFF_FAULT_SCENE"));
}

static void sweep(fault fault) {
    tally tally = {0};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        // Scenes begin alike, so a sample takes other steps of each.
        uint64_t gap = stride(fault, scenes[i].slow),
                 step = setting("TUFF_FAULT_FIRST", fault == FAULT_MEMORY ? 1 : 1 + (i * 5 + fault) % gap);
        // The other drivers add less, and take turns at the scenes.
        bool wanted = test_driver_is("discrete") || getenv("TUFF_FAULT_STRIDE") || (i + fault) % 4 == 0;
        while (wanted && can_run(&scenes[i]) && try_scene(&scenes[i], fault, step, &tally)) {
            step += gap;
        }
    }
    report(&tally);
}

static bool try_creation(fault fault, uint64_t step, tally *tally) {
    static world world;
    memset(&world, 0, sizeof world);
    test_layer_counts before = test_layer_get()->counts();
    tuff_device_desc desc = world_describe(&world);
    desc.validation = true;
    tuff_error error;
    arm(&world, fault, "creation", step);
    world.device = tuff_create_device(&desc, &error);
    bool came = disarm(&world);
    if (world.device) {
        // What it has gone without must not be a feature.
        assert_int_equal(tuff_get_device_info(world.device)->features, tuff_get_device_info(test_device)->features);
        assert_int_equal(need_graph(&world), TUFF_OK);
        tuff_buffer word = tuff_upload_buffer(world.graph, NULL, &(uint32_t){9}, 4);
        assert_int_equal(check_words(&world, word, 9, 0), TUFF_OK);
    } else {
        assert_true(came);
        // The loader passes over a driver that fails.
        assert_true(explains(fault, error.code) || (fault == FAULT_CALL && error.code == TUFF_ERROR_NO_DEVICE));
    }
    *(world.device ? &tally->absorbed : &tally->reported) += came;
    world_close(&world);
    expect_no_leak(before);
    return came;
}

static int name_the_step(void **state) {
    int status = test_tear_down(state);
    if (current.scene) {
        print_error("that was at TUFF_FAULT_SCENE=%s TUFF_FAULT_FIRST=%u\n", current.scene, (unsigned)current.step);
    }
    current.scene = NULL;
    return status;
}

TEST(device_creation_survives_any_failure) {
    tally tally = {0};
    for (int fault = FAULT_HOST; fault <= FAULT_CALL; fault++) {
        for (uint64_t step = setting("TUFF_FAULT_FIRST", 1); try_creation((enum fault)fault, step, &tally);) {
            step += stride((enum fault)fault, false);
        }
    }
    report(&tally);
}

TEST(any_host_allocation_may_fail) {
    sweep(FAULT_HOST);
}

TEST(host_memory_may_run_out_at_any_allocation) {
    sweep(FAULT_FAMINE);
}

TEST(any_vulkan_call_may_fail) {
    sweep(FAULT_CALL);
}

TEST(device_memory_may_run_out_at_any_allocation) {
    sweep(FAULT_MEMORY);
}

TEST(the_device_may_be_lost_at_any_call) {
    sweep(FAULT_LOSS);
}

#define sweep_test(function) (struct CMUnitTest) cmocka_unit_test_setup_teardown(function, test_set_up, name_the_step)

__attribute__((constructor)) static void add_sweeps(void) {
    test_add_to_suite(sweep_test(device_creation_survives_any_failure));
    test_add_to_suite(sweep_test(any_host_allocation_may_fail));
    test_add_to_suite(sweep_test(host_memory_may_run_out_at_any_allocation));
    test_add_to_suite(sweep_test(any_vulkan_call_may_fail));
    test_add_to_suite(sweep_test(device_memory_may_run_out_at_any_allocation));
    test_add_to_suite(sweep_test(the_device_may_be_lost_at_any_call));
}
