/* Near misses: the frame of a script, except for one detail. */
#include "run.h"

#include <string.h>

/* Moves a part a little, or to another value, or gives it another format. */
static void change_part(chooser *c, part *part) {
    if (!part->value) {
        return;
    }
    uint32_t stride = part->value->kind == BUFFER ? BINDING_WORDS : 1;
    switch (below(c, 5)) {
    case 0:
        part->first = part->first >= stride ? part->first - stride : part->first + stride;
        break;
    case 1:
        part->layer = part->layer ? part->layer - 1 : 1;
        break;
    case 2:
        if (part->value->kind == COLOR_IMAGE) {
            *part = viewed_as(*part, choose_color_format(c));
        } else if (part->view) {
            part->view = part->view == FORMAT_DEPTH ? FORMAT_STENCIL : FORMAT_DEPTH;
        }
        break;
    case 3:
        part->count = part->count > stride ? part->count - stride : part->count + stride;
        break;
    default:
        part->value = &c->values[below(c, c->value_count)];
    }
}

static void change_step(chooser *c, step *step) {
    if (step->condition.value && percent(c, 50)) {
        step->inverted = !step->inverted;
        step->condition.value = percent(c, 50) ? step->condition.value : NULL;
        return;
    }
    switch (below(c, 5)) {
    case 0:
        change_part(c, &step->src);
        break;
    case 1:
        change_part(c, step->kind == STEP_DRAW ? &step->vertices : &step->dst);
        break;
    case 2:
        if (step->kind == STEP_DISPATCH && step->src_route < ROUTE_ADDRESS) {
            step->src_route = below(c, ROUTE_ADDRESS);
        } else if (step->kind == STEP_COPY || step->kind == STEP_BLIT) {
            step->kind = step->kind == STEP_COPY ? STEP_BLIT : STEP_COPY;
        }
        break;
    case 3:
        if (step->kind == STEP_DRAW) {
            step->keeps_depth = !step->keeps_depth;
        } else if (step->kind == STEP_DISPATCH || step->kind == STEP_HOST) {
            step->accumulates = !step->accumulates;
        }
        break;
    default:
        // With a box, a transfer no longer replaces all of what its target had.
        if (step->kind >= STEP_COPY && step->kind != STEP_CLEAR && step->kind != STEP_NATIVE_FILL) {
            step->box = choose_box(c, step->dst, step->box.extent.width ? 0 : 100);
        }
    }
}

static tuff_load_op other_load(tuff_load_op load) {
    return load == TUFF_LOAD_CLEAR ? TUFF_LOAD_AUTO : TUFF_LOAD_CLEAR;
}

static void change_render(chooser *c, render *render) {
    if (c->themes.views && percent(c, 30)) {
        render->view_mask = percent(c, 75) ? choose_view_mask(c, render->color) : 0;
        return;
    }
    switch (below(c, 8)) {
    case 0:
        change_part(c, &render->color);
        render->subpass.src = render->color;
        for (uint32_t i = 0; i < render->draw_count; i++) {
            render->draws[i].dst = render->color;
        }
        break;
    case 1:
        change_part(c, render->resolve.value ? &render->resolve : &render->depth);
        break;
    case 2:
        render->load = other_load(render->load);
        break;
    case 3:
        render->area = choose_box(c, render->color, 70);
        break;
    case 4:
        if (render->depth.value && percent(c, 50)) {
            render->depth_read_only = !render->depth_read_only;
        } else if (render->depth.value) {
            render->depth_load = other_load(render->depth_load);
        }
        break;
    case 5:
        render->store = render->store == TUFF_STORE_AUTO ? TUFF_STORE_DONT_CARE : TUFF_STORE_AUTO;
        break;
    default:
        if (render->draw_count) {
            change_step(c, &render->draws[below(c, render->draw_count)]);
        }
    }
}

static bool change_item(chooser *c, item *changed) {
    item before;
    memcpy(&before, changed, sizeof before);
    if (!item_fits(changed)) {
        return false;
    }
    if ((changed->kind == ITEM_PASS || changed->kind == ITEM_RELEASE) && percent(c, 25)) {
        changed->queue = below(c, 4);
    } else if (changed->step_count) {
        change_step(c, &changed->steps[below(c, changed->step_count)]);
    } else if (changed->kind == ITEM_RENDER) {
        change_render(c, &changed->render);
    } else {
        change_part(c, &changed->part);
    }
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): a change in padding only makes one more plain
    // repeat.
    if (item_fits(changed) && memcmp(&before, changed, sizeof before) != 0) {
        return true;
    }
    *changed = before;
    return false;
}

/* Gives a declared value a format that the same shaders can use, or more words. */
static bool change_declared(chooser *c, value *changed) {
    static const format others[FORMAT_COUNT] = {
        [FORMAT_UINT] = FORMAT_BYTES, [FORMAT_BYTES] = FORMAT_UINT, [FORMAT_UNORM] = FORMAT_SRGB,
        [FORMAT_SRGB] = FORMAT_BGRA,  [FORMAT_BGRA] = FORMAT_UNORM, [FORMAT_FLOAT] = FORMAT_UNORM};
    if (changed->kind == COLOR_IMAGE && others[changed->format] && percent(c, 70)) {
        changed->format = others[changed->format];
        return true;
    }
    uint32_t more = changed->kind == BUFFER ? BINDING_WORDS : changed->size / changed->layers;
    if (changed->slices || changed->size + more > MAX_WORDS) {
        return false;
    }
    changed->size += more;
    changed->layers += changed->kind != BUFFER;
    return true;
}

void change_script(program *p, script *script) {
    chooser *c = &p->chooser;
    // The rules look at the values, so the script's own stand in their places for the moment.
    for (uint32_t i = 0; i < script->declared_count; i++) {
        c->values[c->value_count++] = script->declared[i];
    }
    bool changed = false;
    for (uint32_t tries = 0; tries < 40 && !changed && script->item_count; tries++) {
        if (percent(c, 8)) {
            changed = change_declared(c, &script->declared[below(c, script->declared_count)]);
        } else {
            changed = change_item(c, &script->items[below(c, script->item_count)]);
        }
    }
    note(p, SAW_NEAR_MISS, changed);
    c->value_count = c->lasting_count;
}
