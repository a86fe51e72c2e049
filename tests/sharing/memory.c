/* Contents that go from one device to the other. */
#include "suite.h"

SHARING_TEST(a_buffer_and_an_image_go_back_and_forth) {
    const pair pairs[] = {share_buffer(&(tuff_buffer_desc){.size = 4000}),
                          share_buffer(&(tuff_buffer_desc){.size = 64, .dedicated = true}), share_image(&small_image)};
    for (uint32_t round = 0; round < 6; round++) {
        const pair shared = pairs[round % 3];
        fill_words(test_graph, shared.ours, 10 + round);
        pass_to_peer(shared);
        expect_every_word(peer_graph, shared.theirs, 10 + round);
        fill_words(peer_graph, shared.theirs, 20 + round);
        pass_back(shared);
        expect_every_word(test_graph, shared.ours, 20 + round);
    }
}

SHARING_TEST(initial_data_arrives_in_every_mip_and_layer) {
    uint32_t words[3 * (64 + 16)], read[3 * (64 + 16)];
    for (uint32_t i = 0; i < sizeof words / sizeof *words; i++) {
        words[i] = 7 * i + 1;
    }
    tuff_image_desc desc = small_image;
    desc.mips = 2;
    desc.layers = 3;
    desc.data = words;
    desc.data_size = sizeof words;
    const pair shared = share_image(&desc);
    pass_to_peer(shared);
    expect_ok(tuff_read_image(peer_device, (tuff_image){shared.theirs}, NULL, read, sizeof read));
    assert_memory_equal(read, words, sizeof words);
}

SHARING_TEST(an_import_keeps_its_view_formats) {
    const pair shared = share_image(&(tuff_image_desc){
        .format = VK_FORMAT_R8G8B8A8_UNORM, .width = 4, .height = 4, .view_formats = {VK_FORMAT_R32_UINT}});
    pass_to_peer(shared);
    const tuff_image as_words = tuff_view_as((tuff_image){shared.theirs}, VK_FORMAT_R32_UINT);
    fill_words(peer_graph, as_words.value, 0x04030201);
    pass_back(shared);
    expect_color((tuff_image){shared.ours}, 1, 2, 3, 4, 0);
}

SHARING_TEST(the_importer_can_be_the_first_to_write) {
    const pair shared = share_image(&small_image);
    expect_ok(tuff_acquire_shared(peer_device, HANDOVER(shared.theirs, .discard = true)));
    assert_int_equal(tuff_get(peer_graph, tuff_download_image(peer_graph, (tuff_image){shared.theirs})).result,
                     TUFF_ERROR_UNWRITTEN);
    tuff_reset_graph(peer_graph);
    expect_ok(tuff_release_shared(test_graph, HANDOVER(shared.ours)));
    fill_words(peer_graph, shared.theirs, 5);
    pass_back(shared);
    expect_every_word(test_graph, shared.ours, 5);
}

SHARING_TEST(an_import_outlasts_the_exporters_value) {
    const pair shared = share_buffer(&(tuff_buffer_desc){.size = 256});
    const uint64_t before = tuff_get_device_stats(test_device).memory_bytes;
    fill_words(test_graph, shared.ours, 3);
    pass_to_peer(shared);
    expect_ok(tuff_run(test_graph));
    tuff_destroy_buffer(test_device, (tuff_buffer){shared.ours});
    expect_ok(tuff_wait_idle(test_device));
    assert_true(before - tuff_get_device_stats(test_device).memory_bytes >= 256);
    expect_every_word(peer_graph, shared.theirs, 3);
}

SHARING_TEST(a_release_runs_the_pending_readers_and_nothing_unrelated) {
    const pair shared = share_buffer(&(tuff_buffer_desc){.size = 64});
    const tuff_buffer copy = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 64});
    const uint32_t zeros[4] = {0};
    const tuff_buffer unrelated = tuff_create_buffer(
        test_device, &(tuff_buffer_desc){.memory = TUFF_MEMORY_READBACK, .data = zeros, .data_size = sizeof zeros});
    tuff_fill_buffer(test_graph, unrelated, 9);
    fill_words(test_graph, shared.ours, 1);
    tuff_copy(test_graph, shared.ours, copy.value);
    pass_to_peer(shared);
    expect_ok(tuff_invalidate_buffer(test_device, unrelated));
    assert_memory_equal(tuff_map_unsynchronized(test_device, unrelated).data, zeros, sizeof zeros);
    fill_words(peer_graph, shared.theirs, 2);
    pass_back(shared);
    expect_filled(copy, 1);
    expect_filled(unrelated, 9);
}

static const char *const read_texel = "layout(binding = 0) uniform usampler2D image;\n"
                                      "layout(binding = 1) writeonly buffer Out { uint word; };\n"
                                      "void main() { word = texelFetch(image, ivec2(3, 5), 0).x; }";

static void add_read(tuff_program program, tuff_value image, tuff_buffer out, tuff_queue queue) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = queue});
    tuff_bind_program(pass, program);
    tuff_bind_image(pass, "image", (tuff_image){image});
    tuff_bind_buffer(pass, "Out", out);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

SHARING_TEST(a_kept_plan_that_reads_at_rest_sees_what_the_other_side_wrote) {
    const tuff_program program = test_compute_program(read_texel);
    const pair shared = share_image(&small_image);
    const tuff_buffer out =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4, .memory = TUFF_MEMORY_READBACK});
    for (uint32_t round = 0; round < 2; round++) {
        const tuff_queue queue = round ? TUFF_QUEUE_COMPUTE : TUFF_QUEUE_GRAPHICS;
        pass_to_peer(shared);
        fill_words(peer_graph, shared.theirs, 40 + round);
        pass_back(shared);
        expect_ok(tuff_run(test_graph));
        for (uint32_t frame = 0; frame < 10; frame++) {
            add_read(program, shared.ours, out, queue);
            expect_ok(tuff_run(test_graph));
        }
        const tuff_run_stats stats = tuff_get_run_stats(test_graph);
        assert_int_equal(stats.reused_plans, 1);
        assert_int_equal(stats.planned_values, 1);
        expect_words(out, 40 + round);

        expect_ok(tuff_release_shared(test_graph, HANDOVER(shared.ours)));
        add_read(program, shared.ours, out, queue);
        expect_run_error(TUFF_ERROR_STATE, "\"frame\"", "the other side has it");
        expect_ok(tuff_acquire_shared(test_device, HANDOVER(shared.ours)));
    }
}

SHARING_TEST(a_member_of_the_heap_is_ready_for_its_readers_after_each_acquire) {
    require_features(TUFF_FEATURE_BINDLESS);
    const tuff_program program =
        test_compute_program("#extension GL_EXT_nonuniform_qualifier : require\n"
                             "#extension GL_EXT_samplerless_texture_functions : require\n"
                             "layout(set = 3, binding = 0) uniform utexture2D images[];\n"
                             "layout(binding = 0) writeonly buffer Out { uint word; };\n"
                             "layout(push_constant) uniform Push { uint index; };\n"
                             "void main() { word = texelFetch(images[index], ivec2(1), 0).x; }");
    tuff_image_desc desc = small_image;
    desc.usage = VK_IMAGE_USAGE_SAMPLED_BIT;
    const pair shared = share_image(&desc);
    pass_to_peer(shared);
    const uint32_t index = tuff_get_heap_index(test_device, shared.ours, TUFF_HEAP_SAMPLED_IMAGE);
    tuff_buffer outs[4];
    for (uint32_t round = 0; round < 4; round++) {
        fill_words(peer_graph, shared.theirs, 60 + round);
        pass_back(shared);
        outs[round] = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
        tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_GRAPHICS + round % 2});
        tuff_bind_program(pass, program);
        tuff_bind_buffer(pass, "Out", outs[round]);
        tuff_push(pass, &index, sizeof index);
        tuff_dispatch(pass, 1, 1, 1);
        tuff_end_pass(pass);
        pass_to_peer(shared);
    }
    for (uint32_t round = 0; round < 4; round++) {
        expect_words(outs[round], 60 + round);
    }
}

SHARING_TEST(steady_handovers_make_no_object_and_allocate_nothing) {
    const pair shared = share_image(&small_image);
    uint64_t objects = 0, allocations = 0;
    for (uint32_t frame = 0; frame < 60; frame++) {
        if (frame == 40) {
            objects = tuff_get_device_stats(test_device).vulkan_objects_made;
            allocations = test_device_heap.allocations;
        }
        fill_words(test_graph, shared.ours, frame);
        pass_to_peer(shared);
        pass_back(shared);
        expect_ok(tuff_run(test_graph));
        expect_ok(tuff_run(peer_graph));
    }
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, objects);
    assert_true(allocations > 0);
    assert_int_equal(test_device_heap.allocations, allocations);
}
