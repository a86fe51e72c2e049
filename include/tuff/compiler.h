/* Using a compiler other than the built-in one: slangc, dxc, glslc, or your own. You do not need this header for Slang
 * if slangc is in the Vulkan SDK or on the PATH.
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

/* Shader source for the hook to compile to SPIR-V. It is valid during one call of the hook. */
typedef struct tuff_compile_request {
    const char *name;            /* the shader's path, or its name */
    const char *text;            /* UTF-8 with line feeds, and a zero byte at its end */
    tuff_language language;      /* as stated, or from the name; GLSL if the name does not say */
    VkShaderStageFlagBits stage; /* as stated, or from the name; 0 if it is still unknown */
    const char *entry;           /* as stated, or null */
    const char *const *defines;
    uint32_t define_count;
    const char *const *include_paths;
    uint32_t include_path_count;
    uint64_t reserved[8];
} tuff_compile_request;

/* A compiler of your own. Tuff offers it each shader's source first, on the thread that creates or reloads the program.
 * On success, set `code` and `code_size` to the SPIR-V, and return TUFF_OK. To leave the shader to Tuff, return
 * TUFF_NOT_READY. To fail, fill `error` and return its code.
 *
 * Read other files with tuff_load_text(), so that hot reload and the cache know about them. The code may be in memory
 * from tuff_allocate_scratch(). Tuff copies it before the same thread calls the hook again. */
typedef struct tuff_compile_hook {
    tuff_result (*compile)(void *user, tuff_loading *loading, const tuff_compile_request *request, const void **code,
                           size_t *code_size, tuff_error *error);
    void *user;
    const char *version; /* names the compiler and its settings. If it is null, results are not cached */
} tuff_compile_hook;

/* Chooses a compiler for each language. Each is "built-in", or the name or path of a program. Tuff looks for a name in
 * the Vulkan SDK at VULKAN_SDK, and then on the PATH. For a null field, it reads TUFF_GLSL_COMPILER, TUFF_HLSL_COMPILER
 * or TUFF_SLANG_COMPILER from the environment. If that is not set, it uses the default. */
typedef struct tuff_compiler_desc {
    const char *glsl; /* may be glslc. Default: built-in, or glslc for an extension that only glslc knows */
    /* May be dxc or slangc. Default: built-in; for a shader that it cannot compile, the first of those two that is
     * found. */
    const char *hlsl;
    const char *slang; /* slangc, which is the default */
    /* These are passed to any outside compiler, after Tuff's own arguments. If there are any, HLSL does not default to
     * the built-in compiler. */
    const char *const *arguments;
    uint32_t argument_count;
    uint32_t timeout_ms; /* an outside compiler is stopped after this time. Default: two minutes */
    tuff_compile_hook hook;
    uint64_t reserved[8];
} tuff_compiler_desc;

#ifdef __cplusplus
}
#endif

#endif
