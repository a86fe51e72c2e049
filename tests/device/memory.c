/* Heaps, coherence and the pool of chunks. */
#include "layer/control.h"
#include "support/suite.h"

#include "device/memory/frame_memory.h"

#define MIB (1ull << 20)

static void require_discrete(void) {
    if (!test_driver_is("discrete")) {
        skip();
    }
}

GPU_TEST(a_full_heap_gives_way_to_another_and_only_then_fails) {
    require_discrete();
    const test_layer *layer = test_layer_get();
    const uint64_t local = layer->counts().live_device_local_bytes;
    layer->limit_device_heap(local + 3 * MIB);
    const tuff_buffer_desc desc = {.name = "big", .size = 2 * MIB, .dedicated = true};
    tuff_buffer first = tuff_create_buffer(test_device, &desc), second = tuff_create_buffer(test_device, &desc);
    tuff_image image = tuff_create_image(
        test_device, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = 1024, .height = 512, .dedicated = true});
    resource *block = NULL;
    tuff_error error;
    assert_int_equal(block_create(test_device, block_buffer_class(test_device), 2 * MIB, &block, &error), TUFF_OK);
    assert_true(first.value.id && second.value.id && image.value.id);
    assert_int_equal(layer->counts().live_device_local_bytes - local, 2 * MIB);
    object_release(test_device, &block->object);

    tuff_fill_buffer(test_graph, tuff_range(second, MIB, 8), 9);
    expect_words(tuff_range(second, MIB, 8), 9, 9);
    assert_null(tuff_map_unsynchronized(test_device, second).data);

    layer->fail_calls("vkAllocateMemory", 1, TEST_LAYER_ALWAYS, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_int_equal(tuff_create_buffer(test_device, &desc).value.id, 0);
    expect_error(TUFF_ERROR_DEVICE_MEMORY, "buffer \"big\"", "out of device memory");
}

GPU_TEST(bytes_cross_only_by_flush_and_invalidate_at_any_offset) {
    uint8_t bytes[1001];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(i * 7 + 1);
    }
    tuff_buffer up = tuff_create_buffer(
        test_device, &(tuff_buffer_desc){.memory = TUFF_MEMORY_UPLOAD, .data = bytes, .data_size = sizeof bytes});
    tuff_buffer down =
        tuff_create_buffer(test_device, &(tuff_buffer_desc){.memory = TUFF_MEMORY_READBACK, .size = sizeof bytes});
    tuff_bytes part = tuff_map_unsynchronized(test_device, tuff_range(up, 301, 3));
    assert_int_equal(part.size, 3);
    memcpy(part.data, "new", 3);
    memcpy(bytes + 301, "new", 3);
    uint64_t flushes = test_layer_get()->calls("vkFlushMappedMemoryRanges");
    expect_ok(tuff_flush_buffer(test_device, tuff_range(up, 301, 3)));
    assert_int_equal(test_layer_get()->calls("vkFlushMappedMemoryRanges") - flushes, test_driver_is("discrete"));

    tuff_copy(test_graph, up.value, down.value);
    expect_ok(tuff_run(test_graph));
    expect_ok(tuff_wait_idle(test_device));
    const uint8_t *read = tuff_map_unsynchronized(test_device, down).data;
    if (test_driver_is("discrete")) {
        assert_memory_not_equal(read, bytes, sizeof bytes);
    }
    expect_ok(tuff_invalidate_buffer(test_device, tuff_range(down, 3, 998)));
    assert_memory_equal(read + 3, bytes + 3, 998);
}

static resource *get_chunk(tuff_memory memory, uint64_t size) {
    resource *chunk = NULL;
    tuff_error error;
    assert_int_equal(chunk_acquire(test_device, memory, size, &chunk, &error), TUFF_OK);
    assert_true(chunk->mapped && chunk->value.size >= size && chunk->value.memory == memory);
    return chunk;
}

GPU_TEST(chunks_are_reused_and_the_idle_ones_keep_to_the_budget) {
    uint64_t made = 0;
    for (uint64_t frame = 0; frame < 4; frame++) {
        made = frame == 1 ? tuff_get_device_stats(test_device).vulkan_objects_made : made;
        resource *small = get_chunk(TUFF_MEMORY_UPLOAD, 1), *large = get_chunk(TUFF_MEMORY_UPLOAD, MIB + 1 + frame);
        chunk_release_idle(test_device, get_chunk(TUFF_MEMORY_READBACK, 1));
        chunk_release_idle(test_device, small);
        object_release(test_device, &large->object);
        device_collect(test_device);
    }
    assert_int_equal(tuff_get_device_stats(test_device).vulkan_objects_made, made);

    for (uint64_t size = 4; size <= 80; size += 4) {
        chunk_release_idle(test_device, get_chunk(TUFF_MEMORY_UPLOAD, size * MIB));
        assert_in_range(tuff_get_device_stats(test_device).staging_bytes, MIN(size, 32) * MIB, 65 * MIB);
    }
}
