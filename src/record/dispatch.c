/* Dispatches, each a node of its own. */
#include "record/recorder.h"

static ALWAYS_INLINE bool begin_dispatch(recorder *recorder, VkPipelineBindPoint bind_point) {
    const program *program = recorder->program;
    if (UNLIKELY(recorder->rendering)) {
        return recorder_fail(recorder, TUFF_ERROR_STATE,
                             "a dispatch is inside a render pass; use a pass from tuff_begin_pass()");
    }
    if (UNLIKELY(!program || program->bind_point != bind_point)) {
        return recorder_fail(recorder, TUFF_ERROR_STATE, "no %s program is bound; call tuff_bind_program() first",
                             bind_point == VK_PIPELINE_BIND_POINT_COMPUTE ? "compute" : "ray");
    }
    recorder_begin_node(recorder, NODE_COMMANDS);
    recorder->node.needs = VK_QUEUE_COMPUTE_BIT;
    recorder->node.cost = 1;
    program_command *command = recorder_emit(recorder, COMMAND_COMPUTE, 0, offsetof(program_command, state));
    if (UNLIKELY(!command)) {
        return false;
    }
    memcpy((char *)command + offsetof(program_command, program), (const void *)&program, sizeof(void *));
    return recorder_flush_sets(recorder) &&
           (!(program->push.size | recorder->fresh_push_end) || recorder_flush_push(recorder)) &&
           (LIKELY(!recorder->declared_uses.count && !program->uses_heap) || recorder_apply_uses(recorder)) &&
           (LIKELY(!recorder->query_count) || recorder_resume_queries(recorder));
}

bool recorder_begin_dispatch(recorder *recorder, VkPipelineBindPoint bind_point) {
    return begin_dispatch(recorder, bind_point);
}

void recorder_end_dispatch(recorder *recorder) {
    if (LIKELY(!recorder->query_count) || recorder_suspend_queries(recorder)) {
        recorder_end_node(recorder);
    }
}

static ALWAYS_INLINE void dispatch(recorder *recorder, const uint32_t *base, const uint32_t groups[3]) {
    const uint32_t *limits = device_limits(recorder->script->device)->maxComputeWorkGroupCount;
    bool within = !base && groups[0] <= limits[0] && groups[1] <= limits[1] && groups[2] <= limits[2];
    for (uint32_t i = 0; UNLIKELY(!within) && i < 3; i++) {
        uint64_t end = (uint64_t)groups[i] + (base ? base[i] : 0);
        if (UNLIKELY(end > limits[i] || (base && base[i] >= limits[i]))) {
            recorder_fail(recorder, TUFF_ERROR_LIMIT,
                          "a dispatch has %llu workgroups along %c, and the device allows %u", (unsigned long long)end,
                          "xyz"[i], limits[i]);
            return;
        }
    }
    if (!begin_dispatch(recorder, VK_PIPELINE_BIND_POINT_COMPUTE)) {
        return;
    }
    char *command = base ? recorder_emit(recorder, COMMAND_DISPATCH_BASE, 0, sizeof(groups_command))
                         : recorder_emit(recorder, COMMAND_DISPATCH, 0, offsetof(groups_command, base));
    if (LIKELY(command)) {
        uint32_t *counts = (uint32_t *)(void *)(command + offsetof(groups_command, groups));
        counts[0] = groups[0];
        counts[1] = groups[1];
        counts[2] = groups[2];
        if (base) {
            memcpy(command + offsetof(groups_command, base), base, 3 * sizeof *base);
        }
        recorder_end_dispatch(recorder);
    }
}

void tuff_dispatch(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) {
    recorder *recorder = pass_enter(pass);
    if (recorder) {
        dispatch(recorder, NULL, (uint32_t[3]){x, y, z});
    }
}

void tuff_dispatch_base(tuff_pass *pass, const uint32_t base[3], const uint32_t groups[3]) {
    recorder *recorder = pass_enter(pass);
    if (recorder && (!base || !groups)) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the base or the counts of a dispatch are null");
    } else if (recorder) {
        dispatch(recorder, base, groups);
    }
}

void tuff_dispatch_threads(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) {
    const recorder *recorder = pass_enter(pass);
    const uint32_t *size =
        recorder && recorder->program && !recorder->rendering ? recorder->program->workgroup : (uint32_t[3]){1, 1, 1};
    tuff_dispatch(pass, (uint32_t)divide_up(x, MAX(size[0], 1)), (uint32_t)divide_up(y, MAX(size[1], 1)),
                  (uint32_t)divide_up(z, MAX(size[2], 1)));
}

static void dispatch_late(recorder *recorder, const operand *source, const uint32_t numbers[3]) {
    if (!recorder_begin_dispatch(recorder, VK_PIPELINE_BIND_POINT_COMPUTE)) {
        return;
    }
    bool indirect = source->value && source->value->kind == VALUE_BUFFER;
    if (indirect && !recorder_add_use(recorder, source, TUFF_ACCESS_INDIRECT_READ, 0, "the indirect dispatch")) {
        return;
    }
    late_dispatch_command *command = recorder_emit(recorder, COMMAND_DISPATCH_LATE, 0, sizeof *command);
    if (command) {
        command->source = *source;
        memcpy(command->numbers, numbers, sizeof command->numbers);
        recorder->node.traits |= source->value ? 0 : NODE_HAS_NUMBERS;
        recorder_end_dispatch(recorder);
    }
}

void tuff_dispatch_indirect(tuff_pass *pass, tuff_buffer command) {
    recorder *recorder = pass_enter(pass);
    operand source;
    if (recorder && recorder_get_operand(recorder, command.value, ID_BUFFER, "the indirect dispatch", &source)) {
        source.part[1] =
            source.part[1] ? MIN(source.part[1], sizeof(VkDispatchIndirectCommand)) : sizeof(VkDispatchIndirectCommand);
        dispatch_late(recorder, &source, (uint32_t[3]){0});
    }
}

void tuff_dispatch_over(tuff_pass *pass, tuff_image image) {
    recorder *recorder = pass_enter(pass);
    operand source;
    if (recorder && recorder_get_operand(recorder, image.value, ID_IMAGE, "tuff_dispatch_over()", &source)) {
        dispatch_late(recorder, &source, (uint32_t[3]){0});
    }
}

void tuff_dispatch_numbers(tuff_pass *pass, tuff_number x, tuff_number y, tuff_number z) {
    recorder *recorder = pass_enter(pass);
    const tuff_number counts[3] = {x, y, z};
    uint32_t numbers[3] = {0};
    for (uint32_t i = 0; recorder && i < 3; i++) {
        if (counts[i].id && script_get_number(recorder->script, counts[i], &numbers[i], &recorder->error) != TUFF_OK) {
            recorder_fail_with(recorder, "tuff_dispatch_numbers()");
            return;
        }
    }
    if (recorder) {
        dispatch_late(recorder, &(operand){0}, numbers);
    }
}
