/* Other compilers than the built-in one: slangc, dxc, glslc, or your own. Slang needs none of this if slangc is in
 * the Vulkan SDK or on the PATH.
 *
 *     tuff_program blur = tuff_create_program(device, &(tuff_program_desc){
 *         .shaders = {{.path = "blur.comp.hlsl"}},
 *         .compiler = &(tuff_compiler_desc){
 *             .hlsl = "dxc", .arguments = (const char *[]){"-enable-16bit-types"}, .argument_count = 1}});
 */
#ifndef TUFF_COMPILER_H
#define TUFF_COMPILER_H

#include <tuff/loader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A text that is to become SPIR-V. It lasts for one call of the hook. */
typedef struct tuff_compile_request {
    const char *name;            /* the shader's path, or its name */
    const char *text;            /* UTF-8 with line feeds, and a zero byte at its end */
    tuff_language language;      /* as stated, or by the name; GLSL if the name tells nothing */
    VkShaderStageFlagBits stage; /* as stated, or by the name; 0 if neither tells */
    const char *entry;           /* as stated, or null */
    const char *const *defines;
    uint32_t define_count;
    const char *const *include_paths;
    uint32_t include_path_count;
    uint64_t reserved[8];
} tuff_compile_request;

/* A compiler of your own, which is offered each text first. It returns TUFF_NOT_READY to leave the text to Tuff, or
 * TUFF_OK with SPIR-V in `code` and `code_size`, or fills `error` and returns its code. Read other files with
 * tuff_load_text(), so that reloading and the cache know of them. The code may be in memory from
 * tuff_allocate_scratch(), and is copied before the thread calls the hook again. It runs on each thread that makes or
 * reloads a program. */
typedef struct tuff_compile_hook {
    tuff_result (*compile)(void *user, tuff_loading *loading, const tuff_compile_request *request, const void **code,
                           size_t *code_size, tuff_error *error);
    void *user;
    const char *version; /* names the compiler and its settings. Results are cached only if it is not null */
} tuff_compile_hook;

/* Chooses a compiler for each language: "built-in", or the name or the path of a program. A name is looked for in the
 * Vulkan SDK that VULKAN_SDK names, and then on the PATH. Null means TUFF_GLSL_COMPILER, TUFF_HLSL_COMPILER or
 * TUFF_SLANG_COMPILER from the environment, and without that the default. */
typedef struct tuff_compiler_desc {
    const char *glsl;  /* glslc. Default: built-in, or glslc for an extension that only that one knows */
    const char *hlsl;  /* dxc or slangc. Default: built-in, or the first of those two for what it cannot take */
    const char *slang; /* slangc, which is the default */
    /* Follow Tuff's own arguments for any outside compiler. With them, HLSL does not default to the built-in one. */
    const char *const *arguments;
    uint32_t argument_count;
    uint32_t timeout_ms; /* after which an outside compiler is stopped. Default: two minutes */
    tuff_compile_hook hook;
    uint64_t reserved[8];
} tuff_compiler_desc;

#ifdef __cplusplus
}
#endif

#endif
