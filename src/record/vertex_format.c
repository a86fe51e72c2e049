/* Vertex formats: layouts that leave most of their facts to the vertex shader. */
#include "record/recorder.h"

#include "record/bindings.h"

/* A format, and the program that the pass's layout was last worked out for. */
typedef struct vertex_recipe {
    tuff_vertex_format format;
    const program *program;
} vertex_recipe;

/* The attributes of a format so far. Buffer 0 has those of vertices, and buffer 1 those of instances. */
typedef struct vertex_packer {
    VkVertexInputAttributeDescription attributes[TUFF_MAX_VERTEX_ATTRIBUTES];
    uint32_t count;
    uint32_t next[2], size[2], alignment[2];
} vertex_packer;

static VkFormat input_format(const program *program, uint32_t location) {
    for (uint32_t i = 0; i < program->vertices.attribute_count; i++) {
        if (program->vertices.attributes[i].location == location) {
            return program->vertices.attributes[i].format;
        }
    }
    return VK_FORMAT_UNDEFINED;
}

static bool pack_attribute(recorder *recorder, const tuff_vertex_format *given, uint32_t location,
                           vertex_packer *packer) {
    VkFormat format = given->formats[location] ? given->formats[location] : input_format(recorder->program, location);
    const format_info *info = format_find(format);
    if (!format) {
        return true;
    }
    if (!info) {
        return recorder_fail(recorder, TUFF_ERROR_FORMAT, "vertex attribute %u has no known format", location);
    }
    uint32_t buffer = given->instance_stride && location >= given->instance_location;
    uint32_t stride = buffer ? given->instance_stride : given->stride, alignment = attribute_alignment(info);
    uint64_t offset = given->offsets[location] ? given->offsets[location] : round_up(packer->next[buffer], alignment);
    if (offset == TUFF_VERTEX_OFFSET_ZERO) {
        offset = 0;
    }
    uint64_t end = offset + info->block_bytes;
    if (end > (stride ? stride : UINT32_MAX)) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE,
                             "vertex attribute %u of program \"%s\" is %s at offset %llu, which ends past the stride "
                             "of %u; state its format or its offset",
                             location, recorder->program->name, info->name, (unsigned long long)offset, stride);
    }
    packer->attributes[packer->count++] = (VkVertexInputAttributeDescription){
        .location = location, .binding = buffer, .format = format, .offset = (uint32_t)offset};
    packer->next[buffer] = (uint32_t)end;
    packer->size[buffer] = MAX(packer->size[buffer], (uint32_t)end);
    packer->alignment[buffer] = MAX(packer->alignment[buffer], alignment);
    return true;
}

bool recorder_fit_vertex_format(recorder *recorder) {
    vertex_recipe *recipe = recorder->render.recipe;
    if (recipe->program == recorder->program) {
        return true;
    }
    const tuff_vertex_format *given = &recipe->format;
    vertex_packer packer = {.alignment = {1, 1}};
    for (uint32_t location = 0; location < TUFF_MAX_VERTEX_ATTRIBUTES; location++) {
        if (!pack_attribute(recorder, given, location, &packer)) {
            return false;
        }
    }
    // As a C struct is padded, so that the attributes of every vertex are aligned.
    uint32_t stride = given->stride ? given->stride : (uint32_t)round_up(packer.size[0], packer.alignment[0]);
    const VkVertexInputBindingDescription buffers[] = {{0, stride, VK_VERTEX_INPUT_RATE_VERTEX},
                                                       {1, given->instance_stride, VK_VERTEX_INPUT_RATE_INSTANCE}};
    tuff_set_vertex_layout(recorder->pass, &(tuff_vertex_layout){.bindings = buffers,
                                                                 .binding_count = given->instance_stride ? 2 : 1,
                                                                 .attributes = packer.attributes,
                                                                 .attribute_count = packer.count});
    // Setting a layout ends a format, and this one is still needed for the next program.
    recorder->render.recipe_pass = recorder->serial;
    recipe->program = recorder->program;
    return !script_failed(recorder->script);
}

void tuff_set_vertex_format(tuff_pass *pass, const tuff_vertex_format *format) {
    recorder *recorder = pass_enter_as(pass, true, __func__);
    if (!recorder || !format) {
        tuff_set_vertex_layout(recorder ? pass : NULL, NULL);
        return;
    }
    if (format->instance_location && !format->instance_stride) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                      "a vertex format with an `instance_location` needs an `instance_stride`");
        return;
    }
    render_state *render = &recorder->render;
    if (render->recipe_pass == recorder->serial && !memcmp(&render->recipe->format, format, sizeof *format)) {
        return;
    }
    vertex_recipe *recipe = arena_duplicate(&recorder->data, &(vertex_recipe){.format = *format}, sizeof *recipe);
    if (!recipe) {
        recorder_fail_memory(recorder);
        return;
    }
    render->recipe = recipe;
    render->recipe_pass = recorder->serial;
    recorder->dirty |= DIRTY_USES;
}
