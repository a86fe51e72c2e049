#include "choose.h"

static part part_of(chooser *c, value *value, uint32_t needs) {
    part part = whole_part(value);
    if (percent(c, 55)) {
        part.first = below(c, part.count);
        part.first -= value->kind == BUFFER && ((needs & BINDABLE) || percent(c, 60)) ? part.first % BINDING_WORDS : 0;
        part.count -= part.first;
        part.count = percent(c, 50) ? part.count : 1 + below(c, part.count);
    }
    if (percent(c, 55)) {
        part.layer = below(c, value->layers);
        part.layers = 1 + below(c, value->layers - part.layer);
    }
    part.count = value->kind != BUFFER && (needs & ONE_MIP) ? 1 : part.count;
    part.layers = needs & ONE_LAYER ? 1 : part.layers;
    return part;
}

part choose_part(chooser *c, uint32_t needs) {
    for (uint32_t tries = 0; tries < 12; tries++) {
        value *value = &c->values[below(c, c->for_recording ? c->lasting_count : c->value_count)];
        if (!(needs >> value->kind & 1) || (c->for_recording && !value->in_recording)) {
            continue;
        }
        part part = part_of(c, value, needs);
        // What is made from undefined words shows nothing, so at first only whole sources will do.
        if (!(needs & READABLE) || count_defined(part) >= (tries < 8 ? part_size(part) : 1)) {
            return part;
        }
    }
    return (part){0};
}

static VkRect2D choose_box(chooser *c, part image, uint32_t chance) {
    if (image.value->kind == BUFFER || image.count > 1 || !percent(c, chance)) {
        return (VkRect2D){0};
    }
    uint32_t side = part_side(image), x = below(c, side), y = below(c, side);
    uint32_t width = 1 + below(c, side - x), height = 1 + below(c, side - y);
    return (VkRect2D){{(int32_t)x, (int32_t)y}, {width, height}};
}

static route choose_route(chooser *c, part part, bool hidden, bool writes) {
    bool heap = hidden && c->heap && !part.value->native && percent(c, 45);
    if (part.value->kind == BUFFER) {
        return heap                                                              ? ROUTE_HEAP_BUFFER
               : hidden && c->addresses && !part.value->native && percent(c, 40) ? ROUTE_ADDRESS
               : !writes && part.count == BINDING_WORDS && percent(c, 60)        ? ROUTE_UNIFORM
                                                                                 : ROUTE_STORAGE_BUFFER;
    }
    return part.value->kind == DEPTH_IMAGE ? ROUTE_DEPTH_TEXTURE
           : writes                        ? ROUTE_STORAGE_IMAGE
           : heap                          ? ROUTE_HEAP_TEXTURE
           : percent(c, 35)                ? ROUTE_STORAGE_IMAGE
                                           : ROUTE_TEXTURE;
}

static bool choose_dispatch(chooser *c, bool hidden, step *step) {
    bool host = step->kind == STEP_HOST;
    step->src = choose_part(c, host ? 1 << BUFFER | READABLE : ANY_KIND | ONE_MIP | BINDABLE | READABLE);
    step->dst = choose_part(c, host ? 1 << BUFFER : 1 << BUFFER | 1 << COLOR_IMAGE | ONE_MIP | BINDABLE);
    if (!step->src.value || !step->dst.value) {
        return false;
    }
    hidden &= step->src.value != step->dst.value;
    step->src_route = choose_route(c, step->src, hidden && !host, false);
    // Few enough pairs of routes for all of their shaders to compile quickly.
    bool own_kind = step->src_route == ROUTE_ADDRESS || step->src_route == ROUTE_HEAP_BUFFER;
    step->dst_route = choose_route(c, step->dst, hidden && own_kind, true);
    if (step->dst_route > ROUTE_STORAGE_IMAGE && step->dst_route != step->src_route) {
        step->dst_route = ROUTE_STORAGE_BUFFER;
    }
    uint32_t size = part_size(step->dst);
    step->count = percent(c, 75) ? size : 1 + below(c, size);
    step->shift = below(c, 64);
    step->accumulates = count_defined(step->dst) == size && percent(c, 70);
    step->indirect = !host && !c->for_recording && percent(c, 10);
    return true;
}

/* Finds a part of the same shape as an image's, or a range of a buffer with room for its box. */
static part choose_match(chooser *c, part given, uint32_t kinds, VkRect2D box) {
    uint32_t size = box.extent.width ? box.extent.width * box.extent.height * given.layers : part_size(given);
    for (uint32_t tries = 0; tries < 6; tries++) {
        part found = choose_part(c, kinds);
        const value *value = found.value;
        if (value && value->kind == BUFFER && value->size >= size) {
            found.first = found.first + size <= value->size ? found.first : value->size - size;
            found.count = size;
            return found;
        }
        for (found.first = 0; value && value->kind != BUFFER && found.first + given.count <= value->mips;
             found.first++) {
            if (part_side(found) == part_side(given) && value->layers >= given.layers) {
                return (part){found.value, found.first, given.count, below(c, value->layers - given.layers + 1),
                              given.layers};
            }
        }
    }
    return (part){0};
}

static bool choose_copy(chooser *c, step *step) {
    bool blit = step->kind == STEP_BLIT, into_image = !blit && percent(c, 25);
    part first = choose_part(c, blit         ? 1 << COLOR_IMAGE | ONE_MIP | READABLE
                                : into_image ? 1 << COLOR_IMAGE
                                             : ANY_KIND | READABLE);
    if (!first.value) {
        return false;
    }
    step->box = choose_box(c, first, first.value->kind == DEPTH_IMAGE ? 0 : 30);
    part second = choose_match(c, first,
                               blit         ? 1 << COLOR_IMAGE
                               : into_image ? 1 << BUFFER
                                            : 1 << BUFFER | 1 << first.value->kind,
                               step->box);
    step->src = into_image ? second : first;
    step->dst = into_image ? first : second;
    step->src_route = step->src.value && step->src.value->kind != BUFFER ? ROUTE_TEXTURE : ROUTE_STORAGE_BUFFER;
    return second.value && count_defined(step->src);
}

bool choose_step(chooser *c, step_kind kind, bool hidden, step *step) {
    *step = (struct step){.kind = kind, .key = dice_word(&c->dice)};
    if (kind == STEP_DISPATCH || kind == STEP_HOST) {
        return choose_dispatch(c, hidden, step) && !parts_overlap(step->src, step->dst);
    }
    if (kind == STEP_COPY || kind == STEP_BLIT) {
        return choose_copy(c, step) && !parts_overlap(step->src, step->dst);
    }
    step->dst = choose_part(c, kind == STEP_NATIVE_FILL ? 1 << BUFFER : ANY_KIND);
    if (kind == STEP_CLEAR && c->last_render.color.value && !c->for_recording && percent(c, 35)) {
        step->dst = c->last_render.color;
    }
    if (kind == STEP_UPDATE && step->dst.value) {
        step->box = choose_box(c, step->dst, step->dst.value->kind == DEPTH_IMAGE ? 0 : 30);
    }
    return step->dst.value;
}

static bool choose_draw(chooser *c, const render *render, bool hidden, step *draw) {
    *draw = (step){.kind = STEP_DRAW, .dst = render->color, .key = dice_word(&c->dice)};
    bool own_depth = render->depth_read_only && percent(c, 50);
    draw->src = own_depth ? render->depth : choose_part(c, ANY_KIND | ONE_MIP | BINDABLE | READABLE);
    if (!draw->src.value || parts_overlap(draw->src, render->color) ||
        (parts_overlap(draw->src, render->depth) && !render->depth_read_only)) {
        return false;
    }
    route route = choose_route(c, draw->src, hidden && draw->src.value != render->color.value, false);
    bool plain_buffer = draw->src.value->kind == BUFFER;
    draw->src_route = plain_buffer ? ROUTE_STORAGE_BUFFER : route == ROUTE_STORAGE_IMAGE ? ROUTE_TEXTURE : route;
    draw->shift = below(c, 64);
    draw->box = choose_box(c, render->color, 70);
    draw->vertices = percent(c, 40) ? choose_part(c, 1 << BUFFER | READABLE) : (part){0};
    draw->vertices = draw->vertices.count >= 3 ? draw->vertices : (part){0};
    return true;
}

static void choose_targets(chooser *c, render *render) {
    if (c->last_render.color.value && !c->for_recording && percent(c, 55)) {
        *render =
            (struct render){.color = c->last_render.color, .depth = c->last_render.depth, .area = c->last_render.area};
        return;
    }
    *render = (struct render){.color = choose_part(c, 1 << COLOR_IMAGE | ONE_MIP | ONE_LAYER)};
    if (render->color.value) {
        render->depth = percent(c, 50) ? choose_match(c, render->color, 1 << DEPTH_IMAGE, (VkRect2D){0}) : (part){0};
        render->area = choose_box(c, render->color, 15);
    }
}

bool choose_render(chooser *c, bool hidden, render *render) {
    static const tuff_load_op loads[] = {TUFF_LOAD_AUTO,  TUFF_LOAD_AUTO,  TUFF_LOAD_AUTO,
                                         TUFF_LOAD_AUTO,  TUFF_LOAD_AUTO,  TUFF_LOAD_KEEP,
                                         TUFF_LOAD_CLEAR, TUFF_LOAD_CLEAR, TUFF_LOAD_DONT_CARE};
    choose_targets(c, render);
    if (!render->color.value) {
        return false;
    }
    render->key = dice_word(&c->dice);
    render->load =
        loads[below(c, c->for_recording || render->color.value->in_recording || render->color.value->resting ? 8 : 9)];
    render->store = percent(c, 4) && !render->color.value->in_recording && !render->color.value->resting
                        ? TUFF_STORE_DONT_CARE
                        : TUFF_STORE_AUTO;
    if (render->depth.value) {
        bool defined = count_defined(render->depth) == part_size(render->depth);
        render->depth_load = !defined || percent(c, 20) ? TUFF_LOAD_CLEAR : TUFF_LOAD_AUTO;
        render->depth_read_only = render->depth_load == TUFF_LOAD_AUTO && percent(c, 35);
    }
    for (uint32_t tries = 1 + below(c, MAX_DRAWS); tries > 0; tries--) {
        render->draw_count += choose_draw(c, render, hidden, &render->draws[render->draw_count]);
    }
    c->last_render = c->for_recording ? c->last_render : *render;
    return true;
}
