#include "suite.h"

#include "base/pool.h"

#include <fcntl.h>

tuff_device *peer_device;
tuff_graph *peer_graph;

const tuff_image_desc small_image = {.name = "frame", .format = VK_FORMAT_R32_UINT, .width = 8, .height = 8};

int count_open_files(void) {
    expect_ok(tuff_wait_idle(test_device));
    expect_ok(tuff_wait_idle(peer_device));
    int count = 0;
    for (int fd = 0; fd < 1024; fd++) {
        count += fcntl(fd, F_GETFD) != -1;
    }
    return count;
}

int set_up_peer(void **state) {
    if (!peer_device) {
        peer_device = test_create_device(NULL);
    }
    tuff_get_last_error(peer_device, NULL);
    peer_graph = tuff_create_graph(peer_device, NULL);
    return test_set_up(state);
}

int tear_down_peer(void **state) {
    tuff_destroy_graph(peer_graph);
    return test_tear_down(state);
}

tuff_exported_memory export_memory(tuff_value value) {
    tuff_exported_memory memory;
    tuff_result result = tuff_export_memory(test_device, value, &memory);
    if (result != TUFF_OK && value.id && !test_checks_values()) {
        tuff_get_last_error(test_device, NULL);
        skip();
    }
    expect_ok(result);
    return memory;
}

static pair finish_pair(tuff_value ours, tuff_value theirs, const tuff_exported_memory *memory) {
    assert_int_equal(close(memory->fd), 0);
    tuff_error error;
    if (tuff_get_last_error(peer_device, &error) != TUFF_OK) {
        require_values();
        fail_msg("%s", error.message);
    }
    return (pair){ours, theirs};
}

pair share_buffer(const tuff_buffer_desc *desc) {
    tuff_value ours = tuff_create_shared_buffer(test_device, desc).value;
    const tuff_exported_memory memory = export_memory(ours);
    return finish_pair(ours, tuff_import_shared_buffer(peer_device, &memory, "theirs").value, &memory);
}

pair share_image(const tuff_image_desc *desc) {
    tuff_value ours = tuff_create_shared_image(test_device, desc).value;
    const tuff_exported_memory memory = export_memory(ours);
    return finish_pair(ours, tuff_import_shared_image(peer_device, &memory, "theirs").value, &memory);
}

void pass_to_peer(pair shared) {
    expect_ok(tuff_release_shared(test_graph, HANDOVER(shared.ours)));
    expect_ok(tuff_acquire_shared(peer_device, HANDOVER(shared.theirs)));
}

void pass_back(pair shared) {
    expect_ok(tuff_release_shared(peer_graph, HANDOVER(shared.theirs)));
    expect_ok(tuff_acquire_shared(test_device, HANDOVER(shared.ours)));
}

void fill_words(tuff_graph *graph, tuff_value value, uint32_t word) {
    if (id_kind_of(value.id) == ID_BUFFER) {
        tuff_fill_buffer(graph, (tuff_buffer){value}, word);
    } else {
        tuff_clear_image(graph, (tuff_image){value}, (VkClearColorValue){.uint32 = {word}});
    }
}

void expect_every_word(tuff_graph *graph, tuff_value value, uint32_t word) {
    bool is_image = id_kind_of(value.id) == ID_IMAGE;
    tuff_bytes bytes =
        tuff_get(graph, is_image ? tuff_download_image(graph, (tuff_image){value}) : (tuff_buffer){value});
    expect_ok(bytes.result);
    assert_true(bytes.size > 0);
    for (size_t i = 0; i < bytes.size / 4; i++) {
        assert_int_equal(((const uint32_t *)bytes.data)[i], word);
    }
}

int main(void) {
    int code = run_gpu_suite(&(tuff_device_desc){.required_features = TUFF_FEATURE_SHARED_MEMORY});
    tuff_destroy_device(peer_device);
    return code;
}
