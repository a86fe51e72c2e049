#include "record/walk.h"

void walk_start(node_walk *walk, const node *node) {
    memset(walk, 0, offsetof(node_walk, notes));
    walk->next = node->commands;
}

static void take_program(node_walk *walk, const command *head) {
    // A compute command ends after its program, so it cannot be read as a whole program_command.
    const program *bound;
    memcpy((void *)&bound, (const char *)head + offsetof(program_command, program), sizeof(void *));
    if (bound != walk->program) {
        walk->unvisited_sets = ~0u;
    }
    walk->program = bound;
    walk->new_pipeline = true;
    if (head->op == COMMAND_GRAPHICS) {
        walk->state = ((const program_command *)head)->state;
    }
}

static void take_set(node_walk *walk, const command *head) {
    uint32_t set = head->detail % TUFF_MAX_SETS, note = head->detail / TUFF_MAX_SETS;
    const uint32_t *offsets = NULL;
    if (head->op == COMMAND_SET) {
        walk->notes[note] = ((const set_command *)head)->descriptors;
    } else {
        offsets = ((const set_again_command *)head)->offsets;
    }
    walk->sets[set] = (walk_set){.descriptors = walk->notes[note], .offsets = offsets};
    walk->unvisited_sets |= 1u << set;
}

static void take_table_set(node_walk *walk, const table_set_command *command) {
    walk->sets[command->head.detail] = (walk_set){.descriptors = command->descriptors, .counts = command->counts};
    walk->unvisited_sets |= 1u << command->head.detail;
}

static bool does_work(const command *head) {
    return command_draws(head) || head->op == COMMAND_CLEAR_ATTACHMENT || head->op == COMMAND_DISPATCH ||
           head->op == COMMAND_DISPATCH_BASE || head->op == COMMAND_DISPATCH_LATE || head->op == COMMAND_TRACE;
}

static void start_set(node_walk *walk) {
    walk->binding_index = walk->element = walk->descriptor_index = walk->offset_index = 0;
}

bool walk_next_command(node_walk *walk) {
    walk->new_pipeline = walk->new_vertices = false;
    walk->unvisited_sets = 0;
    start_set(walk);
    while (walk->next && walk->next->op != COMMAND_END) {
        const command *head = walk->next;
        walk->next = (const command *)(const void *)((const char *)head + head->size);
        if (head->op == COMMAND_JUMP) {
            walk->next = ((const jump_command *)head)->to;
        } else if (head->op == COMMAND_COMPUTE || head->op == COMMAND_GRAPHICS) {
            take_program(walk, head);
        } else if (head->op == COMMAND_SET || head->op == COMMAND_SET_AGAIN) {
            take_set(walk, head);
        } else if (head->op == COMMAND_TABLE_SET) {
            take_table_set(walk, (const table_set_command *)head);
        } else if (head->op == COMMAND_VERTICES) {
            walk->vertices[head->detail] = ((const buffer_command *)head)->buffer;
            walk->new_vertices = true;
        } else if (head->op == COMMAND_BEGIN_CONDITION || head->op == COMMAND_END_CONDITION) {
            walk->conditional = head->op == COMMAND_BEGIN_CONDITION;
        } else if (does_work(head)) {
            walk->command = head;
            walk->unvisited_sets &= walk->program ? walk->program->set_mask : 0;
            return true;
        }
    }
    return false;
}

static void take_element(node_walk *walk, walk_binding *bound) {
    uint32_t index = lowest_bit(walk->unvisited_sets);
    const program_set *set = &walk->program->sets[index];
    const walk_set *given = &walk->sets[index];
    *bound = (walk_binding){.binding = &set->bindings[walk->binding_index],
                            .set = index,
                            .descriptor = given->descriptors[walk->descriptor_index++]};
    if (given->offsets && bound->binding->dynamic) {
        bound->descriptor.operand.part[0] = given->offsets[walk->offset_index++];
    }
    if (++walk->element == (given->counts ? given->counts[walk->binding_index] : 1)) {
        walk->element = 0;
        walk->binding_index++;
    }
    if (walk->binding_index == set->binding_count) {
        walk->unvisited_sets &= walk->unvisited_sets - 1;
        start_set(walk);
    }
}

bool walk_next_binding(node_walk *walk, walk_binding *bound) {
    while (walk->unvisited_sets) {
        take_element(walk, bound);
        if (!descriptor_is_gap(&bound->descriptor)) {
            return true;
        }
    }
    return false;
}

static const command *find_work(const command *first) {
    for (const command *head = first; head && head->op != COMMAND_END;) {
        const void *end = (const char *)head + head->size;
        if (does_work(head)) {
            return head;
        }
        head = head->op == COMMAND_JUMP ? ((const jump_command *)head)->to : end;
    }
    return NULL;
}

const void *command_find_end_of_work(const command *first) {
    const command *work = find_work(first);
    return work ? (const char *)work + work->size : NULL;
}

const operand *node_find_count_source(const node *node) {
    const command *work = node->kind == NODE_COMMANDS ? find_work(node->commands) : NULL;
    if (work && work->op == COMMAND_DISPATCH_LATE) {
        return &((const late_dispatch_command *)work)->source;
    }
    if (work && work->op == COMMAND_TRACE) {
        return &((const trace_command *)work)->image;
    }
    return NULL;
}

bool command_is_indirect(const command *command) {
    if (command->op == COMMAND_DISPATCH_LATE) {
        const value *source = ((const late_dispatch_command *)command)->source.value;
        return source && source->kind == VALUE_BUFFER;
    }
    return command->op == COMMAND_DRAW_INDIRECT;
}

static bool count_late_threads(const late_dispatch_command *late, const inference *numbers, uint64_t threads[3]) {
    tuff_error unknown;
    tuff_image_info image;
    for (uint32_t i = 0; i < 3; i++) {
        threads[i] = late->threads[i];
    }
    if (late->source.value) {
        if (!part_describe(late->source.value->shape, late->source.part[0], &image) || !image.width) {
            return false;
        }
        threads[0] = image.width;
        threads[1] = MAX(image.type == TUFF_IMAGE_1D ? image.layers : image.height, 1);
        threads[2] = image.type == TUFF_IMAGE_1D ? 1 : (uint64_t)MAX(image.depth, 1) * MAX(image.layers, 1);
    }
    for (uint32_t i = 0; i < 3; i++) {
        if (late->numbers[i] && infer_get(numbers, late->numbers[i], &threads[i], &unknown) != TUFF_OK) {
            return false;
        }
    }
    return true;
}

bool walk_count_groups(const node_walk *walk, const inference *numbers, uint32_t groups[3]) {
    const command *head = walk->command;
    if (head->op == COMMAND_DISPATCH || head->op == COMMAND_DISPATCH_BASE) {
        memcpy(groups, (const char *)head + offsetof(groups_command, groups), 3 * sizeof *groups);
        return true;
    }
    uint64_t threads[3];
    if (head->op != COMMAND_DISPATCH_LATE || command_is_indirect(head) ||
        !count_late_threads((const late_dispatch_command *)head, numbers, threads)) {
        return false;
    }
    for (uint32_t i = 0; i < 3; i++) {
        groups[i] = (uint32_t)divide_up(threads[i], MAX(walk->program->workgroup[i], 1));
    }
    return true;
}

const tuff_shader_resource *program_find_declaration(const program *program, uint32_t set, uint32_t binding) {
    for (uint32_t i = 0; i < program->reflection->resource_count; i++) {
        const tuff_shader_resource *declared = &program->reflection->resources[i];
        if (declared->kind < TUFF_RESOURCE_PUSH_CONSTANTS && declared->used_stages && declared->set == set &&
            declared->binding == binding) {
            return declared;
        }
    }
    return NULL;
}
