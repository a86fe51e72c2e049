/* The public face of inference. */
#include "graph/graph.h"

#include "graph/pending.h"
#include "graph/properties.h"

static tuff_number to_number(tuff_graph *graph, tuff_result result, uint32_t variable) {
    graph->upkeep.gave_number = true;
    return (tuff_number){graph_check(graph, result) ? id_make(graph->script->stamp, ID_NUMBER, variable) : 0};
}

static bool get_number(tuff_graph *graph, tuff_number number, const char *function, uint32_t *variable) {
    tuff_result result = script_get_number(graph->script, number, variable, &graph->error);
    if (result != TUFF_OK) {
        error_prefix(&graph->error, "%s(): ", function);
    }
    return graph_check(graph, result);
}

static bool enter_with(tuff_graph *graph, tuff_value handle, id_kind kind, const char *function, operand *found) {
    return graph_enter_whole(graph, function) && graph_get_operand(graph, handle, kind, function, found);
}

static bool check_properties(tuff_graph *graph, tuff_properties properties, const char *function) {
    if (!properties || properties > TUFF_PROPERTY_ALL) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT, "%s() needs one or more TUFF_PROPERTY_ bits, and no other",
                    function);
    }
    return properties && properties <= TUFF_PROPERTY_ALL;
}

void tuff_match_images(tuff_graph *graph, tuff_image a, tuff_image b, tuff_properties properties) {
    operand first, second;
    if (enter_with(graph, a.value, ID_IMAGE, __func__, &first) &&
        graph_get_operand(graph, b.value, ID_IMAGE, __func__, &second) &&
        check_properties(graph, properties, __func__)) {
        graph_check(graph, graph_match(graph, &first, &second, properties));
    }
}

void tuff_match_buffers(tuff_graph *graph, tuff_buffer a, tuff_buffer b) {
    operand first, second;
    if (enter_with(graph, a.value, ID_BUFFER, __func__, &first) &&
        graph_get_operand(graph, b.value, ID_BUFFER, __func__, &second)) {
        graph_check(graph, graph_match(graph, &first, &second, 1u << PROPERTY_SIZE));
    }
}

static tuff_result set_property(tuff_graph *graph, const operand *part, uint32_t property, uint32_t source) {
    // Arithmetic in between marks the property as one that takes no default, even when the number is another's own.
    uint32_t target;
    TRY(graph_property(graph, part, property, &target));
    return infer_add_rule(&graph->inference, INFER_MAX, target, source, source, &graph->error);
}

static tuff_result scale_extent(tuff_graph *graph, const operand *image, const operand *source, uint32_t numerator,
                                uint32_t denominator) {
    uint32_t above, below;
    TRY(graph_constant(graph, numerator, &above));
    TRY(graph_constant(graph, denominator, &below));
    for (uint32_t property = PROPERTY_WIDTH; property <= PROPERTY_HEIGHT; property++) {
        uint32_t size;
        TRY(graph_property(graph, source, property, &size));
        TRY(graph_compute(graph, INFER_MULTIPLY, size, above, &size));
        TRY(graph_compute(graph, INFER_DIVIDE_UP, size, below, &size));
        TRY(set_property(graph, image, property, size));
    }
    return TUFF_OK;
}

void tuff_set_scaled_extent(tuff_graph *graph, tuff_image image, tuff_image source, uint32_t numerator,
                            uint32_t denominator) {
    operand scaled, original;
    if (enter_with(graph, image.value, ID_IMAGE, __func__, &scaled) &&
        graph_get_operand(graph, source.value, ID_IMAGE, __func__, &original)) {
        graph_check(graph, scale_extent(graph, &scaled, &original, numerator, denominator));
    }
}

void tuff_set_buffer_size(tuff_graph *graph, tuff_buffer buffer, tuff_number size) {
    operand found;
    uint32_t source;
    if (enter_with(graph, buffer.value, ID_BUFFER, __func__, &found) && get_number(graph, size, __func__, &source)) {
        graph_check(graph, set_property(graph, &found, PROPERTY_SIZE, source));
    }
}

void tuff_set_image_properties(tuff_graph *graph, tuff_image image, tuff_properties properties, tuff_number number) {
    operand found;
    uint32_t source;
    if (enter_with(graph, image.value, ID_IMAGE, __func__, &found) && get_number(graph, number, __func__, &source) &&
        check_properties(graph, properties, __func__)) {
        while (properties && graph_check(graph, set_property(graph, &found, lowest_bit(properties), source))) {
            properties &= properties - 1;
        }
    }
}

tuff_number tuff_constant(tuff_graph *graph, uint64_t value) {
    uint32_t variable = 0;
    if (!graph_enter_whole(graph, __func__)) {
        return (tuff_number){0};
    }
    tuff_result result = graph_constant(graph, value, &variable);
    return to_number(graph, result, variable);
}

static tuff_number property(tuff_graph *graph, tuff_value handle, uint32_t property, const char *function) {
    operand found;
    uint32_t variable = 0;
    if (!enter_with(graph, handle, property == PROPERTY_SIZE ? ID_BUFFER : ID_IMAGE, function, &found)) {
        return (tuff_number){0};
    }
    tuff_result result = graph_property(graph, &found, property, &variable);
    return to_number(graph, result, variable);
}

static tuff_number compute(tuff_graph *graph, infer_op op, tuff_number a, tuff_number b, const char *function) {
    uint32_t first, second, variable = 0;
    if (!graph_enter_whole(graph, function) || !get_number(graph, a, function, &first) ||
        !get_number(graph, b, function, &second)) {
        return (tuff_number){0};
    }
    tuff_result result = graph_compute(graph, op, first, second, &variable);
    return to_number(graph, result, variable);
}

tuff_number tuff_size(tuff_graph *graph, tuff_buffer buffer) {
    if (buffer.value.id == EMPTY_BUFFER) {
        return tuff_constant(graph, 0);
    }
    return property(graph, buffer.value, PROPERTY_SIZE, __func__);
}

tuff_number tuff_width(tuff_graph *graph, tuff_image image) {
    return property(graph, image.value, PROPERTY_WIDTH, __func__);
}

tuff_number tuff_height(tuff_graph *graph, tuff_image image) {
    return property(graph, image.value, PROPERTY_HEIGHT, __func__);
}

tuff_number tuff_depth(tuff_graph *graph, tuff_image image) {
    return property(graph, image.value, PROPERTY_DEPTH, __func__);
}

tuff_number tuff_mip_count(tuff_graph *graph, tuff_image image) {
    return property(graph, image.value, PROPERTY_MIPS, __func__);
}

tuff_number tuff_layer_count(tuff_graph *graph, tuff_image image) {
    return property(graph, image.value, PROPERTY_LAYERS, __func__);
}

tuff_number tuff_add(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_ADD, a, b, __func__);
}

tuff_number tuff_subtract(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_SUBTRACT, a, b, __func__);
}

tuff_number tuff_multiply(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_MULTIPLY, a, b, __func__);
}

tuff_number tuff_divide(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_DIVIDE, a, b, __func__);
}

tuff_number tuff_divide_up(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_DIVIDE_UP, a, b, __func__);
}

tuff_number tuff_round_up(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_ROUND_UP, a, b, __func__);
}

tuff_number tuff_min(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_MIN, a, b, __func__);
}

tuff_number tuff_max(tuff_graph *graph, tuff_number a, tuff_number b) {
    return compute(graph, INFER_MAX, a, b, __func__);
}

/* Unlike the rest, these may be called from a callback, and on a recording. */
static bool may_ask(const tuff_graph *graph) {
    return graph && !script_failed(graph->script);
}

/* The count of TUFF_ALL mips is not known before the depth is, and a depth is seldom stated. So once the width and
 * height are known, the count is given for a flat image, unless this one is known to be 3D. */
static uint32_t mips_so_far(const declared_image *image) {
    const image_shape *shape = &image->shape;
    if (shape->mips || !image->all_mips || !shape->width || !shape->height || shape->type == TUFF_IMAGE_3D) {
        return shape->mips;
    }
    return full_mip_count(shape->width, shape->height, 1);
}

uint64_t tuff_infer_number(tuff_graph *graph, tuff_number number) {
    uint32_t index;
    if (!may_ask(graph) || !get_number(graph, number, __func__, &index)) {
        return 0;
    }
    const variable *found = &graph->inference.variables.items[index];
    if (!found->known && found->property == PROPERTY_MIPS && found->target) {
        const char *mips = found->target;
        return mips_so_far((const void *)(mips - offsetof(declared_image, shape.mips)));
    }
    return found->value;
}

uint64_t tuff_infer_buffer_size(tuff_graph *graph, tuff_buffer buffer) {
    operand found;
    byte_range range;
    if (!may_ask(graph) || buffer.value.id == EMPTY_BUFFER ||
        !graph_get_operand(graph, buffer.value, ID_BUFFER, __func__, &found)) {
        return 0;
    }
    if (!found.value->size) {
        return found.part[1];
    }
    return graph_check(graph, resolve_bytes(&found, "the part", &range, &graph->error)) ? range.size : 0;
}

tuff_image_info tuff_infer_image_info(tuff_graph *graph, tuff_image image) {
    operand found;
    image_part part;
    tuff_image_info info = {0};
    if (!may_ask(graph) || !graph_get_operand(graph, image.value, ID_IMAGE, __func__, &found)) {
        return info;
    }
    if (!found.value->shape->format) {
        graph_take_suggestions(graph);
    }
    if (!part_describe(found.value->shape, found.part[0], &info)) {
        graph_check(graph, resolve_part(&found, "the part", &part, &graph->error));
        return (tuff_image_info){0};
    }
    if (!info.mips && found.value->declared) {
        uint32_t mips = mips_so_far(declared_image_of(found.value));
        info.mips = mips - MIN(part_unpack(found.part[0]).mip, mips);
    }
    info.usage = found.value->backing ? found.value->backing->usage : 0;
    return info;
}
