/* Ray programs and their binding tables. */
#include "scene.h"

#define RAY_GLSL(text) {.source = "#version 460\n#extension GL_EXT_ray_tracing : require\n" text}
#define PAYLOAD "layout(location = 0) rayPayloadInEXT float payload;"

/* The last ray takes the second miss shader. */
static const tuff_shader_desc generation =
    RAY_GLSL(SCENE "layout(location = 0) rayPayloadEXT float payload; void main() { uint ray = gl_LaunchIDEXT.x;"
                   "traceRayEXT(scene, 0, 0xFF, 0, 1, ray / 3, origin(ray), 0, vec3(0, 0, 1), 100, 0);"
                   "results[ray] = payload; }");
static const tuff_shader_desc misses[] = {RAY_GLSL(PAYLOAD "void main() { payload = -1; }"),
                                          RAY_GLSL(PAYLOAD "void main() { payload = -2; }")};
static const tuff_shader_desc distance = RAY_GLSL(PAYLOAD "void main() { payload = gl_HitTEXT; }");

static tuff_program create_program(tuff_ray_program_desc desc) {
    desc.generation = desc.generation.source ? desc.generation : generation;
    desc.misses = misses;
    desc.miss_count = 2;
    tuff_program program = tuff_create_ray_program(test_device, &desc);
    expect_ok(program.id ? TUFF_OK : TUFF_ERROR_SHADER);
    return program;
}

static tuff_buffer trace(tuff_program program, tuff_accel scene) {
    tuff_buffer results;
    tuff_pass *pass = begin_tracing(program, scene, &results);
    tuff_trace_rays(pass, RAYS, 1, 1);
    tuff_end_pass(pass);
    return results;
}

GPU_TEST(binding_table_picks_misses_and_hit_groups_with_their_data) {
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    const tuff_shader_desc scaled = RAY_GLSL(PAYLOAD "layout(shaderRecordEXT) buffer Record { float scale; };"
                                                     "void main() { payload = scale * gl_HitTEXT; }");
    const tuff_hit_group groups[] = {{.closest_hit = distance},
                                     {.closest_hit = scaled, .data = &(float){10}, .data_size = 4},
                                     {.closest_hit = scaled, .data = (float[20]){100}, .data_size = 80}};
    tuff_program program = create_program((tuff_ray_program_desc){.hit_groups = groups, .hit_group_count = 3});
    uint64_t pipelines = tuff_get_device_stats(test_device).pipelines_made;
    expect_ok(tuff_warm_program(test_device, program, NULL));
    assert_int_equal(tuff_get_device_stats(test_device).pipelines_made, pipelines + 1);
    tuff_accel mesh = build_bottom(.vertices = triangle_at(2));
    tuff_buffer hits =
        trace(program, build_top({mesh}, {mesh, MOVED(1, 0), .hit_group = 1}, {mesh, MOVED(2, 1), .hit_group = 2}));
    tuff_buffer none = trace(program, build_top({mesh, MOVED(9, 0)}));
    tuff_destroy_program(test_device, program);
    expect_distances(hits, 2, 20, 300, -2);
    expect_distances(none, -1, -1, -1, -2);
    assert_int_equal(tuff_get_device_stats(test_device).pipelines_made, pipelines + 1);
}

GPU_TEST(any_hit_intersection_and_callable_shaders_run) {
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    const tuff_hit_group groups[] = {
        {.closest_hit = distance,
         .any_hit = RAY_GLSL("void main() { if (gl_HitTEXT < 3) { ignoreIntersectionEXT; } }")},
        {.intersection = RAY_GLSL("layout(constant_id = 0) const float at = 1;"
                                  "void main() { reportIntersectionEXT(at, 0); }"),
         .closest_hit = RAY_GLSL(PAYLOAD "layout(location = 1) callableDataEXT float value; void main() {"
                                         "value = gl_HitTEXT; executeCallableEXT(0, 1); payload = value; }")},
    };
    const tuff_shader_desc square = RAY_GLSL("layout(location = 1) callableDataInEXT float v; void main() { v *= v; }");
    tuff_program program = create_program((tuff_ray_program_desc){
        .hit_groups = groups,
        .hit_group_count = 2,
        .callables = &square,
        .callable_count = 1,
        .options = &(tuff_program_desc){.constants = &(tuff_specialization){"at", .value = 6}, .constant_count = 1}});
    tuff_accel glass = build_bottom(.vertices = triangle_at(2), .non_opaque = true);
    tuff_accel solid = build_bottom(.vertices = triangle_at(2));
    tuff_accel box = build_bottom(.boxes = tuff_upload_buffer(test_graph, "box", (float[]){2, 0, 5, 3, 1, 7}, 24));
    expect_distances(
        trace(program, build_top({glass}, {glass, MOVED(0, 2)}, {solid, MOVED(1, 0)}, {box, .hit_group = 1})), 4, 2, 36,
        -2);
}

GPU_TEST(trace_covers_an_image_and_shares_a_pass_with_dispatches) {
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    tuff_program program = create_program((tuff_ray_program_desc){
        .generation =
            RAY_GLSL("layout(binding = 0, rgba8) uniform image2D picture;"
                     "layout(push_constant) uniform P { vec4 color; }; void main() {"
                     "ivec2 at = ivec2(gl_LaunchIDEXT.xy); imageStore(picture, at, color * float(at.x <= at.y)); }")});
    tuff_image image = canvas();
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_image(pass, "picture", image);
    tuff_push(pass, (const float[])GREEN, 16);
    tuff_trace_over(pass, image);
    tuff_bind_program(pass,
                      test_compute_program("layout(binding = 0, rgba8) uniform image2D picture; void main() {"
                                           "imageStore(picture, ivec2(3, 0), imageLoad(picture, ivec2(0)).grba); }"));
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_program(pass, program);
    tuff_push(pass, (const float[])BLUE, 16);
    tuff_trace_rays(pass, 1, 2, 1);
    tuff_end_pass(pass);
    expect_picture(image, "B..R BG.. GGG. GGGG");
}

GPU_TEST(rays_with_no_group_to_run_leave_their_payload) {
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    tuff_program program = tuff_create_ray_program(
        test_device,
        &(tuff_ray_program_desc){
            .generation = RAY_GLSL(
                SCENE "layout(location = 0) rayPayloadEXT float payload; void main() { uint ray = gl_LaunchIDEXT.x;"
                      "payload = 7; traceRayEXT(scene, 0, 0xFF, 0, 1, ray, origin(ray), 0, vec3(0, 0, 1), 100, 0);"
                      "results[ray] = payload; }")});
    tuff_accel mesh = build_bottom(.vertices = triangle_at(2));
    expect_distances(trace(program, build_top({mesh}, {mesh, MOVED(1, 0), .hit_group = 1000})), 7, 7, 7, 7);
}

GPU_TEST(hit_shader_that_traces_needs_recursion) {
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    const tuff_hit_group bounce = {
        .closest_hit =
            RAY_GLSL(SCENE PAYLOAD "layout(location = 1) rayPayloadEXT float next; void main() {"
                                   "traceRayEXT(scene, 0, 0xFF, 0, 1, 1, origin(9), 0, vec3(0, 0, 1), 100, 1);"
                                   "payload = 10 * next; }")};
    tuff_ray_program_desc desc = {.generation = generation, .hit_groups = &bounce, .hit_group_count = 1};
    assert_int_equal(tuff_create_ray_program(test_device, &desc).id, 0);
    expect_error(TUFF_ERROR_ARGUMENT, "closest-hit", "`max_recursion` of 2");
    desc.max_recursion = 2;
    expect_distances(trace(create_program(desc), build_top({build_bottom(.vertices = triangle_at(2))})), -20, -1, -1,
                     -2);
}

GPU_TEST(misused_ray_programs_are_errors) {
    require_features(TUFF_FEATURE_RAY_PIPELINES);
    tuff_create_ray_program(test_device, &(tuff_ray_program_desc){0});
    expect_error(TUFF_ERROR_ARGUMENT, "generation", "`path`");
    tuff_create_ray_program(test_device, &(tuff_ray_program_desc){.generation = generation, .max_recursion = 1000});
    expect_error(TUFF_ERROR_LIMIT, "max_recursion");
    tuff_create_ray_program(test_device, &(tuff_ray_program_desc){.generation = generation, .miss_count = 1});
    expect_error(TUFF_ERROR_ARGUMENT, "misses");
    tuff_create_program(test_device,
                        &(tuff_program_desc){.shaders = {{.name = "a.rgen", .source = generation.source}}});
    expect_error(TUFF_ERROR_ARGUMENT, "tuff_create_ray_program()");

    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "wrong"});
    tuff_bind_program(pass, test_compute_program("void main() {}"));
    tuff_trace_rays(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "wrong", "ray program");

    pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "huge", .side_effects = true});
    tuff_bind_program(pass, create_program((tuff_ray_program_desc){.generation = RAY_GLSL("void main() {}")}));
    tuff_trace_rays(pass, 1u << 31, 1u << 31, 4);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_LIMIT, "huge", "rays");
}
