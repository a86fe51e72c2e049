/* A program is a set of shaders in GLSL, HLSL, Slang or SPIR-V. Tuff makes its pipelines on demand, and caches them.
 *
 *     tuff_program blur = tuff_load_program(device, "blur.comp", NULL);
 *     tuff_program lit = tuff_load_program(device, "lit.vert", "lit.frag");
 *     tuff_program invert = tuff_create_program(device, &(tuff_program_desc){
 *         .shaders = {{.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .source = text}}});
 *
 * A program with only a fragment shader gets a built-in vertex shader. That covers the viewport, and outputs `vec2 uv`
 * at location 0.
 */
#ifndef TUFF_PROGRAM_H
#define TUFF_PROGRAM_H

#include <tuff/device.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TUFF_MAX_PROGRAM_SHADERS 5

typedef enum tuff_language {
    TUFF_LANGUAGE_AUTO = 0, /* SPIR-V by its content, HLSL or Slang by a name that has .hlsl or .slang, else GLSL */
    TUFF_LANGUAGE_GLSL = 1,
    TUFF_LANGUAGE_HLSL = 2,
    TUFF_LANGUAGE_SPIRV = 3,
    TUFF_LANGUAGE_SLANG = 4,
    TUFF_LANGUAGE_MAX_ENUM = 0x7FFFFFFF
} tuff_language;

typedef enum tuff_descriptor_mode {
    TUFF_DESCRIPTORS_AUTO = 0,
    TUFF_DESCRIPTORS_CACHED = 1, /* sets are cached by content, with dynamic offsets; for bindings that repeat */
    /* Push descriptors, for bindings that do not repeat. One set of a program can use them. It is cached instead if the
     * device cannot push it. */
    TUFF_DESCRIPTORS_PUSH = 2,
    TUFF_DESCRIPTOR_MODE_MAX_ENUM = 0x7FFFFFFF
} tuff_descriptor_mode;

/* Sets a specialization constant. It is found by `name`, or by `id` if `name` is null. The value is converted to the
 * constant's type. */
typedef struct tuff_specialization {
    const char *name;
    uint32_t id;
    double value;
    uint64_t reserved[2];
} tuff_specialization;

/* Describes one shader. Give one of `path`, `source` and `code`. */
typedef struct tuff_shader_desc {
    const char *path;
    const char *source; /* text that ends in a zero byte */
    const void *code;   /* SPIR-V, or text in any encoding that a file may have */
    size_t code_size;
    const char *name;            /* the file name in messages, when there is no `path` */
    VkShaderStageFlagBits stage; /* default: from the SPIR-V, `#pragma shader_stage`, or the name's extension */
    const char *entry;           /* default: "main", or the only entry point */
    tuff_language language;
    VkPipelineShaderStageCreateFlags flags;     /* for full or varying subgroups */
    const VkSpecializationInfo *specialization; /* raw constants for this stage alone; `constants` overrides them */
    uint64_t reserved[4];
} tuff_shader_desc;

/* Provides an included file, and is asked before the file system. `find` returns false if it does not have the file.
 * Tuff copies the bytes before it calls the hook again. The program keeps the hook, and tuff_reload_programs() calls it
 * again. */
typedef struct tuff_include_hook {
    bool (*find)(void *user, const char *name, const char *from, const void **data, size_t *size);
    void *user;
} tuff_include_hook;

typedef uint64_t tuff_program_flags;
/* Makes set 3 an ordinary set, which you bind like any other. Without this flag, the unsized arrays of set 3 are the
 * bindless heap. */
#define TUFF_PROGRAM_DISABLE_HEAP (1ull << 0)
/* Makes the unsized arrays of every set refer to the bindless heap. Slang's descriptor handles need this. */
#define TUFF_PROGRAM_HEAP_IN_ALL_SETS (1ull << 1)

typedef struct tuff_program_desc {
    const char *name;
    tuff_shader_desc shaders[TUFF_MAX_PROGRAM_SHADERS]; /* in any order */
    const char *const *defines;                         /* "NAME" or "NAME=VALUE" */
    uint32_t define_count;
    const char *const *include_paths; /* tried after the folder of the including file */
    uint32_t include_path_count;
    tuff_include_hook includes;
    const tuff_specialization *constants;
    uint32_t constant_count;
    tuff_descriptor_mode descriptors[TUFF_MAX_SETS];
    bool disable_optimization; /* asks the driver for a quick compile */
    tuff_program_flags flags;
    const struct tuff_compiler_desc *compiler;           /* outside compilers, or your own: see tuff/compiler.h */
    uint8_t reserved_after_pointer[16 - sizeof(void *)]; /* keeps the struct's size with any pointer size */
    uint64_t reserved[13];
} tuff_program_desc;

/* Makes a program, which the caller owns. On failure the handle is null; a compile error names the file and line. */
TUFF_API tuff_program tuff_create_program(tuff_device *device, const tuff_program_desc *desc);

/* Like tuff_create_program(), from one or two files. `second` may be null. */
TUFF_API tuff_program tuff_load_program(tuff_device *device, const char *first, const char *second);

/* The handle becomes invalid at once. The program is freed after its last pending or running use. */
TUFF_API void tuff_destroy_program(tuff_device *device, tuff_program program);

/* Rebuilds each program whose files have changed, and returns how many it rebuilt. Call it once a frame. Handles stay
 * valid. A program that no longer builds logs its error and stays as it was. It returns 0 while another thread is
 * reloading. */
TUFF_API uint32_t tuff_reload_programs(tuff_device *device);

/* Copies the driver's pipeline cache to `data` if it fits in `capacity`, and returns its size, or 0 on failure. */
TUFF_API size_t tuff_get_pipeline_cache(tuff_device *device, void *data, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
