/* What a draw writes to the stream only when the program or the state has changed. */
#include "record/draw.h"

#include "record/bindings.h"
#include "record/nodes.h"
#include "shader/program/variant.h"

static bool writes_stencil(const VkStencilOpState *face) {
    return face->writeMask && (face->failOp || face->passOp || face->depthFailOp);
}

static bool may_write_stencil(const draw_state *state) {
    return state->stencil_test && (writes_stencil(&state->front) || writes_stencil(&state->back));
}

bool draw_note_depth_writes(recorder *recorder, bool depth, bool stencil) {
    attachment *slots = recorder->render.target->slots;
    if (depth && recorder->render.read_only_depth && slots[SLOT_DEPTH].image.value) {
        return recorder_fail(recorder, TUFF_ERROR_STATE,
                             "the depth attachment, image \"%s\", is read-only, but is written; turn the write off "
                             "with tuff_set_depth()",
                             slots[SLOT_DEPTH].image.value->name);
    }
    if (stencil && recorder->live && !slots[SLOT_STENCIL].written && slots[SLOT_STENCIL].image.value) {
        return recorder_fail(
            recorder, TUFF_ERROR_STATE,
            "the stencil attachment of a callback pass is read-only when its depth is, but is written");
    }
    slots[SLOT_DEPTH].written |= depth;
    slots[SLOT_STENCIL].written |= stencil;
    return true;
}

/* A layout may be shared by many programs. Each needs only the buffers of the attributes that it reads. */
static uint32_t find_read_buffers(const program *program, const vertex_layout *layout) {
    if (!layout) {
        return program->vertex_locations != 0;
    }
    uint32_t buffers = 0;
    for (uint32_t i = 0; i < layout->attribute_count; i++) {
        buffers |= (program->vertex_locations >> layout->attributes[i].location & 1) << layout->attributes[i].binding;
    }
    return buffers;
}

static bool is_same_state(const draw_state *a, const draw_state *b) {
    const size_t start = offsetof(draw_state, topology);
    return a->vertices == b->vertices && !memcmp((const char *)a + start, (const char *)b + start, sizeof *a - start);
}

/* The stream names a copy of a state that the pass has changed. Programs often set a state for each draw, and it is
 * mostly the one that they had, or one of a few that they go back and forth between. */
static NOINLINE bool record_state(recorder *recorder) {
    render_state *render = &recorder->render;
    const draw_state **recent = render->recent_states;
    uint32_t age = 0;
    while (age < render->recent_state_count && !is_same_state(recent[age], &render->own_state)) {
        age++;
    }
    if (age < render->recent_state_count) {
        render->recorded = recent[age];
    } else {
        render->own_state.pipeline_key = draw_state_pipeline_key(&render->own_state, render->target->color_count);
        render->recorded = arena_duplicate(&recorder->data, &render->own_state, sizeof render->own_state);
        if (!render->recorded) {
            return recorder_fail_memory(recorder);
        }
        render->recent_state_count = MIN(age + 1, RECENT_STATES);
        age = render->recent_state_count - 1;
    }
    for (; age > 0; age--) {
        recent[age] = recent[age - 1];
    }
    recent[0] = render->recorded;
    return true;
}

static bool flush_pipeline(recorder *recorder) {
    render_state *render = &recorder->render;
    const draw_state *state = render->state;
    const program *program = recorder->program;
    if (!render->recorded && !record_state(recorder)) {
        return false;
    }
    const program_command *last = recorder->node.last_program;
    if (last && last->program == program && last->state == render->recorded) {
        return true;
    }
    if (render->target->slot_mask >> SLOT_DEPTH & 1) {
        if (!draw_note_depth_writes(recorder, state->depth_write, may_write_stencil(state))) {
            return false;
        }
        render->target->slots[SLOT_DEPTH].tested |= state->depth_test || state->bounds_test;
        render->target->slots[SLOT_STENCIL].tested |= state->stencil_test;
    }
    for (uint32_t outputs = program->color_outputs & ((1u << SLOT_DEPTH) - 1); outputs; outputs &= outputs - 1) {
        if (state->blend[lowest_bit(outputs)].colorWriteMask) {
            render->outputs |= 1u << lowest_bit(outputs);
        }
    }
    render->read_vertices = find_read_buffers(program, state->vertices);
    uint32_t missing = render->read_vertices & ~render->bound_vertices;
    if (UNLIKELY(missing)) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "program \"%s\" needs vertex buffer %u, which is not bound; use tuff_bind_vertex_buffer()",
                             program->name, lowest_bit(missing));
    }
    return recorder_emit_program(recorder, COMMAND_GRAPHICS, render->recorded);
}

static bool flush_viewports(recorder *recorder) {
    const render_state *render = &recorder->render;
    size_t viewports = render->viewport_count * sizeof(VkViewport), scissors = render->scissor_count * sizeof(VkRect2D);
    viewports_command *command = recorder_emit(recorder, COMMAND_VIEWPORTS, 0, sizeof *command + viewports + scissors);
    if (UNLIKELY(!command)) {
        return false;
    }
    command->viewport_count = render->viewport_count;
    command->scissor_count = render->scissor_count;
    if (viewports + scissors) {
        memcpy(command->viewports, render->viewports, viewports);
        memcpy(command->viewports + render->viewport_count, render->scissors, scissors);
    }
    return true;
}

/* With multiview, each view reads its own layer of an input. */
static NOINLINE bool fit_inputs_to_views(recorder *recorder) {
    const program *of_views;
    if (program_read_views(recorder->script->device, recorder->program, &of_views, &recorder->error) != TUFF_OK) {
        return recorder_fail_with(recorder, "its input attachments");
    }
    recorder_take_program(recorder, of_views);
    return true;
}

/* A new program, a longer table and a new vertex format each set DIRTY_USES. */
static bool fit_program(recorder *recorder) {
    if (UNLIKELY(recorder->program->unsized_count) && !recorder_fit_tables(recorder)) {
        return false;
    }
    if (UNLIKELY(recorder->program->unlowered_code) && recorder->render.target->view_mask &&
        !fit_inputs_to_views(recorder)) {
        return false;
    }
    return LIKELY(recorder->render.recipe_pass != recorder->serial) || recorder_fit_vertex_format(recorder);
}

static bool flush_state(recorder *recorder) {
    if ((recorder->dirty & DIRTY_USES) && !fit_program(recorder)) {
        return false;
    }
    const uint32_t dirty = recorder->dirty;
    if ((dirty & DIRTY_PIPELINE) && !flush_pipeline(recorder)) {
        return false;
    }
    if ((dirty & DIRTY_VIEWPORTS) && !flush_viewports(recorder)) {
        return false;
    }
    bool has_uses = recorder->declared_uses.count || recorder->program->uses_heap;
    if ((dirty & DIRTY_USES) && has_uses && !recorder_apply_uses(recorder)) {
        return false;
    }
    recorder->dirty &= ~(uint32_t)(DIRTY_PIPELINE | DIRTY_VIEWPORTS | DIRTY_USES);
    return !(dirty & DIRTY_PUSH) || recorder_flush_push(recorder);
}

static NOINLINE void fail_draw(recorder *recorder, bool mesh) {
    if (!recorder->rendering) {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      "a draw is outside a render pass; begin one with tuff_begin_render_pass()");
    } else if (!recorder->program) {
        recorder_fail(recorder, TUFF_ERROR_STATE, "a draw has no program bound; call tuff_bind_program() first");
    } else {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      mesh ? "program \"%s\" has no mesh shader; draw it with tuff_draw()"
                           : "program \"%s\" has a mesh shader; draw it with tuff_draw_mesh_tasks()",
                      recorder->program->name);
    }
}

recorder *draw_begin_changed(tuff_pass *pass, VkShaderStageFlags stage) {
    recorder *recorder = pass_enter(pass);
    if (UNLIKELY(!recorder)) {
        return NULL;
    }
    // Only a render pass can have bound a program with either stage.
    if (UNLIKELY(!recorder->program || !(recorder->program->stages & stage))) {
        fail_draw(recorder, stage == VK_SHADER_STAGE_MESH_BIT_EXT);
        return NULL;
    }
    return flush_state(recorder) ? recorder : NULL;
}

/* See record/empty.c. The attachments count as drawn to, as the state says. */
void draw_nothing(tuff_pass *pass, VkShaderStageFlags stage) {
    recorder *recorder = pass_enter(pass);
    if (!recorder) {
        return;
    }
    const draw_state *state = recorder->render.state;
    if (!recorder->program || !(recorder->program->stages & stage)) {
        fail_draw(recorder, stage == VK_SHADER_STAGE_MESH_BIT_EXT);
    } else if (draw_note_depth_writes(recorder, state->depth_write, may_write_stencil(state))) {
        recorder_add_possible_writes(recorder);
    }
}
