/* Fills one buffer twice with no barrier. The test passes if the host's validation layer, which Wine hides from the
 * program, prints the hazard: then it would have printed those of the other tests too. */
#include <tuff/tuff.h>

static void fill_twice(tuff_pass *pass, void *buffer) {
    tuff_native_buffer native = tuff_get_pass_buffer(pass, *(tuff_buffer *)buffer);
    vkCmdFillBuffer(tuff_get_command_buffer(pass), native.buffer, native.offset, native.size, 7);
    vkCmdFillBuffer(tuff_get_command_buffer(pass), native.buffer, native.offset, native.size, 7);
}

int main(void) {
    tuff_device *device = tuff_create_device(NULL, NULL);
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_buffer buffer = tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = 8});
    const tuff_use_desc use = {buffer.value, TUFF_ACCESS_TRANSFER_WRITE, .overwrites = true};
    tuff_add_callback_pass(
        graph, &(tuff_callback_pass_desc){.uses = &use, .use_count = 1, .record = fill_twice, .data = &buffer});
    tuff_get(graph, buffer);
    tuff_destroy_device(device);
}
