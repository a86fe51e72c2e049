/* Dispatches, each a node of its own. */
#include "record/recorder.h"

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
    program_command *command = recorder_emit(recorder, COMMAND_COMPUTE, 0, offsetof(program_command, state));
    if (UNLIKELY(!command)) {
        return false;
    }
    memcpy((char *)command + offsetof(program_command, program), (const void *)&program, sizeof(void *));
    return recorder_flush_sets(recorder) &&
           ((!(program->push.size | recorder->fresh_push_end) && !recorder->lint) || recorder_flush_push(recorder)) &&
           (LIKELY(!recorder->declared_uses.count && !program->uses_heap) || recorder_apply_uses(recorder)) &&
           (LIKELY(!recorder->query_count) || recorder_resume_queries(recorder));
}

void recorder_end_dispatch(recorder *recorder) {
    if (LIKELY(!recorder->query_count) || recorder_suspend_queries(recorder)) {
        recorder_end_node(recorder);
    }
}

static NOINLINE void dispatch(recorder *recorder, const uint32_t *base, const uint32_t groups[3]) {
    const uint32_t *limits = device_limits(recorder->script->device)->maxComputeWorkGroupCount;
    if (!groups[0] || !groups[1] || !groups[2]) {
        recorder_add_empty_dispatch(recorder, VK_PIPELINE_BIND_POINT_COMPUTE);
        return;
    }
    for (uint32_t i = 0; i < 3; i++) {
        uint64_t end = (uint64_t)groups[i] + (base ? base[i] : 0);
        if (end > limits[i] || (base && base[i] >= limits[i])) {
            recorder_fail(recorder, TUFF_ERROR_LIMIT,
                          "a dispatch has %llu workgroups along %c, and the device allows %u", (unsigned long long)end,
                          "xyz"[i], limits[i]);
            return;
        }
    }
    if (!recorder_begin_dispatch(recorder, VK_PIPELINE_BIND_POINT_COMPUTE)) {
        return;
    }
    char *command = base ? recorder_emit(recorder, COMMAND_DISPATCH_BASE, 0, sizeof(groups_command))
                         : recorder_emit(recorder, COMMAND_DISPATCH, 0, offsetof(groups_command, base));
    if (command) {
        memcpy(command + offsetof(groups_command, groups), groups, 3 * sizeof *groups);
        if (base) {
            memcpy(command + offsetof(groups_command, base), base, 3 * sizeof *base);
        }
        recorder_end_dispatch(recorder);
    }
}

/* The usual dispatch has single buffers and images and a few constants. It is written straight to where it stays, and
 * the arenas move on only once all of it is there: at anything else, the general way starts afresh. */
enum {
    MOST_PLAIN_BINDINGS = 16,
    PLAIN_STREAM_ROOM = sizeof(program_command) + TUFF_MAX_SETS * sizeof(set_command) +
                        MOST_PLAIN_BINDINGS * sizeof(descriptor) + sizeof(push_command) + TUFF_MAX_PUSH_BYTES +
                        sizeof(groups_command) + sizeof(jump_command),
    PLAIN_DATA_ROOM = sizeof(node) + MOST_PLAIN_BINDINGS * sizeof(use)
};

typedef struct plain_writer {
    char *stream;
    use *uses;
    uint32_t use_count;
} plain_writer;

static ALWAYS_INLINE void *put_command(plain_writer *out, command_op op, uint32_t detail, size_t size) {
    command *head = (command *)(void *)out->stream;
    *head = (command){.op = (uint16_t)op, .detail = (uint16_t)detail, .size = (uint32_t)align_up(size, 8)};
    out->stream += align_up(size, 8);
    return head + 1;
}

static ALWAYS_INLINE bool put_set(plain_writer *out, const recorder *recorder, uint32_t index) {
    const program_set *set = &recorder->program->sets[index];
    const program_binding *binding = set->bindings, *end = binding + set->binding_count;
    out->use_count += set->binding_count;
    if (set->has_tables || out->use_count > MOST_PLAIN_BINDINGS || end[-1].binding >= recorder->sets[index].count) {
        return false;
    }
    const binding_slot *slots = recorder->sets[index].items;
    descriptor *written = put_command(out, COMMAND_SET, set_detail(index, SET_NOTES),
                                      sizeof(set_command) + set->binding_count * sizeof(descriptor));
    for (; binding != end; binding++, written++, out->uses++) {
        const bound *entry = &slots[binding->binding].first;
        if (entry->pass != recorder->serial || !is_plainly_bound(entry, binding)) {
            return false;
        }
        operand part;
        copy_operand(&part, &entry->descriptor.operand);
        copy_operand(&written->operand, &part);
        written->texel_format = entry->descriptor.texel_format;
        copy_operand(&out->uses->operand, &part);
        out->uses->access = binding->access;
        out->uses->label = binding->label;
        out->uses->flags = binding->use_flags;
    }
    return true;
}

static ALWAYS_INLINE bool is_plain(const recorder *recorder, uint32_t x, uint32_t y, uint32_t z) {
    const program *program = recorder->program;
    const uint32_t *limits = device_limits(recorder->script->device)->maxComputeWorkGroupCount;
    return program && program->bind_point == VK_PIPELINE_BIND_POINT_COMPUTE && !program->uses_heap && !recorder->live &&
           !recorder->lint && !(recorder->query_count | recorder->declared_uses.count | recorder->late_pushes.count) &&
           recorder->fresh_push_end <= program->push.size && x - 1 < limits[0] && y - 1 < limits[1] &&
           z - 1 < limits[2] && recorder->commands.room >= PLAIN_STREAM_ROOM && recorder->data.room >= PLAIN_DATA_ROOM;
}

static ALWAYS_INLINE bool dispatch_plainly(recorder *recorder, uint32_t x, uint32_t y, uint32_t z) {
    const program *program = recorder->program;
    node *added = (node *)(void *)recorder->data.cursor;
    plain_writer out = {.stream = recorder->commands.cursor, .uses = (use *)(void *)(added + 1)};
    *(const struct program **)put_command(&out, COMMAND_COMPUTE, 0, offsetof(program_command, state)) = program;
    uint32_t set_count = 0;
    for (uint32_t sets = program->set_mask; sets; sets &= sets - 1, set_count++) {
        if (UNLIKELY(!put_set(&out, recorder, lowest_bit(sets)))) {
            return false;
        }
    }
    if (program->push.size) {
        memcpy(put_command(&out, COMMAND_PUSH, program->push.size, sizeof(push_command) + program->push.size),
               recorder->push, program->push.size);
        recorder->fresh_push_end = 0;
    }
    uint32_t *groups = put_command(&out, COMMAND_DISPATCH, 0, offsetof(groups_command, base));
    groups[0] = x;
    groups[1] = y;
    groups[2] = z;
    put_command(&out, COMMAND_END, 0, sizeof(command));
    *added = (node){.pass = recorder->pass,
                    .uses = (const use *)(void *)(added + 1),
                    .commands = (const command *)(void *)recorder->commands.cursor,
                    .use_count = out.use_count,
                    .cost = MAX(set_count, 1),
                    .kind = NODE_COMMANDS,
                    .traits = recorder->pass->side_effects ? NODE_HAS_SIDE_EFFECTS : 0,
                    .needs = VK_QUEUE_COMPUTE_BIT};
    arena_advance(&recorder->commands, out.stream);
    arena_advance(&recorder->data, (char *)out.uses);
    *recorder->tail = added;
    recorder->tail = &added->next;
    return true;
}

void tuff_dispatch(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) {
    recorder *recorder = pass_enter(pass);
    if (recorder && UNLIKELY(!is_plain(recorder, x, y, z) || !dispatch_plainly(recorder, x, y, z))) {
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
        recorder->node.traits |= source->value ? 0 : NODE_HAS_NUMBERS;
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
