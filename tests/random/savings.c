/* What the planner saves, counted on a real device, and the switches that turn it off. */
#include "layer/control.h"
#include "support/harness.h"

#include <stdlib.h>
#include <string.h>

#define MIB (1u << 20)

static tuff_graph *graph_with(tuff_debug_flags debug) {
    tuff_destroy_graph(test_graph);
    test_graph = tuff_create_graph(test_device, &(tuff_graph_desc){.debug = debug});
    return test_graph;
}

static tuff_run_stats run(void) {
    test_layer_get()->reset();
    expect_ok(tuff_run(test_graph));
    return tuff_get_run_stats(test_graph);
}

static uint64_t calls(const char *name) {
    return test_layer_get()->calls(name);
}

static tuff_buffer create_word(uint32_t word) {
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    expect_ok(tuff_write_buffer(test_device, buffer, &word, 4));
    return buffer;
}

static void add_one(tuff_buffer buffer, tuff_queue queue) {
    static tuff_program program;
    program = program.id ? program
                         : test_compute_program("layout(binding = 0) buffer Data { uint word; };\n"
                                                "void main() { word += 1; }\n");
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = queue});
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Data", buffer);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

static tuff_run_stats run_wide(tuff_debug_flags debug) {
    graph_with(debug);
    tuff_buffer all = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 64 * 256});
    expect_ok(tuff_write_buffer(test_device, all, (uint32_t[64 * 64]){0}, 64 * 256));
    for (uint32_t i = 0; i < 64 * 4; i++) {
        add_one(tuff_range(all, i / 4 * 256, 4), TUFF_QUEUE_ANY);
    }
    tuff_run_stats stats = run();
    assert_int_equal(stats.barrier_calls, calls("vkCmdPipelineBarrier*"));
    const uint32_t *words = read_buffer_bytes(all, 64 * 256);
    for (uint32_t i = 0; i < 64; i++) {
        assert_int_equal(words[64 * i], 4);
    }
    return stats;
}

TEST(sixty_four_chains_of_four_take_four_barrier_calls) {
    tuff_run_stats stats = run_wide(0);
    assert_in_range(stats.barrier_calls, 3, 4);
    assert_int_equal(stats.nodes, 256);
    assert_int_equal(stats.submits, 1);
    assert_int_equal(stats.queues_used, 1);
}

TEST(switches_bring_back_call_order_and_full_barriers) {
    assert_in_range(run_wide(TUFF_DEBUG_NO_REORDER).barrier_calls, 64 * 3, 64 * 3 + 1);
    assert_int_equal(run_wide(TUFF_DEBUG_SERIALIZE).barrier_calls, 256);
}

/* Hands one texel down a chain of RGBA16F images, which take 8 bytes a texel. */
static void add_chain(uint32_t length, uint32_t side, tuff_buffer result, uint32_t bits) {
    const tuff_region texel = {.box = {.width = 1, .height = 1}};
    tuff_image_desc desc = {.format = VK_FORMAT_R16G16B16A16_SFLOAT, .width = side, .height = side};
    tuff_value last = tuff_upload_buffer(test_graph, NULL, (uint32_t[]){bits, bits}, 8).value;
    for (uint32_t i = 0; i <= length; i++) {
        tuff_value next = i < length ? tuff_declare_image(test_graph, &desc).value : result.value;
        tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
        tuff_record_copy(pass, &(tuff_copy_desc){.src = last, .dst = next, .region = texel});
        tuff_end_pass(pass);
        last = next;
    }
}

static tuff_run_stats run_chains(uint32_t count, uint32_t length, uint32_t side) {
    tuff_buffer results = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8 * count});
    for (uint32_t i = 0; i < count; i++) {
        add_chain(length, side, tuff_range(results, 8 * i, 8), 0x3C003C00 + i);
    }
    tuff_run_stats stats = run();
    uint32_t words[32];
    expect_ok(tuff_read_buffer(test_device, results, words, 8 * count));
    for (uint32_t i = 0; i < 2 * count; i++) {
        assert_int_equal(words[i], 0x3C003C00 + i / 2);
    }
    tuff_destroy_buffer(test_device, results);
    return stats;
}

/* For alignment, and the padding that a driver gives an image. */
#define SLACK (256u << 10)

TEST(chain_of_32_large_images_takes_the_memory_of_two) {
    tuff_run_stats stats = run_chains(1, 32, 1024);
    assert_in_range(stats.transient_bytes, 16 * MIB, 16 * MIB + SLACK);
    assert_in_range(stats.unaliased_bytes, 256 * MIB, 256 * MIB + 16 * SLACK);
    graph_with(TUFF_DEBUG_NO_ALIAS);
    assert_true(run_chains(1, 8, 512).transient_bytes >= 16 * MIB);
}

TEST(sixteen_chains_stay_near_what_call_order_needs) {
    uint64_t reordered = run_chains(16, 4, 1024).transient_bytes;
    graph_with(TUFF_DEBUG_NO_REORDER);
    uint64_t in_order = run_chains(16, 4, 1024).transient_bytes;
    assert_in_range(in_order, 16 * MIB, 16 * MIB + SLACK);
    assert_true(reordered <= in_order * 5 / 4);
}

TEST(memory_and_images_are_reused_from_frame_to_frame) {
    tuff_buffer result = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    uint64_t before = tuff_get_device_stats(test_device).memory_bytes, made = 0;
    for (uint32_t frame = 0; frame < 12; frame++) {
        made = frame == 6 ? tuff_get_device_stats(test_device).vulkan_objects_made : made;
        add_chain(4, 1024, result, 0);
        run();
    }
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, made);
    assert_in_range(tuff_get_device_stats(test_device).memory_bytes - before, 16 * MIB, 18 * MIB);
}

/* A clear, then three passes that each add a fifth of red, behind a depth buffer that nothing reads. */
static tuff_run_stats run_layers(tuff_debug_flags debug) {
    static tuff_program program;
    program = program.id ? program
                         : test_graphics_program(NULL, "layout(location = 0) out vec4 color;\n"
                                                       "void main() { color = vec4(0.2, 0, 0, 0); }\n");
    tuff_graph *graph = graph_with(debug);
    tuff_image target =
        tuff_create_image(test_device, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 4, .height = 4});
    tuff_image depth = tuff_declare_image(graph, &(tuff_image_desc){.format = VK_FORMAT_D32_SFLOAT});
    tuff_clear_image(graph, target, (VkClearColorValue){.float32 = {0, 1, 0, 1}});
    for (int i = 0; i < 3; i++) {
        tuff_pass *pass = tuff_begin_render_pass(
            graph, &(tuff_render_pass_desc){.color = {{target}}, .depth = {depth, .clear = i == 0}});
        tuff_bind_program(pass, program);
        tuff_set_blend_state(pass, 0,
                             &(VkPipelineColorBlendAttachmentState){.blendEnable = true,
                                                                    .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                                    .dstColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                                    .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                                                    .colorWriteMask = 0xF});
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
    }
    tuff_run_stats stats = run();
    assert_int_equal(calls("vkCmdBeginRendering*"), 3 - stats.merged);
    assert_int_equal(calls("vkCmdClearColorImage"), 1 - stats.folded_clears);
    expect_color(target, 153, 255, 0, 255, 1);
    return stats;
}

TEST(passes_on_one_target_merge_and_take_over_its_clear) {
    tuff_run_stats stats = run_layers(0);
    assert_true(stats.merged == 2 && stats.folded_clears == 1 && stats.barrier_calls == 1 && stats.image_barriers == 2);
    stats = run_layers(TUFF_DEBUG_NO_MERGE);
    assert_true(stats.merged == 0 && stats.folded_clears == 1);
    stats = run_layers(TUFF_DEBUG_NO_FOLD);
    assert_true(stats.merged == 2 && stats.folded_clears == 0);
}

TEST(overwritten_and_unread_work_is_culled_unless_that_is_switched_off) {
    for (tuff_debug_flags debug = 0; debug <= TUFF_DEBUG_NO_CULL; debug++) {
        tuff_graph *graph = graph_with(debug);
        tuff_buffer kept = create_word(0);
        add_one(kept, TUFF_QUEUE_ANY);
        tuff_fill_buffer(graph, kept, 7);
        tuff_fill_buffer(graph, tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = 4}), 1);
        tuff_run_stats stats = run();
        assert_int_equal(stats.nodes, 3);
        assert_int_equal(stats.culled, debug ? 0 : 2);
        assert_int_equal(calls("vkCmdDispatch*") + calls("vkCmdFillBuffer"), debug ? 3 : 1);
        expect_words(kept, 7);
    }
}

static tuff_run_stats run_upload(uint32_t side, bool created, tuff_debug_flags debug) {
    tuff_graph *graph = graph_with(debug);
    size_t size = (size_t)4 * side * side;
    void *texels = memset(malloc(size), 0x42, size);
    tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = side, .height = side};
    tuff_image image = created ? tuff_create_image(test_device, &desc) : tuff_declare_image(graph, &desc);
    tuff_update_image(graph, image, NULL, texels, size);
    free(texels);
    desc.width = desc.height = 1;
    tuff_image small = tuff_create_image(test_device, &desc);
    tuff_blit(graph, image, small, VK_FILTER_NEAREST);
    tuff_run_stats stats = run();
    expect_color(small, 0x42, 0x42, 0x42, 0x42, 0);
    return stats;
}

TEST(large_upload_to_a_new_image_goes_to_the_transfer_queue_by_itself) {
    bool has_queue = test_driver_is("discrete");
    tuff_run_stats stats = run_upload(1024, true, 0);
    assert_int_equal(stats.queues_used, 1 + has_queue);
    assert_int_equal(stats.submits, 1 + has_queue);
    assert_int_equal(stats.queue_waits, has_queue);
    assert_int_equal(stats.ownership_transfers, has_queue);
    assert_int_equal(run_upload(16, true, 0).queues_used, 1);
    assert_int_equal(run_upload(1024, false, 0).queues_used, 1);
    assert_int_equal(run_upload(1024, true, TUFF_DEBUG_ONE_QUEUE).queues_used, 1);
}

TEST(independent_queues_take_one_submit_each) {
    tuff_buffer a = create_word(0), b = create_word(10);
    for (int i = 0; i < 5; i++) {
        add_one(a, TUFF_QUEUE_GRAPHICS);
        add_one(b, TUFF_QUEUE_COMPUTE);
    }
    assert_int_equal(run().submits, test_has_own_family(TUFF_QUEUE_COMPUTE) ? 2 : 1);
    expect_words(a, 5);
    expect_words(b, 15);
}

TEST(poison_shows_in_what_was_never_written_or_was_discarded) {
    tuff_graph *graph = graph_with(TUFF_DEBUG_POISON);
    tuff_buffer declared = tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = 12});
    tuff_fill_buffer(graph, tuff_range(declared, 4, 4), 1);
    expect_words(declared, 0xDEADBEEF, 1, 0xDEADBEEF);

    tuff_buffer created = create_word(5);
    tuff_discard(graph, created.value);
    add_one(created, TUFF_QUEUE_ANY);
    expect_words(created, 0xDEADBEEF + 1);

    tuff_image image =
        tuff_declare_image(graph, &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 2, .height = 2});
    tuff_end_pass(tuff_begin_render_pass(graph, &(tuff_render_pass_desc){.color = {{image}}}));
    expect_color(image, 255, 0, 255, 255, 0);
}

TEST(environment_names_each_switch) {
    assert_int_equal(setenv("TUFF_DEBUG", "no_cull,no_reorder,no_alias,no_merge,no_fold,one_queue,serialize,poison", 1),
                     0);
    tuff_device *device = test_create_device(NULL);
    unsetenv("TUFF_DEBUG");
    assert_int_equal(tuff_get_device_info(device)->debug,
                     TUFF_DEBUG_NO_OPTIMIZE | TUFF_DEBUG_SERIALIZE | TUFF_DEBUG_POISON);
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_fill_buffer(graph, tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = 4}), 1);
    assert_int_equal(tuff_run(graph), TUFF_OK);
    assert_int_equal(tuff_get_run_stats(graph).culled, 0);
    tuff_destroy_device(device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(sixty_four_chains_of_four_take_four_barrier_calls),
        gpu_test(switches_bring_back_call_order_and_full_barriers),
        gpu_test(chain_of_32_large_images_takes_the_memory_of_two),
        gpu_test(sixteen_chains_stay_near_what_call_order_needs),
        gpu_test(memory_and_images_are_reused_from_frame_to_frame),
        gpu_test(passes_on_one_target_merge_and_take_over_its_clear),
        gpu_test(overwritten_and_unread_work_is_culled_unless_that_is_switched_off),
        gpu_test(large_upload_to_a_new_image_goes_to_the_transfer_queue_by_itself),
        gpu_test(independent_queues_take_one_submit_each),
        gpu_test(poison_shows_in_what_was_never_written_or_was_discarded),
        gpu_test(environment_names_each_switch),
    };
    return run_gpu_tests(tests, NULL);
}
