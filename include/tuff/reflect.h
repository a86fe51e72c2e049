/* Reflection tells you what shaders declare. This header also compiles a shader to SPIR-V, which needs no device.
 *
 *     const tuff_reflection *reflection = tuff_reflect_program(device, program);
 *     const tuff_shader_resource *camera = tuff_find_resource(reflection, "Camera");
 *     uint32_t offset;
 *     if (camera && tuff_find_member(&camera->type, "lights[2].color", &offset)) {
 *         printf("set %u, binding %u, byte %u\n", camera->set, camera->binding, offset);
 *     }
 *     tuff_free_reflection(reflection);
 */
#ifndef TUFF_REFLECT_H
#define TUFF_REFLECT_H

#include <tuff/program.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TUFF_MAX_ARRAY_DIMENSIONS 8

typedef enum tuff_base_type {
    TUFF_TYPE_OPAQUE = 0, /* a sampler or an acceleration structure */
    TUFF_TYPE_BOOL = 1,
    TUFF_TYPE_INT = 2,
    TUFF_TYPE_UINT = 3,
    TUFF_TYPE_FLOAT = 4,
    TUFF_TYPE_ADDRESS = 5, /* a buffer reference */
    TUFF_TYPE_STRUCT = 6,
    TUFF_BASE_TYPE_MAX_ENUM = 0x7FFFFFFF
} tuff_base_type;

typedef uint64_t tuff_member_flags;
/* The member is a matrix from HLSL or Slang. What their source calls a row is a column here, as it is in their
 * SPIR-V. */
#define TUFF_MEMBER_TRANSPOSED (1ull << 0)
/* The member is a struct that Slang has put around an array or a matrix. Paths for tuff_find_member() may leave it
 * out. */
#define TUFF_MEMBER_WRAPPER (1ull << 1)

/* A type, and its place in a block. Offsets, sizes and strides are in bytes, and are zero where there is no layout. */
typedef struct tuff_member {
    const char *name;      /* empty if the SPIR-V has none */
    const char *type_name; /* of a struct; otherwise empty */
    tuff_base_type base;
    uint32_t bits;          /* of one component */
    uint32_t rows, columns; /* a vec3 has 3 and 1; a mat2x4 has 4 and 2 */
    uint32_t offset;        /* from the start of the struct that holds it */
    uint32_t size;          /* includes all elements; an unsized array counts as 0 */
    uint32_t matrix_stride;
    bool row_major;
    uint32_t dimension_count;                          /* 0 unless it is an array */
    uint32_t dimensions[TUFF_MAX_ARRAY_DIMENSIONS];    /* outermost first, after specialization; 0 is unsized */
    uint32_t array_strides[TUFF_MAX_ARRAY_DIMENSIONS]; /* of each dimension */
    const struct tuff_member *members;
    uint32_t member_count;
    tuff_member_flags flags;
    uint64_t reserved[1];
} tuff_member;

/* Push constants, specialization constants, inputs and outputs have no set or binding. All other kinds have both. */
typedef enum tuff_resource_kind {
    TUFF_RESOURCE_UNIFORM_BUFFER = 0,
    TUFF_RESOURCE_STORAGE_BUFFER = 1,
    TUFF_RESOURCE_UNIFORM_TEXEL_BUFFER = 2,
    TUFF_RESOURCE_STORAGE_TEXEL_BUFFER = 3,
    TUFF_RESOURCE_SAMPLER = 4,
    TUFF_RESOURCE_COMBINED_IMAGE_SAMPLER = 5,
    TUFF_RESOURCE_SAMPLED_IMAGE = 6,
    TUFF_RESOURCE_STORAGE_IMAGE = 7,
    TUFF_RESOURCE_INPUT_ATTACHMENT = 8,
    TUFF_RESOURCE_ACCELERATION_STRUCTURE = 9,
    TUFF_RESOURCE_PUSH_CONSTANTS = 10,
    TUFF_RESOURCE_SPECIALIZATION_CONSTANT = 11,
    TUFF_RESOURCE_INPUT = 12, /* of one stage. Built-in variables are left out */
    TUFF_RESOURCE_OUTPUT = 13,
    TUFF_RESOURCE_KIND_MAX_ENUM = 0x7FFFFFFF
} tuff_resource_kind;

/* Something that a shader declares. Stages that declare it in the same way share one entry. */
typedef struct tuff_shader_resource {
    const char *name;       /* of the variable, or of the block if that has no instance name */
    const char *block_name; /* empty unless it is a block */
    tuff_resource_kind kind;
    VkShaderStageFlags stages;      /* the stages that declare it */
    VkShaderStageFlags used_stages; /* the stages whose code refers to it */
    bool readable, writable;        /* what its qualifiers allow */
    uint32_t set, binding;
    uint32_t count;               /* the number of elements: 1 if it is not an array, and 0 if it is unsized */
    uint32_t location, component; /* of an input or output */
    uint32_t blend_index;         /* of a fragment output */
    uint32_t input_index;         /* of an input attachment */
    uint32_t constant_id;
    double value;              /* of a constant, after specialization */
    VkPushConstantRange range; /* of push constants: from the first member to the end of the last */
    VkImageViewType view_type;
    VkFormat format; /* the layout qualifier of a storage image or of storage texels, if any */
    bool multisampled, shadow;
    tuff_member type; /* its size is that of one block. For an image, its `base` is the type of the texels */
    /* The names as the source has them. Slang and HLSL compilers add to names, so this is "src" for
     * "entryPointParams.src", and "Camera" for "Camera_std140". Where nothing was added, they are the same as `name`
     * and `block_name`. */
    const char *source_name, *source_block_name;
    bool is_read, is_written; /* what the code of `used_stages` does. Barriers follow these */
    char reserved[30 - 2 * sizeof(void *)];
} tuff_shader_resource;

typedef struct tuff_reflection {
    VkShaderStageFlags stages;
    uint32_t workgroup[3];                 /* of a compute or mesh shader, after specialization */
    uint32_t push_size;                    /* the end of the last push constant */
    const tuff_shader_resource *resources; /* sorted by kind, then by set and binding, id, or stage and location */
    uint32_t resource_count;
    uint64_t reserved[4];
} tuff_reflection;

typedef struct tuff_compiled_shader {
    const uint32_t *code;
    size_t code_size; /* in bytes */
    VkShaderStageFlagBits stage;
    const char *entry;
    const char *log;          /* the compiler's warnings, or empty */
    const char *const *files; /* each file that was read, for a build system */
    uint32_t file_count;
    const tuff_reflection *reflection; /* is freed with this struct */
    uint64_t reserved[4];
} tuff_compiled_shader;

/* Describes a program as it is now, with the built-in vertex shader if it has one. The caller frees the result, which
 * may outlast the program and the device, but not the device's allocator hook. On failure it returns null. */
TUFF_API const tuff_reflection *tuff_reflect_program(tuff_device *device, tuff_program program);

/* Describes one shader file. The caller frees the result. On failure it returns null. `error` may be null. Any thread
 * may call it. */
TUFF_API const tuff_reflection *tuff_reflect_file(const char *path, tuff_error *error);

/* Frees what a tuff_reflect_ function returned, with all that it points to. It accepts null. */
TUFF_API void tuff_free_reflection(const tuff_reflection *reflection);

/* Compiles `desc->shaders[0]`, or checks it if it is SPIR-V, with the defines, includes and constants of `desc`. The
 * caller frees the result. On failure it returns null, and `error` has the compiler's messages. `device` and `error`
 * may be null. With a device, it uses that device's caches and allocator, but logs nothing. Any thread may call it. */
TUFF_API const tuff_compiled_shader *tuff_compile_shader(tuff_device *device, const tuff_program_desc *desc,
                                                         tuff_error *error);

/* Frees what tuff_compile_shader() returned, with its code and its reflection. It accepts null. */
TUFF_API void tuff_free_shader(const tuff_compiled_shader *shader);

/* Returns the first resource with this name or block name. If there is none, it tries the source names, and then
 * returns null. The resource's `set` and `binding` make a tuff_slot, which you can bind without a look-up. Any thread
 * may call it. */
TUFF_API const tuff_shader_resource *tuff_find_resource(const tuff_reflection *reflection, const char *name);

/* Returns the member of a struct at a path such as "lights[2].color", or null. `offset`, which may be null, gets the
 * byte offset of that member or element in `type`. Any thread may call it. */
TUFF_API const tuff_member *tuff_find_member(const tuff_member *type, const char *path, uint32_t *offset);

/* Each returns a name for messages, such as "storage image" for a kind or "fragment" for one stage. It is never null.
 * Any thread may call them. */
TUFF_API const char *tuff_get_resource_kind_name(tuff_resource_kind kind);
TUFF_API const char *tuff_get_stage_name(VkShaderStageFlagBits stage);

#ifdef __cplusplus
}
#endif

#endif
