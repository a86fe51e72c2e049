/* Render passes and their subpasses. Each subpass is a node. */
#include "record/recorder.h"

#include "record/bindings.h"
#include "record/local_read.h"
#include "record/nodes.h"
#include "shader/pipeline/pipeline.h"
#include "shader/program/inputs.h"

static const char *const color_names[TUFF_MAX_COLOR_ATTACHMENTS] = {
    "colour attachment 0", "colour attachment 1", "colour attachment 2", "colour attachment 3",
    "colour attachment 4", "colour attachment 5", "colour attachment 6", "colour attachment 7",
};

const char *attachment_label(uint32_t slot) {
    return slot < SLOT_DEPTH      ? color_names[slot]
           : slot == SLOT_DEPTH   ? "the depth attachment"
           : slot == SLOT_STENCIL ? "the stencil attachment"
                                  : "the target of a resolve";
}

typedef struct attachment_request {
    const tuff_value *image, *resolve;
    bool clear;
    tuff_load_op load;
    tuff_store_op store;
    VkClearValue clear_value;
} attachment_request;

/* `taken` starts as zeros, which is all of an image. */
static ALWAYS_INLINE bool take_image(recorder *recorder, const tuff_value *handle, uint32_t slot, operand *taken) {
    if (LIKELY(!handle->part[0])) {
        taken->value = recorder_find_value(recorder, handle->id, ID_IMAGE);
    }
    return LIKELY(taken->value) || recorder_get_operand(recorder, *handle, ID_IMAGE, attachment_label(slot), taken);
}

static ALWAYS_INLINE bool take_attachment(recorder *recorder, render_target *target, uint32_t slot,
                                          const attachment_request *request) {
    const bool resolves = value_given(*request->resolve);
    attachment *taken = &target->slots[slot];
    if (!value_given(*request->image)) {
        return !resolves || recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "%s has a resolve target but no image",
                                          attachment_label(slot));
    }
    if ((uint32_t)request->load > TUFF_LOAD_DONT_CARE || (uint32_t)request->store > TUFF_STORE_DONT_CARE ||
        (request->clear && request->load != TUFF_LOAD_AUTO && request->load != TUFF_LOAD_CLEAR)) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                             "%s has an unknown load or store op, or one that contradicts `clear`",
                             attachment_label(slot));
    }
    taken->load = (uint8_t)(request->clear ? TUFF_LOAD_CLEAR : request->load);
    taken->store = (uint8_t)request->store;
    taken->clear = request->clear_value;
    taken->written = slot < SLOT_DEPTH;
    target->slot_mask |= 1u << slot;
    if (!take_image(recorder, request->image, slot, &taken->image)) {
        return false;
    }
    if (LIKELY(!resolves)) {
        return true;
    }
    target->slot_mask |= 1u << (SLOT_RESOLVE + slot);
    return take_image(recorder, request->resolve, SLOT_RESOLVE, &taken->resolve);
}

static NOINLINE bool take_depth(recorder *recorder, render_target *target, const tuff_depth_attachment *depth) {
    if (!(depth->clear_depth >= 0 && depth->clear_depth <= 1)) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE,
                             "the depth attachment is cleared to %g, which is not from 0 to 1",
                             (double)depth->clear_depth);
    }
    attachment_request request = {.image = &depth->image.value,
                                  .resolve = &depth->resolve.value,
                                  .clear = depth->clear,
                                  .load = depth->load,
                                  .store = depth->store};
    request.clear_value.depthStencil = (VkClearDepthStencilValue){
        .depth = depth->clear_depth > 0 || depth->reversed || depth->real_zero ? depth->clear_depth : 1,
        .stencil = depth->clear_stencil};
    if (!take_attachment(recorder, target, SLOT_DEPTH, &request)) {
        return false;
    }
    request.load = depth->stencil_load;
    request.store = depth->stencil_store;
    request.clear = depth->clear && depth->stencil_load == TUFF_LOAD_AUTO;
    if (depth->read_only && target->slots[SLOT_DEPTH].load >= TUFF_LOAD_CLEAR) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                             "the depth attachment is read-only, so it cannot be cleared or discarded");
    }
    return take_attachment(recorder, target, SLOT_STENCIL, &request);
}

/* `samples` is for a pass with no attachment. With any, it can only say again what they have. */
static NOINLINE void check_samples(recorder *recorder, const render_target *target) {
    bool has_attachment = false;
    for (uint32_t i = 0; i < SLOT_RESOLVE; i++) {
        const value *image = target->slots[i].image.value;
        if (!image) {
            continue;
        }
        if ((image->declared ? declared_image_of(image)->stated.samples : image->shape->samples) == target->samples) {
            return;
        }
        has_attachment = true;
    }
    if (has_attachment) {
        recorder_warn(recorder, WARNING_SAMPLES,
                      "its `samples` of %u is not used, since it has attachments; give those "
                      "images the `samples`",
                      target->samples);
    }
}

static NOINLINE bool take_views(recorder *recorder, const tuff_render_pass_desc *desc, render_target *target) {
    if (pipeline_check_view_mask(recorder->script->device, desc->view_mask, &recorder->error) != TUFF_OK) {
        return recorder_fail_with(recorder, NULL);
    }
    if (desc->layers) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                             "it has both `layers` and a `view_mask`; the mask says which layers are drawn, so leave "
                             "`layers` at 0");
    }
    target->view_mask = desc->view_mask;
    target->layers = highest_bit(desc->view_mask) + 1;
    return true;
}

static bool take_target(recorder *recorder, const tuff_render_pass_desc *desc, render_target *target) {
    target->area = desc->area;
    target->layers = desc->layers;
    target->samples = desc->samples;
    target->y_up = desc->y_up;
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++) {
        const tuff_color_attachment *color = &desc->color[i];
        if (!value_given(color->image.value) && !value_given(color->resolve.value)) {
            continue;
        }
        const attachment_request request = {.image = &color->image.value,
                                            .resolve = &color->resolve.value,
                                            .clear = color->clear,
                                            .load = color->load,
                                            .store = color->store,
                                            .clear_value = {.color = color->clear_color}};
        if (!take_attachment(recorder, target, i, &request)) {
            return false;
        }
        target->color_count = i + 1;
    }
    const tuff_depth_attachment *depth = &desc->depth;
    bool has_depth = value_given(depth->image.value) || value_given(depth->resolve.value) || depth->clear_depth != 0;
    if (has_depth && !take_depth(recorder, target, depth)) {
        return false;
    }
    if (UNLIKELY(desc->samples > 1)) {
        check_samples(recorder, target);
    }
    return LIKELY(!desc->view_mask) || take_views(recorder, desc, target);
}

/* What goes on in a later node must find the attachments as this one leaves them. */
static void keep_for_later(render_target *target, bool drop_resolves) {
    for (uint32_t i = 0; i < SLOT_RESOLVE; i++) {
        target->slots[i].store = TUFF_STORE_AUTO;
        if (drop_resolves) {
            target->slots[i].resolve = (operand){0};
            target->slot_mask &= ~(1u << (SLOT_RESOLVE + i));
        }
    }
}

static void take_over_from_earlier(render_target *target) {
    for (uint32_t i = 0; i < SLOT_RESOLVE; i++) {
        target->slots[i].load = TUFF_LOAD_AUTO;
    }
}

static void begin_subpass(recorder *recorder) {
    render_state *render = &recorder->render;
    recorder_begin_node(recorder, NODE_RENDER);
    recorder->node.needs = VK_QUEUE_GRAPHICS_BIT;
    recorder_forget_sets(recorder);
    render->inputs = render->outputs = render->input_slots = 0;
    render->samples_inputs = false;
    render->dirty_vertices = ~0u;
    for (uint32_t i = SLOT_DEPTH; i < SLOT_RESOLVE && !recorder->live; i++) {
        render->target->slots[i].tested = false;
        render->target->slots[i].written = render->target->slots[i].load >= TUFF_LOAD_CLEAR;
    }
}

static void start_rendering(recorder *recorder, render_target *target, const draw_state *state, bool read_only_depth) {
    render_state *render = &recorder->render;
    recorder->rendering = true;
    render->target = target;
    render->local_slots = 0;
    render->state = render->recorded = state;
    render->recent_state_count = 0;
    render->viewport_count = render->scissor_count = render->bound_vertices = 0;
    render->indices.buffer.value = NULL;
    render->read_only_depth = read_only_depth;
    begin_subpass(recorder);
}

bool recorder_start_live_rendering(recorder *recorder, const render_target *target, const draw_state *state) {
    render_target *copy = arena_duplicate(&recorder->data, target, sizeof *target);
    if (!copy) {
        return recorder_fail_memory(recorder);
    }
    start_rendering(recorder, copy, state, !target->slots[SLOT_DEPTH].written);
    return true;
}

tuff_pass *pass_begin_render(script *script, const tuff_render_pass_desc *desc, uint32_t part, uint32_t part_count) {
    tuff_pass *pass = pass_begin(
        script, &(tuff_pass_desc){.name = desc->name, .queue = desc->queue, .side_effects = desc->side_effects});
    if (UNLIKELY(!pass)) {
        return NULL;
    }
    recorder *recorder = pass->recorder;
    render_target *target = arena_allocate_zeroed(&recorder->data, sizeof *target);
    if (UNLIKELY(!target)) {
        recorder_fail_memory(recorder);
    }
    if (UNLIKELY(!target || !take_target(recorder, desc, target))) {
        pass_end(recorder);
        return NULL;
    }
    if (part > 0) {
        take_over_from_earlier(target);
    }
    if (part + 1 < part_count) {
        keep_for_later(target, true);
    }
    const tuff_depth_attachment *depth = &desc->depth;
    start_rendering(recorder, target,
                    draw_state_initial(target->slot_mask >> SLOT_DEPTH & 1, depth->read_only, depth->reversed),
                    depth->read_only);
    return pass;
}

bool recorder_find_input(recorder *recorder, const program_binding *binding, uint32_t element, const bound *bound,
                         descriptor *input) {
    render_state *render = &recorder->render;
    uint32_t index = binding->input_index + element;
    bool is_color = index < SLOT_DEPTH && render->target->slots[index].image.value;
    *input = (descriptor){.operand = bound ? bound->descriptor.operand
                                           : render->target->slots[is_color ? index : SLOT_DEPTH].image};
    if (!input->operand.value) {
        return recorder_fail(
            recorder, TUFF_ERROR_BINDING,
            "%s reads input attachment %u, and the pass has no such attachment; add it, or bind an image",
            binding->label, index);
    }
    render->input_slots |= 1u << (is_color ? index : SLOT_DEPTH);
    render->samples_inputs |= bound || !program_can_read_locally(recorder->script->device, recorder->program);
    image_part read = part_unpack(input->operand.part[0]);
    for (uint32_t i = 0; i < render->target->color_count; i++) {
        const operand *color = &render->target->slots[i].image;
        image_part drawn = part_unpack(color->part[0]);
        render->inputs |=
            color->value == input->operand.value && drawn.mip == read.mip && drawn.layer == read.layer ? 1u << i : 0;
    }
    // An attachment is one mip. A program that chooses no layer draws to the first, and reads that.
    tuff_image narrowed = tuff_mip((tuff_image){{1, {input->operand.part[0], 0}}}, 0);
    if (binding->view_type != VK_IMAGE_VIEW_TYPE_2D_ARRAY) {
        narrowed = tuff_layer(narrowed, 0);
    } else if (render->target->view_mask && !bound) {
        narrowed = tuff_layers(narrowed, 0, render->target->layers);
    }
    // Of depth and stencil, an integer input reads the stencil.
    if (input->operand.value == render->target->slots[SLOT_DEPTH].image.value && !read.aspects) {
        narrowed = tuff_aspect(narrowed, binding->numeric == NUMERIC_FLOAT ? VK_IMAGE_ASPECT_DEPTH_BIT
                                                                           : VK_IMAGE_ASPECT_STENCIL_BIT);
    }
    input->operand.part[0] = narrowed.value.part[0];
    return true;
}

void recorder_end_subpass(recorder *recorder, bool last) {
    render_state *render = &recorder->render;
    render_target *target = last ? render->target : arena_duplicate(&recorder->data, render->target, sizeof *target);
    if (!target) {
        recorder_fail_memory(recorder);
        return;
    }
    if (!last) {
        keep_for_later(target, false);
    }
    bool local = UNLIKELY(render->input_slots) && recorder_try_local_read(recorder);
    for (uint32_t inputs = render->inputs; inputs; inputs &= inputs - 1) {
        uint32_t slot = lowest_bit(inputs);
        if ((render->outputs >> slot & 1) || target->slots[slot].load >= TUFF_LOAD_CLEAR) {
            recorder_fail(recorder, TUFF_ERROR_FEEDBACK,
                          "one subpass both writes and reads %s, image \"%s\": a feedback loop; call "
                          "tuff_next_subpass() in between",
                          attachment_label(slot), target->slots[slot].image.value->name);
        }
        // An attachment that the subpass samples cannot also be attached.
        if (!local) {
            target->detached = target->slots[slot].image;
            target->slots[slot] = (attachment){0};
            target->slot_mask &= ~(1u << slot | 1u << (SLOT_RESOLVE + slot));
        }
    }
    recorder->node.target = target;
    if (recorder_suspend_scopes(recorder)) {
        recorder_end_node(recorder);
    }
    if (UNLIKELY(last && render->local_slots)) {
        recorder_share_local_layouts(recorder);
    }
}

void tuff_next_subpass(tuff_pass *pass) {
    recorder *recorder = pass_enter_as(pass, true, __func__);
    if (recorder && recorder->live) {
        recorder_fail(recorder, TUFF_ERROR_STATE, "a callback pass has one subpass; add another pass");
    } else if (recorder) {
        recorder_end_subpass(recorder, false);
        take_over_from_earlier(recorder->render.target);
        begin_subpass(recorder);
        recorder_resume_scopes(recorder);
    }
}
