/* Turns the description of a ray program into a list of shaders, and groups that refer to them. */
#include "shader/program/ray_program.h"

#include "shader/context.h"

#include <tuff/rays.h>

typedef struct ray_builder {
    tuff_shader_desc *shaders;
    uint32_t shader_count;
    ray_groups *groups;
    uint32_t group_count;
    size_t size; /* of `groups`, with the data so far */
} ray_builder;

static bool is_given(const tuff_shader_desc *shader) {
    return shader->path || shader->source || shader->code;
}

static tuff_result check_list(const void *items, uint32_t count, const char *name, tuff_error *error) {
    if (count && !items) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`%s` is null, but its count is %u", name, count);
    }
    if (count > TUFF_MAX_RAY_GROUPS) {
        return FAIL(error, TUFF_ERROR_LIMIT, "`%s` has %u entries, and the most is %u", name, count,
                    TUFF_MAX_RAY_GROUPS);
    }
    return TUFF_OK;
}

static tuff_result check_limits(const tuff_device *device, const tuff_ray_program_desc *desc, tuff_error *error) {
    const VkPhysicalDeviceRayTracingPipelinePropertiesKHR *limits = &device->properties.ray_pipeline;
    TRY(device_require(device, TUFF_FEATURE_RAY_PIPELINES, "a ray program", error));
    if (desc->max_recursion > limits->maxRayRecursionDepth) {
        return FAIL(error, TUFF_ERROR_LIMIT, "`max_recursion` is %u, but the device allows %u; trace in a loop instead",
                    desc->max_recursion, limits->maxRayRecursionDepth);
    }
    uint32_t longest = limits->maxShaderGroupStride - limits->maxShaderGroupStride % limits->shaderGroupHandleAlignment;
    uint32_t room = longest - limits->shaderGroupHandleSize;
    for (uint32_t i = 0; i < desc->hit_group_count; i++) {
        if (desc->hit_groups[i].data_size > room) {
            return FAIL(error, TUFF_ERROR_LIMIT, "hit group %u has %llu bytes of data, but the device allows %u", i,
                        (unsigned long long)desc->hit_groups[i].data_size, room);
        }
    }
    return TUFF_OK;
}

/* A loader that only reflects has no device. */
static tuff_result check_desc(const tuff_device *device, const tuff_ray_program_desc *desc, tuff_error *error) {
    if (!desc) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a ray program needs a description");
    }
    TRY(check_list(desc->misses, desc->miss_count, "misses", error));
    TRY(check_list(desc->hit_groups, desc->hit_group_count, "hit_groups", error));
    TRY(check_list(desc->callables, desc->callable_count, "callables", error));
    for (uint32_t i = 0; i < desc->hit_group_count; i++) {
        if (desc->hit_groups[i].data_size && !desc->hit_groups[i].data) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "hit group %u has a `data_size` and no `data`", i);
        }
    }
    return device ? check_limits(device, desc, error) : TUFF_OK;
}

static bool same_shader(const tuff_shader_desc *a, const tuff_shader_desc *b) {
    return a->path == b->path && a->source == b->source && a->code == b->code && a->code_size == b->code_size &&
           a->stage == b->stage && a->entry == b->entry && a->language == b->language && a->flags == b->flags &&
           a->specialization == b->specialization;
}

/* Groups that differ in their data alone tend to be neighbours, so a few recent shaders are looked at for a repeat. */
static uint32_t add_shader(ray_builder *builder, const tuff_shader_desc *given, VkShaderStageFlagBits stage) {
    if (!is_given(given)) {
        return VK_SHADER_UNUSED_KHR;
    }
    tuff_shader_desc shader = *given;
    shader.stage = stage;
    for (uint32_t back = 1; back <= MIN(builder->shader_count, 16); back++) {
        if (same_shader(&builder->shaders[builder->shader_count - back], &shader)) {
            return builder->shader_count - back;
        }
    }
    builder->shaders[builder->shader_count] = shader;
    return builder->shader_count++;
}

static tuff_result add_general(ray_builder *builder, ray_region region, const tuff_shader_desc *shaders, uint32_t count,
                               VkShaderStageFlagBits stage, tuff_error *error) {
    for (uint32_t i = 0; i < count; i++) {
        if (!is_given(&shaders[i])) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "%s shader %u has no `path`, `source` or `code`; give one",
                        tuff_get_stage_name(stage), i);
        }
        builder->groups->groups[builder->group_count++] = (ray_group){
            .general = add_shader(builder, &shaders[i], stage),
            .closest_hit = VK_SHADER_UNUSED_KHR,
            .any_hit = VK_SHADER_UNUSED_KHR,
            .intersection = VK_SHADER_UNUSED_KHR,
        };
    }
    builder->groups->counts[region] = count;
    return TUFF_OK;
}

static void add_hit_group(ray_builder *builder, const tuff_hit_group *given) {
    ray_group *group = &builder->groups->groups[builder->group_count++];
    group->general = VK_SHADER_UNUSED_KHR;
    group->closest_hit = add_shader(builder, &given->closest_hit, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR);
    group->any_hit = add_shader(builder, &given->any_hit, VK_SHADER_STAGE_ANY_HIT_BIT_KHR);
    group->intersection = add_shader(builder, &given->intersection, VK_SHADER_STAGE_INTERSECTION_BIT_KHR);
    group->data_offset = (uint32_t)builder->size;
    group->data_size = (uint32_t)given->data_size;
    if (given->data_size) {
        memcpy((char *)builder->groups + builder->size, given->data, given->data_size);
    }
    builder->size += given->data_size;
    builder->groups->counts[RAY_HIT]++;
}

static tuff_result make_recipe(const tuff_device *device, const tuff_ray_program_desc *desc, arena *arena,
                               program_recipe *recipe, tuff_error *error) {
    static const tuff_program_desc no_options = {0};
    TRY(check_desc(device, desc, error));
    size_t groups = 1 + desc->miss_count + desc->hit_group_count + desc->callable_count, data_size = 0;
    for (uint32_t i = 0; i < desc->hit_group_count; i++) {
        data_size += desc->hit_groups[i].data_size;
    }
    ray_builder builder = {.size = sizeof(ray_groups) + groups * sizeof(ray_group)};
    builder.shaders = ARENA_NEW(arena, tuff_shader_desc, 3 * groups);
    builder.groups = arena_allocate_zeroed(arena, builder.size + data_size);
    if (!builder.shaders || !builder.groups) {
        return FAIL_MEMORY(error);
    }
    builder.groups->max_recursion = MAX(desc->max_recursion, 1);
    TRY(add_general(&builder, RAY_GENERATION, &desc->generation, 1, VK_SHADER_STAGE_RAYGEN_BIT_KHR, error));
    TRY(add_general(&builder, RAY_MISS, desc->misses, desc->miss_count, VK_SHADER_STAGE_MISS_BIT_KHR, error));
    for (uint32_t i = 0; i < desc->hit_group_count; i++) {
        add_hit_group(&builder, &desc->hit_groups[i]);
    }
    TRY(add_general(&builder, RAY_CALLABLE, desc->callables, desc->callable_count, VK_SHADER_STAGE_CALLABLE_BIT_KHR,
                    error));
    *recipe = (program_recipe){.desc = desc->options ? desc->options : &no_options,
                               .shaders = builder.shaders,
                               .shader_count = builder.shader_count,
                               .extra = builder.groups,
                               .extra_size = builder.size};
    return TUFF_OK;
}

/* A module may hold other entry points, so the payload says which of them traces. */
static bool traces_rays(const shader_unit *unit) {
    SPIRV_EACH(instruction, &unit->module) {
        if (spirv_op(instruction) == SpvOpTraceRayKHR) {
            return unit_storage_size(unit, SpvStorageClassRayPayloadKHR) != 0;
        }
    }
    return false;
}

tuff_result ray_stages_link(const program *program, const shader_unit *units, uint32_t count, tuff_error *error) {
    if (!program->extra_size) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "ray shaders need groups; give them to tuff_create_ray_program()");
    }
    const ray_groups *groups = program->extra;
    for (uint32_t i = 0; groups->max_recursion == 1 && i < count; i++) {
        if (units[i].stage->stage != VK_SHADER_STAGE_RAYGEN_BIT_KHR && traces_rays(&units[i])) {
            return FAIL(error, TUFF_ERROR_ARGUMENT,
                        "%s, a %s shader, traces rays; that needs a `max_recursion` of 2 or more", units[i].name,
                        units[i].stage->name);
        }
    }
    return TUFF_OK;
}

tuff_program tuff_create_ray_program(tuff_device *device, const tuff_ray_program_desc *desc) {
    tuff_program handle = {0};
    if (!device) {
        return handle;
    }
    arena scratch = {.allocator = &device->allocator};
    program_recipe recipe;
    tuff_error error;
    if (make_recipe(device, desc, &scratch, &recipe, &error) != TUFF_OK ||
        program_create(device, &recipe, &handle, &error) != TUFF_OK) {
        device_report(device, &error);
    }
    arena_release(&scratch);
    return handle;
}

const tuff_reflection *tuff_load_ray_shaders(tuff_loading *loading, const tuff_ray_program_desc *desc) {
    program_recipe recipe;
    if (!loading || make_recipe(loading->device, desc, &loading->scratch, &recipe, loading->error) != TUFF_OK) {
        return NULL;
    }
    return loader_build(loading, &recipe);
}
