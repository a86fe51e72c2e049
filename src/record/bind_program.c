/* Binding programs. */
#include "device/printing/printer.h"
#include "record/bindings.h"

static const program *hold_program(recorder *recorder, tuff_program handle) {
    tuff_device *device = recorder->script->device;
    const program_handle *named = (const program_handle *)object_slot(&device->pools[ID_PROGRAM], handle.id);
    uint64_t build_id = named ? atomic_get(&named->build_id) : 0;
    const program *held = named && atomic_get(&named->object.id) == handle.id
                              ? script_find_held(recorder->script, build_id, ID_PROGRAM_BUILD)
                              : NULL;
    // A program that prints must come this way each time.
    if (held && !recorder->live && !held->prints) {
        recorder->known_programs[handle.id % KNOWN_PROGRAMS] =
            (known_program){.id = handle.id, .build_id = build_id, .handle = named, .build = held};
    }
    if (held) {
        return held;
    }
    program *build;
    if (program_acquire(device, handle, &build, &recorder->error) != TUFF_OK) {
        return NULL;
    }
    tuff_result result = build->uses_heap ? script_hold_heap(recorder->script, &recorder->error) : TUFF_OK;
    if (result == TUFF_OK) {
        result = script_hold_object(recorder->script, &build->object, &recorder->error);
    }
    object_release(device, &build->object);
    return result == TUFF_OK ? build : NULL;
}

static ALWAYS_INLINE bool suits_pass(const recorder *recorder, const program *build) {
    return (build->bind_point == VK_PIPELINE_BIND_POINT_GRAPHICS) == recorder->rendering;
}

static void bind_print_target(recorder *recorder) {
    tuff_device *device = recorder->script->device;
    print_target target;
    operand bytes;
    if (printer_describe_target(device, recorder->pass->name, &target, &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, "tuff_bind_program()");
    } else if (recorder_copy_bytes(recorder, &target, sizeof target,
                                   MAX(device_limits(device)->minUniformBufferOffsetAlignment, 16), &bytes)) {
        recorder_bind(recorder, (tuff_slot){.set = PRINT_SET, .binding = PRINT_BINDING}, BOUND_BYTES, &bytes);
    }
}

static NOINLINE void hold_and_bind_program(tuff_pass *pass, tuff_program handle) {
    recorder *recorder = pass_enter(pass);
    if (!recorder) {
        return;
    }
    const program *build = hold_program(recorder, handle);
    if (!build) {
        recorder_fail_with(recorder, "tuff_bind_program()");
    } else if (!suits_pass(recorder, build)) {
        recorder_fail(
            recorder, TUFF_ERROR_STATE,
            recorder->rendering
                ? "program \"%s\" does not draw, and this is a render pass; use a pass from tuff_begin_pass()"
                : "program \"%s\" draws, and this is outside a render pass; begin one with tuff_begin_render_pass()",
            build->name);
    } else {
        recorder_take_program(recorder, build);
        if (UNLIKELY(build->prints)) {
            bind_print_target(recorder);
        }
    }
}

void tuff_bind_program(tuff_pass *pass, tuff_program program) {
    recorder *recorder = pass ? pass->recorder : NULL;
    const known_program *known = recorder ? &recorder->known_programs[program.id % KNOWN_PROGRAMS] : NULL;
    if (LIKELY(known && program.id && known->id == program.id &&
               atomic_get(&known->handle->build_id) == known->build_id && suits_pass(recorder, known->build))) {
        recorder_take_program(recorder, known->build);
    } else {
        hold_and_bind_program(pass, program);
    }
}
