/* Buffers, and the host's access to them. On the discrete driver, a missing flush or invalidate shows. */
#include "suite.h"

static VkBuffer make_in(VezMemoryFlags memory, size_t size) {
    VkBuffer buffer;
    expect_success(vezCreateBuffer(
        device, memory, &(VezBufferCreateInfo){.size = size, .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT}, &buffer));
    return buffer;
}

VEZ_TEST(sub_data_writes_a_range_in_every_kind_of_memory) {
    const VezMemoryFlags kinds[] = {VEZ_MEMORY_GPU_ONLY, VEZ_MEMORY_CPU_ONLY, VEZ_MEMORY_CPU_TO_GPU,
                                    VEZ_MEMORY_GPU_TO_CPU};
    for (uint32_t i = 0; i < 4; i++) {
        VkBuffer buffer = make_in(kinds[i], 12);
        expect_success(vezBufferSubData(device, buffer, 0, VK_WHOLE_SIZE, (uint32_t[]){1, 2, 3}));
        expect_success(vezBufferSubData(device, buffer, 4, 4, &i));
        expect_buffer(buffer, 1, i, 3);
        assert_int_equal(vezBufferSubData(device, buffer, 10, 4, &i), VK_ERROR_VALIDATION_FAILED_EXT);
        expect_mistake(TUFF_ERROR_RANGE, "past the end");
    }
}

VEZ_TEST(a_dedicated_buffer_has_an_allocation_of_its_own) {
    make_in(VEZ_MEMORY_GPU_ONLY, 4);
    uint64_t before = test_layer_get()->counts().live_allocations;
    make_in(VEZ_MEMORY_GPU_ONLY, 4);
    assert_int_equal(test_layer_get()->counts().live_allocations, before);
    make_in(VEZ_MEMORY_GPU_ONLY | VEZ_MEMORY_DEDICATED_ALLOCATION, 4);
    assert_int_equal(test_layer_get()->counts().live_allocations, before + 1);

    test_layer_get()->fail_calls("vkAllocateMemory", 1, TEST_LAYER_ALWAYS, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_int_equal(
        vezCreateBuffer(device, VEZ_MEMORY_DEDICATED_ALLOCATION, &(VezBufferCreateInfo){.size = 4}, &(VkBuffer){0}),
        VK_ERROR_OUT_OF_DEVICE_MEMORY);
}

VEZ_TEST(a_map_starts_at_its_offset_and_unmapping_flushes) {
    VkBuffer buffer = make_in(VEZ_MEMORY_CPU_TO_GPU, 12);
    expect_success(vezBufferSubData(device, buffer, 0, 12, (uint32_t[]){1, 2, 3}));
    uint32_t *words;
    expect_success(vezMapBuffer(device, buffer, 4, 4, (void **)&words));
    words[0] += 40;
    vezUnmapBuffer(device, buffer);
    expect_buffer(buffer, 1, 42, 3);
}

VEZ_TEST(a_lasting_map_is_flushed_and_invalidated_by_range) {
    VkBuffer buffer = make_in(VEZ_MEMORY_GPU_TO_CPU, 8);
    uint32_t *words;
    expect_success(vezMapBuffer(device, buffer, 0, VK_WHOLE_SIZE, (void **)&words));
    words[0] = 5;
    words[1] = 6;
    expect_success(vezFlushMappedBufferRanges(device, 1, &(VezMappedBufferRange){.buffer = buffer, .size = 256}));
    expect_buffer(buffer, 5, 6);
    begin();
    vezCmdFillBuffer(buffer, 4, 4, 7);
    run();
    expect_success(vezInvalidateMappedBufferRanges(
        device, 1, &(VezMappedBufferRange){.buffer = buffer, .offset = 4, .size = VK_WHOLE_SIZE}));
    assert_int_equal(words[1], 7);
    vezUnmapBuffer(device, buffer);
}

VEZ_TEST(gpu_memory_cannot_be_mapped) {
    assert_int_equal(vezMapBuffer(device, make_buffer(4, NULL), 0, 4, &(void *){0}), VK_ERROR_MEMORY_MAP_FAILED);
    expect_mistake(TUFF_ERROR_ARGUMENT, "vezMapBuffer()", "VEZ_MEMORY_CPU_ONLY");
}

VEZ_TEST(fills_updates_and_copies_take_effect_in_order) {
    VkBuffer a = make_buffer(18, NULL), b = buffer_of(0, 0, 0, 0);
    uint32_t update[] = {8, 9};
    begin();
    vezCmdFillBuffer(a, 0, VK_WHOLE_SIZE, 1);
    vezCmdUpdateBuffer(a, 8, sizeof update, update);
    update[0] = 0;
    vezCmdCopyBuffer(a, b, 3,
                     (VezBufferCopy[]){{.srcOffset = 8, .size = 8}, {.size = 0}, {.dstOffset = 12, .size = 4}});
    vezCmdFillBuffer(a, 8, 4, 2);
    run();
    expect_buffer(a, 1, 1, 2, 9);
    expect_buffer(b, 8, 9, 0, 1);
}

VEZ_TEST(reading_what_nothing_wrote_is_no_error) {
    VkBuffer dst = buffer_of(1, 2);
    VkImage image = make_image((VezImageCreateInfo){0});
    begin();
    vezCmdCopyBuffer(make_buffer(4, NULL), dst, 1, &(VezBufferCopy){.size = 4});
    vezCmdCopyImageToBuffer(image, dst, 1,
                            &(VezBufferImageCopy){.imageSubresource = FIRST_LAYER, .imageExtent = {1, 1, 1}});
    run();
    assert_int_equal(((const uint32_t *)read_buffer(dst, 8))[1], 2);
}

VEZ_TEST(tuffs_own_graphs_are_ordered_with_submits) {
    VkBuffer buffer = buffer_of(1, 1);
    VkImage image = make_picture("RRRR RRRR RRRR RRRR");
    tuff_graph *graph = tuff_create_graph(tuff_get_vez_device(device), NULL);
    tuff_fill_buffer(graph, tuff_range(tuff_get_vez_buffer(device, buffer), 4, 4), 3);
    tuff_clear_image(graph, tuff_get_vez_image(device, image), color_of('G'));
    assert_int_equal(tuff_run(graph), TUFF_OK);
    expect_buffer(buffer, 1, 3);
    expect_picture(image, "GGGG GGGG GGGG GGGG");
    tuff_destroy_graph(graph);
}
