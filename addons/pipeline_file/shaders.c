/* The shaders of each kind of pipeline, and their specialization constants. */
#include "reader.h"

#include <tuff/rays.h>

#include <string.h>

enum {
    MAX_CONSTANTS = 1024
};

struct stated_constant {
    stated_constant *next;
    const ron *node;
    uint32_t id;
    VkShaderStageFlags stage;
    bool is_float;
};

static const struct {
    const char *name;
    uint32_t size;
    int64_t least, most;
} integer_types[] = {
    {"UInt32", 4, 0, UINT32_MAX},       {"UInt16", 2, 0, UINT16_MAX},       {"UInt8", 1, 0, UINT8_MAX},
    {"Int32", 4, INT32_MIN, INT32_MAX}, {"Int16", 2, INT16_MIN, INT16_MAX}, {"Int8", 1, INT8_MIN, INT8_MAX},
};

/* Returns the size. */
static uint32_t read_constant(reader *r, ron *node, uint32_t *bits) {
    const ron *value = node->kind == RON_GROUP && node->count == 1 ? node->first : NULL;
    if (value && is_variant(node, "Bool")) {
        *bits = read_bool(r, value, false);
        return sizeof(VkBool32);
    }
    if (value && is_variant(node, "Float")) {
        float number = read_float(r, value, 0);
        memcpy(bits, &number, sizeof number);
        return sizeof number;
    }
    for (size_t i = 0; value && i < COUNT_OF(integer_types); i++) {
        if (is_variant(node, integer_types[i].name)) {
            *bits = (uint32_t)read_integer(r, value, integer_types[i].least, integer_types[i].most, 0);
            return integer_types[i].size;
        }
    }
    REJECT(r, node,
           "expected a value in UInt32( ), UInt16( ), UInt8( ), Int32( ), Int16( ), Int8( ), Bool( ) or Float( )");
    return 0;
}

static const VkSpecializationInfo *read_constants(reader *r, ron *map, VkShaderStageFlags stage) {
    if (!as_map(r, map, MAX_CONSTANTS)) {
        return NULL;
    }
    VkSpecializationInfo *info = reader_allocate(r, 1, sizeof *info);
    VkSpecializationMapEntry *entries = reader_allocate(r, map->count, sizeof *entries);
    uint32_t *values = reader_allocate(r, map->count, sizeof *values);
    stated_constant *stated = reader_allocate(r, map->count, sizeof *stated);
    if (!info || !entries || !values || !stated) {
        return NULL;
    }
    uint32_t i = 0;
    for (ron *entry = map->first; entry; entry = entry->next, i++) {
        entries[i].constantID = read_u32(r, entry->key, 0);
        entries[i].offset = i * (uint32_t)sizeof *values;
        entries[i].size = read_constant(r, entry, &values[i]);
        stated[i] = (stated_constant){r->constants, entry, entries[i].constantID, stage, is_variant(entry, "Float")};
        r->constants = &stated[i];
    }
    *info = (VkSpecializationInfo){
        .mapEntryCount = i, .pMapEntries = entries, .dataSize = i * sizeof *values, .pData = values};
    return info;
}

void check_constants(reader *r, const tuff_reflection *reflection) {
    for (const stated_constant *stated = r->constants; stated && reflection; stated = stated->next) {
        bool found = false, fits = false;
        for (uint32_t i = 0; i < reflection->resource_count; i++) {
            const tuff_shader_resource *constant = &reflection->resources[i];
            if (constant->kind == TUFF_RESOURCE_SPECIALIZATION_CONSTANT && constant->constant_id == stated->id &&
                (constant->stages & stated->stage)) {
                found = true;
                fits |= stated->is_float == (constant->type.base == TUFF_TYPE_FLOAT);
            }
        }
        if (!found) {
            reader_warn(r, stated->node->key, "the shader has no specialization constant %u", stated->id);
        } else if (!fits) {
            ron_fail(r->error, TUFF_ERROR_BINDING, stated->node->place, "the shader's constant %u is %sa float",
                     stated->id, stated->is_float ? "not " : "");
        }
    }
}

static tuff_shader_desc read_shader(reader *r, ron *node, VkShaderStageFlagBits stage) {
    tuff_shader_desc shader = {.stage = stage};
    node = as_struct(r, node, "Shader");
    shader.path = read_path(r, required(r, node, "path"));
    shader.entry = read_string(r, field(r, node, "entry_point"), NULL);
    shader.specialization = read_constants(r, field(r, node, "specialization_constants"), stage);
    if (read_bool(r, field(r, node, "allow_varying_subgroup"), false)) {
        shader.flags |= VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT;
    }
    if (read_bool(r, field(r, node, "require_full_subgroups"), false)) {
        shader.flags |= VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT;
    }
    return shader;
}

static void read_compile_flags(reader *r, ron *pipeline, tuff_program_desc *options) {
    options->disable_optimization = read_bool(r, field(r, pipeline, "disable_optimization"), false);
    // Every compute program of Tuff's can be dispatched with a base.
    read_bool(r, field(r, pipeline, "dispatch_base"), false);
}

const tuff_reflection *load_compute(reader *r, ron *pipeline, tuff_program_desc *options) {
    options->shaders[0] = read_shader(r, required(r, pipeline, "shader"), VK_SHADER_STAGE_COMPUTE_BIT);
    read_compile_flags(r, pipeline, options);
    return reader_failed(r) ? NULL : tuff_load_shaders(r->loading, options);
}

const tuff_reflection *load_graphics(reader *r, ron *pipeline, tuff_program_desc *options) {
    tuff_shader_desc *shader = options->shaders;
    ron *map = as_map(r, required(r, pipeline, "shaders"), TUFF_MAX_PROGRAM_SHADERS);
    for (ron *entry = first_of(map); entry; entry = entry->next) {
        VkShaderStageFlagBits stage = read_stage(r, entry->key);
        if (stage == VK_SHADER_STAGE_COMPUTE_BIT || stage > VK_SHADER_STAGE_MESH_BIT_EXT) {
            REJECT(r, entry->key, "a graphics pipeline cannot have a %s shader", tuff_get_stage_name(stage));
        }
        *shader++ = read_shader(r, entry, stage);
    }
    return reader_failed(r) ? NULL : tuff_load_shaders(r->loading, options);
}

/* A shader, the name of one among `shared`, or nothing. */
static tuff_shader_desc read_hit_shader(reader *r, ron *node, ron *shared, VkShaderStageFlagBits stage) {
    if (!node || is_variant(node, "None") || (node->kind == RON_GROUP && !node->count)) {
        return (tuff_shader_desc){0};
    }
    if (node->kind != RON_STRING) {
        return read_shader(r, node, stage);
    }
    for (ron *entry = first_of(shared); entry; entry = entry->next) {
        if (!strcmp(entry->key->text, node->text)) {
            return read_shader(r, entry, stage);
        }
    }
    REJECT(r, node, "`shaders` has no \"%s\"", node->text);
    return (tuff_shader_desc){0};
}

static tuff_hit_group read_hit_group(reader *r, ron *node, ron *shared) {
    tuff_hit_group group = {0};
    group.closest_hit = read_hit_shader(r, field(r, node, "closest_hit"), shared, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR);
    group.any_hit = read_hit_shader(r, field(r, node, "any_hit"), shared, VK_SHADER_STAGE_ANY_HIT_BIT_KHR);
    group.intersection =
        read_hit_shader(r, field(r, node, "intersection"), shared, VK_SHADER_STAGE_INTERSECTION_BIT_KHR);
    bool boxes = group.intersection.path != NULL;
    if (read_choice(r, field(r, node, "ty"), "Triangles, Aabbs", boxes) != boxes) {
        REJECT(r, node, "a hit group has an `intersection` shader if, and only if, its `ty` is Aabbs");
    }
    return group;
}

static void read_ray_stage(reader *r, ron *node, ron *shared, tuff_ray_program_desc *desc) {
    uint32_t record_size = (uint32_t)read_integer(r, field(r, node, "param_size"), 0, UINT16_MAX, 0);
    if (is_variant(node, "HitGroup")) {
        tuff_hit_group *group = (tuff_hit_group *)&desc->hit_groups[desc->hit_group_count++];
        *group = read_hit_group(r, node, shared);
        group->data = reader_allocate(r, record_size, 1);
        group->data_size = record_size;
    } else if (is_variant(node, "Miss")) {
        ((tuff_shader_desc *)desc->misses)[desc->miss_count++] =
            read_shader(r, required(r, node, "shader"), VK_SHADER_STAGE_MISS_BIT_KHR);
    } else if (is_variant(node, "Callable")) {
        ((tuff_shader_desc *)desc->callables)[desc->callable_count++] =
            read_shader(r, required(r, node, "shader"), VK_SHADER_STAGE_CALLABLE_BIT_KHR);
    } else if (is_variant(node, "RayGen") && !desc->generation.path) {
        desc->generation = read_shader(r, required(r, node, "shader"), VK_SHADER_STAGE_RAYGEN_BIT_KHR);
    } else {
        REJECT(r, node, "expected one RayGen( ), and any number of Miss( ), HitGroup( ) and Callable( )");
    }
}

const tuff_reflection *load_rays(reader *r, ron *pipeline, tuff_program_desc *options) {
    tuff_ray_program_desc desc = {.options = options};
    desc.max_recursion = read_u32(r, field(r, pipeline, "max_ray_recursion_depth"), 1);
    read_compile_flags(r, pipeline, options);
    // These three are for pipeline libraries and their stacks; a whole pipeline needs none of them.
    read_u32(r, field(r, pipeline, "max_ray_payload_size"), 0);
    read_u32(r, field(r, pipeline, "max_hit_attribute_size"), 0);
    read_bool(r, field(r, pipeline, "dynamic_stack_size"), false);
    ron *shared = as_map(r, field(r, pipeline, "shaders"), TUFF_MAX_RAY_GROUPS);
    ron *stages = as_list(r, required(r, pipeline, "stages"), TUFF_MAX_RAY_GROUPS);
    if (!stages) {
        return NULL;
    }
    desc.misses = reader_allocate(r, stages->count, sizeof *desc.misses);
    desc.callables = reader_allocate(r, stages->count, sizeof *desc.callables);
    desc.hit_groups = reader_allocate(r, stages->count, sizeof *desc.hit_groups);
    for (ron *stage = stages->first; stage && desc.hit_groups && !reader_failed(r); stage = stage->next) {
        read_ray_stage(r, stage, shared, &desc);
    }
    if (!desc.generation.path) {
        REJECT(r, stages, "`stages` needs a RayGen( )");
    }
    // A shared shader that no group names is not a mistake.
    for (ron *entry = first_of(shared); entry; entry = entry->next) {
        entry->first = entry->first && entry->first->read ? entry->first : NULL;
    }
    return reader_failed(r) ? NULL : tuff_load_ray_shaders(r->loading, &desc);
}
