/* Programs from Pumicite's pipeline files, in RON. Link Tuff::pipeline_file.
 *
 *     tuff_program fractal = tuff_load_pipeline_file(device, "mandelbrot.comp.pipeline.ron", NULL);
 *     tuff_program lit = tuff_load_pipeline_file(device, "lit.gfx.pipeline.ron", NULL);
 *     tuff_bind_pipeline_file(pass, lit); // the program, and the file's graphics state
 *
 * The result is an ordinary program: tuff_reload_programs() follows its files, and tuff_destroy_program() destroys it.
 */
#ifndef TUFF_PIPELINE_FILE_H
#define TUFF_PIPELINE_FILE_H

#include <tuff/tuff.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tuff_pipeline_file_desc {
    /* Where to look for a path that is not beside the file. Default: the parent of the file's folder. */
    const char *asset_root;
    const char *const *defines; /* for GLSL and HLSL, as in tuff_program_desc */
    uint32_t define_count;
    const char *const *include_paths;
    uint32_t include_path_count;
    const tuff_specialization *constants; /* these override the file's own constants */
    uint32_t constant_count;
    uint64_t reserved[8];
} tuff_pipeline_file_desc;

/* These are the parts of the graphics state. If a file says only `Dynamic` about a part, that part is left as the pass
 * has it. */
typedef uint32_t tuff_state_parts;
#define TUFF_STATE_VERTICES (1u << 0)
#define TUFF_STATE_TOPOLOGY (1u << 1)
#define TUFF_STATE_PATCH_SIZE (1u << 2)
#define TUFF_STATE_RASTER (1u << 3)
#define TUFF_STATE_MULTISAMPLE (1u << 4)
#define TUFF_STATE_DEPTH (1u << 5)
#define TUFF_STATE_STENCIL (1u << 6)
#define TUFF_STATE_BLEND (1u << 7)
#define TUFF_STATE_BLEND_CONSTANTS (1u << 8)
#define TUFF_STATE_LOGIC_OP (1u << 9)
#define TUFF_STATE_VIEWPORTS (1u << 10)
#define TUFF_STATE_SCISSORS (1u << 11)

/* The state in a graphics pipeline file. Whatever is `Dynamic` in the file has its default value here. */
typedef struct tuff_pipeline_state {
    tuff_state_parts parts; /* the parts that are set on a pass */
    VkVertexInputBindingDescription bindings[TUFF_MAX_VERTEX_BUFFERS];
    VkVertexInputAttributeDescription attributes[TUFF_MAX_VERTEX_ATTRIBUTES];
    uint32_t binding_count, attribute_count; /* with none, the shader's inputs are packed in buffer 0 */
    VkPrimitiveTopology topology;
    bool restart;
    uint32_t patch_size;
    tuff_raster_state raster;
    tuff_multisample_state multisample;
    tuff_depth_state depth;
    bool stencil_test;
    VkStencilOpState front, back;
    VkPipelineColorBlendAttachmentState blend[TUFF_MAX_COLOR_ATTACHMENTS];
    float blend_constants[4];
    bool logic_op_enable;
    VkLogicOp logic_op;
    VkViewport viewports[TUFF_MAX_VIEWPORTS];
    VkRect2D scissors[TUFF_MAX_VIEWPORTS];
    uint32_t viewport_count, scissor_count;

    /* The attachments that the file expects. Tuff takes the real ones from the pass, so these only help you to make its
     * images. */
    VkFormat color_formats[TUFF_MAX_COLOR_ATTACHMENTS];
    uint32_t color_count;
    VkFormat depth_format, stencil_format;
    uint32_t samples;
    uint64_t reserved[8];
} tuff_pipeline_state;

/* Makes a program, which the caller owns, from a compute, graphics or ray-tracing pipeline file. `desc` may be null. On
 * failure the handle is null, and the error names the file, line and column. An unknown key logs a warning. */
TUFF_API tuff_program tuff_load_pipeline_file(tuff_device *device, const char *path,
                                              const tuff_pipeline_file_desc *desc);

/* Reads and checks a pipeline file without a device, and describes its shaders. The caller frees the result. On failure
 * it returns null. `desc`, `warnings` and `error` may be null. Any thread may call it. */
TUFF_API const tuff_reflection *tuff_reflect_pipeline_file(const char *path, const tuff_pipeline_file_desc *desc,
                                                           const tuff_log_hook *warnings, tuff_error *error);

/* Binds any program and, if it came from a graphics file, sets that file's state. Later calls can change the state. */
TUFF_API void tuff_bind_pipeline_file(tuff_pass *pass, tuff_program program);

/* Copies a program's current state. If the program is not from a graphics file, it gives zeros and returns false. */
TUFF_API bool tuff_get_pipeline_state(tuff_device *device, tuff_program program, tuff_pipeline_state *state);

/* Sets those parts of the state that `state->parts` names, for the draws that follow. */
TUFF_API void tuff_set_pipeline_state(tuff_pass *pass, const tuff_pipeline_state *state);

#ifdef __cplusplus
}
#endif

#endif
