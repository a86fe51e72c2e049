/* What the pipeline files share: a program's pipelines, and the steps that make one. */
#ifndef TUFF_SHADER_PIPELINE_SET_H
#define TUFF_SHADER_PIPELINE_SET_H

#include "shader/pipeline/pipeline.h"

/* Has no padding. It ends after the words of the vertex layout, of which there are none if that is dynamic. */
typedef struct pipeline_key {
    baked_state baked;
    VkFormat color[TUFF_MAX_COLOR_ATTACHMENTS], depth, stencil;
    uint32_t view_mask;
    uint32_t binding_count, vertex_word_count;
    uint32_t vertex_words[3 * TUFF_MAX_VERTEX_BUFFERS + 4 * TUFF_MAX_VERTEX_ATTRIBUTES];
} pipeline_key;

typedef struct pipeline_set {
    uint32_t optional;      /* the optional states that its pipelines leave dynamic */
    uint32_t object_states; /* those that its shader objects need */
    baked_state baked_mask;
    bool use_objects;

    mutex lock;   /* for the map; never held while the driver compiles */
    map graphics; /* of pipeline_entry */

    atomic_word compute;  /* a VkPipeline */
    atomic_word rays;     /* a pointer to a ray_pipeline */
    atomic_word variants; /* the first of the program's; see shader/program/variant.h */
    atomic_word objects_ready;
    uint64_t objects[TUFF_MAX_PROGRAM_SHADERS]; /* a VkShaderEXT for each of the program's shaders */
} pipeline_set;

/* All that decides a graphics pipeline. */
typedef struct pipeline_request {
    const program *program;
    const fixed_state *fixed;
    const target_formats *target;
    const vertex_layout *vertices; /* what the program reads, and no more */
} pipeline_request;

/* Each fails if its arguments do not fit each other or the device. */
tuff_result pipeline_check_outputs(const program *program, const target_formats *target, tuff_error *error);
tuff_result pipeline_check_state(tuff_device *device, const pipeline_request *request, const draw_state *state,
                                 tuff_error *error);

/* Takes from `given`, which may be null, the attributes that the program reads and their bindings. */
tuff_result pipeline_fit_vertices(tuff_device *device, const program *program, const vertex_layout *given,
                                  vertex_layout *fitted, tuff_error *error);

/* Each gives the cached pipeline, and makes it if there is none. */
tuff_result pipeline_get_graphics(tuff_device *device, const pipeline_request *request, VkPipeline *pipeline,
                                  tuff_error *error);
tuff_result pipeline_get_compute(tuff_device *device, const program *program, VkPipeline *pipeline, tuff_error *error);

/* Whether two states that differ in nothing else have the same pipeline. */
bool pipeline_bakes_same(const pipeline_set *set, const baked_state *a, const baked_state *b);

tuff_result pipeline_make_graphics(tuff_device *device, const pipeline_request *request, VkPipeline *pipeline,
                                   tuff_error *error);
tuff_result pipeline_make_compute(tuff_device *device, const program *program, VkPipeline *pipeline, tuff_error *error);

VkPipelineShaderStageCreateInfo pipeline_stage_info(const program_shader *shader);
VkPipelineCreateFlags pipeline_flags(const program *program);

/* Counts and names the pipeline that a call made, or fills the error. */
tuff_result pipeline_note_made(tuff_device *device, const program *program, VkResult result, const char *call,
                               const VkPipeline *pipeline, tuff_error *error);

/* Makes the program's shader objects if it has none yet. */
tuff_result shader_objects_prepare(tuff_device *device, const program *program, tuff_error *error);

/* Binds them once they are prepared, and unbinds the other stages of their bind point. */
void shader_objects_bind(tuff_device *device, VkCommandBuffer commands, const program *program);
void shader_objects_destroy(tuff_device *device, const uint64_t objects[TUFF_MAX_PROGRAM_SHADERS]);

#endif
