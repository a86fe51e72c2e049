/* Declared values. */
#include "graph/graph.h"

#include "graph/properties.h"

static ALWAYS_INLINE value *add_value(tuff_graph *graph, value_kind kind, const char *name, tuff_value *handle) {
    script *script = graph->script;
    uint32_t index = pool_count(&script->values);
    value *added = pool_next(&script->values, &graph->device->allocator, sizeof *added);
    name = name ? arena_duplicate_string(&script->arena, name) : "unnamed";
    declared_image *image = kind == VALUE_IMAGE ? ARENA_NEW(&script->arena, declared_image, 1) : NULL;
    if (UNLIKELY(!added || !name || (kind == VALUE_IMAGE && !image))) {
        bool full = index == POOL_LIMIT;
        script_fail(script, full ? TUFF_ERROR_LIMIT : TUFF_ERROR_HOST_MEMORY, "%s",
                    full ? "a graph holds at most 16,777,216 declared values" : "out of host memory");
        return NULL;
    }
    if (image) {
        *image = (declared_image){0};
    }
    *added = (value){.shape = image ? &image->shape : NULL, .name = name, .kind = (uint8_t)kind, .declared = true};
    pool_set_count(&script->values, index + 1);
    *handle =
        (tuff_value){.id = id_make(script->stamp, kind == VALUE_IMAGE ? ID_DECLARED_IMAGE : ID_DECLARED_BUFFER, index)};
    return added;
}

value *graph_add_value(tuff_graph *graph, value_kind kind, const char *name, tuff_value *handle) {
    return add_value(graph, kind, name, handle);
}

static ALWAYS_INLINE tuff_result note_incomplete(tuff_graph *graph, value *declared) {
    value **slot = ARRAY_PUSH(&graph->device->allocator, &graph->incomplete);
    if (!slot) {
        return FAIL_MEMORY(&graph->error);
    }
    *slot = declared;
    return TUFF_OK;
}

/* Takes what is known of another image now, and relates the rest. */
static tuff_result take_similar(tuff_graph *graph, value *image, tuff_image similar_to, uint32_t wanted,
                                uint32_t *related, operand *source) {
    tuff_image_info info;
    image_part part;
    TRY(script_get_operand(graph->script, similar_to.value, ID_IMAGE, source, &graph->error));
    if (!part_describe(source->value->shape, source->part[0], &info)) {
        return resolve_part(source, "`similar_to`", &part, &graph->error);
    }
    const uint32_t known[PROPERTY_COUNT] = {info.width,  info.height,  info.depth,  info.mips,
                                            info.layers, info.samples, info.format, info.type};
    for (; wanted; wanted &= wanted - 1) {
        image->shape->properties[lowest_bit(wanted)] = known[lowest_bit(wanted)];
        if (!known[lowest_bit(wanted)]) {
            *related |= 1u << lowest_bit(wanted);
        }
    }
    return TUFF_OK;
}

/* A height that the rest of the description decides. Mips are generated from data only where the extent is stated. */
static uint32_t implied_height(const tuff_image_desc *desc) {
    bool mips_from_data = desc->data && desc->mips > 1 && desc->width && !value_given(desc->similar_to.value);
    return desc->type == TUFF_IMAGE_CUBE ? desc->width : desc->type == TUFF_IMAGE_1D || mips_from_data;
}

static bool has_view_formats(const tuff_image_desc *desc) {
    static const VkFormat none[COUNT_OF(desc->view_formats)] = {0};
    return memcmp(desc->view_formats, none, sizeof none) != 0;
}

static uint32_t missing_properties(const declared_image *image) {
    uint32_t missing = 0;
    for (uint32_t i = 0; i < PROPERTY_COUNT; i++) {
        missing |= (uint32_t)!image->shape.properties[i] << i;
    }
    return image->all_mips ? missing & ~TUFF_PROPERTY_MIPS : missing;
}

static tuff_result describe_image(tuff_graph *graph, value *image, const tuff_image_desc *desc) {
    declared_image *declared = (declared_image *)image->shape;
    bool cube = desc->type == TUFF_IMAGE_CUBE;
    if ((uint32_t)desc->type > TUFF_IMAGE_CUBE) {
        return FAIL(&graph->error, TUFF_ERROR_ARGUMENT, "`type` is %d, which is no tuff_image_type", (int)desc->type);
    }
    if (UNLIKELY(has_view_formats(desc))) {
        TRY(image_take_view_formats(desc, desc->format, &declared->view_formats, &graph->error));
    }
    declared->states_formats = declared->view_formats != 0;
    declared->all_mips = desc->mips == TUFF_ALL;
    declared->usage = desc->usage;
    declared->shape = (image_shape){{.width = desc->width,
                                     .height = desc->height ? desc->height : implied_height(desc),
                                     .depth = desc->depth,
                                     .mips = desc->mips == TUFF_ALL ? 0 : desc->mips,
                                     .layers = desc->layers ? desc->layers
                                               : cube       ? 6
                                                            : 0,
                                     .samples = desc->samples,
                                     .format = desc->format,
                                     .type = cube ? TUFF_IMAGE_2D : desc->type}};
    if (cube && desc->width && (declared->shape.height != desc->width || declared->shape.layers < 6)) {
        return FAIL(&graph->error, TUFF_ERROR_ARGUMENT, "a cube must be square, with six or more layers");
    }
    TRY(infer_check_shape(image->name, &declared->shape, &graph->error));
    uint32_t related = 0;
    operand source;
    if (value_given(desc->similar_to.value)) {
        TRY(take_similar(graph, image, desc->similar_to, missing_properties(declared), &related, &source));
    }
    declared->stated = declared->shape;
    image->stated = declared->shape.format && declared->shape.width && declared->shape.height;
    if (image->stated && desc->mips == TUFF_ALL) {
        declared->stated.mips = full_mip_count(declared->shape.width, declared->shape.height, declared->shape.depth);
    }
    if (related) {
        TRY(graph_match(graph, &(operand){.value = image}, &source, related));
    }
    if (desc->mips == TUFF_ALL) {
        TRY(graph_infer_all_mips(graph, image));
    }
    if (value_is_known(image)) {
        return TUFF_OK;
    }
    return note_incomplete(graph, image);
}

static bool is_given(tuff_graph *graph, const void *desc, const char *function) {
    if (UNLIKELY(!desc)) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT, "%s() is given a null description", function);
    }
    return desc != NULL;
}

static ALWAYS_INLINE bool may_declare(tuff_graph *graph, const void *desc, const char *function) {
    return LIKELY(graph && !graph->observing && !graph->is_recording && desc && !script_failed(graph->script)) ||
           (graph_enter_whole(graph, function) && is_given(graph, desc, function));
}

static NOINLINE void warn_of_field(tuff_graph *graph, const value *declared, const char *field) {
    if (device_first_remark(graph->device, remark_key(declared->kind, field))) {
        device_log(graph->device, TUFF_LOG_WARNING, "declared %s \"%s\" does not use `%s`", value_noun(declared),
                   declared->name, field);
    }
}

/* A declared image is mutable and shared between queues whenever it has to be, so those two fields hold anyway. */
static const char *find_unused_field(const tuff_image_desc *desc) {
    if (desc->resting_access) {
        return "resting_access";
    }
    if (desc->flags) {
        return "flags";
    }
    if (desc->assume_written) {
        return "assume_written";
    }
    return desc->dedicated ? "dedicated" : NULL;
}

tuff_image tuff_declare_image(tuff_graph *graph, const tuff_image_desc *desc) {
    tuff_image handle = {FAILED_VALUE};
    value *image = may_declare(graph, desc, __func__) ? add_value(graph, VALUE_IMAGE, desc->name, &handle.value) : NULL;
    if (!image) {
        return handle;
    }
    if (UNLIKELY(find_unused_field(desc))) {
        warn_of_field(graph, image, find_unused_field(desc));
    }
    tuff_result result = describe_image(graph, image, desc);
    if (result != TUFF_OK) {
        error_prefix(&graph->error, "declaring image \"%s\": ", image->name);
    }
    if (graph_check(graph, result) && (desc->data || desc->data_size)) {
        graph_upload_initial(graph, image, desc->data, desc->data_size);
    }
    return script_failed(graph->script) ? (tuff_image){FAILED_VALUE} : handle;
}

static tuff_result size_buffer(tuff_graph *graph, value *buffer, const tuff_buffer_desc *desc) {
    if ((uint32_t)desc->memory > TUFF_MEMORY_READBACK) {
        return FAIL(&graph->error, TUFF_ERROR_ARGUMENT, "its kind of memory is not valid");
    }
    buffer->size = desc->size ? desc->size : desc->data_size;
    buffer->stated = buffer->size != 0;
    if (buffer->size) {
        return infer_check_property(buffer->name, PROPERTY_SIZE, buffer->size, &graph->error);
    }
    if (value_given(desc->similar_to.value)) {
        operand source;
        byte_range range;
        TRY(script_get_operand(graph->script, desc->similar_to.value, ID_BUFFER, &source, &graph->error));
        if (source.value->size) {
            TRY(resolve_bytes(&source, "`similar_to`", &range, &graph->error));
            buffer->size = range.size;
            return TUFF_OK;
        }
        TRY(graph_match(graph, &(operand){.value = buffer}, &source, 1u << PROPERTY_SIZE));
    }
    return note_incomplete(graph, buffer);
}

static NOINLINE bool describe_buffer(tuff_graph *graph, value *buffer, const tuff_buffer_desc *desc) {
    tuff_result result = size_buffer(graph, buffer, desc);
    if (result != TUFF_OK) {
        error_prefix(&graph->error, "declaring buffer \"%s\": ", buffer->name);
    }
    if (desc->assume_written || desc->dedicated) {
        warn_of_field(graph, buffer, desc->assume_written ? "assume_written" : "dedicated");
    }
    if (desc->data && !desc->data_size && device_first_remark(graph->device, remark_key(0, "data_size"))) {
        device_log(graph->device, TUFF_LOG_WARNING,
                   "buffer \"%s\" has `data`, but its `data_size` is 0, so nothing is uploaded", buffer->name);
    }
    if (graph_check(graph, result) && (desc->data || desc->data_size)) {
        graph_upload(graph, &(operand){.value = buffer}, NULL, desc->data, desc->data_size);
    }
    return !script_failed(graph->script);
}

/* Callers copy a handle's first two words with one load, which stalls unless one store has written both. */
static ALWAYS_INLINE tuff_buffer whole_buffer(uint64_t id) {
    tuff_buffer handle = {{.id = id}};
#if defined(__GNUC__)
    uint64_t __attribute__((vector_size(16))) pair = {id, 0};
    memcpy(&handle, &pair, sizeof pair);
#endif
    return handle;
}

tuff_buffer tuff_declare_buffer(tuff_graph *graph, const tuff_buffer_desc *desc) {
    if (UNLIKELY(!may_declare(graph, desc, __func__))) {
        return (tuff_buffer){FAILED_VALUE};
    }
    if (UNLIKELY(describes_empty_buffer(desc))) {
        return (tuff_buffer){{.id = EMPTY_BUFFER}};
    }
    tuff_buffer handle;
    value *buffer = add_value(graph, VALUE_BUFFER, desc->name, &handle.value);
    if (UNLIKELY(!buffer)) {
        return (tuff_buffer){FAILED_VALUE};
    }
    buffer->memory = (uint8_t)desc->memory;
    if (LIKELY(desc->size - 1 < UINT32_MAX && !desc->memory && !desc->data && !desc->data_size &&
               !desc->assume_written && !desc->dedicated)) {
        buffer->size = desc->size;
        buffer->stated = true;
        return whole_buffer(handle.value.id);
    }
    return describe_buffer(graph, buffer, desc) ? whole_buffer(handle.value.id) : (tuff_buffer){FAILED_VALUE};
}
