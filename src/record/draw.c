/* Draws, and what changes from one to the next: descriptor sets, vertices and indices. */
#include "record/draw.h"

#include "record/bindings.h"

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

static ALWAYS_INLINE bool emit_geometry(recorder *recorder, command_op op, uint32_t detail, const bound_geometry *bound,
                                        tuff_access access, const char *label) {
    if (LIKELY(bound->hint != NO_INDEX) &&
        UNLIKELY(!recorder_note_use(recorder, &bound->buffer, access, 0, label, bound->hint, true))) {
        return false;
    }
    buffer_command *command = recorder_emit(recorder, op, detail, sizeof *command);
    if (UNLIKELY(!command)) {
        return false;
    }
    copy_operand(&command->buffer, &bound->buffer);
    return true;
}

static ALWAYS_INLINE bool flush_vertices(recorder *recorder) {
    render_state *render = &recorder->render;
    uint32_t changed = render->read_vertices & render->dirty_vertices;
    if (!changed) {
        return true;
    }
    render->dirty_vertices ^= changed;
    do {
        uint32_t binding = lowest_bit(changed);
        if (!emit_geometry(recorder, COMMAND_VERTICES, binding, &render->vertices[binding], TUFF_ACCESS_ATTRIBUTE_READ,
                           "a vertex buffer")) {
            return false;
        }
        changed &= changed - 1;
    } while (changed);
    return true;
}

static ALWAYS_INLINE bool flush_indices(recorder *recorder) {
    const render_state *render = &recorder->render;
    if (!(recorder->dirty & DIRTY_INDICES)) {
        return true;
    }
    if (UNLIKELY(!render->indices.buffer.value)) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "an indexed draw has no index buffer; use tuff_bind_index_buffer()");
    }
    recorder->dirty &= ~(uint32_t)DIRTY_INDICES;
    return emit_geometry(recorder, COMMAND_INDICES, index_bytes(render->index_type), &render->indices,
                         TUFF_ACCESS_INDEX_READ, "the index buffer");
}

bool draw_flush_indices(recorder *recorder) {
    return flush_indices(recorder);
}

static ALWAYS_INLINE recorder *begin_draw(tuff_pass *pass, VkShaderStageFlags stage) {
    recorder *recorder = pass ? pass->recorder : NULL;
    if (UNLIKELY(!recorder || !recorder->program || !(recorder->program->stages & stage) ||
                 (recorder->dirty & DIRTY_STATE))) {
        recorder = draw_begin_changed(pass, stage);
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
    return LIKELY(flush_vertices(recorder)) ? recorder : NULL;
}

recorder *draw_begin(tuff_pass *pass, VkShaderStageFlags stage) {
    return begin_draw(pass, stage);
}

void draw_end_live(recorder *recorder) {
    recorder_end_node(recorder);
    recorder_begin_node(recorder, NODE_RENDER);
    recorder->render.dirty_vertices = ~0u;
}

void tuff_draw(tuff_pass *pass, uint32_t vertex_count, uint32_t instance_count, uint32_t first_vertex,
               uint32_t first_instance) {
    if (UNLIKELY(!vertex_count || !instance_count)) {
        draw_nothing(pass, VK_SHADER_STAGE_VERTEX_BIT);
        return;
    }
    recorder *recorder = begin_draw(pass, VK_SHADER_STAGE_VERTEX_BIT);
    draw_command *command = recorder ? recorder_emit(recorder, COMMAND_DRAW, 0, sizeof *command) : NULL;
    if (LIKELY(command)) {
        command->draw = (VkDrawIndirectCommand){.vertexCount = vertex_count,
                                                .instanceCount = instance_count,
                                                .firstVertex = first_vertex,
                                                .firstInstance = first_instance};
        draw_end(recorder);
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
    recorder *recorder = begin_draw(pass, VK_SHADER_STAGE_VERTEX_BIT);
    draw_indexed_command *command =
        recorder && flush_indices(recorder) ? recorder_emit(recorder, COMMAND_DRAW_INDEXED, 0, sizeof *command) : NULL;
    if (LIKELY(command)) {
        command->draw = (VkDrawIndexedIndirectCommand){.indexCount = index_count,
                                                       .instanceCount = instance_count,
                                                       .firstIndex = first_index,
                                                       .vertexOffset = vertex_offset,
                                                       .firstInstance = first_instance};
        draw_end(recorder);
    }
}
