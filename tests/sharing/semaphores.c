/* Handovers in which the host waits for nothing. Each test needs a type of semaphore that only some drivers share. */
#include "suite.h"

static tuff_semaphore create_or_skip(tuff_semaphore_type type) {
    if (!tuff_supports_shared_semaphore(test_device, type)) {
        assert_int_equal(tuff_create_shared_semaphore(test_device, type, "ready").id, 0);
        expect_error(TUFF_ERROR_UNSUPPORTED, "\"ready\"", "tuff_supports_shared_semaphore()");
        skip();
    }
    const tuff_semaphore made = tuff_create_shared_semaphore(test_device, type, "ready");
    expect_ok(made.id ? TUFF_OK : TUFF_ERROR_HANDLE);
    return made;
}

static tuff_semaphore send_semaphore(tuff_device *from, tuff_semaphore semaphore, tuff_device *to) {
    tuff_exported_semaphore exported;
    assert_int_equal(tuff_export_semaphore(from, semaphore, &exported), TUFF_OK);
    const tuff_semaphore imported = tuff_import_shared_semaphore(to, &exported, "received");
    assert_int_not_equal(imported.id, 0);
    assert_true(exported.fd == -1 || close(exported.fd) == 0);
    return imported;
}

/* Long enough that the other device would read it too early, were it not for the semaphore. */
static void fill_slowly(tuff_graph *graph, tuff_value buffer, uint32_t word) {
    tuff_device *device = tuff_get_graph_device(graph);
    const tuff_buffer large = tuff_create_buffer(device, &(tuff_buffer_desc){.size = 16 << 20});
    tuff_fill_buffer(graph, large, word);
    tuff_copy(graph, tuff_range(large, 0, 64).value, buffer);
    tuff_destroy_buffer(device, large);
}

static void take_turns(tuff_semaphore_type type) {
    const tuff_semaphore ours = create_or_skip(type);
    require_values(); // The progress layer cannot know that two devices' semaphores are one.
    const tuff_semaphore theirs = send_semaphore(test_device, ours, peer_device);
    const pair shared = share_buffer(&(tuff_buffer_desc){.size = 64});
    for (uint32_t round = 1; round < 5; round++) {
        fill_slowly(test_graph, shared.ours, round);
        expect_ok(tuff_release_shared(test_graph, HANDOVER(shared.ours, .semaphore = ours)));
        expect_ok(tuff_acquire_shared(peer_device, HANDOVER(shared.theirs, .semaphore = theirs)));
        expect_every_word(peer_graph, shared.theirs, round);
        fill_slowly(peer_graph, shared.theirs, 100 + round);
        expect_ok(tuff_release_shared(peer_graph, HANDOVER(shared.theirs, .semaphore = theirs)));
        expect_ok(tuff_acquire_shared(test_device, HANDOVER(shared.ours, .semaphore = ours)));
        expect_every_word(test_graph, shared.ours, 100 + round);
    }
}

SHARING_TEST(two_devices_take_turns_on_a_binary_semaphore) {
    take_turns(TUFF_SEMAPHORE_BINARY);
}

SHARING_TEST(two_devices_take_turns_on_a_timeline) {
    take_turns(TUFF_SEMAPHORE_TIMELINE);
}

SHARING_TEST(a_sync_file_carries_one_signal) {
    const tuff_semaphore ours = create_or_skip(TUFF_SEMAPHORE_SYNC_FD);
    tuff_exported_semaphore none;
    tuff_export_semaphore(test_device, ours, &none);
    expect_error(TUFF_ERROR_STATE, "\"ready\" has no signal");
    require_values();
    const pair shared = share_buffer(&(tuff_buffer_desc){.size = 64});
    for (uint32_t round = 1; round < 4; round++) {
        fill_slowly(test_graph, shared.ours, round);
        expect_ok(tuff_release_shared(test_graph, HANDOVER(shared.ours, .semaphore = ours)));
        tuff_release_shared(test_graph, &(tuff_handover_desc){.semaphore = ours});
        expect_run_error(TUFF_ERROR_STATE, "still has its last signal");

        const tuff_semaphore once = send_semaphore(test_device, ours, peer_device);
        expect_ok(tuff_acquire_shared(peer_device, HANDOVER(shared.theirs, .semaphore = once)));
        tuff_acquire_shared(peer_device, &(tuff_handover_desc){.semaphore = once});
        expect_device_error(peer_device, TUFF_ERROR_STATE, "a sync file serves once");
        tuff_destroy_semaphore(peer_device, once);
        expect_every_word(peer_graph, shared.theirs, round);
        pass_back(shared);
    }
}

static uint64_t counter_of(tuff_semaphore timeline) {
    uint64_t value = 0;
    vkGetSemaphoreCounterValue(tuff_get_native_device(test_device).device,
                               tuff_get_native_semaphore(test_device, timeline), &value);
    return value;
}

/* Here the host plays the other side, so this also runs where nothing is executed. */
SHARING_TEST(a_timeline_counts_up_and_holds_later_work_back) {
    const tuff_semaphore timeline = create_or_skip(TUFF_SEMAPHORE_TIMELINE);
    const tuff_buffer buffer = tuff_create_shared_buffer(test_device, &(tuff_buffer_desc){.size = 64});
    expect_ok(tuff_release_shared(test_graph, HANDOVER(buffer.value, .semaphore = timeline)));
    expect_ok(tuff_wait_idle(test_device));
    assert_int_equal(counter_of(timeline), 1);

    expect_ok(tuff_acquire_shared(test_device, HANDOVER(buffer.value, .semaphore = timeline)));
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = TUFF_QUEUE_COMPUTE});
    tuff_record_fill_buffer(pass, buffer, 1);
    tuff_end_pass(pass);
    const tuff_result early = tuff_poll(test_graph, buffer.value);
    vkSignalSemaphore(tuff_get_native_device(test_device).device,
                      &(VkSemaphoreSignalInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO,
                                               .semaphore = tuff_get_native_semaphore(test_device, timeline),
                                               .value = 2});
    assert_int_equal(early, TUFF_NOT_READY);
    expect_ok(tuff_wait(test_graph, buffer.value, TUFF_FOREVER));

    tuff_release_shared(test_graph, HANDOVER(buffer.value, .semaphore = timeline, .timeline_value = 2));
    expect_run_error(TUFF_ERROR_ARGUMENT, "can only go up");
    expect_ok(tuff_release_shared(test_graph, HANDOVER(buffer.value, .semaphore = timeline, .timeline_value = 10)));
    expect_ok(tuff_wait_idle(test_device));
    assert_int_equal(counter_of(timeline), 10);
}

SHARING_TEST(a_semaphore_that_is_refused_leaks_nothing_and_cannot_be_used) {
    const tuff_semaphore ours = create_or_skip(TUFF_SEMAPHORE_BINARY);
    tuff_release_shared(test_graph, &(tuff_handover_desc){.semaphore = ours, .timeline_value = 1});
    expect_run_error(TUFF_ERROR_ARGUMENT, "\"ready\" is no timeline");
    require_values();
    tuff_exported_semaphore exported;
    expect_ok(tuff_export_semaphore(test_device, ours, &exported));
    const int open_before = count_open_files();
    test_layer_get()->fail_calls("vkImportSemaphoreFdKHR", 1, 1, VK_ERROR_INVALID_EXTERNAL_HANDLE);
    tuff_import_shared_semaphore(peer_device, &exported, NULL);
    expect_device_error(peer_device, TUFF_ERROR_ARGUMENT, "the driver refuses the file descriptor");
    assert_int_equal(count_open_files(), open_before);

    exported.driver_uuid[0] ^= 1;
    const tuff_semaphore failed = tuff_import_shared_semaphore(peer_device, &exported, NULL);
    expect_device_error(peer_device, TUFF_ERROR_UNSUPPORTED, "another driver");
    assert_int_equal(close(exported.fd), 0);
    // To go on with no wait would be a race.
    tuff_acquire_shared(peer_device, &(tuff_handover_desc){.semaphore = failed});
    expect_device_error(peer_device, TUFF_ERROR_HANDLE, "semaphore handle is null");
}
