#include "model/draw_state.h"

#include "base/map.h"

#define UNBLENDED {.colorWriteMask = ALL_CHANNELS}
#define INITIAL(test, write, compare)                                                                      \
    {                                                                                                      \
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,                                                   \
        .patch_size = 3,                                                                                   \
        .depth_test = (test),                                                                              \
        .depth_write = (write),                                                                            \
        .depth_compare = VK_COMPARE_OP_##compare,                                                          \
        .sample_mask = UINT32_MAX,                                                                         \
        .line_width = 1,                                                                                   \
        .max_bound = 1,                                                                                    \
        .blend = {UNBLENDED, UNBLENDED, UNBLENDED, UNBLENDED, UNBLENDED, UNBLENDED, UNBLENDED, UNBLENDED}, \
    }
_Static_assert(TUFF_MAX_COLOR_ATTACHMENTS == 8, "INITIAL has a blend state for each attachment");

const draw_state *draw_state_initial(bool has_depth, bool read_only_depth, bool reversed_depth) {
    static const draw_state without_depth = INITIAL(false, false, LESS_OR_EQUAL);
    static const draw_state with_depth[2][2] = {
        {INITIAL(true, true, LESS_OR_EQUAL), INITIAL(true, true, GREATER_OR_EQUAL)},
        {INITIAL(true, false, LESS_OR_EQUAL), INITIAL(true, false, GREATER_OR_EQUAL)},
    };
    return has_depth ? &with_depth[read_only_depth][reversed_depth] : &without_depth;
}

uint64_t draw_state_pipeline_key(const draw_state *state, uint32_t color_count) {
    const uint8_t switches[] = {state->topology,          state->patch_size,      state->polygon_mode,
                                state->depth_clamp,       state->logic_op_enable, state->logic_op,
                                state->alpha_to_coverage, state->alpha_to_one};
    uint64_t key;
    uint32_t shading;
    memcpy(&key, switches, sizeof key);
    memcpy(&shading, &state->min_sample_shading, sizeof shading);
    key = hash_word(hash_word(0, key), (uint64_t)shading << 32 | state->sample_mask);
    key = hash_bytes(key, state->blend, color_count * sizeof *state->blend);
    const vertex_layout *vertices = state->vertices;
    if (vertices) {
        key = hash_bytes(key, vertices->bindings, vertices->binding_count * sizeof *vertices->bindings);
        key = hash_bytes(key, vertices->attributes, vertices->attribute_count * sizeof *vertices->attributes);
    }
    return key;
}

uint32_t attribute_alignment(const format_info *format) {
    return strstr(format->name, "_PACK") ? format->block_bytes : MAX(format->block_bytes / format->components, 1);
}
