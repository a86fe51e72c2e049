/* Gives steps to Tuff: in passes, on the graph, or from callbacks. */
#include "program.h"

#include <string.h>

/* A step with all that recording needs of its values, which may be gone by the time that a callback runs. */
typedef struct command {
    step step;
    tuff_value src, dst, vertices, arguments, condition;
    value_kind src_kind, dst_kind;
    format dst_format;
    uint32_t dst_layers;
    tuff_program program;
    constants constants;
    uint32_t data[MAX_WORDS];
    uint32_t data_size;
} command;

typedef struct commands {
    uint32_t count;
    bool late;
    bool depth_read_only; /* of the render pass that they are in */
    command items[MAX_STEPS + 1];
} commands;

static uint32_t heap_index(tuff_graph *graph, part part) {
    assert_non_null(part.value);
    tuff_heap_kind kind = part.value->kind == BUFFER ? TUFF_HEAP_BUFFER : TUFF_HEAP_SAMPLED_ARRAY;
    uint32_t index = part.value->lasting ? tuff_get_heap_index(test_device, part_handle(part), kind)
                                         : tuff_declare_heap_index(graph, part_handle(part), kind);
    expect_ok(index == TUFF_NO_INDEX ? TUFF_ERROR_LIMIT : TUFF_OK);
    return index;
}

static void prepare(tuff_graph *graph, const step *step, command *made) {
    *made = (command){.step = *step,
                      .src = part_handle(step->src),
                      .dst = part_handle(step->dst),
                      .vertices = part_handle(step->vertices),
                      .condition = part_handle(step->condition),
                      .src_kind = step->src.value ? step->src.value->kind : BUFFER,
                      .dst_kind = step->dst.value->kind,
                      .dst_format = part_format(step->dst),
                      .dst_layers = step->dst.layers};
    if (step->kind == STEP_UPDATE) {
        made->data_size = box_size(step->dst, step->box);
        for (uint32_t i = 0; i < made->data_size; i++) {
            made->data[i] = pattern_word(made->dst_format, step->key, i);
        }
    }
    if (step->kind == STEP_DISPATCH || step->kind == STEP_DRAW || step->kind == STEP_HOST) {
        made->constants = (constants){.src_size = part_size(step->src),
                                      .src_side = made->src_kind == BUFFER ? 0 : part_side(step->src),
                                      .dst_side = made->dst_kind == BUFFER ? 0 : part_side(step->dst),
                                      .count = step->count,
                                      .key = step->key,
                                      .shift = step->shift,
                                      .accumulates = step->accumulates,
                                      .src_format = (uint16_t)part_format(step->src),
                                      .dst_format = (uint16_t)made->dst_format};
        made->constants.src_place = step->src_route == ROUTE_HEAP ? heap_index(graph, step->src) : 0;
        made->constants.dst_place = step->dst_route == ROUTE_HEAP ? heap_index(graph, step->dst) : 0;
    }
    if (step->kind == STEP_DISPATCH || step->kind == STEP_DRAW) {
        made->program = program_for(step);
    }
    if (step->indirect) {
        made->arguments = tuff_upload_buffer(graph, "groups", (uint32_t[]){(step->count + 31) / 32, 1, 1}, 12).value;
    }
}

static void bind(tuff_pass *pass, const char *name, tuff_value value, value_kind kind, route route, uint32_t offset) {
    if (route == ROUTE_HEAP || route == ROUTE_INPUT) {
        return;
    }
    if (route == ROUTE_ADDRESS) {
        tuff_push_address(pass, offset, (tuff_buffer){value});
    } else if (kind == BUFFER) {
        tuff_bind_buffer(pass, name, (tuff_buffer){value});
    } else {
        tuff_bind_image(pass, name, (tuff_image){value});
    }
}

static void record_dispatch(tuff_pass *pass, const command *command, bool late) {
    const step *step = &command->step;
    tuff_bind_program(pass, command->program);
    tuff_push(pass, &command->constants, sizeof command->constants);
    bind(pass, "src", command->src, command->src_kind, step->src_route, offsetof(constants, src_place));
    bind(pass, "dst", command->dst, command->dst_kind, step->dst_route, offsetof(constants, dst_place));
    if (!late && step->src_route == ROUTE_ADDRESS) {
        tuff_use(pass, command->src, TUFF_ACCESS_COMPUTE_READ);
    }
    if (!late && (step->dst_route == ROUTE_ADDRESS || step->dst_route == ROUTE_HEAP)) {
        tuff_use(pass, command->dst, TUFF_ACCESS_COMPUTE_RW);
    }
    if (step->indirect) {
        tuff_dispatch_indirect(pass, (tuff_buffer){command->arguments});
    } else {
        tuff_dispatch_threads(pass, step->count, 1, 1);
    }
}

static void set_draw_state(tuff_pass *pass, const step *draw, bool depth_read_only) {
    static const VkStencilOpState stencils[] = {
        [STENCIL_TEST] = {.compareOp = VK_COMPARE_OP_LESS_OR_EQUAL},
        [STENCIL_REPLACE] = {.compareOp = VK_COMPARE_OP_ALWAYS, .passOp = VK_STENCIL_OP_REPLACE, .writeMask = 0xFF},
        [STENCIL_COUNT] = {.compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
                           .failOp = VK_STENCIL_OP_INVERT,
                           .passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                           .writeMask = 0xFF}};
    VkStencilOpState stencil = stencils[draw->stencil];
    stencil.compareMask = 0xFF;
    stencil.reference = draw->key & 0xFF;
    tuff_set_stencil(pass, draw->stencil ? &stencil : NULL, NULL);
    tuff_set_depth(pass, &(tuff_depth_state){.test = true,
                                             .write = !depth_read_only && !draw->keeps_depth,
                                             .compare_op = VK_COMPARE_OP_LESS_OR_EQUAL});
    tuff_set_multisample(pass, &(tuff_multisample_state){.disabled_samples = draw->skips_samples ? 0xA : 0});
    tuff_set_scissors(pass, &draw->box, draw->box.extent.width ? 1 : 0);
}

static void record_draw(tuff_pass *pass, const command *command, bool depth_read_only) {
    const step *step = &command->step;
    if (step->src_route == ROUTE_INPUT) {
        tuff_next_subpass(pass);
    }
    tuff_bind_program(pass, command->program);
    tuff_push(pass, &command->constants, sizeof command->constants);
    bind(pass, "src", command->src, command->src_kind, step->src_route, 0);
    if (command->vertices.id) {
        tuff_bind_vertex_buffer(pass, 0, (tuff_buffer){command->vertices});
    } else {
        tuff_bind_vertex_bytes(pass, 0, (uint32_t[]){step->key, 0, 0}, 12);
    }
    set_draw_state(pass, step, depth_read_only);
    tuff_draw(pass, 3, step->view_mask ? 1 : command->dst_layers - step->first_layer, 0, step->first_layer);
}

tuff_region region_of(VkRect2D box) {
    return (tuff_region){
        .box = {(uint32_t)box.offset.x, (uint32_t)box.offset.y, 0, box.extent.width, box.extent.height}};
}

static void record_command(tuff_pass *pass, const command *command, bool late) {
    const step *step = &command->step;
    tuff_region region = region_of(step->box);
    tuff_image image = {command->dst};
    tuff_buffer buffer = {command->dst};
    if (step->kind == STEP_DISPATCH) {
        record_dispatch(pass, command, late);
    } else if (step->kind == STEP_COPY) {
        bool in_place = command->dst_kind != BUFFER && command->src_kind != BUFFER;
        VkOffset3D offset = in_place ? (VkOffset3D){step->box.offset.x, step->box.offset.y, 0} : (VkOffset3D){0};
        tuff_record_copy(
            pass, &(tuff_copy_desc){.src = command->src, .dst = command->dst, .region = region, .dst_offset = offset});
    } else if (step->kind == STEP_BLIT) {
        tuff_record_blit(
            pass, &(tuff_blit_desc){.src = {command->src}, .dst = image, .src_box = region.box, .dst_box = region.box});
    } else if (step->kind == STEP_RESOLVE) {
        tuff_record_resolve(pass, &(tuff_resolve_desc){.src = {command->src},
                                                       .dst = image,
                                                       .src_box = region.box,
                                                       .dst_offset = {step->box.offset.x, step->box.offset.y, 0}});
    } else if (step->kind == STEP_NATIVE_FILL) {
        tuff_native_buffer native = tuff_get_pass_buffer(pass, buffer);
        vkCmdFillBuffer(tuff_get_command_buffer(pass), native.buffer, native.offset, native.size, step->key);
    } else if (step->kind == STEP_UPDATE && command->dst_kind == BUFFER) {
        tuff_record_update_buffer(pass, buffer, command->data, 4 * command->data_size);
    } else if (step->kind == STEP_UPDATE) {
        tuff_record_update_image(pass, image, &region, command->data, 4 * command->data_size);
    } else if (command->dst_kind == BUFFER) {
        tuff_record_fill_buffer(pass, buffer, step->key);
    } else if (command->dst_kind == COLOR_IMAGE) {
        tuff_record_clear_image(pass, image, clear_color(command->dst_format, step->key));
    } else {
        tuff_record_clear_depth(pass, image, depth_of(step->key), step->key & 0xFF);
    }
}

static void record_commands(tuff_pass *pass, void *data) {
    const commands *list = data;
    for (uint32_t i = 0; i < list->count; i++) {
        const command *command = &list->items[i];
        if (command->condition.id) {
            tuff_begin_condition(pass, (tuff_buffer){command->condition}, command->step.inverted);
        }
        if (command->step.kind == STEP_DRAW) {
            record_draw(pass, command, list->depth_read_only);
        } else {
            record_command(pass, command, list->late);
        }
        if (command->condition.id) {
            tuff_end_condition(pass);
        }
    }
}

static tuff_access source_access(const step *step) {
    static const tuff_access transfers[STEP_KIND_COUNT] = {[STEP_COPY] = TUFF_ACCESS_COPY_READ,
                                                           [STEP_BLIT] = TUFF_ACCESS_BLIT_READ,
                                                           [STEP_RESOLVE] = TUFF_ACCESS_RESOLVE_READ};
    if (transfers[step->kind]) {
        return transfers[step->kind];
    }
    bool draws = step->kind == STEP_DRAW;
    switch (step->src_route) {
    case ROUTE_UNIFORM:
        return draws ? TUFF_ACCESS_FRAGMENT_UNIFORM_READ : TUFF_ACCESS_COMPUTE_UNIFORM_READ;
    case ROUTE_TEXTURE:
        return draws ? TUFF_ACCESS_FRAGMENT_SAMPLED : TUFF_ACCESS_COMPUTE_SAMPLED;
    default:
        return draws ? TUFF_ACCESS_FRAGMENT_READ : TUFF_ACCESS_COMPUTE_READ;
    }
}

static void add_callback(tuff_graph *graph, tuff_callback_pass_desc desc, const commands *list) {
    static const tuff_access writes[] = {
        [STEP_DISPATCH] = TUFF_ACCESS_COMPUTE_RW,  [STEP_COPY] = TUFF_ACCESS_COPY_WRITE,
        [STEP_BLIT] = TUFF_ACCESS_BLIT_WRITE,      [STEP_RESOLVE] = TUFF_ACCESS_RESOLVE_WRITE,
        [STEP_CLEAR] = TUFF_ACCESS_TRANSFER_WRITE, [STEP_NATIVE_FILL] = TUFF_ACCESS_TRANSFER_WRITE,
        [STEP_UPDATE] = TUFF_ACCESS_TRANSFER_WRITE};
    tuff_use_desc uses[4 * MAX_STEPS];
    for (const command *command = list->items; command != list->items + list->count; command++) {
        const step *step = &command->step;
        if (command->src.id) {
            uses[desc.use_count++] = (tuff_use_desc){command->src, source_access(step)};
        }
        if (step->kind != STEP_DRAW) {
            bool overwrites = step->kind != STEP_DISPATCH && !step->box.extent.width;
            uses[desc.use_count++] = (tuff_use_desc){command->dst, writes[step->kind], overwrites};
        }
        if (command->vertices.id) {
            uses[desc.use_count++] = (tuff_use_desc){command->vertices, TUFF_ACCESS_ATTRIBUTE_READ};
        }
        if (command->condition.id) {
            uses[desc.use_count++] = (tuff_use_desc){command->condition, TUFF_ACCESS_CONDITION_READ};
        }
        if (command->arguments.id) {
            uses[desc.use_count++] = (tuff_use_desc){command->arguments, TUFF_ACCESS_INDIRECT_READ};
        }
    }
    desc.uses = uses;
    desc.record = record_commands;
    desc.data = list;
    desc.data_size = offsetof(commands, items) + list->count * sizeof(command);
    tuff_add_callback_pass(graph, &desc);
}

static void prepare_all(tuff_graph *graph, const step *steps, uint32_t count, bool late, commands *list) {
    list->count = count;
    list->late = late;
    list->depth_read_only = false;
    for (uint32_t i = 0; i < count; i++) {
        prepare(graph, &steps[i], &list->items[i]);
    }
}

void record_steps(tuff_graph *graph, const tuff_pass_desc *desc, const step *steps, uint32_t count, bool late) {
    commands list;
    prepare_all(graph, steps, count, late, &list);
    if (late) {
        add_callback(graph, (tuff_callback_pass_desc){.queue = desc->queue, .side_effects = desc->side_effects}, &list);
        return;
    }
    tuff_pass *pass = tuff_begin_pass(graph, desc);
    record_commands(pass, &list);
    tuff_end_pass(pass);
}

static tuff_result run_on_host(const tuff_bytes *buffers, void *data) {
    const constants *given = data;
    const uint32_t *src = buffers[0].data;
    uint32_t *dst = buffers[1].data;
    for (uint32_t i = 0; i < given->count; i++) {
        dst[i] = (given->accumulates ? 3 * dst[i] : 0) + 5 * src[(i + given->shift) % given->src_size] + given->key;
    }
    return TUFF_OK;
}

void record_alone(tuff_graph *graph, const step *step) {
    if (step->condition.value) {
        record_steps(graph, &(tuff_pass_desc){0}, step, 1, false);
        return;
    }
    command made;
    prepare(graph, step, &made);
    tuff_region region = region_of(step->box);
    if (step->kind == STEP_HOST) {
        bool overwrites = !step->accumulates && step->count == step->dst.count;
        tuff_use_desc uses[] = {
            {made.src, TUFF_ACCESS_HOST_READ},
            {made.dst, step->accumulates ? TUFF_ACCESS_HOST_RW : TUFF_ACCESS_HOST_WRITE, overwrites}};
        tuff_add_host_pass(graph, &(tuff_host_pass_desc){.uses = uses,
                                                         .use_count = 2,
                                                         .run = run_on_host,
                                                         .data = &made.constants,
                                                         .data_size = sizeof made.constants});
    } else if (step->kind == STEP_COPY && !step->box.extent.width) {
        tuff_copy(graph, made.src, made.dst);
    } else if (step->kind == STEP_RESOLVE && !step->box.extent.width) {
        tuff_resolve(graph, (tuff_image){made.src}, (tuff_image){made.dst});
    } else if (step->kind == STEP_UPDATE && made.dst_kind == BUFFER) {
        tuff_update_buffer(graph, (tuff_buffer){made.dst}, made.data, 4 * made.data_size);
    } else if (step->kind == STEP_UPDATE) {
        tuff_update_image(graph, (tuff_image){made.dst}, &region, made.data, 4 * made.data_size);
    } else if (step->kind == STEP_CLEAR && made.dst_kind == BUFFER) {
        tuff_fill_buffer(graph, (tuff_buffer){made.dst}, step->key);
    } else if (step->kind == STEP_CLEAR && made.dst_kind == COLOR_IMAGE) {
        tuff_clear_image(graph, (tuff_image){made.dst}, clear_color(made.dst_format, step->key));
    } else {
        tuff_pass *pass = tuff_begin_pass(graph, NULL);
        record_command(pass, &made, false);
        tuff_end_pass(pass);
    }
}

void record_render(tuff_graph *graph, const render *render, bool side_effects, bool late) {
    step draws[MAX_STEPS + 1];
    const uint32_t count = render->draw_count + (render->subpass.dst.value != NULL);
    for (uint32_t i = 0; i < count; i++) {
        draws[i] = i < render->draw_count ? render->draws[i] : render->subpass;
        draws[i].view_mask = render->view_mask;
    }
    commands list;
    prepare_all(graph, draws, count, late, &list);
    tuff_render_pass_desc desc = {.color = {{.image = {part_handle(render->color)},
                                             .clear_color = clear_color(part_format(render->color), render->key),
                                             .resolve = {part_handle(render->resolve)},
                                             .load = render->load,
                                             .store = render->store}},
                                  .area = render->area,
                                  .view_mask = render->view_mask,
                                  .side_effects = side_effects && !late};
    if (render->depth.value) {
        desc.depth = (tuff_depth_attachment){.image = {part_handle(render->depth)},
                                             .read_only = render->depth_read_only,
                                             .clear_depth = depth_of(render->key),
                                             .clear_stencil = render->key & 0xFF,
                                             .resolve = {part_handle(render->depth_resolve)},
                                             .load = render->depth_load,
                                             .stencil_load = render->stencil_load};
        list.depth_read_only = render->depth_read_only;
    }
    part second = render->subpass.dst;
    if (second.value) {
        desc.color[1] = (tuff_color_attachment){.image = {part_handle(second)},
                                                .clear_color = clear_color(part_format(second), render->key),
                                                .load = render->second_load};
    }
    if (late) {
        add_callback(graph, (tuff_callback_pass_desc){.render = &desc, .side_effects = side_effects}, &list);
        return;
    }
    tuff_pass *pass = tuff_begin_render_pass(graph, &desc);
    record_commands(pass, &list);
    tuff_end_pass(pass);
}
