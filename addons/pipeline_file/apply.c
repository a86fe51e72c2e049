/* Setting a graphics file's state on a pass. */
#include <tuff/pipeline_file.h>

static void set_geometry_state(tuff_pass *pass, const tuff_pipeline_state *state) {
    if (state->parts & TUFF_STATE_VERTICES) {
        tuff_vertex_layout layout = {state->bindings, state->binding_count, state->attributes, state->attribute_count};
        tuff_set_vertex_layout(pass, state->binding_count ? &layout : NULL);
    }
    if (state->parts & TUFF_STATE_TOPOLOGY) {
        tuff_set_topology(pass, state->topology, state->restart);
    }
    if (state->parts & TUFF_STATE_PATCH_SIZE) {
        tuff_set_patch_size(pass, state->patch_size);
    }
    if (state->parts & TUFF_STATE_VIEWPORTS) {
        tuff_set_viewports(pass, state->viewports, state->viewport_count);
    }
    if (state->parts & TUFF_STATE_SCISSORS) {
        tuff_set_scissors(pass, state->scissors, state->scissor_count);
    }
    if (state->parts & TUFF_STATE_RASTER) {
        tuff_set_raster(pass, &state->raster);
    }
}

static void set_fragment_state(tuff_pass *pass, const tuff_pipeline_state *state) {
    if (state->parts & TUFF_STATE_MULTISAMPLE) {
        tuff_set_multisample(pass, &state->multisample);
    }
    if (state->parts & TUFF_STATE_DEPTH) {
        tuff_set_depth(pass, &state->depth);
    }
    if (state->parts & TUFF_STATE_STENCIL) {
        tuff_set_stencil(pass, state->stencil_test ? &state->front : NULL, state->stencil_test ? &state->back : NULL);
    }
    for (uint32_t i = 0; state->parts & TUFF_STATE_BLEND && i < TUFF_MAX_COLOR_ATTACHMENTS; i++) {
        tuff_set_blend_state(pass, i, &state->blend[i]);
    }
    if (state->parts & TUFF_STATE_BLEND_CONSTANTS) {
        tuff_set_blend_constants(pass, state->blend_constants);
    }
    if (state->parts & TUFF_STATE_LOGIC_OP) {
        tuff_set_logic_op(pass, state->logic_op_enable, state->logic_op);
    }
}

void tuff_set_pipeline_state(tuff_pass *pass, const tuff_pipeline_state *state) {
    if (state) {
        set_geometry_state(pass, state);
        set_fragment_state(pass, state);
    }
}

void tuff_bind_pipeline_file(tuff_pass *pass, tuff_program program) {
    tuff_pipeline_state state;
    tuff_bind_program(pass, program);
    if (pass && tuff_get_pipeline_state(tuff_get_graph_device(tuff_get_pass_graph(pass)), program, &state)) {
        tuff_set_pipeline_state(pass, &state);
    }
}
