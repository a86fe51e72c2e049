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
        state->blend[i].colorWriteMask =
            VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT;
    }
}
