/* Mesh draws, and draws whose counts are in buffers. */
#include "record/draw.h"

static bool note_buffer(recorder *recorder, const operand *buffer, tuff_access access, const char *label) {
    uint32_t hint = (uint32_t)hash_word(access, (uintptr_t)buffer->value);
    return recorder_note_use(recorder, buffer, access, 0, label, hint, true);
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
    return recorder && check_mesh_queries(recorder) ? draw_begin(pass, VK_SHADER_STAGE_MESH_BIT_EXT, false) : NULL;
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
        draw_end(recorder);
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
        draw_end(recorder);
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
    recorder *recorder = draw_begin(pass, VK_SHADER_STAGE_VERTEX_BIT, false);
    if (recorder) {
        draw_indirect(recorder, desc, INDIRECT_DRAW);
    }
}

void tuff_draw_indexed_indirect(tuff_pass *pass, const tuff_indirect_desc *desc) {
    if (has_no_draws(desc)) {
        draw_nothing(pass, VK_SHADER_STAGE_VERTEX_BIT);
        return;
    }
    recorder *recorder = draw_begin(pass, VK_SHADER_STAGE_VERTEX_BIT, true);
    if (recorder) {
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
