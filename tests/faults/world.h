/* A device that is made for one fault, and the scenes that run on it.
 *
 * A scene makes the objects that it lacks, runs a frame, and checks the results. It gives the first error that it is
 * given, and fails the test over a wrong result. So running it again shows what a failure has left behind. */
#ifndef TUFF_TESTS_FAULTS_WORLD_H
#define TUFF_TESTS_FAULTS_WORLD_H

#include "layer/control.h"
#include "support/suite.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define TRY(expression)                        \
    do {                                       \
        tuff_result try_result = (expression); \
        if (try_result != TUFF_OK) {           \
            return try_result;                 \
        }                                      \
    } while (0)

enum {
    SIDE = 4,
    TEXELS = SIDE * SIDE,
    KEPT_WORD = 1000,
    WORLD_SLOTS = 3
};

#define KEPT_TEXEL 0xFF00FF00u

typedef struct world {
    tuff_device *device;
    test_heap heap;
    bool famine;                     /* the allocations after `heap.fail_at` fail too */
    _Atomic tuff_result first_error; /* that was logged */
    atomic_uint jobs;

    /* Filled before any fault, and only ever read: TEXELS of KEPT_WORD, and of KEPT_TEXEL. */
    tuff_buffer kept_buffer;
    tuff_image kept_image;

    tuff_graph *graph, *recording;
    tuff_program programs[WORLD_SLOTS];
    tuff_buffer buffers[WORLD_SLOTS];
    tuff_image images[WORLD_SLOTS];
    tuff_accel accels[WORLD_SLOTS];
    tuff_sampler sampler;
    tuff_query query;
    tuff_swapchain swapchain;
    VkSurfaceKHR surface;
    uint32_t frames;
} world;

typedef struct scene {
    const char *name;
    tuff_result (*run)(world *world);
    tuff_features needs;
    bool shader_objects;
    bool slow; /* so a sample takes fewer of its steps */
} scene;

tuff_result scene_transfers(world *world), scene_dispatches(world *world), scene_draws(world *world);
tuff_result scene_callbacks(world *world), scene_replay(world *world), scene_jobs(world *world);
tuff_result scene_capture(world *world), scene_compiler(world *world), scene_heap(world *world);
tuff_result scene_rays(world *world), scene_window(world *world), scene_endless(world *world);

/* Describes a device that uses the world's heap and log. */
tuff_device_desc world_describe(world *world);

/* Makes a device with cold caches. It is on test_device's instance, since making that is what takes time. */
void world_open(world *world, bool shader_objects);
void world_destroy_objects(world *world);
void world_close(world *world);
void world_expect_kept(world *world);
bool has_headless_surfaces(void);

/* Gives TUFF_OK if an object was made, and otherwise the reason. */
tuff_result made(world *world, bool exists);

tuff_result need_graph(world *world);
tuff_result need_buffer(world *world, uint32_t slot, const tuff_buffer_desc *desc);
tuff_result need_image(world *world, uint32_t slot, const tuff_image_desc *desc);

/* Each shader is compiled once, and found again by the address of its text. `second` may be null. */
tuff_shader_desc compiled(VkShaderStageFlagBits stage, const char *glsl);
tuff_result need_program(world *world, uint32_t slot, tuff_shader_desc first, const tuff_shader_desc *second);

/* Gets a buffer through the world's graph. If that works, its word `i` must be `first + i * step`. */
tuff_result check_words(world *world, tuff_buffer buffer, uint32_t first, uint32_t step);

/* Adds a pass that sets `dst[i]` to `src[i] + amount + i`, with the program in slot 0. */
tuff_result need_adder(world *world);
void add_words(world *world, tuff_graph *graph, tuff_queue queue, tuff_buffer src, tuff_buffer dst, uint32_t amount);

#endif
