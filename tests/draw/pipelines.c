/* How many pipelines drawing makes, and when. */
#include "canvas.h"

#include <pthread.h>
#include <stdlib.h>

static uint64_t objects_made(void) {
    return tuff_get_device_stats(test_device).vulkan_objects_made;
}

static uint64_t pipelines_made(void) {
    return tuff_get_device_stats(test_device).pipelines_made;
}

static bool uses_shader_objects(void) {
    return tuff_get_device_info(test_device)->shader_objects;
}

/* What the program's first draw on these attachments makes. */
static uint64_t one_pipeline(void) {
    return uses_shader_objects() ? 0 : 1;
}

static tuff_pass *begin_fresh(tuff_image image, tuff_program program) {
    tuff_pass *pass = begin_with(.color = {{image, .clear = true}}, .depth = {depth_canvas(true), .clear = true});
    tuff_bind_program(pass, program);
    return pass;
}

GPU_TEST(debug_switch_chooses_shader_objects) {
    const char *debug = getenv("TUFF_DEBUG");
    assert_int_equal(uses_shader_objects(), debug && strstr(debug, "shader_objects") &&
                                                tuff_has_features(test_device, TUFF_FEATURE_SHADER_OBJECTS));
}

GPU_TEST(toggling_core_dynamic_state_makes_no_new_pipeline) {
    tuff_image image = canvas();
    uint64_t before = pipelines_made();
    tuff_pass *pass = begin_fresh(image, test_graphics_program(rect_vertex, rect_fragment));
    for (uint32_t i = 0; i < 64; i++) {
        tuff_set_topology(pass, i & 1 ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
                          i % 4 == 3);
        tuff_set_raster(pass, &(tuff_raster_state){.cull_mode = i % 3,
                                                   .front_face = (VkFrontFace)(i >> 1 & 1),
                                                   .discard = i % 5 == 0,
                                                   .depth_bias = i & 4,
                                                   .line_width = 1 + i % 2});
        tuff_set_depth(pass, &(tuff_depth_state){.test = i & 8, .write = i & 16, .compare_op = (VkCompareOp)(i % 8)});
        tuff_set_stencil(pass, i & 32 ? &(VkStencilOpState){.compareOp = (VkCompareOp)(i % 7), .reference = i} : NULL,
                         NULL);
        tuff_set_blend_constants(pass, (const float[]){i, 0, 0, 0});
        tuff_set_viewports(pass, &(VkViewport){0, 0, 1 + i % 4, 4, 0, 1}, 1);
        tuff_set_scissors(pass, &(VkRect2D){{0, 0}, {1 + i % 3, 1}}, 1);
        draw_rect(pass, (rect){WHOLE, RED});
    }
    tuff_end_pass(pass);
    expect_picture(image, "RRR. .... .... ....");
    assert_int_equal(pipelines_made() - before, one_pipeline());
}

GPU_TEST(blending_masks_and_vertex_layouts_share_a_pipeline_where_they_are_dynamic) {
    require_that(test_driver_is("modern") || test_driver_is("discrete"));
    tuff_image image = canvas();
    tuff_pass *pass = begin_fresh(image, paint_program());
    paint(pass, {0, 0, RED}, {8, 0, RED}, {0, 8, RED});
    tuff_end_pass(pass);
    expect_ok(tuff_wait(test_graph, image.value, TUFF_FOREVER));
    uint64_t before = pipelines_made();
    pass = begin_fresh(image, paint_program());
    for (uint32_t i = 0; i < 16; i++) {
        const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32G32_SFLOAT, 0},
                                                                {1, 0, VK_FORMAT_R32G32B32_SFLOAT, 8 + i % 2 * 4}};
        tuff_set_vertex_layout(pass,
                               &(tuff_vertex_layout){&(VkVertexInputBindingDescription){0, 24}, 1, attributes, 2});
        tuff_set_blend(pass, 0, (tuff_blend)(i % 5));
        tuff_set_write_mask(pass, 0, i);
        tuff_set_raster(pass, &(tuff_raster_state){.polygon_mode = (VkPolygonMode)(i % 2 == 0), .depth_clamp = i & 2});
        tuff_set_multisample(pass, &(tuff_multisample_state){.alpha_to_coverage = i & 4, .disabled_samples = i & 8});
        paint(pass, {0, 0, GREEN}, {9, 0, GREEN}, {0, 9, GREEN});
    }
    tuff_end_pass(pass);
    expect_color(image, 255, 0, 255, 255, 0);
    assert_int_equal(pipelines_made(), before);
}

static void draw_frame(tuff_image image) {
    tuff_pass *pass = begin_fresh(image, rect_program());
    for (int i = 0; i < SIDE; i++) {
        tuff_bind_program(pass, rect_program());
        tuff_set_blend(pass, 0, (tuff_blend)i);
        draw_rect(pass, (rect){0, i, 4, i + 1, GREEN});
        paint(pass, {0, 0, RED}, {1.5f, 0, RED}, {0, 1.5f, RED});
    }
    tuff_end_pass(pass);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
}

GPU_TEST(steady_frame_of_draws_allocates_nothing) {
    tuff_image image =
        tuff_create_image(test_device, &(tuff_image_desc){.format = RGBA8, .width = SIDE, .height = SIDE});
    for (int frame = 0; frame < 6; frame++) {
        draw_frame(image);
    }
    uint64_t objects = objects_made(), allocations = test_device_heap.allocations;
    for (int frame = 0; frame < 4; frame++) {
        draw_frame(image);
    }
    assert_int_equal(objects_made(), objects);
    assert_int_equal(test_device_heap.allocations, allocations);
    expect_picture(image, "RGGG GGGG GGGG GGGG");
    tuff_destroy_image(test_device, image);
}

static void *warm_up(void *program) {
    tuff_warm_desc desc = {
        .color = {RGBA8}, .depth = tuff_get_depth_format(test_device, true), .blend = {TUFF_BLEND_ADD}};
    return tuff_warm_program(test_device, *(const tuff_program *)program, &desc) == TUFF_OK ? program : NULL;
}

GPU_TEST(program_warmed_by_other_threads_draws_with_no_compile) {
    tuff_program program = test_graphics_program(rect_vertex, rect_fragment);
    pthread_t threads[3];
    uint64_t objects = objects_made();
    for (int i = 0; i < 3; i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, warm_up, &program), 0);
    }
    for (int i = 0; i < 3; i++) {
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
    }
    assert_true(objects_made() > objects);
    uint64_t before = pipelines_made();
    tuff_image image = canvas();
    tuff_pass *pass = begin_fresh(image, program);
    tuff_set_blend(pass, 0, TUFF_BLEND_ADD);
    draw_rect(pass, (rect){WHOLE, GREEN});
    tuff_end_pass(pass);
    expect_color(image, 0, 255, 0, 255, 0);
    assert_int_equal(pipelines_made(), before);
}

GPU_TEST(warmed_compute_program_dispatches_with_no_compile) {
    tuff_program program = test_compute_program("layout(binding = 0) buffer B { uint b; }; void main() { b = 7; }");
    uint64_t before = pipelines_made();
    expect_ok(tuff_warm_program(test_device, program, NULL));
    assert_int_equal(pipelines_made() - before, one_pipeline());
    tuff_buffer buffer = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "B", buffer);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(buffer, 7);
    assert_int_equal(pipelines_made() - before, one_pipeline());
}

GPU_TEST(warming_refuses_what_a_draw_would) {
    tuff_warm_program(test_device, rect_program(), &(tuff_warm_desc){.color = {VK_FORMAT_R32_UINT}});
    expect_error(TUFF_ERROR_FORMAT, "floats", "R32_UINT");
    tuff_warm_program(test_device, rect_program(), &(tuff_warm_desc){.color = {VK_FORMAT_D32_SFLOAT}});
    expect_error(TUFF_ERROR_FORMAT, "D32_SFLOAT");
    tuff_warm_program(test_device, rect_program(), &(tuff_warm_desc){.color = {RGBA8}, .samples = 3});
    expect_error(TUFF_ERROR_FORMAT, "3 samples");
    tuff_warm_program(test_device, rect_program(), &(tuff_warm_desc){.color = {RGBA8}, .blend = {(tuff_blend)99}});
    expect_error(TUFF_ERROR_ARGUMENT, "blend preset");
    tuff_warm_program(test_device, (tuff_program){0}, NULL);
    expect_error(TUFF_ERROR_HANDLE, "program");
}
