/* Binds programs, as pipelines or as shader objects, and does no more for a draw than what changed asks for. */
#include "shader/pipeline/set.h"
#include "shader/program/ray_program.h"

tuff_result pipeline_warm_compute(tuff_device *device, const program *program, tuff_error *error) {
    VkPipeline pipeline;
    const ray_pipeline *rays;
    if (program->bind_point == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR) {
        return ray_pipeline_get(device, program, &rays, error);
    }
    return program->pipelines->use_objects ? shader_objects_prepare(device, program, error)
                                           : pipeline_get_compute(device, program, &pipeline, error);
}

static tuff_result bind_rays(tuff_device *device, VkCommandBuffer commands, bound_pipelines *bound,
                             const program *program, tuff_error *error) {
    const ray_pipeline *pipeline = NULL;
    if (bound->rays != program) {
        TRY(ray_pipeline_get(device, program, &pipeline, error));
        device->vk.CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline->handle);
        bound->rays = program;
    }
    return TUFF_OK;
}

tuff_result pipeline_bind_compute(tuff_device *device, VkCommandBuffer commands, bound_pipelines *bound,
                                  const program *program, tuff_error *error) {
    if (program->bind_point == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR) {
        return bind_rays(device, commands, bound, program, error);
    }
    if (program->pipelines->use_objects) {
        TRY(shader_objects_prepare(device, program, error));
        shader_objects_bind(device, commands, program);
    } else {
        VkPipeline pipeline = VK_NULL_HANDLE;
        TRY(pipeline_get_compute(device, program, &pipeline, error));
        device->vk.CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    }
    bound->compute = program;
    return TUFF_OK;
}

/* Gives a null pipeline if the draw uses shader objects. They have no state for sample shading, and are compiled
 * without a view mask, which drivers build into a shader. */
static tuff_result prepare_graphics(tuff_device *device, const pipeline_request *request, VkPipeline *pipeline,
                                    tuff_error *error) {
    *pipeline = VK_NULL_HANDLE;
    if (request->program->pipelines->use_objects && request->fixed->baked.min_sample_shading == 0 &&
        !request->target->view_mask) {
        return shader_objects_prepare(device, request->program, error);
    }
    return pipeline_get_graphics(device, request, pipeline, error);
}

tuff_result pipeline_warm_graphics(tuff_device *device, const program *program, const draw_state *state,
                                   const target_formats *target, tuff_error *error) {
    fixed_state fixed;
    vertex_layout vertices;
    pipeline_request request = {.program = program, .fixed = &fixed, .target = target, .vertices = &vertices};
    VkPipeline pipeline;
    fixed_state_resolve(&fixed, program, state, target);
    TRY(pipeline_check_outputs(program, target, error));
    TRY(pipeline_check_state(device, &request, state, error));
    TRY(pipeline_fit_vertices(device, program, state->vertices, &vertices, error));
    return prepare_graphics(device, &request, &pipeline, error);
}

static bool is_mesh(const program *program) {
    return program->stages & VK_SHADER_STAGE_MESH_BIT_EXT;
}

static bool same_vertices(const vertex_layout *a, const vertex_layout *b) {
    return a == b || (a && b && a->binding_count == b->binding_count && a->attribute_count == b->attribute_count &&
                      memcmp(a->bindings, b->bindings, a->binding_count * sizeof *a->bindings) == 0 &&
                      memcmp(a->attributes, b->attributes, a->attribute_count * sizeof *a->attributes) == 0);
}

/* Passes that set the same state each have a copy of their own. Padding that differs only costs a comparison. */
static bool same_state(const draw_state *a, const draw_state *b) {
    const size_t start = offsetof(draw_state, pipeline_key);
    return !memcmp((const char *)a + start, (const char *)b + start, sizeof *a - start) &&
           same_vertices(a->vertices, b->vertices);
}

/* Binds the pipeline, or with a null one the shader objects. Returns whether the dynamic state survives that. */
static bool bind_shaders(tuff_device *device, VkCommandBuffer commands, const bound_pipelines *bound,
                         const program *program, VkPipeline pipeline) {
    bool same_way =
        bound->graphics && !pipeline == !bound->graphics_pipeline && is_mesh(program) == is_mesh(bound->graphics);
    if (pipeline && (!same_way || pipeline != bound->graphics_pipeline)) {
        device->vk.CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    } else if (!pipeline && (!same_way || program != bound->graphics)) {
        shader_objects_bind(device, commands, program);
    }
    return same_way;
}

static NOINLINE tuff_result rebind_graphics(tuff_device *device, VkCommandBuffer commands, bound_pipelines *bound,
                                            const pipeline_request *wanted, const draw_state *state, bool same_target,
                                            tuff_error *error) {
    const program *program = wanted->program;
    const pipeline_set *set = program->pipelines;
    fixed_state fixed;
    vertex_layout vertices;
    pipeline_request request = {.program = program, .fixed = &fixed, .target = wanted->target, .vertices = &vertices};
    fixed_state_resolve(&fixed, program, state, request.target);

    bool same_program = bound->graphics == program;
    bool same_input = same_program && same_vertices(bound->state->vertices, state->vertices);
    bool same_pipeline = same_input && same_target && pipeline_bakes_same(set, &bound->fixed.baked, &fixed.baked);
    VkPipeline pipeline = bound->graphics_pipeline;
    if (!same_program || !same_target) {
        TRY(pipeline_check_outputs(program, request.target, error));
    }
    TRY(pipeline_check_state(device, &request, state, error));
    if (!same_pipeline) {
        TRY(pipeline_fit_vertices(device, program, state->vertices, &vertices, error));
        TRY(prepare_graphics(device, &request, &pipeline, error));
    }

    bool known = bind_shaders(device, commands, bound, program, pipeline);
    state_change change = {.state = state,
                           .old_state = known ? bound->state : NULL,
                           .fixed = &fixed,
                           .old_fixed = &bound->fixed,
                           .optional = pipeline ? set->optional : set->object_states,
                           .mesh = is_mesh(program)};
    dynamic_set_state(device, commands, &change);
    if (!same_pipeline && (!known || !same_input) && (change.optional & STATE_BIT(STATE_VERTEX_INPUT))) {
        dynamic_set_vertex_input(device, commands, &vertices);
    }
    bound->graphics = program;
    bound->graphics_pipeline = pipeline;
    bound->state = state;
    bound->target = *request.target;
    bound->fixed = fixed;
    return TUFF_OK;
}

tuff_result pipeline_bind_graphics(tuff_device *device, VkCommandBuffer commands, bound_pipelines *bound,
                                   const program *program, const draw_state *state, const target_formats *target,
                                   tuff_error *error) {
    bool same_target = memcmp(&bound->target, target, sizeof *target) == 0;
    if (bound->graphics == program && same_target && (bound->state == state || same_state(bound->state, state))) {
        return TUFF_OK;
    }
    return rebind_graphics(device, commands, bound, &(pipeline_request){.program = program, .target = target}, state,
                           same_target, error);
}
