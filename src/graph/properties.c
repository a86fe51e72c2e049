/* The properties of values as inference variables: what relates them, what passes suggest, and their defaults. */
#include "graph/properties.h"

#include "graph/faults.h"

static tuff_result add_variable(tuff_graph *graph, const variable *initial, uint32_t *index) {
    TRY(infer_add_variable(&graph->inference, initial, index, &graph->error));
    atomic_set(&graph->script->number_count, graph->inference.variables.count);
    return TUFF_OK;
}

tuff_result graph_constant(tuff_graph *graph, uint64_t number, uint32_t *variable) {
    return add_variable(graph, &(struct variable){.value = number, .property = PROPERTY_NUMBER, .known = true},
                        variable);
}

tuff_result graph_compute(tuff_graph *graph, infer_op op, uint32_t a, uint32_t b, uint32_t *variable) {
    const struct variable *inputs = graph->inference.variables.items;
    TRY(add_variable(
        graph,
        &(struct variable){.owner = inputs[a].owner ? inputs[a].owner : inputs[b].owner, .property = PROPERTY_NUMBER},
        variable));
    return infer_add_rule(&graph->inference, op, *variable, a, b, &graph->error);
}

tuff_result graph_give_variables(tuff_graph *graph, value *declared) {
    if (declared->variables) {
        return TUFF_OK;
    }
    if (declared->kind == VALUE_BUFFER) {
        variable size = {.value = declared->size,
                         .target = &declared->size,
                         .owner = declared->name,
                         .property = PROPERTY_SIZE,
                         .known = declared->size != 0};
        return add_variable(graph, &size, &declared->variables);
    }
    uint32_t last = 0;
    for (uint32_t i = 0; i < PROPERTY_COUNT; i++) {
        uint32_t *property = &declared->shape->properties[i];
        TRY(add_variable(graph,
                         &(variable){.value = *property,
                                     .target = property,
                                     .owner = declared->name,
                                     .property = (uint8_t)i,
                                     .known = *property != 0},
                         &last));
    }
    declared->variables = last + 1 - PROPERTY_COUNT;
    return TUFF_OK;
}

static uint64_t known_property(const value *whole, uint32_t property) {
    return property == PROPERTY_SIZE ? whole->size : whole->shape->properties[property];
}

/* A part has a property of its own, or that of the whole value, changed by `op` with `amount` if that is not 0. */
typedef struct part_property {
    uint64_t own, amount;
    infer_op op;
    uint32_t block; /* unless 0, the part counts blocks of this many texels */
    bool bad;
} part_property;

static part_property property_of_part(const operand *part, uint32_t property) {
    if (property == PROPERTY_SIZE) {
        return (part_property){
            .own = part->part[1], .amount = part->part[0], .op = INFER_SUBTRACT, .bad = part->part[0] == BAD_OFFSET};
    }
    if (!part->part[0]) {
        return (part_property){0};
    }
    image_part image = part_unpack(part->part[0]);
    const part_property properties[PROPERTY_COUNT] = {
        [PROPERTY_WIDTH] = {0, image.mip, INFER_MIP_EXTENT},
        [PROPERTY_HEIGHT] = {0, image.mip, INFER_MIP_EXTENT},
        [PROPERTY_DEPTH] = {0, image.mip, INFER_MIP_EXTENT},
        [PROPERTY_MIPS] = {image.mip_count, image.mip, INFER_SUBTRACT},
        [PROPERTY_LAYERS] = {image.layer_count, image.layer, INFER_SUBTRACT},
        [PROPERTY_FORMAT] = {image.format},
    };
    part_property found = properties[property];
    if (property <= PROPERTY_HEIGHT && part_views_blocks(&image, part->value->shape)) {
        const format_info *own = format_find(part->value->shape->format);
        found.block = property == PROPERTY_WIDTH ? own->block_width : own->block_height;
    }
    tuff_image_info unwanted;
    found.bad = !part_describe(part->value->shape, part->part[0], &unwanted);
    return found;
}

tuff_result graph_property(tuff_graph *graph, const operand *part, uint32_t property, uint32_t *variable) {
    value *whole = part->value;
    part_property of_part = property_of_part(part, property);
    uint64_t known = known_property(whole, property);
    if (of_part.bad || (known && of_part.op == INFER_SUBTRACT && of_part.amount + MAX(of_part.own, 1) > known)) {
        return FAIL(&graph->error, TUFF_ERROR_RANGE, "a part of %s \"%s\" is empty or out of bounds", value_noun(whole),
                    whole->name);
    }
    if (of_part.own || !whole->declared) {
        TRY(add_variable(graph,
                         &(struct variable){.value = of_part.own ? of_part.own : known,
                                            .owner = whole->name,
                                            .property = (uint8_t)property,
                                            .known = true},
                         variable));
    } else {
        TRY(graph_give_variables(graph, whole));
        *variable = whole->variables + property % PROPERTY_SIZE;
    }
    uint32_t amount;
    if (!of_part.own && of_part.amount) {
        TRY(graph_constant(graph, of_part.amount, &amount));
        TRY(graph_compute(graph, of_part.op, *variable, amount, variable));
    }
    if (of_part.block) {
        TRY(graph_constant(graph, of_part.block, &amount));
        TRY(graph_compute(graph, INFER_DIVIDE_UP, *variable, amount, variable));
    }
    return TUFF_OK;
}

tuff_result graph_match(tuff_graph *graph, const operand *a, const operand *b, uint32_t properties) {
    for (; properties; properties &= properties - 1) {
        uint32_t first, second;
        TRY(graph_property(graph, a, lowest_bit(properties), &first));
        TRY(graph_property(graph, b, lowest_bit(properties), &second));
        TRY(infer_add_rule(&graph->inference, INFER_COPY, first, second, 0, &graph->error));
        TRY(infer_add_rule(&graph->inference, INFER_COPY, second, first, 0, &graph->error));
    }
    return TUFF_OK;
}

tuff_result graph_infer_all_mips(tuff_graph *graph, value *image) {
    uint32_t largest;
    TRY(graph_give_variables(graph, image));
    TRY(graph_compute(graph, INFER_MAX, image->variables + PROPERTY_WIDTH, image->variables + PROPERTY_HEIGHT,
                      &largest));
    TRY(graph_compute(graph, INFER_MAX, largest, image->variables + PROPERTY_DEPTH, &largest));
    return infer_add_rule(&graph->inference, INFER_MIP_COUNT, image->variables + PROPERTY_MIPS, largest, 0,
                          &graph->error);
}

/* Whether a part could take a property: it is not known, and is the whole value's own. */
static bool is_open(const operand *part, uint32_t property) {
    if (!part->value->declared || known_property(part->value, property)) {
        return false;
    }
    part_property of_part = property_of_part(part, property);
    return !of_part.own && !of_part.amount && !of_part.block && !of_part.bad;
}

static tuff_result suggest_variable(tuff_graph *graph, const operand *to, uint32_t property, uint32_t source) {
    TRY(graph_give_variables(graph, to->value));
    return infer_add_rule(&graph->inference, INFER_SUGGEST, to->value->variables + property % PROPERTY_SIZE, source, 0,
                          &graph->error);
}

static tuff_result suggest(tuff_graph *graph, const operand *to, const operand *from, uint32_t properties) {
    for (; properties; properties &= properties - 1) {
        uint32_t property = lowest_bit(properties), source;
        if (is_open(to, property)) {
            TRY(graph_property(graph, from, property, &source));
            TRY(suggest_variable(graph, to, property, source));
        }
    }
    return TUFF_OK;
}

static tuff_result suggest_image_bytes(tuff_graph *graph, const transfer *copy) {
    value *image = copy->src.value;
    uint32_t source, part;
    if (!is_open(&copy->dst, PROPERTY_SIZE)) {
        return TUFF_OK;
    }
    if (copy->one_mip || !image->declared) {
        host_rows rows;
        image_part resolved;
        tuff_region region = {.box = copy->src_box, .row_pitch = copy->row_pitch, .slice_pitch = copy->slice_pitch};
        if (copy->one_mip && !image->stated) {
            return TUFF_OK;
        }
        if (copy->one_mip) {
            TRY(resolve_host_rows(&copy->src, &region, UINT64_MAX, &rows, &graph->error));
        } else {
            TRY(resolve_part(&copy->src, transfer_label(copy, false), &resolved, &graph->error));
        }
        TRY(graph_constant(graph, copy->one_mip ? host_rows_size(&rows) : part_bytes(image->shape, &resolved),
                           &source));
    } else {
        TRY(graph_give_variables(graph, image));
        TRY(graph_constant(graph, copy->src.part[0], &part));
        TRY(graph_compute(graph, INFER_IMAGE_BYTES, image->variables, part, &source));
    }
    return suggest_variable(graph, &copy->dst, PROPERTY_SIZE, source);
}

static bool has_box(const tuff_box *box) {
    return (box->x | box->y | box->z | box->width | box->height | box->depth) != 0;
}

static NOINLINE tuff_result suggest_for_transfer(tuff_graph *graph, const transfer *transfer) {
    const value *src = transfer->src.value, *dst = transfer->dst.value;
    if (!src || (src->kind == VALUE_BUFFER && dst->kind == VALUE_IMAGE)) {
        return TUFF_OK;
    }
    if (dst->kind == VALUE_BUFFER) {
        return src->kind == VALUE_BUFFER ? suggest(graph, &transfer->dst, &transfer->src, 1u << PROPERTY_SIZE)
                                         : suggest_image_bytes(graph, transfer);
    }
    uint32_t properties = TUFF_PROPERTY_FORMAT | TUFF_PROPERTY_LAYERS | TUFF_PROPERTY_TYPE;
    if (!has_box(&transfer->src_box) && !has_box(&transfer->dst_box)) {
        properties |= TUFF_PROPERTY_EXTENT;
    }
    if (transfer->op == TRANSFER_COPY) {
        properties |= TUFF_PROPERTY_SAMPLES;
    }
    // An image of another extent may not be able to have as many mips.
    if (transfer->op == TRANSFER_COPY && !transfer->one_mip && is_open(&transfer->dst, PROPERTY_WIDTH)) {
        properties |= TUFF_PROPERTY_MIPS;
    }
    if (dst->shape->depth > 1 || dst->shape->type == TUFF_IMAGE_3D || dst->shape->layers > 1) {
        properties &= ~(TUFF_PROPERTY_LAYERS | TUFF_PROPERTY_TYPE | TUFF_PROPERTY_DEPTH);
    }
    TRY(suggest(graph, &transfer->dst, &transfer->src, properties));
    return suggest(graph, &transfer->src, &transfer->dst,
                   properties & (TUFF_PROPERTY_EXTENT_2D | TUFF_PROPERTY_FORMAT));
}

/* The layers of a volume's part are slices, which the volume's own properties know nothing of. So such an attachment
 * gives and takes properties as the whole mip, and gives the number of its slices as that of layers. */
static tuff_result suggest_for_attachment(tuff_graph *graph, const operand *to, const operand *from,
                                          uint32_t properties) {
    operand ends[2] = {*to, *from};
    uint32_t slices = 0;
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        const image_shape *shape = ends[i].value->shape;
        if (ends[i].part[0] && (shape->type == TUFF_IMAGE_3D || shape->depth > 1)) {
            image_part part = part_unpack(ends[i].part[0]);
            slices = i ? part.layer_count : 0;
            part.layer = part.layer_count = 0;
            ends[i].part[0] = part_pack(&part);
        }
    }
    if (to->value->shape->type == TUFF_IMAGE_3D || to->value->shape->depth > 1) {
        properties &= ~TUFF_PROPERTY_LAYERS;
    }
    if (slices && (properties & TUFF_PROPERTY_LAYERS) && is_open(to, PROPERTY_LAYERS)) {
        uint32_t count;
        TRY(graph_constant(graph, slices, &count));
        TRY(suggest_variable(graph, to, PROPERTY_LAYERS, count));
        properties &= ~TUFF_PROPERTY_LAYERS;
    }
    return suggest(graph, &ends[0], &ends[1], properties);
}

static NOINLINE tuff_result suggest_for_target(tuff_graph *graph, const render_target *target) {
    const operand *images[SLOT_COUNT + 1];
    uint32_t count = 0, drawn = 0;
    for (uint32_t slots = target->slot_mask; slots; slots &= slots - 1) {
        const uint32_t slot = lowest_bit(slots);
        const operand *image = target_operand(target, slot);
        if (slot % SLOT_RESOLVE != SLOT_STENCIL) {
            images[count++] = image;
            drawn += slot < SLOT_RESOLVE;
            if (slot >= SLOT_RESOLVE) {
                TRY(suggest_for_attachment(graph, image, target_operand(target, slot - SLOT_RESOLVE),
                                           TUFF_PROPERTY_FORMAT));
                TRY(suggest_for_attachment(graph, target_operand(target, slot - SLOT_RESOLVE), image,
                                           TUFF_PROPERTY_FORMAT));
            }
        }
    }
    images[count] = &target->detached;
    count += target->detached.value != NULL;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t j = 0; j < count; j++) {
            uint32_t shared =
                TUFF_PROPERTY_EXTENT_2D | TUFF_PROPERTY_LAYERS | (i < drawn && j < drawn ? TUFF_PROPERTY_SAMPLES : 0);
            if (i != j) {
                TRY(suggest_for_attachment(graph, images[i], images[j], shared));
            }
        }
    }
    return TUFF_OK;
}

static bool has_several_images(const render_target *target) {
    uint32_t slots = target->slot_mask & ~(1u << SLOT_STENCIL);
    return (slots & (slots - 1)) || target->detached.value;
}

/* This only sets a default, so that passes with different masks add up, and whatever else gives the layers wins. */
static NOINLINE void note_views(const render_target *target) {
    for (uint32_t slots = target->slot_mask; slots; slots &= slots - 1) {
        const operand *image = target_operand(target, lowest_bit(slots));
        if (image->value->declared) {
            uint32_t *layers = &declared_image_of(image->value)->view_layers;
            *layers = MAX(*layers, MIN(part_unpack(image->part[0]).layer + target->layers, MAX_LAYERS));
        }
    }
}

tuff_result graph_suggest(tuff_graph *graph, const node *node) {
    tuff_result result = TUFF_OK;
    if (node->kind == NODE_RENDER && UNLIKELY(node->target->view_mask)) {
        note_views(node->target);
    }
    if (node->traits & TRAIT_IS_TRANSFER) {
        result = suggest_for_transfer(graph, node->transfer);
    } else if (node->kind == NODE_RENDER && has_several_images(node->target)) {
        result = suggest_for_target(graph, node->target);
    }
    if (UNLIKELY(result != TUFF_OK)) {
        graph_name_pass(graph, node);
    }
    return result;
}

static bool is_planned(const plan *plan, const value *declared) {
    const plan_resource *resource =
        declared->plan_index < plan->resources.count ? &plan->resources.items[declared->plan_index] : NULL;
    return resource && resource->source == declared && resource->access;
}

/* Returns the default of a property, or 0 while it waits for another. */
static ALWAYS_INLINE uint32_t default_of(const value *image, uint32_t property) {
    const image_shape *shape = image->shape;
    const uint32_t view_layers = declared_image_of(image)->view_layers;
    if (property == PROPERTY_LAYERS && UNLIKELY(view_layers) && shape->depth <= 1 && shape->type != TUFF_IMAGE_3D) {
        return view_layers;
    }
    if (property == PROPERTY_HEIGHT) {
        return shape->width != 0;
    }
    if (property != PROPERTY_TYPE) {
        return 1;
    }
    if (!shape->depth) {
        return 0;
    }
    return shape->depth > 1 ? TUFF_IMAGE_3D : TUFF_IMAGE_2D;
}

static tuff_result apply_default(tuff_graph *graph, value *image, uint32_t property) {
    uint32_t usual = default_of(image, property);
    if (image->shape->properties[property] || !usual) {
        return TUFF_OK;
    }
    return infer_set_default(&graph->inference, image->variables + property, usual, &graph->error);
}

static ALWAYS_INLINE void set_default(value *image, uint32_t property) {
    if (!image->shape->properties[property]) {
        image->shape->properties[property] = default_of(image, property);
    }
}

/* An image that no relation has reached depends on nothing, and nothing depends on it. */
static void default_unrelated(value *image) {
    set_default(image, PROPERTY_DEPTH);
    set_default(image, PROPERTY_LAYERS);
    set_default(image, PROPERTY_SAMPLES);
    set_default(image, PROPERTY_HEIGHT);
    set_default(image, PROPERTY_MIPS);
    set_default(image, PROPERTY_TYPE);
}

static bool wants_defaults(const tuff_graph *graph, const value *declared, bool only_planned) {
    return declared->kind == VALUE_IMAGE && (!only_planned || is_planned(&graph->planner.plan, declared));
}

/* Gives unrelated images their defaults, and takes all that is known off the list. */
static void shorten_incomplete(tuff_graph *graph, bool only_planned) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < graph->incomplete.count; i++) {
        value *declared = graph->incomplete.items[i];
        if (!declared->variables && wants_defaults(graph, declared, only_planned)) {
            default_unrelated(declared);
        }
        if (!value_is_known(declared)) {
            graph->incomplete.items[kept++] = declared;
        }
    }
    graph->incomplete.count = kept;
}

tuff_result graph_apply_defaults(tuff_graph *graph, bool only_planned) {
    // Each round may let arithmetic or a suggestion decide what the next would have defaulted.
    static const uint32_t rounds[] = {
        TUFF_PROPERTY_DEPTH | TUFF_PROPERTY_LAYERS | TUFF_PROPERTY_SAMPLES,
        TUFF_PROPERTY_HEIGHT,
        TUFF_PROPERTY_MIPS | TUFF_PROPERTY_TYPE,
        TUFF_PROPERTY_HEIGHT,
    };
    shorten_incomplete(graph, only_planned);
    for (size_t round = 0; round < COUNT_OF(rounds); round++) {
        for (uint32_t i = 0; i < graph->incomplete.count; i++) {
            value *image = graph->incomplete.items[i];
            if (!image->variables || !wants_defaults(graph, image, only_planned)) {
                continue;
            }
            for (uint32_t properties = rounds[round]; properties; properties &= properties - 1) {
                TRY(apply_default(graph, image, lowest_bit(properties)));
            }
        }
    }
    shorten_incomplete(graph, only_planned);
    return TUFF_OK;
}
