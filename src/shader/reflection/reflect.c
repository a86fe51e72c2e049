/* The resources of one shader, from SPIRV-Cross. */
#include "shader/program/unit.h"
#include "shader/reflection/source_names.h"

enum {
    MAX_STRUCT_DEPTH = 64,
    MAX_MEMBERS = 1 << 16 /* in the trees of one shader: a struct counts each time that it is used */
};

typedef struct reflector {
    shader_unit *unit;
    arena *arena;
    tuff_error *error;
    spvc_compiler compiler;
    ARRAY(tuff_shader_resource) resources;
    bool *used;            /* by id */
    const uint8_t *access; /* by id */
    uint32_t members;
    bool transposes; /* the source calls the columns of its matrices rows */
} reflector;

static const struct {
    spvc_resource_type list;
    tuff_resource_kind kind;
} resource_lists[] = {
    {SPVC_RESOURCE_TYPE_UNIFORM_BUFFER, TUFF_RESOURCE_UNIFORM_BUFFER},
    {SPVC_RESOURCE_TYPE_STORAGE_BUFFER, TUFF_RESOURCE_STORAGE_BUFFER},
    {SPVC_RESOURCE_TYPE_SEPARATE_SAMPLERS, TUFF_RESOURCE_SAMPLER},
    {SPVC_RESOURCE_TYPE_SAMPLED_IMAGE, TUFF_RESOURCE_COMBINED_IMAGE_SAMPLER},
    {SPVC_RESOURCE_TYPE_SEPARATE_IMAGE, TUFF_RESOURCE_SAMPLED_IMAGE},
    {SPVC_RESOURCE_TYPE_STORAGE_IMAGE, TUFF_RESOURCE_STORAGE_IMAGE},
    {SPVC_RESOURCE_TYPE_SUBPASS_INPUT, TUFF_RESOURCE_INPUT_ATTACHMENT},
    {SPVC_RESOURCE_TYPE_ACCELERATION_STRUCTURE, TUFF_RESOURCE_ACCELERATION_STRUCTURE},
    {SPVC_RESOURCE_TYPE_PUSH_CONSTANT, TUFF_RESOURCE_PUSH_CONSTANTS},
    {SPVC_RESOURCE_TYPE_STAGE_INPUT, TUFF_RESOURCE_INPUT},
    {SPVC_RESOURCE_TYPE_STAGE_OUTPUT, TUFF_RESOURCE_OUTPUT},
};

#define FORMAT(spirv_name, vulkan_name) [SpvImageFormat##spirv_name] = VK_FORMAT_##vulkan_name
// clang-format off
static const VkFormat image_formats[] = {
    FORMAT(Rgba32f, R32G32B32A32_SFLOAT), FORMAT(Rg32f, R32G32_SFLOAT), FORMAT(R32f, R32_SFLOAT),
    FORMAT(Rgba16f, R16G16B16A16_SFLOAT), FORMAT(Rg16f, R16G16_SFLOAT), FORMAT(R16f, R16_SFLOAT),
    FORMAT(Rgba16, R16G16B16A16_UNORM), FORMAT(Rg16, R16G16_UNORM), FORMAT(R16, R16_UNORM),
    FORMAT(Rgba16Snorm, R16G16B16A16_SNORM), FORMAT(Rg16Snorm, R16G16_SNORM), FORMAT(R16Snorm, R16_SNORM),
    FORMAT(Rgba8, R8G8B8A8_UNORM), FORMAT(Rg8, R8G8_UNORM), FORMAT(R8, R8_UNORM),
    FORMAT(Rgba8Snorm, R8G8B8A8_SNORM), FORMAT(Rg8Snorm, R8G8_SNORM), FORMAT(R8Snorm, R8_SNORM),
    FORMAT(Rgba32i, R32G32B32A32_SINT), FORMAT(Rg32i, R32G32_SINT), FORMAT(R32i, R32_SINT),
    FORMAT(Rgba16i, R16G16B16A16_SINT), FORMAT(Rg16i, R16G16_SINT), FORMAT(R16i, R16_SINT),
    FORMAT(Rgba8i, R8G8B8A8_SINT), FORMAT(Rg8i, R8G8_SINT), FORMAT(R8i, R8_SINT),
    FORMAT(Rgba32ui, R32G32B32A32_UINT), FORMAT(Rg32ui, R32G32_UINT), FORMAT(R32ui, R32_UINT),
    FORMAT(Rgba16ui, R16G16B16A16_UINT), FORMAT(Rg16ui, R16G16_UINT), FORMAT(R16ui, R16_UINT),
    FORMAT(Rgba8ui, R8G8B8A8_UINT), FORMAT(Rg8ui, R8G8_UINT), FORMAT(R8ui, R8_UINT),
    FORMAT(R11fG11fB10f, B10G11R11_UFLOAT_PACK32), FORMAT(Rgb10A2, A2B10G10R10_UNORM_PACK32),
    FORMAT(Rgb10a2ui, A2B10G10R10_UINT_PACK32), FORMAT(R64ui, R64_UINT), FORMAT(R64i, R64_SINT),
};
// clang-format on

static tuff_result copy_name(reflector *r, const char *name, const char **copy) {
    *copy = name && *name ? arena_duplicate_string(r->arena, name) : "";
    return *copy ? TUFF_OK : FAIL_MEMORY(r->error);
}

static uint32_t decoration(const reflector *r, uint32_t id, SpvDecoration which) {
    return spvc_compiler_get_decoration(r->compiler, id, which);
}

static const uint32_t *definition(const reflector *r, uint32_t id) {
    return spirv_definition(&r->unit->module, id);
}

/* SPIRV-Cross knows only the default length of an array that a constant sizes. Leaves `id` at the element's type. */
static tuff_result describe_dimensions(reflector *r, uint32_t *id, tuff_member *member) {
    const uint32_t *type = definition(r, *id);
    for (; spirv_op(type) == SpvOpTypeArray || spirv_op(type) == SpvOpTypeRuntimeArray; type = definition(r, *id)) {
        uint64_t length = 0;
        if (member->dimension_count == TUFF_MAX_ARRAY_DIMENSIONS) {
            return FAIL(r->error, TUFF_ERROR_LIMIT, "\"%s\" has more than %d dimensions", member->name,
                        TUFF_MAX_ARRAY_DIMENSIONS);
        }
        if (spirv_op(type) == SpvOpTypeArray &&
            (!spirv_evaluate(&r->unit->module, &r->unit->specialization, spirv_word(type, 3), 0, &length) || !length ||
             length > UINT32_MAX)) {
            return FAIL(r->error, TUFF_ERROR_SHADER, "the array \"%s\" has no valid length with these constants",
                        member->name);
        }
        member->dimensions[member->dimension_count] = (uint32_t)length;
        member->array_strides[member->dimension_count++] = decoration(r, *id, SpvDecorationArrayStride);
        *id = spirv_word(type, 2);
    }
    return TUFF_OK;
}

static void describe_numbers(const reflector *r, const uint32_t *type, tuff_member *member) {
    member->rows = member->columns = 1;
    if (spirv_op(type) == SpvOpTypeSampledImage) {
        type = definition(r, spirv_word(type, 2));
    }
    if (spirv_op(type) == SpvOpTypeMatrix) {
        member->columns = spirv_word(type, 3);
        member->flags = r->transposes ? TUFF_MEMBER_TRANSPOSED : 0;
        type = definition(r, spirv_word(type, 2));
    }
    if (spirv_op(type) == SpvOpTypeVector || spirv_op(type) == SpvOpTypeImage) {
        member->rows = spirv_op(type) == SpvOpTypeVector ? spirv_word(type, 3) : 1;
        type = definition(r, spirv_word(type, 2));
    }
    SpvOp op = spirv_op(type);
    member->base = op == SpvOpTypeBool      ? TUFF_TYPE_BOOL
                   : op == SpvOpTypeFloat   ? TUFF_TYPE_FLOAT
                   : op == SpvOpTypePointer ? TUFF_TYPE_ADDRESS
                   : op != SpvOpTypeInt     ? TUFF_TYPE_OPAQUE
                   : spirv_word(type, 3)    ? TUFF_TYPE_INT
                                            : TUFF_TYPE_UINT;
    member->bits = op == SpvOpTypeBool ? 32 : op == SpvOpTypePointer ? 64 : member->base ? spirv_word(type, 2) : 0;
}

static uint64_t element_size(const tuff_member *member) {
    uint64_t end = 0;
    for (uint32_t i = 0; i < member->member_count; i++) {
        end = MAX(end, (uint64_t)member->members[i].offset + member->members[i].size);
    }
    if (member->matrix_stride) {
        return (uint64_t)member->matrix_stride * (member->row_major ? member->rows : member->columns);
    }
    return end + (uint64_t)member->rows * member->columns * member->bits / 8;
}

static tuff_result describe_type(reflector *r, uint32_t id, uint32_t depth, bool laid_out, tuff_member *member);

static tuff_result describe_struct(reflector *r, uint32_t id, uint32_t depth, bool laid_out, tuff_member *parent) {
    const uint32_t *type = definition(r, id);
    uint32_t count = spirv_length(type) - 2;
    if (depth >= MAX_STRUCT_DEPTH || (r->members += count) > MAX_MEMBERS) {
        return FAIL(r->error, TUFF_ERROR_LIMIT, "structs may nest %d deep, and have %d members in all",
                    MAX_STRUCT_DEPTH, MAX_MEMBERS);
    }
    // A struct with one member may be a wrapper, which keeps what it stands for after that.
    tuff_member *members = arena_allocate_zeroed(r->arena, (count == 1 ? 2 : count) * sizeof *members);
    if (!members) {
        return FAIL_MEMORY(r->error);
    }
    parent->base = TUFF_TYPE_STRUCT;
    parent->members = members;
    parent->member_count = count;
    TRY(copy_name(r, spvc_compiler_get_name(r->compiler, id), &parent->type_name));
    for (uint32_t i = 0; i < count; i++) {
        tuff_member *member = &members[i];
        member->offset = spvc_compiler_get_member_decoration(r->compiler, id, i, SpvDecorationOffset);
        member->row_major = spvc_compiler_has_member_decoration(r->compiler, id, i, SpvDecorationRowMajor);
        spvc_type handle = spvc_compiler_get_type_handle(r->compiler, id);
        if (spvc_compiler_has_member_decoration(r->compiler, id, i, SpvDecorationMatrixStride)) {
            spvc_compiler_type_struct_member_matrix_stride(r->compiler, handle, i, &member->matrix_stride);
        }
        TRY(copy_name(r, spvc_compiler_get_member_name(r->compiler, id, i), &member->name));
        TRY(describe_type(r, type[2 + i], depth + 1, laid_out, member));
        member_unwrap(member);
    }
    return TUFF_OK;
}

static tuff_result describe_type(reflector *r, uint32_t id, uint32_t depth, bool laid_out, tuff_member *member) {
    member->type_name = "";
    TRY(describe_dimensions(r, &id, member));
    if (spirv_op(definition(r, id)) == SpvOpTypeStruct) {
        TRY(describe_struct(r, id, depth, laid_out, member));
    } else {
        describe_numbers(r, definition(r, id), member);
    }
    // The outermost array is one of descriptors, not of bytes.
    uint64_t size = depth && member->dimension_count ? (uint64_t)member->dimensions[0] * member->array_strides[0]
                                                     : element_size(member);
    if (laid_out && size > UINT32_MAX) {
        return FAIL(r->error, TUFF_ERROR_LIMIT, "\"%s\" has 4 GiB or more", member->name);
    }
    member->size = laid_out ? (uint32_t)size : 0;
    return TUFF_OK;
}

static void describe_image(const reflector *r, uint32_t type_id, tuff_shader_resource *resource) {
    spvc_type type = spvc_compiler_get_type_handle(r->compiler, type_id);
    SpvDim dimension = spvc_type_get_image_dimension(type);
    bool arrayed = spvc_type_get_image_arrayed(type);
    uint32_t format = spvc_type_get_image_storage_format(type);
    resource->format = format < COUNT_OF(image_formats) ? image_formats[format] : VK_FORMAT_UNDEFINED;
    resource->multisampled = spvc_type_get_image_multisampled(type);
    resource->shadow = spvc_type_get_image_is_depth(type);
    resource->view_type = dimension == SpvDim1D ? (arrayed ? VK_IMAGE_VIEW_TYPE_1D_ARRAY : VK_IMAGE_VIEW_TYPE_1D)
                          : dimension == SpvDimCube
                              ? (arrayed ? VK_IMAGE_VIEW_TYPE_CUBE_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE)
                          : dimension == SpvDim3D ? VK_IMAGE_VIEW_TYPE_3D
                                                  : (arrayed ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D);
    if (dimension == SpvDimBuffer) {
        resource->kind = resource->kind == TUFF_RESOURCE_STORAGE_IMAGE ? TUFF_RESOURCE_STORAGE_TEXEL_BUFFER
                                                                       : TUFF_RESOURCE_UNIFORM_TEXEL_BUFFER;
    }
}

/* On the variable, or on every member of its block. */
static bool has_qualifier(const reflector *r, const spvc_reflected_resource *source, uint32_t member_count,
                          SpvDecoration which) {
    uint32_t qualified = 0;
    while (qualified < member_count &&
           spvc_compiler_has_member_decoration(r->compiler, source->base_type_id, qualified, which)) {
        qualified++;
    }
    return spvc_compiler_has_decoration(r->compiler, source->id, which) || (qualified && qualified == member_count);
}

static void describe_access(const reflector *r, const spvc_reflected_resource *source, tuff_shader_resource *resource) {
    tuff_resource_kind kind = resource->kind;
    resource->readable = kind != TUFF_RESOURCE_OUTPUT;
    resource->writable = kind == TUFF_RESOURCE_OUTPUT;
    uint8_t done = resource->used_stages ? SPIRV_READ | SPIRV_WRITTEN : 0;
    if (kind == TUFF_RESOURCE_STORAGE_BUFFER || kind == TUFF_RESOURCE_STORAGE_IMAGE ||
        kind == TUFF_RESOURCE_STORAGE_TEXEL_BUFFER) {
        uint32_t members = resource->type.member_count;
        resource->writable = !has_qualifier(r, source, members, SpvDecorationNonWritable);
        resource->readable =
            !has_qualifier(r, source, members, SpvDecorationNonReadable) || r->unit->module.ids[source->id].atomic;
        done &= r->access[source->id];
    }
    resource->is_read = resource->readable && (done & SPIRV_READ);
    resource->is_written = resource->writable && (done & SPIRV_WRITTEN);
}

static void describe_place(const reflector *r, uint32_t id, tuff_shader_resource *resource) {
    const tuff_member *type = &resource->type;
    resource->set = decoration(r, id, SpvDecorationDescriptorSet);
    resource->binding = decoration(r, id, SpvDecorationBinding);
    resource->input_index = decoration(r, id, SpvDecorationInputAttachmentIndex);
    resource->location = decoration(r, id, SpvDecorationLocation);
    resource->component = decoration(r, id, SpvDecorationComponent);
    resource->blend_index = decoration(r, id, SpvDecorationIndex);
    for (uint32_t i = 0; i < type->dimension_count; i++) {
        resource->count = (uint32_t)MIN((uint64_t)resource->count * type->dimensions[i], UINT32_MAX);
    }
    if (resource->kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
        uint32_t start = type->size;
        for (uint32_t i = 0; i < type->member_count; i++) {
            start = MIN(start, type->members[i].offset);
        }
        resource->range = (VkPushConstantRange){resource->stages, start, type->size - start};
    }
}

static tuff_shader_resource *add_resource(reflector *r, tuff_resource_kind kind, bool used) {
    tuff_shader_resource *resource = ARRAY_PUSH(r->arena->allocator, &r->resources);
    VkShaderStageFlags stage = r->unit->stage->stage;
    if (resource) {
        *resource = (tuff_shader_resource){.block_name = "",
                                           .source_block_name = "",
                                           .kind = kind,
                                           .stages = stage,
                                           .used_stages = used ? stage : 0,
                                           .count = 1};
    }
    return resource;
}

static tuff_result describe_variable(reflector *r, const spvc_reflected_resource *source, tuff_resource_kind kind) {
    // SPIRV-Cross overlooks a variable whose pointer is only stored or returned.
    tuff_shader_resource *resource = add_resource(r, kind, r->used[source->id] || r->access[source->id]);
    if (!resource) {
        return FAIL_MEMORY(r->error);
    }
    r->unit->variables[r->resources.count - 1] = source->id;
    bool laid_out = kind <= TUFF_RESOURCE_STORAGE_BUFFER || kind == TUFF_RESOURCE_PUSH_CONSTANTS;
    TRY(copy_name(r, spvc_compiler_get_name(r->compiler, source->id), &resource->type.name));
    TRY(describe_type(r, spirv_word(definition(r, source->type_id), 3), 0, laid_out, &resource->type));
    resource->block_name = resource->type.type_name;
    resource->name = resource->type.name = *resource->type.name ? resource->type.name : resource->block_name;
    if (!resource_find_source_names(r->arena, resource)) {
        return FAIL_MEMORY(r->error);
    }
    if (kind >= TUFF_RESOURCE_COMBINED_IMAGE_SAMPLER && kind <= TUFF_RESOURCE_INPUT_ATTACHMENT) {
        describe_image(r, source->base_type_id, resource);
    }
    describe_access(r, source, resource);
    describe_place(r, source->id, resource);
    if (kind >= TUFF_RESOURCE_INPUT && !spvc_compiler_has_decoration(r->compiler, source->id, SpvDecorationLocation)) {
        resource->location =
            spvc_compiler_get_member_decoration(r->compiler, source->base_type_id, 0, SpvDecorationLocation);
    }
    r->unit->unused[source->id] = resource_is_descriptor(resource) && !resource->used_stages;
    return TUFF_OK;
}

static double value_of(const tuff_member *type, uint64_t bits) {
    if (type->base != TUFF_TYPE_FLOAT) {
        return type->base == TUFF_TYPE_INT ? (double)(int64_t)bits : (double)bits;
    }
    double wide;
    float single;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(&single, &bits, sizeof single);
    if (type->bits == 16) {
        uint32_t exponent = bits >> 10 & 31;
        uint64_t steps = exponent ? ((bits & 1023) | 1024) << (exponent - 1) : bits & 1023;
        return (bits & 0x8000 ? -1 : 1) * (double)steps / (1 << 24);
    }
    return type->bits == 64 ? wide : single;
}

static tuff_result describe_constants(reflector *r) {
    const spirv *module = &r->unit->module;
    for (uint32_t id = 0; id < module->bound; id++) {
        uint64_t bits;
        if (module->ids[id].spec_id == NO_INDEX || !spirv_evaluate(module, &r->unit->specialization, id, 0, &bits)) {
            continue;
        }
        tuff_shader_resource *resource = add_resource(r, TUFF_RESOURCE_SPECIALIZATION_CONSTANT, true);
        if (!resource) {
            return FAIL_MEMORY(r->error);
        }
        TRY(copy_name(r, spvc_compiler_get_name(r->compiler, id), &resource->name));
        resource->source_name = resource->type.name = resource->name;
        TRY(describe_type(r, spirv_word(definition(r, id), 1), 0, true, &resource->type));
        resource->readable = resource->is_read = true;
        resource->constant_id = module->ids[id].spec_id;
        resource->value = value_of(&resource->type, bits);
    }
    return TUFF_OK;
}

/* A constant with the WorkgroupSize decoration comes after the execution modes, and overrides them. */
static tuff_result describe_workgroup(shader_unit *unit, tuff_error *error) {
    SPIRV_EACH(note, &unit->module) {
        SpvOp op = spirv_op(note);
        bool mode = (op == SpvOpExecutionMode || op == SpvOpExecutionModeId) && spirv_word(note, 1) == unit->function;
        bool literal = mode && spirv_word(note, 2) == SpvExecutionModeLocalSize;
        bool by_id = mode && spirv_word(note, 2) == SpvExecutionModeLocalSizeId;
        bool built_in =
            op == SpvOpDecorate && note[2] == SpvDecorationBuiltIn && spirv_word(note, 3) == SpvBuiltInWorkgroupSize;
        for (uint32_t axis = 0; axis < 3 && (literal || by_id || built_in); axis++) {
            uint64_t size = spirv_word(note, 3 + axis);
            if ((!literal && !spirv_evaluate(&unit->module, &unit->specialization, by_id ? (uint32_t)size : note[1],
                                             axis, &size)) ||
                !size || size > UINT32_MAX) {
                return FAIL(error, TUFF_ERROR_SHADER, "its workgroup size in %c is not a positive number", "xyz"[axis]);
            }
            unit->workgroup[axis] = (uint32_t)size;
        }
    }
    return TUFF_OK;
}

static tuff_result describe_all(reflector *r, spvc_context context) {
    const shader_unit *unit = r->unit;
    spvc_parsed_ir parsed;
    spvc_set active;
    spvc_resources declared, used;
    if (spvc_context_parse_spirv(context, unit->module.words, unit->module.count, &parsed) ||
        spvc_context_create_compiler(context, SPVC_BACKEND_NONE, parsed, SPVC_CAPTURE_MODE_TAKE_OWNERSHIP,
                                     &r->compiler) ||
        spvc_compiler_set_entry_point(r->compiler, unit->entry, unit->stage->model) ||
        spvc_compiler_get_active_interface_variables(r->compiler, &active) ||
        spvc_compiler_create_shader_resources(r->compiler, &declared) ||
        spvc_compiler_create_shader_resources_for_active_variables(r->compiler, &used, active)) {
        return FAIL(r->error, TUFF_ERROR_SHADER, "its SPIR-V cannot be reflected: %s",
                    spvc_context_get_last_error_string(context));
    }
    for (size_t i = 0; i < COUNT_OF(resource_lists); i++) {
        const spvc_reflected_resource *list;
        size_t count = 0;
        spvc_resources_get_resource_list_for_type(used, resource_lists[i].list, &list, &count);
        for (size_t j = 0; j < count; j++) {
            r->used[list[j].id] = true;
        }
        spvc_resources_get_resource_list_for_type(declared, resource_lists[i].list, &list, &count);
        for (size_t j = 0; j < count; j++) {
            TRY(describe_variable(r, &list[j], resource_lists[i].kind));
        }
    }
    TRY(describe_constants(r));
    return describe_workgroup(r->unit, r->error);
}

/* Parsing has replaced Slang's language with none, but the tool that made a module is in its header too. */
static bool is_from_hlsl_or_slang(const spirv *module) {
    const uint32_t dxc = 14, slang = 40;
    uint32_t tool = module->words[2] >> 16;
    SPIRV_EACH(note, module) {
        if (spirv_op(note) == SpvOpSource && spirv_word(note, 1) != SpvSourceLanguageUnknown) {
            return spirv_word(note, 1) == SpvSourceLanguageHLSL;
        }
    }
    return tool == dxc || tool == slang;
}

tuff_result unit_reflect(tuff_loading *loading, reflection_store *store, shader_unit *unit) {
    reflector r = {.unit = unit, .arena = &store->arena, .error = loading->error};
    r.transposes = is_from_hlsl_or_slang(&unit->module);
    r.used = arena_allocate_zeroed(&loading->scratch, unit->module.bound);
    unit->unused = arena_allocate_zeroed(&loading->scratch, unit->module.bound);
    unit->variables = ARENA_NEW(&loading->scratch, uint32_t, unit->module.bound);
    r.access = spirv_trace_access(&loading->scratch, &unit->module, unit->function);
    spvc_context context;
    if (!r.used || !r.access || !unit->unused || !unit->variables || spvc_context_create(&context) != SPVC_SUCCESS) {
        return FAIL_MEMORY(loading->error);
    }
    tuff_result result = describe_all(&r, context);
    spvc_context_destroy(context);
    unit->resource_count = r.resources.count;
    unit->resources =
        arena_duplicate(&loading->scratch, r.resources.items, r.resources.count * sizeof *unit->resources);
    ARRAY_RELEASE(store->arena.allocator, &r.resources);
    TRY(unit_blame(unit, result, loading->error));
    return unit->resources ? TUFF_OK : FAIL_MEMORY(loading->error);
}
