/* The profiler's hooks, and the job hook beside them. */
#include "tests.h"

#include "faults/jobs.h"

#include <stdio.h>
#include <string.h>

typedef struct diary {
    char text[512];
    uint64_t open;
} diary;

static void note(diary *diary, const char *before, const char *name, const char *after) {
    size_t length = strlen(diary->text);
    (void)snprintf(diary->text + length, sizeof diary->text - length, "%s%.6s%s", before, name, after);
}

static void before(void *user, tuff_pass_event *event) {
    diary *diary = user;
    note(diary, !event->commands ? "{" : event->in_render_pass ? "[" : "(", event->name, event->scratch[0] ? "?" : "");
    event->scratch[0] = ++diary->open;
}

static void after(void *user, tuff_pass_event *event) {
    diary *diary = user;
    note(diary, event->scratch[0] == diary->open ? "" : "?", "",
         !event->commands        ? "}"
         : event->in_render_pass ? "]"
                                 : ")");
}

static tuff_result do_nothing(const tuff_bytes *buffers, void *data) {
    (void)buffers, (void)data;
    return TUFF_OK;
}

GPU_TEST(hooks_surround_each_command_that_runs) {
    diary diary = {.open = 0};
    tuff_inspect(test_graph, &(tuff_inspect_desc){.hooks = {before, after, &diary}});
    scene_record(test_graph, test_scene());
    tuff_add_host_pass(test_graph, &(tuff_host_pass_desc){.name = "host", .side_effects = true, .run = do_nothing});
    expect_ok(tuff_run(test_graph));
    assert_string_equal(diary.text, "(simula)(sky][ground)(blur x)(blur y)(</scri){host}");
    assert_int_equal(finished_times(test_graph).frame, 0);
}

static void dispatch_with_no_program(tuff_pass *pass, void *data) {
    (void)data;
    tuff_dispatch(pass, 1, 1, 1);
}

GPU_TEST(hooks_are_paired_when_a_pass_fails) {
    diary diary = {.open = 0};
    tuff_inspect(test_graph, &(tuff_inspect_desc){.timing = true, .hooks = {before, after, &diary}});
    tuff_add_callback_pass(test_graph, &(tuff_callback_pass_desc){
                                           .name = "broken", .side_effects = true, .record = dispatch_with_no_program});
    assert_true(tuff_run(test_graph) < TUFF_OK);
    assert_string_equal(diary.text, "(broken)");
    assert_int_equal(finished_times(test_graph).frame, 0);
}

/* 140 passes also need more queries than one pool has. There are two jobs since the validation layer forgets the
 * suspension of a command buffer that also resumes, and would then wrongly refuse a third. */
GPU_TEST(merged_passes_are_timed_across_command_buffers) {
    require_features(TUFF_FEATURE_TIMESTAMPS);
    atomic_uint jobs = 0;
    tuff_graph *graph = tuff_create_graph(test_device, &(tuff_graph_desc){.jobs = threaded_jobs(2, &jobs)});
    tuff_inspect(graph, &(tuff_inspect_desc){.timing = true});
    for (int i = 0; i < 140; i++) {
        scene_shade(graph, test_scene(), "layer", test_scene()->target, 5);
    }
    expect_ok(tuff_run(graph));
    assert_int_equal(jobs, 2);
    assert_int_equal(tuff_get_run_stats(graph).merged, 139);
    tuff_frame_times times = finished_times(graph);
    assert_int_equal(times.pass_count, 140);
    for (uint32_t i = 0; i < times.pass_count; i++) {
        assert_true(times.passes[i].has_gpu_time && times.passes[i].cpu_time > 0);
    }
    tuff_destroy_graph(graph);
}
