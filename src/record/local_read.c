#include "record/local_read.h"

#include "shader/program/variant.h"

/* A declared image gets the usage when it is made, unless that has already happened. */
static bool may_be_input(const value *image) {
    return !image->backing || (image->backing->usage & VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT);
}

static bool is_used_otherwise(const use *uses, uint32_t count, const value *image) {
    for (uint32_t i = 0; i < count; i++) {
        if (uses[i].operand.value == image && !(uses[i].flags & USE_AS_INPUT)) {
            return true;
        }
    }
    return false;
}

/* What is ruled out here still works by sampling, or is an error that the planner reports. */
static bool can_read_locally(const recorder *recorder) {
    const render_state *render = &recorder->render;
    const attachment *slots = render->target->slots;
    bool is_first = !recorder->pass->nodes;
    bool writes_depth_input =
        (render->input_slots >> SLOT_DEPTH & 1) && (slots[SLOT_DEPTH].written || slots[SLOT_STENCIL].written);
    if (is_first || render->samples_inputs || writes_depth_input || (render->inputs & ~render->input_slots)) {
        return false;
    }
    for (uint32_t inputs = render->input_slots; inputs; inputs &= inputs - 1) {
        const value *image = slots[lowest_bit(inputs)].image.value;
        if (!may_be_input(image) || is_used_otherwise(recorder->uses.items, recorder->uses.count, image)) {
            return false;
        }
    }
    return true;
}

/* The node's commands are still the recorder's own, and end at its cursor. */
static tuff_result swap_programs(recorder *recorder) {
    uint32_t color_slots = 0;
    for (uint32_t i = 0; i < SLOT_DEPTH; i++) {
        if (recorder->render.target->slots[i].image.value) {
            color_slots |= 1u << i;
        }
    }
    const command *next = recorder->node.commands;
    while (next != (const void *)recorder->commands.cursor) {
        if (next->op == COMMAND_JUMP) {
            next = ((const jump_command *)next)->to;
            continue;
        }
        program_command *binds = next->op == COMMAND_GRAPHICS ? (program_command *)next : NULL;
        if (binds && binds->program->unlowered_code) {
            TRY(program_read_locally(recorder->script->device, binds->program, color_slots, &binds->program,
                                     &recorder->error));
        }
        next = (const void *)((const char *)next + next->size);
    }
    return TUFF_OK;
}

bool recorder_try_local_read(recorder *recorder) {
    if (!can_read_locally(recorder) || script_failed(recorder->script)) {
        return false;
    }
    if (swap_programs(recorder) != TUFF_OK) {
        return recorder_fail_with(recorder, "its input attachments");
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < recorder->uses.count; i++) {
        if (!(recorder->uses.items[i].flags & USE_AS_INPUT)) {
            recorder->uses.items[kept++] = recorder->uses.items[i];
        }
    }
    recorder->uses.count = kept;
    recorder->render.local_slots |= recorder->render.input_slots;
    return true;
}

static bool is_only_attached(const node *subpass, uint32_t slot) {
    const value *image = subpass->target->slots[slot].image.value;
    for (uint32_t i = 0; i < subpass->use_count; i++) {
        if (subpass->uses[i].operand.value == image) {
            return false;
        }
    }
    return image != NULL;
}

void recorder_share_local_layouts(recorder *recorder) {
    uint32_t local_slots = recorder->render.local_slots;
    local_slots |= (local_slots >> SLOT_DEPTH & 1) << SLOT_STENCIL;
    const render_target *before = NULL;
    for (const node *subpass = recorder->pass->nodes; subpass; subpass = subpass->next) {
        // The pass has not ended, so nothing else has seen its targets.
        render_target *target = (render_target *)subpass->target;
        for (uint32_t slot = 0; slot < SLOT_RESOLVE; slot++) {
            attachment *attached = &target->slots[slot];
            if (is_only_attached(subpass, slot)) {
                attached->local = local_slots >> slot & 1;
                target->has_local |= attached->local;
                // Read-only depth would have a layout of its own.
                attached->written |= before && before->slots[slot].written;
            }
        }
        before = target;
    }
}
