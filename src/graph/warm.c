/* Makes a program's pipelines ahead of their use. */
#include "graph/graph.h"

#include "record/bindings.h"
#include "shader/program/inputs.h"
#include "shader/program/variant.h"

#include <tuff/warm.h>

static tuff_result check_format(tuff_device *device, VkFormat format, bool depth, uint32_t samples, tuff_error *error) {
    VkImageUsageFlags usage = depth ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    if (format && !tuff_supports_format(device, format, usage, samples)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the device has no %s attachment of the format %s with %u samples",
                    depth ? "depth" : "colour", format_name(format), samples);
    }
    return TUFF_OK;
}

static tuff_result describe_target(tuff_device *device, const tuff_warm_desc *desc, target_formats *target,
                                   tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    *target = (target_formats){.samples = MAX(desc->samples, 1), .view_mask = desc->view_mask};
    TRY(pipeline_check_view_mask(device, desc->view_mask, error));
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++) {
        TRY(check_format(device, desc->color[i], false, target->samples, error));
        target->color[i] = desc->color[i];
        if (desc->color[i]) {
            target->color_count = i + 1;
        }
    }
    TRY(check_format(device, desc->depth, true, target->samples, error));
    VkImageAspectFlags aspects = tuff_get_format_info(desc->depth).aspects;
    target->depth = aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? desc->depth : VK_FORMAT_UNDEFINED;
    target->stencil = aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? desc->depth : VK_FORMAT_UNDEFINED;
    bool samples_fit =
        target->color_count || desc->depth ||
        (count_bits(target->samples) == 1 && (target->samples & limits->framebufferNoAttachmentsSampleCounts));
    if (!samples_fit || target->color_count > limits->maxColorAttachments) {
        return FAIL(error, TUFF_ERROR_LIMIT, "the device cannot render to %u colour attachments with %u samples",
                    target->color_count, target->samples);
    }
    return TUFF_OK;
}

static void set_state(tuff_pass *pass, const tuff_warm_desc *desc, uint32_t color_count) {
    for (uint32_t i = 0; i < color_count; i++) {
        if (desc->blend_states) {
            tuff_set_blend_state(pass, i, &desc->blend_states[i]);
        } else {
            tuff_set_blend(pass, i, desc->blend[i]);
        }
    }
    if (desc->topology) {
        tuff_set_topology(pass, *desc->topology, false);
    }
    if (desc->patch_size) {
        tuff_set_patch_size(pass, desc->patch_size);
    }
    tuff_set_logic_op(pass, desc->logic_op != NULL, desc->logic_op ? *desc->logic_op : VK_LOGIC_OP_CLEAR);
    tuff_set_raster(pass, &desc->raster);
    tuff_set_multisample(pass, &desc->multisample);
    tuff_set_vertex_layout(pass, desc->vertex_layout);
}

/* A subpass that samples an attachment goes without it, and one that reads it locally keeps it. Which it will be
 * depends on the images, so both are made. */
static tuff_result warm_both_ways(tuff_device *device, const program *build, const draw_state *state,
                                  const target_formats *target, tuff_error *error) {
    if (target->view_mask && build->unlowered_code) {
        TRY(program_read_views(device, build, &build, error));
    }
    const uint32_t inputs = program_input_indices(build);
    target_formats sampled = *target;
    uint32_t color_slots = 0;
    for (uint32_t i = 0; i < target->color_count; i++) {
        if (target->color[i]) {
            color_slots |= 1u << i;
        }
        sampled.color[i] = (inputs & ~build->color_outputs) >> i & 1 ? VK_FORMAT_UNDEFINED : target->color[i];
    }
    TRY(pipeline_warm_graphics(device, build, state, &sampled, error));
    bool has_inputs = !(inputs & ~color_slots) || target->depth || target->stencil;
    if (!has_inputs || !program_can_read_locally(device, build)) {
        return TUFF_OK;
    }
    const program *local;
    TRY(program_read_locally(device, build, color_slots, &local, error));
    return pipeline_warm_graphics(device, local, state, target, error);
}

/* The state is set on a pass that never runs, so that it is checked and filled in exactly as a draw's is. */
static tuff_result warm_graphics(tuff_device *device, const program *program, const tuff_warm_desc *desc) {
    tuff_graph *recording = tuff_create_recording(device, NULL);
    tuff_pass *pass = tuff_begin_render_pass(recording, &(tuff_render_pass_desc){.name = "tuff_warm_program()"});
    target_formats target;
    if (pass && graph_check(recording, describe_target(device, desc, &target, &recording->error))) {
        set_state(pass, desc, target.color_count);
        if (desc->vertex_format) {
            tuff_set_vertex_format(pass, desc->vertex_format);
            recorder_take_program(pass->recorder, program);
        }
        if (!script_failed(recording->script) && (!desc->vertex_format || recorder_fit_vertex_format(pass->recorder))) {
            graph_check(recording,
                        warm_both_ways(device, program, pass->recorder->render.state, &target, &recording->error));
        }
    }
    tuff_end_pass(pass);
    tuff_result result = recording ? tuff_get_graph_error(recording, NULL) : TUFF_ERROR_HOST_MEMORY;
    tuff_destroy_graph(recording);
    return result;
}

tuff_result tuff_warm_program(tuff_device *device, tuff_program program, const tuff_warm_desc *desc) {
    struct program *build;
    tuff_error error;
    if (!device) {
        return TUFF_ERROR_ARGUMENT;
    }
    if (program_acquire(device, program, &build, &error) != TUFF_OK) {
        return device_report(device, &error);
    }
    tuff_result result = TUFF_OK;
    if (build->bind_point == VK_PIPELINE_BIND_POINT_GRAPHICS) {
        result = warm_graphics(device, build, desc ? desc : &(tuff_warm_desc){0});
    } else if (pipeline_warm_compute(device, build, &error) != TUFF_OK) {
        result = device_report(device, &error);
    }
    object_release(device, &build->object);
    return result;
}
