#include "execute/vertex_input.h"

/* Returns the binding of an attribute, or null if the program does not read that. */
static const VkVertexInputBindingDescription *find_read_binding(const vertex_input *input,
                                                                const VkVertexInputAttributeDescription *attribute) {
    bool is_read = input->program->vertex_locations >> attribute->location & 1;
    for (uint32_t i = 0; is_read && i < input->layout->binding_count; i++) {
        if (input->layout->bindings[i].binding == attribute->binding) {
            return &input->layout->bindings[i];
        }
    }
    return NULL;
}

tuff_result vertex_input_fail_alignment(const vertex_input *input, tuff_error *error) {
    for (uint32_t i = 0; i < input->layout->attribute_count; i++) {
        const VkVertexInputAttributeDescription *attribute = &input->layout->attributes[i];
        const VkVertexInputBindingDescription *binding = find_read_binding(input, attribute);
        const format_info *format = format_find(attribute->format);
        uint32_t unit = attribute_alignment(format);
        if (binding && (attribute->offset | binding->stride | input->streams[binding->binding].offset) % unit) {
            error_format(error, TUFF_ERROR_RANGE,
                         "vertex attribute %u (%s) is misaligned: its offset, its stride and the offset of vertex "
                         "buffer %u must each be a multiple of %u",
                         attribute->location, format->name, attribute->binding, unit);
            break;
        }
    }
    return TUFF_ERROR_RANGE;
}

tuff_result vertex_input_describe(vertex_input *input, tuff_error *error) {
    input->read = 0;
    for (uint32_t i = 0; i < input->layout->attribute_count; i++) {
        const VkVertexInputAttributeDescription *attribute = &input->layout->attributes[i];
        const VkVertexInputBindingDescription *binding = find_read_binding(input, attribute);
        if (!binding) {
            continue;
        }
        vertex_stream *stream = &input->streams[binding->binding];
        if (!(input->read >> binding->binding & 1)) {
            input->read |= 1u << binding->binding;
            stream->stride = binding->stride;
            stream->per_instance = binding->inputRate == VK_VERTEX_INPUT_RATE_INSTANCE;
            stream->reach = stream->wrong_offsets = 0;
        }
        const format_info *format = format_find(attribute->format);
        uint32_t wrong_offsets = attribute_alignment(format) - 1;
        if ((attribute->offset | binding->stride) & wrong_offsets) {
            return vertex_input_fail_alignment(input, error);
        }
        stream->reach = MAX(stream->reach, attribute->offset + format->block_bytes);
        stream->wrong_offsets |= wrong_offsets;
    }
    input->described = true;
    return TUFF_OK;
}

tuff_result vertex_input_fail_draw(const vertex_input *input, uint64_t vertices, uint64_t instances,
                                   tuff_error *error) {
    bool of_vertices = vertices >= input->vertex_limit;
    return FAIL(error, TUFF_ERROR_RANGE,
                "a draw with program \"%s\" is out of bounds: it reads %llu %s, and the vertex buffers hold %llu",
                input->program->name, (unsigned long long)(of_vertices ? vertices : instances),
                of_vertices ? "vertices" : "instances",
                (unsigned long long)(of_vertices ? input->vertex_limit : input->instance_limit) - 1);
}

tuff_result vertex_input_fail_indices(const vertex_input *input, const VkDrawIndexedIndirectCommand *draw,
                                      tuff_error *error) {
    return FAIL(error, TUFF_ERROR_RANGE,
                "an indexed draw is out of bounds: it reads %u indices from %u on, and the index buffer holds %llu",
                draw->indexCount, draw->firstIndex, (unsigned long long)input->index_count);
}
