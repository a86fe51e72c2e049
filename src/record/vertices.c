/* Vertex layouts, and binding vertices and indices. */
#include "record/early_checks.h"
#include "record/recorder.h"

static bool take_bindings(recorder *recorder, const tuff_vertex_layout *from, vertex_layout *to, uint32_t *bindings) {
    const VkPhysicalDeviceLimits *limits = device_limits(recorder->script->device);
    for (uint32_t i = 0; i < from->binding_count; i++) {
        const VkVertexInputBindingDescription *binding = &from->bindings[i];
        if (binding->binding >= TUFF_MAX_VERTEX_BUFFERS || binding->stride > limits->maxVertexInputBindingStride) {
            return recorder_fail(
                recorder, TUFF_ERROR_LIMIT,
                "vertex binding %u with stride %u is past the limits of %d bindings and a stride of %u",
                binding->binding, binding->stride, TUFF_MAX_VERTEX_BUFFERS, limits->maxVertexInputBindingStride);
        }
        if ((*bindings >> binding->binding & 1) || (uint32_t)binding->inputRate > VK_VERTEX_INPUT_RATE_INSTANCE) {
            return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                                 "vertex binding %u is described twice, or has an unknown input rate",
                                 binding->binding);
        }
        *bindings |= 1u << binding->binding;
        to->bindings[to->binding_count++] = *binding;
    }
    return true;
}

static bool take_attribute(recorder *recorder, const VkVertexInputAttributeDescription *attribute, uint32_t bindings,
                           vertex_layout *to) {
    const VkPhysicalDeviceLimits *limits = device_limits(recorder->script->device);
    uint32_t locations = MIN(limits->maxVertexInputAttributes, TUFF_MAX_VERTEX_ATTRIBUTES);
    if (attribute->location >= locations || attribute->offset > limits->maxVertexInputAttributeOffset) {
        return recorder_fail(recorder, TUFF_ERROR_LIMIT,
                             "vertex attribute %u at offset %u is past the limits of %u locations and an offset of %u",
                             attribute->location, attribute->offset, locations, limits->maxVertexInputAttributeOffset);
    }
    if (!format_find(attribute->format)) {
        return recorder_fail(recorder, TUFF_ERROR_FORMAT, "vertex attribute %u has no known format",
                             attribute->location);
    }
    uint32_t place = to->attribute_count++;
    for (; place > 0 && to->attributes[place - 1].location > attribute->location; place--) {
        to->attributes[place] = to->attributes[place - 1];
    }
    to->attributes[place] = *attribute;
    if (attribute->binding >= TUFF_MAX_VERTEX_BUFFERS || !(bindings >> attribute->binding & 1) ||
        (place && to->attributes[place - 1].location == attribute->location)) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                             "vertex attribute %u is described twice, or its binding %u is not described",
                             attribute->location, attribute->binding);
    }
    return true;
}

static const vertex_layout *take_layout(recorder *recorder, const tuff_vertex_layout *from) {
    if (from->binding_count > TUFF_MAX_VERTEX_BUFFERS || from->attribute_count > TUFF_MAX_VERTEX_ATTRIBUTES) {
        recorder_fail(recorder, TUFF_ERROR_LIMIT, "a vertex layout has at most %d bindings and %d attributes",
                      TUFF_MAX_VERTEX_BUFFERS, TUFF_MAX_VERTEX_ATTRIBUTES);
        return NULL;
    }
    if ((from->binding_count && !from->bindings) || (from->attribute_count && !from->attributes)) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "a vertex layout has a count but a null array");
        return NULL;
    }
    vertex_layout layout = {0};
    uint32_t bindings = 0;
    bool valid = take_bindings(recorder, from, &layout, &bindings);
    for (uint32_t i = 0; valid && i < from->attribute_count; i++) {
        valid = take_attribute(recorder, &from->attributes[i], bindings, &layout);
    }
    const vertex_layout *current = recorder->render.state->vertices;
    if (!valid || (current && !memcmp(current, &layout, sizeof layout))) {
        return current;
    }
    current = arena_duplicate(&recorder->data, &layout, sizeof layout);
    if (!current) {
        recorder_fail_memory(recorder);
    }
    return current;
}

void tuff_set_vertex_layout(tuff_pass *pass, const tuff_vertex_layout *layout) {
    recorder *recorder = pass_enter_as(pass, true, __func__);
    const vertex_layout *taken = recorder && layout ? take_layout(recorder, layout) : NULL;
    if (recorder) {
        recorder->render.recipe_pass = 0;
    }
    if (recorder && taken != recorder->render.state->vertices) {
        render_change_state(&recorder->render)->vertices = taken;
        recorder->dirty |= DIRTY_PIPELINE;
    }
}

static ALWAYS_INLINE bool is_bound(const bound_geometry *bound, const operand *buffer) {
    return UNLIKELY(bound->buffer.value == buffer->value) && same_part(&bound->buffer, buffer);
}

static ALWAYS_INLINE void bind_vertices(recorder *recorder, uint32_t binding, const operand *buffer, uint32_t hint) {
    render_state *render = &recorder->render;
    bound_geometry *bound = &render->vertices[binding];
    if (is_bound(bound, buffer) && (render->bound_vertices >> binding & 1)) {
        return;
    }
    copy_operand(&bound->buffer, buffer);
    bound->hint = hint;
    render->bound_vertices |= 1u << binding;
    render->dirty_vertices |= 1u << binding;
}

static bool check_binding(recorder *recorder, uint32_t binding) {
    return binding < TUFF_MAX_VERTEX_BUFFERS ||
           recorder_fail(recorder, TUFF_ERROR_LIMIT, "there is no vertex binding %u; a pass has %d", binding,
                         TUFF_MAX_VERTEX_BUFFERS);
}

/* Looks up a buffer for a render pass if nothing about it is wrong or unusual. */
static ALWAYS_INLINE bool try_find_buffer(recorder *recorder, const tuff_buffer *buffer, operand *found) {
    if (UNLIKELY(!recorder || !recorder->rendering)) {
        return false;
    }
    *found = (operand){.value = recorder_find_value(recorder, buffer->value.id, ID_BUFFER),
                       .part = {buffer->value.part[0], buffer->value.part[1]}};
    return found->value && (LIKELY(!found->part[0]) || (found->value->stated && found->part[0] < found->value->size));
}

/* One buffer may hold both vertices and indices, and those are two uses. */
static ALWAYS_INLINE uint32_t geometry_hint(const tuff_buffer *buffer, bool indices) {
    return ((uint32_t)buffer->value.id + (indices ? RECENT_USES / 2 : 0)) % RECENT_USES;
}

/* A range that is out of bounds is an error only if a draw reads it, which gathering finds. */
static bool find_any_buffer(recorder *recorder, const tuff_buffer *buffer, const char *what, operand *found) {
    if (!recorder_get_operand(recorder, (tuff_value){.id = buffer->value.id}, ID_BUFFER, what, found)) {
        return false;
    }
    found->part[0] = buffer->value.part[0];
    found->part[1] = buffer->value.part[1];
    if (check_part_early(found, &recorder->error) != TUFF_OK) {
        recorder_warn(recorder, WARNING_BAD_PART, "%s is an error if a draw reads it: %s", what,
                      recorder->error.message);
    }
    return true;
}

static NOINLINE void bind_any_vertex_buffer(tuff_pass *pass, uint32_t binding, const tuff_buffer *buffer) {
    if (buffer->value.id == EMPTY_BUFFER) {
        tuff_bind_vertex_bytes(pass, binding, NULL, 0);
        return;
    }
    recorder *recorder = pass_enter_as(pass, true, "tuff_bind_vertex_buffer");
    operand found;
    if (recorder && find_any_buffer(recorder, buffer, "a vertex buffer", &found) && check_binding(recorder, binding)) {
        bind_vertices(recorder, binding, &found, geometry_hint(buffer, false));
    }
}

void tuff_bind_vertex_buffer(tuff_pass *pass, uint32_t binding, tuff_buffer buffer) {
    recorder *recorder = pass ? pass->recorder : NULL;
    operand found;
    if (LIKELY(binding < TUFF_MAX_VERTEX_BUFFERS && try_find_buffer(recorder, &buffer, &found))) {
        bind_vertices(recorder, binding, &found, geometry_hint(&buffer, false));
    } else {
        bind_any_vertex_buffer(pass, binding, &buffer);
    }
}

void tuff_bind_vertex_bytes(tuff_pass *pass, uint32_t binding, const void *data, size_t size) {
    recorder *recorder = pass_enter_as(pass, true, __func__);
    operand bytes;
    if (recorder && recorder_copy_bytes(recorder, data, size, 16, &bytes) && check_binding(recorder, binding)) {
        bind_vertices(recorder, binding, &bytes, NO_INDEX);
    }
}

static bool is_usual_index_type(VkIndexType type) {
    return type == VK_INDEX_TYPE_UINT16 || type == VK_INDEX_TYPE_UINT32;
}

static bool check_index_type(recorder *recorder, VkIndexType type) {
    if (is_usual_index_type(type)) {
        return true;
    }
    if (type != VK_INDEX_TYPE_UINT8_EXT) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                             "the index type must be VK_INDEX_TYPE_UINT16, VK_INDEX_TYPE_UINT32 or "
                             "VK_INDEX_TYPE_UINT8_EXT");
    }
    if (!tuff_has_features(recorder->script->device, TUFF_FEATURE_BYTE_INDICES)) {
        return recorder_fail(recorder, TUFF_ERROR_UNSUPPORTED,
                             "VK_INDEX_TYPE_UINT8_EXT needs TUFF_FEATURE_BYTE_INDICES, which the device lacks; widen "
                             "the indices to 16 bits");
    }
    return true;
}

static ALWAYS_INLINE void bind_indices(recorder *recorder, const operand *buffer, VkIndexType type, uint32_t hint) {
    render_state *render = &recorder->render;
    uint16_t bytes = (uint16_t)index_bytes(type);
    if (is_bound(&render->indices, buffer) && render->index_bytes == bytes) {
        return;
    }
    copy_operand(&render->indices.buffer, buffer);
    render->indices.hint = hint;
    render->index_bytes = bytes;
    recorder->dirty |= DIRTY_INDICES;
}

static NOINLINE void bind_any_index_buffer(tuff_pass *pass, const tuff_buffer *buffer, VkIndexType type) {
    if (buffer->value.id == EMPTY_BUFFER) {
        tuff_bind_index_bytes(pass, NULL, 0, type);
        return;
    }
    recorder *recorder = pass_enter_as(pass, true, "tuff_bind_index_buffer");
    operand found;
    if (recorder && find_any_buffer(recorder, buffer, "the index buffer", &found) && check_index_type(recorder, type)) {
        bind_indices(recorder, &found, type, geometry_hint(buffer, true));
    }
}

void tuff_bind_index_buffer(tuff_pass *pass, tuff_buffer buffer, VkIndexType type) {
    recorder *recorder = pass ? pass->recorder : NULL;
    operand found;
    if (LIKELY(is_usual_index_type(type) && try_find_buffer(recorder, &buffer, &found))) {
        bind_indices(recorder, &found, type, geometry_hint(&buffer, true));
    } else {
        bind_any_index_buffer(pass, &buffer, type);
    }
}

void tuff_bind_index_bytes(tuff_pass *pass, const void *data, size_t size, VkIndexType type) {
    recorder *recorder = pass_enter_as(pass, true, __func__);
    operand bytes;
    uint64_t alignment =
        recorder && recorder->script->device->quirks.ignores_indirect_index_offset ? TAIL_ALIGNMENT : 4;
    if (recorder && recorder_copy_bytes(recorder, data, size, alignment, &bytes) && check_index_type(recorder, type)) {
        bind_indices(recorder, &bytes, type, NO_INDEX);
    }
}
