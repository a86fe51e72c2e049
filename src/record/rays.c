/* Binding top levels, and tracing rays. */
#include "record/bindings.h"
#include "record/geometry.h"
#include "record/nodes.h"
#include "record/recorder.h"

void tuff_bind_accel_at(tuff_pass *pass, tuff_slot slot, tuff_accel accel) {
    recorder *recorder = pass_enter(pass);
    operand found;
    if (!recorder || !recorder_get_operand(recorder, accel.value, ID_ACCEL, "tuff_bind_accel()", &found)) {
        return;
    }
    if (accel_of(found.value)->top) {
        recorder_bind(recorder, slot, BOUND_ACCEL, &found);
    } else {
        recorder_fail(recorder, TUFF_ERROR_BINDING,
                      "set %u, binding %u is given \"%s\", which is a bottom level; bind a top level with an instance "
                      "of it",
                      slot.set, slot.binding, found.value->name);
    }
}

void tuff_bind_accel(tuff_pass *pass, const char *name, tuff_accel accel) {
    recorder *recorder = pass_enter(pass);
    tuff_slot slot;
    if (recorder && recorder_find_slot(recorder, name, 1, &slot)) {
        tuff_bind_accel_at(pass, slot, accel);
    }
}

static void trace(recorder *recorder, const operand *image, const uint32_t counts[3]) {
    if (recorder_has_condition(recorder)) {
        recorder_fail_in_condition(recorder, "a trace of rays");
        return;
    }
    trace_command *command = recorder_begin_dispatch(recorder, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR)
                                 ? recorder_emit(recorder, COMMAND_TRACE, 0, sizeof *command)
                                 : NULL;
    if (command) {
        command->image = *image;
        memcpy(command->counts, counts, sizeof command->counts);
        recorder_end_dispatch(recorder);
    }
}

void tuff_trace_rays(tuff_pass *pass, uint32_t width, uint32_t height, uint32_t depth) {
    recorder *recorder = pass_enter_as(pass, false, __func__);
    if (recorder && (!width || !height || !depth)) {
        recorder_add_empty_dispatch(recorder, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR);
    } else if (recorder) {
        trace(recorder, &(operand){0}, (uint32_t[3]){width, height, depth});
    }
}

void tuff_trace_over(tuff_pass *pass, tuff_image image) {
    if (image.value.id == EMPTY_IMAGE) {
        tuff_trace_rays(pass, 0, 0, 0);
        return;
    }
    recorder *recorder = pass_enter_as(pass, false, __func__);
    operand found;
    if (recorder && recorder_get_operand(recorder, image.value, ID_IMAGE, "tuff_trace_over()", &found)) {
        trace(recorder, &found, (uint32_t[3]){0});
    }
}
