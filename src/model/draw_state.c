#include "model/draw_state.h"

void draw_state_init(draw_state *state) {
    *state = (draw_state){
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
        .patch_size = 3,
        .depth_compare = VK_COMPARE_OP_LESS_OR_EQUAL,
        .sample_mask = UINT32_MAX,
        .line_width = 1,
        .max_bound = 1,
    };
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++) {
        state->blend[i].colorWriteMask = ALL_CHANNELS;
    }
}

uint32_t attribute_alignment(const format_info *format) {
    return strstr(format->name, "_PACK") ? format->block_bytes : MAX(format->block_bytes / format->components, 1);
}
