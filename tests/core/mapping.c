/* Mappable buffers. The discrete driver's host memory is not coherent, so there a missing flush shows. */
#include "kit.h"

static uint32_t *map_words(tuff_buffer buffer, tuff_access access) {
    tuff_bytes bytes = tuff_map(test_graph, buffer, access);
    expect_ok(bytes.result);
    return bytes.data;
}

GPU_TEST(host_writes_reach_the_device_in_either_mappable_memory) {
    for (tuff_memory memory = TUFF_MEMORY_UPLOAD; memory <= TUFF_MEMORY_READBACK; memory++) {
        tuff_buffer buffers[] = {create_buffer(.size = 12, .memory = memory),
                                 declare_buffer(.size = 12, .memory = memory)};
        for (uint32_t i = 0; i < COUNT(buffers); i++) {
            memcpy(map_words(buffers[i], TUFF_ACCESS_HOST_WRITE), WORDS(1, 2, 3));
            expect_ok(tuff_unmap(test_graph, buffers[i]));
            expect_words(add(buffers[i], 10), 11, 12, 13);
        }
    }
}

GPU_TEST(mappable_buffers_take_initial_data) {
    expect_words(add(create_buffer(.memory = TUFF_MEMORY_UPLOAD, .data = counting(), .data_size = 8), 1), 1, 2);
    expect_words(create_buffer(.memory = TUFF_MEMORY_READBACK, .data = counting(), .data_size = 8), 0, 1);
    expect_words(declare_buffer(.memory = TUFF_MEMORY_UPLOAD, .data = counting(), .data_size = 8), 0, 1);
}

GPU_TEST(map_for_writing_first_runs_the_pending_readers) {
    tuff_buffer buffer = create_buffer(.memory = TUFF_MEMORY_UPLOAD, .data = counting() + 1, .data_size = 4);
    tuff_buffer before = add(buffer, 10);
    *map_words(buffer, TUFF_ACCESS_HOST_WRITE) = 5;
    expect_ok(tuff_unmap(test_graph, buffer));
    expect_words(add(buffer, 10), 15);
    expect_words(before, 11);
}

GPU_TEST(map_for_reading_runs_the_writers_and_leaves_the_readers_pending) {
    tuff_buffer buffer = create_buffer(.size = 4, .memory = TUFF_MEMORY_READBACK);
    tuff_fill_buffer(test_graph, buffer, 6);
    tuff_buffer reader = add(buffer, 1);
    assert_int_equal(*map_words(buffer, TUFF_ACCESS_HOST_READ), 6);
    assert_int_equal(vulkan_calls("vkCmdDispatch*"), 0);
    expect_words(reader, 7);
}

GPU_TEST(host_write_to_a_part_keeps_what_the_device_wrote_beside_it) {
    tuff_buffer buffer = create_buffer(.size = 16, .memory = TUFF_MEMORY_UPLOAD);
    tuff_fill_buffer(test_graph, buffer, 9);
    *map_words(tuff_range(buffer, 4, 4), TUFF_ACCESS_HOST_WRITE) = 1;
    expect_ok(tuff_unmap(test_graph, tuff_range(buffer, 4, 4)));
    *map_words(tuff_range(buffer, 12, 4), TUFF_ACCESS_HOST_RW) += 1;
    expect_ok(tuff_unmap(test_graph, tuff_range(buffer, 12, 4)));
    expect_words(add(buffer, 0), 9, 1, 9, 10);
}

GPU_TEST(reading_one_mappable_buffer_keeps_the_unflushed_writes_of_its_neighbour) {
    tuff_buffer written = declare_buffer(.size = 4, .memory = TUFF_MEMORY_READBACK);
    tuff_buffer read = declare_buffer(.size = 4, .memory = TUFF_MEMORY_READBACK);
    tuff_fill_buffer(test_graph, written, 0);
    tuff_fill_buffer(test_graph, read, 2);
    expect_ok(tuff_wait_values(test_graph, (tuff_value[]){written.value, read.value}, 2, TUFF_FOREVER));
    *map_words(written, TUFF_ACCESS_HOST_WRITE) = 1;
    assert_int_equal(*map_words(read, TUFF_ACCESS_HOST_READ), 2);
    expect_ok(tuff_unmap(test_graph, written));
    expect_words(add(written, 0), 1);
}

GPU_TEST(unsynchronized_map_works_with_flush_and_invalidate_of_any_range) {
    tuff_buffer buffer = create_buffer(.size = 1000, .memory = TUFF_MEMORY_READBACK);
    tuff_buffer part = tuff_range(buffer, 300, 4);
    uint32_t *word = tuff_map_unsynchronized(test_device, part).data;
    assert_non_null(word);
    *word = 40;
    expect_ok(tuff_flush_buffer(test_device, part));
    tuff_copy(test_graph, add(tuff_download_buffer(test_graph, part), 2).value, part.value);
    expect_ok(tuff_wait(test_graph, part.value, TUFF_FOREVER));
    expect_ok(tuff_invalidate_buffer(test_device, part));
    assert_int_equal(*word, 42);
}

GPU_TEST(bytes_of_a_created_readback_buffer_outlast_the_graph) {
    tuff_buffer buffer = create_buffer(.size = 4, .memory = TUFF_MEMORY_READBACK);
    tuff_fill_buffer(test_graph, buffer, 77);
    const uint32_t *word = read_buffer_bytes(buffer, 4);
    expect_ok(tuff_run(test_graph));
    expect_words(upload_words("other", 1), 1);
    assert_int_equal(*word, 77);
}

GPU_TEST(mapping_gpu_memory_is_an_error) {
    tuff_buffer buffer = create_words("private", 1);
    tuff_bytes bytes = tuff_map(test_graph, buffer, TUFF_ACCESS_HOST_READ);
    assert_null(bytes.data);
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"private\"", "cannot be mapped");
    assert_null(tuff_map_unsynchronized(test_device, buffer).data);
    expect_error(TUFF_ERROR_ARGUMENT, "\"private\"");
}

GPU_TEST(mapping_a_part_keeps_the_unflushed_writes_of_the_part_beside_it) {
    tuff_buffer buffer = create_buffer(.size = 12, .memory = TUFF_MEMORY_READBACK);
    tuff_buffer first = tuff_range(buffer, 0, 4), second = tuff_range(buffer, 4, 4);
    tuff_fill_buffer(test_graph, buffer, 9);
    *map_words(first, TUFF_ACCESS_HOST_WRITE) = 1;
    *map_words(second, TUFF_ACCESS_HOST_WRITE) = 2;
    expect_words(tuff_range(buffer, 8, 4), 9);
    expect_ok(tuff_unmap(test_graph, first));
    expect_ok(tuff_unmap(test_graph, second));
    expect_words(add(buffer, 0), 1, 2, 9);
    tuff_fill_buffer(test_graph, buffer, 5);
    expect_words(buffer, 5, 5, 5);
}
