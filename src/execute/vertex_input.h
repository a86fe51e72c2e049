/* What the bound vertex and index buffers hold, so that no draw reads past them. */
#ifndef TUFF_EXECUTE_VERTEX_INPUT_H
#define TUFF_EXECUTE_VERTEX_INPUT_H

#include "record/stream.h"

/* One vertex binding: what is bound to it, and what the attributes that the program reads ask of that. */
typedef struct vertex_stream {
    uint64_t offset, bytes;
    uint32_t stride;
    uint32_t reach;         /* the bytes of one vertex, up to the end of its last attribute */
    uint32_t wrong_offsets; /* the bits that `offset` cannot have */
    bool per_instance;
} vertex_stream;

typedef struct vertex_input {
    vertex_stream streams[TUFF_MAX_VERTEX_BUFFERS];
    const program *program;
    const vertex_layout *layout;
    uint32_t read;  /* a bit for each stream that the program reads */
    bool described; /* `read` and its streams are those of `program` and `layout` */
    bool robust;    /* the device lets a draw read past the end */

    /* One past the most that a draw can take, or 0 for one that has to be worked out again. While `instance_limit` is
     * known, the buffers are aligned, and hold at least one vertex unless `vertex_limit` says that they do not. */
    uint64_t vertex_limit, instance_limit;
    uint64_t index_count;
    const buffer_command *indices;
} vertex_input;

static inline void vertex_input_set_program(vertex_input *input, const program *program, const draw_state *state) {
    const vertex_layout *layout = state->vertices ? state->vertices : &program->vertices;
    if (input->program == program && input->layout == layout) {
        return;
    }
    input->program = program;
    input->layout = layout;
    input->described = false;
    input->vertex_limit = input->instance_limit = 0;
}

static ALWAYS_INLINE void vertex_input_set_buffer(vertex_input *input, uint32_t binding, const byte_range *range) {
    vertex_stream *stream = &input->streams[binding];
    stream->offset = range->offset;
    stream->bytes = range->size;
    // An indexed draw needs only the limit of instances, which the next mesh does not change.
    if (UNLIKELY(stream->per_instance || range->size < stream->reach || (range->offset & stream->wrong_offsets) ||
                 input->vertex_limit == 1)) {
        input->instance_limit = 0;
    }
    input->vertex_limit = 0;
}

/* Each fails if an attribute is misaligned. */
tuff_result vertex_input_describe(vertex_input *input, tuff_error *error);
tuff_result vertex_input_fail_alignment(const vertex_input *input, tuff_error *error);

static ALWAYS_INLINE tuff_result vertex_input_find_limits(vertex_input *input, tuff_error *error) {
    if (UNLIKELY(!input->described)) {
        TRY(vertex_input_describe(input, error));
    }
    uint64_t vertices = UINT64_MAX, instances = UINT64_MAX;
    for (uint32_t read = input->read; read; read &= read - 1) {
        const vertex_stream *stream = &input->streams[lowest_bit(read)];
        if (UNLIKELY(stream->offset & stream->wrong_offsets)) {
            return vertex_input_fail_alignment(input, error);
        }
        uint64_t limit = UINT64_MAX;
        if (stream->bytes < stream->reach) {
            limit = 1;
        } else if (LIKELY(stream->stride)) {
            limit = (stream->bytes - stream->reach) / stream->stride + 2;
        }
        if (stream->per_instance) {
            instances = MIN(instances, limit);
        } else {
            vertices = MIN(vertices, limit);
        }
    }
    input->vertex_limit = input->robust ? UINT64_MAX : vertices;
    input->instance_limit = input->robust ? UINT64_MAX : instances;
    return TUFF_OK;
}

tuff_result vertex_input_fail_draw(const vertex_input *input, uint64_t vertices, uint64_t instances, tuff_error *error);
tuff_result vertex_input_fail_indices(const vertex_input *input, const VkDrawIndexedIndirectCommand *draw,
                                      tuff_error *error);

/* Fails if the buffers do not hold this many vertices and instances. */
static ALWAYS_INLINE tuff_result vertex_input_check(vertex_input *input, uint64_t vertices, uint64_t instances,
                                                    tuff_error *error) {
    if (!input->vertex_limit) {
        TRY(vertex_input_find_limits(input, error));
    }
    if (UNLIKELY(vertices >= input->vertex_limit || instances >= input->instance_limit)) {
        return vertex_input_fail_draw(input, vertices, instances, error);
    }
    return TUFF_OK;
}

/* Which vertices an indexed draw reads is in the indices, so it is only known to need one. */
static ALWAYS_INLINE tuff_result vertex_input_check_indexed(vertex_input *input,
                                                            const VkDrawIndexedIndirectCommand *draw,
                                                            tuff_error *error) {
    if (UNLIKELY((uint64_t)draw->firstIndex + draw->indexCount > input->index_count)) {
        return vertex_input_fail_indices(input, draw, error);
    }
    uint64_t instances = (uint64_t)draw->firstInstance + draw->instanceCount;
    if (LIKELY(instances < input->instance_limit && input->vertex_limit != 1)) {
        return TUFF_OK;
    }
    return vertex_input_check(input, 1, instances, error);
}

#endif
