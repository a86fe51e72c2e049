/* What the shader layer keeps for a device: the compiler, the caches, modules and layouts. Any thread. */
#ifndef TUFF_SHADER_CONTEXT_H
#define TUFF_SHADER_CONTEXT_H

#include "shader/program/program.h"
#include "shader/program/unit.h"

/* The elements that a program is built with for an array that has no size in its shader, unless the device allows
 * fewer. For more it gets a variant. */
enum {
    UNSIZED_COUNT = 256
};

static inline bool resource_is_vertex_input(const tuff_shader_resource *resource) {
    return resource->kind == TUFF_RESOURCE_INPUT && resource->stages == VK_SHADER_STAGE_VERTEX_BIT;
}

typedef struct shader_context {
    mutex lock; /* for all that follows but the pipeline cache; taken before the device's lock */
    struct shaderc_compiler *compiler;
    map modules, set_layouts, pipeline_layouts;
    map compiled; /* SPIR-V cache entries */
    size_t compiled_bytes;
    char *folder; /* of the disk caches, or null */
    VkPipelineCache pipeline_cache;
    digest stored_pipelines; /* what the cache file was last known to hold */
    atomic_word reloading;   /* 1 while a thread looks at the programs' files */
} shader_context;

typedef struct shared_module {
    digest content;
    uint32_t references;
    VkShaderModule handle;
    size_t size;
    uint32_t code[];
} shared_module;

/* Gives a reference to the device's one module with this code. */
tuff_result module_acquire(tuff_device *device, const spirv *code, const char *name, shared_module **module,
                           tuff_error *error);
void module_release(tuff_device *device, shared_module *module);

/* Finds bytes in the device's SPIR-V cache, in memory or on disk, and copies them to the arena. */
bool cache_find(tuff_device *device, digest key, arena *arena, byte_span *bytes);
void cache_store(tuff_device *device, digest key, byte_span bytes);
void cache_forget_all(tuff_device *device);

/* Makes the driver's cache from the user's bytes and the cache folder, and writes it back if it has changed. */
tuff_result pipeline_cache_open(tuff_device *device, byte_span given, tuff_error *error);
bool pipeline_cache_store(tuff_device *device);

/* Each checks that a program's shaders fit each other. The first, for graphics, also fills in the program's facts. */
tuff_result stages_link(const tuff_device *device, program *program, const shader_unit *units, uint32_t count,
                        tuff_error *error);
tuff_result ray_stages_link(const program *program, const shader_unit *units, uint32_t count, tuff_error *error);

/* In this order, they fill in a program's bindings, its layouts, and its names. */
tuff_result bindings_collect(tuff_loading *loading, program *program, const shader_unit *units, uint32_t count);
tuff_result layout_build(tuff_device *device, program *program, const tuff_descriptor_mode modes[TUFF_MAX_SETS],
                         tuff_error *error);
tuff_result bindings_name(program *program, tuff_error *error);

/* The part of layout_build() that a variant needs again. Each unsized array gets at least its `least_count`, and with
 * `leave_room` as much more as the limits allow, up to a power of two. */
tuff_result layout_fit(tuff_device *device, program *program, bool leave_room, tuff_error *error);

/* Each gives the device's one layout of that description. */
tuff_result layout_intern_set(tuff_device *device, const program_binding *bindings, uint32_t count,
                              VkDescriptorSetLayoutCreateFlags flags, const set_layout **layout, tuff_error *error);
tuff_result layout_intern_pipeline(tuff_device *device, program *program, tuff_error *error);
void layouts_destroy(tuff_device *device);

/* Builds `loading->build`, an object whose handle the caller must end, even after a failure. */
tuff_result program_build(tuff_loading *loading, const program_recipe *recipe);

/* Makes `loading->reflection`, which the caller must free, even after a failure. It needs no device. */
tuff_result program_reflect(tuff_loading *loading, const program_recipe *recipe);

/* The recipe points to `desc` and `shaders`. */
program_recipe recipe_of(const tuff_program_desc *desc, tuff_shader_desc shaders[TUFF_MAX_PROGRAM_SHADERS]);

/* Calls a loader; and builds or reflects a recipe for one, giving null on failure. */
tuff_result loader_run(tuff_loading *loading, tuff_loader load, const void *data);
const tuff_reflection *loader_build(tuff_loading *loading, const program_recipe *recipe);

#endif
