/* The loop over a node's stream, with the commands that come most often. */
#include "device/bindless/heap.h"
#include "execute/translator.h"

tuff_result locate_buffer(const operand *buffer, const char *label, uint64_t alignment, uint64_t least,
                          byte_range *range, tuff_error *error) {
    TRY(resolve_bytes(buffer, label, range, error));
    if (range->offset % alignment) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "%s is at offset %llu of buffer \"%s\", which is misaligned: it must be a multiple of %llu", label,
                    (unsigned long long)range->offset, buffer->value->name, (unsigned long long)alignment);
    }
    if (range->size < least) {
        return FAIL(error, TUFF_ERROR_RANGE, "%s is too small: it has %llu bytes of buffer \"%s\", and needs %llu",
                    label, (unsigned long long)range->size, buffer->value->name, (unsigned long long)least);
    }
    range->offset += buffer->value->offset;
    return TUFF_OK;
}

static NOINLINE tuff_result change_layout(translator *translator) {
    const program *program = translator->program;
    *translator->sets = (bound_sets){.layout = program->layout};
    if (program->uses_heap) {
        VkDescriptorSetLayout layout;
        VkDescriptorSet heap;
        TRY(heap_get_set(translator->device, &layout, &heap, &translator->error));
        translator->vk->CmdBindDescriptorSets(translator->commands, program->bind_point, program->layout, TUFF_HEAP_SET,
                                              1, &heap, 0, NULL);
    }
    return TUFF_OK;
}

static ALWAYS_INLINE tuff_result choose_program(translator *translator, const program *program) {
    translator->program = program;
    translator->sets = &translator->all_sets[MIN((uint32_t)program->bind_point, COUNT_OF(translator->all_sets) - 1)];
    if (LIKELY(translator->sets->layout == program->layout)) {
        return TUFF_OK;
    }
    return change_layout(translator);
}

static ALWAYS_INLINE tuff_result bind_compute(translator *translator, const program_command *command) {
    const program *program = command->program;
    if (LIKELY(program == translator->program)) {
        return TUFF_OK;
    }
    if (program != translator->pipelines.compute) {
        TRY(pipeline_bind_compute(translator->device, translator->commands, &translator->pipelines, program,
                                  &translator->error));
    }
    return choose_program(translator, program);
}

static ALWAYS_INLINE tuff_result bind_graphics(translator *translator, const program_command *command) {
    if (command->program == translator->program && command->state == translator->state &&
        translator->target == translator->state_target) {
        return TUFF_OK;
    }
    TRY(pipeline_bind_graphics(translator->device, translator->commands, &translator->pipelines, command->program,
                               command->state, &translator->target->formats, &translator->error));
    translator->state = command->state;
    translator->state_target = translator->target;
    vertex_input_set_program(&translator->vertices, command->program, command->state);
    return choose_program(translator, command->program);
}

static tuff_result get_count(translator *translator, uint32_t number, uint32_t *count) {
    uint64_t value;
    TRY(infer_get(translator->run->numbers, number, &value, &translator->error));
    if (value > UINT32_MAX) {
        return FAIL(&translator->error, TUFF_ERROR_INFERENCE,
                    "an overflow: the number %llu does not fit the 32 bits that a shader gets",
                    (unsigned long long)value);
    }
    *count = (uint32_t)value;
    return TUFF_OK;
}

static NOINLINE tuff_result fill_in_late(translator *translator, const late_value *late) {
    uint32_t words[2] = {0}, size = late->buffer.value ? 8 : 4;
    if (late->buffer.value) {
        tuff_native_buffer native;
        TRY(describe_native_buffer(&late->buffer, &native, &translator->error));
        if (!native.address) {
            return FAIL(&translator->error, TUFF_ERROR_FORMAT,
                        "buffer \"%s\" has no address; create it with VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT",
                        late->buffer.value->name);
        }
        memcpy(words, &native.address, size);
    } else {
        TRY(get_count(translator, late->number, words));
    }
    if (!late->chunk) {
        translator->vk->CmdPushConstants(translator->commands, translator->program->layout,
                                         translator->program->push.stageFlags, (uint32_t)late->offset, size, words);
        return TUFF_OK;
    }
    // Other nodes may share these bytes, on other threads or already on the GPU; they all write the same thing.
    mutex_lock(&translator->run->script->lock);
    bool changed = memcmp(late->chunk->mapped + late->offset, words, size) != 0;
    if (changed) {
        memcpy(late->chunk->mapped + late->offset, words, size);
    }
    mutex_unlock(&translator->run->script->lock);
    if (changed) {
        return buffer_flush(translator->device, late->chunk, late->offset, size, &translator->error);
    }
    return TUFF_OK;
}

static tuff_result count_texels(translator *translator, const operand *image, uint32_t counts[3]) {
    tuff_image_info info;
    if (!part_describe(image->value->shape, image->part[0], &info)) {
        return FAIL(&translator->error, TUFF_ERROR_RANGE, "it runs over a part of image \"%s\" that is out of bounds",
                    image->value->name);
    }
    if (!info.width || !info.height) {
        return infer_fail_unknown(translator->run->numbers,
                                  image->value->variables ? image->value->variables + (info.width != 0) : 0,
                                  image->value->name, info.width != 0, &translator->error);
    }
    bool is_line = info.type == TUFF_IMAGE_1D;
    counts[0] = info.width;
    counts[1] = is_line ? MAX(info.layers, 1) : info.height;
    counts[2] = is_line ? 1 : MAX(info.depth, 1) * MAX(info.layers, 1);
    return TUFF_OK;
}

static NOINLINE tuff_result dispatch_late(translator *translator, const late_dispatch_command *command) {
    const value *source = command->source.value;
    if (source && source->kind == VALUE_BUFFER) {
        byte_range range;
        TRY(locate_buffer(&command->source, "the indirect dispatch", 4, sizeof(VkDispatchIndirectCommand), &range,
                          &translator->error));
        translator->vk->CmdDispatchIndirect(translator->commands, source->backing->buffer, range.offset);
        return TUFF_OK;
    }
    uint32_t groups[3] = {command->threads[0], command->threads[1], command->threads[2]};
    if (source) {
        TRY(count_texels(translator, &command->source, groups));
    }
    bool too_many = false;
    for (uint32_t i = 0; i < 3; i++) {
        if (command->numbers[i]) {
            TRY(get_count(translator, command->numbers[i], &groups[i]));
        }
        groups[i] = (uint32_t)divide_up(groups[i], MAX(translator->program->workgroup[i], 1));
        too_many |= groups[i] > device_limits(translator->device)->maxComputeWorkGroupCount[i];
    }
    if (UNLIKELY(too_many)) {
        if (groups[0] && groups[1] && groups[2]) {
            return translate_split_dispatch(translator, groups);
        }
        return TUFF_OK;
    }
    translator->vk->CmdDispatch(translator->commands, groups[0], groups[1], groups[2]);
    return TUFF_OK;
}

static tuff_result trace(translator *translator, const trace_command *command) {
    uint32_t counts[3] = {command->counts[0], command->counts[1], command->counts[2]};
    if (command->image.value) {
        TRY(count_texels(translator, &command->image, counts));
    }
    return translate_trace(translator, counts);
}

static tuff_result begin_condition(translator *translator, const buffer_command *command) {
    byte_range range;
    TRY(locate_buffer(&command->buffer, "the condition", sizeof(uint32_t), sizeof(uint32_t), &range,
                      &translator->error));
    const VkConditionalRenderingBeginInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
        .buffer = command->buffer.value->backing->buffer,
        .offset = range.offset,
        .flags = command->head.detail ? VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT : 0};
    translator->vk->CmdBeginConditionalRenderingEXT(translator->commands, &info);
    translator->condition_open = true;
    return TUFF_OK;
}

static NOINLINE tuff_result translate_rare(translator *translator, const command *command) {
    const device_functions *vk = translator->vk;
    const groups_command *counts = (const groups_command *)command;
    const query_command *query = (const query_command *)command;
    switch ((command_op)command->op) {
    case COMMAND_TABLE_SET:
        return translate_table_set(translator, (const table_set_command *)command);
    case COMMAND_LATE:
        return fill_in_late(translator, &((const late_command *)command)->late);
    case COMMAND_DISPATCH_LATE:
        return dispatch_late(translator, (const late_dispatch_command *)command);
    case COMMAND_TRACE:
        return trace(translator, (const trace_command *)command);
    case COMMAND_DISPATCH_BASE:
        vk->CmdDispatchBase(translator->commands, counts->base[0], counts->base[1], counts->base[2], counts->groups[0],
                            counts->groups[1], counts->groups[2]);
        return TUFF_OK;
    case COMMAND_BEGIN_QUERY: {
        bool exact = !query->query->statistics && translator->device->info.vulkan_features.occlusionQueryPrecise;
        vk->CmdBeginQuery(translator->commands, query->query->query_pool, command->detail,
                          exact ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
        return TUFF_OK;
    }
    case COMMAND_END_QUERY:
        vk->CmdEndQuery(translator->commands, query->query->query_pool, command->detail);
        return TUFF_OK;
    case COMMAND_BEGIN_CONDITION:
        return begin_condition(translator, (const buffer_command *)command);
    case COMMAND_END_CONDITION:
        vk->CmdEndConditionalRenderingEXT(translator->commands);
        translator->condition_open = false;
        return TUFF_OK;
    default:
        return translate_draw_command(translator, command);
    }
}

/* As locate_buffer(), but quick for a whole buffer, which needs no check. */
static ALWAYS_INLINE tuff_result locate_geometry(const operand *buffer, const char *label, uint64_t alignment,
                                                 byte_range *range, tuff_error *error) {
    const value *whole = buffer->value;
    if (LIKELY(!(buffer->part[0] | buffer->part[1]))) {
        *range = (byte_range){.offset = whole->offset, .size = whole->size};
        return TUFF_OK;
    }
    return locate_buffer(buffer, label, alignment, 0, range, error);
}

static ALWAYS_INLINE tuff_result bind_vertices(translator *translator, const buffer_command *command) {
    byte_range range;
    TRY(locate_geometry(&command->buffer, "a vertex buffer", 1, &range, &translator->error));
    vertex_input_set_buffer(&translator->vertices, command->head.detail, &range);
    translator->vk->CmdBindVertexBuffers(translator->commands, command->head.detail, 1,
                                         &command->buffer.value->backing->buffer, &range.offset);
    return TUFF_OK;
}

static ALWAYS_INLINE tuff_result bind_indices(translator *translator, const buffer_command *command) {
    uint32_t size = command->head.detail;
    byte_range range;
    TRY(locate_geometry(&command->buffer, "the index buffer", size, &range, &translator->error));
    translator->vertices.index_count = range.size >> lowest_bit(size);
    translator->vertices.indices = command;
    translator->vk->CmdBindIndexBuffer(translator->commands, command->buffer.value->backing->buffer, range.offset,
                                       index_type_of(size));
    return TUFF_OK;
}

static ALWAYS_INLINE tuff_result draw(translator *translator, const VkDrawIndirectCommand *draw) {
    TRY(vertex_input_check(&translator->vertices, (uint64_t)draw->firstVertex + draw->vertexCount,
                           (uint64_t)draw->firstInstance + draw->instanceCount, &translator->error));
    translator->vk->CmdDraw(translator->commands, draw->vertexCount, draw->instanceCount, draw->firstVertex,
                            draw->firstInstance);
    return TUFF_OK;
}

static ALWAYS_INLINE tuff_result draw_indexed(translator *translator, const VkDrawIndexedIndirectCommand *draw) {
    TRY(vertex_input_check_indexed(&translator->vertices, draw, &translator->error));
    translator->vk->CmdDrawIndexed(translator->commands, draw->indexCount, draw->instanceCount, draw->firstIndex,
                                   draw->vertexOffset, draw->firstInstance);
    return TUFF_OK;
}

static ALWAYS_INLINE void bind_set_again(translator *translator, const set_again_command *command) {
    const program *program = translator->program;
    uint32_t index = command->head.detail % TUFF_MAX_SETS, offset_count = program->sets[index].layout->dynamic_count;
    VkDescriptorSet *bound = &translator->sets->sets[index],
                    noted = translator->noted_sets[command->head.detail / TUFF_MAX_SETS];
    if (offset_count || *bound != noted) {
        *bound = noted;
        translator->vk->CmdBindDescriptorSets(translator->commands, VK_PIPELINE_BIND_POINT_GRAPHICS, program->layout,
                                              index, 1, bound, offset_count, command->offsets);
    }
}

/* As TRY(), and notes the command, so that the error can name its line of C. */
#define TRY_COMMAND(expression)                    \
    do {                                           \
        tuff_result command_result = (expression); \
        if (UNLIKELY(command_result != TUFF_OK)) { \
            translator->failed_command = command;  \
            return command_result;                 \
        }                                          \
    } while (0)

tuff_result translate_commands(translator *translator, const command *commands) {
    const device_functions *vk = translator->vk;
    for (const command *next = commands;;) {
        const command *command = next;
        next = (const struct command *)(const void *)((const char *)command + command->size);
        switch ((command_op)command->op) {
        case COMMAND_END:
            return TUFF_OK;
        case COMMAND_JUMP:
            next = ((const jump_command *)command)->to;
            break;
        case COMMAND_COMPUTE:
            TRY_COMMAND(bind_compute(translator, (const program_command *)command));
            break;
        case COMMAND_GRAPHICS:
            TRY_COMMAND(bind_graphics(translator, (const program_command *)command));
            break;
        case COMMAND_SET:
            TRY_COMMAND(translate_set(translator, (const set_command *)command));
            break;
        case COMMAND_SET_AGAIN:
            bind_set_again(translator, (const set_again_command *)command);
            break;
        case COMMAND_PUSH:
            vk->CmdPushConstants(translator->commands, translator->program->layout,
                                 translator->program->push.stageFlags, 0, command->detail,
                                 ((const push_command *)command)->words);
            break;
        case COMMAND_DRAW:
            TRY_COMMAND(draw(translator, &((const draw_command *)command)->draw));
            break;
        case COMMAND_DRAW_INDEXED:
            TRY(draw_indexed(translator, &((const draw_indexed_command *)command)->draw));
            break;
        case COMMAND_VERTICES:
            TRY(bind_vertices(translator, (const buffer_command *)command));
            break;
        case COMMAND_INDICES:
            TRY(bind_indices(translator, (const buffer_command *)command));
            break;
        case COMMAND_VIEWPORTS:
            translate_viewports(translator, (const viewports_command *)command);
            break;
        case COMMAND_DISPATCH: {
            const uint32_t *groups = (const uint32_t *)(command + 1);
            vk->CmdDispatch(translator->commands, groups[0], groups[1], groups[2]);
            if (LIKELY(next->op == COMMAND_END)) {
                return TUFF_OK;
            }
            break;
        }
        default:
            TRY_COMMAND(translate_rare(translator, command));
        }
    }
}
