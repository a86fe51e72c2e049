/* Dispatches that have more workgroups than the device allows at once. See shader/spirv/split.h. */
#include "execute/translator.h"

#include "shader/program/variant.h"

static tuff_result plan_split(const uint32_t groups[3], const uint32_t limits[3], dispatch_split *split,
                              tuff_error *error) {
    uint32_t axis = 0;
    while (groups[axis] <= limits[axis]) {
        axis++;
    }
    *split = (dispatch_split){.axis = axis, .carrier = axis == 2 ? 1 : 2, .piece_groups = limits[axis]};
    uint32_t third = 3 - axis - split->carrier;
    uint64_t stacked = divide_up(groups[axis], limits[axis]) * groups[split->carrier];
    if (groups[third] > limits[third] || stacked > limits[split->carrier]) {
        return FAIL(error, TUFF_ERROR_LIMIT, "it has %u x %u x %u in all; make them larger", groups[0], groups[1],
                    groups[2]);
    }
    return TUFF_OK;
}

tuff_result translate_split_dispatch(translator *translator, const uint32_t groups[3]) {
    tuff_device *device = translator->device;
    tuff_error *error = &translator->error;
    const program *whole = translator->program, *in_pieces = NULL;
    dispatch_split split;
    tuff_result result = plan_split(groups, device_limits(device)->maxComputeWorkGroupCount, &split, error);
    if (result == TUFF_OK) {
        result = program_split(device, whole, &split, &in_pieces, error);
    }
    if (result != TUFF_OK) {
        error_prefix(error,
                     "a dispatch has %u workgroups along %c, and the device allows %u; that of program \"%s\" cannot "
                     "be split: ",
                     groups[split.axis], "xyz"[split.axis], split.piece_groups, whole->name);
        return result;
    }
    // The variant has the same layout, so the sets and the push constants stay.
    TRY(pipeline_bind_compute(device, translator->commands, &translator->pipelines, in_pieces, error));
    translator->program = in_pieces;
    uint32_t base[3] = {0}, counts[3] = {groups[0], groups[1], groups[2]};
    for (uint32_t left = groups[split.axis]; left; left -= counts[split.axis]) {
        // Validation takes each part for a write of all that is bound. Parts are large, so a barrier costs little.
        if (left != groups[split.axis]) {
            translate_global_barrier(translator, TUFF_ACCESS_COMPUTE_RW, TUFF_ACCESS_COMPUTE_RW);
            translator->barrier_calls++;
        }
        counts[split.axis] = MIN(left, split.piece_groups);
        translator->vk->CmdDispatchBase(translator->commands, base[0], base[1], base[2], counts[0], counts[1],
                                        counts[2]);
        base[split.carrier] += counts[split.carrier];
    }
    return TUFF_OK;
}
