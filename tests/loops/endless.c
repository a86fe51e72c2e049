/* Graphs that submit and wait, and never end. What they keep must level off, and no result may change. */
#include "support/suite.h"

#include <tuff/readback.h>

enum {
    KIB = 1024,
    STEPS = 2400 /* enough for several generations of values */
};

/* Each step adds 2 to every word of `state`. */
typedef struct solver {
    tuff_program add;
    tuff_buffer state;
} solver;

static tuff_buffer declare(const char *name, uint64_t size) {
    return tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.name = name, .size = size});
}

static solver begin_solver(void) {
    solver made = {test_compute_program("layout(binding = 0) uniform Step { uint n; };"
                                        "layout(binding = 1) buffer State { uint sum; };"
                                        "void main() { sum += n; }"),
                   tuff_create_buffer(test_device, &(tuff_buffer_desc){.name = "state", .size = 4})};
    tuff_fill_buffer(test_graph, made.state, 0);
    return made;
}

static void add_from(const solver *solver, tuff_buffer step, tuff_buffer sum) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "add"});
    tuff_bind_program(pass, solver->add);
    tuff_bind_buffer(pass, "Step", step);
    tuff_bind_buffer(pass, "State", sum);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

static void wait_for(tuff_buffer buffer) {
    expect_ok(tuff_wait(test_graph, buffer.value, TUFF_FOREVER));
}

/* The peaks of the second half of the steps must be those of the first. A step that kept a pass and a value would add
 * 128 bytes, so 150 KiB over that half. */
static void expect_level(solver *solver, void (*step)(struct solver *solver)) {
    int64_t host[2] = {0}, device[2] = {0};
    for (uint32_t i = 0; i < STEPS; i++) {
        step(solver);
        int64_t host_now = test_device_heap.live_bytes;
        int64_t device_now = i % 8 ? 0 : (int64_t)tuff_get_device_stats(test_device).memory_bytes;
        uint32_t half = i >= STEPS / 2;
        host[half] = host_now > host[half] ? host_now : host[half];
        device[half] = device_now > device[half] ? device_now : device[half];
    }
    assert_in_range(host[1], 0, host[0] + 48 * KIB);
    assert_in_range(device[1], 0, device[0] + 1024 * KIB);
    expect_words(solver->state, 2 * STEPS);
}

static void step_with_scratch(solver *solver) {
    tuff_buffer scratch = declare("scratch", 16 * KIB);
    tuff_fill_buffer(test_graph, scratch, 2);
    add_from(solver, scratch, solver->state);
    tuff_discard(test_graph, scratch.value);
    wait_for(solver->state);
}

/* It also leaves work that nothing will want, and destroys a buffer of its own. */
static void wasteful_step(solver *solver) {
    tuff_buffer unwanted = declare("unwanted", 64);
    tuff_fill_buffer(test_graph, unwanted, 1);
    tuff_discard(test_graph, unwanted.value);
    const uint32_t two[4] = {2};
    tuff_buffer own = tuff_create_buffer(test_device, &(tuff_buffer_desc){.name = "own", .size = sizeof two});
    tuff_update_buffer(test_graph, own, two, sizeof two);
    add_from(solver, own, solver->state);
    tuff_discard(test_graph, own.value);
    tuff_destroy_buffer(test_device, own);
    wait_for(solver->state);
}

GPU_TEST(a_solver_stays_level_and_all_its_handles_stay_good) {
    solver solver = begin_solver();
    tuff_buffer discarded = {0}, kept = declare("kept", 8);
    tuff_number twelve = tuff_constant(test_graph, 12);
    tuff_fill_buffer(test_graph, kept, 5);
    wait_for(kept);
    // This value lies in a generation that has nothing alive.
    for (uint32_t i = 0; i < 800; i++) {
        discarded = declare("early", 12);
        tuff_fill_buffer(test_graph, discarded, i);
        tuff_discard(test_graph, discarded.value);
        wait_for(kept);
    }
    expect_level(&solver, step_with_scratch);
    expect_words(kept, 5, 5);
    assert_int_equal(tuff_infer_number(test_graph, twelve), 12);
    tuff_fill_buffer(test_graph, discarded, 9);
    expect_words(discarded, 9, 9, 9);
    expect_ok(tuff_run(test_graph));
    tuff_fill_buffer(test_graph, discarded, 9);
    expect_run_error(TUFF_ERROR_HANDLE, "stale");
}

GPU_TEST(a_pass_left_pending_keeps_only_what_it_needs) {
    solver solver = begin_solver();
    const uint32_t seven[4] = {7};
    tuff_buffer late = declare("late", 4), never = declare("never", 4);
    tuff_buffer source = tuff_create_buffer(test_device, &(tuff_buffer_desc){.data = seven, .data_size = sizeof seven});
    tuff_fill_buffer(test_graph, late, 1);
    add_from(&solver, source, late);
    add_from(&solver, tuff_upload_buffer(test_graph, "bytes", seven, sizeof seven), late);
    tuff_destroy_buffer(test_device, source);
    add_from(&solver, declare("blank", 16), never);

    tuff_buffer replayed = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    tuff_graph *recording = tuff_create_recording(test_device, "fill");
    tuff_fill_buffer(recording, replayed, 3);
    tuff_replay(test_graph, recording);
    tuff_destroy_graph(recording);

    expect_level(&solver, wasteful_step);
    expect_words(late, 15);
    expect_words(replayed, 3);
    assert_int_equal(tuff_submit(test_graph, never.value), TUFF_ERROR_UNWRITTEN);
    expect_run_error(TUFF_ERROR_UNWRITTEN, "pass \"add\"");
}

/* The pass takes only a size from the image, so it has no use of it. Nothing else is alive in the image's generation.
 */
GPU_TEST(a_pending_dispatch_keeps_the_image_that_it_runs_over) {
    solver solver = begin_solver();
    tuff_buffer count = tuff_create_buffer(test_device, &(tuff_buffer_desc){.name = "count", .size = 4});
    tuff_image grid = tuff_declare_image(
        test_graph, &(tuff_image_desc){.name = "grid", .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 5, .height = 3});
    tuff_clear_image(test_graph, grid, (VkClearColorValue){0});
    tuff_fill_buffer(test_graph, count, 0);
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program("layout(binding = 0) buffer Count { uint count; };"
                                                 "void main() { atomicAdd(count, 1); }"));
    tuff_bind_buffer(pass, "Count", count);
    tuff_dispatch_over(pass, grid);
    tuff_end_pass(pass);
    expect_ok(tuff_submit(test_graph, grid.value));
    tuff_discard(test_graph, grid.value);
    expect_level(&solver, step_with_scratch);
    expect_words(count, 5 * 3);
}

/* Each step's result outlives a submit, and has its size inferred. */
static void step_to_new_state(solver *solver) {
    tuff_buffer next = declare("next", 0), scratch = declare("scratch", 16 * KIB);
    tuff_copy(test_graph, solver->state.value, next.value);
    tuff_fill_buffer(test_graph, scratch, 2);
    wait_for(scratch);
    add_from(solver, scratch, next);
    tuff_discard(test_graph, scratch.value);
    tuff_discard(test_graph, solver->state.value);
    solver->state = next;
    wait_for(next);
}

GPU_TEST(memory_that_outlived_a_submit_is_used_again_after_a_discard) {
    solver solver = begin_solver();
    expect_level(&solver, step_to_new_state);
}

static void step_and_read(solver *solver) {
    tuff_buffer scratch = declare("scratch", 16 * KIB);
    tuff_fill_buffer(test_graph, scratch, 2);
    add_from(solver, scratch, solver->state);
    expect_filled(scratch, 2);
    tuff_discard(test_graph, scratch.value);
    tuff_discard_downloads(test_graph);
    wait_for(solver->state);
}

GPU_TEST(downloads_can_be_given_back) {
    solver solver = begin_solver();
    expect_level(&solver, step_and_read);
}

GPU_TEST(downloads_last_until_they_are_given_back) {
    enum {
        COUNT = 700
    };
    const uint32_t *words[COUNT];
    tuff_buffer buffer = declare("counter", 16 * KIB);
    for (uint32_t i = 0; i < COUNT; i++) {
        tuff_fill_buffer(test_graph, buffer, i);
        words[i] = read_buffer_bytes(buffer, 16 * KIB);
    }
    for (uint32_t i = 0; i < COUNT; i++) {
        assert_int_equal(*words[i], i);
    }
}

GPU_TEST(images_that_replace_each_other_keep_their_contents) {
    const tuff_image_desc desc = {.name = "field", .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 64, .height = 64};
    tuff_image first = tuff_declare_image(test_graph, &desc), image = first;
    tuff_clear_image(test_graph, image, (VkClearColorValue){.float32 = {1, 0, 1, 1}});
    for (uint32_t i = 0; i < 1200; i++) {
        tuff_image next = tuff_declare_image(test_graph, &desc);
        tuff_copy(test_graph, image.value, next.value);
        tuff_discard(test_graph, image.value);
        expect_ok(tuff_submit(test_graph, next.value));
        image = next;
    }
    expect_color(image, 255, 0, 255, 255, 0);
    tuff_copy(test_graph, first.value, image.value);
    assert_int_equal(tuff_submit(test_graph, image.value), TUFF_ERROR_UNWRITTEN);
    expect_run_error(TUFF_ERROR_UNWRITTEN, "field");
}

GPU_TEST(a_million_passes_give_one_warning) {
    for (uint32_t frame = 0; frame < 2; frame++) {
        for (uint32_t i = 0; i < 1000000; i++) {
            tuff_end_pass(tuff_begin_pass(test_graph, NULL));
        }
        tuff_reset_graph(test_graph);
    }
    assert_int_equal(test_count_warnings("a million passes"), 1);
}
