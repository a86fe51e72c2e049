/* Render passes: their attachments, what they load and store, and their draws. */
#include "choose.h"

static bool has_stencil(const render *render) {
    return render->depth.value && render->depth.value->format == FORMAT_DEPTH_STENCIL;
}

static part choose_color(chooser *c) {
    part color = c->last_cleared;
    c->last_cleared = (part){0};
    if (part_fits(color) && color.count == 1 && !color.value->slices && !c->lasting_only && !c->target &&
        percent(c, 80)) {
        return color.value->viewable && percent(c, 50) ? viewed_as(color, choose_color_format(c)) : color;
    }
    color =
        c->themes.samples && percent(c, 50) ? choose_part(c, 1 << COLOR_IMAGE | MULTISAMPLED | WRITABLE) : (part){0};
    if (!color.value) {
        color = choose_part(c, 1 << COLOR_IMAGE | ONE_MIP | WRITABLE);
    }
    if (color.value && color.value->slices) {
        uint32_t slices = count_slices(color.value, color.first);
        color.sliced = true;
        color.layer = below(c, slices);
        color.layers = 1 + below(c, slices - color.layer);
    }
    if (!c->themes.views && (!can_draw_layers() || percent(c, 40))) {
        color.layers = 1;
    }
    return color;
}

static part choose_resolve(chooser *c, part from) {
    if (!from.value || from.value->samples == 1 || !percent(c, 60)) {
        return (part){0};
    }
    part to = viewed_as(choose_like(c, from, 1u << from.value->kind | ONE_SAMPLE | WRITABLE), part_format(from));
    return part_fits(to) && !to.value->slices ? to : (part){0};
}

uint32_t choose_view_mask(chooser *c, part color) {
    uint32_t most = tuff_get_device_info(test_device)->max_views, views = color.layers < most ? color.layers : most;
    return 1 + below(c, (1u << (views < 8 ? views : 8)) - 1);
}

static void choose_attachments(chooser *c, bool late, render *render) {
    const struct render *last = &c->last_render;
    if (last->color.value && !c->lasting_only && !c->target && percent(c, c->last_cleared.value ? 10 : 60)) {
        *render = (struct render){
            .color = last->color, .depth = last->depth, .area = last->area, .view_mask = last->view_mask};
        if (render->color.value->viewable && percent(c, 20)) {
            render->color = viewed_as(render->color, choose_color_format(c));
        }
    } else {
        *render = (struct render){.color = choose_color(c)};
        if (!render->color.value) {
            return;
        }
        if (percent(c, c->themes.stencil ? 75 : 45)) {
            uint32_t samples = render->color.value->samples > 1 ? MULTISAMPLED : ONE_SAMPLE;
            render->depth = choose_like(c, render->color, 1 << DEPTH_IMAGE | samples | WRITABLE);
            render->depth.view = NO_FORMAT;
        }
        render->area = choose_box(c, render->color, 15);
    }
    if (c->themes.views && percent(c, render->view_mask ? 25 : 70)) {
        render->view_mask = choose_view_mask(c, render->color);
    }
    render->resolve = choose_resolve(c, render->color);
    render->depth_resolve = choose_resolve(c, render->depth);
    if (c->themes.subpasses && !late && percent(c, 50)) {
        part second = viewed_as(choose_like(c, render->color, 1 << COLOR_IMAGE | ONE_SAMPLE | WRITABLE), FORMAT_UINT);
        render->subpass = (step){.kind = STEP_DRAW, .src = render->color, .dst = second, .src_route = ROUTE_INPUT};
        render->subpass.key = dice_word(&c->dice);
        render->subpass.box = choose_box(c, render->color, 40);
        render->second_load = percent(c, 30) ? TUFF_LOAD_CLEAR : TUFF_LOAD_AUTO;
    }
}

static tuff_load_op choose_depth_load(chooser *c, part aspect) {
    return count_words(aspect, KNOWN) < part_size(aspect) || percent(c, 20) ? TUFF_LOAD_CLEAR : TUFF_LOAD_AUTO;
}

static void choose_loads(chooser *c, render *render) {
    static const tuff_load_op loads[] = {TUFF_LOAD_AUTO,  TUFF_LOAD_AUTO,  TUFF_LOAD_AUTO,
                                         TUFF_LOAD_AUTO,  TUFF_LOAD_AUTO,  TUFF_LOAD_KEEP,
                                         TUFF_LOAD_CLEAR, TUFF_LOAD_CLEAR, TUFF_LOAD_DONT_CARE};
    render->key = dice_word(&c->dice);
    render->load = DICE_PICK(&c->dice, loads);
    render->store = percent(c, render->resolve.value ? 30 : 4) ? TUFF_STORE_DONT_CARE : TUFF_STORE_AUTO;
    if (!render->depth.value) {
        return;
    }
    part aspects[2];
    split_aspects(render->depth, aspects);
    render->depth_load = choose_depth_load(c, aspects[0]);
    if (has_stencil(render)) {
        render->stencil_load = choose_depth_load(c, aspects[1]);
    }
    render->depth_read_only = !render->depth_load && !render->stencil_load && percent(c, 35);
}

static bool choose_draw(chooser *c, const render *render, bool hidden, step *draw) {
    *draw = (step){.kind = STEP_DRAW, .dst = render->color, .key = dice_word(&c->dice)};
    if (render->depth_read_only && percent(c, 50)) {
        part aspects[2];
        uint32_t count = split_aspects(render->depth, aspects);
        draw->src = aspects[below(c, count)];
    } else {
        draw->src = choose_part(c, ANY_KIND | ONE_MIP | ONE_ASPECT | ONE_SAMPLE | BINDABLE | READABLE);
    }
    if (!draw->src.value) {
        return false;
    }
    draw->src_route = draw->src.value->kind == BUFFER ? ROUTE_STORAGE : choose_route(c, draw->src, hidden);
    draw->shift = below(c, 64);
    draw->box = choose_box(c, render->color, 70);
    if (percent(c, 40)) {
        draw->vertices = choose_part(c, 1 << BUFFER | READABLE);
    }
    draw->first_layer = !render->view_mask && percent(c, 30) ? below(c, render->color.layers) : 0;
    draw->skips_samples = render->color.value->samples > 1 && percent(c, 30);
    if (has_stencil(render)) {
        draw->stencil = below(c, STENCIL_COUNT + 1);
        draw->keeps_depth = draw->stencil == STENCIL_REPLACE;
    }
    choose_condition(c, draw);
    return draw_fits(render, draw);
}

bool choose_render(chooser *c, bool late, render *render) {
    for (uint32_t tries = 0;; tries++) {
        choose_attachments(c, late, render);
        if (tries == 4 || !render->color.value) {
            return false;
        }
        choose_loads(c, render);
        bool wants_stencil = c->themes.stencil && !has_stencil(render) && tries < 2;
        if (!wants_stencil && render_fits(render) && render_has_input(render)) {
            break;
        }
    }
    // One place stays free, for a frame that repeats with one more draw.
    uint32_t wanted = 1 + below(c, MAX_STEPS - 1);
    for (uint32_t tries = 0; tries < 2 * wanted + 1 && render->draw_count < wanted; tries++) {
        render->draw_count += choose_draw(c, render, !late, &render->draws[render->draw_count]);
    }
    if (!c->lasting_only && !c->target) {
        c->last_render = *render;
    }
    return true;
}
