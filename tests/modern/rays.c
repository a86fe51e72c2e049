/* Acceleration structures, seen through ray queries. */
#include "scene.h"

#define QUERY                                                                                                   \
    "#extension GL_EXT_ray_query : require\n" SCENE "float trace(uint ray) { rayQueryEXT query;"                \
    "rayQueryInitializeEXT(query, scene, 0, 1, origin(ray), 0, vec3(0, 0, 1), 100);"                            \
    "while (rayQueryProceedEXT(query)) { rayQueryGenerateIntersectionEXT(query, 50); }"                         \
    "return rayQueryGetIntersectionTypeEXT(query, true) == 0 ? -1 : rayQueryGetIntersectionTEXT(query, true) +" \
    "1000 * rayQueryGetIntersectionInstanceCustomIndexEXT(query, true); }\n"

/* Gives for each ray its distance, plus 1000 times the custom index. A box is hit at 50. */
static tuff_program query_program(void) {
    static tuff_program program;
    if (!program.id) {
        program = test_compute_program(QUERY "void main() { results[gl_WorkGroupID.x] = trace(gl_WorkGroupID.x); }");
    }
    return program;
}

static tuff_buffer query(tuff_accel scene) {
    tuff_buffer results;
    tuff_pass *pass = begin_tracing(query_program(), scene, &results);
    tuff_dispatch(pass, RAYS, 1, 1);
    tuff_end_pass(pass);
    return results;
}

#define upload(array) tuff_upload_buffer(test_graph, #array, array, sizeof(array))
#define TRIANGLE(distance) .geometries = &(tuff_accel_geometry){.vertices = triangle_at(distance)}, .geometry_count = 1

GPU_TEST(device_without_ray_tracing_says_so) {
    require_that(!tuff_has_features(test_device, TUFF_FEATURE_ACCELERATION_STRUCTURES));
    assert_int_equal(build_bottom(.vertices = triangle_at(1)).value.id, 0);
    expect_run_error(TUFF_ERROR_UNSUPPORTED, "acceleration structures");
    assert_int_equal(tuff_create_ray_program(test_device, &(tuff_ray_program_desc){0}).id, 0);
    expect_error(TUFF_ERROR_UNSUPPORTED, tuff_get_feature_name(TUFF_FEATURE_RAY_PIPELINES));
}

GPU_TEST(instances_are_moved_numbered_and_masked) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(2));
    tuff_accel scene =
        build_top({mesh}, {mesh, MOVED(1, 3), .custom_index = 7}, {mesh, MOVED(2, 0), .mask = 2}, {mesh, MOVED(0, 1)});
    expect_distances(query(scene), 2, 7005, MISS, MISS);
}

GPU_TEST(real_zero_hides_an_instance_and_empties_a_geometry) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(2));
    tuff_accel none = build_bottom(.vertices = triangle_at(2), .real_zero = true);
    tuff_accel scene = build_top({mesh}, {mesh, MOVED(1, 0), .real_zero = true}, {none, MOVED(2, 0)},
                                 {mesh, MOVED(3, 0), .mask = 1, .real_zero = true});
    expect_distances(query(scene), 2, MISS, MISS, 2);
}

GPU_TEST(geometries_take_indices_strides_formats_and_transforms) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    // A slope, z = 1 + x, over the first two rays. Each vertex ends with two floats that are not its position.
    const float slope[][5] = {{0, 0, 1}, {2, 0, 3}, {0, 1, 1}, {2, 1, 3}};
    const uint16_t short_indices[] = {0, 1, 2, 2, 1, 3};
    // Vulkan ignores the fourth half. Lavapipe takes it for w, so it is 1.
    const uint16_t halves[][4] = {{0, 0, 0x4400, 0x3C00}, {0x3C00, 0, 0x4400, 0x3C00}, {0, 0x3C00, 0x4400, 0x3C00}};
    const uint32_t indices[] = {2, 1, 0};
    const float moved[3][4] = {{1, 0, 0, 3}, {0, 1, 0, 0}, {0, 0, 2, 0}};
    const tuff_accel_geometry geometries[] = {
        {.vertices = upload(slope), .stride = 20, .indices = upload(short_indices), .short_indices = true},
        {.vertices = upload(halves),
         .vertex_format = VK_FORMAT_R16G16B16A16_SFLOAT,
         .indices = upload(indices),
         .transform = upload(moved)},
    };
    tuff_accel mesh = tuff_build_accel(test_graph, &(tuff_accel_desc){.geometries = geometries, .geometry_count = 2});
    expect_distances(query(build_top({mesh})), 1.25f, 2.25f, MISS, 8);
}

GPU_TEST(boxes_are_candidates_for_the_shader) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    const VkAabbPositionsKHR boxes[] = {{1, 0, 1, 2, 1, 60}, {3, 0, 1, 4, 1, 60}, {0, 0, 1, 1, 1, 60}};
    expect_distances(query(build_top({build_bottom(.boxes = upload(boxes), .count = 2)})), MISS, 50, MISS, 50);
}

GPU_TEST(updates_and_rebuilds_take_effect_in_call_order) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = tuff_build_accel(test_graph, &(tuff_accel_desc){TRIANGLE(1), .updatable = true});
    tuff_accel scene =
        tuff_build_accel(test_graph, &(tuff_accel_desc){INSTANCES({mesh}), .max_instances = 3, .updatable = true});
    tuff_buffer built = query(scene);
    tuff_update_accel(test_graph, mesh, &(tuff_accel_desc){TRIANGLE(2), .queue = TUFF_QUEUE_COMPUTE});
    tuff_update_accel(test_graph, scene, &(tuff_accel_desc){INSTANCES({mesh, MOVED(1, 0)})});
    tuff_buffer updated = query(scene);
    tuff_rebuild_accel(test_graph, mesh, &(tuff_accel_desc){TRIANGLE(3)});
    tuff_rebuild_accel(test_graph, scene,
                       &(tuff_accel_desc){INSTANCES({mesh}, {mesh, MOVED(2, 1)}, {mesh, MOVED(3, 2)})});
    expect_distances(query(scene), 3, MISS, 4, 5);
    expect_distances(updated, MISS, 2, MISS, MISS);
    expect_distances(built, 1, MISS, MISS, MISS);
}

GPU_TEST(pending_trace_runs_before_its_bottom_level_changes) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(1));
    tuff_accel scene = build_top({mesh});
    for (int frame = 1; frame < 3; frame++) {
        tuff_buffer before = query(scene);
        tuff_rebuild_accel(test_graph, mesh, &(tuff_accel_desc){TRIANGLE(frame + 1)});
        expect_ok(tuff_wait(test_graph, mesh.value, TUFF_FOREVER));
        expect_distances(before, frame, MISS, MISS, MISS);
        tuff_rebuild_accel(test_graph, scene, &(tuff_accel_desc){INSTANCES({mesh})});
        expect_ok(tuff_run(test_graph));
    }
}

GPU_TEST(top_level_keeps_its_bottom_levels_until_a_rebuild_runs) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(6));
    tuff_accel scene = build_top({mesh});
    uint64_t size = tuff_get_accel_size(test_device, mesh);
    tuff_destroy_accel(test_device, mesh);
    expect_ok(tuff_run(test_graph));
    tuff_rebuild_accel(test_graph, scene, &(tuff_accel_desc){0});
    tuff_reset_graph(test_graph);
    expect_ok(tuff_wait_idle(test_device));
    expect_distances(query(scene), 6, MISS, MISS, MISS);

    tuff_device_stats before = tuff_get_device_stats(test_device);
    tuff_rebuild_accel(test_graph, scene, &(tuff_accel_desc){0});
    expect_distances(query(scene), MISS, MISS, MISS, MISS);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    tuff_device_stats after = tuff_get_device_stats(test_device);
    assert_true(size > 0 &&
                after.memory_bytes - after.staging_bytes + size <= before.memory_bytes - before.staging_bytes);
}

typedef struct query_job {
    tuff_program program;
    tuff_accel scene;
    tuff_buffer results;
} query_job;

static void record_query(tuff_pass *pass, void *data) {
    const query_job *job = data;
    tuff_bind_program(pass, job->program);
    tuff_bind_accel(pass, "scene", job->scene);
    tuff_bind_buffer(pass, "Results", job->results);
    tuff_dispatch(pass, RAYS, 1, 1);
}

GPU_TEST(replays_and_callbacks_depend_on_the_bottom_levels_of_their_time) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    query_job job = {query_program(), build_top({build_bottom(.vertices = triangle_at(1))}),
                     tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = RAYS * sizeof(float)})};
    const tuff_use_desc uses[] = {{job.scene.value, TUFF_ACCESS_COMPUTE_READ},
                                  {job.results.value, TUFF_ACCESS_COMPUTE_WRITE}};
    tuff_graph *recording = tuff_create_recording(test_device, NULL);
    tuff_pass *pass = tuff_begin_pass(recording, NULL);
    record_query(pass, &job);
    tuff_end_pass(pass);
    for (int round = 2; round < 6; round++) {
        tuff_accel mesh = build_bottom(.vertices = triangle_at(round));
        tuff_rebuild_accel(test_graph, job.scene, &(tuff_accel_desc){INSTANCES({mesh})});
        if (round % 2) {
            tuff_replay(test_graph, recording);
        } else {
            tuff_add_callback_pass(test_graph, &(tuff_callback_pass_desc){
                                                   .uses = uses, .use_count = 2, .record = record_query, .data = &job});
        }
        tuff_rebuild_accel(test_graph, mesh, &(tuff_accel_desc){TRIANGLE(77)});
        expect_ok(tuff_wait(test_graph, mesh.value, TUFF_FOREVER));
        expect_distances(job.results, round, MISS, MISS, MISS);
        tuff_destroy_accel(test_device, mesh);
    }
    tuff_destroy_graph(recording);
}

GPU_TEST(compacted_copy_is_no_larger_and_gives_the_same_hits) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = tuff_build_accel(test_graph, &(tuff_accel_desc){TRIANGLE(4), .compactable = true});
    tuff_accel small = tuff_compact_accel(test_graph, mesh);
    expect_ok(tuff_get_graph_error(test_graph, NULL));
    assert_in_range(tuff_get_accel_size(test_device, small), 1, tuff_get_accel_size(test_device, mesh));
    tuff_destroy_accel(test_device, mesh);
    tuff_accel scene =
        tuff_build_accel(test_graph, &(tuff_accel_desc){INSTANCES({small, MOVED(2, 0)}), .compactable = true});
    tuff_accel small_scene = tuff_compact_accel(test_graph, scene);
    tuff_destroy_accel(test_device, scene);
    tuff_destroy_accel(test_device, small);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    expect_distances(query(small_scene), MISS, MISS, 4, MISS);
}

GPU_TEST(instances_can_come_from_a_buffer) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(2));
    const VkAccelerationStructureInstanceKHR instances[] = {
        {.transform = {{{1, 0, 0, 3}, {0, 1, 0, 0}, {0, 0, 1, 1}}},
         .mask = 1,
         .accelerationStructureReference = tuff_get_accel_address(test_device, mesh)}};
    tuff_accel scene = tuff_build_accel(test_graph, &(tuff_accel_desc){.instance_buffer = upload(instances),
                                                                       .instance_count = 1,
                                                                       .bottom_levels = &mesh,
                                                                       .bottom_level_count = 1});
    expect_distances(query(scene), MISS, MISS, MISS, 3);
}

GPU_TEST(vertex_and_fragment_shaders_can_query) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel scene = build_top({build_bottom(.vertices = triangle_at(1)), MOVED(2, 0)});
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(pass, test_graphics_program(
                                QUERY PLACE "void main() { gl_PointSize = 1; gl_Position ="
                                            "place(vec2(gl_VertexIndex, trace(gl_VertexIndex) + 1) + 0.5); }",
                                QUERY OUT_COLOR "void main() { color = vec4(1, trace(uint(gl_FragCoord.x)), 0, 1); }"));
    tuff_bind_accel_at(pass, (tuff_slot){0}, scene);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    tuff_draw(pass, RAYS, 1, 0, 0);
    tuff_end_pass(pass);
    expect_picture(image, "RR.R .... ..Y. ....");
}

GPU_TEST(steady_frame_of_builds_shares_scratch_and_allocates_nothing) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(1));
    tuff_accel scene = build_top({mesh});
    tuff_buffer results = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = RAYS * sizeof(float)});
    uint64_t allocations = 0, objects = 0;
    for (int frame = 1; frame <= 10; frame++) {
        if (frame == 8) {
            allocations = test_device_heap.allocations;
            objects = tuff_get_device_stats(test_device).vulkan_objects_made;
        }
        for (int repeat = 0; repeat < 2; repeat++) {
            tuff_rebuild_accel(test_graph, mesh, &(tuff_accel_desc){TRIANGLE(frame)});
            tuff_rebuild_accel(test_graph, scene, &(tuff_accel_desc){INSTANCES({mesh})});
            tuff_copy(test_graph, query(scene).value, results.value);
        }
        expect_ok(tuff_run(test_graph));
        expect_ok(tuff_wait_idle(test_device));
    }
    assert_int_equal(test_device_heap.allocations, allocations);
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, objects);
    tuff_run_stats stats = tuff_get_run_stats(test_graph);
    // Fills of poison depend on nothing, so values this small all begin at once.
    bool poisoned = tuff_get_device_info(test_device)->debug & TUFF_DEBUG_POISON;
    assert_true(poisoned || stats.transient_bytes < stats.unaliased_bytes);
    expect_distances(results, 10, MISS, MISS, MISS);
}

GPU_TEST(geometry_that_makes_no_sense_is_refused) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    build_bottom(.count = 1);
    expect_run_error(TUFF_ERROR_ARGUMENT, "geometry 0", "`vertices` or `boxes`");
    build_bottom(.vertices = triangle_at(1), .count = 2);
    expect_run_error(TUFF_ERROR_RANGE, "geometry 0", "2 triangles");
    build_bottom(.vertices = triangle_at(1), .vertex_format = VK_FORMAT_R32_UINT);
    expect_run_error(TUFF_ERROR_FORMAT, "R32_UINT");
    build_bottom(.vertices = triangle_at(1), .stride = 13);
    expect_run_error(TUFF_ERROR_RANGE, "stride", "13");
    build_bottom(.boxes = tuff_range(triangle_at(1), 4, 24));
    expect_run_error(TUFF_ERROR_RANGE, "multiple of 8");
    const tuff_accel_geometry mixed[] = {{.vertices = triangle_at(1)}, {.boxes = triangle_at(1)}};
    tuff_build_accel(test_graph, &(tuff_accel_desc){.geometries = mixed, .geometry_count = 2});
    expect_run_error(TUFF_ERROR_ARGUMENT, "geometry 1", "all triangles or all boxes");
}

GPU_TEST(structures_used_against_their_kind_are_refused) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = tuff_build_accel(test_graph, &(tuff_accel_desc){.name = "mesh", TRIANGLE(1)});
    tuff_accel scene =
        tuff_build_accel(test_graph, &(tuff_accel_desc){.name = "scene", INSTANCES({mesh}), .updatable = true});
    expect_ok(tuff_run(test_graph));
    build_top({scene});
    expect_run_error(TUFF_ERROR_ARGUMENT, "instance 0", "top level");
    build_top({mesh, .custom_index = 1 << 24});
    expect_run_error(TUFF_ERROR_RANGE, "instance 0", "24 bits");
    query(mesh);
    expect_run_error(TUFF_ERROR_BINDING, "trace", "\"mesh\"", "bottom level");
    tuff_update_accel(test_graph, mesh, &(tuff_accel_desc){TRIANGLE(2)});
    expect_run_error(TUFF_ERROR_STATE, "\"mesh\"", "`updatable`");
    tuff_update_accel(test_graph, scene, &(tuff_accel_desc){0});
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"scene\"", "rebuild");
    tuff_rebuild_accel(test_graph, mesh, &(tuff_accel_desc){INSTANCES({mesh})});
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"mesh\"", "bottom level");
    tuff_accel_instance many[64];
    for (int i = 0; i < 64; i++) {
        many[i] = (tuff_accel_instance){mesh};
    }
    tuff_rebuild_accel(test_graph, scene, &(tuff_accel_desc){.instances = many, .instance_count = 64});
    expect_run_error(TUFF_ERROR_LIMIT, "\"scene\"", "max_instances");
    tuff_compact_accel(test_graph, mesh);
    expect_run_error(TUFF_ERROR_STATE, "\"mesh\"", "`compactable`");
}

GPU_TEST(structure_whose_build_was_dropped_cannot_be_traced) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel scene = build_top({build_bottom(.vertices = triangle_at(1))});
    tuff_reset_graph(test_graph);
    assert_int_equal(tuff_get(test_graph, query(scene)).result, TUFF_ERROR_UNWRITTEN);
    expect_run_error(TUFF_ERROR_UNWRITTEN, "\"scene\"");
}

GPU_TEST(instance_with_no_inverse_transform_is_refused) {
    require_features(TUFF_FEATURE_RAY_QUERIES);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(1));
    build_top({mesh, .transform = {{0, 1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1e-20f, 0}}},
              {mesh, .transform = {{1, 2, 0, 0}, {2, 4, 0, 0}, {0, 0, 1, 0}}});
    expect_run_error(TUFF_ERROR_ARGUMENT, "instance 1", "no inverse");
}
