/* Tuff's reflection, in V-EZ's structs. */
#include "objects.h"

#include <stdio.h>

/* A storage resource has no access here: it gets that of its qualifiers. V-EZ has no type for the kinds left out. */
static const struct {
    bool listed;
    VezPipelineResourceType type;
    VkAccessFlags access;
} kinds[] = {
#define ROW(tuff, vez, access) [TUFF_RESOURCE_##tuff] = {true, VEZ_PIPELINE_RESOURCE_TYPE_##vez, access}
    ROW(UNIFORM_BUFFER, UNIFORM_BUFFER, VK_ACCESS_UNIFORM_READ_BIT),
    ROW(STORAGE_BUFFER, STORAGE_BUFFER, 0),
    ROW(UNIFORM_TEXEL_BUFFER, UNIFORM_TEXEL_BUFFER, VK_ACCESS_SHADER_READ_BIT),
    ROW(STORAGE_TEXEL_BUFFER, STORAGE_TEXEL_BUFFER, 0),
    ROW(SAMPLER, SAMPLER, VK_ACCESS_SHADER_READ_BIT),
    ROW(COMBINED_IMAGE_SAMPLER, COMBINED_IMAGE_SAMPLER, VK_ACCESS_SHADER_READ_BIT),
    ROW(SAMPLED_IMAGE, SAMPLED_IMAGE, VK_ACCESS_SHADER_READ_BIT),
    ROW(STORAGE_IMAGE, STORAGE_IMAGE, 0),
    ROW(INPUT_ATTACHMENT, INPUT_ATTACHMENT, VK_ACCESS_SHADER_READ_BIT),
    ROW(PUSH_CONSTANTS, PUSH_CONSTANT_BUFFER, VK_ACCESS_SHADER_READ_BIT),
    ROW(INPUT, INPUT, VK_ACCESS_SHADER_READ_BIT),
    ROW(OUTPUT, OUTPUT, VK_ACCESS_SHADER_WRITE_BIT),
#undef ROW
};

static bool is_listed(const tuff_shader_resource *resource) {
    return (size_t)resource->kind < COUNT_OF(kinds) && kinds[resource->kind].listed;
}

static VezBaseType base_type(const tuff_member *type) {
    switch (type->base) {
    case TUFF_TYPE_INT:
        return type->bits == 8 ? VEZ_BASE_TYPE_CHAR : type->bits == 64 ? VEZ_BASE_TYPE_UINT64 : VEZ_BASE_TYPE_INT;
    case TUFF_TYPE_UINT:
        return type->bits == 8 ? VEZ_BASE_TYPE_CHAR : type->bits == 64 ? VEZ_BASE_TYPE_UINT64 : VEZ_BASE_TYPE_UINT;
    case TUFF_TYPE_FLOAT:
        return type->bits == 16 ? VEZ_BASE_TYPE_HALF : type->bits == 64 ? VEZ_BASE_TYPE_DOUBLE : VEZ_BASE_TYPE_FLOAT;
    case TUFF_TYPE_ADDRESS:
        return VEZ_BASE_TYPE_UINT64;
    case TUFF_TYPE_STRUCT:
        return VEZ_BASE_TYPE_STRUCT;
    default:
        return VEZ_BASE_TYPE_BOOL;
    }
}

/* This and the next recurse only as deep as Tuff lets structs nest. */
static size_t count_members(const tuff_member *type) {
    size_t count = type->member_count;
    for (uint32_t i = 0; i < type->member_count; i++) {
        count += count_members(&type->members[i]);
    }
    return count;
}

/* Takes the entries from `*spare`, and returns the first or null. */
static const VezMemberInfo *describe_members(const tuff_member *type, VezMemberInfo **spare) {
    VezMemberInfo *first = *spare;
    *spare += type->member_count;
    for (uint32_t i = 0; i < type->member_count; i++) {
        const tuff_member *member = &type->members[i];
        first[i] =
            (VezMemberInfo){.baseType = base_type(member),
                            .offset = member->offset,
                            .size = member->size,
                            .vecSize = MAX(member->rows, 1),
                            .columns = MAX(member->columns, 1),
                            .arraySize = member->dimension_count ? member->dimensions[member->dimension_count - 1] : 1,
                            .pNext = i + 1 < type->member_count ? &first[i + 1] : NULL,
                            .pMembers = describe_members(member, spare)};
        (void)snprintf(first[i].name, sizeof first[i].name, "%s", member->name);
    }
    return type->member_count ? first : NULL;
}

static void describe_resource(const tuff_shader_resource *from, VezPipelineResource *to, VezMemberInfo **spare) {
    bool push = from->kind == TUFF_RESOURCE_PUSH_CONSTANTS;
    bool varying = from->kind == TUFF_RESOURCE_INPUT || from->kind == TUFF_RESOURCE_OUTPUT;
    bool block = !varying && from->type.base == TUFF_TYPE_STRUCT;
    VkAccessFlags qualified =
        (from->readable ? VK_ACCESS_SHADER_READ_BIT : 0) | (from->writable ? VK_ACCESS_SHADER_WRITE_BIT : 0);
    *to = (VezPipelineResource){.stages = from->stages,
                                .resourceType = kinds[from->kind].type,
                                .baseType = base_type(&from->type),
                                .access = kinds[from->kind].access ? kinds[from->kind].access : qualified,
                                .set = from->set,
                                .binding = from->binding,
                                .location = from->location,
                                .inputAttachmentIndex = from->input_index,
                                .vecSize = varying ? MAX(from->type.rows, 1) : 0,
                                .columns = varying ? MAX(from->type.columns, 1) : 0,
                                .arraySize = push ? 0 : from->count,
                                .offset = push ? from->range.offset : 0,
                                .size = push    ? from->range.offset + from->range.size
                                        : block ? from->type.size
                                                : 0,
                                .pMembers = block ? describe_members(&from->type, spare) : NULL};
    // V-EZ knows push constants by their instance, and any other block by its own name.
    (void)snprintf(to->name, sizeof to->name, "%s", *from->block_name && !push ? from->block_name : from->name);
}

VkResult pipeline_reflect(vez_pipeline *pipeline) {
    const tuff_reflection *reflection = pipeline->reflection;
    size_t member_count = 0;
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        member_count += count_members(&reflection->resources[i].type);
    }
    pipeline->resources = calloc((size_t)reflection->resource_count + 1, sizeof *pipeline->resources);
    pipeline->members = calloc(member_count + 1, sizeof *pipeline->members);
    if (!pipeline->resources || !pipeline->members) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    VezMemberInfo *spare = pipeline->members;
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        if (is_listed(&reflection->resources[i])) {
            describe_resource(&reflection->resources[i], &pipeline->resources[pipeline->resource_count++], &spare);
        }
    }
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezEnumeratePipelineResources(VezPipeline pipeline, uint32_t *count,
                                                  VezPipelineResource *resources) {
    const vez_pipeline *found = registry_find(KIND_PIPELINE, (uint64_t)pipeline, NULL);
    if (!found || !count) {
        return BAD_ARGUMENT;
    }
    *count = resources ? MIN(*count, found->resource_count) : found->resource_count;
    if (resources) {
        memcpy(resources, found->resources, *count * sizeof *resources);
    }
    return *count < found->resource_count ? VK_INCOMPLETE : VK_SUCCESS;
}

VkResult VKAPI_CALL vezGetPipelineResource(VezPipeline pipeline, const char *name, VezPipelineResource *resource) {
    const vez_pipeline *found = registry_find(KIND_PIPELINE, (uint64_t)pipeline, NULL);
    const tuff_shader_resource *named = found && name && resource ? tuff_find_resource(found->reflection, name) : NULL;
    if (!named || !is_listed(named)) {
        return VK_INCOMPLETE;
    }
    uint32_t index = 0;
    for (const tuff_shader_resource *before = found->reflection->resources; before < named; before++) {
        index += is_listed(before);
    }
    *resource = found->resources[index];
    return VK_SUCCESS;
}
