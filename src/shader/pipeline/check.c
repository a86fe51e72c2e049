/* Whether a program, a draw's state and its attachments fit each other. */
#include "device/creation/portability.h"
#include "shader/pipeline/set.h"

static numeric_class numeric_of(VkFormat format) {
    const format_info *info = format_find(format);
    return info ? (numeric_class)info->numeric : NUMERIC_FLOAT;
}

tuff_result pipeline_check_outputs(const program *program, const target_formats *target, tuff_error *error) {
    for (uint32_t i = 0; i < target->color_count; i++) {
        numeric_class written = program->sint_outputs >> i & 1   ? NUMERIC_SINT
                                : program->uint_outputs >> i & 1 ? NUMERIC_UINT
                                                                 : NUMERIC_FLOAT;
        if (target->color[i] && (program->color_outputs >> i & 1) && written != numeric_of(target->color[i])) {
            return FAIL(error, TUFF_ERROR_FORMAT,
                        "program \"%s\" writes %s to colour attachment %u, whose format %s holds %s; change the "
                        "output's type or the format",
                        program->name, numeric_name(written), i, format_name(target->color[i]),
                        numeric_name(numeric_of(target->color[i])));
        }
    }
    return TUFF_OK;
}

static tuff_result check_topology(const program *program, const fixed_state *fixed, tuff_error *error) {
    const topology_row *row = &topology_table[fixed->topology];
    const stage_facts *facts = &program->facts;
    if (program->stages & (VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_MESH_BIT_EXT)) {
        return TUFF_OK;
    }
    if (fixed->topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "the topology is PATCH_LIST, but program \"%s\" has no tessellation shaders; set another topology",
                    program->name);
    }
    if (fixed->restart && !row->restarts) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "primitive restart is on with the topology %s; only strips and fans restart, so turn it off",
                    row->name);
    }
    if (facts->geometry_vertices && facts->geometry_vertices != row->vertices) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "the geometry shader of program \"%s\" takes primitives of %u vertices, but the topology %s gives "
                    "it %u; change one with tuff_set_topology() or the shader's input layout",
                    program->name, facts->geometry_vertices, row->name, row->vertices);
    }
    if (row->vertices == 1 && !facts->geometry_vertices && !facts->writes_point_size) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "program \"%s\" draws points, but its vertex shader does not write gl_PointSize; write it",
                    program->name);
    }
    return TUFF_OK;
}

tuff_result pipeline_check_view_mask(const tuff_device *device, uint32_t view_mask, tuff_error *error) {
    if (!view_mask) {
        return TUFF_OK;
    }
    TRY(device_require(device, TUFF_FEATURE_MULTIVIEW, "a `view_mask`", error));
    if (highest_bit(view_mask) >= device->info.max_views) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "the `view_mask` 0x%x has view %u, and the device has %u views; see `max_views` in its info",
                    view_mask, highest_bit(view_mask), device->info.max_views);
    }
    return TUFF_OK;
}

/* Returns the feature that a stage of the program needs for multiview and that the device lacks, or null. */
static const char *lacking_view_feature(const tuff_device *device, VkShaderStageFlags stages) {
    if ((stages & VK_SHADER_STAGE_GEOMETRY_BIT) && !device->features.v11.multiviewGeometryShader) {
        return "multiviewGeometryShader";
    }
    if ((stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) && !device->features.v11.multiviewTessellationShader) {
        return "multiviewTessellationShader";
    }
    if ((stages & VK_SHADER_STAGE_MESH_BIT_EXT) && !device->features.mesh.multiviewMeshShader) {
        return "multiviewMeshShader";
    }
    return NULL;
}

static NOINLINE tuff_result check_views(const tuff_device *device, const program *program, uint32_t view_mask,
                                        tuff_error *error) {
    const char *lacking = lacking_view_feature(device, program->stages);
    if (lacking) {
        return FAIL(
            error, TUFF_ERROR_UNSUPPORTED,
            "with a `view_mask`, program \"%s\" needs %s, which the device lacks; draw each layer in a pass of its own",
            program->name, lacking);
    }
    const uint32_t mesh_views = device->properties.mesh.maxMeshMultiviewViewCount;
    if ((program->stages & VK_SHADER_STAGE_MESH_BIT_EXT) && highest_bit(view_mask) >= mesh_views) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "the `view_mask` 0x%x has view %u, and the device has %u views for a mesh program such as \"%s\"",
                    view_mask, highest_bit(view_mask), mesh_views, program->name);
    }
    if (program->facts.uses_layer) {
        return FAIL(
            error, TUFF_ERROR_STATE,
            "program \"%s\" uses gl_Layer, which a pass with a `view_mask` does not allow; each view goes to the "
            "layer of its gl_ViewIndex",
            program->name);
    }
    return TUFF_OK;
}

static bool uses_second_source(const blend_equation *equation) {
    return MAX(MAX(equation->src_color, equation->dst_color), MAX(equation->src_alpha, equation->dst_alpha)) >=
           VK_BLEND_FACTOR_SRC1_COLOR;
}

static tuff_result check_second_source(tuff_device *device, const program *program, tuff_error *error) {
    uint32_t most = device_limits(device)->maxFragmentDualSrcAttachments;
    if (!device->info.vulkan_features.dualSrcBlend) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "a SRC1 blend factor needs dualSrcBlend, which the device lacks");
    }
    if (!program->facts.second_source) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "a SRC1 blend factor reads a second colour, which program \"%s\" does not write; add an output "
                    "with layout(location = 0, index = 1)",
                    program->name);
    }
    if (most < 32 && program->color_outputs >> most) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "with a SRC1 blend factor the device can write %u colour attachments, but program \"%s\" writes "
                    "location %u",
                    most, program->name, highest_bit(program->color_outputs));
    }
    return TUFF_OK;
}

static tuff_result check_attachment(tuff_device *device, const pipeline_request *request, uint32_t i,
                                    tuff_error *error) {
    const baked_state *baked = &request->fixed->baked;
    VkFormat format = request->target->color[i];
    if (baked->logic_op_enable && baked->write_mask[i] &&
        (strstr(format_name(format), "FLOAT") || strstr(format_name(format), "SRGB"))) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "a logic op is on, but colour attachment %u has the format %s; use an integer or normalized one", i,
                    format_name(format));
    }
    if (format == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32 && baked->write_mask[i] && baked->write_mask[i] != ALL_CHANNELS) {
        return FAIL(
            error, TUFF_ERROR_FORMAT,
            "the channels of colour attachment %u share an exponent (%s); its write mask needs all four or none", i,
            format_name(format));
    }
    if (!baked->blend_enable[i]) {
        return TUFF_OK;
    }
    if (!(device_format_features(device, format)->optimalTilingFeatures &
          VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT)) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "colour attachment %u has the format %s, which the device cannot blend; turn its blending off", i,
                    format_name(format));
    }
    return uses_second_source(&baked->equations[i]) ? check_second_source(device, request->program, error) : TUFF_OK;
}

static tuff_result check_same_blending(const baked_state *baked, tuff_error *error) {
    for (uint32_t i = 1; i < baked->color_count; i++) {
        if (baked->blend_enable[i] != baked->blend_enable[0] || baked->write_mask[i] != baked->write_mask[0] ||
            memcmp(&baked->equations[i], &baked->equations[0], sizeof(blend_equation)) != 0) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                        "colour attachments 0 and %u are blended or masked differently, which needs independentBlend; "
                        "the device lacks it, so write them all with one state",
                        i);
        }
    }
    return TUFF_OK;
}

static bool is_constant_alpha(VkBlendFactor factor) {
    return factor == VK_BLEND_FACTOR_CONSTANT_ALPHA || factor == VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA;
}

static tuff_result check_portable_state(const tuff_device *device, const fixed_state *fixed, const draw_state *state,
                                        tuff_error *error) {
    const baked_state *baked = &fixed->baked;
    TRY(portability_require(device, PORTABLE_TRIANGLE_FANS, fixed->topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
                            error));
    TRY(portability_require(device, PORTABLE_POINT_POLYGONS, baked->polygon_mode == VK_POLYGON_MODE_POINT, error));
    for (uint32_t i = 0; i < baked->color_count; i++) {
        const blend_equation *equation = &baked->equations[i];
        TRY(portability_require(device, PORTABLE_CONSTANT_ALPHA_BLEND,
                                is_constant_alpha(equation->src_color) || is_constant_alpha(equation->dst_color),
                                error));
    }
    bool tests_both_faces = fixed->stencil_test && state->cull_mode == VK_CULL_MODE_NONE;
    return portability_require(device, PORTABLE_SEPARATE_STENCIL,
                               tests_both_faces && state->front.reference != state->back.reference, error);
}

tuff_result pipeline_check_state(tuff_device *device, const pipeline_request *request, const draw_state *state,
                                 tuff_error *error) {
    const baked_state *baked = &request->fixed->baked;
    TRY(UNLIKELY(device->portability_gaps) ? check_portable_state(device, request->fixed, state, error) : TUFF_OK);
    TRY(check_topology(request->program, request->fixed, error));
    if (UNLIKELY(request->target->view_mask)) {
        TRY(check_views(device, request->program, request->target->view_mask, error));
    }
    if (baked->alpha_to_coverage && !request->program->facts.writes_alpha) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "alpha to coverage is on, but program \"%s\" writes no alpha at location 0; write a vec4 there",
                    request->program->name);
    }
    for (uint32_t i = 0; i < baked->color_count; i++) {
        TRY(check_attachment(device, request, i, error));
    }
    return device->info.vulkan_features.independentBlend ? TUFF_OK : check_same_blending(baked, error);
}

static tuff_result check_attribute(tuff_device *device, const program *program,
                                   const VkVertexInputAttributeDescription *input, VkFormat format, tuff_error *error) {
    if (!format_find(format) ||
        !(device_format_features(device, format)->bufferFeatures & VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT)) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "the vertex attribute at location %u has the format %s, which the device cannot read from a "
                    "vertex buffer; use another",
                    input->location, format_name(format));
    }
    // The components that an attribute lacks have defaults, unless they have 64 bits.
    bool lacks_components =
        format_is_64_bit(format) && format_find(format)->components < tuff_get_format_info(input->format).components;
    if (numeric_of(format) != numeric_of(input->format) ||
        format_is_64_bit(format) != format_is_64_bit(input->format) || lacks_components) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "program \"%s\" reads %s%s at location %u, but the vertex attribute there has the format %s; use "
                    "one such as %s",
                    program->name, format_is_64_bit(input->format) ? "64-bit " : "",
                    numeric_name(numeric_of(input->format)), input->location, format_name(format),
                    format_name(input->format));
    }
    return TUFF_OK;
}

static tuff_result check_portable_binding(const tuff_device *device, const vertex_layout *layout,
                                          const VkVertexInputBindingDescription *binding, tuff_error *error) {
    uint32_t alignment = device->properties.portability.stride_alignment;
    if (!binding->stride || binding->stride % alignment) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "vertex binding %u has a stride of %u, and the device's portability driver needs a positive "
                    "multiple of %u; pad the vertices, and say so in tuff_set_vertex_layout()",
                    binding->binding, binding->stride, alignment);
    }
    for (uint32_t i = 0; i < layout->attribute_count; i++) {
        const VkVertexInputAttributeDescription *attribute = &layout->attributes[i];
        uint32_t end = attribute->offset + format_find(attribute->format)->block_bytes;
        TRY(portability_require(device, PORTABLE_ATTRIBUTES_BEYOND_STRIDE,
                                attribute->binding == binding->binding && end > binding->stride, error));
    }
    return TUFF_OK;
}

tuff_result pipeline_fit_vertices(tuff_device *device, const program *program, const vertex_layout *given,
                                  vertex_layout *fitted, tuff_error *error) {
    given = given ? given : &program->vertices;
    uint32_t next = 0, used_bindings = 0;
    fitted->attribute_count = 0;
    for (uint32_t i = 0; i < program->vertices.attribute_count; i++) {
        const VkVertexInputAttributeDescription *input = &program->vertices.attributes[i];
        if (!(program->vertex_locations >> input->location & 1)) {
            continue;
        }
        while (next < given->attribute_count && given->attributes[next].location < input->location) {
            next++;
        }
        if (next == given->attribute_count || given->attributes[next].location != input->location) {
            return FAIL(error, TUFF_ERROR_BINDING,
                        "program \"%s\" reads the vertex attribute at location %u, which the vertex layout lacks; add "
                        "it in tuff_set_vertex_layout()",
                        program->name, input->location);
        }
        TRY(check_attribute(device, program, input, given->attributes[next].format, error));
        fitted->attributes[fitted->attribute_count++] = given->attributes[next];
        used_bindings |= 1u << given->attributes[next].binding;
    }
    fitted->binding_count = 0;
    for (uint32_t i = 0; i < given->binding_count; i++) {
        if (used_bindings >> given->bindings[i].binding & 1) {
            fitted->bindings[fitted->binding_count++] = given->bindings[i];
        }
    }
    for (uint32_t i = 0; device->properties.portability.stride_alignment && i < fitted->binding_count; i++) {
        TRY(check_portable_binding(device, fitted, &fitted->bindings[i], error));
    }
    return TUFF_OK;
}
