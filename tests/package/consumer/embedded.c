/* Scales four numbers with the SPIR-V and the struct that tuff_embed_shaders() made, and prints them. */
#include "shaders.h"

#include <stdio.h>
#include <tuff/tuff.h>

int main(void) {
    tuff_device *device = tuff_create_device(NULL, NULL);
    tuff_program scale = tuff_create_program(
        device, &(tuff_program_desc){.shaders = {{.code = scale_comp_spirv, .code_size = sizeof scale_comp_spirv}}});
    tuff_graph *graph = tuff_create_graph(device, NULL);

    const uint32_t input[] = {2, 3, 5, 7};
    const scale_comp_Params params = {.gain = {10}};
    tuff_buffer numbers = tuff_upload_buffer(graph, "numbers", input, sizeof input);
    tuff_pass *pass = tuff_begin_pass(graph, NULL);
    tuff_bind_program(pass, scale);
    tuff_bind_buffer(pass, "Numbers", numbers);
    tuff_bind_bytes(pass, "Params", &params, sizeof params);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);

    const uint32_t *scaled = tuff_get(graph, numbers).data;
    if (scaled) {
        printf("%u %u %u %u\n", scaled[0], scaled[1], scaled[2], scaled[3]);
    }
    tuff_destroy_device(device);
    return scaled ? 0 : 1;
}
