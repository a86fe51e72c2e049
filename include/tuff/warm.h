/* Making a program's pipelines before their first use, so that no frame waits for the driver's compiler.
 *
 *     tuff_warm_program(device, blur, NULL);
 *     tuff_warm_program(device, lit, &(tuff_warm_desc){
 *         .color = {VK_FORMAT_B8G8R8A8_SRGB}, .depth = VK_FORMAT_D32_SFLOAT, .blend = {TUFF_BLEND_ALPHA}});
 */
#ifndef TUFF_WARM_H
#define TUFF_WARM_H

#include <tuff/render.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Describes the attachments of a draw, and the state that some devices must compile into a pipeline. Zeros give the
 * state that a pass starts with. Culling, depth, stencil, bias and viewports never need a pipeline of their own. */
typedef struct tuff_warm_desc {
    VkFormat color[TUFF_MAX_COLOR_ATTACHMENTS];
    VkFormat depth;
    uint32_t samples;
    tuff_blend blend[TUFF_MAX_COLOR_ATTACHMENTS];
    const VkPipelineColorBlendAttachmentState *blend_states; /* in place of `blend`: one for each colour location */
    const VkPrimitiveTopology *topology;
    uint32_t patch_size;
    const VkLogicOp *logic_op;
    tuff_raster_state raster;
    tuff_multisample_state multisample;
    const tuff_vertex_layout *vertex_layout;
    const tuff_vertex_format *vertex_format; /* in place of `vertex_layout` */
    uint32_t view_mask;
    uint32_t reserved_word;
    uint64_t reserved[6];
} tuff_warm_desc;

/* Compiles a program's pipeline, or its shader objects, now instead of at its first use. `desc` is for a graphics
 * program, and may be null. It blocks only the calling thread, and fails in the same cases as that use would. */
TUFF_API tuff_result tuff_warm_program(tuff_device *device, tuff_program program, const tuff_warm_desc *desc);

#ifdef __cplusplus
}
#endif

#endif
