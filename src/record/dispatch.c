/* Dispatches, each a node of its own. */
#include "record/recorder.h"

#include "record/bindings.h"
#include "record/nodes.h"

bool recorder_check_dispatch(recorder *recorder, VkPipelineBindPoint bind_point) {
    const program *program = recorder->program;
    if (UNLIKELY(recorder->rendering)) {
        return recorder_fail(recorder, TUFF_ERROR_STATE,
                             "a dispatch is inside a render pass; use a pass from tuff_begin_pass()");
    }
    if (UNLIKELY(!program || program->bind_point != bind_point)) {
        return recorder_fail(recorder, TUFF_ERROR_STATE, "no %s program is bound; call tuff_bind_program() first",
                             bind_point == VK_PIPELINE_BIND_POINT_COMPUTE ? "compute" : "ray");
    }
    return true;
}

bool recorder_begin_dispatch(recorder *recorder, VkPipelineBindPoint bind_point) {
    if (!recorder_check_dispatch(recorder, bind_point) ||
        (UNLIKELY(recorder->program->unsized_count) && !recorder_fit_tables(recorder))) {
        return false;
    }
    const program *program = recorder->program;
    recorder_begin_node(recorder, NODE_COMMANDS);
    recorder->node.needs = VK_QUEUE_COMPUTE_BIT;
    recorder->node.cost = MAX(count_bits(program->set_mask), 1);
    if (UNLIKELY(!recorder_emit_program(recorder, COMMAND_COMPUTE, NULL) || !recorder_flush_sets(recorder))) {
        return false;
    }
    if ((program->push.size || recorder->fresh_push_end || recorder->lint) && !recorder_flush_push(recorder)) {
        return false;
    }
    if (UNLIKELY(recorder->declared_uses.count || program->uses_heap) && !recorder_apply_uses(recorder)) {
        return false;
    }
    return recorder_resume_scopes(recorder);
}

void recorder_end_dispatch(recorder *recorder) {
    if (recorder_suspend_scopes(recorder)) {
        recorder_end_node(recorder);
    }
}

/* Returns whether a dispatch has work, and is within the limits. */
static NOINLINE bool check_groups(recorder *recorder, const uint32_t base[3], const uint32_t groups[3]) {
    const uint32_t *limits = device_limits(recorder->script->device)->maxComputeWorkGroupCount;
    if (!groups[0] || !groups[1] || !groups[2]) {
        recorder_add_empty_dispatch(recorder, VK_PIPELINE_BIND_POINT_COMPUTE);
        return false;
    }
    for (uint32_t i = 0; i < 3; i++) {
        uint64_t end = (uint64_t)groups[i] + base[i];
        if (end > limits[i]) {
            return recorder_fail(recorder, TUFF_ERROR_LIMIT,
                                 "a dispatch has %llu workgroups along %c, and the device allows %u",
                                 (unsigned long long)end, "xyz"[i], limits[i]);
        }
    }
    return true;
}

void tuff_dispatch(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) {
    recorder *recorder = pass_enter(pass);
    if (UNLIKELY(!recorder)) {
        return;
    }
    const uint32_t *limits = device_limits(recorder->script->device)->maxComputeWorkGroupCount;
    if (UNLIKELY(x - 1 >= limits[0] || y - 1 >= limits[1] || z - 1 >= limits[2]) &&
        !check_groups(recorder, (uint32_t[3]){0}, (uint32_t[3]){x, y, z})) {
        return;
    }
    if (UNLIKELY(!recorder_begin_dispatch(recorder, VK_PIPELINE_BIND_POINT_COMPUTE))) {
        return;
    }
    // The command ends before `base`, so it is no whole struct.
    command *head = recorder_emit(recorder, COMMAND_DISPATCH, 0, offsetof(groups_command, base));
    if (LIKELY(head)) {
        memcpy(head + 1, (uint32_t[3]){x, y, z}, 3 * sizeof x);
        recorder_end_dispatch(recorder);
    }
}

void tuff_dispatch_base(tuff_pass *pass, const uint32_t base[3], const uint32_t groups[3]) {
    recorder *recorder = pass_enter(pass);
    if (!recorder) {
        return;
    }
    if (!base || !groups) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the base or the counts of a dispatch are null");
        return;
    }
    if (!check_groups(recorder, base, groups) || !recorder_begin_dispatch(recorder, VK_PIPELINE_BIND_POINT_COMPUTE)) {
        return;
    }
    groups_command *command = recorder_emit(recorder, COMMAND_DISPATCH_BASE, 0, sizeof *command);
    if (command) {
        memcpy(command->groups, groups, sizeof command->groups);
        memcpy(command->base, base, sizeof command->base);
        recorder_end_dispatch(recorder);
    }
}

/* For a size that only the executor can work out, or that it must split. */
static void dispatch_late(recorder *recorder, const operand *source, const uint32_t numbers[3],
                          const uint32_t threads[3]) {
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
        memcpy(command->threads, threads, sizeof command->threads);
        if (!source->value) {
            recorder->node.traits |= TRAIT_HAS_NUMBERS;
        }
        recorder_end_dispatch(recorder);
    }
}

void tuff_dispatch_threads(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) {
    recorder *recorder = pass_enter(pass);
    if (!recorder) {
        return;
    }
    const uint32_t *size = recorder->program ? recorder->program->workgroup : (uint32_t[3]){1, 1, 1};
    const uint32_t *limits = device_limits(recorder->script->device)->maxComputeWorkGroupCount;
    const uint32_t groups[3] = {(uint32_t)divide_up(x, MAX(size[0], 1)), (uint32_t)divide_up(y, MAX(size[1], 1)),
                                (uint32_t)divide_up(z, MAX(size[2], 1))};
    if (UNLIKELY(groups[0] > limits[0] || groups[1] > limits[1] || groups[2] > limits[2]) && x && y && z) {
        dispatch_late(recorder, &(operand){0}, (uint32_t[3]){0}, (uint32_t[3]){x, y, z});
    } else {
        tuff_dispatch(pass, groups[0], groups[1], groups[2]);
    }
}

void tuff_dispatch_indirect(tuff_pass *pass, tuff_buffer command) {
    if (command.value.id == EMPTY_BUFFER) {
        tuff_dispatch(pass, 0, 0, 0);
        return;
    }
    recorder *recorder = pass_enter(pass);
    operand source;
    if (recorder && recorder_get_operand(recorder, command.value, ID_BUFFER, "the indirect dispatch", &source)) {
        source.part[1] =
            source.part[1] ? MIN(source.part[1], sizeof(VkDispatchIndirectCommand)) : sizeof(VkDispatchIndirectCommand);
        dispatch_late(recorder, &source, (uint32_t[3]){0}, (uint32_t[3]){0});
    }
}

void tuff_dispatch_over(tuff_pass *pass, tuff_image image) {
    if (UNLIKELY(image.value.id == EMPTY_IMAGE)) {
        tuff_dispatch(pass, 0, 0, 0);
        return;
    }
    recorder *recorder = pass_enter(pass);
    operand source;
    if (recorder && recorder_get_operand(recorder, image.value, ID_IMAGE, "tuff_dispatch_over()", &source)) {
        dispatch_late(recorder, &source, (uint32_t[3]){0}, (uint32_t[3]){0});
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
        dispatch_late(recorder, &(operand){0}, numbers, (uint32_t[3]){1, 1, 1});
    }
}
