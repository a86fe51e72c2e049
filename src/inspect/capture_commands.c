/* Copies what a capture shows out of a node's commands: programs, bindings, draws and workgroups. */
#include "inspect/inspector.h"
#include "record/lines.h"
#include "record/walk.h"

/* Sets `is_new` unless the node at hand has had this hash before. */
static bool note_seen(inspector *inspector, uint64_t hash, bool *is_new) {
    *is_new = !map_find(&inspector->tools.seen, hash, NULL, NULL);
    return !*is_new || map_insert(&inspector->tools.seen, &inspector->device->allocator, hash, inspector);
}

static bool add_program(inspector *inspector, const program *program) {
    frame_log *log = inspector->open;
    bool is_new;
    if (!note_seen(inspector, hash_word(0, (uintptr_t)program), &is_new)) {
        return false;
    }
    if (!is_new) {
        return true;
    }
    if (!ARRAY_RESERVE(&inspector->device->allocator, &log->programs, log->programs.count + 1) ||
        !snapshots_hold_program(inspector->device, &log->contents, program)) {
        return false;
    }
    log->programs.items[log->programs.count++] = program->name;
    return true;
}

/* Thousands of draws may each read a range of one buffer, and only the first is kept. Each written range is. */
static bool add_binding(inspector *inspector, const program *program, const walk_binding *bound) {
    const operand *part = &bound->descriptor.operand;
    if (!part->value || operand_is_bound_bytes(part)) {
        return true;
    }
    logged_binding logged = {.writes = (bound->binding->access & ACCESS_WRITES) != 0};
    if (part->value->kind == VALUE_BUFFER && part->part[0] < part->value->size) {
        bool texels = bound->binding->kind == BINDING_UNIFORM_TEXELS || bound->binding->kind == BINDING_STORAGE_TEXELS;
        logged.texel_format = texels ? (VkFormat)bound->descriptor.texel_format : VK_FORMAT_UNDEFINED;
        logged.offset = part->part[0];
        logged.size = part->part[1] ? part->part[1] : part->value->size - part->part[0];
    }
    uint64_t hash = hash_word(hash_word(1, (uintptr_t)bound->binding), (uintptr_t)part->value);
    bool is_new;
    if (!note_seen(inspector, hash_word(hash, logged.writes ? logged.offset : 0), &is_new)) {
        return false;
    }
    if (!is_new) {
        return true;
    }
    logged.declared = program_find_declaration(program, bound->set, bound->binding->binding);
    logged.resource = capture_find_value(inspector, part->value);
    if (!logged.declared || logged.resource == NO_INDEX) {
        return true;
    }
    logged_binding *added = ARRAY_PUSH(&inspector->device->allocator, &inspector->open->bindings);
    if (added) {
        *added = logged;
    }
    return added != NULL;
}

static void count_work(const inspector *inspector, const node_walk *walk, logged_node *logged) {
    logged->draws += command_draws(walk->command);
    logged->indirect |= command_is_indirect(walk->command);
    logged->conditional |= walk->conditional;
    logged->has_groups = walk_count_groups(walk, inspector->tools.numbers, logged->groups);
}

bool capture_commands(inspector *inspector, const node *node, logged_node *logged) {
    frame_log *log = inspector->open;
    logged->line = node_line(node);
    logged->first_program = log->programs.count;
    logged->first_binding = log->bindings.count;
    logged->draws = 0;
    logged->view_mask = node->kind == NODE_RENDER ? node->target->view_mask : 0;
    map_clear(&inspector->tools.seen);
    node_walk walk;
    for (walk_start(&walk, node); walk_next_command(&walk);) {
        if (walk.new_pipeline && !add_program(inspector, walk.program)) {
            return false;
        }
        for (walk_binding bound; walk_next_binding(&walk, &bound);) {
            if (!add_binding(inspector, walk.program, &bound)) {
                return false;
            }
        }
        count_work(inspector, &walk, logged);
    }
    logged->program_count = log->programs.count - logged->first_program;
    logged->binding_count = log->bindings.count - logged->first_binding;
    return true;
}
