/* What the tests of bindings share, beside the kit of the core's. */
#ifndef TUFF_TESTS_BINDINGS_COMMON_H
#define TUFF_TESTS_BINDINGS_COMMON_H

#include "core/kit.h"

#define TABLES                                                         \
    "#version 460\n#extension GL_EXT_nonuniform_qualifier : require\n" \
    "#extension GL_EXT_samplerless_texture_functions : require\n"

/* A created texture of one texel. */
static inline tuff_image word_texture(uint32_t word) {
    return create_image(.name = "word", .format = R32, .width = 1, .data = &word, .data_size = sizeof word);
}

/* Binds the block `Out` to that many words of zeros, and returns them. */
static inline tuff_buffer bind_output(tuff_pass *pass, uint32_t words) {
    tuff_buffer out = create_buffer(.name = "out", .size = words * 4ull, .memory = TUFF_MEMORY_READBACK);
    memset(tuff_map_unsynchronized(test_device, out).data, 0, words * sizeof(uint32_t));
    expect_ok(tuff_flush_buffer(test_device, out));
    tuff_bind_buffer(pass, "Out", out);
    return out;
}

/* Begins a pass that draws to one R32 pixel, which it clears to 0. */
static inline tuff_pass *begin_pixel(tuff_program program, tuff_image *pixel) {
    *pixel = declare_image(.name = "pixel", .format = R32, .width = 1, .height = 1);
    tuff_pass *pass = tuff_begin_render_pass(
        test_graph, &(tuff_render_pass_desc){.name = "draw", .color = {{*pixel, .clear = true}}});
    tuff_bind_program(pass, program);
    return pass;
}

#endif
