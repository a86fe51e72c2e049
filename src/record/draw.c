/* Draws, and what changes from one to the next: descriptor sets, vertices and indices. */
#include "record/draw.h"

#include "record/bindings.h"
#include "record/nodes.h"

/* Makes the use of a range that is bound with a dynamic offset. Gives false if that is not all that it needs. */
static ALWAYS_INLINE bool use_range(recorder *recorder, const repeated_binding *bound) {
    const struct bound *entry = bound->entry;
    const program_binding *binding = bound->binding;
    const operand *range = &entry->descriptor.operand;
    if (entry->kind == BOUND_BYTES) {
        recorder->has_last_bytes = false;
        // Wherever they move to in this chunk must be a valid dynamic offset.
        return !entry->patches && binding->kind == BINDING_UNIFORM_BUFFER && range->value->size <= DYNAMIC_OFFSET_MASK;
    }
    use *last = recorder_recent_use(recorder, range->value, binding->access, binding->use_flags, entry->hint);
    if (LIKELY(last && (use_extend(last, range) || same_part(&last->operand, range)))) {
        return true;
    }
    if (entry->kind != BOUND_BUFFER) {
        return false;
    }
    recorder->recent_uses[entry->hint % RECENT_USES] = recorder->uses.count;
    fill_use(&recorder->uses.items[recorder->uses.count++], range, binding->access, binding->use_flags, binding->label);
    return true;
}

/* Binds a set again if an earlier draw of the node had it, except for dynamic offsets. That draw has checked the
 * bindings, and made all of their uses but those of the ranges. The caller has made the room. */
static NOINLINE bool repeat_set(recorder *recorder, set_repeater *repeater, uint32_t index) {
    const repeated_binding *at = repeater->bindings, *end = at + repeater->count;
    uint32_t hint = 0;
    do {
        hint += at->entry->hint;
    } while (++at != end);
    const set_note *note = &recorder->render.notes[hint % SET_NOTES];
    if (note->tag != repeater->tag) {
        return false;
    }
    set_again_command *command = (set_again_command *)(void *)recorder->commands.cursor;
    repeater->again.detail = (uint16_t)set_detail(index, hint % SET_NOTES);
    command->head = (struct command){COMMAND_SET_AGAIN, repeater->again.detail, repeater->again.size};
    uint32_t *offsets = command->offsets;
    const descriptor *earlier = note->descriptors;
    at = repeater->bindings;
    do {
        const descriptor *now = &at->entry->descriptor;
        if (now->operand.value != earlier->operand.value || now->operand.part[1] != earlier->operand.part[1] ||
            now->texel_format != earlier->texel_format) {
            return false;
        }
        uint64_t offset = now->operand.part[0];
        if (at->wrong_offsets) {
            bool same_size = now->operand.part[1] || offset == earlier->operand.part[0];
            if (!same_size || (offset & at->wrong_offsets) || !use_range(recorder, at)) {
                return false;
            }
            *offsets++ = (uint32_t)offset;
        } else if (offset != earlier->operand.part[0] || at->entry->kind == BOUND_BYTES) {
            return false;
        }
        earlier++;
    } while (++at != end);
    arena_advance(&recorder->commands, recorder->commands.cursor + repeater->again.size);
    return true;
}

/* The most that one draw adds, beside its state and the sets that are written in full. */
enum {
    MOST_GEOMETRY = TUFF_MAX_VERTEX_BUFFERS + 1,
    MOST_DRAW_USES = MOST_GEOMETRY + TUFF_MAX_SETS * MOST_REPEATED_BINDINGS,
    MOST_DRAW_BYTES = TUFF_MAX_SETS * (sizeof(set_again_command) + MOST_REPEATED_BINDINGS * sizeof(uint32_t)) +
                      MOST_GEOMETRY * sizeof(buffer_command) + sizeof(indirect_command) + sizeof(jump_command)
};

static NOINLINE bool grow(recorder *recorder) {
    if (!ARRAY_RESERVE(&recorder->script->device->allocator, &recorder->uses,
                       (uint64_t)recorder->uses.count + MOST_DRAW_USES)) {
        return recorder_fail_memory(recorder);
    }
    return recorder->commands.room >= MOST_DRAW_BYTES || recorder_grow_stream(recorder, MOST_DRAW_BYTES);
}

/* Makes that room at once, so that the rest need not check. */
static ALWAYS_INLINE bool make_room(recorder *recorder) {
    return LIKELY(recorder->commands.room >= MOST_DRAW_BYTES &&
                  recorder->uses.capacity - recorder->uses.count >= MOST_DRAW_USES) ||
           grow(recorder);
}

static ALWAYS_INLINE bool flush_sets(recorder *recorder, uint32_t sets) {
    render_state *render = &recorder->render;
    recorder->dirty ^= sets;
    render->moved_sets &= ~sets;
    render->movable_sets |= sets;
    do {
        uint32_t index = lowest_bit(sets);
        set_repeater *repeater = &render->repeaters[index];
        if (repeater->signature != recorder->program->sets[index].signature || !repeat_set(recorder, repeater, index)) {
            render->movable_sets &= ~(1u << index);
            if (UNLIKELY(!recorder_flush_draw_set(recorder, index) || !make_room(recorder))) {
                render->movable_sets = render->moved_sets = 0;
                return false;
            }
        }
        sets &= sets - 1;
    } while (sets);
    return true;
}

/* This and the next three write commands at `at`, and return their end. */
static ALWAYS_INLINE char *write_moved_sets(recorder *recorder, char *at) {
    uint32_t sets = recorder->render.moved_sets;
    if (!sets) {
        return at;
    }
    recorder->render.moved_sets = 0;
    recorder->has_last_bytes = false;
    do {
        const set_repeater *repeater = &recorder->render.repeaters[lowest_bit(sets)];
        set_again_command *command = (set_again_command *)(void *)at;
        command->head = repeater->again;
        at += repeater->again.size;
        uint32_t *offset = command->offsets;
        for (const uint64_t *const *kept = repeater->offsets; *kept; kept++) {
            *offset++ = (uint32_t)**kept;
        }
        sets &= sets - 1;
    } while (sets);
    return at;
}

static ALWAYS_INLINE char *write_geometry(recorder *recorder, char *at, command head, const bound_geometry *bound,
                                          tuff_access access, const char *label) {
    buffer_command *command = (buffer_command *)(void *)at;
    const operand *buffer = &bound->buffer;
    command->head = head;
    copy_operand(&command->buffer, buffer);
    if (LIKELY(bound->hint < RECENT_USES)) {
        use *last = recorder_recent_use(recorder, buffer->value, access, 0, bound->hint);
        if (!last || (UNLIKELY(!same_part(&last->operand, buffer)) && !use_extend(last, buffer))) {
            recorder->recent_uses[bound->hint] = recorder->uses.count;
            fill_use(&recorder->uses.items[recorder->uses.count++], buffer, access, 0, label);
        }
    }
    return at + sizeof *command;
}

static ALWAYS_INLINE char *write_vertices(recorder *recorder, char *at) {
    render_state *render = &recorder->render;
    uint32_t changed = render->read_vertices & render->dirty_vertices;
    render->dirty_vertices ^= changed;
    for (; changed; changed &= changed - 1) {
        uint32_t binding = lowest_bit(changed);
        const command head = {.op = COMMAND_VERTICES, .detail = (uint16_t)binding, .size = sizeof(buffer_command)};
        at = write_geometry(recorder, at, head, &render->vertices[binding], TUFF_ACCESS_ATTRIBUTE_READ,
                            "a vertex buffer");
    }
    return at;
}

static ALWAYS_INLINE char *write_indices(recorder *recorder, char *at) {
    const render_state *render = &recorder->render;
    if (!(recorder->dirty & DIRTY_INDICES)) {
        return at;
    }
    recorder->dirty &= ~(uint32_t)DIRTY_INDICES;
    const command head = {.op = COMMAND_INDICES, .detail = render->index_bytes, .size = sizeof(buffer_command)};
    return write_geometry(recorder, at, head, &render->indices, TUFF_ACCESS_INDEX_READ, "the index buffer");
}

/* Writes all but the draw itself, and leaves room for that. Returns the recorder, or null. */
static ALWAYS_INLINE recorder *begin_draw(tuff_pass *pass, VkShaderStageFlags stage, bool indexed) {
    recorder *recorder = pass ? pass->recorder : NULL;
    if (UNLIKELY(!recorder || !recorder->program || !(recorder->program->stages & stage) ||
                 (recorder->dirty & DIRTY_STATE))) {
        recorder = draw_begin_changed(pass, stage);
        if (!recorder) {
            return NULL;
        }
    }
    uint32_t sets = recorder->dirty & recorder->program->set_mask;
    if (UNLIKELY(!make_room(recorder) || (sets && !flush_sets(recorder, sets)))) {
        return NULL;
    }
    if (UNLIKELY(indexed && !recorder->render.indices.buffer.value)) {
        recorder_fail(recorder, TUFF_ERROR_BINDING,
                      "an indexed draw has no index buffer; use tuff_bind_index_buffer()");
        return NULL;
    }
    recorder->node.cost++;
    char *at = write_vertices(recorder, write_moved_sets(recorder, recorder->commands.cursor));
    arena_advance(&recorder->commands, indexed ? write_indices(recorder, at) : at);
    return recorder;
}

recorder *draw_begin(tuff_pass *pass, VkShaderStageFlags stage, bool indexed) {
    return begin_draw(pass, stage, indexed);
}

void draw_end_live(recorder *recorder) {
    if (recorder_suspend_condition(recorder)) {
        recorder_end_node(recorder);
    }
    recorder_begin_node(recorder, NODE_RENDER);
    recorder->render.dirty_vertices = ~0u;
    recorder_resume_condition(recorder);
}

void tuff_draw(tuff_pass *pass, uint32_t vertex_count, uint32_t instance_count, uint32_t first_vertex,
               uint32_t first_instance) {
    if (UNLIKELY(!vertex_count || !instance_count)) {
        draw_nothing(pass, VK_SHADER_STAGE_VERTEX_BIT);
        return;
    }
    recorder *recorder = begin_draw(pass, VK_SHADER_STAGE_VERTEX_BIT, false);
    if (LIKELY(recorder)) {
        draw_command *command = recorder_take_room(recorder, COMMAND_DRAW, 0, sizeof *command);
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
    recorder *recorder = begin_draw(pass, VK_SHADER_STAGE_VERTEX_BIT, true);
    if (LIKELY(recorder)) {
        draw_indexed_command *command =
            recorder_take_room(recorder, COMMAND_DRAW_INDEXED, 0, (size_t)align_up(sizeof *command, 8));
        command->draw = (VkDrawIndexedIndirectCommand){.indexCount = index_count,
                                                       .instanceCount = instance_count,
                                                       .firstIndex = first_index,
                                                       .vertexOffset = vertex_offset,
                                                       .firstInstance = first_instance};
        draw_end(recorder);
    }
}
