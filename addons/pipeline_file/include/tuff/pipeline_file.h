/* Programs from Pumicite's pipeline files, in RON. Link Tuff::pipeline_file.
 *
 *     tuff_program fractal = tuff_load_pipeline_file(device, "mandelbrot.comp.pipeline.ron", NULL);
 *     tuff_program lit = tuff_load_pipeline_file(device, "lit.gfx.pipeline.ron", NULL);
 *     tuff_bind_pipeline_file(device, pass, lit); // the program, and the file's graphics state
 *
 * The result is an ordinary program: tuff_reload_programs() follows its files, and tuff_destroy_program() ends it.
 */
#ifndef TUFF_PIPELINE_FILE_H
#define TUFF_PIPELINE_FILE_H

#include <tuff/tuff.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tuff_pipeline_file_desc {
    const char *asset_root;     /* where paths are looked for after the file's own folder. Default: the folders above */
    const char *const *defines; /* for GLSL and HLSL, as in tuff_program_desc */
    uint32_t define_count;
    const char *const *include_paths;
    uint32_t include_path_count;
    const tuff_specialization *constants; /* take the place of the file's own */
    uint32_t constant_count;
    uint64_t reserved[8];
} tuff_pipeline_file_desc;

/* What a graphics file expects to draw to. Tuff takes formats from the pass, so these are for making its images. */
typedef struct tuff_pipeline_targets {
    VkFormat color[TUFF_MAX_COLOR_ATTACHMENTS];
    uint32_t color_count;
    VkFormat depth, stencil;
    uint32_t samples;
    uint64_t reserved[2];
} tuff_pipeline_targets;

/* Makes a program, which the caller owns, from a compute, graphics or ray-tracing pipeline file. `desc` may be null.
 * On failure the handle is null, and the error has the file, line and column. An unknown key logs a warning. */
TUFF_API tuff_program tuff_load_pipeline_file(tuff_device *device, const char *path,
                                              const tuff_pipeline_file_desc *desc);

/* Reads and checks a pipeline file with no device, and describes its shaders. The caller frees the result. Any thread.
 * Null on failure. `desc`, `warnings` and `error` may be null. */
TUFF_API const tuff_reflection *tuff_reflect_pipeline_file(const char *path, const tuff_pipeline_file_desc *desc,
                                                           const tuff_log_hook *warnings, tuff_error *error);

/* Binds any program. If it came from a graphics file, this also sets the file's state, but for what that leaves
 * dynamic. Later calls can change the state as usual. */
TUFF_API void tuff_bind_pipeline_file(tuff_device *device, tuff_pass *pass, tuff_program program);

/* Returns all zeros unless the program came from a graphics file. */
TUFF_API tuff_pipeline_targets tuff_get_pipeline_targets(tuff_device *device, tuff_program program);

#ifdef __cplusplus
}
#endif

#endif
