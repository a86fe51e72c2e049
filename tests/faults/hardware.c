/* Rules of Vulkan that a graphics card holds a program to, and a CPU driver does not. */
#include <string.h>

#include "world.h"

static void require_discrete(void) {
    if (!test_driver_is("discrete")) {
        skip();
    }
}

GPU_TEST(a_write_through_a_map_keeps_what_the_gpu_writes_in_the_same_atom) {
    tuff_buffer buffer =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 16, .memory = TUFF_MEMORY_READBACK});
    // The fill of its neighbour comes after a long one, and so is still to run when the host maps.
    tuff_buffer large = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 64 << 20});
    tuff_fill_buffer(test_graph, large, 5);
    tuff_copy(test_graph, tuff_range(large, 0, 8).value, tuff_range(buffer, 8, 8).value);
    expect_ok(tuff_run(test_graph));

    tuff_bytes mapped = tuff_map(test_graph, tuff_range(buffer, 0, 8), TUFF_ACCESS_HOST_WRITE);
    expect_ok(mapped.result);
    memcpy(mapped.data, (uint32_t[]){1, 2}, 8);
    expect_ok(tuff_wait_idle(test_device));
    expect_ok(tuff_unmap(test_graph, tuff_range(buffer, 0, 8)));
    expect_words(buffer, 1, 2, 5, 5);
}

GPU_TEST(a_named_transfer_queue_has_its_granularity_even_when_no_role_uses_it) {
    require_discrete();
    tuff_device *device = test_create_device(&(tuff_device_desc){.debug = TUFF_DEBUG_ONE_QUEUE});
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_image image =
        tuff_create_image(device, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = 32, .height = 32});
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = tuff_queue_at(2, 0)});
    tuff_record_update_image(pass, image, &(tuff_region){.box = {1, 1, 0, 1, 1, 1}}, &(uint32_t){1}, 4);
    tuff_end_pass(pass);
    tuff_result result = tuff_run(graph);
    tuff_destroy_device(device);
    assert_int_equal(result, TUFF_ERROR_UNSUPPORTED);
}

static tuff_result copy_slices_on(tuff_queue queue, uint32_t slices) {
    tuff_image_desc desc = {.format = VK_FORMAT_R32_UINT, .width = 1, .depth = slices, .assume_written = true};
    tuff_image solid = tuff_create_image(test_device, &desc);
    desc.depth = 1;
    desc.layers = slices;
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = queue});
    tuff_record_copy(pass, &(tuff_copy_desc){solid.value, tuff_create_image(test_device, &desc).value});
    tuff_end_pass(pass);
    return tuff_run(test_graph);
}

GPU_TEST(slices_become_layers_on_a_transfer_queue_only_in_multiples_of_its_granularity) {
    require_discrete();
    expect_ok(copy_slices_on(tuff_queue_at(2, 0), 8));
    expect_ok(copy_slices_on(TUFF_QUEUE_TRANSFER, 3));
    assert_int_equal(copy_slices_on(tuff_queue_at(2, 0), 3), TUFF_ERROR_UNSUPPORTED);
    expect_error(TUFF_ERROR_UNSUPPORTED, "compute queue");
}

static void fill_on(tuff_graph *graph, tuff_queue queue, tuff_buffer buffer, uint32_t word) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = queue});
    tuff_record_fill_buffer(pass, buffer, word);
    tuff_end_pass(pass);
    assert_int_equal(tuff_run(graph), TUFF_OK);
}

/* A card may allow as little as 2^31 between a timeline's value and one that is signalled or waited for. */
GPU_TEST(timelines_stay_in_range_on_an_idle_queue_and_for_an_old_write) {
    require_discrete();
    setenv("TUFF_LAYER_TIMELINE_RANGE", "32", 1);
    tuff_device *device = test_create_device(NULL);
    unsetenv("TUFF_LAYER_TIMELINE_RANGE");
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_buffer old = tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4});
    tuff_buffer busy = tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4});
    fill_on(graph, TUFF_QUEUE_TRANSFER, old, 3);
    for (int frame = 0; frame < 100; frame++) {
        fill_on(graph, TUFF_QUEUE_GRAPHICS, busy, 10);
    }
    fill_on(graph, TUFF_QUEUE_COMPUTE, busy, 1);
    uint32_t word = 0;
    assert_int_equal(tuff_read_buffer(device, old, &word, sizeof word), TUFF_OK);
    tuff_destroy_device(device);
    assert_int_equal(word, 3);
}

static void draw_vertices(tuff_program program, uint64_t buffer_offset, uint32_t stride, uint32_t offset) {
    static const uint32_t zeros[16] = {0};
    const tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1};
    tuff_buffer vertices = tuff_upload_buffer(test_graph, "corners", zeros, sizeof zeros);
    tuff_pass *pass = tuff_begin_render_pass(
        test_graph, &(tuff_render_pass_desc){.color = {{tuff_declare_image(test_graph, &desc), .clear = true}},
                                             .side_effects = true});
    tuff_bind_program(pass, program);
    tuff_set_vertex_layout(
        pass, &(tuff_vertex_layout){&(VkVertexInputBindingDescription){.stride = stride}, 1,
                                    &(VkVertexInputAttributeDescription){0, 0, VK_FORMAT_R16G16_SFLOAT, offset}, 1});
    tuff_bind_vertex_buffer(pass, 0, tuff_range(vertices, offset, 32));
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_bind_vertex_buffer(pass, 0, tuff_range(vertices, buffer_offset, 32));
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
}

GPU_TEST(vertex_attributes_must_be_aligned_to_their_components) {
    tuff_program program =
        test_graphics_program("layout(location = 0) in vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }",
                              "layout(location = 0) out vec4 color; void main() { color = vec4(1); }");
    draw_vertices(program, 2, 6, 2);
    expect_ok(tuff_run(test_graph));
    draw_vertices(program, 1, 4, 0);
    expect_run_error(TUFF_ERROR_RANGE, "vertex attribute 0", "misaligned", "multiple of 2");
    draw_vertices(program, 0, 5, 0);
    expect_run_error(TUFF_ERROR_RANGE, "vertex attribute 0", "misaligned");
    draw_vertices(program, 0, 6, 1);
    expect_run_error(TUFF_ERROR_RANGE, "vertex attribute 0", "misaligned");
}

GPU_TEST(depth_is_resolved_without_its_stencil_only_where_the_device_can) {
    VkPhysicalDeviceVulkan12Properties v12 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
    vkGetPhysicalDeviceProperties2(
        tuff_get_native_device(test_device).adapter,
        &(VkPhysicalDeviceProperties2){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &v12});
    tuff_image_desc desc = {.format = tuff_get_depth_format(test_device, true), .width = 1, .samples = 1};
    tuff_image single = tuff_aspect(tuff_declare_image(test_graph, &desc), VK_IMAGE_ASPECT_DEPTH_BIT);
    desc.samples = 4;
    tuff_end_pass(tuff_begin_render_pass(
        test_graph,
        &(tuff_render_pass_desc){.depth = {tuff_declare_image(test_graph, &desc), .clear = true, .resolve = single},
                                 .side_effects = true}));
    if (v12.independentResolveNone) {
        expect_ok(tuff_run(test_graph));
    } else {
        expect_run_error(TUFF_ERROR_UNSUPPORTED, "depth", "stencil");
    }
}
