/* One shader on its way into a program: loaded, specialized, reflected and checked, in that order. */
#ifndef TUFF_SHADER_UNIT_H
#define TUFF_SHADER_UNIT_H

#include "base/os.h"
#include "shader/program/stages.h"
#include "shader/source/compile.h"

#include <tuff/reflect.h>

/* A reflection, with the memory that holds it. */
typedef struct reflection_store {
    tuff_reflection reflection;
    atomic_word references;
    tuff_allocator allocator;
    arena arena;
} reflection_store;

/* It lives in scratch memory, except for what `resources` points to, which is in a reflection_store. */
typedef struct shader_unit {
    const char *name, *entry, *log;
    tuff_language language;
    const source_text *texts; /* null for SPIR-V */
    const shader_stage *stage;
    VkPipelineShaderStageCreateFlags flags;
    spirv module;
    uint32_t function; /* the id of the entry point */
    VkSpecializationInfo specialization;
    tuff_shader_resource *resources;
    uint32_t *variables; /* the id of each resource that is a variable */
    uint32_t resource_count;
    bool *unused; /* by id: descriptors that the entry point does not refer to */
    uint32_t workgroup[3];
} shader_unit;

tuff_result check_recipe_arrays(const tuff_program_desc *desc, tuff_error *error);
tuff_result unit_load(tuff_loading *loading, const tuff_program_desc *desc, const tuff_shader_desc *shader,
                      shader_unit *unit);
tuff_result unit_load_fullscreen(tuff_loading *loading, bool with_uv, shader_unit *unit);

/* Gives HLSL and Slang registers of different classes different bindings, alike in all the units. */
tuff_result units_separate_registers(tuff_loading *loading, shader_unit *units, uint32_t count);

/* Sets each unit's constants from its own description and from the program's. */
tuff_result units_specialize(tuff_loading *loading, const tuff_program_desc *desc, const tuff_shader_desc *shaders,
                             shader_unit *units, uint32_t count);
tuff_result unit_reflect(tuff_loading *loading, reflection_store *store, shader_unit *unit);

/* Each checks a shader against the device. The message does not name the shader. */
tuff_result unit_check_features(const tuff_device *device, const shader_unit *unit, tuff_error *error);
tuff_result unit_check_limits(const tuff_device *device, const shader_unit *unit, tuff_error *error);

/* Puts the shader's name before the message, if `result` is an error, and returns it. */
tuff_result unit_blame(const shader_unit *unit, tuff_result result, tuff_error *error);

/* The locations that an input or output takes, without its array dimensions before `first_dimension`. */
uint64_t count_locations(const tuff_member *type, uint32_t first_dimension);

/* Returns an empty store with one reference, or null. tuff_free_reflection() drops one. */
reflection_store *reflection_create(const tuff_allocator *allocator);
tuff_result reflection_merge(reflection_store *store, const shader_unit *units, uint32_t count, tuff_error *error);

static inline const uint32_t *unit_find_mode(const shader_unit *unit, SpvExecutionMode mode) {
    return spirv_find_mode(&unit->module, unit->function, mode);
}

/* The number that goes with an execution mode, or 0. */
static inline uint32_t unit_mode_amount(const shader_unit *unit, SpvExecutionMode mode) {
    const uint32_t *found = unit_find_mode(unit, mode);
    return found ? spirv_word(found, 3) : 0;
}

static inline bool unit_writes(const shader_unit *unit, SpvBuiltIn built_in) {
    return spirv_uses_built_in(&unit->module, unit->function, SpvStorageClassOutput, built_in);
}

static inline uint64_t unit_storage_size(const shader_unit *unit, SpvStorageClass storage) {
    return spirv_storage_size(&unit->module, &unit->specialization, unit->function, storage);
}

static inline bool resource_is_descriptor(const tuff_shader_resource *resource) {
    return resource->kind <= TUFF_RESOURCE_ACCELERATION_STRUCTURE;
}

#endif
