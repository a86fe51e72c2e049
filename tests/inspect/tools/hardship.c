/* All the tools at once, on a frame that is cut among jobs or that runs out of memory. */
#include "kit.h"

#include <tuff/lines.h>

#define ALL_TOOLS (TUFF_DEBUG_FIND_NAN | TUFF_DEBUG_LINT)

enum {
    PARTS = 4,
    JOBS = 3
};

/* One render pass in parts, of which each draws its number, many times, over fewer rows than the one before. */
static tuff_image draw_in_parts(tuff_program program, uint32_t samples, uint32_t draws) {
    tuff_image target = tuff_declare_image(
        test_graph,
        &(tuff_image_desc){
            .name = "rows", .format = VK_FORMAT_R32_SFLOAT, .width = 1, .height = PARTS, .samples = samples});
    tuff_pass *parts[PARTS];
    tuff_begin_render_parts(test_graph, &(tuff_render_pass_desc){.color = {{target}}, .side_effects = true}, parts,
                            PARTS);
    for (uint32_t i = 0; i < PARTS; i++) {
        tuff_bind_program(parts[i], program);
        tuff_set_scissors(parts[i], &(VkRect2D){.extent = {1, PARTS - i}}, 1);
        tuff_push(parts[i], &(float){(float)i}, sizeof(float));
        for (uint32_t draw = 0; draw < draws; draw++) {
            tuff_draw_fullscreen(parts[i]);
        }
        tuff_end_pass(parts[i]);
    }
    return target;
}

static tuff_program number_program(void) {
    return test_graphics_program(NULL, "layout(push_constant) uniform C { float number; };\n"
                                       "layout(location = 0) out float o; void main() { o = number; }");
}

static void expect_rows_after_each_part(void) {
    expect_ok(tuff_wait_idle(test_device));
    assert_int_equal(tuff_get_frame_images(test_graph).image_count, PARTS);
    for (uint32_t part = 0; part < PARTS; part++) {
        for (uint32_t row = 0; row < PARTS; row++) {
            double channels[4];
            assert_true(tuff_get_frame_texel(test_graph, part, (tuff_texel_place){.y = row}, channels));
            assert_int_equal((uint32_t)channels[0], part < PARTS - row ? part : PARTS - 1 - row);
        }
    }
}

/* Backwards, so that no job can lean on the one before it. */
static void run_jobs(void *most, void (*job)(void *context, uint32_t index), void *context, uint32_t count) {
    *(uint32_t *)most = count;
    while (count--) {
        job(context, count);
    }
}

GPU_TEST(merged_passes_that_are_cut_among_jobs_are_seen_one_by_one) {
    static uint32_t job_count;
    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(
        test_device,
        &(tuff_graph_desc){.debug = ALL_TOOLS, .jobs = {.run = run_jobs, .user = &job_count, .threads = JOBS}});
    tuff_inspect(test_graph, &(tuff_inspect_desc){.contents = true});
    draw_in_parts(number_program(), 1, 600);
    expect_only_warning(NULL);
    assert_true(job_count > 1);
    assert_int_equal(tuff_get_run_stats(test_graph).merged, PARTS - 1);
    expect_rows_after_each_part();
}

static tuff_result run_and_capture(tuff_program program) {
    tuff_inspect(test_graph, &(tuff_inspect_desc){.contents = true});
    draw_in_parts(program, 4, 1);
    tuff_result result = tuff_run(test_graph);
    return result == TUFF_OK ? tuff_get_capture(test_graph, TUFF_CAPTURE_JSON).result : result;
}

GPU_TEST(each_allocation_may_fail_and_the_next_frame_is_right) {
    tuff_program program = number_program();
    expect_ok(run_and_capture(program));
    uint32_t refusals = 0;
    for (bool refused = true; refused; refusals++) {
        use_switches(ALL_TOOLS);
        test_device_heap.fail_at = test_device_heap.allocations + refusals + 1;
        tuff_result result = run_and_capture(program);
        refused = test_device_heap.allocations >= test_device_heap.fail_at;
        test_device_heap.fail_at = 0;
        assert_true(result == TUFF_OK || result == TUFF_ERROR_HOST_MEMORY);
        tuff_get_last_error(test_device, NULL);
        expect_ok(run_and_capture(program));
        expect_rows_after_each_part();
    }
    assert_true(refusals > 20);
}
