/* Pipelines, descriptors, push constants and vertex buffers: keeping them, and handing them to a pass. */
#include "commands.h"

enum {
    MAX_ELEMENT = 65535
};

void bindings_reset(vez_commands *commands) {
    for (const bound_set *set = commands->sets; set < commands->sets + TUFF_MAX_SETS; set++) {
        for (uint32_t i = 0; i < set->count; i++) {
            for (uint32_t j = 0; j < set->bindings[i].count; j++) {
                set->bindings[i].elements[j].kind = BOUND_NOTHING;
            }
        }
    }
}

void bindings_release(vez_commands *commands) {
    for (const bound_set *set = commands->sets; set < commands->sets + TUFF_MAX_SETS; set++) {
        for (uint32_t i = 0; i < set->count; i++) {
            free(set->bindings[i].elements);
        }
        free(set->bindings);
    }
}

/* Returns an array that has `index`, with zeros in its new items, or null with the old one left as it was. */
static void *reach(void *items, uint32_t *count, uint32_t index, size_t size) {
    if (index < *count) {
        return items;
    }
    uint32_t wanted = MAX(index + 1, 2 * *count);
    char *grown = realloc(items, wanted * size);
    if (grown) {
        memset(grown + *count * size, 0, (wanted - *count) * size);
        *count = wanted;
    }
    return grown;
}

static void keep(vez_commands *commands, tuff_slot slot, bound entry, const char *function) {
    if (!commands_check(commands,
                        slot.set < TUFF_MAX_SETS && slot.binding <= TUFF_MAX_BINDING && slot.element <= MAX_ELEMENT,
                        function, "sets go up to 7, bindings to 4,095 and array elements to 65,535")) {
        return;
    }
    bound_set *set = &commands->sets[slot.set];
    bound_array *bindings = reach(set->bindings, &set->count, slot.binding, sizeof *bindings);
    set->bindings = bindings ? bindings : set->bindings;
    bound_array *array = bindings ? &bindings[slot.binding] : NULL;
    bound *elements = array ? reach(array->elements, &array->count, slot.element, sizeof *elements) : NULL;
    if (!elements) {
        tuff_fail_graph(commands->recording, TUFF_ERROR_HOST_MEMORY, "out of host memory");
        return;
    }
    array->elements = elements;
    elements[slot.element] = entry;
    commands->dirty |= DIRTY_BINDINGS;
}

void VKAPI_CALL vezCmdBindBuffer(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, uint32_t set,
                                 uint32_t binding, uint32_t element) {
    vez_commands *commands = commands_current();
    const vez_buffer *found = commands_find(commands, KIND_BUFFER, (uint64_t)buffer, __func__);
    if (found) {
        keep(commands, (tuff_slot){set, binding, element},
             (bound){.kind = BOUND_BUFFER, .value = tuff_range(found->tuff, offset, size).value}, __func__);
    }
}

void VKAPI_CALL vezCmdBindBufferView(VkBufferView view, uint32_t set, uint32_t binding, uint32_t element) {
    vez_commands *commands = commands_current();
    const vez_buffer_view *found = commands_find(commands, KIND_BUFFER_VIEW, (uint64_t)view, __func__);
    if (found) {
        keep(commands, (tuff_slot){set, binding, element},
             (bound){.kind = BOUND_TEXELS, .value = found->range.value, .format = found->format}, __func__);
    }
}

void VKAPI_CALL vezCmdBindImageView(VkImageView view, VkSampler sampler, uint32_t set, uint32_t binding,
                                    uint32_t element) {
    vez_commands *commands = commands_current();
    const vez_image_view *found = commands_find(commands, KIND_IMAGE_VIEW, (uint64_t)view, __func__);
    const vez_sampler *with = sampler ? commands_find(commands, KIND_SAMPLER, (uint64_t)sampler, __func__) : NULL;
    if (found) {
        keep(commands, (tuff_slot){set, binding, element},
             (bound){.kind = BOUND_IMAGE, .value = found->part.value, .sampler = {with ? with->tuff.id : 0}}, __func__);
    }
}

void VKAPI_CALL vezCmdBindSampler(VkSampler sampler, uint32_t set, uint32_t binding, uint32_t element) {
    vez_commands *commands = commands_current();
    const vez_sampler *found = commands_find(commands, KIND_SAMPLER, (uint64_t)sampler, __func__);
    if (found) {
        keep(commands, (tuff_slot){set, binding, element}, (bound){.kind = BOUND_SAMPLER, .sampler = found->tuff},
             __func__);
    }
}

void VKAPI_CALL vezCmdBindPipeline(VezPipeline pipeline) {
    vez_commands *commands = commands_current();
    const vez_pipeline *found = commands_find(commands, KIND_PIPELINE, (uint64_t)pipeline, __func__);
    if (found) {
        bool computes = found->reflection->stages & VK_SHADER_STAGE_COMPUTE_BIT;
        *(computes ? &commands->state.compute : &commands->state.graphics) = pipeline;
        commands->dirty |= DIRTY_PIPELINE | DIRTY_BINDINGS | DIRTY_PUSH | DIRTY_FORMAT;
    }
}

void VKAPI_CALL vezCmdPushConstants(uint32_t offset, uint32_t size, const void *data) {
    vez_commands *commands = commands_current();
    if (commands && size &&
        commands_check(commands, data && (uint64_t)offset + size <= TUFF_MAX_PUSH_BYTES, __func__,
                       "the data is null, or reaches past byte 256")) {
        memcpy(commands->state.push + offset, data, size);
        commands->dirty |= DIRTY_PUSH;
    }
}

void VKAPI_CALL vezCmdBindVertexBuffers(uint32_t first, uint32_t count, const VkBuffer *buffers,
                                        const VkDeviceSize *offsets) {
    vez_commands *commands = commands_current();
    if (!commands ||
        !commands_check(commands,
                        (!count || (buffers && offsets)) && (uint64_t)first + count <= TUFF_MAX_VERTEX_BUFFERS,
                        __func__, "an array is null, or a binding is above 15")) {
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        const vez_buffer *found = commands_find(commands, KIND_BUFFER, (uint64_t)buffers[i], __func__);
        commands->state.vertices[first + i] =
            found ? tuff_range(found->tuff, offsets[i], VK_WHOLE_SIZE) : (tuff_buffer){0};
    }
    commands->dirty |= DIRTY_VERTICES;
}

void VKAPI_CALL vezCmdBindIndexBuffer(VkBuffer buffer, VkDeviceSize offset, VkIndexType type) {
    vez_commands *commands = commands_current();
    const vez_buffer *found = commands_find(commands, KIND_BUFFER, (uint64_t)buffer, __func__);
    if (found) {
        commands->state.indices = tuff_range(found->tuff, offset, VK_WHOLE_SIZE);
        commands->state.index_type = type;
        commands->dirty |= DIRTY_INDICES;
    }
}

void VKAPI_CALL vezCmdSetVertexInputFormat(VezVertexInputFormat format) {
    vez_commands *commands = commands_current();
    if (commands && (!format || commands_find(commands, KIND_VERTEX_FORMAT, (uint64_t)format, __func__))) {
        commands->state.format = format;
        commands->dirty |= DIRTY_FORMAT;
    }
}

static void hand_over(tuff_pass *pass, tuff_slot slot, const bound *entry) {
    if (entry->kind == BOUND_BUFFER) {
        tuff_bind_buffer_at(pass, slot, (tuff_buffer){entry->value});
    } else if (entry->kind == BOUND_TEXELS) {
        tuff_bind_texel_buffer_at(pass, slot, (tuff_buffer){entry->value}, entry->format);
    } else if (entry->kind == BOUND_SAMPLER) {
        tuff_bind_sampler_at(pass, slot, entry->sampler);
    } else if (entry->sampler.id) {
        tuff_bind_texture_at(pass, slot, (tuff_image){entry->value}, entry->sampler);
    } else {
        tuff_bind_image_at(pass, slot, (tuff_image){entry->value});
    }
}

/* An input attachment is found by its index, whatever is bound to its slot. */
static void flush_inputs(vez_commands *commands, const tuff_shader_resource *input, const bound_array *kept,
                         const char *function) {
    for (uint32_t i = 0; i < input->count; i++) {
        if (!commands_check(commands, (uint64_t)input->input_index + i < commands->target.count, function,
                            "an input_attachment_index is past the attachments of the render pass")) {
            return;
        }
        tuff_bind_image_at(commands->pass, (tuff_slot){input->set, input->binding, i},
                           commands->target.attachments[input->input_index + i]);
        if (i < kept->count) {
            kept->elements[i].pass = 0;
        }
    }
}

/* Only what the pipeline declares is handed over: a leftover binding may name something that is gone. */
static void flush_descriptors(vez_commands *commands, const tuff_reflection *reflection, const char *function) {
    const tuff_shader_resource *resource = reflection->resources, *end = resource + reflection->resource_count;
    for (; resource < end && resource->kind <= TUFF_RESOURCE_INPUT_ATTACHMENT; resource++) {
        const bound_set *set = &commands->sets[resource->set];
        const bound_array kept = resource->binding < set->count ? set->bindings[resource->binding] : (bound_array){0};
        if (resource->kind == TUFF_RESOURCE_INPUT_ATTACHMENT) {
            flush_inputs(commands, resource, &kept, function);
            continue;
        }
        for (uint32_t i = 0; i < kept.count && (i < resource->count || !resource->count); i++) {
            if (kept.elements[i].kind != BOUND_NOTHING && kept.elements[i].pass != commands->serial) {
                hand_over(commands->pass, (tuff_slot){resource->set, resource->binding, i}, &kept.elements[i]);
                kept.elements[i].pass = commands->serial;
            }
        }
    }
}

/* Tuff needs a buffer at every binding of a layout, and Vulkan only at those that the shader reads. */
static void flush_format(vez_commands *commands, const vez_pipeline *pipeline, const char *function) {
    command_state *state = &commands->state;
    const vez_vertex_format *format =
        state->format ? commands_find(commands, KIND_VERTEX_FORMAT, (uint64_t)state->format, function) : NULL;
    VkVertexInputBindingDescription bindings[TUFF_MAX_VERTEX_BUFFERS];
    VkVertexInputAttributeDescription attributes[TUFF_MAX_VERTEX_ATTRIBUTES];
    tuff_vertex_layout layout = {.bindings = bindings, .attributes = attributes};
    state->wanted_vertices = !format && pipeline->vertex_inputs;
    for (uint32_t i = 0; format && i < format->attribute_count; i++) {
        const VkVertexInputAttributeDescription *attribute = &format->attributes[i];
        if (attribute->location < TUFF_MAX_VERTEX_ATTRIBUTES && (pipeline->vertex_inputs >> attribute->location & 1)) {
            attributes[layout.attribute_count++] = *attribute;
            state->wanted_vertices |= attribute->binding < TUFF_MAX_VERTEX_BUFFERS ? 1u << attribute->binding : 0;
        }
    }
    for (uint32_t i = 0; format && i < format->binding_count; i++) {
        if (format->bindings[i].binding >= TUFF_MAX_VERTEX_BUFFERS ||
            (state->wanted_vertices >> format->bindings[i].binding & 1)) {
            bindings[layout.binding_count++] = format->bindings[i];
        }
    }
    tuff_set_vertex_layout(commands->pass, format ? &layout : NULL);
}

static void flush_vertices(vez_commands *commands) {
    const command_state *state = &commands->state;
    for (uint32_t i = 0; state->wanted_vertices >> i; i++) {
        if ((state->wanted_vertices >> i & 1) && state->vertices[i].value.id) {
            tuff_bind_vertex_buffer(commands->pass, i, state->vertices[i]);
        }
    }
}

bool bindings_flush(vez_commands *commands, const char *function) {
    const uint32_t for_dispatches = DIRTY_PIPELINE | DIRTY_BINDINGS | DIRTY_PUSH;
    uint32_t dirty =
        commands->dirty & (commands->rendering ? for_dispatches | DIRTY_FORMAT | DIRTY_VERTICES : for_dispatches);
    if (!dirty) {
        return true;
    }
    VezPipeline handle = commands->rendering ? commands->state.graphics : commands->state.compute;
    const vez_pipeline *pipeline = commands_check(commands, handle != VK_NULL_HANDLE, function,
                                                  "no pipeline of its kind is bound; call vezCmdBindPipeline()")
                                       ? commands_find(commands, KIND_PIPELINE, (uint64_t)handle, function)
                                       : NULL;
    if (!pipeline) {
        return false;
    }
    if (dirty & DIRTY_PIPELINE) {
        tuff_bind_program(commands->pass, pipeline->program);
    }
    if (dirty & DIRTY_BINDINGS) {
        flush_descriptors(commands, pipeline->reflection, function);
    }
    // Tuff takes whole words, and no more than the shaders have.
    if ((dirty & DIRTY_PUSH) && pipeline->reflection->push_size) {
        tuff_push(commands->pass, commands->state.push,
                  MIN((pipeline->reflection->push_size + 3) & ~3u, TUFF_MAX_PUSH_BYTES));
    }
    if (dirty & DIRTY_FORMAT) {
        flush_format(commands, pipeline, function);
    }
    if (dirty & (DIRTY_FORMAT | DIRTY_VERTICES)) {
        flush_vertices(commands);
    }
    commands->dirty &= ~dirty;
    return true;
}

void VKAPI_CALL vezCmdDispatch(uint32_t x, uint32_t y, uint32_t z) {
    vez_commands *commands = commands_outside_rendering(__func__);
    if (commands && commands_plain_pass(commands) && bindings_flush(commands, __func__)) {
        tuff_dispatch(commands->pass, x, y, z);
    }
}

void VKAPI_CALL vezCmdDispatchIndirect(VkBuffer buffer, VkDeviceSize offset) {
    vez_commands *commands = commands_outside_rendering(__func__);
    const vez_buffer *found = commands_find(commands, KIND_BUFFER, (uint64_t)buffer, __func__);
    if (found && commands_plain_pass(commands) && bindings_flush(commands, __func__)) {
        tuff_dispatch_indirect(commands->pass, tuff_range(found->tuff, offset, sizeof(VkDispatchIndirectCommand)));
    }
}
