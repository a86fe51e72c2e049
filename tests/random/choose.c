/* Parts, and the steps of passes that do not draw. */
#include "choose.h"

format choose_color_format(chooser *c) {
    static const format formats[] = {FORMAT_UINT,  FORMAT_UINT, FORMAT_BYTES, FORMAT_SHORTS, FORMAT_UNORM,
                                     FORMAT_UNORM, FORMAT_BGRA, FORMAT_SRGB,  FORMAT_SRGB,   FORMAT_FLOAT};
    return c->themes.formats ? DICE_PICK(&c->dice, formats) : FORMAT_UINT;
}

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
    if (value->kind != BUFFER && (needs & ONE_MIP)) {
        part.count = 1;
    }
    if (value->viewable && percent(c, 35)) {
        part = viewed_as(part, choose_color_format(c));
    }
    if (value->format == FORMAT_DEPTH_STENCIL && ((needs & ONE_ASPECT) || percent(c, 50))) {
        part.view = percent(c, 50) ? FORMAT_DEPTH : FORMAT_STENCIL;
    }
    return part;
}

static bool value_will_do(const chooser *c, const value *value, uint32_t needs) {
    if (!(needs >> value->kind & 1) || (c->for_recording && !value->in_recording)) {
        return false;
    }
    if ((needs & WRITABLE) && value->constant && c->spares_constants) {
        return false;
    }
    return !(needs & (value->samples > 1 ? ONE_SAMPLE : MULTISAMPLED));
}

part choose_part(chooser *c, uint32_t needs) {
    if ((needs & READABLE) && c->just_written.value && value_will_do(c, c->just_written.value, needs) &&
        percent(c, 30)) {
        return c->just_written;
    }
    for (uint32_t tries = 0; tries < 16; tries++) {
        value *value = &c->values[below(c, c->lasting_only ? c->lasting_count : c->value_count)];
        if ((needs & WRITABLE) && c->target) {
            value = c->target;
        }
        if (!value_will_do(c, value, needs)) {
            continue;
        }
        part part = part_of(c, value, needs);
        // What is made from undefined words shows nothing, so at first only sources that are wholly known will do.
        if (!(needs & READABLE) ||
            (tries < 10 ? count_words(part, KNOWN) == part_size(part) : count_words(part, UNFORESEEN) > 0)) {
            return part;
        }
    }
    return (part){0};
}

part choose_like(chooser *c, part given, uint32_t needs) {
    for (uint32_t tries = 0; tries < 6; tries++) {
        part found = choose_part(c, needs);
        const value *value = found.value;
        if (!value || value->layers < given.layers) {
            continue;
        }
        found.count = given.count;
        found.layers = given.layers;
        found.layer = below(c, value->layers - given.layers + 1);
        for (found.first = 0; found.first + given.count <= value->mips; found.first++) {
            if (part_side(found) == part_side(given) && !parts_overlap(found, given)) {
                return found;
            }
        }
    }
    return (part){0};
}

VkRect2D choose_box(chooser *c, part image, uint32_t chance) {
    if (image.value->kind != COLOR_IMAGE || image.count > 1 || !percent(c, chance)) {
        return (VkRect2D){0};
    }
    uint32_t side = part_side(image), x = below(c, side), y = below(c, side);
    uint32_t width = 1 + below(c, side - x), height = 1 + below(c, side - y);
    return (VkRect2D){{(int32_t)x, (int32_t)y}, {width, height}};
}

route choose_route(chooser *c, part part, bool hidden) {
    if (hidden && c->themes.heap && percent(c, 45)) {
        return ROUTE_HEAP;
    }
    if (part.value->kind != BUFFER) {
        return part_format(part) == FORMAT_UINT && percent(c, 35) ? ROUTE_STORAGE : ROUTE_TEXTURE;
    }
    if (hidden && c->themes.addresses && percent(c, 40)) {
        return ROUTE_ADDRESS;
    }
    return part.count == BINDING_WORDS && percent(c, 60) ? ROUTE_UNIFORM : ROUTE_STORAGE;
}

static bool choose_dispatch(chooser *c, bool hidden, step *step) {
    bool host = step->kind == STEP_HOST;
    step->src = choose_part(c, READABLE | (host ? 1 << BUFFER : ANY_KIND | ONE_MIP | ONE_ASPECT | BINDABLE));
    step->dst =
        choose_part(c, WRITABLE | 1 << BUFFER | (host ? 0 : 1 << COLOR_IMAGE | ONE_MIP | ONE_SAMPLE | BINDABLE));
    if (!step->src.value || !step->dst.value) {
        return false;
    }
    if (step->dst.value->viewable && part_format(step->dst) != FORMAT_UNORM) {
        step->dst = viewed_as(step->dst, FORMAT_UINT);
    }
    if (!host) {
        step->src_route = choose_route(c, step->src, hidden);
        bool buffers = step->src.value->kind == BUFFER && step->dst.value->kind == BUFFER;
        if (buffers && step->src_route >= ROUTE_ADDRESS && percent(c, 50)) {
            step->dst_route = step->src_route;
        }
        step->reloadable = buffers && step->src_route == ROUTE_STORAGE && c->themes.reloads && !c->for_recording;
        step->indirect = !c->for_recording && percent(c, 10);
    }
    uint32_t size = part_size(step->dst);
    step->count = percent(c, 75) ? size : 1 + below(c, size);
    step->shift = below(c, 64);
    step->accumulates = count_words(step->dst, KNOWN) == size && percent(c, 70);
    return true;
}

/* Finds a range of a buffer with room for a part, or for a box in it. */
static part choose_room(chooser *c, part given, VkRect2D box, uint32_t needs) {
    uint32_t size = box_size(given, box);
    for (uint32_t tries = 0; tries < 6; tries++) {
        part found = choose_part(c, 1 << BUFFER | needs);
        if (found.value && found.value->size >= size) {
            found.first = found.first + size <= found.value->size ? found.first : found.value->size - size;
            found.count = size;
            return found;
        }
    }
    return (part){0};
}

static bool choose_copy(chooser *c, step *step) {
    bool from_buffer = percent(c, 25);
    part first = choose_part(c, from_buffer ? 1 << COLOR_IMAGE | ONE_SAMPLE | WRITABLE : ANY_KIND | READABLE);
    if (!first.value) {
        return false;
    }
    step->box = choose_box(c, first, 30);
    step->src = step->dst = first;
    if (from_buffer) {
        step->src = choose_room(c, first, step->box, READABLE);
    } else if (first.value->kind == BUFFER || (is_transferable(first) && percent(c, 50))) {
        step->dst = choose_room(c, first, step->box, WRITABLE);
    } else {
        uint32_t samples = first.value->samples > 1 ? MULTISAMPLED : ONE_SAMPLE;
        step->dst = choose_like(c, first, 1u << first.value->kind | samples | WRITABLE);
        if (first.value->kind == DEPTH_IMAGE) {
            step->dst.view = first.view;
        }
    }
    return true;
}

/* For a resolve too. */
static bool choose_blit(chooser *c, step *step) {
    bool resolves = step->kind == STEP_RESOLVE;
    step->src = choose_part(c, 1 << COLOR_IMAGE | ONE_MIP | READABLE | (resolves ? MULTISAMPLED : ONE_SAMPLE));
    if (!step->src.value) {
        return false;
    }
    step->box = choose_box(c, step->src, 30);
    step->dst = choose_like(c, step->src, 1 << COLOR_IMAGE | ONE_SAMPLE | WRITABLE);
    if (resolves || format_is_integer(part_format(step->src))) {
        step->dst = viewed_as(step->dst, part_format(step->src));
    }
    return true;
}

static bool choose_overwrite(chooser *c, step *step) {
    step->dst = choose_part(c, WRITABLE | (step->kind == STEP_NATIVE_FILL ? 1 << BUFFER : ANY_KIND));
    const render *last = &c->last_render;
    if (step->kind == STEP_CLEAR && last->color.value && !c->lasting_only && !c->target && percent(c, 35)) {
        step->dst = last->depth.value && percent(c, 30) ? last->depth : last->color;
        if (step->dst.value->viewable && percent(c, 50)) {
            step->dst.view = NO_FORMAT;
        }
    }
    if (step->kind == STEP_CLEAR && step->dst.value && step->dst.value->kind == COLOR_IMAGE && !c->lasting_only &&
        !c->target) {
        step->dst.count = percent(c, 60) ? 1 : step->dst.count;
        c->last_cleared = step->dst;
    }
    if (step->kind == STEP_UPDATE && step->dst.value) {
        step->box = choose_box(c, step->dst, 30);
    }
    return step->dst.value;
}

void choose_condition(chooser *c, step *step) {
    step->condition = (part){0};
    // A recording is replayed whether or not the CPU still knows the word.
    if (!c->themes.conditions || c->for_recording || !percent(c, 50)) {
        return;
    }
    part words = choose_part(c, 1 << BUFFER | READABLE);
    if (words.value) {
        words.first += below(c, words.count);
        words.count = 1;
        step->condition = words;
        step->inverted = percent(c, 50);
    }
}

step_kind choose_kind(chooser *c) {
    static const step_kind kinds[] = {STEP_DISPATCH, STEP_DISPATCH, STEP_DISPATCH, STEP_DISPATCH,
                                      STEP_DISPATCH, STEP_COPY,     STEP_COPY,     STEP_COPY,
                                      STEP_BLIT,     STEP_CLEAR,    STEP_CLEAR,    STEP_UPDATE};
    if (c->themes.samples && percent(c, 12)) {
        return STEP_RESOLVE;
    }
    if (c->themes.formats && percent(c, 20)) {
        return percent(c, 50) ? STEP_BLIT : STEP_CLEAR;
    }
    return DICE_PICK(&c->dice, kinds);
}

bool choose_step(chooser *c, step_kind kind, bool hidden, step *step) {
    for (uint32_t tries = 0; tries < 4; tries++) {
        *step = (struct step){.kind = kind, .key = dice_word(&c->dice)};
        bool found;
        if (kind == STEP_DISPATCH || kind == STEP_HOST) {
            found = choose_dispatch(c, hidden, step);
        } else if (kind == STEP_COPY) {
            found = choose_copy(c, step);
        } else if (kind == STEP_BLIT || kind == STEP_RESOLVE) {
            found = choose_blit(c, step);
        } else {
            found = choose_overwrite(c, step);
        }
        if (found && kind == STEP_DISPATCH) {
            choose_condition(c, step);
        } else if (kind == STEP_CLEAR && c->themes.conditions && percent(c, 60)) {
            step->key = 0; // Few other words are.
        }
        if (found && step_fits(step)) {
            return true;
        }
    }
    return false;
}
