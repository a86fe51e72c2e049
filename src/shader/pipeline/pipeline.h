/* Pipelines and shader objects, made on demand, and the dynamic state that goes with them. Any thread. */
#ifndef TUFF_SHADER_PIPELINE_H
#define TUFF_SHADER_PIPELINE_H

#include "shader/pipeline/fixed_state.h"

/* What a command buffer has bound. All zeros: nothing is known. The pointers last while it is being recorded. */
typedef struct bound_pipelines {
    const program *compute, *graphics, *rays;
    VkPipeline graphics_pipeline; /* null when `graphics` is bound as shader objects */
    const draw_state *state;
    target_formats target;
    fixed_state fixed;
} bound_pipelines;

/* Make and destroy `program->pipelines`. */
tuff_result pipeline_set_create(tuff_device *device, program *program, tuff_error *error);
void pipeline_set_destroy(tuff_device *device, program *program);

/* Binds a compute or ray program, which differs from `bound->compute`. Any compute one can be dispatched with a base.
 */
tuff_result pipeline_bind_compute(tuff_device *device, VkCommandBuffer commands, bound_pipelines *bound,
                                  const program *program, tuff_error *error);

/* Binds a graphics program, and sets the state that differs from `bound`, except for viewports and scissors, whose
 * counts are dynamic too. Fails if the program, the state and the target do not fit each other or the device. A depth
 * or stencil test with no such attachment is off, and colour attachments that the program does not write are masked. */
tuff_result pipeline_bind_graphics(tuff_device *device, VkCommandBuffer commands, bound_pipelines *bound,
                                   const program *program, const draw_state *state, const target_formats *target,
                                   tuff_error *error);

/* Fails unless the device can render these views. A mask of 0 always passes. */
tuff_result pipeline_check_view_mask(const tuff_device *device, uint32_t view_mask, tuff_error *error);

/* Each makes now what the bind of the same arguments would make, and fails as it would. */
tuff_result pipeline_warm_compute(tuff_device *device, const program *program, tuff_error *error);
tuff_result pipeline_warm_graphics(tuff_device *device, const program *program, const draw_state *state,
                                   const target_formats *target, tuff_error *error);

#endif
