/* Draws: each writes the state that has changed since the one before, then itself. */
#include "record/recorder.h"

static bool writes_stencil(const VkStencilOpState *face) {
    return face->writeMask && (face->failOp || face->passOp || face->depthFailOp);
}

static bool may_write_stencil(const draw_state *state) {
    return state->stencil_test && (writes_stencil(&state->front) || writes_stencil(&state->back));
}

static bool note_depth_writes(recorder *recorder, bool depth, bool stencil) {
    attachment *slots = recorder->render.target.slots;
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

static bool flush_pipeline(recorder *recorder) {
    render_state *render = &recorder->render;
    const draw_state *state = &render->state;
    if (!note_depth_writes(recorder, state->depth_write, may_write_stencil(state))) {
        return false;
    }
    render->target.slots[SLOT_DEPTH].tested |= state->depth_test || state->bounds_test;
    render->target.slots[SLOT_STENCIL].tested |= state->stencil_test;
    for (uint32_t outputs = recorder->program->color_outputs & ((1u << SLOT_DEPTH) - 1); outputs;
         outputs &= outputs - 1) {
        render->outputs |= state->blend[lowest_bit(outputs)].colorWriteMask ? 1u << lowest_bit(outputs) : 0;
    }
    render->recorded = render->recorded ? render->recorded : arena_duplicate(&recorder->data, state, sizeof *state);
    if (!render->recorded) {
        return recorder_fail_memory(recorder);
    }
    program_command *command = recorder_emit(recorder, COMMAND_GRAPHICS, 0, sizeof *command);
    if (command) {
        command->program = recorder->program;
        command->state = render->recorded;
    }
    return command != NULL;
}

static bool flush_viewports(recorder *recorder) {
    const render_state *render = &recorder->render;
    size_t viewports = render->viewport_count * sizeof(VkViewport), scissors = render->scissor_count * sizeof(VkRect2D);
    viewports_command *command = recorder_emit(recorder, COMMAND_VIEWPORTS, 0, sizeof *command + viewports + scissors);
    if (command) {
        command->viewport_count = render->viewport_count;
        command->scissor_count = render->scissor_count;
        memcpy(command->viewports, render->viewports, viewports);
        memcpy(command->viewports + render->viewport_count, render->scissors, scissors);
    }
    return command != NULL;
}

static bool note_buffer(recorder *recorder, const operand *buffer, tuff_access access, const char *label) {
    uint32_t hint = (uint32_t)hash_word(access, (uintptr_t)buffer->value);
    bool bytes = !buffer->value->declared && buffer->value->backing->is_chunk;
    return bytes || recorder_note_use(recorder, buffer, access, 0, label, hint, true);
}

static bool emit_buffer(recorder *recorder, command_op op, uint32_t detail, const operand *buffer) {
    buffer_command *command = recorder_emit(recorder, op, detail, sizeof *command);
    if (command) {
        command->buffer = *buffer;
    }
    return command != NULL;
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

static bool flush_vertices(recorder *recorder) {
    render_state *render = &recorder->render;
    if (recorder->dirty & DIRTY_PIPELINE) {
        render->read_vertices = find_read_buffers(recorder->program, render->state.vertices);
    }
    uint32_t missing = render->read_vertices & ~render->bound_vertices;
    if (UNLIKELY(missing)) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "program \"%s\" needs vertex buffer %u, which is not bound; use tuff_bind_vertex_buffer()",
                             recorder->program->name, lowest_bit(missing));
    }
    for (uint32_t changed = render->read_vertices & render->dirty_vertices; changed; changed &= changed - 1) {
        const operand *buffer = &render->vertices[lowest_bit(changed)];
        if (!note_buffer(recorder, buffer, TUFF_ACCESS_ATTRIBUTE_READ, "a vertex buffer") ||
            !emit_buffer(recorder, COMMAND_VERTICES, lowest_bit(changed), buffer)) {
            return false;
        }
    }
    render->dirty_vertices &= ~render->read_vertices;
    return true;
}

/* A new program, a longer table and a new vertex format each set DIRTY_USES. */
static bool fit_program(recorder *recorder) {
    if (UNLIKELY(recorder->program->unsized_count) && !recorder_fit_tables(recorder)) {
        return false;
    }
    return LIKELY(recorder->render.recipe_pass != recorder->serial) || recorder_fit_vertex_format(recorder);
}

static NOINLINE bool flush_state(recorder *recorder) {
    if ((recorder->dirty & DIRTY_USES) && !fit_program(recorder)) {
        return false;
    }
    uint32_t dirty = recorder->dirty;
    if (((dirty & DIRTY_PIPELINE) && !flush_pipeline(recorder)) ||
        ((dirty & DIRTY_VIEWPORTS) && !flush_viewports(recorder)) ||
        ((dirty & DIRTY_VERTICES) && !flush_vertices(recorder)) ||
        ((dirty & DIRTY_USES) && !recorder_apply_uses(recorder))) {
        return false;
    }
    recorder->dirty &= ~(uint32_t)(DIRTY_PIPELINE | DIRTY_VIEWPORTS | DIRTY_VERTICES);
    return true;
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

/* Extends the latest use of a buffer with its newly bound range, if that adjoins it. */
static ALWAYS_INLINE bool extend_use(recorder *recorder, const repeated_binding *bound) {
    const operand *range = &bound->entry->descriptor.operand;
    if (bound->entry->kind == BOUND_BYTES) {
        recorder->has_last_bytes = false;
        return !bound->entry->patches && bound->binding->kind == BINDING_UNIFORM_BUFFER;
    }
    uint32_t recent = recorder->recent_uses[bound->entry->hint % RECENT_USES];
    use *last = recent < recorder->uses.count ? &recorder->uses.items[recent] : NULL;
    if (!last || last->operand.value != range->value || last->access != bound->binding->access ||
        last->flags != bound->binding->use_flags) {
        return false;
    }
    uint64_t *part = last->operand.part, distance = range->part[0] - part[0];
    if (!range->part[1] || !part[1] || distance > part[1]) {
        return !distance && range->part[1] == part[1];
    }
    part[1] = MAX(part[1], distance + range->part[1]);
    return true;
}

static NOINLINE bool add_range(recorder *recorder, const repeated_binding *bound) {
    const struct bound *entry = bound->entry;
    return entry->kind == BOUND_BUFFER &&
           recorder_note_use(recorder, &entry->descriptor.operand, bound->binding->access, bound->binding->use_flags,
                             bound->binding->label, entry->hint, true);
}

/* Binds a set again if an earlier draw of the node had it, but for dynamic offsets. That draw has checked the bindings,
 * and made all of their uses but those of the ranges. */
static ALWAYS_INLINE bool repeat_set(recorder *recorder, uint32_t index) {
    const set_repeater *repeater = &recorder->render.repeaters[index];
    if (repeater->signature != recorder->program->sets[index].signature ||
        recorder->commands.room < repeater->command_size + sizeof(jump_command)) {
        return false;
    }
    const repeated_binding *at = repeater->bindings, *end = at + repeater->count;
    uint32_t hint = 0;
    do {
        hint += at->entry->hint;
    } while (++at != end);
    const set_note *note = &recorder->render.notes[hint % SET_NOTES];
    if (note->tag != repeater->tag) {
        return false;
    }
    uint32_t *offsets = ((set_again_command *)(void *)recorder->commands.cursor)->offsets;
    const descriptor *earlier = note->descriptors;
    for (at = repeater->bindings; at != end; at++, earlier++) {
        const descriptor *now = &at->entry->descriptor;
        if (now->operand.value != earlier->operand.value || now->operand.part[1] != earlier->operand.part[1] ||
            now->texel_format != earlier->texel_format) {
            return false;
        }
        uint64_t offset = now->operand.part[0];
        if (!at->wrong_offsets) {
            if (offset != earlier->operand.part[0] || at->entry->kind == BOUND_BYTES) {
                return false;
            }
            continue;
        }
        bool same_size = now->operand.part[1] || offset == earlier->operand.part[0];
        if (!same_size || (offset & at->wrong_offsets) ||
            !(LIKELY(extend_use(recorder, at)) || add_range(recorder, at))) {
            return false;
        }
        *offsets++ = (uint32_t)offset;
    }
    recorder_take_room(recorder, COMMAND_SET_AGAIN, set_detail(index, hint % SET_NOTES), repeater->command_size);
    return true;
}

static NOINLINE recorder *begin_unusual_draw(tuff_pass *pass, VkShaderStageFlags stage) {
    recorder *recorder = pass_enter(pass);
    // Only a render pass can have bound a program with either stage.
    if (recorder && (!recorder->program || !(recorder->program->stages & stage))) {
        fail_draw(recorder, stage == VK_SHADER_STAGE_MESH_BIT_EXT);
        return NULL;
    }
    bool ready =
        recorder && flush_state(recorder) && (!(recorder->dirty & DIRTY_PUSH) || recorder_flush_push(recorder));
    return ready ? recorder : NULL;
}

static ALWAYS_INLINE recorder *begin_draw(tuff_pass *pass, bool mesh) {
    VkShaderStageFlags stage = mesh ? VK_SHADER_STAGE_MESH_BIT_EXT : VK_SHADER_STAGE_VERTEX_BIT;
    recorder *recorder = pass ? pass->recorder : NULL;
    if (UNLIKELY(!recorder || !recorder->program || !(recorder->program->stages & stage) ||
                 (recorder->dirty & DIRTY_STATE))) {
        recorder = begin_unusual_draw(pass, stage);
        if (!recorder) {
            return NULL;
        }
    }
    uint32_t sets = recorder->dirty & recorder->program->set_mask;
    recorder->dirty ^= sets;
    recorder->node.cost++;
    for (; sets; sets &= sets - 1) {
        if (UNLIKELY(!repeat_set(recorder, lowest_bit(sets))) && !recorder_flush_draw_set(recorder, lowest_bit(sets))) {
            return NULL;
        }
    }
    return recorder;
}

/* See record/empty.c. The attachments count as drawn to, as the state says. */
static NOINLINE void draw_nothing(tuff_pass *pass, VkShaderStageFlags stage) {
    recorder *recorder = pass_enter(pass);
    if (!recorder) {
        return;
    }
    const draw_state *state = &recorder->render.state;
    if (!recorder->program || !(recorder->program->stages & stage)) {
        fail_draw(recorder, stage == VK_SHADER_STAGE_MESH_BIT_EXT);
    } else if (note_depth_writes(recorder, state->depth_write, may_write_stencil(state))) {
        recorder_add_possible_writes(recorder);
    }
}

static NOINLINE void end_live_draw(recorder *recorder) {
    recorder_end_node(recorder);
    recorder_begin_node(recorder, NODE_RENDER);
    recorder->render.dirty_vertices = ~0u;
}

static ALWAYS_INLINE void end_draw(recorder *recorder) {
    if (UNLIKELY(recorder->live)) {
        end_live_draw(recorder);
    }
}

static bool flush_indices(recorder *recorder) {
    const render_state *render = &recorder->render;
    if (!(recorder->dirty & DIRTY_INDICES)) {
        return true;
    }
    if (!render->indices.value) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "an indexed draw has no index buffer; use tuff_bind_index_buffer()");
    }
    recorder->dirty &= ~(uint32_t)DIRTY_INDICES;
    return note_buffer(recorder, &render->indices, TUFF_ACCESS_INDEX_READ, "the index buffer") &&
           emit_buffer(recorder, COMMAND_INDICES, index_bytes(render->index_type), &render->indices);
}

void tuff_draw(tuff_pass *pass, uint32_t vertex_count, uint32_t instance_count, uint32_t first_vertex,
               uint32_t first_instance) {
    if (UNLIKELY(!vertex_count || !instance_count)) {
        draw_nothing(pass, VK_SHADER_STAGE_VERTEX_BIT);
        return;
    }
    recorder *recorder = begin_draw(pass, false);
    draw_command *command = recorder ? recorder_emit(recorder, COMMAND_DRAW, 0, sizeof *command) : NULL;
    if (LIKELY(command)) {
        command->draw = (VkDrawIndirectCommand){.vertexCount = vertex_count,
                                                .instanceCount = instance_count,
                                                .firstVertex = first_vertex,
                                                .firstInstance = first_instance};
        end_draw(recorder);
    }
}

void tuff_draw_fullscreen(tuff_pass *pass) {
    tuff_draw(pass, 3, 1, 0, 0);
}

void tuff_draw_indexed(tuff_pass *pass, uint32_t index_count, uint32_t instance_count, uint32_t first_index,
                       int32_t vertex_offset, uint32_t first_instance) {
    if (UNLIKELY(!index_count || !instance_count)) {
        draw_nothing(pass, VK_SHADER_STAGE_VERTEX_BIT);
        return;
    }
    recorder *recorder = begin_draw(pass, false);
    draw_indexed_command *command =
        recorder && flush_indices(recorder) ? recorder_emit(recorder, COMMAND_DRAW_INDEXED, 0, sizeof *command) : NULL;
    if (LIKELY(command)) {
        command->draw = (VkDrawIndexedIndirectCommand){.indexCount = index_count,
                                                       .instanceCount = instance_count,
                                                       .firstIndex = first_index,
                                                       .vertexOffset = vertex_offset,
                                                       .firstInstance = first_instance};
        end_draw(recorder);
    }
}

static recorder *begin_rare_draw(tuff_pass *pass, bool mesh) {
    return begin_draw(pass, mesh);
}

static bool check_mesh_queries(recorder *recorder) {
    const VkQueryPipelineStatisticFlags allowed = VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT |
                                                  VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT |
                                                  VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT |
                                                  VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT;
    for (uint32_t i = 0; i < recorder->query_count; i++) {
        if (recorder->queries[i].query->statistics & ~allowed) {
            return recorder_fail(
                recorder, TUFF_ERROR_STATE,
                "a mesh draw is inside query \"%s\", which counts vertices, primitives or patches; end that first",
                recorder->queries[i].query->value.name);
        }
    }
    return true;
}

static recorder *begin_mesh_draw(tuff_pass *pass) {
    recorder *recorder = pass_enter(pass);
    if (recorder &&
        device_require(pass->script->device, TUFF_FEATURE_MESH_SHADERS, "a mesh draw", &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, NULL);
        return NULL;
    }
    return recorder && check_mesh_queries(recorder) ? begin_rare_draw(pass, true) : NULL;
}

void tuff_draw_mesh_tasks(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) {
    if (!x || !y || !z) {
        draw_nothing(pass, VK_SHADER_STAGE_MESH_BIT_EXT);
        return;
    }
    recorder *recorder = begin_mesh_draw(pass);
    if (!recorder) {
        return;
    }
    const VkPhysicalDeviceMeshShaderPropertiesEXT *limits = &pass->script->device->properties.mesh;
    bool tasks = recorder->program->stages & VK_SHADER_STAGE_TASK_BIT_EXT;
    const uint32_t *each = tasks ? limits->maxTaskWorkGroupCount : limits->maxMeshWorkGroupCount;
    uint32_t total = tasks ? limits->maxTaskWorkGroupTotalCount : limits->maxMeshWorkGroupTotalCount;
    if (x > each[0] || y > each[1] || z > each[2] || (uint64_t)x * y > total || (uint64_t)x * y * z > total) {
        recorder_fail(recorder, TUFF_ERROR_LIMIT,
                      "a mesh draw has %u x %u x %u workgroups, and the device allows %u x %u x %u, and %u in all", x,
                      y, z, each[0], each[1], each[2], total);
        return;
    }
    groups_command *command = recorder_emit(recorder, COMMAND_DRAW_MESH, 0, sizeof *command);
    if (command) {
        memcpy(command->groups, (uint32_t[3]){x, y, z}, sizeof command->groups);
        end_draw(recorder);
    }
}

/* Narrows a buffer to the bytes that are read, unless it is shorter, which the executor reports. */
static void narrow(operand *buffer, uint64_t size) {
    if (buffer->part[0] < BAD_OFFSET - size) {
        buffer->part[1] = buffer->part[1] ? MIN(buffer->part[1], size) : size;
    }
}

static void draw_indirect(recorder *recorder, const tuff_indirect_desc *desc, indirect_kind kind) {
    indirect_command draw = {0};
    if (!desc) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the description of an indirect draw is null");
        return;
    }
    uint32_t size = indirect_size(kind), stride = desc->stride ? desc->stride : size;
    if (stride < size || stride % 4) {
        recorder_fail(recorder, TUFF_ERROR_RANGE,
                      "the stride of an indirect draw is %u; it must be a multiple of 4, and at least %u", stride,
                      size);
        return;
    }
    bool counted = value_given(desc->count_buffer.value);
    if (counted && device_require(recorder->script->device, TUFF_FEATURE_DRAW_COUNT, "a draw with a count buffer",
                                  &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, NULL);
        return;
    }
    if (!recorder_get_operand(recorder, desc->commands.value, ID_BUFFER, "the indirect commands", &draw.commands) ||
        (counted &&
         !recorder_get_operand(recorder, desc->count_buffer.value, ID_BUFFER, "the draw count", &draw.count))) {
        return;
    }
    if (desc->draw_count) {
        narrow(&draw.commands, (uint64_t)(desc->draw_count - 1) * stride + size);
    }
    narrow(&draw.count, sizeof(uint32_t));
    bool noted = note_buffer(recorder, &draw.commands, TUFF_ACCESS_INDIRECT_READ, "the indirect commands") &&
                 (!counted || note_buffer(recorder, &draw.count, TUFF_ACCESS_INDIRECT_READ, "the draw count"));
    indirect_command *command = noted ? recorder_emit(recorder, COMMAND_DRAW_INDIRECT, kind, sizeof *command) : NULL;
    if (command) {
        *command = (indirect_command){.head = command->head,
                                      .commands = draw.commands,
                                      .count = draw.count,
                                      .draw_count = desc->draw_count,
                                      .stride = stride};
        end_draw(recorder);
    }
}

static bool has_no_draws(const tuff_indirect_desc *desc) {
    return desc && !desc->draw_count && (desc->real_zero || desc->commands.value.id == EMPTY_BUFFER);
}

void tuff_draw_indirect(tuff_pass *pass, const tuff_indirect_desc *desc) {
    if (has_no_draws(desc)) {
        draw_nothing(pass, VK_SHADER_STAGE_VERTEX_BIT);
        return;
    }
    recorder *recorder = begin_rare_draw(pass, false);
    if (recorder) {
        draw_indirect(recorder, desc, INDIRECT_DRAW);
    }
}

void tuff_draw_indexed_indirect(tuff_pass *pass, const tuff_indirect_desc *desc) {
    if (has_no_draws(desc)) {
        draw_nothing(pass, VK_SHADER_STAGE_VERTEX_BIT);
        return;
    }
    recorder *recorder = begin_rare_draw(pass, false);
    if (recorder && flush_indices(recorder)) {
        draw_indirect(recorder, desc, INDIRECT_INDEXED);
    }
}

void tuff_draw_mesh_tasks_indirect(tuff_pass *pass, const tuff_indirect_desc *desc) {
    if (has_no_draws(desc)) {
        draw_nothing(pass, VK_SHADER_STAGE_MESH_BIT_EXT);
        return;
    }
    recorder *recorder = begin_mesh_draw(pass);
    if (recorder) {
        draw_indirect(recorder, desc, INDIRECT_MESH);
    }
}

static bool note_clear(recorder *recorder, const VkClearAttachment *clear) {
    render_state *render = &recorder->render;
    bool color = clear->aspectMask == VK_IMAGE_ASPECT_COLOR_BIT, depth = clear->aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT;
    if (!color && (!clear->aspectMask ||
                   (clear->aspectMask & ~(uint32_t)(VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)))) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                             "a clear of an attachment names colour, or else depth, stencil or both");
    }
    if ((color && clear->colorAttachment >= SLOT_DEPTH) ||
        !render->target.slots[color ? clear->colorAttachment : SLOT_DEPTH].image.value) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE,
                             "the pass does not have the attachment that tuff_clear_attachment() names");
    }
    if (depth && !(clear->clearValue.depthStencil.depth >= 0 && clear->clearValue.depthStencil.depth <= 1)) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE, "depth is cleared to a value that is not from 0 to 1");
    }
    render->outputs |= color ? 1u << clear->colorAttachment : 0;
    return note_depth_writes(recorder, depth, clear->aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT);
}

void tuff_clear_attachment(tuff_pass *pass, const VkClearAttachment *clear, const VkClearRect *rect) {
    recorder *recorder = pass_enter_as(pass, true, __func__);
    if (recorder && !clear) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the clear of an attachment is null");
        return;
    }
    if (!recorder || !note_clear(recorder, clear) ||
        (rect && (!rect->rect.extent.width || !rect->rect.extent.height))) {
        return;
    }
    clear_attachment_command *command =
        recorder_emit(recorder, COMMAND_CLEAR_ATTACHMENT, rect != NULL, sizeof *command);
    if (command) {
        command->clear = *clear;
        command->rect = rect ? *rect : (VkClearRect){0};
        end_draw(recorder);
    }
}
