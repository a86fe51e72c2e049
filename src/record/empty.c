/* Draws, dispatches and uploads of nothing. They check no binding, read nothing and reach no driver. What they could
 * have written still counts as written, so that the passes after them run as they do when there is work. */
#include "record/recorder.h"

#include "model/access.h"
#include "record/bindings.h"
#include "record/nodes.h"

static bool add_write(recorder *recorder, const operand *written, tuff_access access, uint32_t flags,
                      const char *label) {
    return !(access & ACCESS_WRITES) ||
           recorder_add_use(recorder, written, access, flags | USE_MAY_BE_UNWRITTEN, label);
}

static bool add_binding_writes(recorder *recorder, uint32_t set, const program_binding *binding) {
    uint32_t count = MIN(recorder_table_extent(recorder, set, binding->binding), binding->count);
    for (uint32_t element = 0; element < count; element++) {
        const bound *entry = recorder_bound_at(recorder, set, binding->binding, element);
        bool is_texels = entry && entry->kind == BOUND_TEXELS && binding->kind == BINDING_STORAGE_TEXELS;
        if (entry && (is_texels || is_plainly_bound(entry, binding)) &&
            !add_write(recorder, &entry->descriptor.operand, binding->access, 0, binding->label)) {
            return false;
        }
    }
    return true;
}

bool recorder_add_possible_writes(recorder *recorder) {
    const program *program = recorder->program;
    recorder->fresh_push_end = 0;
    recorder->applied_uses = recorder->declared_uses.count;
    // A callback pass has declared its writes already.
    if (recorder->live) {
        return true;
    }
    for (uint32_t sets = program->set_mask; sets; sets &= sets - 1) {
        const program_set *set = &program->sets[lowest_bit(sets)];
        for (uint32_t i = 0; i < set->binding_count; i++) {
            if ((set->bindings[i].access & ACCESS_WRITES) &&
                !add_binding_writes(recorder, lowest_bit(sets), &set->bindings[i])) {
                return false;
            }
        }
    }
    for (uint32_t i = 0; i < recorder->declared_uses.count; i++) {
        const use *declared = &recorder->declared_uses.items[i];
        if (!add_write(recorder, &declared->operand, recorder_declared_access(recorder, declared), USE_DECLARED,
                       declared->label)) {
            return false;
        }
    }
    return true;
}

void recorder_add_empty_dispatch(recorder *recorder, VkPipelineBindPoint bind_point) {
    if (!recorder_check_dispatch(recorder, bind_point)) {
        return;
    }
    recorder_begin_node(recorder, NODE_COMMANDS);
    recorder->node.needs = VK_QUEUE_COMPUTE_BIT;
    if (recorder_add_possible_writes(recorder) && recorder->uses.count) {
        recorder_end_node(recorder);
    }
}

void recorder_add_empty_upload(recorder *recorder, const operand *dst) {
    if (!dst->value->declared || dst->value->kind != VALUE_BUFFER || recorder->live) {
        return;
    }
    recorder_begin_node(recorder, NODE_COMMANDS);
    if (add_write(recorder, dst, TUFF_ACCESS_COPY_WRITE, USE_DECLARED, "the destination of an upload")) {
        recorder_end_node(recorder);
    }
}
