/* tuff_start_upload(), tuff_poll_upload() and tuff_wait_upload(). */
#include "suite.h"

static uint32_t index_of(tuff_image texture) {
    return tuff_get_heap_index(test_device, texture.value, TUFF_HEAP_SAMPLED_IMAGE);
}

/* Runs a frame that reads the first texel of a mip through the heap, and waits for the GPU to finish it. */
static void expect_texel_in_heap(uint32_t index, uint32_t mip, uint32_t word) {
    static tuff_program fetch;
    if (!fetch.id) {
        fetch = test_compute_program("#extension GL_EXT_samplerless_texture_functions : require\n"
                                     "#include <tuff/heap.glsl>\n"
                                     "layout(push_constant) uniform Place { uint index; int mip; };\n"
                                     "layout(binding = 0) writeonly buffer Result { uint result; };\n"
                                     "void main() {\n"
                                     "    result = packUnorm4x8(texelFetch(tuff_textures[index], ivec2(0), mip));\n"
                                     "}\n");
    }
    const uint32_t place[] = {index, mip};
    tuff_buffer result = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, fetch);
    tuff_bind_buffer(pass, "Result", result);
    tuff_push(pass, place, sizeof place);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(result, word);
    expect_ok(tuff_run(test_graph));
}

static tuff_result start_upload(tuff_value value) {
    return tuff_start_upload(test_device, value);
}

GPU_TEST(streamed_values_have_their_data_and_their_mips) {
    const uint32_t sides[] = {4, 256, 1536}; // The last is over twice the staging budget.
    for (uint32_t i = 0; i < 3; i++) {
        tuff_image texture = create_texture(sides[i], 3, 0x04030201);
        tuff_buffer buffer = create_filled((size_t)sides[i] * sides[i] * 4, i);
        expect_ok(start_upload(texture.value));
        expect_ok(start_upload(buffer.value));
        expect_ok(tuff_wait_upload(test_device, texture.value, TUFF_FOREVER));
        expect_ok(tuff_wait_upload(test_device, buffer.value, TUFF_FOREVER));
        expect_ok(tuff_poll_upload(test_device, texture.value));
        expect_color(tuff_mip(texture, 2), 1, 2, 3, 4, 0);
        expect_filled(buffer, i);
        expect_ok(tuff_run(test_graph));
        tuff_destroy_image(test_device, texture);
        tuff_destroy_buffer(test_device, buffer);
    }
}

GPU_TEST(start_frees_the_hosts_copy) {
    expect_ok(tuff_wait_upload(test_device, create_texture(512, 1, 0).value, TUFF_FOREVER));
    tuff_image texture = create_texture(512, 1, 0);
    int64_t before = test_device_heap.live_bytes;
    expect_ok(start_upload(texture.value));
    assert_true(before - test_device_heap.live_bytes > (int64_t)MIB * 3 / 4);
}

GPU_TEST(frames_that_read_the_heap_finish_while_a_members_upload_cannot) {
    require_transfer_queue();
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image early = create_texture(512, 3, 11), late = create_texture(8, 1, 12);
    tuff_buffer buffer = create_filled(256, 13);
    hold_queue(TUFF_QUEUE_TRANSFER, true);
    // One has its index before the start, and the other after it.
    uint32_t early_index = index_of(early);
    tuff_get_heap_index(test_device, buffer.value, TUFF_HEAP_BUFFER);
    expect_ok(start_upload(early.value));
    expect_ok(start_upload(late.value));
    expect_ok(start_upload(buffer.value));
    uint32_t late_index = index_of(late);
    for (uint32_t frame = 0; frame < 3; frame++) {
        // A member that is not streamed has its data in the very next frame.
        expect_texel_in_heap(index_of(create_texture(2, 1, 20 + frame)), 0, 20 + frame);
        assert_int_equal(tuff_poll_upload(test_device, early.value), TUFF_NOT_READY);
        assert_int_equal(tuff_wait_upload(test_device, late.value, 1000), TUFF_NOT_READY);
        assert_int_equal(tuff_poll_upload(test_device, buffer.value), TUFF_NOT_READY);
    }
    hold_queue(TUFF_QUEUE_TRANSFER, false);
    expect_ok(tuff_wait_upload(test_device, early.value, TUFF_FOREVER));
    expect_ok(tuff_wait_upload(test_device, late.value, TUFF_FOREVER));
    expect_texel_in_heap(early_index, 2, 11);
    expect_texel_in_heap(late_index, 0, 12);
    expect_filled(buffer, 13);
}

GPU_TEST(first_use_of_an_uploaded_texture_does_not_wait_for_later_uploads) {
    require_transfer_queue();
    require_features(TUFF_FEATURE_BINDLESS);
    tuff_image named = create_texture(8, 1, 0x04030201), member = create_texture(8, 2, 7);
    tuff_buffer buffer = create_filled(64, 8);
    expect_ok(start_upload(named.value));
    expect_ok(start_upload(member.value));
    expect_ok(start_upload(buffer.value));
    expect_ok(tuff_wait_idle(test_device));
    hold_queue(TUFF_QUEUE_TRANSFER, true);
    // They make more submits than the planner remembers.
    for (uint32_t i = 0; i < 10; i++) {
        expect_ok(start_upload(create_texture(8, 1, 0).value));
    }
    expect_ok(tuff_poll_upload(test_device, member.value));
    expect_texel_in_heap(index_of(member), 1, 7);
    expect_color(named, 1, 2, 3, 4, 0);
    expect_filled(buffer, 8);
    expect_ok(tuff_run(test_graph));
    assert_int_equal(tuff_get_run_stats(test_graph).queue_waits, 0);
    hold_queue(TUFF_QUEUE_TRANSFER, false);
    expect_ok(tuff_wait_idle(test_device));
}

GPU_TEST(pass_that_names_a_texture_waits_for_its_upload_on_the_gpu) {
    require_transfer_queue();
    tuff_image texture = create_texture(64, 2, 0x04030201);
    hold_queue(TUFF_QUEUE_TRANSFER, true);
    expect_ok(start_upload(texture.value));
    tuff_buffer texels = tuff_download_image(test_graph, tuff_mip(texture, 1));
    tuff_destroy_image(test_device, texture);
    assert_int_equal(tuff_poll(test_graph, texels.value), TUFF_NOT_READY);
    hold_queue(TUFF_QUEUE_TRANSFER, false);
    expect_filled(texels, 0x04030201);
}

GPU_TEST(start_that_waits_for_staging_memory_holds_up_no_frame_and_no_poll) {
    require_transfer_queue();
    require_features(TUFF_FEATURE_BINDLESS);
    job loading;
    tuff_image texture = create_texture(1536, 1, 6);
    uint32_t index = index_of(texture);
    hold_queue(TUFF_QUEUE_TRANSFER, true);
    start_job(&loading, start_upload, texture.value);
    assert_true(test_layer_get()->await_blocked(1));
    assert_int_equal(tuff_poll_upload(test_device, texture.value), TUFF_NOT_READY);
    assert_int_equal(tuff_wait_upload(test_device, texture.value, 1000), TUFF_NOT_READY);
    expect_texel_in_heap(index_of(create_texture(2, 1, 5)), 0, 5);
    hold_queue(TUFF_QUEUE_TRANSFER, false);
    expect_ok(tuff_wait_upload(test_device, texture.value, TUFF_FOREVER));
    expect_ok(join_job(&loading));
    expect_texel_in_heap(index, 0, 6);
}

GPU_TEST(frame_does_not_wait_for_the_staging_memory_that_its_own_thread_streams_with) {
    require_transfer_queue();
    expect_ok(tuff_wait_idle(test_device));
    hold_queue(TUFF_QUEUE_TRANSFER, true);
    expect_ok(start_upload(create_filled(STAGING_BUDGET, 1).value));
    finish_small_frame();
    hold_queue(TUFF_QUEUE_TRANSFER, false);
    expect_ok(tuff_wait_idle(test_device));
}

GPU_TEST(value_may_be_written_or_destroyed_during_its_upload) {
    tuff_buffer buffer = create_filled(8, 1);
    tuff_image texture = create_texture(64, 2, 0);
    expect_ok(start_upload(buffer.value));
    expect_ok(start_upload(texture.value));
    tuff_destroy_image(test_device, texture);
    expect_ok(tuff_write_buffer(test_device, tuff_range(buffer, 4, 4), &(uint32_t){2}, 4));
    expect_ok(start_upload(buffer.value));
    expect_ok(tuff_poll_upload(test_device, buffer.value));
    expect_words(buffer, 1, 2);
    assert_int_equal(tuff_poll_upload(test_device, texture.value), TUFF_ERROR_HANDLE);
    expect_error(TUFF_ERROR_HANDLE, "tuff_poll_upload()");
}

GPU_TEST(value_with_no_data_is_ready_and_a_declared_one_is_refused) {
    expect_ok(tuff_poll_upload(test_device, tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4}).value));
    tuff_image resting = tuff_create_image(
        test_device,
        &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 4, .resting_access = TUFF_ACCESS_COPY_READ});
    expect_ok(start_upload(resting.value));
    expect_ok(tuff_poll_upload(test_device, resting.value));
    tuff_buffer declared = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    assert_int_equal(start_upload(declared.value), TUFF_ERROR_HANDLE);
    expect_error(TUFF_ERROR_HANDLE, "tuff_start_upload() takes a created image or buffer");
    assert_int_equal(tuff_start_upload(NULL, resting.value), TUFF_ERROR_ARGUMENT);
}

GPU_TEST(upload_survives_the_failure_of_any_one_of_its_submits) {
    const test_layer *layer = test_layer_get();
    uint32_t failures = 0;
    for (uint64_t nth = 1; nth <= 4; nth++) {
        tuff_image texture = create_texture(8, 2, 0x04030201);
        layer->fail_calls("vkQueueSubmit2", nth, 1, VK_ERROR_OUT_OF_DEVICE_MEMORY);
        failures += tuff_wait_upload(test_device, texture.value, TUFF_FOREVER) != TUFF_OK;
        layer->reset();
        expect_ok(tuff_wait_upload(test_device, texture.value, TUFF_FOREVER));
        expect_color(tuff_mip(texture, 1), 1, 2, 3, 4, 0);
        expect_ok(tuff_run(test_graph));
    }
    // The copy and the mips, and between two families a release and an acquire.
    assert_int_equal(failures, test_has_own_family(TUFF_QUEUE_TRANSFER) ? 4 : 2);
}
