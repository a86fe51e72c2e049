/* Rule 1 on the CPU: each step takes effect at once. A word made from an undefined one is undefined. */
#include "program.h"

#include <string.h>

typedef struct word {
    uint32_t bits;
    bool defined;
} word;

static word load(part part, uint32_t i) {
    uint32_t index = part_index(part, i);
    return (word){part.value->words[index], part.value->defined[index]};
}

static void store(part part, uint32_t i, word word) {
    uint32_t index = part_index(part, i);
    part.value->words[index] = word.bits;
    part.value->defined[index] = word.defined;
    part.value->written_in_frame = true;
}

/* Every such depth is exact in a float, and for those the order of the bits is that of the numbers. */
float depth_of(uint32_t key) {
    return (float)(key % 255 + 1) / 256;
}

static uint32_t as_stored(const value *value, uint32_t key) {
    float depth = depth_of(key);
    if (value->kind == DEPTH_IMAGE) {
        memcpy(&key, &depth, sizeof key);
    }
    return key;
}

uint32_t pattern_word(const value *value, uint32_t key, uint32_t index) {
    return as_stored(value, key + index * 0x01000193u);
}

static bool in_box(VkRect2D box, uint32_t side, uint32_t i) {
    uint32_t x = i % side - (uint32_t)box.offset.x, y = i / side % side - (uint32_t)box.offset.y;
    return !box.extent.width || (x < box.extent.width && y < box.extent.height);
}

static word shade(const step *step, uint32_t i) {
    word src = load(step->src, (i + step->shift) % part_size(step->src));
    return (word){5 * src.bits + step->key, src.defined};
}

static void interpret_dispatch(const step *step) {
    for (uint32_t i = 0; i < step->count; i++) {
        word made = shade(step, i), old = step->accumulates ? load(step->dst, i) : (word){0, true};
        store(step->dst, i, (word){made.bits + 3 * old.bits, made.defined && old.defined});
    }
}

/* The texels of the box are packed in a buffer, and keep their place in another image. */
static void interpret_copy(const step *step) {
    bool from_image = step->src.value && step->src.value->kind != BUFFER, to_image = step->dst.value->kind != BUFFER;
    part image = from_image ? step->src : step->dst;
    for (uint32_t i = 0, packed = 0, size = part_size(image); i < size; i++) {
        if (!step->box.extent.width || in_box(step->box, part_side(image), i)) {
            word moved = step->src.value ? load(step->src, from_image ? i : packed)
                                         : (word){pattern_word(step->dst.value, step->key, packed), true};
            store(step->dst, to_image ? i : packed, moved);
            packed++;
        }
    }
}

void interpret_step(const step *step) {
    if (step->kind == STEP_DISPATCH || step->kind == STEP_HOST) {
        interpret_dispatch(step);
    } else if (step->kind == STEP_CLEAR || step->kind == STEP_NATIVE_FILL) {
        for (uint32_t i = 0, size = part_size(step->dst); i < size; i++) {
            store(step->dst, i, (word){as_stored(step->dst.value, step->key), true});
        }
    } else {
        interpret_copy(step);
    }
}

void interpret_discard(part part) {
    for (uint32_t i = 0, size = part_size(part); i < size; i++) {
        store(part, i, (word){0});
    }
}

static void draw_pixel(const render *render, const step *draw, uint32_t i) {
    word made = shade(draw, i), vertex = draw->vertices.value ? load(draw->vertices, 0) : (word){draw->key, true};
    made = (word){made.bits + vertex.bits, made.defined && vertex.defined};
    if (!render->depth.value) {
        store(render->color, i, made);
        return;
    }
    word depth = load(render->depth, i);
    uint32_t own = as_stored(render->depth.value, draw->key + 37 * i);
    if (!depth.defined || own <= depth.bits) {
        store(render->color, i, (word){made.bits, made.defined && depth.defined});
        if (!render->depth_read_only) {
            store(render->depth, i, (word){own, depth.defined});
        }
    }
}

static void load_pixel(part target, tuff_load_op load, uint32_t key, uint32_t i) {
    if (target.value && (load == TUFF_LOAD_CLEAR || load == TUFF_LOAD_DONT_CARE)) {
        store(target, i, (word){as_stored(target.value, key), load == TUFF_LOAD_CLEAR});
    }
}

/* No draw reads what the pass writes, so the pixels can be taken one at a time. */
void interpret_render(const render *render) {
    uint32_t side = part_side(render->color);
    for (uint32_t i = 0; i < side * side; i++) {
        if (!in_box(render->area, side, i)) {
            continue;
        }
        load_pixel(render->color, render->load, render->key, i);
        load_pixel(render->depth, render->depth_load, render->key, i);
        for (const step *draw = render->draws; draw != render->draws + render->draw_count; draw++) {
            if (in_box(draw->box, side, i)) {
                draw_pixel(render, draw, i);
            }
        }
        if (render->store == TUFF_STORE_DONT_CARE) {
            store(render->color, i, (word){0});
        }
    }
}
