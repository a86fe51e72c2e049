/* What is refused, and that a failure loses nothing. */
#include "suite.h"

#include <fcntl.h>

SHARING_TEST(a_value_that_is_away_cannot_be_used) {
    const pair shared = share_buffer(&(tuff_buffer_desc){.name = "points", .size = 4});
    uint32_t word = 0;
    tuff_read_buffer(peer_device, (tuff_buffer){shared.theirs}, &word, 4);
    expect_device_error(peer_device, TUFF_ERROR_STATE, "\"theirs\"", "tuff_acquire_shared()");
    fill_words(test_graph, shared.ours, 8);
    pass_to_peer(shared);

    fill_words(test_graph, shared.ours, 9);
    expect_run_error(TUFF_ERROR_STATE, "\"points\"", "the other side has it");
    tuff_write_buffer(test_device, (tuff_buffer){shared.ours}, &word, 4);
    expect_error(TUFF_ERROR_STATE, "the other side has it");
    tuff_reimport(test_device, shared.ours, NULL);
    expect_error(TUFF_ERROR_STATE, "the other side has it");
    assert_non_null(tuff_get_native_buffer(test_device, (tuff_buffer){shared.ours}).buffer);
    expect_every_word(peer_graph, shared.theirs, 8);
}

SHARING_TEST(a_handover_that_is_refused_moves_no_value) {
    tuff_image_desc desc = small_image;
    desc.usage = VK_IMAGE_USAGE_STORAGE_BIT;
    const tuff_image image = tuff_create_shared_image(test_device, &desc);
    const struct {
        tuff_value second;
        VkImageLayout layout;
        tuff_result code;
        const char *text;
    } cases[] = {
        {image.value, 0, TUFF_ERROR_STATE, "listed twice"},
        {tuff_mip(image, 0).value, 0, TUFF_ERROR_ARGUMENT, "not a part"},
        {tuff_create_image(test_device, &small_image).value, 0, TUFF_ERROR_ARGUMENT, "tuff_create_shared_image()"},
        {{0}, 0, TUFF_ERROR_HANDLE, "null"},
        {{0}, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, TUFF_ERROR_ARGUMENT, "lacks the usage"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const tuff_value values[] = {image.value, cases[i].second};
        tuff_release_shared(test_graph,
                            &(tuff_handover_desc){.values = values, .value_count = 2, .layout = cases[i].layout});
        expect_run_error(cases[i].code, "tuff_release_shared()", cases[i].text);
    }
    tuff_acquire_shared(test_device, HANDOVER(image.value));
    expect_error(TUFF_ERROR_STATE, "this side has image \"frame\" already");
    expect_ok(tuff_release_shared(test_graph, HANDOVER(image.value)));
    tuff_release_shared(test_graph, HANDOVER(image.value));
    expect_run_error(TUFF_ERROR_STATE, "the other side has image \"frame\" already");
}

static void expect_refused_image(const tuff_exported_memory *memory, tuff_result code, const char *text) {
    assert_int_equal(tuff_import_shared_image(peer_device, memory, "wrong").value.id, 0);
    expect_device_error(peer_device, code, "image \"wrong\"", text);
}

SHARING_TEST(an_import_that_does_not_fit_leaves_the_descriptor_open_and_leaks_none) {
    const int open_before = count_open_files();
    const tuff_image ours = tuff_create_shared_image(test_device, &small_image);
    const tuff_exported_memory good = export_memory(ours.value);
    tuff_exported_memory bad = good;
    bad.device_uuid[15] ^= 1;
    expect_refused_image(&bad, TUFF_ERROR_UNSUPPORTED, "another adapter");
    bad = good;
    bad.driver_uuid[0] ^= 1;
    expect_refused_image(&bad, TUFF_ERROR_UNSUPPORTED, "another driver");
    bad = good;
    bad.image.width = bad.image.height = 2048;
    expect_refused_image(&bad, TUFF_ERROR_RANGE, "`allocation_size`");
    bad = good;
    bad.memory_type = 99;
    expect_refused_image(&bad, TUFF_ERROR_ARGUMENT, "`memory_type`");
    bad = good;
    bad.fd = -1;
    expect_refused_image(&bad, TUFF_ERROR_ARGUMENT, "no open file descriptor");
    tuff_import_shared_buffer(peer_device, &good, NULL);
    expect_device_error(peer_device, TUFF_ERROR_ARGUMENT, "tuff_import_shared_image()");

    test_layer_get()->fail_calls("vkAllocateMemory", 1, 1, VK_ERROR_INVALID_EXTERNAL_HANDLE);
    expect_refused_image(&good, TUFF_ERROR_ARGUMENT, "the driver refuses the file descriptor");
    test_layer_get()->fail_calls("vkBindImageMemory", 1, 1, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    expect_refused_image(&good, TUFF_ERROR_DEVICE_MEMORY, "vkBindImageMemory");
    bad.fd = open("/dev/null", O_RDONLY);
    if (!test_driver_is("swiftshader")) { // Lavapipe checks what it is given, and closes the copy when it refuses it.
        expect_refused_image(&bad, TUFF_ERROR_ARGUMENT, "the driver refuses the file descriptor");
    }
    assert_int_equal(close(bad.fd), 0);

    const tuff_image theirs = tuff_import_shared_image(peer_device, &good, NULL);
    assert_int_not_equal(theirs.value.id, 0);
    assert_int_equal(close(good.fd), 0);
    tuff_destroy_image(peer_device, theirs);
    tuff_destroy_image(test_device, ours);
    assert_int_equal(count_open_files(), open_before);
}

SHARING_TEST(a_failed_submit_leaves_the_value_where_it_was) {
    const pair shared = share_buffer(&(tuff_buffer_desc){.size = 64});
    for (uint32_t submit = 1; submit <= 2; submit++) {
        fill_words(test_graph, shared.ours, 6);
        test_layer_get()->fail_calls("vkQueueSubmit2", submit, 1, VK_ERROR_OUT_OF_HOST_MEMORY);
        assert_int_equal(tuff_release_shared(test_graph, HANDOVER(shared.ours)), TUFF_ERROR_HOST_MEMORY);
        expect_run_error(TUFF_ERROR_HOST_MEMORY, "vkQueueSubmit2");
    }
    expect_ok(tuff_release_shared(test_graph, HANDOVER(shared.ours)));
    test_layer_get()->fail_calls("vkQueueSubmit2", 1, 1, VK_ERROR_OUT_OF_HOST_MEMORY);
    assert_int_equal(tuff_acquire_shared(peer_device, HANDOVER(shared.theirs)), TUFF_ERROR_HOST_MEMORY);
    expect_ok(tuff_acquire_shared(peer_device, HANDOVER(shared.theirs)));
    expect_every_word(peer_graph, shared.theirs, 6);
}

SHARING_TEST(only_the_maker_of_shared_memory_exports_it) {
    tuff_exported_memory memory;
    tuff_export_memory(test_device, tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4}).value, &memory);
    expect_error(TUFF_ERROR_ARGUMENT, "tuff_create_shared_buffer()");
    assert_int_equal(memory.fd, -1);
    tuff_create_shared_buffer(test_device, &(tuff_buffer_desc){.size = 4, .memory = TUFF_MEMORY_UPLOAD});
    expect_error(TUFF_ERROR_ARGUMENT, "cannot be mapped");
    tuff_export_memory(peer_device, share_image(&small_image).theirs, &memory);
    expect_device_error(peer_device, TUFF_ERROR_ARGUMENT, "is an import");
}

GPU_TEST(a_device_without_the_features_says_so) {
    tuff_device *device = test_create_device(
        &(tuff_device_desc){.disabled_features = TUFF_FEATURE_SHARED_MEMORY | TUFF_FEATURE_SHARED_SEMAPHORES});
    assert_false(tuff_supports_shared_semaphore(device, TUFF_SEMAPHORE_BINARY));
    tuff_create_shared_image(device, &small_image);
    expect_device_error(device, TUFF_ERROR_UNSUPPORTED, "\"frame\"", "memory shared as file descriptors");
    tuff_import_shared_buffer(device, &(tuff_exported_memory){0}, NULL);
    expect_device_error(device, TUFF_ERROR_UNSUPPORTED, "memory shared as file descriptors");
    tuff_import_shared_semaphore(device, &(tuff_exported_semaphore){.type = TUFF_SEMAPHORE_SYNC_FD, .fd = -1}, NULL);
    expect_device_error(device, TUFF_ERROR_UNSUPPORTED, "cannot share sync files");
    tuff_destroy_device(device);
}
