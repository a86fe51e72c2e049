/* Call order on the CPU: each step takes effect at once. */
#include "program.h"

static certainty least(certainty a, certainty b) {
    return a < b ? a : b;
}

static word load(part part, uint32_t i) {
    return *part_word(part, i);
}

static void store(part part, uint32_t i, word word) {
    *part_word(part, i) = word;
    part.value->written_in_frame = true;
}

/* These two are as a shader or a clear sees a word: through the format. */
static word load_plain(part part, uint32_t i) {
    return decode(part_format(part), load(part, i));
}

static void store_plain(part part, uint32_t i, word plain) {
    store(part, i, (word){encode(part_format(part), plain.bits), plain.certainty});
}

static bool in_box(VkRect2D box, part image, uint32_t i) {
    if (!box.extent.width) {
        return true;
    }
    uint32_t side = part_side(image), x = i % side - (uint32_t)box.offset.x,
             y = i / side % side - (uint32_t)box.offset.y;
    return x < box.extent.width && y < box.extent.height;
}

/* The texels that something touches: a box, in the layers of a view mask. Zeros are all of them. */
typedef struct scope {
    VkRect2D box;
    uint32_t view_mask;
} scope;

static scope scope_of(const render *render) {
    return (scope){render->area, render->view_mask};
}

static bool in_scope(scope scope, part image, uint32_t i) {
    if (scope.view_mask && !(scope.view_mask >> (i / (part_size(image) / image.layers)) & 1)) {
        return false;
    }
    return in_box(scope.box, image, i);
}

static word shade(const step *step, uint32_t i) {
    word src = load_plain(step->src, (i + step->shift) % part_size(step->src));
    return (word){5 * src.bits + step->key + step->version, src.certainty};
}

static bool is_skipped(const step *step) {
    return step->condition.value && (load(step->condition, 0).bits != 0) == step->inverted;
}

static void interpret_dispatch(const step *step) {
    if (is_skipped(step)) {
        return;
    }
    for (uint32_t i = 0; i < step->count; i++) {
        word made = shade(step, i), old = step->accumulates ? load_plain(step->dst, i) : (word){0, KNOWN};
        store_plain(step->dst, i, (word){made.bits + 3 * old.bits, least(made.certainty, old.certainty)});
    }
}

/* Bits move as they are. The texels of the box are packed in a buffer, and keep their place in another image. */
static void copy_words(const step *step, part src, part dst) {
    bool from_image = src.value && src.value->kind != BUFFER, to_image = dst.value->kind != BUFFER;
    part image = from_image ? src : dst;
    for (uint32_t i = 0, packed = 0, size = part_size(image); i < size; i++) {
        if (in_box(step->box, image, i)) {
            word moved = src.value ? load(src, from_image ? i : packed)
                                   : (word){pattern_word(part_format(dst), step->key, packed), KNOWN};
            store(dst, to_image ? i : packed, moved);
            packed++;
        }
    }
}

static bool is_unorm(format format) {
    return format == FORMAT_UNORM || format == FORMAT_BGRA;
}

static void interpret_blit(const step *step) {
    format from = part_format(step->src), to = part_format(step->dst);
    for (uint32_t i = 0, size = part_size(step->dst); i < size; i++) {
        if (!in_box(step->box, step->dst, i)) {
            continue;
        }
        word plain = load_plain(step->src, i);
        if (from == to) {
            store(step->dst, i, (word){load(step->src, i).bits, plain.certainty});
        } else {
            plain.certainty = least(plain.certainty, is_unorm(from) && is_unorm(to) ? KNOWN : UNFORESEEN);
            store_plain(step->dst, i, plain);
        }
    }
}

/* Samples that agree give their word. Others give sample 0 if Vulkan says so, and else what the driver makes of them.
 */
static void resolve(part src, part dst, scope scope, bool takes_first) {
    uint32_t texels = part_side(dst) * part_side(dst);
    for (uint32_t i = 0, size = part_size(dst); i < size; i++) {
        uint32_t first = i / texels * texels * MANY_SAMPLES + i % texels;
        word made = {load(src, first).bits, load_plain(src, first).certainty};
        for (uint32_t sample = 1; sample < MANY_SAMPLES && !takes_first; sample++) {
            word other = load(src, first + sample * texels);
            // The sum of four floats can overflow or round, where that of four of our whole numbers cannot.
            bool exact = part_format(src) != FORMAT_FLOAT || (other.bits < 0x47800000 && other.bits % 256 == 0);
            made.certainty =
                least(least(made.certainty, other.certainty), other.bits == made.bits && exact ? KNOWN : UNFORESEEN);
        }
        if (in_scope(scope, dst, i)) {
            store(dst, i, made);
        }
    }
}

static void fill(part whole, scope scope, word plain) {
    part aspects[2];
    for (uint32_t aspect = split_aspects(whole, aspects); aspect-- > 0;) {
        for (uint32_t i = 0, size = part_size(whole); i < size; i++) {
            if (in_scope(scope, whole, i)) {
                store_plain(aspects[aspect], i, plain);
            }
        }
    }
}

void interpret_step(const step *step) {
    part sources[2], targets[2];
    switch (step->kind) {
    case STEP_DISPATCH:
    case STEP_HOST:
        interpret_dispatch(step);
        break;
    case STEP_COPY:
        split_aspects(step->src, sources);
        for (uint32_t aspect = split_aspects(step->dst, targets); aspect-- > 0;) {
            copy_words(step, sources[aspect], targets[aspect]);
        }
        break;
    case STEP_UPDATE:
        copy_words(step, (part){0}, step->dst);
        break;
    case STEP_BLIT:
        interpret_blit(step);
        break;
    case STEP_RESOLVE:
        resolve(step->src, step->dst, (scope){step->box}, false);
        break;
    default:
        fill(step->dst, (scope){0}, (word){step->key, KNOWN});
    }
}

void interpret_discard(part part) {
    fill(part, (scope){0}, (word){0});
}

/* What the stencil and depth tests make of one sample. */
typedef enum verdict {
    FAILS,
    PASSES,
    UNDECIDED /* they met an undefined word */
} verdict;

/* Runs both tests on word `i` of the attachments, for the fragment with this index, and does their writes. */
static verdict test_sample(const render *render, const step *draw, uint32_t i, uint32_t fragment) {
    part aspects[2];
    stencil_mode mode = split_aspects(render->depth, aspects) == 2 ? draw->stencil : STENCIL_OFF;
    bool writes_depth = !render->depth_read_only && !draw->keeps_depth;
    bool tests_stencil = mode == STENCIL_TEST || mode == STENCIL_COUNT;
    word depth = load(aspects[0], i), stencil = load(aspects[1], i);
    word own = {encode(FORMAT_DEPTH, draw->key + 37 * fragment), KNOWN};
    verdict verdict = own.bits <= depth.bits ? PASSES : FAILS;
    if (depth.certainty != KNOWN || (tests_stencil && stencil.certainty != KNOWN)) {
        verdict = UNDECIDED;
        own = stencil = (word){0};
    } else if (tests_stencil && (draw->key & 0xFF) > stencil.bits) {
        verdict = FAILS;
        stencil.bits = ~stencil.bits;
    } else if (verdict == PASSES) {
        stencil = (word){mode == STENCIL_COUNT ? stencil.bits + 1 : draw->key, KNOWN};
    }
    if (writes_depth && verdict != FAILS) {
        store(aspects[0], i, own);
    }
    if (mode >= STENCIL_REPLACE) {
        store_plain(aspects[1], i, stencil);
    }
    return verdict;
}

static void interpret_draw(const render *render, const step *draw) {
    if (is_skipped(draw)) {
        return;
    }
    uint32_t texels = part_side(draw->dst) * part_side(draw->dst), samples = draw->dst.value->samples;
    word vertex = draw->vertices.value ? load(draw->vertices, 0) : (word){draw->key, KNOWN};
    for (uint32_t i = 0, size = part_size(draw->dst); i < size; i++) {
        uint32_t sample = i / texels % samples, layer = i / texels / samples, fragment = layer * texels + i % texels;
        if (!in_scope(scope_of(render), draw->dst, i) || !in_box(draw->box, draw->dst, i) ||
            layer < draw->first_layer || (draw->skips_samples && sample % 2)) {
            continue;
        }
        word made = shade(draw, fragment);
        verdict verdict = render->depth.value ? test_sample(render, draw, i, fragment) : PASSES;
        if (verdict != FAILS) {
            certainty certainty = verdict == PASSES ? least(made.certainty, vertex.certainty) : UNDEFINED;
            store_plain(draw->dst, i, (word){made.bits + vertex.bits, certainty});
        }
    }
}

static void load_attachment(const render *render, part target, tuff_load_op load) {
    if (target.value && (load == TUFF_LOAD_CLEAR || load == TUFF_LOAD_DONT_CARE)) {
        fill(target, scope_of(render), (word){render->key, load == TUFF_LOAD_CLEAR ? KNOWN : UNDEFINED});
    }
}

void interpret_render(const render *render) {
    part aspects[2], resolved[2];
    uint32_t aspect_count = render->depth.value ? split_aspects(render->depth, aspects) : 0;
    load_attachment(render, render->color, render->load);
    load_attachment(render, render->subpass.dst, render->second_load);
    for (uint32_t i = 0; i < aspect_count; i++) {
        load_attachment(render, aspects[i], i ? render->stencil_load : render->depth_load);
    }
    for (uint32_t i = 0; i < render->draw_count; i++) {
        interpret_draw(render, &render->draws[i]);
    }
    if (render->subpass.dst.value) {
        interpret_draw(render, &render->subpass);
    }
    if (render->resolve.value) {
        resolve(render->color, render->resolve, scope_of(render), format_is_integer(part_format(render->color)));
    }
    for (uint32_t i = 0; i < aspect_count && render->depth_resolve.value; i++) {
        split_aspects(render->depth_resolve, resolved);
        resolve(aspects[i], resolved[i], scope_of(render), true);
    }
    if (render->store == TUFF_STORE_DONT_CARE) {
        fill(render->color, scope_of(render), (word){0});
    }
}
