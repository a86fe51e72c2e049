/* A second device on the same adapter, which shared values visit. It checks all that it is given, and writes a part. */
#include "run.h"

#include <unistd.h>

static tuff_device *peer;
static tuff_graph *peer_graph;

/* The drivers of real cards export nothing here. */
bool can_share(void) {
    return test_checks_values() && tuff_has_features(test_device, TUFF_FEATURE_SHARED_MEMORY);
}

void peer_close(void) {
    tuff_destroy_device(peer);
    peer = NULL;
}

static tuff_value import_on_peer(const value *shared) {
    if (!peer) {
        peer = test_create_device(NULL);
        peer_graph = tuff_create_graph(peer, NULL);
    }
    tuff_exported_memory memory;
    expect_ok(tuff_export_memory(test_device, shared->handle, &memory));
    tuff_value imported = shared->kind == BUFFER ? tuff_import_shared_buffer(peer, &memory, "visitor").value
                                                 : tuff_import_shared_image(peer, &memory, "visitor").value;
    close(memory.fd);
    return imported;
}

static void check_on_peer(program *p, value *visitor) {
    uint32_t words[MAX_WORDS];
    const size_t size = 4 * visitor->size;
    if (!is_transferable(whole_part(visitor))) {
        return;
    }
    expect_ok(visitor->kind == BUFFER ? tuff_read_buffer(peer, (tuff_buffer){visitor->handle}, words, size)
                                      : tuff_read_image(peer, (tuff_image){visitor->handle}, NULL, words, size));
    expect_part(p, whole_part(visitor), words);
}

static void write_on_peer(program *p, value *visitor) {
    chooser *c = &p->chooser;
    item update = {.kind = ITEM_ALONE, .step_count = 1};
    c->target = visitor;
    bool found = choose_step(c, STEP_UPDATE, false, update.steps);
    c->target = NULL;
    if (found && interpret_item(p, &update)) {
        record_alone(peer_graph, update.steps);
        note(p, SAW_WRITE_BY_PEER, 1);
    }
}

void visit_peer(program *p, value *shared) {
    static const VkImageLayout layouts[] = {VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                            VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    const tuff_value ours = shared->handle;
    const tuff_handover_desc handover = {
        .values = &shared->handle, .value_count = 1, .layout = DICE_PICK(&p->chooser.dice, layouts)};
    say(p, "  %u: a visit to the peer, in layout %d\n", ++p->action, handover.layout);
    describe(p, "value", whole_part(shared));
    expect_ok(tuff_release_shared(p->graph, &handover));

    // Meanwhile the value's handle is the peer's.
    shared->handle = import_on_peer(shared);
    expect_ok(tuff_acquire_shared(peer, &handover));
    check_on_peer(p, shared);
    write_on_peer(p, shared);
    expect_ok(tuff_release_shared(peer_graph, &handover));
    expect_ok(tuff_run(peer_graph));
    if (shared->kind == BUFFER) {
        tuff_destroy_buffer(peer, (tuff_buffer){shared->handle});
    } else {
        tuff_destroy_image(peer, (tuff_image){shared->handle});
    }

    shared->handle = ours;
    expect_ok(tuff_acquire_shared(test_device, &handover));
}
