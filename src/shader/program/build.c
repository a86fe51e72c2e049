/* One build of a program, from its recipe. */
#include "shader/context.h"

#include "model/access.h"
#include "shader/pipeline/pipeline.h"
#include "shader/program/inputs.h"
#include "shader/program/prints.h"
#include "shader/reflection/adjust.h"
#include "shader/reflection/source_names.h"
#include "shader/spirv/leftovers.h"

enum {
    MAX_SHADERS = 4096
};

typedef struct builder {
    tuff_loading *loading;
    const program_recipe *recipe;
    program *program;
    reflection_store *store;
    shader_unit *units;
    uint32_t count;
} builder;

static void destroy_build(tuff_device *device, object *header) {
    program *build = (program *)header;
    if (build->pipelines) {
        pipeline_set_destroy(device, build);
    }
    for (uint32_t i = 0; i < build->shader_count; i++) {
        module_release(device, build->shaders[i].shared);
    }
    tuff_free_reflection(build->reflection);
    arena_release(&build->arena);
}

static const char *name_of(const program_recipe *recipe, const char *fallback) {
    const char *name = recipe->desc->name;
    for (uint32_t i = recipe->shader_count; !name && i--;) {
        name = recipe->shaders[i].path ? recipe->shaders[i].path : recipe->shaders[i].name;
    }
    return name ? name : fallback;
}

static tuff_result load_units(builder *b) {
    const program_recipe *recipe = b->recipe;
    tuff_loading *loading = b->loading;
    if (!recipe->shader_count || recipe->shader_count > MAX_SHADERS) {
        return FAIL(loading->error, recipe->shader_count ? TUFF_ERROR_LIMIT : TUFF_ERROR_ARGUMENT,
                    "the description has %u shaders, and needs from 1 to %d, each with a `path`, `source` or `code`",
                    recipe->shader_count, MAX_SHADERS);
    }
    TRY(check_recipe_arrays(recipe->desc, loading->error));
    loading->includes = recipe->desc->includes;
    const tuff_shader_desc *shaders = recipe->shaders;
    uint32_t count = recipe->shader_count;
    TRY(entries_expand(loading, &shaders, &count));
    b->units = ARENA_NEW(&loading->scratch, shader_unit, count + 1);
    if (!b->units) {
        return FAIL_MEMORY(loading->error);
    }
    for (; b->count < count; b->count++) {
        TRY(unit_load(loading, recipe->desc, &shaders[b->count], &b->units[b->count]));
    }
    TRY(units_separate_registers(loading, b->units, b->count));
    TRY(units_specialize(loading, recipe->desc, shaders, b->units, b->count));
    for (uint32_t i = 0; i < b->count; i++) {
        TRY(unit_reflect(loading, b->store, &b->units[i]));
    }
    return units_adjust(recipe->desc, b->units, b->count, loading->error);
}

static tuff_result add_fullscreen_stage(builder *b) {
    const shader_unit *fragment = b->units;
    if (b->count != 1 || fragment->stage->stage != VK_SHADER_STAGE_FRAGMENT_BIT) {
        return TUFF_OK;
    }
    bool with_uv = false;
    for (uint32_t i = 0; i < fragment->resource_count; i++) {
        with_uv |= fragment->resources[i].kind == TUFF_RESOURCE_INPUT;
    }
    shader_unit *vertex = &b->units[b->count++];
    TRY(unit_load_fullscreen(b->loading, with_uv, vertex));
    return unit_reflect(b->loading, b->store, vertex);
}

static const char *missing_stage(VkPipelineBindPoint bind_point, VkShaderStageFlags stages) {
    const VkShaderStageFlags tessellation =
        VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
    const VkShaderStageFlags from_vertices = VK_SHADER_STAGE_VERTEX_BIT | tessellation | VK_SHADER_STAGE_GEOMETRY_BIT;
    if (bind_point == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR) {
        return stages & VK_SHADER_STAGE_RAYGEN_BIT_KHR ? NULL : "it needs a ray generation shader";
    }
    if (stages & (VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT)) {
        return stages & from_vertices                  ? "task and mesh shaders go with a fragment shader alone"
               : stages & VK_SHADER_STAGE_MESH_BIT_EXT ? NULL
                                                       : "a task shader needs a mesh shader";
    }
    if (bind_point == VK_PIPELINE_BIND_POINT_GRAPHICS && !(stages & VK_SHADER_STAGE_VERTEX_BIT)) {
        return "it needs a vertex shader";
    }
    return count_bits(stages & tessellation) == 1 ? "tessellation needs a control and an evaluation shader" : NULL;
}

static void sort_by_stage(shader_unit *units, uint32_t count) {
    for (uint32_t i = 1; i < count; i++) {
        for (uint32_t j = i; j && units[j].stage < units[j - 1].stage; j--) {
            shader_unit moved = units[j];
            units[j] = units[j - 1];
            units[j - 1] = moved;
        }
    }
}

static tuff_result arrange_stages(builder *b) {
    program *program = b->program;
    program->bind_point = b->units[0].stage->bind_point;
    bool rays = program->bind_point == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR;
    for (uint32_t i = 0; i < b->count; i++) {
        const shader_stage *stage = b->units[i].stage;
        if (stage->bind_point != program->bind_point) {
            return FAIL(b->loading->error, TUFF_ERROR_ARGUMENT, "a %s shader and a %s shader cannot be in one program",
                        b->units[0].stage->name, stage->name);
        }
        if (!rays && (program->stages & stage->stage)) {
            return FAIL(b->loading->error, TUFF_ERROR_ARGUMENT, "it has two %s shaders", stage->name);
        }
        program->stages |= stage->stage;
    }
    const char *missing = missing_stage(program->bind_point, program->stages);
    if (missing) {
        return FAIL(b->loading->error, TUFF_ERROR_ARGUMENT, "%s", missing);
    }
    if (!rays) {
        sort_by_stage(b->units, b->count);
    }
    program->stage_access = access_of_shader_stages(program->stages);
    return TUFF_OK;
}

/* Within one size, the formats for 1 to 4 components are evenly spaced, and go UINT, SINT, SFLOAT. */
static VkFormat attribute_format(const tuff_member *type) {
    uint32_t first = type->bits == 16 ? VK_FORMAT_R16_UINT : type->bits == 64 ? VK_FORMAT_R64_UINT : VK_FORMAT_R32_UINT;
    uint32_t spacing = type->bits == 16 ? VK_FORMAT_R16G16_UINT - VK_FORMAT_R16_UINT : 3;
    return (VkFormat)(first + spacing * (type->rows - 1) +
                      (type->base == TUFF_TYPE_FLOAT ? 2 : type->base == TUFF_TYPE_INT));
}

static void pack_attribute(vertex_layout *layout, const tuff_shader_resource *input) {
    const tuff_member *type = &input->type;
    VkVertexInputBindingDescription *buffer = &layout->bindings[0];
    layout->binding_count = 1;
    for (uint32_t i = 0; i < input->count * type->columns && layout->attribute_count < TUFF_MAX_VERTEX_ATTRIBUTES;
         i++) {
        uint32_t location = input->location + i * (type->bits == 64 && type->rows > 2 ? 2 : 1);
        VkVertexInputAttributeDescription *attribute = &layout->attributes[layout->attribute_count];
        // Inputs that share a location by components make one attribute.
        if (layout->attribute_count && attribute[-1].location == location) {
            attribute--;
        } else {
            *attribute = (VkVertexInputAttributeDescription){
                .location = location, .offset = (uint32_t)round_up(buffer->stride, MAX(type->bits / 8, 1))};
            layout->attribute_count++;
        }
        tuff_member whole = {.base = type->base, .bits = type->bits};
        whole.rows = MIN(type->rows + input->component / (type->bits == 64 ? 2 : 1), 4);
        attribute->format = attribute_format(&whole);
        buffer->stride = attribute->offset + whole.rows * type->bits / 8;
    }
}

static void describe_interface(program *program) {
    const tuff_reflection *reflection = program->reflection;
    uint32_t vertex_alignment = 1;
    memcpy(program->workgroup, reflection->workgroup, sizeof program->workgroup);
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &reflection->resources[i];
        if (resource->kind == TUFF_RESOURCE_INPUT && resource->stages == VK_SHADER_STAGE_VERTEX_BIT) {
            pack_attribute(&program->vertices, resource);
            vertex_alignment = MAX(vertex_alignment, resource->type.bits / 8);
        }
        if (resource->kind == TUFF_RESOURCE_OUTPUT && resource->stages == VK_SHADER_STAGE_FRAGMENT_BIT) {
            uint32_t locations = ((1u << MIN(resource->count, TUFF_MAX_COLOR_ATTACHMENTS)) - 1) << resource->location;
            program->color_outputs |= locations;
            program->sint_outputs |= resource->type.base == TUFF_TYPE_INT ? locations : 0;
            program->uint_outputs |= resource->type.base == TUFF_TYPE_UINT ? locations : 0;
        }
    }
    // As a C struct is padded, so that the attributes of every vertex are aligned.
    program->vertices.bindings[0].stride = (uint32_t)round_up(program->vertices.bindings[0].stride, vertex_alignment);
}

/* A shader runs as well without what its compiler added and its code does not need, so that is no reason to refuse it.
 */
static tuff_result strip_leftovers(tuff_loading *loading, spirv *module) {
    const char *const for_debuggers = "SPV_KHR_relaxed_extended_instruction";
    tuff_error ignored;
    if (spirv_declares_extension(module, for_debuggers) &&
        capabilities_require_name(&loading->device->capabilities, for_debuggers, &ignored) != TUFF_OK) {
        TRY(spirv_strip_debug_info(&loading->scratch, module, loading->error));
    }
    TRY(spirv_strip_unused_shading_rate(&loading->scratch, module, loading->error));
    return spirv_strip_hlsl_notes(&loading->scratch, module, loading->error);
}

/* Vulkan asks for an attribute for each input that the entry point lists, even one that the code never reads. */
static void drop_unread_vertex_inputs(shader_unit *unit) {
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        if (resource_is_vertex_input(&unit->resources[i]) && !unit->resources[i].used_stages) {
            unit->unused[unit->variables[i]] = true;
        }
    }
}

static tuff_result prepare_units(builder *b) {
    tuff_loading *loading = b->loading;
    bool layered = units_choose_layer(b->units, b->count);
    for (uint32_t i = 0; i < b->count; i++) {
        shader_unit *unit = &b->units[i];
        drop_unread_vertex_inputs(unit);
        TRY(spirv_trim_interface(&loading->scratch, &unit->module, unit->function, unit->unused, loading->error));
        TRY(strip_leftovers(loading, &unit->module));
        // This is the last edit, since a variant is made from the code before it.
        TRY(unit_lower_inputs(loading, b->program, unit, layered));
        TRY(unit_blame(unit, unit_check_features(loading->device, unit, loading->error), loading->error));
        TRY(unit_blame(unit, unit_check_limits(loading->device, unit, loading->error), loading->error));
    }
    return TUFF_OK;
}

static tuff_result link_units(builder *b) {
    switch (b->program->bind_point) {
    case VK_PIPELINE_BIND_POINT_GRAPHICS:
        return stages_link(b->loading->device, b->program, b->units, b->count, b->loading->error);
    case VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR:
        return ray_stages_link(b->program, b->units, b->count, b->loading->error);
    default:
        return TUFF_OK;
    }
}

static tuff_result make_modules(builder *b) {
    arena *arena = &b->program->arena;
    program_shader *shaders = ARENA_NEW(arena, program_shader, b->count);
    if (!shaders) {
        return FAIL_MEMORY(b->loading->error);
    }
    b->program->shaders = shaders;
    for (uint32_t i = 0; i < b->count; i++) {
        const shader_unit *unit = &b->units[i];
        VkSpecializationInfo constants = unit->specialization;
        constants.pMapEntries =
            arena_duplicate(arena, constants.pMapEntries, constants.mapEntryCount * sizeof *constants.pMapEntries);
        constants.pData = arena_duplicate(arena, constants.pData, constants.dataSize);
        const char *entry = arena_duplicate_string(arena, unit->entry);
        if (!constants.pMapEntries || !constants.pData || !entry) {
            return FAIL_MEMORY(b->loading->error);
        }
        shared_module *module;
        TRY(module_acquire(b->loading->device, &unit->module, unit->name, &module, b->loading->error));
        shaders[b->program->shader_count++] = (program_shader){.stage = unit->stage->stage,
                                                               .flags = unit->flags,
                                                               .module = module->handle,
                                                               .code = module->code,
                                                               .code_size = module->size,
                                                               .entry = entry,
                                                               .specialization = constants,
                                                               .shared = module};
    }
    return TUFF_OK;
}

static tuff_result start_build(builder *b) {
    tuff_device *device = b->loading->device;
    const program_recipe *recipe = b->recipe;
    TRY(device_check_alive(device, b->loading->error));
    program *program = object_create(device, ID_PROGRAM_BUILD, sizeof *program, destroy_build);
    if (!program) {
        return FAIL_MEMORY(b->loading->error);
    }
    b->loading->build = b->program = program;
    b->store = reflection_create(&device->allocator);
    program->reflection = (const tuff_reflection *)b->store;
    program->arena.allocator = &device->allocator;
    program->disable_optimization = recipe->desc->disable_optimization;
    program->disables_heap = recipe->desc->flags & TUFF_PROGRAM_DISABLE_HEAP;
    program->name = arena_duplicate_string(&program->arena, name_of(recipe, "unnamed"));
    program->extra = arena_duplicate(&program->arena, recipe->extra, recipe->extra_size);
    program->extra_size = recipe->extra_size;
    return b->store && program->name && program->extra ? TUFF_OK : FAIL_MEMORY(b->loading->error);
}

static tuff_result build(builder *b) {
    tuff_device *device = b->loading->device;
    tuff_error *error = b->loading->error;
    TRY(start_build(b));
    TRY(load_units(b));
    TRY(add_fullscreen_stage(b));
    TRY(arrange_stages(b));
    TRY(prepare_units(b));
    TRY(link_units(b));
    TRY(reflection_merge(b->store, b->units, b->count, error));
    describe_interface(b->program);
    units_warn_of_entry_uniforms(device, b->program->name, b->units, b->count);
    TRY(units_lower_prints(b->loading, b->program, b->units, b->count));
    TRY(bindings_collect(b->loading, b->program, b->units, b->count));
    if (units_choose_layer(b->units, b->count)) {
        program_make_inputs_layered(b->program);
    }
    TRY(layout_build(device, b->program, b->recipe->desc->descriptors, error));
    TRY(bindings_name(b->program, error));
    TRY(make_modules(b));
    return pipeline_set_create(device, b->program, error);
}

tuff_result program_build(tuff_loading *loading, const program_recipe *recipe) {
    builder b = {.loading = loading, .recipe = recipe};
    tuff_result result = build(&b);
    if (result != TUFF_OK && !strstr(loading->error->message, name_of(recipe, ""))) {
        error_prefix(loading->error, "program \"%s\": ", name_of(recipe, ""));
    }
    for (uint32_t i = 0; result == TUFF_OK && i < b.count; i++) {
        const char *log = b.units[i].log;
        if (*log) {
            device_log(loading->device, TUFF_LOG_WARNING, "%.*s", (int)strlen(log) - 1, log);
        }
    }
    return result;
}

tuff_result program_reflect(tuff_loading *loading, const program_recipe *recipe) {
    builder b = {.loading = loading, .recipe = recipe, .store = reflection_create(loading->scratch.allocator)};
    if (!b.store) {
        return FAIL_MEMORY(loading->error);
    }
    loading->reflection = &b.store->reflection;
    TRY(load_units(&b));
    return reflection_merge(b.store, b.units, b.count, loading->error);
}
