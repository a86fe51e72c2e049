/* A destroyed object waits for the queues that used it, and for no other. Validation reports one that goes too soon. */
#include "suite.h"

static tuff_graph *job_graph;

static tuff_buffer create_buffer(uint64_t size) {
    return tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = size, .assume_written = true});
}

/* Holds the compute queue, and makes a graph for work on it that will not end. */
static void hold_compute_queue(void) {
    if (!test_has_own_family(TUFF_QUEUE_COMPUTE)) {
        skip();
    }
    test_layer_get()->hold_queue(tuff_get_native_queue(test_device, TUFF_QUEUE_COMPUTE).queue, true);
    job_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.frames_in_flight = TUFF_ALL});
}

static void start_long_job(void) {
    hold_compute_queue();
    fill_on(job_graph, TUFF_QUEUE_COMPUTE, create_buffer(4), 1);
    expect_ok(tuff_run(job_graph));
}

static void end_long_job(void) {
    test_layer_get()->hold_queue(tuff_get_native_queue(test_device, TUFF_QUEUE_COMPUTE).queue, false);
    tuff_destroy_graph(job_graph);
    expect_ok(tuff_wait_idle(test_device));
}

/* Runs enough frames on the graphics queue for everything before them on it to be seen to be done. */
static void run_other_frames(void) {
    tuff_buffer word = create_buffer(4);
    for (int i = 0; i < 4; i++) {
        fill_on(test_graph, TUFF_QUEUE_GRAPHICS, word, 1);
        expect_ok(tuff_run(test_graph));
    }
}

static uint64_t resource_bytes(void) {
    return memory_bytes() - tuff_get_device_stats(test_device).staging_bytes;
}

GPU_TEST(long_compute_job_keeps_nothing_that_only_other_queues_used) {
    static const uint32_t words[1024];
    start_long_job();
    uint64_t before = memory_bytes(), most = before;
    for (uint32_t frame = 0; frame < 60; frame++) {
        tuff_buffer buffer = create_buffer(MIB);
        tuff_image image = tuff_create_image(
            test_device, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 512, .height = 512});
        tuff_update_buffer(test_graph, tuff_range(buffer, 0, sizeof words), words, sizeof words);
        tuff_clear_image(test_graph, image, (VkClearColorValue){{0}});
        expect_ok(tuff_run(test_graph));
        tuff_destroy_buffer(test_device, buffer);
        tuff_destroy_image(test_device, image);
        most = memory_bytes() > most ? memory_bytes() : most;
    }
    print_message("60 frames of 2 MiB held at most %.1f MiB\n", (double)(most - before) / MIB);
    assert_in_range(most - before, 0, 6 * MIB);
    end_long_job();
}

GPU_TEST(long_compute_job_keeps_none_of_the_memory_of_short_lived_graphs) {
    static const uint32_t words[1024];
    start_long_job();
    tuff_buffer result = create_buffer(sizeof words);
    uint64_t before = memory_bytes();
    for (uint32_t i = 0; i < 20; i++) {
        tuff_graph *graph = tuff_create_graph(test_device, NULL);
        tuff_buffer large = tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = MIB});
        copy_on(graph, TUFF_QUEUE_GRAPHICS, tuff_upload_buffer(graph, "words", words, sizeof words),
                tuff_range(large, 0, sizeof words));
        copy_on(graph, TUFF_QUEUE_GRAPHICS, tuff_range(large, 0, sizeof words), result);
        expect_ok(tuff_wait(graph, result.value, TUFF_FOREVER));
        expect_ok(tuff_run(graph));
        tuff_destroy_graph(graph);
    }
    assert_in_range(memory_bytes(), 0, before + MIB);
    end_long_job();
}

/* Destroys a buffer of 1 MiB, and expects it to stay until the job ends. */
static void expect_kept_for_the_job(tuff_buffer buffer) {
    run_other_frames();
    uint64_t before = resource_bytes();
    tuff_destroy_buffer(test_device, buffer);
    run_other_frames();
    assert_true(resource_bytes() >= before);
    end_long_job();
    assert_true(resource_bytes() < before - MIB / 2);
}

GPU_TEST(buffer_that_two_queues_read_waits_for_both) {
    tuff_buffer shared = create_buffer(MIB);
    hold_compute_queue();
    copy_on(job_graph, TUFF_QUEUE_COMPUTE, tuff_range(shared, 0, 4), create_buffer(4));
    expect_ok(tuff_run(job_graph));
    copy_on(test_graph, TUFF_QUEUE_GRAPHICS, tuff_range(shared, 0, 4), create_buffer(4));
    expect_kept_for_the_job(shared);
}

GPU_TEST(buffer_that_a_job_has_read_in_many_frames_waits_for_it) {
    tuff_buffer shared = create_buffer(MIB), word = create_buffer(4);
    fill_on(test_graph, TUFF_QUEUE_GRAPHICS, shared, 1);
    for (int i = 0; i < 4; i++) {
        copy_on(test_graph, TUFF_QUEUE_GRAPHICS, tuff_range(shared, 0, 4), word);
        expect_ok(tuff_run(test_graph));
    }
    hold_compute_queue();
    for (int i = 0; i < 4; i++) {
        copy_on(job_graph, TUFF_QUEUE_COMPUTE, tuff_range(shared, 0, 4), word);
        expect_ok(tuff_run(job_graph));
    }
    expect_kept_for_the_job(shared);
}

GPU_TEST(buffer_of_a_recording_waits_for_the_queue_that_replayed_it) {
    tuff_buffer buffer = create_buffer(MIB);
    hold_compute_queue();
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    fill_on(recording, TUFF_QUEUE_COMPUTE, buffer, 1);
    tuff_replay(job_graph, recording);
    expect_ok(tuff_run(job_graph));
    tuff_destroy_graph(recording);
    expect_kept_for_the_job(buffer);
}

GPU_TEST(buffer_whose_native_handle_was_taken_waits_for_every_queue) {
    tuff_buffer buffer = create_buffer(MIB);
    assert_non_null(tuff_get_native_buffer(test_device, buffer).buffer);
    start_long_job();
    expect_kept_for_the_job(buffer);
}

static void trace_in_job(tuff_accel top) {
    static tuff_program program;
    if (!program.id) {
        program = test_compute_program("#extension GL_EXT_ray_query : require\n"
                                       "layout(binding = 0) uniform accelerationStructureEXT scene;\n"
                                       "layout(binding = 1) writeonly buffer Dst { uint dst; };\n"
                                       "void main() { rayQueryEXT query; rayQueryInitializeEXT(query, scene, 0, 255, "
                                       "vec3(0), 0, vec3(0, 0, 1), 9);"
                                       " dst = uint(rayQueryProceedEXT(query)); }\n");
    }
    tuff_pass *pass = tuff_begin_pass(job_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_COMPUTE});
    tuff_bind_program(pass, program);
    tuff_bind_accel(pass, "scene", top);
    tuff_bind_buffer(pass, "Dst", create_buffer(4));
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_ok(tuff_run(job_graph));
}

GPU_TEST(bottom_level_waits_for_a_job_that_traced_it_before_its_top_level_was_rebuilt) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    static const float triangle[] = {-1, -1, 5, 3, -1, 5, -1, 3, 5};
    const tuff_accel_geometry geometry = {.vertices = tuff_upload_buffer(test_graph, NULL, triangle, sizeof triangle)};
    const tuff_accel_desc bottom = {.geometries = &geometry, .geometry_count = 1};
    tuff_accel_instance instance = {tuff_build_accel(test_graph, &bottom)};
    const tuff_accel first = instance.accel, second = tuff_build_accel(test_graph, &bottom);
    const tuff_accel_desc scene = {.instances = &instance, .instance_count = 1};
    tuff_accel top = tuff_build_accel(test_graph, &scene);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    hold_compute_queue();
    for (int i = 0; i < 4; i++) {
        trace_in_job(top);
    }
    tuff_destroy_accel(test_device, first);
    instance.accel = second;
    tuff_rebuild_accel(job_graph, top, &scene);
    uint64_t destroyed = test_layer_get()->calls("vkDestroyAccelerationStructureKHR");
    expect_ok(tuff_run(job_graph));
    assert_int_equal(test_layer_get()->calls("vkDestroyAccelerationStructureKHR"), destroyed);
    end_long_job();
    assert_int_equal(test_layer_get()->calls("vkDestroyAccelerationStructureKHR"), destroyed + 1);
}

static tuff_buffer create_heap_member(uint32_t *index) {
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_buffer member = create_buffer(MIB);
    *index = tuff_get_heap_index(test_device, member.value, TUFF_HEAP_BUFFER);
    return member;
}

static void read_heap(tuff_graph *graph, tuff_queue queue, uint32_t index) {
    static tuff_program program;
    if (!program.id) {
        program = test_compute_program("#extension GL_EXT_nonuniform_qualifier : require\n"
                                       "layout(set = 3, binding = 2) readonly buffer Heap { uint word; } heap[];\n"
                                       "layout(binding = 0) writeonly buffer Dst { uint dst; };\n"
                                       "layout(push_constant) uniform Index { uint index; };\n"
                                       "void main() { dst = heap[index].word; }\n");
    }
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = queue});
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Dst", create_buffer(4));
    tuff_push_at(pass, 0, &index, sizeof index);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_ok(tuff_run(graph));
}

GPU_TEST(heap_member_waits_for_a_job_that_uses_the_heap) {
    uint32_t index;
    tuff_buffer member = create_heap_member(&index);
    hold_compute_queue();
    read_heap(job_graph, TUFF_QUEUE_COMPUTE, index);
    expect_kept_for_the_job(member);
}

GPU_TEST(heap_member_does_not_wait_for_a_job_that_leaves_the_heap_alone) {
    uint32_t index;
    tuff_buffer member = create_heap_member(&index);
    start_long_job();
    read_heap(test_graph, TUFF_QUEUE_GRAPHICS, index);
    uint64_t before = resource_bytes();
    tuff_destroy_buffer(test_device, member);
    run_other_frames();
    assert_true(resource_bytes() < before - MIB / 2);
    end_long_job();
}
